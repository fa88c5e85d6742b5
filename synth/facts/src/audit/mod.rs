//! Compares hand-written assumptions with the facts, whether or not the specification imports them.

mod search;

use std::collections::BTreeSet;

use search::{Breach, Search};
use synth_bdd::{Budget, Encoding, Layout};
use synth_spec::{
    Advice, Change, Diagnostic, Domain, ElementId, ElementKind, Kind, Player, Role, Spec, VarId,
    WIRING, Wire,
};
use synth_wiring::Robot;

use crate::timers::Ticks;

/// In cache misses: a few seconds at most.
const ALLOWANCE: u64 = 5_000_000;

/// A warning for each assumption of `spec` that the robot's own timers or motors can break, in a run
/// that the specification allows. If that takes too long to find out, a warning says so.
pub fn unkept(spec: &Spec, robot: &Robot, budget: &Budget) -> Vec<Diagnostic> {
    audit(spec, robot, "", budget).unwrap_or_else(|| {
        let message = "it is not known whether the wiring can keep the assumptions about its motors and timers";
        vec![Diagnostic::warning(message).with_help("the check did not finish; `synth sim` tests them")]
    })
}

/// Whether the wiring can keep `assumptions`, Spectra text such as `asm alw button | waited;`, if they
/// are added to `spec`. `None` if that is not known: the text has an error, or the search was too long.
pub fn can_keep(spec: &Spec, robot: &Robot, assumptions: &str, budget: &Budget) -> Option<bool> {
    audit(spec, robot, assumptions, budget).map(|warnings| warnings.is_empty())
}

/// Judges the assumptions in `added`, or if that is empty those of `spec`.
fn audit(spec: &Spec, robot: &Robot, added: &str, budget: &Budget) -> Option<Vec<Diagnostic>> {
    let facts = crate::write(spec, robot, Ticks::OnTime);
    if !facts.contains("\nasm ")
        || added.is_empty() && !spec.element_ids().any(|id| is_written(spec, id))
    {
        return Some(Vec::new());
    }
    let first = if added.is_empty() { 0 } else { spec.sources.files().first()?.text.len() };
    let has_facts = spec.element_ids().any(|id| spec.is_from_wiring(id));
    let spec = &crate::load::again(spec, added, facts)?;
    let written = spec.element_ids().filter(|&id| is_written(spec, id));
    // The search relies on the facts about single steps, so only their inputs can be at fault.
    let facts = spec
        .constraints
        .iter()
        .filter(|it| it.kind != Kind::Justice && spec.is_from_wiring(it.element));
    let facts = facts.filter(|it| it.player == Player::Environment);
    let known = BTreeSet::from_iter(facts.flat_map(|it| spec.exprs.variables(it.expr)));
    let suspects = Vec::from_iter(written.filter(|&id| {
        spec.element(id).span.start >= first
            && !variables(spec, id, Role::Input).is_disjoint(&known)
    }));
    if suspects.is_empty() {
        return Some(Vec::new());
    }
    let order = Layout::new(spec).static_order_within(budget).ok()?;
    let warnings = synth_bdd::run(&order, budget, |manager| {
        manager.attempt(ALLOWANCE, || {
            let search = Search::new(Encoding::new(manager, spec), robot);
            let found = suspects.iter().filter_map(|&id| Some((id, search.breach(id)?)));
            Vec::from_iter(found.map(|(id, breach)| warning(spec, id, &breach, &known, has_facts)))
        })
    });
    let mut warnings = warnings.ok()??;
    // The instances of a constraint with parameters share their text.
    warnings.dedup_by_key(|warning| warning.labels[0].span);
    Some(warnings)
}

/// Whether an element is an assumption of the user's own.
fn is_written(spec: &Spec, id: ElementId) -> bool {
    spec.element(id).kind == ElementKind::Assumption && !spec.is_from_wiring(id)
}

/// The variables of one role that an element reads.
fn variables(spec: &Spec, id: ElementId, role: Role) -> BTreeSet<VarId> {
    let own = spec.constraints.iter().filter(|constraint| constraint.element == id);
    let read = own.flat_map(|constraint| spec.exprs.variables(constraint.expr));
    read.filter(|&variable| spec.variable(variable).role == role).collect()
}

fn warning(
    spec: &Spec,
    id: ElementId,
    breach: &Breach,
    known: &BTreeSet<VarId>,
    has_facts: bool,
) -> Diagnostic {
    let show = |variables: &[VarId], state: &[i64]| {
        let one = |id: &VarId| {
            let variable = spec.variable(*id);
            format!("`{} = {}`", variable.name, variable.domain.show(state[id.index()]))
        };
        Vec::from_iter(variables.iter().map(one)).join(", ")
    };
    let inputs = Vec::from_iter(variables(spec, id, Role::Input).intersection(known).copied());
    // Of the outputs in place, only a motor's says something to the user.
    let is_said = |id: VarId| {
        let is_motor = matches!(spec.wire(id), Some(Wire::Actions { mover: Some(_), .. }));
        spec.is_written(id) || is_motor && spec.variable(id).domain != Domain::Boolean
    };
    let outputs = spec.variable_ids().filter(|&it| spec.variable(it).role == Role::Output);
    let outputs = Vec::from_iter(outputs.filter(|&it| is_said(it)));
    let (label, help) = match breach {
        Breach::First(state) => (
            format!("the robot starts with {}", show(&inputs, state)),
            "the robot would stop at once",
        ),
        Breach::Later(state, next) => (
            format!(
                "after a step with {}, it can read {}",
                show(&outputs, state),
                show(&inputs, next)
            ),
            "the robot would then stop",
        ),
        Breach::Never(state) => (
            format!("it is never met while the outputs stay at {}", show(&outputs, state)),
            "a motor or timer goes on only while its output says so. A controller that does not know this may\n\
            switch back and forth, or wait for ever",
        ),
    };
    let cure = match has_facts {
        true => format!("Remove it, since `{WIRING}` already says what the motors and timers do"),
        false => format!(
            "In its place, `import \"{WIRING}\"` gives assumptions that follow from robot.toml"
        ),
    };
    let element = spec.element(id);
    let import = (!has_facts).then(|| Change::Import(WIRING.into()));
    let changes = import.into_iter().chain([Change::Delete(element.span)]);
    Diagnostic::warning(format!("the wiring can break the assumption `{}`", element.name))
        .at(element.span, label)
        .with_help(help)
        .proposing([Advice::new(format!("{help}.\n{cure}"), changes)])
}
