//! Reads a number exactly, in any spelling: `.7`, `0,7`, `7e-1`, `7/10`, `70%`.

use dashu_int::UBig;
use dashu_ratio::RBig;
use num_traits::Signed;

use crate::error::{DegreeError, DegreeFault};

// The message of `DegreeFault::TooLong` states both limits.
pub(crate) const MAX_LENGTH: usize = 100_000;
const MAX_EXPONENT: u64 = 10_000;

/// Any finite number.
pub(crate) fn parse_number(text: &str) -> Result<RBig, DegreeError> {
    number(text.trim()).map_err(|fault| DegreeError::new(text, fault))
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
    match text.strip_prefix(['-', '−']) {
        Some(rest) => (true, rest),
        None => (false, text.strip_prefix('+').unwrap_or(text)),
    }
}

pub(crate) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}
