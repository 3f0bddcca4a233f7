//! The arithmetic that the engine runs on: a lattice's own values, or integer codes for them.
//!
//! In all three integer algebras 0 is the least degree, `top` the greatest, and the order is that
//! of the integers.

use num_traits::{PrimInt, Unsigned};

use crate::lattice::{Family, ResiduatedLattice};

pub(super) trait Algebra: Sync {
    type Value: Clone + PartialEq + Send + Sync;

    fn family(&self) -> Family;
    fn zero(&self) -> Self::Value;
    fn one(&self) -> Self::Value;
    fn leq(&self, a: &Self::Value, b: &Self::Value) -> bool;
    fn meet(&self, a: &Self::Value, b: &Self::Value) -> Self::Value;
    fn join(&self, a: &Self::Value, b: &Self::Value) -> Self::Value;
    fn times(&self, a: &Self::Value, b: &Self::Value) -> Self::Value;
    fn implies(&self, a: &Self::Value, b: &Self::Value) -> Self::Value;

    /// Whether `offer` takes more than the tolerance off `current`.
    fn lowers(&self, offer: &Self::Value, current: &Self::Value) -> bool;

    /// Whether further steps from `value` are still exact.
    fn in_range(&self, _value: &Self::Value) -> bool {
        true
    }
}

/// A lattice's own operations.
pub(super) struct Own<'a, L> {
    lattice: &'a L,
    family: Family,
}

impl<'a, L: ResiduatedLattice> Own<'a, L> {
    pub fn new(lattice: &'a L) -> Self {
        Self { lattice, family: lattice.structure().family }
    }
}

impl<L: ResiduatedLattice> Algebra for Own<'_, L> {
    type Value = L::Value;

    fn family(&self) -> Family {
        self.family
    }

    fn zero(&self) -> L::Value {
        self.lattice.zero()
    }

    fn one(&self) -> L::Value {
        self.lattice.one()
    }

    fn leq(&self, a: &L::Value, b: &L::Value) -> bool {
        self.lattice.leq(a, b)
    }

    fn meet(&self, a: &L::Value, b: &L::Value) -> L::Value {
        self.lattice.meet(a, b)
    }

    fn join(&self, a: &L::Value, b: &L::Value) -> L::Value {
        self.lattice.join(a, b)
    }

    fn times(&self, a: &L::Value, b: &L::Value) -> L::Value {
        self.lattice.multiply(a, b)
    }

    fn implies(&self, a: &L::Value, b: &L::Value) -> L::Value {
        self.lattice.residuum(a, b)
    }

    fn lowers(&self, offer: &L::Value, current: &L::Value) -> bool {
        !self.lattice.leq(current, offer)
    }
}

pub(super) trait Code: PrimInt + Unsigned + Send + Sync + 'static {}

impl<T: PrimInt + Unsigned + Send + Sync + 'static> Code for T {}

/// Gödel degrees by their rank.
#[derive(Clone, Copy)]
pub(super) struct Ranks<T> {
    pub top: T,
}

/// Łukasiewicz degrees as numerators over `top`.
#[derive(Clone, Copy)]
pub(super) struct Steps<T> {
    pub top: T,
    pub slack: T,
}

/// Product degrees as `top` plus their logarithm in fixed point, with 0 kept for degree 0.
///
/// `floor` is more than any one factor takes off, so a code above it stays positive for a step.
#[derive(Clone, Copy)]
pub(super) struct Logs<T> {
    pub top: T,
    pub slack: T,
    pub floor: T,
}

macro_rules! integer_order {
    ($family:ident) => {
        type Value = T;

        fn family(&self) -> Family {
            Family::$family
        }

        #[inline(always)]
        fn zero(&self) -> T {
            T::zero()
        }

        #[inline(always)]
        fn one(&self) -> T {
            self.top
        }

        #[inline(always)]
        fn leq(&self, a: &T, b: &T) -> bool {
            a <= b
        }

        #[inline(always)]
        fn meet(&self, a: &T, b: &T) -> T {
            *a.min(b)
        }

        #[inline(always)]
        fn join(&self, a: &T, b: &T) -> T {
            *a.max(b)
        }
    };
}

impl<T: Code> Algebra for Ranks<T> {
    integer_order!(Godel);

    #[inline(always)]
    fn times(&self, a: &T, b: &T) -> T {
        *a.min(b)
    }

    #[inline(always)]
    fn implies(&self, a: &T, b: &T) -> T {
        if a <= b { self.top } else { *b }
    }

    #[inline(always)]
    fn lowers(&self, offer: &T, current: &T) -> bool {
        offer < current
    }
}

impl<T: Code> Algebra for Steps<T> {
    integer_order!(Lukasiewicz);

    #[inline(always)]
    fn times(&self, a: &T, b: &T) -> T {
        b.saturating_sub(self.top - *a)
    }

    #[inline(always)]
    fn implies(&self, a: &T, b: &T) -> T {
        self.top - a.saturating_sub(*b)
    }

    #[inline(always)]
    fn lowers(&self, offer: &T, current: &T) -> bool {
        *offer < current.saturating_sub(self.slack)
    }
}

impl<T: Code> Algebra for Logs<T> {
    integer_order!(Product);

    /// An underflow gives 1 and not 0, so that `in_range` sees it.
    #[inline(always)]
    fn times(&self, a: &T, b: &T) -> T {
        b.saturating_sub(self.top - *a).max(T::one()).min(*a).min(*b)
    }

    #[inline(always)]
    fn implies(&self, a: &T, b: &T) -> T {
        if b.is_zero() && !a.is_zero() { T::zero() } else { self.top - a.saturating_sub(*b) }
    }

    #[inline(always)]
    fn lowers(&self, offer: &T, current: &T) -> bool {
        *offer < current.saturating_sub(self.slack)
    }

    #[inline(always)]
    fn in_range(&self, value: &T) -> bool {
        value.is_zero() || *value >= self.floor
    }
}

impl Logs<u64> {
    /// The same logarithms with room for any path that fits in memory.
    pub fn widened(&self) -> Logs<u128> {
        Logs { top: u128::MAX, slack: self.slack.into(), floor: self.floor.into() }
    }

    pub fn widen(code: u64) -> u128 {
        if code == 0 { 0 } else { u128::MAX - u128::from(u64::MAX - code) }
    }

    /// Codes that do not fit stand for degrees far below the range of `f64` anyway.
    pub fn narrow(code: u128) -> u64 {
        let loss = u64::try_from(u128::MAX - code).unwrap_or(u64::MAX);
        (u64::MAX - loss).max(u64::from(code != 0))
    }
}
