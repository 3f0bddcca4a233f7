//! A Python function as a generator or its inverse.

use std::panic::resume_unwind;
use std::sync::{Mutex, PoisonError};

use pyo3::prelude::*;

/// The most values that are remembered.
const REMEMBERED: usize = 1 << 20;

/// Calls `function` once for each argument. What it raises unwinds to the call that is running,
/// which raises it again.
pub fn remembered(function: Py<PyAny>) -> impl Fn(f64) -> f64 + Send + Sync {
    let known = Mutex::new(foldhash::HashMap::<u64, f64>::default());
    move |argument| {
        // The lock is never held together with the GIL.
        let known = || known.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(&value) = known().get(&argument.to_bits()) {
            return value;
        }
        let value =
            match Python::try_attach(|py| function.call1(py, (argument,))?.extract::<f64>(py)) {
                Some(Ok(value)) => value,
                Some(Err(error)) => resume_unwind(Box::new(error)),
                None => resume_unwind(Box::new("the interpreter has ended")),
            };
        let mut known = known();
        if known.len() == REMEMBERED {
            known.clear();
        }
        known.insert(argument.to_bits(), value);
        value
    }
}
