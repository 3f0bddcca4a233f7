//! The rounds of an alignment, between which the states compete for partners.
//!
//! The scores are sharpened, ever more from round to round. Rows and columns are then scaled until each
//! sums to 1, with a little set aside for having no partner. These *chances* are the scores of the next
//! round.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, u32x16};

use super::labels::share;
use super::moves::Answering;
use super::network::Rank;
use super::operator::{Operator, Question, Row, Terms};
use super::table::{LANES, Similarities, Tile, cell_mut, row_of};
use crate::error::Result;
use crate::util::simd::vectorised;

pub(super) const ROUNDS: usize = 20;

/// How often the columns are scaled in a round. Each round starts from the scales of the one before.
const SCALINGS: usize = 3;

/// What having no partner weighs, where the best pair weighs 1.
const NO_PARTNER: f32 = 0.003;

/// The least score and the least chance of a pair that may be taken. Any other has 0.
const LEAST_SCORE: f32 = f32::MIN_POSITIVE / f32::EPSILON;
const LEAST_CHANCE: f32 = 1e-15;

/// No weight is lower than 2 to this power, so that its products stay normal numbers.
const LEAST_EXPONENT: f32 = -48.0;

/// A state's own mass counts for more the sparser its model is, as the other then has moves that
/// nothing could answer. The odds are the ratio of the mean masses to this power, within these limits.
const LEANING: i32 = 6;
const MOST_ODDS: f32 = 4.0;

/// A pair that is avoided has its weight multiplied by this.
const AVOIDING: f32 = 1e-6;

/// How what a round has answered becomes a weight. Each style finds alignments that the others miss.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Style {
    /// A score is measured against the best of its row and the best of its column alike.
    Even,
    /// It is measured against the best of its row. This suits a sparse model within a dense one.
    Rows,
    /// The [products](Answering::Products) are measured against their spread. This suits dense models.
    Products,
}

impl Style {
    /// A pair weighs 2 to the power of minus the *sharpness*, times how far it falls short of the best.
    /// This is the sharpness of the first round, and what each round multiplies it by.
    fn sharpness(self) -> (f32, f32) {
        match self {
            Self::Even | Self::Rows => (4.4, 1.125),
            Self::Products => (1.44, 1.078),
        }
    }
}

/// One way to run the rounds.
#[derive(Clone, Copy)]
pub(super) struct Course<'c> {
    pub style: Style,
    /// Only every so many of the [`ROUNDS`] is run.
    pub pace: usize,
    /// For each left state, a partner that it avoids, and for how many of the first rounds.
    pub avoided: (&'c [Option<Rank>], usize),
    /// The rounds of earlier courses, from which the progress counts on.
    pub rounds_before: usize,
}

struct Contest<'c> {
    question: Question<'c>,
    course: Course<'c>,
    /// The known partner of each left state, and those partners.
    known: &'c [Option<Rank>],
    taken: Vec<Rank>,
    /// The scale of each column.
    scales: Vec<Tile>,
    lean: f32,
}

/// The chance of each pair after the last round.
pub(super) fn chances(
    question: Question<'_>,
    known: &[Option<Rank>],
    course: Course<'_>,
) -> Result<Similarities> {
    let answering = match course.style {
        Style::Even | Style::Rows => Answering::BothWays,
        Style::Products => Answering::Products,
    };
    question.with_operator(answering, |mut operator| {
        let (columns, stride) = (question.networks[1].len(), operator.scores.stride);
        let scales = row_of(vec![1.0; columns], stride);
        let taken = known.iter().flatten().copied().collect();
        let lean = lean(&operator.terms, columns);
        let mut contest = Contest { question, course, known, taken, scales, lean };

        (0..course.rounds_before).for_each(|_| operator.workers.next_round());
        operator.each_row(Tile::greater, &|terms, row| {
            contest.priors(terms, row.x, row.scores, row.space);
        })?;
        let (mut sharpness, sharpening) = course.style.sharpness();
        for round in 0..ROUNDS {
            if (round + 1) % course.pace == 0 {
                operator.answer()?;
                contest.compete(&mut operator, sharpness, round < course.avoided.1)?;
            }
            sharpness *= sharpening;
        }
        Ok(operator.scores)
    })
}

