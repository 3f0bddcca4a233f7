//! What can be wrong with a file, a text or an entry.

use std::fmt;

use super::{DegreeError, Error, Place};
use crate::message::{Advice, Message, Remedy};
use crate::text::{excerpt, printable};

/// What is wrong at a [`Place`] of the input.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum InputFault {
    /// A degree is wrong.
    #[error("{}", self.message())]
    Degree(#[from] DegreeError),
    /// A line does not follow its format.
    #[error("{}", self.message())]
    #[non_exhaustive]
    Malformed {
        /// What the format asks for.
        expected: String,
        /// The start of what stands there.
        found: String,
        /// What can be done about it.
        advice: Advice,
    },
    /// One entry is given two degrees.
    #[error("{}", self.message())]
    #[non_exhaustive]
    Conflict {
        /// The entry.
        entry: Box<str>,
        /// The degree given first.
        first: Box<str>,
        /// The degree given here.
        second: Box<str>,
        /// Where the first was given.
        earlier: Box<Place>,
        /// What can be done about it.
        advice: Advice,
    },
    /// There is no state.
    #[error("the model is empty: it needs at least one state")]
    Empty,
    /// The input can be read in two ways.
    #[error("{}", self.message())]
    #[non_exhaustive]
    Ambiguous {
        /// The readings.
        reason: String,
        /// What can be done about it.
        advice: Advice,
    },
    /// A header disagrees with the body or is past a limit.
    #[error("{}", printable(reason))]
    #[non_exhaustive]
    Header {
        /// The claim and the facts.
        reason: String,
    },
    /// An Aldebaran file has probability distributions.
    #[error("this is a probabilistic system, and distributions are not fuzzy degrees")]
    Probabilistic,
    /// The bytes are not text in the expected encoding.
    #[error("{}", self.message())]
    #[non_exhaustive]
    Encoding {
        /// The encoding that was tried.
        encoding: &'static str,
    },
    /// The file is in a format that is recognised, but not read.
    #[error("{}", self.message())]
    #[non_exhaustive]
    Unsupported {
        /// The format.
        format: &'static str,
        /// How to get its content in.
        advice: &'static str,
        /// The options that would help with that.
        remedies: Advice,
    },
}

impl InputFault {
    /// What the fault says, with its remedies as data.
    pub fn message(&self) -> Message {
        match self {
            Self::Degree(error) => Message::new(error, error.advice()),
            Self::Malformed { expected, found, advice } => {
                Message::new(format_args!("expected {expected}, found `{found}`"), advice.clone())
            }
            Self::Conflict { entry, first, second, earlier, advice } => Message::new(
                format_args!(
                    "{entry} has degree {second} here but {first} at {}",
                    earlier.describe()
                ),
                advice.clone(),
            ),
            Self::Ambiguous { reason, advice } => Message::new(reason, advice.clone()),
            Self::Encoding { encoding } => Message::new(
                format_args!("the text is not valid {encoding}"),
                Advice::of("name its encoding with ", Remedy::Encoding, ""),
            ),
            Self::Unsupported { format, advice, remedies } => Message::new(
                format_args!("this is {format}, which is not read; {advice}"),
                remedies.clone(),
            ),
            Self::Empty | Self::Header { .. } | Self::Probabilistic => {
                Message::new(self, Advice::default())
            }
        }
    }

    pub(crate) fn ambiguous(reason: impl Into<String>) -> Self {
        Self::Ambiguous { reason: reason.into(), advice: Advice::default() }
    }

    #[cfg(feature = "io")]
    pub(crate) fn unsupported(format: &'static str, advice: &'static str) -> Self {
        Self::Unsupported { format, advice, remedies: Advice::default() }
    }

    /// The fault with `advice` in place of its own, if it is of a kind that holds any.
    #[must_use]
    pub(crate) fn advising(mut self, advice: Advice) -> Self {
        match &mut self {
            Self::Malformed { advice: own, .. }
            | Self::Conflict { advice: own, .. }
            | Self::Ambiguous { advice: own, .. }
            | Self::Unsupported { remedies: own, .. } => *own = advice,
            Self::Degree(_)
            | Self::Empty
            | Self::Header { .. }
            | Self::Probabilistic
            | Self::Encoding { .. } => {}
        }
        self
    }

    pub(crate) fn malformed(expected: impl Into<String>, found: &str) -> Self {
        Self::Malformed {
            expected: expected.into(),
            found: excerpt(found.trim()),
            advice: Advice::default(),
        }
    }

    pub(crate) fn conflict(
        entry: String,
        first: impl fmt::Display,
        second: impl fmt::Display,
        earlier: Place,
    ) -> Self {
        let [entry, first, second] = [entry, first.to_string(), second.to_string()].map(Into::into);
        Self::Conflict { entry, first, second, earlier: earlier.into(), advice: Advice::default() }
    }

    pub(crate) fn at(self, place: Place) -> Error {
        Error::Input { place, cause: self }
    }

    #[cold]
    pub(crate) fn at_line(self, line: usize) -> Error {
        self.at(Place::of_line(line))
    }
}
