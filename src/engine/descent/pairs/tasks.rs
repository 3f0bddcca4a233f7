//! The tasks of one round on the work list. They are the same for every algebra, and compiled once.

use std::ops::Range;

use crate::engine::arena::Arena;
use crate::engine::cost_model::{PAIRS_AHEAD, PREFETCH_FROM_BYTES};
use crate::engine::rounds::fans::Fans;
use crate::engine::rounds::list::Task;
use crate::kind::Side;
use crate::pair::Pair;

type Tasks<'t> = Box<dyn Iterator<Item = Task<'t>> + 't>;

/// The tasks that try every challenge of a stage, which has these `rows` and `fans`.
pub(super) fn all<'t>(arena: &Arena<'_>, rows: Range<usize>, fans: &'t Fans) -> Tasks<'t> {
    // Within a block, all states have the same actions.
    let may_lack_actions = arena.kind.has_back() && !arena.in_blocks;
    let rows = if may_lack_actions { rows } else { 0..0 };
    Box::new(rows.map(Task::Unanswered).chain(fans.iter().map(Task::Fan)))
}

/// A task for each row of the `fallen` pairs. If the right state may challenge too, there is also one for
/// each column, which reads a copy in `by_column`.
pub(super) fn sharing<'t>(
    arena: &Arena<'_>,
    fallen: &'t mut [Pair],
    by_column: &'t mut Vec<Pair>,
) -> Tasks<'t> {
    let readers = |side: Side, pairs: &'t mut [Pair]| {
        pairs.sort_unstable_by_key(|pair| {
            (pair[side].index() as u64) << 32 | pair[side.other()].index() as u64
        });
        pairs.chunk_by(move |a, b| a[side] == b[side]).map(move |pairs| Task::Readers(side, pairs))
    };
    if arena.kind.has_back() {
        by_column.extend_from_slice(fallen);
    }
    Box::new(readers(Side::Left, fallen).chain(readers(Side::Right, by_column)))
}

/// A task for each of the `fallen` pairs. In a table of many bytes, each names a later pair to prefetch.
pub(super) fn apart(fallen: &[Pair], table_bytes: usize) -> Tasks<'_> {
    let ahead = if table_bytes >= PREFETCH_FROM_BYTES { PAIRS_AHEAD } else { fallen.len() };
    let task = move |(at, &pair): (usize, &Pair)| Task::Pair {
        pair,
        soon: fallen.get(at + ahead).copied(),
    };
    Box::new(fallen.iter().enumerate().map(task))
}
