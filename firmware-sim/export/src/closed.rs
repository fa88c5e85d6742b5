//! A controller closed with its specification, as one sequential circuit.
//!
//! On each clock tick the circuit is offered any input bits and runs the controller's whole program on
//! them. It moves only if they are in their domains, legal and not refused; otherwise it stays as it is.
//! Moving is the first fairness assumption, so staying for ever refutes nothing.

use synth_controller::{Controller, Edge, Program, Role, Table};
use synth_spec::{Kind, Player, Spec};

use super::blast::Blasted;
use super::circuit::{Circuit, Wire};
use super::word::Word;
use super::{ExportError, has_variables_of, refuse_existentials};

pub(super) struct Named {
    pub(super) name: String,
    pub(super) wire: Wire,
}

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
    pub(super) fn new(spec: &Spec, controller: &Controller) -> Result<Self, ExportError> {
        refuse_existentials(spec)?;
        if !has_variables_of(spec, controller) {
            return Err(ExportError::OtherVariables);
        }
        let mut circuit = Circuit::new();
        let bits = named_bits(controller);
        let offer = |(_, role): &(String, Role)| (*role == Role::Input).then(|| circuit.leaf());
        let offered: Vec<Option<Wire>> = bits.iter().map(offer).collect();
        let started = circuit.leaf();
        let old = circuit.leaves(bits.len());

        let inputs: Vec<Wire> = offered.iter().map(|wire| wire.unwrap_or(Wire::FALSE)).collect();
        let [first, later] = [&controller.first, &controller.later]
            .map(|program| run(&mut circuit, &controller.table, program, &old, &inputs));
        let new = circuit.select(started, &later.new, &first.new);
        let refused = circuit.ite(started, later.refused, first.refused);
        let step =
            Step { started, old: words(controller, &old), new: words(controller, &new), refused };
        let Judged { moves, invariants, fair, goals } =
            judge(&mut circuit, spec, controller, &step);

        let next = circuit.or(started, moves);
        let mut latches = vec![Latch { name: "#started".into(), now: started, next }];
        for (((name, _), &now), &new) in bits.iter().zip(&old).zip(&new) {
            latches.push(Latch { name: name.clone(), now, next: circuit.ite(moves, new, now) });
        }
        let inputs = bits.iter().zip(offered);
        let inputs = inputs.filter_map(|((name, _), wire)| Some(named(name, wire?))).collect();
        let order = controller.hints.order.clone();
        Ok(Self { circuit, inputs, latches, invariants, fair, goals, order })
    }

    /// Every wire that the model is made of.
    pub(super) fn roots(&self) -> impl Iterator<Item = Wire> + '_ {
        let properties = self.invariants.iter().chain(&self.fair).chain(&self.goals);
        properties.map(|named| named.wire).chain(self.latches.iter().map(|latch| latch.next))
    }
}

fn named(name: &str, wire: Wire) -> Named {
    Named { name: name.into(), wire }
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
}

/// Runs a whole program, whatever it refuses. `inputs` has a wire for every bit, of which only the
/// inputs' are read.
fn run(
    circuit: &mut Circuit,
    table: &Table,
    program: &Program,
    old: &[Wire],
    inputs: &[Wire],
) -> Ran {
    let mut walker =
        Walker { table, old, new: inputs.to_vec(), nodes: vec![None; table.nodes.len()] };
    for assignment in &program.assignments {
        walker.new[assignment.bit] = walker.wire(circuit, assignment.root);
    }
    let checks = program.checks.iter().chain(&program.arrival);
    let passed: Vec<Wire> = checks.map(|check| walker.wire(circuit, check.root)).collect();
    Ran { new: walker.new, refused: !circuit.all(passed) }
}

/// A valid program reads no bit before assigning it, so a node has one meaning throughout.
struct Walker<'a> {
    table: &'a Table,
    old: &'a [Wire],
    new: Vec<Wire>,
    nodes: Vec<Option<Wire>>,
}

impl Walker<'_> {
    fn known(&self, edge: Edge) -> Option<Wire> {
        let plain = edge.node().map_or(Some(Wire::FALSE), |index| self.nodes[index]);
        plain.map(|wire| wire.negated_if(edge.is_negated()))
    }

    fn wire(&mut self, circuit: &mut Circuit, root: Edge) -> Wire {
        let mut pending = Vec::from_iter(root.node());
        while let Some(index) = pending.pop() {
            let node = self.table.nodes[index];
            match (self.known(node.high), self.known(node.low)) {
                (Some(high), Some(low)) => {
                    let bits = if node.slot.is_new() { &self.new } else { self.old };
                    self.nodes[index] = Some(circuit.ite(bits[node.slot.bit()], high, low));
                }
                (None, _) => pending.extend([index].into_iter().chain(node.high.node())),
                (_, None) => pending.extend([index].into_iter().chain(node.low.node())),
            }
        }
        self.known(root).expect("the root was translated last")
    }
}

struct Step {
    started: Wire,
    old: Vec<Word>,
    new: Vec<Word>,
    refused: Wire,
}

struct Judged {
    moves: Wire,
    invariants: Vec<Named>,
    fair: Vec<Named>,
    goals: Vec<Named>,
}

fn judge(circuit: &mut Circuit, spec: &Spec, controller: &Controller, step: &Step) -> Judged {
    let leaving = Blasted::new(circuit, spec, &step.old, &step.new);
    let arriving = Blasted::new(circuit, spec, &step.new, &step.new);
    let [assumed, guaranteed] = [Player::Environment, Player::System].map(|player| {
        let later = leaving.all(circuit, player, Kind::Safety);
        let first = arriving.all(circuit, player, Kind::Initial);
        circuit.ite(step.started, later, first)
    });
    let [offered, in_range] = [true, false].map(|input| {
        let variables = controller.variables.iter().zip(&step.new);
        let words = variables.filter(|(variable, _)| (variable.role == Role::Input) == input);
        let wires: Vec<Wire> = words.map(|(_, word)| circuit.in_bounds(word)).collect();
        circuit.all(wires)
    });
    let arrivals = spec.constraints.iter().filter_map(|constraint| constraint.arrival);
    let arrivals: Vec<Wire> = arrivals.map(|id| arriving.holds(circuit, id)).collect();
    let arrives = circuit.all(arrivals);

    let (legal, illegal) = (circuit.and(offered, assumed), circuit.and(offered, !assumed));
    let refused_rightly = circuit.xor(step.refused, arrives);
    let invariants = vec![
        named("an illegal input is refused", circuit.implies(illegal, step.refused)),
        named("every value is in its domain", circuit.implies(legal, in_range)),
        named("the initial and safety guarantees hold", circuit.implies(legal, guaranteed)),
        named(
            "a legal input is refused exactly if the new state breaks an assumption",
            circuit.implies(legal, refused_rightly),
        ),
    ];

    let moves = circuit.and(legal, !step.refused);
    let [mut fair, goals] = [Player::Environment, Player::System].map(|player| {
        let justice = spec.constraints_of(player, Kind::Justice);
        let met =
            justice.map(|c| named(&spec.element(c.element).name, leaving.holds(circuit, c.expr)));
        met.collect::<Vec<Named>>()
    });
    fair.insert(0, named("a step is taken", moves));
    Judged { moves, invariants, fair, goals }
}
