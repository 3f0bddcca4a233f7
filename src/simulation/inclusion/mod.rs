//! To what degree does the right automaton accept all that the left one does?
//!
//! A word `w` is worth `L(w, p) = ⋁ₓ I(x) ⊗ (⟨w⟩p)(x)`, and the degree is the meet of
//! `L(w, p) ⇒ L′(w, p)` over all finite words and propositions. Each word bounds it from above, and a
//! simulation from below. The [`search`] goes through the words until the two meet.

pub(crate) mod automata;
mod report;
mod search;
mod sets;

use automata::{Automata, require_acceptance};
pub use report::Inclusion;
use report::Verdict;
use search::{Ending, Search, Word};
use sets::Covering;

use crate::door::Model;
use crate::door::{Purpose, Scale, Unscaled};
use crate::engine;
use crate::error::{Error, Result};
use crate::fuzzy::FuzzyRelation;
use crate::kind::RelationKind;
use crate::lattice::ResiduatedLattice;
use crate::lattice::grade::{Grade, Grades};
use crate::lattice::structure::Form;
use crate::lattice::structure::measure::Measure;
use crate::model::Operands;
use crate::settings::Settings;
use crate::util::both::Both;

/// Most inclusions that fail do so within a few words. So before any table is paid for, the search
/// takes this many steps, one for each transition, and one for so many pairs of that table.
const FIRST_STEPS: usize = 20_000;
const PAIRS_PER_STEP: usize = 256;

/// What is known of one inclusion.
struct Bounds {
    at_least: Grade,
    /// The word that loses most so far.
    word: Word,
}

pub(crate) fn compare(models: &Operands<Unscaled>, settings: &Settings) -> Result<Verdict> {
    models.left().require_initial("the left model")?;
    models.right().require_initial("the right model")?;
    require_acceptance(models.both(), settings)?;
    let is_product = models
        .left()
        .lattice()
        .claim()
        .has(&|form| matches!(form, Form::Additive(_, Measure::Logarithm)));
    match compare_for(Purpose::Solving(settings.tolerance), models, settings) {
        // A product that underflows ends a search too, and its cost cannot.
        Err(Error::Undecided { at_least, .. })
            if is_product && (settings.depth.is_some() || at_least == "0") =>
        {
            compare_for(Purpose::Adding(settings.tolerance), models, settings)
        }
        verdict => verdict,
    }
}

fn compare_for(
    purpose: Purpose,
    models: &Operands<Unscaled>,
    settings: &Settings,
) -> Result<Verdict> {
    let given @ [left, _] = models.both();
    let scale = Scale::of_models(&given, purpose)?;
    let lattice = scale.lattice();
    let mut automata = Automata::new(&scale.lift_models(models), settings)?;
    let mut other = settings.words.are_equal.then(|| automata.swapped());
    // One way may be 0 at once, where the other would take long.
    if let Some(swapped) = &mut other
        && is_soon_lost(swapped, settings)?
        && !is_soon_lost(&automata, settings)?
    {
        automata = other.take().unwrap_or(automata);
    }
    let mut bounds = include(&automata, settings)?;
    let mut degree = bounds.word.loss.clone();
    if let Some(swapped) = other
        .filter(|other| degree != lattice.zero() || is_soon_lost(other, settings).unwrap_or(false))
    {
        let back = include(&swapped, settings)?;
        let at_least = lattice.meet(&bounds.at_least, &back.at_least);
        degree = lattice.meet(&degree, &back.word.loss);
        let is_shorter = back.word.loss == bounds.word.loss
            && back.word.actions.len() < bounds.word.actions.len();
        if is_shorter || !lattice.leq(&bounds.word.loss, &back.word.loss) {
            (bounds, automata) = (back, swapped);
        }
        bounds.at_least = at_least;
    }
    if !lattice.leq(&degree, &bounds.at_least) {
        let [at_least, at_most] =
            [bounds.at_least, degree].map_both(|bound| left.lattice().spell(&scale.lower(bound)));
        return Err(Error::Undecided { at_least, at_most, state: None });
    }
    if !lattice.claim().is_linear() && degree != lattice.one() {
        for automata in [&automata, &automata.swapped()]
            .into_iter()
            .take(1 + usize::from(settings.words.are_equal))
        {
            if let Some(word) = automata.attaining(&degree, settings)? {
                return Verdict::new(&scale, given, automata, degree, &word, settings);
            }
        }
    }
    Verdict::new(&scale, given, &automata, degree, &bounds.word, settings)
}

fn first_steps(automata: &Automata) -> usize {
    let [left, right] = automata.models();
    let pairs = left.graph.len().saturating_mul(right.graph.len());
    FIRST_STEPS + left.transition_count() + right.transition_count() + pairs / PAIRS_PER_STEP
}

/// Whether one of the first words loses everything.
fn is_soon_lost(automata: &Automata, settings: &Settings) -> Result<bool> {
    let lattice = automata.models()[0].lattice();
    let mut word = Word::none(lattice);
    Search::new(automata, None, None, settings, &mut word).run(Some(first_steps(automata)))?;
    Ok(word.loss == lattice.zero())
}

fn include(automata: &Automata, settings: &Settings) -> Result<Bounds> {
    let [left, right] = automata.models();
    let mut word = Word::none(left.lattice());
    let mut run = |simulation, covering, steps| {
        let ending = Search::new(automata, simulation, covering, settings, &mut word).run(steps)?;
        Ok::<_, Error>(
            match ending {
                Ending::Complete => Some(word.loss.clone()),
                Ending::GivenUp(at_least) => Some(at_least),
                Ending::OutOfSteps => None,
            }
            .map(|at_least| Bounds { at_least, word: word.clone() }),
        )
    };
    let first_steps = first_steps(automata);
    let simulates = settings.overrides.simulate_words;
    if simulates != Some(true)
        && let Some(bounds) = run(None, None, simulates.is_none().then_some(first_steps))?
        && (simulates.is_some() || bounds.at_least == bounds.word.loss)
    {
        return Ok(bounds);
    }
    let z = simulation([left, right], false, settings)?;
    if simulates.is_none()
        && let Some(bounds) = run(z.as_ref(), None, Some(first_steps))?
    {
        return Ok(bounds);
    }
    let own = simulation([right, right], true, settings)?;
    let covering = own.map(|own| Covering::new(&own, &settings.control)).transpose()?.flatten();
    Ok(run(z.as_ref(), covering.as_ref(), None)?
        .expect("only a bound on steps leaves a search open"))
}

/// The greatest simulation, unless it does not fit or may not end. The search is right without it.
fn simulation(
    models: [&Model; 2],
    crisp: bool,
    settings: &Settings,
) -> Result<Option<FuzzyRelation<Grades>>> {
    let settings =
        Settings { kind: RelationKind::Simulation, depth: None, crisp, ..settings.clone() };
    match engine::greatest(models, &settings, None) {
        Err(Error::TooLarge { .. } | Error::NotConverged { .. }) => Ok(None),
        z => z.map(Some),
    }
}
