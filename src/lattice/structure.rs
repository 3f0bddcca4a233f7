//! What a lattice declares about itself, to get a fast path.

use std::fmt;

use super::{Degree, Rational};

/// A lattice's claim to be one of the structures that the engine knows.
///
/// A lattice that wraps another can pass its claim on. A false claim gives wrong results; [`check_laws`](crate::check_laws) tests it.
pub struct Structure<V> {
    pub(crate) family: Family,
    pub(crate) numbers: Numbers<V>,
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
pub(crate) enum Numbers<V> {
    Opaque,
    Fractions { to: ToFraction<V>, from: fn(u64, u64) -> V },
    Floats { to: fn(&V) -> f64, from: fn(f64) -> V },
}

/// Covers the rounding of a few floating-point operations, and of the engine's logarithms.
const ROUNDING: f64 = 2e-13;

impl<V> Structure<V> {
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
        to_fraction: fn(&V) -> Option<(u64, u64)>,
        from_fraction: fn(u64, u64) -> V,
    ) -> Self {
        let numbers = Numbers::Fractions { to: to_fraction, from: from_fraction };
        Self { family: Family::Lukasiewicz, numbers }
    }

    pub(crate) fn rounds(&self) -> bool {
        matches!(self.numbers, Numbers::Floats { .. })
    }

    /// The greatest value that rounding and `tolerance` do not tell from `value`. Lattices that do
    /// not round return `value` itself.
    pub(crate) fn loosen(&self, value: &V, tolerance: f64) -> V
    where
        V: Clone,
    {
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

impl Structure<Degree> {
    pub(super) fn floating(family: Family) -> Self {
        let to = |degree: &Degree| degree.to_f64();
        Self { family, numbers: Numbers::Floats { to, from: Degree::clamped } }
    }
}

impl Structure<Rational> {
    pub(super) fn rational_lukasiewicz() -> Self {
        Self::lukasiewicz(Rational::to_fraction, Rational::of)
    }
}

impl<V> Clone for Numbers<V> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<V> Copy for Numbers<V> {}

impl<V> Clone for Structure<V> {
    fn clone(&self) -> Self {
        Self { family: self.family, numbers: self.numbers }
    }
}

impl<V> fmt::Debug for Structure<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Structure").field(&self.family).finish()
    }
}
