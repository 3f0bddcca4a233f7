//! Turns the entries of a file into a model or a relation.

use std::path::{Path, PathBuf};

use super::decode::{decode, read_file};
#[cfg(feature = "json")]
use super::json;
use super::syntax::{Syntax, entries, refuse_headerless};
use super::{Columns, Format, Rescale, Sink, aldebaran, in_file};
use crate::error::{Error, InputFault, Place, Result};
use crate::fuzzy::{Domain, FuzzyRelation, StateId};
use crate::lattice::{ResiduatedLattice, read_degree};
use crate::model::collector::Collector;
use crate::model::record::{DegreeCache, Record};
use crate::model::text;
use crate::model::{Duplicates, KripkeModel};
use crate::util::lines::lines;
use crate::util::names::Names;

/// Reads models and relations, with options.
///
/// ```
/// use fuzzy_kripke::io::Reader;
/// use fuzzy_kripke::{Duplicates, Product};
///
/// let facts = "ann\tknows\tbob\t0.7\nann\tknows\tbob\t0.9\n";
/// let reader = Reader::new().columns("source,action,target,degree".parse()?);
/// let model = reader.duplicates(Duplicates::Max).model_from_bytes(Product, facts)?;
/// assert_eq!(model.action("knows").get("ann", "bob")?, 0.9);
/// # Ok::<(), fuzzy_kripke::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Reader {
    format: Option<Format>,
    columns: Option<Columns>,
    duplicates: Duplicates,
    rescale: Option<Rescale>,
    encoding: Option<String>,
    propositions: Option<PathBuf>,
}

