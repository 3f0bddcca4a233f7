//! Fills the table with what can be seen without looking at any next pair.
//!
//! A *feature* of a state is a proposition with its degree, or an action with the degree of the
//! state's strongest move by it. Comparing actions like propositions gives a bound that holds for
//! the first approximant, and it settles every challenge that has no reply. Sweeps rely on that.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::part::Part;
use super::vector::{Lane, load, nonzero, splat, store};
use crate::engine::coding::algebra::{Algebra, Coded};
use crate::engine::rounds::game::Game;
use crate::engine::table::{Span, Spans};
use crate::kind::Side;

/// The degrees of one feature in the columns. Tiles in which it is 0 throughout are left out.
#[derive(Clone, Default)]
struct Feature<T> {
    /// Runs of columns, in whole tiles, each with the position of its degrees.
    runs: Vec<(Range<usize>, usize)>,
    degrees: Vec<T>,
}

impl<T: Lane> Feature<T> {
    fn add(&mut self, column: usize, degree: T) {
        let width = T::PER_TILE;
        let tile = column / width * width..(column / width + 1) * width;
        if self.runs.last().is_none_or(|run| run.0.end <= column) {
            match self.runs.last_mut() {
                Some((run, _)) if run.end == tile.start => run.end = tile.end,
                _ => self.runs.push((tile, self.degrees.len())),
            }
            self.degrees.resize(self.degrees.len() + width, T::zero());
        }
        let at = self.degrees.len() - width + column % width;
        self.degrees[at] = self.degrees[at].max(degree);
    }

    /// The runs within `span`: their positions in it, and their degrees.
    #[inline(always)]
    fn within(&self, span: &Span) -> impl Iterator<Item = (Range<usize>, &[T])> {
        let Range { start: first, end } = span.columns();
        let runs = &self.runs[self.runs.partition_point(|run| run.0.end <= first)..];
        runs.iter().take_while(move |run| run.0.start < end).map(move |(run, at)| {
            let start = run.start.max(first);
            (start - first..run.end.min(end) - first, &self.degrees[at + start - run.start..])
        })
    }
}

/// One feature of a row, to be compared with the columns' one way.
struct Comparison<T> {
    feature: usize,
    degree: T,
    challenger: Side,
}

pub(super) struct Features<T> {
    all: Vec<Feature<T>>,
    with_actions: bool,
    /// The features that the left state must also answer.
    mutual: Range<usize>,
}

impl<T: Lane> Features<T> {
    pub fn new(game: &Game<'_, Coded<T>>, with_actions: bool) -> Self {
        let arena = game.arena;
        let mut all = vec![Feature::default(); arena.propositions + arena.actions];
        for u in 0..arena.right.graph.len() {
            let features = arena.features(&arena.right.graph, u, with_actions);
            features.for_each(|(feature, degree)| all[feature].add(u, *game.weight(degree)));
        }
        let first = if arena.kind.is_symmetric() { 0 } else { arena.propositions };
        let end =
            if with_actions && arena.kind.has_back() { all.len() } else { arena.propositions };
        Self { all, with_actions, mutual: first..end }
    }

    /// Lists what `row` is compared by.
    #[inline(never)]
    fn list(&self, game: &Game<'_, Coded<T>>, row: usize, list: &mut Vec<Comparison<T>>) {
        let arena = game.arena;
        list.clear();
        arena.features(&arena.left.graph, row, self.with_actions).for_each(|(feature, degree)| {
            let degree = *game.weight(degree);
            match list.last_mut() {
                Some(last) if last.feature == feature => last.degree = last.degree.max(degree),
                _ => list.push(Comparison { feature, degree, challenger: Side::Left }),
            }
        });
        let own = list.len();
        let mut next = self.mutual.start;
        let answer = |feature, degree| Comparison { feature, degree, challenger: Side::Right };
        for at in 0..=own {
            let had = list[..own].get(at).map(|had| (had.feature, had.degree));
            let end = had.map_or(usize::MAX, |had| had.0).min(self.mutual.end);
            // Within a block, all states have the same mutual features.
            if !arena.in_blocks {
                list.extend((next..end).map(|lacking| answer(lacking, T::zero())));
            }
            if let Some((feature, degree)) = had.filter(|had| self.mutual.contains(&had.0)) {
                list.push(answer(feature, degree));
            }
            next = next.max(end + 1);
        }
    }

    /// Fills the rows of `part`, and counts each one's nonzero pairs.
    #[inline(always)]
    pub fn fill<S: Simd>(
        &self,
        simd: S,
        game: &Game<'_, Coded<T>>,
        spans: &Spans,
        part: Part<'_, T>,
    ) {
        let algebra = *game.algebra;
        let top = splat(simd, algebra.top);
        let mut comparisons = Vec::new();
        for (x, count) in part.rows.clone().zip(part.counts).filter(|&(x, _)| spans.rows[x].len > 0)
        {
            let span = spans.rows[x];
            let row = &mut part.values[span.offset - part.offset..][..span.len];
            let columns = &game.arena.spans[x];
            let inside = columns.start - span.first..columns.end - span.first;
            row[..inside.start].fill(T::zero());
            row[inside.clone()].fill(algebra.top);
            row[inside.end..].fill(T::zero());

            self.list(game, x, &mut comparisons);
            for comparison in &comparisons {
                self.compare(simd, algebra, comparison, &span, row);
            }
            if Coded::<T>::IS_WIDEST && !algebra.refund.is_zero() {
                let demand = algebra.top - algebra.refund;
                row[inside].iter_mut().for_each(|bound| *bound = algebra.implies(&demand, bound));
            }
            for cells in row.chunks_exact_mut(T::PER_TILE) {
                let bound = match algebra.lower_tile(simd, top, load(simd, cells)) {
                    Some((lowered, _)) => lowered,
                    None => top,
                };
                *count += u64::from(nonzero::<T, S>(simd, bound).count_ones());
                store::<T, S>(bound, cells);
            }
            game.apply_bound(x, &span, row);
        }
    }

    /// Lowers `row` to what one comparison allows.
    #[inline(always)]
    fn compare<S: Simd>(
        &self,
        simd: S,
        algebra: Coded<T>,
        comparison: &Comparison<T>,
        span: &Span,
        row: &mut [T],
    ) {
        let width = T::PER_TILE;
        let is_left = comparison.challenger == Side::Left;
        let mine = splat(simd, comparison.degree);
        let unanswered = splat(simd, algebra.implies(&comparison.degree, &T::zero()));
        let mut runs = self.all[comparison.feature].within(span);
        let mut done = 0;
        while done < row.len() {
            let (run, degrees) = runs.next().unwrap_or((row.len()..row.len(), &[]));
            if is_left {
                for cells in row[done..run.start].chunks_exact_mut(width) {
                    store::<T, S>(load(simd, cells).min(unanswered), cells);
                }
            }
            done = run.end;
            let tiles = T::tiles_mut(&mut row[run]);
            let degrees = &T::tiles(degrees)[..tiles.len()];
            for (nth, cells) in tiles.iter_mut().enumerate() {
                let (cells, theirs) = (cells.as_mut(), load(simd, degrees[nth].as_ref()));
                let (demand, answer) = if is_left { (mine, theirs) } else { (theirs, mine) };
                store::<T, S>(
                    load(simd, cells).min(algebra.residuum_tile(simd, demand, answer)),
                    cells,
                );
            }
        }
    }
}
