//! An entry as every file format hands it over, and its way into a model.

use super::collector::Collector;
use super::graph::DegreeId;
use crate::error::{InputFault, Result};
use crate::lattice::ResiduatedLattice;
use crate::util::names::pack;

/// One entry of a model file, in any format, with its degree still as text.
#[derive(Clone, Copy)]
pub(crate) enum Record<'a> {
    State(&'a str),
    Label { state: &'a str, proposition: &'a str, degree: &'a str },
    Transition { source: &'a str, action: &'a str, target: &'a str, degree: &'a str },
}

/// Remembers the degrees of short texts, as most files repeat a few of them.
#[derive(Default)]
pub(crate) struct DegreeCache(foldhash::HashMap<u64, DegreeId>);

impl DegreeCache {
    /// `tag` keeps apart texts that are read in two ways.
    #[inline(always)]
    fn get(
        &mut self,
        text: &str,
        tag: bool,
        read: impl FnOnce() -> Result<DegreeId, InputFault>,
    ) -> Result<DegreeId, InputFault> {
        let key = pack(text).map(|key| key | u64::from(tag) << 63);
        if let Some(&known) = key.and_then(|key| self.0.get(&key)) {
            return Ok(known);
        }
        let degree = read()?;
        self.0.extend(key.map(|key| (key, degree)));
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
        read: impl FnOnce(&L, &str) -> Result<L::Value, InputFault>,
    ) -> Result<(), InputFault> {
        let degree =
            |text, tag| cache.get(text, tag, || Ok(self.degree(read(&self.lattice, text)?)));
        match record {
            Record::State(name) => {
                self.state(name);
            }
            Record::Label { state, proposition, degree: text } => {
                let (degree, state) = (degree(text, false)?, self.state(state));
                self.label(state, proposition, degree, origin);
            }
            Record::Transition { source, action, target, degree: text } => {
                let (degree, ends) =
                    (degree(text, true)?, [self.state(source), self.state(target)]);
                self.transition(ends, action, degree, origin);
            }
        }
        Ok(())
    }
}
