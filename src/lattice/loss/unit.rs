//! The unit in which the costs of one problem are counted.
//!
//! It is the first of these that keeps the degrees of the problem: a fraction of which all costs are
//! multiples, a power of two that leaves room in 64 bits, and the last bit of any cost.

use dashu_int::UBig;
use dashu_int::ops::BitTest;
use num_traits::float::FloatCore;

use super::grid::{NOISE, denominator};
use super::{Loss, Losses};
use crate::error::LatticeFault;
use crate::lattice::DEFAULT_TOLERANCE;
use crate::lattice::structure::measure::Measure;
use crate::util::both::Both;

/// The bits for the greatest cost where there is no cap. The first leaves room for sums of about
/// 2,000 such costs, and the second for 30.
const UNCAPPED_BITS: [i32; 2] = [52, 58];

/// The bits for the cap.
const CAPPED_BITS: i32 = 62;

/// How far a unit may move a degree of the problem; without a cap, as a share of it.
const KEPT_WITHIN: f64 = 1e-11;

/// Where costs are rounded, those of different degrees must be this many codes apart.
const LEAST_SEPARATION: f64 = 64.0;

/// What rounding may leave in a sum of plain costs, as a share of the greatest.
const SUMMED_NOISE: f64 = 16.0 * NOISE;

/// A loss has this many bits below the unit, for degrees other than the problem's own.
const FINE_BITS: i32 = 64;

/// What rounding to the unit may leave in a difference of sums, in units.
const NOISY_UNITS: u8 = 16;

#[derive(Clone)]
pub(crate) struct CostUnit {
    measure: Measure,
    /// The units in a cost of 1, if they fit 64 bits. If not, a unit is 2 to the power `exponent`.
    per_cost: Option<f64>,
    exponent: i32,
    /// A cost under this counts as none.
    slack: f64,
}

impl CostUnit {
    /// Refuses a number that the measure loses.
    pub fn new(numbers: &[f64], measure: &Measure, tolerance: f64) -> Result<Self, LatticeFault> {
        if let Measure::Generated(generator) = measure {
            numbers.iter().try_for_each(|&degree| generator.check_resolves(degree))?;
        }
        let demands = Demands::new(numbers, measure, tolerance);
        let per_cost = demands.codes_per_cost();
        let sized = demands.distinct.iter().copied().chain([measure.cap()]);
        let last_bits = sized
            .filter(|cost| cost.is_finite() && *cost > 0.0)
            .map(|cost| cost.integer_decode().1);
        let exponent = last_bits.min().filter(|_| per_cost.is_none()).map_or(0, i32::from);
        Ok(Self { measure: measure.clone(), per_cost, exponent, slack: demands.slack })
    }

    pub fn measure(&self) -> &Measure {
        &self.measure
    }

    /// The units in a cost of 1, if the costs of the problem then fit 64 bits.
    pub fn per_cost(&self) -> Option<f64> {
        self.per_cost
    }

    pub fn slack(&self) -> f64 {
        self.slack
    }

    /// The lattice of the losses, which forgives no noise.
    pub fn losses(&self) -> Losses {
        let cap = self.measure.cap();
        // Only a loss that is strictly under the tolerance counts as none.
        let slack = self.finely(self.slack).max(UBig::ONE) - UBig::ONE;
        Losses { cap: cap.is_finite().then(|| self.whole(self.rounded(cap))), slack, noise: None }
    }

    /// What rounding to the unit may add up to.
    pub fn noise(&self) -> UBig {
        self.per_cost.map_or(UBig::ZERO, |_| UBig::from(NOISY_UNITS) << FINE_BITS as usize)
    }

    /// The cost of a number of the problem in whole units, or `None` if it is infinite. The engine
    /// and the scales both price degrees here, so they agree to the last unit.
    pub fn units(&self, number: f64) -> Option<f64> {
        let cost = self.measure.cost(number);
        cost.is_finite().then(|| self.rounded(cost))
    }

    /// The same as an element of `lattice`, which is that of [`losses`](Self::losses).
    pub fn loss(&self, lattice: &Losses, number: f64) -> Loss {
        self.units(number).map_or(Loss::Total, |units| lattice.of(self.whole(units)))
    }

    fn rounded(&self, cost: f64) -> f64 {
        self.per_cost.map_or(cost, |per_cost| (cost * per_cost).round())
    }

    /// Any finite cost, rounded down.
    pub fn finely(&self, cost: f64) -> UBig {
        self.whole((cost * self.per_cost.unwrap_or(1.0)).min(f64::MAX))
    }

    fn whole(&self, units: f64) -> UBig {
        let (mantissa, exponent, _) = units.integer_decode();
        match i32::from(exponent) - self.exponent + FINE_BITS {
            shift @ 0.. => UBig::from(mantissa) << shift as usize,
            shift => UBig::from(mantissa) >> shift.unsigned_abs() as usize,
        }
    }

