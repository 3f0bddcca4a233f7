//! Rounds over whole rows, in vectors and on all threads. `docs/engine.md` draws one.
//!
//! Strips are taken in batches. All strips of a batch read the same table, and then each thread
//! applies their offers to its own rows, in order. So the result does not depend on the threads.
//! In a small table a batch would delay every loss that it carries, so there a costly strip is cut by
//! columns instead.

mod apply;
mod ceilings;
mod drain;
mod estimate;
mod kernel;
mod part;
mod start;
mod vector;

use ceilings::Ceilings;
use drain::Drain;
use estimate::{StripCost, SweepCost};
use fearless_simd::Level;
use kernel::{Job, Kernel, Offers, RightMove, Transposed, with_known_rule};
use part::Part;
use start::Features;
pub(in crate::engine) use vector::Lane;

use super::columns::RightMoves;
use super::fans::{Fans, Strip, Transition, strips, strongest_first};
use super::game::Game;
use super::{InRow, Sweeps, Working};
use crate::engine::Halt;
use crate::engine::arena::{Arena, Stage};
use crate::engine::coding::algebra::Coded;
use crate::engine::cost_model::{
    DENSE_FROM, DENSE_SAVING, EARLY_SWEEPS, SLOTS_PER_FILL, STRIPS_PER_BATCH, THREADS_FROM_BATCH,
    THREADS_FROM_BYTES, THREADS_FROM_LATE_BATCH, THREADS_FROM_TILE_MOVES,
};
use crate::engine::table::{RowSet, Spans, TILE_BYTES};
use crate::error::Result;
use crate::kind::Side;
use crate::settings::Settings;
use crate::util::both::Both;
use crate::util::parallel;
use crate::util::simd::vectorised;

pub(in crate::engine) struct Sweeper<'a, T: Lane> {
    game: &'a Game<'a, Coded<T>>,
    spans: &'a Spans,
    settings: &'a Settings,
    level: Level,
    is_parallel: bool,
    right: RightMoves,
    /// Those of `right.all`, as the kernel reads them.
    moves: Vec<RightMove<T>>,
    has_skippable: bool,
    /// The moves of a state from which the weak ones are skipped.
    dense_from: usize,
    /// Whether the left states of this stage have so many, and their replies are in order.
    is_dense: bool,
    /// For this sweep, if it is worth it.
    ceilings: Option<Ceilings<T>>,
    /// For each row, its nonzero pairs at the start.
    live: Vec<u64>,
    stage: Stage,
    cost: SweepCost,
    /// The sweeps of this stage so far.
    sweeps: usize,
    /// The union of the marks that they have set, kept only for the drain.
    fallen: Vec<u64>,
    /// One for each thread, and one for each strip of a batch.
    scratch: Vec<Transposed<T>>,
    offers: Vec<Offers<T>>,
}

impl<'a, T: Lane> Sweeper<'a, T> {
    /// The least memory for the table, its marks and the buffers.
    pub fn bytes(arena: &Arena<'_>, spans: &Spans, settings: &Settings) -> u64 {
        let tiles = (spans.slots / T::PER_TILE) as u64;
        let tables = 1 + u64::from(settings.depth.is_some_and(|depth| depth > 0));
        let per_tile = tables * TILE_BYTES as u64 + 2 * size_of::<u64>() as u64;
        tiles.saturating_mul(per_tile).saturating_add(Self::strip_bytes(arena))
    }

    /// The buffers for one strip.
    fn strip_bytes(arena: &Arena<'_>) -> u64 {
        (2 * arena.right.graph.len() * TILE_BYTES) as u64
    }

