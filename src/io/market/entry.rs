//! One line of entries.

use super::header::{Layout, Sizes};
use crate::error::{InputFault, Result};
use crate::lattice::values::number::is_digits;

#[derive(Clone, Copy)]
pub(super) struct Entry<'a> {
    /// The row and the column, from 0.
    pub place: [u32; 2],
    /// The same from 1, if the line spells them plainly.
    pub numerals: Option<[&'a str; 2]>,
    pub value: Option<&'a str>,
    pub line: usize,
}

/// The number from 1 to `count` that `text` starts with, its digits, and the rest.
#[inline(always)]
fn plain_number(text: &str, count: u64) -> Option<(u32, &str, &str)> {
    /// So many always fit in 32 bits.
    const DIGITS: usize = 9;

    let digits = text.bytes().take(DIGITS).take_while(u8::is_ascii_digit);
    let (number, length) = digits.fold((0, 0), |(number, length), digit| {
        (10 * number + u32::from(digit - b'0'), length + 1)
    });
    let (numeral, rest) = text.split_at(length);
    (!numeral.starts_with('0') && (1..=count).contains(&number.into()))
        .then_some((number, numeral, rest))
}

/// The position that `text` numbers, one of `count`.
fn position(text: &str, count: u64) -> Result<u32, InputFault> {
    match text.parse::<u32>() {
        Ok(number) if is_digits(text) && (1..=count).contains(&number.into()) => Ok(number - 1),
        _ => Err(InputFault::malformed(format!("an index from 1 to {count}"), text)),
    }
}

/// The row and the column of a line that is not an array's. Its value may go unchecked.
#[inline]
pub(super) fn place(line: (usize, &str), layout: Layout, sizes: &Sizes) -> Result<[u32; 2]> {
    match usual_start(line.1, sizes) {
        Some((place, _, rest)) if rest.is_empty() || rest.starts_with(' ') => Ok(place),
        _ => Ok(Entry::any(line, layout, sizes, <_>::default)?.place),
    }
}

/// The place that two plain numbers give at the start of `text`, their digits, and the rest.
#[inline(always)]
fn usual_start<'a>(text: &'a str, sizes: &Sizes) -> Option<([u32; 2], [&'a str; 2], &'a str)> {
    let (row, first, rest) = plain_number(text, sizes.rows)?;
    let (column, second, rest) = plain_number(rest.strip_prefix(' ')?, sizes.columns)?;
    Some(([row - 1, column - 1], [first, second], rest))
}

impl<'a> Entry<'a> {
    /// The entry of a line that has single spaces and no leading zeros, as nearly all have.
    #[inline]
    fn usual((line, text): (usize, &'a str), layout: Layout, sizes: &Sizes) -> Option<Self> {
        let (place, numerals, rest) = usual_start(text, sizes)?;
        let is_one_word = |value: &&str| value.bytes().all(|byte| byte.is_ascii_graphic());
        let value = match layout {
            Layout::Coordinate => Some(rest.strip_prefix(' ').filter(is_one_word)?),
            Layout::Pattern if rest.is_empty() => None,
            Layout::Pattern | Layout::Array => return None,
        };
        Some(Self { place, numerals: Some(numerals), value, line })
    }

    /// `line` is trimmed, and `next` is the next place of an array.
    #[inline]
    pub fn parse(
        line: (usize, &'a str),
        layout: Layout,
        sizes: &Sizes,
        next: impl FnOnce() -> [u32; 2],
    ) -> Result<Self> {
        Self::usual(line, layout, sizes).map_or_else(|| Self::any(line, layout, sizes, next), Ok)
    }

    fn any(
        (line, text): (usize, &'a str),
        layout: Layout,
        sizes: &Sizes,
        next: impl FnOnce() -> [u32; 2],
    ) -> Result<Self> {
        let mut words = text.split_whitespace();
        let place =
            |row, column| Ok([position(row, sizes.rows)?, position(column, sizes.columns)?]);
        let entry = match (layout, std::array::from_fn(|_| words.next())) {
            (Layout::Coordinate, [Some(row), Some(column), value @ Some(_), None])
            | (Layout::Pattern, [Some(row), Some(column), value @ None, _]) => {
                place(row, column).map(|place| Self { place, numerals: None, value, line })
            }
            (Layout::Array, [value @ Some(_), None, ..]) => {
                Ok(Self { place: next(), numerals: None, value, line })
            }
            (Layout::Coordinate, _) => Err(InputFault::malformed("`row column value`", text)),
            (Layout::Pattern, _) => Err(InputFault::malformed("`row column`", text)),
            (Layout::Array, _) => Err(InputFault::malformed("one value", text)),
        };
        entry.map_err(|fault| fault.at_line(line))
    }
}

#[cfg(test)]
mod tests {
    use super::super::header::Banner;
    use super::*;

    #[test]
    fn a_usual_line_is_read_as_any_is() {
        let banner = Banner::parse("%%MatrixMarket matrix coordinate real general").unwrap();
        let sizes = Sizes::parse("12 999999999 1", banner).unwrap();
        let words =
            ["1", "12", "13", "0", "07", "999999999", "9999999990", "+1", "1e0", "é", "1\u{a0}1"];
        let pairs = words.iter().flat_map(|a| words.map(|b| format!("{a} {b}")));
        let mut usual = 0;
        for text in pairs
            .flat_map(|pair| ["", " 0.5", "  1", " 1 1", " 1\u{a0}1"].map(|end| pair.clone() + end))
        {
            for layout in [Layout::Coordinate, Layout::Pattern, Layout::Array] {
                if layout != Layout::Array
                    && let Ok(plain) = Entry::any((1, &text), layout, &sizes, || [0; 2])
                {
                    assert_eq!(place((1, &text), layout, &sizes).unwrap(), plain.place, "{text}");
                }
                let Some(fast) = Entry::usual((1, &text), layout, &sizes) else { continue };
                let plain = Entry::any((1, &text), layout, &sizes, || [0; 2]).unwrap();
                assert_eq!((fast.place, fast.value), (plain.place, plain.value), "{text}");
                assert_eq!(fast.numerals.unwrap(), plain.place.map(|at| (at + 1).to_string()));
                usual += 1;
            }
        }
        assert_eq!(usual, 16);
    }
}
