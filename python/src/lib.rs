//! The native part of the Python package. It moves data in and out of the crate, and computes nothing.
//!
//! States cross as their indices, and degrees as arrays. The Python layer holds the users' objects.

mod arrays;
mod degrees;
mod errors;
mod explanation;
mod files;
mod generator;
mod headings;
mod languages;
mod lattice;
mod logic;
mod model;
mod names;
mod net;
mod questions;
mod relation;
mod run;

// The arrays of objects are read in place, which only the GIL makes safe.
#[pyo3::pymodule(gil_used = true)]
mod _native {
    #[pymodule_export]
    use crate::degrees::widened;
    #[pymodule_export]
    use crate::explanation::{characteristic_formula, explain};
    #[pymodule_export]
    use crate::files::{read_model, read_pairs, read_relation, write_model};
    #[pymodule_export]
    use crate::headings::{goes_both_ways, roles};
    #[pymodule_export]
    use crate::languages::compare_languages;
    #[pymodule_export]
    use crate::lattice::Lattice;
    #[pymodule_export]
    use crate::logic::{Values, evaluate, evidence};
    #[pymodule_export]
    use crate::model::Model;
    #[pymodule_export]
    use crate::names::numbered;
    #[pymodule_export]
    use crate::net::Net;
    #[pymodule_export]
    use crate::questions::{
        align, check, compare, compare_models, compare_pairs, hint, minimize, similar,
        unused_hidden,
    };
    #[pymodule_export]
    use crate::relation::Relation;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
