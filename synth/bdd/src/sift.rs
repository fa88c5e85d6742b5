//! Rudell's sifting, of each bit's current and next level as one group.
//!
//! It works on a compact copy of the live nodes. A swap in OxiDD's own tables rebuilds both of them
//! under atomic counts, and aborts the process if it runs out of nodes. Here a swap touches two lists and
//! a scratch table, and the copy can be dropped at any moment.

use crate::store::{Edge, Store};
use crate::thresholds::MAX_GROWTH;

#[derive(Clone, Copy)]
struct Node {
    /// The level that the node's variable had in the store.
    var: u32,
    high: Edge,
    low: Edge,
    references: u32,
}

pub(crate) struct Graph {
    /// Node 0 is the constant.
    nodes: Vec<Node>,
    free: Vec<u32>,
    /// The nodes of each variable.
    lists: Vec<Vec<u32>>,
    /// The group at each position. Group `g` is the variables `2g` and `2g + 1`.
    groups: Vec<u32>,
    roots: Vec<Edge>,
    size: usize,
    effort: u64,
    /// A group stops moving in one direction once the diagram is this much larger than the best seen.
    pub(crate) max_growth: f64,
    /// The unique table of the variable that is moving down: node indices, or 0.
    table: Vec<u32>,
    tangled: Vec<u32>,
}

impl Graph {
    /// `live` lists the nodes below `roots`, children first.
    pub(crate) fn copy(store: &Store, live: &[Edge], roots: &[Edge], bits: usize) -> Self {
        // Numbering the nodes level by level keeps a swap within a small part of memory.
        let mut lists = vec![Vec::new(); 2 * bits];
        for &node in live {
            lists[store.top(node).level as usize].push(node.0);
        }
        let mut index = vec![0; store.index_bound()];
        let constant = Node { var: u32::MAX, high: Edge::TRUE, low: Edge::TRUE, references: 1 };
        let mut nodes = Vec::with_capacity(live.len() + live.len() / 4 + 1);
        nodes.push(constant);
        let link = |nodes: &mut [Node], index: &[u32], f: Edge| {
            nodes[index[f.index()] as usize].references += 1;
            Edge(index[f.index()]).signed_as(f)
        };
        for entry in lists.iter_mut().rev().flatten() {
            let top = store.top(Edge(*entry));
            let high = link(&mut nodes, &index, top.high);
            let low = link(&mut nodes, &index, top.low);
            index[*entry as usize] = nodes.len() as u32;
            *entry = nodes.len() as u32;
            nodes.push(Node { var: top.level, high, low, references: 0 });
        }
        Self {
            roots: roots.iter().map(|&root| link(&mut nodes, &index, root)).collect(),
            nodes,
            free: Vec::new(),
            lists,
            groups: (0..bits as u32).collect(),
            size: live.len(),
            effort: 0,
            max_growth: MAX_GROWTH,
            table: Vec::new(),
            tangled: Vec::new(),
        }
    }

    pub(crate) fn size(&self) -> usize {
        self.size
    }

    /// How many nodes the swaps have looked at.
    pub(crate) fn effort(&self) -> u64 {
        self.effort
    }

