//! Constraints as functions, with what the environment cannot know quantified out of its assumptions.

use synth_spec::{Constraint, ExprId, Kind, Player};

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
        let exprs: Vec<ExprId> = constraints.iter().map(|constraint| constraint.expr).collect();
        let encoded = constraints.into_iter().zip(self.conjuncts(&exprs));
        encoded
            .map(|(c, all)| if c.quantified { self.quantify(c.kind, all) } else { all })
            .collect()
    }

    /// Domains need no conjunct here, since a bit pattern outside a domain reads as a value inside it.
    fn quantify(&self, kind: Kind, conjuncts: Vec<Bdd>) -> Vec<Bdd> {
        let mut unknown = self.cube(Player::System, Time::Next);
        if kind == Kind::Initial {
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