fn lean(terms: &Terms<'_>, columns: usize) -> f32 {
    let left = terms.left_mass.iter().sum::<f32>() / terms.left_mass.len() as f32;
    let right = terms.right_mass.iter().flat_map(|tile| tile.0).sum::<f32>() / columns as f32;
    let ratio = if left > 0.0 { right / left } else { 1.0 };
    let odds = (0..LEANING).fold(1.0, |odds, _| odds * ratio).clamp(1.0 / MOST_ODDS, MOST_ODDS);
    odds / (1.0 + odds)
}

/// 2 to the power of each lane, to four digits, within [`LEAST_EXPONENT`] and 0. It has no fused or
/// library operation, so that every machine gets the same bits.
#[inline(always)]
fn power_of_two<S: Simd>(exponent: f32x16<S>) -> f32x16<S> {
    /// Adding this rounds to a whole number, and leaves that plus the bias of an exponent in the low bits.
    const ROUNDER: f32 = (1 << 23) as f32 + 127.0;

    let exponent = exponent.max(LEAST_EXPONENT).min(0.0);
    let rounded = exponent + ROUNDER;
    let rest = exponent - (rounded - ROUNDER);
    let whole: f32x16<S> = (rounded.bitcast::<u32x16<S>>() << 23).bitcast();
    whole * (((rest * 0.055_9 + 0.242_6) * rest + std::f32::consts::LN_2) * rest + 1.0)
}

/// The sum of the products of two rows, in an order that no instruction set changes.
#[inline(always)]
fn dot<S: Simd>(simd: S, row: &[Tile], factors: &[Tile]) -> f32 {
    let [mut even, mut odd] = [f32x16::splat(simd, 0.0); 2];
    for at in (0..row.len()).step_by(2) {
        even += row[at].load(simd) * factors[at].load(simd);
        odd += row[at + 1].load(simd) * factors[at + 1].load(simd);
    }
    let lanes: [f32; LANES] = *(even + odd).as_array();
    lanes.iter().sum()
}

/// Takes the means of its row and of its column from each product, as they say nothing of a pair.
/// Returns the spread of what is left.
fn centre(operator: &mut Operator<'_>, [rows, columns]: [usize; 2]) -> Result<f32> {
    let ones = row_of(vec![1.0; columns], operator.scores.stride);
    let sums = operator.each_row(Tile::sum, &|terms, Row { common, totals, .. }| {
        vectorised!(terms.level, simd => {
            let mean = dot(simd, common, &ones) / columns as f32;
            for at in 0..common.len() {
                let centred = (common[at].load(simd) - mean) * ones[at].load(simd);
                common[at].store(centred);
                totals[at].add(centred);
            }
        });
    })?;
    let squares = operator.each_row(Tile::sum, &|terms, Row { common, totals, .. }| {
        vectorised!(terms.level, simd => for at in 0..common.len() {
            let centred = common[at].load(simd) - sums[at].load(simd) / rows as f32;
            common[at].store(centred);
            totals[at].add(centred * centred);
        });
    })?;
    let total: f32 = squares.iter().flat_map(|tile| tile.0).sum();
    Ok((total / rows as f32 / columns as f32).max(LEAST_SCORE).sqrt())
}

