//! The states that a query for some pairs depends on.

use super::classes::Block;
use super::source::Source;
use crate::kind::Side;
use crate::model::graph::reachable;
use crate::pair::Pair;

/// Takes the block from each state that the `focus` does not reach within `depth`. Its pairs then
/// count as 0, which cannot change the focus.
pub(super) fn keep_reachable(
    blocks: &mut [Vec<Block>; 2],
    sources: [&Source<'_>; 2],
    focus: &[Pair],
    depth: Option<usize>,
) {
    for side in Side::BOTH {
        let roots = focus.iter().map(|pair| pair[side]).collect();
        let reached = reachable(&sources[side.index()].graph.moves, roots, depth);
        for (block, _) in blocks[side.index()].iter_mut().zip(reached).filter(|entry| !entry.1) {
            *block = None;
        }
    }
}
