//! Merges states before their weak moves are listed, of which a hidden path has quadratically many.
//!
//! A hidden move is a *step* here if it has degree 1 and joins two states with the same labels. Each merge is of
//! states that would be crisply bisimilar once saturated, so no degree changes at any depth:
//!
//! - those on a cycle of steps;
//! - those that are [branching bisimilar](crate::refinement::branching);
//! - a state and the target of its step, if that can make all its other moves after some steps.
//!
//! The last two look only one way, and so do not serve a view that looks both ways.

use foldhash::{HashMap, HashSet};

use super::hidden::silent;
use crate::control::Control;
use crate::door::Model;
use crate::error::Result;
use crate::fuzzy::Classes;
use crate::kind::MoveDirection;
use crate::lattice::ResiduatedLattice;
use crate::model::degrees::Degrees;
use crate::model::graph::{DegreeId, Move};
use crate::refinement::branching::{self, Steps};
use crate::util::components::heights;
use crate::util::groups::{Groups, sort_by_index};

/// The merges are repeated while they leave under this percentage of the states.
const WORTH_REPEATING: usize = 90;

/// How often the average move may be read for the last merge.
const EFFORT: usize = 8;

/// A model on its way to fewer states.
struct Merging {
    model: Model,
    /// The present state of each given one.
    classes: Classes,
    steps: Steps,
}

/// `model` must have one silent action. Each class is named after its first state.
pub(super) fn merged(
    model: Model,
    direction: MoveDirection,
    control: &Control,
) -> Result<(Model, Classes)> {
    model.ensure_room_for_copy()?;
    let turned =
        |model: Model| if direction == MoveDirection::Backward { model.reversed() } else { model };
    let classes = Classes::by(0..model.graph.len() as u32);
    let mut merging = Merging::new(turned(model), classes)?;
    let mut is_worth_it = direction != MoveDirection::Both;
    while is_worth_it {
        let Merging { model, steps, .. } = &merging;
        let (before, degrees) =
            (model.graph.len(), &mut Degrees::new(model.lattice(), &model.degrees));
        if let Some(tree) = branching::coarsest(&model.graph, steps, degrees, control)? {
            merging = merging.merge(&Classes::by(tree.block_of.into_iter()))?;
        }
        let covering = merging.covering_states();
        merging = merging.merge(&covering)?;
        is_worth_it =
            !covering.merges_none() && merging.model.graph.len() * 100 < before * WORTH_REPEATING;
    }
    Ok((turned(merging.model), merging.classes))
}

impl Merging {
    /// Merges the cycles of steps.
    fn new(model: Model, classes: Classes) -> Result<Self> {
        let (graph, one) =
            (&model.graph, model.degrees.iter().position(|it| *it == model.lattice().one()));
        let hidden = graph.moves.items().iter().filter(|step| step.action == silent()).count();
        let mut steps = Groups::with_capacity(graph.len(), hidden);
        for (x, moves) in graph.moves.iter().enumerate() {
            let is_step = |step: &&Move| {
                Some(step.degree.index()) == one
                    && step.state.index() != x
                    && graph.labels[step.state.index()] == graph.labels[x]
            };
            let hidden = moves.iter().take_while(|step| step.action == silent());
            steps.push(hidden.filter(is_step).map(|step| step.state.index() as u32));
        }
        let (mut leaders, mut has_cycle) = (vec![0; graph.len()], false);
        let heights = heights(
            graph.len(),
            |x, nth| steps[x].get(nth).map(|&y| y as usize),
            |members| {
                members.iter().for_each(|&x| leaders[x] = members[0] as u32);
                has_cycle |= members.len() > 1;
            },
        );
        let order = sort_by_index(&Vec::from_iter(0..graph.len() as u32), |&x| {
            heights[x as usize] as usize
        });
        let this =
            Self { model, classes, steps: Steps { action: silent(), targets: steps, order } };
        if has_cycle { this.merge(&Classes::by(leaders.into_iter())) } else { Ok(this) }
    }

    /// A class has the moves of all its states.
    fn merge(self, classes: &Classes) -> Result<Self> {
        if classes.merges_none() {
            return Ok(self);
        }
        let (model, classes) = (self.model.quotient(classes, true)?, self.classes.then(classes));
        drop(self);
        Self::new(model, classes)
    }

    /// The classes of the last merge.
    fn covering_states(&self) -> Classes {
        let (graph, mut degrees) =
            (&self.model.graph, Degrees::new(self.model.lattice(), &self.model.degrees));
        let (mut leaders, mut ranks) =
            (Vec::from_iter(0..graph.len() as u32), vec![0; graph.len()]);
        let mut effort = EFFORT * (graph.len() + graph.moves.items().len());
        // The moves that one state can make after some steps. Along a path, it stays the same state.
        let (mut known, mut offers) = (None, HashMap::<_, DegreeId>::default());
        for (&x, rank) in self.steps.order.iter().zip(0u32..) {
            ranks[x as usize] = rank;
            let next = |x: u32| self.steps.targets[x as usize].iter().map(|&y| leaders[y as usize]);
            // Only the latest can reach the targets of the other steps.
            let Some(y) = next(x).max_by_key(|&y| ranks[y as usize]).filter(|_| effort > 0) else {
                continue;
            };
            let key = |step: &Move| (step.action, leaders[step.state.index()]);
            if known.replace(y) != Some(y) {
                let (mut open, mut seen) = (vec![y], HashSet::default());
                offers = HashMap::default();
                while let Some(z) = open.pop() {
                    for step in &graph.moves[z as usize] {
                        let best = offers.entry(key(step)).or_default();
                        *best = degrees.join(*best, step.degree);
                    }
                    open.extend(next(z).filter(|&it| seen.insert(it)));
                    effort = effort.saturating_sub(1 + graph.moves[z as usize].len());
                }
            }
            let is_covered = |step: &Move| {
                step.action == silent() && [x, y].contains(&key(step).1)
                    || offers
                        .get(&key(step))
                        .is_some_and(|&theirs| degrees.leq(step.degree, theirs))
            };
            if graph.moves[x as usize].iter().all(is_covered) {
                leaders[x as usize] = y;
            }
        }
        Classes::by(leaders.into_iter())
    }
}
