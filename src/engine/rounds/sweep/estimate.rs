//! What a sweep is estimated to cost.

use crate::engine::cost_model::{
    ROW, ROW_TILE, STRIP, STRIP_COLUMN, STRIP_MOVE, SWEEP, SWEEP_ITEM, THIN_MOVE, THIN_TILE, WAKING,
};
use crate::engine::rounds::columns::{ActionMoves, RightMoves};
use crate::engine::rounds::fans::{Fans, Strip, strips};

#[derive(Clone, Copy)]
pub(super) struct StripCost {
    /// Taking the strip through the right moves when it is transposed,
    transposed: u64,
    /// and one fan at a time.
    thin: u64,
    /// Reading and writing its rows.
    rows: u64,
}

impl StripCost {
    /// `width` is the lanes of a tile.
    pub fn of(strip: &Strip<'_>, right: &ActionMoves, width: usize) -> Self {
        let tiles = right.tiles as u64;
        let moves = right.moves.len() as u64;
        let rows: usize = strip.iter().map(|fan| 1 + fan.transitions.len()).sum();
        Self {
            transposed: STRIP + tiles * width as u64 * STRIP_COLUMN + moves * STRIP_MOVE,
            thin: strip.len() as u64 * (moves * THIN_MOVE + tiles * THIN_TILE),
            rows: rows as u64 * (ROW + tiles * ROW_TILE),
        }
    }

    /// Whether the strip has so few fans that transposing would not pay.
    pub fn is_thin(&self) -> bool {
        self.thin < self.transposed
    }

    pub fn total(&self) -> u64 {
        self.transposed.min(self.thin) + self.rows
    }
}

/// The sizes of a stage's full sweep, from which the cost of a partial one is estimated.
#[derive(Default)]
pub(super) struct SweepCost {
    width: usize,
    rows: usize,
    fans: usize,
    strips: u64,
    /// The strips that are not full.
    tails: u64,
    through_moves: u64,
    through_rows: u64,
}

impl SweepCost {
    pub fn of(fans: &Fans, rows: usize, right: &RightMoves, width: usize) -> Self {
        let mut this = Self { width, rows, fans: fans.len(), ..Self::default() };
        for strip in strips(&fans.reading(None), width) {
            let cost = StripCost::of(strip, &right.by_action[strip[0].action().index()], width);
            this.strips += 1;
            this.tails += u64::from(strip.len() < width);
            this.through_moves += cost.total() - cost.rows;
            this.through_rows += cost.rows;
        }
        this
    }

    /// After so many rows fell, or of all.
    pub fn after(&self, fallen_rows: Option<usize>) -> u64 {
        let share =
            fallen_rows.map_or(1.0, |fallen| (WAKING * fallen as f64 / self.rows as f64).min(1.0));
        let fans = share * self.fans as f64;
        let strips = fans.min(self.tails as f64 + fans / self.width as f64).min(self.strips as f64);
        let through_moves = strips / self.strips.max(1) as f64 * self.through_moves as f64;
        let fixed = SWEEP + SWEEP_ITEM * (self.fans + self.rows) as u64;
        fixed + (share * self.through_rows as f64 + through_moves) as u64
    }
}
