//! Relations and scores, whatever their lattice.

use std::any::Any;
use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

use fuzzy_kripke::io::Output;
use fuzzy_kripke::{Domain, Error, FuzzyRelation, Godel, ResiduatedLattice, Summary};
use pyo3::prelude::*;

use crate::arrays::Array;
use crate::degrees::{Crossing, Degrees, Single, Texts};
use crate::errors::{invalid, raised_at};
use crate::files::{emit, output};
use crate::lattice::{Lattice, over, typed};
use crate::run::{at_once, run, watched};

/// The left states, the right states and the degrees of some pairs.
type Pairs = (Array<usize>, Array<usize>, Degrees);

/// For each left state whose best pairs are cut from a tie: its index, and how many tie and are kept.
type Ties = Vec<(usize, usize, usize)>;

/// An empty list with room for so many pairs, if there is memory for it.
fn listed<T>(count: u64) -> Result<Vec<T>, Error> {
    let mut list = Vec::new();
    let reserved = list.try_reserve_exact(usize::try_from(count).unwrap_or(usize::MAX));
    reserved.map(|()| list).map_err(|error| std::io::Error::from(error).into())
}

trait AnyRelation: Any + Send + Sync {
    fn degree(&self, x: usize, u: usize) -> Result<Single, Error>;
    fn dense(&self) -> Result<Degrees, Error>;
    fn pairs(&self) -> Result<Pairs, Error>;
    fn best(&self, count: usize) -> Result<(Pairs, Ties), Error>;
    fn above(&self, level: &str) -> Result<Relation, Error>;
    fn clusters(&self, level: &str) -> Result<Vec<Vec<usize>>, Error>;
    fn occupied(&self, count: usize) -> Vec<usize>;
    fn part(&self, rows: &[usize], columns: Option<&[usize]>) -> Result<Relation, Error>;
    fn totals(&self) -> Summary;
    fn send(&self, form: Output, out: &mut dyn Write) -> Result<(), Error>;
}

impl<L: Crossing> AnyRelation for FuzzyRelation<L> {
    fn degree(&self, x: usize, u: usize) -> Result<Single, Error> {
        Ok(Single::of(self.lattice(), self.get(x, u)?))
    }

    fn dense(&self) -> Result<Degrees, Error> {
        let mut texts = Texts::default();
        Ok(match L::FLOATS {
            Some(floats) => Degrees::Floats(Array(self.to_dense(floats.write)?)),
            None => {
                Degrees::Coded(Array(self.to_dense(|value| texts.code(value))?), texts.spelled())
            }
        })
    }

    fn pairs(&self) -> Result<Pairs, Error> {
        let mut texts = Texts::default();
        let ([left, right], degrees) = match L::FLOATS {
            Some(floats) => self
                .to_coordinates(floats.write)
                .map(|(ends, numbers)| (ends, Degrees::Floats(Array(numbers))))?,
            None => {
                let (ends, codes) = self.to_coordinates(|value| texts.code(value))?;
                (ends, Degrees::Coded(Array(codes), texts.spelled()))
            }
        };
        Ok((Array(left), Array(right), degrees))
    }

    fn best(&self, count: usize) -> Result<(Pairs, Ties), Error> {
        // The lists get their whole size at once, so that they can be refused.
        let most =
            self.summary().nonzero.min((self.left().len() as u64).saturating_mul(count as u64));
        let ([mut left, mut right], mut values) = ([listed(most)?, listed(most)?], listed(most)?);
        for (x, u, degree) in self.top(count) {
            left.push(self.left().id(x)?.index());
            right.push(self.right().id(u)?.index());
            values.push(degree);
        }
        drop(listed::<f64>(most)?);
        let (left, right, degrees) =
            (Array(left), Array(right), Degrees::of(self.lattice(), values.into_iter()));
        let ties = self
            .ties(count)
            .map(|ties| Ok((self.left().id(ties.left)?.index(), ties.tied, ties.kept)));
        Ok(((left, right, degrees), ties.collect::<Result<_, Error>>()?))
    }

    fn above(&self, level: &str) -> Result<Relation, Error> {
        self.at_least(self.lattice().parse_degree(level)?).map(Relation::new)
    }

    fn clusters(&self, level: &str) -> Result<Vec<Vec<usize>>, Error> {
        let indices =
            |class: Vec<&str>| class.into_iter().map(|x| Ok(self.left().id(x)?.index())).collect();
        self.classes(self.lattice().parse_degree(level)?)?.into_iter().map(indices).collect()
    }

    fn occupied(&self, count: usize) -> Vec<usize> {
        let mut last = None;
        let rows = self.iter_ids().map(|pair| pair.0.index());
        rows.filter(|&x| last.replace(x) != Some(x)).take(count).collect()
    }

