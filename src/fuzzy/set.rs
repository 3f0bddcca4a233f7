//! A degree for each state.

use std::fmt;

use super::matches::best;
use super::{Column, Domain, StateIndex, StateKey, joined};
use crate::error::{InputFault, Place, Result};
use crate::lattice::{IntoDegree, ResiduatedLattice, same_lattice};
use crate::text::tab_field;

/// A fuzzy subset of a [`Domain`], such as the value of a formula.
///
/// It prints as one `state⇥degree` line for every state.
#[derive(Clone)]
pub struct FuzzySet<L: ResiduatedLattice> {
    lattice: L,
    domain: Domain,
    values: Column<L::Value>,
}

impl<L: ResiduatedLattice> FuzzySet<L> {
    /// The set with the given degrees, and 0 elsewhere. Two degrees for one state are an error.
    ///
    /// # Errors
    ///
    /// [`Error::UnknownState`](crate::Error::UnknownState) for a state that is not there, and
    /// [`Error::Input`](crate::Error::Input) for a degree that is outside the lattice or conflicts
    /// with another.
    pub fn new(
        lattice: L,
        domain: &Domain,
        entries: impl IntoIterator<Item = (impl StateKey, impl IntoDegree<L>)>,
    ) -> Result<Self> {
        let mut given = foldhash::HashMap::default();
        for ((state, degree), entry) in entries.into_iter().zip(1..) {
            let refuse = |fault: InputFault| fault.at(Place::of_entry(entry));
            let state = domain.index_of(state)?;
            let degree = degree.into_degree(&lattice).map_err(|fault| refuse(fault.into()))?;
            if let Some((value, earlier)) = given.insert(state, (degree.clone(), entry))
                && value != degree
            {
                let (name, earlier) =
                    (format!("`{}`", domain.name_of(state)), Place::of_entry(earlier));
                return Err(refuse(InputFault::conflict(name, value, degree, earlier)));
            }
        }
        let entries = given.into_iter().map(|(state, (degree, _))| (state, degree)).collect();
        Ok(Self::of_entries(lattice, domain, entries))
    }

    pub(crate) fn of(lattice: L, domain: Domain, values: Column<L::Value>) -> Self {
        Self { lattice, domain, values }
    }

    fn of_entries(lattice: L, domain: &Domain, entries: Vec<(StateIndex, L::Value)>) -> Self {
        let values = Column::Sparse { rest: lattice.zero(), entries: joined(&lattice, entries) };
        Self::of(lattice, domain.clone(), values)
    }

    fn entries(&self) -> impl Iterator<Item = (StateIndex, L::Value)> {
        let support = self.values.support(self.domain.len(), self.lattice.zero());
        support.map(|(state, degree)| (state, degree.clone()))
    }

    /// Every state with its degree.
    fn all(&self) -> impl Iterator<Item = (&str, &L::Value)> {
        self.domain.names().zip(self.domain.indices().map(|x| self.values.get(x)))
    }

    /// The nonzero entries by their indices in `domain`, which must have their states.
    pub(crate) fn entries_in(&self, domain: &Domain) -> Result<Vec<(StateIndex, L::Value)>> {
        if self.domain.is(domain) {
            return Ok(self.entries().collect());
        }
        let entries = self.iter().map(|(name, degree)| Ok((domain.index_of(name)?, degree)));
        Ok(joined(&self.lattice, entries.collect::<Result<_>>()?))
    }

    /// The lattice of the degrees.
    pub fn lattice(&self) -> &L {
        &self.lattice
    }

    /// The states.
    pub fn domain(&self) -> &Domain {
        &self.domain
    }

    /// The degree of a state, given by name or by index. An index counts the states in the order
    /// of their first mention, so `get(1)` need not be `get("1")`.
    ///
    /// # Errors
    ///
    /// [`Error::UnknownState`](crate::Error::UnknownState) if there is no such state.
    pub fn get(&self, state: impl StateKey) -> Result<L::Value> {
        Ok(self.values.get(self.domain.index_of(state)?).clone())
    }

