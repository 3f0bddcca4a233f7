//! Fuzzy simulations between Kripke models over residuated lattices.

mod error;
mod fuzzy;
mod lattice;
mod model;
mod util;

pub use error::{DegreeError, DegreeFault, Error, InputFault, Place, Result};
pub use fuzzy::{Domain, FuzzyRelation, FuzzySet, StateId, StateKey, Summary};
pub use lattice::{
    Boolean, Degree, ExactGodel, ExactLukasiewicz, ExactProduct, FiniteChain, Godel, IntoDegree,
    Law, LawViolation, Lukasiewicz, Product, Rational, ResiduatedLattice, Structure, check_laws,
};
pub use model::{Duplicates, KripkeModel, ModelBuilder, RandomModel};
