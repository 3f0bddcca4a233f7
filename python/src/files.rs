//! Reading and writing.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc;

use fuzzy_kripke::io::{Format, Missing, Output, Reader, Rescale, save_with};
use fuzzy_kripke::{Duplicates, Error, FuzzyRelation, Solver};
use pyo3::prelude::*;

use crate::arrays::Array;
use crate::errors::{chosen, invalid, raised, worded};
use crate::lattice::{Lattice, over};
use crate::model::{Model, indices};
use crate::relation::Relation;
use crate::run::{run, watched};

pub fn duplicates(name: &str) -> PyResult<Duplicates> {
    let choices =
        [("refuse", Duplicates::Refuse), ("max", Duplicates::Max), ("sum", Duplicates::Sum)];
    chosen("duplicates", &choices, name)
}

pub fn rescale(text: Option<&str>) -> PyResult<Option<Rescale>> {
    text.map(str::parse).transpose().map_err(raised)
}

#[derive(FromPyObject)]
enum Encoding {
    Named(String),
    Decoded(Py<PyAny>),
}

/// An interpreter that is shutting down decodes nothing.
fn decoded(decode: &Py<PyAny>, bytes: &[u8]) -> Result<String, usize> {
    Python::try_attach(|py| {
        let found = decode.bind(py).call1((bytes,)).map_err(|_| 0_usize)?;
        found.extract().map_err(|_| found.extract().unwrap_or(0))
    })
    .unwrap_or(Err(0))
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Reading {
    format: Option<String>,
    columns: Option<String>,
    separator: Option<char>,
    undirected: bool,
    signed: bool,
    rename: Vec<(String, String)>,
    duplicates: String,
    missing: Option<String>,
    names: Option<String>,
    rescale: Option<String>,
    /// A name that Python does not know, or else a function that gives the text or the place of a wrong byte.
    encoding: Option<Encoding>,
    propositions: Option<PathBuf>,
}

impl Reading {
    /// The reader, and where its warnings arrive.
    fn reader(self) -> PyResult<(Reader, mpsc::Receiver<String>)> {
        let (sender, warnings) = mpsc::channel();
        let mut reader = Reader::new().duplicates(duplicates(&self.duplicates)?);
        reader = reader.on_warning(move |warning| drop(sender.send(worded(&warning.message()))));
        if let Some(name) = self.format {
            reader = reader.format(name.parse().map_err(raised)?);
        }
        if let Some(list) = self.columns {
            reader = reader.columns(list.parse().map_err(raised)?);
        }
        if let Some(name) = self.missing {
            reader = reader.missing(chosen(
                "missing",
                &[("skip", Missing::Skip), ("top", Missing::Top)],
                &name,
            )?);
        }
        reader = rescale(self.rescale.as_deref())?.into_iter().fold(reader, Reader::rescale);
        reader = self.separator.into_iter().fold(reader, Reader::separator);
        reader = self.names.into_iter().fold(reader, Reader::names);
        reader = self.encoding.into_iter().fold(reader, |reader, encoding| match encoding {
            Encoding::Named(label) => reader.encoding(label),
            Encoding::Decoded(decode) => reader.decoder(move |bytes| decoded(&decode, bytes)),
        });
        reader = self.propositions.into_iter().fold(reader, Reader::propositions);
        reader = self.rename.into_iter().fold(reader, |reader, (old, new)| reader.rename(old, new));
        let reader = if self.signed { reader.signed() } else { reader };
        Ok((if self.undirected { reader.undirected() } else { reader }, warnings))
    }
}

/// The model in the file at `path`, or else in `content`, and the warnings.
#[pyfunction]
pub fn read_model(
    py: Python<'_>,
    lattice: &Lattice,
    path: Option<PathBuf>,
    content: &[u8],
    reading: Reading,
) -> PyResult<(Model, Vec<String>)> {
    let (kind, content, (reader, warnings)) = (&lattice.0, content.to_vec(), reading.reader()?);
    let model = over!(kind, lattice => Model::new(kind, run(py, move || match path {
        Some(path) => reader.model(lattice, path),
        None => reader.model_from_bytes(lattice, content),
    })?));
    Ok((model, warnings.try_iter().collect()))
}

/// A relation between the states of two models, and the warnings.
#[pyfunction]
pub fn read_relation(
    py: Python<'_>,
    left: &Model,
    right: &Model,
    path: PathBuf,
    reading: Reading,
) -> PyResult<(Relation, Vec<String>)> {
    let (states, (reader, warnings)) =
        ([left, right].map(|model| model.states.clone()), reading.reader()?);
    let relation = over!(left.kind, lattice => Relation::new(run(py, move || {
        let read = reader.relation(Clone::clone(&lattice), path)?;
        FuzzyRelation::new(lattice, &states[0], &states[1], read.iter())
    })?));
    Ok((relation, warnings.try_iter().collect()))
}

/// What is written: that of the `name`, or else of the extension.
pub fn output(name: Option<&str>, path: Option<&Path>) -> PyResult<Output> {
    Output::of(name, path).map_err(raised)?.ok_or_else(|| {
        let file = path.unwrap_or("".as_ref()).display();
        invalid(format!("`{file}` has no extension of a known format; give `format=`"))
    })
}

/// A stream that fails once its call is interrupted, so that the file is not replaced after that.
struct Stoppable<'a> {
    out: &'a mut dyn Write,
    is_cancelled: &'a AtomicBool,
}

