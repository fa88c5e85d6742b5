//! The recursive operations. Nothing is collected or reordered while one runs.

use crate::cache::{Key, Op};
use crate::kernel::Kernel;
use crate::store::{Edge, Top};

const TRUE: Edge = Edge::TRUE;
const FALSE: Edge = Edge::FALSE;

type Pair = (Edge, Edge);

/// The cofactors of `f`, whose top is `top`, at a level that is not below it.
#[inline(always)]
fn split(f: Edge, top: Top, level: u32) -> Pair {
    if top.level == level { (top.high, top.low) } else { (f, f) }
}

#[inline(always)]
fn sorted(f: Edge, g: Edge) -> Pair {
    (f.min(g), f.max(g))
}

/// The levels of the cube that an operation quantifies or renames. A table is quicker to ask than the
/// cube itself, and lets the cache be read without waiting for a node.
pub(crate) struct Selection {
    /// False when the table is out of date.
    cube: Edge,
    levels: Vec<u32>,
    has: Vec<bool>,
    /// No level from here down is selected.
    end: u32,
}

impl Selection {
    pub(crate) fn new(levels: usize) -> Self {
        Self { cube: FALSE, levels: Vec::new(), has: vec![false; levels], end: 0 }
    }

    /// Called when nodes are freed, since the cube's edge may then come to mean something else.
    pub(crate) fn forget(&mut self) {
        self.cube = FALSE;
    }
}

impl Kernel {
    /// The upper of the two top levels, and the cofactors of each function there.
    #[inline(always)]
    fn expand(&self, f: Edge, g: Edge) -> (u32, Pair, Pair) {
        let (f_top, g_top) = (self.store.top(f), self.store.top(g));
        let level = f_top.level.min(g_top.level);
        (level, split(f, f_top, level), split(g, g_top, level))
    }

    /// The same for three functions.
    #[inline(always)]
    fn expand_three(&self, f: Edge, g: Edge, h: Edge) -> (u32, [Pair; 3]) {
        let tops = [self.store.top(f), self.store.top(g), self.store.top(h)];
        let level = tops[0].level.min(tops[1].level).min(tops[2].level);
        (level, [split(f, tops[0], level), split(g, tops[1], level), split(h, tops[2], level)])
    }

    /// The function with these `cofactors`. In a fixed point it is often an operand, which saves a look-up.
    #[inline(always)]
    fn either(&mut self, level: u32, cofactors: Pair, f: (Edge, Pair), g: (Edge, Pair)) -> Edge {
        match cofactors {
            _ if cofactors == f.1 => f.0,
            _ if cofactors == g.1 => g.0,
            (high, low) => self.make(level, high, low),
        }
    }

    /// Starts to load what an operation on `f` and `g` will read first.
    #[inline(always)]
    fn prefetch(&self, f: Edge, g: Edge, key: impl Fn(Edge, Edge) -> Key) {
        let (f, g) = sorted(f, g);
        self.cache.prefetch(key(f, g));
        self.store.prefetch(f);
        self.store.prefetch(g);
    }

    #[inline(always)]
    pub(crate) fn and(&mut self, f: Edge, g: Edge) -> Edge {
        let (f, g) = sorted(f, g);
        if f == TRUE || f == g {
            g
        } else if f == FALSE || g == FALSE || f == !g {
            FALSE
        } else {
            self.and_inner(f, g)
        }
    }

    fn and_inner(&mut self, f: Edge, g: Edge) -> Edge {
        let (level, (f1, f0), (g1, g0)) = self.expand(f, g);
        self.prefetch(f1, g1, |f, g| Key::binary(Op::And, f, g));
        self.prefetch(f0, g0, |f, g| Key::binary(Op::And, f, g));
        let key = Key::binary(Op::And, f, g);
        if let Some(result) = self.cache.get(key) {
            return result;
        }
        self.count();
        let (high, low) = (self.and(f1, g1), self.and(f0, g0));
        let result = self.either(level, (high, low), (f, (f1, f0)), (g, (g1, g0)));
        self.cache.put(key, result)
    }

    #[inline(always)]
    pub(crate) fn or(&mut self, f: Edge, g: Edge) -> Edge {
        !self.and(!f, !g)
    }

