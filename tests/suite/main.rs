//! All tests of the public interface, in one binary so that generic code is compiled once.

mod alignments;
mod cliffs;
mod common;
mod cycles;
mod data;
#[cfg(feature = "io")]
mod defaults;
mod directions;
mod explanations;
#[cfg(feature = "io")]
mod exports;
#[cfg(feature = "io")]
mod files;
mod fixpoints;
mod formulas;
mod generators;
#[cfg(feature = "graphml")]
mod graphml;
#[cfg(feature = "io")]
mod graphs;
mod hidden;
#[cfg(all(feature = "serde", feature = "petgraph"))]
mod interop;
mod kept;
mod languages;
mod lattices;
mod limits;
#[cfg(feature = "io")]
mod matrices;
mod minimisation;
#[cfg(feature = "io")]
mod misreads;
mod models;
mod nets;
mod open_problem;
mod paper;
mod pictures;
#[cfg(feature = "cli")]
mod program;
mod queries;
mod questions;
mod random_formulas;
#[cfg(feature = "io")]
mod reading;
mod relations;
#[cfg(feature = "json")]
mod released;
#[cfg(all(feature = "io", unix))]
mod replacing;
#[cfg(feature = "io")]
mod round_trips;
mod scores;
mod simulations;
mod theorems;
mod traps;
#[cfg(feature = "io")]
mod weights;
