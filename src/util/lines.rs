//! Cuts text into lines, and lines into fields.

use std::borrow::Cow;

use crate::error::InputFault;
use crate::text::unquote;

/// The trimmed lines that are not blank, with their numbers. Any line ending counts.
pub(crate) struct Lines<'a> {
    rest: &'a str,
    number: usize,
}

pub(crate) fn lines(text: &str) -> Lines<'_> {
    Lines { rest: text, number: 0 }
}

/// The number of the lines that end within `text`.
#[cfg(feature = "io")]
pub(crate) fn line_ends(text: &str) -> usize {
    text.matches(['\n', '\r']).count() - text.matches("\r\n").count()
}

impl<'a> Iterator for Lines<'a> {
    type Item = (usize, &'a str);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        while !self.rest.is_empty() {
            let end =
                memchr::memchr2(b'\n', b'\r', self.rest.as_bytes()).unwrap_or(self.rest.len());
            let line = trimmed(&self.rest[..end]);
            self.pass(end);
            if !line.is_empty() {
                return Some((self.number, line));
            }
        }
        None
    }
}

#[inline]
fn trimmed(line: &str) -> &str {
    match line.as_bytes() {
        [first, .., last] if first.is_ascii_graphic() && last.is_ascii_graphic() => line,
        // Files that were joined carry a byte-order mark at each seam.
        _ => line.trim_start_matches('\u{feff}').trim(),
    }
}

impl<'a> Lines<'a> {
    /// Moves past the line that ends at `end`.
    #[inline(always)]
    fn pass(&mut self, end: usize) {
        let both = self.rest.as_bytes().get(end..end + 2) == Some(b"\r\n");
        self.rest = self.rest.get(end + 1 + usize::from(both)..).unwrap_or("");
        self.number += 1;
    }

    /// Takes the next line if `read` makes something of all of it. That is shown the rest of the text, and also
    /// returns how many bytes it has read.
    #[cfg(feature = "io")]
    #[inline(always)]
    pub fn take_if<T>(&mut self, read: impl FnOnce(&'a str) -> Option<(T, usize)>) -> Option<T> {
        let (item, end) = read(self.rest)?;
        matches!(self.rest.as_bytes().get(end), Some(b'\n' | b'\r')).then(|| self.pass(end))?;
        Some(item)
    }

    /// Takes the next line only if it is of the usual kind: short, ASCII, three or four bare fields
    /// with one space or tab between them. It gives what [`split`] would, several times as fast.
    /// The fourth field is empty if there are three.
    #[inline(always)]
    pub fn next_usual(&mut self) -> Option<(usize, [&'a str; 4])> {
        let window: &[u8; 32] = self.rest.as_bytes().first_chunk()?;
        let mut marks = 0;
        for (nth, word) in window.as_chunks().0.iter().enumerate() {
            marks |= unusual_bytes(u64::from_le_bytes(*word)) << (8 * nth);
        }
        let (mut fields, mut start) = ([""; 4], 0);
        for nth in 0..4 {
            let end = marks.trailing_zeros() as usize;
            marks &= marks.wrapping_sub(1);
            let byte = *window.get(end).filter(|_| end > start)?;
            fields[nth] = self.rest.get(start..end)?;
            match byte {
                b' ' | b'\t' => start = end + 1,
                b'\n' | b'\r' if nth >= 2 => {
                    self.pass(end);
                    return Some((self.number, fields));
                }
                _ => break,
            }
        }
        None
    }
}

/// A bit for each byte of `word` that is not ASCII or is at most `#`: blanks, quotes and comments.
#[inline(always)]
fn unusual_bytes(word: u64) -> u64 {
    const EACH: u64 = u64::MAX / 0xff;
    let above_hash = (word & (0x7f * EACH)) + (0x7f - u64::from(b'#')) * EACH;
    let flags = (!above_hash | word) & (0x80 * EACH);
    // The multiplication gathers the eight flags in the top byte.
    (flags >> 7).wrapping_mul(0x0102_0408_1020_4080) >> 56
}

/// The fields of a trimmed line of the paper's format. Those after the fifth, which is one too
/// many, are left out.
pub(crate) fn split<'a>(line: &'a str, fields: &mut Vec<Cow<'a, str>>) -> Result<(), InputFault> {
    split_up_to(5, line, fields)
}

/// Splits `most` fields off a trimmed line at white space, except inside quoted names.
pub(crate) fn split_up_to<'a>(
    most: usize,
    line: &'a str,
    fields: &mut Vec<Cow<'a, str>>,
) -> Result<(), InputFault> {
    fields.clear();
    let mut rest = line;
    while !rest.is_empty() && fields.len() < most {
        let after = if rest.starts_with('"') {
            let (name, after) =
                unquote(rest).map_err(|wanted| InputFault::malformed(wanted, rest))?;
            if after.starts_with(|c: char| !c.is_whitespace()) {
                return Err(InputFault::malformed("a space after the closing quote", rest));
            }
            fields.push(name.into());
            after
        } else {
            let (field, after) =
                rest.split_at(rest.find(char::is_whitespace).unwrap_or(rest.len()));
            fields.push(field.into());
            after
        };
        rest = after.trim_start();
    }
    Ok(())
}
