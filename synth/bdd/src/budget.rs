//! The time and memory that work may use.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

/// Hears, a few times a second, what is being done and how many nodes it takes.
pub type Observer = Arc<dyn Fn(&str, usize) + Send + Sync>;

/// The time, memory and threads that work may use. The default is 4 GiB, one thread and no deadline.
#[derive(Clone)]
#[non_exhaustive]
pub struct Budget {
    /// When to give up.
    pub deadline: Option<Instant>,
    /// Bytes for nodes, tables, the cache and reordering.
    pub memory: u64,
    /// Set this from another thread to end the work, as if time had run out.
    pub cancel: Option<Arc<AtomicBool>>,
    /// Is told of progress.
    pub observer: Option<Observer>,
    /// How many threads may work at once, or 0 for about one on each core. No result depends on it.
    pub jobs: usize,
    /// Set when work that runs beside this has made it needless.
    pub(crate) overtaken: Option<Arc<AtomicBool>>,
    /// See [`Budget::aside`].
    pub(crate) is_aside: bool,
}

impl Default for Budget {
    fn default() -> Self {
        Self {
            deadline: None,
            memory: 4 << 30,
            cancel: None,
            observer: None,
            jobs: 1,
            overtaken: None,
            is_aside: false,
        }
    }
}

impl Budget {
    /// The budget of work on one thread that runs beside other work, and can be done later if it fails.
    /// Where threads are scarce it gives up at once, and leaves them to the other.
    #[doc(hidden)]
    #[must_use]
    pub fn aside(&self) -> Self {
        Self { jobs: 1, is_aside: true, ..self.clone() }
    }

    pub(crate) fn is_over(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
            || self.cancel.iter().chain(&self.overtaken).any(|flag| flag.load(Ordering::Relaxed))
    }

    /// Ends the work if its time is over. Long loops that make no diagrams call this.
    pub(crate) fn poll(&self) {
        if self.is_over() {
            Interrupt::Exhausted(Exhausted::Time).raise();
        }
    }
}

/// The limit that ended the work.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Exhausted {
    /// The deadline passed, or the work was cancelled.
    #[error("the time limit was reached")]
    Time,
    /// The diagrams outgrew the memory allowed, or the system has no memory or thread to give.
    #[error("the memory limit was reached")]
    Memory,
}

/// What the stack unwinds with. It is no panic: no hook runs and nothing is printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Interrupt {
    Exhausted(Exhausted),
    /// The allowance of an attempt is spent.
    Allowance,
}

impl Interrupt {
    #[cold]
    pub(crate) fn raise(self) -> ! {
        std::panic::resume_unwind(Box::new(self))
    }

    /// Runs `work` until it ends or is interrupted. A real panic passes through.
    pub(crate) fn catch<T>(work: impl FnOnce() -> T) -> Result<T, Self> {
        std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).map_err(|payload| {
            *payload.downcast::<Self>().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    }
}

/// What the stack unwinds with if a manager has lost its nodes. Unlike an [`Interrupt`], only
/// [`run`](crate::run) catches it.
pub(crate) struct Lost(pub(crate) Exhausted);
