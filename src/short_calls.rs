//! The questions as single calls, with the defaults of [`Solver`].

use crate::error::Result;
use crate::fuzzy::FuzzyRelation;
use crate::kind::RelationKind;
use crate::lattice::ResiduatedLattice;
use crate::matching::{Alignment, Scores};
use crate::model::KripkeModel;
use crate::net::{Marking, MinimaxNet};
use crate::solver::Solver;

/// To what degree each state of `right` is as good as each state of `left`: it has each
/// proposition at least as much, and each of the two can answer every move of the other.
///
/// It is the least of `φ(x) ⇒ φ(u)` over all positive formulas. [`Solver`] has the options.
///
/// # Errors
///
/// As for [`Solver::compare`].
pub fn greatest_directed_simulation<L: ResiduatedLattice>(
    left: &KripkeModel<L>,
    right: &KripkeModel<L>,
) -> Result<FuzzyRelation<L>> {
    Solver::new().compare(left, right)
}

/// To what degree each state of `right` can do all that each state of `left` does.
///
/// # Errors
///
/// As for [`Solver::compare`].
pub fn greatest_simulation<L: ResiduatedLattice>(
    left: &KripkeModel<L>,
    right: &KripkeModel<L>,
) -> Result<FuzzyRelation<L>> {
    Solver::new().relation(RelationKind::Simulation).compare(left, right)
}

/// To what degree each state of `left` and each state of `right` behave alike.
///
/// # Errors
///
/// As for [`Solver::compare`].
pub fn greatest_bisimulation<L: ResiduatedLattice>(
    left: &KripkeModel<L>,
    right: &KripkeModel<L>,
) -> Result<FuzzyRelation<L>> {
    Solver::new().relation(RelationKind::Bisimulation).compare(left, right)
}

/// The greatest correct marking of a net. Losing cycles are solved, not walked.
///
/// # Errors
///
/// As for [`Solver::greatest_marking`].
pub fn greatest_marking<L: ResiduatedLattice>(net: &MinimaxNet<L>) -> Result<Marking<L>> {
    Solver::new().greatest_marking(net)
}

/// The least stable marking of `net`; see [`Solver::least_marking`].
///
/// # Errors
///
/// As for [`Solver::least_marking`].
pub fn least_marking<L: ResiduatedLattice>(net: &MinimaxNet<L>) -> Result<Marking<L>> {
    Solver::new().least_marking(net)
}

/// Succeeds if `relation` is a directed simulation; see [`Solver::check`].
///
/// # Errors
///
/// As for [`Solver::check`].
pub fn check_directed_simulation<L: ResiduatedLattice>(
    left: &KripkeModel<L>,
    right: &KripkeModel<L>,
    relation: &FuzzyRelation<L>,
) -> Result<()> {
    Solver::new().check(left, right, relation)
}

/// Succeeds if `relation` is a simulation; see [`Solver::check`].
///
/// # Errors
///
/// As for [`Solver::check`].
pub fn check_simulation<L: ResiduatedLattice>(
    left: &KripkeModel<L>,
    right: &KripkeModel<L>,
    relation: &FuzzyRelation<L>,
) -> Result<()> {
    Solver::new().relation(RelationKind::Simulation).check(left, right, relation)
}

/// Succeeds if `relation` is a bisimulation; see [`Solver::check`].
///
/// # Errors
///
/// As for [`Solver::check`].
pub fn check_bisimulation<L: ResiduatedLattice>(
    left: &KripkeModel<L>,
    right: &KripkeModel<L>,
    relation: &FuzzyRelation<L>,
) -> Result<()> {
    Solver::new().relation(RelationKind::Bisimulation).check(left, right, relation)
}

/// How alike each state of `left` is to each state of `right`: the share of their moves that is
/// answered, eight moves deep and in both directions. [`Solver::matcher`] has the options.
///
/// # Errors
///
/// As for [`Matcher::scores`](crate::Matcher::scores).
pub fn similar<L: ResiduatedLattice>(
    left: &KripkeModel<L>,
    right: &KripkeModel<L>,
) -> Result<Scores> {
    Solver::new().matcher(left, right).scores()
}

/// Which state of `left` is which of `right`. [`Solver::matcher`] has the options.
///
/// # Errors
///
/// As for [`Matcher::align`](crate::Matcher::align).
pub fn align<L: ResiduatedLattice>(
    left: &KripkeModel<L>,
    right: &KripkeModel<L>,
) -> Result<Alignment> {
    Solver::new().matcher(left, right).align()
}
