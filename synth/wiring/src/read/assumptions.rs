//! `[assumptions]`: which are fatal, which are tolerated, and which have a deadline.

use synth_spec::{Diagnostic, ElementId, ElementKind, Kind, Player, Spec};

use super::document::{self, Checked, Item, Table, keep};
use super::variables::conditions;
use crate::{Assumption, Recovery};

/// A day.
const LONGEST_DEADLINE_MS: i64 = 86_400_000;

/// `usual` is the top-level `on_violation`.
pub(super) fn read(
    root: &Table,
    spec: &Spec,
    usual: Recovery,
    errors: &mut Vec<Diagnostic>,
) -> Vec<Assumption> {
    let entries = keep(std::iter::once(root.entries("assumptions")), errors).concat();
    let mut all: Vec<Assumption> = Vec::new();
    for item in entries {
        match entry(item, spec, usual) {
            Ok(new) if new.iter().any(|it| all.iter().any(|old| old.element == it.element)) => {
                let label = "an earlier entry names it too";
                errors.push(
                    Diagnostic::error("an assumption has two entries").at(item.key_span, label),
                );
            }
            Ok(new) => all.extend(new),
            Err(error) => errors.push(error),
        }
    }
    all
}

fn entry(item: Item, spec: &Spec, usual: Recovery) -> Checked<Vec<Assumption>> {
    let elements = named(item, spec)?;
    let table = item.table_of(&["fatal", "tolerated", "deadline_ms", "while"])?;
    let on_violation = match (table.flag("fatal")?, table.flag("tolerated")?) {
        (true, true) => return Err(item.error("an assumption is fatal or tolerated", "not both")),
        (true, false) => Recovery::Halt,
        (false, true) => Recovery::Recover,
        (false, false) => usual,
    };
    let deadline_ms = table.optional("deadline_ms", |deadline| {
        let goals = || spec.constraints_of(Player::Environment, Kind::Justice);
        match elements.iter().find(|&&element| goals().all(|goal| goal.element != element)) {
            Some(&element) => {
                Err(Diagnostic::error("only a justice assumption can have a deadline")
                    .at(deadline.key_span, "this would never pass")
                    .at(spec.element(element).span, "this waits for nothing, as `GF` would"))
            }
            None => deadline.integer(1..=LONGEST_DEADLINE_MS).map(|ms| ms as u32),
        }
    })?;
    if deadline_ms.is_none() {
        table.forbid(&["while"], "only `deadline_ms` takes this")?;
    }
    let conditions = conditions(&table, spec)?;
    let assumption = |element| {
        let written = spec.element(element);
        let (name, line) = (written.name.clone(), spec.sources.line(written.span));
        Assumption {
            element,
            name,
            line,
            on_violation,
            deadline_ms,
            conditions: conditions.clone(),
        }
    };
    Ok(elements.into_iter().map(assumption).collect())
}

/// The assumptions that a key names. `arrives` names `arrives{i=1}` and `arrives{i=2}` too.
fn named(item: Item, spec: &Spec) -> Checked<Vec<ElementId>> {
    let all = || spec.element_ids().filter(|&id| spec.element(id).kind == ElementKind::Assumption);
    let name = |id| spec.element(id).name.as_str();
    let label = |id| name(id).split('{').next().unwrap_or_default();
    let found = Vec::from_iter(all().filter(|&id| [name(id), label(id)].contains(&item.key)));
    if found.is_empty() {
        let mut labels = Vec::from_iter(all().map(label));
        labels.dedup();
        document::find("assumption", item.key, item.key_span, &labels)?;
    }
    Ok(found)
}
