//! The numbers that degrees are made of, and how they are read.

pub(super) mod degree;
pub(crate) mod number;
pub(super) mod rational;

use std::any::Any;

use self::degree::Degree;
use self::rational::Rational;
use super::{Lukasiewicz, ResiduatedLattice};

/// `1 − value`, if it is a [`Degree`] or a [`Rational`]. A short decimal stays one.
pub(super) fn one_less<V: Any + Clone>(value: &V) -> Option<V> {
    let cast = |rest: &dyn Any| rest.downcast_ref().cloned();
    let value: &dyn Any = value;
    match value.downcast_ref::<Degree>() {
        Some(degree) => cast(&Lukasiewicz.negation(degree)),
        None => cast(&value.downcast_ref::<Rational>()?.one_less()),
    }
}
