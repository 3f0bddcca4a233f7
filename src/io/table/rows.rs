//! Cuts a table into rows of fields.
//!
//! The usual CSV readers forgive a quote that is never closed, and do not tell which fields had
//! quotes. Both matter here.

use std::borrow::Cow;

use crate::error::{Error, InputFault, Result};
use crate::util::lines::{lines, split_up_to};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::io) enum Delimiter {
    Char(char),
    /// Any run of white space.
    Spaces,
}

pub(super) const TAB: Delimiter = Delimiter::Char('\t');

/// In order of preference: a comma may be a decimal one, and a space part of a name.
const USUAL: [Delimiter; 5] =
    [TAB, Delimiter::Char(';'), Delimiter::Char(','), Delimiter::Char('|'), Delimiter::Spaces];

/// The number of a spreadsheet's first line such as `sep=;`, and the separator that it names. After
/// a tab, those words are a matrix's heading.
fn named_by(text: &str) -> Option<(usize, char)> {
    let (number, line) = lines(text).next().filter(|_| !text.starts_with('\t'))?;
    let mut rest = line.strip_prefix("sep=")?.chars();
    // A tab was trimmed off the line.
    let named = rest.next().unwrap_or('\t');
    rest.all(|padding| padding == named).then_some((number, named))
}

impl Delimiter {
    /// What may part the cells of `text`, with the likeliest first.
    pub fn candidates(text: &str, separator: Option<char>) -> Result<Vec<Self>> {
        match separator {
            Some(' ') => Ok(vec![Self::Spaces]),
            Some(mark @ ('"' | '\n' | '\r')) => {
                Err(Error::invalid("separator", format!("{mark:?} cannot part cells")))
            }
            Some(mark) => Ok(vec![Self::Char(mark)]),
            None => {
                let named = named_by(text).map(|(_, mark)| mark);
                let named = named.filter(|&mark| mark != '"').map(Self::Char);
                Ok(named.into_iter().chain(USUAL).collect())
            }
        }
    }
}

const UNCLOSED: &str = "a closing quote";

#[derive(Clone, Default)]
pub(super) struct Row<'a> {
    pub line: usize,
    /// The trimmed text of the row, or of its first line.
    pub text: &'a str,
    /// Padding is trimmed, except inside quotes.
    pub fields: Vec<Cow<'a, str>>,
    /// What was expected, if the row cannot be cut. This matters only if it is not a title or a comment.
    flaw: Option<&'static str>,
}

impl Row<'_> {
    /// Whether the row starts as a comment does.
    pub fn is_marked(&self) -> bool {
        self.text.starts_with(['#', '%'])
    }

    pub fn is_broken(&self) -> bool {
        self.flaw.is_some()
    }

    /// The number of fields, up to the last that is not empty.
    pub fn used_width(&self) -> usize {
        self.fields.iter().rposition(|field| !field.is_empty()).map_or(0, |last| last + 1)
    }

    pub fn is_blank(&self) -> bool {
        self.used_width() == 0 && !self.is_broken()
    }

    /// Refuses a row of data whose quotes are broken.
    #[inline]
    pub fn check_quotes(&self) -> Result<()> {
        self.flaw.map_or(Ok(()), |expected| {
            Err(InputFault::malformed(expected, self.text).at_line(self.line))
        })
    }
}

/// The rows of a text. Each is lent until the next is read.
#[derive(Clone)]
pub(super) struct Rows<'a> {
    rest: &'a str,
    /// The number of lines before `rest`.
    passed: usize,
    delimiter: Delimiter,
    row: Row<'a>,
}

fn line_end(text: &str) -> usize {
    memchr::memchr2(b'\n', b'\r', text.as_bytes()).unwrap_or(text.len())
}

impl<'a> Rows<'a> {
    pub fn new(text: &'a str, delimiter: Delimiter) -> Self {
        let mut rows = Self { rest: text, passed: 0, delimiter, row: Row::default() };
        if let Some((number, _)) = named_by(text) {
            (0..number).for_each(|_| rows.pass(line_end(rows.rest)));
        }
        rows
    }

    pub fn delimiter(&self) -> Delimiter {
        self.delimiter
    }

