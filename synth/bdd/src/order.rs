//! The order in which bits start, chosen from the shape of the specification.
//!
//! Variables that share a clause should lie close together. Integers that meet in arithmetic have their
//! bits interleaved, where keeping them apart would cost more than that.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use synth_spec::{Expr, ExprId, Kind, Spec, VarId};

use crate::budget::Interrupt;
use crate::clauses::clauses;
use crate::thresholds::{FOLLOWER_SHARE, LEADER_WEIGHT, STALE_ROUNDS, WIDE};
use crate::{Budget, Exhausted, Layout};

/// A set of blocks that should lie close together, and how much that matters.
struct Net {
    blocks: Vec<usize>,
    weight: f64,
}

impl Layout<'_> {
    /// A good order for the specification's bits, from the top level down.
    pub fn static_order(&self) -> Vec<usize> {
        self.order(&Budget::default())
    }

    /// [`Layout::static_order`], unless the budget's time runs out first.
    pub fn static_order_within(&self, budget: &Budget) -> Result<Vec<usize>, Exhausted> {
        Interrupt::catch(|| self.order(budget)).map_err(|_| Exhausted::Time)
    }

    fn order(&self, budget: &Budget) -> Vec<usize> {
        let blocks = blocks(self.spec);
        let mut block_of = vec![0; self.spec.variables.len()];
        for (index, block) in blocks.iter().enumerate() {
            block.iter().for_each(|variable| block_of[variable.index()] = index);
        }
        let nets = nets(self.spec, &block_of, budget);
        let mut nets_of = vec![Vec::new(); blocks.len()];
        for (index, net) in nets.iter().enumerate() {
            net.blocks.iter().for_each(|&block| nets_of[block].push(index));
        }
        let mut order = arrange(&nets_of, &nets, budget);
        hubs_first(&mut order, &nets);
        followers_beside_leaders(&mut order, &leaders(&nets_of, &nets, budget));
        order.into_iter().flat_map(|block| self.interleaved(&blocks[block])).collect()
    }

    /// The bits of a block's variables, most significant first.
    fn interleaved(&self, block: &[VarId]) -> Vec<usize> {
        let widest = block.iter().map(|&variable| self.bits(variable).len()).max().unwrap_or(0);
        let at = |place| block.iter().filter_map(move |&variable| self.bits(variable).nth(place));
        (0..widest).rev().flat_map(at).collect()
    }
}

/// Groups the wide variables that are compared with each other, directly or through arithmetic.
fn blocks(spec: &Spec) -> Vec<Vec<VarId>> {
    let mut leader: Vec<usize> = (0..spec.variables.len()).collect();
    fn find(leader: &mut [usize], mut at: usize) -> usize {
        while leader[at] != at {
            leader[at] = leader[leader[at]];
            at = leader[at];
        }
        at
    }
    // For each expression, one wide variable that flows into its value.
    let mut source: Vec<Option<usize>> = Vec::new();
    for (_, expr) in spec.exprs.iter() {
        let mut join = |a: ExprId, b: ExprId| {
            let (a, b) = (source[a.index()], source[b.index()]);
            if let (Some(a), Some(b)) = (a, b) {
                let (a, b) = (find(&mut leader, a), find(&mut leader, b));
                leader[a.max(b)] = a.min(b);
            }
            a.or(b)
        };
        let flowing = match *expr {
            Expr::Current(variable) | Expr::Next(variable) => {
                (spec.variable(variable).domain.width() >= WIDE).then_some(variable.index())
            }
            Expr::Add(a, b) | Expr::Sub(a, b) | Expr::Mul(a, b) | Expr::Ite(_, a, b) => join(a, b),
            Expr::Div(a, b) | Expr::Mod(a, b) => join(a, b),
            Expr::Eq(a, b) | Expr::Less(a, b) => join(a, b).and(None),
            Expr::Const(_) | Expr::Not(_) | Expr::And(_) | Expr::Or(_) => None,
        };
        source.push(flowing);
    }
    let mut blocks = vec![Vec::new(); leader.len()];
    for variable in spec.variable_ids() {
        blocks[find(&mut leader, variable.index())].push(variable);
    }
    blocks.retain(|block| !block.is_empty());
    blocks
}

fn nets(spec: &Spec, block_of: &[usize], budget: &Budget) -> Vec<Net> {
    let mut reads: FxHashMap<ExprId, Vec<VarId>> = FxHashMap::default();
    let mut sets: Vec<Vec<usize>> = Vec::new();
    for constraint in spec.constraints.iter().filter(|c| c.kind != Kind::Initial) {
        for clause in clauses(&spec.exprs, constraint.expr) {
            let mut blocks = Vec::new();
            for (id, _) in clause {
                budget.poll();
                let read = reads.entry(id).or_insert_with(|| spec.exprs.variables(id));
                blocks.extend(read.iter().map(|variable| block_of[variable.index()]));
            }
            blocks.sort_unstable();
            blocks.dedup();
            sets.push(blocks);
        }
    }
    sets.retain(|blocks| blocks.len() > 1);
    sets.sort_unstable();
    sets.dedup();
    let net = |blocks: Vec<usize>| Net { weight: 1.0 / (blocks.len() - 1) as f64, blocks };
    sets.into_iter().map(net).collect()
}