    /// Whether a sweep is enough work for threads, and the budget has room for a batch of strips.
    fn wants_threads(arena: &Arena<'_>, spans: &Spans, settings: &Settings) -> bool {
        let moves_per_state = |side| {
            let graph = &arena.model(side).graph;
            1 + graph.moves.items().len() / graph.len().max(1)
        };
        let moves: usize = Side::BOTH.map_both(moves_per_state).iter().sum();
        let work = (spans.slots / T::PER_TILE).saturating_mul(moves);
        let is_worth_it = work >= THREADS_FROM_TILE_MOVES || Self::is_large(spans);
        let batch = (STRIPS_PER_BATCH as u64 - 1) * Self::strip_bytes(arena);
        let bytes = Self::bytes(arena, spans, settings).saturating_add(batch);
        let fits = settings.control.memory.is_none_or(|budget| bytes <= budget);
        settings.overrides.parallel.unwrap_or(is_worth_it && fits)
    }

    fn is_large(spans: &Spans) -> bool {
        spans.slots >= THREADS_FROM_BYTES / size_of::<T>()
    }

    pub fn new(game: &'a Game<'a, Coded<T>>, spans: &'a Spans, settings: &'a Settings) -> Self {
        assert!(game.algebra.suits_lane());
        let mut right = RightMoves::new(game.arena, T::PER_TILE);
        let dense_from = if settings.overrides.skip_weak_moves { 1 } else { DENSE_FROM };
        let dense_from = if game.algebra.skips_weak_moves() { dense_from } else { usize::MAX };
        let are_siblings =
            |a: &Transition, b: &Transition| (a.action, a.source) == (b.action, b.source);
        let has_skippable = right.all.chunk_by(are_siblings).any(|own| own.len() >= dense_from);
        let mut moves = Vec::with_capacity(right.all.len());
        for own in right.all.chunk_by_mut(are_siblings) {
            if has_skippable {
                strongest_first(own, &|degree| game.weight(degree).as_());
            }
            moves.extend(own.iter().map(|step| RightMove {
                source: step.source.index() as u32,
                target: step.target.index() as u32,
                factor: game.algebra.factor(*game.weight(step.degree)),
                choices: own.len() as u32,
            }));
        }
        Self {
            level: settings.overrides.level.unwrap_or_else(Level::new),
            is_parallel: Self::wants_threads(game.arena, spans, settings),
            has_skippable,
            moves,
            dense_from,
            is_dense: false,
            ceilings: None,
            right,
            live: Vec::new(),
            stage: Stage { rows: 0..0, cyclic: false },
            cost: SweepCost::default(),
            sweeps: 0,
            fallen: Vec::new(),
            scratch: Vec::new(),
            offers: Vec::new(),
            game,
            spans,
            settings,
        }
    }

    pub fn is_parallel(&self) -> bool {
        self.is_parallel
    }

    /// Gives every pair its first value: for an approximant, that of depth 0.
    pub fn start(&mut self, values: &mut [T]) -> Result<()> {
        self.live = self.fill(values, self.settings.depth.is_none())?;
        Ok(())
    }

    /// Returns the nonzero pairs of each row.
    fn fill(&self, values: &mut [T], with_actions: bool) -> Result<Vec<u64>> {
        let features = Features::new(self.game, with_actions);
        let mut counts = vec![0; self.spans.rows.len()];
        let parts = Part::of(0..counts.len(), values, &mut counts);
        let parts = parts.split(self.spans, 1 + self.spans.slots / SLOTS_PER_FILL);
        let filled = parallel::map(self.is_parallel, parts, |part| {
            self.settings.control.poll()?;
            vectorised!(self.level, simd => features.fill(simd, self.game, self.spans, part));
            Ok(())
        });
        filled.into_iter().collect::<Result<()>>().map(|()| counts)
    }

    /// Applies the challenges without a reply, which belong to the first round of an approximant.
    fn apply_actions(&self, working: &mut Working<'_, T>, fell: &mut [u64]) -> Result<()> {
        self.fill(working.values, true)?;
        let previous = working.previous.as_deref().unwrap_or_default();
        for (span, fell) in self.spans.rows.iter().zip(fell) {
            let now = working.values[span.slots()].chunks_exact(T::PER_TILE);
            let tiles = now.zip(previous[span.slots()].chunks_exact(T::PER_TILE));
            for ((now, before), word) in
                tiles.zip(&mut working.marks.words[span.tiles(T::PER_TILE)])
            {
                *word = vectorised!(self.level, simd => vector::differences(simd, now, before));
                *fell |= *word;
            }
        }
        Ok(())
    }

