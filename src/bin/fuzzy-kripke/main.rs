//! The `fuzzy-kripke` program: a thin layer over the library.

mod args;
mod commands;
mod compare;
mod eval;
mod hiding;
mod input;
mod languages;
mod lattices;
mod matching;
mod messages;
mod output;
mod progress;
mod ranking;

use std::io::ErrorKind;
use std::process::ExitCode;

use args::Cli;
use clap::Parser;
use fuzzy_kripke::Error;
use messages::{flag, note};

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error + Send + Sync>>;

/// The exit status for a wrong command line.
const USAGE: u8 = 2;

/// Once a block of this size has been freed, glibc reuses smaller ones and does not map each afresh.
/// Page faults are half the time of a short run.
const REUSED_BLOCK: usize = 2 << 20;

fn main() -> ExitCode {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(REUSED_BLOCK)));
    let Cli { command, lattice } = match Cli::try_parse() {
        Ok(cli) => cli,
        // The message quotes the arguments.
        Err(error) if error.use_stderr() => {
            note(error.to_string().trim_end());
            return ExitCode::from(USAGE);
        }
        Err(help) => help.exit(),
    };
    let Err(error) = lattice.run(&command) else { return ExitCode::SUCCESS };
    match error.downcast_ref::<Error>() {
        // The reader has all that it wanted.
        Some(Error::Io { cause, .. }) if cause.kind() == ErrorKind::BrokenPipe => {
            return ExitCode::SUCCESS;
        }
        Some(error) => {
            let flag = |remedy| flag(remedy).filter(|_| command.takes(remedy));
            note(format_args!("error: {}", error.message().worded(flag)));
        }
        None => note(format_args!("error: {error}")),
    }
    ExitCode::FAILURE
}