impl Reader {
    /// A reader that goes by the file's extension, and then by its content.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads this format, whatever the extension.
    pub fn format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }

    /// Reads a table with these columns. It then needs no header, and a header is passed over.
    /// Files that are `.in`, `.aut` or `.json` by name are still read as such.
    pub fn columns(self, columns: Columns) -> Self {
        Self { columns: Some(columns), ..self }
    }

    /// Chooses what two degrees for one entry of a model mean. By default they are an error.
    pub fn duplicates(self, duplicates: Duplicates) -> Self {
        Self { duplicates, ..self }
    }

    /// Maps the weights of a model's transitions into `[0, 1]`.
    pub fn rescale(self, rescale: Rescale) -> Self {
        Self { rescale: Some(rescale), ..self }
    }

    /// Names a legacy encoding, such as `windows-1250`. UTF-8 and UTF-16 are recognised without it.
    pub fn encoding(self, label: impl Into<String>) -> Self {
        Self { encoding: Some(label.into()), ..self }
    }

    /// Adds to each model the labels of a second file: a table with a header such as
    /// `state,proposition,degree`, or an `.in` file.
    pub fn propositions(self, path: impl Into<PathBuf>) -> Self {
        Self { propositions: Some(path.into()), ..self }
    }

    /// Reads a model from a file.
    pub fn model<L: ResiduatedLattice>(
        &self,
        lattice: L,
        path: impl AsRef<Path>,
    ) -> Result<KripkeModel<L>> {
        let path = path.as_ref();
        read_file(path)
            .and_then(|bytes| self.read_model(lattice, &bytes, Some(path)))
            .map_err(|error| in_file(error, path))
    }

    /// Reads a model from the content of a file.
    pub fn model_from_bytes<L: ResiduatedLattice>(
        &self,
        lattice: L,
        bytes: impl AsRef<[u8]>,
    ) -> Result<KripkeModel<L>> {
        self.read_model(lattice, bytes.as_ref(), None)
    }

    /// Reads a relation from a file. Its states are those that the file mentions.
    pub fn relation<L: ResiduatedLattice>(
        &self,
        lattice: L,
        path: impl AsRef<Path>,
    ) -> Result<FuzzyRelation<L>> {
        let path = path.as_ref();
        read_file(path)
            .and_then(|bytes| self.read_relation(lattice, &bytes, Some(path)))
            .map_err(|error| in_file(error, path))
    }

    /// Reads a relation from the content of a file.
    pub fn relation_from_bytes<L: ResiduatedLattice>(
        &self,
        lattice: L,
        bytes: impl AsRef<[u8]>,
    ) -> Result<FuzzyRelation<L>> {
        self.read_relation(lattice, bytes.as_ref(), None)
    }

    fn syntax(&self, text: &str, path: Option<&Path>) -> Result<Syntax> {
        Syntax::of(text, path, self.format, self.columns.as_ref())
    }

    fn read_model<L: ResiduatedLattice>(
        &self,
        lattice: L,
        bytes: &[u8],
        path: Option<&Path>,
    ) -> Result<KripkeModel<L>> {
        let mut model = Collector::new(lattice);
        model.duplicates = self.duplicates;
        let text = decode(bytes, self.encoding.as_deref())?;
        let syntax = self.syntax(&text, path)?;
        self.collect(&mut model, &text, &syntax, 0)?;
        match syntax {
            Syntax::Paper { doubtful: true } => refuse_headerless(&model, &text)?,
            Syntax::Paper { .. } if self.format.is_none() => model.refuse_edge_list(&text)?,
            _ => {}
        }
        // The lines of the second file are counted on from a number that the first cannot reach.
        let first_lines = text.len() + 1;
        if let Some(second) = &self.propositions {
            self.add_propositions(&mut model, second, first_lines)
                .map_err(|error| in_file(error, second))?;
        }
        model.finish(&|origin| match origin.checked_sub(first_lines).filter(|&line| line > 0) {
            Some(line) => Place::of_line(line).in_file(self.propositions.as_deref()),
            None => Place::of_line(origin).in_file(path.filter(|_| self.propositions.is_some())),
        })
    }

    fn add_propositions<L: ResiduatedLattice>(
        &self,
        model: &mut Collector<L>,
        path: &Path,
        first_line: usize,
    ) -> Result<()> {
        let (plain, bytes) = (Self::new(), read_file(path)?);
        let text = decode(&bytes, self.encoding.as_deref())?;
        match plain.syntax(&text, Some(path))? {
            Syntax::Aldebaran => {
                Err(Error::invalid("file of propositions", "the Aldebaran format has none"))
            }
            syntax => plain.collect(model, &text, &syntax, first_line),
        }
    }

    fn collect<L: ResiduatedLattice>(
        &self,
        model: &mut Collector<L>,
        text: &str,
        syntax: &Syntax,
        first_line: usize,
    ) -> Result<()> {
        model.expect_bytes(text.len());
        if let Syntax::Aldebaran = syntax {
            return aldebaran::read(text, model);
        }
        let weights = |show: &mut dyn FnMut(&str) -> Result<(), InputFault>| {
            entries(text, syntax, |record, _| {
                if let Record::Transition { degree, .. } = record { show(degree) } else { Ok(()) }
            })
        };
        let range = self.rescale.as_ref().map(|rescale| rescale.resolve(weights)).transpose()?;
        let mut cache = DegreeCache::default();
        entries(
            text,
            syntax,
            #[inline(always)]
            |record, line| {
                model.record(record, first_line + line, &mut cache, |lattice, degree| {
                    match (&range, record) {
                        (Some(range), Record::Transition { .. }) => range.degree(lattice, degree),
                        _ => Ok(read_degree(lattice, degree)?),
                    }
                })
            },
        )
    }

    fn read_relation<L: ResiduatedLattice>(
        &self,
        lattice: L,
        bytes: &[u8],
        path: Option<&Path>,
    ) -> Result<FuzzyRelation<L>> {
        let text = &decode(bytes, self.encoding.as_deref())?;
        let (mut names, mut listed) = ([Names::default(), Names::default()], Vec::new());
        let sink: &mut Sink<'_> = &mut |record, line| match record {
            Record::Label { state: left, proposition: right, degree }
            | Record::Transition { source: left, target: right, degree, .. } => {
                let [x, u] = [(0, left), (1, right)]
                    .map(|(side, name)| StateId::new(names[side].intern(name)));
                listed.push((x, u, read_degree(&lattice, degree)?, line));
                Ok(())
            }
            Record::State(state) => Err(InputFault::malformed("`left right degree`", state)),
        };
        // What `compare` prints has no header, and a relation's columns have only one order.
        let first_line =
            lines(text).find(|(_, line)| !line.starts_with('#')).map_or("", |first| first.1);
        let is_pair = |record: Record<'_>, _| match record {
            Record::Label { degree, .. } => Ok(read_degree(&lattice, degree).map(drop)?),
            _ => Ok(()),
        };
        let headless = self.columns.is_none() && text::read_pairs(first_line, is_pair).is_ok();
        let declared: [Vec<String>; 2] = match if headless {
            Syntax::Paper { doubtful: false }
        } else {
            self.syntax(text, path)?
        } {
            Syntax::Paper { .. } => text::read_pairs(text, sink).map(|()| Default::default())?,
            Syntax::Table(table) => table.read(text, sink).map(|()| Default::default())?,
            #[cfg(feature = "json")]
            Syntax::Json => json::read_relation(text, sink)?,
            Syntax::Aldebaran => {
                return Err(Error::invalid("format", "Aldebaran holds models, not relations"));
            }
        };
        // The listed states come first, in their order.
        let domains = [0, 1].map(|side| {
            Domain::new(declared[side].iter().map(String::as_str).chain(names[side].iter()))
        });
        for (x, u, ..) in &mut listed {
            (*x, *u) = (domains[0].id(&names[0][x.index()])?, domains[1].id(&names[1][u.index()])?);
        }
        let [left, right] = domains;
        FuzzyRelation::from_listed(lattice, left, right, listed, Place::of_line)
    }
}

impl<L: ResiduatedLattice> KripkeModel<L> {
    /// Reads a file, with the defaults of [`Reader`].
    pub fn load(lattice: L, path: impl AsRef<Path>) -> Result<Self> {
        Reader::new().model(lattice, path)
    }
}

impl<L: ResiduatedLattice> FuzzyRelation<L> {
    /// Reads a file, with the defaults of [`Reader`].
    pub fn load(lattice: L, path: impl AsRef<Path>) -> Result<Self> {
        Reader::new().relation(lattice, path)
    }
}
