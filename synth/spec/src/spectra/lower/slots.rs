//! Lets statements that never run at the same time share their hidden variables.

#[derive(Clone, Copy)]
pub(super) enum Slot {
    Thread,
    Clock,
    Count,
    Choice,
    Flag,
}

/// For each kind of slot, how many are taken.
pub(super) type Taken = [usize; 5];

#[derive(Default)]
pub(super) struct Slots {
    /// By the statements around this one, and those beside it.
    taken: Taken,
    /// At the most, since the present branch began.
    peak: Taken,
}

impl Slots {
    pub(super) fn next(&self, kind: Slot) -> usize {
        self.taken[kind as usize]
    }

    pub(super) fn take(&mut self, kind: Slot) -> usize {
        let kind = kind as usize;
        self.taken[kind] += 1;
        self.peak[kind] = self.peak[kind].max(self.taken[kind]);
        self.taken[kind] - 1
    }

    pub(super) fn taken(&self) -> Taken {
        self.taken
    }

    /// Frees all that was taken after [`Self::taken`] gave `before`.
    pub(super) fn free(&mut self, before: Taken) {
        self.taken = before;
    }

    /// Begins a branch that runs beside the following ones. The result is for [`Self::end_branch`].
    pub(super) fn begin_branch(&mut self) -> Taken {
        std::mem::replace(&mut self.peak, self.taken)
    }

    /// Whatever the branch has used stays taken.
    pub(super) fn end_branch(&mut self, outer_peak: Taken) {
        self.taken = self.peak;
        self.peak = std::array::from_fn(|kind| self.peak[kind].max(outer_peak[kind]));
    }
}
