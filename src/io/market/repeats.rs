//! Coordinates that come twice. Their values are added, as scipy, MATLAB and R add them.

use dashu_ratio::RBig;

use super::{Entry, Symmetry};
use crate::error::Result;
use crate::io::Doubt;
use crate::io::source::Source;
use crate::lattice::values::number::{parse_number, spelled};
use crate::util::memory;

/// The same for two entries that give the same cell a value.
fn key(entry: &Entry<'_>, symmetry: Symmetry) -> u64 {
    let [row, column] = entry.place.map(u64::from);
    match symmetry {
        Symmetry::General => row << 32 | column,
        Symmetry::Symmetric | Symmetry::Skew => row.max(column) << 32 | row.min(column),
    }
}

/// The number of `entries`, and whether two are for one cell.
pub(super) fn survey<'a>(
    entries: impl Iterator<Item = Result<Entry<'a>>>,
    symmetry: Symmetry,
) -> Result<(usize, bool)> {
    let mut keys = Vec::new();
    for entry in entries {
        if keys.len() == keys.capacity() {
            memory::ensure("reading the file", memory::list_increase(&keys, 1), None)?;
        }
        keys.push(key(&entry?, symmetry));
    }
    if keys.iter().map(|key| key.rotate_left(32)).is_sorted_by(|a, b| a < b) {
        return Ok((keys.len(), false));
    }
    keys.sort_unstable();
    Ok((keys.len(), !keys.is_sorted_by(|a, b| a < b)))
}

/// Sends one entry for each cell.
pub(super) fn add_up(
    source: Source<'_>,
    symmetry: Symmetry,
    mut entries: Vec<Entry<'_>>,
    send: &mut impl FnMut(Entry<'_>) -> Result<()>,
) -> Result<()> {
    let key = |entry: &Entry<'_>| key(entry, symmetry);
    entries.sort_unstable_by_key(|entry| (key(entry), entry.line));
    for alike in entries.chunk_by(|a, b| key(a) == key(b)) {
        let [first, second, ..] = *alike else {
            send(alike[0])?;
            continue;
        };
        let sum = alike.iter().try_fold(RBig::ZERO, |sum, entry| {
            let value = parse_number(entry.value?).ok()?;
            Some(if symmetry == Symmetry::Skew && entry.place != first.place {
                sum - value
            } else {
                sum + value
            })
        });
        let outcome =
            if sum.is_some() { "and their values are added" } else { "and they count as one" };
        let reason = format!("line {} has this entry too, {outcome}", first.line);
        source.warnings.at_line(second.line, Doubt::reading(reason));
        match sum {
            Some(sum) => send(Entry { value: Some(&spelled(&sum)), ..first })?,
            None => alike.iter().copied().try_for_each(&mut *send)?,
        }
    }
    Ok(())
}
