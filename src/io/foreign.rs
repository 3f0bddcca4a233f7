//! Formats that are recognised only to say what they are, and how their content gets in.

use super::source::Source;
use crate::error::{InputFault, Place, Result};
use crate::lattice::values::number::{is_digits, parse_number};
use crate::message::{Advice, Remedy};
use crate::util::lines::lines;

const SAVE_AS_CSV: &str = "save the table as CSV";
const UNPACK: &str = "unpack it first; of packed files, only gzip is read";
const CONVERT: &str = "save it as GraphML or as a table of edges, with Gephi, igraph or NetworkX";

const AS_BA: &str = "write it as BA: its initial state, an `action,source->target` line for each \
                     transition, and its accepting states";

/// A format of lines is recognised by this many.
const SAMPLE: usize = 100;

fn refuse(format: &'static str, advice: &'static str) -> Result<()> {
    Err(InputFault::unsupported(format, advice).at(Place::default()))
}

/// Refuses a format that can also be read as a table with these `columns`, on some `condition`.
fn refuse_table(
    format: &'static str,
    advice: &'static str,
    condition: &'static str,
    columns: &str,
) -> Result<()> {
    let as_table =
        Advice::of(format!("{condition}, give "), Remedy::Columns, format!(" as {columns}"));
    Err(InputFault::unsupported(format, advice).advising(as_table).at(Place::default()))
}

fn refuse_acceptor() -> Result<()> {
    refuse_table(
        "an automaton in AT&T's format",
        "without the lines of its final states it is a table, whose weights are usually costs",
        "to read that",
        "`source,target,action,degree`, with `_` for an output label",
    )
}

