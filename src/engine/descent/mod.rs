//! The main loop: lowers the table, round by round, until no challenge lowers a pair.
//!
//! Two invariants make the result the greatest relation:
//!
//! - **Nothing is too low.** A pair is only ever lowered to an offer, or by a jump to a bound.
//! - **Nothing is missed.** A challenge that would lower its pair has a reply into the [`Front`].
//!   So an empty front means that the table is a solution.
//!
//! Debug builds check the second on small tables: after each round that the marks are the front, and
//! at the end of each stage that no challenge lowers anything.

mod approximant;
mod front;
mod rounds;

use std::ops::Range;
use std::sync::Mutex;

pub(super) use approximant::Goal;
use front::{Front, ListCosts};

use super::Halt;
use super::arena::Stage;
use super::coding::algebra::Algebra;
use super::jump::relax::Scale;
use super::jump::schedule::{Next, Relaxing, Schedule};
use super::jump::{Board, PairJump};
use super::rounds::falls::{Falls, Stamp, UNSTAMPED};
use super::rounds::fans::Fans;
use super::rounds::game::Game;
use super::rounds::list::Scratch;
use super::rounds::{Sheet, Sweeps};
use super::table::{Layout, Marks, RowSet};
use crate::error::Result;
use crate::pair::Side;
use crate::settings::Settings;
use crate::util::memory::Growth;

/// Debug builds check the invariants with up to this many states and slots.
const CHECKED_SIZE: usize = 1 << 12;

const WORK_LIST: &str = "the table of pairs and its work list";

pub(super) struct Descent<'a, A: Algebra> {
    game: &'a Game<'a, A>,
    layout: &'a Layout,
    settings: &'a Settings,
    sheet: Sheet<'a, A::Value>,
    sweeps: Option<&'a mut dyn Sweeps<A::Value>>,
    costs: ListCosts,
    /// The rows of the present stage, and their fans.
    rows: Range<usize>,
    fans: Fans,
    /// The rows with a stamped slot.
    watched: RowSet,
    /// Empty between sweeps.
    fallen_rows: RowSet,
    /// Made for the first jump.
    jump: Option<PairJump<'a, A>>,
    scratch: Mutex<Vec<Scratch<A::Value>>>,
    growth: Growth,
}

impl<'a, A: Algebra> Descent<'a, A> {
    /// `values` holds an upper bound for each slot of `layout`, which has tiles of `width` slots.
    /// With `sweeps`, that bound must allow for the challenges that have no reply.
    pub fn new(
        game: &'a Game<'a, A>,
        layout: &'a Layout,
        values: &'a mut [A::Value],
        width: usize,
        sweeps: Option<&'a mut dyn Sweeps<A::Value>>,
        settings: &'a Settings,
    ) -> Self {
        let control = &settings.control;
        let rows = game.arena.left.graph.len();
        let held = size_of_val(values);
        Self {
            jump: None,
            growth: control.growth(WORK_LIST).holding(held),
            sheet: Sheet {
                marks: Marks::new(values.len(), width),
                falls: Falls::new(game.algebra.family().traits().cycles, values.len(), settings),
                pulse: control.pulse(),
                previous: None,
                values,
            },
            costs: ListCosts::new(game.arena),
            rows: 0..0,
            fans: Fans::default(),
            watched: RowSet::new(rows),
            fallen_rows: RowSet::new(rows),
            scratch: Mutex::default(),
            game,
            layout,
            sweeps,
            settings,
        }
    }

    /// Settles all stages, each after those that its moves lead to.
    pub fn settle(&mut self) -> Result<(), Halt> {
        let arena = self.game.arena;
        let has_limits = arena.propositions > 0 || arena.bound.is_some();
        // Without a cap, a cycle may have to pass every limit on its way to 0.
        let has_cap = !self.game.algebra.family().traits().no_zero_divisors;
        for stage in &arena.stages {
            if self.layout.slots_of(&stage.rows).is_empty() {
                continue;
            }
            self.enter(stage);
            if stage.cyclic {
                let relaxing = match self.sweeps.as_ref().is_some_and(|sweeps| sweeps.is_dense()) {
                    _ if !has_limits => Relaxing::Never,
                    _ if has_cap => Relaxing::Late,
                    true => Relaxing::Early,
                    false => Relaxing::AfterJumps,
                };
                self.descend(stage, relaxing)?;
            } else {
                // It reads only earlier stages, so nothing that falls has a reader here.
                self.round(Front::All)?;
            }
            debug_assert!(!self.is_checked() || self.is_stable(), "a challenge was missed");
        }
        Ok(())
    }

