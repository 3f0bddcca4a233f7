//! From a file to text. Every format is decoded here.

use std::borrow::Cow;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::error::{Error, InputFault, Place, Result};
use crate::util::memory;

/// The most bytes of one file. Its lines can then be counted in 32 bits.
const MAX_BYTES: u64 = 4_000_000_000;

pub(super) fn read_file(path: &Path) -> Result<Vec<u8>> {
    let mut file = File::open(path)?;
    let size = file.metadata()?.len();
    check_size(size)?;
    // One call reads a regular file. The rest is for pipes, whose size is not known.
    let mut bytes = vec![0; size as usize];
    let filled = file.read(&mut bytes)?;
    bytes.truncate(filled);
    file.take(MAX_BYTES + 1 - filled as u64).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn check_size(bytes: u64) -> Result<()> {
    Error::check_limit("bytes in one file", bytes, MAX_BYTES)?;
    // The text, its entries, and the model made of them.
    memory::ensure("reading the file", 4 * bytes, None)
}

/// A byte-order mark decides the encoding, then `label`, then the look of the first bytes.
pub(super) fn decode<'a>(bytes: &'a [u8], label: Option<&str>) -> Result<Cow<'a, str>> {
    check_size(bytes.len() as u64)?;
    let named = label.map(|label| {
        let unknown =
            || Error::invalid("encoding", format!("`{label}` is not known; try `windows-1252`"));
        Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(unknown)
    });
    let unmarked = named.transpose()?.unwrap_or_else(|| guess(bytes));
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or((unmarked, 0));
    let (text, malformed) = encoding.decode_without_bom_handling(&bytes[mark..]);
    let fault = match memchr::memchr(0, text.as_bytes()) {
        _ if malformed => text.find('\u{fffd}').map(|at| (at, undecodable(&text, encoding))),
        nul => nul.map(|at| (at, InputFault::malformed("text", "a NUL byte"))),
    };
    match fault {
        Some((at, fault)) => Err(fault.at(Place::of_line(LineCounter::new(&text).line_of(at)))),
        None => Ok(text),
    }
}

/// Another code page would not decode as UTF-8 by chance, so text that mostly does is damaged.
fn undecodable(text: &str, encoding: &'static Encoding) -> InputFault {
    let broken = text.matches('\u{fffd}').count();
    if encoding == UTF_8 && text.chars().filter(|c| !c.is_ascii()).count() > 3 * broken {
        return InputFault::malformed("UTF-8, as in the rest of the file", "a stray byte");
    }
    InputFault::Encoding { encoding: encoding.name() }
}

/// Spaces, digits and line ends give UTF-16 its zero bytes, nearly all in one half of each unit.
fn guess(bytes: &[u8]) -> &'static Encoding {
    let zeros = |half: usize| {
        bytes.iter().skip(half).step_by(2).take(256).filter(|&&byte| byte == 0).count()
    };
    let usual = bytes.len().min(512) / 16;
    match (zeros(0), zeros(1)) {
        (first, second) if second > usual.max(first) => UTF_16LE,
        (first, second) if first > usual.max(second) => UTF_16BE,
        _ => UTF_8,
    }
}

/// Turns byte offsets into line numbers, quickly if they come in order. Any line ending counts.
pub(super) struct LineCounter<'a> {
    text: &'a [u8],
    offset: usize,
    line: usize,
}

impl<'a> LineCounter<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text: text.as_bytes(), offset: 0, line: 1 }
    }

    pub fn line_of(&mut self, offset: usize) -> usize {
        if offset < self.offset {
            (self.offset, self.line) = (0, 1);
        }
        let (start, offset) = (self.offset, offset.min(self.text.len()));
        let ends = memchr::memchr2_iter(b'\n', b'\r', &self.text[start..offset]);
        self.line += ends.filter(|at| !self.text[start + at..].starts_with(b"\r\n")).count();
        self.offset = offset;
        self.line
    }
}
