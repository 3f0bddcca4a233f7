//! Rounds over whole rows, in vectors and on all threads.
//!
//! Strips are taken in batches. All strips of a batch read the same table, and then each thread
//! applies their offers to its own rows, in order. So the result does not depend on the threads.

mod drain;
mod kernel;
mod plan;
mod start;
mod vector;

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use drain::Drain;
use fearless_simd::Level;
use kernel::{Hop, Kernel, Offers, Rows, Scratch};
use plan::{Columns, Link, Plan, Strip, strips};
use start::Features;
pub(super) use vector::{Lane, Vectorised, vectorised};

use super::arena::Arena;
use super::descent::{self, Sweeps};
use super::game::Game;
use super::table::{Aligned, Bands, Moved, Pair, TILE_BYTES};
use super::{Halt, Settings};
use crate::control::Pulse;
use crate::error::Result;
use crate::fuzzy::StateId;
use crate::util::parallel;

/// Tables of fewer bytes stay on one thread.
const PARALLEL_FROM: usize = 4 << 20;

/// The strips of a batch, where threads are used.
const BATCH: usize = 8;

/// The sizes of a stage's full sweep, from which the cost of a partial one is estimated.
#[derive(Clone, Copy, Default)]
struct Sizes {
    bundles: u64,
    strips: u64,
    /// The strips that are not full.
    tails: u64,
    strip_cost: u64,
    link_cost: u64,
}

pub(super) struct Sweeper<'a, A: Vectorised> {
    game: &'a Game<'a, A>,
    bands: &'a Bands,
    settings: &'a Settings,
    level: Level,
    parallel: bool,
    right: Vec<Columns>,
    hops: Vec<Hop<A::Value>>,
    /// For each row, its nonzero pairs at the start.
    live: Vec<u64>,
    rows: Range<usize>,
    plan: Plan,
    /// Which rows fell in the round before; all false between sweeps.
    dirty: Vec<bool>,
    /// The union of the moved bits so far, kept only for the drain.
    fallen: Vec<u64>,
    sizes: Sizes,
    scratch: Vec<Scratch<A::Value>>,
    offers: Vec<Offers<A::Value>>,
    /// The table of the round before, which is all that an approximant may read.
    previous: Option<Aligned<A::Value>>,
}

impl<'a, T: Lane, A: Vectorised<Value = T>> Sweeper<'a, A> {
    /// The memory for the table, its moved bits and the buffers.
    pub fn bytes(arena: &Arena, bands: &Bands, settings: &Settings) -> u64 {
        let tiles = (bands.slots / T::PER_TILE) as u64;
        let tables = 1 + u64::from(settings.depth.is_some_and(|depth| depth > 0));
        let buffers = if Self::wants_threads(bands, settings) { 2 * BATCH } else { 2 };
        let strip = arena.right.graph.len() as u64 * TILE_BYTES as u64;
        tiles.saturating_mul(tables * TILE_BYTES as u64 + 16).saturating_add(buffers as u64 * strip)
    }

    fn wants_threads(bands: &Bands, settings: &Settings) -> bool {
        settings.tuning.parallel.unwrap_or(bands.slots >= PARALLEL_FROM / size_of::<T>())
    }

    pub fn new(game: &'a Game<'a, A>, bands: &'a Bands, settings: &'a Settings) -> Self {
        let (right, links) = Columns::of_each_action(game.arena, T::PER_TILE);
        let hop = |link: &Link| Hop {
            from: link.from.index() as u32,
            to: link.to.index() as u32,
            factor: game.algebra.factor(*game.weight(link.degree)),
        };
        Self {
            level: settings.tuning.level.unwrap_or_else(Level::new),
            parallel: Self::wants_threads(bands, settings),
            right,
            hops: links.iter().map(hop).collect(),
            live: vec![0; bands.rows.len()],
            rows: 0..0,
            plan: Plan::default(),
            dirty: vec![false; bands.rows.len()],
            fallen: Vec::new(),
            sizes: Sizes::default(),
            scratch: Vec::new(),
            offers: Vec::new(),
            previous: None,
            game,
            bands,
            settings,
        }
    }

    pub fn is_parallel(&self) -> bool {
        self.parallel
    }

    /// Gives every pair its first value: for an approximant, that of depth 0.
    pub fn start(&mut self, values: &mut [T]) -> Result<()> {
        self.live = self.fill(values, self.settings.depth.is_none())?;
        Ok(())
    }

