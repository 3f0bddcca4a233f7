//! The greatest value in each column, by which a sweep skips the weak moves of a dense model.
//!
//! A move of degree `w` carries at most `w ⊗ ceiling` into or out of a column. Where that is within
//! the best reply in every column, the move can neither improve on the reply nor defeat it.

use std::ops::Range;

use super::vector::Lane;
use crate::engine::coding::algebra::{Algebra, Coded};
use crate::engine::table::Spans;

pub(super) struct Ceilings<T>(Vec<T>);

impl<T: Lane> Ceilings<T> {
    /// Over the first `rows`. They stay bounds while the table falls.
    pub fn of(values: &[T], spans: &Spans, rows: usize, columns: usize) -> Self {
        let mut ceilings = vec![T::zero(); columns.next_multiple_of(T::PER_TILE)];
        for span in spans.rows[..rows].iter().filter(|span| span.len > 0) {
            let ceilings = &mut ceilings[span.columns()];
            let values = &values[span.slots()][..ceilings.len()];
            for (at, ceiling) in ceilings.iter_mut().enumerate() {
                *ceiling = values[at].max(*ceiling);
            }
        }
        Self(ceilings)
    }

    /// The degree up to which moves do not matter in `tiles`, whose `best` replies lie `stride` apart.
    #[inline(never)]
    pub fn harmless(
        &self,
        algebra: &Coded<T>,
        tiles: &Range<usize>,
        best: &[T],
        stride: usize,
    ) -> T {
        let ceilings =
            self.0[tiles.start * T::PER_TILE..tiles.end * T::PER_TILE].chunks_exact(T::PER_TILE);
        let mut harmless = algebra.top;
        for (nth, ceilings) in ceilings.enumerate() {
            let best = &best[nth * stride..][..T::PER_TILE];
            for (at, ceiling) in ceilings.iter().enumerate() {
                harmless = harmless.min(algebra.implies(ceiling, &best[at]));
            }
        }
        harmless
    }
}
