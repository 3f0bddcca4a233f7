//! The lattices that come with the crate.

pub(super) mod any;
pub(super) mod archimedean;
pub(super) mod chain;
pub(super) mod cost;
pub(super) mod exact;
pub(super) mod finite;
pub(crate) mod float;
pub(super) mod named;
pub(super) mod pair;
pub(super) mod sum;
