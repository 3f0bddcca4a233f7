//! Chooses the lane width and the layout for one comparison, and runs the descent on them.

use crate::engine::Halt;
use crate::engine::answer::{Bits, Codes, Plain, Solved};
use crate::engine::arena::Arena;
use crate::engine::coding::Worth;
use crate::engine::coding::algebra::{Algebra, Coded, Rule};
use crate::engine::cost_model::{
    LIMIT, LOCAL_PAIRS, LOCAL_SHARE, SWEEP_FROM_PAIRS, SWEEP_FROM_WIDTH, weight_of,
};
use crate::engine::descent::{Descent, Goal};
use crate::engine::problem::Problem;
use crate::engine::rounds::Sweeps;
use crate::engine::rounds::game::Game;
use crate::engine::rounds::sweep::{Lane, Sweeper};
use crate::engine::storage::reserve_table;
use crate::engine::storage::support::{Support, SupportUse};
use crate::engine::storage::{LISTED_PAIR_BYTES, Storage, WholeTable, local};
use crate::engine::table::history::History;
use crate::engine::table::{Aligned, Layout, Spans, Table};
use crate::error::Result;
use crate::fuzzy::StateIndex;
use crate::pair::Pair;
use crate::settings::Settings;
use crate::util::groups::Groups;
use crate::util::parallel;

/// Without sweeps, the marks of this many slots share a word.
const SLOTS_PER_WORD: usize = u64::BITS as usize;

pub(super) struct Run<'a> {
    arena: &'a Arena<'a>,
    settings: &'a Settings,
    focus: Option<&'a [Pair]>,
}

enum Stored<V> {
    Table(Table<V>),
    Bits(Support),
}

impl<'a> Run<'a> {
    pub fn new(arena: &'a Arena<'a>, problem: Problem<'a>) -> Self {
        Self { arena, settings: problem.settings, focus: problem.focus }
    }

    /// Solves on the narrowest lanes that hold the codes.
    pub fn on_codes(
        &self,
        algebra: &Coded<u64>,
        codes: &[u64],
        worth: &Worth,
        goal: Option<Goal<'_, u64>>,
    ) -> Result<Box<dyn Solved<u64>>, Halt> {
        let needed = (algebra.top.max(1).ilog2() as usize / 8 + 1).next_power_of_two();
        let [least, most] = match algebra.rule {
            Rule::Minimum | Rule::Threshold => [size_of::<u8>(), size_of::<u32>()],
            Rule::Nilpotent => [size_of::<u32>(); 2],
            Rule::Capped | Rule::Uncapped => [size_of::<u8>(), size_of::<u64>()],
        };
        match needed.max(self.settings.overrides.least_lane_bytes.clamp(least, most)) {
            1 => self.on_lane::<u8>(algebra, codes, worth, goal),
            2 => self.on_lane::<u16>(algebra, codes, worth, goal),
            4 => self.on_lane::<u32>(algebra, codes, worth, goal),
            _ => self.on_lane::<u64>(algebra, codes, worth, goal),
        }
    }

    fn on_lane<T: Lane>(
        &self,
        algebra: &Coded<u64>,
        codes: &[u64],
        worth: &Worth,
        goal: Option<Goal<'_, u64>>,
    ) -> Result<Box<dyn Solved<u64>>, Halt> {
        let algebra = algebra.narrowed::<T>();
        let weights: Vec<T> = codes.iter().copied().map(Coded::narrow).collect();
        let is_reached = |code: &T| goal.is_some_and(|goal| (goal.is_reached)(&code.as_()));
        let goal = goal.map(|goal| goal.told_by(&is_reached));
        Ok(match self.with_sweeps(&algebra, &weights, goal)? {
            Stored::Table(table) => {
                Box::new(Codes::new(Plain::new(table, self.arena, &algebra), worth.clone()))
            }
            Stored::Bits(support) => Box::new(Bits::new(support, self.arena, worth)),
        })
    }

    /// The nonzero pairs of a run on the codes of a guide, and their codes.
    pub fn guide(
        &self,
        algebra: &Coded<u64>,
        codes: &[u64],
    ) -> Result<(Groups<StateIndex>, Vec<u64>), Halt> {
        let Stored::Table(Table { layout, values, .. }) = self.with_sweeps(algebra, codes, None)?
        else {
            unreachable!("a guide is not crisp")
        };
        // The run that follows needs more than this list does, so nothing that would fit is refused.
        let nonzero = values.iter().filter(|&&code| code != 0).count() as u64;
        reserve_table(&self.settings.control, nonzero * LISTED_PAIR_BYTES)?;
        let mut columns = Groups::new();
        for row in 0..self.arena.spans.len() {
            let nonzero = layout.slots(row).filter(|&slot| values[slot] != 0);
            columns.push(nonzero.map(|slot| layout.pair(row, slot).right));
        }
        Ok((columns, values.iter().copied().filter(|&code| code != 0).collect()))
    }

