//! Coordinates that come twice. Their values are added, as scipy, MATLAB and R add them.

use dashu_ratio::RBig;

use super::{Entry, Symmetry};
use crate::error::Result;
use crate::lattice::values::number::{parse_number, spelled};
use crate::util::both::Both;
use crate::util::memory;

/// The same for two entries that give the same cell a value.
fn key(place: [u32; 2], symmetry: Symmetry) -> u64 {
    let [row, column] = place.map_both(u64::from);
    match symmetry {
        Symmetry::General => row << 32 | column,
        Symmetry::Symmetric | Symmetry::Skew => row.max(column) << 32 | row.min(column),
    }
}

/// The number of `places`, and whether two are for one cell.
pub(super) fn survey(
    places: impl Iterator<Item = Result<[u32; 2]>>,
    symmetry: Symmetry,
) -> Result<(usize, bool)> {
    let mut keys = Vec::new();
    for place in places {
        if keys.len() == keys.capacity() {
            memory::ensure("reading the file", memory::list_increase(&keys, 1), None)?;
        }
        keys.push(key(place?, symmetry));
    }
    let is_by_rows = keys.is_sorted_by(|a, b| a < b);
    let is_by_columns = keys.iter().map(|key| key.rotate_left(32)).is_sorted_by(|a, b| a < b);
    Ok((keys.len(), !is_by_rows && !is_by_columns && has_repeats(keys)))
}

/// Only keys that share their hash are sorted. Sorting all took a twentieth of the reading.
fn has_repeats(mut keys: Vec<u64>) -> bool {
    const BITS_PER_KEY: usize = 8;
    const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;

    let words = keys.len().div_ceil(64 / BITS_PER_KEY).next_power_of_two();
    let spot = |key: u64| {
        let hash =
            key.wrapping_mul(GOLDEN_RATIO) >> (u64::BITS - u64::BITS.ilog2() - words.ilog2());
        ((hash / 64) as usize, 1_u64 << (hash % 64))
    };
    // For each word, the bits that were met, and those that were met again.
    let mut marks = vec![[0; 2]; words];
    for (word, bit) in keys.iter().map(|&key| spot(key)) {
        let [met, again] = &mut marks[word];
        *again |= *met & bit;
        *met |= bit;
    }
    keys.retain(|&key| {
        let (word, bit) = spot(key);
        marks[word][1] & bit != 0
    });
    keys.sort_unstable();
    !keys.is_sorted_by(|a, b| a < b)
}

/// Sends one entry for each cell.
pub(super) fn add_up(
    symmetry: Symmetry,
    mut entries: Vec<Entry<'_>>,
    send: &mut impl FnMut(Entry<'_>) -> Result<()>,
) -> Result<()> {
    let key = |entry: &Entry<'_>| key(entry.place, symmetry);
    entries.sort_unstable_by_key(|entry| (key(entry), entry.line));
    for alike in entries.chunk_by(|a, b| key(a) == key(b)) {
        let [first, _, ..] = *alike else {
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
        match sum {
            Some(sum) => send(Entry { value: Some(&spelled(&sum)), ..first })?,
            None => alike.iter().copied().try_for_each(&mut *send)?,
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn repeats_are_found_among_keys_that_share_a_hash() {
        let mut random = oorandom::Rand64::new(1);
        for count in [1, 2, 5, 64, 5000] {
            let keys: Vec<u64> = (0..count).map(|_| random.rand_u64()).collect();
            assert!(!has_repeats(keys.clone()));
            for &again in keys.iter().take(20) {
                assert!(has_repeats([&keys[..], &[again]].concat()));
            }
        }
    }
}