    /// For each new position, the old one.
    pub(crate) fn order(&self) -> impl Iterator<Item = usize> + '_ {
        self.groups.iter().map(|&group| group as usize)
    }

    /// Makes every node anew, from the bottom up, and points `roots` at the results.
    pub(crate) fn rebuild(
        &self,
        roots: &mut [Edge],
        mut make: impl FnMut(u32, Edge, Edge) -> Edge,
    ) {
        let mut made = vec![Edge::TRUE; self.nodes.len()];
        let new = |made: &[Edge], f: Edge| made[f.index()].signed_as(f);
        for level in (0..self.lists.len()).rev() {
            for &index in &self.lists[2 * self.groups[level / 2] as usize + level % 2] {
                let node = self.nodes[index as usize];
                made[index as usize] =
                    make(level as u32, new(&made, node.high), new(&made, node.low));
            }
        }
        for (root, &copy) in roots.iter_mut().zip(&self.roots) {
            *root = new(&made, copy);
        }
    }

    /// Moves each block, the widest first, to the position where the diagram is smallest. A block is a run
    /// of groups that are of one `family`. `stop` is told the effort so far.
    pub(crate) fn sift(&mut self, family: impl Fn(u32) -> usize, stop: impl Fn(u64) -> bool) {
        let runs = self.groups.chunk_by(|&a, &b| family(a) == family(b));
        let mut blocks: Vec<Vec<u32>> = runs.map(<[u32]>::to_vec).collect();
        blocks.sort_by_key(|block| std::cmp::Reverse(self.width(block)));
        for block in blocks {
            if stop(self.effort) || self.width(&block) == 0 {
                break;
            }
            let start = self.groups.iter().position(|&other| other == block[0]).unwrap_or(0);
            let (len, last) = (block.len(), self.groups.len() - block.len());
            let mut best = (self.size, start);
            let (near, far) = if start > last / 2 { (last, 0) } else { (0, last) };
            let at = self.explore(len, start, near, &family, &stop, &mut best);
            self.travel(len, at, start);
            let at = self.explore(len, start, far, &family, &stop, &mut best);
            self.travel(len, at, best.1);
        }
        self.restore_top();
    }

    /// Bits that were put on top for later use, such as a controller's counter, stay there.
    fn restore_top(&mut self) {
        let unread = (0..self.groups.len() as u32).take_while(|&it| self.width(&[it]) == 0).count();
        self.groups.sort_by_key(|&group| group as usize >= unread);
    }

    /// Moves the groups into `order`, unless `stop`, which is told the size, ends it early.
    pub(crate) fn arrange(
        &mut self,
        order: impl Iterator<Item = u32>,
        stop: impl Fn(usize) -> bool,
    ) -> bool {
        for (to, group) in order.enumerate() {
            let from = self.groups.iter().position(|&other| other == group).unwrap_or(to);
            for upper in (to..from).rev() {
                self.swap_groups(upper);
                if stop(self.size) {
                    return false;
                }
            }
        }
        self.restore_top();
        true
    }

    fn width(&self, groups: &[u32]) -> usize {
        let of = |&group: &u32| &self.lists[2 * group as usize..][..2];
        groups.iter().flat_map(of).map(Vec::len).sum()
    }

    /// Moves the `len` groups at `at` toward `end` while that may pay, and returns where they stopped.
    /// They stop inside no other block.
    fn explore(
        &mut self,
        len: usize,
        mut at: usize,
        end: usize,
        family: impl Fn(u32) -> usize,
        stop: impl Fn(u64) -> bool,
        best: &mut (usize, usize),
    ) -> usize {
        let down = end > at;
        // Only the block itself and the groups still to be passed can shrink.
        let mut ahead =
            self.width(if down { &self.groups[at + len..] } else { &self.groups[..at] });
        while at != end && !stop(self.effort) {
            let (to, passed) = if down { (at + 1, at + len) } else { (at - 1, at - 1) };
            ahead -= self.width(&self.groups[passed..=passed]);
            self.travel(len, at, to);
            at = to;
            let around = at.checked_sub(1).zip(self.groups.get(at + len));
            if around.is_some_and(|(above, &below)| family(self.groups[above]) == family(below)) {
                continue;
            }
            if self.size < best.0 {
                *best = (self.size, at);
            }
            let least = self.size - ahead - self.width(&self.groups[at..at + len]);
            if least >= best.0 || self.size as f64 > self.max_growth * best.0 as f64 {
                break;
            }
        }
        at
    }

    /// Moves the `len` groups at `from` to `to`.
    fn travel(&mut self, len: usize, from: usize, to: usize) {
        let down = (from..to).flat_map(|at| (at..at + len).rev());
        let up = (to..from).rev().flat_map(|at| at..at + len);
        down.chain(up).for_each(|upper| self.swap_groups(upper));
    }

    /// Swaps the groups at positions `upper` and `upper + 1`.
    fn swap_groups(&mut self, upper: usize) {
        let (a, b) = (2 * self.groups[upper], 2 * self.groups[upper + 1]);
        for (x, y) in [(a + 1, b), (a + 1, b + 1), (a, b), (a, b + 1)] {
            self.swap(x, y);
        }
        self.groups.swap(upper, upper + 1);
        self.effort += 4;
    }

    /// Moves variable `x` below `y`, which is just under it. Every node keeps its function.
    fn swap(&mut self, x: u32, y: u32) {
        if self.lists[x as usize].is_empty() || self.lists[y as usize].is_empty() {
            return;
        }
        let mut xs = std::mem::take(&mut self.lists[x as usize]);
        let mut tangled = std::mem::take(&mut self.tangled);
        self.effort += xs.len() as u64;
        xs.retain(|&index| {
            let node = self.nodes[index as usize];
            let reads_y =
                (self.nodes[node.high.index()].var == y) | (self.nodes[node.low.index()].var == y);
            if reads_y {
                tangled.push(index);
            }
            !reads_y
        });
        if !tangled.is_empty() {
            self.effort += (xs.len() + 3 * tangled.len() + self.lists[y as usize].len()) as u64;
            self.table.clear();
            self.table.resize((2 * xs.len() + 4 * tangled.len()).next_power_of_two(), 0);
            for &index in &xs {
                let node = self.nodes[index as usize];
                let slot = self.probe(node.high, node.low);
                self.table[slot] = index;
            }
            for &index in &tangled {
                self.untangle(index, x, y, &mut xs);
            }
            self.sweep(y);
            self.lists[y as usize].append(&mut tangled);
        }
        self.lists[x as usize] = xs;
        self.tangled = tangled;
    }

    /// Turns a node of `x` that reads `y` into a node of `y` over nodes of `x`.
    #[inline(always)]
    fn untangle(&mut self, index: u32, x: u32, y: u32, xs: &mut Vec<u32>) {
        let node = self.nodes[index as usize];
        let [(f11, f10), (f01, f00)] = [node.high, node.low].map(|f| {
            let child = &mut self.nodes[f.index()];
            child.references -= 1;
            if child.var == y { (child.high.signed_as(f), child.low.signed_as(f)) } else { (f, f) }
        });
        let (high, low) = (self.reference(x, f11, f01, xs), self.reference(x, f10, f00, xs));
        self.nodes[index as usize] = Node { var: y, high, low, references: node.references };
    }

    /// A counted reference to the node of `x` with these children.
    #[inline(always)]
    fn reference(&mut self, x: u32, high: Edge, low: Edge, xs: &mut Vec<u32>) -> Edge {
        if high == low {
            self.nodes[high.index()].references += 1;
            return high;
        }
        let node = Node { var: x, high: high.regular(), low: low.signed_as(high), references: 0 };
        let slot = self.probe(node.high, node.low);
        if self.table[slot] == 0 {
            self.nodes[high.index()].references += 1;
            self.nodes[low.index()].references += 1;
            let index = self.free.pop().unwrap_or_else(|| {
                self.nodes.push(node);
                self.nodes.len() as u32 - 1
            });
            self.nodes[index as usize] = node;
            self.table[slot] = index;
            xs.push(index);
            self.size += 1;
        }
        self.nodes[self.table[slot] as usize].references += 1;
        Edge(self.table[slot]).signed_as(high)
    }

    /// The slot that holds, or would hold, the node with these children.
    #[inline(always)]
    fn probe(&self, high: Edge, low: Edge) -> usize {
        let hash = (u64::from(high.0) << 32 | u64::from(low.0)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let mask = self.table.len() - 1;
        let mut slot = (hash >> (64 - self.table.len().trailing_zeros())) as usize;
        loop {
            let index = self.table[slot] as usize;
            if index == 0 || (self.nodes[index].high, self.nodes[index].low) == (high, low) {
                return slot;
            }
            slot = (slot + 1) & mask;
        }
    }

    /// Frees the nodes of `y` that a swap left unreferenced. Their children live on in the new nodes.
    fn sweep(&mut self, y: u32) {
        let Self { nodes, lists, free, size, .. } = self;
        lists[y as usize].retain(|&index| {
            let node = nodes[index as usize];
            if node.references == 0 {
                nodes[node.high.index()].references -= 1;
                nodes[node.low.index()].references -= 1;
                free.push(index);
                *size -= 1;
            }
            node.references != 0
        });
    }
}
