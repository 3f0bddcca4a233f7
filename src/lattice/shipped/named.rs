//! From the name of a lattice to the lattice.

use std::str::FromStr;

use super::any::{AnyExact, AnyFloating, Floating};
use crate::error::{Error, Result};
use crate::lattice::{
    Archimedean, Boolean, Costs, ExactGodel, ExactLukasiewicz, ExactProduct, FiniteChain, Godel,
    Lukasiewicz, NilpotentMinimum, OrdinalSum, Product,
};
use crate::text::excerpt;

const MOST_NESTED: u64 = 100;

/// A lattice by the type of its degrees. It parses from the names that the program takes, such as
/// `product`, `yager:2`, `godel:5` or `cost`.
///
/// ```
/// use fuzzy_kripke::{KripkeModel, NamedLattice, ResiduatedLattice, Result, greatest_simulation};
///
/// fn degree<L: ResiduatedLattice>(lattice: L) -> Result<String> {
///     let m = KripkeModel::parse(lattice, "a p 0.9\nb p 0.3")?;
///     Ok(greatest_simulation(&m, &m)?.get("a", "b")?.to_string())
/// }
///
/// let found = match "product".parse::<NamedLattice>()?.exact()? {
///     NamedLattice::Floating(lattice) => degree(lattice)?,
///     NamedLattice::Exact(lattice) => degree(lattice)?,
///     NamedLattice::Costs(lattice) => degree(lattice)?,
/// };
/// assert_eq!(found, "1/3");
/// # Ok::<(), fuzzy_kripke::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub enum NamedLattice {
    /// Its degrees are floating-point numbers in `[0, 1]`.
    Floating(AnyFloating),
    /// Its degrees are fractions in `[0, 1]`.
    Exact(AnyExact),
    /// Its degrees are costs.
    Costs(Costs),
}

impl NamedLattice {
    /// The same lattice without rounding. The Boolean lattice and finite chains have none already.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] unless it is one of those, Gödel, product or Łukasiewicz.
    pub fn exact(self) -> Result<Self> {
        let refusal =
            || invalid("only godel, product, lukasiewicz and finite chains can be exact".into());
        Ok(Self::Exact(match self {
            Self::Floating(AnyFloating(Floating::Godel(_))) => ExactGodel.into(),
            Self::Floating(AnyFloating(Floating::Product(_))) => ExactProduct.into(),
            Self::Floating(AnyFloating(Floating::Lukasiewicz(_))) => ExactLukasiewicz.into(),
            Self::Floating(AnyFloating(Floating::Boolean(_))) | Self::Exact(_) => return Ok(self),
            Self::Floating(AnyFloating(
                Floating::Archimedean(_) | Floating::NilpotentMinimum(_) | Floating::OrdinalSum(_),
            ))
            | Self::Costs(_) => return Err(refusal()),
        }))
    }

    /// The lattice as a part for [`OrdinalSum::with`].
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] unless it is a t-norm on all of `[0, 1]`, in floating point.
    pub fn into_part(self) -> Result<AnyFloating> {
        match self {
            Self::Floating(AnyFloating(Floating::Boolean(_))) | Self::Exact(_) | Self::Costs(_) => {
                Err(invalid(format!(
                    "a part of a sum must be a t-norm on all of [0, 1], not {self:?}"
                )))
            }
            Self::Floating(part) => Ok(part),
        }
    }
}

impl FromStr for NamedLattice {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.to_lowercase().replace('ö', "o").replace('ł', "l").replace('–', "-");
        let text = text.trim();
        let chain = |chain: Result<FiniteChain>| Ok(Self::Exact(chain?.into()));
        Ok(Self::Floating(match text.split_once(':').unwrap_or((text, "")) {
            ("godel" | "goedel" | "g", "") => Godel.into(),
            ("product" | "p", "") => Product.into(),
            ("lukasiewicz" | "l", "") => Lukasiewicz.into(),
            ("boolean", "") => Boolean.into(),
            ("nilpotent-minimum", "") => NilpotentMinimum.into(),
            ("hamacher", gamma) => Archimedean::hamacher(number(gamma)?)?.into(),
            ("yager", p) => Archimedean::yager(number(p)?)?.into(),
            ("schweizer-sklar", p) => Archimedean::schweizer_sklar(number(p)?)?.into(),
            ("sum", parts) => parts.split(',').try_fold(OrdinalSum::new(), with_part)?.into(),
            ("cost" | "costs", "") => return Ok(Self::Costs(Costs)),
            ("godel" | "goedel" | "g", length) => return chain(FiniteChain::godel(whole(length)?)),
            ("lukasiewicz" | "l", length) => {
                return chain(FiniteChain::lukasiewicz(whole(length)?));
            }
            ("table", rows) => return chain(table(rows)),
            _ => {
                let names = "godel, product, lukasiewicz, boolean, hamacher:G, yager:P, schweizer-sklar:P, \
                             nilpotent-minimum, sum:PARTS, cost, godel:N, lukasiewicz:N or table:ROWS";
                return Err(malformed(names, text));
            }
        }))
    }
}

fn invalid(reason: String) -> Error {
    Error::invalid("lattice", reason)
}

fn malformed(expected: &str, found: &str) -> Error {
    invalid(format!("expected {expected}, found `{}`", excerpt(found)))
}

/// A decimal, or a fraction such as `1/3`.
fn number(text: &str) -> Result<f64> {
    let (above, below) = text.split_once('/').unwrap_or((text, "1"));
    match (above.trim().parse::<f64>(), below.trim().parse::<f64>()) {
        (Ok(above), Ok(below)) => Ok(above / below),
        _ => Err(malformed("a number, as in yager:2 or 0..0.5", text)),
    }
}

fn whole<N: FromStr>(text: &str) -> Result<N> {
    text.trim().parse().map_err(|_| malformed("a whole number", text))
}

fn with_part(sum: OrdinalSum, part: &str) -> Result<OrdinalSum> {
    let malformed = || malformed("LOW..HIGH=LATTICE", part);
    let (interval, name) = part.split_once('=').ok_or_else(malformed)?;
    let (low, high) = interval.split_once("..").ok_or_else(malformed)?;
    // Each sum within a sum takes a frame of the stack.
    Error::check_limit("sums within a sum", name.matches("sum:").count() as u64, MOST_NESTED)?;
    sum.with(number(low)?..number(high)?, name.parse::<NamedLattice>()?.into_part()?)
}

fn table(rows: &str) -> Result<FiniteChain> {
    let rows = rows.split('/').map(|row| row.split(',').map(whole).collect());
    FiniteChain::from_table(&rows.collect::<Result<Vec<Vec<usize>>>>()?)
}
