//! Costs: `[0, ∞]` with addition, in which less is better.

use std::fmt;
use std::str::FromStr;

use num_traits::Signed;
use ordered_float::OrderedFloat;

use crate::error::{DegreeError, DegreeFault};
use crate::lattice::structure::Form;
use crate::lattice::structure::codec::Codec;
use crate::lattice::structure::measure::Measure;
use crate::lattice::values::number::parse_amount;
use crate::lattice::{ResiduatedLattice, Structure};

/// An `f64` in `[0, ∞]`, as an element of [`Costs`]. It is ordered as a number, which is the reverse
/// of the lattice's order.
///
/// It parses from any spelling of a number, and from `inf` or `∞`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cost(OrderedFloat<f64>);

impl Cost {
    /// No cost: the greatest element of the lattice.
    pub const FREE: Self = Self(OrderedFloat(0.0));
    /// No way at all: the least element of the lattice, and the cost of what a model lacks.
    pub const INFINITE: Self = Self(OrderedFloat(f64::INFINITY));

    /// The cost `value`, which may be infinite.
    ///
    /// # Errors
    ///
    /// If `value` is negative or NaN.
    pub fn new(value: f64) -> Result<Self, DegreeError> {
        if value >= 0.0 {
            Ok(Self::of(value))
        } else if value < 0.0 {
            Err(DegreeError::new(value, DegreeFault::NegativeCost))
        } else {
            Err(DegreeError::new(value, DegreeFault::NotANumber))
        }
    }

    #[inline]
    pub(in crate::lattice) fn of(value: f64) -> Self {
        Self(OrderedFloat(if value > 0.0 { value } else { 0.0 }))
    }

    /// The number.
    #[inline]
    pub fn to_f64(self) -> f64 {
        self.0.0
    }

    /// A sum or difference of finite costs of up to `size`, without the noise of binary fractions.
    fn decimal(value: f64, size: f64) -> Self {
        /// Nine decimals.
        const SHORT: f64 = 1e9;

        let short = (value * SHORT).round() / SHORT;
        let is_noise = (short - value).abs() <= 2.0 * f64::EPSILON * size;
        Self::of(if is_noise { short } else { value.min(f64::MAX) })
    }
}

/// The lattice of [`Cost`]s: `a ⊗ b = a + b`, and `a ⇒ b` is what `b` costs more than `a`.
///
/// The degree of a pair is then a distance: the most that the right state may have to pay over what
/// the left one pays. The top is cost 0, and the bottom is `∞`. So [`Summary`](crate::Summary)
/// counts the finite distances as `nonzero` and those of 0 as `ones`, and it has no sum.
///
/// ```
/// use fuzzy_kripke::{Costs, KripkeModel, greatest_simulation};
///
/// let plan: KripkeModel<Costs> = "home hub go 10\nhub port go 5".parse()?;
/// let offer: KripkeModel<Costs> = "door yard go 12.5\nyard quay go 4".parse()?;
/// assert_eq!(greatest_simulation(&plan, &offer)?.get("home", "door")?, 2.5);
/// # Ok::<(), fuzzy_kripke::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Costs;

impl ResiduatedLattice for Costs {
    const HAS_OWN_ENGINE: bool = false;

    type Value = Cost;

    fn zero(&self) -> Cost {
        Cost::INFINITE
    }

    fn one(&self) -> Cost {
        Cost::FREE
    }

    fn meet(&self, a: &Cost, b: &Cost) -> Cost {
        *a.max(b)
    }

    fn join(&self, a: &Cost, b: &Cost) -> Cost {
        *a.min(b)
    }

    fn leq(&self, a: &Cost, b: &Cost) -> bool {
        a >= b
    }

    fn multiply(&self, a: &Cost, b: &Cost) -> Cost {
        let (cheaper, dearer) = (*a.min(b), *a.max(b));
        if cheaper == Cost::FREE || dearer == Cost::INFINITE {
            return dearer;
        }
        Cost::decimal(a.to_f64() + b.to_f64(), dearer.to_f64()).max(dearer)
    }

    fn residuum(&self, a: &Cost, b: &Cost) -> Cost {
        if a >= b {
            Cost::FREE
        } else if *a == Cost::FREE || *b == Cost::INFINITE {
            *b
        } else {
            Cost::decimal(b.to_f64() - a.to_f64(), b.to_f64()).min(*b)
        }
    }

    fn parse_degree(&self, text: &str) -> Result<Cost, DegreeError> {
        text.parse()
    }

    fn structure(&self) -> Structure<Cost> {
        let numbers = Codec::new(|cost: &Cost| cost.to_f64(), Cost::of);
        Structure::of(Form::Additive(numbers, Measure::Identity))
    }
}

impl FromStr for Cost {
    type Err = DegreeError;

    fn from_str(text: &str) -> Result<Self, DegreeError> {
        let word = text.trim().trim_start_matches('+');
        if ["inf", "infinity", "∞"].iter().any(|name| name.eq_ignore_ascii_case(word)) {
            return Ok(Self::INFINITE);
        }
        let exact = parse_amount(text)?;
        let value = exact.to_f64().value();
        let fault = if exact.is_negative() {
            DegreeFault::NegativeCost
        } else if value.is_infinite() {
            DegreeFault::Overflow
        } else if value == 0.0 && !exact.is_zero() {
            DegreeFault::Underflow
        } else {
            return Ok(Self::of(value));
        };
        Err(DegreeError::new(text, fault))
    }
}

/// The shortest text that reads back as the same cost.
impl fmt::Display for Cost {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        /// Costs outside this range are printed with an exponent.
        const PLAIN: std::ops::Range<f64> = 1e-9..1e16;

        let value = self.to_f64();
        if value == 0.0 || PLAIN.contains(&value) || f.precision().is_some() {
            fmt::Display::fmt(&value, f)
        } else {
            fmt::LowerExp::fmt(&value, f)
        }
    }
}

impl fmt::Debug for Cost {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl TryFrom<f64> for Cost {
    type Error = DegreeError;

    fn try_from(value: f64) -> Result<Self, DegreeError> {
        Self::new(value)
    }
}

crate::lattice::conversions!(Cost);

impl From<Cost> for f64 {
    fn from(cost: Cost) -> Self {
        cost.to_f64()
    }
}

impl PartialEq<f64> for Cost {
    fn eq(&self, other: &f64) -> bool {
        self.to_f64() == *other
    }
}

impl PartialOrd<f64> for Cost {
    fn partial_cmp(&self, other: &f64) -> Option<std::cmp::Ordering> {
        self.to_f64().partial_cmp(other)
    }
}
