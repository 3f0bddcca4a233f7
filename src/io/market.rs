//! Matrix Market: a banner, a line of sizes, and then the entries, numbered from 1.

use std::borrow::Cow;

use super::DEFAULT_ACTION;
use super::numbered::{most_states, numbered_states_fit};
use super::source::{Content, Sink, Source};
use crate::error::{InputFault, Result};
use crate::lattice::values::number::is_digits;
use crate::model::record::Record;
use crate::util::lines::lines;

const BANNER: &str =
    "a Matrix Market banner such as `%%MatrixMarket matrix coordinate real general`";

pub(super) fn looks_like(text: &str) -> bool {
    lines(text).next().is_some_and(|(_, line)| banner_words(line).is_some())
}

/// The words after the format's name. Some collections write only one `%` before it.
fn banner_words(line: &str) -> Option<impl Iterator<Item = &str>> {
    let mut words = line.strip_prefix('%')?.trim_start_matches('%').split_whitespace();
    words.next()?.eq_ignore_ascii_case("MatrixMarket").then_some(words)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Layout {
    /// Lines of a row, a column and a value.
    Coordinate,
    /// Lines of a row and a column.
    Pattern,
    /// Every value, one column after the other.
    Array,
}

/// What an entry below the diagonal says of the one above it, which is not listed.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Symmetry {
    General,
    Symmetric,
    Skew,
}

#[derive(Clone, Copy)]
struct Banner {
    layout: Layout,
    symmetry: Symmetry,
}

impl Banner {
    fn parse(line: &str) -> Result<Self, InputFault> {
        let malformed = || InputFault::malformed(BANNER, line);
        let lower = line.to_ascii_lowercase();
        let words: Vec<&str> = banner_words(&lower).ok_or_else(malformed)?.collect();
        let ["matrix", layout, field, symmetry] = words[..] else { return Err(malformed()) };
        let layout = match (layout, field) {
            (_, "complex") => {
                let advice = "save the real parts or the absolute values";
                return Err(InputFault::Unsupported {
                    format: "a Matrix Market file of complex numbers",
                    advice,
                });
            }
            ("coordinate", "pattern") => Layout::Pattern,
            ("coordinate", "real" | "double" | "integer") => Layout::Coordinate,
            ("array", "real" | "double" | "integer") => Layout::Array,
            _ => return Err(malformed()),
        };
        let symmetry = match symmetry {
            "general" => Symmetry::General,
            "symmetric" | "hermitian" => Symmetry::Symmetric,
            "skew-symmetric" if layout != Layout::Pattern => Symmetry::Skew,
            _ => return Err(malformed()),
        };
        Ok(Self { layout, symmetry })
    }
}

/// The claims of the line of sizes. Nothing is allocated until the body bears them out.
struct Sizes {
    rows: u64,
    columns: u64,
    entries: u64,
}

impl Sizes {
    fn parse(line: &str, banner: Banner) -> Result<Self, InputFault> {
        let malformed = || InputFault::malformed("the sizes of a Matrix Market file", line);
        let numbers: Result<Vec<u32>, _> = line.split_whitespace().map(str::parse).collect();
        let numbers: Vec<u64> =
            numbers.map_err(|_| malformed())?.into_iter().map(u64::from).collect();
        match (banner.layout, &numbers[..]) {
            (Layout::Coordinate | Layout::Pattern, &[rows, columns, entries]) => {
                Ok(Self { rows, columns, entries })
            }
            (Layout::Array, &[rows, columns]) => {
                let entries = match banner.symmetry {
                    Symmetry::General => rows * columns,
                    Symmetry::Symmetric => rows * (rows + 1) / 2,
                    Symmetry::Skew => rows * rows.saturating_sub(1) / 2,
                };
                Ok(Self { rows, columns, entries })
            }
            (Layout::Coordinate | Layout::Pattern | Layout::Array, _) => Err(malformed()),
        }
    }

    fn check(&self, banner: Banner, content: Content, found: u64) -> Result<(), InputFault> {
        let Self { rows, columns, entries } = *self;
        let must_be_square = content != Content::Relation || banner.symmetry != Symmetry::General;
        let most = most_states(entries);
        let reason = if rows != columns && must_be_square {
            format!("this Matrix Market matrix must be square, but is {rows} by {columns}")
        } else if found != entries {
            format!("the Matrix Market sizes claim {entries} entries, but the file has {found}")
        } else if rows.max(columns) > most {
            format!("the sizes are {rows} by {columns}; with {entries} entries the limit is {most}")
        } else {
            return Ok(());
        };
        Err(InputFault::Header { reason })
    }

