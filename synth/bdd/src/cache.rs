//! The lossy memo of operations. It starts small and grows with the work.

use allocator_api2::vec::Vec;
use hugealloc::HugeAlloc;

use crate::store::{Edge, prefetch};

/// An operation and its operands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Key(u32, u32, u32);

/// Operations of up to two operands.
#[derive(Clone, Copy)]
pub(crate) enum Op {
    And,
    Xor,
    Restrict,
    Prime,
    Unprime,
    Hold,
}

/// No edge has this bit, so it tells the kinds of key apart.
const MARK: u32 = 1 << 30;

impl Key {
    pub(crate) fn binary(op: Op, f: Edge, g: Edge) -> Self {
        Self(f.0, g.0, MARK | op as u32)
    }

    pub(crate) fn and_exists(f: Edge, g: Edge, cube: Edge) -> Self {
        Self(f.0, g.0, cube.0)
    }

    pub(crate) fn ite(f: Edge, g: Edge, h: Edge) -> Self {
        Self(f.0 | MARK, g.0, h.0)
    }

    pub(crate) fn intersects(f: Edge, g: Edge, h: Edge) -> Self {
        Self(f.0, g.0 | MARK, h.0)
    }

    #[inline(always)]
    fn hash(self) -> u64 {
        let pair =
            (u64::from(self.0) << 32 | u64::from(self.1)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (pair ^ pair >> 29).wrapping_add(u64::from(self.2)).wrapping_mul(0xbf58_476d_1ce4_e5b9)
    }
}

#[derive(Clone, Copy)]
#[repr(align(16))]
struct Entry(Key, Edge);

/// True and true is never looked up.
const EMPTY: Entry = Entry(Key(0, 0, 0), Edge::TRUE);

pub(crate) struct Cache {
    /// On huge pages, since every look-up lands somewhere else.
    entries: Vec<Entry, HugeAlloc>,
    shift: u32,
}

impl Cache {
    pub(crate) const ENTRY_BYTES: usize = size_of::<Entry>();

    /// `len` is a power of two.
    pub(crate) fn new(len: usize) -> Self {
        Self { entries: allocator_api2::vec![in HugeAlloc; EMPTY; len], shift: 64 - len.ilog2() }
    }

    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline(always)]
    pub(crate) fn get(&self, key: Key) -> Option<Edge> {
        let entry = self.entries[(key.hash() >> self.shift) as usize];
        (entry.0 == key).then_some(entry.1)
    }

    /// Starts to load the entry of `key`.
    #[inline(always)]
    pub(crate) fn prefetch(&self, key: Key) {
        prefetch(&self.entries[(key.hash() >> self.shift) as usize]);
    }

    #[inline(always)]
    pub(crate) fn put(&mut self, key: Key, result: Edge) -> Edge {
        self.entries[(key.hash() >> self.shift) as usize] = Entry(key, result);
        result
    }

    /// Forgets every result, and goes back to at most `len` entries. The memory is kept for growing again.
    pub(crate) fn clear(&mut self, len: usize) {
        self.entries.truncate(len);
        self.entries.fill(EMPTY);
        self.shift = 64 - self.len().ilog2();
    }

    /// Grows to `len` entries, a power of two. A key's place is the top of its hash, so an entry belongs in
    /// one of the places that its own is divided into. It is copied to all of them, which needs no hash.
    pub(crate) fn grow(&mut self, len: usize) {
        let (old, factor) = (self.len(), len / self.len());
        self.entries.reserve_exact(len - old);
        self.entries.resize(len, EMPTY);
        for at in (0..old).rev() {
            let entry = self.entries[at];
            self.entries[at * factor..][..factor].fill(entry);
        }
        self.shift = 64 - len.ilog2();
    }
}
