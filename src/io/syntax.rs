//! Tells how a text is laid out, and refuses to guess where that cannot be told.

use std::path::Path;

#[cfg(feature = "json")]
use super::json;
use super::table::Table;
use super::{Columns, Format, aldebaran};
use crate::error::{Error, InputFault, Place, Result};
use crate::lattice::ResiduatedLattice;
use crate::lattice::number::parse_number;
use crate::model::collector::Collector;
use crate::model::record::Record;
use crate::model::text;
use crate::util::lines::lines;

/// How a text turned out to be laid out.
pub(super) enum Syntax {
    /// With `doubtful`, the file's extension says that it may be something else.
    Paper {
        doubtful: bool,
    },
    Aldebaran,
    Table(Table),
    #[cfg(feature = "json")]
    Json,
}

impl Syntax {
    /// Goes by `format`, then by the extension of `path`, then by the content.
    pub fn of(
        text: &str,
        path: Option<&Path>,
        format: Option<Format>,
        columns: Option<&Columns>,
    ) -> Result<Self> {
        let table = || {
            columns
                .map(|columns| Table::by_columns(text, columns))
                .or_else(|| Table::by_header(text))
        };
        Ok(match format.or_else(|| Format::of_path(path?)) {
            Some(Format::Paper) => Self::Paper { doubtful: false },
            Some(Format::Aldebaran) => Self::Aldebaran,
            Some(Format::Csv | Format::Tsv) if text.trim().is_empty() => {
                Self::Paper { doubtful: false }
            }
            Some(Format::Csv | Format::Tsv) => {
                Self::Table(table().ok_or_else(|| no_header("no row names a source and a target"))?)
            }
            #[cfg(feature = "json")]
            Some(Format::Json) => Self::Json,
            #[cfg(feature = "json")]
            None if text
                .trim_start()
                .strip_prefix('{')
                .is_some_and(|rest| rest.trim_start().starts_with('"')) =>
            {
                Self::Json
            }
            None if aldebaran::looks_like(text) => Self::Aldebaran,
            None => {
                let paper =
                    Self::Paper { doubtful: path.is_some_and(|path| path.extension().is_some()) };
                table()
                    .filter(|table| columns.is_some() || !is_paper(text, table))
                    .map_or(paper, Self::Table)
            }
        })
    }
}

/// Hands each entry of `text` to `sink`. Aldebaran has a reader of its own.
#[inline]
pub(super) fn entries(
    text: &str,
    syntax: &Syntax,
    mut sink: impl FnMut(Record<'_>, usize) -> Result<(), InputFault>,
) -> Result<()> {
    match syntax {
        Syntax::Table(table) => table.read(text, &mut sink),
        #[cfg(feature = "json")]
        Syntax::Json => json::read_model(text, &mut sink),
        _ => text::read(text, sink),
    }
}

/// Whether a text with something like a header is in the paper's format all the same: states may be
/// called `source` and `target`, and a comment may describe one of two kinds of line.
fn is_paper(text: &str, table: &Table) -> bool {
    let mut kinds = [false; 2];
    let parsed = text::read(text, |record, _| {
        let (Record::Label { degree, .. } | Record::Transition { degree, .. }) = record else {
            return Ok(());
        };
        kinds[usize::from(matches!(record, Record::Label { .. }))] = true;
        Ok(parse_number(degree).map(drop)?)
    });
    let in_comment =
        lines(text).any(|(number, line)| number == table.header_line() && line.starts_with('#'));
    parsed.is_ok() && (!in_comment || kinds == [true; 2])
}

fn no_header(evidence: &str) -> Error {
    let reason = format!(
        "{evidence}, and the order of a table's columns is never guessed; give it with `--columns`, such as \
         `--columns source,action,target,degree`, or use `--format paper`"
    );
    InputFault::Ambiguous { reason }.at(Place::default())
}

/// Under a foreign extension, only lines of both lengths show that a file is in the paper's format.
pub(super) fn refuse_headerless<L: ResiduatedLattice>(
    model: &Collector<L>,
    text: &str,
) -> Result<()> {
    match model.counts() {
        (0, 1..) => Err(no_header("every line has four fields")),
        (1.., 0) if !text::says_labels_only(text) => {
            Err(text::edge_list_fault("the file is not named `.in`").at(Place::default()))
        }
        _ => Ok(()),
    }
}
