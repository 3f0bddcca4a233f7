//! Refuses an allocation that the machine cannot back, before it is made.

mod guard;
mod system;

pub(crate) use guard::{guarded, spend, spend_on};

use crate::error::{Error, Result};

/// Requests below this are granted unchecked. Under a cap on the address space, where a few such could
/// use up what is left, only those below the second are.
const SMALL: u64 = 2 << 20;
const TINY: u64 = 128 << 10;

/// From this size on, the system's figures are worth the time that reading them takes.
const LARGE: u64 = 16 << 20;

/// Checks `needed` bytes against `budget` and against what the system has free.
pub(crate) fn ensure(what: &'static str, needed: u64, budget: Option<u64>) -> Result<()> {
    let refuse = |available| Error::too_large(what, needed, available);
    if budget.is_some_and(|budget| needed > budget) {
        return Err(refuse(budget));
    }
    ask_system(needed).map_err(|Shortage { free }| refuse(free))
}

/// The system's refusal, with what it has free if that is known.
struct Shortage {
    free: Option<u64>,
}

/// Whether the process can have `bytes` more than it has now.
fn ask_system(bytes: u64) -> Result<(), Shortage> {
    if bytes >= LARGE
        && let Some(free) = system::free_bytes().filter(|&free| bytes > free)
    {
        return Err(Shortage { free: Some(free.min(system::free_addresses().unwrap_or(free))) });
    }
    reserve_addresses(bytes)
}

/// Whether the address space has room for `bytes` more.
fn reserve_addresses(bytes: u64) -> Result<(), Shortage> {
    if bytes < TINY || bytes < SMALL && !system::is_capped() {
        return Ok(());
    }
    // Reserving touches no page, and reveals a cap on the address space. The margin is for the
    // small requests, which are not checked, and for the stacks of threads.
    let size = usize::try_from(bytes.saturating_add(4 * SMALL)).unwrap_or(usize::MAX);
    let mut probe = Vec::<u8>::new();
    let reserved = probe.try_reserve_exact(size);
    // An allocation that is never used could be optimised away.
    std::hint::black_box(&probe);
    // Freeing it whole would make glibc serve requests of that size from its heap, and so write the
    // zeros of tables that need none written.
    probe.shrink_to(1);
    std::hint::black_box(&probe);
    reserved.map_err(|_| Shortage { free: None })
}

/// Watches a structure whose final size is not known in advance.
pub(crate) struct Growth {
    what: &'static str,
    budget: Option<u64>,
    /// The part of the size that was allocated beforehand, and does not grow.
    fixed: u64,
    /// The size that the system was last found to have room for.
    cleared: u64,
}

impl Growth {
    pub fn new(what: &'static str, budget: Option<u64>) -> Self {
        Self { what, budget, fixed: 0, cleared: 0 }
    }

    /// Says that `bytes` of each size given to [`reach`](Self::reach) are allocated already. They
    /// count against the budget, but the system is not asked for them again.
    #[must_use]
    pub fn holding(self, bytes: usize) -> Self {
        let fixed = bytes as u64;
        Self { fixed, cleared: fixed.min(self.budget.unwrap_or(u64::MAX)), ..self }
    }

    /// Checks a size of `bytes` in all. The system is asked only for the increase, each time the
    /// growing part has grown by half.
    #[inline]
    pub fn reach(&mut self, bytes: usize) -> Result<()> {
        let bytes = bytes as u64;
        if bytes > self.cleared { self.clear(bytes, ask_system) } else { Ok(()) }
    }

    /// The error for a size of `bytes` that did not fit.
    pub fn refusal(&self, bytes: usize) -> Error {
        let needed = bytes as u64;
        let available = self.budget.filter(|&budget| needed > budget);
        Error::too_large(self.what, needed, available)
    }

    #[cold]
    fn clear(&mut self, bytes: u64, ask: impl Fn(u64) -> Result<(), Shortage>) -> Result<()> {
        let what = self.what;
        let budget = self.budget.unwrap_or(u64::MAX);
        if bytes > budget {
            return Err(self.refusal(bytes as usize));
        }
        let next = bytes.saturating_add(bytes.saturating_sub(self.fixed) / 2).min(budget);
        // A full list doubles. That touches no memory, but it does take addresses.
        let doubled = (next - self.cleared).saturating_add(next.saturating_sub(self.fixed));
        ask(next - self.cleared).and_then(|()| reserve_addresses(doubled)).map_err(
            |Shortage { free }| Error::TooLarge {
                advice: Default::default(),
                what,
                needed: next,
                available: free.map(|free| free + self.cleared),
            },
        )?;
        self.cleared = next;
        Ok(())
    }
}

/// The bytes that a list allocates if `more` items are pushed, as it doubles when it is full.
pub(crate) fn list_increase<T>(list: &Vec<T>, more: usize) -> u64 {
    increase(list.len(), list.capacity(), more) as u64 * size_of::<T>() as u64
}

/// The number of places that a collection of `len` items allocates if `more` are added.
pub(crate) fn increase(len: usize, capacity: usize, more: usize) -> usize {
    let needed = len.saturating_add(more);
    if needed > capacity { needed.saturating_mul(2) } else { 0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with_free(free: u64) -> impl Fn(u64) -> Result<(), Shortage> {
        move |bytes| if bytes > free { Err(Shortage { free: Some(free) }) } else { Ok(()) }
    }

    #[test]
    fn what_is_held_is_not_asked_for_again() {
        let mut growth = Growth::new("a table", None).holding(900);
        growth.clear(940, with_free(100)).unwrap();
        growth.clear(965, with_free(40)).unwrap();
        let error = growth.clear(1100, with_free(3)).unwrap_err();
        assert!(matches!(error, Error::TooLarge { needed: 1200, available: Some(1000), .. }));
    }

    #[test]
    fn what_is_held_counts_against_the_budget() {
        let mut growth = Growth::new("a table", Some(1000)).holding(900);
        growth.reach(1000).unwrap();
        assert!(matches!(growth.reach(1001), Err(Error::TooLarge { needed: 1001, .. })));
    }
}
