//! Turns the entries of a file into a model.

use std::path::Path;

use super::{File, Reader};
use crate::error::{Error, InputFault, Place, Result};
use crate::io::Rescale;
use crate::io::bytes::read_file;
#[cfg(feature = "graphml")]
use crate::io::graphml;
#[cfg(feature = "json")]
use crate::io::json;
use crate::io::rescale::Range;
use crate::io::source::{Content, Sink, Source};
use crate::io::syntax::Syntax;
use crate::io::warning::Warnings;
use crate::io::weights::{Sums, negative, send_signed};
use crate::io::{aldebaran, ba, edge_list, in_file, market, missing, paper};
use crate::lattice::values::number::truth;
use crate::lattice::{ResiduatedLattice, read_degree};
use crate::message::{Advice, Remedy};
use crate::model::collector::Collector;
use crate::model::record::{Bearer, DegreeCache, Record};
use crate::model::{Duplicates, KripkeModel, Selection, text};

impl Reader {
    /// The scale that this reader would give the content of a model's file, as a fixed one. Two files that
    /// are compared need the [wider](Rescale::wider) of theirs, or their largest weights would both be 1.
    ///
    /// # Errors
    ///
    /// As for [`Reader::model`].
    pub fn scale_of<L: ResiduatedLattice>(
        &self,
        lattice: &L,
        bytes: impl AsRef<[u8]>,
    ) -> Result<Option<Rescale>> {
        let (quiet, mut range) = (Self { listener: None, ..self.clone() }, None);
        quiet.open(
            lattice,
            self.file(bytes.as_ref()),
            Content::Weights,
            &mut |source, syntax| {
                range = self.range(source, &syntax?)?;
                Ok(())
            },
        )?;
        Ok(range.and_then(Range::fixed))
    }
    pub(super) fn read_model<L: ResiduatedLattice>(
        &self,
        lattice: L,
        file: File<'_>,
    ) -> Result<KripkeModel<L>> {
        let (mut model, mut system) = (Collector::new(lattice.clone()), None);
        // The edges are added up before they are collected, as only their sums must be degrees.
        model.duplicates = match self.duplicates {
            Duplicates::Refuse | Duplicates::Sum => Duplicates::Refuse,
            Duplicates::Max => Duplicates::Max,
        };
        let content = if self.rescale.is_some() { Content::Weights } else { Content::Model };
        // The lines of the second file are counted on from a number that the first cannot reach.
        let (mut first_lines, mut were_typed) = (0, false);
        self.open(&lattice, file, content, &mut |source, syntax| {
            let syntax = syntax?;
            (first_lines, were_typed) = (source.text.len() + 1, syntax.is_foreign_table());
            if let Syntax::Aldebaran = syntax {
                system = Some(aldebaran::read(lattice.clone(), source.text)?);
            }
            self.collect_first(&mut model, source, &syntax)
        })?;
        if let Some(system) = system.take_if(|_| self.propositions.is_some() || self.undirected) {
            system.ensure_room_for_copy()?;
            let duplicates = model.duplicates;
            model = system.copy(Selection::ALL);
            model.duplicates = duplicates;
        }
        if let Some(second) = &self.propositions {
            self.add_propositions(&mut model, second, first_lines)
                .map_err(|error| in_file(without_advice(error), second))?;
        }
        // Counts that are listed twice may well be meant to add up.
        if self.rescale.is_some() && self.duplicates == Duplicates::Refuse {
            model.refuse_repeats();
        }
        if self.undirected {
            model.mirror_transitions()?;
        }
        let first_file = file.path.filter(|_| self.propositions.is_some());
        let place = |origin: usize| match origin.checked_sub(first_lines).filter(|&line| line > 0) {
            Some(line) => Place::of_line(line).in_file(self.propositions.as_deref()),
            None => Place::of_line(origin).in_file(first_file),
        };
        let model = system.map_or_else(|| model.finish(&place), Ok);
        let model = self.rename_actions(model.map_err(|error| file.blame(error))?, file)?;
        let names = [model.states().as_names(), &model.actions, &model.propositions];
        for (sort, names) in ["states", "actions", "propositions"].into_iter().zip(names) {
            self.check_names(file, sort, names, were_typed)?;
        }
        Ok(model)
    }

