//! Files: tables, matrices, automata and graphs. `docs/formats.md` describes each format.
//!
//! [`KripkeModel::load`] and [`KripkeModel::save`] cover the common case. A [`Reader`] has the
//! options. A file is read as its own tool means it, or refused with the cause and a way on. A
//! [`Warning`] only names what was left out.

mod aldebaran;
mod alignment;
mod attributes;
mod ba;
mod brackets;
mod bytes;
mod cells;
mod columns;
mod decode;
mod edge_list;
mod foreign;
mod format;
#[cfg(feature = "graphml")]
mod graphml;
mod headings;
#[cfg(feature = "json")]
mod json;
mod lookalikes;
mod market;
mod merges;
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
mod weights;
mod writer;

use std::path::Path;

pub use columns::Columns;
pub use format::{Format, Output};
use format::{extension, is_named_gzip};
pub use headings::Role;
pub use missing::Missing;
pub use reader::Reader;
pub use rescale::Rescale;
pub use warning::{Doubt, Warning};
pub use writer::{save_with, write_pairs};

#[cfg(doc)]
use crate::KripkeModel;

/// The action of a file that names none.
const DEFAULT_ACTION: &str = "r";

/// Adds `path` to the place of an error that has no file yet.
fn in_file(mut error: crate::Error, path: &Path) -> crate::Error {
    use crate::Error::{Input, Io};
    if let Input { place, .. } | Io { place, .. } = &mut error {
        place.file.get_or_insert_with(|| path.into());
    }
    error
}
