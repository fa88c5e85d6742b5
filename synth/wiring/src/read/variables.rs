//! Pairs the specification's variables with their entries in the file.

use synth_spec::{Diagnostic, Role, Span, Spec, VarId};

use super::document::{self, Checked, Item, Table, keep};

fn variables(spec: &Spec, role: Role) -> Vec<VarId> {
    spec.variable_ids().filter(|&id| spec.variable(id).role == role).collect()
}

fn names<'a>(spec: &'a Spec, ids: &[VarId]) -> Vec<&'a str> {
    ids.iter().map(|&id| spec.variable(id).name.as_str()).collect()
}

/// The position of a `sys` variable among its kind.
pub(super) fn output(name: &str, at: Span, spec: &Spec) -> Checked<usize> {
    document::find("`sys` variable", name, at, &names(spec, &variables(spec, Role::Output)))
}

/// The `while` of a timer or a deadline: outputs, each with the values that let it run.
pub(super) fn conditions(table: &Table, spec: &Spec) -> Checked<Vec<(usize, Vec<i64>)>> {
    let condition = |item: Item| {
        let index = output(item.key, item.key_span, spec)?;
        let variable = spec.variable(variables(spec, Role::Output)[index]);
        let values = item.each().into_iter().map(|item| item.value_of(variable));
        let values: Vec<_> = values.collect::<Checked<_>>()?;
        if values.is_empty() {
            return Err(item.error("this timer would never run", "the list is empty"));
        }
        Ok((index, values))
    };
    table.entries("while")?.into_iter().map(condition).collect()
}

/// Pairs each variable of one role, in the specification's order, with its entry under `section`.
pub(super) fn bind<'a>(
    root: &Table<'a>,
    section: &str,
    role: Role,
    spec: &Spec,
    errors: &mut Vec<Diagnostic>,
) -> Vec<(VarId, Item<'a>)> {
    let Some(entries) = keep(std::iter::once(root.entries(section)), errors).pop() else {
        return Vec::new();
    };
    let mut ids = variables(spec, role);
    ids.retain(|&id| spec.wire(id).is_none());
    let names = names(spec, &ids);
    let what = if role == Role::Input { "`env` variable" } else { "`sys` variable" };
    let known = entries.iter().map(|item| document::find(what, item.key, item.key_span, &names));
    keep(known, errors);

    let entry = |id: VarId| {
        let name = &spec.variable(id).name;
        let found = entries.iter().find(|item| item.key == name);
        found.map(|item| (id, *item)).ok_or_else(|| unbound(spec, id))
    };
    keep(ids.into_iter().map(entry), errors)
}

fn unbound(spec: &Spec, id: VarId) -> Diagnostic {
    let variable = spec.variable(id);
    let name = &variable.name;
    let bare = name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    let key = if bare { name.clone() } else { format!("\"{name}\"") };
    let help = if variable.role == Role::Input {
        format!("say where it comes from: under `[inputs]`, add `{key} = {{ read = \"…\" }}`")
    } else {
        format!("say what it does: add `[outputs.{key}]`, with `safe` and a `when` for each value")
    };
    Diagnostic::error(format!("robot.toml does not bind `{name}`"))
        .at(variable.span, "declared here")
        .with_help(help)
}
