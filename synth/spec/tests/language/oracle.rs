//! LTL by its definition, on lassos.

use crate::support::{Lasso, spec};

/// A formula's truth at each place of a lasso.
#[derive(Clone)]
pub(crate) struct Ltl<'a>(pub(crate) &'a Lasso, pub(crate) Vec<bool>);

impl<'a> Ltl<'a> {
    pub(crate) fn input(lasso: &'a Lasso, at: usize) -> Self {
        Self(lasso, lasso.letters.iter().map(|letter| letter[at] == 1).collect())
    }

    pub(crate) fn next(&self) -> Self {
        Self(self.0, (0..self.1.len()).map(|at| self.1[self.0.after(at)]).collect())
    }

    pub(crate) fn with(&self, other: &Self, operator: fn(bool, bool) -> bool) -> Self {
        Self(self.0, self.1.iter().zip(&other.1).map(|(&a, &b)| operator(a, b)).collect())
    }

    pub(crate) fn not(&self) -> Self {
        self.with(self, |a, _| !a)
    }

    pub(crate) fn and(&self, other: &Self) -> Self {
        self.with(other, |a, b| a && b)
    }

    pub(crate) fn or(&self, other: &Self) -> Self {
        self.with(other, |a, b| a || b)
    }

    pub(crate) fn implies(&self, other: &Self) -> Self {
        self.not().or(other)
    }

    pub(crate) fn until(&self, goal: &Self) -> Self {
        let mut truth = goal.1.clone();
        for at in (0..truth.len()).cycle().take(truth.len().pow(2)) {
            truth[at] |= self.1[at] && truth[self.0.after(at)];
        }
        Self(self.0, truth)
    }

    pub(crate) fn eventually(&self) -> Self {
        self.with(self, |_, _| true).until(self)
    }

    pub(crate) fn always(&self) -> Self {
        self.not().eventually().not()
    }

    pub(crate) fn unless(&self, goal: &Self) -> Self {
        self.until(goal).or(&self.always())
    }
}

/// Constraints over the inputs `p`, `q`, `r`, `s`, `t` and `z`, each with its meaning.
pub(crate) type Meanings = for<'a> fn([Ltl<'a>; 6]) -> Vec<(&'static str, Ltl<'a>)>;

pub(crate) const INPUTS: &str =
    "env boolean p; env boolean q; env boolean r; env boolean s; env boolean t; env boolean z;";

pub(crate) fn assert_meanings(meanings: Meanings, lassos: &[Lasso]) {
    let on = |lasso| meanings(std::array::from_fn(|at| Ltl::input(lasso, at)));
    let meanings: Vec<_> = lassos.iter().map(on).collect();
    for (at, (text, _)) in meanings[0].iter().enumerate() {
        let spec = spec(&format!("import \"synth:patterns\" {INPUTS} gar {text};"));
        // Some constraints are seldom broken, so take as many lassos of each kind as there are.
        for holds in [false, true] {
            let all = meanings.iter().map(|meanings| &meanings[at].1);
            let chosen: Vec<_> = all.filter(|it| it.1[0] == holds).take(80).collect();
            assert!(!chosen.is_empty(), "the lassos both keep and break {text}");
            for Ltl(lasso, _) in chosen {
                assert_eq!(lasso.is_accepted_by(&spec), holds, "{text} on {lasso:?}");
            }
        }
    }
}

pub(crate) fn lassos(count: usize, longest: usize) -> Vec<Lasso> {
    let mut random = fastrand::Rng::with_seed(5);
    (0..count).map(|_| Lasso::up_to(longest, &mut random, 6)).collect()
}
