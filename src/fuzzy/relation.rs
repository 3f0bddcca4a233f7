//! A degree for each pair of states: storage and lookup.

use std::any::Any;
use std::fmt;
use std::sync::Arc;

use super::{Column, Domain, FuzzySet, Levels, StateId, StateIndex, StateKey};
use crate::error::{InputFault, Place, Result};
use crate::lattice::{IntoDegree, ResiduatedLattice};
use crate::text::tab_field;
use crate::util::groups::Groups;
use crate::util::memory;
use crate::util::sort::sort_by_word;

/// How a relation's degrees are stored. The engine keeps its results in its own narrow tables.
pub(crate) trait Entries<V>: Send + Sync {
    /// The degree of a pair, or `None` for 0.
    fn get(&self, left: StateIndex, right: StateIndex) -> Option<V>;

    /// The nonzero entries of a row, ordered by state.
    fn row(&self, left: StateIndex) -> Vec<(StateIndex, V)>;

    /// The states of a row whose degree `is_high`, in order. That must not hold of 0, and must hold of
    /// all that is above a degree of which it holds.
    fn states_where(&self, left: StateIndex, is_high: &dyn Fn(&V) -> bool) -> Vec<StateIndex> {
        self.row(left).into_iter().filter(|entry| is_high(&entry.1)).map(|entry| entry.0).collect()
    }

    /// About how many single degrees could be read in the time that the last method takes.
    fn row_cost(&self, _left: StateIndex) -> Option<usize> {
        None
    }

    /// The summary, where there is a quicker way to it than listing the rows.
    fn summary(&self) -> Option<Summary> {
        None
    }

    /// The tree that these entries are read off, if they are.
    fn levels(&self) -> Option<&Levels<V>> {
        None
    }

    /// If these degrees are grades that are made as they are read: the entries that they are made of.
    fn unpacked(&self) -> Option<&dyn Any> {
        None
    }
}

impl<V: Clone + Send + Sync> Entries<V> for Groups<(StateIndex, V)> {
    fn get(&self, left: StateIndex, right: StateIndex) -> Option<V> {
        let row = &self[left.index()];
        row.binary_search_by_key(&right, |entry| entry.0).ok().map(|at| row[at].1.clone())
    }

    fn row(&self, left: StateIndex) -> Vec<(StateIndex, V)> {
        self[left.index()].to_vec()
    }
}

/// `row` sorted by state, with the degrees of a repeated state joined and zeros dropped.
pub(crate) fn joined<L: ResiduatedLattice>(
    lattice: &L,
    mut row: Vec<(StateIndex, L::Value)>,
) -> Vec<(StateIndex, L::Value)> {
    row.retain(|entry| entry.1 != lattice.zero());
    sort_by_word(&mut row, |entry| entry.0.index() as u64);
    row.dedup_by(|next, kept| {
        let repeated = next.0 == kept.0;
        if repeated {
            kept.1 = lattice.join(&kept.1, &next.1);
        }
        repeated
    });
    row
}

/// Totals over all pairs of a relation.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// The number of pairs whose degree is not 0.
    pub nonzero: u64,
    /// The number of pairs whose degree is 1.
    pub ones: u64,
    /// The sum of the degrees, unless [`ResiduatedLattice::to_f64`] has no number for one.
    pub sum: Option<f64>,
}

/// A fuzzy relation between two [`Domain`]s. Clones share their storage.
///
/// It prints as one `left⇥right⇥degree` line for each nonzero pair.
///
/// ```
/// use fuzzy_kripke::{Domain, FuzzyRelation, Lukasiewicz};
///
/// let abc = Domain::new(["a", "b", "c"]);
/// let r = FuzzyRelation::new(Lukasiewicz, &abc, &abc, [("a", "b", 0.9), ("b", "c", 0.8)])?;
/// assert_eq!(r.compose(&r)?.to_string(), "a\tc\t0.7\n");
/// assert_eq!(r.get("a", "b")?, r.get(0, 1)?);
/// # Ok::<(), fuzzy_kripke::Error>(())
/// ```
#[derive(Clone)]
pub struct FuzzyRelation<L: ResiduatedLattice> {
    lattice: L,
    left: Domain,
    right: Domain,
    entries: Arc<dyn Entries<L::Value>>,
}

