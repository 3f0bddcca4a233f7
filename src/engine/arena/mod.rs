//! The two models as the engine wants them: one signature, equal states merged, states reordered,
//! and for each left state the span of right states that can be related to it.

mod classes;
mod partition;
mod stages;

use std::ops::Range;
use std::sync::OnceLock;

pub(crate) use classes::first_bisimilar_states;
pub(super) use stages::Stage;

use super::Settings;
use crate::fuzzy::StateId;
use crate::kind::RelationKind;
use crate::lattice::ResiduatedLattice;
use crate::model::KripkeModel;
use crate::model::graph::{ActionId, DegreeId, Graph, Label, Move, PropositionId, by_action};
use crate::util::groups::{Groups, sort_by_index};
use crate::util::names::{Names, pack};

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
    pub fn new<L: ResiduatedLattice>(
        left: &KripkeModel<L>,
        right: &KripkeModel<L>,
        settings: &Settings,
        by_name: bool,
    ) -> Self {
        let (propositions, [left_propositions, right_propositions]) =
            merge(&left.propositions, &right.propositions);
        let (actions, [left_actions, right_actions]) = merge(&left.actions, &right.actions);
        let reduce = |model: &KripkeModel<L>, propositions, actions, first_degree| {
            let mut order: Vec<StateId> = model.states().ids().collect();
            if by_name {
                // Short names sort as words, which is an order as good as any.
                order.sort_by_cached_key(|&x| pack(model.states().name_of(x)));
                let long = order.partition_point(|&x| pack(model.states().name_of(x)).is_none());
                order[..long].sort_by_cached_key(|&x| model.states().name_of(x));
            }
            Reduced::new(
                &model.graph,
                &order,
                by_name,
                &Renaming { propositions, actions, first_degree },
            )
        };
        let first = reduce(left, left_propositions, left_actions, 0);
        let second = (!std::ptr::eq(left, right))
            .then(|| reduce(right, right_propositions, right_actions, left.degrees.len()));
        let strict = left.lattice().structure().family.has_no_zero_divisors();
        Self::arrange(
            [&first, second.as_ref().unwrap_or(&first)],
            propositions,
            actions,
            strict,
            settings,
        )
    }

    /// `strict` says that a proposition or move without any answer makes a pair 0.
    fn arrange(
        [left, right]: [&Reduced; 2],
        propositions: usize,
        actions: usize,
        strict: bool,
        settings: &Settings,
    ) -> Self {
        let (kind, unbounded) = (settings.kind, settings.depth.is_none());
        let in_blocks = strict && unbounded && kind.has_back();
        let [left_blocks, right_blocks] = if in_blocks {
            classes::support_blocks([&left.graph, &right.graph], kind.is_symmetric())
        } else {
            [left, right].map(|side| vec![Some(0); side.graph.len()])
        };

        // Columns with the same first actions lie together, so that a sweep for one action can
        // pass over whole tiles.
        let key = |u: usize| {
            let moves = if right_blocks[u].is_some() { &right.graph.moves[u] } else { &[][..] };
            let actions = by_action(moves).map(|moves| moves[0].action.index().min(0xfff) as u64);
            actions
                .chain(std::iter::repeat(0xfff))
                .take(5)
                .fold(0, |key, action| key << 12 | action)
        };
        let mut columns: Vec<usize> = (0..right.graph.len()).collect();
        if !in_blocks {
            columns.sort_by_cached_key(|&u| key(u));
        }
        let columns =
            sort_by_index(&columns, |&u| right_blocks[u].map_or(0, |block| block as usize + 1));
        let (rows, stages) = stages::order(&left.graph, &left_blocks, unbounded);

        let (left, right) =
            (left.reorder(&rows, &left_blocks), right.reorder(&columns, &right_blocks));
        let span = |&x: &usize| match left_blocks[x] {
            None => 0..0,
            block => {
                columns.partition_point(|&u| right_blocks[u] < block)
                    ..columns.partition_point(|&u| right_blocks[u] <= block)
            }
        };
        let spans = rows.iter().map(span).collect();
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

/// From one model's indices to the shared ones. It keeps their order.
struct Renaming {
    propositions: Vec<usize>,
    actions: Vec<usize>,
    first_degree: usize,
}

/// A model with its bisimilar states merged.
struct Reduced {
    graph: Graph,
    class_of: Vec<StateId>,
    /// Whether moves may now be repeated, or must be put in an order that ignores the input's.
    needs_sorting: bool,
}

impl Reduced {
    fn new(graph: &Graph, order: &[StateId], by_name: bool, renaming: &Renaming) -> Self {
        let (class_of, firsts) = classes::classes(graph, order);
        let degree = |degree: DegreeId| DegreeId::new(renaming.first_degree + degree.index());
        let mut labels = Groups::with_capacity(firsts.len(), graph.labels.items().len());
        let mut moves = Groups::with_capacity(firsts.len(), graph.moves.items().len());
        for x in firsts {
            labels.push(graph.labels[x.index()].iter().map(|label| Label {
                proposition: PropositionId::new(renaming.propositions[label.proposition.index()]),
                degree: degree(label.degree),
            }));
            moves.push(graph.moves[x.index()].iter().map(|step| Move {
                action: ActionId::new(renaming.actions[step.action.index()]),
                state: class_of[step.state.index()],
                degree: degree(step.degree),
            }));
        }
        Self {
            needs_sorting: by_name || moves.len() < graph.len(),
            graph: Graph { labels, moves },
            class_of,
        }
    }

    /// Puts the states in `order`. One without a block is related to nothing and loses its entries.
    fn reorder(&self, order: &[usize], blocks: &[Option<u32>]) -> Side {
        let mut position = vec![StateId::default(); order.len()];
        order.iter().enumerate().for_each(|(new, &old)| position[old] = StateId::new(new));
        let mut graph = Graph {
            labels: Groups::with_capacity(order.len(), self.graph.labels.items().len()),
            moves: Groups::with_capacity(order.len(), self.graph.moves.items().len()),
        };
        let mut moves = Vec::new();
        for &x in order {
            let live = blocks[x].is_some();
            let renumber = |step: &Move| Move { state: position[step.state.index()], ..*step };
            let (labels, own) = if live {
                (&self.graph.labels[x], &self.graph.moves[x])
            } else {
                (&[][..], &[][..])
            };
            moves.extend(own.iter().map(renumber));
            if self.needs_sorting {
                moves.chunk_by_mut(|a, b| a.action == b.action).for_each(<[Move]>::sort_unstable);
                moves.dedup();
            }
            graph.moves.push(moves.drain(..));
            graph.labels.push(labels.iter().copied());
        }
        let class_of = self.class_of.iter().map(|class| position[class.index()]).collect();
        Side { incoming: OnceLock::new(), graph, class_of }
    }
}
