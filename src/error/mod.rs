//! Everything that can go wrong, with its place and cause.

mod degree;
mod input;
mod lattice;
mod place;

use std::fmt;

pub use degree::{DegreeError, DegreeFault};
pub use input::InputFault;
pub use lattice::{LatticeFault, Law};
pub use place::Place;

use crate::kind::Violation;
use crate::message::{Advice, Message, Remedy};
use crate::text::{excerpt, printable};

/// The result of any fallible call of this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

const DECLARATIONS: &str = " can declare `Structure::product` if the lattice adds or multiplies exactly, \
    as with integer costs; in floating point, `Structure::rounded`, or `Structure::rounded_by` if its \
    values are not `Degree`s, or `Structure::generated` if it has an additive generator";

/// Why a call gave no answer.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file, a text or an entry given to a builder is wrong.
    #[error("{}", self.message())]
    #[non_exhaustive]
    Input {
        /// Where.
        place: Place,
        /// What is wrong there.
        cause: InputFault,
    },
    /// A degree does not belong to the lattice.
    #[error(transparent)]
    Degree(#[from] DegreeError),
    /// Scores and alignments were asked of degrees that are not numbers.
    #[error(
        "scores need degrees that are numbers in [0, 1], and {} of {lattice} is none",
        printable(degree)
    )]
    #[non_exhaustive]
    NotNumeric {
        /// A degree for which [`to_f64`](crate::ResiduatedLattice::to_f64) gives no such number.
        degree: String,
        /// Its lattice.
        lattice: String,
    },
    /// The text of a formula or program is wrong.
    #[error(
        "line {line}, column {column}: expected {}, found {}",
        printable(expected),
        printable(found)
    )]
    #[non_exhaustive]
    Syntax {
        /// The line, from 1.
        line: usize,
        /// The character within the line, from 1.
        column: usize,
        /// What could stand there.
        expected: String,
        /// What does.
        found: String,
    },
    /// Two operands are over different lattices, such as chains of two lengths.
    #[error("the lattices differ: {left} against {right}")]
    #[non_exhaustive]
    DifferentLattices {
        /// The first operand's lattice.
        left: String,
        /// The second operand's.
        right: String,
    },
    /// Two sets or relations that must range over the same states do not.
    #[error("the domains differ: only one has the state `{}`", printable(state))]
    #[non_exhaustive]
    DifferentDomains {
        /// A state that one of them lacks.
        state: String,
    },
    /// A name or an index is not that of a state.
    #[error("there is no state `{}`", printable(state))]
    #[non_exhaustive]
    UnknownState {
        /// The name or index asked for.
        state: String,
    },
    /// A relation that was checked does not meet its conditions.
    #[error("{}", printable(&.0.to_string()))]
    Violated(Box<Violation>),
    /// An argument or option has a value that makes no sense.
    #[error("invalid {what}: {}", printable(reason))]
    #[non_exhaustive]
    Invalid {
        /// The argument.
        what: &'static str,
        /// The value and what it should be.
        reason: String,
    },
    /// A count is past one of the crate's stated limits.
    #[error("{found} {what} are more than the limit of {limit}")]
    #[non_exhaustive]
    Limit {
        /// What was counted.
        what: &'static str,
        /// The count.
        found: u64,
        /// The most that is allowed.
        limit: u64,
    },
    /// The work needs more memory than the budget or the machine allows.
    #[error("{}", self.message())]
    #[non_exhaustive]
    TooLarge {
        /// What needs it.
        what: &'static str,
        /// The bytes needed.
        needed: u64,
        /// The bytes allowed, where that is known.
        available: Option<u64>,
        /// What would need less.
        advice: Advice,
    },
    /// Iteration over a lattice of undeclared structure was stopped, as it may never end.
    #[error("{}", self.message())]
    #[non_exhaustive]
    NotConverged {
        /// How often one degree may fall.
        limit: u32,
    },
    /// The deadline passed before the answer was complete.
    #[error("the deadline passed before the answer was complete")]
    Deadline,
    /// The run was cancelled before the answer was complete.
    #[error("cancelled before the answer was complete")]
    Cancelled,
    /// A format cannot hold all of what was to be written.
    #[error("{}", self.message())]
    #[non_exhaustive]
    Unwritable {
        /// The format.
        format: &'static str,
        /// What would be lost.
        reason: String,
        /// What can be done about it.
        advice: Advice,
    },
    /// The system could not read or write.
    #[error("{place}{cause}")]
    #[non_exhaustive]
    Io {
        /// The file, if there is one.
        place: Place,
        /// The system's error.
        cause: std::io::Error,
    },
    /// A lattice cannot be built, or is not what it declares.
    #[error(transparent)]
    Lattice(#[from] LatticeFault),
    /// A question about a whole model needs to know where that model starts.
    #[error("{}", self.message())]
    #[non_exhaustive]
    NoInitialState {
        /// Which model.
        model: &'static str,
    },
    /// The search through the words of two automata, or the iteration of alternating fixpoints, was stopped,
    /// as it may never end.
    #[error("{}", self.message())]
    #[non_exhaustive]
    Undecided {
        /// A lower bound of the degree. For words it comes from a simulation.
        at_least: String,
        /// An upper bound. For words it comes from those so far.
        at_most: String,
        /// For fixpoints, the state at which the outermost has these bounds.
        state: Option<String>,
    },
}

