//! The two halves of the work on one strip: computing what it offers, and applying that.
//!
//! A left move acts on whole rows, so it is a vector operation as the table stands. A right move
//! acts on columns, so the strip is transposed, taken through the right moves, and transposed back.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::plan::{Bundle, Columns, Link, RUN, Strip};
use super::vector::{Lane, Vectorised, load, splat, store, transpose};
use crate::engine::table::{Aligned, Band};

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
    /// A square and a tile more, so that the squares do not all fall into the same cache sets.
    const STRIDE: usize = T::PER_TILE * (T::PER_TILE + 1);

    pub fn new(tiles: usize) -> Self {
        Self {
            squares: Aligned::filled(T::zero(), RUN * Self::STRIDE),
            columns: Aligned::filled(T::zero(), tiles * T::PER_TILE * T::PER_TILE),
        }
    }
}

/// A right move, as the kernel reads it.
pub(super) struct Hop<T> {
    pub from: u32,
    pub to: u32,
    pub factor: T,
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

#[derive(Clone, Copy)]
pub(super) struct Kernel<'a, A: Vectorised> {
    pub algebra: A,
    /// The value of each `DegreeId`.
    pub weights: &'a [A::Value],
    pub bands: &'a [Band],
}

impl<T: Lane, A: Vectorised<Value = T>> Kernel<'_, A> {
    /// The factor of a left move, or that of 1 if its degree does not apply in this half.
    #[inline(always)]
    fn factor<S: Simd>(&self, simd: S, link: &Link, applies: bool) -> T::Tile<S> {
        let weight = if applies { self.weights[link.degree.index()] } else { self.algebra.one() };
        splat(simd, self.algebra.factor(weight))
    }

    /// Computes what `strip` offers, with `hops` being the moves of `right`.
    #[inline(always)]
    pub fn compute<S: Simd>(
        self,
        simd: S,
        (strip, right, hops): (&Strip<'_>, &Columns, &[Hop<T>]),
        values: &[T],
        scratch: &mut Scratch<T>,
        offers: &mut Offers<T>,
    ) {
        let (width, forth) = (T::PER_TILE, strip[0].forth);
        let (mut first, mut end) = (usize::MAX, 0);
        for link in strip.iter().flat_map(|bundle| bundle.writes()) {
            let band = &self.bands[link.from.index()];
            (first, end) = (first.min(band.first / width), end.max(band.columns().end / width));
        }
        offers.runs.clear();
        let written = right.sources.iter().map(|run| run.start.max(first)..run.end.min(end));
        offers.runs.extend(written.filter(|run| !run.is_empty()));
        if offers.runs.is_empty() {
            return;
        }
        if right.is_thin(strip, width) {
            return self.compute_thin(
                simd,
                (strip, right, hops),
                values,
                &mut scratch.columns,
                offers,
            );
        }
        for run in &right.targets {
            self.gather(simd, strip, run, values, scratch);
        }

        let (square, columns) = (&mut scratch.squares[..width * width], T::tiles(&scratch.columns));
        let (algebra, neutral) =
            (self.algebra, splat(simd, if forth { T::zero() } else { self.algebra.one() }));
        for (tile, moves) in right.tile_moves.iter().filter(|entry| (first..end).contains(&entry.0))
        {
            for cells in square.chunks_exact_mut(width) {
                store::<T, S>(neutral, cells);
            }
            macro_rules! fold {
                ($merge:ident, $step:ident) => {
                    for hop in &hops[moves.clone()] {
                        let next = load(simd, columns[hop.to as usize].as_ref());
                        let cells = &mut square[hop.from as usize % width * width..];
                        store::<T, S>(
                            load(simd, cells).$merge(algebra.$step(
                                simd,
                                splat(simd, hop.factor),
                                next,
                            )),
                            cells,
                        );
                    }
                };
            }
            if forth {
                fold!(max, times_tile)
            } else {
                fold!(min, implies_tile)
            }
            transpose(simd, square, &mut offers.rows[tile * width..], offers.stride, strip.len());
        }
    }

    /// The same for a strip of so few bundles that transposing would not pay.
    #[inline(always)]
    fn compute_thin<S: Simd>(
        self,
        simd: S,
        (strip, right, hops): (&Strip<'_>, &Columns, &[Hop<T>]),
        values: &[T],
        row: &mut [T],
        offers: &mut Offers<T>,
    ) {
        let (algebra, width) = (self.algebra, T::PER_TILE);
        for (bundle, offered) in strip.iter().zip(offers.rows.chunks_exact_mut(offers.stride)) {
            for run in &right.targets {
                let cells = row[run.start * width..run.end * width].chunks_exact_mut(width);
                for (cells, tile) in cells.zip(self.read(simd, bundle, run, values)) {
                    store::<T, S>(tile, cells);
                }
            }
            for run in &offers.runs {
                offered[run.start * width..run.end * width].fill(if bundle.forth {
                    T::zero()
                } else {
                    algebra.one()
                });
            }
            // Taking a factor twice gives the weight back.
            let moves = hops
                .iter()
                .map(|hop| (hop.from as usize, algebra.factor(hop.factor), row[hop.to as usize]));
            if bundle.forth {
                moves.for_each(|(u, weight, next)| {
                    offered[u] = algebra.times(&weight, &next).max(offered[u])
                });
            } else {
                moves.for_each(|(u, weight, next)| {
                    offered[u] = algebra.implies(&weight, &next).min(offered[u])
                });
            }
        }
    }

    /// The tiles of `run` in the row that a bundle reads, or in the join of its replies' rows.
    #[inline(always)]
    fn read<S: Simd>(
        self,
        simd: S,
        bundle: &Bundle<'_>,
        run: &Range<usize>,
        values: &[T],
    ) -> [T::Tile<S>; RUN] {
        let mut tiles = [splat(simd, T::zero()); RUN];
        for link in bundle.reads() {
            let Some((first, slots)) = overlap::<T>(&self.bands[link.to.index()], run) else {
                continue;
            };
            let (factor, row) = (self.factor(simd, link, !bundle.forth), T::tiles(&values[slots]));

            for (nth, tile) in tiles.iter_mut().enumerate() {
                if let Some(cells) = row.get((run.start + nth).wrapping_sub(first)) {
                    *tile =
                        tile.max(self.algebra.times_tile(simd, factor, load(simd, cells.as_ref())));
                }
            }
        }
        tiles
    }

    /// Reads all bundles within `run`, and stores them transposed.
    #[inline(always)]
    fn gather<S: Simd>(
        self,
        simd: S,
        strip: &Strip<'_>,
        run: &Range<usize>,
        values: &[T],
        scratch: &mut Scratch<T>,
    ) {
        let (width, area, stride) = (T::PER_TILE, T::PER_TILE * T::PER_TILE, Scratch::<T>::STRIDE);
        let squares = &mut scratch.squares[..RUN * stride];
        let columns = &mut scratch.columns[run.start * area..run.end * area];
        let zero = splat(simd, T::zero());
        let mut any = zero;
        for (lane, bundle) in (0..width).zip(strip) {
            for (nth, tile) in self.read(simd, bundle, run, values).into_iter().enumerate() {
                if nth < run.len() {
                    store::<T, S>(tile, &mut squares[nth * stride + lane * width..]);
                    any |= tile;
                }
            }
        }
        if any.simd_eq(zero).all_true() {
            return columns.fill(T::zero());
        }
        for (square, columns) in
            squares.chunks_exact_mut(stride).zip(columns.chunks_exact_mut(area))
        {
            transpose(simd, square, columns, width, width);
        }
    }

    /// Lowers `rows` by what `strip` offers. Returns whether all codes are still in range.
    #[inline(always)]
    pub fn apply<S: Simd>(
        self,
        simd: S,
        strip: &Strip<'_>,
        offers: &Offers<T>,
        rows: &mut Rows<'_, T>,
    ) -> bool {
        let (algebra, width, forth) = (self.algebra, T::PER_TILE, strip[0].forth);
        let one = splat(simd, T::one());
        // The least code minus 1, so that 0 wraps round and does not count.
        let mut least = splat(simd, T::max_value());
        for (bundle, offered) in strip.iter().zip(offers.rows.chunks_exact(offers.stride)) {
            for link in bundle.writes() {
                let x = link.from.index();
                if !rows.range.contains(&x) {
                    continue;
                }
                let factor = self.factor(simd, link, forth);
                let mut fell = 0;
                for run in &offers.runs {
                    let Some((tile, slots)) = overlap::<T>(&self.bands[x], run) else {
                        continue;
                    };
                    let slots = slots.start - rows.offset..slots.end - rows.offset;
                    let words = &mut rows.words[slots.start / width..slots.end / width];
                    let cells = rows.values[slots].chunks_exact_mut(width);
                    for ((cells, word), best) in
                        cells.zip(words).zip(offered[tile * width..].chunks_exact(width))
                    {
                        let offer = algebra.implies_tile(simd, factor, load(simd, best));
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
