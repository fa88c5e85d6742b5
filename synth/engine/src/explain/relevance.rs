//! Which variables and constraints have to do with which.

use synth_spec::{ElementId, ElementKind, Role, Spec, VarId};

use super::parts::Parts;
use super::search::union;

/// The variables that `elements` read, and those that their monitors, counters and past formulas read.
pub(super) fn variables(parts: &Parts, elements: &[ElementId]) -> Vec<VarId> {
    let spec = parts.spec();
    let mut found = elements.iter().fold(Vec::new(), |all, &id| union(&all, parts.reads(id)));
    let mut definitions: Vec<ElementId> =
        spec.element_ids().filter(|&id| spec.element(id).kind == ElementKind::Definition).collect();
    while let Some(at) =
        definitions.iter().position(|&id| found.iter().any(|&v| defines(spec, id, v)))
    {
        found = union(&found, parts.reads(definitions.swap_remove(at)));
    }
    found
}

/// Those of [`variables`] that the user named.
fn named_variables(parts: &Parts, elements: &[ElementId]) -> Vec<VarId> {
    let mut named = variables(parts, elements);
    named.retain(|&id| parts.spec().variable(id).role != Role::Hidden);
    named
}

/// The variables of the assumptions that read an input among `variables`.
pub(super) fn assumed_with(parts: &Parts, variables: &[VarId]) -> Vec<VarId> {
    let is_ours =
        |id: &VarId| parts.spec().variable(*id).role == Role::Input && variables.contains(id);
    let mut near = parts.assumptions.clone();
    near.retain(|&id| parts.reads(id).iter().any(is_ours));
    self::variables(parts, &near)
}

/// The rows of a play: the named variables that `elements` depend on, and the outputs on which the
/// assumptions make those depend, such as the motor that drives an angle.
pub(super) fn shown_variables(parts: &Parts, elements: &[ElementId]) -> Vec<VarId> {
    let named = named_variables(parts, elements);
    let mut outputs = assumed_with(parts, &named);
    outputs.retain(|&id| parts.spec().variable(id).role == Role::Output);
    let mut all = union(&named, &outputs);
    all.retain(|&id| parts.spec().is_written(id));
    all
}

/// A definition has the name of its variable, or of its array.
pub(super) fn defines(spec: &Spec, definition: ElementId, variable: VarId) -> bool {
    spec.variable(variable).name.split('[').next() == Some(&spec.element(definition).name)
}

/// Sorts `candidates` by how many constraints it takes to link their variables to those of `anchors`.
pub(super) fn nearest_first(parts: &Parts, anchors: &[ElementId], candidates: &mut [ElementId]) {
    let spec = parts.spec();
    let mut distances = vec![usize::MAX; spec.elements.len()];
    let mut near = variables(parts, anchors);
    for distance in 0.. {
        let touches =
            |id: &ElementId| parts.reads(*id).iter().any(|v| near.binary_search(v).is_ok());
        let open = spec.element_ids().filter(|id| distances[id.index()] == usize::MAX);
        let ring: Vec<ElementId> = open.filter(touches).collect();
        if ring.is_empty() {
            break;
        }
        for id in ring {
            distances[id.index()] = distance;
            near = union(&near, parts.reads(id));
        }
    }
    candidates.sort_by_key(|id| distances[id.index()]);
}
