//! A plain list of pairs of states: two columns, or an alignment as it is printed or written.
//!
//! Whether its first row is a header is told by the states of the models, and not by its looks.

use super::ALIGNMENT_HEADER;
use super::cell::unguard;
use super::rows::{Delimiter, Row, Rows, TAB};
use crate::fuzzy::Domain;
use crate::io::source::Source;
use crate::io::{Doubt, Role};
use crate::lattice::values::number::parse_number;
use crate::text::unquote;
use crate::util::both::Both;

/// Two names, and their line.
pub(in crate::io) type Listed = ([String; 2], usize);

pub(in crate::io) struct PairList {
    pub pairs: Vec<Listed>,
    /// A first row that is no pair of states, and has no usual headings either.
    odd_header: Option<(String, usize)>,
}

impl PairList {
    /// Each way to read the text as such a list.
    pub fn readings<'a>(
        source: Source<'a>,
        delimiters: &'a [Delimiter],
        sides: [&'a Domain; 2],
    ) -> impl Iterator<Item = Self> {
        delimiters.iter().filter_map(move |&delimiter| Self::parted_by(source, delimiter, sides))
    }

    fn parted_by(source: Source<'_>, delimiter: Delimiter, sides: [&Domain; 2]) -> Option<Self> {
        let is_state = |side: usize, name: &str| sides[side].as_names().position(name).is_some();
        let (mut this, mut rows) =
            (Self { pairs: Vec::new(), odd_header: None }, Rows::new(source.text, delimiter));
        // Under a header, the column of the left states.
        let mut left: Option<usize> = None;
        while let Some(row) = rows.next_filled() {
            let is_first = this.pairs.is_empty() && left.is_none();
            if row.is_marked() && !is_state(0, row.fields.first().map_or("", |first| first)) {
                continue;
            } else if is_first && row.fields == ALIGNMENT_HEADER {
                left = Some(0);
                continue;
            }
            let [x, u] = names(row, delimiter == TAB && left.is_none(), left.is_some(), is_state)?;
            let roles = [&x, &u].map_both(|name| Role::of_heading(name));
            match roles {
                [Some(Role::Source), Some(Role::Target)] if is_first => left = Some(0),
                [Some(Role::Target), Some(Role::Source)] if is_first => left = Some(1),
                _ if is_first && !is_state(0, &x) && !is_state(1, &u) => {
                    (left, this.odd_header) = (Some(0), Some((row.text.into(), row.line)));
                }
                _ => this.pairs.push((if left == Some(1) { [u, x] } else { [x, u] }, row.line)),
            }
        }
        Some(this)
    }

    /// The pairs, with a warning if a row was skipped.
    pub fn taken(self, source: Source<'_>) -> Vec<Listed> {
        if let Some((text, line)) = self.odd_header {
            source.warnings.at_line(line, Doubt::skipped(&text, "a header, as it names no state"));
        }
        self.pairs
    }
}

/// The names of a row that has two cells, or two more with a score and a confidence. What is printed is
/// quoted as in the paper's format, and what has a header is guarded against spreadsheets.
fn names(
    row: &Row<'_>,
    may_be_printed: bool,
    has_header: bool,
    is_state: impl Fn(usize, &str) -> bool,
) -> Option<[String; 2]> {
    let is_number = |cell: &str| parse_number(cell).is_ok();
    if may_be_printed
        && let [x, u, score, confidence] = row.text.split('\t').collect::<Vec<_>>()[..]
        && is_number(score)
        && is_number(confidence)
    {
        return Some([x, u].map_both(|name| match unquote(name) {
            Ok((name, "")) => name,
            _ => name.into(),
        }));
    }
    let cells = match &row.fields[..row.used_width()] {
        _ if row.is_broken() => return None,
        [x, u] => [x, u],
        [x, u, score, confidence] if has_header && is_number(score) && is_number(confidence) => {
            [x, u]
        }
        _ => return None,
    };
    let name = |side: usize| {
        let is_ours = row.fields.len() > 2 || !is_state(side, cells[side]);
        if has_header && is_ours { unguard(cells[side]).into() } else { cells[side].to_string() }
    };
    cells.iter().all(|cell| !cell.is_empty()).then(|| [0, 1].map_both(name))
}
