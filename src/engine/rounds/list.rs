//! Rounds on the work list, which follow single pairs and serve every algebra.
//!
//! A round is a sequence of tasks. A task only reads the table. For each of its questions it looks
//! for a reply that is good enough, and then at most once for the best. So a round costs no more than
//! it would on the explicit net, up to that factor of two.

use std::sync::{Mutex, PoisonError};

use super::fans::Fan;
use super::game::{Game, Question, challenges};
use super::memo::Memo;
use crate::control::Control;
use crate::engine::coding::algebra::Algebra;
use crate::engine::cost_model::PARTS_PER_BATCH;
use crate::engine::table::{Layout, Span};
use crate::error::Result;
use crate::fuzzy::StateIndex;
use crate::kind::Side;
use crate::model::graph::{Move, by_action, with_action};
use crate::pair::Pair;
use crate::util::both::Both;
use crate::util::parallel;
use crate::util::prefetch::prefetch;

#[derive(Clone, Copy)]
pub(in crate::engine) enum Task<'t> {
    /// Tries every challenge of a fan.
    Fan(Fan<'t>),
    /// Tries the right moves by an action that this row lacks, which are in no fan.
    Unanswered(usize),
    /// Tries the challenges by `side` that have a reply into one of these pairs, which fell. They
    /// all have the same state on that side.
    Readers(Side, &'t [Pair]),
    /// The same by both sides, for one pair that shares no best reply with another.
    Pair {
        pair: Pair,
        /// A pair whose task follows shortly.
        soon: Option<Pair>,
    },
}

/// A value that would lower a pair.
pub(in crate::engine) struct Offer<V> {
    pub pair: Pair,
    pub slot: usize,
    pub value: V,
}

/// What is known of the best reply to a question.
struct BestReply<V> {
    at_least: V,
    is_best: bool,
}

/// One thread's space for tasks.
pub(in crate::engine) struct Scratch<V> {
    best: Memo<BestReply<V>>,
    /// Whether a replier has been tried.
    tried: Memo<bool>,
    pub offers: Vec<Offer<V>>,
}

impl<V> Scratch<V> {
    pub fn new<A: Algebra>(game: &Game<'_, A>) -> Self {
        let [rows, columns] = Side::BOTH.map_both(|side| game.arena.model(side).graph.len());
        Self { best: Memo::new(columns), tried: Memo::new(rows.max(columns)), offers: Vec::new() }
    }
}

/// The table as a task sees it.
pub(in crate::engine) struct TaskRunner<'r, A: Algebra> {
    pub game: &'r Game<'r, A>,
    pub layout: &'r Layout,
    pub values: &'r [A::Value],
    /// Rows from here on belong to later stages, and are left alone.
    pub rows_end: usize,
}

