//! What every format's reader is given, and where it sends its entries.

use super::Columns;
use super::warning::Warnings;
use crate::error::Result;
use crate::lattice::values::number::parse_number;
use crate::model::record::Record;

/// Takes each entry of a file, with its line.
pub(super) type Sink<'a> = dyn FnMut(Record<'_>, usize) -> Result<()> + 'a;

/// What a file is read as.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Content {
    Model,
    /// A model whose weights are rescaled.
    Weights,
    Relation,
}

/// The text of a file, with what the readers need to know beside it.
#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    pub text: &'a str,
    pub content: Content,
    pub columns: Option<&'a Columns>,
    /// Whether a text spells an element of the lattice.
    pub is_degree: &'a dyn Fn(&str) -> bool,
    pub warnings: &'a Warnings<'a>,
}

impl Source<'_> {
    /// Whether `cell` looks like a degree or a number, and so not like a heading.
    pub fn is_weight(&self, cell: &str) -> bool {
        (self.is_degree)(cell) || parse_number(cell).is_ok()
    }

    /// Whether a cell of a matrix holds no entry. Without rescaling, the lattice says what 0 is.
    pub fn is_blank_cell(&self, cell: &str) -> bool {
        let is_zero = || cell == "0" || parse_number(cell).is_ok_and(|number| number.is_zero());
        cell.is_empty() || self.content == Content::Weights && is_zero()
    }
}
