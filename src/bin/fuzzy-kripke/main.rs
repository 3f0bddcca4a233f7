//! The `fuzzy-kripke` program: a thin layer over the library.

mod args;
mod commands;
mod files;
mod lattices;
mod progress;

use std::io::{ErrorKind, Write};
use std::process::ExitCode;

use args::{Cli, LatticeName};
use clap::Parser;
use commands::run;
use fuzzy_kripke::{
    Boolean, Error, ExactGodel, ExactLukasiewicz, ExactProduct, Godel, InputFault, Lukasiewicz,
    Product,
};
use lattices::{Exact, Floating};

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error + Send + Sync>>;

/// Writes to standard error, which may be closed.
fn note(text: impl std::fmt::Display) {
    let _ = writeln!(std::io::stderr(), "{text}");
}

fn main() -> ExitCode {
    let Cli { command, lattice, exact } = Cli::parse();
    let outcome = match (lattice, exact) {
        (LatticeName::Godel, false) => run(Floating::Godel(Godel), &command),
        (LatticeName::Product, false) => run(Floating::Product(Product), &command),
        (LatticeName::Lukasiewicz, false) => run(Floating::Lukasiewicz(Lukasiewicz), &command),
        (LatticeName::Boolean, _) => run(Floating::Boolean(Boolean), &command),
        (LatticeName::Godel, true) => run(Exact::Godel(ExactGodel), &command),
        (LatticeName::Product, true) => run(Exact::Product(ExactProduct), &command),
        (LatticeName::Lukasiewicz, true) => run(Exact::Lukasiewicz(ExactLukasiewicz), &command),
        (LatticeName::Chain(chain), _) => run(Exact::Chain(chain), &command),
    };
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    let hint = match error.downcast_ref() {
        // The reader has all that it wanted.
        Some(Error::Io { cause, .. }) if cause.kind() == ErrorKind::BrokenPipe => {
            return ExitCode::SUCCESS;
        }
        Some(Error::Input { cause: InputFault::Conflict { .. }, .. }) => {
            "; `--duplicates max` keeps the greater"
        }
        Some(Error::TooLarge { what: "the table of pairs", .. }) => {
            "; `--pair` computes single pairs"
        }
        _ => "",
    };
    note(format_args!("error: {error}{hint}"));
    ExitCode::FAILURE
}
