//! Residuated lattices: the structures that degrees come from.
//!
//! The trait is here. [`values`] has the numbers, [`shipped`] the lattices that come with the crate,
//! and [`structure`] what a lattice can declare about itself. [`grade`] erases a lattice's type, and
//! [`loss`] has the exact arithmetic that stands in for a generator's.

pub(crate) mod grade;
mod laws;
pub(crate) mod loss;
pub(crate) mod shipped;
pub(crate) mod spelling;
pub(crate) mod structure;
pub(crate) mod values;

use std::fmt::{Debug, Display};
use std::hash::Hash;

pub use laws::{LawViolation, check_laws};
pub use shipped::any::{AnyExact, AnyFloating};
pub use shipped::archimedean::Archimedean;
#[cfg(feature = "serde")]
pub(crate) use shipped::archimedean::Origin;
#[cfg(feature = "serde")]
pub(crate) use shipped::chain::ChainRule;
pub use shipped::chain::FiniteChain;
pub use shipped::cost::{Cost, Costs};
pub use shipped::exact::{ExactGodel, ExactLukasiewicz, ExactProduct};
pub use shipped::finite::{Element, FiniteLattice};
pub use shipped::float::{Boolean, Godel, Lukasiewicz, NilpotentMinimum, Product};
pub use shipped::named::NamedLattice;
pub use shipped::pair::{DegreePair, DirectProduct};
pub use shipped::sum::OrdinalSum;
pub use structure::Structure;
pub(crate) use structure::traits::{Cycles, Traits};
pub use values::degree::Degree;
pub use values::rational::Rational;

use crate::error::{DegreeError, DegreeFault, Error, Result};

/// The greatest loss that counts as rounding, unless the caller says otherwise. It is the paper's.
pub(crate) const DEFAULT_TOLERANCE: f64 = 1e-12;

/// A bounded lattice with a commutative multiplication `⊗` and its residuum `⇒`, such that
/// `a ⊗ b ≤ c` exactly when `a ≤ (b ⇒ c)`.
///
/// The trait is implemented by the structure and not by its values, so a lattice can hold a length
/// or a table. Six methods are required, and they give every algorithm of this crate. The order
/// need not be linear. [`check_laws`] tests an implementation.
///
/// Two values must be `==` exactly when they are the same element, and two lattices exactly when
/// they have the same elements and operations.
pub trait ResiduatedLattice: Clone + PartialEq + Debug + Send + Sync + 'static {
    /// An element. It is printed with `Display`.
    type Value: Clone + Eq + Hash + Debug + Display + Send + Sync + 'static;

    /// Not for use outside this crate. A lattice whose degrees always become integers turns it off,
    /// and so spares compiling the engine for its values. It cannot change a result.
    #[doc(hidden)]
    const HAS_OWN_ENGINE: bool = true;

    /// The least element.
    fn zero(&self) -> Self::Value;

    /// The greatest element, which is neutral for `⊗`.
    fn one(&self) -> Self::Value;

    /// `a ∧ b`.
    fn meet(&self, a: &Self::Value, b: &Self::Value) -> Self::Value;

    /// `a ∨ b`.
    fn join(&self, a: &Self::Value, b: &Self::Value) -> Self::Value;

    /// `a ⊗ b`.
    fn multiply(&self, a: &Self::Value, b: &Self::Value) -> Self::Value;

    /// `a ⇒ b`: the greatest `c` with `a ⊗ c ≤ b`.
    fn residuum(&self, a: &Self::Value, b: &Self::Value) -> Self::Value;

    /// `a ≤ b`.
    fn leq(&self, a: &Self::Value, b: &Self::Value) -> bool {
        self.meet(a, b) == *a
    }

    /// `a ⇔ b`, which is `(a ⇒ b) ∧ (b ⇒ a)`.
    fn biresiduum(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        self.meet(&self.residuum(a, b), &self.residuum(b, a))
    }

    /// `¬a`, which is `a ⇒ 0`.
    fn negation(&self, a: &Self::Value) -> Self::Value {
        self.residuum(a, &self.zero())
    }

    /// `~a`: a negation that reverses the order and undoes itself, if the lattice has one.
    ///
    /// By default it is `1 − a` where the values are [`Degree`]s or [`Rational`]s, and else there is none.
    fn complement(&self, a: &Self::Value) -> Option<Self::Value> {
        values::one_less(a).filter(|rest| self.contains(rest))
    }

    /// Whether `value` is an element. Override it when the lattice is only part of its value type.
    fn contains(&self, value: &Self::Value) -> bool {
        let _ = value;
        true
    }

    /// Reads an element from a file or a formula; it should accept what `Display` prints.
    ///
    /// The default knows only the least and the greatest element, as they print. It also takes `0`
    /// and `1` for them, unless one of them prints as another number.
    fn parse_degree(&self, text: &str) -> Result<Self::Value, DegreeError> {
        spelling::parse_end(self, text)
    }

    /// The element as a number in `[0, 1]`, if it is one. Sums, pictures, scores and alignments use it.
    fn to_f64(&self, value: &Self::Value) -> Option<f64> {
        let _ = value;
        None
    }

    /// What the engine may assume about this lattice. By default, nothing.
    fn structure(&self) -> Structure<Self::Value> {
        Structure::general()
    }
}

