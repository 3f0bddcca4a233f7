//! What the program says on standard error.

use std::fmt::Display;
use std::io::Write;

use fuzzy_kripke::{Message, Remedy};

/// The flag for a remedy, if the program has one.
pub(crate) fn flag(remedy: Remedy) -> Option<&'static str> {
    Some(match remedy {
        Remedy::Columns => "--columns",
        Remedy::Separator => "--separator",
        Remedy::Encoding => "--encoding",
        Remedy::Missing => "--missing",
        Remedy::Names => "--names",
        Remedy::Rename => "--rename",
        Remedy::Rescale => "--rescale",
        Remedy::Undirected => "--undirected",
        Remedy::Duplicates => "--duplicates max",
        Remedy::Sum => "--duplicates sum",
        Remedy::Signed => "--signed",
        Remedy::ReadMatrix => "--format matrix",
        Remedy::ReadPaper => "--format paper",
        Remedy::ReadTable => "--format csv",
        Remedy::ReadBa => "--format ba",
        Remedy::Finite => "--finite",
        Remedy::Traces => "--traces",
        Remedy::Hide => "--hide",
        Remedy::Renumber => "--renumber",
        Remedy::Root => "convert --root NAME",
        Remedy::InitialFrom => "--initial-from",
        Remedy::Depth => "--depth",
        Remedy::Pairs => "--pair",
        Remedy::Scores => "similar",
        _ => return None,
    })
}

/// The same for a file that holds a relation, to which the flags that describe models do not apply.
pub(crate) fn flag_for_relation(remedy: Remedy) -> Option<&'static str> {
    flag(remedy).filter(|_| remedy == Remedy::Encoding)
}

/// Whether `c` would act on a terminal, or reorder the text around it.
pub(crate) fn is_disruptive(c: char) -> bool {
    let is_mark = matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}');
    c.is_control() || is_mark || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Writes lines to standard error, which may be closed. They may quote files and arguments, so
/// control and direction characters are spelled out.
pub(crate) fn note(text: impl Display) {
    let mut shown = String::new();
    for c in text.to_string().chars().chain(['\n']) {
        if is_disruptive(c) && c != '\n' { shown.extend(c.escape_default()) } else { shown.push(c) }
    }
    let _ = std::io::stderr().write_all(shown.as_bytes());
}

pub(crate) fn warn(text: impl Display) {
    note(format_args!("warning: {text}"));
}

/// Warns of what the library found.
pub(crate) fn advise(message: &Message) {
    warn(message.worded(flag));
}
