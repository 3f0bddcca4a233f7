//! The options of reading, and the steps that every file goes through.

mod known;
mod model;
mod relation;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::bytes::{read_file, unpack};
use super::decode::{Legacy, decode};
use super::source::{Content, Source};
use super::syntax::{Clues, Syntax};
use super::warning::{Listener, Warnings};
use super::{
    Columns, Doubt, Format, Missing, Rescale, Warning, extension, foreign, in_file, lookalikes,
};
#[cfg(doc)]
use crate::error::Error;
use crate::error::{InputFault, Place, Result};
use crate::fuzzy::FuzzyRelation;
use crate::lattice::{ResiduatedLattice, read_degree};
use crate::model::{Duplicates, KripkeModel};
use crate::text::without_minus;
use crate::util::names::Names;

/// Takes the entries of a text, given how it is laid out or why that cannot be told.
type Taker<'t> = dyn FnMut(Source<'_>, Result<Syntax>) -> Result<()> + 't;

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
    missing: Option<Missing>,
    #[cfg(feature = "graphml")]
    names: Option<String>,
    rescale: Option<Rescale>,
    legacy: Option<Legacy>,
    /// What a file that is given by its content is called.
    name: Option<PathBuf>,
    propositions: Option<PathBuf>,
    separator: Option<char>,
    undirected: bool,
    is_signed: bool,
    is_for_words: bool,
    /// The old and the new name of each action that is renamed.
    renamed: Vec<(String, String)>,
    listener: Option<Listener>,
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

    /// Reads a table with these columns. Given in order, they need no header, and overrule one.
    /// A file that is in another format by its name or its first line is still read as such.
    pub fn columns(self, columns: Columns) -> Self {
        Self { columns: Some(columns), ..self }
    }

    /// Parts the cells of a table or a matrix by this character only. A space stands for any run of
    /// white space.
    pub fn separator(self, separator: char) -> Self {
        Self { separator: Some(separator), ..self }
    }

    /// Adds each transition of a model in the other direction too.
    pub fn undirected(self) -> Self {
        Self { undirected: true, ..self }
    }

    /// Reads a negative weight of the action `a` as one of `-a`, by its size, and likewise for a
    /// proposition. A weight of 0 is then no entry. A scale applies to the sizes, and must start at 0.
    ///
    /// ```
    /// use fuzzy_kripke::{Duplicates, Godel, io::Reader};
    ///
    /// let votes = "from,to,weight\nann,bob,-3\nann,bob,-1\nbob,ann,2";
    /// let reader = Reader::new().duplicates(Duplicates::Sum).signed().rescale("max".parse()?);
    /// assert_eq!(reader.model_from_bytes(Godel, votes)?.to_string(), "ann bob -r 1\nbob ann r 0.5\n");
    /// # Ok::<(), fuzzy_kripke::Error>(())
    /// ```
    pub fn signed(self) -> Self {
        Self { is_signed: true, ..self }
    }

    /// Says that the models serve a question about finite words. A file in BA is then refused, as that format
    /// is for Büchi automata, whose words are infinite. Leave this out to read it all the same.
    pub fn finite_words(self) -> Self {
        Self { is_for_words: true, ..self }
    }

    /// Gives the action `old` the name `new`, such as CADP's `i` mCRL2's `tau`. All renamings apply
    /// at once, and transitions that then coincide are joined.
    pub fn rename(mut self, old: impl Into<String>, new: impl Into<String>) -> Self {
        self.renamed.push((old.into(), new.into()));
        self
    }

    /// Calls `listen` for each part of a file that is not used. A doubt that could change an answer is an
    /// error, so a reader is safe without this.
    ///
    /// ```
    /// use fuzzy_kripke::Godel;
    /// use fuzzy_kripke::io::{Doubt, Reader};
    ///
    /// let (sender, warnings) = std::sync::mpsc::channel();
    /// let reader = Reader::new().on_warning(move |warning| drop(sender.send(warning)));
    /// reader.model_from_bytes(Godel, "from,how,to\nann,pays,bob")?;
    /// let warning = warnings.try_recv().unwrap();
    /// assert!(matches!(warning.doubt(), Doubt::Unused { names, .. } if names == &["how"]));
    /// # Ok::<(), fuzzy_kripke::Error>(())
    /// ```
    pub fn on_warning(self, listen: impl Fn(Warning) + Send + Sync + 'static) -> Self {
        Self { listener: Some(Listener(Arc::new(listen))), ..self }
    }

    /// Chooses what two degrees for one entry of a model mean. By default they are an error.
    /// [Sums](Duplicates::Sum) are taken before signs and scales, and an edge without a weight counts 1.
    pub fn duplicates(self, duplicates: Duplicates) -> Self {
        Self { duplicates, ..self }
    }

    /// Chooses what an edge without a degree means. By default an empty cell of a table is an error,
    /// and so is `NA` or `nan`, except in a matrix. It also settles the zeros of a full matrix of costs.
    pub fn missing(self, missing: Missing) -> Self {
        Self { missing: Some(missing), ..self }
    }

    /// Names the states of GraphML by this attribute of its nodes, and not by their ids. Two nodes of
    /// one name are an error. Other formats have only one name for a state.
    #[cfg(feature = "graphml")]
    pub fn names(self, attribute: impl Into<String>) -> Self {
        Self { names: Some(attribute.into()), ..self }
    }

    /// Maps the weights of a model's transitions into `[0, 1]`.
    pub fn rescale(self, rescale: Rescale) -> Self {
        Self { rescale: Some(rescale), ..self }
    }

    /// Names the encoding, such as `windows-1250`, of each file that is not UTF-8 and does not say what it is.
    pub fn encoding(self, label: impl Into<String>) -> Self {
        Self { legacy: Some(Legacy::Named(label.into())), ..self }
    }

    /// The same for an encoding that this crate lacks. `decode` gives the text, or the position of the first
    /// byte that is wrong.
    pub fn decoder(
        self,
        decode: impl Fn(&[u8]) -> Result<String, usize> + Send + Sync + 'static,
    ) -> Self {
        Self { legacy: Some(Legacy::Decoded(Arc::new(decode))), ..self }
    }

    /// Says which file the bytes are from that this reader is given. That tells their format, and messages
    /// name it.
    pub fn file_name(self, path: impl Into<PathBuf>) -> Self {
        Self { name: Some(path.into()), ..self }
    }

    /// Adds to each model the labels of a second file: a table with a header such as
    /// `state,proposition,degree`, or an `.in` file.
    pub fn propositions(self, path: impl Into<PathBuf>) -> Self {
        Self { propositions: Some(path.into()), ..self }
    }

    /// Reads a model from a file.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] names the line that is wrong or ambiguous, [`Error::Io`] a file that cannot
    /// be read, and [`Error::Invalid`] a wrong option. [`Error::Limit`] and [`Error::TooLarge`] say
    /// that there is too much.
    pub fn model<L: ResiduatedLattice>(
        &self,
        lattice: L,
        path: impl AsRef<Path>,
    ) -> Result<KripkeModel<L>> {
        let path = path.as_ref();
        read_file(path)
            .and_then(|bytes| self.read_model(lattice, File { bytes: &bytes, path: Some(path) }))
            .map_err(|error| in_file(error, path))
    }

    /// Reads a model from the content of a file.
    ///
    /// # Errors
    ///
    /// As for [`Reader::model`].
    pub fn model_from_bytes<L: ResiduatedLattice>(
        &self,
        lattice: L,
        bytes: impl AsRef<[u8]>,
    ) -> Result<KripkeModel<L>> {
        self.read_model(lattice, self.file(bytes.as_ref()))
    }

    /// Reads a relation from a file. Its states are those that the file mentions.
    ///
    /// # Errors
    ///
    /// As for [`Reader::model`].
    pub fn relation<L: ResiduatedLattice>(
        &self,
        lattice: L,
        path: impl AsRef<Path>,
    ) -> Result<FuzzyRelation<L>> {
        let path = path.as_ref();
        read_file(path)
            .and_then(|bytes| self.read_relation(lattice, File { bytes: &bytes, path: Some(path) }))
            .map_err(|error| in_file(error, path))
    }

    /// Reads a relation from the content of a file.
    ///
    /// # Errors
    ///
    /// As for [`Reader::model`].
    pub fn relation_from_bytes<L: ResiduatedLattice>(
        &self,
        lattice: L,
        bytes: impl AsRef<[u8]>,
    ) -> Result<FuzzyRelation<L>> {
        self.read_relation(lattice, self.file(bytes.as_ref()))
    }

    fn file<'a>(&'a self, bytes: &'a [u8]) -> File<'a> {
        File { bytes, path: self.name.as_deref() }
    }

    /// Unpacks and decodes a file, decides its format, and has `read` take its entries.
    fn open<L: ResiduatedLattice>(
        &self,
        lattice: &L,
        file: File<'_>,
        content: Content,
        read: &mut Taker<'_>,
    ) -> Result<()> {
        let is_zero_an_entry = read_degree(lattice, "0").is_ok_and(|zero| zero != lattice.zero());
        let is_degree = |text: &str| {
            let size = without_minus(text).filter(|_| self.is_signed);
            read_degree(lattice, size.unwrap_or(text)).is_ok()
        };
        self.open_with(is_zero_an_entry, &is_degree, file, content, read)
            .map_err(|error| file.blame(error))
    }

    /// The same, given what a [`Source`] knows of the lattice.
    fn open_with(
        &self,
        is_zero_an_entry: bool,
        is_degree: &dyn Fn(&str) -> bool,
        file: File<'_>,
        content: Content,
        read: &mut Taker<'_>,
    ) -> Result<()> {
        let bytes = unpack(file.bytes)?;
        foreign::refuse_binary(&bytes)?;
        let warnings = &self.warnings(file);
        let extension = file.path.and_then(extension);
        let source = Source {
            text: &decode(&bytes, self.legacy.as_ref())?,
            told: self.format,
            is_undirected: self.undirected,
            content,
            extension: extension.as_deref(),
            columns: self.columns.as_ref(),
            duplicates: self.duplicates,
            missing: self.missing,
            #[cfg(feature = "graphml")]
            names: self.names.as_deref(),
            is_zero_an_entry,
            is_degree,
            warnings,
        };
        let clues = Clues { format: self.format, path: file.path, separator: self.separator };
        read(source, Syntax::of(source, clues))?;
        warnings.finish();
        Ok(())
    }

    /// Refuses names of one `sort` that look the same if they `were_typed` into another program's table. Where
    /// a format has exact names they are kept apart, with a warning.
    fn check_names(
        &self,
        file: File<'_>,
        sort: &str,
        names: &Names,
        were_typed: bool,
    ) -> Result<()> {
        let is_wanted = were_typed || self.listener.is_some();
        let Some(fact) = is_wanted.then(|| lookalikes::find(sort, names)).flatten() else {
            return Ok(());
        };
        if were_typed {
            let reason = format!("{fact}; spell them alike, or visibly apart");
            return Err(InputFault::ambiguous(reason).at(Place::default().in_file(file.path)));
        }
        self.warnings(file).of_file(Doubt::reading(format!("{fact}, and are kept apart")));
        Ok(())
    }

    fn warnings<'a>(&'a self, file: File<'a>) -> Warnings<'a> {
        Warnings::new(self.listener.as_ref(), file.path)
    }
}

/// The content of a file, and its name if it has one.
#[derive(Clone, Copy)]
struct File<'a> {
    bytes: &'a [u8],
    path: Option<&'a Path>,
}

impl File<'_> {
    fn blame(self, error: crate::Error) -> crate::Error {
        self.path.into_iter().fold(error, in_file)
    }
}

impl<L: ResiduatedLattice> KripkeModel<L> {
    /// Reads a file, with the defaults of [`Reader`].
    ///
    /// # Errors
    ///
    /// As for [`Reader::model`].
    pub fn load(lattice: L, path: impl AsRef<Path>) -> Result<Self> {
        Reader::new().model(lattice, path)
    }
}

impl<L: ResiduatedLattice> FuzzyRelation<L> {
    /// Reads a file, with the defaults of [`Reader`].
    ///
    /// # Errors
    ///
    /// As for [`Reader::model`].
    pub fn load(lattice: L, path: impl AsRef<Path>) -> Result<Self> {
        Reader::new().relation(lattice, path)
    }
}