impl<L: ResiduatedLattice> FuzzyRelation<L> {
    /// The relation with the given degrees, and 0 elsewhere. Two degrees for one pair are an error.
    ///
    /// # Errors
    ///
    /// [`Error::UnknownState`](crate::Error::UnknownState) for a state that is not there, and
    /// [`Error::Input`](crate::Error::Input) for a degree that is outside the lattice or conflicts
    /// with another.
    pub fn new(
        lattice: L,
        left: &Domain,
        right: &Domain,
        entries: impl IntoIterator<Item = (impl StateKey, impl StateKey, impl IntoDegree<L>)>,
    ) -> Result<Self> {
        let mut listed = Vec::new();
        for ((x, u, degree), entry) in entries.into_iter().zip(1..) {
            let degree = degree.into_degree(&lattice);
            let degree =
                degree.map_err(|fault| InputFault::from(fault).at(Place::of_entry(entry)))?;
            listed.push((left.index_of(x)?, right.index_of(u)?, degree, entry));
        }
        Self::from_listed(lattice, left.clone(), right.clone(), listed, Place::of_entry)
    }

    /// The last field of an entry says where it was given, in the terms of `place`.
    pub(crate) fn from_listed(
        lattice: L,
        left: Domain,
        right: Domain,
        mut listed: Vec<(StateIndex, StateIndex, L::Value, usize)>,
        place: fn(usize) -> Place,
    ) -> Result<Self> {
        sort_by_word(&mut listed, |entry| (entry.0.index() as u64) << 32 | entry.1.index() as u64);
        listed.dedup_by(|a, b| (a.0, a.1, &a.2) == (b.0, b.1, &b.2));
        if let Some([a, b]) = listed.windows(2).find(|w| (w[0].0, w[0].1) == (w[1].0, w[1].1)) {
            let pair = format!("the pair `{}`, `{}`", left.name_of(a.0), right.name_of(a.1));
            return Err(InputFault::conflict(pair, &a.2, &b.2, place(a.3)).at(place(b.3)));
        }
        let mut listed = listed.into_iter().peekable();
        Self::try_from_rows(lattice, &left, &right, |x| {
            std::iter::from_fn(|| listed.next_if(|entry| entry.0 == x).map(|e| (e.1, e.2)))
                .collect()
        })
    }

    /// Asks for the rows in order. A row may be in any order and repeat a state: its degrees join.
    pub(crate) fn from_rows(
        lattice: L,
        left: &Domain,
        right: &Domain,
        mut row_of: impl FnMut(StateIndex) -> Vec<(StateIndex, L::Value)>,
    ) -> Self {
        let mut rows = Groups::new();
        left.indices().for_each(|x| rows.push(joined(&lattice, row_of(x))));
        Self::of(lattice, left, right, Arc::new(rows))
    }

    /// As [`from_rows`](Self::from_rows), but refuses a result that outgrows the free memory.
    pub(crate) fn try_from_rows(
        lattice: L,
        left: &Domain,
        right: &Domain,
        mut row_of: impl FnMut(StateIndex) -> Vec<(StateIndex, L::Value)>,
    ) -> Result<Self> {
        let mut rows = Groups::new();
        for x in left.indices() {
            rows.try_push("the relation", joined(&lattice, row_of(x)))?;
        }
        Ok(Self::of(lattice, left, right, Arc::new(rows)))
    }

    pub(crate) fn of(
        lattice: L,
        left: &Domain,
        right: &Domain,
        entries: Arc<dyn Entries<L::Value>>,
    ) -> Self {
        Self { lattice, left: left.clone(), right: right.clone(), entries }
    }

    pub(crate) fn entries(&self) -> &Arc<dyn Entries<L::Value>> {
        &self.entries
    }

    /// A relation between the same states.
    pub(crate) fn with_entries<M: ResiduatedLattice>(
        &self,
        lattice: M,
        entries: Arc<dyn Entries<M::Value>>,
    ) -> FuzzyRelation<M> {
        FuzzyRelation::of(lattice, &self.left, &self.right, entries)
    }

    /// The lattice of the degrees.
    pub fn lattice(&self) -> &L {
        &self.lattice
    }

    /// The states on the left.
    pub fn left(&self) -> &Domain {
        &self.left
    }

    /// The states on the right.
    pub fn right(&self) -> &Domain {
        &self.right
    }

