//! JSON documents. A degree is a number where its text is one, and a string otherwise.

mod entry;

use std::io::Write;

use entry::{Entry, Name};
use serde::Deserialize;

use super::decode::LineCounter;
use super::source::{Sink, Source};
use crate::error::{InputFault, Place, Result};
use crate::fuzzy::Domain;
use crate::lattice::ResiduatedLattice;
use crate::model::KripkeModel;
use crate::model::record::Record;
use crate::util::{IndexSet, memory};

const VERSION: f64 = 1.0;

/// The version of a model that has initial states. Any other document is still of [`VERSION`].
const WITH_INITIAL: f64 = 1.1;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ModelDocument<'a> {
    #[serde(default, rename = "version")]
    _version: f64,
    #[serde(default, borrow)]
    states: Vec<Name<'a>>,
    #[serde(default, borrow)]
    initial: Option<Vec<Entry<'a, entry::InitialStates>>>,
    #[serde(default, borrow)]
    labels: Vec<Entry<'a, entry::Labels>>,
    #[serde(default, borrow)]
    transitions: Vec<Entry<'a, entry::Transitions>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct RelationDocument<'a> {
    #[serde(default, rename = "version")]
    _version: f64,
    #[serde(default, borrow)]
    left: Vec<Name<'a>>,
    #[serde(default, borrow)]
    right: Vec<Name<'a>>,
    #[serde(borrow)]
    pairs: Vec<Entry<'a, entry::Pairs>>,
}

pub(super) fn looks_like(text: &str) -> bool {
    text.trim_start().strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with('"'))
}

/// The version is read first, as a later one may have fields that this one lacks.
fn parse<'a, D: Deserialize<'a>>(text: &'a str) -> Result<D> {
    /// The most bytes that the lists take for each comma of the text, while they double.
    const ITEM_BYTES: u64 = 72;

    #[derive(Deserialize)]
    struct Versioned {
        version: Option<f64>,
    }
    let malformed = |error: serde_json::Error| {
        let found: String = error.to_string().chars().take(200).collect();
        InputFault::Malformed {
            expected: "a JSON document of ours".into(),
            found,
            advice: Default::default(),
        }
        .at_line(error.line())
    };
    if let Versioned { version: Some(version) } = serde_json::from_str(text).map_err(malformed)?
        && ![VERSION, WITH_INITIAL].contains(&version)
    {
        let reason = format!(
            "the document has version {version}, and this release reads {VERSION} and {WITH_INITIAL}"
        );
        return Err(InputFault::Header { reason }.at(Place::default()));
    }
    let commas = memchr::memchr_iter(b',', text.as_bytes()).count();
    memory::ensure("reading the file", commas as u64 * ITEM_BYTES, None)?;
    serde_json::from_str(text).map_err(malformed)
}

/// Hands on each record with the line of its degree, whose digits are kept as they stand.
struct Feeder<'a, 's> {
    text: &'a str,
    lines: LineCounter<'a>,
    unused: IndexSet<String>,
    sink: &'a mut Sink<'s>,
}

impl<'a, 's> Feeder<'a, 's> {
    fn new(text: &'a str, sink: &'a mut Sink<'s>) -> Self {
        Self { text, lines: LineCounter::new(text), unused: IndexSet::default(), sink }
    }

    fn feed<S: entry::Sort>(&mut self, entries: Vec<Entry<'_, S>>) -> Result<()> {
        for Entry { names, degree, unknown, .. } in entries {
            let raw = degree.get();
            let line = self.lines.line_of(raw.as_ptr().addr() - self.text.as_ptr().addr());
            let quoted: Option<Name<'_>> =
                if raw.starts_with('"') { serde_json::from_str(raw).ok() } else { None };
            let degree = quoted.as_ref().map_or(raw, |text| &text.0);
            (self.sink)(S::record(names.each_ref().map(|name| &**name), degree), line)?;
            self.unused.extend(unknown);
        }
        Ok(())
    }
}

pub(super) fn read_model(source: Source<'_>, sink: &mut Sink<'_>) -> Result<()> {
    let document: ModelDocument<'_> = parse(source.text)?;
    document.states.iter().try_for_each(|state| sink(Record::State(&state.0), 1))?;
    document.initial.iter().try_for_each(|_| sink(Record::Start, 1))?;
    let mut feeder = Feeder::new(source.text, sink);
    feeder.feed(document.initial.unwrap_or_default())?;
    feeder.feed(document.labels)?;
    feeder.feed(document.transitions)?;
    source.warnings.unused("field", feeder.unused);
    Ok(())
}

