//! Ordinal sums of t-norms.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use crate::error::{LatticeFault, Result};
use crate::lattice::structure::Form;
use crate::lattice::structure::codec::Codec;
use crate::lattice::structure::piece::{Piece, Summand};
use crate::lattice::structure::rounding::tidy;
use crate::lattice::{Degree, ResiduatedLattice, Structure};
use crate::util::sort::sort_by;

/// T-norms on disjoint intervals of `[0, 1]`, each scaled into its own. Two degrees that share no
/// interval multiply to their minimum. Every continuous t-norm is such a sum of
/// [`Archimedean`](crate::Archimedean) ones.
///
/// The engine solves one interval at a time, from the lowest up, each on its part's own fast path.
///
/// ```
/// use fuzzy_kripke::{KripkeModel, Lukasiewicz, OrdinalSum, Product, greatest_simulation};
///
/// let sum = OrdinalSum::new().with(0.0..0.5, Lukasiewicz)?.with(0.5..1.0, Product)?;
/// let strong = KripkeModel::parse(sum.clone(), "x x r 1")?;
/// let weak = KripkeModel::parse(sum, "u u r 0.999999999")?;
/// // The loop loses on every turn, but never leaves its interval.
/// assert_eq!(greatest_simulation(&strong, &weak)?.get("x", "u")?, 0.5);
/// # Ok::<(), fuzzy_kripke::Error>(())
/// ```
#[derive(Clone, Default, PartialEq)]
pub struct OrdinalSum {
    /// From the lowest up.
    pub(crate) parts: Arc<[Part]>,
}

#[derive(Clone, PartialEq)]
pub(crate) struct Part {
    pub interval: Interval,
    /// The t-norm, scaled into the interval.
    pub piece: Piece<Degree>,
}

impl OrdinalSum {
    /// The sum of no parts, which is the minimum.
    pub fn new() -> Self {
        Self::default()
    }

    /// The sum with `part` on `interval`, both ends included. A part is any lattice on all of
    /// `[0, 1]` in its usual order, and parts may be added in any order.
    ///
    /// # Errors
    ///
    /// [`LatticeFault::Interval`] if the interval is empty or not within `[0, 1]`, and
    /// [`LatticeFault::Overlap`] if it shares more than an end with an earlier one.
    pub fn with(
        self,
        interval: Range<f64>,
        part: impl ResiduatedLattice<Value = Degree>,
    ) -> Result<Self> {
        let Range { start: low, end: high } = interval;
        let interval = match (Degree::new(low), Degree::new(high)) {
            (Ok(low), Ok(high)) if low < high => Interval { low, high },
            _ => return Err(LatticeFault::Interval { low, high }.into()),
        };
        let overlaps = |other: &Interval| other.low < interval.high && interval.low < other.high;
        if let Some(first) = self.parts.iter().map(|part| part.interval).find(overlaps) {
            return Err(LatticeFault::Overlap { first: first.range(), second: low..high }.into());
        }
        let scaling = Codec::new(move |d| interval.share_of(d), move |d| interval.at_share(d));
        let mut parts = self.parts.to_vec();
        parts.push(Part { interval, piece: Piece::of(part).through(&scaling) });
        sort_by(&mut parts, |a, b| a.interval.low.cmp(&b.interval.low));
        Ok(Self { parts: parts.into() })
    }

    /// The part that holds both degrees, if `low` is not its upper end.
    fn part_of(&self, low: &Degree, high: &Degree) -> Option<&Piece<Degree>> {
        let part = self.parts.get(self.parts.partition_point(|part| part.interval.high <= *low))?;
        (part.interval.low <= *low && *high <= part.interval.high).then_some(&part.piece)
    }

