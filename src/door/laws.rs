//! Refuses a caller's lattice that plainly breaks a law on the degrees of a question.
//!
//! The lattice may round without saying so, in floating point or to whole steps. So only such laws are tried
//! as rounding cannot break by much, and two values that print as nearly the same numbers count as equal.

use super::Unscaled;
use crate::error::{LatticeFault, Law};
use crate::lattice::ResiduatedLattice;
use crate::lattice::grade::Grade;
use crate::lattice::structure::Form;

/// The most degrees that are tried, each with the ends and with two others.
pub(crate) const SPOTS: usize = 12;

/// Two printed numbers are nearly the same if they differ by this share of 1, or of their size.
const PLAINLY: f64 = 1e-4;

impl Unscaled {
    /// Tries some degrees of each of the `lists`. The crate's own lattices, and generators, need no trying.
    pub fn check_laws(&self, lists: &[&[Grade]]) -> Result<(), LatticeFault> {
        let is_free = |form: &Form<Grade>| {
            matches!(form, Form::General | Form::Rounded(_) | Form::Godel | Form::Cancellative)
        };
        if self.grades.is_shipped() || !self.claim().has(&is_free) || self.claim().may_need_scale()
        {
            return Ok(());
        }
        let spread = |list: &&[Grade]| {
            list.iter()
                .step_by((list.len() * lists.len()).div_ceil(SPOTS).max(1))
                .cloned()
                .collect::<Vec<_>>()
        };
        let ends = [self.one(), self.zero()];
        let spots: Vec<Grade> = lists.iter().flat_map(spread).filter(|it| *it != ends[1]).collect();
        for (at, a) in spots.iter().enumerate() {
            let [next, far] = [1, spots.len() / 2].map(|ahead| &spots[(at + ahead) % spots.len()]);
            for b in [a, next, far, &ends[0], &ends[1]] {
                if let Some(law) = self.broken_law(a, b, next) {
                    let [product, residuum] =
                        [self.grades.multiply(a, b), self.grades.residuum(a, b)];
                    let [a, b, product, residuum] =
                        [a, b, &product, &residuum].map(|it| self.spell(it));
                    let values =
                        format!("in {self:?}, {a} ⊗ {b} = {product} and {a} ⇒ {b} = {residuum}");
                    return Err(LatticeFault::Lawless { law, values });
                }
            }
        }
        Ok(())
    }

    fn broken_law(&self, a: &Grade, b: &Grade, c: &Grade) -> Option<Law> {
        let (l, one) = (&self.grades, &self.one());
        let nearly_leq = |a: &Grade, b: &Grade| l.leq(a, b) || self.are_near(a, &l.meet(a, b));
        let (meet, join, product, residuum) =
            (l.meet(a, b), l.join(a, b), l.multiply(a, b), l.residuum(a, b));
        let is_greatest = |c| {
            nearly_leq(c, &residuum) || {
                let less = l.multiply(a, c);
                !l.leq(&less, b) || self.are_near(&less, b)
            }
        };
        let laws: [(Law, &dyn Fn() -> bool); 7] = [
            (Law::Bounds, &|| l.leq(&l.zero(), a) && l.leq(a, one)),
            (Law::Meet, &|| nearly_leq(&meet, a) && nearly_leq(&meet, b)),
            (Law::Join, &|| nearly_leq(a, &join) && nearly_leq(b, &join)),
            (Law::Unit, &|| b != one || self.are_near(&product, a)),
            (Law::Commutativity, &|| self.are_near(&product, &l.multiply(b, a))),
            (Law::Adjunction, &|| {
                nearly_leq(&l.multiply(a, &residuum), b)
                    && (!l.leq(a, b) || self.are_near(&residuum, one))
            }),
            (Law::Adjunction, &|| {
                [a, b, c].into_iter().all(is_greatest) && self.are_near(&l.residuum(one, a), a)
            }),
        ];
        laws.into_iter().find(|(_, holds)| !holds()).map(|law| law.0)
    }

    /// Whether two values print alike, but for the last digits of their fractions.
    fn are_near(&self, a: &Grade, b: &Grade) -> bool {
        let is_mark = |c: char| !c.is_ascii_digit() && !".e-".contains(c);
        let are_near = |(x, y): (&str, &str)| match (x.parse::<f64>(), y.parse::<f64>()) {
            (Ok(x), Ok(y)) => (x - y).abs() <= PLAINLY * x.abs().max(1.0),
            _ => x == y,
        };
        a == b || {
            let [a, b] = [a, b].map(|grade| self.spell(grade));
            a.matches(is_mark).eq(b.matches(is_mark))
                && a.split(is_mark).zip(b.split(is_mark)).all(are_near)
        }
    }
}
