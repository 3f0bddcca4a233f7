//! Runs a call of the crate on a thread of its own, while the caller's heeds signals, shows progress and
//! calls the generators.

use std::any::Any;
use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::time::{Duration, Instant};

use fuzzy_kripke::{Error, MoveDirection, Progress, RelationKind, Solver};
use pyo3::prelude::*;

use crate::errors::{chosen, exception, raised};
use crate::generator::{self, Call, Courier};

/// How often the caller's thread looks for a signal.
const TICK: Duration = Duration::from_millis(50);

/// How long an interrupted job is waited for. One that cannot be cancelled then ends by itself.
const GRACE: Duration = Duration::from_millis(300);

/// What a job and its caller share.
#[derive(Default)]
pub struct Watch {
    pub is_cancelled: Arc<AtomicBool>,
    progress: Mutex<Option<Progress>>,
}

impl Watch {
    /// Hands the latest progress to `report`, if there is any.
    fn show(&self, py: Python<'_>, report: Option<&Py<PyAny>>) -> PyResult<()> {
        let progress = self.progress.lock().unwrap_or_else(PoisonError::into_inner).take();
        let Some((report, Progress { round, done, total, .. })) = report.zip(progress) else {
            return Ok(());
        };
        report.call1(py, (round, done, total)).map(drop)
    }
}

/// What a job tells its caller.
enum Event<T> {
    Call(Call),
    Done(std::thread::Result<T>),
}

/// What the caller's thread does for a job, beside waiting.
#[derive(Clone, Copy, Default)]
struct Terms<'t> {
    report: Option<&'t Py<PyAny>>,
    /// No generator is called after this.
    deadline: Option<Instant>,
    threads: Option<usize>,
}

/// A generator's exception unwinds through the crate. Any other payload is a panic.
fn unwound(payload: Box<dyn Any + Send>) -> PyErr {
    payload.downcast::<PyErr>().map_or_else(
        |panic| {
            let text = panic
                .downcast_ref::<String>()
                .map(String::as_str)
                .or(panic.downcast_ref().copied());
            exception(
                "Error",
                format!("this is a fault in fuzzy-kripke: {}", text.unwrap_or_default()),
            )
        },
        |error| *error,
    )
}

/// Runs a short `job` on the caller's thread.
pub fn at_once<T>(job: impl FnOnce() -> Result<T, Error>) -> PyResult<T> {
    catch_unwind(AssertUnwindSafe(job)).map_err(unwound)?.map_err(raised)
}

/// Starts `work` on a thread of its own. If the job has a number of `threads` or may need its `courier`, that
/// is one of a new pool.
fn start(threads: Option<usize>, courier: Courier, work: Box<dyn FnOnce() + Send>) -> PyResult<()> {
    let unstarted =
        |error: &dyn Display| exception("Error", format!("no thread can be started: {error}"));
    if threads.is_none() && !generator::any_exists() {
        return std::thread::Builder::new()
            .spawn(work)
            .map(drop)
            .map_err(|error| unstarted(&error));
    }
    let builder = rayon::ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0));
    let pool = builder.start_handler(move |_| generator::enlist(courier.clone())).build();
    // A pool that is dropped still finishes its work.
    pool.map(|pool| pool.spawn(work)).map_err(|error| unstarted(&error))
}

/// Runs `job` without the GIL, until it ends, or a signal's handler or a function of the user's raises.
fn attended<T: Send + 'static>(
    py: Python<'_>,
    terms: Terms<'_>,
    job: impl FnOnce(Arc<Watch>) -> T + Send + 'static,
) -> PyResult<T> {
    let (watch, (sender, mut events)) = (Arc::new(Watch::default()), mpsc::channel());
    let (own_watch, calls) = (watch.clone(), sender.clone());
    let work =
        move || drop(sender.send(Event::Done(catch_unwind(AssertUnwindSafe(|| job(own_watch))))));
    start(
        terms.threads,
        Arc::new(move |call| drop(calls.send(Event::Call(call)))),
        Box::new(work),
    )?;
    let mut next = |is_soon, patience| {
        let events = &mut events;
        py.detach(move || generator::receive(events, is_soon, patience))
    };
    let mut is_calling = false;
    let error = loop {
        let event = next(is_calling, TICK);
        is_calling = event.is_ok();
        let attended = match event {
            Ok(Event::Done(outcome)) => return outcome.map_err(unwound),
            Ok(Event::Call(_))
                if terms.deadline.is_some_and(|deadline| Instant::now() >= deadline) =>
            {
                Err(raised(Error::Deadline))
            }
            Ok(Event::Call(call)) => call.answer(py),
            Err(_) => Ok(()),
        };
        if let Err(error) =
            attended.and_then(|()| py.check_signals()).and_then(|()| watch.show(py, terms.report))
        {
            break error;
        }
    };
    watch.is_cancelled.store(true, Ordering::Relaxed);
    // A call that is dropped ends the thread that made it.
    let end = Instant::now() + GRACE;
    while let Ok(Event::Call(_)) = next(false, end.saturating_duration_since(Instant::now())) {}
    Err(error)
}