    /// The number that `loss` stands for, as it is reported.
    pub fn number(&self, loss: &Loss) -> f64 {
        let Loss::Partial(loss) = loss else { return self.measure.reported(f64::INFINITY) };
        let units = times_power_of_two(loss, self.exponent - FINE_BITS);
        let cap = self.measure.cap();
        let cost = match self.per_cost {
            Some(per_cost) if cap.is_finite() => units / (cap * per_cost).round() * cap,
            Some(per_cost) => units / per_cost,
            None => units,
        };
        self.measure.reported(cost.min(f64::MAX))
    }
}

/// `number` and the power of two may each be out of the range of an `f64`.
pub(crate) fn times_power_of_two(number: &UBig, exponent: i32) -> f64 {
    let dropped = number.bit_len().saturating_sub(u64::BITS as usize);
    let exponent = exponent + dropped as i32;
    let [half, rest] = [exponent / 2, exponent - exponent / 2].map_both(|part| 2f64.powi(part));
    (number >> dropped).to_f64().value() * half * rest
}

/// What a unit for the costs of a problem must respect.
struct Demands<'a> {
    measure: &'a Measure,
    /// The finite costs, and 0, in ascending order and without repeats.
    distinct: Vec<f64>,
    /// The least difference in cost between two degrees that the tolerance tells apart.
    gap: f64,
    /// A loss under this counts as none.
    slack: f64,
}

impl<'a> Demands<'a> {
    fn new(numbers: &[f64], measure: &'a Measure, tolerance: f64) -> Self {
        let costs = numbers.iter().map(|&number| measure.cost(number));
        let mut distinct: Vec<f64> = costs.filter(|cost| cost.is_finite()).collect();
        distinct.push(0.0);
        distinct.sort_unstable_by(f64::total_cmp);
        distinct.dedup();

        // A generator can be so flat that far-apart degrees differ in cost by less than the default
        // tolerance, which is there to forgive rounding and nothing else.
        let forgives_only_rounding = tolerance <= DEFAULT_TOLERANCE;
        // Plain costs have no unit of their own, so for them the default is a share of their size.
        let is_relative = tolerance == DEFAULT_TOLERANCE && matches!(measure, Measure::Identity);
        let tolerance =
            if is_relative { SUMMED_NOISE * distinct[distinct.len() - 1] } else { tolerance };
        let are_apart = |pair: &&[f64]| {
            if is_relative {
                return pair[1] - pair[0] > NOISE * pair[1];
            }
            let distance = || (measure.number(pair[0]) - measure.number(pair[1])).abs();
            pair[1] - pair[0] > tolerance || (forgives_only_rounding && distance() > tolerance)
        };
        let gaps = distinct.windows(2).filter(are_apart).map(|pair| pair[1] - pair[0]);
        let gap = gaps.fold(f64::INFINITY, f64::min);
        let slack = if gap > tolerance { tolerance } else { gap / 2.0 };
        Self { measure, distinct, gap, slack }
    }

    /// The codes per unit of cost, unless no unit that fits a lane keeps the degrees.
    fn codes_per_cost(&self) -> Option<f64> {
        let cap = self.measure.cap();
        let greatest = if cap.is_finite() { cap } else { self.distinct[self.distinct.len() - 1] };
        let exact = self.grid().filter(|per_cost| {
            greatest * per_cost <= 2f64.powi(UNCAPPED_BITS[0])
                && (self.gap * per_cost).round() >= 1.0
        });
        let rounded = match cap.is_finite() {
            true => vec![2f64.powi(CAPPED_BITS) / cap],
            false => UNCAPPED_BITS
                .map_both(|bits| (f64::from(bits) - greatest.log2().ceil()).exp2())
                .into(),
        };
        let rounded =
            rounded.into_iter().filter(|per_cost| self.gap * per_cost >= LEAST_SEPARATION);
        exact.into_iter().chain(rounded).find(|&per_cost| self.are_kept(per_cost))
    }

    /// The codes per unit of cost at which every cost, and the cap, is a whole number of codes.
    fn grid(&self) -> Option<f64> {
        let cap = self.measure.cap();
        let whole = if cap.is_finite() { cap } else { 1.0 };
        let shares: Vec<f64> = self.distinct.iter().map(|cost| cost / whole).collect();
        // A generator passes on the rounding of its degree, however small the cost is.
        let least_size = match self.measure {
            Measure::Identity => 0.0,
            Measure::Shortfall | Measure::Logarithm | Measure::Generated(_) => 1.0,
        };
        Some(denominator(&shares, |share| NOISE * share.max(least_size))? as f64 / whole)
    }

    fn are_kept(&self, per_cost: f64) -> bool {
        let is_capped = self.measure.cap().is_finite();
        per_cost.is_finite()
            && self.distinct.iter().all(|&cost| {
                let before = self.measure.number(cost);
                let after = self.measure.number((cost * per_cost).round() / per_cost);
                (after - before).abs() <= KEPT_WITHIN * if is_capped { 1.0 } else { before }
            })
    }
}
