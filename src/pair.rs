//! A left state with a right state.

use std::ops::Index;

use crate::fuzzy::StateIndex;
use crate::kind::Side;

/// In the engine's table, `left` is the row and `right` the column.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Pair {
    pub left: StateIndex,
    pub right: StateIndex,
}

impl Pair {
    /// The pair with `own` on `side`.
    #[inline(always)]
    pub fn on(side: Side, own: StateIndex, other: StateIndex) -> Self {
        match side {
            Side::Left => Self { left: own, right: other },
            Side::Right => Self { left: other, right: own },
        }
    }

    #[inline(always)]
    pub fn at(row: usize, column: usize) -> Self {
        Self { left: StateIndex::new(row), right: StateIndex::new(column) }
    }
}

impl Index<Side> for Pair {
    type Output = StateIndex;

    #[inline(always)]
    fn index(&self, side: Side) -> &StateIndex {
        match side {
            Side::Left => &self.left,
            Side::Right => &self.right,
        }
    }
}
