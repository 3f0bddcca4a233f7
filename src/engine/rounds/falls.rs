//! Lowers single degrees, and keeps the two records of that which the engine needs.
//!
//! A jump must know which slots of the table keep falling, and in what order. So while a *watch* is
//! on, a slot that falls gets a *stamp*: the time of its last fall, by a clock that ticks once for
//! each. And over a lattice where falls may never end, they are counted against the iteration limit.

use super::stamps::{Stamp, Stamps, UNSTAMPED};
use crate::engine::Halt;
use crate::engine::coding::algebra::Algebra;
use crate::engine::storage::room::{Holder, Room};
use crate::error::Error;
use crate::lattice::Cycles;
use crate::settings::Settings;

/// What has fallen since the engine began to watch for a jump.
#[derive(Clone, Copy, Default)]
pub(in crate::engine) struct Watch {
    pub clock: Stamp,
    /// How many different slots fell.
    pub slots: u64,
    /// How many falls there were, counting each slot as often as it fell.
    pub falls: u64,
    /// Whether a slot that fell was left out, for lack of room.
    pub is_cramped: bool,
}

impl Watch {
    /// The stamp for the next fall. A clock that has run out stays at its end. A jump then cannot
    /// tell which of the late falls caused which, so it moves fewer pairs, but none wrongly.
    #[inline(always)]
    pub fn tick(&mut self) -> Stamp {
        self.clock = self.clock.saturating_add(1);
        self.clock
    }
}

pub(in crate::engine) struct Falls {
    /// All are [`UNSTAMPED`] between watches.
    pub stamps: Stamps,
    pub watch: Option<Watch>,
    pub room: Room,
    /// The bytes that the coming jump will need for each stamped slot. A slot is stamped only if
    /// these fit too, as a stamp is of no use without the jump.
    member_bytes: usize,
    /// How often each slot fell, kept only where iteration may never end.
    counts: Option<Vec<u32>>,
    limit: u32,
}

impl Falls {
    pub fn new(
        cycles: Cycles,
        slots: usize,
        room: Room,
        member_bytes: usize,
        settings: &Settings,
    ) -> Self {
        let may_not_end = match cycles {
            Cycles::MayNotEnd => settings.depth.is_none(),
            Cycles::Settle | Cycles::LoseSteadily => false,
        };
        let counts = may_not_end.then(|| vec![0; slots]);
        Self {
            stamps: Stamps::default(),
            watch: None,
            room,
            member_bytes,
            counts,
            limit: settings.iteration_limit,
        }
    }

    pub fn start_watch(&mut self) {
        debug_assert!(self.watch.is_none(), "a watch ends with a jump or with its stage");
        self.watch = Some(Watch::default());
    }

    /// Releases the memory that was held for the jump, which now asks for it itself. The stamps are
    /// kept, as the jump reads them.
    pub fn end_watch(&mut self) -> Watch {
        self.room.shrink(Holder::Stamps, self.stamps.bytes());
        self.watch.take().unwrap_or_default()
    }

    /// Moves the stamps from a map to an array over all `slots`, which is quicker and may be larger.
    ///
    /// That is done only if there is also room for a jump over as many slots as a map of the array's
    /// size would hold. With more slots than that the map is the larger one, so no jump that would
    /// have fitted beside the map fails beside the array.
    pub fn spread_stamps(&mut self, slots: usize) {
        let bytes = slots * size_of::<Stamp>();
        let jump = bytes / Stamps::ENTRY_BYTES * self.member_bytes;
        if !self.stamps.are_spread() && self.room.admits(Holder::Stamps, bytes + jump) {
            self.stamps.spread_over(slots);
        }
    }

    /// Stamps `slot`, if there is room for it.
    #[inline(always)]
    fn stamp(&mut self, slot: usize) {
        let Some(watch) = &mut self.watch else { return };
        let is_first = self.stamps.get(slot) == UNSTAMPED;
        if !self.stamps.are_spread() && is_first {
            let bytes = (watch.slots as usize + 1) * (Stamps::ENTRY_BYTES + self.member_bytes);
            if !self.room.admits(Holder::Stamps, bytes) {
                watch.is_cramped = true;
                return;
            }
        }
        watch.falls += 1;
        watch.slots += u64::from(is_first);
        self.stamps.set(slot, watch.tick());
    }

    /// Applies `offer` to `slot` if it still lowers it, and returns whether it did.
    #[inline(always)]
    pub fn lower<A: Algebra>(
        &mut self,
        algebra: &A,
        values: &mut [A::Value],
        slot: usize,
        offer: &A::Value,
    ) -> Result<bool, Halt> {
        if !lower(algebra, &mut values[slot], offer)? {
            return Ok(false);
        }
        self.stamp(slot);
        if let Some(counts) = &mut self.counts {
            if counts[slot] == self.limit {
                return Err(Error::NotConverged { limit: self.limit }.into());
            }
            counts[slot] += 1;
        }
        Ok(true)
    }
}

/// Applies `offer` to `value` if it takes more than the tolerance off it, and returns whether it did.
#[inline(always)]
pub(in crate::engine) fn lower<A: Algebra>(
    algebra: &A,
    value: &mut A::Value,
    offer: &A::Value,
) -> Result<bool, Halt> {
    if !algebra.lowers(offer, value) {
        return Ok(false);
    }
    if !algebra.in_range(offer) {
        return Err(Halt::Range);
    }
    *value = algebra.meet(value, offer);
    Ok(true)
}
