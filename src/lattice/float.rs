//! The lattices over [`Degree`].

use super::{Degree, Family, ResiduatedLattice, Structure, godel_operations, unit_interval};

/// What a positive product rounds to when it would underflow.
pub(crate) const LEAST_POSITIVE: f64 = f64::from_bits(1);

/// The steps of the finest decimal grid whose points all survive a trip through `f64`.
pub(crate) const DECIMAL_GRID: u64 = 1_000_000_000_000_000;

/// The point of the grid that `value` stands for, if it stands for one.
#[inline]
pub(crate) fn on_decimal_grid(value: f64) -> Option<u64> {
    let steps = (value * DECIMAL_GRID as f64 + 0.5) as i64 as u64;
    (from_decimal_grid(steps) == value).then_some(steps)
}

#[inline]
fn from_decimal_grid(steps: u64) -> f64 {
    steps as i64 as f64 / DECIMAL_GRID as f64
}

/// The Gödel structure: `a ⊗ b = min(a, b)`. Every result is exact.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Godel;

impl ResiduatedLattice for Godel {
    godel_operations!(Degree);
}

/// The two-element lattice of crisp systems. Its degrees are 0 and 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Boolean;

impl ResiduatedLattice for Boolean {
    godel_operations!(Degree);

    fn contains(&self, value: &Degree) -> bool {
        *value == Degree::ZERO || *value == Degree::ONE
    }
}

/// The product structure: `a ⊗ b = a · b`, in floating point.
///
/// Results have a relative error of at most 1e-9, and are 0 only when the true degree is 0.
/// [`ExactProduct`](crate::ExactProduct) does not round.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Product;

impl ResiduatedLattice for Product {
    unit_interval!(Degree);

    #[inline]
    fn multiply(&self, a: &Degree, b: &Degree) -> Degree {
        let (a, b) = (a.to_f64(), b.to_f64());
        Degree::clamped(if a == 0.0 || b == 0.0 { 0.0 } else { (a * b).max(LEAST_POSITIVE) })
    }

    #[inline]
    fn residuum(&self, a: &Degree, b: &Degree) -> Degree {
        if a <= b { Degree::ONE } else { Degree::clamped(b.to_f64() / a.to_f64()) }
    }

    fn structure(&self) -> Structure<Self::Value> {
        Structure::floating(Family::Product)
    }
}

/// The Łukasiewicz structure: `a ⊗ b = max(0, a + b − 1)`, in floating point.
///
/// It is exact on degrees of up to nine decimals: `0.7 ⊗ 0.6` is `0.3`.
/// [`ExactLukasiewicz`](crate::ExactLukasiewicz) is exact on all fractions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Lukasiewicz;

impl ResiduatedLattice for Lukasiewicz {
    unit_interval!(Degree);

    #[inline]
    fn multiply(&self, a: &Degree, b: &Degree) -> Degree {
        let (low, high) = (a.min(b).to_f64(), a.max(b).to_f64());
        Degree::clamped(match (on_decimal_grid(low), on_decimal_grid(high)) {
            (Some(low), Some(high)) => from_decimal_grid((low + high).saturating_sub(DECIMAL_GRID)),
            // In this order, multiplying by 1 changes nothing.
            _ => low - (1.0 - high),
        })
    }

    #[inline]
    fn residuum(&self, a: &Degree, b: &Degree) -> Degree {
        if a <= b {
            return Degree::ONE;
        }
        let (a, b) = (a.to_f64(), b.to_f64());
        Degree::clamped(match (on_decimal_grid(a), on_decimal_grid(b)) {
            (Some(a), Some(b)) => from_decimal_grid(DECIMAL_GRID - a + b),
            _ => (1.0 - a) + b,
        })
    }

    fn structure(&self) -> Structure<Self::Value> {
        Structure::floating(Family::Lukasiewicz)
    }
}
