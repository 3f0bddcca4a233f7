//! What the cells of a matrix mean, however it is written.

use super::Missing;
use super::rescale::weight;
use super::source::{Content, Source};
use crate::error::{InputFault, Result};
use crate::message::{Advice, Remedy};
use crate::util::names::Names;

/// The states of a matrix of two sorts that has no headings.
pub(super) const ROW: &str = "row";
pub(super) const COLUMN: &str = "column";

/// `count` names that count from 1 after `prefix`.
pub(super) fn counted(prefix: &str, count: usize) -> Names {
    (0..count).map(|at| format!("{prefix}{}", at + 1)).collect()
}

fn is_zero(cell: &str) -> bool {
    cell == "0" || weight(cell).is_ok_and(|number| number.is_zero())
}

/// Is shown each cell, whether it is on the diagonal, and its line.
pub(super) type Visitor<'a> = dyn FnMut(&str, bool, usize) + 'a;

/// Tells the cells that hold an entry.
pub(super) struct Cells<'a> {
    source: Source<'a>,
    /// Whether a 0 is no entry, whatever the lattice makes of it.
    drops_zeros: bool,
}

impl<'a> Cells<'a> {
    /// Among costs, 0 is a free move. But a matrix that has no other way to say "no move" may say it so, and
    /// is refused until the caller settles that. `show` is called if its cells must be seen for this.
    pub fn new(source: Source<'a>, show: &dyn Fn(&mut Visitor<'_>) -> Result<()>) -> Result<Self> {
        let (mut is_full, mut zero) =
            (source.content == Content::Model && source.is_zero_an_entry, None);
        if is_full {
            show(&mut |cell, is_diagonal, line| {
                is_full &= if source.is_missing(cell) { is_diagonal } else { weight(cell).is_ok() };
                zero = zero.or((!is_diagonal && is_zero(cell)).then_some(line));
            })?;
        }
        if let Some(line) = zero.filter(|_| is_full && source.missing.is_none()) {
            let reason = "no cell is empty or `inf`, so a 0 may be no move or a free one";
            let advice = Advice::of(
                "",
                Remedy::Missing,
                " reads it as none by `skip`, and as free by `top`",
            );
            return Err(InputFault::ambiguous(reason).advising(advice).at_line(line));
        }
        let is_skipped = is_full && source.missing == Some(Missing::Skip);
        Ok(Self { source, drops_zeros: is_skipped || source.content == Content::Weights })
    }

    #[inline]
    pub fn is_entry(&self, cell: &str) -> bool {
        let source = &self.source;
        if source.is_missing(cell) {
            return !cell.is_empty()
                && source.missing.is_some()
                && source.content != Content::Relation;
        }
        !(cell.is_empty() || self.drops_zeros && is_zero(cell))
    }
}
