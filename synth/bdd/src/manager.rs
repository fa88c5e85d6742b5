//! The manager: where work starts and ends, and the safe points between operations.

use std::cell::{RefCell, RefMut};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

use crate::budget::{Budget, Exhausted, Interrupt, Lost};
use crate::kernel::{Kernel, node_limit};
use crate::store::{Edge, Store};
use crate::{Bdd, Var, start};

/// Operations recurse to a depth of a few frames a level.
const STACK_BYTES: usize = 16 << 20;
const STACK_BYTES_PER_BIT: usize = 2 << 10;

/// With no more bits than this, the recursion takes under 100 KiB, which any thread's stack has.
const SHALLOW_BITS: usize = 128;

/// Runs `work` with a manager for the bits `0..order.len()`, which start in that order from the top.
///
/// Each bit has a current and a next value. With many bits, the work gets a thread with a deep stack.
pub fn run<T: Send>(
    order: &[usize],
    budget: &Budget,
    work: impl FnOnce(&Manager) -> T + Send,
) -> Result<T, Exhausted> {
    if budget.is_over() {
        return Err(Exhausted::Time);
    }
    if order.len() <= SHALLOW_BITS {
        return run_here(order, budget, work);
    }
    std::thread::scope(|scope| {
        let stack = STACK_BYTES + STACK_BYTES_PER_BIT * order.len();
        let builder = std::thread::Builder::new().stack_size(stack);
        let thread = builder.spawn_scoped(scope, || run_here(order, budget, work));
        let ended = thread.map_err(|_| start::no_thread(budget))?.join();
        ended.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

fn run_here<T>(
    order: &[usize],
    budget: &Budget,
    work: impl FnOnce(&Manager) -> T,
) -> Result<T, Exhausted> {
    let limit = node_limit(budget.memory);
    let store = Store::new(2 * order.len(), limit, budget)?;
    let kernel = Kernel::new(store, order, budget.clone(), limit);
    let manager = Manager(Rc::new(Shared { kernel: kernel.into(), roots: RefCell::default() }));
    let ended = catch_unwind(AssertUnwindSafe(|| Interrupt::catch(|| work(&manager))));
    let ended = ended.map_err(|payload| match payload.downcast::<Lost>() {
        Ok(lost) => lost.0,
        Err(panic) => std::panic::resume_unwind(panic),
    })?;
    ended.map_err(|interrupt| match interrupt {
        Interrupt::Exhausted(limit) => limit,
        Interrupt::Allowance => unreachable!("the attempt that set the allowance catches it"),
    })
}

/// Makes and owns [`Bdd`]s. Clones are handles to the same manager.
///
/// The operands of an operation must all be of one manager, or it panics. [`Manager::export`] and
/// [`Manager::import`] take functions from one to another.
#[derive(Clone)]
pub struct Manager(Rc<Shared>);

struct Shared {
    kernel: RefCell<Kernel>,
    roots: RefCell<Roots>,
}

/// The edges that handles stand for. Sifting and collecting rewrite them here.
#[derive(Default)]
pub(crate) struct Roots {
    pub(crate) edges: Vec<Edge>,
    free: Vec<u32>,
}

impl Manager {
    /// True or false.
    pub fn constant(&self, value: bool) -> Bdd {
        self.handle(if value { Edge::TRUE } else { Edge::FALSE })
    }

    /// The function that is true where `var` is.
    pub fn var(&self, var: Var) -> Bdd {
        self.cube([var])
    }

    /// The conjunction of `vars`, which is how quantifiers take a set of variables.
    pub fn cube(&self, vars: impl IntoIterator<Item = Var>) -> Bdd {
        self.minterm(vars.into_iter().map(|var| (var, true)))
    }

    /// The conjunction of literals over distinct variables.
    pub fn minterm(&self, literals: impl IntoIterator<Item = (Var, bool)>) -> Bdd {
        let mut literals: Vec<(Var, bool)> = literals.into_iter().collect();
        self.operate(|kernel, _| {
            kernel.pass_time(literals.len());
            literals.sort_by_key(|&(var, _)| std::cmp::Reverse(kernel.level_of(var)));
            literals.dedup();
            literals.iter().fold(Edge::TRUE, |below, &(var, value)| {
                let (high, low) = if value { (below, Edge::FALSE) } else { (Edge::FALSE, below) };
                kernel.make(kernel.level_of(var), high, low)
            })
        })
    }

    /// The conjunction, taken pairwise so that long lists stay cheap.
    pub fn all(&self, operands: impl IntoIterator<Item = Bdd>) -> Bdd {
        let mut pending: Vec<(u32, Bdd)> = Vec::new();
        for mut operand in operands {
            let mut height = 0;
            while let Some((_, other)) = pending.pop_if(|(top, _)| *top == height) {
                operand &= other;
                height += 1;
            }
            pending.push((height, operand));
        }
        pending.into_iter().rev().fold(self.constant(true), |all, (_, operand)| all & operand)
    }

    /// The disjunction.
    pub fn any(&self, operands: impl IntoIterator<Item = Bdd>) -> Bdd {
        !self.all(operands.into_iter().map(|operand| !operand))
    }

    /// The work done so far. It is the same in every run, and roughly proportional to time.
    pub fn work(&self) -> u64 {
        self.kernel().work
    }

    /// Runs `work`, but gives up once it has taken about `allowance` more units of [`Manager::work`].
    pub fn attempt<T>(&self, allowance: u64, work: impl FnOnce() -> T) -> Option<T> {
        if allowance == 0 {
            return None;
        }
        let outer = self.kernel().allowance;
        self.kernel().allowance = self.work().saturating_add(allowance).min(outer);
        let result = Interrupt::catch(work);
        self.kernel().allowance = outer;
        match result {
            Ok(value) => Some(value),
            Err(Interrupt::Allowance) if self.work() <= outer => None,
            Err(interrupt) => interrupt.raise(),
        }
    }

    /// Runs `work`, but survives the end of the budget, so that what was found before it can be reported.
    pub fn until_exhausted<T>(&self, work: impl FnOnce() -> T) -> Result<T, Exhausted> {
        Interrupt::catch(work).map_err(|interrupt| match interrupt {
            Interrupt::Exhausted(limit) => limit,
            Interrupt::Allowance => interrupt.raise(),
        })
    }

    /// Tells the observer what the work is now.
    pub fn announce(&self, activity: impl std::fmt::Display) {
        let mut kernel = self.kernel();
        if kernel.budget.observer.is_some() {
            kernel.activity = activity.to_string();
        }
    }

    pub(crate) fn kernel(&self) -> RefMut<'_, Kernel> {
        let kernel = self.0.kernel.borrow_mut();
        assert!(kernel.store.is_alive(), "this manager's work has ended");
        kernel
    }

    /// Where `operand` is among the roots. In another manager that place holds an unrelated function.
    pub(crate) fn slot_of(&self, operand: &Bdd) -> usize {
        assert!(Rc::ptr_eq(&self.0, &operand.manager.0), "the operands are of two managers");
        operand.slot as usize
    }

    /// The edge of one of this manager's functions.
    pub(crate) fn edge_of(&self, operand: &Bdd) -> Edge {
        self.roots().edges[self.slot_of(operand)]
    }

    pub(crate) fn roots(&self) -> RefMut<'_, Roots> {
        self.0.roots.borrow_mut()
    }

    pub(crate) fn handle(&self, edge: Edge) -> Bdd {
        let mut roots = self.roots();
        let slot = roots.free.pop().unwrap_or_else(|| {
            roots.edges.push(Edge::TRUE);
            roots.edges.len() as u32 - 1
        });
        roots.edges[slot as usize] = edge;
        Bdd { manager: self.clone(), slot }
    }

    pub(crate) fn release(&self, slot: u32) {
        let mut roots = self.roots();
        roots.edges[slot as usize] = Edge::TRUE;
        roots.free.push(slot);
    }

    /// Runs one operation after a safe point. It reads its operands from the roots, since the safe point
    /// may rewrite them. If the store fills up, it is tried once more in a tidied store.
    pub(crate) fn operate(&self, mut operation: impl FnMut(&mut Kernel, &[Edge]) -> Edge) -> Bdd {
        let result = {
            let (mut kernel, mut roots) = (self.kernel(), self.roots());
            kernel.safe_point(&mut roots.edges);
            let mut operation = |kernel: &mut Kernel, roots: &[Edge]| {
                kernel.store.owner().allocating(|| operation(kernel, roots))
            };
            match Interrupt::catch(|| operation(&mut kernel, &roots.edges)) {
                Ok(result) => result,
                Err(Interrupt::Exhausted(Exhausted::Memory)) => {
                    kernel.make_room(&mut roots.edges);
                    operation(&mut kernel, &roots.edges)
                }
                Err(interrupt) => interrupt.raise(),
            }
        };
        self.handle(result)
    }
}
