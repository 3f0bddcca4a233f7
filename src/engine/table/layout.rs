//! Which pairs have a slot. Slots run row by row, and within a row by column.

use std::ops::Range;

use crate::fuzzy::StateIndex;
use crate::pair::Pair;
use crate::util::groups::Groups;

/// The stored columns of one row, which are neighbours.
#[derive(Clone, Copy)]
pub(in crate::engine) struct Span {
    pub first: usize,
    pub len: usize,
    /// The slot of column `first`.
    pub offset: usize,
}

impl Span {
    #[inline(always)]
    pub fn slots(&self) -> Range<usize> {
        self.offset..self.offset + self.len
    }

    /// The tiles of `width` slots that hold the span.
    #[inline(always)]
    pub fn tiles(&self, width: usize) -> Range<usize> {
        self.offset / width..self.slots().end / width
    }

    #[inline(always)]
    pub fn columns(&self) -> Range<usize> {
        self.first..self.first + self.len
    }

    #[inline(always)]
    pub fn slot(&self, column: usize) -> Option<usize> {
        let at = column.wrapping_sub(self.first);
        (at < self.len).then(|| self.offset + at)
    }
}

/// A span for each row.
#[derive(Clone)]
pub(in crate::engine) struct Spans {
    pub rows: Vec<Span>,
    pub slots: usize,
}

impl Spans {
    /// Each range of columns is widened to whole tiles of `width`.
    pub fn new(columns: &[Range<usize>], width: usize) -> Self {
        let mut slots = 0usize;
        let rows = columns.iter().map(|columns| {
            let first = columns.start / width * width;
            let span =
                Span { first, len: columns.end.next_multiple_of(width) - first, offset: slots };
            slots = slots.saturating_add(span.len);
            span
        });
        Self { rows: rows.collect(), slots }
    }

    /// The tiles of `width` columns from the first to the last that one of `rows` stores.
    pub fn hull(&self, rows: &mut dyn Iterator<Item = StateIndex>, width: usize) -> Range<usize> {
        let spans = rows.map(|row| &self.rows[row.index()]).filter(|span| span.len > 0);
        let columns =
            spans.map(Span::columns).reduce(|a, b| a.start.min(b.start)..a.end.max(b.end));
        columns.map_or(0..0, |columns| columns.start / width..columns.end / width)
    }
}

pub(in crate::engine) enum Layout {
    Spans(Spans),
    /// For each row, its columns in order.
    Listed(Groups<StateIndex>),
}

impl Layout {
    #[inline(always)]
    pub fn slot(&self, pair: Pair) -> Option<usize> {
        match self {
            Self::Spans(spans) => spans.rows[pair.left.index()].slot(pair.right.index()),
            Self::Listed(columns) => Self::find(columns, pair),
        }
    }

    #[inline(never)]
    fn find(columns: &Groups<StateIndex>, pair: Pair) -> Option<usize> {
        let row = pair.left.index();
        Some(columns.range(row).start + columns[row].binary_search(&pair.right).ok()?)
    }

    #[inline(always)]
    pub fn slots(&self, row: usize) -> Range<usize> {
        match self {
            Self::Spans(spans) => spans.rows[row].slots(),
            Self::Listed(columns) => columns.range(row),
        }
    }

    /// The slots of some neighbouring rows, at least one.
    pub fn slots_of(&self, rows: &Range<usize>) -> Range<usize> {
        self.slots(rows.start).start..self.slots(rows.end - 1).end
    }

    /// The pair in `slot`, which must be one of `row`.
    #[inline(always)]
    pub fn pair(&self, row: usize, slot: usize) -> Pair {
        match self {
            Self::Spans(spans) => {
                Pair::at(row, spans.rows[row].first + slot - spans.rows[row].offset)
            }
            Self::Listed(columns) => {
                Pair { left: StateIndex::new(row), right: columns.items()[slot] }
            }
        }
    }
}
