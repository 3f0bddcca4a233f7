//! The formats, with the one table of their names and extensions.

use std::path::Path;
use std::str::FromStr;

use crate::error::{Error, Result};
use crate::text::excerpt;

/// A file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// The paper's lines of fields: `.in` or `.paper`.
    Paper,
    /// Crisp transition systems, as mCRL2 and CADP write them: `.aut`.
    Aldebaran,
    /// A table: `.csv`. It is written with commas, and read with any usual separator.
    Csv,
    /// The same table, written with tabs: `.tsv` or `.tab`.
    Tsv,
    /// A JSON document: `.json`. It needs the feature `json`.
    #[cfg(feature = "json")]
    Json,
    /// A row for each source and a column for each target: `.matrix`. It is written with commas and headings,
    /// and read with any usual separator, with or without headings.
    Matrix,
    /// The same matrix, written with tabs.
    TsvMatrix,
    /// Matrix Market: `.mtx`. It is only read.
    MatrixMarket,
    /// Crisp automata, as RABIT writes them: `.ba`.
    Ba,
    /// GraphML: `.graphml`. It needs the feature `graphml`.
    #[cfg(feature = "graphml")]
    GraphMl,
}

/// What a file is written as: a format that reads back, or a picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Output {
    /// A file that can be read.
    File(Format),
    /// A picture of a model: `.dot` or `.gv`.
    Dot,
    /// A picture of a relation: `.svg`.
    Svg,
}

/// Each output with its name, which is also an extension, and its other extensions.
const OUTPUTS: &[(Output, &str, &[&str])] = &[
    (Output::File(Format::Paper), "paper", &["in"]),
    (Output::File(Format::Aldebaran), "aut", &[]),
    (Output::File(Format::Csv), "csv", &[]),
    (Output::File(Format::Tsv), "tsv", &["tab"]),
    #[cfg(feature = "json")]
    (Output::File(Format::Json), "json", &[]),
    (Output::File(Format::Matrix), "matrix", &[]),
    (Output::File(Format::MatrixMarket), "mtx", &[]),
    #[cfg(feature = "graphml")]
    (Output::File(Format::GraphMl), "graphml", &[]),
    (Output::File(Format::Ba), "ba", &[]),
    (Output::Dot, "dot", &["gv"]),
    (Output::Svg, "svg", &[]),
];

impl Output {
    /// The names that [`of`](Self::of) takes.
    pub fn names() -> impl Iterator<Item = &'static str> {
        OUTPUTS.iter().map(|row| row.1)
    }

    /// The output of this `name`, or else the one that the extension of `path` stands for, if any. A
    /// matrix gets tabs if its path is that of a table with tabs.
    ///
    /// ```
    /// use fuzzy_kripke::io::{Format, Output};
    ///
    /// assert_eq!(Output::of(None, Some("m.gv.gz".as_ref()))?, Some(Output::Dot));
    /// let tabs = Output::of(Some("matrix"), Some("z.tsv".as_ref()))?;
    /// assert_eq!(tabs, Some(Output::File(Format::TsvMatrix)));
    /// # Ok::<(), fuzzy_kripke::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] for a name that is not known.
    pub fn of(name: Option<&str>, path: Option<&Path>) -> Result<Option<Self>> {
        let by_path = path.and_then(extension).and_then(|extension| Self::called(&extension));
        let Some(name) = name else { return Ok(by_path) };
        Ok(Some(match Self::called(name).ok_or_else(|| unknown(name, &mut Self::names()))? {
            Self::File(Format::Matrix) if by_path == Some(Self::File(Format::Tsv)) => {
                Self::File(Format::TsvMatrix)
            }
            named => named,
        }))
    }

    fn called(name: &str) -> Option<Self> {
        OUTPUTS.iter().find(|row| row.1 == name || row.2.contains(&name)).map(|row| row.0)
    }

    fn format(self) -> Option<Format> {
        match self {
            Self::File(format) => Some(format),
            Self::Dot | Self::Svg => None,
        }
    }
}

fn unknown(name: &str, known: &mut dyn Iterator<Item = &str>) -> Error {
    let known = known.collect::<Vec<_>>().join(", ");
    Error::invalid("format", format!("`{}` is not one of {known}", excerpt(name)))
}

/// A format by one of its [`names`](Format::names).
impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Output::called(name)
            .and_then(Output::format)
            .ok_or_else(|| unknown(name, &mut Self::names()))
    }
}

impl Format {
    /// The names by which the formats parse. Each is also an extension.
    pub fn names() -> impl Iterator<Item = &'static str> {
        OUTPUTS.iter().filter(|row| row.0.format().is_some()).map(|row| row.1)
    }

    /// The format that the extension of `path` stands for. A final `.gz` is passed over.
    pub fn of_path(path: impl AsRef<Path>) -> Option<Self> {
        Output::called(&extension(path.as_ref())?)?.format()
    }

    /// Whether the format has a place for a model's initial states. The others refuse such a model.
    pub fn has_initial_states(self) -> bool {
        !matches!(self, Self::Matrix | Self::TsvMatrix | Self::MatrixMarket)
    }
}

pub(super) fn is_named_gzip(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"))
}

/// The extension that tells the format, in lower case.
pub(super) fn extension(path: &Path) -> Option<String> {
    let inner = if is_named_gzip(path) { Path::new(path.file_stem()?) } else { path };
    Some(inner.extension()?.to_string_lossy().to_ascii_lowercase())
}
