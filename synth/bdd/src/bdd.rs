//! Boolean functions as values.

use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, BitXor, BitXorAssign, Not};

use crate::Manager;
use crate::kernel::Kernel;
use crate::store::Edge;

/// The current or the next value of a bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(u32);

impl Var {
    /// The value of `bit` before a step.
    pub fn current(bit: usize) -> Self {
        Self(2 * bit as u32)
    }

    /// The value of `bit` after a step.
    pub fn next(bit: usize) -> Self {
        Self(2 * bit as u32 + 1)
    }

    /// The bit whose value this is.
    pub fn bit(self) -> usize {
        self.0 as usize / 2
    }

    /// Whether this is the value after a step.
    pub fn is_next(self) -> bool {
        self.0 & 1 == 1
    }

    /// A dense index: `2 * bit`, plus 1 for the next value.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A Boolean function. `==` is equivalence, and takes constant time.
pub struct Bdd {
    pub(crate) manager: Manager,
    pub(crate) slot: u32,
}

impl Bdd {
    /// The manager that owns its nodes.
    pub fn manager(&self) -> &Manager {
        &self.manager
    }

    /// Whether it holds for every assignment.
    pub fn is_true(&self) -> bool {
        self.edge() == Edge::TRUE
    }

    /// Whether it holds for none.
    pub fn is_false(&self) -> bool {
        self.edge() == Edge::FALSE
    }

    /// Whether some assignment satisfies both. This makes no node.
    pub fn intersects(&self, other: &Bdd) -> bool {
        self.intersects_within(other, &self.manager.constant(true))
    }

    /// Whether some assignment in `care` satisfies both. This makes no node either.
    #[doc(hidden)]
    pub fn intersects_within(&self, other: &Bdd, care: &Bdd) -> bool {
        let test = |kernel: &mut Kernel, f, g, h| match kernel.intersects(f, g, h) {
            true => Edge::TRUE,
            false => Edge::FALSE,
        };
        self.ternary(other, care, test).is_true()
    }

    /// Whether `self` implies `other`.
    pub fn is_subset(&self, other: &Bdd) -> bool {
        !self.intersects(&!other)
    }

    /// `self ↔ other`.
    #[must_use]
    pub fn iff(&self, other: &Bdd) -> Bdd {
        !(self ^ other)
    }

    /// If `self` then `high` else `low`.
    #[must_use]
    pub fn ite(&self, high: &Bdd, low: &Bdd) -> Bdd {
        self.ternary(high, low, Kernel::ite)
    }

    /// `∃ cube. self`, for a cube from [`Manager::cube`].
    #[must_use]
    pub fn exists(&self, cube: &Bdd) -> Bdd {
        self.and_exists(self, cube)
    }

    /// `∀ cube. self`.
    #[must_use]
    pub fn forall(&self, cube: &Bdd) -> Bdd {
        !(!self).exists(cube)
    }

    /// `∃ cube. self ∧ other`.
    #[must_use]
    pub fn and_exists(&self, other: &Bdd, cube: &Bdd) -> Bdd {
        self.ternary(other, cube, Kernel::and_exists)
    }

    /// A function that agrees with this one on `care`, reads no other variable, and is usually smaller.
    /// For a minterm it is the cofactor.
    #[must_use]
    pub fn restrict(&self, care: &Bdd) -> Bdd {
        self.binary(care, Kernel::restrict)
    }

    /// The same function of the next values. It must read no next value.
    #[must_use]
    pub fn primed(&self) -> Bdd {
        self.binary(self, |kernel, f, _| kernel.shift(f, true))
    }

    /// Like [`Bdd::primed`], but only for the bits of `cube`, a cube of current values.
    #[must_use]
    pub fn primed_in(&self, cube: &Bdd) -> Bdd {
        self.binary(cube, Kernel::shift_some)
    }

    /// What the function is on steps that do not change the bits of `cube`, a cube of current values. The
    /// result reads none of their next values: holding `a`, the function `a ∧ next(a)` becomes `a`.
    #[must_use]
    pub fn holding(&self, cube: &Bdd) -> Bdd {
        self.binary(cube, Kernel::hold)
    }

    /// The same function of the current values. It must read no current value.
    #[must_use]
    pub fn unprimed(&self) -> Bdd {
        self.binary(self, |kernel, f, _| kernel.shift(f, false))
    }

    /// The number of nodes.
    pub fn size(&self) -> usize {
        self.manager.kernel().reachable([self.edge()]).len()
    }

