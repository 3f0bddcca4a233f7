//! Files: the paper's format, Aldebaran, tables and JSON. `docs/formats.md` describes each.
//!
//! [`KripkeModel::load`] and [`KripkeModel::save`] cover the common case, and a [`Reader`] has the
//! options.

mod aldebaran;
mod decode;
#[cfg(feature = "json")]
mod json;
mod reader;
mod rescale;
mod syntax;
mod table;
mod writer;

use std::path::Path;

pub use reader::Reader;
pub use rescale::Rescale;
pub use table::Columns;
pub use writer::replace_file;

#[cfg(doc)]
use crate::KripkeModel;
use crate::error::InputFault;
use crate::model::record::Record;

/// Takes each entry of a file, with its line.
type Sink<'a> = dyn FnMut(Record<'_>, usize) -> Result<(), InputFault> + 'a;

/// A file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// The paper's lines of fields: `.in`.
    Paper,
    /// Crisp transition systems, as mCRL2 and CADP write them: `.aut`.
    Aldebaran,
    /// A table: `.csv`. It is written with commas, and read with any usual delimiter.
    Csv,
    /// The same table, written with tabs: `.tsv` or `.tab`.
    Tsv,
    /// A JSON document: `.json`. It needs the feature `json`.
    #[cfg(feature = "json")]
    Json,
}

impl Format {
    /// The format that the extension of `path` stands for.
    pub fn of_path(path: impl AsRef<Path>) -> Option<Self> {
        match path.as_ref().extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "in" => Some(Self::Paper),
            "aut" => Some(Self::Aldebaran),
            "csv" => Some(Self::Csv),
            "tsv" | "tab" => Some(Self::Tsv),
            #[cfg(feature = "json")]
            "json" => Some(Self::Json),
            _ => None,
        }
    }
}

/// Adds `path` to the place of an error that has no file yet.
fn in_file(mut error: crate::Error, path: &Path) -> crate::Error {
    use crate::Error::{Input, Io};
    if let Input { place, .. } | Io { place, .. } = &mut error {
        place.file.get_or_insert_with(|| path.into());
    }
    error
}
