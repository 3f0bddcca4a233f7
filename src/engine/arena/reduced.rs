//! One model on its way into the arena: renamed, merged, and then reordered.

use std::sync::OnceLock;

use super::classes::{Block, classes};
use super::source::{Source, StateOrder};
use crate::control::Control;
use crate::error::Result;
use crate::fuzzy::StateIndex;
use crate::model::graph::{ActionId, DegreeId, Graph, Label, Move, PropositionId};
use crate::util::groups::Groups;

/// A model whose states are the rows, or the columns, of the table.
pub(in crate::engine) struct Arranged {
    pub graph: Graph,
    /// Built when the work list first needs it.
    incoming: OnceLock<Groups<Move>>,
    /// For each state of the model, the state of `graph` that stands for it.
    pub class_of: Vec<StateIndex>,
}

impl Arranged {
    #[inline]
    pub fn incoming(&self) -> &Groups<Move> {
        self.incoming.get_or_init(|| self.graph.incoming())
    }
}

/// A model with each class merged into one state. A state without a block has no entries.
pub(super) struct Reduced {
    pub graph: Graph,
    pub blocks: Vec<Block>,
    class_of: Vec<StateIndex>,
}

impl Reduced {
    /// States are merged only if there is a `control`.
    pub fn new(source: &Source<'_>, blocks: &[Block], control: Option<&Control>) -> Result<Self> {
        let Source { graph, propositions, actions, first_degree, .. } = source;
        let (class_of, firsts) = classes(source, blocks, control)?;
        let degree = |degree: DegreeId| DegreeId::new(first_degree + degree.index());
        let mut merged = graph.with_same_capacity();
        for x in firsts.iter().map(|x| x.index()) {
            let (labels, moves) = if blocks[x].is_some() {
                (&graph.labels[x], &graph.moves[x])
            } else {
                (&[][..], &[][..])
            };
            merged.labels.push(labels.iter().map(|label| Label {
                proposition: PropositionId::new(propositions[label.proposition.index()]),
                degree: degree(label.degree),
            }));
            merged.moves.push(moves.iter().map(|step| Move {
                action: ActionId::new(actions[step.action.index()]),
                state: class_of[step.state.index()],
                degree: degree(step.degree),
            }));
        }
        Ok(Self {
            graph: merged,
            blocks: firsts.iter().map(|x| blocks[x.index()]).collect(),
            class_of,
        })
    }

    /// Puts the states in `order`, and the moves of each in the order `of_moves`.
    pub fn reorder(&self, order: &[usize], of_moves: StateOrder) -> Arranged {
        let mut position = vec![StateIndex::default(); order.len()];
        order.iter().enumerate().for_each(|(new, &old)| position[old] = StateIndex::new(new));
        let may_repeat = self.graph.len() < self.class_of.len();
        let (mut graph, mut moves) = (self.graph.with_same_capacity(), Vec::new());
        for &x in order {
            moves.extend(
                self.graph.moves[x]
                    .iter()
                    .map(|step| Move { state: position[step.state.index()], ..*step }),
            );
            if of_moves == StateOrder::ByName || may_repeat {
                moves.chunk_by_mut(|a, b| a.action == b.action).for_each(<[Move]>::sort_unstable);
                moves.dedup();
            }
            graph.moves.push(moves.drain(..));
            graph.labels.push(self.graph.labels[x].iter().copied());
        }
        let class_of = self.class_of.iter().map(|class| position[class.index()]).collect();
        Arranged { incoming: OnceLock::new(), graph, class_of }
    }
}
