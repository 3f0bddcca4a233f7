//! Other crates' traits and types, each behind its feature.

#[cfg(feature = "petgraph")]
mod petgraph;
#[cfg(feature = "serde")]
mod serde;
