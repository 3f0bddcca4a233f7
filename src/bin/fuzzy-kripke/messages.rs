//! What the program says on standard error.

use std::fmt::Display;
use std::io::Write;

/// Each call that the library's messages name, with the flag that does the same here.
const FLAGS: [(&str, &str); 18] = [
    ("`Format::Json`", "`--to json`"),
    ("`KripkeModel::with_initial_as`", "`--initial-from NAME`"),
    ("`KripkeModel::rooted`", "`convert --root NAME`"),
    ("`Reader::missing`", "`--missing`"),
    ("`Reader::names`", "`--names`"),
    ("`Reader::rename`", "`--rename`"),
    ("`Reader::columns`", "`--columns`"),
    ("`Reader::encoding`", "`--encoding`"),
    ("`Reader::rescale`", "`--rescale`"),
    ("`Reader::separator`", "`--separator`"),
    ("`Reader::undirected`", "`--undirected`"),
    ("`Format::Matrix`", "`--format matrix`"),
    ("`Format::Paper`", "`--format paper`"),
    ("`KripkeModel::renumbered`", "`--renumber`"),
    ("`KripkeModel::with_initial_from`", "`--initial-from`"),
    ("`Matcher::scores`", "`similar`"),
    ("`Solver::crisp`", "`--crisp`"),
    ("`Solver::depth`", "`--depth`"),
];

/// Whether `c` would act on a terminal, or reorder the text around it.
pub(crate) fn is_disruptive(c: char) -> bool {
    let is_mark = matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}');
    c.is_control() || is_mark || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Writes lines to standard error, which may be closed. They may quote files and arguments, so
/// control and direction characters are spelled out.
pub(crate) fn note(text: impl Display) {
    let text = FLAGS.iter().fold(text.to_string(), |text, (call, flag)| text.replace(call, flag));
    let mut shown = String::new();
    for c in text.chars().chain(['\n']) {
        if is_disruptive(c) && c != '\n' { shown.extend(c.escape_default()) } else { shown.push(c) }
    }
    let _ = std::io::stderr().write_all(shown.as_bytes());
}

pub(crate) fn warn(text: impl Display) {
    note(format_args!("warning: {text}"));
}
