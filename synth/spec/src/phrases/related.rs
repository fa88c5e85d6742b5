//! Which variables the specification compares.

use std::collections::{BTreeMap, BTreeSet};

use crate::{Constraint, Domain, Expr, ExprId, Kind, Player, Role, Spec, VarId};

/// Among more related variables than this, only those that are compared directly are paired.
const LARGEST_CLASS: usize = 16;

pub(super) struct Related {
    /// Pairs that are compared with each other or with a third variable, the lesser first.
    pub(super) pairs: BTreeSet<(VarId, VarId)>,
    /// Outputs that are compared all together with inputs: `x = parcelX & y = parcelY` gives
    /// `[(x, parcelX), (y, parcelY)]`.
    pub(super) places: Vec<Vec<(VarId, VarId)>>,
    /// Outputs that a goal wants all together at fixed values: `GF x = 0 & y = 7` gives `[(x, 0), (y, 7)]`.
    pub(super) goals: Vec<Vec<(VarId, i64)>>,
    /// The numbers that each variable is compared with.
    pub(super) numbers: BTreeMap<VarId, BTreeSet<i64>>,
}

impl Related {
    pub(super) fn new(spec: &Spec) -> Self {
        let (mut direct, mut places) = (BTreeSet::new(), Vec::new());
        let mut numbers: BTreeMap<VarId, BTreeSet<i64>> = BTreeMap::new();
        for (_, expr) in spec.exprs.iter() {
            if let Expr::Eq(a, b) | Expr::Less(a, b) | Expr::Sub(a, b) = *expr {
                match (shifted(spec, a), shifted(spec, b), &spec.exprs[a], &spec.exprs[b]) {
                    (Some(a), Some(b), ..) if a != b => drop(direct.insert((a.min(b), a.max(b)))),
                    (Some(id), _, _, &Expr::Const(n)) | (_, Some(id), &Expr::Const(n), _) => {
                        numbers.entry(id).or_default().insert(n);
                    }
                    _ => {}
                }
            }
            let place = place(spec, expr);
            let is_unique = place.windows(2).all(|pair| pair[0].0 != pair[1].0);
            if !place.is_empty() && is_unique && !places.contains(&place) {
                places.push(place);
            }
        }
        Self { pairs: closure(spec, direct), places, goals: goals(spec), numbers }
    }
}

/// The named variable of an expression such as `x`, `next(x)` or `x + 1`.
fn shifted(spec: &Spec, id: ExprId) -> Option<VarId> {
    let plain = |id| match spec.exprs[id] {
        Expr::Current(it) | Expr::Next(it) if spec.variable(it).role != Role::Hidden => Some(it),
        _ => None,
    };
    match spec.exprs[id] {
        Expr::Add(a, b) | Expr::Sub(a, b) if matches!(spec.exprs[b], Expr::Const(_)) => plain(a),
        _ => plain(id),
    }
}

/// The outputs and inputs that a conjunction equates, or that a disjunction tells apart.
fn place(spec: &Spec, expr: &Expr) -> Vec<(VarId, VarId)> {
    let equated = |operand: ExprId| {
        let equation = match (expr, &spec.exprs[operand]) {
            (Expr::And(_), it) => it,
            (Expr::Or(_), &Expr::Not(inner)) => &spec.exprs[inner],
            _ => return None,
        };
        let Expr::Eq(a, b) = *equation else { return None };
        let (a, b) = (shifted(spec, a)?, shifted(spec, b)?);
        match [a, b].map(|id| spec.variable(id).role == Role::Input) {
            [false, true] => Some((a, b)),
            [true, false] => Some((b, a)),
            _ => None,
        }
    };
    let place: BTreeSet<(VarId, VarId)> = expr.operands().filter_map(equated).collect();
    place.into_iter().collect()
}

fn goals(spec: &Spec) -> Vec<Vec<(VarId, i64)>> {
    let fixed = |operand: ExprId| match spec.exprs[operand] {
        Expr::Eq(a, b) => match (&spec.exprs[a], &spec.exprs[b]) {
            (&Expr::Current(id), &Expr::Const(value)) => Some((id, value)).filter(|_| {
                let variable = spec.variable(id);
                variable.role == Role::Output && matches!(variable.domain, Domain::Int { .. })
            }),
            _ => None,
        },
        _ => None,
    };
    let goal = |goal: &Constraint| match &spec.exprs[goal.expr] {
        Expr::And(all) => all.iter().map(|&it| fixed(it)).collect::<Option<BTreeSet<_>>>(),
        _ => None,
    };
    let all = spec.constraints_of(Player::System, Kind::Justice).filter_map(goal);
    all.map(Vec::from_iter).collect()
}

fn closure(spec: &Spec, mut pairs: BTreeSet<(VarId, VarId)>) -> BTreeSet<(VarId, VarId)> {
    let mut classes: Vec<BTreeSet<VarId>> = Vec::new();
    for &(a, b) in pairs.iter().filter(|(a, _)| spec.variable(*a).domain != Domain::Boolean) {
        let joined = classes.extract_if(.., |class| class.contains(&a) || class.contains(&b));
        let joined = joined.flatten().chain([a, b]).collect();
        classes.push(joined);
    }
    for class in classes.iter().filter(|class| class.len() <= LARGEST_CLASS) {
        pairs.extend(class.iter().flat_map(|&a| class.range(a..).skip(1).map(move |&b| (a, b))));
    }
    pairs
}
