//! To what degree does the right automaton accept all that the left one does?
//!
//! A word `w` is worth `L(w, p) = ⋁ₓ I(x) ⊗ (⟨w⟩p)(x)`, and the degree is the meet of
//! `L(w, p) ⇒ L′(w, p)` over all finite words and propositions. Each word bounds it from above, and a
//! simulation from below. The [`search`] goes through the words until the two meet.

mod automata;
mod report;
mod search;
mod sets;

use automata::Automata;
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
use crate::model::Operands;
use crate::settings::Settings;
use crate::util::both::Both;

/// Most inclusions that fail do so within a few words. So before any table is paid for, the search
/// takes this many steps, and one for each transition.
const FIRST_STEPS: usize = 20_000;

/// What is known of one inclusion.
struct Bounds {
    at_least: Grade,
    /// The word that loses most so far.
    word: Word,
}

pub(crate) fn compare(models: &Operands<Unscaled>, settings: &Settings) -> Result<Verdict> {
    settings.validate()?;
    let given @ [left, right] = models.both();
    left.require_initial("the left model")?;
    right.require_initial("the right model")?;
    let scale = Scale::of_models(&given, Purpose::Solving(settings.tolerance))?;
    let lattice = scale.lattice();
    let mut automata = Automata::new(&scale.lift_models(models), settings)?;
    let mut bounds = include(&automata, settings)?;
    let mut degree = bounds.word.loss.clone();
    if settings.words.are_equal {
        let swapped = automata.swapped();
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
        return Err(Error::Undecided { at_least, at_most });
    }
    Verdict::new(&scale, given, &automata, degree, &bounds.word, settings)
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
    let first_steps = FIRST_STEPS + left.transition_count() + right.transition_count();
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
