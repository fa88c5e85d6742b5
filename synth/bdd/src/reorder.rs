//! How a manager's user can change the variable order, or keep it from changing.

use crate::Manager;

impl Manager {
    /// The bits, from the top level down.
    pub fn order(&self) -> Vec<usize> {
        let mut kernel = self.kernel();
        let order = kernel.order.clone();
        kernel.pass_time(order.len());
        order
    }

    /// Looks for a better order now. The manager also does so when the work calls for it.
    pub fn sift(&self) {
        self.kernel().sift(&mut self.roots().edges);
    }

    /// Sifts from a very different order, and so usually ends in another good one than [`Manager::sift`] would.
    pub fn sift_afresh(&self) {
        let mut order = self.order();
        let third = order.len() / 3;
        order.rotate_left(third);
        self.reorder(&order);
        // Sifts take turns at moving whole variables and single bits.
        self.sift();
        self.sift();
    }

    /// Takes on `order`, and says whether it did. It gives up if the diagrams grow far larger on the way.
    pub(crate) fn reorder(&self, order: &[usize]) -> bool {
        self.kernel().reorder(&mut self.roots().edges, order, |_, _| true)
    }

    /// Says that the order has been tuned to the work ahead, so that only much work or growth sifts again.
    pub fn settle_order(&self) {
        self.kernel().schedule.settled = true;
    }

    /// Runs `work`, which is unlike what a [settled](Manager::settle_order) order was tuned to, in whatever
    /// order suits it. Then it goes back to the settled order, unless that would take far more nodes.
    pub fn aside<T>(&self, work: impl FnOnce() -> T) -> T {
        let order = self.order();
        let settled = std::mem::replace(&mut self.kernel().schedule.settled, false);
        let result = work();
        self.kernel().schedule.settled = settled;
        if settled && order != self.order() {
            self.reorder(&order);
        }
        result
    }

    /// Runs `work` with `bits` on top of the order, if that takes no more nodes, and then goes back.
    /// Functions that differ only in those bits then share all their other nodes, and all the work on them.
    pub fn with_on_top<T>(&self, bits: &[usize], work: impl FnOnce() -> T) -> T {
        let (order, mut raised) = (self.order(), self.order());
        raised.sort_by_cached_key(|bit| !bits.contains(bit));
        let is_no_larger = |before, after| after <= before;
        let moved = raised != order
            && self.kernel().reorder(&mut self.roots().edges, &raised, is_no_larger);
        let result = work();
        if moved {
            self.reorder(&order);
        }
        result
    }

    /// Puts off sifting until `work` has ended or been interrupted.
    #[cfg(test)]
    pub(crate) fn without_sifting<T>(&self, work: impl FnOnce() -> T) -> T {
        let before = self.work();
        let due = std::mem::replace(&mut self.kernel().schedule.next_look, u64::MAX);
        let result = crate::budget::Interrupt::catch(work);
        let done = self.work() - before;
        self.kernel().schedule.next_look = due.saturating_add(done);
        result.unwrap_or_else(|interrupt| interrupt.raise())
    }
}