pub(super) fn read_relation(source: Source<'_>, sink: &mut Sink<'_>) -> Result<()> {
    let document: RelationDocument<'_> = parse(source.text)?;
    document.left.iter().try_for_each(|state| sink(Record::Left(&state.0), 1))?;
    document.right.iter().try_for_each(|state| sink(Record::Right(&state.0), 1))?;
    let mut feeder = Feeder::new(source.text, sink);
    feeder.feed(document.pairs)?;
    source.warnings.unused("field", feeder.unused);
    Ok(())
}

fn string(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

fn degree(value: &impl ToString) -> String {
    let text = value.to_string();
    if text.trim() == text && text.parse::<serde_json::Number>().is_ok() {
        text
    } else {
        string(&text)
    }
}

/// Writes `,"key": [...]` with an item on each line.
fn list(out: &mut dyn Write, key: &str, items: impl Iterator<Item = String>) -> Result<()> {
    write!(out, ",\n  \"{key}\": [")?;
    let mut separator = "\n    ";
    for item in items {
        write!(out, "{}{item}", std::mem::replace(&mut separator, ",\n    "))?;
    }
    Ok(write!(out, "{}]", if separator.starts_with(',') { "\n  " } else { "" })?)
}

pub(super) fn write_model<L: ResiduatedLattice>(
    model: &KripkeModel<L>,
    out: &mut dyn Write,
) -> Result<()> {
    let has_initial = model.has_start();
    let version = if has_initial { WITH_INITIAL } else { VERSION };
    write!(out, "{{\n  \"version\": {version}")?;
    list(out, "states", model.states().names().map(string))?;
    if has_initial {
        let initial = model.initial_states().map(|(state, value)| {
            format!(r#"{{"state": {}, "degree": {}}}"#, string(state), degree(value))
        });
        list(out, "initial", initial)?;
    }
    let labels = model.labels().map(|(state, proposition, value)| {
        let ([state, proposition], degree) = ([state, proposition].map(string), degree(value));
        format!(r#"{{"state": {state}, "proposition": {proposition}, "degree": {degree}}}"#)
    });
    list(out, "labels", labels)?;
    let transitions = model.transitions().map(|(source, action, target, value)| {
        let ([source, action, target], degree) =
            ([source, action, target].map(string), degree(value));
        format!(
            r#"{{"source": {source}, "action": {action}, "target": {target}, "degree": {degree}}}"#
        )
    });
    list(out, "transitions", transitions)?;
    Ok(writeln!(out, "\n}}")?)
}

/// Writes `pairs`, after the states of both `sides` if they are those of a whole relation.
pub(super) fn write_pairs<'a>(
    sides: Option<[&Domain; 2]>,
    pairs: &mut dyn Iterator<Item = (&'a str, &'a str, String)>,
    out: &mut dyn Write,
) -> Result<()> {
    write!(out, "{{\n  \"version\": {VERSION}")?;
    if let Some([left, right]) = sides {
        list(out, "left", left.names().map(string))?;
        list(out, "right", right.names().map(string))?;
    }
    let pairs = pairs.map(|(left, right, value)| {
        let [left, right] = [left, right].map(string);
        format!(r#"{{"left": {left}, "right": {right}, "degree": {}}}"#, degree(&value))
    });
    list(out, "pairs", pairs)?;
    Ok(writeln!(out, "\n}}")?)
}

pub(super) fn write_alignment(alignment: &crate::Alignment, out: &mut dyn Write) -> Result<()> {
    write!(out, "{{\n  \"version\": {VERSION}")?;
    list(out, "left", alignment.left().names().map(string))?;
    list(out, "right", alignment.right().names().map(string))?;
    let pairs = alignment.candidates().map(|crate::Match { left, right, score, confidence, .. }| {
        let [left, right] = [left, right].map(string);
        format!(
            r#"{{"left": {left}, "right": {right}, "degree": {score}, "confidence": {confidence}}}"#
        )
    });
    list(out, "pairs", pairs)?;
    Ok(writeln!(out, "\n}}")?)
}
