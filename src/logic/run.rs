//! From a term to its values on a model: check, choose the scale, compile, plan and evaluate.

use super::binding;
use super::circuit::{Gate, compile};
use super::dag::Dag;
use super::evaluate::Evaluation;
use super::frame::{EVALUATING, Frame};
use super::plan::{Keeps, Plan};
use super::subject::Subject;
use super::term::Op;
use crate::door::Purpose;
use crate::error::{Error, Result};
use crate::fuzzy::{Column, StateIndex, joined};
use crate::lattice::grade::Grade;
use crate::model::graph::DegreeId;
use crate::settings::Settings;
use crate::util::both::Both;
use crate::util::groups::Groups;

impl Subject<'_> {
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
        settings.control.reserve(EVALUATING, (listed * size_of::<Grade>()) as u64)?;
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
}
