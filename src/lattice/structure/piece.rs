//! A summand or a factor of a lattice, as a lattice of its own on the values of the whole.
//!
//! The types of the pieces are erased, so that a claim about the whole can be passed on as data.

use std::any::Any;
use std::fmt;
use std::sync::Arc;

use super::codec::Codec;
use crate::lattice::{ResiduatedLattice, Structure, Value};

/// One of the operations that take two elements.
#[derive(Clone, Copy)]
enum Operation {
    Meet,
    Join,
    Multiply,
    Residuum,
}

/// What a piece needs of a lattice, in a form that can be boxed.
trait Erased<V>: Send + Sync {
    fn bottom(&self) -> V;
    fn top(&self) -> V;
    fn apply(&self, operation: Operation, a: &V, b: &V) -> V;
    fn is_below(&self, a: &V, b: &V) -> bool;
    fn has(&self, value: &V) -> bool;
    fn number(&self, value: &V) -> Option<f64>;
    fn project(&self, value: &V) -> V;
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
        let pieces = self.pieces.each_ref().map(|piece| piece.through(outer));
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

    /// The same lattice on the values that `outer` turns into these.
    pub fn through<U: Value>(&self, outer: &Codec<U, V>) -> Piece<U> {
        let embedded = Embedded { inner: self.lattice.clone(), codec: outer.clone() };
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
        match operation {
            Operation::Meet => self.0.meet(a, b),
            Operation::Join => self.0.join(a, b),
            Operation::Multiply => self.0.multiply(a, b),
            Operation::Residuum => self.0.residuum(a, b),
        }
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

    fn project(&self, value: &L::Value) -> L::Value {
        self.0.meet(&self.0.join(value, &self.0.zero()), &self.0.one())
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
    inner: Arc<dyn Erased<W>>,
    codec: Codec<V, W>,
}

impl<V: Value, W: Value> Erased<V> for Embedded<V, W> {
    fn bottom(&self) -> V {
        self.codec.decode(self.inner.bottom())
    }

    fn top(&self) -> V {
        self.codec.decode(self.inner.top())
    }

    fn apply(&self, operation: Operation, a: &V, b: &V) -> V {
        let (inner_a, inner_b) = (self.codec.encode(a), self.codec.encode(b));
        // An operand comes back as it was given, whatever the way there and back would round.
        match self.inner.apply(operation, &inner_a, &inner_b) {
            result if result == inner_a => a.clone(),
            result if result == inner_b => b.clone(),
            result => self.codec.decode(result),
        }
    }

    fn is_below(&self, a: &V, b: &V) -> bool {
        self.inner.is_below(&self.codec.encode(a), &self.codec.encode(b))
    }

    fn has(&self, value: &V) -> bool {
        self.inner.has(&self.codec.encode(value))
    }

    fn number(&self, value: &V) -> Option<f64> {
        self.inner.number(&self.codec.encode(value))
    }

    fn project(&self, value: &V) -> V {
        self.codec.decode(self.inner.project(&self.codec.encode(value)))
    }

    fn origin(&self) -> &dyn Any {
        self.inner.origin()
    }

    fn has_origin(&self, origin: &dyn Any) -> bool {
        self.inner.has_origin(origin)
    }

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.inner.describe(f)
    }
}

impl<V: Value> ResiduatedLattice for Piece<V> {
    const MAY_HAVE_SCALE: bool = false;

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