    /// The places of an array's values, in their order.
    fn places(&self, symmetry: Symmetry) -> impl Iterator<Item = [u64; 2]> {
        let rows = self.rows;
        (1..=self.columns).flat_map(move |column| {
            let first = match symmetry {
                Symmetry::General => 1,
                Symmetry::Symmetric => column,
                Symmetry::Skew => column + 1,
            };
            (first..=rows).map(move |row| [row, column])
        })
    }
}

/// The name of the state that `text` numbers, one of `count`.
fn state(text: &str, count: u64) -> Result<Cow<'_, str>, InputFault> {
    match text.parse::<u64>() {
        Ok(number) if is_digits(text) && (1..=count).contains(&number) => {
            Ok(text.trim_start_matches('0').into())
        }
        _ => Err(InputFault::malformed(format!("an index from 1 to {count}"), text)),
    }
}

struct Entry<'a> {
    ends: [Cow<'a, str>; 2],
    value: Option<&'a str>,
}

impl<'a> Entry<'a> {
    /// `place` is the next one of an array.
    fn parse(
        line: &'a str,
        layout: Layout,
        sizes: &Sizes,
        place: impl FnOnce() -> [u64; 2],
    ) -> Result<Self, InputFault> {
        let mut words = line.split_whitespace();
        let ends = |row, column| Ok([state(row, sizes.rows)?, state(column, sizes.columns)?]);
        match (layout, std::array::from_fn(|_| words.next())) {
            (Layout::Coordinate, [Some(row), Some(column), value @ Some(_), None])
            | (Layout::Pattern, [Some(row), Some(column), value @ None, _]) => {
                ends(row, column).map(|ends| Self { ends, value })
            }
            (Layout::Array, [value @ Some(_), None, ..]) => {
                Ok(Self { ends: place().map(|index| index.to_string().into()), value })
            }
            (Layout::Coordinate, _) => Err(InputFault::malformed("`row column value`", line)),
            (Layout::Pattern, _) => Err(InputFault::malformed("`row column`", line)),
            (Layout::Array, _) => Err(InputFault::malformed("one value", line)),
        }
    }
}

fn negated(value: &str) -> Cow<'_, str> {
    match value.strip_prefix('-') {
        Some(size) => size.into(),
        None => format!("-{}", value.trim_start_matches('+')).into(),
    }
}

pub(super) fn read(source: Source<'_>, sink: &mut Sink<'_>) -> Result<()> {
    let Some((first, line)) = lines(source.text).next() else { return Ok(()) };
    let banner = Banner::parse(line).map_err(|fault| fault.at_line(first))?;
    let content = || lines(source.text).filter(|(_, line)| !line.starts_with(['%', '#']));
    let (at, line) = content().next().unwrap_or((first, ""));
    let sizes = Sizes::parse(line, banner).map_err(|fault| fault.at_line(at))?;
    let found = content().skip(1).count() as u64;
    sizes.check(banner, source.content, found).map_err(|fault| fault.at_line(at))?;
    numbered_states_fit(sizes.rows.max(sizes.columns))?;
    (1..=sizes.rows).try_for_each(|row| sink(Record::Left(&row.to_string()), at))?;
    (1..=sizes.columns).try_for_each(|column| sink(Record::Right(&column.to_string()), at))?;

    let mut places = sizes.places(banner.symmetry);
    for (number, line) in content().skip(1) {
        let entry = Entry::parse(line, banner.layout, &sizes, || places.next().unwrap_or_default());
        let Entry { ends: [row, column], value } = entry.map_err(|fault| fault.at_line(number))?;
        if value.is_some_and(|value| source.is_blank_cell(value)) {
            continue;
        }
        let mut send = |source: &str, target: &str, degree: Option<&str>| {
            sink(Record::Transition { source, action: DEFAULT_ACTION, target, degree }, number)
        };
        send(&row, &column, value)?;
        match banner.symmetry {
            Symmetry::General => {}
            Symmetry::Symmetric => send(&column, &row, value)?,
            Symmetry::Skew => send(&column, &row, value.map(negated).as_deref())?,
        }
    }
    Ok(())
}
