//! Comparing, checking, minimising, scoring and aligning.

use fuzzy_kripke::{Alignment, Error, Matcher, ResiduatedLattice, Solver};
use pyo3::prelude::*;

use crate::arrays::Array;
use crate::degrees::{Degrees, Single};
use crate::errors::worded;
use crate::lattice::over;
use crate::model::{Model, indices};
use crate::relation::Relation;
use crate::run::Options;

/// The relation, and the way in which it says little if it does.
#[pyfunction]
pub fn compare(
    py: Python<'_>,
    left: &Model,
    right: &Model,
    within: Option<&Relation>,
    rows: Option<Vec<usize>>,
    options: Options,
) -> PyResult<(Relation, Option<String>)> {
    over!(left.kind, lattice => {
        let (left, right) = (left.over(&lattice)?, right.over(&lattice)?);
        let within = within.map(|within| within.over(&lattice)).transpose()?;
        options.solve(py, move |solver| {
            let z = match (&within, rows) {
                (None, None) => solver.compare(&left, &right)?,
                (None, Some(rows)) => solver.compare_rows(&left, &right, rows)?,
                (Some(within), None) => solver.compare_within(&left, &right, within)?,
                (Some(within), Some(rows)) => solver.compare_within(&left, &right, within)?.rows(rows)?,
            };
            // A bound may leave out the states with moves.
            let flatness = within.is_none().then(|| solver.flatness(&left, &z)).flatten();
            Ok((Relation::new(z), flatness.map(|flatness| worded(&flatness.message()))))
        })
    })
}

#[pyfunction]
pub fn compare_pairs(
    py: Python<'_>,
    left: &Model,
    right: &Model,
    pairs: Vec<(usize, usize)>,
    options: Options,
) -> PyResult<Degrees> {
    over!(left.kind, lattice => {
        let (left, right) = (left.over(&lattice)?, right.over(&lattice)?);
        options.solve(py, move |solver| Ok(Degrees::of(&lattice, solver.compare_pairs(&left, &right, pairs)?.into_iter())))
    })
}

#[pyfunction]
pub fn compare_models(
    py: Python<'_>,
    left: &Model,
    right: &Model,
    options: Options,
) -> PyResult<Single> {
    over!(left.kind, lattice => {
        let (left, right) = (left.over(&lattice)?, right.over(&lattice)?);
        options.solve(py, move |solver| Ok(Single::of(&lattice, solver.compare_models(&left, &right)?)))
    })
}

#[pyfunction]
pub fn check(
    py: Python<'_>,
    left: &Model,
    right: &Model,
    candidate: &Relation,
    options: Options,
) -> PyResult<()> {
    over!(left.kind, lattice => {
        let (left, right, candidate) = (left.over(&lattice)?, right.over(&lattice)?, candidate.over(&lattice)?);
        options.solve(py, move |solver| solver.check(&left, &right, &candidate))
    })
}

/// Those of `names` that hide none of `actions`.
#[pyfunction]
pub fn unused_hidden(names: Vec<String>, actions: Vec<String>) -> Vec<String> {
    let solver = names.into_iter().fold(Solver::new(), Solver::hide);
    solver.unused_hidden(actions.iter().map(String::as_str)).into_iter().map(String::from).collect()
}

/// What may be worth hiding, if two models have only this `degree`.
#[pyfunction]
pub fn hint(
    left: &Model,
    right: &Model,
    hidden: Vec<String>,
    degree: &str,
) -> PyResult<Option<String>> {
    let solver = hidden.into_iter().fold(Solver::new(), Solver::hide);
    over!(left.kind, lattice => {
        let (left, right, degree) = (left.over(&lattice)?, right.over(&lattice)?, lattice.parse_degree(degree));
        Ok(degree.ok().and_then(|degree| solver.hint(&left, &right, &degree)).as_ref().map(worded))
    })
}

