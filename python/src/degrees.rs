//! Degrees on their way in and out: as an array of floats, or as positions among a few texts.

use std::fmt::Write;

use fuzzy_kripke::io::Rescale;
use fuzzy_kripke::{
    AnyExact, AnyFloating, Cost, Costs, Degree, DegreeError, Error, FiniteLattice, Godel,
    IntoDegree, ResiduatedLattice,
};
use indexmap::IndexSet;
use pyo3::prelude::*;

use crate::arrays::Array;
use crate::errors::{raised, refused_at};
use crate::run::{at_once, run, watched};

/// Fewer degrees than this are read in less time than a thread takes to start.
const FEW: usize = 10_000;

/// The way between a lattice's values and floats.
pub struct Floats<V> {
    pub read: fn(f64) -> Result<V, DegreeError>,
    pub write: fn(V) -> f64,
}

/// A lattice whose degrees Python can hold.
pub trait Crossing: ResiduatedLattice {
    /// Without these, degrees cross as text.
    const FLOATS: Option<Floats<Self::Value>> = None;

    fn sort(&self) -> &'static str;
}

impl Crossing for AnyFloating {
    const FLOATS: Option<Floats<Degree>> = Godel::FLOATS;

    fn sort(&self) -> &'static str {
        Godel.sort()
    }
}

impl Crossing for Godel {
    const FLOATS: Option<Floats<Degree>> =
        Some(Floats { read: Degree::new, write: Degree::to_f64 });

    fn sort(&self) -> &'static str {
        "float"
    }
}

impl Crossing for Costs {
    const FLOATS: Option<Floats<Cost>> = Some(Floats { read: Cost::new, write: Cost::to_f64 });

    fn sort(&self) -> &'static str {
        "cost"
    }
}

impl Crossing for AnyExact {
    fn sort(&self) -> &'static str {
        "fraction"
    }
}

impl Crossing for FiniteLattice {
    fn sort(&self) -> &'static str {
        "element"
    }
}

/// On the way in, a NaN or a position past the texts stands for the greatest degree.
#[derive(FromPyObject, IntoPyObject)]
pub enum Degrees {
    Floats(Array<f64>),
    Coded(Array<usize>, Vec<String>),
}

/// The position of a degree that is refused, and why.
enum Refusal {
    Degree(usize, DegreeError),
    Weight(Error),
}

impl Degrees {
    pub fn of<L: Crossing>(_: &L, values: impl Iterator<Item = L::Value>) -> Self {
        let mut texts = Texts::default();
        match L::FLOATS {
            Some(floats) => Self::Floats(Array(values.map(floats.write).collect())),
            None => {
                Self::Coded(Array(values.map(|value| texts.code(value)).collect()), texts.spelled())
            }
        }
    }

    /// The lattice's values. `describe` says where the caller has each entry.
    pub fn values<L: Crossing>(
        self,
        lattice: &L,
        rescale: Option<Rescale>,
        describe: &Bound<'_, PyAny>,
    ) -> PyResult<Vec<L::Value>> {
        let lattice = lattice.clone();
        let count = match &self {
            Self::Floats(numbers) => numbers.0.len(),
            Self::Coded(codes, texts) => {
                codes.0.len() + texts.iter().map(String::len).sum::<usize>()
            }
        };
        let read = move || (self.read(&lattice, rescale), self);
        let (outcome, this) =
            if count < FEW { at_once(|| Ok(read()))? } else { watched(describe.py(), |_| read())? };
        // A text is first used by the entry that is named for it.
        let entry = |at: usize| match &this {
            Self::Floats(_) => at,
            Self::Coded(codes, _) => {
                codes.0.iter().position(|&code| code == at).unwrap_or_default()
            }
        };
        outcome.map_err(|refusal| match refusal {
            Refusal::Degree(at, error) => refused_at(describe, entry(at), &error.into()),
            Refusal::Weight(Error::Input { place, cause, .. }) => {
                refused_at(describe, entry(place.entry().unwrap_or(1) - 1), &cause)
            }
            Refusal::Weight(other) => raised(other),
        })
    }

    fn read<L: Crossing>(
        &self,
        lattice: &L,
        rescale: Option<Rescale>,
    ) -> Result<Vec<L::Value>, Refusal> {
        let parse = |text: &str| lattice.parse_degree(text)?.into_degree(lattice);
        match self {
            Self::Floats(numbers) => {
                assert!(rescale.is_none(), "weights that are rescaled come as text");
                let read = |number: f64| match L::FLOATS.map(|floats| (floats.read)(number)) {
                    _ if number.is_nan() => Ok(lattice.one()),
                    Some(Ok(value)) => value.into_degree(lattice),
                    // As text, a number may pass an end by rounding.
                    Some(Err(_)) | None => parse(&format!("{number:?}")),
                };
                let numbers = numbers.0.iter().enumerate();
                numbers
                    .map(|(at, &number)| read(number).map_err(|error| Refusal::Degree(at, error)))
                    .collect()
            }
            Self::Coded(codes, texts) => {
                let values = match rescale {
                    Some(rescale) => rescale.degrees(lattice, texts).map_err(Refusal::Weight)?,
                    None => {
                        let texts = texts.iter().enumerate();
                        texts
                            .map(|(at, text)| {
                                parse(text).map_err(|error| Refusal::Degree(at, error))
                            })
                            .collect::<Result<_, _>>()?
                    }
                };
                Ok(codes
                    .0
                    .iter()
                    .map(|&code| values.get(code).cloned().unwrap_or_else(|| lattice.one()))
                    .collect())
            }
        }
    }
}

/// The distinct values that cross as text.
pub struct Texts<V>(IndexSet<V, foldhash::fast::RandomState>);

impl<V> Default for Texts<V> {
    fn default() -> Self {
        Self(IndexSet::default())
    }
}

impl<V: std::hash::Hash + Eq + ToString> Texts<V> {
    pub fn code(&mut self, value: V) -> usize {
        self.0.insert_full(value).0
    }

    pub fn spelled(&self) -> Vec<String> {
        self.0.iter().map(V::to_string).collect()
    }
}

/// One degree on its way out.
#[derive(IntoPyObject)]
pub enum Single {
    Float(f64),
    Text(String),
}

impl Single {
    pub fn of<L: Crossing>(_: &L, value: L::Value) -> Self {
        match L::FLOATS {
            Some(floats) => Self::Float((floats.write)(value)),
            None => Self::Text(value.to_string()),
        }
    }
}

/// Each number as the decimal that it prints as, so that 0.7 stays 0.7.
#[pyfunction]
pub fn widened(py: Python<'_>, numbers: Array<f32>) -> PyResult<Array<f64>> {
    run(py, move || {
        let mut text = String::new();
        let widen = |&number: &f32| {
            text.clear();
            let _ = write!(text, "{number:e}");
            text.parse().unwrap_or(number.into())
        };
        Ok(Array(numbers.0.iter().map(widen).collect()))
    })
}
