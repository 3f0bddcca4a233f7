//! A jump over the pairs of a table.

use std::ops::Range;

use super::replies::{Steps, Weighed};
use super::{Answer, Jump, Stamped};
use crate::engine::Halt;
use crate::engine::coding::algebra::Algebra;
use crate::engine::cost_model::{DENSE_FROM, LIST_EDGE, SLOTS_PER_ASKER};
use crate::engine::rounds::fans::{Fan, Fans};
use crate::engine::rounds::game::{Game, Question};
use crate::engine::rounds::stamps::UNSTAMPED;
use crate::engine::table::Layout;
use crate::fuzzy::StateIndex;
use crate::kind::Side;
use crate::model::graph::Move;
use crate::pair::Pair;

pub(in crate::engine) struct PairJump<'a, A: Algebra> {
    game: &'a Game<'a, A>,
    layout: &'a Layout,
    steps: Steps<A::Value>,
    jump: Jump<A::Value, Question>,
    /// The pair of each member.
    pairs: Vec<Pair>,
    answers: Answers<A::Value>,
}

/// The answers to the questions of one fan, by their column, found when they are first needed.
struct Answers<V> {
    known: Vec<Option<Answer<V>>>,
    /// The best reply where it is known, and else 0. Most challenges are dismissed by this alone.
    at_least: Vec<V>,
    asked: Vec<StateIndex>,
}

impl<'a, A: Algebra> PairJump<'a, A> {
    pub const MEMBER_BYTES: usize = Jump::<A::Value, Question>::MEMBER_BYTES;

    pub fn new(game: &'a Game<'a, A>, layout: &'a Layout) -> Self {
        let columns = game.arena.right.graph.len();
        let answers = Answers {
            known: std::iter::repeat_with(|| None).take(columns).collect(),
            at_least: vec![game.algebra.zero(); columns],
            asked: Vec::new(),
        };
        Self {
            game,
            layout,
            steps: Steps::new(game),
            jump: Jump::new(),
            pairs: Vec::new(),
            answers,
        }
    }

    /// Jumps over the stamped pairs, which all lie in `rows`, and calls `fell` with each that falls.
    pub fn run(
        &mut self,
        rows: &[usize],
        mut stamped: Stamped<'_, '_, A>,
        fell: &mut dyn FnMut(Pair, usize),
    ) -> Result<(), Halt> {
        debug_assert!(rows.is_sorted());
        let members = self.enlist(rows, &mut stamped)?;
        self.steps.find_ceilings(stamped.algebra, self.layout, stamped.values, self.jump.len());
        let members_of =
            |row: StateIndex| members[rows.partition_point(|&other| other < row.index())].clone();
        let fans = Fans::new(self.game.arena, &mut rows.iter().copied());
        for (done, fan) in fans.iter().enumerate() {
            let work = self.consider_fan(fan, &members_of, &stamped);
            self.jump.account(stamped.room);
            stamped.beat(work, done, fans.len())?;
        }
        let Self { jump, steps, layout, pairs, .. } = self;
        jump.run(
            &mut stamped,
            |question| steps.replies(layout, question),
            |member, slot| fell(pairs[member], slot),
        )
    }

    pub fn was_cramped(&self) -> bool {
        self.jump.was_cramped()
    }

    /// Returns the members in each of `rows`.
    fn enlist(
        &mut self,
        rows: &[usize],
        stamped: &mut Stamped<'_, '_, A>,
    ) -> Result<Vec<Range<usize>>, Halt> {
        let Self { jump, layout, pairs, .. } = self;
        let mut members = Vec::with_capacity(rows.len());
        let mut listed = stamped.stamps.listed().into_iter().peekable();
        pairs.clear();
        for (done, &row) in rows.iter().enumerate() {
            let first = jump.len();
            let slots = layout.slots(row);
            if stamped.stamps.are_spread() {
                for slot in slots.clone() {
                    if stamped.stamps.spread[slot] != UNSTAMPED {
                        jump.enlist(stamped, slot);
                    }
                }
            }
            while let Some(slot) = listed.next_if(|slot| slots.contains(slot)) {
                jump.enlist(stamped, slot);
            }
            pairs.extend((first..jump.len()).map(|member| layout.pair(row, jump.slot(member))));
            members.push(first..jump.len());
            stamped.beat(slots.len() as u64, done, rows.len())?;
        }
        assert!(listed.peek().is_none(), "every stamped slot is in a watched row");
        jump.close();
        Ok(members)
    }