/// The best of a few runs of FORCE (Aloul, Markov and Sakallah), by total weighted span.
fn arrange(nets_of: &[Vec<usize>], nets: &[Net], budget: &Budget) -> Vec<usize> {
    let declared: Vec<usize> = (0..nets_of.len()).collect();
    let starts = [grown(nets_of, nets, budget), declared];
    let runs = starts.into_iter().map(|start| force(start, nets_of, nets, budget));
    runs.min_by(|a, b| a.0.total_cmp(&b.0)).map_or_else(Vec::new, |(_, order)| order)
}

/// The weight of each block's nets.
fn degrees(nets_of: &[Vec<usize>], nets: &[Net]) -> Vec<f64> {
    nets_of.iter().map(|own| own.iter().map(|&net| nets[net].weight).sum()).collect()
}

/// Grows an order from its least connected block, always adding the block most tied to those placed.
fn grown(nets_of: &[Vec<usize>], nets: &[Net], budget: &Budget) -> Vec<usize> {
    let degrees = degrees(nets_of, nets);
    let mut pull = vec![0.0; nets_of.len()];
    // Numbers that are not negative compare as their bits do.
    let key = |block: usize, pull: f64| {
        (
            Reverse((pull / degrees[block].max(1e-9)).to_bits()),
            degrees[block].abs().to_bits(),
            block,
        )
    };
    let mut open: BTreeSet<_> = (0..nets_of.len()).map(|block| key(block, 0.0)).collect();
    let mut order = Vec::new();
    let mut added = vec![None; nets_of.len()];
    while let Some((_, _, block)) = open.pop_first() {
        budget.poll();
        order.push(block);
        let mut pulled = Vec::new();
        for net in nets_of[block].iter().map(|&net| &nets[net]) {
            let share = net.weight / (net.blocks.len() - 1) as f64;
            for &other in &net.blocks {
                if added[other].replace(block) != Some(block) {
                    pulled.push(key(other, pull[other]));
                }
                pull[other] += share;
            }
        }
        for old @ (_, _, other) in pulled {
            if open.remove(&old) {
                open.insert(key(other, pull[other]));
            }
        }
    }
    order
}

fn force(
    mut order: Vec<usize>,
    nets_of: &[Vec<usize>],
    nets: &[Net],
    budget: &Budget,
) -> (f64, Vec<usize>) {
    let degrees = degrees(nets_of, nets);
    let mut best = (f64::INFINITY, order.clone());
    let mut stale = 0;
    let mut position = vec![0.0; order.len()];
    while stale < STALE_ROUNDS {
        budget.poll();
        order.iter().enumerate().for_each(|(at, &block)| position[block] = at as f64);
        let mut span = 0.0;
        let mut centres = Vec::with_capacity(nets.len());
        for net in nets {
            let places = || net.blocks.iter().map(|&block| position[block]);
            span += net.weight * (places().fold(0.0, f64::max) - places().fold(f64::MAX, f64::min));
            centres.push(places().sum::<f64>() / net.blocks.len() as f64);
        }
        stale += 1;
        if span < best.0 {
            (best, stale) = ((span, order.clone()), 0);
        }
        for (block, own) in nets_of.iter().enumerate().filter(|(_, own)| !own.is_empty()) {
            position[block] = own.iter().map(|&net| nets[net].weight * centres[net]).sum::<f64>()
                / degrees[block];
        }
        order.sort_by(|&a, &b| position[a].total_cmp(&position[b]));
    }
    best
}

/// A variable that many clauses read selects among them, and a selector belongs above its data. So the
/// order is turned to put the well-connected end on top.
fn hubs_first(order: &mut [usize], nets: &[Net]) {
    let mut degree = vec![0.0; order.len()];
    for net in nets {
        net.blocks.iter().for_each(|&block| degree[block] += 1.0);
    }
    let middle = (order.len() as f64 - 1.0) / 2.0;
    let lean: f64 = order.iter().enumerate().map(|(at, &b)| degree[b] * (at as f64 - middle)).sum();
    if lean > 0.0 {
        order.reverse();
    }
}

/// For each block that is tied mostly to one far better connected block, that block: its leader.
fn leaders(nets_of: &[Vec<usize>], nets: &[Net], budget: &Budget) -> Vec<Option<usize>> {
    let degrees = degrees(nets_of, nets);
    let leader = |block: usize| {
        budget.poll();
        let mut ties: FxHashMap<usize, f64> = FxHashMap::default();
        for net in nets_of[block].iter().map(|&net| &nets[net]) {
            net.blocks.iter().for_each(|&other| *ties.entry(other).or_default() += net.weight);
        }
        let least = FOLLOWER_SHARE * degrees[block];
        let mut close = ties.into_iter().filter(|&(other, tie)| other != block && tie > least);
        let (only, _) = close.next().filter(|_| close.next().is_none())?;
        (degrees[only] >= LEADER_WEIGHT * degrees[block]).then_some(only)
    };
    (0..nets_of.len()).map(leader).collect()
}

/// Moves each follower next to its leader, on the side where it was.
///
/// In an arbiter the grants exclude each other, so FORCE draws them together and leaves the requests
/// outside. Diagrams then grow exponentially, unless each request lies beside its own grant.
fn followers_beside_leaders(order: &mut [usize], leaders: &[Option<usize>]) {
    let mut followers = vec![0; order.len()];
    leaders.iter().flatten().for_each(|&leader| followers[leader] += 1);
    let mut position = vec![0; order.len()];
    order.iter().enumerate().for_each(|(at, &block)| position[block] = at);
    // A block has two sides.
    let has_room = |&leader: &usize| leaders[leader].is_none() && followers[leader] <= 2;
    order.sort_by_key(|&block| position[leaders[block].filter(has_room).unwrap_or(block)]);
}
