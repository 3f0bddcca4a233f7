//! Where in the input something is.

use std::fmt;
use std::path::Path;

use crate::text::printable;

/// A file and a line of it, or the number of an entry given in code. Any part may be unknown.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Place {
    pub(crate) file: Option<Box<Path>>,
    line: Option<usize>,
    entry: Option<usize>,
}

impl Place {
    pub(crate) fn of_line(line: usize) -> Self {
        Self { line: Some(line), ..Self::default() }
    }

    pub(crate) fn of_entry(entry: usize) -> Self {
        Self { entry: Some(entry), ..Self::default() }
    }

    #[cfg(feature = "io")]
    pub(crate) fn in_file(self, file: Option<&Path>) -> Self {
        Self { file: file.map(Into::into), ..self }
    }

    /// The file.
    pub fn file(&self) -> Option<&Path> {
        self.file.as_deref()
    }

    /// The line, from 1.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// The entry, from 1, in the order in which the entries were given.
    pub fn entry(&self) -> Option<usize> {
        self.entry
    }

    pub(super) fn describe(&self) -> String {
        let file = self.file().map(|file| printable(&file.to_string_lossy()));
        let line = self.line.map(|line| format!("line {line}"));
        let entry = self.entry.map(|entry| format!("entry {entry}"));
        [file, line, entry].into_iter().flatten().collect::<Vec<_>>().join(", ")
    }
}

/// The prefix of a message, such as `model.in, line 9: `.
impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = self.describe();
        if text.is_empty() { Ok(()) } else { write!(f, "{text}: ") }
    }
}
