//! A solved table, seen as a relation between the states of the models.
//!
//! The result stays on the classes and in its narrow lanes; a degree is decoded when it is read.

mod bits;
mod codes;
mod plain;

pub(super) use bits::Bits;
pub(super) use codes::Codes;
pub(super) use plain::Plain;

use super::arena::Arena;
use super::coding::Decoder;
use super::table::history::Bracket;
use crate::fuzzy::{Entries, StateIndex, Summary};
use crate::lattice::grade::Grade;
use crate::pair::Pair;
use crate::util::groups::Groups;

/// An answer that can also tell, without decoding, which pairs have degree 1.
pub(super) trait Solved<V>: Entries<V> {
    fn is_one(&self, left: StateIndex, right: StateIndex) -> bool;

    /// The right states that have degree 1 with `left`, in order.
    fn ones(&self, left: StateIndex) -> Vec<StateIndex>;

    /// The number of all such pairs, where there is a quick way to it.
    fn count_ones(&self) -> Option<u64> {
        None
    }

    /// What the history tells of an earlier approximant. Without a history, nothing.
    fn bracket(&self, _pair: Pair, _depth: usize) -> Bracket<V> {
        Bracket { at_least: None, at_most: None }
    }

    /// The depth at which the history ends.
    fn depth(&self) -> usize {
        0
    }
}

/// The row and the column of each state.
struct Classes {
    row_of: Vec<StateIndex>,
    column_of: Vec<StateIndex>,
    /// The right states of each column.
    members: Groups<StateIndex>,
    rows: usize,
}

impl Classes {
    fn new(
        row_of: Vec<StateIndex>,
        column_of: Vec<StateIndex>,
        [rows, columns]: [usize; 2],
    ) -> Self {
        let states =
            column_of.iter().enumerate().map(|(u, column)| (column.index(), StateIndex::new(u)));
        Self { members: Groups::collect(columns, states), row_of, column_of, rows }
    }

    fn of(arena: &Arena<'_>) -> Self {
        let Arena { left, right, .. } = arena;
        Self::new(
            left.class_of.clone(),
            right.class_of.clone(),
            [left.graph.len(), right.graph.len()],
        )
    }

    #[inline]
    fn place(&self, left: StateIndex, right: StateIndex) -> Pair {
        Pair { left: self.row_of[left.index()], right: self.column_of[right.index()] }
    }

    /// The number of left states in each row.
    fn heights(&self) -> Vec<usize> {
        let mut heights = vec![0; self.rows];
        self.row_of.iter().for_each(|row| heights[row.index()] += 1);
        heights
    }

    /// The columns of more than one state, in order.
    fn shared_columns(&self) -> Vec<usize> {
        (0..self.members.len()).filter(|&column| self.members[column].len() > 1).collect()
    }

    /// The right states of `columns`, in order.
    fn states_of(&self, columns: &mut dyn Iterator<Item = usize>) -> Vec<StateIndex> {
        let mut states = Vec::new();
        columns.for_each(|column| states.extend_from_slice(&self.members[column]));
        states.sort_unstable();
        states
    }

    /// The same without sorting, for when they are many.
    fn most_states_of(&self, columns: &mut dyn Iterator<Item = usize>) -> Vec<StateIndex> {
        let mut is_wanted = vec![false; self.members.len()];
        columns.for_each(|column| is_wanted[column] = true);
        // Each state is written, and only the wanted ones are kept, as a branch would be a coin toss.
        let (mut states, mut count) = (vec![StateIndex::default(); self.column_of.len()], 0);
        for (u, column) in self.column_of.iter().enumerate() {
            states[count] = StateIndex::new(u);
            count += usize::from(is_wanted[column.index()]);
        }
        states.truncate(count);
        states
    }
}

pub(super) struct Decoded {
    pub codes: Box<dyn Solved<u64>>,
    pub decode: Decoder<u64, Grade>,
}

impl Entries<Grade> for Decoded {
    fn get(&self, left: StateIndex, right: StateIndex) -> Option<Grade> {
        self.codes.get(left, right).map(&*self.decode)
    }

    fn row(&self, left: StateIndex) -> Vec<(StateIndex, Grade)> {
        self.codes.row(left).into_iter().map(|(u, code)| (u, (self.decode)(code))).collect()
    }

    fn states_where(&self, left: StateIndex, is_high: &dyn Fn(&Grade) -> bool) -> Vec<StateIndex> {
        self.codes.states_where(left, &|&code| is_high(&(self.decode)(code)))
    }

    fn row_cost(&self, left: StateIndex) -> Option<usize> {
        self.codes.row_cost(left)
    }

    fn summary(&self) -> Option<Summary> {
        self.codes.summary()
    }
}

impl Solved<Grade> for Decoded {
    fn is_one(&self, left: StateIndex, right: StateIndex) -> bool {
        self.codes.is_one(left, right)
    }

    fn ones(&self, left: StateIndex) -> Vec<StateIndex> {
        self.codes.ones(left)
    }

    fn count_ones(&self) -> Option<u64> {
        self.codes.count_ones()
    }

    fn bracket(&self, pair: Pair, depth: usize) -> Bracket<Grade> {
        self.codes.bracket(pair, depth).map(&*self.decode)
    }

    fn depth(&self) -> usize {
        self.codes.depth()
    }
}
