//! Messages that each caller words for its own readers.
//!
//! What cures an error is a call in Rust, a flag of the program and a keyword in Python. So a message
//! holds its [`Remedy`] as data, and the name is put in last.

use std::borrow::Cow;
use std::fmt;

use crate::text::printable;

/// An option or a call that a [`Message`] may advise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Remedy {
    /// Say what the columns of a table are.
    Columns,
    /// Say what parts the cells of a table.
    Separator,
    /// Name the encoding of a file.
    Encoding,
    /// Say what an edge without a degree means.
    Missing,
    /// Name the states of GraphML by an attribute.
    Names,
    /// Rename an action.
    Rename,
    /// Map the weights of transitions into `[0, 1]`.
    Rescale,
    /// Read each transition both ways.
    Undirected,
    /// Keep the better of two degrees for one entry.
    Duplicates,
    /// Add up the weights of a repeated edge.
    Sum,
    /// Keep the sign of a weight in the name of its action or proposition.
    Signed,
    /// Read a file as a matrix.
    ReadMatrix,
    /// Read a file in the paper's format.
    ReadPaper,
    /// Read a file as a table.
    ReadTable,
    /// Read a file as BA.
    ReadBa,
    /// Take the words of a file in BA as finite.
    Finite,
    /// Let every state accept.
    Traces,
    /// Hide an action.
    Hide,
    /// Name the states by their indices.
    Renumber,
    /// Put one state before the initial ones.
    Root,
    /// Take the initial states from a proposition.
    InitialFrom,
    /// Look only so many moves ahead.
    Depth,
    /// Compare only some pairs.
    Pairs,
    /// Score the states, and not compare them.
    Scores,
    /// Let a degree fall more often.
    IterationLimit,
    /// Change what a lattice declares of itself.
    Structure,
}

impl Remedy {
    /// Its name in this crate.
    fn call(self) -> &'static str {
        match self {
            Self::Columns => "Reader::columns",
            Self::Separator => "Reader::separator",
            Self::Encoding => "Reader::encoding",
            Self::Missing => "Reader::missing",
            Self::Names => "Reader::names",
            Self::Rename => "Reader::rename",
            Self::Rescale => "Reader::rescale",
            Self::Undirected => "Reader::undirected",
            Self::Duplicates => "Duplicates::Max",
            Self::Sum => "Duplicates::Sum",
            Self::Signed => "Reader::signed",
            Self::ReadMatrix => "Format::Matrix",
            Self::ReadPaper => "Format::Paper",
            Self::ReadTable => "Format::Csv",
            Self::ReadBa => "Format::Ba",
            Self::Finite => "Reader::new",
            Self::Traces => "Solver::traces",
            Self::Hide => "Solver::hide",
            Self::Renumber => "KripkeModel::renumbered",
            Self::Root => "KripkeModel::rooted",
            Self::InitialFrom => "KripkeModel::with_initial_from",
            Self::Depth => "Solver::depth",
            Self::Pairs => "Solver::compare_pairs",
            Self::Scores => "Matcher::scores",
            Self::IterationLimit => "Solver::iteration_limit",
            Self::Structure => "ResiduatedLattice::structure",
        }
    }
}

/// The remedies that an error or a warning holds, each with the words around its name. They are read
/// through its [`Message`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Advice(Option<Box<Clause>>);

/// The clauses are chained, so that an error without any pays for one pointer.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Clause {
    before: Cow<'static, str>,
    remedy: Remedy,
    after: Cow<'static, str>,
    rest: Advice,
}

impl Advice {
    /// The clause that has the name of `remedy` between `before` and `after`.
    pub(crate) fn of(
        before: impl Into<Cow<'static, str>>,
        remedy: Remedy,
        after: impl Into<Cow<'static, str>>,
    ) -> Self {
        let (before, after) = (before.into(), after.into());
        Self(Some(Box::new(Clause { before, remedy, after, rest: Self::default() })))
    }

    /// What to do about a negative weight.
    pub(crate) fn signs() -> Self {
        Self::of("", Remedy::Signed, " keeps the sign, as a second action or proposition")
    }

    /// What to do about a model that has no initial state.
    pub(crate) fn initial() -> Self {
        Self::of("take them from a proposition with ", Remedy::InitialFrom, "")
    }

    /// These clauses, and then those of `more`.
    #[must_use]
    pub(crate) fn and(self, more: Self) -> Self {
        let Some(first) = self.0 else { return more };
        Self(Some(Box::new(Clause { rest: first.rest.and(more), ..*first })))
    }

    fn clauses(&self) -> impl Iterator<Item = &Clause> {
        std::iter::successors(self.0.as_deref(), |clause| clause.rest.0.as_deref())
    }
}

/// What an error or a warning says: a fact, and what may be done about it.
///
/// It prints with the names that the remedies have in this crate. A program with options of its own
/// [words](Self::worded) it.
///
/// ```
/// use fuzzy_kripke::{Godel, KripkeModel, Remedy};
///
/// let message = "a,b,0.5".parse::<KripkeModel<Godel>>().unwrap_err().message();
/// assert!(message.remedies().eq([Remedy::Columns]));
/// assert!(message.to_string().contains("`Reader::columns`"));
/// assert!(message.worded(|_| Some("--columns")).contains("`--columns`"));
/// assert!(!message.worded(|_| None).contains("columns"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Message {
    pub(crate) fact: String,
    pub(crate) advice: Advice,
}

impl Message {
    pub(crate) fn new(fact: impl fmt::Display, advice: Advice) -> Self {
        Self { fact: fact.to_string(), advice }
    }

    /// The message with `prefix` before its fact.
    pub(crate) fn after(self, prefix: impl fmt::Display) -> Self {
        Self { fact: format!("{prefix}{}", self.fact), ..self }
    }

    /// What it advises, in order.
    pub fn remedies(&self) -> impl Iterator<Item = Remedy> {
        self.advice.clauses().map(|clause| clause.remedy)
    }

    /// The text, with each remedy under the `name` that its reader knows. Advice whose remedy has no
    /// name is left out, as that reader could not follow it.
    pub fn worded<'n>(&self, name: impl Fn(Remedy) -> Option<&'n str>) -> String {
        let mut text = self.fact.clone();
        for Clause { before, remedy, after, .. } in self.advice.clauses() {
            if let Some(name) = name(*remedy) {
                text.extend(["; ", before, "`", name, "`", after]);
            }
        }
        printable(&text)
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.worded(|remedy| Some(remedy.call())))
    }
}
