//! Reads a number exactly, in any spelling: `.7`, `0,7`, `7e-1`, `7/10`, `70%`.

use dashu_int::UBig;
use dashu_ratio::RBig;
use num_traits::Signed;

use crate::error::{DegreeError, DegreeFault};
use crate::text::without_minus;
use crate::util::both::Both;

// The message of `DegreeFault::TooLong` states both limits.
pub(crate) const MAX_LENGTH: usize = 100_000;
const MAX_EXPONENT: u64 = 10_000;

/// Any finite number.
pub(crate) fn parse_number(text: &str) -> Result<RBig, DegreeError> {
    number(text.trim()).map_err(|fault| DegreeError::new(text, fault))
}

/// A number that may be large, so that a comma before three digits could also group thousands.
pub(crate) fn parse_amount(text: &str) -> Result<RBig, DegreeError> {
    if let Some((whole, rest)) = sign(text.trim()).1.split_once(',')
        && (is_digits(whole) && whole.len() <= 3 && !whole.starts_with('0'))
        && (is_digits(rest) && rest.len() == 3)
    {
        return Err(DegreeError::new(text, DegreeFault::AmbiguousComma));
    }
    parse_number(text)
}

/// Whether a number lies in `[0, 1]`, or outside it by no more than floating point may have rounded.
pub(crate) fn is_nearly_unit(value: &RBig) -> bool {
    const ROUNDING: RBig = RBig::from_parts_const(dashu_int::Sign::Positive, 1, 1_000_000_000_000);

    *value >= -ROUNDING && *value <= RBig::ONE + ROUNDING
}

/// Whether `text` is what R, numpy, pandas, a database, a spreadsheet or BioGRID writes for a missing number.
#[cfg(feature = "io")]
#[inline]
pub(crate) fn is_missing(text: &str) -> bool {
    const WORDS: [&str; 10] = ["", "-", "na", "nan", "-nan", "<na>", "n/a", "#n/a", "null", "none"];

    !text.starts_with(|c: char| c.is_ascii_digit())
        && WORDS.iter().any(|word| word.eq_ignore_ascii_case(text))
}

/// What `text` says, if it is a truth value.
#[cfg(feature = "io")]
pub(crate) fn truth(text: &str) -> Option<bool> {
    let is_true = text.eq_ignore_ascii_case("true");
    (is_true || text.eq_ignore_ascii_case("false")).then_some(is_true)
}

/// `value` as a decimal if it has one, and else as a fraction.
pub(crate) fn spelled(value: &RBig) -> String {
    use dashu_int::ops::UnsignedAbs;

    let mut rest = value.denominator().clone();
    let [twos, fives] = [2u8, 5].map_both(|prime| rest.remove(&UBig::from(prime)).unwrap_or(0));
    let decimals = twos.max(fives);
    if decimals == 0 || !rest.is_one() {
        return value.to_string();
    }
    let digits =
        value.numerator().unsigned_abs() * UBig::from(10u8).pow(decimals) / value.denominator();
    let digits = digits.to_string();
    let digits = "0".repeat((decimals + 1).saturating_sub(digits.len())) + &digits;
    let (whole, fraction) = digits.split_at(digits.len() - decimals);
    format!("{}{whole}.{fraction}", if value.is_negative() { "-" } else { "" })
}

/// A number in `[0, 1]`.
pub(crate) fn parse_unit(text: &str) -> Result<RBig, DegreeError> {
    let value = parse_number(text)?;
    if value.is_negative() || value > RBig::ONE {
        return Err(DegreeError::new(text, DegreeFault::OutOfRange));
    }
    Ok(value)
}

fn number(text: &str) -> Result<RBig, DegreeFault> {
    if text.len() > MAX_LENGTH {
        return Err(DegreeFault::TooLong);
    }
    if let Some(percent) = text.strip_suffix('%') {
        return Ok(decimal(percent.trim_end())? / RBig::from(100u8));
    }
    let Some((above, below)) = text.split_once('/') else {
        return decimal(text);
    };
    let (above, below) = (decimal(above.trim_end())?, decimal(below.trim_start())?);
    if below.is_zero() { Err(DegreeFault::ZeroDenominator) } else { Ok(above / below) }
}

fn decimal(text: &str) -> Result<RBig, DegreeFault> {
    let (negative, text) = sign(text);
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, ""));
    let (shrinks, exponent) = sign(exponent);
    let digits = [whole, fraction].concat();
    if !is_digits(&digits) || !is_digits(exponent) {
        return Err(DegreeFault::NotANumber);
    }
    let exponent = exponent.parse::<u64>().ok().filter(|&exponent| exponent <= MAX_EXPONENT);
    let exponent = exponent.ok_or(DegreeFault::TooLong)? as usize;
    let digits: UBig = digits.parse().map_err(|_| DegreeFault::NotANumber)?;
    let (up, down) = if shrinks { (0, exponent) } else { (exponent, 0) };
    let ten = UBig::from(10u8);
    let size = RBig::from_parts((digits * ten.pow(up)).into(), ten.pow(down + fraction.len()));
    Ok(if negative { -size } else { size })
}

fn sign(text: &str) -> (bool, &str) {
    match without_minus(text) {
        Some(rest) => (true, rest),
        None => (false, text.strip_prefix('+').unwrap_or(text)),
    }
}

pub(crate) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}