    /// The degree of a pair, each state given by name or by index.
    ///
    /// **An index is not a name.** States are counted in the order of their first mention, so with
    /// the edges `0 2` and `1 2`, `get(0, 1)` is `get("0", "2")`. Index and name agree in a model
    /// [`from_edges`](crate::KripkeModel::from_edges) or
    /// [`from_matrices`](crate::KripkeModel::from_matrices).
    ///
    /// # Errors
    ///
    /// [`Error::UnknownState`](crate::Error::UnknownState) if there is no such state.
    pub fn get(&self, left: impl StateKey, right: impl StateKey) -> Result<L::Value> {
        Ok(self.at(self.left.index_of(left)?, self.right.index_of(right)?))
    }

    pub(crate) fn at(&self, left: StateIndex, right: StateIndex) -> L::Value {
        self.entries.get(left, right).unwrap_or_else(|| self.lattice.zero())
    }

    pub(crate) fn row_entries(&self, left: StateIndex) -> Vec<(StateIndex, L::Value)> {
        self.entries.row(left)
    }

    /// The degrees of one left state with all right states.
    ///
    /// `z.row(x)?.into_iter().collect()` lists them, with names of their own.
    ///
    /// # Errors
    ///
    /// [`Error::UnknownState`](crate::Error::UnknownState) if there is no such state.
    pub fn row(&self, left: impl StateKey) -> Result<FuzzySet<L>> {
        let values = self.dense_row(self.left.index_of(left)?);
        Ok(FuzzySet::of(self.lattice.clone(), self.right.clone(), Column::Dense(values)))
    }

    /// All degrees, with a row for each left index and a column for each right one.
    ///
    /// # Errors
    ///
    /// [`Error::TooLarge`](crate::Error::TooLarge) if they do not fit in memory.
    pub fn to_matrix(&self) -> Result<Vec<Vec<L::Value>>> {
        let cells = self.left.len() as u64 * self.right.len() as u64;
        memory::ensure("the matrix", cells.saturating_mul(size_of::<L::Value>() as u64), None)?;
        Ok(self.left.indices().map(|x| self.dense_row(x)).collect())
    }

    fn dense_row(&self, left: StateIndex) -> Vec<L::Value> {
        let mut values = vec![self.lattice.zero(); self.right.len()];
        for (u, degree) in self.row_entries(left) {
            values[u.index()] = degree;
        }
        values
    }

    /// The nonzero entries by name, ordered by left and then by right index.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &str, L::Value)> {
        self.entries_by_index()
            .map(|(x, u, degree)| (self.left.name_of(x), self.right.name_of(u), degree))
    }

    /// The nonzero entries by index, in the same order.
    pub fn iter_ids(&self) -> impl Iterator<Item = (StateId, StateId, L::Value)> {
        self.entries_by_index()
            .map(|(x, u, degree)| (self.left.id_at(x), self.right.id_at(u), degree))
    }

    pub(crate) fn entries_by_index(
        &self,
    ) -> impl Iterator<Item = (StateIndex, StateIndex, L::Value)> {
        let row = |x| self.row_entries(x).into_iter().map(move |(u, degree)| (x, u, degree));
        self.left.indices().flat_map(row)
    }

    /// Counts and sums all pairs. On a computed relation this is far quicker than iterating.
    pub fn summary(&self) -> Summary {
        self.entries.summary().unwrap_or_else(|| {
            let (mut summary, one) =
                (Summary { nonzero: 0, ones: 0, sum: Some(0.0) }, self.lattice.one());
            for (.., degree) in self.entries_by_index() {
                summary.nonzero += 1;
                summary.ones += u64::from(degree == one);
                summary.sum = summary.sum.zip(self.lattice.to_f64(&degree)).map(|(a, b)| a + b);
            }
            summary
        })
    }
}

impl<L: ResiduatedLattice> fmt::Display for FuzzyRelation<L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let right: Vec<_> = self.right.names().map(tab_field).collect();
        for (x, name) in self.left.indices().zip(self.left.names().map(tab_field)) {
            for (u, degree) in self.row_entries(x) {
                writeln!(f, "{name}\t{}\t{degree}", right[u.index()])?;
            }
        }
        Ok(())
    }
}

impl<L: ResiduatedLattice> fmt::Debug for FuzzyRelation<L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter().map(|(x, u, degree)| ((x, u), degree))).finish()
    }
}
