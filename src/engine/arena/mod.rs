//! The two models as the engine wants them: one signature, equal states merged, states reordered,
//! and for each left state the span of right states that can be related to it.

mod bound;
mod classes;
mod reach;
mod reduced;
mod source;
mod stages;

use std::ops::Range;

use bound::ArrangedBound;
use classes::Block;
pub(super) use reduced::Arranged;
use reduced::Reduced;
pub(super) use source::StateOrder;
use source::{Source, order_by_name};
pub(super) use stages::Stage;

use super::problem::{Models, Problem, Shape, merge};
use crate::control::Control;
use crate::error::Result;
use crate::kind::{RelationKind, Side};
use crate::lattice::Traits;
use crate::model::graph::{DegreeId, Graph, by_action};
use crate::pair::Pair;
use crate::util::both::Both;
use crate::util::sort::order_of;

/// Left states are the rows of the table and right states its columns. The right model's degrees
/// are numbered after the left's.
pub(super) struct Arena<'a> {
    pub kind: RelationKind,
    pub left: Arranged,
    pub right: Arranged,
    pub propositions: usize,
    pub actions: usize,
    /// For each row, the columns outside which it is 0.
    pub spans: Vec<Range<usize>>,
    /// Whether each span lies within a block of states that are bisimilar without their degrees.
    pub in_blocks: bool,
    /// The rows of a stage have moves only into that stage and earlier ones.
    pub stages: Vec<Stage>,
    /// With a bound no states are merged, as it may tell any two apart.
    pub bound: Option<ArrangedBound<'a>>,
}

/// About the most that a model takes while it is shrunk and ordered.
pub(super) fn bytes(graph: &Graph) -> u64 {
    const PER_STATE: u64 = 128;
    const PER_ENTRY: u64 = 64;

    PER_STATE * graph.len() as u64
        + PER_ENTRY * (graph.moves.items().len() + graph.labels.items().len()) as u64
}

impl<'a> Arena<'a> {
    pub fn new(
        models: Models<'a>,
        problem: Problem<'a>,
        traits: Traits,
        order: StateOrder,
    ) -> Result<Self> {
        let (left, right) = (models.left, models.right());
        let (propositions, [left_propositions, right_propositions]) =
            merge(left.propositions, right.propositions);
        let (actions, [left_actions, right_actions]) = merge(left.actions, right.actions);
        let source = |shape: Shape<'a>, propositions, actions| {
            let order = match order {
                StateOrder::ByName => order_by_name(shape.states),
                StateOrder::AsGiven => shape.states.indices().collect(),
            };
            Source {
                graph: shape.graph,
                propositions,
                actions,
                first_degree: shape.first_degree,
                order,
            }
        };
        let first = source(left, left_propositions, left_actions);
        let second = models.right.map(|right| source(right, right_propositions, right_actions));
        let sources = [&first, second.as_ref().unwrap_or(&first)];

        // Without zero divisors, a proposition or move without any answer makes a pair 0.
        let (Problem { settings, bound, .. }, strict) = (problem, traits.no_zero_divisors);
        // A budget is for tables and lists, and the progress is that of the rounds.
        let control = &Control { memory: None, progress: None, ..settings.control.clone() };
        let kind = settings.kind;
        let unbounded = settings.depth.is_none();
        let in_blocks = strict && unbounded && kind.has_back();
        let mut blocks = match in_blocks {
            true => classes::support_blocks(models, &first.order, kind.is_symmetric(), control)?,
            false => sources.map_both(|source| vec![Some(0); source.graph.len()]),
        };
        if let Some(focus) = problem.focus {
            reach::keep_reachable(&mut blocks, sources, focus, settings.depth);
        }
        let merging = bound.is_none().then_some(control);
        let left = &Reduced::new(sources[0], &blocks[0], merging)?;
        let is_one_model = std::ptr::eq(sources[0], sources[1]) && blocks[0] == blocks[1];
        let second =
            (!is_one_model).then(|| Reduced::new(sources[1], &blocks[1], merging)).transpose()?;
        let right = second.as_ref().unwrap_or(left);

