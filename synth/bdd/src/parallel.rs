//! Work on several threads. Each task has a manager of its own, with a copy of the functions that it needs.
//!
//! A task starts from the same state whichever thread runs it and whatever runs beside it. So what it
//! computes does not depend on [`Budget::jobs`].

use std::num::NonZeroUsize;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::thread::ScopedJoinHandle;

use crate::budget::Interrupt;
use crate::kernel::{BYTES_PER_NODE, Kernel};
use crate::upkeep::Schedule;
use crate::{Bdd, Budget, Exhausted, Manager, Parcel, Portable, run};

/// No more tasks than this run at once, and each gets this share of the memory.
const SHARES: usize = 4;

impl Budget {
    /// How many threads work side by side.
    fn threads(&self) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
        NonZeroUsize::new(self.jobs).map_or_else(cores, NonZeroUsize::get).min(SHARES)
    }

    /// How many of `count` tasks run at once. If [`Budget::jobs`] leaves it to us, one task too many shares
    /// the cores with the others, since it would otherwise have to run alone after them.
    pub fn shares(&self, count: usize) -> usize {
        if count <= 1 {
            return 1;
        }
        let threads = self.threads();
        let is_one_too_many = self.jobs == 0 && threads > 1 && count == threads + 1;
        if is_one_too_many { count.min(SHARES) } else { count.min(threads) }
    }

    /// Runs the tasks `0..count`, several at once if [`Budget::jobs`] allows, and gives their results in
    /// order. Each gets a part of the memory. One that runs out of it is run again alone, with all of it.
    pub fn share<T: Send>(
        &self,
        count: usize,
        task: impl Fn(usize, &Budget) -> Result<T, Exhausted> + Sync,
    ) -> Result<Vec<T>, Exhausted> {
        let alone = Self { jobs: 1, ..self.clone() };
        let threads = self.shares(count);
        let part = if threads > 1 { self.aside() } else { alone.clone() };
        let part = Self { memory: self.memory / SHARES as u64, ..part };
        let first_tries = in_threads(threads, count, |index| task(index, &part));
        let finish = |(index, result)| match result {
            Err(Exhausted::Memory) => task(index, &alone),
            result => result,
        };
        first_tries.into_iter().enumerate().map(finish).collect()
    }
}

/// The results of the tasks `0..count`. The calling thread is one of the `threads`.
fn in_threads<T: Send>(threads: usize, count: usize, task: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let next = AtomicUsize::new(0);
    let take_tasks = || {
        let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        Vec::from_iter(indices.take_while(|&index| index < count).map(|index| (index, task(index))))
    };
    let mut results = std::thread::scope(|scope| {
        // If a thread cannot be started, the others do its tasks.
        let spawn = |_| std::thread::Builder::new().spawn_scoped(scope, take_tasks).ok();
        let others = Vec::from_iter((1..threads.min(count)).filter_map(spawn));
        let mut results = take_tasks();
        results.extend(others.into_iter().flat_map(joined));
        results
    });
    results.sort_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}

