//! A controller closed with its specification, as one sequential circuit.
//!
//! On each clock tick the circuit is offered any input bits and runs the controller's whole program on
//! them. It moves only if they are in their domains, break no fatal assumption and are not refused;
//! otherwise it stays as it is. Moving is the first fairness assumption, so staying for ever refutes nothing.
//!
//! A controller that recovers must meet its goals only once violations cease. The extra input `#cease`
//! picks that moment: from then on the circuit moves only on steps that break nothing, and that the moment
//! comes is a fairness assumption too.

use synth_bdd::Budget;
use synth_check::Rules;
use synth_controller::{Controller, Program, Role};
use synth_spec::Spec;

use super::circuit::{Circuit, Wire};
use super::claims::{Claims, Named, Step, named, recovers};
use super::walker::Walker;
use super::word::Word;
use super::{ExportError, has_variables_of, refuse_existentials};

/// It starts false.
pub(super) struct Latch {
    pub(super) name: String,
    pub(super) now: Wire,
    pub(super) next: Wire,
}

pub(super) struct ClosedLoop {
    pub(super) circuit: Circuit,
    pub(super) inputs: Vec<Named>,
    pub(super) latches: Vec<Latch>,
    /// Each must hold on every tick.
    pub(super) invariants: Vec<Named>,
    /// If each of these holds infinitely often...
    pub(super) fair: Vec<Named>,
    /// ...then so must each of these.
    pub(super) goals: Vec<Named>,
    /// The controller's hint of a good order for the latches after the first, or nothing.
    pub(super) order: Vec<usize>,
}

impl ClosedLoop {
    pub(super) fn new(
        spec: &Spec,
        controller: &Controller,
        budget: &Budget,
    ) -> Result<Self, ExportError> {
        refuse_existentials(spec)?;
        if !has_variables_of(spec, controller) {
            return Err(ExportError::OtherVariables);
        }
        let rules = Rules::new(spec, Some(controller), budget)?;
        let mut circuit = Circuit::new();
        let bits = named_bits(controller);
        let offer = |(_, role): &(String, Role)| (*role == Role::Input).then(|| circuit.leaf());
        let offered: Vec<Option<Wire>> = bits.iter().map(offer).collect();
        let started = circuit.leaf();
        let old = circuit.leaves(bits.len());

        let inputs: Vec<Wire> = offered.iter().map(|wire| wire.unwrap_or(Wire::FALSE)).collect();
        let [first, later] = [&controller.first, &controller.later]
            .map(|program| run(&mut circuit, controller, program, &old, &inputs));
        let new = circuit.select(started, &later.new, &first.new);
        let refused = circuit.ite(started, later.refused, first.refused);
        let halts = circuit.ite(started, later.halts, first.halts);
        let [old_words, new_words] = [&old, &new].map(|bits| words(controller, bits));
        let step = Step { started, old: old_words, new: new_words, refused, halts };
        let Claims { mut moves, lawful, invariants, mut fair, goals } =
            Claims::new(&mut circuit, spec, controller, &rules, &step);
        let mut ceasing = None;
        if recovers(controller) {
            let (cease, ceased) = (circuit.leaf(), circuit.leaf());
            let allowed = circuit.implies(ceased, lawful);
            moves = circuit.and(moves, allowed);
            fair.push(named("violations have ceased", ceased));
            let latch =
                Latch { name: "#cease".into(), now: ceased, next: circuit.or(ceased, cease) };
            ceasing = Some((named("#cease", cease), latch));
        }
        fair.insert(0, named("a step is taken", moves));

        let next = circuit.or(started, moves);
        let mut latches = vec![Latch { name: "#started".into(), now: started, next }];
        for (((name, _), &now), &new) in bits.iter().zip(&old).zip(&new) {
            latches.push(Latch { name: name.clone(), now, next: circuit.ite(moves, new, now) });
        }
        let inputs = bits.iter().zip(offered);
        let mut inputs: Vec<Named> =
            inputs.filter_map(|((name, _), wire)| Some(named(name, wire?))).collect();
        let mut order = controller.hints.order.clone();
        if let Some((input, latch)) = ceasing {
            order.extend((!order.is_empty()).then_some(bits.len()));
            inputs.push(input);
            latches.push(latch);
        }
        Ok(Self { circuit, inputs, latches, invariants, fair, goals, order })
    }

    /// Every wire that the model is made of.
    pub(super) fn roots(&self) -> impl Iterator<Item = Wire> + '_ {
        let properties = self.invariants.iter().chain(&self.fair).chain(&self.goals);
        properties.map(|named| named.wire).chain(self.latches.iter().map(|latch| latch.next))
    }
}

fn named_bits(controller: &Controller) -> Vec<(String, Role)> {
    let mut bits = Vec::new();
    for variable in &controller.variables {
        let (name, role) = (&variable.name, variable.role);
        match variable.domain.width() {
            1 => bits.push((name.clone(), role)),
            width => bits.extend((0..width).map(|place| (format!("{name}@{place}"), role))),
        }
    }
    bits
}

fn words(controller: &Controller, bits: &[Wire]) -> Vec<Word> {
    let variables = controller.variables.iter().zip(controller.bits());
    variables
        .map(|(v, range)| Word { bounds: v.domain.bounds(), bits: bits[range].to_vec() })
        .collect()
}

struct Ran {
    new: Vec<Wire>,
    refused: Wire,
    /// The first check to fail is that of a fatal assumption.
    halts: Wire,
}

/// Runs a whole program, whatever it refuses. `inputs` has a wire for every bit, of which only the
/// inputs' are read.
fn run(
    circuit: &mut Circuit,
    controller: &Controller,
    program: &Program,
    old: &[Wire],
    inputs: &[Wire],
) -> Ran {
    let mut walker = Walker::new(&controller.table, old.to_vec(), inputs.to_vec());
    for assignment in &program.assignments {
        walker.new[assignment.bit] = walker.wire(circuit, assignment.root);
    }
    let checks = program.checks.iter().chain(&program.arrival);
    let passed: Vec<Wire> = checks.clone().map(|check| walker.wire(circuit, check.root)).collect();
    let refused = !circuit.all(passed.clone());
    let halts = match recovers(controller) {
        true => checks.rev().zip(passed.into_iter().rev()).fold(
            Wire::FALSE,
            |later, (check, passed)| match controller.recovers_from(check.assumption) {
                true => circuit.and(later, passed),
                false => circuit.or(later, !passed),
            },
        ),
        false => refused,
    };
    Ran { new: walker.new, refused, halts }
}
