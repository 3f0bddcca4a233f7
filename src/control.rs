//! What bounds and watches a long run.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use crate::error::{Error, Result};
use crate::util::components::heights;
use crate::util::memory::{self, Growth};

/// How far a run has come. The number of rounds is not known in advance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The present round, from 1.
    pub round: u64,
    /// The tasks of this round that are done.
    pub done: u64,
    /// The tasks of this round.
    pub total: u64,
}

#[derive(Clone, Default)]
pub(crate) struct Control {
    pub memory: Option<u64>,
    pub deadline: Option<Instant>,
    pub cancel: Option<Arc<AtomicBool>>,
    pub progress: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
}

impl Control {
    pub fn poll(&self) -> Result<()> {
        if self.cancel.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return Err(Error::Cancelled);
        }
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            return Err(Error::Deadline);
        }
        Ok(())
    }

    pub fn reserve(&self, what: &'static str, bytes: u64) -> Result<()> {
        memory::ensure(what, bytes, self.memory)
    }

    pub fn growth(&self, what: &'static str) -> Growth {
        Growth::new(what, self.memory)
    }

    pub fn pulse(&self) -> Pulse<'_> {
        Pulse { control: self, report: self.progress.as_deref(), round: 0, idle: Pulse::INTERVAL }
    }

    /// One that only polls, for a task that knows nothing of the progress of the whole.
    pub fn silent_pulse(&self) -> Pulse<'_> {
        Pulse { report: None, ..self.pulse() }
    }
}

impl fmt::Debug for Control {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Control")
            .field("memory", &self.memory)
            .field("deadline", &self.deadline)
            .finish_non_exhaustive()
    }
}

/// The heartbeat of a loop, which tells it of all its work. At the first beat, and then once for a fixed
/// amount of work, it reports the progress and checks the deadline and the flag for cancelling.
pub(crate) struct Pulse<'a> {
    control: &'a Control,
    report: Option<&'a (dyn Fn(Progress) + Send + Sync)>,
    round: u64,
    /// The work since the last poll.
    idle: u64,
}

impl Pulse<'_> {
    /// Work is counted in rough processor cycles, so this is about a millisecond.
    const INTERVAL: u64 = 2_000_000;

    /// Shows `closed` the strongly connected components of a graph, as [`heights`] does.
    pub fn components(
        &mut self,
        count: usize,
        successor: impl Fn(usize, usize) -> Option<usize>,
        closed: impl FnMut(&[usize]),
    ) -> Result<()> {
        /// About the cycles that following an edge takes.
        const EDGE_WORK: u64 = 100;

        let mut outcome = Ok(());
        let next = |x, nth| {
            if outcome.is_ok() {
                outcome = self.beat(EDGE_WORK, 0, count);
            }
            successor(x, nth).filter(|_| outcome.is_ok())
        };
        heights(count, next, closed);
        outcome
    }

    pub fn next_round(&mut self) {
        self.round += 1;
    }

    #[inline]
    pub fn beat(&mut self, work: u64, done: usize, total: usize) -> Result<()> {
        self.idle += work;
        if self.idle < Self::INTERVAL {
            return Ok(());
        }
        self.idle = 0;
        if let Some(report) = self.report {
            report(Progress { round: self.round.max(1), done: done as u64, total: total as u64 });
        }
        self.control.poll()
    }
}
