//! The conditions of a relation as a game: the minimax net, walked and never built.
//!
//! A *challenge* is a move of one state of a pair, and its *replies* are the other state's moves
//! with the same action. A challenge of degree `w` *offers* the pair `w ⇒ ⋁ (reply ⊗ next pair)`.

use std::borrow::Cow;

use super::fans::{Fan, Transition};
use crate::engine::arena::Arena;
use crate::engine::coding::algebra::Algebra;
use crate::engine::table::{Layout, Span};
use crate::fuzzy::StateIndex;
use crate::kind::Side;
use crate::model::graph::{ActionId, DegreeId, Move, by_action};
use crate::pair::Pair;

/// How well can `replier` answer a move by `action` to `target`? This is a max-node of the net.
#[derive(Clone, Copy)]
pub(in crate::engine) struct Question {
    pub challenger: Side,
    pub action: ActionId,
    pub target: StateIndex,
    pub replier: StateIndex,
}

impl Question {
    /// That of `fan` about the right state `column`.
    pub fn of(fan: Fan<'_>, column: StateIndex) -> Self {
        let Transition { action, source, target, .. } = fan.transitions[0];
        let (target, replier) = match fan.challenger {
            Side::Left => (target, column),
            Side::Right => (column, source),
        };
        Self { challenger: fan.challenger, action, target, replier }
    }

    /// The right state, by which the questions of one fan differ.
    #[inline(always)]
    pub fn column(&self) -> StateIndex {
        Pair::on(self.challenger, self.target, self.replier).right
    }
}

/// The challenges of `pair` by one side: for each action, its moves and their replies.
#[inline(always)]
pub(in crate::engine) fn challenges<'a>(
    arena: &'a Arena<'_>,
    pair: Pair,
    side: Side,
) -> impl Iterator<Item = (&'a [Move], &'a [Move])> {
    let theirs = &arena.model(side.other()).graph;
    by_action(&arena.model(side).graph.moves[pair[side].index()])
        .map(move |moves| (moves, theirs.moves_by(pair[side.other()], moves[0].action)))
}

pub(in crate::engine) struct Game<'a, A: Algebra> {
    pub algebra: &'a A,
    pub arena: &'a Arena<'a>,
    /// The value of each `DegreeId`, as a reply.
    pub weights: &'a [A::Value],
    /// The same as a challenge.
    demands: Cow<'a, [A::Value]>,
    /// What a challenge of degree 1 asks.
    full_demand: A::Value,
}

impl<'a, A: Algebra> Game<'a, A> {
    pub fn new(algebra: &'a A, arena: &'a Arena<'a>, weights: &'a [A::Value]) -> Self {
        let full_demand = algebra.demands(&[algebra.one()])[0].clone();
        Self { algebra, arena, weights, demands: algebra.demands(weights), full_demand }
    }

    #[inline(always)]
    pub fn weight(&self, degree: DegreeId) -> &'a A::Value {
        &self.weights[degree.index()]
    }

    #[inline(always)]
    pub fn demand(&self, degree: DegreeId) -> &A::Value {
        &self.demands[degree.index()]
    }

    /// What the propositions allow.
    pub fn limit(&self, pair: Pair) -> A::Value {
        let algebra = self.algebra;
        let zero = algebra.zero();
        let mut limit = algebra.one();
        for &side in self.arena.kind.labellers() {
            let theirs = &self.arena.model(side.other()).graph;
            for label in &self.arena.model(side).graph.labels[pair[side].index()] {
                let answer = theirs.label(pair[side.other()], label.proposition);
                let answer = answer.map_or(&zero, |degree| self.weight(degree));
                limit = algebra.meet(&limit, &algebra.implies(self.demand(label.degree), answer));
            }
        }
        if algebra.lowers(&limit, &algebra.one()) { limit } else { algebra.one() }
    }

    /// `value`, within a bound of `most`. The bound answers like a label to one of degree 1.
    fn within(&self, value: &A::Value, most: DegreeId) -> A::Value {
        self.algebra.meet(value, &self.algebra.implies(&self.full_demand, self.weight(most)))
    }

    /// What the propositions and the bound allow.
    pub fn bounded_limit(&self, pair: Pair) -> A::Value {
        match self.arena.bound.as_ref().map(|bound| bound.get(pair)) {
            None => self.limit(pair),
            Some(None) => self.algebra.zero(),
            Some(Some(most)) => self.within(&self.limit(pair), most),
        }
    }

    /// Lowers the `values` of a row to the bound, if there is one.
    pub fn apply_bound(&self, row: usize, span: &Span, values: &mut [A::Value]) {
        let Some(bound) = self.arena.bound.as_ref().filter(|_| span.len > 0) else { return };
        let mut bounded = vec![self.algebra.zero(); span.len];
        for (column, most) in bound.row(row).filter(|entry| span.columns().contains(&entry.0)) {
            bounded[column - span.first] = self.within(&values[column - span.first], most);
        }
        values.swap_with_slice(&mut bounded);
    }

    /// The degree of each reply to `question`, and the slot of the pair that it leads to. Replies
    /// into pairs without a slot are worth 0, and are left out.
    #[inline(always)]
    pub fn replies<'s>(
        &'s self,
        layout: &'s Layout,
        question: Question,
    ) -> impl Iterator<Item = (&'s A::Value, usize)> {
        let Question { challenger, action, target, replier } = question;
        let replies = self.arena.model(challenger.other()).graph.moves_by(replier, action);
        replies.iter().filter_map(move |reply| {
            Some((
                self.weight(reply.degree),
                layout.slot(Pair::on(challenger, target, reply.state))?,
            ))
        })
    }

    /// Calls `visit` with the demand and the question of each challenge that `fan` stands for in the
    /// pair at `column` of the row that `write` leaves.
    #[inline(always)]
    pub fn each_challenge_of(
        &self,
        fan: Fan<'_>,
        write: &Transition,
        column: StateIndex,
        mut visit: impl FnMut(&A::Value, Question),
    ) {
        let Fan { challenger, .. } = fan;
        let action = write.action;
        let own = [Move { action, state: write.target, degree: write.degree }];
        let (moves, replier) = match challenger {
            Side::Left => (&own[..], column),
            Side::Right => (self.arena.right.graph.moves_by(column, action), write.source),
        };
        for step in moves {
            visit(
                self.demand(step.degree),
                Question { challenger, action, target: step.state, replier },
            );
        }
    }
}
