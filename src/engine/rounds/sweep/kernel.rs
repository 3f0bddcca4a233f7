//! The first half of the work on a strip: computing what it offers.
//!
//! A left move acts on whole rows, so it is a vector operation as the table stands. A right move
//! acts on columns, so the strip is transposed, taken through the right moves, and transposed back.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::ceilings::Ceilings;
use super::estimate::StripCost;
use super::vector::{Lane, greater, lesser, load, splat, store, transpose};
use crate::engine::coding::algebra::{Algebra, Coded};
use crate::engine::cost_model::{MOVES_PER_CHECK, PREFETCH_FROM_BYTES, STRONG_REPLIES, WIDE_FROM};
use crate::engine::rounds::columns::{ActionMoves, RUN};
use crate::engine::rounds::fans::{Fan, Strip, Transition};
use crate::engine::table::{Aligned, Span, Spans};
use crate::kind::Side;
use crate::util::prefetch::prefetch;

/// One thread's space for a transposed strip.
pub(super) struct Transposed<T> {
    /// A run of squares, before they are transposed.
    squares: Aligned<T>,
    /// A tile for each column.
    columns: Aligned<T>,
}

impl<T: Lane> Transposed<T> {
    /// A square and a tile more, so that the squares do not all fall into the same cache sets.
    const STRIDE: usize = T::PER_TILE * (T::PER_TILE + 1);

    pub fn new(tiles: usize) -> Self {
        Self {
            squares: Aligned::filled(T::zero(), RUN * Self::STRIDE),
            columns: Aligned::filled(T::zero(), tiles * T::PER_TILE * T::PER_TILE),
        }
    }
}

/// A right move, with its degree as a factor.
pub(super) struct RightMove<T> {
    pub source: u32,
    pub target: u32,
    pub factor: T,
    /// How many moves its source has by this action.
    pub choices: u32,
}

/// Shows when the weaker moves of a right state can change nothing.
#[derive(Clone, Copy)]
struct Skip<Tile> {
    /// For each fan, the column that could matter most to a move.
    extreme: Tile,
    moves_per_check: usize,
}

/// A strip with the right moves by its action.
#[derive(Clone, Copy)]
pub(super) struct Job<'j, T> {
    pub strip: &'j Strip<'j>,
    pub right: &'j ActionMoves,
    pub moves: &'j [RightMove<T>],
    /// Whether the moves of each source descend in degree, so that the weak ones can be skipped.
    pub has_skippable: bool,
    /// The number of right states.
    pub columns: usize,
    /// With these, the replies in a fan descend in degree.
    pub ceilings: Option<&'j Ceilings<T>>,
    /// The moves of a state from which the weak ones are skipped. No other threshold is higher.
    pub dense_from: usize,
}

/// What a strip offers: a row for each fan, valid in the tiles of `runs`.
pub(super) struct Offers<T> {
    pub rows: Aligned<T>,
    /// An odd number of tiles, so that the rows do not all fall into the same cache sets.
    pub stride: usize,
    pub runs: Vec<Range<usize>>,
    /// For each fan, the degree up to which its challenges lower nothing.
    pub harmless: Vec<T>,
}

impl<T: Lane> Offers<T> {
    pub fn new(tiles: usize) -> Self {
        let stride = (tiles | 1) * T::PER_TILE;
        Self {
            rows: Aligned::filled(T::zero(), stride * T::PER_TILE),
            stride,
            runs: Vec::new(),
            harmless: vec![T::zero(); T::PER_TILE],
        }
    }
}

/// The part of `run` that a row stores: its first tile, and its slots.
#[inline(always)]
pub(super) fn overlap<T: Lane>(span: &Span, run: &Range<usize>) -> Option<(usize, Range<usize>)> {
    let start = (run.start * T::PER_TILE).max(span.first);
    let end = (run.end * T::PER_TILE).min(span.first + span.len);
    let slot = |column: usize| span.offset + column - span.first;
    (start < end).then(|| (start / T::PER_TILE, slot(start)..slot(end)))
}

/// Stores the first `count` tiles `stride` apart, and returns whether any lane of them is nonzero.
#[inline(always)]
fn scatter<T: Lane, S: Simd>(
    simd: S,
    tiles: &[T::Tile<S>; RUN],
    count: usize,
    out: &mut [T],
    stride: usize,
) -> bool {
    let zero = splat(simd, T::zero());
    let mut any = zero;
    for (nth, &tile) in tiles.iter().enumerate() {
        if nth < count {
            store::<T, S>(tile, &mut out[nth * stride..]);
            any |= tile;
        }
    }
    !any.simd_eq(zero).all_true()
}

