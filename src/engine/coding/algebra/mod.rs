//! The arithmetic that the engine runs on: a lattice's own values, or integer codes for them.

mod coded;
mod levels;
mod own;
mod wide;

use std::borrow::Cow;

pub(in crate::engine) use coded::{Code, Coded, Rule};
pub(in crate::engine) use own::Own;
pub(in crate::engine) use wide::Wide;

use crate::lattice::Traits;

pub(in crate::engine) trait Algebra: Sync {
    type Value: Clone + PartialEq + Send + Sync;

    /// Whether [`loss`](Self::loss) orders the values.
    const HAS_LOSSES: bool = false;

    /// Whether its [`traits`](Self::traits) can ever call for a jump. If not, none is compiled for it.
    const MAY_JUMP: bool = true;

    fn traits(&self) -> Traits;

    /// Whether the losses come in so many sizes that equal steps would round nearly all of them to none.
    fn has_uneven_losses(&self) -> bool {
        false
    }
    fn zero(&self) -> Self::Value;
    fn one(&self) -> Self::Value;
    fn leq(&self, a: &Self::Value, b: &Self::Value) -> bool;
    fn meet(&self, a: &Self::Value, b: &Self::Value) -> Self::Value;
    fn join(&self, a: &Self::Value, b: &Self::Value) -> Self::Value;
    fn times(&self, a: &Self::Value, b: &Self::Value) -> Self::Value;
    fn implies(&self, a: &Self::Value, b: &Self::Value) -> Self::Value;

    /// `best ∨ (a ⊗ b)`.
    #[inline(always)]
    fn join_product(&self, best: Self::Value, a: &Self::Value, b: &Self::Value) -> Self::Value {
        self.join(&best, &self.times(a, b))
    }

    /// Whether `offer` takes more than the tolerance off `current`.
    fn lowers(&self, offer: &Self::Value, current: &Self::Value) -> bool;

    /// Whether further steps from `value` are still exact.
    fn in_range(&self, _value: &Self::Value) -> bool {
        true
    }

    /// A number that grows as `value` falls.
    fn loss(&self, _value: &Self::Value) -> u64 {
        0
    }

    /// A value whose [`loss`](Self::loss) is no more than `loss`, and that if it can be.
    fn at_most_losing(&self, _loss: u64) -> Self::Value {
        self.one()
    }

    /// What moves and labels of these degrees ask of the other state.
    fn demands<'w>(&self, weights: &'w [Self::Value]) -> Cow<'w, [Self::Value]> {
        Cow::Borrowed(weights)
    }
}
