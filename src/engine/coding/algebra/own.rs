//! A lattice's own values and operations.

use super::Algebra;
use crate::lattice::structure::Form;
use crate::lattice::structure::rounding::{Allowance, Towards};
use crate::lattice::{ResiduatedLattice, Structure, Traits};
use crate::settings::Settings;

pub(in crate::engine) struct Own<'a, L: ResiduatedLattice> {
    lattice: &'a L,
    traits: Traits,
    /// The claim, if it says that the lattice rounds.
    rounding: Option<&'a Structure<L::Value>>,
    tolerance: f64,
    /// Whether a residuum is 1 or else 0, which keeps a relation crisp.
    crisp: bool,
}

impl<'a, L: ResiduatedLattice> Own<'a, L> {
    pub fn new(lattice: &'a L, claim: &'a Structure<L::Value>, settings: &Settings) -> Self {
        if settings.crisp {
            // A pair can fall only once.
            return Self {
                lattice,
                traits: Traits::FINITE,
                rounding: None,
                tolerance: 0.0,
                crisp: true,
            };
        }
        // A sum comes here only for its approximants, where no cycle needs forgiving.
        let tolerance = if matches!(claim.form, Form::Sum(..)) { 0.0 } else { settings.tolerance };
        Self {
            lattice,
            traits: claim.traits(),
            rounding: claim.rounds().then_some(claim),
            tolerance,
            crisp: false,
        }
    }

    /// Whether `a` is at most `b`, once `b` is given the benefit of rounding and `tolerance`.
    #[inline]
    fn is_rounded_to(&self, a: &L::Value, b: &L::Value, tolerance: f64) -> bool {
        self.rounding.is_some_and(|claim| {
            *b != self.lattice.zero()
                && self
                    .lattice
                    .leq(a, &claim.nudge(b, Towards::Top, Allowance::Tolerance(tolerance)))
        })
    }
}

impl<L: ResiduatedLattice> Algebra for Own<'_, L> {
    type Value = L::Value;

    fn traits(&self) -> Traits {
        self.traits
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

    /// A residuum may leap where its operands meet, so rounding must not decide whether they do.
    fn implies(&self, a: &L::Value, b: &L::Value) -> L::Value {
        let lattice = self.lattice;
        if self.crisp {
            if lattice.leq(a, b) { lattice.one() } else { lattice.zero() }
        } else if self.is_rounded_to(a, b, 0.0) {
            lattice.one()
        } else {
            lattice.residuum(a, b)
        }
    }

    fn lowers(&self, offer: &L::Value, current: &L::Value) -> bool {
        !self.lattice.leq(current, offer) && !self.is_rounded_to(current, offer, self.tolerance)
    }
}
