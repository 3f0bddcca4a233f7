//! A partition with the history of its splits, which is a tree of ever finer partitions.

use std::ops::Range;

/// When a block was split off, and from which earlier one.
#[derive(Clone, Copy, Default)]
pub(crate) struct Birth {
    pub parent: u32,
    pub time: u32,
}

pub(crate) struct Tree {
    /// The last block of each state.
    pub block_of: Vec<u32>,
    /// In the order of time. A block had at most half of its parent's states, so it has few ancestors.
    pub(super) births: Vec<Birth>,
    /// For each block, its place in an order in which every block that ever was is an interval.
    places: Vec<u32>,
}

impl Tree {
    /// The time at which the states of one block are parted.
    pub const NEVER: u32 = u32::MAX;

    pub fn new(block_of: Vec<u32>, births: Vec<Birth>, places: Vec<u32>) -> Self {
        debug_assert!(births.is_sorted_by_key(|birth| birth.time));
        Self { block_of, births, places }
    }

    /// The same blocks, as if all were split off at once.
    pub fn flattened(mut self) -> Self {
        self.births.iter_mut().for_each(|birth| birth.time = 0);
        self
    }

    pub fn place(&self, block: u32) -> u32 {
        self.places[block as usize]
    }

    /// When the states of two blocks were parted.
    pub fn parted(&self, a: u32, b: u32) -> u32 {
        let (mut earlier, mut later, mut time) = (a.min(b), a.max(b), Self::NEVER);
        while earlier != later {
            let birth = self.births[later as usize];
            (earlier, later, time) =
                (earlier.min(birth.parent), earlier.max(birth.parent), birth.time);
        }
        time
    }

    /// For each block, the one that its states were in just before a `time`.
    pub fn before(&self, time: u32) -> Vec<u32> {
        let mut roots = vec![0; self.births.len()];
        for (block, birth) in self.births.iter().enumerate().skip(1) {
            roots[block] =
                if birth.time < time { block as u32 } else { roots[birth.parent as usize] };
        }
        roots
    }

    /// Widens a `range` of `blocks`, which are in the order of their places, to all that were with `block` just
    /// before a `time`. That takes the logarithm of their number.
    pub fn widen(
        &self,
        blocks: &[u32],
        range: Range<usize>,
        block: u32,
        time: u32,
    ) -> Range<usize> {
        let is_with = |other: &u32| self.parted(block, *other) >= time;
        let (before, after) = (&blocks[..range.start], &blocks[range.end..]);
        let reach = |len: usize, at: &dyn Fn(usize) -> usize, side: &[u32]| {
            let mut step = 1;
            while step <= len && is_with(&side[at(step)]) {
                step *= 2;
            }
            step.min(len + 1) - 1
        };
        let far = reach(before.len(), &|step| before.len() - step, before);
        let start =
            range.start - far + before[range.start - far..].partition_point(|it| !is_with(it));
        start
            ..range.end
                + after[..reach(after.len(), &|step| step - 1, after)].partition_point(is_with)
    }
}
