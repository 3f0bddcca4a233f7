//! The result of a similarity.

use std::fmt;
use std::sync::Arc;

use super::network::{Network, Rank};
use super::table::{Similarities, cell};
use crate::error::Result;
use crate::fuzzy::{Domain, Entries, FuzzyRelation, StateIndex, StateKey, Summary, Ties};
use crate::lattice::{Degree, Godel};
use crate::util::both::Both;

/// `score` to six digits, which is all that it has. Only 1 is given as 1.
pub(super) fn rounded(score: f32) -> f64 {
    const LEAST_OF_SIX_DIGITS: f64 = 1e5;
    const NEARLY_ONE: f64 = 0.999_999;
    /// A greater power of ten is no `f64`.
    const MOST_SHIFT: f64 = 1e22;

    let (score, mut shift) = (f64::from(score), 1e6);
    while score * shift < LEAST_OF_SIX_DIGITS && shift < MOST_SHIFT {
        shift *= 10.0;
    }
    if score >= 1.0 { 1.0 } else { (((score * shift + 0.5) as u32) as f64 / shift).min(NEARLY_ONE) }
}

struct Ranked {
    table: Similarities,
    /// The row of each left state, and the column of each right one.
    ranks: [Vec<Rank>; 2],
}

impl Entries<Degree> for Ranked {
    fn get(&self, left: StateIndex, right: StateIndex) -> Option<Degree> {
        let row = self.table.row(self.ranks[0][left.index()].index());
        let score = cell(row, self.ranks[1][right.index()].index());
        (score > 0.0).then(|| Degree::clamped(rounded(score)))
    }

    fn row(&self, left: StateIndex) -> Vec<(StateIndex, Degree)> {
        (0..self.ranks[1].len())
            .map(StateIndex::new)
            .filter_map(|u| Some((u, self.get(left, u)?)))
            .collect()
    }
}

/// How alike each left state is to each right one, from 0 to 1. Clones share their storage.
///
/// **A score is not a degree of the logic.** It is the share of a state's moves that is answered, so
/// it ranks states in noisy data. No formula stands behind it, and it guarantees nothing.
///
/// It prints as one `left⇥right⇥score` line for each nonzero pair.
///
/// ```
/// use fuzzy_kripke::{Godel, KripkeModel, similar};
///
/// let m: KripkeModel<Godel> = "a x r 1\na y r 1\nb z r 1".parse()?;
/// let scores = similar(&m, &m)?;
/// assert_eq!(scores.get("x", "y")?, 1.0);
/// assert_eq!(scores.rows(["a"])?.top(2).map(|(_, u, _)| u).collect::<Vec<_>>(), ["a", "b"]);
/// # Ok::<(), fuzzy_kripke::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Scores(pub(super) FuzzyRelation<Godel>);

// The calls that only pass on to the relation are `#[inline]`, and so compiled only where they are used.
impl Scores {
    pub(super) fn of(
        table: Similarities,
        networks: [Network; 2],
        [left, right]: [&Domain; 2],
    ) -> Self {
        let ranked = Ranked { table, ranks: networks.map_both(|network| network.ranks) };
        Self(FuzzyRelation::of(Godel, left, right, Arc::new(ranked)))
    }

    /// The states on the left.
    pub fn left(&self) -> &Domain {
        self.0.left()
    }

    /// The states on the right.
    pub fn right(&self) -> &Domain {
        self.0.right()
    }

    /// The score of a pair, each state given by name or by index.
    ///
    /// # Errors
    ///
    /// [`Error::UnknownState`](crate::Error::UnknownState) if there is no such state.
    pub fn get(&self, left: impl StateKey, right: impl StateKey) -> Result<f64> {
        self.0.get(left, right).map(Degree::to_f64)
    }

    /// The nonzero pairs, ordered by left and then by right index.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &str, f64)> {
        self.0.iter().map(|(x, u, score)| (x, u, score.to_f64()))
    }

    /// For each left state, its `count` best nonzero pairs, best first. Pairs that tie come in the order
    /// of their right states.
    pub fn top(&self, count: usize) -> impl Iterator<Item = (&str, &str, f64)> {
        self.0.top(count).map(|(x, u, score)| (x, u, score.to_f64()))
    }

    /// Where [`top`](Self::top) would cut through pairs that tie.
    pub fn ties(&self, count: usize) -> impl Iterator<Item = Ties<'_>> {
        self.0.ties(count)
    }

    /// The pairs whose score is at least `level`.
    ///
    /// # Errors
    ///
    /// If `level` is not in `[0, 1]`, or the result does not fit in memory.
    #[inline]
    pub fn at_least(&self, level: f64) -> Result<Self> {
        self.0.at_least(level).map(Self)
    }

    /// The scores of some left `states`, in the order given.
    ///
    /// # Errors
    ///
    /// As for [`FuzzyRelation::rows`].
    pub fn rows(&self, states: impl IntoIterator<Item = impl StateKey>) -> Result<Self> {
        self.0.rows(states).map(Self)
    }

    /// All scores, with a row for each left index and a column for each right one.
    ///
    /// # Errors
    ///
    /// [`Error::TooLarge`](crate::Error::TooLarge) if they do not fit in memory.
    #[inline]
    pub fn to_matrix(&self) -> Result<Vec<Vec<f64>>> {
        let numbers = |row: Vec<Degree>| row.into_iter().map(Degree::to_f64).collect();
        Ok(self.0.to_matrix()?.into_iter().map(numbers).collect())
    }

    /// Counts and sums all pairs.
    #[inline]
    pub fn summary(&self) -> Summary {
        self.0.summary()
    }

    /// A heat map.
    ///
    /// # Errors
    ///
    /// As for [`FuzzyRelation::to_svg`].
    #[inline]
    pub fn to_svg(&self) -> Result<String> {
        self.0.to_svg()
    }

    /// Writes a relation's file, in the format of its extension.
    ///
    /// # Errors
    ///
    /// As for [`FuzzyRelation::save`].
    #[cfg(feature = "io")]
    pub fn save(&self, path: impl AsRef<std::path::Path>) -> Result<()> {
        self.0.save(path)
    }

    /// The same numbers as a relation, for all else that one can do, such as writing to a stream or
    /// bounding a comparison. Its lattice only orders them.
    pub fn as_relation(&self) -> &FuzzyRelation<Godel> {
        &self.0
    }
}

impl fmt::Display for Scores {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
