//! A model as a formula sees it, and the scale in which the formula is evaluated there.

use super::circuit::{Gate, compile};
use super::dag::Dag;
use super::evaluate::Evaluation;
use super::frame::Frame;
use super::plan::{Keeps, Plan};
use super::term::Op;
use super::{binding, fixpoint};
use crate::door::{GivenModel, Purpose, Scale, Unscaled};
use crate::error::{Error, Result};
use crate::fuzzy::{Column, Domain, StateIndex, joined};
use crate::lattice::ResiduatedLattice;
use crate::lattice::grade::Grade;
use crate::model::KripkeModel;
use crate::model::graph::{DegreeId, Graph};
use crate::settings::Settings;
use crate::util::IndexSet;
use crate::util::both::Both;
use crate::util::groups::Groups;
use crate::util::names::Names;

/// Nothing of the model is copied, so that a query costs only what it touches.
pub(crate) struct Subject<'a> {
    pub lattice: &'a Unscaled,
    pub states: &'a Domain,
    pub propositions: &'a Names,
    pub actions: &'a Names,
    pub graph: &'a Graph,
    degree_count: usize,
    degree: Box<dyn Fn(DegreeId) -> Grade + 'a>,
    /// The propositions of this call alone. Each is 0 wherever it has no entry.
    pub given: Vec<(&'a str, Column<Grade>)>,
}

impl<'a> Subject<'a> {
    pub fn new<L: ResiduatedLattice>(
        model: &'a KripkeModel<L>,
        lattice: &'a Unscaled,
        pack: impl Fn(&L::Value) -> Grade + 'a,
    ) -> Self {
        Self {
            lattice,
            states: model.states(),
            propositions: &model.propositions,
            actions: &model.actions,
            graph: &model.graph,
            degree_count: model.degrees.len(),
            degree: Box::new(move |id| pack(model.degree(id))),
            given: Vec::new(),
        }
    }

    pub fn of(model: &'a GivenModel) -> Self {
        Self::new(model, model.lattice(), Grade::clone)
    }

    /// The value of a formula at every state.
    pub fn evaluate(&self, dag: &Dag<Grade>, settings: &Settings) -> Result<Column<Grade>> {
        self.ask(dag, settings, Keeps::Result, |evaluation| Ok(evaluation.result()))
    }

    /// The relation of a program. Its row at `x` is `⟨α⁻⟩@x`.
    pub(super) fn relation(&self, program: Dag<Grade>) -> Result<Groups<(StateIndex, Grade)>> {
        let (mut dag, start) = (program, self.given[0].0);
        let converse = dag.add(Op::Converse, &[dag.root()]);
        let start = dag.add(Op::Proposition(start.into()), &[]);
        dag.add(Op::Diamond, &[converse, start]);
        self.ask(&dag, &Settings::default(), Keeps::Values, |evaluation| {
            let is_start = |gate: &Gate| matches!(gate, Gate::Given(_));
            let start = evaluation.gates.iter().position(is_start).expect("the start is read");
            let mut rows = Groups::new();
            for x in self.states.indices() {
                evaluation.move_anchor(start, x)?;
                let row =
                    evaluation.support(0).map(|(y, it)| (y, evaluation.scale.lower(it.clone())));
                rows.try_push("the program's relation", joined(self.lattice, row.collect()))?;
            }
            Ok(rows)
        })
    }

    /// Evaluates a formula, and has `answer` read the outcome.
    pub(super) fn ask<T>(
        &self,
        dag: &Dag<Grade>,
        settings: &Settings,
        keeps: Keeps,
        mut answer: impl FnMut(&mut Evaluation<'_>) -> Result<T>,
    ) -> Result<T> {
        let mut found = None;
        let mut answer =
            |evaluation: &mut Evaluation<'_>| answer(evaluation).map(|it| found = Some(it));
        binding::check(dag, &|_, expected| {
            Error::invalid("formula", format!("expected {expected}"))
        })?;
        // Where a product has underflowed in a way that matters, the logarithms are added instead.
        for purpose in [Purpose::Evaluating, Purpose::Adding(settings.tolerance)] {
            if self.attempt(dag, purpose, settings, keeps, &mut answer)? {
                break;
            }
        }
        Ok(found.expect("logarithms do not underflow"))
    }

    fn attempt(
        &self,
        dag: &Dag<Grade>,
        purpose: Purpose,
        settings: &Settings,
        keeps: Keeps,
        answer: &mut dyn FnMut(&mut Evaluation<'_>) -> Result<()>,
    ) -> Result<bool> {
        let scale = self.scale_for(dag, purpose)?;
        let (lattice, gates) = (scale.lattice(), compile(dag, self, &scale)?);
        let plan = Plan::new(&gates, lattice, keeps);
        let fetch = |id| scale.lift(&(self.degree)(id));
        let listed = if plan.is_local() { 0 } else { self.degree_count };
        settings.control.reserve(fixpoint::SOLVING, (listed * size_of::<Grade>()) as u64)?;
        let degrees = Vec::from_iter((0..listed).map(DegreeId::new).map(fetch));
        let undecided = |state: StateIndex, bounds: [Grade; 2]| {
            let [at_least, at_most] = bounds.map_both(|it| self.lattice.spell(&scale.lower(it)));
            Error::Undecided { at_least, at_most, state: Some(self.states.name_of(state).into()) }
        };
        let (graph, degrees, fetch, undecided) = (self.graph, &degrees[..], &fetch, &undecided);
        let frame = Frame { lattice, graph, degrees, fetch, settings, undecided };
        let mut evaluation = Evaluation::new(frame, self, &scale, &gates, &plan);
        evaluation.run()?;
        let is_sound = !evaluation.has_underflowed;
        if is_sound {
            answer(&mut evaluation)?;
        }
        Ok(is_sound)
    }

    /// The scale for the degrees that a term reads.
    pub fn scale_for(&self, dag: &Dag<Grade>, purpose: Purpose) -> Result<Scale> {
        let computes = |op: &Op<Grade>| {
            matches!(
                op,
                Op::Scale(_)
                    | Op::Times
                    | Op::Not
                    | Op::Implies
                    | Op::Diamond
                    | Op::Box
                    | Op::Temporal(_)
            )
        };
        if !dag.has(computes) {
            return Ok(Scale::own(self.lattice));
        }
        let read = || {
            let reads_all = dag
                .has(|op| matches!(op, Op::AnyAction | Op::Call(_) | Op::Other | Op::Temporal(_)));
            let mut is_read =
                [vec![false; self.propositions.len()], vec![reads_all; self.actions.len()]];
            for (_, node) in dag.iter() {
                let sort = usize::from(node.op.is_program());
                let names = [self.propositions, self.actions][sort];
                if let Some(at) = node.op.name().and_then(|name| names.position(name)) {
                    is_read[sort][at] = true;
                }
            }
            let labels = self.graph.labels.items().iter();
            let labels = labels.filter(|label| is_read[0][label.proposition.index()]);
            let moves =
                self.graph.moves.items().iter().filter(|step| is_read[1][step.action.index()]);
            let ids = labels.map(|label| label.degree).chain(moves.map(|step| step.degree));
            let constants = dag.iter().filter_map(|(_, node)| node.op.constant());
            let given = self.given.iter().flat_map(|it| it.1.support(0, self.lattice.zero()));
            let others = constants.chain(given.map(|entry| entry.1)).cloned();
            others.chain(IndexSet::from_iter(ids).into_iter().map(&self.degree)).collect()
        };
        Scale::new(self.lattice, &read, purpose)
    }
}
