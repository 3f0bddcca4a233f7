//! The two partitions that shrink a comparison: classes within a model, and blocks across both.

use super::partition::{Arrow, Partition, System};
use crate::fuzzy::StateId;
use crate::model::graph::Graph;

/// Crisp bisimilarity, with degrees as part of the labels.
impl System for Graph {
    const LOOKAHEAD: usize = 1;

    fn len(&self) -> usize {
        self.moves.len()
    }

    fn marks(&self, state: usize) -> impl Iterator<Item = u64> {
        self.labels[state]
            .iter()
            .map(|label| (label.proposition.index() as u64) << 32 | label.degree.index() as u64)
    }

    fn arrows(&self, state: usize) -> impl Iterator<Item = Arrow> {
        self.moves[state].iter().map(|step| Arrow {
            action: step.action.index() as u32,
            degree: step.degree.index() as u32,
            target: step.state.index() as u32,
        })
    }
}

/// Each state's class under crisp bisimilarity, numbered by first appearance in `order`, and each
/// class's first state. If refinement would take too long, each state is its own class.
pub(super) fn classes(graph: &Graph, order: &[StateId]) -> (Vec<StateId>, Vec<StateId>) {
    let Partition { block_of, complete, .. } = Partition::of(graph);
    let mut numbers = vec![None; order.len()];
    let (mut class_of, mut firsts) =
        (vec![StateId::default(); order.len()], Vec::with_capacity(order.len()));
    for &x in order {
        let block = if complete { block_of[x.index()] as usize } else { x.index() };
        class_of[x.index()] = *numbers[block].get_or_insert_with(|| {
            firsts.push(x);
            StateId::new(firsts.len() - 1)
        });
    }
    (class_of, firsts)
}

/// For each state, the first state of its class.
pub(crate) fn first_bisimilar_states(graph: &Graph) -> Vec<StateId> {
    let (class_of, firsts) =
        classes(graph, &(0..graph.len()).map(StateId::new).collect::<Vec<_>>());
    class_of.iter().map(|class| firsts[class.index()]).collect()
}

/// Two graphs side by side, with their degrees forgotten.
struct Supports<'a> {
    graphs: [&'a Graph; 2],
    /// The number of the right graph's first state; 0 if both graphs are one.
    offset: usize,
    with_labels: bool,
}

impl Supports<'_> {
    fn locate(&self, state: usize) -> (&Graph, usize) {
        if state < self.offset { (self.graphs[0], 0) } else { (self.graphs[1], self.offset) }
    }
}

impl System for Supports<'_> {
    const LOOKAHEAD: usize = 2;

    fn len(&self) -> usize {
        self.offset + self.graphs[1].len()
    }

    fn marks(&self, state: usize) -> impl Iterator<Item = u64> {
        let (graph, first) = self.locate(state);
        let labels = if self.with_labels { &graph.labels[state - first] } else { &[][..] };
        labels.iter().map(|label| label.proposition.index() as u64)
    }

    fn arrows(&self, state: usize) -> impl Iterator<Item = Arrow> {
        let (graph, first) = self.locate(state);
        graph.arrows(state - first).map(move |arrow| Arrow {
            degree: 0,
            target: first as u32 + arrow.target,
            ..arrow
        })
    }
}

/// Blocks of the states of both graphs, such that states in different blocks are not bisimilar once
/// degrees are forgotten. A state whose block lies wholly in its own graph gets `None`.
///
/// Propositions count only if `with_labels`. Blocks are numbered by their first left state.
pub(super) fn support_blocks(
    graphs @ [left, right]: [&Graph; 2],
    with_labels: bool,
) -> [Vec<Option<u32>>; 2] {
    let offset = if std::ptr::eq(left, right) { 0 } else { left.len() };
    let block_of = Partition::of(&Supports { graphs, offset, with_labels }).block_of;
    let sides = [&block_of[..left.len()], &block_of[offset..]];
    let mut on_right = vec![false; block_of.len()];
    sides[1].iter().for_each(|&block| on_right[block as usize] = true);
    let mut numbers = vec![None; block_of.len()];
    for (x, &block) in (0..).zip(sides[0]).filter(|(_, block)| on_right[**block as usize]) {
        numbers[block as usize].get_or_insert(x);
    }
    sides.map(|side| side.iter().map(|&block| numbers[block as usize]).collect())
}
