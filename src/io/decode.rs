//! From bytes to text. Every format is decoded here, and each file by itself.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use encoding_rs::{Encoding, UTF_8};

use crate::error::{Error, InputFault, Result};
use crate::message::{Advice, Remedy};
use crate::util::memory;

/// Gives the text of some bytes, or the position of the first that is wrong.
pub(super) type Decoder = dyn Fn(&[u8]) -> Result<String, usize> + Send + Sync;

/// What the caller says of a file that is not UTF-8, and does not say what it is.
#[derive(Clone)]
pub(super) enum Legacy {
    Named(String),
    Decoded(Arc<Decoder>),
}

impl fmt::Debug for Legacy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if let Self::Named(label) = self { label } else { "Decoder" })
    }
}

/// Goes by a byte-order mark, then by what XML declares, and then by `legacy` unless the text is UTF-8.
pub(super) fn decode<'a>(bytes: &'a [u8], legacy: Option<&Legacy>) -> Result<Cow<'a, str>> {
    const ESCAPE: u8 = 0x1b;
    let named = if let Some(Legacy::Named(label)) = legacy { Some(by_label(label)?) } else { None };
    let declared = declared_by_xml(bytes).filter(|&it| it != UTF_8).map(|it| (it, 0));
    if let Some((encoding, mark)) = Encoding::for_bom(bytes).or(declared) {
        return decode_as(encoding, &bytes[mark..]);
    }
    // UTF-16 and ISO-2022 pass for UTF-8, but for these two bytes.
    let is_utf8 = || memchr::memchr2(0, ESCAPE, bytes).is_none() && str::from_utf8(bytes).is_ok();
    match legacy.filter(|_| !is_utf8()) {
        Some(Legacy::Decoded(decoder)) => {
            without_nul(decoder(bytes).map(Cow::from).map_err(|at| {
                let line = 1 + memchr::memchr_iter(b'\n', &bytes[..at.min(bytes.len())]).count();
                InputFault::Encoding { encoding: "in the encoding that was named" }.at_line(line)
            })?)
        }
        Some(Legacy::Named(_)) => decode_as(named.unwrap_or(UTF_8), bytes),
        None => decode_as(UTF_8, bytes),
    }
}

fn by_label(label: &str) -> Result<&'static Encoding> {
    Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
        Error::invalid("encoding", format!("`{label}` is not known; try `windows-1252`"))
    })
}

/// The encoding in `<?xml … encoding="…"?>`, if the declaration itself can be in it.
fn declared_by_xml(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let key = memchr::memmem::find(declaration, b"encoding")?;
    let label = declaration[key..].split(|&byte| byte == b'"' || byte == b'\'').nth(1)?;
    Encoding::for_label(label).filter(|named| named.is_ascii_compatible())
}

fn decode_as<'a>(encoding: &'static Encoding, bytes: &'a [u8]) -> Result<Cow<'a, str>> {
    /// No byte of any encoding gives more bytes of UTF-8.
    const EXPANSION: u64 = 3;

    if encoding == UTF_8
        && let Ok(text) = str::from_utf8(bytes)
    {
        return without_nul(text.into());
    }
    memory::ensure("decoding the file", EXPANSION * bytes.len() as u64, None)?;
    let (text, malformed) = encoding.decode_without_bom_handling(bytes);
    match text.find('\u{fffd}').filter(|_| malformed) {
        Some(at) => Err(InputFault::Encoding { encoding: encoding.name() }
            .at_line(LineCounter::new(&text).line_of(at))),
        None => without_nul(text),
    }
}

fn without_nul(text: Cow<'_, str>) -> Result<Cow<'_, str>> {
    let Some(at) = memchr::memchr(0, text.as_bytes()) else { return Ok(text) };
    let advice =
        Advice::of("if it is UTF-16, give ", Remedy::Encoding, " as `utf-16le` or `utf-16be`");
    Err(InputFault::malformed("text", "a NUL byte")
        .advising(advice)
        .at_line(LineCounter::new(&text).line_of(at)))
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