    /// Solves with sweeps at hand, if the rows are wide enough to fill vectors.
    fn with_sweeps<T: Lane>(
        &self,
        algebra: &Coded<T>,
        weights: &[T],
        goal: Option<Goal<'_, T>>,
    ) -> Result<Stored<T>, Halt> {
        let Self { arena, settings, .. } = *self;
        let least = SWEEP_FROM_PAIRS.max(SWEEP_FROM_WIDTH * arena.spans.len() as u64);
        if !settings.overrides.sweep.unwrap_or(arena.candidates() >= least) {
            return self.on_work_list(algebra, weights, goal).map(Stored::Table);
        }
        let game = Game::new(algebra, arena, weights);
        let spans = Spans::new(&arena.spans, T::PER_TILE);
        let is_crisp = algebra.top.is_one() && algebra.rule == Rule::Minimum;
        let purpose = if is_crisp { SupportUse::Answer } else { SupportUse::Storage };
        match self.storage(&game, Sweeper::<T>::bytes(arena, &spans, settings), purpose)? {
            Storage::Solved(support) => return Ok(Stored::Bits(support)),
            Storage::Listed(columns) => {
                return self.on_listed(&game, columns, None, goal).map(Stored::Table);
            }
            Storage::Spans => {}
        }
        let mut values = Aligned::filled(T::zero(), spans.slots);
        let layout = Layout::Spans(spans.clone());
        let mut sweeper = Sweeper::new(&game, &spans, settings);
        let history = parallel::enter(sweeper.is_parallel(), || {
            sweeper.start(&mut values)?;
            self.descend(&game, &layout, &mut values, Some((&mut sweeper, T::PER_TILE)), goal)
        })?;
        Ok(Stored::Table(Table { layout, values, history }))
    }

    /// Solves one pair at a time.
    pub fn on_work_list<A: Algebra>(
        &self,
        algebra: &A,
        weights: &[A::Value],
        goal: Option<Goal<'_, A::Value>>,
    ) -> Result<Table<A::Value>, Halt> {
        let Self { arena, settings, .. } = *self;
        let game = Game::new(algebra, arena, weights);
        let tables = 1 + u64::from(settings.depth.is_some());
        let bytes = arena
            .candidates()
            .saturating_mul(tables * size_of::<A::Value>() as u64 + LISTED_PAIR_BYTES);
        let spans = match self.storage(&game, bytes, SupportUse::Storage)? {
            Storage::Solved(_) => unreachable!("the support was found only for storage"),
            Storage::Listed(columns) => return self.on_listed(&game, columns, None, goal),
            Storage::Spans => Spans::new(&arena.spans, 1),
        };
        let mut values = Vec::with_capacity(spans.slots);
        let mut pulse = settings.control.pulse();
        for (row, span) in spans.rows.iter().enumerate() {
            values.extend(span.columns().map(|column| game.limit(Pair::at(row, column))));
            game.apply_bound(row, span, &mut values[span.slots()]);
            pulse.beat(LIMIT * weight_of::<A::Value>() * span.len as u64, row, spans.rows.len())?;
        }
        self.without_sweeps(&game, Layout::Spans(spans), values, goal)
    }

    /// Solves on the listed `columns` of each row, starting under `ceiling` of each slot if there is one.
    pub fn on_listed<A: Algebra>(
        &self,
        game: &Game<'_, A>,
        columns: Groups<StateIndex>,
        ceiling: Option<&dyn Fn(usize) -> A::Value>,
        goal: Option<Goal<'_, A::Value>>,
    ) -> Result<Table<A::Value>, Halt> {
        let slots = columns.items().len();
        let control = &self.settings.control;
        reserve_table(control, slots as u64 * (size_of::<A::Value>() as u64 + LISTED_PAIR_BYTES))?;
        let mut values = Vec::with_capacity(slots);
        let mut pulse = control.pulse();
        for (slot, (row, &right)) in columns.pairs().enumerate() {
            let limit = game.bounded_limit(Pair { left: StateIndex::new(row), right });
            values.push(match ceiling {
                Some(ceiling) => game.algebra.meet(&limit, &ceiling(slot)),
                None => limit,
            });
            pulse.beat(LIMIT * weight_of::<A::Value>(), slot, slots)?;
        }
        self.without_sweeps(game, Layout::Listed(columns), values, goal)
    }

    fn without_sweeps<A: Algebra>(
        &self,
        game: &Game<'_, A>,
        layout: Layout,
        mut values: Vec<A::Value>,
        goal: Option<Goal<'_, A::Value>>,
    ) -> Result<Table<A::Value>, Halt> {
        let history = self.descend(game, &layout, &mut values, None, goal)?;
        Ok(Table { layout, values: values.into(), history })
    }

    /// `sweeps` come with the width of their tiles.
    fn descend<'d, A: Algebra>(
        &'d self,
        game: &'d Game<'d, A>,
        layout: &'d Layout,
        values: &'d mut [A::Value],
        sweeps: Option<(&'d mut dyn Sweeps<A::Value>, usize)>,
        goal: Option<Goal<'_, A::Value>>,
    ) -> Result<Option<History<A::Value>>, Halt> {
        let (sweeps, width) = sweeps.unzip();
        let width = width.unwrap_or(SLOTS_PER_WORD);
        let mut descent = Descent::new(game, layout, values, width, sweeps, self.settings);
        match self.settings.depth {
            Some(depth) => {
                let goal = goal.map(|goal| Goal { pair: self.arena.place(goal.pair), ..goal });
                descent.approximate(depth, goal)
            }
            None => descent.settle().map(|()| None),
        }
    }

    /// Lists only what the focus depends on, unless the whole table, of `bytes`, is cheaper.
    fn storage<A: Algebra>(
        &self,
        game: &Game<'_, A>,
        bytes: u64,
        purpose: SupportUse,
    ) -> Result<Storage> {
        let Self { arena, settings, focus } = *self;
        if let Some(focus) = focus {
            let most = match reserve_table(&settings.control, bytes) {
                Ok(()) => LOCAL_PAIRS.max(arena.candidates() / LOCAL_SHARE),
                Err(_) => u64::MAX,
            };
            if let Some(columns) = local::explore(game, focus, most, settings)? {
                return Ok(Storage::Listed(columns));
            }
        }
        let purpose = game.algebra.traits().no_zero_divisors.then_some(purpose);
        Storage::choose(
            arena,
            WholeTable { bytes, value_bytes: size_of::<A::Value>() as u64, purpose },
            settings,
        )
    }
}
