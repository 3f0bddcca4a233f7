//! Costs as integers of any size, for problems whose range does not fit a lane.

use std::sync::Arc;

use dashu_int::UBig;
use dashu_int::ops::BitTest;
use num_traits::float::FloatCore;

use super::algebra::{Coded, Loss, Wide};
use super::costs::number;
use super::{Decoder, then_decode};
use crate::lattice::Value;
use crate::lattice::structure::codec::Codec;
use crate::lattice::structure::measure::Measure;

pub(in crate::engine) struct WideCoding<V> {
    pub algebra: Wide,
    /// The loss of each degree.
    pub losses: Vec<Loss>,
    /// A loss of 1 is a cost of 2 to this power.
    exponent: i32,
    decode_cost: Decoder<f64, V>,
}

impl<V> WideCoding<V> {
    /// `decode_loss` gives the degree that lies a number of codes under the top.
    pub(super) fn of_codes(
        codes: &[u64],
        narrow: &Coded<u64>,
        decode_loss: Decoder<f64, V>,
    ) -> Self {
        let loss = |&code: &u64| match code {
            0 => Loss::Total,
            _ => Loss::Partial((narrow.top - code).into()),
        };
        Self {
            algebra: Wide { cap: None, slack: narrow.slack.into() },
            losses: codes.iter().map(loss).collect(),
            exponent: 0,
            decode_cost: decode_loss,
        }
    }

    pub fn decode(&self, loss: &Loss) -> V {
        let Loss::Partial(loss) = loss else { return (self.decode_cost)(f64::INFINITY) };
        // The loss and the power of two may each be out of the range of an `f64`.
        let dropped = loss.bit_len().saturating_sub(u64::BITS as usize);
        let exponent = self.exponent + dropped as i32;
        let [half, rest] = [exponent / 2, exponent - exponent / 2].map(|part| 2f64.powi(part));
        (self.decode_cost)(((loss >> dropped).to_f64().value() * half * rest).min(f64::MAX))
    }
}

impl WideCoding<f64> {
    /// Every cost is taken exactly as the binary fraction that it is.
    pub(super) fn of_costs(costs: &[f64], measure: &Measure, slack: f64) -> Self {
        let cap = measure.cap();
        let sized = costs.iter().chain([&cap]).filter(|cost| cost.is_finite() && **cost > 0.0);
        let exponent = sized.map(|cost| i32::from(cost.integer_decode().1)).min().unwrap_or(0);
        let whole = |cost: f64| {
            let (mantissa, own, _) = cost.integer_decode();
            match i32::from(own) - exponent {
                shift @ 0.. => UBig::from(mantissa) << shift as usize,
                shift => UBig::from(mantissa) >> shift.unsigned_abs() as usize,
            }
        };
        let loss = |&cost: &f64| if cost < cap { Loss::Partial(whole(cost)) } else { Loss::Total };
        let measure = measure.clone();
        Self {
            algebra: Wide { cap: cap.is_finite().then(|| whole(cap)), slack: whole(slack) },
            losses: costs.iter().map(loss).collect(),
            exponent,
            decode_cost: Arc::new(move |cost| number(&measure, cost)),
        }
    }

    pub(super) fn through<V: Value>(self, codec: &Codec<V, f64>) -> WideCoding<V> {
        let Self { algebra, losses, exponent, decode_cost } = self;
        WideCoding { algebra, losses, exponent, decode_cost: then_decode(decode_cost, codec) }
    }
}
