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
//! [`cost_model`] holds every tuned number.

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

use std::sync::Arc;

use answer::Solved;
use problem::{Models, Problem, Shape, Subject};
use solve::bound::Given;
use solve::solve;
pub(crate) use table::history::Bracket;

use crate::error::{Error, Result};
use crate::fuzzy::{FuzzyRelation, StateIndex};
use crate::lattice::scale::Purpose;
use crate::lattice::structure::Form;
use crate::lattice::{ResiduatedLattice, same_lattice};
use crate::model::KripkeModel;
use crate::net::wiring::Wiring;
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
pub(crate) fn greatest<L: ResiduatedLattice>(
    left: &KripkeModel<L>,
    right: &KripkeModel<L>,
    settings: &Settings,
    focus: Option<&[Pair]>,
) -> Result<FuzzyRelation<L>> {
    greatest_within(left, right, None, settings, focus)
}

/// The same, within `bound` if there is one.
pub(crate) fn greatest_within<L: ResiduatedLattice>(
    left: &KripkeModel<L>,
    right: &KripkeModel<L>,
    bound: Option<&FuzzyRelation<L>>,
    settings: &Settings,
    focus: Option<&[Pair]>,
) -> Result<FuzzyRelation<L>> {
    // The engine codes each generator by itself, except for the approximants of an ordinal sum.
    if L::MAY_HAVE_SCALE
        && settings.depth.is_some()
        && !settings.crisp
        && left.lattice().structure().has(&|form| matches!(form, Form::Sum(..)))
    {
        same_lattice(left.lattice(), right.lattice())?;
        bound.into_iter().try_for_each(|bound| same_lattice(left.lattice(), bound.lattice()))?;
        if let Some(scale) = KripkeModel::scale_of(&[left, right], Purpose::Evaluating)? {
            let bound = bound.map(|bound| bound.lifted(&scale)).transpose()?;
            let z = relation(
                [&left.lifted(&scale), &right.lifted(&scale)],
                bound.as_ref(),
                settings,
                focus,
            )?;
            return Ok(z.lowered(left.lattice(), scale));
        }
    }
    relation([left, right], bound, settings, focus)
}

fn relation<L: ResiduatedLattice>(
    models @ [left, right]: [&KripkeModel<L>; 2],
    bound: Option<&FuzzyRelation<L>>,
    settings: &Settings,
    focus: Option<&[Pair]>,
) -> Result<FuzzyRelation<L>> {
    let answer = compare(models, bound, settings, focus, None)?;
    Ok(FuzzyRelation::of(left.lattice().clone(), left.states(), right.states(), answer))
}

/// The approximants that one pair depends on, from one pass.
pub(crate) struct Approximants<V>(Arc<dyn Solved<V>>);

impl<V> Approximants<V> {
    /// Runs to the depth of `settings`, or until `pair` is down to `goal` or is seen not to get there.
    pub fn until<L: ResiduatedLattice<Value = V>>(
        models: [&KripkeModel<L>; 2],
        pair: Pair,
        goal: &V,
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
    pub fn last(&self, pair: Pair) -> Option<V> {
        self.0.get(pair.left, pair.right)
    }

    /// Bounds on one approximant. The upper one holds only where the first pair depends on it.
    pub fn bracket(&self, pair: Pair, depth: usize) -> Bracket<V> {
        self.0.bracket(pair, depth)
    }
}

fn compare<L: ResiduatedLattice>(
    [left, right]: [&KripkeModel<L>; 2],
    bound: Option<&FuzzyRelation<L>>,
    settings: &Settings,
    focus: Option<&[Pair]>,
    goal: Option<&L::Value>,
) -> Result<Arc<dyn Solved<L::Value>>> {
    let lattice = left.lattice();
    same_lattice(lattice, right.lattice())?;
    bound.into_iter().try_for_each(|bound| same_lattice(lattice, bound.lattice()))?;
    settings.validate()?;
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
    let domains = [left.states(), right.states()];
    let bound = bound.map(|bound| Given::new(bound, domains, &mut degrees, &settings.control));
    let bound = bound.transpose()?;
    let bound = bound.as_ref().map(|bound| bound as _);
    let subject = Subject::Models(Models { left: Shape::of(left, 0), right: second });
    solve(lattice, Problem { subject, bound, focus, settings }, &degrees, goal)
}

/// The greatest marking of the min-nodes of a net, whose degrees are positions in `degrees`.
pub(crate) fn greatest_marks<L: ResiduatedLattice>(
    lattice: &L,
    wiring: Wiring<'_>,
    degrees: &[L::Value],
    settings: &Settings,
) -> Result<Vec<L::Value>> {
    let problem = Problem { subject: Subject::Net(wiring), bound: None, focus: None, settings };
    let answer = solve(lattice, problem, degrees, None)?;
    let mark = |node| answer.get(StateIndex::default(), StateIndex::new(node));
    Ok((0..wiring.limits.len()).map(|node| mark(node).unwrap_or_else(|| lattice.zero())).collect())
}
