//! The only place that knows about rayon. With `wanted` false no thread is started or woken.

use std::sync::{Mutex, PoisonError};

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

/// Runs `job` up to `count` times at once. It takes no type parameter, to be compiled once.
fn together(count: usize, job: &(dyn Fn() + Sync)) {
    #[cfg(feature = "parallel")]
    if count > 1 {
        rayon::join(|| together(count / 2, job), || together(count - count / 2, job));
        return;
    }
    let _ = count;
    job();
}

/// Maps `items` in order. Each thread takes the next item when it is free.
pub(crate) fn map<T: Send, R: Send>(
    wanted: bool,
    items: Vec<T>,
    job: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    let count = threads(wanted && items.len() > 1).min(items.len());
    if count < 2 {
        return items.into_iter().map(job).collect();
    }
    let mut results: Vec<Option<R>> = items.iter().map(|_| None).collect();
    let tasks = Mutex::new(items.into_iter().zip(&mut results));
    together(count, &|| {
        let next = || tasks.lock().unwrap_or_else(PoisonError::into_inner).next();
        while let Some((item, result)) = next() {
            *result = Some(job(item));
        }
    });
    drop(tasks);
    results.into_iter().flatten().collect()
}
