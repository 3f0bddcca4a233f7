//! Directed simulations, simulations and bisimulations: checking, explaining and using them.

pub(crate) mod conditions;
pub(crate) mod explain;
pub(crate) mod minimize;
