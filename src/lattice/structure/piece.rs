//! A summand or a factor of a lattice, as a lattice of its own on the values of the whole.
//!
//! The types of the pieces are erased, so that a claim about the whole can be passed on as data.

use std::any::Any;
use std::fmt;
use std::sync::Arc;

use super::codec::Codec;
use crate::lattice::{ResiduatedLattice, Structure, Value};
use crate::util::both::Both;

/// One of the operations that take two elements.
#[derive(Clone, Copy)]
pub(crate) enum Operation {
    Meet,
    Join,
    Multiply,
    Residuum,
}

impl Operation {
    pub const COUNT: usize = 4;

    #[inline(always)]
    pub fn apply<L: ResiduatedLattice>(self, lattice: &L, a: &L::Value, b: &L::Value) -> L::Value {
        match self {
            Self::Meet => lattice.meet(a, b),
            Self::Join => lattice.join(a, b),
            Self::Multiply => lattice.multiply(a, b),
            Self::Residuum => lattice.residuum(a, b),
        }
    }
}

/// What a piece needs of a lattice, in a form that can be boxed.
pub(in crate::lattice) trait Erased<V>: Send + Sync {
    fn bottom(&self) -> V;
    fn top(&self) -> V;
    fn apply(&self, operation: Operation, a: &V, b: &V) -> V;
    fn is_below(&self, a: &V, b: &V) -> bool;
    fn has(&self, value: &V) -> bool;
    fn number(&self, value: &V) -> Option<f64>;

    /// What `value` amounts to here. Unless said otherwise, a value outside becomes the nearer end.
    fn project(&self, value: &V) -> V {
        self.apply(
            Operation::Meet,
            &self.apply(Operation::Join, value, &self.bottom()),
            &self.top(),
        )
    }

    /// The piece that this one shows on other values, if there is one.
    fn inner(&self) -> Option<&dyn Any> {
        None
    }

    /// The lattice that the piece was made from.
    fn origin(&self) -> &dyn Any;
    fn has_origin(&self, origin: &dyn Any) -> bool;
    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result;
}

/// A lattice whose elements are some of the values `V`, with a projection of all values onto them.
pub(crate) struct Piece<V> {
    lattice: Arc<dyn Erased<V>>,
    structure: Structure<V>,
}

/// A piece of an ordinal sum. Its `to_f64` runs from 0 to 1 over its own interval.
pub(crate) struct Summand<V> {
    pub piece: Piece<V>,
    /// The length of that interval.
    pub width: f64,
}

/// The pieces of a direct product. Each value is the join of its two projections.
pub(crate) struct Factors<V> {
    pub pieces: [Piece<V>; 2],
    /// The join of an element of the first piece and one of the second.
    pub join: Join<V>,
}

pub(crate) type Join<V> = Arc<dyn Fn(&V, &V) -> V + Send + Sync>;

impl<V: Value> Factors<V> {
    /// The same factors on the values that `outer` turns into these.
    pub fn through<U: Value>(&self, outer: &Codec<U, V>) -> Factors<U> {
        let pieces = self.pieces.each_ref().map_both(|piece| piece.through(outer));
        let join = self.join.clone();
        let outer = outer.clone();
        let join = move |a: &U, b: &U| outer.decode(join(&outer.encode(a), &outer.encode(b)));
        Factors { pieces, join: Arc::new(join) }
    }
}

impl<V: Value> Piece<V> {
    /// `lattice`, onto which a value outside it is projected by the nearer end.
    pub fn of(lattice: impl ResiduatedLattice<Value = V>) -> Self {
        Self { structure: lattice.structure(), lattice: Arc::new(Whole(lattice)) }
    }

    pub(in crate::lattice) fn erased(lattice: Arc<dyn Erased<V>>, structure: Structure<V>) -> Self {
        Self { lattice, structure }
    }

    /// The piece that [`through`](Self::through) made this one of, if its values are `W`.
    pub fn inner<W: Value>(&self) -> Option<&Piece<W>> {
        self.lattice.inner()?.downcast_ref()
    }

    pub fn apply(&self, operation: Operation, a: &V, b: &V) -> V {
        self.lattice.apply(operation, a, b)
    }

    /// The same lattice on the values that `outer` turns into these.
    pub fn through<U: Value>(&self, outer: &Codec<U, V>) -> Piece<U> {
        let embedded = Embedded { inner: self.clone(), codec: outer.clone() };
        Piece { structure: self.structure.through(outer), lattice: Arc::new(embedded) }
    }

    /// What `value` amounts to in this piece.
    pub fn project(&self, value: &V) -> V {
        self.lattice.project(value)
    }

