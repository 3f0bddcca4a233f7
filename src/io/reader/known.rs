//! Reads the pairs that an alignment is to keep.

use std::path::Path;

use super::relation::entries;
use super::{File, Reader};
#[cfg(doc)]
use crate::error::Error;
use crate::error::{InputFault, Result};
use crate::fuzzy::Domain;
use crate::io::bytes::read_file;
use crate::io::source::{Content, Source};
use crate::io::syntax::Syntax;
use crate::io::table::{Delimiter, Listed, PairList};
use crate::io::{Doubt, in_file};
use crate::lattice::{Godel, ResiduatedLattice, read_degree};
use crate::model::record::Record;
use crate::text::excerpt;
use crate::util::both::Both;

impl Reader {
    /// Reads pairs of a `left` and a `right` state, for [`Matcher::align_with`](crate::Matcher::align_with).
    ///
    /// The file has two columns, under any header or none; or an alignment, as it is printed or written;
    /// or a relation, whose nonzero pairs count. A file with no pair gets a warning.
    ///
    /// # Errors
    ///
    /// As for [`Reader::model`]. [`Error::Input`] also names a state that its side lacks.
    pub fn known_pairs(
        &self,
        left: &Domain,
        right: &Domain,
        path: impl AsRef<Path>,
    ) -> Result<Vec<(String, String)>> {
        let path = path.as_ref();
        read_file(path)
            .and_then(|bytes| {
                self.read_known([left, right], File { bytes: &bytes, path: Some(path) })
            })
            .map_err(|error| in_file(error, path))
    }

    /// Reads such pairs from the content of a file.
    ///
    /// ```
    /// use fuzzy_kripke::{Domain, io::Reader};
    ///
    /// let (zh, en) = (Domain::new(["北京"]), Domain::new(["Beijing"]));
    /// let known = Reader::new().known_pairs_from_bytes(&zh, &en, "zh,en\n北京,Beijing")?;
    /// assert_eq!(known, [("北京".into(), "Beijing".into())]);
    /// # Ok::<(), fuzzy_kripke::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`Reader::known_pairs`].
    pub fn known_pairs_from_bytes(
        &self,
        left: &Domain,
        right: &Domain,
        bytes: impl AsRef<[u8]>,
    ) -> Result<Vec<(String, String)>> {
        self.read_known([left, right], self.file(bytes.as_ref()))
    }

    fn read_known(&self, sides: [&Domain; 2], file: File<'_>) -> Result<Vec<(String, String)>> {
        let mut pairs = Vec::new();
        self.open(&Godel, file, Content::Relation, &mut |source, syntax| {
            let delimiters = Delimiter::candidates(source.text, self.separator)?;
            let mut lists: Vec<PairList> = PairList::readings(source, &delimiters, sides).collect();
            let is_of_states =
                |list: &PairList| !list.pairs.is_empty() && check(&list.pairs, sides).is_ok();
            pairs = match lists.iter().position(is_of_states) {
                Some(at) => lists.swap_remove(at).taken(source),
                // Two columns that are no relation are a list with a wrong name, which `check` finds.
                None => match syntax.and_then(|syntax| of_relation(source, &syntax)) {
                    Err(_) if !lists.is_empty() => lists.swap_remove(0).taken(source),
                    outcome => outcome?,
                },
            };
            if pairs.is_empty() {
                source.warnings.of_file(Doubt::reading("it has no pair"));
            }
            check(&pairs, sides)
        })?;
        Ok(pairs.into_iter().map(|(names, _)| names.into()).collect())
    }
}

/// The nonzero pairs of a relation, and all those of an alignment in JSON, whatever their scores.
fn of_relation(source: Source<'_>, syntax: &Syntax) -> Result<Vec<Listed>> {
    let is_alignment =
        source.text.trim_start().starts_with('{') && source.text.contains("\"confidence\":");
    let mut pairs = Vec::new();
    entries(source, syntax, &mut |record, line| {
        let (names, degree) = match record {
            Record::Label { state, proposition, degree } => ([state, proposition], degree),
            Record::Transition { source, target, degree, .. } => ([source, target], degree),
            Record::Left(_) | Record::Right(_) | Record::Start => return Ok(()),
            Record::State(state) | Record::Initial { state, .. } => {
                return Err(InputFault::malformed("a left and a right state", state).at_line(line));
            }
        };
        let degree = degree.map(|text| read_degree(&Godel, text)).transpose();
        if degree.map_err(|error| InputFault::from(error).at_line(line))? != Some(Godel.zero())
            || is_alignment
        {
            pairs.push((names.map_both(String::from), line));
        }
        Ok(())
    })?;
    Ok(pairs)
}

fn check(pairs: &[Listed], sides: [&Domain; 2]) -> Result<()> {
    for (names, line) in pairs {
        for ((name, states), side) in names.iter().zip(sides).zip(["left", "right"]) {
            if states.as_names().position(name).is_none() {
                let reason = format!("the {side} model has no state `{}`", excerpt(name));
                return Err(InputFault::ambiguous(reason).at_line(*line));
            }
        }
    }
    Ok(())
}
