//! JSON documents. A degree is a number where its text is one, and a string otherwise.

use std::borrow::Cow;
use std::io::Write;

use serde::Deserialize;
use serde_json::value::RawValue;

use super::Sink;
use super::decode::LineCounter;
use crate::error::{InputFault, Place, Result};
use crate::fuzzy::FuzzyRelation;
use crate::lattice::ResiduatedLattice;
use crate::model::KripkeModel;
use crate::model::record::Record;

const VERSION: f64 = 1.0;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ModelDocument<'a> {
    #[serde(default, rename = "version")]
    _version: f64,
    #[serde(default, borrow)]
    states: Vec<Cow<'a, str>>,
    #[serde(default, borrow)]
    labels: Vec<LabelEntry<'a>>,
    #[serde(default, borrow)]
    transitions: Vec<TransitionEntry<'a>>,
}

#[derive(Deserialize)]
struct LabelEntry<'a> {
    state: String,
    proposition: String,
    #[serde(borrow)]
    degree: &'a RawValue,
}

#[derive(Deserialize)]
struct TransitionEntry<'a> {
    source: String,
    action: String,
    target: String,
    #[serde(borrow)]
    degree: &'a RawValue,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct RelationDocument<'a> {
    #[serde(default, rename = "version")]
    _version: f64,
    #[serde(default)]
    left: Vec<String>,
    #[serde(default)]
    right: Vec<String>,
    #[serde(borrow)]
    pairs: Vec<PairEntry<'a>>,
}

#[derive(Deserialize)]
struct PairEntry<'a> {
    left: String,
    right: String,
    #[serde(borrow)]
    degree: &'a RawValue,
}

/// The version is read first, as a later one may have fields that this one lacks.
fn parse<'a, D: Deserialize<'a>>(text: &'a str) -> Result<D> {
    #[derive(Deserialize)]
    struct Versioned {
        version: Option<f64>,
    }
    let malformed = |error: serde_json::Error| {
        let found: String = error.to_string().chars().take(200).collect();
        InputFault::Malformed { expected: "a JSON document of ours".into(), found }
            .at(Place::of_line(error.line()))
    };
    if let Versioned { version: Some(version) } = serde_json::from_str(text).map_err(malformed)?
        && version != VERSION
    {
        let reason =
            format!("the document has version {version}, and this release reads version {VERSION}");
        return Err(InputFault::Header { reason }.at(Place::default()));
    }
    serde_json::from_str(text).map_err(malformed)
}

/// Hands on each record with the line of its degree, whose digits are kept as they stand.
struct Feeder<'a, 's> {
    text: &'a str,
    lines: LineCounter<'a>,
    sink: &'a mut Sink<'s>,
}

impl Feeder<'_, '_> {
    fn feed(
        &mut self,
        raw: &RawValue,
        [source, name, target]: [&str; 3],
        is_label: bool,
    ) -> Result<()> {
        let line = self.lines.line_of(raw.get().as_ptr().addr() - self.text.as_ptr().addr());
        let degree = &serde_json::from_str(raw.get()).unwrap_or_else(|_| raw.get().to_owned());
        let record = match is_label {
            true => Record::Label { state: source, proposition: name, degree },
            false => Record::Transition { source, action: name, target, degree },
        };
        (self.sink)(record, line).map_err(|fault| fault.at(Place::of_line(line)))
    }
}

pub(super) fn read_model(text: &str, sink: &mut Sink<'_>) -> Result<()> {
    let document: ModelDocument<'_> = parse(text)?;
    document.states.iter().try_for_each(|state| {
        sink(Record::State(state), 1).map_err(|fault| fault.at(Place::default()))
    })?;
    let mut feeder = Feeder { text, lines: LineCounter::new(text), sink };
    document
        .labels
        .iter()
        .try_for_each(|e| feeder.feed(e.degree, [&e.state, &e.proposition, ""], true))?;
    document
        .transitions
        .iter()
        .try_for_each(|e| feeder.feed(e.degree, [&e.source, &e.action, &e.target], false))
}

/// Gives the pairs to `sink` as labels, and returns the listed states of both sides.
pub(super) fn read_relation(text: &str, sink: &mut Sink<'_>) -> Result<[Vec<String>; 2]> {
    let document: RelationDocument<'_> = parse(text)?;
    let mut feeder = Feeder { text, lines: LineCounter::new(text), sink };
    document.pairs.iter().try_for_each(|e| feeder.feed(e.degree, [&e.left, &e.right, ""], true))?;
    Ok([document.left, document.right])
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
    write!(out, "{{\n  \"version\": {VERSION}")?;
    list(out, "states", model.states().names().map(string))?;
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

pub(super) fn write_relation<L: ResiduatedLattice>(
    relation: &FuzzyRelation<L>,
    out: &mut dyn Write,
) -> Result<()> {
    write!(out, "{{\n  \"version\": {VERSION}")?;
    list(out, "left", relation.left().names().map(string))?;
    list(out, "right", relation.right().names().map(string))?;
    let pairs = relation.iter().map(|(left, right, value)| {
        format!(
            r#"{{"left": {}, "right": {}, "degree": {}}}"#,
            string(left),
            string(right),
            degree(&value)
        )
    });
    list(out, "pairs", pairs)?;
    Ok(writeln!(out, "\n}}")?)
}
