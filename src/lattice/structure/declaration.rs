//! Tests a lattice's declared [`Structure`] against its operations.

use std::any::Any;

use super::codec::Codec;
use super::measure::Measure;
use super::piece::Piece;
use super::rounding::{ACCURACY, Allowance, Towards};
use super::{Form, Fraction};
use crate::error::LatticeFault;
use crate::lattice::{Degree, ResiduatedLattice, Structure};

/// The most degrees of the models that a solving call tries.
const SPOTS: usize = 48;

/// A lattice with its claim.
pub(in crate::lattice) struct Declaration<'a, L: ResiduatedLattice> {
    pub lattice: &'a L,
    claim: &'a Structure<L::Value>,
    /// What says how much rounding to allow.
    pub rounding: Structure<L::Value>,
}

/// Tries a lattice's claim on its ends and on some of `count` degrees, each with itself and with a few
/// others. `degree` gives the one at a position.
pub(crate) fn spot_check<L: ResiduatedLattice>(
    lattice: &L,
    count: usize,
    degree: &dyn Fn(usize) -> L::Value,
) -> Result<(), LatticeFault> {
    let claim = lattice.structure();
    let declaration = Declaration::new(lattice, &claim);
    declaration.check_generators()?;
    let ends = [lattice.zero(), lattice.one()];
    let spots: Vec<_> = (0..count).step_by(count.div_ceil(SPOTS).max(1)).map(degree).collect();
    for (at, a) in spots.iter().enumerate() {
        let others = [0, 1, spots.len() / 2].map(|ahead| &spots[(at + ahead) % spots.len()]);
        for b in others.into_iter().chain(&ends) {
            if !declaration.holds_at(a, b) {
                let (product, residuum) = (lattice.multiply(a, b), lattice.residuum(a, b));
                let reason =
                    format!("in {lattice:?}, {a} ⊗ {b} = {product} and {a} ⇒ {b} = {residuum}");
                return Err(LatticeFault::Misdeclared { reason });
            }
        }
    }
    Ok(())
}

impl<'a, L: ResiduatedLattice> Declaration<'a, L> {
    pub fn new(lattice: &'a L, claim: &'a Structure<L::Value>) -> Self {
        // Arithmetic on `Degree` rounds, whether the lattice says so or not.
        let rounded = Structure::<Degree>::rounded();
        let rounding =
            (&rounded as &dyn Any).downcast_ref().filter(|_| !claim.rounds()).unwrap_or(claim);
        Self { lattice, claim, rounding: rounding.clone() }
    }

    pub fn nearly_equal(&self, a: &L::Value, b: &L::Value) -> bool {
        let nearly_leq = |a, b| {
            self.lattice
                .leq(a, &self.rounding.nudge(b, Towards::Top, Allowance::Tolerance(ACCURACY)))
        };
        a == b || (nearly_leq(a, b) && nearly_leq(b, a))
    }

    /// Tests each generator that the claim rests on by itself.
    pub fn check_generators(&self) -> Result<(), LatticeFault> {
        if let Form::Additive(_, Measure::Generated(generator)) = &self.claim.form {
            generator.check()?;
        }
        let mut pieces = self.claim.pieces().into_iter();
        pieces.try_for_each(|piece| Declaration::new(piece, piece.claim()).check_generators())
    }

    /// Whether the operations on `a` and `b` are those that the claim describes.
    pub fn holds_at(&self, a: &L::Value, b: &L::Value) -> bool {
        let l = self.lattice;
        let is_linear = || l.leq(a, b) || l.leq(b, a);
        match &self.claim.form {
            Form::General | Form::Rounded(_) | Form::Losses(..) => true,
            Form::Nilpotent(_) => {
                let product = l.multiply(a, b);
                is_linear() && (product == l.zero() || self.nearly_equal(&product, &l.meet(a, b)))
            }
            Form::Godel => is_linear() && l.multiply(a, b) == l.meet(a, b),
            Form::Cancellative | Form::Ratios(_) => {
                is_linear()
                    && (*a == l.zero() || self.nearly_equal(&l.residuum(a, &l.multiply(a, b)), b))
            }
            Form::Fractions(fractions) => {
                self.adds_fractions(fractions, a, b).unwrap_or_else(is_linear)
            }
            Form::Additive(numbers, measure) => self.adds_costs(numbers, measure, a, b),
            Form::Tabulated(levels, tables) => {
                let (i, j) = (levels.encode(a), levels.encode(b));
                l.multiply(a, b) == levels.decode(tables.product.at(i, j))
                    && l.residuum(a, b) == levels.decode(tables.residuum.at(i, j))
                    && l.leq(a, b) == tables.order.leq(i, j)
            }
            Form::Sum(..) | Form::Factors(_) => {
                self.claim.pieces().into_iter().all(|piece| self.projects_onto(piece, a, b))
            }
        }
    }

    /// `None` if the fractions are too large to tell.
    fn adds_fractions(
        &self,
        fractions: &Codec<L::Value, Option<Fraction>, Fraction>,
        a: &L::Value,
        b: &L::Value,
    ) -> Option<bool> {
        let (p, q) = fractions.encode(a)?;
        let (r, s) = fractions.encode(b)?;
        if q == 0 || s == 0 || p > q || r > s {
            return Some(false);
        }
        let whole = u64::try_from(num_integer::lcm(u128::from(q), u128::from(s))).ok()?;
        let (x, y) = (p * (whole / q), r * (whole / s));
        Some(
            fractions.decode((p, q)) == *a
                && self.lattice.leq(a, b) == (x <= y)
                && self.lattice.multiply(a, b)
                    == fractions.decode((x.saturating_sub(whole - y), whole)),
        )
    }

    fn adds_costs(
        &self,
        numbers: &Codec<L::Value, f64>,
        measure: &Measure,
        a: &L::Value,
        b: &L::Value,
    ) -> bool {
        let l = self.lattice;
        let cost = |value: &L::Value| measure.cost(numbers.encode(value));
        let (first, second) = (cost(a), cost(b));
        let size = [first, second].into_iter().filter(|cost| cost.is_finite()).sum::<f64>();
        // Either scale can magnify what is rounding in the other, so agreeing in one is enough.
        let costs = |value: L::Value, wanted: f64| {
            let wanted = wanted.min(measure.cap());
            cost(&value) == wanted
                || (cost(&value) - wanted).abs() <= ACCURACY * size
                || (numbers.encode(&value) - measure.number(wanted)).abs() <= ACCURACY
        };
        let is_ordered =
            first == second || l.leq(a, b) == (first > second) || costs(a.clone(), second);
        is_ordered
            && costs(l.multiply(a, b), first + second)
            && (first == second || costs(l.residuum(a, b), (second - first).max(0.0)))
    }

    /// Whether the projection keeps the product, and the piece's own claim holds.
    fn projects_onto(&self, piece: &Piece<L::Value>, a: &L::Value, b: &L::Value) -> bool {
        let product = piece.project(&self.lattice.multiply(a, b));
        let (a, b) = (piece.project(a), piece.project(b));
        self.nearly_equal(&product, &piece.multiply(&a, &b))
            && Declaration::new(piece, piece.claim()).holds_at(&a, &b)
    }
}
