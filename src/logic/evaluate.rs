//! The meaning of formulas and programs in a model.

use std::borrow::Cow;

use super::dag::{Dag, NodeId};
use super::paths::{Automaton, Modality, Moves, Paths, Way};
use super::term::Op;
use crate::control::Control;
use crate::door::{GivenModel, Model, Purpose, Scale, Unscaled};
use crate::error::{Error, Result};
use crate::fuzzy::{FuzzyRelation, StateIndex};
use crate::lattice::ResiduatedLattice;
use crate::lattice::grade::{Grade, Grades};
use crate::util::IndexSet;
use crate::util::both::Both;
use crate::util::groups::Groups;
use crate::util::memory::{self, Growth};

/// The most constructors in one program, when its shared parts are written out.
const MAX_PROGRAM: u64 = 10_000_000;

/// The bytes that the schedule of an evaluation takes for each node.
const SCHEDULE_BYTES: u64 = 128;

/// The most vectors that one step makes beside those that are kept.
const WORKING_VECTORS: usize = 3;

const EVALUATING: &str = "evaluating the formula";

/// The value of a formula at every state.
pub(crate) fn formula(
    dag: &Dag<Grade>,
    model: &GivenModel,
    control: &Control,
) -> Result<Vec<Grade>> {
    let (scale, dag, model) = lift(dag, model)?;
    let values = Evaluation::run(&dag, &model, control)?.values.swap_remove(dag.root().index());
    Ok(values.into_iter().map(|value| scale.lower(value)).collect())
}

pub(super) fn program(dag: &Dag<Grade>, model: &GivenModel) -> Result<FuzzyRelation<Unscaled>> {
    let (scale, dag, model) = lift(dag, model)?;
    Ok(scale.lower_relation(&relation_of(&dag, &model)?))
}

/// The scale in which a term is evaluated on a model, and both of them in it.
pub(crate) fn lift<'d>(
    dag: &'d Dag<Grade>,
    model: &GivenModel,
) -> Result<(Scale, Cow<'d, Dag<Grade>>, Model)> {
    let scale = scale_for(dag, model)?;
    let dag = match scale.is_own() {
        true => Cow::Borrowed(dag),
        false => Cow::Owned(dag.with_constants(&|constant| scale.lift(constant))),
    };
    let model = scale.lift_model(model);
    Ok((scale, dag, model))
}

/// The scale for the degrees that a term reads.
fn scale_for(dag: &Dag<Grade>, model: &GivenModel) -> Result<Scale> {
    let only_compares = |op: &Op<Grade>| {
        matches!(
            op,
            Op::Constant(_)
                | Op::Proposition(_)
                | Op::And
                | Op::Or
                | Op::Action(_)
                | Op::AnyAction
                | Op::Choice
                | Op::Converse
        )
    };
    if !dag.has(|op| !only_compares(op)) {
        return Ok(Scale::own(model.lattice()));
    }
    let read = || {
        let mut is_read = [vec![false; model.propositions.len()], vec![false; model.actions.len()]];
        for (_, node) in dag.iter() {
            let (sort, names) = match node.op.is_program() {
                false => (0, &model.propositions),
                true => (1, &model.actions),
            };
            if let Some(at) = node.op.name().and_then(|name| names.position(name)) {
                is_read[sort][at] = true;
            }
        }
        if dag.has(|op| matches!(op, Op::AnyAction)) {
            is_read[1].fill(true);
        }
        let labels = model.graph.labels.items().iter();
        let labels = labels.filter(|label| is_read[0][label.proposition.index()]);
        let moves = model.graph.moves.items().iter().filter(|step| is_read[1][step.action.index()]);
        let ids = labels.map(|label| label.degree).chain(moves.map(|step| step.degree));
        let constants = dag.iter().filter_map(|(_, node)| node.op.constant());
        constants
            .chain(IndexSet::from_iter(ids).into_iter().map(|id| model.degree(id)))
            .cloned()
            .collect()
    };
    Scale::new(model.lattice(), &read, Purpose::Evaluating)
}

fn relation_of(dag: &Dag<Grade>, model: &Model) -> Result<FuzzyRelation<Grades>> {
    let (lattice, states) = (model.lattice(), model.states());
    let tests = Evaluation::run(dag, model, &Control::default())?.values;
    let automaton = Automaton::forward(dag, dag.root(), model);
    let moves = Moves::new(&model.graph);
    let mut paths = Paths::new(model, &moves, &automaton, &tests, Modality::Diamond)?;
    let mut rows = Groups::new();
    for x in states.indices() {
        rows.try_push("the program's relation", paths.row_from(x))?;
    }
    Ok(FuzzyRelation::of(lattice.clone(), states, states, std::sync::Arc::new(rows)))
}

struct Evaluation<'a> {
    dag: &'a Dag<Grade>,
    model: &'a Model,
    /// For each formula that is still needed, its value at every state.
    values: Vec<Vec<Grade>>,
    moves: Moves<'a>,
    /// The number of vectors in `values`.
    held: usize,
    growth: Growth,
}

/// A step of applying a program to the vector on top of a stack.
enum Chore {
    Apply(NodeId, Way),
    Swap,
    Merge,
}

