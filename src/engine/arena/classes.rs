//! The two partitions that shrink a comparison: blocks across both models, and classes within one.

use super::partition::{Arrow, Partition, System};
use super::source::Source;
use crate::fuzzy::StateIndex;
use crate::model::graph::Graph;
use crate::util::both::Both;
use crate::util::groups::sort_by_index;

/// The block of a state, or `None` if it is related to no state of the other model.
pub(super) type Block = Option<u32>;

/// Crisp bisimilarity within each block, with degrees as part of the labels. The states without a
/// block form one class.
struct Exact<'a> {
    graph: &'a Graph,
    blocks: &'a [Block],
}

impl System for Exact<'_> {
    const LOOKAHEAD: usize = 1;

    fn len(&self) -> usize {
        self.graph.len()
    }

    fn marks(&self, state: usize) -> impl Iterator<Item = u64> {
        let block = self.blocks[state].map(|block| u64::MAX << 32 | u64::from(block));
        let labels = if block.is_some() { &self.graph.labels[state] } else { &[][..] };
        let marks = labels
            .iter()
            .map(|label| (label.proposition.index() as u64) << 32 | label.degree.index() as u64);
        marks.chain(block)
    }

    fn arrows(&self, state: usize) -> impl Iterator<Item = Arrow> {
        let moves = if self.blocks[state].is_some() { &self.graph.moves[state] } else { &[][..] };
        moves.iter().map(|step| Arrow {
            action: step.action.index() as u32,
            degree: step.degree.index() as u32,
            target: step.state.index() as u32,
        })
    }
}

/// Each state's class, numbered by first appearance in `order`, and each class's first state. If
/// refinement would take too long, each state is its own class.
pub(super) fn classes(
    graph: &Graph,
    blocks: &[Block],
    order: &[StateIndex],
) -> (Vec<StateIndex>, Vec<StateIndex>) {
    let Partition { block_of, complete, .. } = Partition::of(&Exact { graph, blocks });
    if complete {
        number_classes(order, |x| block_of[x.index()] as usize)
    } else {
        singletons(order)
    }
}

/// The same with each state its own class.
pub(super) fn singletons(order: &[StateIndex]) -> (Vec<StateIndex>, Vec<StateIndex>) {
    number_classes(order, StateIndex::index)
}

fn number_classes(
    order: &[StateIndex],
    part_of: impl Fn(StateIndex) -> usize,
) -> (Vec<StateIndex>, Vec<StateIndex>) {
    let mut numbers = vec![None; order.len()];
    let (mut class_of, mut firsts) = (vec![StateIndex::default(); order.len()], Vec::new());
    for &x in order {
        class_of[x.index()] = *numbers[part_of(x)].get_or_insert_with(|| {
            firsts.push(x);
            StateIndex::new(firsts.len() - 1)
        });
    }
    (class_of, firsts)
}

/// Two models side by side, with their degrees forgotten.
struct Supports<'a> {
    sources: [&'a Source<'a>; 2],
    /// The number of the right model's first state; 0 if both models are one.
    offset: usize,
    with_labels: bool,
}

impl Supports<'_> {
    fn locate(&self, state: usize) -> (&Source<'_>, usize) {
        if state < self.offset { (self.sources[0], 0) } else { (self.sources[1], self.offset) }
    }
}

impl System for Supports<'_> {
    const LOOKAHEAD: usize = 2;

    fn len(&self) -> usize {
        self.offset + self.sources[1].graph.len()
    }

    fn marks(&self, state: usize) -> impl Iterator<Item = u64> {
        let (source, first) = self.locate(state);
        let labels = if self.with_labels { &source.graph.labels[state - first] } else { &[][..] };
        labels.iter().map(|label| source.propositions[label.proposition.index()] as u64)
    }

    fn arrows(&self, state: usize) -> impl Iterator<Item = Arrow> {
        let (source, first) = self.locate(state);
        source.graph.moves[state - first].iter().map(move |step| Arrow {
            action: source.actions[step.action.index()] as u32,
            degree: 0,
            target: (first + step.state.index()) as u32,
        })
    }
}

/// Blocks of the states of both models, such that states in different blocks are not bisimilar once
/// degrees are forgotten. Propositions count only if `with_labels`.
///
/// Blocks are numbered by their first left state, in the left model's order.
pub(super) fn support_blocks(
    sources @ [left, right]: [&Source<'_>; 2],
    with_labels: bool,
) -> [Vec<Block>; 2] {
    let offset = if std::ptr::eq(left, right) { 0 } else { left.graph.len() };
    let part_of = Partition::of(&Supports { sources, offset, with_labels }).block_of;
    let sides = [&part_of[..left.graph.len()], &part_of[offset..]];
    let mut on_right = vec![false; part_of.len()];
    sides[1].iter().for_each(|&part| on_right[part as usize] = true);
    let (mut numbers, mut next) = (vec![None; part_of.len()], 0..);
    for part in left.order.iter().map(|x| sides[0][x.index()] as usize) {
        if on_right[part] && numbers[part].is_none() {
            numbers[part] = next.next();
        }
    }
    sides.map_both(|side| side.iter().map(|&part| numbers[part as usize]).collect())
}

/// The states in the order of their blocks, those without one first.
pub(super) fn by_block(blocks: &[Block]) -> Vec<usize> {
    let states: Vec<usize> = (0..blocks.len()).collect();
    sort_by_index(&states, |&x| blocks[x].map_or(0, |block| block as usize + 1))
}
