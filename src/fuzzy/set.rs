//! A degree for each state.

use std::fmt;

use super::{Domain, StateKey};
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
    values: Vec<L::Value>,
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
        let mut values = vec![lattice.zero(); domain.len()];
        let mut given = vec![None; domain.len()];
        for ((state, degree), entry) in entries.into_iter().zip(1..) {
            let refuse = |fault: InputFault| fault.at(Place::of_entry(entry));
            let state = domain.index_of(state)?;
            let degree = degree.into_degree(&lattice).map_err(|fault| refuse(fault.into()))?;
            let value = &mut values[state.index()];
            if let Some(earlier) = given[state.index()].replace(entry)
                && *value != degree
            {
                let name = format!("`{}`", domain.name_of(state));
                return Err(refuse(InputFault::conflict(
                    name,
                    value,
                    degree,
                    Place::of_entry(earlier),
                )));
            }
            *value = degree;
        }
        Ok(Self::of(lattice, domain.clone(), values))
    }

    pub(crate) fn of(lattice: L, domain: Domain, values: Vec<L::Value>) -> Self {
        Self { lattice, domain, values }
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
        Ok(self.values[self.domain.index_of(state)?.index()].clone())
    }

    /// The nonzero entries, in the order of the states.
    pub fn iter(&self) -> impl Iterator<Item = (&str, L::Value)> {
        let zero = self.lattice.zero();
        self.domain.names().zip(self.values.iter().cloned()).filter(move |entry| entry.1 != zero)
    }

    /// The states whose degree is at least `level`.
    ///
    /// # Errors
    ///
    /// If `level` is not in the lattice.
    pub fn cut(&self, level: impl IntoDegree<L>) -> Result<Vec<&str>> {
        let level = level.into_degree(&self.lattice)?;
        let entries = self.domain.names().zip(&self.values);
        Ok(entries.filter(|entry| self.lattice.leq(&level, entry.1)).map(|entry| entry.0).collect())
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
        Ok(self.meet(other)?.values == self.values)
    }

    fn combine(&self, other: &Self, op: fn(&L, &L::Value, &L::Value) -> L::Value) -> Result<Self> {
        same_lattice(&self.lattice, &other.lattice)?;
        let pairs = self.values.iter().zip(self.domain.align(&other.domain)?);
        let values = pairs.map(|(own, there)| op(&self.lattice, own, &other.values[there.index()]));
        Ok(Self::of(self.lattice.clone(), self.domain.clone(), values.collect()))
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
        let mut entries = self.domain.names().zip(&self.values);
        entries.try_for_each(|(name, degree)| writeln!(f, "{}\t{degree}", tab_field(name)))
    }
}

impl<L: ResiduatedLattice> fmt::Debug for FuzzySet<L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}
