//! Why a number or a text is no degree.

use std::fmt;

use crate::message::{Advice, Remedy};
use crate::text::{excerpt, without_minus};

/// A number or text that is not a degree of the lattice.
#[derive(Clone, Debug, Eq, thiserror::Error)]
#[error("the degree `{text}` {fault}")]
pub struct DegreeError {
    text: String,
    fault: DegreeFault,
    origin: Origin,
}

/// Where a degree stood, which decides the options of reading that could cure it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "io"), expect(dead_code, reason = "only a file has such options"))]
enum Origin {
    Elsewhere,
    LabelInFile,
    WeightInFile,
}

impl DegreeError {
    /// The error for `value`, which is shortened if it is long.
    pub fn new(value: impl fmt::Display, fault: DegreeFault) -> Self {
        Self { text: excerpt(&value.to_string()), fault, origin: Origin::Elsewhere }
    }

    /// What is wrong with the degree.
    pub fn fault(&self) -> DegreeFault {
        self.fault
    }

    /// The same for a degree of a model's file, which may be the weight of a transition.
    #[cfg(feature = "io")]
    pub(crate) fn in_file(self, is_weight: bool) -> Self {
        Self { origin: if is_weight { Origin::WeightInFile } else { Origin::LabelInFile }, ..self }
    }

    pub(super) fn advice(&self) -> Advice {
        const SCALES: &str = " reads counts or ratings, by `max`, by `HIGH` or by `LOW..HIGH`";

        if self.fault != DegreeFault::OutOfRange {
            return Advice::default();
        }
        let signs = without_minus(&self.text).map(|_| Advice::signs()).unwrap_or_default();
        match self.origin {
            Origin::Elsewhere => Advice::default(),
            Origin::LabelInFile => signs,
            Origin::WeightInFile => signs.and(Advice::of("", Remedy::Rescale, SCALES)),
        }
    }
}

/// The same text with the same fault, wherever it stood.
impl PartialEq for DegreeError {
    fn eq(&self, other: &Self) -> bool {
        (&self.text, self.fault) == (&other.text, other.fault)
    }
}

/// Lets any integer literal stand for an element of a lattice over integers.
impl From<std::num::TryFromIntError> for DegreeError {
    fn from(_: std::num::TryFromIntError) -> Self {
        Self::new("(an integer out of range)", DegreeFault::NotInLattice)
    }
}

impl From<std::convert::Infallible> for DegreeError {
    fn from(never: std::convert::Infallible) -> Self {
        match never {}
    }
}

/// What is wrong with a degree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DegreeFault {
    /// NaN, an infinity, or text that spells no number.
    #[error("is not a number")]
    NotANumber,
    /// Below 0 or above 1.
    #[error("is outside [0, 1]")]
    OutOfRange,
    /// A fraction over 0.
    #[error("divides by zero")]
    ZeroDenominator,
    /// Past the limit on digits or on the exponent.
    #[error("is past the limit of 100000 characters and an exponent of ±10000")]
    TooLong,
    /// Positive, but floating point would make it 0.
    #[error("is too small for floating point; exact rationals can hold it")]
    Underflow,
    /// Not one of this lattice's elements.
    #[error("is not an element of the lattice")]
    NotInLattice,
    /// The lattice does not say how its elements are spelled.
    #[error("cannot be read, as the lattice does not implement `parse_degree`")]
    NoParser,
    /// A cost below 0.
    #[error("is negative, and a cost is at least 0")]
    NegativeCost,
    /// A finite cost that floating point would make infinite.
    #[error("is too large for floating point; write `inf` for no way at all")]
    Overflow,
    /// A weight or a cost such as `1,200`.
    #[error("has a comma that may mark decimals or thousands; write it without")]
    AmbiguousComma,
}