    /// The variables that it depends on, sorted.
    pub fn support(&self) -> Vec<Var> {
        let mut kernel = self.manager.kernel();
        let nodes = kernel.reachable([self.edge()]);
        let levels: rustc_hash::FxHashSet<u32> =
            nodes.into_iter().map(|node| kernel.store.top(node).level).collect();
        let mut support: Vec<Var> = levels.into_iter().map(|level| kernel.var_at(level)).collect();
        support.sort_unstable();
        support
    }

    /// Its value for one assignment. `value` must not use the manager.
    pub fn evaluate(&self, value: impl Fn(Var) -> bool) -> bool {
        let kernel = self.manager.kernel();
        let mut f = self.edge();
        while !f.is_constant() {
            let top = kernel.store.top(f);
            f = if value(kernel.var_at(top.level)) { top.high } else { top.low };
        }
        f == Edge::TRUE
    }

    /// A satisfying assignment of every variable, by [`Var::index`], that follows `prefer` where it can.
    /// `prefer` must not use the manager.
    pub fn pick(&self, mut prefer: impl FnMut(Var) -> bool) -> Option<Vec<bool>> {
        let mut f = Some(self.edge()).filter(|&f| f != Edge::FALSE)?;
        let kernel = self.manager.kernel();
        let vars = 0..2 * kernel.order.len() as u32;
        let mut values: Vec<bool> = vars.map(|index| prefer(Var(index))).collect();
        while !f.is_constant() {
            let top = kernel.store.top(f);
            let value = &mut values[kernel.var_at(top.level).index()];
            *value = top.low == Edge::FALSE || (*value && top.high != Edge::FALSE);
            f = if *value { top.high } else { top.low };
        }
        Some(values)
    }

    pub(crate) fn edge(&self) -> Edge {
        self.manager.edge_of(self)
    }

    fn binary(&self, g: &Bdd, operation: impl Fn(&mut Kernel, Edge, Edge) -> Edge) -> Bdd {
        self.ternary(g, g, |kernel, f, g, _| operation(kernel, f, g))
    }

    fn ternary(
        &self,
        g: &Bdd,
        h: &Bdd,
        operation: impl Fn(&mut Kernel, Edge, Edge, Edge) -> Edge,
    ) -> Bdd {
        let slots = [self, g, h].map(|operand| self.manager.slot_of(operand));
        self.manager.operate(|kernel, roots| {
            let [f, g, h] = slots.map(|slot| roots[slot]);
            operation(kernel, f, g, h)
        })
    }
}

impl Clone for Bdd {
    fn clone(&self) -> Self {
        self.manager.handle(self.edge())
    }
}

impl Drop for Bdd {
    fn drop(&mut self) {
        self.manager.release(self.slot);
    }
}

impl PartialEq for Bdd {
    fn eq(&self, other: &Self) -> bool {
        self.edge() == self.manager.edge_of(other)
    }
}

impl Eq for Bdd {}

impl std::fmt::Debug for Bdd {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "Bdd({:#x})", self.edge().0)
    }
}

impl Not for &Bdd {
    type Output = Bdd;

    fn not(self) -> Bdd {
        self.manager.handle(!self.edge())
    }
}

impl Not for Bdd {
    type Output = Bdd;

    fn not(self) -> Bdd {
        !&self
    }
}

/// An operator, for owned and borrowed operands alike.
macro_rules! operator {
    ($Trait:ident $method:ident, $Assign:ident $assign:ident, $operation:path) => {
        impl<G: std::borrow::Borrow<Bdd>> $Trait<G> for &Bdd {
            type Output = Bdd;

            fn $method(self, other: G) -> Bdd {
                self.binary(other.borrow(), $operation)
            }
        }

        impl<G: std::borrow::Borrow<Bdd>> $Trait<G> for Bdd {
            type Output = Bdd;

            fn $method(self, other: G) -> Bdd {
                self.binary(other.borrow(), $operation)
            }
        }

        impl<G: std::borrow::Borrow<Bdd>> $Assign<G> for Bdd {
            fn $assign(&mut self, other: G) {
                *self = self.binary(other.borrow(), $operation);
            }
        }
    };
}

operator!(BitAnd bitand, BitAndAssign bitand_assign, Kernel::and);
operator!(BitOr bitor, BitOrAssign bitor_assign, Kernel::or);
operator!(BitXor bitxor, BitXorAssign bitxor_assign, Kernel::xor);
