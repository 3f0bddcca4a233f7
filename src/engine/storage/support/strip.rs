//! One strip of a sweep over bits: 64 fans at once, in tiles of 512 columns.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{Level, u64x8};

use super::{Tile, WIDTH, WORD};
use crate::engine::arena::Arena;
use crate::engine::rounds::columns::RightMoves;
use crate::engine::rounds::fans::{Fan, Strip, Transition};
use crate::engine::table::Spans;
use crate::fuzzy::StateIndex;
use crate::kind::Side;
use crate::util::simd::vectorised;

/// The fans of a strip.
pub(super) const LANES: usize = WORD;

/// A tile for each fan, or once it is transposed a word for each column. One more tile keeps the
/// squares from all falling into the same cache sets.
type Square = [Tile; LANES + 1];

/// Turns the 64 words at each position of the tiles about their diagonal. That is six exchanges of
/// ever smaller blocks, and three of them at a time need only eight tiles.
fn transpose(level: Level, square: &mut Square) {
    const GROUP: usize = 8;

    /// Exchanges the blocks of `4 * unit`, `2 * unit` and `unit` bits among tiles that are `unit` apart.
    #[inline(always)]
    fn exchange<S: Simd>(simd: S, square: &mut Square, first: usize, unit: usize) {
        let mut tiles = [u64x8::splat(simd, 0); GROUP];
        for (nth, tile) in tiles.iter_mut().enumerate() {
            *tile = u64x8::from_slice(simd, &square[first + nth * unit]);
        }
        swap_blocks::<S, 4>(simd, &mut tiles, unit);
        swap_blocks::<S, 2>(simd, &mut tiles, unit);
        swap_blocks::<S, 1>(simd, &mut tiles, unit);
        for (nth, tile) in tiles.iter().enumerate() {
            tile.store_slice(&mut square[first + nth * unit]);
        }
    }

    #[inline(always)]
    fn swap_blocks<S: Simd, const APART: usize>(
        simd: S,
        tiles: &mut [u64x8<S>; GROUP],
        unit: usize,
    ) {
        let bits = (APART * unit) as u32;
        let low_halves = u64x8::splat(simd, u64::MAX / ((1 << bits) + 1));
        for nth in 0..GROUP / 2 {
            let upper = nth / APART * 2 * APART + nth % APART;
            let swapped = ((tiles[upper] >> bits) ^ tiles[upper + APART]) & low_halves;
            tiles[upper] ^= swapped << bits;
            tiles[upper + APART] ^= swapped;
        }
    }

    vectorised!(level, simd => {
        for group in 0..GROUP {
            exchange(simd, square, group, GROUP);
        }
        for group in 0..GROUP {
            exchange(simd, square, group * GROUP, 1);
        }
    });
}

const SQUARE_WORDS: usize = size_of::<Square>() / size_of::<u64>();

/// A right move, by the words of its ends: the source's in its own transposed square, and the
/// target's among the squares of all tiles.
struct BitMove {
    source: u32,
    target: u32,
}

impl BitMove {
    fn new(step: &Transition) -> Self {
        let place = |column: StateIndex| {
            column.index() % WORD * (WIDTH / WORD) + column.index() % WIDTH / WORD
        };
        let target = step.target.index() / WIDTH * SQUARE_WORDS + place(step.target);
        Self {
            source: place(step.source) as u32,
            target: u32::try_from(target).expect("a table of bits has fewer columns"),
        }
    }
}

/// The right moves as a strip follows them.
pub(super) struct BitMoves {
    sorted: RightMoves,
    /// One for each of `sorted.all`.
    steps: Vec<BitMove>,
}

impl BitMoves {
    pub fn new(arena: &Arena<'_>) -> Self {
        let sorted = RightMoves::new(arena, WIDTH);
        Self { steps: sorted.all.iter().map(BitMove::new).collect(), sorted }
    }
}

/// One thread's space for the transposed rows that a strip reads.
#[derive(Default)]
pub(super) struct Squares(Vec<Square>);

/// What one strip allows.
#[derive(Default)]
pub(super) struct Buffer {
    /// For each of `tiles`, the columns that each fan allows.
    allowed: Vec<Square>,
    tiles: Vec<usize>,
    /// The squares that were transposed, and the right moves that were followed.
    pub squares: u64,
    pub moves: u64,
}

