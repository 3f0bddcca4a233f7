//! Finds the pairs on which a few given pairs depend.

use crate::control::Pulse;
use crate::engine::arena::Arena;
use crate::engine::coding::algebra::Algebra;
use crate::engine::cost_model::{
    LOCAL_READS, LOCAL_READS_PER_MOVE, LOCAL_REPLY, MOVES_PER_READ, weight_of,
};
use crate::engine::rounds::game::{Game, challenges};
use crate::error::Result;
use crate::fuzzy::StateIndex;
use crate::kind::Side;
use crate::model::graph::DegreeId;
use crate::pair::Pair;
use crate::settings::Settings;
use crate::util::IndexSet;
use crate::util::both::Both;
use crate::util::groups::{Groups, sort_by_index};
use crate::util::memory::Growth;

/// About what a pair takes while it is collected, beside its value.
const PAIR_BYTES: usize = 48;

/// An upper bound for each pair that was found, in their order.
trait Bounds {
    /// Adds the bound of `pair` unless it is 0, and returns whether it did.
    fn admit(&mut self, pair: Pair) -> bool;

    /// Whether a challenge of this degree can lower pair number `at`.
    fn can_lower(&self, at: usize, degree: DegreeId) -> bool;
}

struct FirstSight<'a, A: Algebra> {
    game: &'a Game<'a, A>,
    /// An approximant starts from the propositions alone.
    sees_moves: bool,
    bounds: Vec<A::Value>,
}

struct Explorer<'a> {
    arena: &'a Arena<'a>,
    bounds: &'a mut dyn Bounds,
    pairs: IndexSet<Pair>,
    most_pairs: u64,
    /// The reads that are left before the whole table is the cheaper way.
    reads: u64,
    read_cost: u64,
    pair_bytes: usize,
    pulse: Pulse<'a>,
    growth: Growth,
}

/// The columns of each row that can be reached from `roots`, or `None` if there are more than `most`,
/// or finding them takes as long as that many should.
///
/// A pair that is left out counts as 0. That cannot change a root: the pair is 0 at first sight,
/// or beyond the depth, or behind a challenge that lowers nothing even when it has no reply.
pub(in crate::engine) fn explore<A: Algebra>(
    game: &Game<'_, A>,
    roots: &[Pair],
    most: u64,
    settings: &Settings,
) -> Result<Option<Groups<StateIndex>>> {
    let explorer = Explorer {
        arena: game.arena,
        bounds: &mut FirstSight { game, sees_moves: settings.depth.is_none(), bounds: Vec::new() },
        pairs: IndexSet::default(),
        most_pairs: most,
        reads: most.saturating_mul(LOCAL_READS + LOCAL_READS_PER_MOVE * mean_moves(game.arena)),
        read_cost: LOCAL_REPLY * weight_of::<A::Value>(),
        pair_bytes: PAIR_BYTES + size_of::<A::Value>(),
        pulse: settings.control.pulse(),
        growth: settings.control.growth("the reachable pairs"),
    };
    explorer.run(roots, settings.depth.unwrap_or(usize::MAX))
}

/// The moves of both states of a pair, on average.
fn mean_moves(arena: &Arena<'_>) -> u64 {
    let graphs = Side::BOTH.map_both(|side| &arena.model(side).graph);
    graphs.iter().map(|graph| graph.moves.items().len().div_ceil(graph.len()) as u64).sum()
}

fn by_row(pairs: IndexSet<Pair>, rows: usize) -> Groups<StateIndex> {
    let pairs = sort_by_index(&Vec::from_iter(pairs), |pair| pair.right.index());
    Groups::collect(rows, pairs.iter().map(|pair| (pair.left.index(), pair.right)))
}

impl Explorer<'_> {
    fn run(mut self, roots: &[Pair], depth: usize) -> Result<Option<Groups<StateIndex>>> {
        for &root in roots {
            if !self.visit(self.arena.place(root), 0)? {
                return Ok(None);
            }
        }
        let mut done = 0;
        for _ in 0..depth {
            let layer = done..self.pairs.len();
            if layer.is_empty() {
                break;
            }
            done = layer.end;
            for at in layer {
                if !self.follow(at)? {
                    return Ok(None);
                }
            }
        }
        Ok(Some(by_row(self.pairs, self.arena.spans.len())))
    }

    /// Adds `pair` unless it is 0, and returns whether to go on. `done` pairs have been followed.
    fn visit(&mut self, pair: Pair, done: usize) -> Result<bool> {
        let mut reads = 1;
        let may_be_nonzero = self.arena.spans[pair.left.index()].contains(&pair.right.index());
        if may_be_nonzero && !self.pairs.contains(&pair) {
            let moves = |side| self.arena.model(side).graph.moves[pair[side].index()].len();
            reads += ((moves(Side::Left) + moves(Side::Right)) / MOVES_PER_READ) as u64;
            if self.bounds.admit(pair) {
                self.pairs.insert(pair);
                self.growth.reach(self.pairs.len().saturating_mul(self.pair_bytes))?;
            }
        }
        self.pulse.beat(reads * self.read_cost, done, self.pairs.len())?;
        self.reads = self.reads.saturating_sub(reads);
        Ok(self.reads > 0 && self.pairs.len() as u64 <= self.most_pairs)
    }

    /// Visits what the replies of pair number `at` lead to, and returns whether to go on.
    fn follow(&mut self, at: usize) -> Result<bool> {
        for &side in self.arena.kind.movers() {
            for (moves, replies) in challenges(self.arena, self.pairs[at], side) {
                for step in moves {
                    let matters = self.bounds.can_lower(at, step.degree);
                    for reply in replies.iter().take_while(|_| matters) {
                        if !self.visit(Pair::on(side, step.state, reply.state), at)? {
                            return Ok(false);
                        }
                    }
                }
            }
        }
        Ok(true)
    }
}

impl<A: Algebra> Bounds for FirstSight<'_, A> {
    fn admit(&mut self, pair: Pair) -> bool {
        let bound = self.bound(pair);
        let is_nonzero = bound != self.game.algebra.zero();
        self.bounds.extend(is_nonzero.then_some(bound));
        is_nonzero
    }

    fn can_lower(&self, at: usize, degree: DegreeId) -> bool {
        let algebra = self.game.algebra;
        !algebra.leq(&self.bounds[at], &algebra.implies(self.game.demand(degree), &algebra.zero()))
    }
}

impl<A: Algebra> FirstSight<'_, A> {
    /// What the propositions allow, and the moves when every next pair counts as 1.
    fn bound(&self, pair: Pair) -> A::Value {
        let game = self.game;
        let algebra = game.algebra;
        let mut bound = game.bounded_limit(pair);
        for &side in game.arena.kind.movers().iter().take_while(|_| self.sees_moves) {
            for (moves, replies) in challenges(game.arena, pair, side) {
                if bound == algebra.zero() {
                    return bound;
                }
                let degrees = replies.iter().map(|reply| game.weight(reply.degree));
                let best = degrees.fold(algebra.zero(), |best, degree| algebra.join(&best, degree));
                for step in moves {
                    let offer = algebra.implies(game.demand(step.degree), &best);
                    if algebra.lowers(&offer, &bound) {
                        bound = algebra.meet(&bound, &offer);
                    }
                }
            }
        }
        bound
    }
}
