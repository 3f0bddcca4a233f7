//! Cuts a table into rows of trimmed fields.

use std::borrow::Cow;

use crate::error::{InputFault, Place, Result};
use crate::util::lines::{lines, split};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Delimiter {
    Byte(u8),
    /// Any run of white space.
    Spaces,
}

/// In order of preference: a comma may be a decimal one, and a space part of a name.
pub(super) const DELIMITERS: [Delimiter; 5] = [
    Delimiter::Byte(b'\t'),
    Delimiter::Byte(b';'),
    Delimiter::Byte(b','),
    Delimiter::Byte(b'|'),
    Delimiter::Spaces,
];

pub(super) struct Row<'r> {
    pub line: usize,
    /// The text of the row, or of its first line.
    pub text: &'r str,
    /// An error here matters only if the row is not a title or a comment.
    pub fields: Result<&'r [Cow<'r, str>], InputFault>,
}

/// Calls `visit` with each row that is not blank, until it returns `false`.
pub(super) fn each_row(
    text: &str,
    delimiter: Delimiter,
    mut visit: impl FnMut(Row<'_>) -> Result<bool, InputFault>,
) -> Result<()> {
    let (mut fields, mut resume) = (Vec::new(), 0);
    let mut quoted = None;
    for (line, trimmed) in lines(text) {
        let start = trimmed.as_ptr().addr() - text.as_ptr().addr();
        if start < resume {
            continue;
        }
        let outcome = match delimiter {
            Delimiter::Spaces => split(trimmed, &mut fields),
            Delimiter::Byte(byte) => {
                // A leading tab is an empty first field, and not indentation.
                let tabs = text[..start].bytes().rev().take_while(|&before| before == byte).count();
                let start = start - tabs;
                fields.clear();
                if trimmed.contains('"') && !trimmed.starts_with(['#', '%']) {
                    let reader = quoted.get_or_insert_with(|| Quoted::new(text, byte));
                    reader.row(text, start, &mut fields).map(|end| resume = end)
                } else {
                    let row = &text[start..start + tabs + trimmed.len()];
                    fields.extend(row.split(char::from(byte)).map(|field| field.trim().into()));
                    Ok(())
                }
            }
        };
        if outcome.is_ok() && fields.iter().all(|field| field.is_empty()) {
            continue;
        }
        let row = Row { line, text: trimmed, fields: outcome.map(|()| &fields[..]) };
        if !visit(row).map_err(|fault| fault.at(Place::of_line(line)))? {
            break;
        }
    }
    Ok(())
}

/// Reads the rows that have quotes, which may hold delimiters and line ends.
struct Quoted<'a> {
    reader: csv::Reader<std::io::Cursor<&'a str>>,
    record: csv::StringRecord,
    delimiter: char,
}

impl<'a> Quoted<'a> {
    fn new(text: &'a str, delimiter: u8) -> Self {
        let mut builder = csv::ReaderBuilder::new();
        builder.delimiter(delimiter).has_headers(false).flexible(true).buffer_capacity(256);
        Self {
            reader: builder.from_reader(std::io::Cursor::new(text)),
            record: csv::StringRecord::new(),
            delimiter: delimiter.into(),
        }
    }

    /// Reads the row at `start`, and returns where it ends.
    fn row(
        &mut self,
        text: &str,
        start: usize,
        fields: &mut Vec<Cow<'_, str>>,
    ) -> Result<usize, InputFault> {
        let mut position = csv::Position::new();
        position.set_byte(start as u64);
        let sought = self.reader.seek_raw(std::io::SeekFrom::Start(start as u64), position);
        let read = sought.and_then(|()| self.reader.read_record(&mut self.record));
        let end = self.reader.position().byte() as usize;
        // A stray quote would silently join the following rows to this one.
        let raw = text.get(start..end).unwrap_or_default();
        if read.is_err()
            || self.record.iter().any(|field| field.contains(['\n', '\r']) && !is_whole(raw, field))
        {
            return Err(InputFault::malformed("a closing quote", raw));
        }
        let mut parts = self.record.iter();
        while let Some(part) = parts.next() {
            let mut field = part.to_owned();
            // After a space the quotes are still there, and did not hide the delimiters.
            if part.starts_with(' ') && part.trim_start().starts_with('"') {
                while field.matches('"').count() % 2 == 1 {
                    field.push(self.delimiter);
                    field += parts
                        .next()
                        .ok_or_else(|| InputFault::malformed("a closing quote", raw))?;
                }
                if let Some(inner) = field.trim()[1..].strip_suffix('"') {
                    field = inner.replace("\"\"", "\"");
                }
            }
            fields.push(field.trim().to_owned().into());
        }
        Ok(end)
    }
}

/// Whether `raw` has `field` properly quoted.
fn is_whole(raw: &str, field: &str) -> bool {
    raw.contains(&format!("\"{}\"", field.replace('"', "\"\"")))
}
