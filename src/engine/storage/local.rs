//! Finds the pairs on which a few given pairs depend.

use crate::engine::coding::algebra::Algebra;
use crate::engine::cost_model::{LOCAL_REPLY, weight_of};
use crate::engine::rounds::game::Game;
use crate::error::Result;
use crate::fuzzy::StateIndex;
use crate::pair::Pair;
use crate::settings::Settings;
use crate::util::IndexSet;
use crate::util::groups::{Groups, sort_by_index};

/// About what a pair takes while it is collected, beside its value.
const PAIR_BYTES: usize = 48;

struct Explorer<'a, A: Algebra> {
    game: &'a Game<'a, A>,
    /// An approximant starts from the propositions alone.
    sees_moves: bool,
    pairs: IndexSet<Pair>,
    /// An upper bound for each of them.
    bounds: Vec<A::Value>,
}

/// The columns of each row that can be reached from `roots`, or `None` if there are more than `most`.
///
/// A pair that is left out counts as 0. That cannot change a root: the pair is 0 at first sight,
/// or beyond the depth, or behind a challenge that lowers nothing even when it has no reply.
pub(in crate::engine) fn explore<A: Algebra>(
    game: &Game<'_, A>,
    roots: &[Pair],
    most: u64,
    settings: &Settings,
) -> Result<Option<Groups<StateIndex>>> {
    let sees_moves = settings.depth.is_none();
    let mut explorer =
        Explorer { game, sees_moves, pairs: IndexSet::default(), bounds: Vec::new() };
    roots.iter().for_each(|&root| explorer.visit(game.arena.place(root)));

    let mut pulse = settings.control.pulse();
    let mut growth = settings.control.growth("the reachable pairs");
    let mut done = 0;
    for _ in 0..settings.depth.unwrap_or(usize::MAX) {
        let layer = done..explorer.pairs.len();
        if layer.is_empty() {
            break;
        }
        done = layer.end;
        for at in layer {
            let replies = explorer.follow(at);
            let found = explorer.pairs.len();
            if found as u64 > most {
                return Ok(None);
            }
            growth.reach(found.saturating_mul(PAIR_BYTES + size_of::<A::Value>()))?;
            pulse.beat(replies * LOCAL_REPLY * weight_of::<A::Value>(), at, found)?;
        }
    }
    Ok(Some(by_row(explorer.pairs, game.arena.spans.len())))
}

fn by_row(pairs: IndexSet<Pair>, rows: usize) -> Groups<StateIndex> {
    let pairs = sort_by_index(&Vec::from_iter(pairs), |pair| pair.right.index());
    Groups::collect(rows, pairs.iter().map(|pair| (pair.left.index(), pair.right)))
}

impl<A: Algebra> Explorer<'_, A> {
    fn visit(&mut self, pair: Pair) {
        let may_be_nonzero = self.game.arena.spans[pair.left.index()].contains(&pair.right.index());
        if may_be_nonzero && !self.pairs.contains(&pair) {
            let bound = self.first_sight(pair);
            if bound != self.game.algebra.zero() {
                self.pairs.insert(pair);
                self.bounds.push(bound);
            }
        }
    }

    /// Visits what the replies of pair number `at` lead to, and returns the number of those replies.
    fn follow(&mut self, at: usize) -> u64 {
        let game = self.game;
        let algebra = game.algebra;
        let pair = self.pairs[at];
        let mut count = 0;
        for &side in game.arena.kind.movers() {
            for (moves, replies) in game.challenges(pair, side) {
                for step in moves {
                    let unanswered = algebra.implies(game.demand(step.degree), &algebra.zero());
                    if !algebra.leq(&self.bounds[at], &unanswered) {
                        replies
                            .iter()
                            .for_each(|reply| self.visit(Pair::on(side, step.state, reply.state)));
                        count += replies.len() as u64;
                    }
                }
            }
        }
        count
    }

    /// What the propositions allow, and the moves when every next pair counts as 1.
    fn first_sight(&self, pair: Pair) -> A::Value {
        let game = self.game;
        let algebra = game.algebra;
        let mut bound = game.bounded_limit(pair);
        for &side in game.arena.kind.movers().iter().take_while(|_| self.sees_moves) {
            for (moves, replies) in game.challenges(pair, side) {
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
