//! Parts of a relation: some rows, the best pairs of each, and those above a threshold.

use std::collections::BinaryHeap;
use std::sync::Arc;

use super::{FuzzyRelation, StateIndex, StateKey};
use crate::error::Result;
use crate::lattice::{IntoDegree, ResiduatedLattice};
use crate::util::ranked::Ranked;
use crate::util::{IndexMap, IndexSet};

impl<L: ResiduatedLattice> FuzzyRelation<L> {
    /// The relation whose left side is only `states`, in the order given.
    ///
    /// # Errors
    ///
    /// [`Error::UnknownState`](crate::Error::UnknownState), or
    /// [`Error::TooLarge`](crate::Error::TooLarge) if the result does not fit in memory.
    pub fn rows(&self, states: impl IntoIterator<Item = impl StateKey>) -> Result<Self> {
        let rows: IndexSet<StateIndex> =
            states.into_iter().map(|x| self.left().index_of(x)).collect::<Result<_>>()?;
        let left = self.left().part(rows.iter().copied());
        if let Some(levels) = self.entries().levels() {
            let levels = levels.regrouped([Some(&Vec::from_iter(rows)), None]);
            return Ok(Self::of(self.lattice().clone(), &left, self.right(), Arc::new(levels)));
        }
        let row = |x: StateIndex| self.row_entries(rows[x.index()]);
        Self::try_from_rows(self.lattice().clone(), &left, self.right(), row)
    }

    /// The pairs whose degree is at least `level`, with their degrees.
    ///
    /// # Errors
    ///
    /// If `level` is not in the lattice, or the result does not fit in memory.
    pub fn at_least(&self, level: impl IntoDegree<L>) -> Result<Self> {
        let lattice = self.lattice();
        let level = level.into_degree(lattice)?;
        if let Some(levels) = self.entries().levels() {
            return Ok(self.with_entries(
                lattice.clone(),
                Arc::new(levels.above(|it| lattice.leq(&level, it))),
            ));
        }
        Self::try_from_rows(lattice.clone(), self.left(), self.right(), |x| {
            let mut row = self.row_entries(x);
            row.retain(|(_, degree)| lattice.leq(&level, degree));
            row
        })
    }

    /// For each left state, its `count` best nonzero pairs, best first.
    ///
    /// Pairs of one degree come in the order of their right states. Where the lattice is not a
    /// chain, no pair comes after a worse one, and none is left out in favour of a worse one.
    pub fn top(&self, count: usize) -> impl Iterator<Item = (&str, &str, L::Value)> {
        self.left().indices().flat_map(move |x| {
            let name = self.left().name_of(x);
            let best = self.best_of(x, count, false).0.into_iter();
            best.map(move |(u, degree)| (name, self.right().name_of(u), degree))
        })
    }

    /// The left states for which [`top`](Self::top) leaves out a pair with the degree of the last
    /// that it gives.
    ///
    /// ```
    /// use fuzzy_kripke::{Godel, KripkeModel, greatest_simulation};
    ///
    /// let m: KripkeModel<Godel> = "a p 0.5\nb p 0.9\nc p 0.7".parse()?;
    /// let z = greatest_simulation(&m, &m)?;
    /// assert_eq!(z.ties(1).map(|tie| (tie.left, tie.tied)).collect::<Vec<_>>(), [("a", 3), ("c", 2)]);
    /// # Ok::<(), fuzzy_kripke::Error>(())
    /// ```
    pub fn ties(&self, count: usize) -> impl Iterator<Item = Ties<'_>> {
        self.left().indices().filter_map(move |x| {
            let (best, tied) = self.best_of(x, count, true);
            let kept = like_the_last(&best, &best);
            (tied > kept).then(|| Ties { left: self.left().name_of(x), tied, kept })
        })
    }

    /// The `count` best pairs of `x` and, if it `counts_ties`, how many pairs have the degree of the last.
    fn best_of(
        &self,
        x: StateIndex,
        count: usize,
        counts_ties: bool,
    ) -> (Vec<(StateIndex, L::Value)>, usize) {
        if let Some(levels) = self.entries().levels() {
            return levels.best(x, count);
        }
        let row = self.row_entries(x);
        let all = if counts_ties { row.clone() } else { Vec::new() };
        let best = best(self.lattice(), row, count);
        let tied = like_the_last(&all, &best);
        (best, tied)
    }
}

/// The pairs of one left state that tie for the last of its best.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Ties<'a> {
    /// The state.
    pub left: &'a str,
    /// How many pairs tie.
    pub tied: usize,
    /// How many of them are among the best.
    pub kept: usize,
}

/// How many `pairs` have the degree of the last of the `best`.
fn like_the_last<V: PartialEq>(pairs: &[(StateIndex, V)], best: &[(StateIndex, V)]) -> usize {
    pairs.iter().filter(|pair| best.last().is_some_and(|last| last.1 == pair.1)).count()
}

pub(super) fn best<L: ResiduatedLattice>(
    lattice: &L,
    mut row: Vec<(StateIndex, L::Value)>,
    count: usize,
) -> Vec<(StateIndex, L::Value)> {
    drop_outranked(lattice, &mut row, count);
    let mut states_of: IndexMap<L::Value, Vec<StateIndex>> = IndexMap::default();
    row.into_iter().for_each(|(u, degree)| states_of.entry(degree).or_default().push(u));

    // On a chain the heap sorts the degrees, and each is only appended. Elsewhere it gives a rough
    // order, which the insertions mend.
    let leq = |a: &&L::Value, b: &&L::Value| lattice.leq(a, b);
    let ranked =
        states_of.keys().enumerate().map(|(node, value)| Ranked { leq: &leq, value, node });
    let mut heap: BinaryHeap<_> = ranked.collect();
    let mut order: Vec<(&L::Value, usize)> = Vec::new();
    while let Some(Ranked { value, node, .. }) = heap.pop() {
        let is_last = order.last().is_none_or(|last| lattice.leq(value, last.0));
        let worse = (!is_last).then(|| order.iter().position(|kept| lattice.leq(kept.0, value)));
        order.insert(worse.flatten().unwrap_or(order.len()), (value, node));
        order.truncate(count);
    }
    let entries = order
        .into_iter()
        .flat_map(|(degree, node)| states_of[node].iter().map(move |&u| (u, degree.clone())));
    entries.take(count).collect()
}

/// Drops pairs that lie strictly under `count` others. In a long row of distinct degrees, that leaves
/// few to be ordered.
fn drop_outranked<L: ResiduatedLattice>(
    lattice: &L,
    row: &mut Vec<(StateIndex, L::Value)>,
    count: usize,
) {
    /// Keeping a longer chain in order would cost more than it saves.
    const LONGEST: usize = 64;

    if !(1..=LONGEST).contains(&count) {
        return;
    }
    // The degrees of up to `count` pairs, each at most the one before.
    let mut chain: Vec<L::Value> = Vec::new();
    row.retain(|(_, degree)| {
        if chain.len() == count && lattice.leq(degree, &chain[count - 1]) {
            return *degree == chain[count - 1];
        }
        let at = chain.partition_point(|above| lattice.leq(degree, above));
        if chain.get(at).is_none_or(|below| lattice.leq(below, degree)) {
            chain.insert(at, degree.clone());
            chain.truncate(count);
        }
        true
    });
}
