//! A specification's variables as bits, and its expressions as functions of them.

use std::ops::Range;

use rustc_hash::FxHashMap;
use synth_spec::{Expr, ExprId, Player, Spec, VarId};

use crate::clauses::clauses;
use crate::word::{Word, width};
use crate::{Bdd, Manager, Var};

/// Which of a variable's two values is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Time {
    /// Before a step.
    Current,
    /// After it.
    Next,
}

impl Time {
    /// The value of `bit` at this time.
    pub fn var(self, bit: usize) -> Var {
        match self {
            Self::Current => Var::current(bit),
            Self::Next => Var::next(bit),
        }
    }
}

/// Where each variable's bits are. A variable holds `value - low`, least significant bit first, and bits
/// are numbered through the variables in order, as in a controller.
#[derive(Clone, Debug)]
pub struct Layout<'a> {
    pub(crate) spec: &'a Spec,
    starts: Vec<usize>,
}

impl<'a> Layout<'a> {
    /// Lays out the variables of `spec`.
    pub fn new(spec: &'a Spec) -> Self {
        let mut starts = vec![0];
        for variable in &spec.variables {
            starts.push(starts[starts.len() - 1] + variable.domain.width());
        }
        Self { spec, starts }
    }

    /// How many bits all the variables have.
    pub fn bit_count(&self) -> usize {
        self.starts[self.starts.len() - 1]
    }

    /// The bits of one variable.
    pub fn bits(&self, variable: VarId) -> Range<usize> {
        self.starts[variable.index()]..self.starts[variable.index() + 1]
    }

    /// The variable of each bit.
    pub fn variables(&self) -> Vec<VarId> {
        self.spec.variable_ids().flat_map(|id| self.bits(id).map(move |_| id)).collect()
    }

    /// The bits of one player's variables.
    pub fn bits_of(&self, player: Player) -> Vec<usize> {
        let owned =
            self.spec.variable_ids().filter(|&id| self.spec.variable(id).player() == player);
        owned.flat_map(|id| self.bits(id)).collect()
    }

    /// The value of every variable in an assignment from [`Bdd::pick`].
    pub fn decode(&self, assignment: &[bool], time: Time) -> Vec<i64> {
        let value = |id| {
            let bits = self.bits(id).rev().map(|bit| i64::from(assignment[time.var(bit).index()]));
            self.spec.variable(id).domain.bounds().0 + bits.fold(0, |sum, bit| 2 * sum + bit)
        };
        self.spec.variable_ids().map(value).collect()
    }
}

/// Turns a specification's expressions into functions. Outside the domains their values mean nothing.
#[derive(Clone)]
#[non_exhaustive]
pub struct Encoding<'a> {
    /// The specification.
    pub spec: &'a Spec,
    /// Where its bits are.
    pub layout: Layout<'a>,
    /// The manager in which functions are made.
    pub manager: Manager,
}

impl<'a> Encoding<'a> {
    /// The manager has the specification's bits, and may have more after them.
    pub fn new(manager: &Manager, spec: &'a Spec) -> Self {
        let layout = Layout::new(spec);
        for bits in spec.variable_ids().map(|id| layout.bits(id)) {
            manager.kernel().family[bits.clone()].fill(bits.start);
        }
        Self { spec, layout, manager: manager.clone() }
    }

    /// The cube of one player's variables, for quantifying them.
    pub fn cube(&self, player: Player, time: Time) -> Bdd {
        self.manager.cube(self.layout.bits_of(player).into_iter().map(|bit| time.var(bit)))
    }

    /// That `variable` has `value`, which is in its domain.
    pub fn has_value(&self, variable: VarId, time: Time, value: i64) -> Bdd {
        let offset = value - self.spec.variable(variable).domain.bounds().0;
        let bits = self.layout.bits(variable).enumerate();
        self.manager.minterm(bits.map(|(place, bit)| (time.var(bit), offset >> place & 1 == 1)))
    }

    /// That `variable` is in its domain.
    pub fn in_domain(&self, variable: VarId, time: Time) -> Bdd {
        let (low, high) = self.spec.variable(variable).domain.bounds();
        let bits = self.layout.bits(variable).map(|bit| self.manager.var(time.var(bit)));
        !Word::constant(&self.manager, high - low).less(&Word::unsigned(&self.manager, bits))
    }

    /// That a player's variables are in their domains: a conjunct for each whose bits can hold other values.
    pub fn domains(&self, player: Player, time: Time) -> Vec<Bdd> {
        let owned =
            self.spec.variable_ids().filter(|&id| self.spec.variable(id).player() == player);
        owned.map(|id| self.in_domain(id, time)).filter(|domain| !domain.is_true()).collect()
    }

