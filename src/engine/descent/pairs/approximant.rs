//! Approximants: rounds that each read only the table of the round before.

use super::front::Front;
use super::{Descent, Working};
use crate::engine::Halt;
use crate::engine::coding::algebra::Algebra;
use crate::engine::cost_model::{LIST_EDGE, weight_of};
use crate::engine::storage::room::Holder;
use crate::engine::table::Aligned;
use crate::engine::table::history::History;
use crate::pair::Pair;

/// A pair, and how low it is wanted. A run with a goal keeps its history, and stops as soon as the
/// pair is that low or cannot get there in the rounds that are left.
pub(in crate::engine) struct Goal<'a, V> {
    pub pair: Pair,
    /// Whether only degree 0 is low enough.
    pub is_zero: bool,
    pub is_reached: &'a (dyn Fn(&V) -> bool + Sync),
}

impl<V> Goal<'_, V> {
    /// The same goal, for values of another type.
    pub fn told_by<'w, W>(&self, is_reached: &'w (dyn Fn(&W) -> bool + Sync)) -> Goal<'w, W> {
        Goal { pair: self.pair, is_zero: self.is_zero, is_reached }
    }
}

impl<V> Clone for Goal<'_, V> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<V> Copy for Goal<'_, V> {}

impl<A: Algebra> Descent<'_, A> {
    /// Lowers the table from the approximant of depth 0 to that of `depth`.
    pub fn approximate(
        &mut self,
        depth: usize,
        goal: Option<Goal<'_, A::Value>>,
    ) -> Result<Option<History<A::Value>>, Halt> {
        let [stage] = &self.game.arena.stages[..] else {
            unreachable!("an approximant has one stage")
        };
        self.enter(stage);
        self.working.previous = (depth > 0).then(|| Aligned::copy_of(self.working.values));
        let mut history = goal.map(|_| History::new(self.working.values.len()));
        let mut front = Front::All;
        let mut rounds = 0;
        while rounds < depth
            && front.len() != Some(0)
            && !goal.is_some_and(|goal| (goal.is_reached)(&self.value_of(goal.pair)))
        {
            front = self.tell(front)?.0;
            rounds += 1;
            debug_assert!(
                !self.is_checked() || self.marks_are(&front),
                "the marks are not the front"
            );
            let is_hopeless = rounds.is_power_of_two()
                && goal.is_some_and(|goal| self.is_out_of_reach(goal, &front, depth - rounds));
            self.catch_up(&front, history.as_mut().filter(|history| history.has_begun()))?;
            if let Some(history) = &mut history {
                history.end_round(rounds, self.settings.overrides.gaps_in_history)?;
                let bytes = size_of_val(self.working.values) + history.bytes();
                self.working.falls.room.grant(Holder::Copy, bytes)?;
            }
            if is_hopeless {
                break;
            }
        }
        history.iter_mut().for_each(|history| history.finish(rounds));
        Ok(history)
    }

    fn value_of(&self, pair: Pair) -> A::Value {
        let slot = self.layout.slot(pair);
        slot.map_or_else(|| self.game.algebra.zero(), |slot| self.working.values[slot].clone())
    }

    /// Whether pairs now fall too slowly for the goal to be reached in so many more `rounds`.
    fn is_out_of_reach(&self, goal: Goal<'_, A::Value>, front: &Front, rounds: usize) -> bool {
        let algebra = self.game.algebra;
        let value = self.value_of(goal.pair);
        if goal.is_zero && algebra.traits().no_zero_divisors {
            return value != algebra.zero() && self.least_share(front) != algebra.zero();
        }
        // The powers of a value on the heap would grow too long.
        !std::mem::needs_drop::<A::Value>()
            && !(goal.is_reached)(
                &algebra.times(&value, &power(algebra, self.least_share(front), rounds)),
            )
    }

    /// The least share of its value that a pair kept in the last round. No pair keeps less in any
    /// later round, as an offer keeps at least the share that its replies do.
    fn least_share(&self, front: &Front) -> A::Value {
        let algebra = self.game.algebra;
        let previous = self.working.previous.as_deref().unwrap_or_default();
        let mut least = algebra.one();
        front.show_slots(self.layout, &self.working.marks, &mut |slots| {
            for &slot in slots {
                least = algebra
                    .meet(&least, &algebra.implies(&previous[slot], &self.working.values[slot]));
            }
        });
        least
    }

    /// Copies what fell into the table that the next round reads.
    fn catch_up(
        &mut self,
        front: &Front,
        history: Option<&mut History<A::Value>>,
    ) -> Result<(), Halt> {
        let Working { values, previous, marks, pulse, .. } = &mut self.working;
        let previous = previous.as_deref_mut().unwrap_or_default();
        match (front, history) {
            (Front::Rows(rows), None) => {
                for slots in rows.iter().map(|row| self.layout.slots(row.row)) {
                    previous[slots.clone()].clone_from_slice(&values[slots]);
                }
            }
            (_, mut history) => front.show_slots(self.layout, marks, &mut |slots| {
                for &slot in slots {
                    let before = std::mem::replace(&mut previous[slot], values[slot].clone());
                    if let Some(history) = &mut history {
                        history.record(slot, before);
                    }
                }
            }),
        }
        Ok(pulse.beat(front.len().unwrap_or(0) * LIST_EDGE * weight_of::<A::Value>(), 0, 1)?)
    }
}

fn power<A: Algebra>(algebra: &A, mut base: A::Value, mut exponent: usize) -> A::Value {
    let mut result = algebra.one();
    while exponent > 0 {
        if exponent % 2 == 1 {
            result = algebra.times(&result, &base);
        }
        exponent /= 2;
        base = algebra.times(&base, &base);
    }
    result
}
