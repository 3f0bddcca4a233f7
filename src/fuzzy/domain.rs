//! The states of a model, by name and by index.

use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::{Arc, OnceLock};

use super::{StateId, StateIndex, StateKey};
use crate::error::{Error, Result};
use crate::util::IndexSet;
use crate::util::names::Names;

/// The most states of one model. The states of two models still share one 32-bit range.
pub(crate) const MAX_STATES: u64 = 1_000_000_000;

/// The named states of a model, a set or one side of a relation. Clones share their storage.
///
/// Two domains are equal when they have the same names, in any order.
#[derive(Clone)]
pub struct Domain(Arc<States>);

struct States {
    names: Names,
    /// Tells the whole that these states are, or are a part of: a hash of its names in their order.
    family: OnceLock<u64>,
    /// If they are a part, their indices in the whole.
    in_whole: Option<IndexSet<StateIndex>>,
}

impl PartialEq for Domain {
    fn eq(&self, other: &Self) -> bool {
        self.0.names == other.0.names
    }
}

impl Eq for Domain {}

impl Domain {
    /// The domain of `names`, in the order of their first mention.
    pub fn new(names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        Self::of(names.into_iter().collect())
    }

    pub(crate) fn of(names: Names) -> Self {
        Self(Arc::new(States { names, family: OnceLock::new(), in_whole: None }))
    }

    #[cfg(feature = "io")]
    pub(crate) fn as_names(&self) -> &Names {
        &self.0.names
    }

    /// The `states`, in the order of their first mention. A [`StateId`] of either domain names the same
    /// state in the other.
    pub(crate) fn part(&self, states: impl IntoIterator<Item = StateIndex>) -> Self {
        let states: IndexSet<StateIndex> = states.into_iter().collect();
        Self(Arc::new(States {
            names: Names::distinct(states.iter().map(|&state| self.name_of(state))),
            family: self.family().into(),
            in_whole: Some(states.iter().map(|&state| self.id_at(state).in_whole).collect()),
        }))
    }

    fn family(&self) -> u64 {
        *self.0.family.get_or_init(|| {
            let mut hasher = foldhash::quality::FixedState::default().build_hasher();
            self.names().for_each(|name| name.hash(&mut hasher));
            hasher.finish()
        })
    }

    pub(crate) fn id_at(&self, index: StateIndex) -> StateId {
        let in_whole = self.0.in_whole.as_ref().map_or(index, |part| part[index.index()]);
        StateId { index, in_whole, family: self.family() }
    }

    pub(super) fn position_of_name(&self, name: &str) -> Option<usize> {
        self.0.names.position(name)
    }

    pub(super) fn position_of_id(&self, id: StateId) -> Option<usize> {
        match &self.0.in_whole {
            None if id.index == id.in_whole => Some(id.index()),
            _ if id.family != self.family() => Some(id.index()),
            None => Some(id.in_whole.index()),
            Some(part) => part.get_index_of(&id.in_whole),
        }
    }

    /// The number of states.
    pub fn len(&self) -> usize {
        self.0.names.len()
    }

    /// Whether there is no state. The domain of a model always has one.
    pub fn is_empty(&self) -> bool {
        self.0.names.is_empty()
    }

    /// The index of a state.
    ///
    /// # Errors
    ///
    /// [`Error::UnknownState`] if there is no such state.
    pub fn id(&self, state: impl StateKey) -> Result<StateId> {
        Ok(self.id_at(self.index_of(state)?))
    }

    pub(crate) fn index_of(&self, state: impl StateKey) -> Result<StateIndex> {
        let index = state.position(self).filter(|&index| index < self.len());
        index.map(StateIndex::new).ok_or_else(|| Error::UnknownState { state: state.describe() })
    }

    /// The name of a state.
    ///
    /// # Errors
    ///
    /// [`Error::UnknownState`] if there is no such state.
    pub fn name(&self, state: impl StateKey) -> Result<&str> {
        Ok(self.name_of(self.index_of(state)?))
    }

    pub(crate) fn name_of(&self, state: StateIndex) -> &str {
        &self.0.names[state.index()]
    }

    /// All indices, in order.
    pub fn ids(&self) -> impl ExactSizeIterator<Item = StateId> + Clone + use<> {
        let domain = self.clone();
        self.indices().map(move |index| domain.id_at(index))
    }

    pub(crate) fn indices(&self) -> impl ExactSizeIterator<Item = StateIndex> + Clone + use<> {
        (0..self.len()).map(StateIndex::new)
    }

    /// All names, in the order of their indices.
    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.0.names.iter()
    }

    /// Whether the two are clones, and so have the same indices.
    pub(super) fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// For each state here, its index in `other`, which must have the same names.
    pub(crate) fn align(&self, other: &Self) -> Result<Vec<StateIndex>> {
        if self.is(other) {
            return Ok(self.indices().collect());
        }
        let only_in = |a: &Self, b: &Self| {
            a.names().find(|name| b.position_of_name(name).is_none()).map(String::from)
        };
        match only_in(self, other).or_else(|| only_in(other, self)) {
            Some(state) => Err(Error::DifferentDomains { state }),
            None => self.names().map(|name| other.index_of(name)).collect(),
        }
    }
}

impl fmt::Debug for Domain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.names.fmt(f)
    }
}