    fn enter(&mut self, stage: &Stage) {
        self.rows = stage.rows.clone();
        self.fans = Fans::new(self.game.arena, &mut self.rows.clone());
        match &mut self.sweeps {
            Some(sweeps) => {
                sweeps.enter(stage, &mut self.fans);
                self.costs.enter(stage.rows.clone(), &|row| sweeps.live(row));
            }
            None => {
                self.costs.enter(stage.rows.clone(), &|row| self.layout.slots(row).len() as u64)
            }
        }
    }

    /// Runs rounds and jumps on the present stage until its front is empty.
    fn descend(&mut self, stage: &Stage, relaxing: Relaxing) -> Result<(), Halt> {
        let cycles = self.game.algebra.family().traits().cycles;
        let mut schedule = Schedule::new(cycles, relaxing, self.settings);
        let mut front = Front::All;
        let mut scale = Some(Scale::default());
        while front.len() != Some(0) {
            let (fallen, cost) = self.round(front)?;
            front = fallen;
            debug_assert!(
                !self.is_checked() || self.marks_are(&front),
                "the marks are not the front"
            );
            let fallen = front.len().unwrap_or(0);
            let jump_cost = |pairs| self.costs.jump(pairs);
            let is_relaxed =
                match schedule.after_round(cost, fallen, self.sheet.falls.watch, jump_cost) {
                    Next::Round => false,
                    Next::Watch => self.start_watch().map(|()| false)?,
                    Next::Relax => true,
                    Next::Jump => {
                        let (fallen, count) = self.jump(front)?;
                        front = fallen;
                        let live = self.costs.live();
                        schedule.after_jump(count, live, self.costs.jump(live))
                    }
                };
            if is_relaxed && let Some(now) = scale {
                front = self.relax(stage, front, now)?;
                scale = now.finer::<A>();
            }
        }
        self.end_watch();
        Ok(())
    }

    fn start_watch(&mut self) -> Result<()> {
        let slots = self.sheet.values.len();
        if self.sheet.falls.stamps.is_empty() {
            self.growth.reach(size_of_val(self.sheet.values) + slots * size_of::<Stamp>())?;
        }
        self.sheet.falls.start_watch(slots);
        Ok(())
    }

    fn end_watch(&mut self) {
        self.sheet.falls.watch = None;
        for row in self.watched.take() {
            self.sheet.falls.stamps[self.layout.slots(row)].fill(UNSTAMPED);
        }
    }

    /// Jumps over the watched pairs. Returns `front` with those that fell, and their number.
    fn jump(&mut self, front: Front) -> Result<(Front, u64), Halt> {
        let mut pairs = self.pairs_of(front);
        let mut count = 0;
        let Sheet { values, marks, falls, pulse, .. } = &mut self.sheet;
        falls.watch = None;
        let held = size_of_val(*values) + size_of_val(&*falls.stamps);
        let jump = self.jump.get_or_insert_with(|| {
            PairJump::new(self.game, self.layout, self.settings.control.growth(WORK_LIST), held)
        });
        let board = Board { algebra: self.game.algebra, values, stamps: &mut falls.stamps, pulse };
        jump.run(&self.watched.take(), board, &mut |pair, slot| {
            count += 1;
            pairs.extend(marks.insert(slot).then_some(pair));
        })?;
        debug_assert!(
            !self.is_checked()
                || self.stage_slots().all(|slot| self.sheet.falls.stamps[slot] == UNSTAMPED),
            "a jump leaves no stamp"
        );
        Ok((Front::Pairs(pairs), count))
    }

    /// Solves the stage from its values raised to `scale`, and takes that as one more upper bound.
    fn relax(&mut self, stage: &Stage, front: Front, scale: Scale) -> Result<Front, Halt> {
        let algebra = self.game.algebra;
        let slots = self.stage_slots();
        self.unmark(&front);
        self.growth.reach(
            size_of_val(self.sheet.values) + size_of_val(&self.sheet.values[slots.clone()]),
        )?;
        let limited = self.sheet.values[slots.clone()].to_vec();
        scale.raise(algebra, &mut self.sheet.values[slots.clone()]);
        self.enter(stage);
        self.descend(stage, Relaxing::Never)?;
        for (value, limited) in self.sheet.values[slots].iter_mut().zip(&limited) {
            *value = algebra.meet(value, limited);
        }
        self.enter(stage);
        Ok(Front::All)
    }

    fn stage_slots(&self) -> Range<usize> {
        self.layout.slots_of(&self.rows)
    }

    fn is_checked(&self) -> bool {
        let states: usize =
            Side::BOTH.map(|side| self.game.arena.model(side).graph.len()).iter().sum();
        states + self.sheet.values.len() <= CHECKED_SIZE
    }
}
