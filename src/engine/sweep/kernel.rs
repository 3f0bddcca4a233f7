//! The two halves of the work on one strip: computing what it offers, and applying that.
//!
//! A left move acts on whole rows, so it is a vector operation as the table stands. A right move
//! acts on columns, so the strip is transposed, taken through the right moves, and transposed back.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::plan::{Bundle, Columns, Link, RUN, Strip};
use super::vector::{Lane, Vectorised, load, splat, store, transpose};
use crate::engine::table::{Aligned, Band, Bands};

/// Some neighbouring rows of the table, for one thread to write.
pub(super) struct Rows<'a, T> {
    pub range: Range<usize>,
    /// The slot of `values[0]`.
    pub offset: usize,
    pub values: &'a mut [T],
    /// The moved bits, a word for each tile.
    pub words: &'a mut [u64],
    /// For each row, the number of pairs that were counted in it.
    pub counts: &'a mut [u64],
}

/// One thread's space for a transposed strip.
pub(super) struct Scratch<T> {
    /// A run of squares, before they are transposed.
    squares: Aligned<T>,
    /// A tile for each column.
    columns: Aligned<T>,
}

impl<T: Lane> Scratch<T> {
    pub fn new(tiles: usize) -> Self {
        let square = T::PER_TILE * T::PER_TILE;
        Self {
            squares: Aligned::filled(T::zero(), RUN.min(tiles) * square),
            columns: Aligned::filled(T::zero(), tiles * square),
        }
    }
}

/// What a strip offers: a row for each bundle, valid in the tiles of `runs`.
pub(super) struct Offers<T> {
    rows: Aligned<T>,
    /// An odd number of tiles, so that the rows do not all fall into the same cache sets.
    stride: usize,
    runs: Vec<Range<usize>>,
}

impl<T: Lane> Offers<T> {
    pub fn new(tiles: usize) -> Self {
        let stride = (tiles | 1) * T::PER_TILE;
        Self { rows: Aligned::filled(T::zero(), stride * T::PER_TILE), stride, runs: Vec::new() }
    }
}

/// The part of `run` that a row stores, in tiles, and its slots.
#[inline(always)]
fn overlap<T: Lane>(band: &Band, run: &Range<usize>) -> Option<(usize, Range<usize>)> {
    let start = (run.start * T::PER_TILE).max(band.first);
    let end = (run.end * T::PER_TILE).min(band.first + band.len);
    (start < end).then(|| {
        (start / T::PER_TILE, band.offset + start - band.first..band.offset + end - band.first)
    })
}

pub(super) struct Kernel<'a, A> {
    pub algebra: &'a A,
    pub bands: &'a Bands,
}

