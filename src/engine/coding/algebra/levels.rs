//! A finite lattice, by looking its operations up.

use super::Algebra;
use crate::lattice::Traits;
use crate::lattice::structure::tables::{Level, Tables};

impl Algebra for Tables {
    type Value = Level;

    const MAY_JUMP: bool = false;

    fn traits(&self) -> Traits {
        Traits::FINITE
    }

    #[inline(always)]
    fn zero(&self) -> Level {
        0
    }

    #[inline(always)]
    fn one(&self) -> Level {
        self.top()
    }

    #[inline(always)]
    fn leq(&self, a: &Level, b: &Level) -> bool {
        self.order.leq(*a, *b)
    }

    #[inline(always)]
    fn meet(&self, a: &Level, b: &Level) -> Level {
        self.order.meet(*a, *b)
    }

    #[inline(always)]
    fn join(&self, a: &Level, b: &Level) -> Level {
        self.order.join(*a, *b)
    }

    #[inline(always)]
    fn times(&self, a: &Level, b: &Level) -> Level {
        self.product.at(*a, *b)
    }

    #[inline(always)]
    fn implies(&self, a: &Level, b: &Level) -> Level {
        self.residuum.at(*a, *b)
    }

    #[inline(always)]
    fn lowers(&self, offer: &Level, current: &Level) -> bool {
        !self.order.leq(*current, *offer)
    }
}