impl Stoppable<'_> {
    fn check(&self) -> io::Result<()> {
        if self.is_cancelled.load(Ordering::Relaxed) {
            Err(io::Error::other("interrupted"))
        } else {
            Ok(())
        }
    }
}

impl Write for Stoppable<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.check().and_then(|()| self.out.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.check().and_then(|()| self.out.flush())
    }
}

/// Has `write` fill the file at `path`, or else the bytes that are returned.
pub fn emit(
    py: Python<'_>,
    path: Option<PathBuf>,
    write: impl FnOnce(&mut dyn Write) -> Result<(), Error> + Send + 'static,
) -> PyResult<Vec<u8>> {
    let outcome = watched(py, move |watch| {
        let write =
            |out: &mut dyn Write| write(&mut Stoppable { out, is_cancelled: &watch.is_cancelled });
        let mut bytes = Vec::new();
        match path {
            Some(path) => save_with(path, write)?,
            None => write(&mut bytes)?,
        }
        Ok(bytes)
    });
    outcome?.map_err(raised)
}

/// Returns the content if there is no `path`, and the caveats. Aldebaran has the `hidden` actions as `tau`.
#[pyfunction]
pub fn write_model(
    py: Python<'_>,
    model: &Model,
    path: Option<PathBuf>,
    format: Option<&str>,
    hidden: Vec<String>,
) -> PyResult<(Vec<u8>, Vec<String>)> {
    let form = output(format, path.as_deref())?;
    over!(model.kind, lattice => {
        let model = model.over(&lattice)?;
        match form {
            Output::File(format @ Format::Aldebaran) => {
                let solver = hidden.into_iter().fold(Solver::new(), Solver::hide);
                Ok((emit(py, path, move |out| solver.conceal(&model)?.write(format, out))?, Vec::new()))
            }
            Output::File(format) => {
                let caveats = model.caveats(format).iter().map(|doubt| worded(&doubt.message())).collect();
                Ok((emit(py, path, move |out| model.write(format, out))?, caveats))
            }
            Output::Dot => Ok((emit(py, path, move |out| Ok(out.write_all(model.to_dot().as_bytes())?))?, Vec::new())),
            _ => Err(invalid("that format is for relations; a model is drawn as \"dot\"".into())),
        }
    })
}

/// The pairs of a left and a right state that the file at `path` lists, and the warnings.
#[pyfunction]
pub fn read_pairs(
    py: Python<'_>,
    left: &Model,
    right: &Model,
    path: PathBuf,
    reading: Reading,
) -> PyResult<([Array<usize>; 2], Vec<String>)> {
    let ([left, right], (reader, warnings)) =
        ([left, right].map(|model| model.states.clone()), reading.reader()?);
    let ends = run(py, move || {
        let pairs = reader.known_pairs(&left, &right, path)?;
        Ok([
            indices(&left, pairs.iter().map(|pair| &*pair.0))?,
            indices(&right, pairs.iter().map(|pair| &*pair.1))?,
        ])
    })?;
    Ok((ends, warnings.try_iter().collect()))
}