    /// Offers each challenge of `fan` to its member as a parent. Returns the work done.
    fn consider_fan(
        &mut self,
        fan: Fan<'_>,
        members_of: &dyn Fn(StateIndex) -> Range<usize>,
        stamped: &Stamped<'_, '_, A>,
    ) -> u64 {
        let Self { game, layout, steps, jump, pairs, answers } = self;
        let (algebra, challenger, action) = (stamped.algebra, fan.challenger, fan.action());
        let answer = |question: Question| stamped.answer(steps.replies(layout, question));

        let askers: usize = fan.writes().iter().map(|write| members_of(write.source).len()).sum();
        for read in fan.reads().iter().map(|read| layout.slots(read.target.index())) {
            if askers * SLOTS_PER_ASKER >= read.len() {
                stamped.preload(read);
            }
        }

        // A large fan has all its questions answered first, which shows its weak challenges to be
        // harmless: by their degree where the left state makes them, and else by the worst answer.
        let (mut harmless, mut worst) = (algebra.zero(), algebra.zero());
        if fan.transitions.len() >= DENSE_FROM && !steps.column_ceilings().is_empty() {
            *match challenger {
                Side::Left => &mut harmless,
                Side::Right => &mut worst,
            } = algebra.one();
            for (column, ceiling) in steps.column_ceilings().iter().enumerate() {
                let question = Question::of(fan, StateIndex::new(column));
                let best = &answers.get_or(question.column(), || answer(question)).best;
                match challenger {
                    Side::Left => {
                        harmless = algebra.meet(&harmless, &algebra.implies(ceiling, best))
                    }
                    Side::Right => worst = algebra.meet(&worst, best),
                }
            }
        }

        let mut challenges = 0;
        for write in
            fan.writes().iter().filter(|write| algebra.leq(&harmless, game.demand(write.degree)))
        {
            let own =
                [Weighed::new(game, Move { action, state: write.target, degree: write.degree })];
            for member in members_of(write.source) {
                let column = pairs[member].right;
                let (moves, replier) = match challenger {
                    Side::Left => (&own[..], column),
                    Side::Right => (steps.of(challenger, column, action), write.source),
                };
                for Weighed { state: target, demand, .. } in moves {
                    challenges += 1;
                    let could_take =
                        |best| algebra.leq(&algebra.implies(demand, best), jump.offer(member));
                    let question = Question { challenger, action, target: *target, replier };
                    if could_take(&answers.at_least[question.column().index()]) {
                        let answer = answers.get_or(question.column(), || answer(question));
                        jump.consider(stamped, member, demand, question, answer);
                    } else if challenger == Side::Right && !could_take(&worst) {
                        break;
                    }
                }
            }
        }
        let questions = answers.asked.len();
        for column in answers.asked.drain(..) {
            answers.known[column.index()] = None;
            answers.at_least[column.index()] = algebra.zero();
        }
        LIST_EDGE * (challenges + questions * fan.transitions.len()) as u64
    }
}

impl<V: Clone> Answers<V> {
    #[inline(always)]
    fn get_or(&mut self, column: StateIndex, find: impl FnOnce() -> Answer<V>) -> &mut Answer<V> {
        self.known[column.index()].get_or_insert_with(
            #[inline(never)]
            || {
                let answer = find();
                self.at_least[column.index()] = answer.best.clone();
                self.asked.push(column);
                answer
            },
        )
    }
}
