//! Text in cells: tables of entries, with their columns named by a header or by the caller, and
//! matrices.

mod body;
mod cell;
mod first_row;
mod header;
mod matrix;
mod pairs;
mod row_names;
mod rows;
pub(super) mod write;

pub(super) use matrix::Matrix;
pub(super) use pairs::{Listed, PairList};
pub(super) use rows::Delimiter;

use super::columns::Roles;
use super::headings::{ALIGNMENT_HEADER, is_among};

/// The last is written only for a model that has initial states.
const MODEL_HEADER: [&str; 6] = ["source", "action", "target", "proposition", "degree", "initial"];
const RELATION_HEADER: [&str; 3] = ["left", "right", "degree"];

/// How a table of entries is laid out. `header` finds that out, and `body` reads the rows.
pub(super) struct TableFile {
    delimiter: Delimiter,
    /// Unless they are `given`, only as far as the headings tell.
    roles: Roles,
    header: Option<Header>,
    /// Whether the caller said what every column is, so that none is left out unawares.
    given: bool,
}

struct Header {
    line: usize,
    names: Vec<String>,
}

impl TableFile {
    /// The line of the header, or 0.
    pub fn header_line(&self) -> usize {
        self.header.as_ref().map_or(0, |header| header.line)
    }

    pub fn knows_every_heading(&self) -> bool {
        self.roles.0.iter().all(Option::is_some)
    }

    /// Whether the table has the headings of one that this crate writes, whose names are guarded.
    pub fn is_ours(&self) -> bool {
        let has =
            |wanted: &&str| self.headings().iter().any(|heading| is_among(heading, &[wanted]));
        [&MODEL_HEADER[..5], &RELATION_HEADER, &ALIGNMENT_HEADER]
            .iter()
            .any(|header| header.iter().all(has))
    }

    fn headings(&self) -> Vec<&str> {
        self.header.iter().flat_map(|header| &header.names).map(String::as_str).collect()
    }

    /// The heading of a column, which is empty if there is none.
    fn heading(&self, column: usize) -> &str {
        self.header.as_ref().and_then(|header| header.names.get(column)).map_or("", String::as_str)
    }
}
