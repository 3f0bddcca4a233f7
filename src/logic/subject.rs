//! A model as a formula sees it, and the scale in which the formula is evaluated there.

use super::dag::Dag;
use super::term::Op;
use crate::door::{GivenModel, Purpose, Scale, Unscaled};
use crate::error::Result;
use crate::fuzzy::{Column, Domain};
use crate::lattice::ResiduatedLattice;
use crate::lattice::grade::Grade;
use crate::model::KripkeModel;
use crate::model::graph::{DegreeId, Graph};
use crate::util::IndexSet;
use crate::util::names::Names;

/// Nothing of the model is copied, so that a query costs only what it touches.
pub(crate) struct Subject<'a> {
    pub lattice: &'a Unscaled,
    pub states: &'a Domain,
    pub propositions: &'a Names,
    pub actions: &'a Names,
    pub graph: &'a Graph,
    pub degree_count: usize,
    pub degree: Box<dyn Fn(DegreeId) -> Grade + 'a>,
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
