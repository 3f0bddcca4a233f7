//! Lowers single degrees, and keeps what jumps and the iteration limit need to know of that.

use crate::engine::Halt;
use crate::engine::coding::algebra::Algebra;
use crate::error::Error;
use crate::lattice::Cycles;
use crate::settings::Settings;

/// When a slot last fell, on a clock that starts with each watch.
pub(in crate::engine) type Stamp = u32;

/// The stamp of a slot that has not fallen during this watch.
pub(in crate::engine) const UNSTAMPED: Stamp = 0;

/// What has fallen since the engine began to watch for a jump.
#[derive(Clone, Copy, Default)]
pub(in crate::engine) struct Watch {
    pub clock: Stamp,
    /// The slots that fell.
    pub slots: u64,
    /// How often they did, in all.
    pub falls: u64,
}

impl Watch {
    /// A stamp after all before it. If the clock runs out, a jump only finds fewer parents.
    #[inline(always)]
    pub fn tick(&mut self) -> Stamp {
        self.clock = self.clock.saturating_add(1);
        self.clock
    }
}

pub(in crate::engine) struct Falls {
    /// For each slot, once there has been a watch. All are [`UNSTAMPED`] between watches.
    pub stamps: Vec<Stamp>,
    pub watch: Option<Watch>,
    /// How often each slot fell, kept only where iteration may never end.
    counts: Option<Vec<u32>>,
    limit: u32,
}

impl Falls {
    pub fn new(cycles: Cycles, slots: usize, settings: &Settings) -> Self {
        let may_not_end = match cycles {
            Cycles::MayNotEnd => settings.depth.is_none(),
            Cycles::Settle | Cycles::LoseSteadily => false,
        };
        let counts = may_not_end.then(|| vec![0; slots]);
        Self { stamps: Vec::new(), watch: None, counts, limit: settings.iteration_limit }
    }

    pub fn start_watch(&mut self, slots: usize) {
        debug_assert!(self.watch.is_none(), "a watch ends with a jump or with its stage");
        if self.stamps.is_empty() {
            self.stamps = vec![UNSTAMPED; slots];
        }
        self.watch = Some(Watch::default());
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
        if let Some(watch) = &mut self.watch {
            watch.falls += 1;
            watch.slots += u64::from(self.stamps[slot] == UNSTAMPED);
            self.stamps[slot] = watch.tick();
        }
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