    /// The parts, with the minimum on what lies between them.
    fn summands(&self) -> Vec<Summand<Degree>> {
        let minimum = |interval: Interval| {
            (interval.low < interval.high)
                .then(|| Summand { piece: Piece::of(interval), width: interval.width() })
        };
        let mut summands = Vec::new();
        let mut low = Degree::ZERO;
        // A part that is the minimum joins the gaps around it, in which nothing is scaled.
        let parts = self.parts.iter().filter(|part| !part.piece.claim().traits().idempotent);
        for Part { interval, piece } in parts {
            summands.extend(minimum(Interval { low, high: interval.low }));
            summands.push(Summand { piece: piece.clone(), width: interval.width() });
            low = interval.high;
        }
        summands.extend(minimum(Interval { low, high: Degree::ONE }));
        summands
    }
}

impl ResiduatedLattice for OrdinalSum {
    crate::lattice::unit_interval!(Degree);

    fn multiply(&self, a: &Degree, b: &Degree) -> Degree {
        let (low, high) = (a.min(b), a.max(b));
        self.part_of(low, high).map_or(*low, |part| part.multiply(low, high).min(*low))
    }

    fn residuum(&self, a: &Degree, b: &Degree) -> Degree {
        if a <= b {
            return Degree::ONE;
        }
        match self.part_of(b, a) {
            // The part cannot tell the two apart.
            Some(part) if part.leq(a, b) && !part.claim().traits().idempotent => Degree::ONE,
            Some(part) if !part.leq(a, b) => part.residuum(a, b).max(*b),
            _ => *b,
        }
    }

    fn contains(&self, value: &Degree) -> bool {
        self.part_of(value, value).is_none_or(|part| part.contains(value))
    }

    fn structure(&self) -> Structure<Degree> {
        Structure::of(Form::Sum(Some(Degree::numbers()), self.summands().into()))
    }
}

/// The calls that make the sum.
impl fmt::Debug for OrdinalSum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("OrdinalSum::new()")?;
        self.parts
            .iter()
            .try_for_each(|part| write!(f, ".with({:?}, {:?})", part.interval.range(), part.piece))
    }
}

/// The degrees from `low` to `high`. As a lattice, it is the Gödel structure on them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Interval {
    low: Degree,
    high: Degree,
}

impl Interval {
    pub fn range(self) -> Range<f64> {
        self.low.to_f64()..self.high.to_f64()
    }

    fn width(self) -> f64 {
        self.high.to_f64() - self.low.to_f64()
    }

    /// How far up the interval `degree` lies. Only the ends, and what is beyond, give 0 and 1.
    fn share_of(self, degree: &Degree) -> Degree {
        if *degree <= self.low {
            Degree::ZERO
        } else if *degree >= self.high {
            Degree::ONE
        } else {
            strictly_within(0.0..1.0, (degree.to_f64() - self.low.to_f64()) / self.width())
        }
    }

    /// The inverse of `share_of`.
    fn at_share(self, share: Degree) -> Degree {
        if share == Degree::ZERO {
            self.low
        } else if share == Degree::ONE {
            self.high
        } else {
            strictly_within(self.range(), self.low.to_f64() + self.width() * share.to_f64())
        }
    }
}

fn strictly_within(ends: Range<f64>, number: f64) -> Degree {
    Degree::clamped(tidy(number).max(ends.start.next_up()).min(ends.end.next_down()))
}

impl ResiduatedLattice for Interval {
    type Value = Degree;

    fn zero(&self) -> Degree {
        self.low
    }

    fn one(&self) -> Degree {
        self.high
    }

    fn meet(&self, a: &Degree, b: &Degree) -> Degree {
        *a.min(b)
    }

    fn join(&self, a: &Degree, b: &Degree) -> Degree {
        *a.max(b)
    }

    fn multiply(&self, a: &Degree, b: &Degree) -> Degree {
        *a.min(b)
    }

    fn residuum(&self, a: &Degree, b: &Degree) -> Degree {
        if a <= b { self.high } else { *b }
    }

    fn to_f64(&self, value: &Degree) -> Option<f64> {
        Some((value.to_f64() - self.low.to_f64()) / self.width())
    }

    fn structure(&self) -> Structure<Degree> {
        Structure::godel()
    }
}
