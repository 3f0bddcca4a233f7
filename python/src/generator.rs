//! A Python function as a generator or its inverse.
//!
//! It is called only on the thread that called the package. The threads of a job send that thread their
//! arguments, and wait. So a job that is left behind can never enter the interpreter.

use std::cell::{Cell, RefCell};
use std::panic::resume_unwind;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, RwLock, mpsc};
use std::time::{Duration, Instant};

use pyo3::prelude::*;

/// The most values that are remembered.
const REMEMBERED: usize = 1 << 20;

/// A thread that waits for another stays awake so long, as waking it costs many times a call. It does not
/// yield meanwhile, which on a busy machine would lose a whole turn.
const AWAKE: Duration = Duration::from_micros(20);

/// Where two threads share a core, staying awake only keeps the other from answering. After it has been in vain, it
/// is left out for up to so many waits.
const MOST_SKIPPED: u32 = 64;

/// How often the remembered values are tried for, before they are done without. A lock is never waited
/// for, as after a `fork` its holder may be gone.
const TRIES: usize = 100;

/// The number of functions that exist.
static LIVING: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    /// On the threads of a job, the way to its caller.
    static CALLER: RefCell<Option<Courier>> = const { RefCell::new(None) };
    /// The waits that are still to be slept through, and how many were the last time.
    static SKIPPED: Cell<(u32, u32)> = const { Cell::new((0, 0)) };
}

/// Hands a call to the caller's thread, or drops it if that has left.
pub type Courier = Arc<dyn Fn(Call) + Send + Sync>;

pub fn any_exists() -> bool {
    LIVING.load(Ordering::Relaxed) > 0
}

/// Makes this thread one of a job.
pub fn enlist(courier: Courier) {
    CALLER.set(Some(courier));
}

/// The next message, if one comes within the `patience`.
pub fn receive<T>(
    messages: &mpsc::Receiver<T>,
    is_soon: bool,
    patience: Duration,
) -> Result<T, mpsc::RecvTimeoutError> {
    let (start, (left, last)) = (Instant::now(), SKIPPED.get());
    while is_soon && left == 0 && start.elapsed() < AWAKE {
        match messages.try_recv() {
            Ok(message) => {
                SKIPPED.set((0, 0));
                return Ok(message);
            }
            Err(_) => std::hint::spin_loop(),
        }
    }
    let next = (2 * last + 1).min(MOST_SKIPPED);
    SKIPPED.set(if left > 0 || !is_soon {
        (left.saturating_sub(1), last)
    } else {
        (next / 2, next)
    });
    messages.recv_timeout(patience)
}

fn tried<T>(attempt: impl Fn() -> Option<T>) -> Option<T> {
    (0..TRIES).find_map(|_| {
        attempt().or_else(|| {
            std::thread::yield_now();
            None
        })
    })
}

struct Function {
    python: Py<PyAny>,
    known: RwLock<foldhash::HashMap<u64, f64>>,
}

impl Function {
    fn recall(&self, argument: f64) -> Option<f64> {
        tried(|| self.known.try_read().ok())?.get(&argument.to_bits()).copied()
    }

    fn call(&self, py: Python<'_>, argument: f64) -> PyResult<f64> {
        // Two threads may have asked for the same.
        if let Some(value) = self.recall(argument) {
            return Ok(value);
        }
        let value = self.python.call1(py, (argument,))?.extract(py)?;
        if let Some(mut known) = tried(|| self.known.try_write().ok()) {
            if known.len() == REMEMBERED {
                known.clear();
            }
            known.insert(argument.to_bits(), value);
        }
        Ok(value)
    }
}

impl Drop for Function {
    fn drop(&mut self) {
        LIVING.fetch_sub(1, Ordering::Relaxed);
    }
}

/// What a thread of a job asks of the caller's.
pub struct Call {
    function: Arc<Function>,
    argument: f64,
    reply: mpsc::SyncSender<f64>,
}

impl Call {
    /// If the function raises, there is no reply, and the job ends.
    pub fn answer(self, py: Python<'_>) -> PyResult<()> {
        let _ = self.reply.send(self.function.call(py, self.argument)?);
        Ok(())
    }
}

/// Calls `python` once for each argument. Outside a job, what it raises unwinds to the call that is running,
/// which raises it again.
pub fn remembered(python: Py<PyAny>) -> impl Fn(f64) -> f64 + Send + Sync {
    LIVING.fetch_add(1, Ordering::Relaxed);
    let function = Arc::new(Function { python, known: RwLock::default() });
    move |argument| {
        if let Some(value) = function.recall(argument) {
            return value;
        }
        let Some(courier) = CALLER.with_borrow(Clone::clone) else {
            assert!(rayon::current_thread_index().is_none(), "every thread of a job is enlisted");
            let value = Python::attach(|py| function.call(py, argument));
            return value.unwrap_or_else(|error| resume_unwind(Box::new(error)));
        };
        let (reply, replies) = mpsc::sync_channel(1);
        courier(Call { function: function.clone(), argument, reply });
        receive(&replies, true, Duration::MAX)
            .unwrap_or_else(|_| resume_unwind(Box::new("the caller has left")))
    }
}
