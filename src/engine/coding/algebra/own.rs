//! A lattice's own values and operations.

use std::mem::needs_drop;

use super::Algebra;
use crate::lattice::structure::Form;
use crate::lattice::structure::piece::{Operation, Piece};
use crate::lattice::structure::rounding::{Allowance, Towards};
use crate::lattice::{ResiduatedLattice, Structure, Traits, Value};
use crate::settings::Settings;
use crate::util::memory;

pub(in crate::engine) struct Own<'a, L: ResiduatedLattice> {
    whole: &'a L,
    /// If there is one, this summand or factor is meant, and not the whole lattice.
    piece: Option<&'a Piece<L::Value>>,
    zero: L::Value,
    one: L::Value,
    traits: Traits,
    /// The claim, if it says that the lattice rounds.
    rounding: Option<&'a Structure<L::Value>>,
    tolerance: f64,
    /// Whether a residuum is 1 or else 0, which keeps a relation crisp.
    crisp: bool,
}

impl<'a, L: ResiduatedLattice> Own<'a, L> {
    pub fn new(
        whole: &'a L,
        piece: Option<&'a Piece<L::Value>>,
        claim: &'a Structure<L::Value>,
        settings: &Settings,
    ) -> Self {
        let crisp = settings.crisp;
        Self {
            whole,
            piece,
            zero: piece.map_or_else(|| whole.zero(), Piece::zero),
            one: piece.map_or_else(|| whole.one(), Piece::one),
            // In a crisp relation a pair can fall only once.
            traits: if crisp { Traits::FINITE } else { claim.traits() },
            rounding: (claim.rounds() && !crisp).then_some(claim),
            // A sum comes here only for its approximants, where no cycle needs forgiving.
            tolerance: if matches!(claim.form, Form::Sum(..)) { 0.0 } else { settings.tolerance },
            crisp,
        }
    }

    #[inline(always)]
    fn apply(&self, operation: Operation, a: &L::Value, b: &L::Value) -> L::Value {
        match self.piece {
            _ if needs_drop::<L::Value>() => self.apply_on_heap(operation, a, b),
            None => operation.apply(self.whole, a, b),
            Some(piece) => in_piece(piece, operation, a.clone(), b.clone()),
        }
    }

    /// Beside arithmetic on the heap a call costs nothing, and a copy at each use would slow the build.
    #[inline(never)]
    fn apply_on_heap(&self, operation: Operation, a: &L::Value, b: &L::Value) -> L::Value {
        let result = self.piece.map_or_else(
            || operation.apply(self.whole, a, b),
            |piece| piece.apply(operation, a, b),
        );
        memory::spend_on(&result);
        result
    }

    #[inline(never)]
    fn is_below_on_heap(&self, a: &L::Value, b: &L::Value) -> bool {
        self.piece.map_or_else(|| self.whole.leq(a, b), |piece| piece.leq(a, b))
    }

    /// Whether `a` is at most `b`, once `b` is given the benefit of rounding and `tolerance`.
    #[inline]
    fn is_rounded_to(&self, a: &L::Value, b: &L::Value, tolerance: f64) -> bool {
        self.rounding.is_some_and(|claim| {
            *b != self.zero
                && self.leq(a, &claim.nudge(b, Towards::Top, Allowance::Tolerance(tolerance)))
        })
    }
}

/// The operands are passed by value, so that the loops over a whole lattice keep theirs in registers.
#[cold]
#[inline(never)]
fn in_piece<V: Value>(piece: &Piece<V>, operation: Operation, a: V, b: V) -> V {
    piece.apply(operation, &a, &b)
}

#[cold]
#[inline(never)]
fn is_below_in_piece<V: Value>(piece: &Piece<V>, a: V, b: V) -> bool {
    piece.leq(&a, &b)
}

impl<L: ResiduatedLattice> Algebra for Own<'_, L> {
    type Value = L::Value;

    fn traits(&self) -> Traits {
        self.traits
    }

    #[inline]
    fn zero(&self) -> L::Value {
        self.zero.clone()
    }

    #[inline]
    fn one(&self) -> L::Value {
        self.one.clone()
    }

    #[inline]
    fn leq(&self, a: &L::Value, b: &L::Value) -> bool {
        match self.piece {
            _ if needs_drop::<L::Value>() => self.is_below_on_heap(a, b),
            None => self.whole.leq(a, b),
            Some(piece) => is_below_in_piece(piece, a.clone(), b.clone()),
        }
    }

    #[inline]
    fn meet(&self, a: &L::Value, b: &L::Value) -> L::Value {
        self.apply(Operation::Meet, a, b)
    }

    #[inline]
    fn join(&self, a: &L::Value, b: &L::Value) -> L::Value {
        self.apply(Operation::Join, a, b)
    }

    #[inline]
    fn times(&self, a: &L::Value, b: &L::Value) -> L::Value {
        self.apply(Operation::Multiply, a, b)
    }

    /// A residuum may leap where its operands meet, so rounding must not decide whether they do.
    fn implies(&self, a: &L::Value, b: &L::Value) -> L::Value {
        if self.crisp {
            if self.leq(a, b) { self.one() } else { self.zero() }
        } else if self.is_rounded_to(a, b, 0.0) {
            self.one()
        } else {
            self.apply(Operation::Residuum, a, b)
        }
    }

    fn lowers(&self, offer: &L::Value, current: &L::Value) -> bool {
        !self.leq(current, offer) && !self.is_rounded_to(current, offer, self.tolerance)
    }
}