fn joined<T>(thread: ScopedJoinHandle<T>) -> T {
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

/// What a new manager takes over from an old one.
struct Snapshot<I> {
    order: Vec<usize>,
    family: Vec<usize>,
    schedule: Schedule,
    input: Parcel<I>,
}

impl<I: Portable> Snapshot<I> {
    fn new(manager: &Manager, input: &I) -> Self {
        let input = Parcel::new(manager, input);
        let Kernel { order, family, schedule, .. } = &*manager.kernel();
        Self { order: order.clone(), family: family.clone(), schedule: schedule.clone(), input }
    }

    fn run<T: Send>(
        &self,
        budget: &Budget,
        work: impl FnOnce(&Manager, I) -> T + Send,
    ) -> Result<T, Exhausted> {
        run(&self.order, budget, |manager| {
            manager.kernel().family.clone_from(&self.family);
            manager.kernel().schedule.inherit(&self.schedule);
            work(manager, self.input.open(manager))
        })
    }
}

impl Manager {
    /// Runs `work` once for each of `inputs`, each time in a new manager that has this one's order and a
    /// copy of that input. `work` is told the input's index. See [`Budget::share`].
    #[doc(hidden)]
    pub fn fork_with<I: Portable, T: Send>(
        &self,
        inputs: &[I],
        work: impl Fn(usize, &Manager, I) -> T + Sync,
    ) -> Vec<T> {
        let snapshots = Vec::from_iter(inputs.iter().map(|input| Snapshot::new(self, input)));
        let results = self.spare_budget().share(inputs.len(), |index, budget| {
            snapshots[index].run(budget, |manager, input| work(index, manager, input))
        });
        results.unwrap_or_else(|limit| Interrupt::Exhausted(limit).raise())
    }

    /// Runs `work` once for each of `inputs`, each time in a new manager with a copy of those functions.
    pub fn fork<T: Send>(
        &self,
        inputs: &[Vec<Vec<Bdd>>],
        work: impl Fn(usize, &Manager, Vec<Vec<Bdd>>) -> T + Sync,
    ) -> Vec<T> {
        self.fork_with(inputs, work)
    }

    /// Runs `own` in this manager, and `other` on each further thread that [`Budget::jobs`] allows, in a new
    /// manager with a copy of `lists`. The first result ends the rest. There is none if `own` runs out of its
    /// part of the memory.
    pub fn race<T: Send>(
        &self,
        own: impl FnOnce() -> T,
        lists: &[Vec<Bdd>],
        other: impl Fn(&Manager, Vec<Vec<Bdd>>) -> T + Sync,
    ) -> Option<T> {
        self.race_with(own, &lists.to_vec(), other)
    }

    /// As [`Manager::race`], with a copy of any `input`.
    #[doc(hidden)]
    pub fn race_with<I: Portable, T: Send>(
        &self,
        own: impl FnOnce() -> T,
        input: &I,
        other: impl Fn(&Manager, I) -> T + Sync,
    ) -> Option<T> {
        let snapshot = Snapshot::new(self, input);
        let whole = self.kernel().budget.clone();
        let node_limit = self.kernel().node_limit;
        let (threads, over) = (whole.threads(), Arc::new(AtomicBool::new(false)));
        let memory = whole.memory / threads as u64;
        let part = Budget { memory, jobs: 1, overtaken: Some(over.clone()), ..whole.clone() };
        let help = || {
            let result = snapshot.run(&part.aside(), &other).ok()?;
            over.store(true, Ordering::Relaxed);
            Some(result)
        };
        let result = std::thread::scope(|scope| {
            // A thread that cannot be started is not missed.
            let spawn = |_| std::thread::Builder::new().spawn_scoped(scope, help).ok();
            let others = Vec::from_iter((1..threads).filter_map(spawn));
            let own = {
                let _ending = SetOnDrop(&over);
                self.kernel().set_limits(part.clone(), node_limit / threads);
                Interrupt::catch(own).ok()
            };
            self.kernel().set_limits(whole, node_limit);
            own.or(Vec::from_iter(others.into_iter().filter_map(joined)).pop())
        });
        result.or_else(|| {
            self.kernel().budget.poll();
            None
        })
    }

    /// Whether the budget may allow more than one thread.
    pub fn may_share(&self) -> bool {
        self.kernel().budget.jobs != 1
    }

    /// The budget, less the memory that this manager holds.
    fn spare_budget(&self) -> Budget {
        let kernel = self.kernel();
        let held = kernel.store.index_bound() as u64 * BYTES_PER_NODE / 2;
        Budget { memory: kernel.budget.memory.saturating_sub(held), ..kernel.budget.clone() }
    }
}

/// Sets the flag however its thread ends, so that the others end too.
struct SetOnDrop<'a>(&'a AtomicBool);

impl Drop for SetOnDrop<'_> {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}
