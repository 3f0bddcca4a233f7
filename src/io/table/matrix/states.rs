//! Which states the rows and the columns of a matrix stand for.

use super::Matrix;
use crate::error::{InputFault, Result};
use crate::io::Format;
use crate::io::cells::{COLUMN, ROW, counted};
use crate::io::source::{Content, Source};
use crate::io::table::rows::Rows;
use crate::lattice::values::number::is_digits;
use crate::message::{Advice, Remedy};
use crate::text::excerpt;
use crate::util::names::Names;

/// The words that R follows with a dot, as they cannot be names.
const RESERVED: [&str; 19] = [
    "if",
    "else",
    "repeat",
    "while",
    "function",
    "for",
    "in",
    "next",
    "break",
    "TRUE",
    "FALSE",
    "NULL",
    "Inf",
    "NaN",
    "NA",
    "NA_integer_",
    "NA_real_",
    "NA_character_",
    "NA_complex_",
];

impl Matrix {
    /// The states of the rows and of the columns. Rows without headings come numbered from 0.
    pub(super) fn states(&self, source: Source<'_>, side: Names) -> Result<[Names; 2]> {
        let top = self
            .top
            .as_ref()
            .map(|top| distinct(top.iter().map(|name| (name.as_str(), self.first_line))));
        let (is_square, is_relation) =
            (side.len() == self.width, source.content == Content::Relation);
        let [rows, columns] = match (self.has_side, top.transpose()?) {
            (false, Some(top)) if is_square => [top.clone(), top],
            (_, top) if is_relation => [side, top.unwrap_or_else(|| Names::numbers(self.width))],
            (_, None) if is_square => [side.clone(), side],
            (true, Some(top)) => {
                let columns = unmended(&side, &top).unwrap_or(top);
                [side, columns]
            }
            (true, None) => [side, counted(COLUMN, self.width)],
            (false, top) => {
                [counted(ROW, side.len()), top.unwrap_or_else(|| counted(COLUMN, self.width))]
            }
        };
        if !is_relation
            && rows != columns
            && !matches!(source.told, Some(Format::Matrix | Format::TsvMatrix))
        {
            check_two_sorts(&rows, &columns).map_err(|fault| fault.at_line(self.first_line))?;
        }
        if self.may_lack_headings(source) && !(is_numbering(&rows) && is_numbering(&columns)) {
            let reason = "the first row and column may be headings, or cells around an empty diagonal; write `action=r` in the corner for headings, or 0 for a cell";
            return Err(InputFault::ambiguous(reason).at_line(self.first_line));
        }
        Ok([rows, columns])
    }

    /// Whether the corner and the next cell of the diagonal are empty, and the headings could be cells.
    fn may_lack_headings(&self, source: Source<'_>) -> bool {
        let is_cell = |name: &String| {
            if source.content == Content::Weights {
                source.is_weight(name)
            } else {
                (source.is_degree)(name)
            }
        };
        let mut rows = Rows::new(source.text, self.delimiter);
        while rows.next_filled().is_some_and(|row| row.line <= self.first_line) {}
        self.corner.as_deref() == Some("")
            && self.top.iter().flatten().all(is_cell)
            && rows.current().fields.get(1).is_some_and(|cell| cell.is_empty())
    }
}

/// Refuses rows and columns whose headings differ, where that is as likely to be a slip.
fn check_two_sorts(rows: &Names, columns: &Names) -> Result<(), InputFault> {
    let lone = |own: &Names, other: &Names| {
        own.iter().find(|name| other.position(name).is_none()).map(excerpt)
    };
    let (reason, cure) = match (lone(rows, columns), lone(columns, rows)) {
        (Some(row), Some(column)) if rows.len() == columns.len() => (
            format!(
                "the matrix is square, but has a row `{row}` and a column `{column}` that the other side lacks; head both by the same states"
            ),
            Advice::default(),
        ),
        _ if is_numbering(rows) => (
            "the matrix is not square, and its rows are only numbered".into(),
            Advice::of("if each row is an edge, name the columns with ", Remedy::Columns, ""),
        ),
        _ => return Ok(()),
    };
    let advice = cure.and(Advice::of("", Remedy::ReadMatrix, " takes each heading as a state"));
    Err(InputFault::ambiguous(reason).advising(advice))
}

/// `name` as R rewrites the heading of a column.
fn mended(name: &str) -> String {
    let is_name = match name.strip_prefix('.') {
        Some(rest) => !rest.starts_with(|c: char| c.is_ascii_digit()),
        None => name.starts_with(char::is_alphabetic),
    };
    let letters = name.replace(|c: char| !c.is_alphanumeric() && c != '_', ".");
    format!(
        "{}{letters}{}",
        if is_name { "" } else { "X" },
        if RESERVED.contains(&name) { "." } else { "" }
    )
}

/// The row that each column stands for, if they are the rows as R rewrites them.
fn unmended(side: &Names, top: &Names) -> Option<Names> {
    if side.len() != top.len() || side == top {
        return None;
    }
    // R numbers the rows of a matrix that has no names, and calls its columns `V1`, `V2` and so on.
    if *side == counted("", side.len()) && top.iter().eq(counted("V", top.len()).iter()) {
        return Some(counted("", side.len()));
    }
    let mended: Vec<String> = side.iter().map(mended).collect();
    // Names that come to coincide get a number, and then only their order tells them apart.
    let is_own = |(name, column): (&String, &str)| {
        let rest = column.strip_prefix(name.as_str());
        rest.is_some_and(|rest| {
            rest.is_empty()
                || top.position(name).is_some() && rest.strip_prefix('.').is_some_and(is_digits)
        })
    };
    if mended.iter().zip(top.iter()).all(is_own) {
        return Some(side.clone());
    }
    let mended = Some(Names::from_iter(mended)).filter(|mended| mended == top)?;
    top.iter().map(|column| Some(&side[mended.position(column)?])).collect()
}

/// Whether `names` count from 0, or there are several and they count from 1.
fn is_numbering(names: &Names) -> bool {
    let counts_from =
        |first: u64| names.iter().zip(first..).all(|(name, at)| name.parse() == Ok(at));
    counts_from(0) || counts_from(1) && names.len() > 1
}

/// The headings, each with its line, unless one is repeated.
pub(super) fn distinct<'a>(headings: impl Iterator<Item = (&'a str, usize)>) -> Result<Names> {
    let mut names = Names::default();
    for (count, (heading, line)) in headings.enumerate() {
        if names.intern(heading) < count {
            return Err(InputFault::malformed("a heading that the matrix has only once", heading)
                .at_line(line));
        }
    }
    Ok(names)
}
