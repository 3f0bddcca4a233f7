//! Formulas that show why a pair has no higher degree.
//!
//! The engine gives the degree. The [`search`] then finds the least depth at which the challenger
//! can force it, and [`witness`] writes that strategy down as a formula.

mod characteristic;
mod cycle;
mod effort;
mod finding;
mod probe;
mod report;
mod search;
mod witness;
mod writer;

use characteristic::characteristic;
use effort::{Bounded, Effort};
use finding::{Finding, Trial, Untested, lowered};
pub use report::{Explanation, Step};
use search::{Position, Search};
use witness::Proof;
use writer::Style;

use super::conditions::Conditions;
use super::initial::Start;
use crate::door::{Purpose, Scale, Unscaled};
use crate::engine::{self, Approximants};
use crate::error::Result;
use crate::fuzzy::FuzzyRelation;
use crate::fuzzy::StateIndex;
use crate::lattice::ResiduatedLattice;
use crate::lattice::grade::{Grade, Grades};
use crate::lattice::structure::rounding::{Allowance, Towards};
use crate::logic::dag::Dag;
use crate::model::Operands;
use crate::pair::Pair;
use crate::settings::Settings;
use crate::view::Detail;

/// The deepest formula that is looked for, unless a depth is given.
const PRACTICAL_DEPTH: usize = 1024;

/// The depths that are tried, in turn, when no formula of practical depth and size attains the degree.
const READABLE_DEPTHS: [usize; 5] = [8, 4, 2, 1, 0];

/// A formula is of practical size if it is written in this many steps, which take about half a second,
const PRACTICAL_STEPS: u64 = 2_000_000;

/// and so many more for each pair, each move and each level of depth that was asked for.
const STEPS_PER_PAIR: u64 = 50;
const STEPS_PER_MOVE: u64 = 200;
const STEPS_PER_LEVEL: u64 = 2000;

/// A readable formula, and a losing cycle, each get this many times fewer.
const READABLE_SAVING: u64 = 2;

/// Before the engine is asked for approximants, a search gets one look for so many pairs, which is
/// about the cost of a comparison.
const PAIRS_PER_LOOK: u64 = 20;

/// But no fewer and no more looks than these.
const FIRST_LOOKS: [u64; 2] = [5_000, 500_000];

/// Explains the degree at `start`.
///
/// The short formula is tried first. If it fails when it is evaluated as a user would, which rounding
/// can bring about, the sturdy one is given.
pub(crate) fn explain(
    models: &Operands<Unscaled>,
    start: &Start,
    settings: &Settings,
) -> Result<Finding> {
    let scale = Scale::of_models(&models.both(), Purpose::Solving(settings.tolerance))?;
    let seen = settings.view.see(&scale, models, Detail::Classes, &settings.control)?;
    let (seen, pair, settings) = &start.in_view(seen, settings)?;
    let conditions = Conditions::new(settings.kind, seen.models.both());
    let z = relation(&conditions, *pair, settings)?;
    let trial = Trial::new(&scale, models, start, seen, settings)?;
    let attempt = |style| trial.test(find(&conditions, *pair, &z, style, settings)?);
    let short = attempt(Style::Short)?;
    if short.is_faithful { Ok(short) } else { attempt(Style::Sturdy) }
}

/// The characteristic formula of a left state.
pub(crate) fn characteristic_formula(
    models: &Operands<Unscaled>,
    state: StateIndex,
    depth: usize,
    settings: &Settings,
) -> Result<Dag<Grade>> {
    // Where a scale would matter, its constants are all degrees of the seen model.
    let Settings { view, control, .. } = settings;
    let scale = view.scale(models.both(), settings.tolerance)?;
    let seen = view.see(&scale, models, Detail::Classes, control)?;
    let state = seen.place(Pair { left: state, right: StateIndex::default() }).left;
    let conditions = Conditions::new(settings.kind, seen.models.both());
    let formula =
        Effort::finish(control, |effort| characteristic(&conditions, state, depth, view, effort))?;
    Ok(view.restore_formula(lowered(formula, &scale), models.both()))
}

