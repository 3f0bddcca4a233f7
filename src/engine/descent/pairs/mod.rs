//! The descent of a table of pairs, stage by stage.
//!
//! Debug builds check on small tables that nothing is missed: after each round that the marks are the
//! [`Front`], and at the end of each stage that no challenge lowers anything.

mod approximant;
mod front;
mod rounds;
mod tasks;

use std::ops::Range;
use std::sync::Mutex;

pub(in crate::engine) use approximant::Goal;
use front::{Front, ListCosts};

use super::{Descending, descend};
use crate::engine::Halt;
use crate::engine::arena::Stage;
use crate::engine::coding::algebra::Algebra;
use crate::engine::cost_model::STAMP_SLOT;
use crate::engine::jump::schedule::{Leap, Relaxing, Round};
use crate::engine::jump::{PairJump, Stamped};
use crate::engine::rounds::falls::Falls;
use crate::engine::rounds::fans::Fans;
use crate::engine::rounds::game::Game;
use crate::engine::rounds::list::Scratch;
use crate::engine::rounds::stamps::UNSTAMPED;
use crate::engine::rounds::{Sweeps, Working};
use crate::engine::storage::room::Room;
use crate::engine::table::{Layout, Marks, RowSet};
use crate::error::Result;
use crate::kind::Side;
use crate::pair::Pair;
use crate::settings::Settings;
use crate::util::both::Both;
use crate::util::memory;

/// Debug builds check the invariants with up to this many states and slots.
const CHECKED_SIZE: usize = 1 << 12;

const WORK_LIST: &str = "the table of pairs and its work list";

pub(in crate::engine) struct Descent<'a, A: Algebra> {
    game: &'a Game<'a, A>,
    layout: &'a Layout,
    settings: &'a Settings,
    working: Working<'a, A::Value>,
    sweeps: Option<&'a mut dyn Sweeps<A::Value>>,
    costs: ListCosts,
    /// The present stage, its fans and its front.
    stage: Stage,
    fans: Fans,
    front: Front,
    /// The rows with a stamped slot.
    watched: RowSet,
    /// Empty between sweeps.
    fallen_rows: RowSet,
    /// Made for the first jump.
    jump: Option<PairJump<'a, A>>,
    scratch: Mutex<Vec<Scratch<A::Value>>>,
    /// The cycles spent so far on looking stamps up in a map, which a stamp for each slot would have saved.
    lookup_cost: u64,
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
        let marks = Marks::new(values.len(), width);
        let room =
            Room::new(control.growth(WORK_LIST), size_of_val(values) + size_of_val(&*marks.words));
        let (cycles, member_bytes) = (game.algebra.traits().cycles, PairJump::<A>::MEMBER_BYTES);
        Self {
            jump: None,
            lookup_cost: 0,
            working: Working {
                marks,
                falls: Falls::new(cycles, values.len(), room, member_bytes, settings),
                pulse: control.pulse(),
                previous: None,
                values,
            },
            costs: ListCosts::new(game.arena),
            stage: Stage { rows: 0..0, cyclic: false },
            front: Front::All,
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
        let Self { game: &Game { algebra, arena, .. }, settings, .. } = *self;
        let has_limits = arena.propositions > 0 || arena.bound.is_some();
        // Without a cap, a cycle may have to pass every limit on its way to 0.
        let has_cap = !algebra.traits().no_zero_divisors;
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
                descend(algebra, self, relaxing, settings)?;
            } else {
                // It reads only earlier stages, so nothing that falls has a reader here.
                self.round()?;
            }
            debug_assert!(!self.is_checked() || self.is_stable(), "a challenge was missed");
        }
        Ok(())
    }

    fn enter(&mut self, stage: &Stage) {
        self.stage = stage.clone();
        self.front = Front::All;
        self.fans = Fans::new(self.game.arena, &mut stage.rows.clone());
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

    /// Adds `cost` to what the map of stamps has cost. Once that is more than an array with a stamp for
    /// each slot would cost, the stamps move into such an array.
    fn count_lookups(&mut self, cost: u64) {
        let slots = self.working.values.len();
        self.lookup_cost = self.lookup_cost.saturating_add(cost);
        if self
            .settings
            .overrides
            .spread_stamps
            .unwrap_or(self.lookup_cost >= STAMP_SLOT * slots as u64)
        {
            self.working.falls.spread_stamps(slots);
        }
    }

    fn stage_slots(&self) -> Range<usize> {
        self.layout.slots_of(&self.stage.rows)
    }

    fn is_checked(&self) -> bool {
        let states: usize =
            Side::BOTH.map_both(|side| self.game.arena.model(side).graph.len()).iter().sum();
        states + self.working.values.len() <= CHECKED_SIZE
    }
}

impl<A: Algebra> Descending<A::Value> for Descent<'_, A> {
    fn values(&mut self) -> &mut [A::Value] {
        let slots = self.stage_slots();
        &mut self.working.values[slots]
    }

    fn live(&self) -> u64 {
        self.costs.live()
    }

    fn restart(&mut self) {
        self.front.take().unmark(self.layout, &mut self.working.marks);
        self.enter(&self.stage.clone());
    }

    fn is_settled(&self) -> bool {
        self.front.len() == Some(0)
    }

    fn round(&mut self) -> Result<Round, Halt> {
        let front = self.front.take();
        let (front, cost) = self.tell(front)?;
        debug_assert!(!self.is_checked() || self.marks_are(&front), "the marks are not the front");
        self.front = front;
        let is_by_rows = matches!(self.front, Front::Rows(_));
        Ok(Round { cost, fallen: self.front.len().unwrap_or(0), is_by_rows })
    }

    fn falls(&mut self) -> &mut Falls {
        &mut self.working.falls
    }

    fn unstamp(&mut self) {
        let rows = self.watched.take();
        self.working.falls.stamps.clear(rows.into_iter().map(|row| self.layout.slots(row)));
        self.working.falls.end_watch();
    }

    fn jump_cost(&self, members: u64) -> u64 {
        self.costs.jump(members)
    }

    fn jump(&mut self) -> Result<Leap, Halt> {
        assert!(A::MAY_JUMP, "the cycles of this algebra settle");
        let members = self.working.falls.watch.map_or(0, |watch| watch.slots);
        self.count_lookups(self.costs.jump(members));
        let listed = self.front.len().unwrap_or(0) + members;
        memory::ensure("the pairs that fall", listed * size_of::<Pair>() as u64, None)?;
        let mut pairs = self.front.take().into_pairs(self.layout, &self.working.marks);
        pairs.reserve_exact(members as usize);
        let mut fallen = 0;
        let Working { values, marks, falls, pulse, .. } = &mut self.working;
        let watch = falls.end_watch();
        let jump = self.jump.get_or_insert_with(|| PairJump::new(self.game, self.layout));
        let Falls { stamps, room, .. } = falls;
        let stamped = Stamped { algebra: self.game.algebra, values, stamps, room, pulse };
        jump.run(&self.watched.take(), stamped, &mut |pair, slot| {
            fallen += 1;
            pairs.extend(marks.insert(slot).then_some(pair));
        })?;
        falls.end_watch();
        debug_assert!(
            values.len() > CHECKED_SIZE
                || (0..values.len()).all(|slot| falls.stamps.get(slot) == UNSTAMPED),
            "a jump leaves no stamp"
        );
        self.front = Front::Pairs(pairs);
        Ok(Leap { fallen, was_cramped: watch.is_cramped || jump.was_cramped() })
    }
}