    pub fn claim(&self) -> &Structure<V> {
        &self.structure
    }

    /// The lattice that the piece was made from, if it is an `L`.
    #[cfg(feature = "serde")]
    pub fn origin<L: Any>(&self) -> Option<&L> {
        self.lattice.origin().downcast_ref()
    }
}

struct Whole<L>(L);

impl<L: ResiduatedLattice> Erased<L::Value> for Whole<L> {
    fn bottom(&self) -> L::Value {
        self.0.zero()
    }

    fn top(&self) -> L::Value {
        self.0.one()
    }

    fn apply(&self, operation: Operation, a: &L::Value, b: &L::Value) -> L::Value {
        operation.apply(&self.0, a, b)
    }

    fn is_below(&self, a: &L::Value, b: &L::Value) -> bool {
        self.0.leq(a, b)
    }

    fn has(&self, value: &L::Value) -> bool {
        self.0.contains(value)
    }

    fn number(&self, value: &L::Value) -> Option<f64> {
        self.0.to_f64(value)
    }

    fn origin(&self) -> &dyn Any {
        &self.0
    }

    fn has_origin(&self, origin: &dyn Any) -> bool {
        origin.downcast_ref() == Some(&self.0)
    }

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

struct Embedded<V, W> {
    inner: Piece<W>,
    codec: Codec<V, W>,
}

impl<V: Value, W: Value> Erased<V> for Embedded<V, W> {
    fn bottom(&self) -> V {
        self.codec.decode(self.inner.lattice.bottom())
    }

    fn top(&self) -> V {
        self.codec.decode(self.inner.lattice.top())
    }

    fn apply(&self, operation: Operation, a: &V, b: &V) -> V {
        let (inner_a, inner_b) = (self.codec.encode(a), self.codec.encode(b));
        // An operand comes back as it was given, whatever the way there and back would round.
        match self.inner.lattice.apply(operation, &inner_a, &inner_b) {
            result if result == inner_a => a.clone(),
            result if result == inner_b => b.clone(),
            result => self.codec.decode(result),
        }
    }

    fn is_below(&self, a: &V, b: &V) -> bool {
        self.inner.lattice.is_below(&self.codec.encode(a), &self.codec.encode(b))
    }

    fn has(&self, value: &V) -> bool {
        self.inner.lattice.has(&self.codec.encode(value))
    }

    fn number(&self, value: &V) -> Option<f64> {
        self.inner.lattice.number(&self.codec.encode(value))
    }

    fn project(&self, value: &V) -> V {
        self.codec.decode(self.inner.lattice.project(&self.codec.encode(value)))
    }

    fn inner(&self) -> Option<&dyn Any> {
        Some(&self.inner)
    }

    fn origin(&self) -> &dyn Any {
        self.inner.lattice.origin()
    }

    fn has_origin(&self, origin: &dyn Any) -> bool {
        self.inner.lattice.has_origin(origin)
    }

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.inner.lattice.describe(f)
    }
}

impl<V: Value> ResiduatedLattice for Piece<V> {
    type Value = V;

    fn zero(&self) -> V {
        self.lattice.bottom()
    }

    fn one(&self) -> V {
        self.lattice.top()
    }

    fn meet(&self, a: &V, b: &V) -> V {
        self.lattice.apply(Operation::Meet, a, b)
    }

    fn join(&self, a: &V, b: &V) -> V {
        self.lattice.apply(Operation::Join, a, b)
    }

    fn multiply(&self, a: &V, b: &V) -> V {
        self.lattice.apply(Operation::Multiply, a, b)
    }

    fn residuum(&self, a: &V, b: &V) -> V {
        self.lattice.apply(Operation::Residuum, a, b)
    }

    fn leq(&self, a: &V, b: &V) -> bool {
        self.lattice.is_below(a, b)
    }

    fn contains(&self, value: &V) -> bool {
        self.lattice.has(value)
    }

    fn to_f64(&self, value: &V) -> Option<f64> {
        self.lattice.number(value)
    }

    fn structure(&self) -> Structure<V> {
        self.structure.clone()
    }
}

impl<V> Clone for Piece<V> {
    fn clone(&self) -> Self {
        Self { lattice: self.lattice.clone(), structure: self.structure.clone() }
    }
}

impl<V: PartialEq> PartialEq for Piece<V> {
    fn eq(&self, other: &Self) -> bool {
        let (mine, theirs) = (&self.lattice, &other.lattice);
        mine.has_origin(theirs.origin())
            && mine.bottom() == theirs.bottom()
            && mine.top() == theirs.top()
    }
}

impl<V> fmt::Debug for Piece<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.lattice.describe(f)
    }
}
