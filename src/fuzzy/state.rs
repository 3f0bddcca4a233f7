//! The ways to name one state.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

use super::Domain;
use crate::util::index_type;

index_type! {
    /// The position of a state in a domain that is known from the context.
    pub(crate) StateIndex
}

/// A state of a [`Domain`]. Two are compared by their [`index`](Self::index).
///
/// It names the same state in a part of its domain, such as the rows of
/// [`compare_rows`](crate::Solver::compare_rows) or a [`restricted`](crate::KripkeModel::restricted) or
/// minimised model, and the other way round. A part that lacks the state refuses it. In an unrelated
/// domain it stands for its index.
#[derive(Clone, Copy, Default)]
pub struct StateId {
    pub(super) index: StateIndex,
    pub(super) in_whole: StateIndex,
    pub(super) family: u64,
}

impl StateId {
    /// The position in its own domain, counted from 0.
    #[inline]
    pub fn index(self) -> usize {
        self.index.index()
    }
}

impl PartialEq for StateId {
    fn eq(&self, other: &Self) -> bool {
        self.index == other.index
    }
}

impl Eq for StateId {}

impl PartialOrd for StateId {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for StateId {
    fn cmp(&self, other: &Self) -> Ordering {
        self.index.cmp(&other.index)
    }
}

impl Hash for StateId {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.index.hash(state);
    }
}

impl fmt::Debug for StateId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("StateId").field(&self.index()).finish()
    }
}

/// A way to name a state: a string, a [`StateId`] or a `usize` position.
///
/// Other integers need `as usize`: with a second integer type, `get(0, 1)` would have none.
pub trait StateKey: sealed::Key {}

impl<T: sealed::Key + ?Sized> StateKey for T {}

mod sealed {
    use super::{Domain, StateId, StateIndex};

    #[expect(unnameable_types, reason = "it seals `StateKey`")]
    pub trait Key {
        fn position(&self, domain: &Domain) -> Option<usize>;
        fn describe(&self) -> String;
    }

    impl Key for str {
        fn position(&self, domain: &Domain) -> Option<usize> {
            domain.position_of_name(self)
        }

        fn describe(&self) -> String {
            self.into()
        }
    }

    impl Key for String {
        fn position(&self, domain: &Domain) -> Option<usize> {
            self.as_str().position(domain)
        }

        fn describe(&self) -> String {
            self.clone()
        }
    }

    impl Key for usize {
        fn position(&self, _: &Domain) -> Option<usize> {
            Some(*self)
        }

        fn describe(&self) -> String {
            format!("at index {self}")
        }
    }

    impl Key for StateIndex {
        fn position(&self, _: &Domain) -> Option<usize> {
            Some(self.index())
        }

        fn describe(&self) -> String {
            self.index().describe()
        }
    }

    impl Key for StateId {
        fn position(&self, domain: &Domain) -> Option<usize> {
            domain.position_of_id(*self)
        }

        fn describe(&self) -> String {
            self.index().describe()
        }
    }

    impl<T: Key + ?Sized> Key for &T {
        fn position(&self, domain: &Domain) -> Option<usize> {
            (**self).position(domain)
        }

        fn describe(&self) -> String {
            (**self).describe()
        }
    }
}
