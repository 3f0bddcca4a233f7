//! The paper's format: `state proposition degree` and `source target action degree` lines, and
//! `#! initial state degree` lines of our own.

use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;

use super::KripkeModel;
use super::collector::Collector;
use super::record::{DegreeCache, Record};
use crate::error::{Error, InputFault, Place, Result};
use crate::lattice::spelling::unmistakable;
use crate::lattice::values::number::parse_number;
use crate::lattice::{ResiduatedLattice, read_degree};
use crate::message::{Advice, Remedy};
use crate::text::{excerpt, word};
use crate::util::lines::{lines, split};

/// The comment by which a file without transitions says that it is not an edge list.
const LABELS_ONLY: &str = "# labels only";

/// What starts the line of an initial state. Other readers of the format take it for a comment.
const INITIAL: &str = "#! initial";

impl<L: ResiduatedLattice> Collector<L> {
    /// Refuses what was read from `text` if it is more likely a list of weighted edges.
    pub(crate) fn refuse_edge_list(&self, text: &str) -> Result<()> {
        match self.edge_like_label() {
            Some((name, line)) if !is_marked_as_ours(text) => {
                Err(edge_list_fault(&format!("`{name}` is also a state")).at(Place::of_line(line)))
            }
            _ => Ok(()),
        }
    }
}

/// Whether `text` has a line that only this format knows.
pub(crate) fn is_marked_as_ours(text: &str) -> bool {
    text.contains('#')
        && lines(text).any(|(_, line)| line == LABELS_ONLY || line.starts_with(INITIAL))
}

pub(crate) fn edge_list_fault(evidence: &str) -> InputFault {
    InputFault::ambiguous(format!(
        "there is no transition and {evidence}, so these may be `source target weight` lines and not \
         `state proposition degree`; if they are labels, add the line `{LABELS_ONLY}`"
    ))
    .advising(Advice::of("if they are edges, read them with ", Remedy::Columns, " as `source,target,degree`"))
}

/// Hands each entry of `text` to `sink`, with its line.
#[inline]
pub(crate) fn read(
    text: &str,
    mut sink: impl FnMut(Record<'_>, usize) -> Result<()>,
) -> Result<()> {
    let mut lines = lines(text);
    let mut fields = Vec::new();
    loop {
        let (number, record) = match lines.next_usual() {
            Some((number, [state, proposition, degree, ""])) => {
                (number, Record::Label { state, proposition, degree: Some(degree) })
            }
            Some((number, [source, target, action, degree])) => {
                (number, Record::Transition { source, action, target, degree: Some(degree) })
            }
            None => {
                let Some((number, line)) =
                    lines.find(|(_, line)| !line.starts_with('#') || line.starts_with(INITIAL))
                else {
                    return Ok(());
                };
                let record = split(line, &mut fields).and_then(|()| record(line, &fields));
                (number, record.map_err(|fault| fault.at_line(number))?)
            }
        };
        sink(record, number)?;
    }
}

fn record<'a>(line: &str, fields: &'a [Cow<'_, str>]) -> Result<Record<'a>, InputFault> {
    match fields {
        [_, _, state, degree] if line.starts_with(INITIAL) => {
            Ok(Record::Initial { state, degree: Some(degree) })
        }
        _ if line.starts_with(INITIAL) => {
            Err(InputFault::malformed(format!("`{INITIAL} state degree`"), line))
        }
        [source, target, action, degree] => {
            Ok(Record::Transition { source, action, target, degree: Some(degree) })
        }
        [state, proposition, degree] => {
            Ok(Record::Label { state, proposition, degree: Some(degree) })
        }
        [state] if is_table_row(line) => Err(InputFault::ambiguous(format!(
            "`{}` looks like a row of a table; quote it if it is a state",
            excerpt(state)
        ))
        .advising(Advice::of("otherwise name the columns with ", Remedy::Columns, ""))),
        [state] => Ok(Record::State(state)),
        _ => Err(InputFault::malformed(
            "`state`, `state proposition degree` or `source target action degree`",
            line,
        )),
    }
}

/// Whether a line of one field has commas or semicolons that are not inside brackets, or ends in a
/// number after one.
fn is_table_row(line: &str) -> bool {
    let Some((_, last)) = line.rsplit_once([',', ';']) else { return false };
    !line.starts_with('"') && (!line.contains(['(', '[', '{', '<']) || parse_number(last).is_ok())
}

impl<L: ResiduatedLattice> KripkeModel<L> {
    /// Reads the paper's format. Lattices with a default value can use [`str::parse`] instead.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] names the line that is wrong, and [`Error::TooLarge`] says that the model
    /// does not fit in memory.
    pub fn parse(lattice: L, text: &str) -> Result<Self> {
        let mut collector = Collector::new(lattice);
        let mut cache = DegreeCache::default();
        collector.expect_bytes(text.len());
        read(text, |record, line| {
            collector.make_room()?;
            let added =
                collector.record(record, line, &mut cache, |l, text, _| Ok(read_degree(l, text)?));
            added.map_err(|fault| fault.at_line(line))
        })?;
        collector.refuse_edge_list(text)?;
        collector.finish(&Place::of_line)
    }
}

impl<L: ResiduatedLattice + Default> FromStr for KripkeModel<L> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(L::default(), text)
    }
}

/// The paper's format, which reads back as an equal model. A degree that the lattice would read as
/// another is marked with `≈`, so that it is refused instead.
impl<L: ResiduatedLattice> fmt::Display for KripkeModel<L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.transition_count() == 0
            && self.propositions().any(|p| self.states.index_of(p).is_ok())
        {
            writeln!(f, "{LABELS_ONLY}")?;
        }
        let texts = self
            .degrees
            .iter()
            .map(|degree| (degree, word(&unmistakable(&self.lattice, degree)).into_owned()));
        let texts: foldhash::HashMap<&L::Value, String> = texts.collect();
        for (state, proposition, degree) in self.labels() {
            writeln!(f, "{} {} {}", word(state), word(proposition), texts[degree])?;
        }
        for (source, action, target, degree) in self.transitions() {
            let (source, target, action) = (word(source), word(target), word(action));
            writeln!(f, "{source} {target} {action} {}", texts[degree])?;
        }
        self.isolated_states().try_for_each(|state| writeln!(f, "{}", word(state)))?;
        self.initial_states().try_for_each(|(state, degree)| {
            writeln!(f, "{INITIAL} {} {}", word(state), texts[degree])
        })
    }
}
