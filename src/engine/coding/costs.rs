//! Costs in fixed point: `top` less the cost, with 0 for the cap.

use std::sync::Arc;

use super::algebra::Coded;
use super::{Additive, Coding, Decoder, Worth};
use crate::lattice::loss::Loss;
use crate::lattice::loss::unit::{CostUnit, times_power_of_two};
use crate::lattice::structure::measure::Measure;
use crate::util::sort::sort_by_word;

/// The codes per unit of natural logarithm. One code is a relative step of 2.2e-16.
pub(super) const CODES_PER_LOGARITHM: f64 = (1u64 << 52) as f64;

/// With up to this many codes, their degrees are listed once for the sum of a relation.
const MOST_LISTED: u64 = 4096;

/// Product degrees, whose logarithms always fit.
pub(super) fn code_logarithms(degrees: &[f64], tolerance: f64) -> Coding<f64> {
    let mut falling: Vec<usize> = (0..degrees.len()).filter(|&at| degrees[at] > 0.0).collect();
    sort_by_word(&mut falling, |&at| !degrees[at].to_bits());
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

/// `unit` must have been made for `numbers`.
pub(super) fn code(numbers: &[f64], unit: &CostUnit) -> Additive<f64> {
    let measure = unit.measure();
    let Some(per_cost) = unit.per_cost() else {
        let (lattice, unit) = (unit.losses(), unit.clone());
        let losses: Vec<Loss> = numbers.iter().map(|&number| unit.loss(&lattice, number)).collect();
        let decode = Arc::new(move |loss: &Loss| unit.number(loss));
        return Additive::Wide(super::WideCoding::new(&lattice, &losses, decode));
    };
    let losses: Vec<_> =
        numbers.iter().map(|&it| unit.units(it).map(|units| units as u64)).collect();
    let cap = measure.cap();
    if cap.is_infinite() {
        return Additive::Lanes(uncapped(&losses, measure, per_cost, unit.slack()));
    }
    let top = (cap * per_cost).round() as u64;
    let measure = measure.clone();
    let decode: Decoder<u64, f64> =
        Arc::new(move |code| measure.reported((top - code) as f64 / top as f64 * cap));
    Additive::Lanes(Coding {
        algebra: Coded::capped(top, slack(unit.slack(), per_cost)),
        codes: losses.iter().map(|loss| loss.map_or(0, |loss| top - loss)).collect(),
        worth: match top {
            ..=MOST_LISTED => Worth::Listed((0..=top).map(&*decode).collect()),
            _ => Worth::Computed(decode.clone()),
        },
        decode,
        decode_loss: None,
    })
}

/// The most codes that are a loss of strictly under `tolerance`.
fn slack(tolerance: f64, per_cost: f64) -> u64 {
    ((tolerance * per_cost).ceil() as u64).saturating_sub(1).min(Coded::MOST_SLACK)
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
        decode: Arc::new(move |code| decoded.reported(code_to_cost(code))),
        worth: match measure {
            Measure::Identity => Worth::Unknown,
            Measure::Shortfall | Measure::Logarithm | Measure::Generated(_) => {
                Worth::Computed(Arc::new(move |code| summed.number(code_to_cost(code))))
            }
        },
        decode_loss: Some(Arc::new(move |loss: &Loss| {
            extended.reported(match loss {
                Loss::Partial(loss) => (times_power_of_two(loss, 0) / per_cost).min(f64::MAX),
                Loss::Total => f64::INFINITY,
            })
        })),
    }
}
