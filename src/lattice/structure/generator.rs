//! An additive generator with its inverse, as a user gives them.

use std::sync::Arc;

use super::rounding::ACCURACY;
use crate::error::LatticeFault;
use crate::lattice::shipped::float::{BELOW_ONE, LEAST_POSITIVE};

/// A generator is tried on this many steps of `[0, 1]`.
const SAMPLES: u32 = 256;

/// Costs that differ by less than this share of themselves are the same but for rounding.
const COST_ROUNDING: f64 = 1e-13;

/// A degree whose cost leads back to one this far away cannot be computed with.
const UNRESOLVED: f64 = 1e-6;

type Function = Arc<dyn Fn(f64) -> f64 + Send + Sync>;

#[derive(Clone)]
pub(crate) struct Generator {
    generator: Function,
    inverse: Function,
    cap: f64,
}

fn samples() -> impl Iterator<Item = f64> {
    (0..=SAMPLES).map(|step| f64::from(step) / f64::from(SAMPLES))
}

/// A formula may have no value at 0, as with the logarithm of `−1/0`. It then tends to infinity,
/// unless it is seen to level off.
fn limit_at_zero(generator: &dyn Fn(f64) -> f64) -> f64 {
    let [at_zero, nearest, near] =
        [0.0, f64::MIN_POSITIVE, f64::MIN_POSITIVE.sqrt()].map(generator);
    match at_zero.is_nan() {
        false => at_zero,
        true if (nearest - near).abs() <= ACCURACY * near => nearest,
        true => f64::INFINITY,
    }
}

impl Generator {
    pub fn new(
        generator: impl Fn(f64) -> f64 + Send + Sync + 'static,
        inverse: impl Fn(f64) -> f64 + Send + Sync + 'static,
    ) -> Self {
        Self {
            cap: limit_at_zero(&generator),
            generator: Arc::new(generator),
            inverse: Arc::new(inverse),
        }
    }

    /// The cost of degree 0.
    pub fn cap(&self) -> f64 {
        self.cap
    }

    pub fn cost(&self, degree: f64) -> f64 {
        match degree {
            1.0 => 0.0,
            0.0 => self.cap,
            _ => match (self.generator)(degree) {
                // A formula breaks down only next to an end.
                cost if cost.is_nan() => self.cost(degree.round()),
                cost => cost.max(0.0).min(self.cap),
            },
        }
    }

    /// Only the ends of the costs give the ends of the degrees, whatever the inverse rounds to.
    pub fn degree(&self, cost: f64) -> f64 {
        if cost <= 0.0 {
            1.0
        } else if cost >= self.cap {
            0.0
        } else {
            (self.inverse)(cost).clamp(LEAST_POSITIVE, BELOW_ONE)
        }
    }

    /// Whether both are one function, as far as samples can tell.
    pub fn agrees_with(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.generator, &other.generator)
            || samples().all(|degree| self.cost(degree) == other.cost(degree))
    }

    /// Tries on samples that the generator falls strictly to 0, and that the inverse undoes it.
    pub fn check(&self) -> Result<(), LatticeFault> {
        let points: Vec<(f64, f64)> = samples()
            .map(|at| (at, if at == 0.0 { self.cap } else { (self.generator)(at) }))
            .collect();
        let not_decreasing = |reason| Err(LatticeFault::NotDecreasing { reason });
        for (at, window) in points.windows(2).enumerate() {
            let [(low, dearer), (high, cheaper)] = [window[0], window[1]];
            let falls = dearer > cheaper || (dearer == cheaper && is_saturated(&points, at));
            if !falls {
                return not_decreasing(format!("it is {dearer} at {low} and {cheaper} at {high}"));
            }
        }
        let last = (self.generator)(1.0);
        if last.abs() > COST_ROUNDING || self.cap <= last {
            return not_decreasing(format!("it is {} at 0 and {last} at 1", self.cap));
        }
        for (degree, cost) in points.into_iter().filter(|point| point.1.is_finite()) {
            let back = (self.inverse)(cost);
            let fits = (back - degree).abs() <= ACCURACY
                || ((self.generator)(back) - cost).abs() <= COST_ROUNDING * cost;
            // The inverse is never asked for the cap.
            if !fits && cost < self.cap {
                return Err(LatticeFault::InverseMisfit { degree, cost, back });
            }
        }
        Ok(())
    }

    /// Refuses a degree that is lost in its cost, as tiny ones are in `1 − a²⁰`.
    pub fn check_resolves(&self, degree: f64) -> Result<(), LatticeFault> {
        let cost = self.cost(degree);
        let back = self.degree(cost);
        let became_an_end = (back == 0.0 || back == 1.0) && back != degree;
        // Without a cap, 0 is infinitely far from any other degree.
        let is_lost = became_an_end && cost.is_infinite();
        if (back - degree).abs() <= UNRESOLVED && !is_lost {
            return Ok(());
        }
        Err(LatticeFault::Unresolved { degree, cost, back })
    }
}

/// Whether the tie between point `at` and the next comes from floating point running out of digits
/// or of range. The values then level off gradually, while a true plateau has a corner.
fn is_saturated(points: &[(f64, f64)], at: usize) -> bool {
    /// A step of less than this share is part of levelling off.
    const GRADUAL: f64 = 1e-9;
    /// A value over this is on its way to overflowing.
    const HUGE: f64 = 1e100;

    let level = points[at].1;
    let neighbours = [at.checked_sub(1), Some(at + 2)].into_iter().flatten();
    neighbours.filter_map(|at| points.get(at)).all(|&(_, cost)| {
        (cost - level).abs() <= GRADUAL * level.clamp(1.0, HUGE) || cost.min(level) > HUGE
    })
}
