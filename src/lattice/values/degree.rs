//! A floating-point degree.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::str::FromStr;

use dashu_ratio::RBig;
use ordered_float::OrderedFloat;

use super::number::{is_digits, is_nearly_unit, parse_number, parse_unit};
use crate::error::{DegreeError, DegreeFault};
use crate::lattice::structure::codec::Codec;

/// An `f64` that is known to lie in `[0, 1]`, and so is ordered and hashable.
///
/// ```
/// use fuzzy_kripke::Degree;
///
/// assert_eq!("70%".parse::<Degree>()?, Degree::new(0.7)?);
/// assert!(Degree::new(f64::NAN).is_err());
/// # Ok::<(), fuzzy_kripke::Error>(())
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Degree(OrderedFloat<f64>);

impl Degree {
    /// The least degree.
    pub const ZERO: Self = Self(OrderedFloat(0.0));
    /// The greatest degree.
    pub const ONE: Self = Self(OrderedFloat(1.0));

    /// Checks that `value` lies in `[0, 1]`.
    ///
    /// # Errors
    ///
    /// If it does not, or is not a number.
    pub fn new(value: f64) -> Result<Self, DegreeError> {
        if (0.0..=1.0).contains(&value) {
            Ok(Self::clamped(value))
        } else if value.is_finite() {
            Err(DegreeError::new(value, DegreeFault::OutOfRange))
        } else {
            Err(DegreeError::new(value, DegreeFault::NotANumber))
        }
    }

    /// The degree nearest to `value`, and 0 for NaN. It is for the operations of a lattice, whose
    /// results may leave `[0, 1]` by rounding; check data with [`new`](Self::new).
    #[inline]
    pub fn clamped(value: f64) -> Self {
        Self(OrderedFloat(if value > 0.0 { value.min(1.0) } else { 0.0 }))
    }

    pub(in crate::lattice) fn numbers() -> Codec<Self, f64> {
        Codec::new(|degree: &Self| degree.to_f64(), Self::clamped)
    }

    /// The number.
    #[inline]
    pub fn to_f64(self) -> f64 {
        self.0.0
    }

    /// Reads a datum. One that rounding took just past an end, such as a cosine, is that end.
    #[inline]
    pub(crate) fn read(text: &str) -> Result<Self, DegreeError> {
        text.parse().or_else(|error| Self::passed_end(text).ok_or(error))
    }

    #[cold]
    fn passed_end(text: &str) -> Option<Self> {
        let exact = parse_number(text).ok().filter(is_nearly_unit)?;
        (exact > RBig::ONE).then_some(Self::ONE).or((exact < RBig::ZERO).then_some(Self::ZERO))
    }
}

/// There is no NaN and no negative zero, so equal degrees have equal bits.
impl Hash for Degree {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.to_f64().to_bits());
    }
}

impl FromStr for Degree {
    type Err = DegreeError;

    #[inline]
    fn from_str(text: &str) -> Result<Self, DegreeError> {
        // The common spellings need no big integers. Up to 15 decimals, one division rounds right.
        if let Some(digits) =
            text.strip_prefix("0.").filter(|rest| rest.len() < 30 && is_digits(rest))
        {
            if digits.len() <= 15 {
                let shift =
                    |(above, below), digit| (10 * above + i64::from(digit - b'0'), 10 * below);
                let (above, below): (i64, i64) = digits.bytes().fold((0, 1), shift);
                return Ok(Self::clamped(above as f64 / below as f64));
            } else if let Ok(value) = text.parse() {
                return Ok(Self::clamped(value));
            }
        }
        if text == "1"
            || text
                .strip_prefix("1.")
                .is_some_and(|rest| rest.len() < 30 && rest.bytes().all(|digit| digit == b'0'))
        {
            return Ok(Self::ONE);
        }
        let exact = parse_unit(text)?;
        let value = exact.to_f64().value();
        if value == 0.0 && !exact.is_zero() {
            return Err(DegreeError::new(text, DegreeFault::Underflow));
        }
        Self::new(value)
    }
}

/// The shortest text that reads back as the same degree.
impl fmt::Display for Degree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let value = self.to_f64();
        if value > 0.0 && value < 1e-9 && f.precision().is_none() {
            fmt::LowerExp::fmt(&value, f)
        } else {
            fmt::Display::fmt(&value, f)
        }
    }
}

impl fmt::Debug for Degree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl TryFrom<f64> for Degree {
    type Error = DegreeError;

    fn try_from(value: f64) -> Result<Self, DegreeError> {
        Self::new(value)
    }
}

crate::lattice::conversions!(Degree, or bool);

/// Lets the items of a slice of floats stand for degrees.
///
/// An `f32` by value is left out: a literal such as `0.5` would no longer be known as an `f64`.
macro_rules! borrowed_floats {
    ($($value:ty),*) => {$(
        impl TryFrom<&f64> for $value {
            type Error = DegreeError;

            fn try_from(value: &f64) -> Result<Self, DegreeError> {
                Self::try_from(*value)
            }
        }

        /// Takes the decimal that the number prints as, so `0.7f32` is 0.7.
        impl TryFrom<&f32> for $value {
            type Error = DegreeError;

            fn try_from(value: &f32) -> Result<Self, DegreeError> {
                Self::try_from(value.to_string().parse().unwrap_or(f64::from(*value)))
            }
        }
    )*};
}
borrowed_floats!(Degree, crate::lattice::Rational, crate::lattice::Cost);

impl From<Degree> for f64 {
    fn from(degree: Degree) -> Self {
        degree.to_f64()
    }
}

impl PartialEq<f64> for Degree {
    fn eq(&self, other: &f64) -> bool {
        self.to_f64() == *other
    }
}

impl PartialOrd<f64> for Degree {
    fn partial_cmp(&self, other: &f64) -> Option<std::cmp::Ordering> {
        self.to_f64().partial_cmp(other)
    }
}
