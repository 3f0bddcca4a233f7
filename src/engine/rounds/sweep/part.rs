//! Cuts the table into runs of rows, each for one thread to write.

use std::ops::Range;

use super::vector::Lane;
use crate::engine::rounds::stamps::Stamp;
use crate::engine::table::Spans;

pub(super) struct Part<'a, T> {
    pub rows: Range<usize>,
    /// The slot of `values[0]`.
    pub offset: usize,
    pub values: &'a mut [T],
    /// A word for each tile, or none.
    pub marks: &'a mut [u64],
    /// One for each slot, or none if no watch is kept.
    pub stamps: &'a mut [Stamp],
    /// The stamp for what falls.
    pub now: Stamp,
    /// The slots that got their first stamp.
    pub first_falls: u64,
    /// A number for each row: its nonzero pairs at the start, or nonzero if one of them fell.
    pub counts: &'a mut [u64],
}

impl<'a, T: Lane> Part<'a, T> {
    /// `rows` of a whole table. `counts` starts at their first.
    pub fn of(rows: Range<usize>, values: &'a mut [T], counts: &'a mut [u64]) -> Self {
        Self {
            rows,
            offset: 0,
            values,
            marks: &mut [],
            stamps: &mut [],
            now: 0,
            first_falls: 0,
            counts,
        }
    }

    /// Cuts this into about `count` parts.
    pub fn split(mut self, spans: &Spans, count: usize) -> Vec<Self> {
        let height = self.rows.len().div_ceil(count);
        let skipped = spans.rows[self.rows.start].offset - self.offset;
        self.take(self.rows.start..self.rows.start, skipped);
        let parts = self.rows.clone().step_by(height).map(|first| {
            let rows = first..self.rows.end.min(first + height);
            let slots = spans.rows[rows.end - 1].slots().end - self.offset;
            self.take(rows, slots)
        });
        parts.collect()
    }

    /// Takes the first `slots` away, as the part for `rows`.
    fn take(&mut self, rows: Range<usize>, slots: usize) -> Self {
        self.offset += slots;
        Self {
            offset: self.offset - slots,
            values: self.values.split_off_mut(..slots).unwrap_or_default(),
            marks: self.marks.split_off_mut(..slots / T::PER_TILE).unwrap_or_default(),
            stamps: self.stamps.split_off_mut(..slots).unwrap_or_default(),
            now: self.now,
            first_falls: 0,
            counts: self.counts.split_off_mut(..rows.len()).unwrap_or_default(),
            rows,
        }
    }
}
