//! What the closed loop must satisfy: the claims of the model checker, as wires.

use synth_check::{Breach, Rules};
use synth_controller::{Controller, Report, ReportKind, Role};
use synth_spec::{ElementId, Kind, Player, Spec};

use super::blast::Blasted;
use super::circuit::{Circuit, Wire};
use super::walker::Walker;
use super::word::Word;

pub(super) struct Named {
    pub(super) name: String,
    pub(super) wire: Wire,
}

pub(super) fn named(name: &str, wire: Wire) -> Named {
    Named { name: name.into(), wire }
}

/// Whether some assumption is not fatal.
pub(super) fn recovers(controller: &Controller) -> bool {
    (0..controller.assumptions.len()).any(|index| controller.recovers_from(index))
}

/// What the controller does on one tick. Each state has a word for each of its variables.
pub(super) struct Step {
    pub(super) started: Wire,
    pub(super) old: Vec<Word>,
    pub(super) new: Vec<Word>,
    pub(super) refused: Wire,
    /// It is refused in the name of a fatal assumption.
    pub(super) halts: Wire,
}

pub(super) struct Claims {
    /// The step is answered, and may be.
    pub(super) moves: Wire,
    /// The step breaks no assumption.
    pub(super) lawful: Wire,
    pub(super) invariants: Vec<Named>,
    pub(super) fair: Vec<Named>,
    pub(super) goals: Vec<Named>,
}

/// One thing that an assumption asks of the step.
struct Asked {
    element: ElementId,
    breach: Breach,
    holds: Wire,
    /// The controller may answer a step that breaks it.
    optional: bool,
}

impl Claims {
    pub(super) fn new(
        circuit: &mut Circuit,
        spec: &Spec,
        controller: &Controller,
        rules: &Rules,
        step: &Step,
    ) -> Self {
        let leaving = Blasted::new(circuit, spec, &step.old, &step.new);
        let arriving = Blasted::new(circuit, spec, &step.new, &step.new);
        let later = leaving.all(circuit, Player::System, Kind::Safety);
        let first = arriving.all(circuit, Player::System, Kind::Initial);
        let guaranteed = circuit.ite(step.started, later, first);
        let [offered, in_range] = [true, false].map(|input| {
            let variables = controller.variables.iter().zip(&step.new);
            let words = variables.filter(|(variable, _)| (variable.role == Role::Input) == input);
            let wires: Vec<Wire> = words.map(|(_, word)| circuit.in_bounds(word)).collect();
            circuit.all(wires)
        });

        let asked = asked(circuit, spec, controller, rules, step, [&arriving, &leaving]);
        let keeps = |circuit: &mut Circuit, include: &dyn Fn(&Asked) -> bool| {
            let included = asked.iter().filter(|it| include(it)).map(|it| it.holds);
            circuit.all(included.chain([offered]).collect::<Vec<_>>())
        };
        let lawful = keeps(circuit, &|_| true);
        let legal = keeps(circuit, &|it| it.breach != Breach::Arrival);
        let tolerable = keeps(circuit, &|it| !it.optional);
        let fatal = circuit.and(offered, !tolerable);
        let moves = circuit.and(tolerable, !step.refused);
        let obliged = circuit.or(legal, moves);
        let mut invariants = vec![
            named(
                "a step that breaks a fatal assumption is refused",
                circuit.implies(fatal, step.refused),
            ),
            named("every value is in its domain", circuit.implies(obliged, in_range)),
            named("the initial and safety guarantees hold", circuit.implies(obliged, guaranteed)),
            named(
                "a step that breaks no assumption is answered",
                circuit.implies(lawful, !step.refused),
            ),
        ];
        for report @ Report { kind, variable, .. } in controller.reports() {
            let truth = match synth_check::watched(spec, controller, &report) {
                Some(justice) if kind == ReportKind::Met => arriving.holds(circuit, justice.expr),
                _ => {
                    let elements = synth_check::named(spec, controller, &report);
                    !keeps(circuit, &|it| elements.contains(&it.element))
                }
            };
            let is_false = circuit.xor(step.new[variable].bits[0], truth);
            let claim = format!("the report {} is true", controller.variables[variable].name);
            invariants.push(named(&claim, circuit.implies(obliged, !is_false)));
        }
        if recovers(controller) {
            let is_fatal =
                |it: &Asked| !controller.recovers_from_named(&spec.element(it.element).name);
            let input = keeps(circuit, &|it| is_fatal(it) && it.breach != Breach::Arrival);
            let arrival = keeps(circuit, &|it| is_fatal(it) && it.breach == Breach::Arrival);
            let (arrival, foreseen) =
                (circuit.implies(legal, arrival), foreseen(circuit, rules, step));
            let may_go_on = circuit.all([input, arrival, foreseen]);
            let (judged, is_right) =
                (circuit.and(offered, step.refused), circuit.xor(step.halts, may_go_on));
            invariants.push(named(
                "a refusal halts exactly if a fatal assumption is broken",
                circuit.implies(judged, is_right),
            ));
        }

        let [fair, goals] = [Player::Environment, Player::System].map(|player| {
            let justice = spec.constraints_of(player, Kind::Justice);
            justice
                .map(|c| named(&spec.element(c.element).name, leaving.holds(circuit, c.expr)))
                .collect()
        });
        Self { moves, lawful, invariants, fair, goals }
    }
}

/// That the input keeps what the fatal assumptions ask of it with the guarantees set aside.
fn foreseen(circuit: &mut Circuit, rules: &Rules, step: &Step) -> Wire {
    let [old, new] = [&step.old, &step.new].map(|state| Word::bits_of(state));
    let mut walker = Walker::new(&rules.table, old, new);
    let [first, later] = rules.blames.each_ref().map(|blames| {
        let wires = Vec::from_iter(blames.foreseen.iter().map(|it| walker.wire(circuit, it.holds)));
        circuit.all(wires)
    });
    circuit.ite(step.started, later, first)
}

/// All that the assumptions ask of the step. `blasted` is for the first step and for the later ones.
fn asked(
    circuit: &mut Circuit,
    spec: &Spec,
    controller: &Controller,
    rules: &Rules,
    step: &Step,
    blasted: [&Blasted; 2],
) -> Vec<Asked> {
    let [old, new] = [&step.old, &step.new].map(|state| Word::bits_of(state));
    let mut walker = Walker::new(&rules.table, old, new);
    let steps =
        [(Kind::Initial, !step.started, &rules.first), (Kind::Safety, step.started, &rules.later)];
    let mut asked = Vec::new();
    for ((kind, applies, derived), blasted) in steps.into_iter().zip(blasted) {
        for constraint in spec.constraints_of(Player::Environment, kind).filter(|it| !it.quantified)
        {
            let (element, holds) = (constraint.element, blasted.holds(circuit, constraint.expr));
            let optional = controller.recovers_from_named(&spec.element(element).name);
            let holds = circuit.implies(applies, holds);
            asked.push(Asked { element, breach: Breach::Illegal, holds, optional });
        }
        for rule in derived {
            let holds = walker.wire(circuit, rule.holds);
            let (holds, optional) =
                (circuit.implies(applies, holds), rule.is_optional(spec, controller));
            asked.push(Asked { element: rule.element, breach: rule.breach, holds, optional });
        }
    }
    asked
}
