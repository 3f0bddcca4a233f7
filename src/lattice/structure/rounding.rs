//! How far a computed degree may be from the true one. Every allowance for that is made here.

use super::Form;
use super::measure::Measure;
use super::piece::Piece;
use crate::lattice::{ResiduatedLattice, Structure, Value};
use crate::util::both::Both;

/// What results are promised to, and how far a user's operations may be from the exact ones.
pub(crate) const ACCURACY: f64 = 1e-9;

/// Covers the rounding of a few floating-point operations, and of the engine's logarithms.
const ROUNDING: f64 = 2e-13;

/// The share of itself by which [`tidy`] may move a degree.
const NOISE: f64 = 1e-14;

/// The share of itself by which a reported degree may be off: that, and its last digits.
pub(crate) const REPORTING: f64 = 2.0 * NOISE;

/// Takes the noise off a degree that is that close to a short decimal: 0.625 stays 0.625. No degree
/// becomes 0 or 1 by it.
pub(crate) fn tidy(degree: f64) -> f64 {
    const SHORT: f64 = 1e12;

    let short = (degree * SHORT).round() / SHORT;
    if short < 1.0 && (short - degree).abs() <= degree * NOISE { short } else { degree }
}

/// What is forgiven beside rounding.
#[derive(Clone, Copy)]
pub(crate) enum Allowance {
    /// A loss as the solver's tolerance measures it: with a generator, in its values.
    Tolerance(f64),
    /// An error in the degree itself: a share of it if the lattice has no cap.
    Error(f64),
}

impl Allowance {
    pub const NONE: Self = Self::Tolerance(0.0);

    fn amount(self) -> f64 {
        let (Self::Tolerance(amount) | Self::Error(amount)) = self;
        amount
    }
}

/// A direction in the lattice's order.
#[derive(Clone, Copy)]
pub(crate) enum Towards {
    Top,
    Bottom,
}

impl Towards {
    pub fn sign(self) -> f64 {
        match self {
            Self::Top => 1.0,
            Self::Bottom => -1.0,
        }
    }

    pub fn opposite(self) -> Self {
        match self {
            Self::Top => Self::Bottom,
            Self::Bottom => Self::Top,
        }
    }

    /// Whichever of two degrees lies further this way.
    fn further(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Top => a.max(b),
            Self::Bottom => a.min(b),
        }
    }
}

impl<V> Structure<V> {
    pub(crate) fn rounds(&self) -> bool
    where
        V: Value,
    {
        match &self.form {
            Form::General
            | Form::Godel
            | Form::Cancellative
            | Form::Ratios(_)
            | Form::Fractions(_)
            | Form::Tabulated(..) => false,
            Form::Rounded(_)
            | Form::Nilpotent(_)
            | Form::Additive(..)
            | Form::Losses(..)
            | Form::Sum(..) => true,
            Form::Factors(factors) => factors.pieces.iter().any(|factor| factor.claim().rounds()),
        }
    }

    /// The furthest value that rounding and the `allowance` do not tell from `value`. Lattices that do
    /// not round return `value` itself.
    pub(crate) fn nudge(&self, value: &V, towards: Towards, allowance: Allowance) -> V
    where
        V: Value,
    {
        match &self.form {
            Form::General
            | Form::Godel
            | Form::Cancellative
            | Form::Ratios(_)
            | Form::Fractions(_)
            | Form::Tabulated(..) => value.clone(),
            Form::Rounded(shift) | Form::Nilpotent(shift) => {
                shift(value, towards.sign() * (allowance.amount() + ROUNDING))
            }
            // A scale is made for one tolerance, and knows it as its slack.
            Form::Losses(codec, losses) if allowance.amount() > 0.0 => {
                codec.decode(losses.nudge(&codec.encode(value), towards))
            }
            Form::Losses(..) => value.clone(),
            Form::Additive(numbers, measure) => {
                numbers.decode(nudge(measure, numbers.encode(value), towards, allowance))
            }
            Form::Sum(numbers, summands) => {
                let mut pieces = summands.iter().map(|summand| &summand.piece);
                let is_short_of = |piece: &Piece<V>, end: V| piece.project(value) != end;
                let piece = match towards {
                    Towards::Top => pieces.find(|piece| is_short_of(piece, piece.one())),
                    Towards::Bottom => pieces.rfind(|piece| is_short_of(piece, piece.zero())),
                };
                let Some(piece) = piece.filter(|piece| piece.claim().rounds()) else {
                    return value.clone();
                };
                let nudged = piece.claim().nudge(value, towards, allowance);
                // Scaling into the interval rounds too.
                let Some(numbers) = numbers else { return nudged };
                let scaled = numbers.encode(value) * (1.0 + towards.sign() * REPORTING);
                numbers.decode(towards.further(numbers.encode(&nudged), scaled))
            }
            Form::Factors(factors) => {
                let [first, second] = factors.pieces.each_ref().map_both(|factor| {
                    factor.claim().nudge(&factor.project(value), towards, allowance)
                });
                (factors.join)(&first, &second)
            }
        }
    }
}

fn nudge(measure: &Measure, number: f64, towards: Towards, allowance: Allowance) -> f64 {
    let (sign, amount) = (towards.sign(), allowance.amount());
    let by_cost =
        |cost: f64, share: f64| measure.number(cost * (1.0 - sign * share) - sign * amount);
    let is_capped = measure.cap().is_finite();
    match (measure, allowance) {
        (Measure::Shortfall, _) => number + sign * (amount + ROUNDING),
        (Measure::Identity, Allowance::Tolerance(_)) => by_cost(number, ROUNDING),
        (Measure::Identity, Allowance::Error(error)) => by_cost(number, error),
        // Without a cap, 0 is never the result of rounding.
        (Measure::Logarithm | Measure::Generated(_), _) if number == 0.0 && !is_capped => 0.0,
        (Measure::Generated(_), Allowance::Error(_)) if is_capped => number + sign * amount,
        // Numbers near underflow have no relative accuracy.
        (Measure::Logarithm, _) | (Measure::Generated(_), Allowance::Error(_)) => {
            number * (sign * (amount + ROUNDING)).exp() + sign * f64::MIN_POSITIVE
        }
        (Measure::Generated(_), Allowance::Tolerance(_)) => {
            let by_degree = number + sign * (number * REPORTING + f64::MIN_POSITIVE);
            towards.further(by_cost(measure.furthest_cost(number, towards), ROUNDING), by_degree)
        }
    }
}
