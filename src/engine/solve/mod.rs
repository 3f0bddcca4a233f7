//! Solves one problem by the method that its lattice allows.

pub(super) mod bound;
mod composite;
mod models;
pub(super) mod own;
mod subject;
pub(super) mod tree;

use std::sync::Arc;

use super::Halt;
use super::answer::{Codes, Decoded, Solved};
use super::arena::StateOrder;
use super::coding::{Additive, Coding, WideCoding, Worth, guide};
use super::descent::Goal;
use super::problem::Problem;
use crate::error::Result;
use crate::lattice::ResiduatedLattice;
use crate::lattice::grade::{Grade, Grades};
use crate::lattice::loss::Loss;
use crate::lattice::structure::Form;
use crate::lattice::structure::codec::Codec;
use crate::lattice::structure::tables::{Level, Tables};

type Answer = Result<Arc<dyn Solved<Grade>>>;

/// Solves `problem`, whose degrees are positions in `degrees`. A `goal` is for the first pair of the
/// focus, and has the history of the approximants kept.
pub(super) fn solve(
    lattice: &Grades,
    problem: Problem<'_>,
    degrees: &[Grade],
    goal: Option<&Grade>,
) -> Answer {
    let settings = problem.settings;
    let is_reached = |value: &Grade| goal.is_some_and(|goal| lattice.leq(value, goal));
    let watched = goal.zip(problem.focus).map(|(goal, focus)| Goal {
        pair: focus[0],
        is_zero: *goal == lattice.zero(),
        is_reached: &is_reached,
    });
    let lanes = |coding| on_lanes(coding, problem, watched);
    let additive = |coding| match coding {
        Additive::Lanes(coding) => lanes(coding),
        Additive::Wide(coding) => {
            let guide = settings.depth.is_none().then(|| coding.guide()).flatten();
            on_wide(&coding, guide.as_ref(), problem, watched)
        }
    };
    let own =
        |guide: Option<Coding>| own::solve(lattice, problem, degrees, guide.as_ref(), watched);

    // On its two ends, every lattice is the Boolean one.
    let ends = [lattice.zero(), lattice.one()];
    if degrees.iter().all(|degree| ends.contains(degree)) {
        return lanes(Coding::ranks(lattice, degrees));
    }
    if settings.crisp {
        return Coding::thresholds(lattice, degrees).map_or_else(|| own(None), lanes);
    }
    match &lattice.claim().form {
        Form::Godel => lanes(Coding::ranks(lattice, degrees)),
        Form::Additive(codec, measure) => {
            additive(Additive::of_numbers(codec, measure, degrees, settings.tolerance)?)
        }
        Form::Losses(codec, losses) => additive(Additive::of_losses(codec, losses, degrees)),
        Form::Nilpotent(_) => Coding::mirrored_ranks(lattice, degrees, settings.tolerance)
            .map_or_else(|| own(None), lanes),
        Form::General | Form::Rounded(_) | Form::Cancellative => own(None),
        // A guide bounds only the limit, and which pairs reach a summand differs from round to round.
        Form::Ratios(_) | Form::Sum(..) if settings.depth.is_some() => own(None),
        Form::Ratios(codec) => own(guide::code(lattice, codec, degrees)),
        Form::Fractions(fractions) => {
            Coding::fractions(lattice, fractions.clone(), degrees).map_or_else(|| own(None), lanes)
        }
        Form::Tabulated(levels, tables) => {
            on_levels(lattice, levels, tables, problem, degrees, watched)
        }
        Form::Sum(_, summands) => composite::solve_summands(lattice, summands, problem, degrees),
        Form::Factors(factors) => {
            composite::solve_factors(lattice, factors, problem, degrees, goal)
        }
    }
}

fn on_lanes(coding: Coding, problem: Problem<'_>, goal: Option<Goal<'_, Grade>>) -> Answer {
    let Coding { algebra, codes, worth, decode, .. } = &coding;
    let is_reached = |&code: &u64| goal.is_some_and(|goal| (goal.is_reached)(&decode(code)));
    match problem.on_codes(algebra, codes, worth, goal.map(|goal| goal.told_by(&is_reached))) {
        Err(Halt::Range) => on_wide(&coding.widened(), None, problem, goal),
        codes => Ok(Arc::new(Decoded { codes: codes?, decode: decode.clone() })),
    }
}

fn on_wide(
    coding: &WideCoding,
    guide: Option<&Coding<Loss>>,
    problem: Problem<'_>,
    goal: Option<Goal<'_, Grade>>,
) -> Answer {
    let is_reached =
        |loss: &Loss| goal.is_some_and(|goal| (goal.is_reached)(&(coding.decode)(loss)));
    let goal = goal.map(|goal| goal.told_by(&is_reached));
    let losses = problem.on_losses(&coding.algebra, &coding.losses, guide, goal)?;
    Ok(Arc::new(losses.map(|loss| (coding.decode)(loss))))
}

fn on_levels(
    lattice: &Grades,
    levels: &Codec<Grade, Level>,
    tables: &Tables,
    problem: Problem<'_>,
    degrees: &[Grade],
    goal: Option<Goal<'_, Grade>>,
) -> Answer {
    let weights: Vec<Level> = degrees.iter().map(|degree| levels.encode(degree)).collect();
    let elements: Vec<_> = (0..=tables.top()).map(|level| levels.decode(level)).collect();
    let worth = Worth::of_elements(lattice, &elements);
    let is_reached =
        |&level: &Level| goal.is_some_and(|goal| (goal.is_reached)(&elements[usize::from(level)]));
    let goal = goal.map(|goal| goal.told_by(&is_reached));
    let table = problem.on_values(tables, &weights, StateOrder::AsGiven, None, goal)?;
    let codes = Box::new(Codes::of_levels(table, worth));
    Ok(Arc::new(Decoded { codes, decode: Arc::new(move |level| elements[level as usize].clone()) }))
}
