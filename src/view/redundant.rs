//! The transitions that hidden steps make redundant.
//!
//! A move is redundant if its source makes it as well after a hidden move, or if it makes it to a state whose hidden
//! moves lead on to the same target. Such a hidden move counts only if there is no hidden way back. So no transition
//! is redundant on account of itself, and all can be dropped at once without a change to any weak move.

use super::View;
use super::closure::Gathering;
use super::hidden::{seen_actions, silent, with_one_silent_action};
use crate::control::Control;
use crate::door::Model;
use crate::error::Result;
use crate::fuzzy::StateIndex;
use crate::lattice::ResiduatedLattice;
use crate::model::graph::by_action;
use crate::util::components::heights;
use crate::util::groups::Groups;

/// Whether each transition of `given` is needed.
pub(crate) fn needed_moves(given: &Model, view: &View, control: &Control) -> Result<Vec<bool>> {
    let (model, (_, actions)) = (&with_one_silent_action(given, view), seen_actions(given, view));
    let (graph, lattice) = (&model.graph, model.lattice());
    let mut hidden = Groups::new();
    model.states().indices().for_each(|x| hidden.push(graph.moves_by(x, silent()).iter().copied()));
    let mut cycles = vec![0; graph.len()];
    let target = |x: usize, nth: usize| hidden[x].get(nth).map(|step| step.state.index());
    heights(graph.len(), target, |members| members.iter().for_each(|&x| cycles[x] = members[0]));
    let leaving = |x: usize| {
        hidden[x].iter().filter(|step| cycles[step.state.index()] != cycles[x]).collect::<Vec<_>>()
    };

    let (mut gathering, mut needed) = (Gathering::new(model, control), Vec::new());
    let mut redundant = foldhash::HashSet::default();
    for x in 0..graph.len() {
        for step in leaving(x) {
            gathering.follow(&lattice.one(), step)?;
        }
        let near = gathering.take()?;
        for moves in by_action(&graph.moves[x]) {
            let action = moves[0].action;
            for (y, degree) in near.iter().filter(|_| action != silent()) {
                graph
                    .moves_by(*y, action)
                    .iter()
                    .try_for_each(|step| gathering.follow(degree, step).map(drop))?;
            }
            for first in moves
                .iter()
                .filter(|it| action != silent() || cycles[it.state.index()] != cycles[x])
            {
                for step in leaving(first.state.index()) {
                    gathering.follow(model.degree(first.degree), step)?;
                }
            }
            for (y, degree) in gathering.take()? {
                let own = moves.binary_search_by_key(&y, |step| step.state);
                redundant.extend(
                    own.is_ok_and(|at| lattice.leq(model.degree(moves[at].degree), &degree))
                        .then_some((action, y)),
                );
            }
        }
        redundant.insert((silent(), StateIndex::new(x)));
        needed.extend(
            given.graph.moves[x]
                .iter()
                .map(|step| !redundant.contains(&(actions[step.action.index()], step.state))),
        );
        redundant = Default::default();
    }
    Ok(needed)
}