/// `z` is the relation at `pair`.
fn find(
    conditions: &Conditions<'_>,
    pair: Pair,
    z: &FuzzyRelation<Grades>,
    style: Style,
    settings: &Settings,
) -> Result<Untested> {
    let (control, degree) = (&settings.control, z.at(pair.left, pair.right));
    let steps = practical_steps(conditions, settings);
    let attempt = |z: &FuzzyRelation<Grades>, steps: u64, settings: &Settings| {
        // The propositions alone are always small enough.
        let steps = (settings.depth != Some(0)).then_some(steps);
        let prove = |effort: &Effort<'_>| prove(conditions, pair, z, style, settings, effort);
        Effort::attempt(steps, control, prove).map(Option::flatten)
    };
    let attained = |proof, target| Untested {
        degree: degree.clone(),
        target,
        proof,
        depth_bound: None,
        cycle: Vec::new(),
    };
    if let Some(proof) = attempt(z, steps, settings)? {
        return Ok(attained(proof, degree.clone()));
    }
    let steps = steps / READABLE_SAVING;
    for depth in READABLE_DEPTHS {
        if settings.depth.is_some_and(|asked| asked <= depth) {
            continue;
        }
        let readable = settings.with_depth(Some(depth));
        let near = relation(conditions, pair, &readable)?;
        let Some(proof) = attempt(&near, steps, &readable)? else { continue };
        let target = near.at(pair.left, pair.right);
        if conditions.lattice.leq(&target, &degree) {
            return Ok(attained(proof, target));
        }
        let search = |effort: &Effort<'_>| {
            cycle::find(conditions, [z, &near], pair, settings.tolerance, effort)
        };
        let cycle = Effort::attempt(Some(steps), control, search)?.unwrap_or_default();
        return Ok(Untested { depth_bound: Some(depth), cycle, ..attained(proof, target) });
    }
    unreachable!("the approximant of depth 0 is attained")
}

fn practical_steps(conditions: &Conditions<'_>, settings: &Settings) -> u64 {
    let [left, right] = conditions.models;
    let sizes = [
        (left.states().len().saturating_mul(right.states().len()), STEPS_PER_PAIR),
        (left.transition_count() + right.transition_count(), STEPS_PER_MOVE),
        (settings.depth.unwrap_or(0), STEPS_PER_LEVEL),
    ];
    let more = sizes.map(|(count, steps)| (count as u64).saturating_mul(steps));
    more.into_iter().fold(PRACTICAL_STEPS, u64::saturating_add)
}

/// Exact at `pair`, and nowhere too high.
fn relation(
    conditions: &Conditions<'_>,
    pair: Pair,
    settings: &Settings,
) -> Result<FuzzyRelation<Grades>> {
    engine::greatest(conditions.models, settings, Some(&[pair]))
}

/// A formula that attains what `z` gives `pair`. There is none only if `settings` has no depth and
/// the practical depth is not enough.
fn prove(
    conditions: &Conditions<'_>,
    pair: Pair,
    z: &FuzzyRelation<Grades>,
    style: Style,
    settings: &Settings,
    effort: &Effort<'_>,
) -> Bounded<Option<Proof>> {
    let goal = conditions.claim.nudge(&z.at(pair.left, pair.right), Towards::Top, Allowance::NONE);
    let mut root = Position { pair, goal, depth: settings.depth.unwrap_or(PRACTICAL_DEPTH) };
    let pairs = z.left().len() as u64 * z.right().len() as u64;
    let looks = (pairs / PAIRS_PER_LOOK).clamp(FIRST_LOOKS[0], FIRST_LOOKS[1]);
    let mut search =
        Search::new(conditions, z, if settings.overrides.read_history { 0 } else { looks }, effort);
    for depth in depths_up_to(root.depth) {
        let shallow = Position { depth, ..root.clone() };
        if search.forces(shallow.clone())? {
            match witness::write(&mut search, shallow, style)? {
                Some(proof) => return Ok(Some(proof)),
                None => break,
            }
        }
    }

    let deep = settings.with_depth(Some(root.depth));
    let approximants = Approximants::until(conditions.models, pair, &root.goal, &deep)
        .map_err(|error| effort.stop(error))?;
    if approximants.last(pair).is_none_or(|last| conditions.lattice.leq(&last, &root.goal)) {
        root.depth = approximants.depth();
    } else if settings.depth.is_none() {
        return Ok(None);
    }
    search.approximants = Some(approximants);
    if let Some(proof) = witness::write(&mut search, root.clone(), style)? {
        return Ok(Some(proof));
    }
    // Off a chain the degree may be a meet that no single challenge forces.
    let formula = characteristic(conditions, pair.left, root.depth, &settings.view, effort)?;
    Ok(Some(Proof { formula, steps: Vec::new() }))
}

/// 0, 1, 2, 3, 4, 6, 8, 11, …, each about a quarter more than the last, and finally `most`.
fn depths_up_to(most: usize) -> impl Iterator<Item = usize> {
    let next =
        move |&depth: &usize| (depth < most).then(|| most.min(depth.saturating_add(depth / 4 + 1)));
    std::iter::successors(Some(0), next)
}
