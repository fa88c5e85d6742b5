//! The phrases of a vocabulary as functions, and how readily a person would use each.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashMap;
use synth_bdd::{Bdd, Encoding, Time};
use synth_spec::phrases::{Form, Literal, Phrase, Vocabulary};
use synth_spec::{Domain, ExprId, Role, Spec, Valuation, VarId};

use crate::explain::parts::Parts;

pub(super) struct Lexicon<'a> {
    pub(super) vocabulary: &'a Vocabulary<'a>,
    encoding: Encoding<'a>,
    /// The expression of each phrase.
    exprs: Rc<[ExprId]>,
    /// Only the few phrases that get into a candidate are made into diagrams.
    functions: RefCell<FxHashMap<usize, Bdd>>,
    random_points: OnceCell<Vec<Point>>,
}

/// The value of every phrase on one step.
pub(super) struct Point {
    exprs: Rc<[ExprId]>,
    now: Valuation,
    next: Valuation,
}

impl Point {
    pub(super) fn holds(&self, literal: Literal) -> bool {
        let values = if literal.next { &self.next } else { &self.now };
        values.holds(self.exprs[literal.phrase]) == literal.holds
    }
}

impl<'a> Lexicon<'a> {
    pub(super) fn new(parts: &Parts, vocabulary: &'a Vocabulary<'a>) -> Self {
        let encoding = Encoding::new(parts.manager(), vocabulary.meanings());
        let exprs = vocabulary.phrases().iter().map(|phrase| phrase.expr).collect();
        Self {
            vocabulary,
            encoding,
            exprs,
            functions: RefCell::default(),
            random_points: OnceCell::new(),
        }
    }

    fn spec(&self) -> &'a Spec {
        self.vocabulary.meanings()
    }

    pub(super) fn phrase(&self, literal: Literal) -> &'a Phrase {
        &self.vocabulary.phrases()[literal.phrase]
    }

    /// A literal for each phrase that `keep` takes, the cheapest first.
    pub(super) fn literals(&self, keep: impl Fn(&Phrase) -> bool) -> Vec<Literal> {
        let all = self.vocabulary.phrases().iter().enumerate();
        let kept = all.filter(|(_, phrase)| !phrase.is_redundant && keep(phrase));
        let mut literals: Vec<Literal> = kept.map(|(at, _)| Literal::new(at)).collect();
        literals.sort_by_cached_key(|&literal| self.cost(literal));
        literals
    }

    pub(super) fn function(&self, literal: Literal) -> Bdd {
        let known = self.functions.borrow().get(&literal.phrase).cloned();
        let function = known.unwrap_or_else(|| {
            let function = self.encoding.function(self.phrase(literal).expr);
            self.functions.borrow_mut().insert(literal.phrase, function.clone());
            function
        });
        let function = if literal.next { function.primed() } else { function };
        if literal.holds { function } else { !function }
    }

    pub(super) fn all(&self, literals: &[Literal]) -> Bdd {
        self.encoding.manager.all(literals.iter().map(|&literal| self.function(literal)))
    }

    pub(super) fn any(&self, literals: &[Literal]) -> Bdd {
        self.encoding.manager.any(literals.iter().map(|&literal| self.function(literal)))
    }

    pub(super) fn is_input(&self, variable: VarId) -> bool {
        self.spec().variable(variable).role == Role::Input
    }

    pub(super) fn is_number(&self, variable: VarId) -> bool {
        matches!(self.spec().variable(variable).domain, Domain::Int { .. })
    }

    /// Whether it reads inputs alone.
    pub(super) fn is_of_inputs(&self, phrase: &Phrase) -> bool {
        phrase.variables.iter().all(|&id| self.is_input(id))
    }

    /// Whether it means something by itself, as `busy` or `atHome` does and `x = 3` need not.
    pub(super) fn stands_alone(&self, phrase: &Phrase) -> bool {
        const LONGEST: usize = 24;
        match phrase.form {
            Form::Is(id, _) if !self.is_number(id) => true,
            // One comparison, such as `goalX < guardX`, is mostly a fragment of something longer.
            Form::Adapted => {
                phrase.is_named
                    || phrase.variables.len() > 1 && (7..=LONGEST).contains(&phrase.length)
            }
            _ => phrase.is_written && (phrase.is_named || phrase.length <= LONGEST),
        }
    }

    /// Whether it reads a number, and is true in few states.
    pub(super) fn is_rare_number(&self, literal: Literal) -> bool {
        self.phrase(literal).variables.iter().any(|&id| self.is_number(id))
            && self.share(literal) < 0.3
    }

    /// About what share of all states it is true in.
    pub(super) fn share(&self, literal: Literal) -> f64 {
        let random_points = || {
            let mut random = fastrand::Rng::with_seed(0);
            let point = |_| {
                let bounds = self.spec().variables.iter().map(|it| it.domain.bounds());
                let state = Vec::from_iter(bounds.map(|(low, high)| random.i64(low..=high)));
                self.point(&state, &state)
            };
            (0..64).map(point).collect()
        };
        let points: &Vec<Point> = self.random_points.get_or_init(random_points);
        points.iter().filter(|point| point.holds(literal)).count() as f64 / points.len() as f64
    }

    /// Less for what is short and in the user's own words. A Boolean variable costs 10.
    pub(super) fn cost(&self, literal: Literal) -> usize {
        let phrase = self.phrase(literal);
        match phrase.form {
            Form::Is(id, _) if !self.is_number(id) => 10,
            Form::Quoted | Form::Adapted => {
                let adapted = usize::from(phrase.form == Form::Adapted);
                let spelt_out = 3 * usize::from(!phrase.is_named);
                10 + adapted + spelt_out + phrase.length / 4
            }
            _ if phrase.is_written => 14,
            Form::Position(_) => 22,
            Form::Is(..) | Form::Equal(..) | Form::Stays(_) => 17,
            _ => 21,
        }
    }

    pub(super) fn point(&self, current: &[i64], next: &[i64]) -> Point {
        let (now, next) = (self.spec().evaluate(current, next), self.spec().evaluate(next, next));
        Point { exprs: self.exprs.clone(), now, next }
    }

    /// Up to `count` different members of `set`.
    pub(super) fn sample(&self, set: &Bdd, count: usize, random: &mut fastrand::Rng) -> Vec<Point> {
        let mut picks: Vec<Vec<bool>> =
            (0..count).filter_map(|_| set.pick(|_| random.bool())).collect();
        picks.sort_unstable();
        picks.dedup();
        let point = |bits: &Vec<bool>| {
            let [current, next] =
                [Time::Current, Time::Next].map(|time| self.encoding.layout.decode(bits, time));
            self.point(&current, &next)
        };
        picks.iter().map(point).collect()
    }

    /// The variables whose current or next value one of `sets` depends on.
    pub(super) fn support(&self, sets: &[&Bdd]) -> Vec<VarId> {
        let mut is_read = vec![false; self.encoding.layout.bit_count()];
        sets.iter().flat_map(|set| set.support()).for_each(|var| is_read[var.bit()] = true);
        let read = |id: &VarId| self.encoding.layout.bits(*id).any(|bit| is_read[bit]);
        self.spec().variable_ids().filter(read).collect()
    }
}