    fn kernel(&self) -> Kernel<'a, T> {
        Kernel { algebra: *self.game.algebra, weights: self.game.weights, spans: self.spans }
    }

    /// Computes what each strip of a batch offers.
    fn compute(&mut self, batch: &[&Strip<'_>], values: &[T], threads: usize) {
        let tiles = self.game.arena.right.graph.len().div_ceil(T::PER_TILE);
        self.scratch.resize_with(threads.max(self.scratch.len()), || Transposed::new(tiles));
        self.offers.resize_with(batch.len().max(self.offers.len()), || Offers::new(tiles));
        let kernel = self.kernel();
        let tasks = batch.iter().zip(&mut self.offers);
        parallel::for_each_in(&mut self.scratch[..threads], tasks, |scratch, (&strip, offers)| {
            let right = &self.right.by_action[strip[0].action().index()];
            let job = Job {
                strip,
                right,
                moves: &self.moves[right.moves.clone()],
                columns: self.game.arena.right.graph.len(),
                has_skippable: self.has_skippable,
                ceilings: self.ceilings.as_ref(),
                dense_from: self.dense_from,
            };
            vectorised!(self.level, simd => kernel.compute(simd, job, values, scratch, offers));
        });
    }

    /// Applies what the batch offers, and sets in `fell` a nonzero word for each row that falls.
    fn apply(
        &self,
        batch: &[&Strip<'_>],
        working: &mut Working<'_, T>,
        fell: &mut [u64],
        threads: usize,
    ) -> Result<(), Halt> {
        let mut whole = Part::of(self.stage.rows.clone(), working.values, fell);
        whole.marks = &mut working.marks.words;
        if let Some(watch) = &mut working.falls.watch {
            whole.now = watch.tick();
            whole.stamps = &mut working.falls.stamps.spread;
        }
        let kernel = self.kernel();
        let first_falls = parallel::map(
            threads > 1,
            whole.split(self.spans, threads),
            |mut part| {
                for (strip, offers) in batch.iter().zip(&self.offers) {
                    if !vectorised!(self.level, simd => with_known_rule!(kernel, kernel => kernel.apply(simd, strip, offers, &mut part)))
                    {
                        return None;
                    }
                }
                Some(part.first_falls)
            },
        );
        let first_falls: u64 = first_falls.into_iter().sum::<Option<u64>>().ok_or(Halt::Range)?;
        working.falls.watch.iter_mut().for_each(|watch| watch.slots += first_falls);
        Ok(())
    }

    /// Without a cap, zeroes the pairs that are seen to be on their way to 0.
    fn drain(&mut self, working: &mut Working<'_, T>, fell: &mut [u64]) {
        if !self.game.algebra.is_uncapped() || !self.stage.cyclic || self.settings.depth.is_some() {
            return;
        }
        let marks = &mut working.marks.words;
        self.fallen.resize(marks.len(), 0);
        for (row, _) in self.stage.rows.clone().zip(&*fell).filter(|&(_, &fell)| fell != 0) {
            self.spans.rows[row]
                .tiles(T::PER_TILE)
                .for_each(|tile| self.fallen[tile] |= marks[tile]);
        }
        // It reads the whole stage, so it runs ever more rarely: after 1, 2, 3, 4, 6, 8, 12, … sweeps.
        if self.sweeps > 0 && self.sweeps >> self.sweeps.trailing_zeros() <= 3 {
            let drain = Drain {
                arena: self.game.arena,
                spans: self.spans,
                rows: self.stage.rows.clone(),
                step: self.game.algebra.floor,
                fallen: &self.fallen,
            };
            vectorised!(self.level, simd => drain.run(simd, working.values, marks, fell));
        }
    }

    /// The rows that `fell`, with the number of their marks.
    fn count(&self, marks: &[u64], fell: &[u64]) -> Vec<InRow> {
        let rows = self.stage.rows.clone().zip(fell).filter(|&(_, &fell)| fell != 0);
        let count =
            |row: usize| count_ones(self.level, &marks[self.spans.rows[row].tiles(T::PER_TILE)]);
        rows.map(|(row, _)| InRow { row, pairs: count(row) }).collect()
    }
}

/// The number of set bits, by the processor's own instruction if it has one.
pub(in crate::engine) fn count_ones(level: Level, words: &[u64]) -> u64 {
    vectorised!(level, _simd => words.iter().map(|word| u64::from(word.count_ones())).sum())
}

impl<T: Lane> Sweeps<T> for Sweeper<'_, T> {
    fn enter(&mut self, stage: &Stage, fans: &mut Fans) {
        self.stage = stage.clone();
        self.is_dense = fans.moves() / self.dense_from >= stage.rows.end;
        if self.is_dense {
            fans.put_strongest_first(&|degree| self.game.weight(degree).as_());
        }
        self.cost = SweepCost::of(fans, stage.rows.len(), &self.right, T::PER_TILE);
        self.sweeps = 0;
        if !self.fallen.is_empty() {
            for span in &self.spans.rows[stage.rows.clone()] {
                self.fallen[span.tiles(T::PER_TILE)].fill(0);
            }
        }
    }

    fn live(&self, row: usize) -> u64 {
        self.live[row]
    }

    fn is_dense(&self) -> bool {
        self.is_dense
    }

    fn cost(&self, fallen_rows: Option<usize>) -> u64 {
        self.cost.after(fallen_rows) / if self.is_dense { DENSE_SAVING } else { 1 }
    }

    fn sweep(
        &mut self,
        fans: &Fans,
        fallen: Option<&RowSet>,
        working: &mut Working<'_, T>,
    ) -> Result<Vec<InRow>, Halt> {
        let mut fell = vec![0; self.stage.rows.len()];
        if fallen.is_none() && working.previous.is_some() {
            self.apply_actions(working, &mut fell)?;
        }
        let fans = fans.reading(fallen);
        let moves: usize = fans.iter().map(|fan| fan.transitions.len()).sum();
        self.ceilings =
            (self.is_dense && moves / self.dense_from >= self.stage.rows.end).then(|| {
                let values = working.previous.as_deref().unwrap_or(working.values);
                Ceilings::of(
                    values,
                    self.spans,
                    self.stage.rows.end,
                    self.game.arena.right.graph.len(),
                )
            });
        let strips = strips(&fans, T::PER_TILE);
        // Without a slack, no order of the work can change the result, so one thread needs no batches.
        let may_share = self.is_parallel
            && Self::is_large(self.spans)
            && (!self.game.algebra.slack.is_zero() || parallel::threads(true) > 1);
        let shared_from =
            if self.sweeps < EARLY_SWEEPS { THREADS_FROM_BATCH } else { THREADS_FROM_LATE_BATCH };
        for (number, batch) in strips.chunks(STRIPS_PER_BATCH).enumerate() {
            let cost_of = |strip: &&Strip<'_>| {
                StripCost::of(strip, &self.right.by_action[strip[0].action().index()], T::PER_TILE)
                    .total()
            };
            let cost: u64 = batch.iter().map(cost_of).sum();
            let is_shared =
                self.settings.overrides.parallel.unwrap_or(may_share && cost > shared_from);
            for together in batch.chunks(if is_shared { batch.len() } else { 1 }) {
                let share = cost * together.len() as u64 / batch.len() as u64;
                working.pulse.beat(share, number * STRIPS_PER_BATCH, strips.len())?;
                let threads = parallel::threads(is_shared).min(together.len());
                self.compute(
                    together,
                    working.previous.as_deref().unwrap_or(working.values),
                    threads,
                );
                self.apply(together, working, &mut fell, threads)?;
            }
        }
        if Coded::<T>::IS_WIDEST {
            self.drain(working, &mut fell);
        }
        self.sweeps += 1;
        Ok(self.count(&working.marks.words, &fell))
    }
}
