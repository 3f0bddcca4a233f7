//! Orders the rows so that each is solved after the rows that it depends on.

use std::ops::Range;

use super::classes::{Block, by_block};
use crate::model::graph::Graph;
use crate::util::groups::sort_by_index;

/// The strongly connected components of one height.
#[derive(Clone, Debug)]
pub(in crate::engine) struct Stage {
    pub rows: Range<usize>,
    /// Whether some move stays inside the stage. If none does, one round settles it.
    pub cyclic: bool,
}

/// The states sorted by height and then by block, and the stages of that order. Unless `layered`,
/// all states form one stage.
pub(super) fn order(graph: &Graph, blocks: &[Block], layered: bool) -> (Vec<usize>, Vec<Stage>) {
    let moves = |x: usize| &graph.moves[x];
    let heights = match layered {
        true => heights(graph.len(), |x, nth| moves(x).get(nth).map(|step| step.state.index())),
        false => vec![0; graph.len()],
    };
    let rows = sort_by_index(&by_block(blocks), |&x| heights[x] as usize);
    let stays = |&x: &usize| moves(x).iter().any(|step| heights[step.state.index()] == heights[x]);
    let mut end = 0;
    let stages = rows.chunk_by(|&x, &y| heights[x] == heights[y]).map(|members| {
        end += members.len();
        Stage { rows: end - members.len()..end, cyclic: members.iter().any(stays) }
    });
    let stages = stages.collect();
    (rows, stages)
}

/// For each state, the length of the longest chain of components below its own. This is Tarjan's
/// algorithm on an explicit stack.
fn heights(count: usize, successor: impl Fn(usize, usize) -> Option<usize>) -> Vec<u32> {
    const UNSEEN: u32 = 0;
    const CLOSED: u32 = u32::MAX;
    // For a state in an open component, `low` is a position on `open`, from 1, and `heights` is
    // what its own moves have shown so far.
    let (mut low, mut heights) = (vec![UNSEEN; count], vec![0; count]);
    let (mut open, mut path) = (Vec::new(), Vec::new());
    for root in 0..count {
        let mut enter = (low[root] == UNSEEN).then_some(root);
        loop {
            if let Some(x) = enter.take() {
                open.push(x);
                low[x] = open.len() as u32;
                path.push((x, 0, low[x]));
            }
            let Some((x, next, entered)) = path.last_mut() else { break };
            match successor(*x, *next) {
                Some(y) if low[y] == UNSEEN => enter = Some(y),
                Some(y) => {
                    if low[y] == CLOSED {
                        heights[*x] = heights[*x].max(heights[y] + 1);
                    }
                    low[*x] = low[*x].min(low[y]);
                    *next += 1;
                }
                None => {
                    if low[*x] == *entered {
                        let first = *entered as usize - 1;
                        let height = open[first..].iter().fold(0, |most, &y| most.max(heights[y]));
                        open.drain(first..).for_each(|y| (low[y], heights[y]) = (CLOSED, height));
                    }
                    path.pop();
                }
            }
        }
    }
    heights
}
