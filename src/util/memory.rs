//! Refuses an allocation that the machine cannot back, before it is made.

use std::fs::read_to_string;

use crate::error::{Error, Result};

/// Requests below this are granted without asking the system.
const SMALL: u64 = 32 << 20;

/// Checks `needed` bytes against `budget` and against what the system has free.
pub(crate) fn ensure(what: &'static str, needed: u64, budget: Option<u64>) -> Result<()> {
    let refuse = |available| Err(Error::TooLarge { what, needed, available });
    if budget.is_some_and(|budget| needed > budget) {
        return refuse(budget);
    }
    if needed < SMALL {
        return Ok(());
    }
    if let Some(free) = free_bytes().filter(|&free| needed > free) {
        return refuse(Some(free));
    }
    // Reserving touches no page, and reveals a cap on the address space.
    match usize::try_from(needed).map(|bytes| Vec::<u8>::new().try_reserve_exact(bytes)) {
        Ok(Ok(())) => Ok(()),
        _ => refuse(None),
    }
}

/// Linux overcommits, so there a successful reservation alone proves little.
fn free_bytes() -> Option<u64> {
    let info = read_to_string("/proc/meminfo").ok()?;
    let line = info.lines().find_map(|line| line.strip_prefix("MemAvailable:"))?;
    let free = line.split_whitespace().next()?.parse::<u64>().ok()? * 1024;
    let container = read_to_string("/sys/fs/cgroup/memory.max").ok();
    Some(container.and_then(|text| text.trim().parse().ok()).map_or(free, |cap| free.min(cap)))
}

/// Watches a structure whose final size is not known in advance.
pub(crate) struct Growth {
    what: &'static str,
    budget: Option<u64>,
    cleared: u64,
}

impl Growth {
    pub fn new(what: &'static str, budget: Option<u64>) -> Self {
        Self { what, budget, cleared: 0 }
    }

    /// Asks the system again each time the size has grown by half.
    #[inline]
    pub fn reach(&mut self, bytes: usize) -> Result<()> {
        let bytes = bytes as u64;
        if bytes > self.cleared {
            ensure(self.what, bytes, self.budget)?;
            self.cleared = (bytes + bytes / 2).min(self.budget.unwrap_or(u64::MAX));
        }
        Ok(())
    }
}
