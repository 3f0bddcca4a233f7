//! Reads what the flags name.

use std::io::Read;
use std::path::Path;

use std::sync::{Arc, Mutex, PoisonError};

use fuzzy_kripke::io::{Doubt, Missing, Reader, Rescale, Warning};
use fuzzy_kripke::{Domain, Duplicates, Error, FuzzyRelation, KripkeModel, ResiduatedLattice};

use crate::Outcome;
use crate::args::{DuplicatePolicy, MissingPolicy, Reading, Words};
use crate::messages::{advise, flag, flag_for_relation, warn};

/// From this size on, a second thread reads the second file.
const LARGE_FILE: u64 = 64 << 10;

pub(crate) fn standard_input() -> Outcome<Vec<u8>> {
    let mut bytes = Vec::new();
    std::io::stdin().read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn content(path: &Path) -> Outcome<Vec<u8>> {
    if path.as_os_str() == "-" {
        return standard_input();
    }
    Ok(std::fs::read(path).map_err(|error| format!("{}: {error}", path.display()))?)
}

/// The options that have meant nothing to a file, once for each file. One of two models may well need an
/// option that the other does not.
#[derive(Clone, Default)]
struct Unheeded(Arc<Mutex<Vec<String>>>);

impl Unheeded {
    fn hear(&self, warning: &Warning, files: usize) {
        let (flag, names) = match warning.doubt() {
            Doubt::Unused { what: "option", names, .. } => ("--", names),
            Doubt::Unused { what: "renaming", names, .. } => ("--rename ", names),
            _ => return advise(&warning.message()),
        };
        let mut heard = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        for option in names.iter().map(|name| format!("{flag}{name}")) {
            heard.push(option.clone());
            if heard.iter().filter(|other| **other == option).count() == files {
                warn(format_args!("`{option}` applies to nothing that was read"));
            }
        }
    }
}

/// The names in a file that has one on each line.
pub(crate) fn names(path: &Path) -> Outcome<Vec<String>> {
    let in_file = |error: &dyn std::fmt::Display| format!("{}: {error}", path.display());
    let text = String::from_utf8(content(path)?).map_err(|error| in_file(&error))?;
    let names: Vec<String> = text
        .trim_start_matches('\u{feff}')
        .lines()
        .filter(|line| !line.is_empty())
        .map(String::from)
        .collect();
    if names.is_empty() { Err(in_file(&"it names no state").into()) } else { Ok(names) }
}

/// The `reader` for the content of the file at `path`.
fn named(reader: &Reader, path: &Path) -> Reader {
    Some(path)
        .filter(|path| path.as_os_str() != "-")
        .into_iter()
        .fold(reader.clone(), Reader::file_name)
}

impl Reading {
    /// The same flags, for a question that may be about the `words` of a `language`.
    pub fn for_words(&self, language: bool, words: &Words) -> Self {
        Self { is_for_words: language && !words.finite, ..self.clone() }
    }

    pub fn scaled_apart(&self) -> Self {
        Self { are_scaled_apart: true, ..self.clone() }
    }

    /// The reader of so many `files`.
    fn reader(&self, files: usize) -> Reader {
        let unheeded = Unheeded::default();
        let mut reader = Reader::new().on_warning(move |warning| unheeded.hear(&warning, files));
        reader = reader.duplicates(match self.duplicates {
            DuplicatePolicy::Refuse => Duplicates::Refuse,
            DuplicatePolicy::Max => Duplicates::Max,
            DuplicatePolicy::Sum => Duplicates::Sum,
        });
        reader = self.format.into_iter().fold(reader, Reader::format);
        let missing = self.missing.map(|policy| match policy {
            MissingPolicy::Skip => Missing::Skip,
            MissingPolicy::Top => Missing::Top,
        });
        reader = missing.into_iter().fold(reader, Reader::missing);
        reader = self.names.iter().fold(reader, Reader::names);
        reader = self.columns.iter().cloned().fold(reader, Reader::columns);
        reader = self.rescale.iter().cloned().fold(reader, Reader::rescale);
        reader = self.encoding.iter().fold(reader, Reader::encoding);
        reader = self.separator.into_iter().fold(reader, Reader::separator);
        reader =
            self.rename.iter().fold(reader, |reader, pair| reader.rename(&pair.old, &pair.new));
        if self.is_for_words {
            reader = reader.finite_words();
        }
        if self.signed {
            reader = reader.signed();
        }
        if self.undirected {
            reader = reader.undirected();
        }
        reader
    }

    /// The `nth` model. Its `bytes` may have been read already.
    fn read<L: ResiduatedLattice>(
        &self,
        reader: &Reader,
        lattice: &L,
        path: &Path,
        bytes: Option<&[u8]>,
        nth: usize,
    ) -> Outcome<KripkeModel<L>> {
        let reader =
            self.propositions.get(nth).into_iter().fold(reader.clone(), Reader::propositions);
        let model = match bytes {
            Some(bytes) => named(&reader, path).model_from_bytes(lattice.clone(), bytes)?,
            None if path.as_os_str() == "-" => {
                reader.model_from_bytes(lattice.clone(), standard_input()?)?
            }
            None => reader.model(lattice.clone(), path)?,
        };
        let Some(name) = &self.initial_from else { return Ok(model) };
        // One of two files may be in a format that has initial states, and no propositions.
        if model.initial_states().len() > 0 && model.propositions().all(|known| known != name) {
            warn(format_args!(
                "{}: there is no proposition `{name}`, so the file's own initial states are kept",
                path.display()
            ));
            return Ok(model);
        }
        let in_file =
            |error: Error| format!("{}: {}", path.display(), error.message().worded(flag));
        Ok(model.with_initial_from(name).map_err(in_file)?)
    }

    /// The reader of a file that holds pairs. The flags that describe models do not apply.
    fn reader_of_pairs(&self) -> Reader {
        let reader =
            Reader::new().on_warning(|warning| warn(warning.message().worded(flag_for_relation)));
        self.encoding.iter().fold(reader, Reader::encoding)
    }

    /// The pairs that an alignment of two models is to keep.
    pub fn known_pairs(
        &self,
        [left, right]: [&Domain; 2],
        path: &Path,
    ) -> Outcome<Vec<(String, String)>> {
        let pairs = if path.as_os_str() == "-" {
            self.reader_of_pairs().known_pairs_from_bytes(left, right, standard_input()?)
        } else {
            self.reader_of_pairs().known_pairs(left, right, path)
        };
        Ok(pairs.map_err(|error| error.message().worded(flag_for_relation))?)
    }

    /// A relation between the states of two models.
    pub fn relation<L: ResiduatedLattice>(
        &self,
        lattice: L,
        [left, right]: [&KripkeModel<L>; 2],
        path: &Path,
    ) -> Outcome<FuzzyRelation<L>> {
        let reader = self.reader_of_pairs();
        let bound = if path.as_os_str() == "-" {
            reader.relation_from_bytes(lattice, standard_input()?)
        } else {
            reader.relation(lattice, path)
        };
        let bound = bound.map_err(|error| error.message().worded(flag_for_relation))?;
        for (side, states, model) in [("left", bound.left(), left), ("right", bound.right(), right)]
        {
            if let Some(name) = states.names().find(|name| model.states().id(name).is_err()) {
                let file = path.display();
                return Err(format!("{file}: the {side} model has no state `{name}`").into());
            }
        }
        Ok(bound)
    }

    pub fn one<L: ResiduatedLattice>(&self, lattice: &L, path: &Path) -> Outcome<KripkeModel<L>> {
        if self.propositions.len() > 1 {
            return Err("one model takes one `--propositions`".into());
        }
        self.read(&self.reader(1), lattice, path, None, 0)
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
        let (mut reader, mut bytes) = (self.reader(2), [None, None]);
        if self.rescale == Some(Rescale::by_largest()) && !self.are_scaled_apart {
            // A pipe can be read only once.
            let contents = [content(left)?, content(right)?];
            let scale =
                |nth: usize| named(&reader, [left, right][nth]).scale_of(lattice, &contents[nth]);
            let shared = scale(0)?.into_iter().chain(scale(1)?).reduce(Rescale::wider);
            (reader, bytes) =
                (shared.into_iter().fold(reader, Reader::rescale), contents.map(Some));
        }
        let large = |path: &Path| path.metadata().is_ok_and(|file| file.len() >= LARGE_FILE);
        let read = |nth: usize| {
            self.read(&reader, lattice, [left, right][nth], bytes[nth].as_deref(), nth)
        };
        let (first, second) = (|| read(0), || read(1));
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