impl<T: Lane, A: Vectorised<Value = T>> Kernel<'_, A> {
    /// The moves of a bundle whose rows it reads (or writes), and whether their degrees apply then.
    #[inline(always)]
    fn ends<'b>(bundle: Bundle<'b, T>, all: bool) -> &'b [Link<T>] {
        if all { bundle } else { &bundle[..1] }
    }

    #[inline(always)]
    pub fn compute<S: Simd>(
        &self,
        simd: S,
        (strip, right): (&Strip<'_, T>, &Columns<T>),
        values: &[T],
        scratch: &mut Scratch<T>,
        offers: &mut Offers<T>,
    ) {
        let (algebra, width) = (self.algebra, T::PER_TILE);
        let (mut first, mut end) = (usize::MAX, 0);
        for link in strip.bundles.iter().flat_map(|bundle| Self::ends(bundle, strip.forth)) {
            let band = &self.bands.rows[link.from.index()];
            (first, end) = (first.min(band.first / width), end.max(band.columns().end / width));
        }
        offers.runs.clear();
        let written = right.sources.iter().map(|run| run.start.max(first)..run.end.min(end));
        offers.runs.extend(written.filter(|run| !run.is_empty()));
        if offers.runs.is_empty() {
            return;
        }
        for run in &right.targets {
            self.gather(simd, strip, run, values, scratch);
        }

        let (square, columns) = (&mut scratch.squares[..width * width], &*scratch.columns);
        let neutral = if strip.forth { T::zero() } else { algebra.one() };
        let mut links = &right.links[..];
        for run in &offers.runs {
            links = &links[links.partition_point(|link| link.from.index() < run.start * width)..];
            for tile in run.clone() {
                for cells in square.chunks_exact_mut(width) {
                    store::<T, S>(splat(simd, neutral), cells);
                }
                while let [link, rest @ ..] = links
                    && link.from.index() / width == tile
                {
                    let (weight, next) =
                        (splat(simd, link.weight), load(simd, &columns[link.to.index() * width..]));
                    let cells = &mut square[link.from.index() % width * width..];
                    let result = match strip.forth {
                        true => load(simd, cells).max(algebra.times_tile(simd, weight, next)),
                        false => load(simd, cells).min(algebra.implies_tile(simd, weight, next)),
                    };
                    store::<T, S>(result, cells);
                    links = rest;
                }
                transpose(
                    simd,
                    square,
                    &mut offers.rows[tile * width..],
                    offers.stride,
                    strip.bundles.len(),
                );
            }
        }
    }

    /// Reads each bundle's rows within `run`, and stores them transposed.
    #[inline(always)]
    fn gather<S: Simd>(
        &self,
        simd: S,
        strip: &Strip<'_, T>,
        run: &Range<usize>,
        values: &[T],
        scratch: &mut Scratch<T>,
    ) {
        let (algebra, width) = (self.algebra, T::PER_TILE);
        let area = width * width;
        let squares = &mut scratch.squares[..run.len() * area];
        let columns = &mut scratch.columns[run.start * area..run.end * area];
        let zero = splat(simd, T::zero());
        let mut any = zero;
        for (lane, bundle) in strip.bundles.iter().enumerate() {
            for square in squares.chunks_exact_mut(area) {
                store::<T, S>(zero, &mut square[lane % width * width..]);
            }
            for link in Self::ends(bundle, !strip.forth) {
                let Some((tile, slots)) = overlap::<T>(&self.bands.rows[link.to.index()], run)
                else {
                    continue;
                };
                let weight = splat(simd, if strip.forth { algebra.one() } else { link.weight });
                let squares = squares[(tile - run.start) * area..].chunks_exact_mut(area);
                for (square, next) in squares.zip(values[slots].chunks_exact(width)) {
                    let cells = &mut square[lane % width * width..];
                    let reply = algebra.times_tile(simd, weight, load(simd, next));
                    store::<T, S>(load(simd, cells).max(reply), cells);
                    any = any.max(reply);
                }
            }
        }
        if any.simd_eq(zero).all_true() {
            return columns.fill(T::zero());
        }
        for (square, columns) in squares.chunks_exact_mut(area).zip(columns.chunks_exact_mut(area))
        {
            transpose(simd, square, columns, width, width);
        }
    }

    /// Lowers `rows` by what `strip` offers. Returns whether all codes are still in range.
    #[inline(always)]
    pub fn apply<S: Simd>(
        &self,
        simd: S,
        strip: &Strip<'_, T>,
        offers: &Offers<T>,
        rows: &mut Rows<'_, T>,
    ) -> bool {
        let (algebra, width) = (self.algebra, T::PER_TILE);
        let one = splat(simd, T::one());
        // The least code minus 1, so that 0 wraps round and does not count.
        let mut least = splat(simd, T::max_value());
        for (bundle, offered) in strip.bundles.iter().zip(offers.rows.chunks_exact(offers.stride)) {
            for link in Self::ends(bundle, strip.forth) {
                let x = link.from.index();
                if !rows.range.contains(&x) {
                    continue;
                }
                let weight = splat(simd, if strip.forth { link.weight } else { algebra.one() });
                let mut fell = 0;
                for run in &offers.runs {
                    let Some((tile, slots)) = overlap::<T>(&self.bands.rows[x], run) else {
                        continue;
                    };
                    let slots = slots.start - rows.offset..slots.end - rows.offset;
                    let words = &mut rows.words[slots.start / width..slots.end / width];
                    let cells = rows.values[slots].chunks_exact_mut(width);
                    for ((cells, word), best) in
                        cells.zip(words).zip(offered[tile * width..].chunks_exact(width))
                    {
                        let offer = algebra.implies_tile(simd, weight, load(simd, best));
                        let (lowered, mask) = algebra.lower_tile(simd, load(simd, cells), offer);
                        store::<T, S>(lowered, cells);
                        *word |= mask;
                        fell |= mask;
                        if algebra.floor().is_some() {
                            least = least.min(lowered - one);
                        }
                    }
                }
                rows.counts[x - rows.range.start] |= fell;
            }
        }
        algebra.floor().is_none_or(|floor| least.reduce_min() >= floor - T::one())
    }
}
