//! A bound, seen by rows and columns.

use crate::engine::problem::Bound;
use crate::fuzzy::StateIndex;
use crate::model::graph::DegreeId;
use crate::pair::Pair;

pub(in crate::engine) struct ArrangedBound<'a> {
    bound: &'a dyn Bound,
    state_of_row: Vec<StateIndex>,
    state_of_column: Vec<StateIndex>,
    column_of: Vec<StateIndex>,
}

impl<'a> ArrangedBound<'a> {
    /// No two states may share a row or a column.
    pub(super) fn new(
        bound: &'a dyn Bound,
        row_of: &[StateIndex],
        column_of: &[StateIndex],
    ) -> Self {
        Self {
            bound,
            state_of_row: inverse(row_of),
            state_of_column: inverse(column_of),
            column_of: column_of.to_vec(),
        }
    }

    /// The most that a pair may have, or `None` for 0.
    pub fn get(&self, Pair { left: row, right: column }: Pair) -> Option<DegreeId> {
        self.bound.get(self.state_of_row[row.index()], self.state_of_column[column.index()])
    }

    /// At least the number of pairs that may be nonzero, if that is known.
    pub fn count(&self) -> Option<u64> {
        self.bound.count()
    }

    /// The columns that may be nonzero in `row`, in no order, each with the most that it may have.
    pub fn row(&self, row: usize) -> impl Iterator<Item = (usize, DegreeId)> {
        let entries = self.bound.row(self.state_of_row[row]).into_iter();
        entries.map(|(u, most)| (self.column_of[u.index()].index(), most))
    }
}

fn inverse(permutation: &[StateIndex]) -> Vec<StateIndex> {
    let mut inverse = vec![StateIndex::default(); permutation.len()];
    for (state, position) in permutation.iter().enumerate() {
        inverse[position.index()] = StateIndex::new(state);
    }
    inverse
}
