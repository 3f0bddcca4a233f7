//! The solver that the flags describe, with a progress bar if there is a terminal.

use std::io::IsTerminal;
use std::time::{Duration, Instant};

use fuzzy_kripke::Solver;
use indicatif::{ProgressBar, ProgressStyle};

use crate::Outcome;
use crate::args::Solving;

/// A run that ends sooner shows no bar.
const QUIET: Duration = Duration::from_millis(300);

impl Solving {
    /// Runs `job`, and takes the bar away before anything else is printed.
    pub fn run<T>(
        &self,
        depth: Option<usize>,
        job: impl FnOnce(&Solver) -> fuzzy_kripke::Result<T>,
    ) -> Outcome<T> {
        let (start, mut solver) = (Instant::now(), Solver::new().relation(self.relation.into()));
        if let Some(depth) = depth {
            solver = solver.depth(depth);
        }
        if let Some(tolerance) = self.tolerance {
            solver = solver.tolerance(tolerance);
        }
        if let Some(bytes) = self.memory {
            solver = solver.memory_budget(bytes);
        }
        if let Some(deadline) = self.timeout.and_then(|timeout| start.checked_add(timeout)) {
            solver = solver.deadline(deadline);
        }
        if let Some(threads) = self.threads {
            rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build_global()?;
        }
        if !std::io::stderr().is_terminal() {
            return Ok(job(&solver)?);
        }
        let bar = ProgressBar::no_length()
            .with_style(ProgressStyle::with_template("{msg} {wide_bar} {elapsed}")?);
        let shown = bar.clone();
        let result = job(&solver.on_progress(move |progress| {
            if start.elapsed() > QUIET {
                shown.update(|state| {
                    state.set_len(progress.total);
                    state.set_pos(progress.done);
                });
                shown.set_message(format!("round {}", progress.round));
            }
        }));
        bar.finish_and_clear();
        Ok(result?)
    }
}
