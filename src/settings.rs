//! The options of a solving call.

use crate::control::Control;
use crate::kind::{MoveDirection, RelationKind};
use crate::lattice::DEFAULT_TOLERANCE;

const DEFAULT_ITERATION_LIMIT: u32 = 10_000;

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub kind: RelationKind,
    pub view: View,
    pub words: Words,
    pub depth: Option<usize>,
    /// Whether the relation may have no degree but 0 and 1.
    pub crisp: bool,
    pub tolerance: f64,
    pub iteration_limit: u32,
    pub control: Control,
    pub overrides: Overrides,
}

/// How a question [sees](crate::view) the moves of a model.
#[derive(Clone, Debug, Default)]
pub(crate) struct View {
    pub direction: MoveDirection,
    /// The [gates](crate::action) that are hidden.
    pub hidden: Vec<String>,
}

/// The options of the questions about languages.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Words {
    /// Whether every state accepts, whatever its propositions.
    pub are_traces: bool,
    /// Whether the inclusion is asked both ways.
    pub are_equal: bool,
}

/// Overrides of the engine's own choices, by which tests reach every path with small models.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Overrides {
    /// Whether a bisimulation that is a tree is solved on the table all the same.
    pub table: bool,
    /// Whether the weak moves are listed without merging any states first.
    pub unreduced: bool,
    pub least_lane_bytes: usize,
    pub sweep: Option<bool>,
    pub parallel: Option<bool>,
    pub level: Option<fearless_simd::Level>,
    /// Whether to find the support first.
    pub support: Option<bool>,
    /// Whether to store only the pairs of the support.
    pub listed: Option<bool>,
    /// Whether to watch and to jump at every chance.
    pub jump_early: bool,
    pub spread_stamps: Option<bool>,
    /// Whether every state counts as having so many moves that the weak ones are skipped.
    pub skip_weak_moves: bool,
    /// Whether every round on the list sorts its pairs to share their best replies.
    pub share_replies: bool,
    /// Whether only some rounds are checkpoints in the history of approximants.
    pub gaps_in_history: bool,
    /// Whether an explanation reads that history without searching first.
    pub read_history: bool,
    /// Whether a search through words starts with the simulations, or never gets them.
    pub simulate_words: Option<bool>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            kind: RelationKind::default(),
            view: View::default(),
            words: Words::default(),
            depth: None,
            crisp: false,
            tolerance: DEFAULT_TOLERANCE,
            iteration_limit: DEFAULT_ITERATION_LIMIT,
            control: Control::default(),
            overrides: Overrides::default(),
        }
    }
}

impl Settings {
    pub fn with_depth(&self, depth: Option<usize>) -> Self {
        Self { depth, ..self.clone() }
    }

    pub fn forwards(&self) -> Self {
        Self {
            view: View { direction: MoveDirection::Forward, ..self.view.clone() },
            ..self.clone()
        }
    }
}
