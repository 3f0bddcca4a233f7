//! What a reader left out of a file, or was not sure of.

use std::cell::RefCell;
use std::fmt;
use std::mem::{Discriminant, discriminant};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::Path;
use std::sync::Arc;

use crate::error::Place;
use crate::util::quote::{excerpt, printable};

/// The most warnings of one sort that a file gets. The rest are counted.
const MOST_ALIKE: usize = 10;

/// A part of a file that was not used, or a reading that may be wrong. The file was read all the
/// same. [`Reader::on_warning`](super::Reader::on_warning) hands these over.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    place: Place,
    doubt: Doubt,
}

impl Warning {
    /// The file and the line, as far as they are known.
    pub fn place(&self) -> &Place {
        &self.place
    }

    /// What the warning is about.
    pub fn doubt(&self) -> &Doubt {
        &self.doubt
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.place, self.doubt)
    }
}

/// What a [`Warning`] is about.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Doubt {
    /// Columns, attributes or fields have content that was not used.
    #[non_exhaustive]
    Unused {
        /// What they are, such as `column`.
        what: &'static str,
        /// Their names.
        names: Vec<String>,
    },
    /// A line that could be data was skipped.
    #[non_exhaustive]
    Skipped {
        /// The start of the line.
        text: String,
        /// What it was taken for, such as `a comment`.
        taken_for: &'static str,
    },
    /// The file can be read in another way too.
    #[non_exhaustive]
    Reading {
        /// The reading that was chosen, and how to choose the other.
        reason: String,
    },
    /// The text is not UTF-8, and nothing names its encoding.
    #[non_exhaustive]
    Encoding {
        /// The encoding that it was read in.
        encoding: &'static str,
    },
    /// Rescaling took the weights of transitions to the least degree, so the model lacks them.
    #[non_exhaustive]
    RescaledToZero {
        /// The number of such entries.
        count: usize,
    },
    /// A file that is written lacks something, or another program would misread it.
    #[non_exhaustive]
    Writing {
        /// What it is, and the cure.
        reason: String,
    },
    /// There were more warnings like the earlier ones.
    #[non_exhaustive]
    More {
        /// How many.
        count: usize,
    },
}

impl Doubt {
    pub(super) fn skipped(text: &str, taken_for: &'static str) -> Self {
        Self::Skipped { text: excerpt(text), taken_for }
    }

    pub(super) fn reading(reason: impl Into<String>) -> Self {
        Self::Reading { reason: reason.into() }
    }
}

impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unused { what, names } => {
                let (plural, verb) = if names.len() == 1 { ("", "is") } else { ("s", "are") };
                let names: Vec<_> = names.iter().map(|name| excerpt(name)).collect();
                write!(f, "the {what}{plural} `{}` {verb} not used", names.join("`, `"))?;
                if matches!(*what, "column" | "edge attribute") {
                    write!(f, "; `Reader::columns` gives one a meaning, as in `action=HEADING`")?;
                } else if *what == "node attribute" {
                    write!(f, "; `Reader::names` names the states by one")?;
                }
                Ok(())
            }
            Self::Skipped { text, taken_for } => write!(f, "`{text}` is skipped as {taken_for}"),
            Self::Reading { reason } | Self::Writing { reason } => f.write_str(&printable(reason)),
            Self::Encoding { encoding } => {
                write!(f, "not UTF-8, so read as {encoding}; `Reader::encoding` names another")
            }
            Self::RescaledToZero { count: 1 } => {
                write!(f, "rescaling turned 1 entry to 0, so it is no transition")
            }
            Self::RescaledToZero { count } => {
                write!(f, "rescaling turned {count} entries to 0, so they are no transitions")
            }
            Self::More { count } => write!(f, "{count} more warnings like these"),
        }
    }
}

/// The caller's function for warnings.
#[derive(Clone)]
pub(super) struct Listener(pub Arc<dyn Fn(Warning) + Send + Sync>);

// A reader keeps no state that a panic in the function could leave broken.
impl UnwindSafe for Listener {}
impl RefUnwindSafe for Listener {}

impl fmt::Debug for Listener {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Listener")
    }
}

/// Passes on the warnings of one file. By default it drops them.
#[derive(Default)]
pub(super) struct Warnings<'a> {
    listener: Option<&'a Listener>,
    file: Option<&'a Path>,
    counts: RefCell<foldhash::HashMap<Discriminant<Doubt>, usize>>,
}

impl<'a> Warnings<'a> {
    pub fn new(listener: Option<&'a Listener>, file: Option<&'a Path>) -> Self {
        Self { listener, file, counts: RefCell::default() }
    }

    pub fn of_file(&self, doubt: Doubt) {
        self.send(Place::default(), doubt);
    }

    pub fn at_line(&self, line: usize, doubt: Doubt) {
        let mut counts = self.counts.borrow_mut();
        let count = counts.entry(discriminant(&doubt)).or_default();
        *count += 1;
        if *count <= MOST_ALIKE {
            self.send(Place::of_line(line), doubt);
        }
    }

    /// Names what has content and was not used, if there is any.
    pub fn unused(&self, what: &'static str, names: impl IntoIterator<Item = impl Into<String>>) {
        let names: Vec<String> = names.into_iter().map(Into::into).collect();
        if !names.is_empty() {
            self.of_file(Doubt::Unused { what, names });
        }
    }

    /// Says how many warnings were held back.
    pub fn finish(&self) {
        let count = self.counts.take().values().map(|n| n.saturating_sub(MOST_ALIKE)).sum();
        if count > 0 {
            self.of_file(Doubt::More { count });
        }
    }

    fn send(&self, place: Place, doubt: Doubt) {
        if let Some(Listener(listen)) = self.listener {
            listen(Warning { place: place.in_file(self.file), doubt });
        }
    }
}