    fn part(&self, rows: &[usize], columns: Option<&[usize]>) -> Result<Relation, Error> {
        let part = self.rows(rows.iter().copied())?;
        Ok(Relation::new(match columns {
            Some(columns) => part.try_converse()?.rows(columns.iter().copied())?.try_converse()?,
            None => part,
        }))
    }

    fn totals(&self) -> Summary {
        self.summary()
    }

    fn send(&self, form: Output, out: &mut dyn Write) -> Result<(), Error> {
        match form {
            Output::File(format) => self.write(format, out),
            _ => Ok(out.write_all(self.to_svg()?.as_bytes())?),
        }
    }
}

#[pyclass(frozen, module = "fuzzy_kripke._native")]
pub struct Relation(Arc<dyn AnyRelation>);

impl Relation {
    pub fn new<L: Crossing>(relation: FuzzyRelation<L>) -> Self {
        Self(Arc::new(relation))
    }

    pub fn over<L: ResiduatedLattice>(&self, _: &L) -> PyResult<Arc<FuzzyRelation<L>>> {
        typed(self.0.clone())
    }

    fn of_pairs<L: Crossing>(
        lattice: L,
        [left, right]: [Domain; 2],
        pairs: Pairs,
        describe: &Bound<'_, PyAny>,
    ) -> PyResult<Self> {
        let (rows, columns, degrees) =
            (pairs.0.0, pairs.1.0, pairs.2.values(&lattice, None, describe)?);
        let built = watched(describe.py(), move |_| {
            let pairs =
                rows.into_iter().zip(columns).zip(degrees).map(|((x, u), degree)| (x, u, degree));
            FuzzyRelation::new(lattice, &left, &right, pairs)
        })?;
        built.map(Self::new).map_err(|error| raised_at(describe, error))
    }

    fn ask<T: Send + 'static>(
        &self,
        py: Python<'_>,
        job: impl FnOnce(&dyn AnyRelation) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let relation = self.0.clone();
        run(py, move || job(&*relation))
    }
}

#[pymethods]
impl Relation {
    /// Without a lattice, the degrees are scores.
    #[staticmethod]
    fn build(
        lattice: Option<&Lattice>,
        names: [Vec<String>; 2],
        pairs: Pairs,
        describe: &Bound<'_, PyAny>,
    ) -> PyResult<Self> {
        let states = names.map(Domain::new);
        match lattice {
            Some(lattice) => {
                over!(lattice.0, lattice => Self::of_pairs(lattice, states, pairs, describe))
            }
            None => Self::of_pairs(Godel, states, pairs, describe),
        }
    }

    fn get(&self, x: usize, u: usize) -> PyResult<Single> {
        at_once(|| self.0.degree(x, u))
    }

    fn dense(&self, py: Python<'_>) -> PyResult<Degrees> {
        self.ask(py, |relation| relation.dense())
    }

    fn pairs(&self, py: Python<'_>) -> PyResult<Pairs> {
        self.ask(py, |relation| relation.pairs())
    }

    fn top(&self, py: Python<'_>, count: usize) -> PyResult<(Pairs, Ties)> {
        self.ask(py, move |relation| relation.best(count))
    }

    fn at_least(&self, py: Python<'_>, level: String) -> PyResult<Self> {
        self.ask(py, move |relation| relation.above(&level))
    }

    fn classes(&self, py: Python<'_>, level: String) -> PyResult<Vec<Vec<usize>>> {
        self.ask(py, move |relation| relation.clusters(&level))
    }

    /// The first so many left states that have a nonzero pair.
    fn occupied(&self, py: Python<'_>, count: usize) -> PyResult<Vec<usize>> {
        self.ask(py, move |relation| Ok(relation.occupied(count)))
    }

    /// The part on some left states, and on some right ones or all.
    fn part(
        &self,
        py: Python<'_>,
        rows: Vec<usize>,
        columns: Option<Vec<usize>>,
    ) -> PyResult<Self> {
        self.ask(py, move |relation| relation.part(&rows, columns.as_deref()))
    }

    fn summary(&self, py: Python<'_>) -> PyResult<(u64, u64, Option<f64>)> {
        self.ask(py, |relation| Ok(relation.totals()))
            .map(|Summary { nonzero, ones, sum, .. }| (nonzero, ones, sum))
    }

    /// Returns the content if there is no `path`.
    fn write(
        &self,
        py: Python<'_>,
        path: Option<PathBuf>,
        format: Option<&str>,
    ) -> PyResult<Vec<u8>> {
        let (relation, form) = (self.0.clone(), output(format, path.as_deref())?);
        if form == Output::Dot {
            return Err(invalid(
                "that format is for models; a relation is drawn as \"svg\"".into(),
            ));
        }
        emit(py, path, move |out| relation.send(form, out))
    }
}
