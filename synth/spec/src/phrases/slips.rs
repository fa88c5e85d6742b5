//! Edits that would undo a slip of the author's, and what the specification is with each.

use std::collections::BTreeSet;
use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashSet, FxHasher};

use super::write::Dialect;
use crate::spectra::{self, lower_versions};
use crate::{Diagnostic, ElementId, ElementKind, Expr, ExprId, Kind, Role, Span, Spec, VarId};

/// One edit, or the same edit of several lines that are copies of each other.
#[derive(Clone, Debug)]
pub struct Slip {
    /// One for each declaration that changes, in the order of the text.
    pub amendments: Vec<Amendment>,
    /// What in the text speaks for it.
    pub evidence: Option<String>,
    /// The less, the likelier.
    pub cost: i32,
    /// Whether it is likely enough to be made together with other changes.
    pub is_mild: bool,
    /// Whether it only leaves an operand out.
    pub omits: bool,
    /// Whether a guarantee for every step is then for some steps only.
    pub postpones: bool,
}

/// A new version of one declaration.
#[derive(Clone, Debug)]
pub struct Amendment {
    /// The name that it declares, or that of its constraint.
    pub name: String,
    /// All of the old version.
    pub span: Span,
    /// All of the new version, on one line.
    pub text: String,
    /// What to replace in the old version to get the new one.
    pub splices: Vec<(Span, String)>,
    /// What is different.
    pub meaning: String,
}

/// The slips that may be in `suspects`, or in a declaration that those name, the likeliest first. Each
/// suspect is a declaration, with a cost to add to that of its slips.
pub fn slips(spec: &Spec, suspects: &[(Span, i32)]) -> Vec<Slip> {
    match Dialect::of(spec) {
        Dialect::Spectra => spectra::slips(spec, suspects),
        _ => Vec::new(),
    }
}

/// What the text of `spec` means with each list of splices made. One that has an error gives nothing.
pub fn versions(spec: &Spec, splices: &[Vec<(Span, String)>]) -> Vec<Option<Spec>> {
    let edited = |splices: &Vec<(Span, String)>| {
        let splices = splices.iter().map(|(span, new)| (span.start..span.end, new.clone()));
        spectra::tokens::spliced(&spec.sources.files()[0].text, splices.collect())
    };
    lower_versions(spec, splices.iter().map(edited).collect())
}

/// For each element, a hash of its constraints. It stays the same when only other elements change.
pub fn fingerprints(spec: &Spec) -> Vec<u64> {
    let of_exprs = |spec: &Spec| {
        let mut all: Vec<u64> = Vec::new();
        for (_, expr) in spec.exprs.iter() {
            let mut operands = Vec::from_iter(expr.operands().map(|it| all[it.index()]));
            if matches!(expr, Expr::And(_) | Expr::Or(_) | Expr::Eq(..)) {
                operands.sort_unstable();
            }
            all.push(hash((expr.map(|_| ExprId(0)), operands)));
        }
        all
    };
    let (plain, written) = (of_exprs(spec), spec.written.as_deref().map(of_exprs));
    let mut all = Vec::from_iter(spec.elements.iter().map(|it| it.kind as u64));
    for it in &spec.constraints {
        let expr = match &written {
            Some(written) if it.quantified => written[it.written.index()],
            _ => plain[it.expr.index()],
        };
        all[it.element.index()] = hash((all[it.element.index()], it.player, it.kind, expr));
    }
    for it in &spec.existentials {
        let edges = Vec::from_iter(it.edges.iter().map(|it| (it.0, plain[it.1.index()], it.2)));
        all[it.element.index()] = hash((all[it.element.index()], &it.accepting, edges));
    }
    all
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = FxHasher::default();
    value.hash(&mut hasher);
    let hash = hasher.finish();
    // This hasher is linear, so sums of its results would collide.
    (hash ^ hash >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

/// How much say the controller has in whether a guarantee is kept.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sway {
    /// It reads inputs alone, and no assumption ties those to an output.
    None,
    /// It reads inputs alone, or no next value but theirs.
    Little,
    Some,
    /// It reads no input.
    Total,
}

pub(crate) fn sway(spec: &Spec, guarantee: ElementId) -> Sway {
    let own = || spec.constraints.iter().filter(|it| it.element == guarantee);
    let role = |id: &VarId| spec.variable(*id).role;
    // With what the memory that they read depends on, and then with what `also` ties to it.
    let spread = |mut read: BTreeSet<VarId>, also: Option<ElementKind>| loop {
        let before = read.len();
        for it in &spec.constraints {
            let element = spec.element(it.element);
            let defines =
                |id: &VarId| spec.variable(*id).name.split('[').next() == Some(&element.name);
            let is_tie = Some(element.kind) == also;
            if is_tie || element.kind == ElementKind::Definition && read.iter().any(defines) {
                let (spec, expr) = spec.as_written(it);
                let variables = spec.exprs.variables(expr);
                if variables.iter().any(|id| read.contains(id)) {
                    read.extend(variables);
                }
            }
        }
        if read.len() == before {
            break read;
        }
    };
    let read = spread(own().flat_map(|it| spec.exprs.variables(it.expr)).collect(), None);
    let is_chosen = |id: &VarId| {
        let is_defined = || spec.elements.iter().any(|it| it.name == spec.variable(*id).name);
        role(id) == Role::Output
            || role(id) == Role::Auxiliary && (spec.has_tasks() || !is_defined())
    };
    if !read.iter().any(|id| role(id) == Role::Input) {
        return Sway::Total;
    }
    if !read.iter().any(is_chosen) {
        let tied = spread(read, Some(ElementKind::Assumption));
        return if tied.iter().any(is_chosen) { Sway::Little } else { Sway::None };
    }
    let steps = own().filter(|it| it.kind == Kind::Safety).flat_map(|it| spec.exprs.below(it.expr));
    let ahead = steps.filter_map(|it| match spec.exprs[it] {
        Expr::Next(id) => Some(role(&id)),
        _ => None,
    });
    if FxHashSet::from_iter(ahead).into_iter().eq([Role::Input]) {
        Sway::Little
    } else {
        Sway::Some
    }
}

/// What is suspect from the text alone, with no game played.
pub fn suspicions(spec: &Spec) -> Vec<Diagnostic> {
    let mut reads_an_output = vec![false; spec.elements.len()];
    for it in &spec.constraints {
        let mut read = spec.exprs.variables(it.expr).into_iter();
        reads_an_output[it.element.index()] |=
            read.any(|id| spec.variable(id).role == Role::Output);
    }
    let mut guarantees =
        Vec::from_iter(spec.element_ids().filter(|&id| {
            spec.element(id).kind == ElementKind::Guarantee && spec.task(id).is_none()
        }));
    guarantees.dedup_by_key(|id| spec.element(*id).span);
    guarantees.retain(|&id| !reads_an_output[id.index()]);
    let mut places = guarantees.into_iter().filter(|&id| sway(spec, id) == Sway::None);
    let warning = |id| {
        Diagnostic::warning("this guarantee speaks only of inputs")
            .at(spec.element(id).span, "no output has a say in whether it is kept")
    };
    let mut all = Vec::from_iter(places.by_ref().take(MOST_SAID).map(warning));
    if Dialect::of(spec) == Dialect::Spectra {
        all.extend(spectra::chained_implications(spec).into_iter().take(MOST_SAID));
    }
    all
}

/// Of each kind of suspicion.
const MOST_SAID: usize = 5;
