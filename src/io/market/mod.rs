//! Matrix Market: a banner, a line of sizes, and then the entries, numbered from 1.

mod entry;
mod header;
mod repeats;

use std::borrow::Cow;

use entry::Entry;
pub(super) use header::looks_like;
use header::{Banner, Layout, Sizes, Symmetry};

use super::DEFAULT_ACTION;
use super::cells::{COLUMN, Cells, ROW, counted};
use super::numbered::numbered_states_fit;
use super::source::{Content, Sink, Source};
use crate::error::Result;
use crate::model::Duplicates;
use crate::model::record::Record;
use crate::util::lines::lines;
use crate::util::memory;

fn negated(value: &str) -> Cow<'_, str> {
    match value.strip_prefix('-') {
        Some(size) => size.into(),
        None => format!("-{}", value.trim_start_matches('+')).into(),
    }
}

pub(super) fn read(source: Source<'_>, sink: &mut Sink<'_>) -> Result<()> {
    let Some((first, line)) = lines(source.text).next() else { return Ok(()) };
    let banner = Banner::parse(line).map_err(|fault| fault.at_line(first))?;
    let is_content = |(_, line): &(usize, &str)| !line.starts_with(['%', '#']);
    // Fortran writes the exponent of a double after a `D`.
    let start = lines(source.text)
        .find(is_content)
        .map_or(0, |(_, line)| line.as_ptr().addr() - source.text.as_ptr().addr());
    let has_d = memchr::memchr2(b'D', b'd', &source.text.as_bytes()[start..]).is_some();
    memory::ensure("reading the file", u64::from(has_d) * 2 * source.text.len() as u64, None)?;
    let text =
        if has_d { source.text.replace(['D', 'd'], "e").into() } else { Cow::from(source.text) };
    let content = || lines(&text).filter(is_content);
    let (at, line) = content().next().unwrap_or((first, ""));
    let sizes = Sizes::parse(line, banner).map_err(|fault| fault.at_line(at))?;
    let entries = || {
        let (sizes, mut places) = (&sizes, sizes.places(banner.symmetry));
        content().skip(1).map(move |line| {
            Entry::parse(line, banner.layout, sizes, || places.next().unwrap_or_default())
        })
    };
    let (found, needs_adding) = match (banner.layout, source.duplicates) {
        (Layout::Array, _) | (_, Duplicates::Max | Duplicates::Sum) => {
            (content().skip(1).count(), false)
        }
        (Layout::Coordinate | Layout::Pattern, Duplicates::Refuse) => {
            let places = content().skip(1).map(|line| entry::place(line, banner.layout, &sizes));
            repeats::survey(places, banner.symmetry)?
        }
    };
    sizes.check(banner, found as u64).map_err(|fault| fault.at_line(at))?;
    let has_two_sorts = sizes.rows != sizes.columns && source.content != Content::Relation;
    numbered_states_fit(sizes.rows + sizes.columns)?;
    let names = |sort, count: u64| counted(if has_two_sorts { sort } else { "" }, count as usize);
    let rows = names(ROW, sizes.rows);
    let others = (sizes.rows != sizes.columns).then(|| names(COLUMN, sizes.columns));
    let columns = others.as_ref().unwrap_or(&rows);
    rows.iter().try_for_each(|row| sink(Record::Left(row), at))?;
    columns.iter().try_for_each(|column| sink(Record::Right(column), at))?;

    // A file that lists its entries says "no move" by leaving one out.
    let cells = Cells::new(source, &|visit| match banner.layout {
        Layout::Array => entries().try_for_each(|entry| {
            entry.map(|it| visit(it.value.unwrap_or_default(), it.place[0] == it.place[1], it.line))
        }),
        Layout::Coordinate | Layout::Pattern => {
            visit("", false, at);
            Ok(())
        }
    })?;
    let mut send = |Entry { place, numerals, value, line }: Entry<'_>| {
        if value.is_some_and(|value| !cells.is_entry(value)) {
            return Ok(());
        }
        // Looking a name up misses the cache.
        let [row, column] = numerals
            .filter(|_| !has_two_sorts)
            .unwrap_or_else(|| [&rows[place[0] as usize], &columns[place[1] as usize]]);
        let edge = |source, target, degree| Record::Transition {
            source,
            action: DEFAULT_ACTION,
            target,
            degree,
        };
        source.send_edge(
            edge(row, column, value),
            banner.symmetry == Symmetry::Symmetric,
            line,
            sink,
        )?;
        if banner.symmetry == Symmetry::Skew {
            let opposite =
                value.map(|it| if source.is_missing(it) { it.into() } else { negated(it) });
            sink(edge(column, row, opposite.as_deref()), line)?;
        }
        Ok(())
    };
    if needs_adding {
        memory::ensure("reading the file", found as u64 * size_of::<Entry<'_>>() as u64, None)?;
        let mut listed = Vec::with_capacity(found);
        entries().try_for_each(|entry| entry.map(|entry| listed.push(entry)))?;
        repeats::add_up(banner.symmetry, listed, &mut send)
    } else {
        entries().try_for_each(|entry| send(entry?))
    }
}
