//! Rounded logarithms of exact product degrees, on which a run gives a *proved* upper bound.
//!
//! Each logarithm is rounded by at most `error`. Every challenge and label then lets the replier off
//! twice that, so every offer is at least the exact one, and so is the greatest table. Decoding rounds
//! up too. Rationals go on from that table, and the descent ends at the greatest relation from any
//! upper bound. So a poor guide costs time, and never a wrong degree.

use std::sync::Arc;

use super::algebra::Coded;
use super::costs::CODES_PER_LOGARITHM;
use super::{Coding, Worth};
use crate::lattice::ResiduatedLattice;
use crate::lattice::grade::{Grade, Grades};
use crate::lattice::structure::codec::Codec;
use crate::util::both::Both;

/// `ln` and `exp` are taken to be right within this many last digits. Libraries promise one or two.
const LAST_DIGITS: f64 = 16.0;

/// Degrees under this have too few digits in floating point, and results are rounded up to it.
const LEAST_DEGREE: f64 = 1e-300;

/// The products that are tried against their numbers.
const SPOTS: usize = 16;

/// How far the logarithm of a degree, or the degree of a logarithm, may be off in that logarithm.
fn error(logarithm: f64) -> f64 {
    LAST_DIGITS * f64::EPSILON * (1.0 + logarithm)
}

/// `codec` gives the nearest `f64` of a degree, and the exact degree of an `f64`.
pub(in crate::engine) fn code(
    lattice: &Grades,
    codec: &Codec<Grade, f64>,
    degrees: &[Grade],
) -> Option<Coding> {
    // Another cancellative chain may have passed this claim on, and is then solved without a guide.
    let multiplies = |a: &Grade, b: &Grade| {
        let product = codec.encode(&lattice.multiply(a, b));
        (product - codec.encode(a) * codec.encode(b)).abs() <= error(0.0) * product + LEAST_DEGREE
    };
    let mut spots = degrees.iter().zip(degrees.iter().cycle().skip(1)).take(SPOTS);
    if !spots.all(|(a, b)| multiplies(a, a) && multiplies(a, b)) {
        return None;
    }
    let mut dearest = 0.0f64;
    let mut codes = Vec::with_capacity(degrees.len());
    for degree in degrees {
        let number = codec.encode(degree);
        if *degree == lattice.zero() {
            codes.push(0);
        } else if number < LEAST_DEGREE {
            return None;
        } else {
            dearest = dearest.max(-number.ln());
            codes.push(Coded::HIGHEST - (-number.ln() * CODES_PER_LOGARITHM).round() as u64);
        }
    }
    let [dearest, refund] =
        [dearest, 2.0 * error(dearest)].map_both(|cost| (cost * CODES_PER_LOGARITHM).ceil() as u64);
    let codec = codec.clone();
    Some(Coding {
        algebra: Coded { refund, ..Coded::uncapped(dearest + refund, 0) },
        codes,
        decode: Arc::new(move |code| codec.decode(upper_bound(code))),
        worth: Worth::Unknown,
        decode_loss: None,
    })
}

fn upper_bound(code: u64) -> f64 {
    let logarithm = (Coded::HIGHEST - code) as f64 / CODES_PER_LOGARITHM;
    if code == 0 { 0.0 } else { (error(logarithm) - logarithm).exp().clamp(LEAST_DEGREE, 1.0) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::coding::algebra::Algebra;
    use crate::lattice::grade::Packed;
    use crate::lattice::structure::Form;
    use crate::{ExactProduct, Rational};

    /// The guide for `degrees`, and the degree that each of its codes comes back as.
    fn guide(degrees: &[Rational]) -> (Coding, Vec<Rational>) {
        let packed = Packed::new(ExactProduct);
        let lattice = Grades::of(&packed);
        let Form::Ratios(codec) = &lattice.claim().form else { panic!() };
        let grades: Vec<Grade> = degrees.iter().map(|degree| packed.pack(degree.clone())).collect();
        let coding = code(&lattice, codec, &grades).unwrap();
        let back = |&code| packed.unpack(&(coding.decode)(code)).into_owned();
        let back = coding.codes.iter().map(back).collect();
        (coding, back)
    }

    #[test]
    fn two_steps_answer_their_product_and_it_answers_them() {
        for (above, exponent) in (11..200).flat_map(|above| [(above, 3), (above, 140)]) {
            let [a, b] = [above, 37]
                .map(|digits| format!("{digits}e-{exponent}").parse::<Rational>().unwrap());
            let degrees = [ExactProduct.multiply(&a, &b), a, b];
            let Coding { algebra, codes, .. } = guide(&degrees).0;
            let demands = algebra.demands(&codes);
            assert!(demands[0] <= algebra.times(&codes[1], &codes[2]), "{degrees:?}");
            assert!(algebra.times(&demands[1], &demands[2]) <= codes[0], "{degrees:?}");
        }
    }

    #[test]
    fn no_degree_comes_back_lower() {
        let texts = (1..200).flat_map(|above| [format!("{above}/199"), format!("{above}e-250")]);
        let degrees: Vec<Rational> = texts.map(|text| text.parse().unwrap()).collect();
        assert!(degrees.iter().zip(guide(&degrees).1).all(|(degree, back)| back >= *degree));
    }
}
