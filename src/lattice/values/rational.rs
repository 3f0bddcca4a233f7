//! An exact degree.

use std::fmt;
use std::str::FromStr;

use dashu_ratio::RBig;
use num_traits::ToPrimitive;

use super::number::parse_unit;
use crate::error::{DegreeError, DegreeFault};
use crate::lattice::Degree;

/// A fraction in `[0, 1]`, of any size. It prints in lowest terms.
///
/// ```
/// use fuzzy_kripke::Rational;
///
/// assert_eq!("0.625".parse::<Rational>()?, Rational::new(5, 8)?);
/// assert_eq!(Rational::try_from(0.7)?.to_string(), "7/10");
/// # Ok::<(), fuzzy_kripke::Error>(())
/// ```
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Rational(pub(in crate::lattice) RBig);

impl Rational {
    /// The least degree.
    pub const ZERO: Self = Self(RBig::ZERO);
    /// The greatest degree.
    pub const ONE: Self = Self(RBig::ONE);

    /// Checks that the fraction lies in `[0, 1]`.
    ///
    /// # Errors
    ///
    /// If it does not, or its denominator is 0.
    pub fn new(numerator: u64, denominator: u64) -> Result<Self, DegreeError> {
        let refuse = |fault| Err(DegreeError::new(format!("{numerator}/{denominator}"), fault));
        if denominator == 0 {
            refuse(DegreeFault::ZeroDenominator)
        } else if numerator > denominator {
            refuse(DegreeFault::OutOfRange)
        } else {
            Ok(Self::of(numerator, denominator))
        }
    }

    pub(in crate::lattice) fn of(numerator: u64, denominator: u64) -> Self {
        Self(RBig::from_parts(numerator.into(), denominator.into()))
    }

    pub(super) fn one_less(&self) -> Self {
        Self(RBig::ONE - &self.0)
    }

    /// The binary fraction that `number`, in `[0, 1]`, is.
    pub(in crate::lattice) fn of_binary(number: f64) -> Self {
        RBig::try_from(number).map_or(Self::ONE, Self)
    }

    /// The numerator and denominator in lowest terms, if they fit.
    pub fn to_fraction(&self) -> Option<(u64, u64)> {
        Some((self.0.numerator().to_u64()?, self.0.denominator().to_u64()?))
    }

    /// The nearest `f64`.
    pub fn to_f64(&self) -> f64 {
        self.0.to_f64().value()
    }

    /// Reads a datum, with no allowance for rounding.
    pub(crate) fn read(text: &str) -> Result<Self, DegreeError> {
        text.parse()
    }
}

impl FromStr for Rational {
    type Err = DegreeError;

    fn from_str(text: &str) -> Result<Self, DegreeError> {
        parse_unit(text).map(Self)
    }
}

impl fmt::Display for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.0)
    }
}

impl fmt::Debug for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Takes the decimal that the number prints as, so `0.7` is `7/10`.
impl TryFrom<f64> for Rational {
    type Error = DegreeError;

    fn try_from(value: f64) -> Result<Self, DegreeError> {
        Degree::new(value)?.to_string().parse()
    }
}

crate::lattice::conversions!(Rational, or bool);
