//! Every direction as the forward one, on models that are turned first.
//!
//! In a turned model, *every* action starts with a sign for its way. So no name
//! of the user's can be taken for a converse.

use crate::error::Result;
use crate::kind::MoveDirection;
use crate::lattice::ResiduatedLattice;
use crate::model::KripkeModel;
use crate::model::graph::{ActionId, Graph, Move};
use crate::util::groups::Groups;

/// The signs, in the order in which they sort.
const ALONG: &str = "+";
const AGAINST: &str = "-";

impl MoveDirection {
    /// The model whose forward moves are those of `model` in this direction.
    pub(crate) fn turn<L: ResiduatedLattice>(
        self,
        model: KripkeModel<L>,
    ) -> Result<KripkeModel<L>> {
        if self != Self::Forward {
            model.ensure_room_for_copy()?;
        }
        let (mut turned, signs): (_, &[&str]) = match self {
            Self::Forward => return Ok(model),
            Self::Backward => (model.reversed(), &[AGAINST]),
            Self::Both => {
                (model.with_graph(both_ways(&model.graph, model.actions.len())), &[ALONG, AGAINST])
            }
        };
        let signed = |&sign| model.actions().map(move |action| format!("{sign}{action}"));
        turned.actions = signs.iter().flat_map(signed).collect();
        debug_assert!(turned.actions().is_sorted());
        Ok(turned)
    }

    /// What a turned model calls `action` itself.
    pub(super) fn along(self, action: &str) -> String {
        match self {
            Self::Forward => action.into(),
            Self::Backward | Self::Both => format!("{ALONG}{action}"),
        }
    }

    /// The action behind one of a turned model, and whether that is its converse.
    pub(super) fn restore_action(self, action: &str) -> (&str, bool) {
        match self {
            Self::Forward => (action, false),
            Self::Backward | Self::Both => (&action[ALONG.len()..], action.starts_with(AGAINST)),
        }
    }
}

/// The converse of each of the `actions` is numbered after them all.
fn both_ways(graph: &Graph, actions: usize) -> Graph {
    let converse =
        |step: &Move| Move { action: ActionId::new(actions + step.action.index()), ..*step };
    let mut moves = Groups::with_capacity(graph.len(), 2 * graph.moves.items().len());
    for (outgoing, incoming) in graph.moves.iter().zip(graph.incoming().iter()) {
        moves.push(outgoing.iter().copied().chain(incoming.iter().map(converse)));
    }
    Graph::new(graph.labels.clone(), moves)
}
