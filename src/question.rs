//! The one table of which question takes which option. An option that would be ignored is refused.

use crate::error::{Error, Result};
use crate::kind::{MoveDirection, RelationKind};
use crate::lattice::DEFAULT_TOLERANCE;
use crate::settings::Settings;

#[derive(Clone, Copy)]
pub(crate) enum Question {
    Compare,
    Check,
    Explain,
    Characterise,
    Minimize,
    CompareLanguages,
    MinimizeLanguage,
    Mark,
    Evaluate,
    Score,
    Align,
}

/// An option that is not at its default.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Choice {
    /// Languages take this, as they are the one-way relation that it bounds.
    Simulation,
    Bisimulation,
    Direction,
    Hide,
    Crisp,
    Depth,
    Tolerance,
    Traces,
    Equal,
    OneWay,
    Top,
    MatchActions,
}

impl Question {
    /// What a message calls it, and the options that it takes.
    fn row(self) -> (&'static str, &'static [Choice]) {
        use Choice::*;
        match self {
            Self::Compare => (
                "a comparison of states",
                &[Simulation, Bisimulation, Direction, Hide, Crisp, Depth, Tolerance],
            ),
            Self::Check => {
                ("a check", &[Simulation, Bisimulation, Direction, Hide, Crisp, Tolerance])
            }
            Self::Explain => {
                ("an explanation", &[Simulation, Bisimulation, Direction, Hide, Depth, Tolerance])
            }
            Self::Characterise => (
                "a characteristic formula",
                &[Simulation, Bisimulation, Direction, Hide, Tolerance],
            ),
            Self::Minimize => (
                "minimising",
                &[Simulation, Bisimulation, Direction, Hide, Crisp, Depth, Tolerance],
            ),
            Self::CompareLanguages => {
                ("a comparison of languages", &[Simulation, Hide, Depth, Tolerance, Traces, Equal])
            }
            Self::MinimizeLanguage => {
                ("minimising a language", &[Simulation, Hide, Crisp, Tolerance, Traces])
            }
            Self::Mark => ("a marking", &[Tolerance]),
            Self::Evaluate => ("a formula", &[]),
            Self::Score => ("a score", &[Direction, Depth, OneWay]),
            Self::Align => ("an alignment", &[Direction, Top, MatchActions]),
        }
    }

    /// Refuses the first of the `chosen` options that this question does not take.
    pub fn refuse_any(self, chosen: &[(Choice, bool)]) -> Result<()> {
        let (question, taken) = self.row();
        let Some((choice, _)) =
            chosen.iter().find(|(choice, is_on)| *is_on && !taken.contains(choice))
        else {
            return Ok(());
        };
        let option = match choice {
            Choice::Simulation | Choice::Bisimulation => "relation",
            Choice::Direction => "direction",
            Choice::Hide => "hide",
            Choice::Crisp => "crisp",
            Choice::Depth => "depth",
            Choice::Tolerance => "tolerance",
            Choice::Traces => "traces",
            Choice::Equal => "equal",
            Choice::OneWay => "one_way",
            Choice::Top => "top",
            Choice::MatchActions => "match_actions",
        };
        Err(Error::invalid("option", format!("{question} takes no `{option}`")))
    }

    /// The `settings`, if they are sound and this question takes all that they have chosen.
    pub fn admit(self, settings: &Settings) -> Result<&Settings> {
        // Equality is to languages what bisimulation is to states, so the two may be named together.
        let is_equality = matches!(self, Self::CompareLanguages) && settings.words.are_equal;
        self.refuse_any(&[
            (Choice::Simulation, settings.kind == RelationKind::Simulation),
            (Choice::Bisimulation, settings.kind == RelationKind::Bisimulation && !is_equality),
            (Choice::Direction, settings.view.direction != MoveDirection::Forward),
            (Choice::Hide, settings.view.is_weak()),
            (Choice::Crisp, settings.crisp),
            (Choice::Depth, settings.depth.is_some()),
            (Choice::Tolerance, settings.tolerance != DEFAULT_TOLERANCE),
            (Choice::Traces, settings.words.are_traces),
            (Choice::Equal, settings.words.are_equal),
        ])?;
        if matches!(self, Self::Minimize) && settings.view.is_weak() && settings.depth.is_some() {
            let reason = "minimising takes no `depth` with hidden actions, as a hidden path would cross many merges";
            return Err(Error::invalid("option", reason));
        }
        if !(0.0..1.0).contains(&settings.tolerance) {
            return Err(Error::invalid(
                "tolerance",
                format!("{} is not in [0, 1)", settings.tolerance),
            ));
        }
        settings.control.poll().map(|()| settings)
    }
}
