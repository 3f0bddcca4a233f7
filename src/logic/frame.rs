//! What a circuit runs on: the moves of a model, and the two ways to look along them.

use std::borrow::Cow;

use crate::error::Error;
use crate::fuzzy::StateIndex;
use crate::lattice::ResiduatedLattice;
use crate::lattice::grade::{Grade, Grades};
use crate::lattice::structure::rounding::{Allowance, Towards};
use crate::model::graph::{ActionId, DegreeId, Graph, Move, with_action};
use crate::settings::Settings;

/// What a refusal for lack of memory names.
pub(super) const EVALUATING: &str = "evaluating the formula";

/// The work of one gate at one state, or of one move, in rough processor cycles.
pub(super) const WORK: u64 = 50;

/// A diamond goes with joins, products and least fixpoints, and a box with their duals.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Modality {
    Diamond,
    Box,
}

impl Modality {
    pub fn dual(self) -> Self {
        if self == Self::Diamond { Self::Box } else { Self::Diamond }
    }

    /// The value where there is no path.
    #[inline]
    pub fn neutral(self, lattice: &Grades) -> Grade {
        if self == Self::Diamond { lattice.zero() } else { lattice.one() }
    }

    /// `value` as seen through a step of `degree`.
    #[inline]
    pub fn step(self, lattice: &Grades, degree: &Grade, value: &Grade) -> Grade {
        if self == Self::Diamond {
            lattice.multiply(degree, value)
        } else {
            lattice.residuum(degree, value)
        }
    }

    /// The value of two paths together.
    #[inline]
    pub fn merge(self, lattice: &Grades, a: &Grade, b: &Grade) -> Grade {
        if self == Self::Diamond { lattice.join(a, b) } else { lattice.meet(a, b) }
    }

    /// Whether `a` adds nothing to `b`.
    #[inline]
    pub fn is_covered(self, lattice: &Grades, a: &Grade, b: &Grade) -> bool {
        if self == Self::Diamond { lattice.leq(a, b) } else { lattice.leq(b, a) }
    }
}

/// The moves of one step of a program.
#[derive(Clone)]
pub(crate) struct Stride {
    /// Sorted.
    pub actions: Vec<ActionId>,
    /// Whether it takes every action but those.
    pub is_negated: bool,
    /// Whether it goes against the transitions, as it does under an odd number of converses.
    pub is_converse: bool,
}

impl Stride {
    #[inline]
    pub fn takes(&self, action: ActionId) -> bool {
        self.actions.binary_search(&action).is_ok() != self.is_negated
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Frame<'a> {
    pub lattice: &'a Grades,
    pub graph: &'a Graph,
    /// The degrees of the model. A query that touches few states lists none, and fetches those that it reads.
    pub degrees: &'a [Grade],
    pub fetch: &'a dyn Fn(DegreeId) -> Grade,
    pub settings: &'a Settings,
    /// The error for a fixpoint that at this state is only known to lie between these bounds.
    pub undecided: &'a dyn Fn(StateIndex, [Grade; 2]) -> Error,
}

impl<'a> Frame<'a> {
    #[inline]
    pub fn degree(&self, id: DegreeId) -> Cow<'a, Grade> {
        self.degrees.get(id.index()).map_or_else(|| Cow::Owned((self.fetch)(id)), Cow::Borrowed)
    }

    pub fn states(&self) -> impl Iterator<Item = StateIndex> + Clone + use<> {
        (0..self.graph.len()).map(StateIndex::new)
    }

    /// A list that has the moves of `stride` from `state`, or with `is_back` those that end there.
    #[inline(always)]
    pub fn around(&self, stride: &Stride, state: StateIndex, is_back: bool) -> &'a [Move] {
        let is_along = stride.is_converse == is_back;
        let moves = if is_along { &self.graph.moves } else { self.graph.kept_incoming() };
        match (&stride.actions[..], stride.is_negated) {
            ([], false) => &[],
            (&[action], false) => with_action(&moves[state.index()], action),
            _ => &moves[state.index()],
        }
    }

    /// Only those moves.
    #[inline]
    pub fn moves<'s>(
        &self,
        stride: &'s Stride,
        state: StateIndex,
        is_back: bool,
    ) -> impl Iterator<Item = &'a Move> + use<'a, 's> {
        self.around(stride, state, is_back).iter().filter(|step| stride.takes(step.action))
    }

    /// Whether merging by `modality` would move `held` to `offer` by more than the tolerance.
    pub fn is_beyond(&self, modality: Modality, offer: &Grade, held: &Grade) -> bool {
        let towards = if modality == Modality::Diamond { Towards::Top } else { Towards::Bottom };
        let allowance = Allowance::Tolerance(self.settings.tolerance);
        let is_past = |mark: &Grade| !modality.is_covered(self.lattice, offer, mark);
        is_past(held) && is_past(&self.lattice.claim().nudge(held, towards, allowance))
    }
}
