//! The earlier approximants of a table, kept as the falls that lead from each to the next.
//!
//! A round after which every value can be recovered is a *checkpoint*. Rounds in which few pairs fall
//! all are. Where many fall, checkpoints are spaced out, so that the memory stays within a small
//! multiple of the table's; between two of them, a value is known to lie between theirs.

use std::sync::{Mutex, PoisonError};

use crate::engine::cost_model::{HISTORY_FROM, HISTORY_PER_PAIR, HISTORY_PER_ROUND};
use crate::error::{Error, Result};

/// A slot's falls are walked through for so many steps. Those of a slot with more are listed, and searched.
const LONGEST_WALK: usize = 8;

/// What is known of one approximant of one pair.
pub(crate) struct Bracket<V> {
    /// `None` after the last round.
    pub at_least: Option<V>,
    /// `None` before the first checkpoint.
    pub at_most: Option<V>,
}

impl<V> Bracket<V> {
    pub fn map<W>(self, convert: impl Fn(V) -> W) -> Bracket<W> {
        Bracket { at_least: self.at_least.map(&convert), at_most: self.at_most.map(convert) }
    }
}

struct Fall<V> {
    /// The value at the checkpoint before.
    before: V,
    /// The number of the slot's earlier fall, from 1.
    earlier: u32,
}

struct Checkpoint {
    round: usize,
    /// The falls recorded up to it.
    falls: usize,
}

pub(in crate::engine) struct History<V> {
    /// For each slot, the number of its latest fall, from 1.
    latest: Vec<u32>,
    falls: Vec<Fall<V>>,
    checkpoints: Vec<Checkpoint>,
    /// The falls that the rounds so far may record.
    allowance: usize,
    listed: Listed,
}

/// The numbers of all falls, latest first, of the slots that were asked for and have many. Each list is
/// found by its first number.
#[derive(Default)]
struct Listed(Mutex<foldhash::HashMap<u32, Vec<u32>>>);

impl Listed {
    /// The first fall of a slot that is not among the first `count` of all. Its falls are number `latest`
    /// and those that `earlier` leads to, which takes the position of a fall.
    fn first_after(
        &self,
        count: usize,
        latest: u32,
        earlier: &dyn Fn(usize) -> u32,
    ) -> Option<u32> {
        let earlier = |&number: &u32| Some(earlier((number as usize).checked_sub(1)?));
        let numbers = std::iter::successors(Some(latest), earlier);
        let is_after = |&number: &u32| number as usize > count;
        let walked = numbers.clone().take_while(is_after).take(LONGEST_WALK + 1).enumerate().last();
        if walked.is_none_or(|(steps, _)| steps < LONGEST_WALK) {
            return walked.map(|(_, number)| number);
        }
        let mut listed = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let all = listed.entry(latest).or_insert_with(|| numbers.collect());
        Some(all[all.partition_point(is_after) - 1])
    }
}

impl<V> History<V> {
    pub fn new(slots: usize) -> Self {
        Self {
            latest: vec![0; slots],
            falls: Vec::new(),
            checkpoints: Vec::new(),
            allowance: 0,
            listed: Listed::default(),
        }
    }

    /// The falls count twice: first as their list doubles, and once it is [finished](Self::finish), for
    /// those that are `listed` again.
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.latest) + 2 * size_of_val(&*self.falls)
    }

    /// Whether falls are recorded yet.
    pub fn has_begun(&self) -> bool {
        !self.checkpoints.is_empty()
    }

    /// Notes that `slot` fell from `before` in the present round.
    #[inline(always)]
    pub fn record(&mut self, slot: usize, before: V) {
        let earlier = self.latest[slot];
        if self.checkpoints.last().is_some_and(|last| earlier as usize <= last.falls) {
            self.falls.push(Fall { before, earlier });
            self.latest[slot] = self.falls.len() as u32;
        }
    }

    /// Ends round number `round`, and makes it a checkpoint if the allowance covers that.
    pub fn end_round(&mut self, round: usize, leaves_gaps: bool) -> Result<()> {
        Error::check_limit("recorded falls", self.falls.len() as u64, u32::MAX.into())?;
        self.allowance += HISTORY_PER_ROUND + HISTORY_PER_PAIR * self.latest.len() / round;
        let is_due = match leaves_gaps {
            true => round.is_multiple_of(3),
            false => round >= HISTORY_FROM && self.falls.len() <= self.allowance,
        };
        if is_due {
            self.checkpoints.push(Checkpoint { round, falls: self.falls.len() });
        }
        Ok(())
    }

    /// The approximant of `depth` in `slot`, whose value after the last round is `last`.
    pub fn bracket(&self, slot: usize, last: &V, depth: usize) -> Bracket<V>
    where
        V: Clone,
    {
        let value_at = |checkpoint: &Checkpoint| {
            let earlier = |fall: usize| self.falls[fall].earlier;
            let first = self.listed.first_after(checkpoint.falls, self.latest[slot], &earlier);
            first.map_or(last, |number| &self.falls[number as usize - 1].before).clone()
        };
        let after = self.checkpoints.partition_point(|checkpoint| checkpoint.round < depth);
        let at_least = self.checkpoints.get(after).map(value_at);
        let at_most = match self.checkpoints.get(after) {
            Some(checkpoint) if checkpoint.round == depth => at_least.clone(),
            _ => after.checked_sub(1).map(|before| value_at(&self.checkpoints[before])),
        };
        Bracket { at_least, at_most }
    }

    /// Makes the last round, which was number `round`, a checkpoint.
    pub fn finish(&mut self, round: usize) {
        self.falls.shrink_to_fit();
        self.checkpoints.pop_if(|last| last.round == round);
        self.checkpoints.push(Checkpoint { round, falls: self.falls.len() });
    }

    /// The number of the last round.
    pub fn depth(&self) -> usize {
        self.checkpoints.last().map_or(0, |last| last.round)
    }

    pub fn map<W>(self, convert: impl Fn(&V) -> W) -> History<W> {
        let Self { latest, falls, checkpoints, allowance, listed } = self;
        let falls =
            falls.iter().map(|fall| Fall { before: convert(&fall.before), earlier: fall.earlier });
        History { latest, falls: falls.collect(), checkpoints, allowance, listed }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_checkpoint_comes_back_however_many_falls_follow_it() {
        const ROUNDS: usize = 60;

        // The value of a slot falls by 1 in every round whose number it divides.
        let value = |slot: usize, round: usize| ROUNDS - round / (slot + 1);
        let mut history = History::new(3);
        for round in 1..=ROUNDS {
            for slot in (0..3).filter(|slot| round % (slot + 1) == 0) {
                history.record(slot, value(slot, round - 1));
            }
            history.end_round(round, true).unwrap();
        }
        for (slot, depth) in
            (0..3).flat_map(|slot| (3..=ROUNDS).step_by(3).map(move |it| (slot, it)))
        {
            let Bracket { at_least, at_most } = history.bracket(slot, &value(slot, ROUNDS), depth);
            assert_eq!([at_least, at_most], [Some(value(slot, depth)); 2]);
        }
    }
}
