//! The elements of a scale.

use std::fmt;
use std::sync::Arc;

use super::Loss;
use crate::lattice::structure::codec::Codec;
use crate::lattice::{DegreePair, Value};

/// A degree of a lattice with values `V`, held without loss.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Fine<V> {
    /// In a piece that has no generator.
    Own(V),
    Loss(Loss),
    /// In the summand of this number. It is under that one's top, unless that is the last.
    Summand(usize, Arc<Self>),
    Pair(Arc<DegreePair<Self, Self>>),
}

impl<V: Value> fmt::Display for Fine<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}

/// Each lattice of a scale has elements of one variant, and is given no others.
impl<V: Value> Fine<V> {
    pub(super) fn own(&self) -> &V {
        let Self::Own(value) = self else { unreachable!("{self} is of another scale") };
        value
    }

    pub(super) fn loss(&self) -> &Loss {
        let Self::Loss(loss) = self else { unreachable!("{self} is of another scale") };
        loss
    }

    pub(super) fn summand(&self) -> (usize, &Self) {
        let Self::Summand(nth, inner) = self else { unreachable!("{self} is of another scale") };
        (*nth, inner)
    }

    pub(super) fn pair(&self) -> &DegreePair<Self, Self> {
        let Self::Pair(pair) = self else { unreachable!("{self} is of another scale") };
        pair
    }

    /// The way to what one variant holds.
    pub(super) fn codec<W: Value>(get: fn(&Self) -> &W, make: fn(W) -> Self) -> Codec<Self, W> {
        Codec::new(move |fine| get(fine).clone(), make)
    }
}
