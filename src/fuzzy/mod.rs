//! Fuzzy sets and relations over named states.

mod algebra;
mod arrays;
mod classes;
mod column;
mod domain;
mod levels;
mod matches;
mod relation;
mod set;
mod state;

mod tree;

pub(crate) use classes::Classes;
pub(crate) use column::Column;
pub use domain::Domain;
pub(crate) use domain::MAX_STATES;
pub(crate) use levels::{Layout, Levels};
pub use matches::Ties;
pub(crate) use relation::{Entries, joined};
pub use relation::{FuzzyRelation, Summary};
pub use set::FuzzySet;
pub(crate) use state::StateIndex;
pub use state::{StateId, StateKey};
pub(crate) use tree::{Birth, Tree};
