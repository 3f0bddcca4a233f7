//! The first bits: a column must have each proposition and action of the row, and be within the bound.

use super::WORD;
use crate::control::Pulse;
use crate::engine::arena::Arena;
use crate::engine::table::{Span, Spans};
use crate::error::Result;

/// The columns that have one proposition or action.
enum Holders {
    /// In order.
    Few(Vec<usize>),
    /// A bit for each column, where that takes less room.
    Many(Vec<u64>),
}

fn holders(arena: &Arena<'_>) -> Vec<Holders> {
    let columns = arena.right.graph.len();
    let mut lists = vec![Vec::new(); arena.propositions + arena.actions];
    for u in 0..columns {
        for (feature, _) in arena.features(&arena.right.graph, u, true) {
            if lists[feature].last() != Some(&u) {
                lists[feature].push(u);
            }
        }
    }
    let pack = |list: Vec<usize>| {
        if list.len() * WORD < columns {
            return Holders::Few(list);
        }
        let mut words = vec![0; columns.div_ceil(WORD)];
        list.into_iter().for_each(|u| words[u / WORD] |= 1 << (u % WORD));
        Holders::Many(words)
    };
    lists.into_iter().map(pack).collect()
}

/// `words` must be 0.
pub(super) fn fill(
    arena: &Arena<'_>,
    spans: &Spans,
    words: &mut [u64],
    pulse: &mut Pulse<'_>,
) -> Result<()> {
    let holders = holders(arena);
    let mut mask = Vec::new();
    for (x, span) in spans.rows.iter().enumerate().filter(|(_, span)| span.len > 0) {
        let row = &mut words[span.tiles(WORD)];
        let columns = &arena.spans[x];
        for (word, first) in row.iter_mut().zip((span.first..).step_by(WORD)) {
            let below =
                |end: usize| 1u64.unbounded_shl(end.saturating_sub(first) as u32).wrapping_sub(1);
            *word = below(columns.end) & !below(columns.start);
        }
        let mut last = None;
        for (feature, _) in arena.features(&arena.left.graph, x, true) {
            match &holders[feature] {
                _ if last.replace(feature) == Some(feature) => continue,
                Holders::Few(list) => {
                    let from = &list[list.partition_point(|&u| u < span.first)..];
                    let within = from.iter().copied().take_while(|&u| u < columns.end);
                    keep(row, span, within, &mut mask);
                }
                Holders::Many(bits) => {
                    row.iter_mut()
                        .zip(&bits[span.first / WORD..])
                        .for_each(|(word, bits)| *word &= bits);
                }
            }
            pulse.beat(row.len() as u64, x, spans.rows.len())?;
        }
        if let Some(bound) = &arena.bound {
            keep(row, span, bound.row(x).map(|entry| entry.0), &mut mask);
            pulse.beat(span.len as u64, x, spans.rows.len())?;
        }
    }
    Ok(())
}

/// Clears all of `row` but `columns`.
fn keep(row: &mut [u64], span: &Span, columns: impl Iterator<Item = usize>, mask: &mut Vec<u64>) {
    mask.clear();
    mask.resize(row.len(), 0);
    for at in columns.filter(|u| span.columns().contains(u)).map(|u| u - span.first) {
        mask[at / WORD] |= 1 << (at % WORD);
    }
    row.iter_mut().zip(&*mask).for_each(|(word, mask)| *word &= mask);
}
