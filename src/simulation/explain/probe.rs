//! The values of a growing formula at the few states of one model where they are asked for.

use std::ops::ControlFlow::{self, Break, Continue};

use crate::control::{Control, Pulse};
use crate::error::Result;
use crate::fuzzy::StateIndex;
use crate::lattice::ResiduatedLattice;
use crate::logic::dag::{Dag, NodeId};
use crate::logic::evaluate::scale_for;
use crate::logic::{Modality, Op};
use crate::model::KripkeModel;
use crate::model::graph::Move;
use crate::util::memory::Growth;

/// About the cycles that one value takes.
const VALUE: u64 = 300;

/// A value, or the part and the state whose value it needs first.
type Attempt<V> = ControlFlow<(NodeId, StateIndex), V>;

/// A value that is being found.
struct Pending<'a, V> {
    node: NodeId,
    state: StateIndex,
    /// For a modality that has been begun: the moves that are left, and the value of the others.
    progress: Option<(&'a [Move], V)>,
}

pub(super) struct Probe<'a, L: ResiduatedLattice> {
    model: &'a KripkeModel<L>,
    /// For each node, its values so far.
    known: Vec<foldhash::HashMap<StateIndex, L::Value>>,
    count: usize,
    pulse: Pulse<'a>,
    growth: Growth,
}

impl<'a, L: ResiduatedLattice> Probe<'a, L> {
    pub fn new(model: &'a KripkeModel<L>, control: &'a Control) -> Self {
        let (pulse, growth) = (control.pulse(), control.growth("the values of a formula"));
        Self { model, known: Vec::new(), count: 0, pulse, growth }
    }

    pub fn value(
        &mut self,
        dag: &Dag<L::Value>,
        node: NodeId,
        state: StateIndex,
    ) -> Result<L::Value> {
        self.known.resize_with(dag.len(), Default::default);
        let mut tasks = Vec::new();
        loop {
            self.pulse.beat(VALUE, 0, 1)?;
            let attempt = match tasks.last_mut() {
                Some(task) => self.work(dag, task),
                None => self.recall(dag, node, state),
            };
            match attempt {
                Break((node, state)) => tasks.push(Pending { node, state, progress: None }),
                Continue(value) => {
                    let Some(task) = tasks.pop() else { return Ok(value) };
                    self.known[task.node.index()].insert(task.state, value);
                    self.count += 1;
                    self.growth.reach(2 * self.count * size_of::<(StateIndex, L::Value)>())?;
                }
            }
        }
    }

    fn recall(&self, dag: &Dag<L::Value>, node: NodeId, state: StateIndex) -> Attempt<L::Value> {
        if let Op::Constant(value) = &dag[node].op {
            return Continue(value.clone());
        }
        self.known[node.index()].get(&state).cloned().map_or(Break((node, state)), Continue)
    }

    fn work(&self, dag: &Dag<L::Value>, task: &mut Pending<'a, L::Value>) -> Attempt<L::Value> {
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
            Op::Action(_) | Op::Sequence | Op::Choice | Op::Star | Op::Converse | Op::Test => {
                unreachable!("a witness has no program but the action of a modality")
            }
        })
    }

    /// Looks behind only those moves that are strong enough to change the value.
    fn over_moves(
        &self,
        dag: &Dag<L::Value>,
        modality: Modality,
        task: &mut Pending<'a, L::Value>,
    ) -> Attempt<L::Value> {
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
            let with = |value: &L::Value| {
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
pub(super) fn evaluate<L: ResiduatedLattice>(
    dag: &Dag<L::Value>,
    model: &KripkeModel<L>,
    state: StateIndex,
    control: &Control,
) -> Result<L::Value> {
    if L::MAY_HAVE_SCALE
        && let Some(scale) = scale_for(dag, model)?
    {
        let (dag, model) = (dag.map(|constant| scale.lift(constant)), model.lifted(&scale));
        return Ok(scale.lower(&Probe::new(&model, control).value(&dag, dag.root(), state)?));
    }
    Probe::new(model, control).value(dag, dag.root(), state)
}