    fn fill(&self, values: &mut [T], with_actions: bool) -> Result<Vec<u64>> {
        let features = Features::new(self.game, with_actions);
        let mut counts = vec![0; self.bands.rows.len()];
        let parts = self.split(
            0..counts.len(),
            1 + self.bands.slots / (1 << 20),
            values,
            &mut [],
            &mut counts,
        );
        let filled = parallel::map(self.parallel, parts, |rows| {
            self.settings.control.poll()?;
            vectorised!(self.level, simd => features.fill(simd, self.game, self.bands, rows));
            Ok(())
        });
        filled.into_iter().collect::<Result<()>>().map(|()| counts)
    }

    /// Cuts `range` into about `parts` runs of rows. `counts` starts at `range`; `words` may be empty.
    fn split<'v>(
        &self,
        range: Range<usize>,
        parts: usize,
        values: &'v mut [T],
        words: &'v mut [u64],
        mut counts: &'v mut [u64],
    ) -> Vec<Rows<'v, T>> {
        let start = self.bands.rows[range.start].offset;
        let (mut values, mut words) =
            (&mut values[start..], words.get_mut(start / T::PER_TILE..).unwrap_or_default());
        let height = range.len().div_ceil(parts);
        let parts = range.clone().step_by(height).map(|first| {
            let range = first..range.end.min(first + height);
            let offset = self.bands.rows[first].offset;
            let slots = self.bands.rows[range.end - 1].slots().end - offset;
            Rows {
                values: values.split_off_mut(..slots).unwrap_or_default(),
                words: words.split_off_mut(..slots / T::PER_TILE).unwrap_or_default(),
                counts: counts.split_off_mut(..range.len()).unwrap_or_default(),
                range,
                offset,
            }
        });
        parts.collect()
    }

    fn words_of(&self, row: usize) -> Range<usize> {
        self.bands.rows[row].tiles(T::PER_TILE)
    }

    /// Copies the table for an approximant's round to read.
    fn keep_previous(&mut self, values: &mut [T], first: bool) -> Result<()> {
        let previous =
            self.previous.get_or_insert_with(|| Aligned::filled(T::zero(), values.len()));
        previous.copy_from_slice(values);
        if first {
            self.fill(values, true)?;
        }
        Ok(())
    }

    /// Over the product, zeroes the pairs that are seen to be on their way to 0.
    fn drain(&mut self, round: usize, values: &mut [T], moved: &mut Moved, fell: &mut [u64]) {
        // The floor of the logarithms is more than any step.
        let Some(step) = self.game.algebra.floor().filter(|_| self.settings.depth.is_none()) else {
            return;
        };
        self.fallen.resize(moved.words.len(), 0);
        for (x, _) in self.rows.clone().zip(&*fell).filter(|&(_, &fell)| fell != 0) {
            self.words_of(x).for_each(|word| self.fallen[word] |= moved.words[word]);
        }
        // It reads the whole stage, so it runs ever more rarely: in rounds 1, 2, 3, 4, 6, 8, 12, …
        if round > 0 && round >> round.trailing_zeros() <= 3 {
            let drain = Drain {
                arena: self.game.arena,
                bands: self.bands,
                rows: self.rows.clone(),
                step,
                fallen: &self.fallen,
            };
            vectorised!(self.level, simd => drain.run(simd, values, &mut moved.words, fell));
        }
    }

    fn strip_cost(&self, strip: &Strip<'_>) -> (u64, u64) {
        self.right[strip[0].action().index()].cost(strip, T::PER_TILE)
    }
}

