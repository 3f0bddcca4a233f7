//! How far the propositions of two states agree.

use fearless_simd::prelude::*;
use fearless_simd::{Level, f32x16};

use super::network::{Network, Rank};
use super::table::{LANES, Tile, cell_mut, row_of};
use crate::util::groups::Groups;
use crate::util::simd::vectorised;

/// `common` as a share of `own` and `other` together, of which `own` counts for `lean`. With nothing
/// to divide, it is 1.
#[inline(always)]
pub(super) fn share<S: Simd>(
    simd: S,
    common: f32x16<S>,
    own: f32,
    other: f32x16<S>,
    lean: f32,
) -> f32x16<S> {
    let [zero, one] = [f32x16::splat(simd, 0.0), f32x16::splat(simd, 1.0)];
    let whole = other * (1.0 - lean) + own * lean;
    whole.simd_eq(zero).select(one, common / whole).min(one)
}

/// The same for one pair, in which both count alike.
pub(super) fn even_share(common: f32, own: f32, other: f32) -> f32 {
    if own + other > 0.0 { (2.0 * common / (own + other)).min(1.0) } else { 1.0 }
}

pub(super) struct Labels<'n> {
    networks: &'n [Network; 2],
    /// For each proposition, the right states that have it; and the same as a row if they are many.
    holders: Groups<(Rank, f32)>,
    rows: Vec<Option<Vec<Tile>>>,
    totals: Vec<Tile>,
    /// 1 in each column, and 0 after the last.
    ones: Vec<Tile>,
}

fn total(labels: &[(usize, f32)]) -> f32 {
    labels.iter().fold(0.0, |total, label| total + label.1)
}

impl<'n> Labels<'n> {
    pub fn new(networks: &'n [Network; 2], stride: usize) -> Self {
        let right = &networks[1];
        let used = networks.iter().flat_map(|network| network.labels.items());
        let count = used.map(|label| label.0 + 1).max().unwrap_or(0);
        let held = right
            .labels
            .pairs()
            .map(|(u, &(proposition, weight))| (proposition, (Rank::new(u), weight)));
        let holders = Groups::collect(count, held);
        let as_row = |holders: &[(Rank, f32)]| {
            let mut row = row_of([], stride);
            holders.iter().for_each(|&(u, weight)| *cell_mut(&mut row, u.index()) = weight);
            row
        };
        Self {
            rows: holders
                .iter()
                .map(|own| (own.len() * LANES > right.len()).then(|| as_row(own)))
                .collect(),
            totals: row_of(right.labels.iter().map(total), stride),
            ones: row_of(right.states.iter().map(|_| 1.0), stride),
            networks,
            holders,
        }
    }

    /// Writes the agreement of `x` with each right state.
    pub fn fill(&self, level: Level, x: usize, lean: f32, row: &mut [Tile]) {
        if self.rows.is_empty() {
            return row.copy_from_slice(&self.ones);
        }
        vectorised!(level, simd => self.fill_with(simd, x, lean, row));
    }

    #[inline(always)]
    fn fill_with<S: Simd>(&self, simd: S, x: usize, lean: f32, row: &mut [Tile]) {
        let own = &self.networks[0].labels[x];
        row.fill(Tile::default());
        for &(proposition, weight) in own {
            match &self.rows[proposition] {
                Some(theirs) => {
                    for at in 0..row.len() {
                        row[at].add(theirs[at].load(simd).min(weight));
                    }
                }
                None => {
                    for &(u, theirs) in &self.holders[proposition] {
                        *cell_mut(row, u.index()) += weight.min(theirs);
                    }
                }
            }
        }
        let own = total(own);
        for (at, tile) in row.iter_mut().enumerate() {
            let agreed = share(simd, tile.load(simd), own, self.totals[at].load(simd), lean);
            tile.store(agreed * self.ones[at].load(simd));
        }
    }
}

/// The agreement of one pair, in both senses.
pub(super) fn agreement([left, right]: &[Network; 2], x: Rank, u: Rank) -> f32 {
    let (own, theirs) = (&left.labels[x.index()], &right.labels[u.index()]);
    let shared = own.iter().filter_map(|&(proposition, weight)| {
        let at = theirs.binary_search_by_key(&proposition, |label| label.0).ok()?;
        Some(weight.min(theirs[at].1))
    });
    even_share(shared.sum(), total(own), total(theirs))
}
