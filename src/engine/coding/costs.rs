//! Costs in fixed point: `top` less the cost, with 0 for the cap.
//!
//! The unit is the first of these that keeps the degrees of the problem: a fraction of which all
//! costs are multiples, a power of two that leaves room in 64 bits, and the last bit of any cost.

use std::sync::Arc;

use super::algebra::Coded;
use super::grid::{NOISE, denominator};
use super::{Additive, Coding, Decoder, WideCoding, Worth};
use crate::lattice::shipped::float::tidy;
use crate::lattice::structure::measure::Measure;
use crate::settings::DEFAULT_TOLERANCE;

/// The codes per unit of natural logarithm. One code is a relative step of 2.2e-16.
pub(super) const CODES_PER_LOGARITHM: f64 = (1u64 << 52) as f64;

/// The bits for the greatest cost where there is no cap. The first leaves room for sums of about
/// 2,000 such costs, and the second for 30.
const UNCAPPED_BITS: [i32; 2] = [52, 58];

/// The bits for the cap.
const CAPPED_BITS: i32 = 62;

/// How far a unit may move a degree of the problem; without a cap, as a share of it.
const KEPT_WITHIN: f64 = 1e-11;

/// Where costs are rounded, those of different degrees must be this many codes apart.
const LEAST_SEPARATION: f64 = 64.0;

/// With up to this many codes, their degrees are listed once for the sum of a relation.
const MOST_LISTED: u64 = 4096;

/// Product degrees, whose logarithms always fit.
pub(super) fn code_logarithms(degrees: &[f64], tolerance: f64) -> Coding<f64> {
    let mut falling: Vec<usize> = (0..degrees.len()).filter(|&at| degrees[at] > 0.0).collect();
    falling.sort_unstable_by_key(|&at| std::cmp::Reverse(degrees[at].to_bits()));
    let mut losses = vec![None; degrees.len()];
    let mut previous = 1.0;
    let mut loss = 0;
    for at in falling {
        // Neighbouring floats may share a logarithm, and must not share a code.
        if degrees[at] < previous {
            loss = ((-degrees[at].ln() * CODES_PER_LOGARITHM).round() as u64).max(loss + 1);
        }
        previous = degrees[at];
        losses[at] = Some(loss);
    }
    uncapped(&losses, &Measure::Logarithm, CODES_PER_LOGARITHM, tolerance)
}

pub(super) fn code(numbers: &[f64], measure: &Measure, tolerance: f64) -> Additive<f64> {
    let problem = Costs::new(numbers, measure, tolerance);
    let Some(per_cost) = problem.codes_per_cost() else {
        return Additive::Wide(WideCoding::of_costs(&problem.costs, measure, problem.slack));
    };
    let loss = |cost: f64| (cost * per_cost).round() as u64;
    let cap = measure.cap();
    if cap.is_infinite() {
        let losses = problem.costs.iter().map(|&cost| cost.is_finite().then(|| loss(cost)));
        let losses: Vec<_> = losses.collect();
        return Additive::Lanes(uncapped(&losses, measure, per_cost, problem.slack));
    }
    let top = loss(cap);
    let measure = measure.clone();
    let decode: Decoder<u64, f64> =
        Arc::new(move |code| number(&measure, (top - code) as f64 / top as f64 * cap));
    Additive::Lanes(Coding {
        algebra: Coded::capped(top, slack(problem.slack, per_cost)),
        codes: problem.costs.iter().map(|&cost| top - loss(cost)).collect(),
        worth: match top {
            ..=MOST_LISTED => Worth::Listed((0..=top).map(&*decode).collect()),
            _ => Worth::Computed(decode.clone()),
        },
        decode,
        decode_loss: None,
    })
}

/// The number that `cost` stands for, as it is reported.
pub(super) fn number(measure: &Measure, cost: f64) -> f64 {
    match measure {
        Measure::Identity => cost,
        Measure::Shortfall | Measure::Logarithm | Measure::Generated(_) => {
            tidy(measure.number(cost))
        }
    }
}

/// The most codes that are a loss of strictly under `tolerance`.
fn slack(tolerance: f64, per_cost: f64) -> u64 {
    /// More would leave no range for the costs, and could ignore nothing more.
    const MOST: u64 = 1 << 62;

    ((tolerance * per_cost).ceil() as u64).saturating_sub(1).min(MOST)
}

/// A loss of `None` is infinite.
fn uncapped(
    losses: &[Option<u64>],
    measure: &Measure,
    per_cost: f64,
    tolerance: f64,
) -> Coding<f64> {
    let slack = slack(tolerance, per_cost);
    let greatest = losses.iter().flatten().max().unwrap_or(&0);
    let code_to_cost = move |code: u64| match code {
        0 => f64::INFINITY,
        _ => ((Coded::HIGHEST - code) as f64 / per_cost).min(f64::MAX),
    };
    let [decoded, summed, extended] = [(); 3].map(|()| measure.clone());
    Coding {
        algebra: Coded::uncapped(*greatest, slack),
        codes: losses.iter().map(|loss| loss.map_or(0, |loss| Coded::HIGHEST - loss)).collect(),
        decode: Arc::new(move |code| number(&decoded, code_to_cost(code))),
        worth: match measure {
            Measure::Identity => Worth::Unknown,
            Measure::Shortfall | Measure::Logarithm | Measure::Generated(_) => {
                Worth::Computed(Arc::new(move |code| summed.number(code_to_cost(code))))
            }
        },
        decode_loss: Some(Arc::new(move |loss: f64| {
            number(&extended, if loss.is_finite() { (loss / per_cost).min(f64::MAX) } else { loss })
        })),
    }
}

/// The costs of a problem, with what a unit for them must respect.
struct Costs<'a> {
    measure: &'a Measure,
    costs: Vec<f64>,
    /// The finite costs, and 0, in ascending order and without repeats.
    distinct: Vec<f64>,
    /// The least difference in cost between two degrees that the tolerance tells apart.
    gap: f64,
    /// A loss under this counts as none.
    slack: f64,
}

impl<'a> Costs<'a> {
    fn new(numbers: &[f64], measure: &'a Measure, tolerance: f64) -> Self {
        let costs: Vec<f64> = numbers.iter().map(|&number| measure.cost(number)).collect();
        let mut distinct: Vec<f64> =
            costs.iter().copied().filter(|cost| cost.is_finite()).collect();
        distinct.push(0.0);
        distinct.sort_unstable_by(f64::total_cmp);
        distinct.dedup();

        // A generator can be so flat that far-apart degrees differ in cost by less than the default
        // tolerance, which is there to forgive rounding and nothing else.
        let forgives_only_rounding = tolerance <= DEFAULT_TOLERANCE;
        let are_apart = |pair: &&[f64]| {
            let distance = || (measure.number(pair[0]) - measure.number(pair[1])).abs();
            pair[1] - pair[0] > tolerance || (forgives_only_rounding && distance() > tolerance)
        };
        let gaps = distinct.windows(2).filter(are_apart).map(|pair| pair[1] - pair[0]);
        let gap = gaps.fold(f64::INFINITY, f64::min);
        let slack = if gap > tolerance { tolerance } else { gap / 2.0 };
        Self { measure, costs, distinct, gap, slack }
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
            false => {
                UNCAPPED_BITS.map(|bits| (f64::from(bits) - greatest.log2().ceil()).exp2()).into()
            }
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
