//! Operations on fuzzy relations. States match by name, and results are stored sparsely.

use super::{Domain, FuzzyRelation, StateIndex};
use crate::error::Result;
use crate::lattice::structure::rounding::{ACCURACY, Allowance, Towards};
use crate::lattice::{IntoDegree, ResiduatedLattice, same_lattice};
use crate::util::memory;

impl<L: ResiduatedLattice> FuzzyRelation<L> {
    /// Degree 1 between each state and itself, and 0 elsewhere.
    pub fn identity(lattice: L, domain: &Domain) -> Self {
        let one = lattice.one();
        Self::from_rows(lattice, domain, domain, |x| vec![(x, one.clone())])
    }

    /// `R⁻`, with `R⁻(y, x) = R(x, y)`.
    ///
    /// It stores each nonzero pair, which can take far more memory than a computed relation does.
    /// [`try_converse`](Self::try_converse) checks that first.
    pub fn converse(&self) -> Self {
        let mut columns = vec![Vec::new(); self.right().len()];
        self.entries_by_index().for_each(|(x, u, degree)| columns[u.index()].push((x, degree)));
        let column = |u: StateIndex| std::mem::take(&mut columns[u.index()]);
        Self::from_rows(self.lattice().clone(), self.right(), self.left(), column)
    }

    /// The [`converse`](Self::converse), if there is memory for it.
    ///
    /// # Errors
    ///
    /// [`Error::TooLarge`](crate::Error::TooLarge), before anything is allocated.
    pub fn try_converse(&self) -> Result<Self> {
        /// The columns and the result each hold every pair, in lists that double when full.
        const COPIES: u64 = 4;

        let pair_bytes = COPIES * size_of::<(StateIndex, L::Value)>() as u64;
        memory::ensure("the converse", self.summary().nonzero.saturating_mul(pair_bytes), None)?;
        Ok(self.converse())
    }

    /// `R ∘ S`, with `(R ∘ S)(x, z) = ⋁ R(x, y) ⊗ S(y, z)`.
    ///
    /// # Errors
    ///
    /// If the lattices or the states differ, or the result does not fit in memory.
    pub fn compose(&self, next: &Self) -> Result<Self> {
        let lattice = self.lattice();
        same_lattice(lattice, next.lattice())?;
        let middle = self.right().align(next.left())?;
        Self::try_from_rows(lattice.clone(), self.left(), next.right(), |x| {
            let mut row = foldhash::HashMap::default();
            for (y, first) in self.row_entries(x) {
                for (z, second) in next.row_entries(middle[y.index()]) {
                    let best = row.entry(z).or_insert_with(|| lattice.zero());
                    *best = lattice.join(best, &lattice.multiply(&first, &second));
                }
            }
            row.into_iter().collect()
        })
    }

    /// The union: the join at each pair.
    ///
    /// # Errors
    ///
    /// If the lattices or the states differ, or the result does not fit in memory.
    pub fn join(&self, other: &Self) -> Result<Self> {
        same_lattice(self.lattice(), other.lattice())?;
        let (rows, columns) =
            (self.left().align(other.left())?, other.right().align(self.right())?);
        Self::try_from_rows(self.lattice().clone(), self.left(), self.right(), |x| {
            let theirs = other.row_entries(rows[x.index()]).into_iter();
            theirs
                .map(|(u, degree)| (columns[u.index()], degree))
                .chain(self.row_entries(x))
                .collect()
        })
    }

    /// The intersection: the meet at each pair.
    ///
    /// # Errors
    ///
    /// If the lattices or the states differ, or the result does not fit in memory.
    pub fn meet(&self, other: &Self) -> Result<Self> {
        let (lattice, theirs) =
            (self.lattice(), other.seen_from(self.lattice(), self.left(), self.right())?);
        Self::try_from_rows(lattice.clone(), self.left(), self.right(), |x| {
            let row = self.row_entries(x).into_iter();
            row.map(|(u, degree)| (u, lattice.meet(&degree, &theirs(x, u)))).collect()
        })
    }

    /// Whether no pair has more here than in `other`.
    ///
    /// # Errors
    ///
    /// If the lattices or the states differ.
    pub fn leq(&self, other: &Self) -> Result<bool> {
        let theirs = other.seen_from(self.lattice(), self.left(), self.right())?;
        Ok(self.entries_by_index().all(|(x, u, degree)| self.lattice().leq(&degree, &theirs(x, u))))
    }

    /// Lookup by the indices of two other domains with the same names.
    pub(crate) fn seen_from<'a>(
        &'a self,
        lattice: &L,
        left: &Domain,
        right: &Domain,
    ) -> Result<impl Fn(StateIndex, StateIndex) -> L::Value + use<'a, L>> {
        same_lattice(lattice, self.lattice())?;
        let (rows, columns) = (left.align(self.left())?, right.align(self.right())?);
        Ok(move |x: StateIndex, u: StateIndex| self.at(rows[x.index()], columns[u.index()]))
    }

    /// The crisp relation of the pairs whose degree is at least `level`.
    ///
    /// # Errors
    ///
    /// If `level` is not in the lattice, or the result does not fit in memory.
    pub fn cut(&self, level: impl IntoDegree<L>) -> Result<Self> {
        let lattice = self.lattice();
        let level = level.into_degree(lattice)?;
        Self::try_from_rows(lattice.clone(), self.left(), self.right(), |x| {
            if level == lattice.zero() {
                return self.right().indices().map(|u| (u, lattice.one())).collect();
            }
            let kept =
                self.row_entries(x).into_iter().filter(|entry| lattice.leq(&level, &entry.1));
            kept.map(|(u, _)| (u, lattice.one())).collect()
        })
    }

    /// Whether both sides have the same states and `R(x, x) = 1` for all of them.
    pub fn is_reflexive(&self) -> bool {
        self.left().align(self.right()).is_ok_and(|same| {
            self.left().indices().zip(same).all(|(x, u)| self.at(x, u) == self.lattice().one())
        })
    }

    /// Whether both sides have the same states and `R(x, y) ⊗ R(y, z) ≤ R(x, z)` throughout.
    ///
    /// A lattice that rounds is allowed an error of 1e-9 in `R(x, z)`.
    pub fn is_transitive(&self) -> bool {
        let Ok(middle) = self.right().align(self.left()) else { return false };
        let (lattice, structure) = (self.lattice(), self.lattice().structure());
        // Just under the accuracy, so that a fault in the ninth decimal still shows.
        let error = Allowance::Error(0.9 * ACCURACY);
        let least = |degree: &L::Value| structure.nudge(degree, Towards::Bottom, Allowance::NONE);
        self.entries_by_index().all(|(x, y, first)| {
            self.row_entries(middle[y.index()]).iter().all(|(z, second)| {
                let direct = structure.nudge(&self.at(x, *z), Towards::Top, error);
                // A product may magnify the rounding of its factors.
                lattice.leq(&lattice.multiply(&first, second), &direct)
                    || lattice.leq(&lattice.multiply(&least(&first), &least(second)), &direct)
            })
        })
    }

    /// Whether the relation is reflexive and transitive.
    pub fn is_preorder(&self) -> bool {
        self.is_reflexive() && self.is_transitive()
    }
}

/// The same lattice, states and degrees; the order of the states does not matter.
impl<L: ResiduatedLattice> PartialEq for FuzzyRelation<L> {
    fn eq(&self, other: &Self) -> bool {
        self.leq(other).unwrap_or(false) && other.leq(self).unwrap_or(false)
    }
}
