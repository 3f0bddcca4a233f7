//! Lattices, and the values that belong to one.

use std::any::Any;
use std::sync::Arc;

use fuzzy_kripke::{Archimedean, FiniteLattice, NamedLattice, OrdinalSum};
use pyo3::prelude::*;

use crate::degrees::Crossing;
use crate::errors::invalid;
use crate::generator::remembered;
use crate::run::at_once;

#[derive(Clone, PartialEq)]
pub enum Kind {
    Named(NamedLattice),
    Finite(FiniteLattice),
}

/// Evaluates `$body` with `$lattice` as the lattice of a [`Kind`], in its own type.
macro_rules! over {
    ($kind:expr, $lattice:ident => $body:expr) => {
        match $kind.clone() {
            $crate::lattice::Kind::Named(fuzzy_kripke::NamedLattice::Floating($lattice)) => $body,
            $crate::lattice::Kind::Named(fuzzy_kripke::NamedLattice::Exact($lattice)) => $body,
            $crate::lattice::Kind::Named(fuzzy_kripke::NamedLattice::Costs($lattice)) => $body,
            $crate::lattice::Kind::Finite($lattice) => $body,
        }
    };
}
pub(crate) use over;

/// `value` in the type that it has over the lattice of a call.
pub fn typed<T: Any + Send + Sync>(value: Arc<dyn Any + Send + Sync>) -> PyResult<Arc<T>> {
    value.downcast().map_err(|_| invalid("the lattices differ".into()))
}

#[pyclass(frozen, module = "fuzzy_kripke._native")]
pub struct Lattice(pub Kind);

#[pymethods]
impl Lattice {
    #[staticmethod]
    fn named(name: &str, exact: bool) -> PyResult<Self> {
        let named = at_once(|| {
            name.parse()
                .and_then(|named: NamedLattice| if exact { named.exact() } else { Ok(named) })
        })?;
        Ok(Self(Kind::Named(named)))
    }

    #[staticmethod]
    fn generated(generator: Py<PyAny>, inverse: Py<PyAny>) -> PyResult<Self> {
        let made =
            at_once(|| Archimedean::new("generated", remembered(generator), remembered(inverse)))?;
        Ok(Self(Kind::Named(NamedLattice::Floating(made.into()))))
    }

    #[staticmethod]
    fn ordinal_sum(parts: Vec<(f64, f64, PyRef<'_, Self>)>) -> PyResult<Self> {
        let sum =
            parts.iter().try_fold(OrdinalSum::new(), |sum, (low, high, part)| match &part.0 {
                Kind::Named(named) => at_once(|| sum.with(*low..*high, named.clone().into_part()?)),
                Kind::Finite(_) => {
                    Err(invalid("a finite lattice cannot be a part of a sum".into()))
                }
            })?;
        Ok(Self(Kind::Named(NamedLattice::Floating(sum.into()))))
    }

    #[staticmethod]
    fn finite(
        elements: Vec<String>,
        order: Vec<(String, String)>,
        table: Vec<Vec<String>>,
    ) -> PyResult<Self> {
        at_once(|| FiniteLattice::new(&elements, &order, &table))
            .map(|made| Self(Kind::Finite(made)))
    }

    /// What its degrees are.
    fn sort(&self) -> &'static str {
        over!(self.0, lattice => lattice.sort())
    }

    fn equals(&self, other: &Self) -> PyResult<bool> {
        at_once(|| Ok(self.0 == other.0))
    }
}
