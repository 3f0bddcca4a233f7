//! Matrix Market: a banner, a line of sizes, and then the entries, numbered from 1.

mod header;
mod repeats;

use std::borrow::Cow;

pub(super) use header::looks_like;
use header::{Banner, Layout, Sizes, Symmetry};

use super::DEFAULT_ACTION;
use super::cells::{COLUMN, Cells, ROW, counted};
use super::numbered::numbered_states_fit;
use super::source::{Content, Sink, Source};
use crate::error::{InputFault, Result};
use crate::lattice::values::number::is_digits;
use crate::model::record::Record;
use crate::util::lines::lines;
use crate::util::memory;

#[derive(Clone, Copy)]
struct Entry<'a> {
    /// The row and the column, from 0.
    place: [u32; 2],
    value: Option<&'a str>,
    line: usize,
}

/// The position that `text` numbers, one of `count`.
fn position(text: &str, count: u64) -> Result<u32, InputFault> {
    match text.parse::<u32>() {
        Ok(number) if is_digits(text) && (1..=count).contains(&number.into()) => Ok(number - 1),
        _ => Err(InputFault::malformed(format!("an index from 1 to {count}"), text)),
    }
}

impl<'a> Entry<'a> {
    /// `next` is the next place of an array.
    fn parse(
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
                place(row, column).map(|place| Self { place, value, line })
            }
            (Layout::Array, [value @ Some(_), None, ..]) => Ok(Self { place: next(), value, line }),
            (Layout::Coordinate, _) => Err(InputFault::malformed("`row column value`", text)),
            (Layout::Pattern, _) => Err(InputFault::malformed("`row column`", text)),
            (Layout::Array, _) => Err(InputFault::malformed("one value", text)),
        };
        entry.map_err(|fault| fault.at_line(line))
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
    let mut places = sizes.places(banner.symmetry);
    let mut entries = content().skip(1).map(|line| {
        Entry::parse(line, banner.layout, &sizes, || places.next().unwrap_or_default())
    });

    // Coordinates may come twice, so they are all listed before any is used.
    let mut listed = Vec::new();
    let found = match banner.layout {
        Layout::Array => content().skip(1).count(),
        Layout::Coordinate | Layout::Pattern => {
            for entry in entries.by_ref() {
                memory::ensure("reading the file", memory::list_increase(&listed, 1), None)?;
                listed.push(entry?);
            }
            listed.len()
        }
    };
    sizes.check(banner, found as u64).map_err(|fault| fault.at_line(at))?;
    let has_two_sorts = sizes.rows != sizes.columns && source.content != Content::Relation;
    numbered_states_fit(sizes.rows + sizes.columns)?;
    let [rows, columns] = [(ROW, sizes.rows), (COLUMN, sizes.columns)]
        .map(|(sort, count)| counted(if has_two_sorts { sort } else { "" }, count as usize));
    rows.iter().try_for_each(|row| sink(Record::Left(row), at))?;
    columns.iter().try_for_each(|column| sink(Record::Right(column), at))?;

    let mut cells = Cells::new(source);
    let mut send = |Entry { place, value, line }: Entry<'_>| {
        if value.is_some_and(|value| !cells.is_entry(value)) {
            return Ok(());
        }
        let (row, column) = (&rows[place[0] as usize], &columns[place[1] as usize]);
        let mut send = |source: &str, target: &str, degree: Option<&str>| {
            sink(Record::Transition { source, action: DEFAULT_ACTION, target, degree }, line)
        };
        send(row, column, value)?;
        match banner.symmetry {
            Symmetry::General => Ok(()),
            Symmetry::Symmetric => send(column, row, value),
            Symmetry::Skew if value.is_some_and(|value| source.is_missing(value)) => {
                send(column, row, value)
            }
            Symmetry::Skew => send(column, row, value.map(negated).as_deref()),
        }
    };
    repeats::add_up(source, banner.symmetry, listed, &mut send)?;
    entries.try_for_each(|entry| send(entry?))?;
    cells.finish();
    Ok(())
}
