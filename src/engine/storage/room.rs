//! What one descent holds, against its budget and the system's memory.
//!
//! Only the table must fit. All else is a shortcut, which is cut down or done without. That finishes runs
//! that would otherwise be refused: two grids of 2,500 states over product take 375 MB and 6 s, and under a
//! cap of 120 MB they take 90 s.

use crate::error::{Error, Result};
use crate::util::memory::Growth;

/// What takes memory beside the table.
#[derive(Clone, Copy)]
pub(in crate::engine) enum Holder {
    /// The work list.
    Front,
    Stamps,
    Jump,
    /// A second table, or the history of one.
    Copy,
}

pub(in crate::engine) struct Room {
    growth: Growth,
    total: usize,
    /// The bytes of each holder.
    held: [usize; 4],
    /// The least total that was refused, so that the system is not asked again and again.
    refused: usize,
}

impl Room {
    /// `table` is the bytes that are allocated already.
    pub fn new(growth: Growth, table: usize) -> Self {
        Self { growth: growth.holding(table), total: table, held: [0; 4], refused: usize::MAX }
    }

    /// Lets `holder` have `bytes` from now on, in place of what it had.
    #[inline]
    pub fn grant(&mut self, holder: Holder, bytes: usize) -> Result<()> {
        let total = self.total_with(holder, bytes);
        if total > self.total {
            self.growth.reach(total).inspect_err(|_| self.refused = self.refused.min(total))?;
        }
        self.total = total;
        self.held[holder as usize] = bytes;
        Ok(())
    }

    /// The same for a shortcut: returns whether it is granted.
    #[inline]
    pub fn admits(&mut self, holder: Holder, bytes: usize) -> bool {
        self.total_with(holder, bytes) < self.refused && self.grant(holder, bytes).is_ok()
    }

    /// Takes back all but `bytes` of what `holder` has.
    pub fn shrink(&mut self, holder: Holder, bytes: usize) {
        let bytes = bytes.min(self.held[holder as usize]);
        self.total = self.total_with(holder, bytes);
        self.held[holder as usize] = bytes;
    }

    /// The error for a run that cannot do without what was refused.
    pub fn shortage(&self) -> Error {
        self.growth.refusal(self.refused)
    }

    #[inline]
    fn total_with(&self, holder: Holder, bytes: usize) -> usize {
        (self.total - self.held[holder as usize]).saturating_add(bytes)
    }
}
