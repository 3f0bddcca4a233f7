//! Computes greatest relations and markings. `docs/engine.md` tells how, and why it is right.
//!
//! - [`coding`] turns degrees into integers, and [`algebra`] computes with them or with the
//!   lattice's own values.
//! - [`arena`] shrinks and orders the two models, and bounds the pairs that can be nonzero.
//! - [`descent`] lowers a [`table`] of pairs until it is stable: many pairs at once by a [`sweep`],
//!   few by the work list over the [`game`], and losing cycles by a [`jump`].
//! - [`local`] finds the pairs that a query depends on, and [`net`] solves explicit nets.

mod algebra;
mod answer;
mod arena;
mod coding;
mod descent;
mod game;
mod jump;
mod local;
pub(crate) mod net;
mod run;
mod sweep;
mod table;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use algebra::Own;
use answer::{Decoded, Plain};
use arena::Arena;
pub(crate) use arena::first_bisimilar_states;
use coding::Coding;
use run::Run;

use crate::control::Control;
use crate::error::{Error, Result};
use crate::fuzzy::{Entries, FuzzyRelation, StateId};
use crate::kind::RelationKind;
use crate::lattice::{ResiduatedLattice, same_lattice};
use crate::model::KripkeModel;

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub kind: RelationKind,
    pub depth: Option<usize>,
    pub tolerance: f64,
    pub iteration_limit: u32,
    pub control: Control,
    tuning: Tuning,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            kind: RelationKind::default(),
            depth: None,
            tolerance: 1e-12,
            iteration_limit: 10_000,
            control: Control::default(),
            tuning: Tuning::default(),
        }
    }
}

impl Settings {
    pub fn with_depth(&self, depth: Option<usize>) -> Self {
        Self { depth, ..self.clone() }
    }

    pub fn validate(&self) -> Result<()> {
        if !(0.0..1.0).contains(&self.tolerance) {
            return Err(Error::invalid(
                "tolerance",
                format!("{} is not in [0, 1)", self.tolerance),
            ));
        }
        self.control.poll()
    }
}

/// Overrides of the engine's own choices, by which tests reach every path with small models.
#[derive(Clone, Copy, Debug, Default)]
struct Tuning {
    least_lane_bytes: usize,
    sweep: Option<bool>,
    parallel: Option<bool>,
    level: Option<fearless_simd::Level>,
}

/// Why a descent stopped early.
#[derive(Debug)]
enum Halt {
    /// A logarithm left the range of its lane, so the run must be repeated on a wider one.
    Range,
    Failed(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

impl From<Halt> for Error {
    fn from(halt: Halt) -> Self {
        match halt {
            Halt::Failed(error) => error,
            Halt::Range => Self::invalid("degree", "its logarithm does not fit in 128 bits"),
        }
    }
}

/// The greatest relation, or its approximant if `settings` has a depth.
///
/// With a `focus`, only those pairs are sure to be exact; the others may be too low.
pub(crate) fn greatest<L: ResiduatedLattice>(
    left: &KripkeModel<L>,
    right: &KripkeModel<L>,
    settings: &Settings,
    focus: Option<&[(StateId, StateId)]>,
) -> Result<FuzzyRelation<L>> {
    let lattice = left.lattice();
    same_lattice(lattice, right.lattice())?;
    settings.validate()?;
    let degrees = [&left.degrees[..], &right.degrees[..]].concat();
    let coding = Coding::new(lattice, &degrees, settings.tolerance);
    // A tolerance lets the order of the work show in the result, so that order must come from the
    // names and not from the order of the input.
    let by_name = coding.as_ref().is_some_and(|coding| coding.scale.has_slack());
    let arena = Arena::new(left, right, settings, by_name);
    let run = Run { arena: &arena, settings, focus };
    let entries: Arc<dyn Entries<L::Value>> = match coding {
        Some(Coding { scale, codes, decode, worth }) => {
            Arc::new(Decoded { codes: run.on_codes(scale, &codes, worth)?, decode })
        }
        None => {
            let table = run.on_work_list(&Own::new(lattice), &degrees).map_err(Error::from)?;
            Arc::new(Plain::new(table, &arena, lattice.zero()))
        }
    };
    Ok(FuzzyRelation::of(lattice.clone(), left.states(), right.states(), entries))
}
