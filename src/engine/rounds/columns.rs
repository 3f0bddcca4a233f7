//! The right model's moves, sorted the way that work on whole rows reads them.

use std::ops::Range;

use super::fans::{Transition, transitions};
use crate::engine::arena::Arena;
use crate::fuzzy::StateIndex;

/// The most tiles of a run: enough to read whole stretches of a row, few enough to stay in cache.
pub(in crate::engine) const RUN: usize = 8;

/// The right moves by one action.
#[derive(Default)]
pub(in crate::engine) struct ActionMoves {
    /// Their part of the list of all right moves.
    pub moves: Range<usize>,
    /// Each tile that holds a source, with its part of `moves`.
    pub by_tile: Vec<(usize, Range<usize>)>,
    /// Runs of tiles that hold a source.
    pub sources: Vec<Range<usize>>,
    /// Runs of up to [`RUN`] tiles that hold a target.
    pub targets: Vec<Range<usize>>,
    /// The tiles of both.
    pub tiles: usize,
}

pub(in crate::engine) struct RightMoves {
    /// By action, and then by source.
    pub all: Vec<Transition>,
    pub by_action: Vec<ActionMoves>,
}

impl RightMoves {
    /// `width`, a power of two, is the columns of a tile.
    pub fn new(arena: &Arena<'_>, width: usize) -> Self {
        let columns = arena.right.graph.len();
        let all = transitions(&arena.right.graph, &mut (0..columns));
        let tile = |state: StateIndex| state.index() >> width.trailing_zeros();
        let mut by_action: Vec<_> = (0..arena.actions).map(|_| ActionMoves::default()).collect();
        // For each tile, the last action that had a target in it.
        let mut seen = vec![None; columns.div_ceil(width)];
        let mut first = 0;
        for moves in all.chunk_by(|a, b| a.action == b.action) {
            let action = moves[0].action;
            let targets = moves.iter().map(|step| tile(step.target));
            let mut targets: Vec<_> =
                targets.filter(|&tile| seen[tile].replace(action) != Some(action)).collect();
            targets.sort_unstable();
            let mut end = 0;
            let by_tile = moves.chunk_by(|a, b| tile(a.source) == tile(b.source)).map(|moves| {
                end += moves.len();
                (tile(moves[0].source), end - moves.len()..end)
            });
            let by_tile: Vec<_> = by_tile.collect();
            let sources: Vec<_> = by_tile.iter().map(|entry| entry.0).collect();
            by_action[action.index()] = ActionMoves {
                moves: first..first + moves.len(),
                by_tile,
                tiles: targets.len() + sources.len(),
                sources: runs(&sources, usize::MAX),
                targets: runs(&targets, RUN),
            };
            first += moves.len();
        }
        Self { all, by_action }
    }
}

impl ActionMoves {
    /// The part of `by_tile` within `tiles`.
    pub fn starting_in(&self, tiles: &Range<usize>) -> &[(usize, Range<usize>)] {
        let from = &self.by_tile[self.by_tile.partition_point(|entry| entry.0 < tiles.start)..];
        &from[..from.partition_point(|entry| entry.0 < tiles.end)]
    }
}

fn runs(sorted: &[usize], longest: usize) -> Vec<Range<usize>> {
    let runs = sorted.chunk_by(|a, b| a + 1 == *b).flat_map(|run| run.chunks(longest));
    runs.map(|run| run[0]..run[0] + run.len()).collect()
}