/// Runs a `job` that may heed an interruption.
pub fn watched<T: Send + 'static>(
    py: Python<'_>,
    job: impl FnOnce(Arc<Watch>) -> T + Send + 'static,
) -> PyResult<T> {
    attended(py, Terms::default(), job)
}

/// Runs a `job` that has no options.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    job: impl FnOnce() -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    watched(py, |_| job())?.map_err(raised)
}

/// The keywords of a question.
#[derive(FromPyObject)]
pub struct Options {
    relation: String,
    direction: String,
    depth: Option<usize>,
    crisp: bool,
    hide: Vec<String>,
    tolerance: Option<f64>,
    memory: Option<u64>,
    timeout: Option<f64>,
    threads: Option<usize>,
    report: Option<Py<PyAny>>,
}

pub fn relation_kind(name: &str) -> PyResult<RelationKind> {
    let kinds = [
        ("directed", RelationKind::DirectedSimulation),
        ("simulation", RelationKind::Simulation),
        ("bisimulation", RelationKind::Bisimulation),
    ];
    chosen("relation", &kinds, name)
}

impl Options {
    fn solver(&self, deadline: Option<Instant>) -> PyResult<Solver> {
        let directions = [
            ("forward", MoveDirection::Forward),
            ("backward", MoveDirection::Backward),
            ("both", MoveDirection::Both),
        ];
        let direction = chosen("direction", &directions, &self.direction)?;
        let mut solver =
            Solver::new().relation(relation_kind(&self.relation)?).direction(direction);
        solver = self.depth.into_iter().fold(solver, Solver::depth);
        solver = self.hide.iter().fold(solver, Solver::hide);
        solver = self.tolerance.into_iter().fold(solver, Solver::tolerance);
        solver = self.memory.into_iter().fold(solver, Solver::memory_budget);
        solver = deadline.into_iter().fold(solver, Solver::deadline);
        Ok(if self.crisp { solver.crisp() } else { solver })
    }

    fn deadline(&self) -> Option<Instant> {
        Instant::now().checked_add(Duration::try_from_secs_f64(self.timeout?).ok()?)
    }

    /// As [`solve`](Self::solve), for a job that uses no threads and reports its progress often. It runs on the
    /// caller's thread, as starting another would take longer than most queries do.
    pub fn solve_here<T: Send + 'static>(
        &self,
        py: Python<'_>,
        job: impl FnOnce(&Solver) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        // Only a thread that attends can stop between the calls of a slow generator.
        if self.timeout.is_some() && generator::any_exists() {
            return self.solve(py, job);
        }
        let (report, due) =
            (self.report.as_ref().map(|it| it.clone_ref(py)), Mutex::new(Instant::now() + TICK));
        let attend = move |Progress { round, done, total, .. }| {
            let mut due = due.lock().unwrap_or_else(PoisonError::into_inner);
            if Instant::now() >= *due {
                let show = |py: Python<'_>| {
                    report.iter().try_for_each(|it| it.call1(py, (round, done, total)).map(drop))
                };
                Python::attach(|py| py.check_signals().and_then(|()| show(py)))
                    .unwrap_or_else(|error| resume_unwind(Box::new(error)));
                *due = Instant::now() + TICK;
            }
        };
        let solver = self.solver(self.deadline())?.on_progress(attend);
        py.detach(|| catch_unwind(AssertUnwindSafe(|| job(&solver))))
            .map_err(unwound)?
            .map_err(raised)
    }

    /// Runs `job` with the solver that these describe.
    pub fn solve<T: Send + 'static>(
        &self,
        py: Python<'_>,
        job: impl FnOnce(&Solver) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let deadline = self.deadline();
        let solver = self.solver(deadline)?;
        let terms = Terms { report: self.report.as_ref(), deadline, threads: self.threads };
        let outcome = attended(py, terms, move |watch| {
            let solver =
                solver.cancel_flag(watch.is_cancelled.clone()).on_progress(move |progress| {
                    *watch.progress.lock().unwrap_or_else(PoisonError::into_inner) = Some(progress);
                });
            job(&solver)
        });
        outcome?.map_err(raised)
    }
}