/// The smaller model, and the image of each state that is `kept`, in the order of the model. There
/// are no images if only the `language` is kept.
#[pyfunction]
pub fn minimize(
    py: Python<'_>,
    model: &Model,
    words: (bool, bool),
    kept: Option<Vec<usize>>,
    options: Options,
) -> PyResult<(Model, Array<usize>)> {
    let (language, traces) = words;
    let kind = model.kind.clone();
    over!(model.kind, lattice => {
        let model = model.over(&lattice)?;
        options.solve(py, move |solver| {
            let solver = if traces { solver.clone().traces() } else { solver.clone() };
            if language {
                return Ok((Model::new(&kind, solver.minimize_language(&model)?), Array(Vec::new())));
            }
            let reduced = kept.map_or_else(|| solver.minimize(&model), |kept| solver.minimize_for(&model, kept))?;
            let images = indices(reduced.model().states(), reduced.mapping().map(|pair| pair.1))?;
            Ok((Model::new(&kind, reduced.into_model()), images))
        })
    })
}

#[pyfunction]
pub fn similar(
    py: Python<'_>,
    left: &Model,
    right: &Model,
    within: Option<&Relation>,
    rows: Option<Vec<usize>>,
    one_way: bool,
    options: Options,
) -> PyResult<Relation> {
    over!(left.kind, lattice => {
        let (left, right) = (left.over(&lattice)?, right.over(&lattice)?);
        let within = within.map(|within| within.over(&lattice)).transpose()?;
        options.solve(py, move |solver| {
            let matcher = within.as_deref().into_iter().fold(solver.matcher(&left, &right), Matcher::within);
            let matcher = if one_way { matcher.one_way() } else { matcher };
            let scores = rows.map_or_else(|| matcher.scores(), |rows| matcher.scores_of(rows))?;
            Ok(Relation::new(scores.as_relation().clone()))
        })
    })
}

/// What an alignment is asked beside its models.
#[derive(FromPyObject)]
pub struct Wishes(Vec<(usize, usize)>, usize, bool);

#[derive(IntoPyObject)]
pub struct Aligned {
    /// The two states, the rank, the score and the confidence of each candidate.
    candidates: Vec<(usize, usize, usize, f64, f64)>,
    preserved: f64,
    fits_badly: bool,
    rival: Option<(f64, usize)>,
    rival_pairs: Vec<(usize, usize)>,
    /// The left states that would settle the rival, best first.
    disputes: Vec<usize>,
    actions: Vec<(String, String, bool, usize)>,
}

/// The `wishes` are the known pairs, the top, and whether actions are matched.
#[pyfunction]
pub fn align(
    py: Python<'_>,
    left: &Model,
    right: &Model,
    within: Option<&Relation>,
    wishes: Wishes,
    options: Options,
) -> PyResult<Aligned> {
    let Wishes(known, top, matches_actions) = wishes;
    over!(left.kind, lattice => {
        let (left, right) = (left.over(&lattice)?, right.over(&lattice)?);
        let within = within.map(|within| within.over(&lattice)).transpose()?;
        options.solve(py, move |solver| {
            let matcher = within.as_deref().into_iter().fold(solver.matcher(&left, &right), Matcher::within);
            let matcher = if matches_actions { matcher.match_actions() } else { matcher };
            Aligned::of(&matcher.top(top).align_with(known)?)
        })
    })
}

impl Aligned {
    fn of(alignment: &Alignment) -> Result<Self, Error> {
        let ids = |x, u| {
            Ok::<_, Error>((alignment.left().id(x)?.index(), alignment.right().id(u)?.index()))
        };
        let candidates = alignment.candidates().map(|pair| {
            let (x, u) = ids(pair.left, pair.right)?;
            Ok((x, u, pair.rank, pair.score, pair.confidence))
        });
        let actions = alignment.actions().iter().cloned();
        Ok(Self {
            candidates: candidates.collect::<Result<_, Error>>()?,
            preserved: alignment.preserved(),
            fits_badly: alignment.fits_badly(),
            rival: alignment.rival().map(|rival| (rival.preserved, rival.changed)),
            rival_pairs: alignment
                .rival_pairs()
                .map(|(x, u)| ids(x, u))
                .collect::<Result<_, _>>()?,
            disputes: alignment
                .disputes()
                .map(|it| Ok(ids(it.left, it.candidates[0])?.0))
                .collect::<Result<_, Error>>()?,
            actions: actions.map(|it| (it.left, it.right, it.is_converse, it.shared)).collect(),
        })
    }
}