/// Refuses a file that is not text, by the mark that it starts with.
pub(super) fn refuse_binary(bytes: &[u8]) -> Result<()> {
    let has = |name: &[u8]| memchr::memmem::find(bytes, name).is_some();
    match bytes {
        [b'P', b'K', 3, 4, ..] if has(b"xl/workbook") => {
            refuse("an Excel workbook (xlsx)", SAVE_AS_CSV)
        }
        [b'P', b'K', 3, 4, ..] if has(b"opendocument.spreadsheet") => {
            refuse("an OpenDocument spreadsheet", SAVE_AS_CSV)
        }
        [b'P', b'K', 3, 4, ..] => refuse("a zip archive", UNPACK),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => refuse("an Excel workbook (xls)", SAVE_AS_CSV),
        [b'B', b'Z', b'h', _, b'1', b'A', b'Y', b'&', b'S', b'Y', ..] => refuse("bzip2", UNPACK),
        [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => refuse("xz", UNPACK),
        [0x28, 0xb5, 0x2f, 0xfd, ..] => refuse("Zstandard", UNPACK),
        [0x1f, 0x8b, ..] => refuse("gzip inside gzip", "unpack it once"),
        _ if bytes.get(257..263).is_some_and(|mark| mark == b"ustar\0" || mark == b"ustar ")
            && bytes[..257].contains(&0) =>
        {
            refuse("a tar archive", UNPACK)
        }
        _ => Ok(()),
    }
}

/// The lines that are not comments.
fn content(text: &str) -> impl Iterator<Item = &str> {
    lines(text)
        .map(|(_, line)| line)
        .filter(|line| !line.starts_with(['#', '%']) && !line.starts_with("//"))
}

/// Refuses the text of a format that is not read. N-Triples pass if `has_columns`, as a table.
pub(super) fn refuse_text(text: &str, extension: Option<&str>, has_columns: bool) -> Result<()> {
    let Some(first) = content(text).next() else { return Ok(()) };
    let mut words = content(text).flat_map(str::split_whitespace);
    let words: [String; 3] =
        std::array::from_fn(|_| words.next().unwrap_or_default().to_lowercase());
    match words.each_ref().map(String::as_str) {
        ["*vertices", count, _] if is_digits(count) => refuse("Pajek", CONVERT),
        ["*network", ..] => refuse("Pajek", CONVERT),
        ["graph", "[", _] | ["graph[", ..] => refuse("GML", CONVERT),
        ["creator" | "version", ..] if content(text).take(4).any(opens_gml) => {
            refuse("GML", CONVERT)
        }
        ["digraph" | "graph" | "strict", ..] if content(text).take(2).any(opens_dot) => {
            refuse("DOT", CONVERT)
        }
        ["@prefix" | "@base", ..] if first.ends_with('.') => {
            refuse("Turtle", "export the triples as CSV")
        }
        ["hoa:", ..] => refuse("a HOA automaton", "convert it to BA"),
        _ if first.starts_with("<?xml")
            || first.starts_with("<gexf")
            || first.starts_with("<graphml") =>
        {
            refuse_xml(text)
        }
        _ if is_triple(first) && !has_columns => refuse_table(
            "N-Triples",
            "export the triples as CSV",
            "or, if it has no literals",
            "`source,action,target,_`",
        ),
        _ if is_prism(text, extension) => refuse_prism(text),
        _ => Ok(()),
    }
}

/// Refuses a text that is not in the paper's format by its own name, if that is known.
pub(super) fn refuse_lines(source: Source<'_>) -> Result<()> {
    let text = source.text;
    let has_line = |start: &str| lines(text).take(SAMPLE).any(|(_, line)| line.starts_with(start));
    let mut words = content(text).next().unwrap_or_default().split_whitespace();
    match (words.next().unwrap_or_default(), words.next()) {
        (first, _)
            if first.starts_with('@')
                && ["%Initial", "%States", "%Alphabet"].into_iter().any(has_line) =>
        {
            refuse("a Mata automaton", AS_BA)
        }
        ("Ops", _) if has_line("Automaton") => refuse("a Timbuk automaton", AS_BA),
        (_, second)
            if source.extension == Some("sif")
                || matches!(second, Some("pp" | "pd"))
                    && words.next().is_some_and(|third| source.is_word(third)) =>
        {
            refuse_table(
                "Cytoscape's SIF",
                "export GraphML from Cytoscape",
                "or, if each line has one target",
                "`source,action,target`",
            )
        }
        _ if is_named_acceptor(source) || is_acceptor(text) => refuse_acceptor(),
        _ => Ok(()),
    }
}

/// A weighted acceptor also parses as the paper's format, where its final states would be lost.
pub(super) fn refuse_if_acceptor(text: &str) -> Result<()> {
    if is_acceptor(text) { refuse_acceptor() } else { Ok(()) }
}

fn is_named_acceptor(source: Source<'_>) -> bool {
    matches!(source.extension, Some("att" | "fst" | "fsa" | "fsm"))
}

/// Whether the text has arcs between numbered states, and ends with one of them as a final state.
/// This crate gives a line of its own only to a state that has no transition.
fn is_acceptor(text: &str) -> bool {
    fn fields(line: &str) -> Vec<&str> {
        line.split_whitespace().take(6).collect()
    }
    let is_arc = |fields: &[&str]| {
        matches!(fields.len(), 3..=5) && fields[..2].iter().all(|state| is_digits(state))
    };
    let last = fields(text.trim_end().rsplit(['\n', '\r']).next().unwrap_or_default());
    let (&[state] | &[state, _]) = &last[..] else { return false };
    is_digits(state)
        && content(text).next().is_some_and(|first| is_arc(&fields(first)))
        && content(text).map(fields).any(|arc| is_arc(&arc) && arc[..2].contains(&state))
}

fn opens_gml(line: &str) -> bool {
    line.strip_prefix("graph")
        .is_some_and(|rest| matches!(rest.trim_start().chars().next(), None | Some('[')))
}

fn opens_dot(line: &str) -> bool {
    line.ends_with('{') || line.contains('{') && line.ends_with([';', '}'])
}

fn refuse_xml(text: &str) -> Result<()> {
    if text.contains("<graphml") {
        refuse("GraphML", "turn on the crate's feature `graphml`")
    } else if text.contains("<gexf") {
        refuse("GEXF", CONVERT)
    } else {
        refuse("XML other than GraphML", CONVERT)
    }
}

fn is_triple(line: &str) -> bool {
    let is_iri = |word: &str| word.starts_with('<') && word.ends_with('>');
    let mut words = line.split_whitespace();
    words.next().is_some_and(|subject| is_iri(subject) || subject.starts_with("_:"))
        && words.next().is_some_and(is_iri)
        && line.ends_with('.')
}

/// The columns to advise go by the lines: three sizes mean that each has a choice, a system without
/// probabilities has one number less, and an action may follow.
fn refuse_prism(text: &str) -> Result<()> {
    let mut lines = content(text).map(|line| line.split_whitespace().collect::<Vec<_>>());
    let ends = if lines.next().is_some_and(|sizes| sizes.len() == 3) {
        "source,_,target"
    } else {
        "source,target"
    };
    let rows: Vec<_> = lines.take(SAMPLE).collect();
    let indices = ends.split(',').count();
    let has_degrees =
        rows.iter().all(|row| row.get(indices).is_some_and(|word| parse_number(word).is_ok()));
    let named = rows.iter().filter(|row| row.len() > indices + usize::from(has_degrees)).count();
    let action = match named {
        0 => "",
        _ if named == rows.len() => ",action",
        _ => ",_",
    };
    let (degree, advice, condition) = match has_degrees {
        true => (
            ",degree",
            "probabilities are not fuzzy degrees",
            "to take them as such, without the line of sizes",
        ),
        false => ("", "without its line of sizes it is a table", "to read that"),
    };
    refuse_table(
        "a PRISM file of transitions",
        advice,
        condition,
        &format!("`{ends}{degree}{action}`"),
    )
}

/// PRISM starts with the numbers of states, perhaps of choices, and of the lines that follow.
fn is_prism(text: &str, extension: Option<&str>) -> bool {
    let mut lines = content(text);
    let sizes: Vec<&str> = lines.next().unwrap_or_default().split_whitespace().take(4).collect();
    if !matches!(sizes.len(), 2 | 3) || !sizes.iter().all(|size| is_digits(size)) {
        return false;
    }
    let Some(second) = lines.next() else { return false };
    let numbers = second.split_whitespace().take_while(|word| parse_number(word).is_ok());
    let is_longer = numbers.count() > sizes.len();
    let is_named = extension == Some("tra");
    let counts_the_rest =
        || sizes.last().and_then(|last| last.parse().ok()) == Some(1 + lines.count());
    is_named && is_longer || (is_named || is_longer) && counts_the_rest()
}
