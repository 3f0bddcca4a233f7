//! How far a computed degree may be from the true one.

use std::fmt::{Debug, Display};
use std::hash::Hash;

use super::Form;
use super::measure::Measure;
use super::piece::Piece;
use crate::lattice::{ResiduatedLattice, Structure};

/// Covers the rounding of a few floating-point operations, and of the engine's logarithms.
const ROUNDING: f64 = 2e-13;

/// Covers the rounding of a degree itself, as a share of it.
const LAST_DIGITS: f64 = 8.0 * f64::EPSILON;

/// A direction in the lattice's order.
#[derive(Clone, Copy)]
pub(crate) enum Towards {
    Top,
    Bottom,
}

impl Towards {
    fn sign(self) -> f64 {
        match self {
            Self::Top => 1.0,
            Self::Bottom => -1.0,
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

impl<V: Clone + Eq + Hash + Debug + Display + Send + Sync + 'static> Structure<V> {
    pub(crate) fn rounds(&self) -> bool {
        match &self.form {
            Form::General
            | Form::Godel
            | Form::Cancellative
            | Form::Ratios(_)
            | Form::Fractions(_)
            | Form::Tabulated(..) => false,
            Form::Rounded(_) | Form::Additive(..) | Form::Sum(..) => true,
            Form::Factors(factors) => factors.pieces.iter().any(|factor| factor.claim().rounds()),
        }
    }

    /// The greatest value that rounding and `tolerance` do not tell from `value`.
    pub(crate) fn loosen(&self, value: &V, tolerance: f64) -> V {
        self.nudge(value, Towards::Top, tolerance)
    }

    /// The furthest value that rounding and `tolerance` do not tell from `value`. Lattices that do
    /// not round return `value` itself.
    pub(crate) fn nudge(&self, value: &V, towards: Towards, tolerance: f64) -> V {
        match &self.form {
            Form::General
            | Form::Godel
            | Form::Cancellative
            | Form::Ratios(_)
            | Form::Fractions(_)
            | Form::Tabulated(..) => value.clone(),
            Form::Rounded(numbers) => numbers.decode(nudge(
                &Measure::Shortfall,
                numbers.encode(value),
                towards,
                tolerance,
            )),
            Form::Additive(numbers, measure) => {
                numbers.decode(nudge(measure, numbers.encode(value), towards, tolerance))
            }
            Form::Sum(numbers, summands) => {
                let leads_into = |piece: &&Piece<V>| {
                    let (end, number) = (numbers.encode(&piece.one()), numbers.encode(value));
                    match towards {
                        Towards::Top => number < end,
                        Towards::Bottom => number <= end,
                    }
                };
                let piece = summands.iter().map(|summand| &summand.piece).find(leads_into);
                let Some(piece) = piece.filter(|piece| piece.claim().rounds()) else {
                    return value.clone();
                };
                // Scaling into the interval rounds too.
                let nudged = numbers.encode(&piece.claim().nudge(value, towards, tolerance));
                let scaled = numbers.encode(value) * (1.0 + towards.sign() * LAST_DIGITS);
                numbers.decode(towards.further(nudged, scaled))
            }
            Form::Factors(factors) => {
                let [first, second] = factors
                    .pieces
                    .each_ref()
                    .map(|factor| factor.claim().nudge(&factor.project(value), towards, tolerance));
                (factors.join)(&first, &second)
            }
        }
    }
}

fn nudge(measure: &Measure, number: f64, towards: Towards, tolerance: f64) -> f64 {
    let sign = towards.sign();
    let by_cost =
        || measure.number(measure.cost(number) * (1.0 - sign * ROUNDING) - sign * tolerance);
    match measure {
        Measure::Shortfall => number + sign * (tolerance + ROUNDING),
        Measure::Identity => by_cost(),
        // Without a cap, 0 is never the result of rounding.
        Measure::Logarithm | Measure::Generated(_)
            if number == 0.0 && measure.cap().is_infinite() =>
        {
            0.0
        }
        // Numbers near underflow have no relative accuracy.
        Measure::Logarithm => {
            number * (sign * (tolerance + ROUNDING)).exp() + sign * f64::MIN_POSITIVE
        }
        Measure::Generated(_) => {
            let by_degree = number + sign * (number * LAST_DIGITS + f64::MIN_POSITIVE);
            towards.further(by_cost(), by_degree)
        }
    }
}
