//! What the comments on `Spec` promise. The fuzz targets check this too.

use std::collections::HashSet;

use synth_spec::{Domain, Expr, ExprId, Kind, Player, Role, Spec};

pub(crate) fn assert_well_formed(spec: &Spec) {
    variables(spec);
    expressions(spec);
    constraints(spec);
    existentials(spec);
    everything_is_reached(spec);
    bounds_hold_at_the_extremes(spec);
}

fn variables(spec: &Spec) {
    let names: HashSet<&str> = spec.variables.iter().map(|variable| &*variable.name).collect();
    assert_eq!(names.len(), spec.variables.len(), "names are unique");
    for variable in &spec.variables {
        let (low, high) = variable.domain.bounds();
        assert!(0 <= low && low <= high && high < 1 << 31);
        assert!(variable.role != Role::Hidden || variable.name.contains('#'));
        if let Domain::Enum(names) = &variable.domain {
            assert_eq!(names.iter().collect::<HashSet<_>>().len(), names.len());
        }
    }
}

fn is_truth(spec: &Spec, id: ExprId) -> bool {
    let (low, high) = spec.exprs.bounds(id);
    0 <= low && high <= 1
}

fn expressions(spec: &Spec) {
    let mut seen = HashSet::new();
    for (id, expr) in spec.exprs.iter() {
        assert!(seen.insert(expr), "equal expressions are one");
        assert!(expr.operands().all(|operand| operand < id));
        let (low, high) = spec.exprs.bounds(id);
        assert!(-(1 << 60) <= low && low <= high && high <= 1 << 60);
        assert_eq!(low == high, matches!(expr, Expr::Const(_)), "constants are folded");
        match *expr {
            Expr::Not(_) | Expr::And(_) | Expr::Or(_) => {
                assert!(expr.operands().all(|operand| is_truth(spec, operand)));
            }
            Expr::Ite(condition, ..) => assert!(is_truth(spec, condition)),
            Expr::Div(_, divisor) | Expr::Mod(_, divisor) => {
                assert!(spec.exprs.bounds(divisor).0 > 0);
            }
            _ => {}
        }
    }
}

/// For each expression, whether it reads a value for which `is_wanted(role, is_next)`.
fn readers(spec: &Spec, is_wanted: fn(Role, bool) -> bool) -> Vec<bool> {
    let mut reads: Vec<bool> = Vec::new();
    for (_, expr) in spec.exprs.iter() {
        reads.push(match *expr {
            Expr::Current(variable) => is_wanted(spec.variable(variable).role, false),
            Expr::Next(variable) => is_wanted(spec.variable(variable).role, true),
            _ => expr.operands().any(|operand| reads[operand.index()]),
        });
    }
    reads
}

#[allow(deprecated)]
fn constraints(spec: &Spec) {
    let next = readers(spec, |_, is_next| is_next);
    let not_input = readers(spec, |role, is_next| is_next || role != Role::Input);
    let next_system = readers(spec, |role, is_next| is_next && role != Role::Input);
    let next_or_output = readers(spec, |role, is_next| is_next || role == Role::Output);
    for constraint in &spec.constraints {
        assert!(constraint.element.index() < spec.elements.len());
        assert!(is_truth(spec, constraint.expr));
        let at = constraint.expr.index();
        let sort = (constraint.player, constraint.kind);
        assert!(
            constraint.quantified
                || !match sort {
                    (Player::Environment, Kind::Initial) => not_input[at],
                    (Player::Environment, Kind::Safety) => next_system[at],
                    (Player::System, Kind::Safety) => false,
                    _ => next[at],
                }
        );
        if let Some(arrival) = constraint.arrival {
            assert_eq!(sort, (Player::Environment, Kind::Safety));
            assert!(!next_or_output[arrival.index()]);
        }
    }
}

fn existentials(spec: &Spec) {
    let next = readers(spec, |_, is_next| is_next);
    for existential in &spec.existentials {
        for &(from, guard, to) in &existential.edges {
            assert!(from.max(to) < existential.accepting.len() && !next[guard.index()]);
        }
    }
}

#[allow(deprecated)]
fn everything_is_reached(spec: &Spec) {
    let constraints = spec.constraints.iter().flat_map(|it| [Some(it.expr), it.arrival]).flatten();
    let guards = spec.existentials.iter().flat_map(|it| &it.edges).map(|edge| edge.1);
    let operands = spec.exprs.iter().flat_map(|(_, expr)| expr.operands());
    let statements =
        spec.tasks.iter().flat_map(|it| &it.statements).flat_map(|it| [it.at, it.held]);
    let of_tasks = spec.tasks.iter().map(|it| it.idle).chain(statements);
    let preferred = spec.preferences.iter().flat_map(|it| [it.first, it.later]);
    let events = spec.tasks.iter().flat_map(|task| {
        let runs = task.statements.iter().map(|it| it.runs);
        runs.chain(task.overflows.iter().map(|it| it.happens)).chain([task.starts])
    });
    let events = events.flat_map(|it| [it.first, it.later]);
    let roots = constraints.chain(guards).chain(of_tasks).chain(preferred).chain(events);
    let used: HashSet<ExprId> = roots.chain(operands).collect();
    assert_eq!(used.len(), spec.exprs.iter().len());
}

fn bounds_hold_at_the_extremes(spec: &Spec) {
    let (lows, highs): (Vec<i64>, Vec<i64>) =
        spec.variables.iter().map(|it| it.domain.bounds()).unzip();
    for valuation in [spec.evaluate(&lows, &highs), spec.evaluate(&highs, &lows)] {
        for (id, _) in spec.exprs.iter() {
            let (low, high) = spec.exprs.bounds(id);
            assert!(valuation.holds(id) || low <= 0 && 0 <= high);
        }
    }
}
