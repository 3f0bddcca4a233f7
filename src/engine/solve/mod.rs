//! Solves one problem by the method that its lattice allows.

pub(super) mod bound;
mod composite;
pub(super) mod problem;
mod run;

use std::sync::Arc;

use self::problem::Problem;
use self::run::Run;
use super::Halt;
use super::answer::{Codes, Decoded, Plain, Solved};
use super::arena::{Arena, Order};
use super::coding::algebra::{Algebra, Loss, Own};
use super::coding::{Coding, Method, WideCoding, Worth};
use super::descent::Goal;
use super::rounds::game::Game;
use crate::error::Result;
use crate::lattice::structure::codec::Codec;
use crate::lattice::structure::tables::{Level, Tables};
use crate::lattice::{ResiduatedLattice, Structure, Value};

type Answer<V> = Result<Arc<dyn Solved<V>>>;

/// Solves `problem`, whose degrees are positions in `degrees`. A `goal` is for the first pair of the
/// focus, and has the history of the approximants kept.
pub(super) fn solve<L: ResiduatedLattice>(
    lattice: &L,
    problem: Problem<'_>,
    degrees: &[L::Value],
    goal: Option<&L::Value>,
) -> Answer<L::Value> {
    let claim = lattice.structure();
    let is_reached = |value: &L::Value| goal.is_some_and(|goal| lattice.leq(value, goal));
    let watched = goal.zip(problem.focus).map(|(goal, focus)| Goal {
        pair: focus[0],
        is_zero: *goal == lattice.zero(),
        is_reached: &is_reached,
    });
    match Method::choose(lattice, &claim, degrees, problem.settings)? {
        Method::Lanes(coding) => on_lanes(coding, problem, watched),
        Method::Wide(coding) => on_wide(&coding, problem, watched),
        _ if L::IS_ALWAYS_CODED => unreachable!("{lattice:?} has codes"),
        Method::Levels(levels, tables) => {
            on_levels(lattice, levels, tables, problem, degrees, watched)
        }
        Method::Own => on_own(lattice, &claim, None, problem, degrees, watched),
        Method::Guided(guide) => on_own(lattice, &claim, Some(guide), problem, degrees, watched),
        Method::Summands(summands) => composite::solve_summands(summands, problem, degrees),
        Method::Factors(factors) => composite::solve_factors(factors, problem, degrees, goal),
    }
}

fn on_lanes<V: Value>(
    coding: Coding<V>,
    problem: Problem<'_>,
    goal: Option<Goal<'_, V>>,
) -> Answer<V> {
    let Coding { algebra, codes, worth, decode, .. } = &coding;
    let arena = Arena::new(problem, algebra.family(), Order::for_tolerance(algebra.slack > 0));
    let is_reached = |&code: &u64| goal.is_some_and(|goal| (goal.is_reached)(&decode(code)));
    match Run::new(&arena, problem).on_codes(
        algebra,
        codes,
        worth,
        goal.map(|goal| goal.told_by(&is_reached)),
    ) {
        Err(Halt::Range) => on_wide(&coding.widened(), problem, goal),
        codes => Ok(Arc::new(Decoded { codes: codes?, decode: decode.clone() })),
    }
}

fn on_wide<V: Value>(
    coding: &WideCoding<V>,
    problem: Problem<'_>,
    goal: Option<Goal<'_, V>>,
) -> Answer<V> {
    let wide = &coding.algebra;
    let arena = Arena::new(problem, wide.family(), Order::ByName);
    let is_reached = |loss: &Loss| goal.is_some_and(|goal| (goal.is_reached)(&coding.decode(loss)));
    let goal = goal.map(|goal| goal.told_by(&is_reached));
    let table = Run::new(&arena, problem).on_wide(wide, &coding.losses, goal)?;
    let [zero, one] = [wide.zero(), wide.one()].map(|end| coding.decode(&end));
    Ok(Arc::new(Plain::new(table.map(|loss| coding.decode(loss)), &arena, zero, one)))
}

fn on_levels<L: ResiduatedLattice>(
    lattice: &L,
    levels: &Codec<L::Value, Level>,
    tables: &Tables,
    problem: Problem<'_>,
    degrees: &[L::Value],
    goal: Option<Goal<'_, L::Value>>,
) -> Answer<L::Value> {
    let arena = Arena::new(problem, tables.family(), Order::AsGiven);
    let weights: Vec<Level> = degrees.iter().map(|degree| levels.encode(degree)).collect();
    let elements: Vec<_> = (0..=tables.top()).map(|level| levels.decode(level)).collect();
    let worth = Worth::of_elements(lattice, &elements);
    let is_reached =
        |&level: &Level| goal.is_some_and(|goal| (goal.is_reached)(&elements[usize::from(level)]));
    let goal = goal.map(|goal| goal.told_by(&is_reached));
    let table = Run::new(&arena, problem).on_work_list(tables, &weights, goal)?;
    let codes = Box::new(Codes::new(table, &arena, tables.top(), worth));
    Ok(Arc::new(Decoded { codes, decode: Arc::new(move |level| elements[level as usize].clone()) }))
}

fn on_own<L: ResiduatedLattice>(
    lattice: &L,
    claim: &Structure<L::Value>,
    guide: Option<Coding<L::Value>>,
    problem: Problem<'_>,
    degrees: &[L::Value],
    goal: Option<Goal<'_, L::Value>>,
) -> Answer<L::Value> {
    let algebra = Own::new(lattice, claim, problem.settings);
    let arena = Arena::new(problem, algebra.family(), Order::for_tolerance(claim.rounds()));
    let run = Run::new(&arena, problem);
    let table = match guide.map(|guide| (run.guide(&guide.algebra, &guide.codes), guide.decode)) {
        Some((Ok((columns, codes)), decode)) => {
            let game = Game::new(&algebra, &arena, degrees);
            run.on_listed(&game, columns, Some(&|slot| decode(codes[slot])), goal)?
        }
        Some((Err(Halt::Failed(error)), _)) => return Err(error),
        Some((Err(Halt::Range), _)) | None => run.on_work_list(&algebra, degrees, goal)?,
    };
    Ok(Arc::new(Plain::new(table, &arena, lattice.zero(), lattice.one())))
}
