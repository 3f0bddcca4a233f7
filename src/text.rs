//! Users' text in files, formulas and messages: how it is quoted, shortened and made printable.

use std::borrow::Cow;
use std::fmt::Write;

/// Whether `c` cannot be seen, or would end a line.
pub(crate) fn is_invisible(c: char) -> bool {
    c.is_control() || matches!(c, '\u{feff}' | '\u{2028}' | '\u{2029}' | '\u{fffe}' | '\u{ffff}')
}

/// `name` in double quotes, with backslash escapes.
pub(crate) fn quote(name: &str) -> String {
    let mut text = String::from('"');
    for c in name.chars() {
        match c {
            '"' | '\\' => text.extend(['\\', c]),
            '\n' => text.push_str("\\n"),
            '\r' => text.push_str("\\r"),
            '\t' => text.push_str("\\t"),
            _ if is_invisible(c) => drop(write!(text, "{}", c.escape_unicode())),
            _ => text.push(c),
        }
    }
    text + "\""
}

/// Whether `name`, written bare, is unfit for any format.
pub(crate) fn needs_quotes(name: &str) -> bool {
    name.is_empty() || name.trim() != name || name.starts_with('"') || name.contains(is_invisible)
}

/// `name` as one field of a line whose fields are parted by tabs.
pub(crate) fn tab_field(name: &str) -> Cow<'_, str> {
    if needs_quotes(name) || name.starts_with(['#', '{']) {
        quote(name).into()
    } else {
        name.into()
    }
}

/// `name` as one field of a line whose fields are parted by any white space.
pub(crate) fn word(name: &str) -> Cow<'_, str> {
    let parted = name.contains(|c: char| c.is_whitespace() || c == ',' || c == ';');
    if parted { quote(name).into() } else { tab_field(name) }
}

/// Reads the quoted name that `text` starts with, and returns it with the text after it.
pub(crate) fn unquote(text: &str) -> Result<(String, &str), &'static str> {
    const ESCAPES: &str = r#"one of the escapes \" \\ \n \r \t \u{…}"#;
    let mut rest = text.strip_prefix('"').ok_or("an opening quote")?;
    let mut name = String::new();
    loop {
        let stop = rest.find(['"', '\\']).ok_or("a closing quote")?;
        name.push_str(&rest[..stop]);
        if let Some(after) = rest[stop..].strip_prefix('"') {
            return Ok((name, after));
        }
        let mut escape = rest[stop + 1..].chars();
        let letter = escape.next();
        rest = escape.as_str();
        name.push(match letter {
            Some(c @ ('"' | '\\')) => c,
            Some('n') => '\n',
            Some('r') => '\r',
            Some('t') => '\t',
            Some('u') => {
                let braced = rest.strip_prefix('{').and_then(|inner| inner.split_once('}'));
                let (digits, after) = braced.ok_or(ESCAPES)?;
                rest = after;
                u32::from_str_radix(digits, 16).ok().and_then(char::from_u32).ok_or(ESCAPES)?
            }
            _ => return Err(ESCAPES),
        });
    }
}

/// Whether `c` would act on a terminal, or reorder the text around it.
fn is_disruptive(c: char) -> bool {
    let sets_direction = matches!(
        c,
        '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}'
    );
    is_invisible(c) || sets_direction
}

/// `text` as a message may show it, with control and direction characters spelled out.
pub(crate) fn printable(text: &str) -> String {
    let mut shown = String::new();
    for c in text.chars() {
        if is_disruptive(c) { shown.extend(c.escape_default()) } else { shown.push(c) }
    }
    shown
}

/// The start of `text`, short and printable enough for a message.
pub(crate) fn excerpt(text: &str) -> String {
    const LENGTH: usize = 60;

    let mut chars = text.chars().map(|c| if c.is_ascii_whitespace() { ' ' } else { c });
    let mut short: String = chars.by_ref().take(LENGTH).collect();
    short.extend(chars.next().map(|_| '…'));
    printable(&short)
}

/// What follows the minus sign, if `text` starts with one.
pub(crate) fn without_minus(text: &str) -> Option<&str> {
    text.strip_prefix(['-', '−'])
}
