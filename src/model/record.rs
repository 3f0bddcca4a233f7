//! An entry as every file format hands it over, and its way into a model.

use super::collector::Collector;
use super::graph::DegreeId;
use crate::error::{InputFault, Result};
use crate::lattice::ResiduatedLattice;
use crate::util::names::pack;

/// One entry of a file, in any format, with its degree still as text. An entry without a degree
/// holds fully, however the lattice spells that.
#[derive(Clone, Copy)]
pub(crate) enum Record<'a> {
    State(&'a str),
    /// A state that heads a row of a matrix, or is on the left of a relation.
    #[cfg(feature = "io")]
    Left(&'a str),
    /// A state that heads a column of a matrix, or is on the right of a relation.
    #[cfg(feature = "io")]
    Right(&'a str),
    /// The file has a list of initial states, even if that is empty.
    #[cfg(feature = "io")]
    #[cfg_attr(
        not(any(feature = "json", feature = "graphml")),
        expect(dead_code, reason = "only those formats have such a list")
    )]
    Start,
    Initial {
        state: &'a str,
        degree: Option<&'a str>,
    },
    Label {
        state: &'a str,
        proposition: &'a str,
        degree: Option<&'a str>,
    },
    Transition {
        source: &'a str,
        action: &'a str,
        target: &'a str,
        degree: Option<&'a str>,
    },
}

/// What a degree belongs to. The weights of transitions may be read in a way of their own.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Bearer {
    State,
    Transition,
}

/// The most texts that a [`DegreeCache`] remembers.
const CACHED: usize = 1 << 15;

/// Remembers the degrees of short texts, as most files repeat a few of them.
#[derive(Default)]
pub(crate) struct DegreeCache(foldhash::HashMap<u64, DegreeId>);

impl DegreeCache {
    #[inline(always)]
    fn get(
        &mut self,
        text: Option<&str>,
        bearer: Bearer,
        read: impl FnOnce() -> Result<DegreeId, InputFault>,
    ) -> Result<DegreeId, InputFault> {
        // No text packs to 0, and none sets the top bit.
        let tag = u64::from(bearer == Bearer::Transition) << 63;
        let key = text.map_or(Some(0), pack).map(|key| key | tag);
        if let Some(&known) = key.and_then(|key| self.0.get(&key)) {
            return Ok(known);
        }
        let degree = read()?;
        if self.0.len() < CACHED {
            self.0.extend(key.map(|key| (key, degree)));
        }
        Ok(degree)
    }
}

impl<L: ResiduatedLattice> Collector<L> {
    /// Adds `record`, with `read` turning its degree into a value.
    #[inline(always)]
    pub(crate) fn record(
        &mut self,
        record: Record<'_>,
        origin: usize,
        cache: &mut DegreeCache,
        read: impl FnOnce(&L, &str, Bearer) -> Result<L::Value, InputFault>,
    ) -> Result<(), InputFault> {
        let degree = |text: Option<&str>, bearer| {
            cache.get(text, bearer, || {
                let value = match text {
                    Some(text) => read(&self.lattice, text, bearer)?,
                    None => self.lattice.one(),
                };
                Ok(self.degree(value))
            })
        };
        match record {
            Record::State(name) => {
                self.state(name);
            }
            #[cfg(feature = "io")]
            Record::Left(name) | Record::Right(name) => {
                self.state(name);
            }
            #[cfg(feature = "io")]
            Record::Start => self.has_start = true,
            Record::Initial { state, degree: text } => {
                let degree = degree(text, Bearer::State)?;
                let state = self.state(state);
                self.initial(state, degree, origin);
            }
            Record::Label { state, proposition, degree: text } => {
                let degree = degree(text, Bearer::State)?;
                let state = self.state(state);
                self.label(state, proposition, degree, origin);
            }
            Record::Transition { source, action, target, degree: text } => {
                let degree = degree(text, Bearer::Transition)?;
                let ends = [self.state(source), self.state(target)];
                self.transition(ends, action, degree, origin);
            }
        }
        Ok(())
    }
}
