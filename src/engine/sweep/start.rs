//! Fills the table with what can be seen without looking at any next pair.
//!
//! A *feature* of a state is a proposition with its degree, or an action with the degree of the
//! state's strongest move by it. Comparing actions like propositions gives a bound that holds for
//! the first approximant, and it settles every challenge that has no reply. Sweeps rely on that.

use fearless_simd::prelude::*;

use super::kernel::Rows;
use super::vector::{Lane, Vectorised, load, splat, store};
use crate::engine::game::Game;
use crate::engine::table::Bands;
use crate::util::groups::Groups;

/// For each tile of columns, the features that occur in it and their degrees there.
pub(super) struct Features<T> {
    with_actions: bool,
    present: Groups<u32>,
    degrees: Groups<T>,
}

impl<T: Lane> Features<T> {
    pub fn new<A: Vectorised<Value = T>>(game: &Game<'_, A>, with_actions: bool) -> Self {
        let (arena, width) = (game.arena, T::PER_TILE);
        let (mut present, mut degrees) = (Groups::new(), Groups::new());
        let mut position = vec![None; arena.propositions + arena.actions];
        let (mut features, mut tiles) = (Vec::new(), Vec::new());
        for first in (0..arena.right.graph.len()).step_by(width) {
            for u in first..arena.right.graph.len().min(first + width) {
                for (feature, degree) in arena.features(&arena.right.graph, u, with_actions) {
                    let at = *position[feature].get_or_insert_with(|| {
                        features.push(feature as u32);
                        tiles.resize(tiles.len() + width, T::zero());
                        tiles.len() - width
                    });
                    tiles[at + u - first] = tiles[at + u - first].max(*game.weight(degree));
                }
            }
            features.iter().for_each(|&feature| position[feature as usize] = None);
            present.push(features.drain(..));
            degrees.push(tiles.drain(..));
        }
        Self { with_actions, present, degrees }
    }

    /// Fills `rows`, and counts each row's nonzero pairs.
    #[inline(always)]
    pub fn fill<S: Simd, A: Vectorised<Value = T>>(
        &self,
        simd: S,
        game: &Game<'_, A>,
        bands: &Bands,
        rows: Rows<'_, T>,
    ) {
        let (algebra, arena, width) = (*game.algebra, game.arena, T::PER_TILE);
        let (zero, top) = (splat(simd, T::zero()), splat(simd, algebra.one()));
        // Features from this one on must also be answered by the left state.
        let mutual = match (arena.kind.is_symmetric(), arena.kind.has_back()) {
            (true, _) => 0,
            (false, true) => arena.propositions as u32,
            (false, false) => u32::MAX,
        };
        let (mut own, mut strongest) =
            (vec![T::zero(); arena.propositions + arena.actions], Vec::new());
        for (x, count) in rows.range.clone().zip(rows.counts) {
            for (feature, degree) in arena.features(&arena.left.graph, x, self.with_actions) {
                strongest.extend(own[feature].is_zero().then_some(feature as u32));
                own[feature] = own[feature].max(*game.weight(degree));
            }
            strongest.sort_unstable_by_key(|&feature| std::cmp::Reverse(own[feature as usize]));
            strongest.dedup();

            let (band, span) = (bands.rows[x], &arena.spans[x]);
            let row = &mut rows.values[band.offset - rows.offset..][..band.len];
            for (tile, cells) in (band.first / width..).zip(row.chunks_exact_mut(width)) {
                let (present, mut bound, mut answered) = (&self.present[tile], top, 0);
                for (&feature, theirs) in present.iter().zip(self.degrees[tile].chunks_exact(width))
                {
                    let (mine, theirs) = (own[feature as usize], load(simd, theirs));
                    answered += usize::from(!mine.is_zero());
                    bound = bound.min(algebra.residuum_tile(simd, splat(simd, mine), theirs));
                    if feature >= mutual {
                        bound = bound.min(algebra.residuum_tile(simd, theirs, splat(simd, mine)));
                    }
                }
                if answered < strongest.len()
                    && let Some(&missing) =
                        strongest.iter().find(|feature| !present.contains(feature))
                {
                    bound =
                        bound.min(splat(simd, algebra.implies(&own[missing as usize], &T::zero())));
                }
                store::<T, S>(algebra.lower_tile(simd, top, bound).0, cells);
            }
            row[..span.start - band.first].fill(T::zero());
            row[span.end - band.first..].fill(T::zero());
            *count = 0;
            for cells in row.chunks_exact(width) {
                *count += u64::from(load(simd, cells).simd_gt(zero).to_bitmask().count_ones());
            }
            strongest.drain(..).for_each(|feature| own[feature as usize] = T::zero());
        }
    }
}