    pub(crate) fn xor(&mut self, f: Edge, g: Edge) -> Edge {
        let sign = f.signed_as(g);
        let (f, g) = sorted(f.regular(), g.regular());
        if f == g {
            return FALSE.signed_as(sign);
        }
        if f == TRUE {
            return (!g).signed_as(sign);
        }
        let key = Key::binary(Op::Xor, f, g);
        let result = self.cache.get(key).unwrap_or_else(|| {
            self.count();
            let (level, (f1, f0), (g1, g0)) = self.expand(f, g);
            let (high, low) = (self.xor(f1, g1), self.xor(f0, g0));
            let result = self.make(level, high, low);
            self.cache.put(key, result)
        });
        result.signed_as(sign)
    }

    pub(crate) fn ite(&mut self, f: Edge, g: Edge, h: Edge) -> Edge {
        match (f, g, h) {
            (TRUE, _, _) => return g,
            (FALSE, _, _) => return h,
            _ if g == h => return g,
            _ if g == TRUE || g == f => return self.or(f, h),
            _ if g == FALSE || g == !f => return self.and(!f, h),
            _ if h == TRUE || h == !f => return self.or(!f, g),
            _ if h == FALSE || h == f => return self.and(f, g),
            _ => {}
        }
        let key = Key::ite(f, g, h);
        if let Some(result) = self.cache.get(key) {
            return result;
        }
        self.count();
        let (level, [(f1, f0), (g1, g0), (h1, h0)]) = self.expand_three(f, g, h);
        let (high, low) = (self.ite(f1, g1, h1), self.ite(f0, g0, h0));
        let result = self.either(level, (high, low), (g, (g1, g0)), (h, (h1, h0)));
        self.cache.put(key, result)
    }

    /// `if level { high } else { low }`, wherever `level` lies among those that the two read.
    pub(crate) fn branch(&mut self, level: u32, high: Edge, low: Edge) -> Edge {
        self.count();
        if level < self.store.top(high).level.min(self.store.top(low).level) {
            return self.make(level, high, low);
        }
        let var = self.make(level, TRUE, FALSE);
        self.ite(var, high, low)
    }

    /// `∃ cube. f ∧ g`, without building the conjunction.
    pub(crate) fn and_exists(&mut self, f: Edge, g: Edge, cube: Edge) -> Edge {
        self.select(cube);
        self.product(f, g)
    }

    /// Makes the levels of `cube` the [`Selection`].
    fn select(&mut self, cube: Edge) {
        let Self { selection, store, .. } = self;
        if selection.cube == cube {
            return;
        }
        selection.levels.drain(..).for_each(|level| selection.has[level as usize] = false);
        let mut rest = cube;
        while !rest.is_constant() {
            let top = store.top(rest);
            selection.levels.push(top.level);
            selection.has[top.level as usize] = true;
            rest = top.high;
        }
        selection.end = selection.levels.last().map_or(0, |last| last + 1);
        selection.cube = cube;
        self.pass_time(self.selection.levels.len());
    }

    /// `f ∧ g`, with the selected levels quantified.
    #[inline(always)]
    fn product(&mut self, f: Edge, g: Edge) -> Edge {
        let (f, g) = sorted(f, g);
        if f == FALSE || g == FALSE || f == !g {
            FALSE
        } else if g == TRUE {
            TRUE
        } else {
            self.product_inner(if f == g { TRUE } else { f }, g)
        }
    }

    fn product_inner(&mut self, f: Edge, g: Edge) -> Edge {
        let (level, (f1, f0), (g1, g0)) = self.expand(f, g);
        if level >= self.selection.end {
            return self.and(f, g);
        }
        let cube = self.selection.cube;
        self.prefetch(f0, g0, |f, g| Key::and_exists(f, g, cube));
        self.prefetch(f1, g1, |f, g| Key::and_exists(f, g, cube));
        let key = Key::and_exists(f, g, cube);
        if let Some(result) = self.cache.get(key) {
            return result;
        }
        self.count();
        let result = if self.selection.has[level as usize] {
            let low = self.product(f0, g0);
            if low == TRUE || low == f1 || low == g1 {
                // The other branch implies each of its operands, once that is free of the cube.
                low
            } else {
                let high = self.product(f1, g1);
                self.or(high, low)
            }
        } else {
            let (high, low) = (self.product(f1, g1), self.product(f0, g0));
            self.either(level, (high, low), (g, (g1, g0)), (f, (f1, f0)))
        };
        self.cache.put(key, result)
    }

