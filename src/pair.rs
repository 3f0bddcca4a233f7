//! A left state with a right state, and the two sides.

use std::ops::Index;

use crate::fuzzy::StateIndex;

/// One of the two models of a comparison.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Left,
    Right,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Left, Self::Right];

    #[inline(always)]
    pub fn other(self) -> Self {
        match self {
            Self::Left => Self::Right,
            Self::Right => Self::Left,
        }
    }

    /// The position of this side in [`BOTH`](Self::BOTH).
    #[inline(always)]
    pub fn index(self) -> usize {
        self as usize
    }
}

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
