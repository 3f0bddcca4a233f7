//! The rounds of a similarity.

use std::sync::atomic::{AtomicBool, Ordering};

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::labels::share;
use super::moves::Answering;
use super::operator::{Operator, Question, Row};
use super::table::{Similarities, Tile};
use crate::error::Result;
use crate::util::simd::vectorised;

/// A lower score counts as 0. Its products would leave the range in which an `f32` is quick.
const LEAST_SCORE: f32 = 1e-18;

/// The most by which a score of crisp models is lowered to keep it from rounding to 1.
const WIDEST_GAP: f32 = 5e-4;

/// The scores after `depth` rounds.
pub(super) fn scores(
    question: Question<'_>,
    depth: usize,
    is_one_way: bool,
) -> Result<Similarities> {
    let gap = gap_under_one(question);
    let (answering, lean) =
        if is_one_way { (Answering::OneWay, 1.0) } else { (Answering::BothWays, 0.5) };
    question.with_operator(answering, |mut operator| {
        finish_round(question, &mut operator, lean, None)?;
        for _ in 0..depth {
            operator.answer()?;
            if !finish_round(question, &mut operator, lean, Some(gap))? {
                break;
            }
        }
        Ok(operator.scores)
    })
}

/// A loss is divided by the number of moves in each round, and would soon be lost to rounding. Crisp
/// models have exact sums, so there a score under 1 is kept far enough under it to show in the next.
fn gap_under_one(question: Question<'_>) -> f32 {
    let networks = question.networks;
    if !networks.iter().all(|network| network.is_crisp()) {
        return 0.0;
    }
    let most_links = networks.iter().flat_map(|network| network.links.iter()).map(<[_]>::len).max();
    (2.0 * f32::EPSILON * most_links.unwrap_or(0) as f32).min(WIDEST_GAP)
}

/// Writes the next scores, or without a `gap` the first. Returns whether any has changed.
fn finish_round(
    question: Question<'_>,
    operator: &mut Operator<'_>,
    lean: f32,
    gap: Option<f32>,
) -> Result<bool> {
    let has_changed = AtomicBool::new(false);
    operator.each_row(Tile::greater, &|terms, Row { x, scores, common, space, .. }| {
        let (next, space) = space.split_at_mut(scores.len());
        terms.labels.fill(terms.level, x, lean, next);
        if let Some(gap) = gap {
            vectorised!(terms.level, simd => for at in 0..next.len() {
                let (common, mass) = (common[at].load(simd), terms.right_mass[at].load(simd));
                let score = next[at].load(simd) * share(simd, common, terms.left_mass[x], mass, lean);
                let score = score.simd_lt(1.0).select(score.min(1.0 - gap), score);
                next[at].store(score.simd_lt(LEAST_SCORE).select(f32x16::splat(simd, 0.0), score));
            });
        }
        question.apply_bound(x, next, space);
        if (0..next.len()).any(|at| scores[at].0 != next[at].0) {
            has_changed.store(true, Ordering::Relaxed);
            scores.copy_from_slice(next);
        }
    })?;
    Ok(has_changed.into_inner())
}
