//! Computes greatest relations and markings. `docs/engine.md` tells how, why it is right, and what
//! its few words mean.
//!
//! | folder | what |
//! | --- | --- |
//! | [`coding`] | degrees become integers, and the arithmetic on them |
//! | [`arena`], [`table`], [`storage`] | fewer pairs: the models shrunk and ordered, and which pairs get a slot |
//! | [`rounds`] | lowering many pairs by a sweep, or few on the work list |
//! | [`jump`] | going to the end of a losing cycle, and when to |
//! | [`descent`] | the main loop, which runs rounds and jumps until nothing falls |
//! | [`solve`](mod@solve), [`answer`] | from a problem to the method for its lattice, and back to a relation |
//!
//! [`cost_model`] holds the tuned numbers by which the engine chooses between these ways.

mod answer;
mod arena;
mod coding;
mod cost_model;
mod descent;
mod jump;
mod problem;
mod rounds;
mod solve;
mod storage;
mod table;
#[cfg(test)]
mod tests;
pub(crate) mod wiring;

use std::sync::Arc;

use answer::Solved;
use problem::{Models, Problem, Shape, Subject};
use solve::bound::Listed;
pub(crate) use solve::own::OwnEngine;
use solve::solve;
pub(crate) use solve::tree::is_tree;
pub(crate) use table::history::Bracket;
use wiring::Wiring;

use crate::error::{Error, Result};
use crate::fuzzy::{Entries, FuzzyRelation, StateIndex};
use crate::lattice::ResiduatedLattice;
use crate::lattice::grade::{Grade, Grades};
use crate::model::KripkeModel;
use crate::pair::Pair;
use crate::settings::Settings;
use crate::util::memory;

/// Why a descent stopped early.
#[derive(Debug)]
enum Halt {
    /// A cost left the range of its lane, so the run must be repeated on wide integers.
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
            Halt::Range => unreachable!("a run on lanes is repeated on wide integers"),
        }
    }
}

/// The greatest relation, or its approximant if `settings` has a depth.
///
/// With a `focus`, only those pairs are sure to be exact; the others may be too low.
pub(crate) fn greatest(
    models: [&KripkeModel<Grades>; 2],
    settings: &Settings,
    focus: Option<&[Pair]>,
) -> Result<FuzzyRelation<Grades>> {
    greatest_within(models, None, settings, focus)
}

/// The same, within `bound` if there is one.
pub(crate) fn greatest_within(
    models @ [left, right]: [&KripkeModel<Grades>; 2],
    bound: Option<&FuzzyRelation<Grades>>,
    settings: &Settings,
    focus: Option<&[Pair]>,
) -> Result<FuzzyRelation<Grades>> {
    let answer: Arc<dyn Entries<Grade>> = if bound.is_none() && is_tree(models, settings) {
        let (models, degrees) = shapes(models)?;
        left.lattice().spot_check(&degrees)?;
        Arc::new(solve::tree::solve(left.lattice(), models, &degrees, settings)?)
    } else {
        compare(models, bound, settings, focus, None)?
    };
    Ok(FuzzyRelation::of(left.lattice().clone(), left.states(), right.states(), answer))
}

/// The approximants that one pair depends on, from one pass.
pub(crate) struct Approximants(Arc<dyn Solved<Grade>>);

impl Approximants {
    /// Runs to the depth of `settings`, or until `pair` is down to `goal` or is seen not to get there.
    pub fn until(
        models: [&KripkeModel<Grades>; 2],
        pair: Pair,
        goal: &Grade,
        settings: &Settings,
    ) -> Result<Self> {
        debug_assert!(settings.depth.is_some());
        compare(models, None, settings, Some(&[pair]), Some(goal)).map(Self)
    }

    /// The depth at which the pass stopped.
    pub fn depth(&self) -> usize {
        self.0.depth()
    }

    /// The approximant of that depth, or `None` if it is 0.
    pub fn last(&self, pair: Pair) -> Option<Grade> {
        self.0.get(pair.left, pair.right)
    }

    /// Bounds on one approximant. The upper one holds only where the first pair depends on it.
    pub fn bracket(&self, pair: Pair, depth: usize) -> Bracket<Grade> {
        self.0.bracket(pair, depth)
    }
}

/// The models without their degrees, and those in one list.
fn shapes([left, right]: [&KripkeModel<Grades>; 2]) -> Result<(Models<'_>, Vec<Grade>)> {
    assert!(left.lattice() == right.lattice(), "both models come through one door");
    let is_one_model = std::ptr::eq(left, right);
    // A budget is for tables and lists, so only the system is asked for the copies of the models.
    let copies =
        arena::bytes(&left.graph) + if is_one_model { 0 } else { arena::bytes(&right.graph) };
    memory::ensure("arranging the models", copies, None)?;
    let mut degrees = left.degrees.clone();
    let second = (!is_one_model).then(|| {
        degrees.extend_from_slice(&right.degrees);
        Shape::of(right, left.degrees.len())
    });
    Ok((Models { left: Shape::of(left, 0), right: second }, degrees))
}

fn compare(
    models @ [left, right]: [&KripkeModel<Grades>; 2],
    bound: Option<&FuzzyRelation<Grades>>,
    settings: &Settings,
    focus: Option<&[Pair]>,
    goal: Option<&Grade>,
) -> Result<Arc<dyn Solved<Grade>>> {
    let (lattice, (models, mut degrees)) = (left.lattice(), shapes(models)?);
    let domains = [left.states(), right.states()];
    let bound = bound.map(|bound| Listed::new(bound, domains, &mut degrees, &settings.control));
    let bound = bound.transpose()?;
    let bound = bound.as_ref().map(|bound| bound as _);
    let subject = Subject::Models(models);
    lattice.spot_check(&degrees)?;
    solve(lattice, Problem { subject, bound, focus, settings }, &degrees, goal)
}

/// The greatest marking of the min-nodes of a net, whose degrees are positions in `degrees`.
pub(crate) fn greatest_marks(
    lattice: &Grades,
    wiring: Wiring<'_>,
    degrees: &[Grade],
    settings: &Settings,
) -> Result<Vec<Grade>> {
    let problem = Problem { subject: Subject::Net(wiring), bound: None, focus: None, settings };
    lattice.spot_check(degrees)?;
    let answer = solve(lattice, problem, degrees, None)?;
    let mark = |node| answer.get(StateIndex::default(), StateIndex::new(node));
    Ok((0..wiring.limits.len()).map(|node| mark(node).unwrap_or_else(|| lattice.zero())).collect())
}
