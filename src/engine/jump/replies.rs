//! The replies to a question, strongest first, so that a jump reads few of them in a dense model.

use crate::engine::coding::algebra::Algebra;
use crate::engine::cost_model::CEILINGS_FROM;
use crate::engine::rounds::game::{Game, Question};
use crate::engine::table::Layout;
use crate::fuzzy::StateIndex;
use crate::kind::Side;
use crate::model::graph::{ActionId, Graph, Move};
use crate::pair::Pair;
use crate::util::both::Both;
use crate::util::groups::Groups;
use crate::util::sort::sort_by;

/// The degree of each reply and the slot that it leads to.
pub(in crate::engine) struct Replies<'r, V, R> {
    pub each: R,
    /// A bound on the values in those slots. It may be given only if the degrees descend.
    pub ceiling: Option<&'r V>,
}

impl<V, R> Replies<'_, V, R> {
    /// The most that a reply of `degree`, or any later one, can be worth.
    #[inline(always)]
    pub fn at_most<A: Algebra<Value = V>>(&self, algebra: &A, degree: &V) -> Option<V> {
        self.ceiling.map(|ceiling| algebra.times(degree, ceiling))
    }
}

/// A move with its degree as a reply and as a challenge.
pub(super) struct Weighed<V> {
    action: ActionId,
    pub state: StateIndex,
    weight: V,
    pub demand: V,
}

impl<V: Clone> Weighed<V> {
    #[inline(always)]
    pub fn new<A: Algebra<Value = V>>(
        game: &Game<'_, A>,
        Move { action, state, degree }: Move,
    ) -> Self {
        Self {
            action,
            state,
            weight: game.weight(degree).clone(),
            demand: game.demand(degree).clone(),
        }
    }
}

/// The moves of both sides, for each state by action and then by descending degree.
pub(super) struct Steps<V> {
    steps: [Groups<Weighed<V>>; 2],
    /// The greatest value of each row and of each column, where that pays.
    ceilings: [Vec<V>; 2],
}

impl<V: Clone> Steps<V> {
    pub fn new<A: Algebra<Value = V>>(game: &Game<'_, A>) -> Self {
        let leq =
            |a: &Move, b: &Move| game.algebra.leq(game.weight(a.degree), game.weight(b.degree));
        let step = |step| Weighed::new(game, step);
        let steps =
            Side::BOTH.map_both(|side| descending(&game.arena.model(side).graph, &leq).map(step));
        Self { steps, ceilings: [Vec::new(), Vec::new()] }
    }

    /// Finds the ceilings for a jump over so many `members`, unless it is quicker without.
    pub fn find_ceilings<A: Algebra<Value = V>>(
        &mut self,
        algebra: &A,
        layout: &Layout,
        values: &[V],
        members: usize,
    ) {
        let [rows, columns] = self.steps.each_ref().map_both(Groups::len);
        self.ceilings = [Vec::new(), Vec::new()];
        let replies =
            members.saturating_mul(self.steps[Side::Right.index()].items().len() / columns);
        if replies / CEILINGS_FROM < values.len() {
            return;
        }
        self.ceilings = [rows, columns].map_both(|count| vec![algebra.zero(); count]);
        for row in 0..rows {
            for slot in layout.slots(row) {
                let pair = layout.pair(row, slot);
                for side in Side::BOTH {
                    // A row may end in slots that only fill its last tile.
                    if let Some(ceiling) = self.ceilings[side.index()].get_mut(pair[side].index()) {
                        *ceiling = algebra.join(ceiling, &values[slot]);
                    }
                }
            }
        }
    }

    /// The greatest value in each column, if they were found for this jump.
    pub fn column_ceilings(&self) -> &[V] {
        &self.ceilings[Side::Right.index()]
    }

    #[inline(always)]
    pub fn of(&self, side: Side, state: StateIndex, action: ActionId) -> &[Weighed<V>] {
        let steps = &self.steps[side.index()][state.index()];
        match (steps.first(), steps.last()) {
            (Some(first), Some(last)) if first.action == action && last.action == action => steps,
            _ => Self::among_several_actions(steps, action),
        }
    }

    #[inline(never)]
    fn among_several_actions(steps: &[Weighed<V>], action: ActionId) -> &[Weighed<V>] {
        let steps = &steps[steps.partition_point(|step| step.action < action)..];
        &steps[..steps.partition_point(|step| step.action == action)]
    }

    #[inline(always)]
    pub fn replies<'r>(
        &'r self,
        layout: &'r Layout,
        question: Question,
    ) -> Replies<'r, V, impl Iterator<Item = (&'r V, usize)>> {
        let Question { challenger, action, target, replier } = question;
        let each = self.of(challenger.other(), replier, action).iter().filter_map(move |step| {
            Some((&step.weight, layout.slot(Pair::on(challenger, target, step.state))?))
        });
        Replies { each, ceiling: self.ceilings[challenger.index()].get(target.index()) }
    }
}

/// This has no type parameter, so that it is compiled once.
fn descending(graph: &Graph, leq: &dyn Fn(&Move, &Move) -> bool) -> Groups<Move> {
    let mut sorted = Groups::with_capacity(graph.len(), graph.moves.items().len());
    let mut own = Vec::new();
    for moves in graph.moves.iter() {
        own.extend_from_slice(moves);
        sort_by(&mut own, |a, b| a.action.cmp(&b.action).then_with(|| leq(a, b).cmp(&leq(b, a))));
        sorted.push(own.drain(..));
    }
    sorted
}
