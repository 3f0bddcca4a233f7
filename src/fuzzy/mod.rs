//! Fuzzy sets and relations over named states.

mod algebra;
mod domain;
mod matches;
mod relation;
mod scaled;
mod set;

pub(crate) use domain::MAX_STATES;
pub use domain::{Domain, StateId, StateKey};
pub(crate) use relation::{Entries, joined};
pub use relation::{FuzzyRelation, Summary};
pub use set::FuzzySet;
