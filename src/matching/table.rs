//! Tables of scores, in tiles of one vector each.

use std::ops::Range;

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use crate::control::Control;
use crate::error::Result;

/// The scores in a tile. It is the same on every machine, so that every sum is taken in one order.
pub(super) const LANES: usize = 16;

/// The tiles of a row that are worked on at once, in registers.
pub(super) const CHUNK: usize = 4;

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Tile(pub [f32; LANES]);

impl Tile {
    pub fn sum(self, other: &Self) -> Self {
        Self(std::array::from_fn(|lane| self.0[lane] + other.0[lane]))
    }

    pub fn greater(self, other: &Self) -> Self {
        Self(std::array::from_fn(|lane| self.0[lane].max(other.0[lane])))
    }

    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> f32x16<S> {
        f32x16::load_array_ref(simd, &self.0)
    }

    #[inline(always)]
    pub fn store<S: Simd>(&mut self, scores: f32x16<S>) {
        scores.store_array(&mut self.0);
    }

    #[inline(always)]
    pub fn add<S: Simd>(&mut self, scores: f32x16<S>) {
        self.store(self.load(scores.simd) + scores);
    }
}

/// The tiles that hold a row of so many columns. An odd number of chunks keeps the rows from all
/// falling into the same cache sets.
pub(super) fn stride(columns: usize) -> usize {
    (columns.div_ceil(LANES * CHUNK) | 1) * CHUNK
}

#[inline(always)]
pub(super) fn cell(row: &[Tile], column: usize) -> f32 {
    row[column / LANES].0[column % LANES]
}

#[inline(always)]
pub(super) fn cell_mut(row: &mut [Tile], column: usize) -> &mut f32 {
    &mut row[column / LANES].0[column % LANES]
}

/// `values` as a row of `stride` tiles, with zeros after them.
pub(super) fn row_of(values: impl IntoIterator<Item = f32>, stride: usize) -> Vec<Tile> {
    let mut row = vec![Tile::default(); stride];
    values.into_iter().enumerate().for_each(|(column, value)| *cell_mut(&mut row, column) = value);
    row
}

/// So many tiles of 0. Gigabytes of them take seconds, so it heeds the deadline.
pub(super) fn zeros(count: usize, control: &Control) -> Result<Vec<Tile>> {
    const AT_ONCE: usize = 1 << 16;

    let mut tiles = Vec::with_capacity(count);
    while tiles.len() < count {
        control.poll()?;
        tiles.resize(count.min(tiles.len() + AT_ONCE), Tile::default());
    }
    Ok(tiles)
}

/// The cells after the last column of a row are 0.
pub(super) struct Similarities {
    pub tiles: Vec<Tile>,
    pub stride: usize,
}

impl Similarities {
    pub fn new(rows: usize, columns: usize, control: &Control) -> Result<Self> {
        let stride = stride(columns);
        Ok(Self { tiles: zeros(rows * stride, control)?, stride })
    }

    pub fn row(&self, row: usize) -> &[Tile] {
        &self.tiles[row * self.stride..][..self.stride]
    }

    /// Runs of `height` rows, each with its tiles.
    pub fn bands(
        &mut self,
        height: usize,
    ) -> impl ExactSizeIterator<Item = (Range<usize>, &mut [Tile])> + Send {
        let stride = self.stride;
        let bands = self.tiles.chunks_mut(height * stride).enumerate();
        bands.map(move |(nth, tiles)| (nth * height..nth * height + tiles.len() / stride, tiles))
    }
}

/// Interleaving the halves four times takes each row of a square to a column.
#[inline(always)]
pub(super) fn transposed<S: Simd>(square: [f32x16<S>; LANES]) -> [f32x16<S>; LANES] {
    #[inline(always)]
    fn interleaved<S: Simd>(square: [f32x16<S>; LANES]) -> [f32x16<S>; LANES] {
        let mut mixed = square;
        for row in 0..LANES / 2 {
            (mixed[2 * row], mixed[2 * row + 1]) = square[row].interleave(square[row + LANES / 2]);
        }
        mixed
    }
    interleaved(interleaved(interleaved(interleaved(square))))
}