impl Error {
    /// What the error says, with its remedies as data.
    pub fn message(&self) -> Message {
        match self {
            Self::Input { place, cause } => cause.message().after(place),
            Self::NotConverged { limit } => Message::new(
                format_args!(
                    "a degree fell {limit} times and was still falling, so iteration may never end"
                ),
                Advice::of("", Remedy::Structure, DECLARATIONS)
                    .and(Advice::of("if the lattice is finite, raise ", Remedy::IterationLimit, ""))
                    .and(Advice::of("", Remedy::Depth, " gives an upper bound")),
            ),
            Self::Undecided { at_least, at_most, state: Some(state) } => Message::new(
                format_args!(
                    "at `{}`, a fixpoint with another within it lies between {} and {}, and iteration may never end",
                    excerpt(state),
                    shortened(at_least),
                    shortened(at_most)
                ),
                Advice::of("a higher ", Remedy::IterationLimit, " goes on for longer"),
            ),
            Self::Undecided { at_least, at_most, state: None } => Message::new(
                format_args!(
                    "the degree lies between {} and {}, and the search through the words may never end",
                    shortened(at_least),
                    shortened(at_most)
                ),
                Advice::of("", Remedy::Depth, " bounds their length").and(Advice::of(
                    "a higher ",
                    Remedy::IterationLimit,
                    " searches for longer",
                )),
            ),
            Self::Unwritable { format, reason, advice } => Message::new(
                format_args!("cannot write this as {format}: {reason}"),
                advice.clone(),
            ),
            Self::NoInitialState { model } => {
                Message::new(format_args!("{model} has no initial state"), Advice::initial())
            }
            Self::TooLarge { what, needed, available, advice } => Message::new(
                format_args!(
                    "{what} would need {} of memory, {}",
                    Bytes(*needed),
                    allowance(*needed, *available)
                ),
                advice.clone(),
            ),
            Self::Degree(_)
            | Self::NotNumeric { .. }
            | Self::Syntax { .. }
            | Self::DifferentLattices { .. }
            | Self::DifferentDomains { .. }
            | Self::UnknownState { .. }
            | Self::Violated(_)
            | Self::Invalid { .. }
            | Self::Limit { .. }
            | Self::Deadline
            | Self::Cancelled
            | Self::Io { .. }
            | Self::Lattice(_) => Message::new(self, Advice::default()),
        }
    }

    pub(crate) fn too_large(what: &'static str, needed: u64, available: Option<u64>) -> Self {
        Self::TooLarge { what, needed, available, advice: Advice::default() }
    }

    pub(crate) fn unwritable(format: &'static str, reason: impl Into<String>) -> Self {
        Self::Unwritable { format, reason: reason.into(), advice: Advice::default() }
    }

    #[cfg(feature = "io")]
    pub(crate) fn needs_initial(format: &'static str) -> Self {
        Self::Unwritable {
            format,
            reason: "it needs an initial state, and the model has none".into(),
            advice: Advice::initial(),
        }
    }

    pub(crate) fn invalid(what: &'static str, reason: impl Into<String>) -> Self {
        Self::Invalid { what, reason: reason.into() }
    }

    pub(crate) fn check_limit(what: &'static str, found: u64, limit: u64) -> Result<()> {
        if found > limit { Err(Self::Limit { what, found, limit }) } else { Ok(()) }
    }
}

impl From<std::io::Error> for Error {
    fn from(cause: std::io::Error) -> Self {
        Self::Io { place: Place::default(), cause }
    }
}

struct Bytes(u64);

impl fmt::Display for Bytes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let units = [(1e12, "TB"), (1e9, "GB"), (1e6, "MB"), (1e3, "kB")];
        match units.into_iter().find(|&(size, _)| self.0 as f64 >= size) {
            Some((size, unit)) => write!(f, "{:.1} {unit}", self.0 as f64 / size),
            None => write!(f, "{} bytes", self.0),
        }
    }
}

/// A degree, or its first digits if it is a fraction too long to read.
fn shortened(degree: &str) -> String {
    match dashu_ratio::RBig::from_str_radix(degree, 10) {
        Ok(number) if excerpt(degree) != degree => format!("about {:.9e}", number.to_f64().value()),
        _ => excerpt(degree),
    }
}

fn allowance(needed: u64, available: Option<u64>) -> String {
    match available {
        Some(bytes) if Bytes(bytes).to_string() == Bytes(needed).to_string() => {
            format!("which is {} more than is available", Bytes(needed.saturating_sub(bytes)))
        }
        Some(bytes) => format!("but only {} is available", Bytes(bytes)),
        None => "which the system refuses".into(),
    }
}