        let columns = if in_blocks { classes::by_block(&right.blocks) } else { by_actions(right) };
        let (rows, stages) = stages::order(&left.graph, &left.blocks, unbounded);
        let columns_of_block = extents(columns.iter().map(|&u| right.blocks[u]));
        let spans = rows.iter().map(|&x| {
            let columns = left.blocks[x].and_then(|block| columns_of_block.get(block as usize));
            columns.cloned().unwrap_or_default()
        });
        let spans = spans.collect();

        let left = left.reorder(&rows, order);
        let right = right.reorder(&columns, order);
        let bound = bound.map(|bound| ArrangedBound::new(bound, &left.class_of, &right.class_of));
        let mut arena =
            Self { kind, left, right, propositions, actions, spans, in_blocks, stages, bound };
        if strict {
            arena.narrow_spans(unbounded);
        }
        Ok(arena)
    }

    #[inline(always)]
    pub fn model(&self, side: Side) -> &Arranged {
        match side {
            Side::Left => &self.left,
            Side::Right => &self.right,
        }
    }

    /// The row and the column of a pair of states.
    pub fn place(&self, states: Pair) -> Pair {
        Pair {
            left: self.left.class_of[states.left.index()],
            right: self.right.class_of[states.right.index()],
        }
    }

    /// A state's propositions and then its actions in one numbering, each with a degree. An action
    /// comes once for each move.
    pub fn features<'g>(
        &self,
        graph: &'g Graph,
        state: usize,
        with_actions: bool,
    ) -> impl Iterator<Item = (usize, DegreeId)> + use<'g> {
        let first_action = self.propositions;
        let labels =
            graph.labels[state].iter().map(|label| (label.proposition.index(), label.degree));
        let moves = if with_actions { &graph.moves[state] } else { &[][..] };
        labels
            .chain(moves.iter().map(move |step| (first_action + step.action.index(), step.degree)))
    }

    /// Cuts each span to lie between the first and the last column that has each of its row's
    /// features.
    fn narrow_spans(&mut self, with_actions: bool) {
        let mut extents = vec![(usize::MAX, 0); self.propositions + self.actions];
        for u in 0..self.right.graph.len() {
            for (feature, _) in self.features(&self.right.graph, u, with_actions) {
                extents[feature] = (extents[feature].0.min(u), u + 1);
            }
        }
        for x in 0..self.spans.len() {
            let Range { mut start, mut end } = self.spans[x];
            for (feature, _) in self.features(&self.left.graph, x, with_actions) {
                (start, end) = (start.max(extents[feature].0), end.min(extents[feature].1));
            }
            self.spans[x] = if start < end { start..end } else { 0..0 };
        }
    }

    /// The number of pairs within the spans.
    pub fn candidates(&self) -> u64 {
        self.spans.iter().map(|span| span.len() as u64).sum()
    }
}

/// The states with like actions side by side, so that a sweep for one action can pass over whole
/// tiles. Those without a block come first.
fn by_actions(model: &Reduced) -> Vec<usize> {
    /// The key holds so many actions, of so many bits each.
    const ACTIONS: usize = 5;
    const BITS: u32 = 12;
    const LAST: u64 = (1 << BITS) - 1;

    let key = |u: usize| {
        let actions =
            by_action(&model.graph.moves[u]).map(|moves| LAST.min(moves[0].action.index() as u64));
        let actions = actions.chain(std::iter::repeat(LAST)).take(ACTIONS);
        actions.fold(u64::from(model.blocks[u].is_some()), |key, action| key << BITS | action)
    };
    order_of((0..model.graph.len()).map(key))
}

/// For each block, the positions from its first in `blocks` to its last.
fn extents(blocks: impl Iterator<Item = Block>) -> Vec<Range<usize>> {
    let mut extents: Vec<Range<usize>> = Vec::new();
    for (at, block) in blocks.enumerate().filter_map(|(at, block)| Some((at, block? as usize))) {
        if extents.len() <= block {
            extents.resize(block + 1, 0..0);
        }
        let extent = &mut extents[block];
        *extent = if extent.end == 0 { at } else { extent.start }..at + 1;
    }
    extents
}
