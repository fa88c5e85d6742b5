//! Constraints as functions, with what the environment cannot know quantified out of its assumptions.

use rustc_hash::FxHashSet;
use synth_spec::{Constraint, ElementKind, Expr, ExprId, Kind, Player, Role};

use crate::clauses::{operands, stripped};
use crate::{Bdd, Encoding, Relation, Time, Var};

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

    /// For each of the specification's constraints, whether it is left if the guarantees are set aside.
    ///
    /// A guarantee stays if it only defines an `aux` variable, as a monitor that is written by hand does:
    /// with the constraints that stay before it, it rules out no input and no output. Goals all stay.
    #[doc(hidden)]
    pub fn left_without_guarantees(&self) -> Vec<bool> {
        let Self { spec, layout, manager, .. } = self;
        let is_guarantee = |it: &Constraint| {
            it.kind != Kind::Justice && spec.element(it.element).kind == ElementKind::Guarantee
        };
        let mut stays = Vec::from_iter(spec.constraints.iter().map(|it| !is_guarantee(it)));
        for (kind, time) in [(Kind::Initial, Time::Current), (Kind::Safety, Time::Next)] {
            let vars = |roles: &[Role]| -> Vec<Var> {
                let owned =
                    spec.variable_ids().filter(|&id| roles.contains(&spec.variable(id).role));
                owned.flat_map(|id| layout.bits(id)).map(|bit| time.var(bit)).collect()
            };
            let auxiliary = vars(&[Role::Auxiliary]);
            let memory = manager.cube(vars(&[Role::Auxiliary, Role::Hidden]));
            let allowed = |conjuncts: &[Bdd]| {
                Relation::new(conjuncts.to_vec(), &memory).product(&manager.constant(true))
            };
            let given = spec.constraints_of(Player::System, kind).filter(|it| !is_guarantee(it));
            let mut kept = self.constraints(given).concat();
            let mut before = None;
            for (constraint, stays) in spec.constraints.iter().zip(&mut stays) {
                if *stays || constraint.kind != kind || auxiliary.is_empty() {
                    continue;
                }
                let own = self.constraints([constraint]).concat();
                if own.iter().flat_map(Bdd::support).any(|var| auxiliary.contains(&var)) {
                    let more = [&kept[..], &own[..]].concat();
                    *stays = *before.get_or_insert_with(|| allowed(&kept)) == allowed(&more);
                    if *stays {
                        kept = more;
                    }
                }
            }
        }
        stays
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
