//! The degrees of a formula, and the evidence for one of them.

use std::any::Any;
use std::sync::Arc;

use fuzzy_kripke::{Error, Formula, FuzzySet, Hop, KripkeModel, ResiduatedLattice, Solver};
use pyo3::prelude::*;

use crate::arrays::Array;
use crate::degrees::{Crossing, Degrees, Single};
use crate::errors::raised;
use crate::lattice::{Kind, over, typed};
use crate::model::{Model, indices};
use crate::run::Options;

/// A formula with the propositions of its call.
#[derive(FromPyObject)]
pub struct Query<'py>(
    String,
    /// The names of the propositions.
    Vec<String>,
    /// For each of their entries, the position of its name, its state and its degree.
    Option<(Array<usize>, Array<usize>, Degrees)>,
    /// Says where the caller has an entry.
    Bound<'py, PyAny>,
);

/// The propositions and the actions of a formula that its model lacks.
type Unknown = [Vec<String>; 2];

impl Query<'_> {
    fn ask<L: Crossing, T: Send + 'static>(
        self,
        model: Arc<KripkeModel<L>>,
        options: &Options,
        answer: impl FnOnce(
            &Solver,
            &Formula<L>,
            &KripkeModel<L>,
            &[(&str, &FuzzySet<L>)],
        ) -> Result<T, Error>
        + Send
        + 'static,
    ) -> PyResult<(T, Unknown)> {
        let Self(text, names, entries, describe) = self;
        let mut listed = vec![Vec::new(); names.len()];
        if let Some((codes, states, degrees)) = entries {
            let entries =
                states.0.into_iter().zip(degrees.values(model.lattice(), None, &describe)?);
            codes.0.into_iter().zip(entries).for_each(|(code, entry)| listed[code].push(entry));
        }
        options.solve_here(describe.py(), move |solver| {
            let formula = Formula::parse(model.lattice(), &text)?;
            let set = |entries| FuzzySet::new(model.lattice().clone(), model.states(), entries);
            let sets: Vec<_> = listed.into_iter().map(set).collect::<Result<_, _>>()?;
            let given = Vec::from_iter(names.iter().map(String::as_str).zip(&sets));
            let mut unknown =
                [formula.unknown_propositions(&model), formula.unknown_actions(&model)];
            unknown[0].retain(|name| !names.contains(name));
            Ok((answer(solver, &formula, &model, &given)?, unknown))
        })
    }
}

#[pyclass(frozen, module = "fuzzy_kripke._native")]
pub struct Values {
    kind: Kind,
    set: Arc<dyn Any + Send + Sync>,
}

impl Values {
    fn over<L: ResiduatedLattice>(&self, _: &L) -> PyResult<Arc<FuzzySet<L>>> {
        typed(self.set.clone())
    }
}

#[pymethods]
impl Values {
    fn get(&self, state: usize) -> PyResult<Single> {
        over!(self.kind, lattice => Ok(Single::of(&lattice, self.over(&lattice)?.get(state).map_err(raised)?)))
    }

    fn dense(&self) -> PyResult<Degrees> {
        over!(self.kind, lattice => {
            let set = self.over(&lattice)?;
            Ok(Degrees::of(&lattice, (0..set.domain().len()).filter_map(|state| set.get(state).ok())))
        })
    }

    /// The nonzero entries, in the order of the states or as the best so many.
    fn entries(&self, top: Option<usize>) -> PyResult<(Array<usize>, Degrees)> {
        over!(self.kind, lattice => {
            let set = self.over(&lattice)?;
            let entries = top.map_or_else(|| set.iter().collect(), |count| set.top(count));
            let states = indices(set.domain(), entries.iter().map(|entry| entry.0)).map_err(raised)?;
            Ok((states, Degrees::of(&lattice, entries.into_iter().map(|entry| entry.1))))
        })
    }

    fn at_least(&self, level: &str) -> PyResult<Self> {
        over!(self.kind, lattice => {
            let level = lattice.parse_degree(level).map_err(|fault| raised(fault.into()))?;
            let set = self.over(&lattice)?.at_least(level).map_err(raised)?;
            Ok(Self { kind: self.kind.clone(), set: Arc::new(set) })
        })
    }
}

#[pyfunction]
pub fn evaluate(model: &Model, query: Query<'_>, options: Options) -> PyResult<(Values, Unknown)> {
    over!(model.kind, lattice => {
        let (set, unknown) = query.ask(model.over(&lattice)?, &options, Solver::evaluate_with)?;
        Ok((Values { kind: model.kind.clone(), set: Arc::new(set) }, unknown))
    })
}

/// The state that a step leaves, its action, the state that it reaches, its degree, and whether it goes backwards.
type Stride = (String, String, String, Single, bool);

/// The part of the model, the degree, the path and the cycle, and all that in words.
type Found = (Model, Single, [Vec<Stride>; 2], String);

#[pyfunction]
pub fn evidence(
    model: &Model,
    query: Query<'_>,
    state: usize,
    options: Options,
) -> PyResult<(Found, Unknown)> {
    over!(model.kind, lattice => {
        let (why, unknown) = query.ask(model.over(&lattice)?, &options, move |solver, formula, model, given| {
            solver.evidence_with(formula, model, state, given)
        })?;
        let stride = |Hop { from, action, to, degree, converse, .. }| (from, action, to, Single::of(&lattice, degree), converse);
        let steps = [why.path(), why.cycle()].map(|hops| hops.iter().cloned().map(stride).collect());
        let part = Model::new(&model.kind, why.model().clone());
        Ok(((part, Single::of(&lattice, why.degree()), steps, why.to_string()), unknown))
    })
}
