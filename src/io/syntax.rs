//! Decides a file's format. Nothing else does, and it refuses to guess where that cannot be told.

use std::path::Path;

#[cfg(feature = "graphml")]
use super::graphml;
#[cfg(feature = "json")]
use super::json;
use super::paper::{self, Evidence};
use super::source::{Content, Source};
use super::table::{Delimiter, Matrix, TableFile};
use super::{Columns, Format, aldebaran, ba, edge_list, foreign, market};
use crate::error::{InputFault, Place, Result};
use crate::message::{Advice, Remedy};

/// How a text turned out to be laid out.
pub(super) enum Syntax {
    Paper(Evidence),
    Aldebaran,
    Table(TableFile),
    Matrix(Matrix),
    MatrixMarket,
    EdgeList,
    Ba,
    #[cfg(feature = "json")]
    Json,
    #[cfg(feature = "graphml")]
    GraphMl,
}

/// What the caller and the file's name say of its format.
#[derive(Clone, Copy)]
pub(super) struct Clues<'a> {
    pub format: Option<Format>,
    pub path: Option<&'a Path>,
    pub separator: Option<char>,
}

impl Syntax {
    /// Whether it is a table or a matrix that this crate would not have written.
    pub fn is_foreign_table(&self) -> bool {
        match self {
            Self::Table(table) => !table.is_ours(),
            Self::Matrix(matrix) => !matrix.may_be_ours,
            _ => false,
        }
    }
    /// Goes by the caller's format, then by the extension, then by the content.
    pub fn of(source: Source<'_>, clues: Clues<'_>) -> Result<Self> {
        let text = source.text;
        let delimiters = &Delimiter::candidates(text, clues.separator)?;
        let named = || Format::of_path(clues.path?).filter(|&named| !is_misnamed(source, named));
        let format = clues.format.or_else(named);
        match format {
            Some(Format::Paper) if clues.format.is_some() => Ok(Self::Paper(Evidence::Caller)),
            Some(Format::Paper) => Ok(Self::Paper(Evidence::Extension)),
            _ if text.trim().is_empty() && source.content != Content::Relation => {
                Err(InputFault::Empty.at(Place::default()))
            }
            Some(Format::Aldebaran) => Ok(Self::Aldebaran),
            Some(Format::Ba) => Ok(Self::Ba),
            #[cfg(feature = "json")]
            Some(Format::Json) => Ok(Self::Json),
            #[cfg(feature = "graphml")]
            Some(Format::GraphMl) => Ok(Self::GraphMl),
            _ if market::looks_like(text) => Ok(Self::MatrixMarket),
            Some(Format::MatrixMarket) => Ok(Self::MatrixMarket),
            Some(Format::Matrix | Format::TsvMatrix) => {
                Matrix::given(source, delimiters).map(Self::Matrix)
            }
            Some(Format::Csv | Format::Tsv) => {
                Self::of_cells(source, delimiters)?.ok_or_else(no_header)
            }
            None => Self::by_content(source, clues, delimiters),
        }
    }

    fn by_content(source: Source<'_>, clues: Clues<'_>, delimiters: &[Delimiter]) -> Result<Self> {
        let text = source.text;
        #[cfg(feature = "json")]
        if json::looks_like(text) {
            return Ok(Self::Json);
        }
        #[cfg(feature = "graphml")]
        if graphml::looks_like(text) {
            return Ok(Self::GraphMl);
        }
        if aldebaran::looks_like(text) {
            return Ok(Self::Aldebaran);
        }
        let is_told = source.columns.is_some() || clues.separator.is_some();
        let has_extension = source.extension.is_some();
        let paper =
            Self::Paper(if has_extension { Evidence::OtherExtension } else { Evidence::None });
        Ok(match Self::of_cells(source, delimiters)? {
            Some(Self::Table(table))
                if !is_told && paper::outweighs(source, table.header_line()) =>
            {
                paper
            }
            Some(syntax) => syntax,
            None if is_told => return Err(no_header()),
            None if ba::looks_like(text) => Self::Ba,
            None if source.extension == Some("matrix") && !paper::has_transitions(source) => {
                Self::Matrix(Matrix::given(source, delimiters)?)
            }
            None => paper,
        })
    }

    /// The table or the matrix in a text, if it has one.
    fn of_cells(source: Source<'_>, delimiters: &[Delimiter]) -> Result<Option<Self>> {
        foreign::refuse_text(source.text, source.extension, source.columns.is_some())?;
        if source.columns.and_then(Columns::in_order).is_none() && edge_list::looks_like(source) {
            return Ok(Some(Self::EdgeList));
        }
        let matrix = match Matrix::with_matching_headings(source, delimiters) {
            Some(matrix) if matrix.has_own_corner() => return Ok(Some(Self::Matrix(matrix))),
            other => other,
        };
        if let Some(columns) = source.columns {
            return Ok(Some(Self::Table(TableFile::by_columns(source, columns, delimiters)?)));
        }
        let is_pairs = source.content == Content::Relation && paper::starts_with_pair(source);
        let table = TableFile::by_header(source, delimiters);
        // The states of a matrix may be called `left` and `right`, or `1`.
        if source.content == Content::Relation
            && (is_pairs || table.is_some())
            && let Some(matrix) = Matrix::of_degrees(source, delimiters, table.is_some())
        {
            return Ok(Some(Self::Matrix(matrix)));
        }
        let is_listed = is_pairs || table.as_ref().is_some_and(TableFile::knows_every_heading);
        if let Some(matrix) = matrix
            && !(matrix.has_corner() && is_listed)
        {
            return Ok(Some(Self::Matrix(matrix)));
        }
        Ok(match table {
            // What `compare` prints has no header, and a relation's columns have only one order.
            _ if is_pairs => Some(Self::Paper(Evidence::Caller)),
            Some(table) => Some(Self::Table(table)),
            None if source.text.trim().is_empty() => Some(Self::Paper(Evidence::Caller)),
            None => Matrix::with_any_headings(source, delimiters).map(Self::Matrix),
        })
    }
}

/// Whether a file is plainly not in the format of its extension. Version 0.1 wrote the paper's
/// format under extensions that it did not know, and single pairs under any.
fn is_misnamed(source: Source<'_>, named: Format) -> bool {
    let is_pairs = || source.content == Content::Relation && paper::starts_with_pair(source);
    let is_paper = || is_pairs() || paper::has_transitions(source);
    match named {
        // Files of other formats may have been written as `.paper` or `.matrix`.
        Format::Paper => source.extension == Some("paper") && !paper::parses(source),
        Format::Matrix | Format::TsvMatrix => true,
        Format::Csv | Format::Tsv => false,
        Format::Aldebaran => is_pairs(),
        #[cfg(feature = "json")]
        Format::Json => is_pairs(),
        Format::Ba => is_paper(),
        #[cfg(feature = "graphml")]
        Format::GraphMl => is_paper(),
        // Collections of networks also give this extension to plain lists of edges.
        Format::MatrixMarket => source.columns.is_some() || is_paper(),
    }
}

fn no_header() -> crate::Error {
    let reason =
        "no row names a source and a target, and the order of a table's columns is never guessed";
    let advice =
        Advice::of("give it with ", Remedy::Columns, ", such as `source,action,target,degree`")
            .and(Advice::of("read a matrix with ", Remedy::ReadMatrix, ""));
    InputFault::ambiguous(reason).advising(advice).at(Place::default())
}
