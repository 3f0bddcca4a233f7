//! Refuses the many small allocations of degrees that live on the heap.
//!
//! They are made inside `⊗` and `⇒`, which return no error. So a shortage unwinds from there to the
//! question that was asked, which returns it. No panic hook runs, and nothing is printed.

use std::cell::Cell;
use std::hash::{Hash, Hasher};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};

use super::{LARGE, SMALL, ensure, system};
use crate::error::{Error, Result};

/// Under a cap on the address space, the system is asked after this many bytes. A thread that cannot get
/// a heap of its own there takes a page for each allocation, so this is a small share of what is asked for.
const UNDER_CAP: usize = 32 << 10;

/// The questions that are being answered. Outside of all, nothing would catch a shortage.
static GUARDED: AtomicUsize = AtomicUsize::new(0);

/// Runs `job`, and returns as an error the shortage that [`spend`] finds in it.
pub(crate) fn guarded<T>(job: impl FnOnce() -> Result<T>) -> Result<T> {
    GUARDED.fetch_add(1, Ordering::Relaxed);
    let outcome = catch_unwind(AssertUnwindSafe(job));
    GUARDED.fetch_sub(1, Ordering::Relaxed);
    outcome.unwrap_or_else(|payload| {
        Err(*payload.downcast::<Error>().unwrap_or_else(|other| resume_unwind(other)))
    })
}

/// Weighs a value of any type, by the bytes that it would hash.
struct Scales(usize);

impl Hasher for Scales {
    fn write(&mut self, bytes: &[u8]) {
        self.0 += bytes.len();
    }

    fn finish(&self) -> u64 {
        self.0 as u64
    }
}

/// [Spends](spend) about what `value` takes on the heap, and returns that.
pub(crate) fn spend_on<V: Hash>(value: &V) -> usize {
    /// What the allocator and a count of references add to a value.
    const ALLOCATION_BYTES: usize = 64;

    let mut scales = Scales(size_of::<V>() + ALLOCATION_BYTES);
    value.hash(&mut scales);
    spend(scales.0);
    scales.0
}

/// Counts `bytes` that are being allocated, and now and then makes sure of room for more.
#[inline]
pub(crate) fn spend(bytes: usize) {
    thread_local!(static CREDIT: Cell<usize> = const { Cell::new(SMALL as usize / 8) });
    if bytes > 0 {
        CREDIT.set(CREDIT.get().checked_sub(bytes).unwrap_or_else(|| renew(bytes)));
    }
}

#[cold]
fn renew(bytes: usize) -> usize {
    let (credit, room) =
        if system::is_capped() { (UNDER_CAP, SMALL) } else { (LARGE as usize, 4 * LARGE) };
    if cfg!(panic = "unwind")
        && GUARDED.load(Ordering::Relaxed) > 0
        && let Err(error) = ensure("more degrees", room + 4 * bytes as u64, None)
    {
        resume_unwind(Box::new(error));
    }
    credit
}
