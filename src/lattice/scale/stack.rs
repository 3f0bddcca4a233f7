//! The ordinal sum of the scales of some summands.

use std::sync::Arc;

use super::Fine;
use crate::lattice::structure::Form;
use crate::lattice::structure::codec::Codec;
use crate::lattice::structure::piece::{Piece, Summand};
use crate::lattice::{ResiduatedLattice, Structure, Value};

/// Chains from the lowest up, in which the top of each is the bottom of the next.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Stack<V>(pub Arc<[Piece<Fine<V>>]>);

impl<V: Value> Stack<V> {
    /// What `inner`, an element of the `nth` chain, is in the sum.
    pub fn element(&self, nth: usize, inner: Fine<V>) -> Fine<V> {
        match self.0.get(nth + 1) {
            Some(next) if inner == self.0[nth].one() => {
                Fine::Summand(nth + 1, Arc::new(next.zero()))
            }
            Some(_) | None => Fine::Summand(nth, Arc::new(inner)),
        }
    }

    /// The element of the `nth` chain that is nearest to `value`.
    fn project(&self, nth: usize, value: &Fine<V>) -> Fine<V> {
        let (own, inner) = value.summand();
        match own.cmp(&nth) {
            std::cmp::Ordering::Less => self.0[nth].zero(),
            std::cmp::Ordering::Equal => inner.clone(),
            std::cmp::Ordering::Greater => self.0[nth].one(),
        }
    }
}

impl<V: Value> ResiduatedLattice for Stack<V> {
    type Value = Fine<V>;

    fn zero(&self) -> Fine<V> {
        self.element(0, self.0[0].zero())
    }

    fn one(&self) -> Fine<V> {
        let last = self.0.len() - 1;
        self.element(last, self.0[last].one())
    }

    fn leq(&self, a: &Fine<V>, b: &Fine<V>) -> bool {
        let ((i, a), (j, b)) = (a.summand(), b.summand());
        i < j || (i == j && self.0[i].leq(a, b))
    }

    fn meet(&self, a: &Fine<V>, b: &Fine<V>) -> Fine<V> {
        if self.leq(a, b) { a } else { b }.clone()
    }

    fn join(&self, a: &Fine<V>, b: &Fine<V>) -> Fine<V> {
        if self.leq(a, b) { b } else { a }.clone()
    }

    fn multiply(&self, a: &Fine<V>, b: &Fine<V>) -> Fine<V> {
        match (a.summand(), b.summand()) {
            ((i, a), (j, b)) if i == j => self.element(i, self.0[i].multiply(a, b)),
            _ => self.meet(a, b),
        }
    }

    fn residuum(&self, a: &Fine<V>, b: &Fine<V>) -> Fine<V> {
        match (a.summand(), b.summand()) {
            _ if self.leq(a, b) => self.one(),
            ((i, a), (j, b)) if i == j => match self.0[i].residuum(a, b) {
                // The chain takes the two for the same.
                rest if rest == self.0[i].one() => self.one(),
                rest => self.element(i, rest),
            },
            _ => b.clone(),
        }
    }

    fn structure(&self) -> Structure<Fine<V>> {
        let summands = self.0.iter().enumerate().map(|(nth, piece)| {
            let [there, back] = [self.clone(), self.clone()];
            let codec = Codec::new(
                move |value| there.project(nth, value),
                move |inner| back.element(nth, inner),
            );
            // No relation is summed in a scale, so the width is never read.
            Summand { piece: piece.through(&codec), width: 0.0 }
        });
        Structure::of(Form::Sum(None, summands.collect()))
    }
}
