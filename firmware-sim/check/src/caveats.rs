//! What a correct controller does that its specification's author may not expect.

use synth_bdd::{Bdd, Time};
use synth_spec::{Diagnostic, ElementId, Kind, Player};

use crate::closed_loop::{ClosedLoop, Step};
use crate::rules::Rule;
use crate::search::Reachable;
use crate::{Recovers, Standard};

/// The strictest rules that the controller keeps, and the warnings.
pub(crate) fn warnings(closed: &ClosedLoop, reachable: &Reachable) -> (Standard, Vec<Diagnostic>) {
    let spec = closed.encoding.spec;
    let mut warnings = Vec::new();
    let mut warn = |id: Option<ElementId>, what: &str, label: &str, help: &str| {
        let warning = match id.map(|id| spec.element(id)) {
            Some(it) => Diagnostic::warning(format!("this controller {what} `{}`", it.name))
                .at(it.span, label),
            None => Diagnostic::warning(format!("this controller {what}")),
        };
        let warning = warning.with_help(help);
        if !warnings.contains(&warning) {
            warnings.push(warning);
        }
    };
    let rebuild = closed.standard.release().map(|release| {
        format!("it says that synth {release} built it; `synth build` makes one that avoids this where it can")
    });
    let rebuild = rebuild.unwrap_or_default();

    let mut kept = Standard::Current;
    if closed.standard < Standard::Current {
        for fatal in reachable.among(|step| closed.wrong_refusals(step)) {
            let what = match fatal {
                Some(_) => "only pauses after an input that breaks the fatal assumption",
                None => "halts after an input that breaks no fatal assumption",
            };
            warn(fatal, what, "it should halt", &rebuild);
            kept = Standard::Release0_1_1;
        }
    }
    let mut late = Vec::new();
    for element in assumptions(closed).into_iter().filter(|_| closed.may_refuse_late()) {
        if reachable.includes(|step, passed| breaks(closed, step, element) & passed) {
            let label = "it should refuse that input, and not answer it";
            let what = "goes on after an input that breaks the assumption";
            warn(Some(element), what, label, &rebuild);
            late.push(element);
            kept = Standard::Release0_1_0;
        }
    }
    for element in reachable.among(|step| closed.chosen_breaches(step)) {
        warn(
            Some(element),
            "can itself break the assumption",
            "an answer of its own breaks this, where another answer would not",
            "the robot then stops or pauses through no fault of the world; a controller that this synth \
             builds does so only if none can win without; `synth explain` shows more",
        );
    }
    let entered = closed.traps.iter().filter(|trap| trap.states.intersects(&reachable.states));
    for trap in entered.filter(|trap| !late.contains(&trap.element)) {
        let (start, help) = match trap.player {
            Player::System => (
                "can break the guarantee",
                "it is correct only because an assumption fails on such a run too; synth builds such a \
                 controller only if none can avoid it, so check the assumptions with `synth explain`",
            ),
            Player::Environment => (
                "can make it impossible to keep the assumption",
                "from then on it need meet no goal; check the assumptions with `synth explain`",
            ),
        };
        let label = "it reaches a state from which no run keeps this";
        let knew_no_traps = closed.standard == Standard::Release0_1_0;
        warn(Some(trap.element), start, label, if knew_no_traps { &rebuild } else { help });
    }
    if reachable.states.is_false() {
        let warning =
            Diagnostic::warning("this controller refuses every input, so it never takes a step");
        let first = closed.first.rules.iter().map(|rule| rule.element).min();
        let marked = first.into_iter().fold(warning, |warning, id| {
            warning.at(spec.element(id).span, "no first input keeps this and the other assumptions")
        });
        warnings.push(
            marked.with_help("it is correct only because no guarantee is ever put to the test"),
        );
    }
    (kept, warnings)
}

/// For each assumption that an input can break, how often the controller recovers. Empty if it never tries.
pub(crate) fn recovery(closed: &ClosedLoop, reachable: &Reachable) -> Vec<(ElementId, Recovers)> {
    let (spec, controller) = (closed.encoding.spec, closed.controller);
    if !crate::recovers(controller) {
        return Vec::new();
    }
    let answers = closed.encoding.cube(Player::System, Time::Next);
    let judge = |element: ElementId| {
        let broken = |step: &Step| breaks(closed, step, element);
        // What a refused step computes means nothing, so only its input counts.
        let others_hold =
            |step: &Step| closed.keeps(step, |rule| rule.element != element).exists(&answers);
        if !controller.recovers_from_named(&spec.element(element).name) {
            Recovers::Never
        } else if !reachable.includes(|step, passed| broken(step) & passed) {
            if reachable.includes(|step, _| broken(step)) {
                Recovers::Never
            } else {
                Recovers::Always
            }
        } else if reachable.includes(|step, passed| broken(step) & others_hold(step) & !passed) {
            Recovers::Sometimes
        } else {
            Recovers::Always
        }
    };
    assumptions(closed).into_iter().map(|element| (element, judge(element))).collect()
}

/// The assumptions that have an initial or safety constraint, or that an input can doom.
fn assumptions(closed: &ClosedLoop) -> Vec<ElementId> {
    let written = closed.encoding.spec.constraints.iter();
    let written = written.filter(|it| it.player == Player::Environment && it.kind != Kind::Justice);
    let rules = closed.first.rules.iter().chain(&closed.later.rules).map(|rule| rule.element);
    let mut elements: Vec<ElementId> = written.map(|it| it.element).chain(rules).collect();
    elements.sort_unstable();
    elements.dedup();
    elements
}

fn breaks(closed: &ClosedLoop, step: &Step, element: ElementId) -> Bdd {
    !closed.keeps(step, |rule: &Rule<Bdd>| rule.element == element)
}
