//! The only place that knows about rayon. With `wanted` false no thread is started or woken.

#[cfg(feature = "parallel")]
use rayon::prelude::*;

/// How many tasks can run at once.
pub(crate) fn threads(wanted: bool) -> usize {
    #[cfg(feature = "parallel")]
    if wanted {
        return rayon::current_num_threads();
    }
    let _ = wanted;
    1
}

/// Runs `job` on a thread of the pool, from where handing out tasks is cheap.
pub(crate) fn enter<R: Send>(wanted: bool, job: impl FnOnce() -> R + Send) -> R {
    #[cfg(feature = "parallel")]
    if threads(wanted) > 1 {
        return rayon::scope(|_| job());
    }
    let _ = wanted;
    job()
}

/// Maps `items` in order.
pub(crate) fn map<T: Send, R: Send>(
    wanted: bool,
    items: Vec<T>,
    job: impl Fn(T) -> R + Send + Sync,
) -> Vec<R> {
    #[cfg(feature = "parallel")]
    if items.len() > 1 && threads(wanted) > 1 {
        return items.into_par_iter().with_max_len(1).map(job).collect();
    }
    let _ = wanted;
    items.into_iter().map(job).collect()
}