    fn collect_first<L: ResiduatedLattice>(
        &self,
        model: &mut Collector<L>,
        source: Source<'_>,
        syntax: &Syntax,
    ) -> Result<()> {
        let range = self.range(source, syntax);
        let (collected, range) = match range {
            Ok(range) => (self.collect(model, source, syntax, range.as_ref(), 0), range),
            Err(error) => (Err(error), None),
        };
        match *syntax {
            Syntax::Paper(evidence) => paper::check(collected, model, source, evidence)?,
            _ => collected?,
        }
        if self.is_for_words && matches!(syntax, Syntax::Ba) {
            let reason = "BA is a format for Büchi automata, whose infinite words may differ from the finite ones that count here";
            let advice = Advice::of("if finite words are meant, read it with ", Remedy::Finite, "");
            return Err(InputFault::ambiguous(reason).advising(advice).at(Place::default()));
        }
        source.warnings.unused("option", self.unheeded(syntax));
        range.map_or(Ok(()), |range| range.check(source, syntax, model.zero_transitions()))
    }

    /// The options that mean nothing to a file of this `syntax`. They may be for another file.
    fn unheeded(&self, syntax: &Syntax) -> impl Iterator<Item = &'static str> {
        let has_cells = matches!(syntax, Syntax::Table(_) | Syntax::Matrix(_));
        #[cfg(feature = "graphml")]
        let (is_graphml, has_names) = (matches!(syntax, Syntax::GraphMl), self.names.is_some());
        #[cfg(not(feature = "graphml"))]
        let (is_graphml, has_names) = (false, false);
        let has_columns = is_graphml || matches!(syntax, Syntax::Table(_) | Syntax::EdgeList);
        let options = [
            ("columns", self.columns.is_some() && !has_columns),
            ("separator", self.separator.is_some() && !has_cells),
            ("names", has_names && !is_graphml),
        ];
        options.into_iter().filter(|option| option.1).map(|option| option.0)
    }

    /// The weights that become the least and the greatest degree, if the file is rescaled.
    fn range(&self, source: Source<'_>, syntax: &Syntax) -> Result<Option<Range>> {
        let Some(rescale) = &self.rescale else { return Ok(None) };
        if self.is_signed && rescale.has_negatives() {
            return Err(Error::invalid(
                "scale",
                "signed weights count by their size, so it starts at 0",
            ));
        }
        let quiet = Source { warnings: &Warnings::default(), ..source };
        let weights = |show: &mut dyn FnMut(&str) -> Result<(), InputFault>| {
            self.weighed(quiet, syntax, &mut |record, line| match record {
                Record::Transition { degree: Some(weight), .. } if !source.is_missing(weight) => {
                    show(weight).map_err(|fault| fault.at_line(line))
                }
                _ => Ok(()),
            })
        };
        rescale.resolve(weights).map(Some)
    }

    fn add_propositions<L: ResiduatedLattice>(
        &self,
        model: &mut Collector<L>,
        path: &Path,
        first_line: usize,
    ) -> Result<()> {
        let (legacy, listener) = (self.legacy.clone(), self.listener.clone());
        let plain = Self { legacy, listener, is_signed: self.is_signed, ..Self::new() };
        let file = File { bytes: &read_file(path)?, path: Some(path) };
        plain.open(&model.lattice.clone(), file, Content::Model, &mut |source, syntax| {
            let syntax = &syntax?;
            if let Syntax::Aldebaran | Syntax::EdgeList | Syntax::Matrix(_) | Syntax::MatrixMarket =
                syntax
            {
                return Err(Error::invalid(
                    "file of propositions",
                    "its format has only transitions",
                ));
            }
            plain.collect(model, source, syntax, None, first_line)
        })
    }

    fn rename_actions<L: ResiduatedLattice>(
        &self,
        model: KripkeModel<L>,
        file: File<'_>,
    ) -> Result<KripkeModel<L>> {
        // Sums have joined the actions that get one name already.
        let is_absent = |old: &&String| {
            self.duplicates != Duplicates::Sum
                && [old, &negative(old)].iter().all(|it| model.action_id(it).is_none())
        };
        self.warnings(file)
            .unused("renaming", self.renamed.iter().map(|names| &names.0).filter(is_absent));
        let mut names = foldhash::HashMap::default();
        let signed = self.renamed.iter().filter(|_| self.is_signed);
        let negatives: Vec<_> = signed.map(|(old, new)| (negative(old), negative(new))).collect();
        for (old, new) in &self.renamed {
            if let Some(other) =
                names.insert(old.as_str(), new.as_str()).filter(|other| other != new)
            {
                let reason = format!("`{old}` is renamed both to `{other}` and to `{new}`");
                return Err(Error::invalid("renaming", reason));
            }
        }
        for (old, new) in &negatives {
            names.entry(old).or_insert(new);
        }
        if names.keys().all(|old| model.action_id(old).is_none()) {
            return Ok(model);
        }
        model.with_actions(&Vec::from_iter(
            model.actions().map(|old| *names.get(old).unwrap_or(&old)),
        ))
    }

    /// Adds the entries of a file to `model`, with their lines counted on from `first_line`.
    fn collect<L: ResiduatedLattice>(
        &self,
        model: &mut Collector<L>,
        source: Source<'_>,
        syntax: &Syntax,
        range: Option<&Range>,
        first_line: usize,
    ) -> Result<()> {
        if matches!(syntax, Syntax::Aldebaran) && self.duplicates == Duplicates::Sum {
            return Err(Error::invalid("option", "Aldebaran has no weights to add up"));
        } else if !matches!(syntax, Syntax::Aldebaran) {
            model.expect_bytes(source.text.len());
        }
        let read = |lattice: &L, text: &str, bearer| match (range, bearer) {
            (Some(range), Bearer::Transition) => range.degree(lattice, text),
            _ => unscaled(lattice, text, bearer),
        };
        let mut cache = DegreeCache::default();
        self.with_entries(
            source,
            syntax,
            #[inline(always)]
            |record, line| {
                model.make_room()?;
                let origin = first_line + line;
                let added = model.record(record, origin, &mut cache, read).or_else(|fault| {
                    let mut substitutes = missing::substitutes(source, record, fault)?.into_iter();
                    substitutes
                        .try_for_each(|record| model.record(record, origin, &mut cache, read))
                });
                added.map_err(|fault| fault.at_line(line))
            },
        )
    }

    /// As [`weighed`](Self::weighed), but the paper's format, whose reader is small, is compiled together
    /// with `sink`.
    #[inline]
    fn with_entries(
        &self,
        source: Source<'_>,
        syntax: &Syntax,
        mut sink: impl FnMut(Record<'_>, usize) -> Result<()>,
    ) -> Result<()> {
        if matches!(syntax, Syntax::Paper(_))
            && !self.is_signed
            && self.duplicates != Duplicates::Sum
        {
            return text::read(source.text, sink);
        }
        self.weighed(source, syntax, &mut sink)
    }

    /// Hands each entry of a model's file to `sink`, after the sums and the signs that were asked for.
    fn weighed(&self, source: Source<'_>, syntax: &Syntax, sink: &mut Sink<'_>) -> Result<()> {
        let mut signed;
        let sink: &mut Sink<'_> = if self.is_signed {
            signed = |record: Record<'_>, line| send_signed(record, line, sink);
            &mut signed
        } else {
            sink
        };
        if self.duplicates != Duplicates::Sum {
            return entries(source, syntax, sink);
        }
        let mut sums = Sums::new(source, self.undirected, &self.renamed);
        entries(source, syntax, &mut |record, line| sums.add(record, line, sink))?;
        sums.finish(sink)
    }
}

