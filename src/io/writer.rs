//! Writes models and relations so that they read back the same.

use std::io::Write;
use std::path::Path;

#[cfg(feature = "graphml")]
use super::graphml;
#[cfg(feature = "json")]
use super::json;
use super::replace::{Content, buffered, replace};
use super::table::write::{self as table, Sheet};
use super::{Doubt, Format, aldebaran, ba, is_named_gzip};
use crate::error::{Error, Result};
use crate::fuzzy::{Domain, FuzzyRelation};
use crate::lattice::ResiduatedLattice;
use crate::lattice::spelling::check_writable;
use crate::model::KripkeModel;
use crate::text::word;

/// Has `write` fill a new file, which then takes the place of `path`, compressed if that ends in `.gz`. If
/// anything fails, a file that was there stays whole.
///
/// The file keeps its owner, its permissions, its access lists and extended attributes, and the links
/// to it. Where a new file could not, and on systems other than Linux, room is reserved in the old one
/// and the finished content is copied into it. A device, a pipe or an open descriptor such as
/// `/dev/stdout` is written directly.
///
/// # Errors
///
/// The error of `write`; [`Error::Io`], also for a file that the caller may not write; and
/// [`Error::Unwritable`] for `.gz` without the feature `gzip`.
pub fn save_with(
    path: impl AsRef<Path>,
    write: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<()> {
    save(path.as_ref(), Box::new(write))
}

fn save(path: &Path, write: Content<'_>) -> Result<()> {
    replace(path, if is_named_gzip(path) { Box::new(|out| packed(out, write)) } else { write })
}

#[cfg(feature = "gzip")]
fn packed(out: &mut dyn Write, write: Content<'_>) -> Result<()> {
    let mut encoder = flate2::write::GzEncoder::new(out, flate2::Compression::default());
    buffered(&mut encoder, write)?;
    Ok(encoder.try_finish()?)
}

#[cfg(not(feature = "gzip"))]
fn packed(_: &mut dyn Write, _: Content<'_>) -> Result<()> {
    Err(Error::unwritable("gzip", "the crate's feature `gzip` is off"))
}

pub(super) fn format_for(path: &Path) -> Result<Format> {
    Format::of_path(path).ok_or_else(|| {
        let reason = format!("`{}` has no extension of a known format", path.display());
        Error::invalid("file name", reason)
    })
}

fn only_read() -> Error {
    Error::unwritable("Matrix Market", "that format is only read")
}

impl<L: ResiduatedLattice> KripkeModel<L> {
    /// What other programs of `format` would misread in this model, though it reads back equal here.
    ///
    /// ```
    /// use fuzzy_kripke::{Boolean, KripkeModel, io::Format};
    ///
    /// let m: KripkeModel<Boolean> = "q-0 q-1 a 1\nq-1 final 1\nq-0 start 1".parse()?;
    /// let m = m.with_initial_from("start")?;
    /// assert!(m.caveats(Format::Ba)[0].to_string().starts_with("RABIT misreads the state `q-0`"));
    /// assert!(m.renumbered().caveats(Format::Ba).is_empty());
    /// # Ok::<(), fuzzy_kripke::Error>(())
    /// ```
    pub fn caveats(&self, format: Format) -> Vec<Doubt> {
        if format == Format::Ba { ba::caveats(self) } else { Vec::new() }
    }

    /// Writes the model, so that it reads back equal.
    ///
    /// # Errors
    ///
    /// [`Error::Unwritable`], before any output, if the format cannot hold all of the model.
    /// [`Error::Io`] if `out` fails.
    pub fn write(&self, format: Format, out: impl Write) -> Result<()> {
        check_writable(self.lattice(), "a file", self.used_degrees())?;
        buffered(out, |out| match format {
            Format::Paper => Ok(write!(out, "{self}")?),
            Format::Aldebaran => aldebaran::write(self, out),
            Format::Csv => table::model(self, Sheet::commas(out)),
            Format::Tsv => table::model(self, Sheet::tabs(out)),
            Format::Matrix => table::model_matrix(self, Sheet::commas(out)),
            Format::TsvMatrix => table::model_matrix(self, Sheet::tabs(out)),
            Format::MatrixMarket => Err(only_read()),
            Format::Ba => ba::write(self, out),
            #[cfg(feature = "json")]
            Format::Json => json::write_model(self, out),
            #[cfg(feature = "graphml")]
            Format::GraphMl => graphml::write(self, out),
        })
    }

    /// Writes a file in the format of its extension, by way of [`save_with`].
    ///
    /// # Errors
    ///
    /// As for [`write`](Self::write), and [`Error::Invalid`] if the extension is not known.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let format = format_for(path.as_ref())?;
        save_with(path, |out| self.write(format, out))
    }
}

