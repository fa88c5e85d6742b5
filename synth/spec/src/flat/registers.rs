//! Hidden variables whose value follows from the step before: counters of ticks, and delayed values.
//!
//! The system sets them, but the environment can tell what they will be. So a condition on them can
//! bind the environment in the very step in which it matters.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::{Builder, Draft, FALSE, Reads, TRUE};
use crate::{Domain, ElementId, ElementKind, Expr, ExprId, Kind, Player, Span, limits};

type Substitution = FxHashMap<ExprId, ExprId>;

#[derive(Default)]
pub(super) struct Registers {
    /// 0, for the current value of each.
    firsts: Substitution,
    /// For the next value of each.
    updates: Substitution,
    delayed: Substitution,
}

impl Draft {
    /// A new variable from 0 to `high`. It starts at 0, and `update` gives its next value from its
    /// current one. `None` if it passes the limit on bits.
    pub(crate) fn register(
        &mut self,
        purpose: &str,
        high: i64,
        span: Span,
        update: impl FnOnce(&mut Builder, ExprId) -> ExprId,
    ) -> Option<ExprId> {
        let domain = if high == 1 { Domain::Boolean } else { Domain::Int { low: 0, high } };
        let register = self.hidden(purpose, domain, span).filter(|_| high <= limits::INTEGER)?;
        let name = self.exprs.as_variable(register)?.name.clone();
        let element = self.element(name, ElementKind::Definition, span);
        let (next, update) = (self.exprs.prime(register), update(&mut self.exprs, register));
        // A Boolean must stay one, also where its update takes its place.
        let is_too_wide = high == 1 && self.exprs.bounds(update) != (0, 1);
        let update = if is_too_wide { self.exprs.less(FALSE, update) } else { update };
        let (initial, safety) = (self.exprs.is(register, 0), self.exprs.equal(next, update));
        self.require(element, Player::System, Kind::Initial, initial);
        self.require(element, Player::System, Kind::Safety, safety);
        self.registers.firsts.insert(register, FALSE);
        self.registers.updates.insert(next, update);
        Some(register)
    }

    /// What `value` was one tick ago, and at first the least that it can be.
    pub(crate) fn delayed(&mut self, value: ExprId, span: Span) -> Option<ExprId> {
        let (low, high) = self.exprs.bounds(value);
        if low == high {
            return Some(value);
        }
        if let Some(&known) = self.registers.delayed.get(&value) {
            return Some(known);
        }
        let least = self.exprs.constant(low);
        let above = self.exprs.make(Expr::Sub(value, least));
        let register = self.register("prev", high - low, span, |_, _| above)?;
        let delayed = self.exprs.make(Expr::Add(register, least));
        self.registers.delayed.insert(value, delayed);
        Some(delayed)
    }

    /// Says that `breach` never holds. The player is bound in the first step in which it can know:
    /// the part that needs values yet to be chosen binds it once they are.
    pub(crate) fn forbid(
        &mut self,
        element: ElementId,
        player: Player,
        breach: ExprId,
        span: Span,
    ) -> Option<()> {
        let (unknown_at_first, unknown_then) = match player {
            Player::Environment => (Reads::SYSTEM, Reads::NEXT_SYSTEM),
            Player::System => Default::default(),
        };
        let exprs = &mut self.exprs;
        let of_one_state = exprs.whatever(breach, Reads::NEXT);
        let first = exprs.substitute(of_one_state, &self.registers.firsts);
        if exprs.is_exhausted() {
            // The caller stops at the limit.
            return Some(());
        }
        let then = exprs.prime(of_one_state);
        let then = exprs.substitute(then, &self.registers.updates);
        let mut forbidden = vec![
            (Kind::Initial, exprs.whatever(first, unknown_at_first)),
            (Kind::Safety, exprs.whatever(then, unknown_then)),
        ];
        if of_one_state != breach
            || exprs.reads(first, unknown_at_first)
            || exprs.reads(then, unknown_then)
        {
            forbidden.push((Kind::Safety, exprs.whatever(breach, unknown_then)));
            if exprs.reads(breach, unknown_then) {
                forbidden.push((Kind::Safety, self.delayed(breach, span)?));
            }
        }
        for (kind, breach) in forbidden.into_iter().filter(|&(_, breach)| breach != FALSE) {
            let kept = self.exprs.not(breach);
            self.require(element, player, kind, kept);
        }
        Some(())
    }
}

impl Builder {
    fn substitute(&mut self, root: ExprId, leaves: &Substitution) -> ExprId {
        self.rebuild(root, |_| true, leaves)
    }

    fn rebuild(&mut self, root: ExprId, opens: fn(&Expr) -> bool, leaves: &Substitution) -> ExprId {
        let mut made = Substitution::default();
        for id in self.parts(root) {
            let new = leaves.get(&id).copied().or((!opens(&self[id])).then_some(id));
            let new = new.unwrap_or_else(|| self.make(self[id].map(|a| made[&a])));
            made.insert(id, new);
        }
        made[&root]
    }

    /// Where `root` holds whatever its comparisons and Booleans of `unknown` values are.
    fn whatever(&mut self, mut root: ExprId, unknown: Reads) -> ExprId {
        while self.reads(root, unknown) && !self.is_exhausted() {
            // An atom that helps or harms wherever it stands need only be given its worst value.
            let signs = self.signs(root, unknown);
            let worst = |(&atom, &sign)| (atom, if sign == [true, false] { TRUE } else { FALSE });
            let (mixed, plain): (Vec<_>, Vec<_>) = signs.iter().partition(|it| *it.1 == [true; 2]);
            root = match (&plain[..], &mixed[..]) {
                ([], [(atom, _), ..]) => {
                    let cases =
                        [FALSE, TRUE].map(|value| Substitution::from_iter([(**atom, value)]));
                    let cases = cases.map(|case| self.assuming(root, &case));
                    self.and(cases)
                }
                _ => self.assuming(root, &plain.into_iter().map(worst).collect()),
            };
        }
        root
    }

    /// For each atom that reads `unknown` values: whether it stands negated, and whether plain.
    fn signs(&mut self, root: ExprId, unknown: Reads) -> BTreeMap<ExprId, [bool; 2]> {
        let mut signs = BTreeMap::from([(root, [false, true])]);
        for id in self.parts(root).into_iter().rev().filter(|&id| is_logic(&self[id])) {
            let Some(mut sign) = signs.remove(&id) else { continue };
            if matches!(self[id], Expr::Not(_)) {
                sign.reverse();
            }
            for operand in self[id].operands().filter(|&a| self.reads(a, unknown)) {
                let known = signs.entry(operand).or_default();
                *known = [known[0] || sign[0], known[1] || sign[1]];
            }
        }
        signs
    }

    /// As [`Self::substitute`], but not inside other atoms.
    fn assuming(&mut self, root: ExprId, atoms: &Substitution) -> ExprId {
        self.rebuild(root, is_logic, atoms)
    }

    fn parts(&mut self, root: ExprId) -> Vec<ExprId> {
        let parts = self.all().below(root);
        self.spend(parts.len());
        parts
    }
}

fn is_logic(expr: &Expr) -> bool {
    matches!(expr, Expr::Not(_) | Expr::And(_) | Expr::Or(_))
}
