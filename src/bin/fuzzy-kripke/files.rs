//! Reads and writes what the flags name.

use std::io::{BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use fuzzy_kripke::io::{Reader, Rescale, replace_file};
use fuzzy_kripke::{Duplicates, Error, InputFault, KripkeModel, ResiduatedLattice};

use crate::args::{DuplicatePolicy, FileFormat, Reading, Target, Writing};
use crate::{Outcome, note};

/// From this size on, a second thread reads the second file.
const LARGE_FILE: u64 = 64 << 10;

pub(crate) fn standard_input() -> Outcome<Vec<u8>> {
    let mut bytes = Vec::new();
    std::io::stdin().read_to_end(&mut bytes)?;
    Ok(bytes)
}

impl Reading {
    fn reader(&self, propositions: Option<&PathBuf>) -> Reader {
        let mut reader = Reader::new().duplicates(match self.duplicates {
            DuplicatePolicy::Refuse => Duplicates::Refuse,
            DuplicatePolicy::Max => Duplicates::Max,
        });
        reader =
            self.format.into_iter().fold(reader, |reader, format| reader.format(format.into()));
        reader = self.columns.iter().cloned().fold(reader, Reader::columns);
        reader = self.rescale.iter().cloned().fold(reader, Reader::rescale);
        reader = self.encoding.iter().fold(reader, Reader::encoding);
        propositions.into_iter().fold(reader, Reader::propositions)
    }

    fn read<L: ResiduatedLattice>(
        &self,
        lattice: &L,
        path: &Path,
        nth: usize,
    ) -> Outcome<KripkeModel<L>> {
        let piped = (path.as_os_str() == "-").then(standard_input).transpose()?;
        let read = |reader: &Reader| match &piped {
            Some(bytes) => reader.model_from_bytes(lattice.clone(), bytes),
            None => reader.model(lattice.clone(), path),
        };
        let reader = self.reader(self.propositions.get(nth));
        Ok(match read(&reader) {
            // A wrong code page can misspell names, but it keeps them apart.
            Err(Error::Input {
                place,
                cause: InputFault::Encoding { encoding: "UTF-8", .. },
                ..
            }) if self.encoding.is_none() && (piped.is_some() || path.is_file()) => {
                note(format_args!(
                    "warning: {place}not UTF-8, so read as windows-1252; `--encoding` names another"
                ));
                read(&reader.encoding("windows-1252"))?
            }
            model => model?,
        })
    }

    pub fn one<L: ResiduatedLattice>(&self, lattice: &L, path: &Path) -> Outcome<KripkeModel<L>> {
        if self.propositions.len() > 1 {
            return Err("one model takes one `--propositions`".into());
        }
        self.read(lattice, path, 0)
    }

    /// The second model is `None` if it is the first again.
    pub fn two<L: ResiduatedLattice>(
        &self,
        lattice: &L,
        left: &Path,
        right: Option<&Path>,
    ) -> Outcome<(KripkeModel<L>, Option<KripkeModel<L>>)> {
        let Some(right) = right.filter(|&right| right != left || self.propositions.len() > 1)
        else {
            return Ok((self.one(lattice, left)?, None));
        };
        if !matches!(self.propositions.len(), 0 | 2) {
            return Err("two models take two `--propositions`, the left one first".into());
        }
        if self.rescale == Some(Rescale::by_largest()) {
            note("warning: `--rescale max` scales each file by its own largest weight");
        }
        let large = |path: &Path| path.metadata().is_ok_and(|file| file.len() >= LARGE_FILE);
        let (first, second) = (|| self.read(lattice, left, 0), || self.read(lattice, right, 1));
        std::thread::scope(|scope| {
            let helper = (large(left) && large(right))
                .then(|| std::thread::Builder::new().spawn_scoped(scope, second));
            let first = first()?;
            let second = match helper {
                Some(Ok(helper)) => helper.join().map_err(|_| "reading failed")?,
                _ => second(),
            };
            Ok((first, Some(second?)))
        })
    }
}

pub(crate) fn print(write: impl FnOnce(&mut dyn Write) -> fuzzy_kripke::Result<()>) -> Outcome {
    let mut out = BufWriter::with_capacity(1 << 16, std::io::stdout().lock());
    write(&mut out)?;
    Ok(out.flush().map_err(Error::from)?)
}

impl Writing {
    /// The format asked for, by flag or by extension.
    pub fn target(&self) -> Option<Target> {
        self.to.or_else(|| {
            match self.output.as_ref()?.extension()?.to_str()?.to_lowercase().as_str() {
                "in" => Some(Target::File(FileFormat::Paper)),
                "tab" => Some(Target::File(FileFormat::Tsv)),
                "gv" => Some(Target::Dot),
                extension => Target::from_str(extension, true).ok(),
            }
        })
    }

    pub fn emit(&self, write: impl FnOnce(&mut dyn Write) -> fuzzy_kripke::Result<()>) -> Outcome {
        match &self.output {
            Some(path) if path.as_os_str() != "-" => Ok(replace_file(path, write)?),
            _ => print(write),
        }
    }

    pub fn model<L: ResiduatedLattice>(&self, model: &KripkeModel<L>) -> Outcome {
        match self.target().unwrap_or(Target::File(FileFormat::Paper)) {
            Target::File(format) => self.emit(|out| model.write(format.into(), out)),
            Target::Dot => self.emit(|out| Ok(out.write_all(model.to_dot().as_bytes())?)),
            Target::Svg => Err("svg is for relations; a model is drawn with `--to dot`".into()),
        }
    }
}
