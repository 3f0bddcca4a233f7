//! The numbers that degrees are made of, and how they are read.

pub(super) mod degree;
pub(crate) mod number;
pub(super) mod rational;
