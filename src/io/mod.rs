//! Files: tables, matrices, automata and graphs. `docs/formats.md` describes each format.
//!
//! [`KripkeModel::load`] and [`KripkeModel::save`] cover the common case. A [`Reader`] has the
//! options, and reports each [`Warning`].

mod aldebaran;
mod alignment;
mod attributes;
mod ba;
mod brackets;
mod bytes;
mod caveats;
mod cells;
mod decode;
mod edge_list;
mod foreign;
#[cfg(feature = "graphml")]
mod graphml;
#[cfg(feature = "json")]
mod json;
mod lookalikes;
mod market;
mod missing;
mod numbered;
mod paper;
mod reader;
mod replace;
mod rescale;
mod source;
mod syntax;
mod table;
mod warning;
mod writer;

use std::path::Path;

pub use missing::Missing;
pub use reader::Reader;
pub use replace::replace_file;
pub use rescale::Rescale;
pub use table::Columns;
pub use warning::{Doubt, Warning};
pub use writer::{save_with, write_pairs};

#[cfg(doc)]
use crate::KripkeModel;

/// The action of a file that names none.
const DEFAULT_ACTION: &str = "r";

/// A file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// The paper's lines of fields: `.in`.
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
    /// A row for each source and a column for each target. It is written with commas and headings,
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

impl Format {
    /// The format that the extension of `path` stands for. A final `.gz` is passed over.
    pub fn of_path(path: impl AsRef<Path>) -> Option<Self> {
        match extension(path.as_ref())?.as_str() {
            "in" => Some(Self::Paper),
            "aut" => Some(Self::Aldebaran),
            "csv" => Some(Self::Csv),
            "tsv" | "tab" => Some(Self::Tsv),
            #[cfg(feature = "json")]
            "json" => Some(Self::Json),
            "mtx" => Some(Self::MatrixMarket),
            "ba" => Some(Self::Ba),
            #[cfg(feature = "graphml")]
            "graphml" => Some(Self::GraphMl),
            _ => None,
        }
    }

    /// Whether the format has a place for a model's initial states. The others leave them out.
    pub fn has_initial_states(self) -> bool {
        match self {
            Self::Aldebaran | Self::Ba => true,
            #[cfg(feature = "json")]
            Self::Json => true,
            #[cfg(feature = "graphml")]
            Self::GraphMl => true,
            Self::Paper | Self::Csv | Self::Tsv => false,
            Self::Matrix | Self::TsvMatrix | Self::MatrixMarket => false,
        }
    }
}

fn is_named_gzip(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"))
}

/// The extension that tells the format, in lower case.
fn extension(path: &Path) -> Option<String> {
    let inner = if is_named_gzip(path) { Path::new(path.file_stem()?) } else { path };
    Some(inner.extension()?.to_string_lossy().to_ascii_lowercase())
}

/// Adds `path` to the place of an error that has no file yet.
fn in_file(mut error: crate::Error, path: &Path) -> crate::Error {
    use crate::Error::{Input, Io};
    if let Input { place, .. } | Io { place, .. } = &mut error {
        place.file.get_or_insert_with(|| path.into());
    }
    error
}
