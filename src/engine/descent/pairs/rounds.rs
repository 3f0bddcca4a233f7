//! One round: by a sweep or on the work list, whichever is estimated to be cheaper.

use std::sync::PoisonError;

use super::front::Front;
use super::{Descent, Working, tasks};
use crate::engine::Halt;
use crate::engine::coding::algebra::Algebra;
use crate::engine::cost_model::{
    LIST_BATCH, LIST_EDGE, LIST_PAIR, LIST_ROUND, STAMP_LOOKUP, THREADS_FROM_ROUND, weight_of,
};
use crate::engine::rounds::list::{Offer, Scratch, Task, TaskRunner};
use crate::engine::storage::room::Holder;
use crate::kind::Side;
use crate::pair::Pair;

impl<A: Algebra> Descent<'_, A> {
    /// Tries every challenge that reads `front`. Returns the pairs that fell, and the cost.
    pub(super) fn tell(&mut self, front: Front) -> Result<(Front, u64), Halt> {
        self.working.pulse.next_round();
        let apart = self.costs.apart(&front);
        let list_cost = self.costs.shared(apart);
        let sweep_cost = self.sweeps.as_ref().map(|sweeps| sweeps.cost(front.rows()));
        let forced = self.settings.overrides.sweep;
        let mut sweep_cost = sweep_cost
            .filter(|&cost| forced.unwrap_or(cost < list_cost) || !self.has_room_for(&front));
        if self.working.falls.watch.is_some() && !self.working.falls.stamps.are_spread() {
            let forgone = sweep_cost.map_or(0, |cost| list_cost.saturating_sub(cost));
            self.count_lookups(forgone + STAMP_LOOKUP * front.len().unwrap_or(0));
            // A sweep cannot stamp the map. Its falls go unwatched only if the list has no room.
            if !self.working.falls.stamps.are_spread() && self.has_room_for(&front) {
                sweep_cost = None;
            }
        }
        match sweep_cost {
            Some(cost) => Ok((self.sweep(&front)?, cost)),
            None => Ok((self.on_list(front, apart)?, LIST_ROUND + list_cost)),
        }
    }

    /// Whether `front` can be listed. Without sweeps, that was reserved with the table.
    fn has_room_for(&mut self, front: &Front) -> bool {
        self.has_room_to_list(front.len().unwrap_or(0) as usize)
    }

    /// A round holds the list that it reads and the one that it writes.
    #[inline(always)]
    fn has_room_to_list(&mut self, pairs: usize) -> bool {
        self.sweeps.is_none()
            || self.working.falls.room.admits(Holder::Front, 2 * pairs * size_of::<Pair>())
    }

    fn sweep(&mut self, front: &Front) -> Result<Front, Halt> {
        front.unmark(self.layout, &mut self.working.marks);
        self.working.falls.room.shrink(Holder::Front, 0);
        let fallen = &mut self.fallen_rows;
        front.note_rows(fallen);
        let sweeps = self.sweeps.as_mut().expect("a sweep is chosen only where there is one");
        let rows = sweeps.sweep(&self.fans, front.rows().map(|_| &*fallen), &mut self.working)?;
        fallen.take();
        if let Some(watch) = &mut self.working.falls.watch {
            watch.is_cramped |= !self.working.falls.stamps.are_spread();
            watch.falls += rows.iter().map(|row| row.pairs).sum::<u64>();
            rows.iter().for_each(|row| self.watched.insert(row.row));
        }
        Ok(Front::Rows(rows))
    }

    /// `apart` is what the round would cost if its pairs shared no best replies.
    fn on_list(&mut self, front: Front, apart: u64) -> Result<Front, Halt> {
        let is_large = self.costs.shared(apart) > THREADS_FROM_ROUND;
        let is_batched = self.settings.overrides.parallel.unwrap_or(is_large);
        let (arena, layout) = (self.game.arena, self.layout);
        let Some(count) = front.len() else {
            let (fans, rows) = (std::mem::take(&mut self.fans), self.stage.rows.clone());
            let total = fans.len() + rows.len();
            let fallen = self.run(&mut *tasks::all(arena, rows, &fans), total, is_batched);
            self.fans = fans;
            return fallen;
        };
        let front = Front::Pairs(front.into_pairs(layout, &self.working.marks));
        // An approximant reads the table of the round before. So a pair that falls again must be
        // read again, even if its turn in this round has not come.
        if self.working.previous.is_some() {
            front.unmark(layout, &mut self.working.marks);
        }
        let mut pairs = front.into_pairs(layout, &self.working.marks);
        if self.costs.is_worth_sharing(apart, count) || self.settings.overrides.share_replies {
            let (total, mut by_column) = (pairs.len() * arena.kind.movers().len(), Vec::new());
            let mut tasks = tasks::sharing(arena, &mut pairs, &mut by_column);
            return self.run(&mut *tasks, total, is_batched);
        }
        let table_bytes = size_of_val(self.working.values);
        self.run(&mut *tasks::apart(&pairs, table_bytes), pairs.len(), is_batched)
    }

    fn cost_of(&self, task: Task<'_>) -> u64 {
        let slots = |row: usize| self.layout.slots(row).len() as u64;
        match task {
            Task::Fan(fan) => {
                let width = slots(fan.transitions[0].source.index());
                LIST_PAIR + 2 * LIST_EDGE * width * fan.transitions.len() as u64
            }
            Task::Unanswered(row) => LIST_PAIR * slots(row),
            Task::Pair { pair, .. } => self.costs.readers(pair.left.index()),
            Task::Readers(_, pairs) => {
                self.costs.readers(pairs[0].left.index()) * pairs.len() as u64
            }
        }
    }

    fn reader(&self) -> TaskRunner<'_, A> {
        let values = self.working.previous.as_deref().unwrap_or(self.working.values);
        TaskRunner { game: self.game, layout: self.layout, values, rows_end: self.stage.rows.end }
    }

    /// Runs `tasks`, of which there are up to `total`, and returns the pairs that fell. The tasks of
    /// a batch all read the same table, and their offers keep their order.
    fn run(
        &mut self,
        tasks: &mut dyn Iterator<Item = Task<'_>>,
        total: usize,
        is_batched: bool,
    ) -> Result<Front, Halt> {
        let spare = self.scratch.get_mut().unwrap_or_else(PoisonError::into_inner).pop();
        let mut scratch = spare.unwrap_or_else(|| Scratch::new(self.game));
        let mut fallen = Some(Vec::new());
        let mut batch = Vec::new();
        let mut batch_cost = 0;
        for (done, task) in tasks.enumerate() {
            self.take_up(task);
            let cost = self.cost_of(task);
            if is_batched {
                batch.push(task);
                batch_cost += cost;
                if batch_cost >= LIST_BATCH {
                    self.run_batch(&mut batch, &mut fallen)?;
                    batch_cost = 0;
                }
            } else {
                self.reader().run(task, &mut scratch);
                self.apply(&mut scratch.offers, &mut fallen)?;
            }
            self.working.pulse.beat(cost * weight_of::<A::Value>(), done, total)?;
        }
        self.run_batch(&mut batch, &mut fallen)?;
        self.scratch.get_mut().unwrap_or_else(PoisonError::into_inner).push(scratch);
        let marked = || Front::of_marks(self.stage.rows.clone(), self.layout, &self.working.marks);
        Ok(fallen.map_or_else(marked, Front::Pairs))
    }

    /// Unmarks the pairs whose turn has come. Until then, a further fall is read with the first.
    #[inline(always)]
    fn take_up(&mut self, task: Task<'_>) {
        let pairs = match &task {
            Task::Readers(Side::Left, pairs) => pairs,
            Task::Pair { pair, .. } => std::slice::from_ref(pair),
            Task::Readers(Side::Right, _) | Task::Fan(_) | Task::Unanswered(_) => return,
        };
        if self.working.previous.is_none() {
            let slots = pairs.iter().filter_map(|&pair| self.layout.slot(pair));
            slots.for_each(|slot| self.working.marks.remove(slot));
        }
    }

    fn run_batch(
        &mut self,
        batch: &mut Vec<Task<'_>>,
        fallen: &mut Option<Vec<Pair>>,
    ) -> Result<(), Halt> {
        if !batch.is_empty() {
            let found = self.reader().run_together(batch, &self.scratch, &self.settings.control)?;
            found.into_iter().try_for_each(|mut offers| self.apply(&mut offers, fallen))?;
            batch.clear();
        }
        Ok(())
    }

    #[inline(always)]
    fn apply(
        &mut self,
        offers: &mut Vec<Offer<A::Value>>,
        fallen: &mut Option<Vec<Pair>>,
    ) -> Result<(), Halt> {
        if offers.is_empty() {
            return Ok(());
        }
        // A list that outgrows its room is dropped, as the marks hold the same pairs.
        fallen.take_if(|listed| !self.has_room_to_list(listed.len() + offers.len()));
        let Working { values, marks, falls, .. } = &mut self.working;
        for Offer { pair, slot, value } in offers.drain(..) {
            if falls.lower(self.game.algebra, values, slot, &value)? {
                if let (true, Some(listed)) = (marks.insert(slot), &mut *fallen) {
                    listed.push(pair);
                }
                if falls.watch.is_some() {
                    self.watched.insert(pair.left.index());
                }
            }
        }
        Ok(())
    }

    /// Whether the marked slots of the stage are those of `front`.
    pub(super) fn marks_are(&self, front: &Front) -> bool {
        let is_marked = |slot: usize| self.working.marks.within(slot..slot + 1).count() == 1;
        let holds_only_marked = match front {
            Front::All => false,
            Front::Rows(rows) => rows.iter().all(|row| {
                self.working.marks.within(self.layout.slots(row.row)).count() as u64 == row.pairs
            }),
            Front::Pairs(pairs) => {
                pairs.iter().all(|&pair| self.layout.slot(pair).is_some_and(is_marked))
            }
        };
        holds_only_marked
            && front.len() == Some(self.working.marks.within(self.stage_slots()).count() as u64)
    }

    /// Whether no challenge of the stage lowers its pair.
    pub(super) fn is_stable(&self) -> bool {
        let mut scratch = Scratch::new(self.game);
        tasks::all(self.game.arena, self.stage.rows.clone(), &self.fans)
            .for_each(|task| self.reader().run(task, &mut scratch));
        scratch.offers.is_empty()
    }
}
