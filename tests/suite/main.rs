//! All tests of the public interface, in one binary so that generic code is compiled once.

mod common;
mod cycles;
mod explanations;
#[cfg(feature = "io")]
mod files;
mod formulas;
#[cfg(all(feature = "serde", feature = "petgraph"))]
mod interop;
mod lattices;
mod limits;
mod minimisation;
mod models;
mod nets;
mod paper;
mod pictures;
#[cfg(feature = "cli")]
mod program;
mod random_formulas;
mod relations;
#[cfg(feature = "io")]
mod round_trips;
mod simulations;
mod theorems;
