//! When each slot last fell during a watch.
//!
//! Stamps start in a hash map, whose size follows what falls. Sweeps and large jumps need them
//! *spread*, with one for every slot.

use foldhash::HashMap;

/// A time on a clock that starts with each watch.
pub(in crate::engine) type Stamp = u32;

/// The stamp of a slot that has not fallen during this watch.
pub(in crate::engine) const UNSTAMPED: Stamp = 0;

#[derive(Default)]
pub(in crate::engine) struct Stamps {
    /// One for each slot, or none.
    pub spread: Vec<Stamp>,
    /// Empty once they are spread.
    few: HashMap<usize, Stamp>,
}

impl Stamps {
    /// What an entry of the map takes, with its share of the empty places.
    pub const ENTRY_BYTES: usize = 26;

    pub fn are_spread(&self) -> bool {
        !self.spread.is_empty()
    }

    pub fn spread_over(&mut self, slots: usize) {
        self.spread = vec![UNSTAMPED; slots];
        for (slot, stamp) in std::mem::take(&mut self.few) {
            self.spread[slot] = stamp;
        }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.spread) + self.few.len() * Self::ENTRY_BYTES
    }

    #[inline(always)]
    pub fn get(&self, slot: usize) -> Stamp {
        match self.spread.get(slot) {
            Some(&stamp) => stamp,
            None => self.look_up(slot),
        }
    }

    #[inline(always)]
    pub fn set(&mut self, slot: usize, stamp: Stamp) {
        match self.spread.get_mut(slot) {
            Some(place) => *place = stamp,
            None => self.enter(slot, stamp),
        }
    }

    #[cold]
    fn look_up(&self, slot: usize) -> Stamp {
        self.few.get(&slot).copied().unwrap_or(UNSTAMPED)
    }

    #[cold]
    fn enter(&mut self, slot: usize, stamp: Stamp) {
        match stamp {
            UNSTAMPED => self.few.remove(&slot),
            _ => self.few.insert(slot, stamp),
        };
    }

    /// The stamped slots in order, unless the stamps are spread.
    pub fn listed(&self) -> Vec<usize> {
        let mut slots: Vec<usize> = self.few.keys().copied().collect();
        slots.sort_unstable();
        slots
    }

    /// Unstamps all slots. If the stamps are spread, the stamped ones must lie in `ranges`.
    pub fn clear(&mut self, ranges: impl Iterator<Item = std::ops::Range<usize>>) {
        self.few.clear();
        if self.are_spread() {
            ranges.for_each(|slots| self.spread[slots].fill(UNSTAMPED));
        }
    }
}
