//! What a reader left out of a file.

use std::cell::RefCell;
use std::fmt;
use std::mem::{Discriminant, discriminant};
use std::path::Path;
use std::sync::Arc;

use crate::error::Place;
use crate::message::{Advice, Message, Remedy};
use crate::text::excerpt;

/// The most warnings of one sort that a file gets. The rest are counted.
const MOST_ALIKE: usize = 10;

/// A part of a file that was not used, or a reading that its writer may not expect.
/// [`Reader::on_warning`](super::Reader::on_warning) hands these over.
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

    /// What the warning says, with its remedies as data.
    pub fn message(&self) -> Message {
        self.doubt.message().after(&self.place)
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message().fmt(f)
    }
}

/// What a [`Warning`] is about.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Doubt {
    /// Columns, attributes or fields have content that was not used, or options do not apply.
    #[non_exhaustive]
    Unused {
        /// What they are, such as `column`.
        what: &'static str,
        /// Their names.
        names: Vec<String>,
    },
    /// A title or a header was skipped.
    #[non_exhaustive]
    Skipped {
        /// The start of the line.
        text: String,
        /// What it was taken for, such as `a comment`.
        taken_for: &'static str,
    },
    /// The file is read by a rule that its writer may not expect.
    #[non_exhaustive]
    Reading {
        /// The reading.
        reason: String,
        /// How to choose another.
        advice: Advice,
    },
    /// Rescaling took the weights of transitions to the least degree, so the model lacks them.
    #[non_exhaustive]
    RescaledToZero {
        /// The number of such entries.
        count: usize,
    },
    /// Another program would misread a file that is written.
    #[non_exhaustive]
    Writing {
        /// What it is.
        reason: String,
        /// The cure.
        advice: Advice,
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
        Self::advised(reason, Advice::default())
    }

    /// A reading, and how to choose another.
    pub(super) fn advised(reason: impl Into<String>, advice: Advice) -> Self {
        Self::Reading { reason: reason.into(), advice }
    }

    /// What it says, with its remedies as data.
    pub fn message(&self) -> Message {
        let plain = |fact: &dyn fmt::Display| Message::new(fact, Advice::default());
        match self {
            Self::Unused { what, names } => {
                let (plural, verb) = if names.len() == 1 { ("", "is") } else { ("s", "are") };
                let names: Vec<_> = names.iter().map(|name| excerpt(name)).collect();
                let advice = match *what {
                    "column" | "edge attribute" => Advice::of(
                        "",
                        Remedy::Columns,
                        " gives one a meaning, as in `action=HEADING`",
                    ),
                    "node attribute" => Advice::of("", Remedy::Names, " names the states by one"),
                    _ => Advice::default(),
                };
                Message::new(
                    format!("the {what}{plural} `{}` {verb} not used", names.join("`, `")),
                    advice,
                )
            }
            Self::Skipped { text, taken_for } => {
                plain(&format!("`{text}` is skipped as {taken_for}"))
            }
            Self::Reading { reason, advice } | Self::Writing { reason, advice } => {
                Message::new(reason, advice.clone())
            }
            Self::RescaledToZero { count: 1 } => {
                plain(&"rescaling turned 1 entry to 0, so it is no transition")
            }
            Self::RescaledToZero { count } => {
                plain(&format!("rescaling turned {count} entries to 0, so they are no transitions"))
            }
            Self::More { count } => plain(&format!("{count} more warnings like these")),
        }
    }
}

impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message().fmt(f)
    }
}

/// The caller's function for warnings.
#[derive(Clone)]
pub(super) struct Listener(pub Arc<dyn Fn(Warning) + Send + Sync>);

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