impl Buffer {
    pub fn compute(
        &mut self,
        level: Level,
        strip: &Strip<'_>,
        right: &BitMoves,
        spans: &Spans,
        table: &[Tile],
        Squares(squares): &mut Squares,
    ) {
        let moves = &right.sorted.by_action[strip[0].action().index()];
        let read =
            spans.hull(&mut strip.iter().flat_map(Fan::reads).map(|read| read.target), WIDTH);
        let written =
            spans.hull(&mut strip.iter().flat_map(Fan::writes).map(|write| write.source), WIDTH);
        self.squares = 0;
        self.moves = 0;
        self.tiles.clear();
        let sources = moves.starting_in(&written);
        if sources.is_empty() {
            return;
        }
        squares.resize(squares.len().max(read.len()), [Tile::default(); LANES + 1]);
        for run in &moves.targets {
            let run = run.start.max(read.start)..run.end.min(read.end);
            if !run.is_empty() {
                self.squares += run.len() as u64;
                let own = &mut squares[run.start - read.start..run.end - read.start];
                gather(level, strip, &run, spans, table, own);
            }
        }

        // A right state must have some reply to a left move, and a left state one to every right move.
        let is_forth = strip[0].challenger == Side::Left;
        let neutral = if is_forth { 0 } else { u64::MAX };
        self.allowed.resize(self.allowed.len().max(sources.len()), [Tile::default(); LANES + 1]);
        let words = squares[..read.len()].as_flattened().as_flattened();
        let steps = &right.steps[moves.moves.clone()];
        for ((tile, own), square) in sources.iter().zip(&mut self.allowed) {
            square.fill([neutral; _]);
            for step in &steps[own.clone()] {
                let at = (step.target as usize).wrapping_sub(read.start * SQUARE_WORDS);
                let next = words.get(at).copied().unwrap_or(0);
                let so_far = &mut square.as_flattened_mut()[step.source as usize];
                *so_far = if is_forth { *so_far | next } else { *so_far & next };
            }
            transpose(level, square);
            self.tiles.push(*tile);
            self.squares += 1;
            self.moves += own.len() as u64;
        }
    }

    /// Takes from the strip's rows what it does not allow, and calls `lost` with each row that loses
    /// pairs and with their number.
    pub fn apply(
        &self,
        level: Level,
        strip: &Strip<'_>,
        spans: &Spans,
        table: &mut [Tile],
        lost: &mut dyn FnMut(usize, u64),
    ) {
        for (lane, fan) in strip.iter().enumerate() {
            for row in fan.writes().iter().map(|write| write.source.index()) {
                let span = spans.rows[row];
                let mut count = 0;
                vectorised!(level, simd => {
                    for (nth, tile) in self.tiles.iter().enumerate() {
                        let Some(slot) = span.slot(tile * WIDTH) else { continue };
                        let words = &mut table[slot / WIDTH];
                        let before = u64x8::from_slice(simd, words);
                        let kept = before & u64x8::from_slice(simd, &self.allowed[nth][lane]);
                        if !kept.simd_eq(before).all_true() {
                            let gone = before ^ kept;
                            let counts = gone.as_slice().iter().map(|word| word.count_ones());
                            count += u64::from(counts.sum::<u32>());
                            kept.store_slice(words);
                        }
                    }
                });
                if count > 0 {
                    lost(row, count);
                }
            }
        }
    }
}

/// Reads the union of each fan's rows within `run`, transposed.
fn gather(
    level: Level,
    strip: &Strip<'_>,
    run: &Range<usize>,
    spans: &Spans,
    table: &[Tile],
    squares: &mut [Square],
) {
    squares.as_flattened_mut().fill(Tile::default());
    for (lane, fan) in strip.iter().enumerate() {
        for span in fan.reads().iter().map(|read| &spans.rows[read.target.index()]) {
            for (nth, square) in squares.iter_mut().enumerate() {
                if let Some(slot) = span.slot((run.start + nth) * WIDTH) {
                    let words = &table[slot / WIDTH];
                    (0..words.len()).for_each(|at| square[lane][at] |= words[at]);
                }
            }
        }
    }
    squares.iter_mut().for_each(|square| transpose(level, square));
}
