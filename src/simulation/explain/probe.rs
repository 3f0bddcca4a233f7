//! The values of a growing formula at the few states of one model where they are asked for.

use std::ops::ControlFlow::{self, Break, Continue};

use super::effort::{Bounded, Effort};
use crate::control::Control;
use crate::door::{GivenModel, Model, Purpose};
use crate::error::Result;
use crate::fuzzy::StateIndex;
use crate::lattice::ResiduatedLattice;
use crate::lattice::grade::Grade;
use crate::logic::dag::{Dag, NodeId};
use crate::logic::{Modality, Op, Subject};
use crate::model::graph::Move;

/// About what a node takes in a formula and in one probe, beside its values.
const NODE_BYTES: usize = 160;

/// A value, or the part and the state whose value it needs first.
type Attempt = ControlFlow<(NodeId, StateIndex), Grade>;

/// A value that is being found.
struct Pending<'a> {
    node: NodeId,
    state: StateIndex,
    /// For a modality that has been begun: the moves that are left, and the value of the others.
    progress: Option<(&'a [Move], Grade)>,
}

pub(super) struct Probe<'a> {
    model: &'a Model,
    /// For each node, its values so far.
    known: Vec<foldhash::HashMap<StateIndex, Grade>>,
    effort: &'a Effort<'a>,
}

impl<'a> Probe<'a> {
    pub fn new(model: &'a Model, effort: &'a Effort<'a>) -> Self {
        Self { model, known: Vec::new(), effort }
    }

    pub fn value(&mut self, dag: &Dag<Grade>, node: NodeId, state: StateIndex) -> Bounded<Grade> {
        self.effort.hold((dag.len() - self.known.len()) * NODE_BYTES)?;
        self.known.resize_with(dag.len(), Default::default);
        let mut tasks = Vec::new();
        loop {
            self.effort.spend(1)?;
            let attempt = match tasks.last_mut() {
                Some(task) => self.work(dag, task),
                None => self.recall(dag, node, state),
            };
            match attempt {
                Break((node, state)) => tasks.push(Pending { node, state, progress: None }),
                Continue(value) => {
                    let Some(task) = tasks.pop() else { return Ok(value) };
                    self.known[task.node.index()].insert(task.state, value);
                    self.effort.hold(2 * size_of::<(StateIndex, Grade)>())?;
                    if task.progress.is_some() {
                        self.effort.spend(self.model.graph.moves[task.state.index()].len() / 2)?;
                    }
                }
            }
        }
    }

    fn recall(&self, dag: &Dag<Grade>, node: NodeId, state: StateIndex) -> Attempt {
        if let Op::Constant(value) = &dag[node].op {
            return Continue(value.clone());
        }
        self.known[node.index()].get(&state).cloned().map_or(Break((node, state)), Continue)
    }

    fn work(&self, dag: &Dag<Grade>, task: &mut Pending<'a>) -> Attempt {
        let (lattice, state) = (self.model.lattice(), task.state);
        let args = dag[task.node].args();
        let part = |nth: usize| self.recall(dag, args[nth], state);
        Continue(match &dag[task.node].op {
            Op::Constant(value) => value.clone(),
            Op::Proposition(name) => self.model.label(state, self.model.proposition_id(name)),
            Op::Scale(value) => lattice.multiply(value, &part(0)?),
            Op::Not => lattice.negation(&part(0)?),
            Op::And => match part(0)? {
                first if first == lattice.zero() => first,
                first => lattice.meet(&first, &part(1)?),
            },
            Op::Or => match part(0)? {
                first if first == lattice.one() => first,
                first => lattice.join(&first, &part(1)?),
            },
            Op::Implies => lattice.residuum(&part(0)?, &part(1)?),
            Op::Diamond => self.over_moves(dag, Modality::Diamond, task)?,
            Op::Box => self.over_moves(dag, Modality::Box, task)?,
            _ => unreachable!("a witness has only the constructors of fK"),
        })
    }

    /// Looks behind only those moves that are strong enough to change the value.
    fn over_moves(&self, dag: &Dag<Grade>, modality: Modality, task: &mut Pending<'a>) -> Attempt {
        let (model, lattice) = (self.model, self.model.lattice());
        let args = dag[task.node].args();
        let (moves, so_far) = task.progress.get_or_insert_with(|| {
            let action = dag[args[0]].op.name().and_then(|name| model.action_id(name));
            let moves = action.map(|action| model.graph.moves_by(task.state, action));
            (moves.unwrap_or_default(), modality.neutral(lattice))
        });
        let extreme = match modality {
            Modality::Diamond => lattice.one(),
            Modality::Box => lattice.zero(),
        };
        while let [step, rest @ ..] = *moves {
            let with = |value: &Grade| {
                modality.merge(
                    lattice,
                    so_far,
                    &modality.step(lattice, model.degree(step.degree), value),
                )
            };
            if with(&extreme) != *so_far {
                *so_far = with(&self.recall(dag, args[1], step.state)?);
            }
            *moves = rest;
        }
        Continue(so_far.clone())
    }
}

/// What [`Formula::evaluate`](crate::Formula::evaluate) gives at one state.
pub(super) fn evaluate(
    dag: &Dag<Grade>,
    model: &GivenModel,
    state: StateIndex,
    control: &Control,
) -> Result<Grade> {
    let scale = Subject::of(model).scale_for(dag, Purpose::Evaluating)?;
    let lifted = (!scale.is_own()).then(|| dag.with_constants(&|constant| scale.lift(constant)));
    let (dag, model) = (lifted.as_ref().unwrap_or(dag), scale.lift_model(model));
    let value =
        Effort::finish(control, |effort| Probe::new(&model, effort).value(dag, dag.root(), state))?;
    Ok(scale.lower(value))
}
