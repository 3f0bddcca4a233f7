//! Maps counts and ratings into `[0, 1]`.

use std::cell::Cell;
use std::str::FromStr;

use dashu_ratio::RBig;

use super::Doubt;
use super::source::Source;
use super::syntax::Syntax;
use crate::error::{DegreeError, DegreeFault, Error, InputFault, Place, Result};
use crate::lattice::values::number::{is_nearly_unit, parse_amount, parse_number, spelled, truth};
use crate::lattice::{ResiduatedLattice, read_degree};
use crate::message::{Advice, Remedy};
use crate::text::excerpt;

/// A linear map from the weights of a file's transitions to degrees. Labels are not rescaled.
///
/// It parses from `max`, from a number such as `5`, or from a range such as `-10..10`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rescale(Option<(RBig, RBig)>);

impl Rescale {
    /// Divides by the largest weight of the file. [`Reader::scale_of`](super::Reader::scale_of) gives two
    /// files one scale.
    pub fn by_largest() -> Self {
        Self(None)
    }

    /// Maps `low` to 0 and `high` to 1. A weight outside them is an error.
    ///
    /// # Errors
    ///
    /// Unless both are finite and `low` is less than `high`.
    pub fn range(low: f64, high: f64) -> Result<Self> {
        format!("{low}..{high}").parse()
    }

    /// The scale that spans both. One that goes by the largest weight spans all.
    #[must_use]
    pub fn wider(self, other: Self) -> Self {
        Self(self.0.zip(other.0).map(|(own, other)| (own.0.min(other.0), own.1.max(other.1))))
    }

    /// The degrees of some `weights`, which are spelled as in a file.
    ///
    /// ```
    /// use fuzzy_kripke::{Godel, io::Rescale};
    ///
    /// assert_eq!(Rescale::by_largest().degrees(&Godel, &["2", "5"])?, [0.4, 1.0]);
    /// # Ok::<(), fuzzy_kripke::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::Input`] names the entry, counted from 1, that is no number or is out of range.
    pub fn degrees<L: ResiduatedLattice>(
        &self,
        lattice: &L,
        weights: &[impl AsRef<str>],
    ) -> Result<Vec<L::Value>> {
        let entries = || weights.iter().map(AsRef::as_ref).zip((1..).map(Place::of_entry));
        let range = self.resolve(|show| {
            entries().try_for_each(|(text, place)| show(text).map_err(|fault| fault.at(place)))
        })?;
        entries()
            .map(|(text, place)| range.degree(lattice, text).map_err(|fault| fault.at(place)))
            .collect()
    }

    /// Whether the range starts under 0.
    pub(super) fn has_negatives(&self) -> bool {
        self.0.as_ref().is_some_and(|(low, _)| *low < RBig::ZERO)
    }

    /// The range itself. `weights` is called only if it depends on them, and shows each one.
    pub(super) fn resolve(
        &self,
        weights: impl FnOnce(&mut dyn FnMut(&str) -> Result<(), InputFault>) -> Result<()>,
    ) -> Result<Range> {
        if let Some((low, high)) = &self.0 {
            return Ok(Range::new(low.clone(), high.clone()));
        }
        let (mut largest, mut rounded) = (RBig::ZERO, 0.0);
        weights(&mut |text| {
            // Rounding keeps the order, so most weights are seen to be smaller without exact arithmetic.
            if !text.parse::<f64>().is_ok_and(|number| (0.0..rounded).contains(&number)) {
                largest = weight(text)?.max(std::mem::take(&mut largest));
                rounded = largest.to_f64().value();
            }
            Ok(())
        })?;
        Ok(Range::new(RBig::ZERO, largest))
    }
}

impl FromStr for Rescale {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if text == "max" {
            return Ok(Self::by_largest());
        }
        let (low, high) = text.split_once("..").unwrap_or(("0", text));
        match (parse_number(low), parse_number(high)) {
            (Ok(low), Ok(high)) if low < high => Ok(Self(Some((low, high)))),
            _ => Err(Error::invalid(
                "scale",
                format!("`{text}` is not `max`, a positive number or `LOW..HIGH`"),
            )),
        }
    }
}

pub(super) struct Range {
    low: RBig,
    high: RBig,
    /// Whether it has met a weight, and whether it has made an edge of a 0.
    is_used: Cell<bool>,
    has_raised_zero: Cell<bool>,
}

impl Range {
    fn new(low: RBig, high: RBig) -> Self {
        Self { low, high, is_used: Cell::new(false), has_raised_zero: Cell::new(false) }
    }

    /// The same scale for any file, unless this one had no weight to give it.
    pub fn fixed(self) -> Option<Rescale> {
        (self.low < self.high).then_some(Rescale(Some((self.low, self.high))))
    }

    /// Refuses a table whose weights are left out, and says what it did. It has turned so many weights to `zeros`.
    pub fn check(&self, source: Source<'_>, syntax: &Syntax, zeros: usize) -> Result<()> {
        if let Syntax::Table(table) = syntax
            && let Some(name) = table.unused_numbers(source).as_deref().map(excerpt)
        {
            let reason = format!(
                "there is no weight to rescale, and the numbers under `{name}` are not used"
            );
            let advice =
                Advice::of("add `degree=HEADING` to ", Remedy::Columns, ", or `degree=_` for none");
            return Err(InputFault::ambiguous(reason)
                .advising(advice)
                .at_line(table.header_line()));
        } else if !self.is_used.get() {
            source.warnings.of_file(Doubt::reading(
                "there is no weight to rescale, so every edge holds fully",
            ));
        }
        if self.has_raised_zero.get() {
            let reason = "rescaling makes an edge of a weight of 0, which in a matrix is none";
            source.warnings.of_file(Doubt::advised(reason, Advice::signs()));
        }
        if zeros > 0 {
            source.warnings.of_file(Doubt::RescaledToZero { count: zeros });
        }
        Ok(())
    }

    pub fn degree<L: ResiduatedLattice>(
        &self,
        lattice: &L,
        text: &str,
    ) -> Result<L::Value, InputFault> {
        let Self { low, high, .. } = self;
        let weight = weight(text)?;
        self.is_used.set(true);
        self.has_raised_zero.update(|has| has || weight.is_zero() && *low < RBig::ZERO);
        // A file whose largest weight is 0 has no span to divide by.
        let share = (&weight - low) / if low < high { high - low } else { RBig::ONE };
        if !is_nearly_unit(&share) {
            let advice = if weight < RBig::ZERO && low.is_zero() {
                Advice::signs().and(Advice::of(
                    "for ratings, give ",
                    Remedy::Rescale,
                    " a range `LOW..HIGH`",
                ))
            } else {
                Advice::default()
            };
            let expected = format!("a weight from {} to {}", spelled(low), spelled(high));
            return Err(InputFault::malformed(expected, text).advising(advice));
        }

        let unscaled = |fault: DegreeFault| {
            DegreeError::new(format!("{}, rescaled from {text},", spelled(&share)), fault)
        };
        Ok(read_degree(lattice, &share.to_string()).map_err(|error| unscaled(error.fault()))?)
    }
}

/// The number of a weight.
pub(super) fn weight(text: &str) -> Result<RBig, InputFault> {
    Ok(parse_amount(text)
        .or_else(|error| truth(text).map(|is_true| u8::from(is_true).into()).ok_or(error))?)
}
