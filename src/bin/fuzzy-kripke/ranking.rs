//! Prints all of a relation, its best pairs or its totals.

use std::num::NonZeroUsize;

use fuzzy_kripke::{FuzzyRelation, ResiduatedLattice, Ties};

use crate::Outcome;
use crate::args::Writing;
use crate::messages::warn;

impl Writing {
    /// `advice` says what to try if the `top` cuts through a tie.
    pub fn ranking<L: ResiduatedLattice>(
        &self,
        z: &FuzzyRelation<L>,
        top: Option<NonZeroUsize>,
        is_summary: bool,
        advice: &str,
    ) -> Outcome {
        let Some(count) = top.map(NonZeroUsize::get) else {
            return if is_summary { self.json(&summary(z)) } else { self.relation(z) };
        };
        if self.is_grid() {
            self.relation(&FuzzyRelation::new(
                z.lattice().clone(),
                z.left(),
                z.right(),
                z.top(count),
            )?)?;
        } else {
            self.pairs(z.lattice(), &Vec::from_iter(z.top(count)))?;
        }
        let ties: Vec<Ties<'_>> = z.ties(count).collect();
        if let Some(Ties { left, tied, kept, .. }) = ties.iter().rev().max_by_key(|ties| ties.tied)
        {
            warn(format_args!(
                "`--top` cuts through a tie for {} of {} states: for `{left}` it prints {kept} of {tied} \
                 equal pairs, the first in the file; `--at-least` prints all, and {advice}",
                ties.len(),
                z.left().len(),
            ));
        }
        Ok(())
    }
}

fn summary<L: ResiduatedLattice>(z: &FuzzyRelation<L>) -> serde_json::Value {
    let summary = z.summary();
    // Later digits would show only the rounding of the sum.
    let sum = summary.sum.and_then(|sum| format!("{sum:.12e}").parse::<f64>().ok());
    let pairs = z.left().len() as u64 * z.right().len() as u64;
    serde_json::json!({ "nonzero": summary.nonzero, "ones": summary.ones, "pairs": pairs, "sum": sum })
}