impl<'a> Evaluation<'a> {
    fn run(dag: &'a Dag<Grade>, model: &'a Model, control: &Control) -> Result<Self> {
        memory::ensure(EVALUATING, dag.len() as u64 * SCHEDULE_BYTES, None)?;
        let mut sizes: Vec<u64> = Vec::with_capacity(dag.len());
        for (_, node) in dag.iter() {
            let below: u64 = node.args().iter().map(|arg| sizes[arg.index()]).sum();
            let size = if node.op.is_program() { 1 + below } else { 0 };
            Error::check_limit("constructors in one program", size, MAX_PROGRAM)?;
            sizes.push(size);
        }
        // A test is read when the modality above its program is.
        let mut last_read = vec![0; dag.len()];
        last_read[dag.root().index()] = dag.len();
        for (id, node) in dag.iter().rev() {
            let read = if node.op.is_program() { last_read[id.index()] } else { id.index() };
            node.args()
                .iter()
                .for_each(|arg| last_read[arg.index()] = last_read[arg.index()].max(read));
        }
        let formulas =
            dag.iter().filter(|(_, node)| !node.op.is_program()).map(|(id, _)| id.index());
        let expiring: Vec<_> = formulas.map(|id| (last_read[id], id)).collect();
        let expiring = Groups::collect(dag.len() + 1, expiring.into_iter());

        let growth = Growth::new(EVALUATING, None);
        let values = Vec::with_capacity(dag.len());
        let mut this =
            Self { dag, model, values, moves: Moves::new(&model.graph), held: 0, growth };
        for (id, node) in dag.iter() {
            control.poll()?;
            this.account(WORKING_VECTORS)?;
            let value = this.value(id)?;
            this.values.push(value);
            expiring[id.index()].iter().for_each(|&done| this.values[done] = Vec::new());
            this.held = this.held + usize::from(!node.op.is_program()) - expiring[id.index()].len();
        }
        Ok(this)
    }

    fn account(&mut self, more_vectors: usize) -> Result<()> {
        self.growth.reach(
            (self.held + more_vectors)
                .saturating_mul(self.model.states().len())
                .saturating_mul(size_of::<Grade>()),
        )
    }

    /// The value of a formula at every state; for a program, nothing.
    fn value(&mut self, id: NodeId) -> Result<Vec<Grade>> {
        let (lattice, node) = (self.model.lattice(), &self.dag[id]);
        let arg = |nth: usize| self.values[node.args()[nth].index()].iter();
        let pointwise = |op: fn(&Grades, &Grade, &Grade) -> Grade| {
            arg(0).zip(arg(1)).map(|(a, b)| op(lattice, a, b)).collect()
        };
        Ok(match &node.op {
            Op::Constant(a) => vec![a.clone(); self.model.states().len()],
            Op::Proposition(name) => self.model.proposition_values(name),
            Op::Scale(a) => arg(0).map(|value| lattice.multiply(a, value)).collect(),
            Op::Not => arg(0).map(|value| lattice.negation(value)).collect(),
            Op::And => pointwise(Grades::meet),
            Op::Or => pointwise(Grades::join),
            Op::Implies => pointwise(Grades::residuum),
            Op::Diamond => {
                self.modal(Modality::Diamond, node.args()[0], arg(1).cloned().collect())?
            }
            Op::Box => self.modal(Modality::Box, node.args()[0], arg(1).cloned().collect())?,
            Op::Action(_)
            | Op::AnyAction
            | Op::Sequence
            | Op::Choice
            | Op::Star
            | Op::Converse
            | Op::Test => Vec::new(),
        })
    }

    /// `⟨program⟩` or `[program]` of `top`, by taking the program apart down to actions and stars.
    fn modal(
        &mut self,
        modality: Modality,
        program: NodeId,
        mut top: Vec<Grade>,
    ) -> Result<Vec<Grade>> {
        let (model, lattice) = (self.model, self.model.lattice());
        let (mut tasks, mut below) =
            (vec![Chore::Apply(program, Way::Along)], Vec::<Vec<Grade>>::new());
        while let Some(task) = tasks.pop() {
            let (id, way) = match task {
                Chore::Apply(id, way) => (id, way),
                Chore::Swap => {
                    below.last_mut().into_iter().for_each(|saved| std::mem::swap(saved, &mut top));
                    continue;
                }
                Chore::Merge => {
                    let pairs = top.iter_mut().zip(below.pop().unwrap_or_default());
                    pairs.for_each(|(a, b)| *a = modality.merge(lattice, a, &b));
                    continue;
                }
            };
            let args = self.dag[id].args();
            match &self.dag[id].op {
                op @ (Op::Action(_) | Op::AnyAction) => {
                    let action = op.name().map(|name| model.action_id(name));
                    let at = |x: StateIndex| {
                        let moves = match action {
                            Some(None) => &[],
                            Some(Some(_)) | None => self.moves.of(x.index(), action.flatten(), way),
                        };
                        let steps = moves.iter().map(|step| {
                            modality.step(
                                lattice,
                                model.degree(step.degree),
                                &top[step.state.index()],
                            )
                        });
                        steps
                            .fold(modality.neutral(lattice), |a, b| modality.merge(lattice, &a, &b))
                    };
                    top = model.states().indices().map(at).collect();
                }
                Op::Sequence => {
                    tasks.extend(way.order(args).map_both(|part| Chore::Apply(part, way)))
                }
                Op::Converse => tasks.push(Chore::Apply(args[0], way.turned())),
                Op::Choice => {
                    self.account(below.len() + WORKING_VECTORS)?;
                    below.push(top.clone());
                    tasks.extend([
                        Chore::Merge,
                        Chore::Apply(args[1], way),
                        Chore::Swap,
                        Chore::Apply(args[0], way),
                    ]);
                }
                Op::Test => {
                    let pairs = top.iter_mut().zip(&self.values[args[0].index()]);
                    pairs.for_each(|(value, test)| *value = modality.step(lattice, test, value));
                }
                _ => {
                    // Values spread from the ends of the paths to their starts.
                    let automaton = Automaton::repeating(self.dag, args[0], way.turned(), model);
                    top = Paths::new(model, &self.moves, &automaton, &self.values, modality)?
                        .close(top);
                }
            }
        }
        Ok(top)
    }
}
