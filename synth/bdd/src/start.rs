//! Starting one of OxiDD's managers in a process that may be short of threads or of address space.
//!
//! OxiDD reserves all of a manager's nodes at once, and aborts if it cannot. It also starts two threads, for
//! which we have no work, and panics if it cannot. Here both become [`Exhausted::Memory`].

use std::cell::Cell;
use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use allocator_api2::alloc::System;
use allocator_api2::vec::Vec;
use oxidd::bcdd::BCDDManagerRef;

use crate::{Budget, Exhausted};

/// How long to wait for threads. Those of a manager that was dropped take a moment to end, and work that
/// runs [aside](Budget::aside) has a bound.
const PATIENCE: Duration = Duration::from_secs(5);
const PAUSE: Duration = Duration::from_millis(5);
/// What OxiDD reserves for each slot.
const SLOT_BYTES: usize = 16;

static LACKED_THREADS: AtomicBool = AtomicBool::new(false);

thread_local! {
    static IS_STARTING: Cell<bool> = const { Cell::new(false) };
}

/// Whether some work has ended with [`Exhausted::Memory`] because the system gave it no thread.
pub fn lacked_threads() -> bool {
    LACKED_THREADS.load(Ordering::Relaxed)
}

/// What ends work that the system gives no thread.
pub(crate) fn no_thread(budget: &Budget) -> Exhausted {
    LACKED_THREADS.fetch_or(!budget.is_aside, Ordering::Relaxed);
    Exhausted::Memory
}

/// Whether the address space has room for so many slots.
pub(crate) fn has_room_for(slots: usize) -> bool {
    // The program's own allocator may end the process when it fails.
    let mut probe = Vec::<u8, _>::new_in(System);
    let fits = probe.try_reserve_exact(slots.saturating_mul(SLOT_BYTES)).is_ok();
    // Or the optimiser would leave out the allocation, and take it to succeed.
    std::hint::black_box(&probe);
    fits
}

/// A manager with so many slots for nodes.
pub(crate) fn manager(slots: usize, budget: &Budget) -> Result<BCDDManagerRef, Exhausted> {
    let mut waited = Duration::ZERO;
    loop {
        if !has_room_for(slots) {
            return Err(Exhausted::Memory);
        }
        if let Some(manager) = unless_it_panics(|| oxidd::bcdd::new_manager(slots, 0, 1)) {
            return Ok(manager);
        }
        if budget.is_aside || waited >= PATIENCE {
            return Err(no_thread(budget));
        }
        if budget.is_over() {
            return Err(Exhausted::Time);
        }
        std::thread::sleep(PAUSE);
        waited += PAUSE;
    }
}

/// Nothing is printed for a panic of `start`. Any other reaches the hook that the program had.
fn unless_it_panics<T>(start: impl FnOnce() -> T + std::panic::UnwindSafe) -> Option<T> {
    static HOOK: Once = Once::new();
    if !std::thread::panicking() {
        HOOK.call_once(|| {
            let hook = std::panic::take_hook();
            std::panic::set_hook(Box::new(move |panic| {
                if !IS_STARTING.get() {
                    hook(panic);
                }
            }));
        });
    }
    IS_STARTING.set(true);
    let started = std::panic::catch_unwind(start);
    IS_STARTING.set(false);
    started.ok()
}
