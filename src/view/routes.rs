//! A weak move, as the single steps that make it in the model as it was given.

use std::borrow::Cow;
use std::collections::VecDeque;

use super::{Observed, View};
use crate::control::Control;
use crate::door::Model;
use crate::error::Result;
use crate::fuzzy::{Classes, StateIndex};
use crate::lattice::ResiduatedLattice;
use crate::lattice::grade::Grade;
use crate::model::graph::{ActionId, Move};
use crate::util::IndexMap;
use crate::util::groups::Groups;

/// About the cycles that following one move takes.
const MOVE_WORK: u64 = 100;

/// The routes through one model.
pub(crate) struct Routes<'a> {
    view: &'a View,
    pub model: &'a Model,
    classes: &'a Classes,
    incoming: Groups<Move>,
    /// What can be seen of each action.
    visible: Vec<Option<Cow<'a, str>>>,
}

/// A state, and whether the visible step is still to come.
type Stop = (StateIndex, bool);

/// The best degree at which a stop is reached, and the stop and the action before it.
type Arrival = (Grade, Option<(usize, ActionId)>);

impl<'a> Routes<'a> {
    pub fn new(view: &'a View, model: &'a Model, classes: &'a Classes) -> Self {
        let visible = model.actions().map(|action| view.visible(action)).collect();
        Self { view, model, classes, incoming: model.graph.incoming(), visible }
    }

    /// The best way from `start` into the class `target` by `action` of the seen model: each step's
    /// action and the state that it reaches. Of ways that are as good, it is a short one.
    pub fn between(
        &self,
        start: StateIndex,
        action: &str,
        target: StateIndex,
        control: &Control,
    ) -> Result<Vec<(ActionId, StateIndex)>> {
        let (model, lattice, mut pulse) = (self.model, self.model.lattice(), control.pulse());
        let (observed, is_converse) = self.view.observed(action);
        let moves = if is_converse { &self.incoming } else { &model.graph.moves };
        let (visible, may_hide) = match observed {
            Observed::Step(name) => (Some(name), false),
            Observed::Silence => (None, true),
            Observed::Weak(name) => (Some(name), true),
        };
        let mut stops: IndexMap<Stop, Arrival> = IndexMap::default();
        stops.insert((start, visible.is_some()), (lattice.one(), None));
        let (mut queue, mut best) = (VecDeque::from([0]), None::<usize>);
        let is_better = |a: &Grade, b: &Grade| a != b && lattice.leq(b, a);
        while let Some(at) = queue.pop_front() {
            let (&(x, is_due), (degree, _)) = stops.get_index(at).expect("a queued stop is known");
            let degree = degree.clone();
            if best.is_some_and(|best| lattice.leq(&degree, &stops[best].0)) {
                continue;
            } else if !is_due && self.classes.of(x) == target {
                best = Some(at);
                continue;
            }
            pulse.beat(MOVE_WORK * (1 + moves[x.index()].len() as u64), 0, 1)?;
            for step in &moves[x.index()] {
                let seen = self.visible[step.action.index()].as_deref();
                let is_visible = is_due
                    && if may_hide { seen } else { Some(model.action_name(step.action)) }
                        == visible;
                if is_visible || may_hide && seen.is_none() {
                    let (stop, reached) = (
                        (step.state, is_due && !is_visible),
                        lattice.multiply(&degree, model.degree(step.degree)),
                    );
                    if stops.get(&stop).is_none_or(|known| is_better(&reached, &known.0)) {
                        queue.push_back(
                            stops.insert_full(stop, (reached, Some((at, step.action)))).0,
                        );
                    }
                }
            }
        }
        let mut route = Vec::new();
        while let Some((&(x, _), &(_, Some((before, action))))) =
            best.and_then(|at| stops.get_index(at))
        {
            route.push((action, x));
            best = Some(before);
        }
        route.reverse();
        Ok(route)
    }
}