    /// Whether `f ∧ g ∧ h` is satisfiable. It makes no node.
    pub(crate) fn intersects(&mut self, f: Edge, g: Edge, h: Edge) -> bool {
        if f == FALSE || g == FALSE || h == FALSE || f == !g || f == !h || g == !h {
            return false;
        }
        let (f, g) = sorted(f, g);
        if (f == TRUE || f == g) && (g == TRUE || h == TRUE) {
            return true;
        }
        let key = Key::intersects(f, g, h);
        if let Some(result) = self.cache.get(key) {
            return result == TRUE;
        }
        self.count();
        let (_, [(f1, f0), (g1, g0), (h1, h0)]) = self.expand_three(f, g, h);
        let result = self.intersects(f1, g1, h1) || self.intersects(f0, g0, h0);
        self.cache.put(key, if result { TRUE } else { FALSE });
        result
    }

    /// Coudert and Madre's restrict: a function that agrees with `f` on `care`, and reads nothing new.
    pub(crate) fn restrict(&mut self, f: Edge, care: Edge) -> Edge {
        if f.is_constant() || care.is_constant() {
            return f;
        }
        if f.regular() == care.regular() {
            return if f == care { TRUE } else { FALSE };
        }
        let key = Key::binary(Op::Restrict, f.regular(), care);
        if let Some(result) = self.cache.get(key) {
            return result.signed_as(f);
        }
        self.count();
        let (level, (f1, f0), (care1, care0)) = self.expand(f.regular(), care);
        let result = if f1 == f0 {
            let either = self.or(care1, care0);
            self.restrict(f1, either)
        } else if care0 == FALSE {
            self.restrict(f1, care1)
        } else if care1 == FALSE {
            self.restrict(f0, care0)
        } else {
            let (high, low) = (self.restrict(f1, care1), self.restrict(f0, care0));
            self.make(level, high, low)
        };
        self.cache.put(key, result).signed_as(f)
    }

    /// Moves `f` to the next or the current values. It must not read both values of any bit.
    pub(crate) fn shift(&mut self, f: Edge, to_next: bool) -> Edge {
        if f.is_constant() {
            return f;
        }
        let key = Key::binary(if to_next { Op::Prime } else { Op::Unprime }, f.regular(), TRUE);
        if let Some(result) = self.cache.get(key) {
            return result.signed_as(f);
        }
        self.count();
        let top = self.store.top(f.regular());
        let (high, low) = (self.shift(top.high, to_next), self.shift(top.low, to_next));
        let result = self.make(top.level & !1 | u32::from(to_next), high, low);
        self.cache.put(key, result).signed_as(f)
    }

    /// Moves the current values in `cube` to their next values, which `f` must not read.
    pub(crate) fn shift_some(&mut self, f: Edge, cube: Edge) -> Edge {
        self.select(cube);
        self.shift_selected(f)
    }

    fn shift_selected(&mut self, f: Edge) -> Edge {
        let top = self.store.top(f.regular());
        if top.level >= self.selection.end {
            return f;
        }
        let key = Key::binary(Op::Prime, f.regular(), self.selection.cube);
        if let Some(result) = self.cache.get(key) {
            return result.signed_as(f);
        }
        self.count();
        let (high, low) = (self.shift_selected(top.high), self.shift_selected(top.low));
        let level = top.level | u32::from(self.selection.has[top.level as usize]);
        let same = (level, high, low) == (top.level, top.high, top.low);
        let result = if same { f.regular() } else { self.make(level, high, low) };
        self.cache.put(key, result).signed_as(f)
    }

    /// Puts the current value of each bit in `cube` in place of its next value.
    pub(crate) fn hold(&mut self, f: Edge, cube: Edge) -> Edge {
        self.select(cube);
        self.hold_selected(f)
    }

    fn hold_selected(&mut self, f: Edge) -> Edge {
        let top = self.store.top(f.regular());
        if top.level > self.selection.end {
            return f;
        }
        let key = Key::binary(Op::Hold, f.regular(), self.selection.cube);
        if let Some(result) = self.cache.get(key) {
            return result.signed_as(f);
        }
        self.count();
        let Top { mut level, mut high, mut low } = top;
        if self.selection.has[(level & !1) as usize] {
            high = split(high, self.store.top(high), level | 1).0;
            low = split(low, self.store.top(low), level | 1).1;
            level &= !1;
        }
        let (high, low) = (self.hold_selected(high), self.hold_selected(low));
        let result = self.make(level, high, low);
        self.cache.put(key, result).signed_as(f)
    }
}