/// The options of reading are for the first file, so an error in the second must not advise them.
fn without_advice(error: Error) -> Error {
    match error {
        Error::Input { place, cause } => cause.advising(Advice::default()).at(place),
        other => other,
    }
}

/// The degree that `text` spells. Unless the lattice has such words, `True` and `False` are the weights 1
/// and 0 of a transition, and say whether a label holds.
fn unscaled<L: ResiduatedLattice>(
    lattice: &L,
    text: &str,
    bearer: Bearer,
) -> Result<L::Value, InputFault> {
    let degree = read_degree(lattice, text).or_else(|error| match (truth(text), bearer) {
        (None, _) => Err(error),
        (Some(is_true), Bearer::Transition) => {
            read_degree(lattice, if is_true { "1" } else { "0" })
        }
        (Some(is_true), Bearer::State) => Ok(if is_true { lattice.one() } else { lattice.zero() }),
    });
    Ok(degree.map_err(|error| error.in_file(bearer == Bearer::Transition))?)
}

/// Hands each entry of a model's file to `sink`.
fn entries(source: Source<'_>, syntax: &Syntax, sink: &mut Sink<'_>) -> Result<()> {
    match syntax {
        Syntax::Paper(_) => text::read(source.text, sink),
        // It has no degrees, and a reader of its own that works with indices.
        Syntax::Aldebaran => Ok(()),
        Syntax::Table(table) => table.read(source, sink),
        Syntax::Matrix(matrix) => matrix.read(source, sink),
        Syntax::MatrixMarket => market::read(source, sink),
        Syntax::EdgeList => edge_list::read(source, sink),
        Syntax::Ba => ba::read(source, sink),
        #[cfg(feature = "json")]
        Syntax::Json => json::read_model(source, sink),
        #[cfg(feature = "graphml")]
        Syntax::GraphMl => graphml::read(source, sink),
    }
}
