//! Names in the cells of a spreadsheet.
//!
//! A spreadsheet would run `=1+1` and rewrite `007`. Its own convention, a leading apostrophe,
//! keeps such a name text. Names that a table would trim or break are also put in quotes.

use std::borrow::Cow;

use crate::lattice::values::number::{is_digits, parse_number};
use crate::text::{needs_quotes, quote, unquote};

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

/// Whether a spreadsheet or our reader would take `name` for something else.
pub(super) fn is_risky(name: &str) -> bool {
    let plain_integer =
        is_digits(name) && name.len() <= 11 && (name == "0" || !name.starts_with('0'));
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '-' || c == ' ');
    let month = |month: &&str| {
        month.get(..stem.len()).is_some_and(|start| start.eq_ignore_ascii_case(stem))
    };
    name.starts_with(['=', '+', '-', '@', '#', '%', '.', '$', '"'])
        || (name.starts_with(|c: char| c.is_ascii_digit()) && !plain_integer)
        || (3..name.len()).contains(&stem.len()) && MONTHS.iter().any(month)
        || ["true", "false"].iter().any(|word| word.eq_ignore_ascii_case(name))
}

/// Whether `cell` is a number such as `,5` or `−1`. A name of that form is written without a guard,
/// as files exist in which an apostrophe before it is part of the name.
pub(super) fn is_unguarded_number(cell: &str) -> bool {
    cell.starts_with([',', '−']) && parse_number(cell).is_ok()
}

/// Whether a spreadsheet that parts cells by `mark` would find a formula within `name`.
fn hides_formula(name: &str, mark: char) -> bool {
    let mut later_cells = name.split(mark).skip(1);
    later_cells.any(|cell| cell.trim_start_matches([' ', '"']).starts_with(['=', '+', '-', '@']))
}

/// `name` as the content of a cell, in a table whose cells are parted by `separator`.
pub(super) fn guard(name: &str, separator: char) -> Cow<'_, str> {
    // The country decides which of these a spreadsheet parts cells by, whatever the file has.
    let others = [',', ';'].into_iter().filter(|&mark| mark != separator);
    if others.clone().any(|mark| hides_formula(name, mark)) {
        let escape =
            |text: String, mark: char| text.replace(mark, &mark.escape_unicode().to_string());
        format!("'{}", others.fold(quote(name), escape)).into()
    } else if needs_quotes(name) {
        format!("'{}", quote(name)).into()
    } else if is_risky(name.trim_start_matches('\'')) {
        format!("'{name}").into()
    } else {
        name.into()
    }
}

/// The inverse of [`guard`]. An apostrophe that it would not have added is part of the name.
pub(super) fn unguard(cell: &str) -> Cow<'_, str> {
    match cell.strip_prefix('\'') {
        Some(rest) if is_risky(rest.trim_start_matches('\'')) => match unquote(rest) {
            Ok((name, "")) => name.into(),
            _ => rest.into(),
        },
        _ => cell.into(),
    }
}