impl<A: Algebra> TaskRunner<'_, A> {
    /// Beside arithmetic on the heap a call costs nothing, and a copy of a loop only slows the build.
    const IS_ON_HEAP: bool = std::mem::needs_drop::<A::Value>();

    /// Adds what `task` finds to the offers of `scratch`.
    pub fn run(&self, task: Task<'_>, scratch: &mut Scratch<A::Value>) {
        match task {
            Task::Fan(fan) => self.try_fan(fan, scratch),
            Task::Unanswered(row) => self.try_unanswered(row, &mut scratch.offers),
            Task::Readers(side, fallen) if Self::IS_ON_HEAP => {
                self.tell_readers(side, fallen, scratch)
            }
            // Each side gets its own copy of the loops, in which the row or the column is fixed.
            Task::Readers(Side::Left, fallen) => self.tell_readers(Side::Left, fallen, scratch),
            Task::Readers(Side::Right, fallen) => self.tell_readers(Side::Right, fallen, scratch),
            Task::Pair { pair, soon } => {
                soon.into_iter().for_each(|soon| self.prefetch_readers(soon));
                self.tell_readers_of_one(pair, &mut scratch.offers);
            }
        }
    }

    /// Runs `tasks` on all threads. The offers are in the order of the tasks.
    pub fn run_together(
        &self,
        tasks: &[Task<'_>],
        spare: &Mutex<Vec<Scratch<A::Value>>>,
        control: &Control,
    ) -> Result<Vec<Vec<Offer<A::Value>>>> {
        let spare = || spare.lock().unwrap_or_else(PoisonError::into_inner);
        let parts = tasks.chunks(tasks.len().div_ceil(PARTS_PER_BATCH).max(1)).collect();
        let found = parallel::map(true, parts, |part| {
            let mut scratch = spare().pop().unwrap_or_else(|| Scratch::new(self.game));
            for (done, &task) in part.iter().enumerate() {
                if Self::IS_ON_HEAP || done == 0 {
                    control.poll()?;
                }
                self.run(task, &mut scratch);
            }
            let offers = std::mem::take(&mut scratch.offers);
            spare().push(scratch);
            Ok(offers)
        });
        found.into_iter().collect()
    }

    #[inline(always)]
    fn offer(&self, pair: Pair, slot: usize, value: A::Value, offers: &mut Vec<Offer<A::Value>>) {
        if self.game.algebra.lowers(&value, &self.values[slot]) {
            offers.push(Offer { pair, slot, value });
        }
    }

    /// The join of the replies to `question`, or any part of it that reaches `enough`.
    #[inline(always)]
    fn best_reply(&self, question: Question, enough: &A::Value) -> A::Value {
        if Self::IS_ON_HEAP {
            self.join_replies_on_heap(question, enough)
        } else {
            self.join_replies(question, enough)
        }
    }

    #[inline(never)]
    fn join_replies_on_heap(&self, question: Question, enough: &A::Value) -> A::Value {
        self.join_replies(question, enough)
    }

    #[inline(always)]
    fn join_replies(&self, question: Question, enough: &A::Value) -> A::Value {
        let algebra = self.game.algebra;
        let mut best = algebra.zero();
        for (degree, slot) in self.game.replies(self.layout, question) {
            best = algebra.join_product(best, degree, &self.values[slot]);
            if algebra.leq(enough, &best) {
                break;
            }
        }
        best
    }

    fn try_fan(&self, fan: Fan<'_>, scratch: &mut Scratch<A::Value>) {
        let algebra = self.game.algebra;
        let (zero, one) = (algebra.zero(), algebra.one());
        scratch.best.forget();
        for write in fan.writes() {
            let row = write.source.index();
            for slot in self.layout.slots(row).filter(|&slot| self.values[slot] != zero) {
                let pair = self.layout.pair(row, slot);
                let mut lowest = one.clone();
                self.game.each_challenge_of(fan, write, pair.right, |demand, question| {
                    let needed = algebra.times(demand, &self.values[slot]);
                    let reply = scratch.best.get_or(question.column().index(), || {
                        let at_least = self.best_reply(question, &needed);
                        BestReply { is_best: !algebra.leq(&needed, &at_least), at_least }
                    });
                    if algebra.leq(&needed, &reply.at_least) {
                        return;
                    }
                    if !std::mem::replace(&mut reply.is_best, true) {
                        reply.at_least = self.best_reply(question, &one);
                    }
                    lowest = algebra.meet(&lowest, &algebra.implies(demand, &reply.at_least));
                });
                self.offer(pair, slot, lowest, &mut scratch.offers);
            }
        }
    }

    fn try_unanswered(&self, row: usize, offers: &mut Vec<Offer<A::Value>>) {
        let algebra = self.game.algebra;
        let zero = algebra.zero();
        for slot in self.layout.slots(row).filter(|&slot| self.values[slot] != zero) {
            let pair = self.layout.pair(row, slot);
            let mut lowest = algebra.one();
            for (moves, replies) in challenges(self.game.arena, pair, Side::Right) {
                for step in moves.iter().take_while(|_| replies.is_empty()) {
                    lowest = algebra
                        .meet(&lowest, &algebra.implies(self.game.demand(step.degree), &zero));
                }
            }
            self.offer(pair, slot, lowest, offers);
        }
    }

    /// Those of `moves`, which are by one action into one state of `side`, that start in this stage.
    #[inline(always)]
    fn in_stage<'m>(&self, side: Side, moves: &'m [Move]) -> &'m [Move] {
        match (side, moves.last()) {
            (Side::Left, Some(last)) if last.state.index() >= self.rows_end => {
                before(moves, self.rows_end)
            }
            (Side::Left | Side::Right, _) => moves,
        }
    }

    /// Calls `visit` with the left and the right moves into `pair` by each action that both have.
    #[inline(always)]
    fn each_action_into(&self, pair: Pair, mut visit: impl FnMut(&[Move], &[Move])) {
        let arena = self.game.arena;
        let mut rest = &arena.right.incoming()[pair.right.index()];
        for left in by_action(&arena.left.incoming()[pair.left.index()]) {
            let action = left[0].action;
            rest = &rest[rest.iter().take_while(|step| step.action < action).count()..];
            let right = &rest[..rest.iter().take_while(|step| step.action == action).count()];
            let left = self.in_stage(Side::Left, left);
            if !left.is_empty() && !right.is_empty() {
                visit(left, right);
            }
        }
    }

    /// Starts loading what [`Task::Pair`] reads first. In a large table nearly each is a cache miss.
    fn prefetch_readers(&self, pair: Pair) {
        let Layout::Spans(spans) = self.layout else { return };
        let load = |span: &Span, column: StateIndex| {
            prefetch(self.values, (span.offset + column.index()).wrapping_sub(span.first));
        };
        load(&spans.rows[pair.left.index()], pair.right);
        self.each_action_into(pair, |left, right| {
            for span in left.iter().map(|step| &spans.rows[step.state.index()]) {
                right.iter().for_each(|step| load(span, step.state));
            }
        });
    }

    fn tell_readers_of_one(&self, pair: Pair, offers: &mut Vec<Offer<A::Value>>) {
        let Game { algebra, arena, .. } = *self.game;
        let Some(slot) = self.layout.slot(pair) else { return };
        let known =
            |reply: &Move| algebra.times(self.game.weight(reply.degree), &self.values[slot]);
        let ask = |challenger, &Move { action, state: replier, .. }: &Move| Question {
            challenger,
            action,
            target: pair[challenger],
            replier,
        };
        self.each_action_into(pair, |left, right| {
            for reply in right {
                self.retry(ask(Side::Left, reply), left, &known(reply), offers);
            }
            for reply in if arena.kind.has_back() { left } else { &[] } {
                self.retry(ask(Side::Right, reply), right, &known(reply), offers);
            }
        });
    }

    #[inline(always)]
    fn tell_readers(&self, challenger: Side, fallen: &[Pair], scratch: &mut Scratch<A::Value>) {
        let target = fallen[0][challenger];
        debug_assert!(fallen.iter().all(|pair| pair[challenger] == target));
        let theirs = self.game.arena.model(challenger.other()).incoming();
        for challenges in by_action(&self.game.arena.model(challenger).incoming()[target.index()]) {
            let challenges = self.in_stage(challenger, challenges);
            let Some(&Move { action, .. }) = challenges.first() else { continue };
            scratch.tried.forget();
            for &pair in fallen {
                let weakened = with_action(&theirs[pair[challenger.other()].index()], action);
                let weakened = self.in_stage(challenger.other(), weakened);
                let Some(slot) = weakened.first().and_then(|_| self.layout.slot(pair)) else {
                    continue;
                };
                for reply in weakened {
                    let replier = reply.state;
                    if fallen.len() > 1
                        && std::mem::replace(scratch.tried.get_or(replier.index(), || false), true)
                    {
                        continue;
                    }
                    let known =
                        self.game.algebra.times(self.game.weight(reply.degree), &self.values[slot]);
                    let question = Question { challenger, action, target, replier };
                    self.retry(question, challenges, &known, &mut scratch.offers);
                }
            }
        }
    }

    /// Tries the `challenges` that ask `question`, to which one reply is `known` to be worth so much.
    #[inline(always)]
    fn retry(
        &self,
        question: Question,
        challenges: &[Move],
        known: &A::Value,
        offers: &mut Vec<Offer<A::Value>>,
    ) {
        let algebra = self.game.algebra;
        let stored = |source: StateIndex| {
            let pair = Pair::on(question.challenger, source, question.replier);
            self.layout.slot(pair).map(|slot| (pair, slot))
        };
        let mut needed = algebra.zero();
        for step in challenges {
            if let Some((_, slot)) = stored(step.state) {
                needed = algebra.join(
                    &needed,
                    &algebra.times(self.game.demand(step.degree), &self.values[slot]),
                );
            }
        }
        if algebra.leq(&needed, known) {
            return;
        }
        let best = self.best_reply(question, &needed);
        if algebra.leq(&needed, &best) {
            return;
        }
        for step in challenges {
            if let Some((pair, slot)) = stored(step.state) {
                self.offer(
                    pair,
                    slot,
                    algebra.implies(self.game.demand(step.degree), &best),
                    offers,
                );
            }
        }
    }
}

/// Those of the sorted `moves` whose states come before `end`.
#[inline(never)]
fn before(moves: &[Move], end: usize) -> &[Move] {
    &moves[..moves.partition_point(|step| step.state.index() < end)]
}