impl Contest<'_> {
    /// Writes what the labels, the bound and the known pairs allow each pair of `x`.
    fn priors(&self, terms: &Terms<'_>, x: usize, row: &mut [Tile], space: &mut [Tile]) {
        if let Some(u) = self.known[x] {
            row.fill(Tile::default());
            *cell_mut(row, u.index()) = 1.0;
            return;
        }
        terms.labels.fill(terms.level, x, 0.5, row);
        self.question.apply_bound(x, row, space);
        self.taken.iter().for_each(|u| *cell_mut(row, u.index()) = 0.0);
    }

    /// Writes the scores of a row, and keeps the best of each column as its total.
    fn score(&self, terms: &Terms<'_>, Row { x, scores, common, totals, space }: Row<'_>) {
        self.priors(terms, x, scores, space);
        vectorised!(terms.level, simd => for at in 0..scores.len() {
            let (prior, mass) = (scores[at].load(simd), terms.right_mass[at].load(simd));
            let answered = share(simd, common[at].load(simd), terms.left_mass[x], mass, self.lean);
            let score = prior.simd_eq(0.0).select(prior, (prior * answered).max(LEAST_SCORE));
            scores[at].store(score);
            let best = totals[at].load(simd).max(score);
            totals[at].store(best);
        });
    }

    /// Turns the scores of a row into weights. The best score of its column raises the exponent of a
    /// pair by `of_column`, and that of its row by the rest of the `sharpness`.
    fn sharpen(
        terms: &Terms<'_>,
        row: &mut [Tile],
        bests: &[Tile],
        of_column: f32,
        sharpness: f32,
    ) {
        vectorised!(terms.level, simd => {
            let mut best = f32x16::splat(simd, LEAST_SCORE);
            for score in &*row {
                best = best.max(score.load(simd));
            }
            let slope = (sharpness - of_column) / best.reduce_max();
            for at in 0..row.len() {
                let (score, best) = (row[at].load(simd), bests[at].load(simd).max(LEAST_SCORE));
                let weight = power_of_two(score * slope + score / best * of_column - sharpness);
                row[at].store(score.simd_eq(0.0).select(score, weight));
            }
        });
    }

    /// Writes the weights of a row from its centred products, each of which counts `slope` times.
    fn weigh_products(&self, terms: &Terms<'_>, row: &mut Row<'_>, slope: f32) {
        self.priors(terms, row.x, row.scores, row.space);
        vectorised!(terms.level, simd => {
            let mut best = f32x16::splat(simd, f32::MIN);
            for at in 0..row.scores.len() {
                let is_forbidden = row.scores[at].load(simd).simd_eq(0.0);
                best = is_forbidden.select(best, best.max(row.common[at].load(simd)));
            }
            let best = best.reduce_max();
            for at in 0..row.scores.len() {
                let prior = row.scores[at].load(simd);
                let weight = prior * power_of_two((row.common[at].load(simd) - best) * slope);
                row.scores[at].store(prior.simd_eq(0.0).select(prior, weight.max(LEAST_CHANCE)));
            }
        });
    }

    /// Turns what the round has answered into chances.
    fn compete(&mut self, operator: &mut Operator<'_>, sharpness: f32, avoids: bool) -> Result<()> {
        let (bests, spread) = match self.course.style {
            Style::Even | Style::Rows => {
                (operator.each_row(Tile::greater, &|terms, row| self.score(terms, row))?, 1.0)
            }
            Style::Products => (Vec::new(), centre(operator, self.question.sizes())?),
        };
        let weigh = |terms: &Terms<'_>, row: &mut Row<'_>| {
            match self.course.style {
                _ if self.known[row.x].is_some() => {
                    self.priors(terms, row.x, row.scores, row.space)
                }
                Style::Even => Self::sharpen(terms, row.scores, &bests, sharpness / 2.0, sharpness),
                Style::Rows => Self::sharpen(terms, row.scores, &bests, 0.0, sharpness),
                Style::Products => self.weigh_products(terms, row, sharpness / spread),
            }
            if avoids && let Some(u) = self.course.avoided.0[row.x] {
                *cell_mut(row.scores, u.index()) *= AVOIDING;
            }
        };
        let mut scales = self.scales.clone();
        for scaling in 0..SCALINGS {
            let sums = operator.each_row(Tile::sum, &|terms, mut row| {
                if scaling == 0 {
                    weigh(terms, &mut row);
                }
                vectorised!(terms.level, simd => {
                    let scale = 1.0 / (dot(simd, row.scores, &scales) + NO_PARTNER);
                    for at in 0..row.scores.len() {
                        row.totals[at].add(row.scores[at].load(simd) * scale);
                    }
                });
            })?;
            scales =
                sums.iter().map(|sum| Tile(sum.0.map(|sum| 1.0 / (sum + NO_PARTNER)))).collect();
        }
        self.scales = scales;
        let finish = |terms: &Terms<'_>, Row { scores, .. }: Row<'_>| {
            vectorised!(terms.level, simd => {
                let scale = 1.0 / (dot(simd, scores, &self.scales) + NO_PARTNER);
                for (at, tile) in scores.iter_mut().enumerate() {
                    let weight = tile.load(simd);
                    let chance = (weight * self.scales[at].load(simd) * scale).max(LEAST_CHANCE);
                    tile.store(weight.simd_eq(0.0).select(weight, chance));
                }
            });
        };
        operator.each_row(Tile::greater, &finish).map(drop)
    }
}