/// The bounds of [`ResiduatedLattice::Value`], for code that knows the values and not the lattice.
pub(crate) trait Value: Clone + Eq + Hash + Debug + Display + Send + Sync + 'static {}

impl<V: Clone + Eq + Hash + Debug + Display + Send + Sync + 'static> Value for V {}

/// Whatever can stand for a degree of `L`: a value of `L`, and for the built-in lattices also an
/// `f64`, a `bool` or a text such as `"1/3"`.
///
/// It is implemented through [`TryInto`].
pub trait IntoDegree<L: ResiduatedLattice> {
    /// The element of `lattice` that `self` stands for.
    fn into_degree(self, lattice: &L) -> Result<L::Value, DegreeError>;
}

impl<L: ResiduatedLattice, T> IntoDegree<L> for T
where
    T: TryInto<L::Value, Error: Into<DegreeError>>,
{
    fn into_degree(self, lattice: &L) -> Result<L::Value, DegreeError> {
        member(lattice, self.try_into().map_err(Into::into)?)
    }
}

pub(crate) fn member<L: ResiduatedLattice>(
    lattice: &L,
    value: L::Value,
) -> Result<L::Value, DegreeError> {
    if lattice.contains(&value) {
        Ok(value)
    } else {
        Err(DegreeError::new(value, DegreeFault::NotInLattice))
    }
}

/// Reads an element, without trusting a user's parser to check membership.
#[inline]
pub(crate) fn read_degree<L: ResiduatedLattice>(
    lattice: &L,
    text: &str,
) -> Result<L::Value, DegreeError> {
    let value = lattice.parse_degree(text)?;
    member(lattice, value).map_err(|_| DegreeError::new(text, DegreeFault::NotInLattice))
}

pub(crate) fn same_lattice<L: ResiduatedLattice>(left: &L, right: &L) -> Result<()> {
    if left == right {
        return Ok(());
    }
    Err(Error::DifferentLattices { left: format!("{left:?}"), right: format!("{right:?}") })
}

/// The methods that all lattices over `Degree` or `Rational` share.
macro_rules! unit_interval {
    ($value:ty) => {
        type Value = $value;

        #[inline]
        fn zero(&self) -> $value {
            <$value>::ZERO
        }

        #[inline]
        fn one(&self) -> $value {
            <$value>::ONE
        }

        #[inline]
        fn meet(&self, a: &$value, b: &$value) -> $value {
            Clone::clone(a.min(b))
        }

        #[inline]
        fn join(&self, a: &$value, b: &$value) -> $value {
            Clone::clone(a.max(b))
        }

        #[inline]
        fn leq(&self, a: &$value, b: &$value) -> bool {
            a <= b
        }

        #[inline]
        fn parse_degree(&self, text: &str) -> Result<$value, $crate::DegreeError> {
            $crate::lattice::member(self, <$value>::read(text)?)
        }

        #[inline]
        fn to_f64(&self, value: &$value) -> Option<f64> {
            Some(value.to_f64())
        }
    };
}
use unit_interval;

/// The operations of a lattice over `Degree` or `Rational` whose `⊗` is the minimum.
macro_rules! godel_operations {
    ($value:ty) => {
        $crate::lattice::unit_interval!($value);

        #[inline]
        fn multiply(&self, a: &$value, b: &$value) -> $value {
            self.meet(a, b)
        }

        #[inline]
        fn residuum(&self, a: &$value, b: &$value) -> $value {
            if a <= b { <$value>::ONE } else { Clone::clone(b) }
        }

        fn structure(&self) -> $crate::Structure<Self::Value> {
            $crate::Structure::godel()
        }
    };
}
use godel_operations;

/// Lets an integer literal, a text or a reference stand for a degree; with `or bool`, that too.
macro_rules! conversions {
    ($value:ty, or bool) => {
        $crate::lattice::conversions!($value);

        impl From<bool> for $value {
            fn from(holds: bool) -> Self {
                if holds { Self::ONE } else { Self::ZERO }
            }
        }
    };
    ($value:ty) => {
        impl TryFrom<i32> for $value {
            type Error = $crate::DegreeError;

            fn try_from(value: i32) -> Result<Self, Self::Error> {
                f64::from(value).try_into()
            }
        }

        impl TryFrom<&str> for $value {
            type Error = $crate::DegreeError;

            fn try_from(text: &str) -> Result<Self, Self::Error> {
                text.parse()
            }
        }

        impl From<&$value> for $value {
            fn from(value: &$value) -> Self {
                Clone::clone(value)
            }
        }
    };
}
use conversions;
