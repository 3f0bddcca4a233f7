//! The one jump that sweeps can make without parents.
//!
//! Over the product, a pair that has fallen has a parent, even though no sweep recorded which. A
//! path of parents can end only at a nonzero pair that has never fallen. If a row can reach no such
//! pair, then every path from it goes round losing cycles for ever, and the whole row is 0.

use std::ops::Range;

use super::vector::Lane;
use crate::engine::arena::Arena;
use crate::engine::table::{Bands, Moved};

#[derive(Default)]
pub(super) struct Drain {
    /// The union of the moved bits so far.
    fallen: Vec<u64>,
}

impl Drain {
    /// Zeroes the rows of the stage `rows` that can reach no pair that holds, and flags them in `fell`.
    pub fn run<T: Lane>(
        &mut self,
        (arena, bands): (&Arena, &Bands),
        rows: Range<usize>,
        values: &mut [T],
        moved: &mut Moved,
        fell: &mut [u64],
    ) {
        self.fallen.resize(moved.words.len(), 0);
        let tiles = |x: usize| {
            bands.rows[x]
                .slots()
                .step_by(T::PER_TILE)
                .map(|slot| (slot / T::PER_TILE, slot..slot + T::PER_TILE))
        };
        let nonzero = |cells: &[T]| {
            cells.iter().rev().fold(0, |mask, code| mask << 1 | u64::from(!code.is_zero()))
        };
        let mut holds = Vec::with_capacity(rows.len());
        for x in rows.clone() {
            tiles(x).for_each(|(tile, _)| self.fallen[tile] |= moved.words[tile]);
            holds.push(
                tiles(x).any(|(tile, slots)| nonzero(&values[slots]) & !self.fallen[tile] != 0),
            );
        }
        for (x, holds) in rows.clone().zip(&mut holds).filter(|(_, holds)| !**holds) {
            let mut settled = arena.left.graph.moves[x]
                .iter()
                .map(|step| step.state.index())
                .filter(|&y| y < rows.start);
            *holds =
                settled.any(|y| values[bands.rows[y].slots()].iter().any(|code| !code.is_zero()));
        }

        let mut pending: Vec<usize> = rows.clone().filter(|x| holds[x - rows.start]).collect();
        let mut open = rows.len() - pending.len();
        while let Some(y) = pending.pop().filter(|_| open > 0) {
            for x in arena.left.incoming()[y]
                .iter()
                .map(|step| step.state.index())
                .filter(|x| rows.contains(x))
            {
                if !std::mem::replace(&mut holds[x - rows.start], true) {
                    pending.push(x);
                    open -= 1;
                }
            }
        }
        for (x, fell) in rows.clone().zip(fell).filter(|(x, _)| !holds[x - rows.start]) {
            for (tile, slots) in tiles(x) {
                moved.words[tile] |= nonzero(&values[slots.clone()]);
                *fell |= moved.words[tile];
                values[slots].fill(T::zero());
            }
        }
    }
}
