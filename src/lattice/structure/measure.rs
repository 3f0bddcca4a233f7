//! What the degrees of a floating-point lattice cost, where `⊗` adds their costs.

use super::generator::Generator;
use super::rounding::{REPORTING, Towards, tidy};
use crate::lattice::shipped::float::LEAST_POSITIVE;

/// A strictly monotone map from a lattice's numbers to costs in `[0, cap]`. The top costs 0, the
/// bottom costs the cap, and a product costs the sum of its factors' costs, or the cap.
#[derive(Clone)]
pub(crate) enum Measure {
    /// `1 − a`.
    Shortfall,
    /// `−ln a`.
    Logarithm,
    Generated(Generator),
    /// The numbers are the costs.
    Identity,
}

impl Measure {
    pub fn cap(&self) -> f64 {
        match self {
            Self::Shortfall => 1.0,
            Self::Logarithm | Self::Identity => f64::INFINITY,
            Self::Generated(generator) => generator.cap(),
        }
    }

    pub fn cost(&self, number: f64) -> f64 {
        match self {
            Self::Shortfall => 1.0 - number,
            Self::Logarithm => number.ln().abs(),
            Self::Generated(generator) => generator.cost(number),
            Self::Identity => number,
        }
    }

    /// The inverse of `cost`. A cost outside `[0, cap]` counts as the nearer end.
    pub fn number(&self, cost: f64) -> f64 {
        let cost = cost.max(0.0);
        match self {
            Self::Shortfall => (1.0 - cost).max(0.0),
            Self::Logarithm if cost.is_finite() => (-cost).exp().max(LEAST_POSITIVE),
            Self::Logarithm => 0.0,
            Self::Generated(generator) => generator.degree(cost),
            Self::Identity => cost,
        }
    }

    /// The number of `cost` as a result gives it.
    pub fn reported(&self, cost: f64) -> f64 {
        match self {
            Self::Identity => cost,
            Self::Shortfall | Self::Logarithm | Self::Generated(_) => tidy(self.number(cost)),
        }
    }

    /// The furthest cost that may have been reported as `number`. Where a generator is steep, or its
    /// inverse has few digits, that is a long way from the cost of `number`.
    pub fn furthest_cost(&self, number: f64, towards: Towards) -> f64 {
        let (cost, cap) = (self.cost(number), self.cap());
        let is_end = number == self.number(0.0) || number == self.number(cap);
        if is_end || cost.is_infinite() {
            return cost;
        }
        let mut step = (cost * f64::EPSILON).max(LEAST_POSITIVE);
        loop {
            let further = (cost - towards.sign() * step).clamp(0.0, cap);
            let moved = self.number(further);
            let is_at_end = match towards {
                Towards::Top => further == 0.0,
                Towards::Bottom => further == cap,
            };
            let rises = if matches!(self, Self::Identity) { -1.0 } else { 1.0 };
            if is_at_end || rises * towards.sign() * (moved - number) > REPORTING * number {
                return further;
            }
            step *= 2.0;
        }
    }
}
