//! The one operator behind scores and alignments: from a table of scores to what is answered under it.

use fearless_simd::Level;

use super::channel::Channel;
use super::labels::Labels;
use super::moves::{self, Answering, Pass};
use super::network::{Network, Rank};
use super::table::{Similarities, Tile, cell, cell_mut, row_of, stride, zeros};
use super::workers::Workers;
use crate::error::Result;
use crate::kind::MoveDirection;
use crate::settings::Settings;
use crate::util::both::Both;
use crate::util::groups::Groups;
use crate::util::parallel;

/// The rows that a thread takes at a time, in a pass over whole rows.
const BAND: usize = 32;

/// The cycles that such a pass takes for each tile.
const TILE_COST: usize = 20;

/// A run on tables of fewer tiles starts no thread.
const THREADS_FROM_TILES: usize = 1 << 11;

/// About what a link takes in its network and in its channel.
const LINK_BYTES: usize = 48;

/// For each left state, the most that each right one may have. A pair that is not listed has 0.
pub(super) type Bound = Groups<(Rank, f32)>;

/// What both questions are asked of.
#[derive(Clone, Copy)]
pub(super) struct Question<'q> {
    pub networks: &'q [Network; 2],
    pub bound: Option<&'q Bound>,
    pub direction: MoveDirection,
    pub settings: &'q Settings,
}

/// What a row of scores is made from.
pub(super) struct Terms<'q> {
    pub labels: Labels<'q>,
    pub left_mass: Vec<f32>,
    pub right_mass: Vec<Tile>,
    pub level: Level,
}

pub(super) struct Operator<'q> {
    pub terms: Terms<'q>,
    pub workers: Workers<'q>,
    pub scores: Similarities,
    /// After [`answer`](Self::answer), the weight of the moves that each pair answers.
    pub common: Similarities,
    channels: Vec<Channel>,
    spare: Vec<Tile>,
    answering: Answering,
}

/// What a pass has of the left state `x`.
pub(super) struct Row<'r> {
    pub x: usize,
    pub scores: &'r mut [Tile],
    pub common: &'r mut [Tile],
    /// A number for each column, which starts at 0 and is shared with some other rows.
    pub totals: &'r mut [Tile],
    /// Room for two more rows.
    pub space: &'r mut [Tile],
}

impl Question<'_> {
    /// The numbers of left and of right states.
    pub fn sizes(&self) -> [usize; 2] {
        self.networks.each_ref().map_both(Network::len)
    }

    /// Lowers the `row` of `x` to its bound, if there is one. `space` has room for a row.
    pub fn apply_bound(&self, x: usize, row: &mut [Tile], space: &mut [Tile]) {
        let Some(bound) = self.bound else { return };
        let bounded = &mut space[..row.len()];
        bounded.fill(Tile::default());
        for &(u, most) in &bound[x] {
            *cell_mut(bounded, u.index()) = cell(row, u.index()).min(most);
        }
        row.copy_from_slice(bounded);
    }

    /// Runs `job` on an operator whose scores are all 0, if there is room for one.
    pub fn with_operator<R: Send>(
        &self,
        answering: Answering,
        job: impl FnOnce(Operator<'_>) -> Result<R> + Send,
    ) -> Result<R> {
        let Settings { control, overrides, .. } = self.settings;
        let [rows, columns] = self.sizes();
        let (channels, [left_mass, right_mass]) = Channel::all(self.networks, self.direction);
        let (stride, spare) =
            (stride(columns), channels.iter().map(Channel::tiles).max().unwrap_or(0));
        let is_parallel = overrides.parallel.unwrap_or(rows * stride >= THREADS_FROM_TILES);
        let threads = parallel::threads(is_parallel).min(rows.div_ceil(BAND));

        // Two tables, a sum for each band, and each thread's space.
        let tiles = (2 * rows + rows.div_ceil(BAND)) as u64 * stride as u64
            + (spare + threads * moves::space(stride)) as u64;
        let links: usize = self.networks.iter().map(|network| network.links.items().len()).sum();
        let lists = links * LINK_BYTES + self.bound.map_or(0, |bound| size_of_val(bound.items()));
        control.reserve(
            "the tables of scores",
            tiles.saturating_mul(size_of::<Tile>() as u64).saturating_add(lists as u64),
        )?;
        let level = overrides.level.unwrap_or_else(Level::new);
        parallel::enter(is_parallel, || {
            job(Operator {
                terms: Terms {
                    labels: Labels::new(self.networks, stride),
                    left_mass,
                    right_mass: row_of(right_mass, stride),
                    level,
                },
                workers: Workers::new(threads, moves::space(stride), control),
                scores: Similarities::new(rows, columns, control)?,
                common: Similarities::new(rows, columns, control)?,
                spare: zeros(spare, control)?,
                channels,
                answering,
            })
        })
    }
}

impl Operator<'_> {
    /// Runs `job` on each row, and returns the totals of all rows, put together by `merge`.
    pub fn each_row(
        &mut self,
        merge: fn(Tile, &Tile) -> Tile,
        job: &(dyn Fn(&Terms<'_>, Row<'_>) + Sync),
    ) -> Result<Vec<Tile>> {
        let Self { terms, workers, scores, common, .. } = self;
        let (stride, cost) = (scores.stride, scores.tiles.len() * TILE_COST);
        // Each band has totals of its own, so that the threads do not decide their order.
        let mut totals = vec![Tile::default(); terms.left_mass.len().div_ceil(BAND) * stride];
        let bands = scores.bands(BAND).zip(common.bands(BAND)).zip(totals.chunks_exact_mut(stride));
        workers.pass(bands, cost, |space, (((rows, scores), (_, common)), totals)| {
            let both = scores.chunks_exact_mut(stride).zip(common.chunks_exact_mut(stride));
            for (x, (scores, common)) in rows.zip(both) {
                job(terms, Row { x, scores, common, totals, space: &mut space[..2 * stride] });
            }
        })?;
        let column = |at: usize| totals[at..].iter().step_by(stride).fold(Tile::default(), merge);
        Ok((0..stride).map(column).collect())
    }

    /// Starts a round, by finding [`common`](Self::common) under the present scores.
    pub fn answer(&mut self) -> Result<()> {
        self.workers.next_round();
        let cost = self.common.tiles.len() * TILE_COST;
        self.workers
            .pass(self.common.bands(BAND), cost, |_, (_, tiles)| tiles.fill(Tile::default()))?;
        self.channels.iter().try_for_each(|channel| {
            let pass = Pass { channel, answering: self.answering, level: self.terms.level };
            pass.run(&self.scores, &mut self.common, &mut self.spare, &mut self.workers)
        })
    }
}
