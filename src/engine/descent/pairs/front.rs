//! What a round must look at, and what that is estimated to cost on the work list.

use std::ops::Range;

use crate::engine::arena::Arena;
use crate::engine::cost_model::{
    JUMP_PAIR, JUMP_READING_DIVISOR, LIST_EDGE, LIST_MATCH, LIST_MOVE, LIST_PAIR,
    SHARE_REPLIES_DIVISOR, SHARE_REPLIES_FROM,
};
use crate::engine::rounds::InRow;
use crate::engine::table::{Layout, Marks, RowSet};
use crate::model::graph::by_action;
use crate::pair::Pair;

/// The pairs whose readers have not been told that they fell. Unless it is `All`, these are just the
/// marked slots of the stage.
pub(super) enum Front {
    /// Nothing has been tried yet.
    All,
    /// As a sweep leaves them.
    Rows(Vec<InRow>),
    /// As the work list and jumps leave them.
    Pairs(Vec<Pair>),
}

/// So many slots are handed over at once.
const SLOTS_AT_ONCE: usize = 256;

impl Front {
    /// The front that the `marks` hold in these `rows`.
    pub fn of_marks(rows: Range<usize>, layout: &Layout, marks: &Marks) -> Self {
        let count = |row| InRow { row, pairs: marks.within(layout.slots(row)).count() as u64 };
        Self::Rows(rows.map(count).filter(|row| row.pairs > 0).collect())
    }

    /// Leaves `All` in its place.
    pub fn take(&mut self) -> Self {
        std::mem::replace(self, Self::All)
    }

    /// The number of pairs, unless it is all.
    pub fn len(&self) -> Option<u64> {
        match self {
            Self::All => None,
            Self::Rows(rows) => Some(rows.iter().map(|row| row.pairs).sum()),
            Self::Pairs(pairs) => Some(pairs.len() as u64),
        }
    }

    /// A bound on the number of rows, unless it is all.
    pub fn rows(&self) -> Option<usize> {
        match self {
            Self::All => None,
            Self::Rows(rows) => Some(rows.len()),
            Self::Pairs(pairs) => Some(pairs.len()),
        }
    }

    /// Adds its rows to `set`, unless it is all.
    pub fn note_rows(&self, set: &mut RowSet) {
        match self {
            Self::All => {}
            Self::Rows(rows) => rows.iter().for_each(|row| set.insert(row.row)),
            Self::Pairs(pairs) => pairs.iter().for_each(|pair| set.insert(pair.left.index())),
        }
    }

    pub fn unmark(&self, layout: &Layout, marks: &mut Marks) {
        match self {
            Self::All => {}
            Self::Rows(rows) => rows.iter().for_each(|row| marks.clear(layout.slots(row.row))),
            Self::Pairs(pairs) => {
                pairs
                    .iter()
                    .filter_map(|&pair| layout.slot(pair))
                    .for_each(|slot| marks.remove(slot));
            }
        }
    }

    /// The pairs of a front that is not all.
    pub fn into_pairs(self, layout: &Layout, marks: &Marks) -> Vec<Pair> {
        match self {
            Self::All => unreachable!("a round has run"),
            Self::Pairs(pairs) => pairs,
            Self::Rows(rows) => {
                let mut pairs = Vec::with_capacity(rows.iter().map(|row| row.pairs as usize).sum());
                for row in rows.iter().map(|row| row.row) {
                    marks
                        .within(layout.slots(row))
                        .for_each(|slot| pairs.push(layout.pair(row, slot)));
                }
                pairs
            }
        }
    }

    /// Shows the slots of a front that is not all, some at a time.
    pub fn show_slots(&self, layout: &Layout, marks: &Marks, show: &mut dyn FnMut(&[usize])) {
        let mut slots = Vec::with_capacity(SLOTS_AT_ONCE);
        let mut add = |slot: usize| {
            slots.push(slot);
            if slots.len() == SLOTS_AT_ONCE {
                show(&slots);
                slots.clear();
            }
        };
        match self {
            Self::All => unreachable!("a round has run"),
            Self::Rows(rows) => {
                rows.iter().for_each(|row| marks.within(layout.slots(row.row)).for_each(&mut add));
            }
            Self::Pairs(pairs) => pairs.iter().filter_map(|&pair| layout.slot(pair)).for_each(add),
        }
        show(&slots);
    }
}

pub(super) struct ListCosts {
    /// For each row, telling the readers of one of its pairs.
    readers: Vec<u64>,
    /// For each row, trying the challenges of one of its pairs and answering those into it.
    challenges: Vec<u64>,
    /// Of the present stage: its nonzero pairs, a round on them all, and the mean of `readers`.
    live: u64,
    full_round: u64,
    mean_readers: u64,
}

impl ListCosts {
    pub fn new(arena: &Arena<'_>) -> Self {
        let columns = arena.right.graph.len() as f64;
        let mut per_column = vec![0.0; arena.actions];
        for step in arena.right.graph.moves.items() {
            per_column[step.action.index()] += 1.0 / columns;
        }
        let sides = arena.kind.movers().len() as f64;
        let mut readers = vec![LIST_PAIR; arena.left.graph.len()];
        let mut challenges = readers.clone();
        for (row, moves) in arena.left.graph.moves.iter().enumerate() {
            for step in moves {
                readers[step.state.index()] +=
                    (LIST_MOVE + LIST_MATCH * per_column[step.action.index()]) as u64;
            }
            let edges = by_action(moves)
                .map(|moves| moves.len() as f64 + per_column[moves[0].action.index()]);
            challenges[row] += (sides * edges.sum::<f64>()) as u64 * LIST_EDGE;
        }
        Self { readers, challenges, live: 0, full_round: 0, mean_readers: 0 }
    }

    /// Turns to a stage, whose rows each have `live` nonzero pairs.
    pub fn enter(&mut self, rows: Range<usize>, live: &dyn Fn(usize) -> u64) {
        let mut readers = 0u64;
        self.live = 0;
        self.full_round = 0;
        for row in rows {
            self.live += live(row);
            self.full_round = self.full_round.saturating_add(live(row) * self.challenges[row]);
            readers = readers.saturating_add(live(row) * self.readers[row]);
        }
        self.mean_readers = readers / self.live.max(1);
    }

    pub fn live(&self) -> u64 {
        self.live
    }

    pub fn readers(&self, row: usize) -> u64 {
        self.readers[row]
    }

    /// A round for `front` in which no best replies are shared among its pairs.
    pub fn apart(&self, front: &Front) -> u64 {
        match front {
            Front::All => self.full_round,
            Front::Rows(rows) => rows.iter().map(|row| row.pairs * self.readers[row.row]).sum(),
            Front::Pairs(pairs) => pairs.iter().map(|pair| self.readers[pair.left.index()]).sum(),
        }
    }

    /// With sharing, a round reads each edge of the net about twice at most.
    pub fn shared(&self, apart: u64) -> u64 {
        apart.min(self.full_round.saturating_mul(2))
    }

    /// Whether `count` pairs, which cost so much `apart`, are likely to have readers in common.
    pub fn is_worth_sharing(&self, apart: u64, count: u64) -> bool {
        apart > SHARE_REPLIES_FROM * count && apart > self.full_round / SHARE_REPLIES_DIVISOR
    }

    pub fn jump(&self, pairs: u64) -> u64 {
        let reading = pairs.saturating_mul(self.mean_readers) / JUMP_READING_DIVISOR;
        JUMP_PAIR * pairs + reading.min(self.full_round)
    }
}