    /// The nonzero entries, in the order of the states.
    pub fn iter(&self) -> impl Iterator<Item = (&str, L::Value)> {
        self.entries().map(|(state, degree)| (self.domain.name_of(state), degree))
    }

    /// The `count` best nonzero entries, best first, in the order that
    /// [`FuzzyRelation::top`](crate::FuzzyRelation::top) gives a row.
    pub fn top(&self, count: usize) -> Vec<(&str, L::Value)> {
        let best = best(&self.lattice, self.entries().collect(), count).into_iter();
        best.map(|(state, degree)| (self.domain.name_of(state), degree)).collect()
    }

    /// The set of the entries whose degree is at least `level`, with their degrees.
    ///
    /// # Errors
    ///
    /// If `level` is not in the lattice.
    pub fn at_least(&self, level: impl IntoDegree<L>) -> Result<Self> {
        let level = level.into_degree(&self.lattice)?;
        let entries = self.entries().filter(|entry| self.lattice.leq(&level, &entry.1));
        Ok(Self::of_entries(self.lattice.clone(), &self.domain, entries.collect()))
    }

    /// The states whose degree is at least `level`.
    ///
    /// # Errors
    ///
    /// If `level` is not in the lattice.
    pub fn cut(&self, level: impl IntoDegree<L>) -> Result<Vec<&str>> {
        let level = level.into_degree(&self.lattice)?;
        Ok(self
            .all()
            .filter(|entry| self.lattice.leq(&level, entry.1))
            .map(|entry| entry.0)
            .collect())
    }

    /// The union: the join at each state. States match by name.
    ///
    /// # Errors
    ///
    /// If the lattices or the states differ.
    pub fn join(&self, other: &Self) -> Result<Self> {
        self.combine(other, L::join)
    }

    /// The intersection: the meet at each state.
    ///
    /// # Errors
    ///
    /// If the lattices or the states differ.
    pub fn meet(&self, other: &Self) -> Result<Self> {
        self.combine(other, L::meet)
    }

    /// Whether no state has more here than in `other`.
    ///
    /// # Errors
    ///
    /// If the lattices or the states differ.
    pub fn leq(&self, other: &Self) -> Result<bool> {
        Ok(self.meet(other)?.entries().eq(self.entries()))
    }

    fn combine(&self, other: &Self, op: fn(&L, &L::Value, &L::Value) -> L::Value) -> Result<Self> {
        same_lattice(&self.lattice, &other.lattice)?;
        let pairs = self.all().zip(self.domain.align(&other.domain)?);
        let values = pairs.map(|(own, there)| op(&self.lattice, own.1, other.values.get(there)));
        Ok(Self::of(self.lattice.clone(), self.domain.clone(), Column::Dense(values.collect())))
    }
}

/// The nonzero entries, as [`iter`](FuzzySet::iter) gives them, with names that outlive the set.
impl<L: ResiduatedLattice> IntoIterator for FuzzySet<L> {
    type Item = (String, L::Value);
    type IntoIter = std::vec::IntoIter<Self::Item>;

    fn into_iter(self) -> Self::IntoIter {
        Vec::from_iter(self.iter().map(|(name, degree)| (name.into(), degree))).into_iter()
    }
}

/// The same lattice, states and degrees; the order of the states does not matter.
impl<L: ResiduatedLattice> PartialEq for FuzzySet<L> {
    fn eq(&self, other: &Self) -> bool {
        self.leq(other).unwrap_or(false) && other.leq(self).unwrap_or(false)
    }
}

impl<L: ResiduatedLattice> fmt::Display for FuzzySet<L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.all().try_for_each(|(name, degree)| writeln!(f, "{}\t{degree}", tab_field(name)))
    }
}

impl<L: ResiduatedLattice> fmt::Debug for FuzzySet<L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}