    /// A Boolean expression.
    pub fn function(&self, expr: ExprId) -> Bdd {
        self.functions(&[expr]).swap_remove(0)
    }

    /// For each Boolean expression, small functions whose conjunction it is. None of them is true.
    pub fn conjuncts(&self, roots: &[ExprId]) -> Vec<Vec<Bdd>> {
        let split: Vec<_> = roots.iter().map(|&root| clauses(&self.spec.exprs, root)).collect();
        let literals: Vec<ExprId> = split.iter().flatten().flatten().map(|&(id, _)| id).collect();
        let mut functions = self.functions(&literals).into_iter();
        let mut disjunction = |clause: &Vec<(ExprId, bool)>| {
            let literals = clause.iter().zip(&mut functions);
            self.manager.any(literals.map(|(&(_, positive), f)| if positive { f } else { !f }))
        };
        let conjuncts = split.iter().map(|clauses| {
            clauses.iter().map(&mut disjunction).filter(|conjunct| !conjunct.is_true()).collect()
        });
        conjuncts.collect()
    }

    /// Boolean expressions, sharing the work on what they share.
    pub fn functions(&self, roots: &[ExprId]) -> Vec<Bdd> {
        let exprs = &self.spec.exprs;
        // A value is dropped after its last use, so that sifting sees only what still matters.
        let mut uses: FxHashMap<ExprId, usize> = FxHashMap::default();
        let mut pending = roots.to_vec();
        while let Some(id) = pending.pop() {
            let count = uses.entry(id).or_default();
            *count += 1;
            if *count == 1 {
                pending.extend(exprs[id].operands());
            }
        }
        let mut needed: Vec<ExprId> = uses.keys().copied().collect();
        needed.sort_unstable();

        let mut words: FxHashMap<ExprId, Word> = FxHashMap::default();
        for id in needed {
            let word = self.word(id, |operand| &words[&operand]);
            words.insert(id, word);
            for operand in exprs[id].operands() {
                if *uses.entry(operand).and_modify(|count| *count -= 1).or_default() == 0 {
                    words.remove(&operand);
                }
            }
        }
        roots.iter().map(|root| words[root].truth().clone()).collect()
    }

    fn word<'w>(&self, id: ExprId, of: impl Fn(ExprId) -> &'w Word) -> Word {
        let manager = &self.manager;
        let width = width(self.spec.exprs.bounds(id));
        let boolean = |truth: Bdd| Word::unsigned(manager, [truth]);
        let truth = |operand: &ExprId| of(*operand).truth().clone();
        match self.spec.exprs[id] {
            Expr::Const(value) => Word::constant(manager, value),
            Expr::Current(variable) => self.value(variable, Time::Current),
            Expr::Next(variable) => self.value(variable, Time::Next),
            Expr::Not(a) => boolean(!truth(&a)),
            Expr::And(ref all) => boolean(manager.all(all.iter().map(truth))),
            Expr::Or(ref any) => boolean(manager.any(any.iter().map(truth))),
            Expr::Eq(a, b) => boolean(of(a).equals(of(b))),
            Expr::Less(a, b) => boolean(of(a).less(of(b))),
            Expr::Add(a, b) => of(a).add(of(b), width),
            Expr::Sub(a, b) => of(a).sub(of(b), width),
            Expr::Mul(a, b) => of(a).mul(of(b), width),
            Expr::Div(a, b) => of(a).div(of(b)),
            Expr::Mod(a, b) => of(a).modulo(of(b)),
            Expr::Ite(condition, a, b) => Word::select(of(condition).truth(), of(a), of(b)),
        }
    }

    /// `value - low`. A bit that would take it out of the domain reads as 0. So in `Int(0..4)` the unused
    /// patterns 5, 6 and 7 all read as 4, and no function spends nodes on telling them apart.
    fn offset(&self, variable: VarId, time: Time) -> Word {
        let (low, high) = self.spec.variable(variable).domain.bounds();
        let mut at_limit = self.manager.constant(true);
        let mut bits = Vec::new();
        for (place, bit) in self.layout.bits(variable).enumerate().rev() {
            let bit = self.manager.var(time.var(bit));
            if (high - low) >> place & 1 == 1 {
                at_limit &= &bit;
                bits.push(bit);
            } else {
                bits.push(bit & !&at_limit);
            }
        }
        Word::unsigned(&self.manager, bits.into_iter().rev())
    }

    fn value(&self, variable: VarId, time: Time) -> Word {
        match self.spec.variable(variable).domain.bounds() {
            (0, _) => self.offset(variable, time),
            (low, high) => {
                let low = Word::constant(&self.manager, low);
                self.offset(variable, time).add(&low, width((0, high)))
            }
        }
    }
}
