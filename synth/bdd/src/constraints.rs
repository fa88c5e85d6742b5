//! Constraints as functions, with what the environment cannot know quantified out of its assumptions.

use rustc_hash::FxHashSet;
use synth_spec::{Constraint, Expr, ExprId, Kind, Player};

use crate::clauses::{operands, stripped};
use crate::{Bdd, Encoding, Relation, Time};

impl Encoding<'_> {
    /// For each constraint, small functions whose conjunction it is. None of them is true.
    ///
    /// In a [`Constraint::quantified`] assumption, the values that the environment cannot know are
    /// quantified existentially: `asm G next(output) < next(input)` gives `next(input) > 0`.
    pub fn constraints<'c>(
        &self,
        constraints: impl IntoIterator<Item = &'c Constraint>,
    ) -> Vec<Vec<Bdd>> {
        let constraints: Vec<&Constraint> = constraints.into_iter().collect();
        let plain = constraints.iter().filter(|constraint| !constraint.quantified);
        let mut plain = self.conjuncts(&Vec::from_iter(plain.map(|it| it.expr))).into_iter();
        let encode = |constraint: &Constraint| match constraint.quantified {
            true => self.quantify(constraint),
            false => plain.next().unwrap_or_default(),
        };
        constraints.into_iter().map(encode).collect()
    }

    /// What a safety assumption asks of the state being left: its conjuncts without `next`. Of
    /// `asm G !jam & (done -> next(done))`, that is `!jam`.
    ///
    /// A [`Constraint::quantified`] one may lose a `next` to its quantifier, so all of it counts: it asks
    /// that some next values keep it.
    pub fn state_condition(&self, assumption: &Constraint) -> Bdd {
        if assumption.quantified {
            let whole = self.manager.all(self.constraints([assumption]).concat());
            return whole.exists(&self.cube(Player::Environment, Time::Next));
        }
        let exprs = &self.spec.exprs;
        let mut reads_next: FxHashSet<ExprId> = FxHashSet::default();
        for id in exprs.below(assumption.expr) {
            let expr = &exprs[id];
            if matches!(expr, Expr::Next(_)) || expr.operands().any(|a| reads_next.contains(&a)) {
                reads_next.insert(id);
            }
        }
        let mut pending = vec![stripped(exprs, (assumption.expr, true))];
        let (mut seen, mut roots, mut signs) = (FxHashSet::default(), Vec::new(), Vec::new());
        while let Some(literal @ (id, positive)) = pending.pop() {
            if !seen.insert(literal) {
                continue;
            }
            if reads_next.contains(&id) {
                pending.extend(operands(exprs, literal, true).unwrap_or_default());
            } else {
                roots.push(id);
                signs.push(positive);
            }
        }
        let functions = self.functions(&roots).into_iter().zip(signs);
        self.manager.all(functions.map(|(f, positive)| if positive { f } else { !f }))
    }

    /// Domains need no conjunct here, since a bit pattern outside a domain reads as a value inside it.
    fn quantify(&self, assumption: &Constraint) -> Vec<Bdd> {
        let (spec, written) = self.spec.as_written(assumption);
        let conjuncts = Encoding { spec, ..self.clone() }.conjuncts(&[written]).concat();
        let mut unknown = self.cube(Player::System, Time::Next);
        if assumption.kind == Kind::Initial {
            unknown &= self.cube(Player::System, Time::Current);
            unknown &= self.cube(Player::Environment, Time::Next);
        }
        let vars = unknown.support();
        let is_known = |f: &Bdd| f.support().iter().all(|var| vars.binary_search(var).is_err());
        let (mut known, others): (Vec<Bdd>, Vec<Bdd>) = conjuncts.into_iter().partition(is_known);
        let possible = Relation::new(others, &unknown).product(&self.manager.constant(true));
        known.extend((!possible.is_true()).then_some(possible));
        known
    }
}
