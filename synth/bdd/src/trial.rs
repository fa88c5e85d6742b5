//! Trials of other variable orders and larger clusters, for a relation that takes most of the work.
//!
//! Sifting counts nodes and moves one variable at a time. But two orders with equally many nodes can differ
//! threefold in the work of a product, and no single move leads from one to the other. So a trial takes a
//! real operand, and measures its product under each [`Start`], each time in a manager of its own.

use crate::clusters::{Step, coarsened, through};
use crate::{Bdd, Manager};

/// The work in a relation's products before its first trial.
const FIRST_TRIAL: u64 = 500_000;
/// The next is held when that work has grown this many times.
const INTERVAL: u64 = 5;
/// Another order must take at most this share of the work, to be worth the cache that it clears.
const LEAST_GAIN: f64 = 0.65;

/// When one relation is due for a trial, and what the last one found.
pub(crate) struct Trials {
    /// The manager's work when the relation was made.
    began: u64,
    products: u64,
    /// The work of those products.
    spent: u64,
    /// What `spent` must be for the next trial.
    due: u64,
    /// Fewer and larger clusters, if they did better.
    coarse: Option<Vec<Step>>,
}

impl Trials {
    pub(crate) fn new(manager: &Manager) -> Self {
        Self { began: manager.work(), products: 0, spent: 0, due: FIRST_TRIAL, coarse: None }
    }

    /// The product of `set` and the relation whose steps are `fine`.
    pub(crate) fn product(&mut self, fine: &[Step], quantified: &Bdd, set: &Bdd) -> Bdd {
        let (product, work) = through(self.coarse.as_deref().unwrap_or(fine), set);
        self.products += 1;
        self.spent += work;
        // An easy operand would tell little, and a trial must cost less than it can hope to save.
        if self.spent >= self.due
            && work >= self.spent / self.products
            && 2 * cost(fine, set, work) <= self.spent
        {
            self.due = INTERVAL * self.spent;
            let manager = set.manager();
            let is_most = 2 * self.spent > manager.work() - self.began;
            let may_reorder = is_most && !manager.kernel().schedule.settled;
            if may_reorder || fine.len() > 1 {
                self.coarse = run(fine, quantified, set, may_reorder, self.spent / 4);
            }
        }
        product
    }
}

/// Where the search for an order starts.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Start {
    /// The present order is kept as it is.
    Kept,
    /// It is sifted for this product alone, as the next two are.
    Sifted,
    /// Its lower half goes on top.
    Rotated,
    /// Its variables go from the bottom to the top. Each keeps the order of its own bits.
    Reversed,
}

struct Outcome {
    work: u64,
    order: Vec<usize>,
    is_coarse: bool,
}

/// About what a trial takes, if the product of `set` and the `fine` steps takes `work`: two products for each
/// start, and a sift for all but one.
fn cost(fine: &[Step], set: &Bdd, work: u64) -> u64 {
    let mut kernel = set.manager().kernel();
    let nodes =
        kernel.reachable(fine.iter().map(|(cluster, _)| cluster).chain([set]).map(Bdd::edge));
    let starts = Start::ALL.len() as u64;
    2 * starts * work + (starts - 1) * kernel.schedule.sifting_cost(nodes.len()) as u64
}

/// Gives the manager the order in which the product of `set` and the `fine` steps takes the least work, if
/// `may_reorder`. The result is coarser steps, if those take less work still. No product may take over `most`.
pub(crate) fn run(
    fine: &[Step],
    quantified: &Bdd,
    set: &Bdd,
    may_reorder: bool,
    most: u64,
) -> Option<Vec<Step>> {
    let manager = set.manager();
    let starts = if may_reorder { &Start::ALL[..] } else { &[Start::Kept] };
    let (clusters, cubes) = fine.iter().cloned().unzip();
    let input = vec![clusters, cubes, vec![quantified.clone(), set.clone()]];
    let of_start = |index: usize, manager: &Manager, lists: Vec<Vec<Bdd>>| {
        let fine = Vec::from_iter(lists[0].iter().cloned().zip(lists[1].iter().cloned()));
        measure(manager, starts[index], &fine, &lists[2][0], &lists[2][1], most)
    };
    // Without the memory for a trial, the work goes on as it is. If time is up, its next step will see that.
    let outcomes =
        manager.until_exhausted(|| manager.fork(&vec![input; starts.len()], of_start)).ok()?;
    let mut outcomes = outcomes.into_iter();
    let kept = outcomes.next()??;
    let others = outcomes.flatten().filter(|it| (it.work as f64) < LEAST_GAIN * kept.work as f64);
    let best = others.min_by_key(|it| it.work).filter(|it| manager.reorder(&it.order));
    best.unwrap_or(kept).is_coarse.then(|| coarsened(fine, quantified))
}

fn measure(
    manager: &Manager,
    start: Start,
    fine: &[Step],
    quantified: &Bdd,
    set: &Bdd,
    most: u64,
) -> Option<Outcome> {
    if start != Start::Kept {
        manager.reorder(&start.order(manager)).then_some(())?;
        manager.sift();
    }
    manager.without_sifting(|| {
        let coarse = coarsened(fine, quantified);
        let work = |steps: &[Step], most: u64| {
            manager.kernel().forget();
            manager.attempt(most, || through(steps, set).1)
        };
        let fine_work = work(fine, most)?;
        let coarse_work = (coarse.len() < fine.len()).then(|| work(&coarse, fine_work)).flatten();
        let work = coarse_work.map_or(fine_work, |it| it.min(fine_work));
        Some(Outcome { work, order: manager.order(), is_coarse: work < fine_work })
    })
}

impl Start {
    const ALL: [Self; 4] = [Self::Kept, Self::Sifted, Self::Rotated, Self::Reversed];

    fn order(self, manager: &Manager) -> Vec<usize> {
        let mut order = manager.order();
        let family = manager.kernel().family.clone();
        match self {
            Self::Kept | Self::Sifted => order,
            Self::Rotated => {
                let cut = loosest_cut(&order, &family);
                order.rotate_left(cut);
                order
            }
            Self::Reversed => {
                let mut own = vec![Vec::new(); order.len()];
                order.iter().rev().for_each(|&bit| own[family[bit]].push(bit));
                order.iter().rev().filter_map(|&bit| own[family[bit]].pop()).collect()
            }
        }
    }
}

/// The place near the middle of `order` that has the fewest variables with bits on both sides.
fn loosest_cut(order: &[usize], family: &[usize]) -> usize {
    let mut last = vec![0; order.len()];
    order.iter().enumerate().for_each(|(at, &bit)| last[family[bit]] = at);
    let divided = |cut: usize| order[..cut].iter().filter(|&&bit| last[family[bit]] >= cut).count();
    let (len, middle) = (order.len(), order.len() / 2);
    (len / 3..=len - len / 3).min_by_key(|&cut| (divided(cut), cut.abs_diff(middle))).unwrap_or(0)
}
