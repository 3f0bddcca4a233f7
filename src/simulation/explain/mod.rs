//! Formulas that show why a pair has no higher degree.
//!
//! The engine gives the degree. The [`search`] then finds the least depth at which the challenger
//! can force it, and [`witness`] writes that strategy down as a formula.

mod characteristic;
mod cycle;
mod report;
mod search;
mod witness;
mod writer;

pub(crate) use characteristic::characteristic;
pub use report::{Explanation, Step};
use search::Search;

use super::conditions::{Conditions, Pair};
use crate::engine::{self, Settings};
use crate::error::Result;
use crate::fuzzy::FuzzyRelation;
use crate::lattice::{Family, ResiduatedLattice};
use crate::logic::Formula;

/// The deepest formula that is looked for, unless a depth is given.
const PRACTICAL_DEPTH: usize = 1024;

/// The positions that such a search may visit.
const PRACTICAL_EFFORT: u64 = 2_000_000;

/// The depth of the formula that is given when none of practical depth attains the degree.
const READABLE_DEPTH: usize = 8;

pub(crate) fn explain<L: ResiduatedLattice>(
    conditions: &Conditions<'_, L>,
    pair: Pair,
    settings: &Settings,
) -> Result<Explanation<L>> {
    let z = relation(conditions, pair, settings.depth, settings)?;
    let degree = z.at(pair[0], pair[1]);
    if let Some((formula, steps)) = attain(conditions, &z, pair, settings.depth, settings)? {
        return Ok(Explanation::new(conditions, pair, degree, formula, steps, None));
    }
    let depth = READABLE_DEPTH.min(settings.depth.unwrap_or(usize::MAX));
    let near = relation(conditions, pair, Some(depth), settings)?;
    let (formula, steps) = match attain(conditions, &near, pair, Some(depth), settings)? {
        Some(found) => found,
        None => (characteristic(conditions, pair[0], depth, &settings.control)?, Vec::new()),
    };
    let cycle = cycle::find(conditions, &z, pair, settings)?;
    Ok(Explanation::new(conditions, pair, degree, formula, steps, Some((depth, cycle))))
}

/// Exact at `pair`, and nowhere too high.
fn relation<L: ResiduatedLattice>(
    conditions: &Conditions<'_, L>,
    [x, u]: Pair,
    depth: Option<usize>,
    settings: &Settings,
) -> Result<FuzzyRelation<L>> {
    let [left, right] = conditions.models;
    engine::greatest(left, right, &settings.with_depth(depth), Some(&[(x, u)]))
}

/// 0, 1, … 8, 16, 32, … and at last `most`.
fn depths_up_to(most: usize) -> impl Iterator<Item = usize> {
    let next = move |&depth: &usize| {
        (depth < most)
            .then(|| most.min(if depth < 8 { depth + 1 } else { depth.saturating_mul(2) }))
    };
    std::iter::successors(Some(0), next)
}

type Found<L> = (Formula<L>, Vec<Step<L>>);

/// A formula within `depth`, or within practical bounds, that attains what `z` gives `pair`.
fn attain<L: ResiduatedLattice>(
    conditions: &Conditions<'_, L>,
    z: &FuzzyRelation<L>,
    pair: Pair,
    depth: Option<usize>,
    settings: &Settings,
) -> Result<Option<Found<L>>> {
    let (lattice, most) = (conditions.lattice, depth.unwrap_or(PRACTICAL_DEPTH));
    let goal = lattice.structure().loosen(&z.at(pair[0], pair[1]), 0.0);
    let effort = if depth.is_some() { u64::MAX } else { PRACTICAL_EFFORT };
    let mut search = Search::new(conditions, z, effort, &settings.control);
    let general = lattice.structure().family == Family::General;
    // Off a chain the degree may be a meet that no single challenge forces, and the search would
    // fail at every depth. The approximants tell beforehand how deep it need go.
    let mut enough = None;
    for depth in depths_up_to(most).take_while(|_| general) {
        if lattice
            .leq(&relation(conditions, pair, Some(depth), settings)?.at(pair[0], pair[1]), &goal)
        {
            enough = Some(depth);
            break;
        }
    }
    for depth in depths_up_to(enough.unwrap_or(most)) {
        if search.forces(pair, &goal, depth)? {
            if let Some(found) = witness::write(&mut search, pair, &goal, depth)? {
                return Ok(Some(found));
            }
            break;
        }
    }
    let whole = enough.map(|depth| characteristic(conditions, pair[0], depth, &settings.control));
    Ok(whole.transpose()?.map(|formula| (formula, Vec::new())))
}
