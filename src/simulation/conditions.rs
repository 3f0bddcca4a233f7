//! The paper's three conditions, written plainly. The engine is tested against them.
//!
//! For each pair `(x, u)`, proposition `p` and action `a`:
//!
//! ```text
//! Z(x, u) ≤ p(x) ⇒ p(u)                                     (⇔ for bisimulation)
//! Z(x, u) ≤ a(x, y) ⇒ ⋁ᵥ a(u, v) ⊗ Z(y, v)    for every y   (forth)
//! Z(x, u) ≤ a(u, v) ⇒ ⋁ᵧ a(x, y) ⊗ Z(y, v)    for every v   (back; not for simulation)
//! ```

use crate::door::Model;
use crate::kind::{Condition, RelationKind, Side};
use crate::lattice::grade::{Grade, Grades};
use crate::lattice::{ResiduatedLattice, Structure};
use crate::model::graph::{ActionId, Label, Move, PropositionId};
use crate::pair::Pair;
use crate::util::both::Both;

/// A label or a move of one state of a pair, which the other state must match.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Demand {
    Label(Side, Label),
    Move(Side, Move),
}

/// Two models, with their propositions and actions matched by name.
pub(crate) struct Conditions<'a> {
    pub lattice: &'a Grades,
    pub claim: &'a Structure<Grade>,
    pub kind: RelationKind,
    pub models: [&'a Model; 2],
    /// For each side, its names as the other model numbers them.
    propositions: [Vec<Option<PropositionId>>; 2],
    actions: [Vec<Option<ActionId>>; 2],
}

impl<'a> Conditions<'a> {
    pub fn new(kind: RelationKind, [left, right]: [&'a Model; 2]) -> Self {
        let ways = [(left, right), (right, left)];
        Self {
            lattice: left.lattice(),
            claim: left.lattice().claim(),
            kind,
            models: [left, right],
            propositions: ways.map_both(|(own, other)| {
                own.propositions().map(|p| other.proposition_id(p)).collect()
            }),
            actions: ways
                .map_both(|(own, other)| own.actions().map(|a| other.action_id(a)).collect()),
        }
    }

    pub fn labels(&self, pair: Pair) -> impl Iterator<Item = Demand> {
        self.kind.labellers().iter().copied().flat_map(move |side| {
            let labels = &self.models[side.index()].graph.labels[pair[side].index()];
            labels.iter().map(move |&label| Demand::Label(side, label))
        })
    }

    pub fn moves(&self, pair: Pair) -> impl Iterator<Item = Demand> {
        self.kind.movers().iter().copied().flat_map(move |side| {
            let moves = &self.models[side.index()].graph.moves[pair[side].index()];
            moves.iter().map(move |&step| Demand::Move(side, step))
        })
    }

    /// The degree of the label or move.
    pub fn weight(&self, demand: Demand) -> &'a Grade {
        match demand {
            Demand::Label(side, Label { degree, .. }) | Demand::Move(side, Move { degree, .. }) => {
                self.models[side.index()].degree(degree)
            }
        }
    }

    /// The other state's moves by the same action: each one's degree, and the pair it leads to.
    pub fn replies(
        &self,
        pair: Pair,
        demand: Demand,
    ) -> impl Iterator<Item = (&'a Grade, Pair)> + use<'a> {
        let (side, target, action) = match demand {
            Demand::Move(side, step) => {
                (side, step.state, self.actions[side.index()][step.action.index()])
            }
            Demand::Label(side, _) => (side, pair.left, None),
        };
        let replies = self.models[side.other().index()].successors(pair[side.other()], action);
        replies.map(move |(state, degree)| (degree, Pair::on(side, target, state)))
    }

    /// How well the other state matches `demand`, given the relation `z`.
    pub fn answer(&self, pair: Pair, demand: Demand, z: impl Fn(Pair) -> Grade) -> Grade {
        let lattice = self.lattice;
        if let Demand::Label(side, label) = demand {
            let proposition = self.propositions[side.index()][label.proposition.index()];
            return self.models[side.other().index()].label(pair[side.other()], proposition);
        }
        let replies =
            self.replies(pair, demand).map(|(degree, next)| lattice.multiply(degree, &z(next)));
        replies.fold(lattice.zero(), |best, reply| lattice.join(&best, &reply))
    }

    /// The most that `demand` allows `pair`, given the relation `z`.
    pub fn allowed(&self, pair: Pair, demand: Demand, z: impl Fn(Pair) -> Grade) -> Grade {
        self.lattice.residuum(self.weight(demand), &self.answer(pair, demand, z))
    }

    /// The most that the propositions allow `pair`.
    pub fn limit(&self, pair: Pair) -> Grade {
        let bounds =
            self.labels(pair).map(|demand| self.allowed(pair, demand, |_| self.lattice.zero()));
        bounds.fold(self.lattice.one(), |limit, bound| self.lattice.meet(&limit, &bound))
    }

    pub fn names(&self, pair: Pair) -> [&'a str; 2] {
        Side::BOTH.map_both(|side| self.models[side.index()].states().name_of(pair[side]))
    }

    pub fn describe(&self, demand: Demand) -> Condition {
        match demand {
            Demand::Label(side, label) => Condition::Proposition {
                name: self.models[side.index()].proposition_name(label.proposition).into(),
            },
            Demand::Move(side, step) => {
                let model = self.models[side.index()];
                let (action, target) = (
                    model.action_name(step.action).into(),
                    model.states().name_of(step.state).into(),
                );
                match side {
                    Side::Left => Condition::Forth { action, target, converse: false },
                    Side::Right => Condition::Back { action, target, converse: false },
                }
            }
        }
    }
}
