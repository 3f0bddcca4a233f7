//! The jumps to 0 that sweeps can make without choosing any parent, where costs have no cap.
//!
//! A pair that has fallen has a parent: the challenge that last lowered it. A path of parents ends
//! only at an *anchor*: a nonzero pair not known to have fallen, or one of an earlier stage. A pair
//! that can reach no anchor goes round losing cycles for ever, and is 0. Two signs show that:
//!
//! - no path of moves leads from the pair's row to a row with an anchor;
//! - between the pair and all anchors lies a range of degrees that no pair has, and that is wider
//!   than one step can cross.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::vector::{Lane, load, splat, store};
use crate::engine::arena::Arena;
use crate::engine::table::Spans;

/// A gap is looked for down to this many steps below the least anchor.
const STEPS: usize = 16;

/// One stage of a table of uncapped costs.
pub(super) struct Drain<'a, T> {
    pub arena: &'a Arena<'a>,
    pub spans: &'a Spans,
    pub rows: Range<usize>,
    /// The most that one step takes off a code.
    pub step: T,
    /// The union of the marks so far.
    pub fallen: &'a [u64],
}

impl<T: Lane> Drain<'_, T> {
    /// Zeroes the pairs that can reach no anchor, marks them in `marks` and flags their rows.
    #[inline(always)]
    pub fn run<S: Simd>(&self, simd: S, values: &mut [T], marks: &mut [u64], fell: &mut [u64]) {
        let Self { arena, spans, ref rows, step, fallen } = *self;
        let (zero, none) = (splat(simd, T::zero()), splat(simd, T::max_value()));
        // Codes are taken minus 1, so that 0 wraps round to the greatest and never is the least.
        let less_one = splat(simd, T::one());
        let tiles = |x: usize| spans.rows[x].tiles(T::PER_TILE);

        let (mut anchors, mut settled) =
            (Vec::with_capacity(rows.len()), foldhash::HashMap::default());
        for x in rows.clone() {
            let mut least = none;
            for tile in tiles(x) {
                let has_fallen =
                    <T::Tile<S> as SimdBase<S>>::Mask::from_bitmask(simd, fallen[tile]);
                least = least.min(
                    has_fallen.select(none, load(simd, &values[tile * T::PER_TILE..]) - less_one),
                );
            }
            let earlier = arena.left.graph.moves[x]
                .iter()
                .map(|step| step.state.index())
                .filter(|&y| y < rows.start);
            let least_of = |y: usize| {
                values[spans.rows[y].slots()]
                    .iter()
                    .filter(|code| !code.is_zero())
                    .min()
                    .map_or(T::max_value(), |&code| code - T::one())
            };
            anchors.push(earlier.fold(least.reduce_min(), |least, y| {
                least.min(*settled.entry(y).or_insert_with(|| least_of(y)))
            }));
        }

        // `reach` sinks to the least code that steps down from an anchor can lead to.
        let (mut reach, mut gap) =
            (anchors.iter().copied().min().unwrap_or(T::max_value()), T::zero());
        let stage = spans.rows[rows.start].offset..spans.rows[rows.end - 1].slots().end;
        for _ in 0..STEPS {
            let (bar, mut least) = (splat(simd, reach.saturating_sub(step)), splat(simd, reach));
            for cells in values[stage.clone()].chunks_exact(T::PER_TILE) {
                let codes = load(simd, cells) - less_one;
                least = least.min(codes.simd_lt(bar).select(none, codes));
            }
            if std::mem::replace(&mut reach, least.reduce_min()) == reach {
                gap = reach;
                break;
            }
        }

        let holds =
            self.rows_that_reach(anchors.iter().map(|&least| least != T::max_value()).collect());
        for ((x, holds), fell) in rows.clone().zip(holds).zip(fell) {
            let up_to = splat(simd, if holds { gap } else { T::max_value() });
            for tile in tiles(x) {
                let cells = &mut values[tile * T::PER_TILE..];
                let codes = load(simd, cells);
                let lost = (codes - less_one).simd_lt(up_to);
                store::<T, S>(lost.select(zero, codes), cells);
                marks[tile] |= lost.to_bitmask();
                *fell |= lost.to_bitmask();
            }
        }
    }

    /// For each row of the stage, whether moves lead from it to one that `holds` at first.
    fn rows_that_reach(&self, mut holds: Vec<bool>) -> Vec<bool> {
        let rows = &self.rows;
        let mut pending: Vec<usize> = rows.clone().filter(|x| holds[x - rows.start]).collect();
        let mut open = rows.len() - pending.len();
        while let Some(y) = pending.pop().filter(|_| open > 0) {
            let sources = self.arena.left.incoming()[y].iter().map(|step| step.state.index());
            for x in sources.filter(|x| rows.contains(x)) {
                if !std::mem::replace(&mut holds[x - rows.start], true) {
                    pending.push(x);
                    open -= 1;
                }
            }
        }
        holds
    }
}
