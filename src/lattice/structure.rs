//! What a lattice declares about itself, to get a fast path.

use std::fmt;

use super::{Degree, Rational, ResiduatedLattice};

/// A lattice's claim to be one of the structures that the engine knows.
///
/// A false claim gives wrong results; [`check_laws`](crate::check_laws) tests it.
pub struct Structure<L: ResiduatedLattice> {
    pub(crate) family: Family,
    pub(crate) numbers: Numbers<L>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Family {
    General,
    Godel,
    Lukasiewicz,
    Product,
}

impl Family {
    /// Whether `a ⊗ b = 0` only when `a` or `b` is 0, so that a missing reply is always fatal.
    pub fn has_no_zero_divisors(self) -> bool {
        matches!(self, Self::Godel | Self::Product)
    }

    /// Whether a cycle that loses once loses the same on every turn, which is what jumps need.
    pub fn can_jump(self) -> bool {
        matches!(self, Self::Lukasiewicz | Self::Product)
    }
}

type ToFraction<V> = fn(&V) -> Option<(u64, u64)>;

/// How values turn into numbers and back.
pub(crate) enum Numbers<L: ResiduatedLattice> {
    Opaque,
    Fractions { to: ToFraction<L::Value>, from: fn(u64, u64) -> L::Value },
    Floats { to: fn(&L::Value) -> f64, from: fn(f64) -> L::Value },
}

/// Covers the rounding of a few floating-point operations, and of the engine's logarithms.
const ROUNDING: f64 = 2e-13;

impl<L: ResiduatedLattice> Structure<L> {
    /// No claim. The engine uses a work list, and gives up on a degree that never stops falling.
    pub fn general() -> Self {
        Self { family: Family::General, numbers: Numbers::Opaque }
    }

    /// The order is linear and `⊗` is the minimum. The engine works on ranks, in vectors.
    pub fn godel() -> Self {
        Self { family: Family::Godel, numbers: Numbers::Opaque }
    }

    /// The values are numbers in `[0, 1]`, `⊗` is their product, and no operation rounds. The
    /// engine jumps over losing cycles.
    pub fn product() -> Self {
        Self { family: Family::Product, numbers: Numbers::Opaque }
    }

    /// The values are fractions in `[0, 1]`, `⊗` is `max(0, a + b − 1)`, and no operation rounds.
    /// The engine jumps over losing cycles, and works in vectors when a common denominator fits.
    ///
    /// `to_fraction` gives a numerator and a denominator, or `None` if they are too large.
    /// `from_fraction` is its inverse; the denominator that it gets divides the least common
    /// multiple of those given.
    pub fn lukasiewicz(
        to_fraction: fn(&L::Value) -> Option<(u64, u64)>,
        from_fraction: fn(u64, u64) -> L::Value,
    ) -> Self {
        let numbers = Numbers::Fractions { to: to_fraction, from: from_fraction };
        Self { family: Family::Lukasiewicz, numbers }
    }

    pub(crate) fn rounds(&self) -> bool {
        matches!(self.numbers, Numbers::Floats { .. })
    }

    /// The greatest value that rounding and `tolerance` do not tell from `value`. Lattices that do
    /// not round return `value` itself.
    pub(crate) fn loosen(&self, value: &L::Value, tolerance: f64) -> L::Value {
        let Numbers::Floats { to, from } = self.numbers else {
            return value.clone();
        };
        let (number, slack) = (to(value), tolerance + ROUNDING);
        from(match self.family {
            Family::Product if number == 0.0 => 0.0,
            // Numbers near underflow have no relative accuracy.
            Family::Product => number * slack.exp() + f64::MIN_POSITIVE,
            _ => number + slack,
        })
    }
}

impl<L: ResiduatedLattice<Value = Degree>> Structure<L> {
    pub(super) fn floating(family: Family) -> Self {
        let to = |degree: &Degree| degree.to_f64();
        Self { family, numbers: Numbers::Floats { to, from: Degree::clamped } }
    }
}

impl<L: ResiduatedLattice<Value = Rational>> Structure<L> {
    pub(super) fn rational_lukasiewicz() -> Self {
        Self::lukasiewicz(Rational::to_fraction, Rational::of)
    }
}

impl<L: ResiduatedLattice> Clone for Numbers<L> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<L: ResiduatedLattice> Copy for Numbers<L> {}

impl<L: ResiduatedLattice> Clone for Structure<L> {
    fn clone(&self) -> Self {
        Self { family: self.family, numbers: self.numbers }
    }
}

impl<L: ResiduatedLattice> fmt::Debug for Structure<L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Structure").field(&self.family).finish()
    }
}