impl<L: ResiduatedLattice> FuzzyRelation<L> {
    /// Writes the relation with all its states. In the paper's format and in tables, a state that
    /// has no nonzero pair is kept by a pair of degree 0.
    ///
    /// # Errors
    ///
    /// [`Error::Unwritable`], before any output, if the format cannot hold the relation.
    /// [`Error::Io`] if `out` fails.
    pub fn write(&self, format: Format, out: impl Write) -> Result<()> {
        let degrees = self.entries_by_index().map(|entry| entry.2).chain([self.lattice().zero()]);
        check_writable(self.lattice(), "a file", degrees)?;
        buffered(out, |out| match format {
            Format::Matrix => table::relation_matrix(self, Sheet::commas(out)),
            Format::TsvMatrix => table::relation_matrix(self, Sheet::tabs(out)),
            #[cfg(feature = "json")]
            Format::Json => {
                let mut pairs = self.iter().map(|(x, u, degree)| (x, u, degree.to_string()));
                json::write_pairs(Some([self.left(), self.right()]), &mut pairs, out)
            }
            _ => list(format, &mut self.covering_pairs()?, out),
        })
    }

    /// Writes a file in the format of its extension, by way of [`save_with`].
    ///
    /// # Errors
    ///
    /// As for [`write`](Self::write), and [`Error::Invalid`] if the extension is not known.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let format = format_for(path.as_ref())?;
        save_with(path, |out| self.write(format, out))
    }

    /// The nonzero pairs, and then a pair of degree 0 for each state that they miss.
    fn covering_pairs(&self) -> Result<impl Iterator<Item = (&str, &str, String)>> {
        let (left, right) = (self.left(), self.right());
        if left.is_empty() != right.is_empty() {
            return Err(Error::unwritable("a list of pairs", "one side has no state"));
        }
        let mut covered = [vec![false; left.len()], vec![false; right.len()]];
        self.entries_by_index()
            .for_each(|(x, u, _)| (covered[0][x.index()], covered[1][u.index()]) = (true, true));
        fn missed(domain: &Domain, covered: Vec<bool>) -> impl Iterator<Item = &str> {
            domain.names().zip(covered).filter(|entry| !entry.1).map(|entry| entry.0)
        }
        let [rows, columns] = covered;
        let zero = self.lattice().zero();
        let rows = missed(left, rows).zip(right.names().take(1).cycle());
        let columns = left.names().take(1).cycle().zip(missed(right, columns));
        let zeros = rows.chain(columns).map(move |(x, u)| (x, u, zero.clone()));
        Ok(self.iter().chain(zeros).map(|(x, u, degree)| (x, u, degree.to_string())))
    }
}

/// Writes some pairs of a relation, in their order and even at degree 0, such as those of
/// [`Solver::compare_pairs`](crate::Solver::compare_pairs). Nothing is said of any other pair.
///
/// # Errors
///
/// [`Error::Unwritable`], before any output, unless the format is the paper's, a table or JSON.
/// [`Error::Io`] if `out` fails.
pub fn write_pairs<L: ResiduatedLattice>(
    lattice: &L,
    pairs: &[(&str, &str, L::Value)],
    format: Format,
    out: impl Write,
) -> Result<()> {
    check_writable(lattice, "a file", pairs.iter().map(|pair| pair.2.clone()))?;
    let mut pairs = pairs.iter().map(|(x, u, degree)| (*x, *u, degree.to_string()));
    buffered(out, |out| list(format, &mut pairs, out))
}

fn list<'a>(
    format: Format,
    pairs: &mut dyn Iterator<Item = (&'a str, &'a str, String)>,
    out: &mut dyn Write,
) -> Result<()> {
    let for_models = |name| Err(Error::unwritable(name, "it holds models, not relations"));
    match format {
        Format::Paper => {
            for (x, u, degree) in pairs {
                writeln!(out, "{} {} {}", word(x), word(u), word(&degree))?;
            }
            Ok(())
        }
        Format::Csv => table::pairs(pairs, Sheet::commas(out)),
        Format::Tsv => table::pairs(pairs, Sheet::tabs(out)),
        #[cfg(feature = "json")]
        Format::Json => json::write_pairs(None, pairs, out),
        Format::Matrix | Format::TsvMatrix => {
            Err(Error::unwritable("a matrix", "it has every pair, and only some are given"))
        }
        Format::MatrixMarket => Err(only_read()),
        Format::Aldebaran => for_models("Aldebaran"),
        Format::Ba => for_models("BA"),
        #[cfg(feature = "graphml")]
        Format::GraphMl => for_models("GraphML"),
    }
}
