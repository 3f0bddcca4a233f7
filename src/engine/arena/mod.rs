//! The two models as the engine wants them: one signature, equal states merged, states reordered,
//! and for each left state the span of right states that can be related to it.

mod classes;
mod partition;
mod reduced;
mod stages;

use std::ops::Range;
use std::sync::OnceLock;

pub(crate) use classes::first_bisimilar_states;
use reduced::{Reduced, Source, order_by_name};
pub(super) use stages::Stage;

use super::Settings;
use crate::fuzzy::StateId;
use crate::kind::RelationKind;
use crate::lattice::ResiduatedLattice;
use crate::model::KripkeModel;
use crate::model::graph::{DegreeId, Graph, Move, by_action};
use crate::util::groups::Groups;
use crate::util::names::Names;

pub(super) struct Side {
    pub graph: Graph,
    /// Built when the work list first needs it.
    pub incoming: OnceLock<Groups<Move>>,
    /// For each state of the model, the state of `graph` that stands for it.
    pub class_of: Vec<StateId>,
}

impl Side {
    #[inline]
    pub fn incoming(&self) -> &Groups<Move> {
        self.incoming.get_or_init(|| self.graph.incoming())
    }
}

/// Left states are the rows of the table and right states its columns. The right model's degrees
/// are numbered after the left's.
pub(super) struct Arena {
    pub kind: RelationKind,
    pub left: Side,
    pub right: Side,
    pub propositions: usize,
    pub actions: usize,
    /// For each row, the columns outside which it is 0.
    pub spans: Vec<Range<usize>>,
    /// Whether each span lies within a block of states that are bisimilar without their degrees.
    pub in_blocks: bool,
    /// The rows of a stage have moves only into that stage and earlier ones.
    pub stages: Vec<Stage>,
}

impl Arena {
    /// With `by_name`, nothing depends on the order in which the models' entries were given.
    pub fn new<'a, L: ResiduatedLattice>(
        left: &'a KripkeModel<L>,
        right: &'a KripkeModel<L>,
        settings: &Settings,
        by_name: bool,
    ) -> Self {
        let (propositions, [left_propositions, right_propositions]) =
            merge(&left.propositions, &right.propositions);
        let (actions, [left_actions, right_actions]) = merge(&left.actions, &right.actions);
        let source = |model: &'a KripkeModel<L>, propositions, actions, first_degree| {
            let order = if by_name {
                order_by_name(model.states())
            } else {
                model.states().ids().collect()
            };
            Source { graph: &model.graph, propositions, actions, first_degree, order }
        };
        let first = source(left, left_propositions, left_actions, 0);
        let second = (!std::ptr::eq(left, right))
            .then(|| source(right, right_propositions, right_actions, left.degrees.len()));
        let strict = left.lattice().structure().family.has_no_zero_divisors();
        Self::arrange(
            [&first, second.as_ref().unwrap_or(&first)],
            [propositions, actions],
            strict,
            by_name,
            settings,
        )
    }

    /// `strict` says that a proposition or move without any answer makes a pair 0.
    fn arrange(
        sources: [&Source<'_>; 2],
        [propositions, actions]: [usize; 2],
        strict: bool,
        by_name: bool,
        settings: &Settings,
    ) -> Self {
        let (kind, unbounded) = (settings.kind, settings.depth.is_none());
        let in_blocks = strict && unbounded && kind.has_back();
        let blocks = match in_blocks {
            true => classes::support_blocks(sources, kind.is_symmetric()),
            false => sources.map(|source| vec![Some(0); source.graph.len()]),
        };
        let left = &Reduced::new(sources[0], &blocks[0]);
        let second =
            (!std::ptr::eq(sources[0], sources[1])).then(|| Reduced::new(sources[1], &blocks[1]));
        let right = second.as_ref().unwrap_or(left);

        let mut columns: Vec<usize>;
        if in_blocks {
            columns = classes::by_block(&right.blocks);
        } else {
            columns = (0..right.graph.len()).collect();
            // With like actions side by side, a sweep for one action can pass over whole tiles.
            columns.sort_by_cached_key(|&u| {
                let actions = by_action(&right.graph.moves[u])
                    .map(|moves| moves[0].action.index().min(0xfff) as u64);
                actions
                    .chain(std::iter::repeat(0xfff))
                    .take(5)
                    .fold(0, |key, action| key << 12 | action)
            });
        }
        let mut block_spans = vec![0..0; left.graph.len()];
        for (at, block) in
            columns.iter().enumerate().filter_map(|(at, &u)| Some((at, right.blocks[u]? as usize)))
        {
            let span = &mut block_spans[block];
            *span = if span.end == 0 { at } else { span.start }..at + 1;
        }
        let (rows, stages) = stages::order(&left.graph, &left.blocks, unbounded);
        let spans = rows
            .iter()
            .map(|&x| left.blocks[x].map_or(0..0, |block| block_spans[block as usize].clone()))
            .collect();

        let (left, right) = (left.reorder(&rows, by_name), right.reorder(&columns, by_name));
        let mut arena = Self { kind, left, right, propositions, actions, spans, in_blocks, stages };
        if strict {
            arena.narrow_spans(unbounded);
        }
        arena
    }

    /// A state's propositions and then its actions in one numbering, each with a degree. An action
    /// comes once for each move.
    pub fn features<'a>(
        &self,
        graph: &'a Graph,
        state: usize,
        with_actions: bool,
    ) -> impl Iterator<Item = (usize, DegreeId)> + use<'a> {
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

/// The size of the union of two sorted lists, and where each list's names are in it.
fn merge(left: &Names, right: &Names) -> (usize, [Vec<usize>; 2]) {
    let (mut count, mut here, mut there) = (0, Vec::new(), Vec::new());
    loop {
        let [a, b] = [(left, here.len()), (right, there.len())]
            .map(|(names, at)| (at < names.len()).then(|| &names[at]));
        let Some(least) = a.into_iter().chain(b).min() else { return (count, [here, there]) };
        here.extend((a == Some(least)).then_some(count));
        there.extend((b == Some(least)).then_some(count));
        count += 1;
    }
}
