//! What every format's reader is given, and where it sends its entries.

use super::warning::Warnings;
use super::{Columns, Missing, Role};
use crate::error::{InputFault, Result};
use crate::lattice::values::number::{is_missing, parse_number, truth};
use crate::model::Duplicates;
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
    /// That of the file's name, in lower case.
    pub extension: Option<&'a str>,
    /// The format that the caller named. The file is then taken at its word.
    pub told: Option<super::Format>,
    /// Whether every transition is mirrored afterwards.
    pub is_undirected: bool,
    pub columns: Option<&'a Columns>,
    pub duplicates: Duplicates,
    pub missing: Option<Missing>,
    /// The attribute that names the nodes of GraphML.
    #[cfg(feature = "graphml")]
    pub names: Option<&'a str>,
    /// Whether 0 is a degree other than the least, as it is among costs.
    pub is_zero_an_entry: bool,
    /// Whether a text spells an element of the lattice.
    pub is_degree: &'a dyn Fn(&str) -> bool,
    pub warnings: &'a Warnings<'a>,
}

impl Source<'_> {
    /// Whether `cell` looks like a degree or a number, and so not like a heading.
    pub fn is_weight(&self, cell: &str) -> bool {
        (self.is_degree)(cell) || parse_number(cell).is_ok() || truth(cell).is_some()
    }

    /// Whether `cell` stands for no degree. A lattice may have an element called `none`.
    #[inline]
    pub fn is_missing(&self, cell: &str) -> bool {
        is_missing(cell) && !(self.is_degree)(cell)
    }

    /// Whether the `cell` of an edge, in a column of directions, says that it goes both ways.
    pub fn goes_both_ways(&self, heading: &str, cell: Option<&str>, line: usize) -> Result<bool> {
        let Some(cell) = cell.filter(|cell| !cell.is_empty()) else { return Ok(false) };
        Role::goes_both_ways(heading, cell)
            .ok_or_else(|| InputFault::malformed("`Directed` or `Undirected`", cell).at_line(line))
    }

    /// Sends a transition, and its converse if the edge `is_undirected` and nothing else will mirror it.
    #[inline]
    pub fn send_edge(
        &self,
        edge: Record<'_>,
        is_undirected: bool,
        line: usize,
        sink: &mut Sink<'_>,
    ) -> Result<()> {
        sink(edge, line)?;
        match edge {
            Record::Transition { source, action, target, degree }
                if is_undirected && !self.is_undirected && source != target =>
            {
                sink(Record::Transition { source: target, action, target: source, degree }, line)
            }
            _ => Ok(()),
        }
    }

    /// Whether `cell` can only be a name.
    pub fn is_word(&self, cell: &str) -> bool {
        !is_missing(cell) && !self.is_weight(cell)
    }
}