    /// The row that was read last.
    pub fn current(&self) -> &Row<'a> {
        &self.row
    }

    /// The next row that has something in it.
    #[inline]
    pub fn next_filled(&mut self) -> Option<&Row<'a>> {
        while self.next_any()?.is_blank() {}
        Some(&self.row)
    }

    /// The next row that has something in it and does not start as a comment does.
    pub fn next_unmarked(&mut self) -> Option<&Row<'a>> {
        while self.next_filled()?.is_marked() {}
        Some(&self.row)
    }

    /// The next row, even if it is blank.
    pub fn next_any(&mut self) -> Option<&Row<'a>> {
        // Files that were joined carry a byte-order mark at each seam.
        self.rest = self.rest.trim_start_matches('\u{feff}');
        if self.rest.is_empty() {
            return None;
        }
        let mut end = line_end(self.rest);
        let line = &self.rest[..end];
        self.row.line = self.passed + 1;
        self.row.text = line.trim();
        self.row.flaw = None;
        self.row.fields.clear();
        match self.delimiter {
            Delimiter::Spaces => {
                if split_up_to(usize::MAX, self.row.text, &mut self.row.fields).is_err() {
                    self.row.flaw = Some("a closing quote, and then a space");
                }
            }
            Delimiter::Char(mark) if line.contains('"') => {
                // The quote of a comment does not reach into the next line.
                let reach = if self.row.is_marked() { line } else { self.rest };
                let length = self.cut_quoted(reach, mark);
                // Lines that are each a whole row are held together only by two stray quotes.
                let is_whole = |line: &str| {
                    line.matches(mark).count() + 1 >= self.row.fields.len().max(2)
                        && !line.ends_with(mark)
                };
                if length > end && lines(&reach[..length]).all(|(_, line)| is_whole(line)) {
                    self.row.flaw = Some(UNCLOSED);
                }
                end = if self.row.is_broken() { end } else { length };
                let inner = &self.rest[..end];
                self.passed += inner.matches(['\n', '\r']).count() - inner.matches("\r\n").count();
            }
            Delimiter::Char(mark) => {
                self.row.fields.extend(line.split(mark).map(|field| Cow::from(field.trim())));
            }
        }
        self.pass(end);
        Some(&self.row)
    }

    /// Moves past the line that ends at `end`.
    fn pass(&mut self, end: usize) {
        let ending = if self.rest[end..].starts_with("\r\n") { 2 } else { 1 };
        self.rest = self.rest.get(end + ending..).unwrap_or("");
        self.passed += 1;
    }

    /// Cuts the row that `text` starts with into fields, and returns its length.
    fn cut_quoted(&mut self, text: &'a str, mark: char) -> usize {
        let mut rest = text;
        loop {
            let start = skip_padding(rest, mark);
            let quoted = start.strip_prefix('"').and_then(|inner| self.quoted_cell(inner, mark));
            let Cell { content, after } = quoted.unwrap_or_else(|| Cell::bare(start, mark));
            self.row.fields.push(content);
            match after.strip_prefix(mark) {
                Some(next) => rest = next,
                None => return text.len() - after.len(),
            }
        }
    }

    /// The cell after an opening quote, or `None` if that is not the cell's own.
    fn quoted_cell(&mut self, inner: &'a str, mark: char) -> Option<Cell<'a>> {
        // Files with tabs mostly know no quoting, so there a quote may be any name's first letter.
        let may_be_stray = mark == '\t';
        let unclosed = self.row.flaw.or((!may_be_stray).then_some(UNCLOSED));
        let Some(close) = closing_quote(inner) else {
            let is_cut_off = !inner.trim_end().contains([mark, '\n', '\r']);
            self.row.flaw = if is_cut_off { Some(UNCLOSED) } else { unclosed };
            return None;
        };
        let content = &inner[..close];
        let after = skip_padding(&inner[close + 1..], mark);
        let has_mark = content.contains(mark);
        let has_lines = content.contains(['\n', '\r']);
        if !after.is_empty() && !after.starts_with([mark, '\n', '\r']) {
            // In `"Big" Ben` the quotes pair up, and are simply part of the name.
            if has_mark || has_lines {
                self.row.flaw = unclosed;
            }
            return None;
        }
        if has_mark && has_lines && may_be_stray {
            return None;
        }
        let content = if content.contains('"') {
            content.replace("\"\"", "\"").into()
        } else {
            content.into()
        };
        Some(Cell { content, after })
    }
}

struct Cell<'a> {
    content: Cow<'a, str>,
    /// The text from the separator or the line ending on.
    after: &'a str,
}

impl<'a> Cell<'a> {
    fn bare(text: &'a str, mark: char) -> Self {
        let (content, after) = text.split_at(text.find([mark, '\n', '\r']).unwrap_or(text.len()));
        Self { content: content.trim_end().into(), after }
    }
}

fn skip_padding(text: &str, mark: char) -> &str {
    text.trim_start_matches(|c: char| c.is_whitespace() && ![mark, '\n', '\r'].contains(&c))
}

/// The first quote that is not doubled.
fn closing_quote(text: &str) -> Option<usize> {
    let mut from = 0;
    loop {
        let at = from + text[from..].find('"')?;
        if !text[at + 1..].starts_with('"') {
            return Some(at);
        }
        from = at + 2;
    }
}
