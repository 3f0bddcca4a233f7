//! Matrices: a row for each source and a column for each target, with or without headings.

mod layout;
mod read;
mod states;

use std::borrow::Cow;

use super::cell::unguard;
use super::rows::{Delimiter, Row};
use crate::util::names::Names;

/// A corner cell such as `action=knows` names the action of all transitions.
pub(super) const ACTION_MARK: &str = "action=";

/// How a matrix is laid out.
pub(in crate::io) struct Matrix {
    delimiter: Delimiter,
    /// The line of the headings, or else of the first row.
    first_line: usize,
    /// If the rows have no headings, the line of the last that has a cell.
    last_line: usize,
    /// The cell above the headings of the rows.
    corner: Option<String>,
    /// The headings of the columns.
    top: Option<Vec<String>>,
    /// Whether each row starts with its heading.
    has_side: bool,
    /// Whether it has our corner, and an apostrophe before each heading to which we would give one.
    pub may_be_ours: bool,
    /// The number of columns, without that of the headings.
    width: usize,
}

impl Matrix {
    pub fn has_corner(&self) -> bool {
        self.corner.is_some()
    }

    pub fn has_own_corner(&self) -> bool {
        self.corner.as_deref().is_some_and(is_own_corner)
    }

    /// The name in the heading of a row.
    fn name<'c>(&self, cell: &'c str) -> Cow<'c, str> {
        if self.may_be_ours { unguard(cell) } else { cell.into() }
    }

    fn top_names(&self) -> Names {
        self.top.iter().flatten().collect()
    }
}

/// Whether `corner` is one that no row of a table starts with.
fn is_own_corner(corner: &str) -> bool {
    corner.is_empty() || corner.starts_with(ACTION_MARK)
}

/// A row may start as a comment does if a column has that heading too.
fn is_comment(row: &Row<'_>, top: &Names) -> bool {
    row.is_marked() && row.fields.first().is_none_or(|heading| top.position(heading).is_none())
}