#[derive(Clone, Copy)]
pub(super) struct Kernel<'a, T> {
    pub algebra: Coded<T>,
    /// The value of each `DegreeId`.
    pub weights: &'a [T],
    pub spans: &'a Spans,
}

/// Evaluates `$body` with `$kernel` bound to a copy of `$from`. A rule that adds costs is a constant
/// there, so that the loops of `$body` do not test it.
macro_rules! with_known_rule {
    ($from:expr, $kernel:ident => $body:expr) => {{
        let mut $kernel = $from;
        if Coded::<T>::IS_WIDEST || $kernel.algebra.rule.is_ranked() {
            $body
        } else {
            $kernel.algebra.rule = crate::engine::coding::algebra::Rule::Capped;
            $body
        }
    }};
}
pub(super) use with_known_rule;

impl<T: Lane> Kernel<'_, T> {
    /// The factor of a left move if its degree applies in this half, and else that of 1.
    #[inline(always)]
    pub fn factor(&self, transition: &Transition, applies: bool) -> T {
        self.algebra.factor(if applies {
            self.weights[transition.degree.index()]
        } else {
            self.algebra.top
        })
    }

    /// Whether the table is too large for the cache, so that rows are asked for before they are read.
    #[inline(always)]
    pub fn prefetches(&self) -> bool {
        self.spans.slots >= PREFETCH_FROM_BYTES / size_of::<T>()
    }

    /// Computes what the strip offers.
    #[inline(always)]
    pub fn compute<S: Simd>(
        self,
        simd: S,
        job: Job<'_, T>,
        values: &[T],
        scratch: &mut Transposed<T>,
        offers: &mut Offers<T>,
    ) {
        let Job { strip, right, .. } = job;
        let width = T::PER_TILE;
        let written = self.written_tiles(job, offers);
        if offers.runs.is_empty() {
            return;
        }
        if StripCost::of(strip, right, width).is_thin() {
            for (lane, fan) in strip.chunks(1).enumerate() {
                for run in &right.targets {
                    let row = &mut scratch.columns[run.start * width..];
                    self.read(simd, job, fan, run, values, (row, width));
                }
                self.answer_one(job, lane, &scratch.columns, offers);
            }
            return self.find_harmless(job, offers);
        }
        for run in &right.targets {
            self.gather(simd, job, run, values, scratch);
        }
        let columns = T::tiles(&scratch.columns);
        let skip = self.skip(simd, job, columns);
        let square = &mut scratch.squares[..width * width];
        for (tile, moves) in right.starting_in(&written) {
            let moves = &job.moves[moves.clone()];
            for cells in square.chunks_exact_mut(width) {
                store::<T, S>(splat(simd, self.neutral(strip[0].challenger)), cells);
            }
            let is_wide = moves.len().div_ceil(width) >= WIDE_FROM.min(job.dense_from);
            // Each call is compiled for its own constants.
            with_known_rule!(self, kernel => match (strip[0].challenger, is_wide) {
                (Side::Left, false) => kernel.answer_by_move(simd, Side::Left, moves, columns, square),
                (Side::Right, false) => kernel.answer_by_move(simd, Side::Right, moves, columns, square),
                (Side::Left, true) => kernel.answer_by_source(simd, Side::Left, moves, columns, skip, square),
                (Side::Right, true) => kernel.answer_by_source(simd, Side::Right, moves, columns, skip, square),
            });
            transpose(simd, square, &mut offers.rows[tile * width..], offers.stride, strip.len());
        }
        self.find_harmless(job, offers);
    }

    /// How to skip weak right moves, if any can be.
    #[inline(always)]
    fn skip<S: Simd>(
        self,
        simd: S,
        job: Job<'_, T>,
        columns: &[T::Cells],
    ) -> Option<Skip<T::Tile<S>>> {
        if !self.algebra.skips_weak_moves() || !job.has_skippable {
            return None;
        }
        let challenger = job.strip[0].challenger;
        let mut extreme = splat(simd, self.neutral(challenger));
        for run in &job.right.targets {
            for column in &columns[run.start * T::PER_TILE..job.columns.min(run.end * T::PER_TILE)]
            {
                extreme = match challenger {
                    Side::Left => greater::<T, S>(extreme, load(simd, column.as_ref())),
                    Side::Right => lesser::<T, S>(extreme, load(simd, column.as_ref())),
                };
            }
        }
        Some(Skip { extreme, moves_per_check: MOVES_PER_CHECK.min(job.dense_from) })
    }

    #[inline(never)]
    fn find_harmless(self, job: Job<'_, T>, offers: &mut Offers<T>) {
        offers.harmless.fill(T::zero());
        let (Some(ceilings), Side::Left) = (job.ceilings, job.strip[0].challenger) else { return };
        for lane in 0..job.strip.len() {
            let best = &offers.rows[lane * offers.stride..];
            let of_run = |run: &Range<usize>| {
                ceilings.harmless(&self.algebra, run, &best[run.start * T::PER_TILE..], T::PER_TILE)
            };
            offers.harmless[lane] = offers.runs.iter().map(of_run).min().unwrap_or(T::zero());
        }
    }

    /// The tiles that the strip's rows store. Those of them that hold a source become `offers.runs`.
    #[inline(never)]
    fn written_tiles(self, job: Job<'_, T>, offers: &mut Offers<T>) -> Range<usize> {
        let mut rows = job.strip.iter().flat_map(Fan::writes).map(|write| write.source);
        let tiles = self.spans.hull(&mut rows, T::PER_TILE);
        let runs =
            job.right.sources.iter().map(|run| run.start.max(tiles.start)..run.end.min(tiles.end));
        offers.runs.clear();
        offers.runs.extend(runs.filter(|run| !run.is_empty()));
        tiles
    }

    /// What a right state offers before any of its moves: no reply, or no challenge.
    #[inline(always)]
    fn neutral(&self, challenger: Side) -> T {
        match challenger {
            Side::Left => T::zero(),
            Side::Right => self.algebra.top,
        }
    }

    /// Takes all fans through the right `moves` of one tile, and merges the result for each source
    /// into its tile of `square`. No branch depends on where a source's moves end.
    #[inline(always)]
    fn answer_by_move<S: Simd>(
        self,
        simd: S,
        challenger: Side,
        moves: &[RightMove<T>],
        columns: &[T::Cells],
        square: &mut [T],
    ) {
        let width = T::PER_TILE;
        for step in moves {
            let next = load(simd, columns[step.target as usize].as_ref());
            let factor = splat(simd, step.factor);
            let cells = &mut square[step.source as usize % width * width..];
            store::<T, S>(self.merge(simd, challenger, load(simd, cells), factor, next), cells);
        }
    }

    /// The same for sources of many moves, each of which would wait for the store of the one before.
    #[inline(always)]
    fn answer_by_source<S: Simd>(
        self,
        simd: S,
        challenger: Side,
        mut moves: &[RightMove<T>],
        columns: &[T::Cells],
        skip: Option<Skip<T::Tile<S>>>,
        square: &mut [T],
    ) {
        let width = T::PER_TILE;
        while let Some(&RightMove { source, choices, .. }) = moves.first() {
            let own;
            (own, moves) = moves.split_at(choices as usize);
            let mut so_far = splat(simd, self.neutral(challenger));
            for few in own.chunks(skip.map_or(own.len(), |skip| skip.moves_per_check)) {
                for step in few {
                    let next = load(simd, columns[step.target as usize].as_ref());
                    so_far = self.merge(simd, challenger, so_far, splat(simd, step.factor), next);
                }
                let factor = splat(simd, few[few.len() - 1].factor);
                if let Some(Skip { extreme, .. }) = skip
                    && self
                        .merge(simd, challenger, so_far, factor, extreme)
                        .simd_eq(so_far)
                        .all_true()
                {
                    break;
                }
            }
            store::<T, S>(so_far, &mut square[source as usize % width * width..]);
        }
    }

    /// What a right state offers after one more of its moves, as a reply or as a challenge.
    #[inline(always)]
    fn merge<S: Simd>(
        self,
        simd: S,
        challenger: Side,
        so_far: T::Tile<S>,
        factor: T::Tile<S>,
        next: T::Tile<S>,
    ) -> T::Tile<S> {
        match challenger {
            Side::Left => greater::<T, S>(so_far, self.algebra.times_tile(factor, next)),
            Side::Right => lesser::<T, S>(so_far, self.algebra.implies_tile(simd, factor, next)),
        }
    }

    /// Takes the fan in `lane`, whose `row` has been read, through the right moves one by one.
    #[inline(never)]
    fn answer_one(self, job: Job<'_, T>, lane: usize, row: &[T], offers: &mut Offers<T>) {
        let algebra = self.algebra;
        let challenger = job.strip[lane].challenger;
        let offered = &mut offers.rows[lane * offers.stride..];
        for run in &offers.runs {
            offered[run.start * T::PER_TILE..run.end * T::PER_TILE].fill(self.neutral(challenger));
        }
        for step in job.moves {
            let weight = algebra.factor(step.factor);
            let next = &row[step.target as usize];
            let so_far = &mut offered[step.source as usize];
            *so_far = match challenger {
                Side::Left => algebra.times(&weight, next).max(*so_far),
                Side::Right => algebra.implies(&weight, next).min(*so_far),
            };
        }
    }

    /// Reads `fans` into `out`, each a tile after the one before. Returns whether any pair is nonzero.
    #[inline(never)]
    fn read<S: Simd>(
        self,
        simd: S,
        job: Job<'_, T>,
        fans: &Strip<'_>,
        run: &Range<usize>,
        values: &[T],
        (out, stride): (&mut [T], usize),
    ) -> bool {
        simd.vectorize(
            #[inline(always)]
            || {
                let mut any = false;
                with_known_rule!(self, kernel => for (lane, fan) in fans.iter().enumerate() {
                    let out = &mut out[lane * T::PER_TILE..];
                    any |= kernel.read_one(simd, job, fan, run, values, (out, stride));
                });
                any
            },
        )
    }

    /// Stores, `stride` apart in `out`, the tiles of `run` in the row that a fan reads or in the join
    /// of its replies' rows. Returns whether any pair in them is nonzero.
    #[inline(always)]
    fn read_one<S: Simd>(
        self,
        simd: S,
        job: Job<'_, T>,
        fan: &Fan<'_>,
        run: &Range<usize>,
        values: &[T],
        (out, stride): (&mut [T], usize),
    ) -> bool {
        // The next run of a row is read after this run of all other fans.
        let ahead = if self.prefetches() && job.ceilings.is_none() { RUN * T::PER_TILE } else { 0 };
        // In registers, so that the loads from one row all wait for memory at once.
        let mut tiles = [splat(simd, T::zero()); RUN];
        let mut harmless = T::zero();
        for (nth, read) in fan.reads().iter().enumerate() {
            if self.algebra.skips_weak_moves()
                && let Some(ceilings) = job.ceilings
            {
                if nth >= STRONG_REPLIES.min(job.dense_from) && nth.is_power_of_two() {
                    scatter::<T, S>(simd, &tiles, run.len(), out, stride);
                    harmless = ceilings.harmless(&self.algebra, run, out, stride);
                }
                if self.weights[read.degree.index()] <= harmless {
                    break;
                }
            }
            let Some((first, slots)) = overlap::<T>(&self.spans.rows[read.target.index()], run)
            else {
                continue;
            };
            let factor = splat(simd, self.factor(read, fan.challenger == Side::Right));
            let row = T::tiles(&values[slots]);
            for (nth, tile) in tiles.iter_mut().enumerate() {
                if let Some(cells) = row.get((run.start + nth).wrapping_sub(first)) {
                    prefetch(cells.as_ref(), ahead);
                    let reply = self.algebra.times_tile(factor, load(simd, cells.as_ref()));
                    *tile = greater::<T, S>(*tile, reply);
                }
            }
        }
        scatter::<T, S>(simd, &tiles, run.len(), out, stride)
    }

    /// Reads all fans within `run`, and stores them transposed.
    #[inline(always)]
    fn gather<S: Simd>(
        self,
        simd: S,
        job: Job<'_, T>,
        run: &Range<usize>,
        values: &[T],
        scratch: &mut Transposed<T>,
    ) {
        let width = T::PER_TILE;
        let stride = Transposed::<T>::STRIDE;
        let columns = &mut scratch.columns[run.start * width * width..run.end * width * width];
        if !self.read(simd, job, job.strip, run, values, (&mut scratch.squares, stride)) {
            return columns.fill(T::zero());
        }
        for (nth, columns) in columns.chunks_exact_mut(width * width).enumerate() {
            transpose(simd, &mut scratch.squares[nth * stride..][..stride], columns, width, width);
        }
    }
}
