//! The three relations, and the names of their conditions.

use std::fmt;

/// One of the two models of a comparison.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Left,
    Right,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Left, Self::Right];

    #[inline(always)]
    pub fn other(self) -> Self {
        match self {
            Self::Left => Self::Right,
            Self::Right => Self::Left,
        }
    }

    /// The position of this side in [`BOTH`](Self::BOTH).
    #[inline(always)]
    pub fn index(self) -> usize {
        self as usize
    }
}

/// Which conditions a relation must meet.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RelationKind {
    /// Propositions may only grow, and the moves of both states must be answered. It preserves the
    /// positive formulas.
    #[default]
    DirectedSimulation,
    /// Propositions may only grow, and the moves of the left state must be answered. It preserves
    /// the existential positive formulas.
    Simulation,
    /// Propositions must agree, and the moves of both states must be answered.
    Bisimulation,
}

// Every decision that depends on the kind is made by one of the first two.
impl RelationKind {
    /// Whether the moves of the right state must be answered too.
    pub(crate) fn has_back(self) -> bool {
        match self {
            Self::DirectedSimulation | Self::Bisimulation => true,
            Self::Simulation => false,
        }
    }

    /// Whether propositions are compared by `⇔` and not by `⇒`.
    pub(crate) fn is_symmetric(self) -> bool {
        match self {
            Self::Bisimulation => true,
            Self::DirectedSimulation | Self::Simulation => false,
        }
    }

    /// The sides whose moves must be answered.
    #[inline]
    pub(crate) fn movers(self) -> &'static [Side] {
        if self.has_back() { &Side::BOTH } else { &[Side::Left] }
    }

    /// The sides whose propositions must be matched.
    #[inline]
    pub(crate) fn labellers(self) -> &'static [Side] {
        if self.is_symmetric() { &Side::BOTH } else { &[Side::Left] }
    }
}

impl fmt::Display for RelationKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::DirectedSimulation => "directed simulation",
            Self::Simulation => "simulation",
            Self::Bisimulation => "bisimulation",
        })
    }
}

/// Which way a relation follows the transitions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MoveDirection {
    /// From source to target: states are compared by what they can do.
    #[default]
    Forward,
    /// From target to source: states are compared by how they are reached.
    Backward,
    /// Each action and its converse count as two actions. Simulation is then the dual simulation of
    /// graph patterns, and bisimulation the regular equivalence of social networks.
    ///
    /// Each transition then lies on a cycle, so over product and Łukasiewicz a small loss can end
    /// at 0. A depth bounds it.
    Both,
}

/// One demand that a relation makes on a pair of states.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Condition {
    /// The right state must have a proposition as much as the left; for bisimulation, also the
    /// reverse.
    #[non_exhaustive]
    Proposition {
        /// The proposition.
        name: String,
    },
    /// The right state must answer a move of the left.
    #[non_exhaustive]
    Forth {
        /// The action of the move.
        action: String,
        /// The left state that it leads to.
        target: String,
        /// Whether it goes against a transition, from its target to its source.
        converse: bool,
    },
    /// The left state must answer a move of the right.
    #[non_exhaustive]
    Back {
        /// The action of the move.
        action: String,
        /// The right state that it leads to.
        target: String,
        /// Whether it goes against a transition, from its target to its source.
        converse: bool,
    },
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Proposition { name } => write!(f, "the condition on the proposition `{name}`"),
            Self::Forth { action, target, converse } => {
                write!(f, "the forth condition for `{action}`{} to `{target}`", mark(*converse))
            }
            Self::Back { action, target, converse } => {
                write!(f, "the back condition for `{action}`{} to `{target}`", mark(*converse))
            }
        }
    }
}

/// What follows the action of a move in a message.
pub(crate) fn mark(converse: bool) -> &'static str {
    if converse { " backwards" } else { "" }
}

/// A pair whose degree is more than one of the conditions allows.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "not a {kind}: `{left}`, `{right}` has degree {degree}, but {condition} allows only {allowed}"
)]
#[non_exhaustive]
pub struct Violation {
    /// What the relation was checked to be.
    pub kind: RelationKind,
    /// The left state.
    pub left: String,
    /// The right state.
    pub right: String,
    /// The condition that fails.
    pub condition: Condition,
    degree: String,
    allowed: String,
}

impl Violation {
    pub(crate) fn new(
        kind: RelationKind,
        [left, right]: [&str; 2],
        condition: Condition,
        [degree, allowed]: [String; 2],
    ) -> Self {
        Self { kind, left: left.into(), right: right.into(), condition, degree, allowed }
    }
}
