//! What becomes of a file's weights before they are degrees: repeated edges are added up, and signs go
//! into names.

use dashu_ratio::RBig;
use num_traits::Signed;

use super::rescale::weight;
use super::source::{Sink, Source};
use super::{Missing, missing};
use crate::error::{Error, InputFault, Result};
use crate::lattice::values::number::{parse_number, spelled};
use crate::message::Message;
use crate::model::record::Record;
use crate::text::{excerpt, without_minus};
use crate::util::IndexMap;
use crate::util::both::Both;
use crate::util::memory::Growth;
use crate::util::names::Names;

/// The most bytes that an edge takes while it is added up, with its states, when the tables double.
const EDGE_BYTES: usize = 400;

/// The action or proposition that has the negative weights of `name`.
pub(super) fn negative(name: &str) -> String {
    format!("-{name}")
}

/// Hands `record` to `sink`. If its weight is negative, it goes under the [`negative`] name and by its size,
/// and if that is 0, only its states do.
pub(super) fn send_signed(record: Record<'_>, line: usize, sink: &mut Sink<'_>) -> Result<()> {
    let (ends, name, text) = match record {
        Record::Transition { source, action, target, degree: Some(text) } => {
            ([source, target], action, text)
        }
        Record::Label { state, proposition, degree: Some(text) } => ([state; 2], proposition, text),
        _ => return sink(record, line),
    };
    match parse_number(text) {
        Ok(number) if number.is_zero() => {
            ends.into_iter().try_for_each(|state| sink(Record::State(state), line))
        }
        Ok(number) if number.is_negative() => {
            // The size keeps its spelling, so that `-1,200` is as ambiguous as `1,200`.
            let size = without_minus(text.trim()).map_or_else(|| spelled(&-number), String::from);
            let ([source, target], name, degree) = (ends, &*negative(name), Some(&*size));
            match record {
                Record::Label { .. } => {
                    sink(Record::Label { state: source, proposition: name, degree }, line)
                }
                _ => sink(Record::Transition { source, action: name, target, degree }, line),
            }
        }
        Ok(_) | Err(_) => sink(record, line),
    }
}

/// The weights of one edge so far.
struct Sum {
    /// It is `None` once a missing weight has given the edge the greatest degree.
    total: Option<RBig>,
    count: usize,
    /// The line and the action of its first entry.
    line: usize,
    action: usize,
}

/// Adds up the weights of each edge, exactly.
pub(super) struct Sums<'s> {
    file: Source<'s>,
    is_undirected: bool,
    /// Actions that get one name are one here already.
    renamed: &'s [(String, String)],
    names: Names,
    edges: IndexMap<[usize; 3], Sum>,
    growth: Growth,
}

impl<'s> Sums<'s> {
    pub fn new(file: Source<'s>, is_undirected: bool, renamed: &'s [(String, String)]) -> Self {
        let growth = Growth::new("adding up the edges", None);
        Self {
            file,
            is_undirected,
            renamed,
            names: Names::default(),
            edges: IndexMap::default(),
            growth,
        }
    }

    /// Keeps a transition, and hands all else on to `sink` at once, so that the states keep their order.
    pub fn add(&mut self, record: Record<'_>, line: usize, sink: &mut Sink<'_>) -> Result<()> {
        let Record::Transition { source, action, target, degree } = record else {
            return sink(record, line);
        };
        [source, target].into_iter().try_for_each(|state| sink(Record::State(state), line))?;
        let weight = match degree.map_or(Ok(RBig::ONE), weight) {
            Ok(weight) => Some(weight),
            Err(fault) => {
                missing::substitutes(self.file, record, fault)
                    .map_err(|fault| fault.at_line(line))?;
                if self.file.missing == Some(Missing::Skip) {
                    return Ok(());
                }
                None
            }
        };
        self.growth.reach(self.edges.len().saturating_mul(EDGE_BYTES))?;
        let new =
            self.renamed.iter().find(|names| names.0 == action).map_or(action, |names| &names.1);
        let [x, y, action, new] = [source, target, action, new].map(|name| self.names.intern(name));
        let key = if self.is_undirected { [x.min(y), x.max(y), new] } else { [x, y, new] };
        let sum = self.edges.entry(key).or_insert(Sum {
            total: Some(RBig::ZERO),
            count: 0,
            line,
            action,
        });
        sum.total = sum.total.take().zip(weight).map(|(total, weight)| total + weight);
        sum.count += 1;
        Ok(())
    }

    /// Hands each edge to `sink`, once.
    pub fn finish(self, sink: &mut Sink<'_>) -> Result<()> {
        self.edges.iter().try_for_each(|(&[x, y, _], sum)| {
            let [source, target, action] = [x, y, sum.action].map(|name| &self.names[name]);
            let total = sum.total.as_ref().map(spelled);
            let record = Record::Transition { source, action, target, degree: total.as_deref() };
            sink(record, sum.line).map_err(|error| match error {
                Error::Input { place, cause } if sum.count > 1 => {
                    let (Message { fact, advice }, [x, y]) =
                        (cause.message(), [source, target].map_both(excerpt));
                    let reason =
                        format!("{fact}, as the sum of {} entries from `{x}` to `{y}`", sum.count);
                    InputFault::ambiguous(reason).advising(advice).at(place)
                }
                other => other,
            })
        })
    }
}