impl<T: Lane, A: Vectorised<Value = T>> Sweeps<T> for Sweeper<'_, A> {
    fn enter(&mut self, rows: Range<usize>) -> descent::Rows {
        self.plan = Plan::new(self.game.arena, rows.clone());
        let mut sizes = Sizes::default();
        for strip in strips(&self.plan.bundles(None), T::PER_TILE) {
            let (strip_cost, link_cost) = self.strip_cost(strip);
            sizes.bundles += strip.len() as u64;
            sizes.strips += 1;
            sizes.tails += u64::from(strip.len() < T::PER_TILE);
            sizes.strip_cost += strip_cost;
            sizes.link_cost += link_cost;
        }
        (self.sizes, self.rows) = (sizes, rows.clone());
        rows.map(|x| (x, self.live[x])).collect()
    }

    fn cost(&self, dirty: Option<usize>) -> u64 {
        let Sizes { bundles, strips, tails, strip_cost, link_cost } = self.sizes;
        let share =
            dirty.map_or(1.0, |dirty| (2.0 * dirty as f64 / self.rows.len() as f64).min(1.0));
        let bundles = share * bundles as f64;
        let used = bundles.min(tails as f64 + bundles / T::PER_TILE as f64).min(strips as f64);
        let copy = self.settings.depth.map_or(0, |_| 8 * self.bands.slots / T::PER_TILE);
        let fixed = 500 + 10 * (self.plan.len() + self.rows.len()) + copy;
        fixed as u64
            + (share * link_cost as f64 + used / strips.max(1) as f64 * strip_cost as f64) as u64
    }

    fn sweep(
        &mut self,
        dirty: Option<&descent::Rows>,
        values: &mut [T],
        moved: &mut Moved,
        round: usize,
        pulse: &mut Pulse<'_>,
    ) -> Result<descent::Rows, Halt> {
        if self.settings.depth.is_some() {
            self.keep_previous(values, round == 0)?;
        }
        let rows = self.rows.clone();
        for &(x, _) in dirty.into_iter().flatten() {
            self.dirty[x] = true;
            moved.words[self.words_of(x)].fill(0);
        }
        if dirty.is_none() && round > 0 {
            moved.words.fill(0);
        }
        let bundles = self.plan.bundles(dirty.map(|_| &*self.dirty));
        let strips = strips(&bundles, T::PER_TILE);
        self.dirty[rows.clone()].fill(false);

        let batch = if self.parallel { BATCH.min(strips.len()).max(1) } else { 1 };
        let threads = parallel::threads(self.parallel).min(batch);
        let tiles = self.game.arena.right.graph.len().div_ceil(T::PER_TILE);
        let (mut scratch, mut offers) =
            (std::mem::take(&mut self.scratch), std::mem::take(&mut self.offers));
        scratch.resize_with(threads.max(scratch.len()), || Scratch::new(tiles));
        offers.resize_with(batch.max(offers.len()), || Offers::new(tiles));
        let kernel = Kernel {
            weights: self.game.weights,
            algebra: *self.game.algebra,
            bands: &self.bands.rows,
        };
        let mut fell = vec![0; rows.len()];

        for (number, strips_now) in strips.chunks(batch).enumerate() {
            let work: u64 =
                strips_now.iter().map(|strip| self.strip_cost(strip)).map(|(a, b)| a + b).sum();
            pulse.beat(work, number * batch, strips.len())?;
            let threaded = self.settings.tuning.parallel.unwrap_or(self.parallel && work > 100_000);
            let source = self.previous.as_deref().unwrap_or(values);
            let tasks = Mutex::new(strips_now.iter().zip(&mut offers));
            parallel::map(threaded, scratch.iter_mut().take(threads).collect(), |scratch| {
                let next = || tasks.lock().unwrap_or_else(PoisonError::into_inner).next();
                while let Some((strip, offers)) = next() {
                    let right = &self.right[strip[0].action().index()];
                    let moves = (*strip, right, &self.hops[right.moves.clone()]);
                    vectorised!(self.level, simd => kernel.compute(simd, moves, source, scratch, offers));
                }
            });
            let parts = if threaded { threads } else { 1 };
            let parts = self.split(rows.clone(), parts, values, &mut moved.words, &mut fell);
            let in_range = parallel::map(threaded, parts, |mut part| {
                let mut all = strips_now.iter().zip(&offers);
                all.all(|(strip, offers)| vectorised!(self.level, simd => kernel.apply(simd, strip, offers, &mut part)))
            });
            if in_range.contains(&false) {
                return Err(Halt::Range);
            }
        }
        (self.scratch, self.offers) = (scratch, offers);
        self.drain(round, values, moved, &mut fell);

        let count = |x: usize| {
            let words = &moved.words[self.words_of(x)];
            (
                x,
                vectorised!(self.level, _simd => words.iter().map(|word| u64::from(word.count_ones())).sum()),
            )
        };
        Ok(rows.zip(fell).filter(|&(_, fell)| fell != 0).map(|(x, _)| count(x)).collect())
    }

    fn moved_pairs(&self, rows: &descent::Rows, moved: &Moved) -> Vec<Pair> {
        let mut pairs = Vec::new();
        for &(x, _) in rows {
            let firsts = (self.bands.rows[x].first..).step_by(T::PER_TILE);
            for (first, mut word) in firsts.zip(moved.words[self.words_of(x)].iter().copied()) {
                while word != 0 {
                    pairs.push((
                        StateId::new(x),
                        StateId::new(first + word.trailing_zeros() as usize),
                    ));
                    word &= word - 1;
                }
            }
        }
        pairs
    }
}
