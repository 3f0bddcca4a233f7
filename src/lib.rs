//! Fuzzy simulations between Kripke models over residuated lattices.

mod control;
mod engine;
mod error;
mod fuzzy;
mod interop;
#[cfg(feature = "io")]
pub mod io;
mod kind;
mod lattice;
mod logic;
mod model;
mod net;
mod picture;
mod simulation;
mod solver;
mod util;

pub use control::Progress;
pub use error::{DegreeError, DegreeFault, Error, InputFault, Place, Result};
pub use fuzzy::{Domain, FuzzyRelation, FuzzySet, StateId, StateKey, Summary};
pub use kind::{Condition, RelationKind, Violation};
pub use lattice::{
    Boolean, Degree, ExactGodel, ExactLukasiewicz, ExactProduct, FiniteChain, Godel, IntoDegree,
    Law, LawViolation, Lukasiewicz, Product, Rational, ResiduatedLattice, Structure, check_laws,
};
pub use logic::{Formula, Program};
pub use model::{Duplicates, KripkeModel, ModelBuilder, RandomModel};
pub use net::{Marking, MaxNode, MinNode, MinimaxNet, NetBuilder};
pub use simulation::explain::{Explanation, Step};
pub use simulation::minimize::{Minimized, crisp_quotient};
pub use solver::{
    Solver, check_bisimulation, check_directed_simulation, check_simulation, greatest_bisimulation,
    greatest_directed_simulation, greatest_marking, greatest_simulation,
};

// The engine's own tests use the same helpers as the tests of the public interface.
#[cfg(test)]
extern crate self as fuzzy_kripke;
#[cfg(test)]
#[path = "../tests/suite/common/mod.rs"]
mod common;
