//! Tests a lattice against the laws that the algorithms rely on.

use std::fmt::{Debug, Display};

use super::ResiduatedLattice;
use super::spelling::misread;
use super::structure::declaration::Declaration;
use super::structure::rounding::{ACCURACY, Allowance, Towards};
use crate::error::Law;
use crate::util::IndexSet;

/// A law that fails, with the values at which it does.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{law} fails at {}", assignment(.values))]
#[non_exhaustive]
pub struct LawViolation<V: Debug + Display> {
    /// The law.
    pub law: Law,
    /// The values of `a`, `b` and `c`, as far as the law has them.
    pub values: Vec<V>,
}

fn assignment(values: &[impl Display]) -> String {
    let named = ["a", "b", "c"].iter().zip(values).map(|(name, value)| format!("{name} = {value}"));
    named.collect::<Vec<_>>().join(", ")
}

/// Tests every law on all triples of `samples`, 0 and 1. With every element of a finite lattice as
/// a sample, success is a proof.
///
/// A lattice over [`Degree`](crate::Degree) is allowed its rounding: a law must hold once each
/// operand and result is moved by up to 1e-9.
///
/// # Errors
///
/// The first law that fails, with the values at which it does.
///
/// ```
/// use fuzzy_kripke::{FiniteChain, check_laws};
///
/// let chain = FiniteChain::from_table(&[[0, 0, 0], [0, 0, 1], [0, 1, 2]])?;
/// check_laws(&chain, chain.elements())?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn check_laws<L: ResiduatedLattice>(
    lattice: &L,
    samples: impl IntoIterator<Item = L::Value>,
) -> Result<(), LawViolation<L::Value>> {
    let values: IndexSet<_> = [lattice.zero(), lattice.one()].into_iter().chain(samples).collect();
    let claim = lattice.structure();
    let laws = Laws { l: lattice, declaration: Declaration::new(lattice, &claim) };
    let verdict = |broken: Option<Law>, at: &[&L::Value]| match broken {
        Some(law) => Err(LawViolation { law, values: at.iter().copied().cloned().collect() }),
        None => Ok(()),
    };
    let pairs = || values.iter().flat_map(|a| values.iter().map(move |b| (a, b)));
    values.iter().try_for_each(|a| verdict(laws.of_one(a), &[a]))?;
    pairs().try_for_each(|(a, b)| verdict(laws.of_two(a, b), &[a, b]))?;
    let unless = |holds: bool| (!holds).then_some(Law::Structure);
    let declared =
        pairs().try_for_each(|(a, b)| verdict(unless(laws.declaration.holds_at(a, b)), &[a, b]));
    // What is allowed for rounding comes from the claim, so a false one would blame another law.
    if claim.rounds() {
        declared.clone()?;
    }
    for (a, b) in pairs() {
        values.iter().try_for_each(|c| verdict(laws.of_three(a, b, c), &[a, b, c]))?;
    }
    declared?;
    verdict(unless(laws.declaration.check_generators().is_ok()), &[&values[0]])
}

struct Laws<'a, L: ResiduatedLattice> {
    l: &'a L,
    declaration: Declaration<'a, L>,
}

fn first_broken<const N: usize>(laws: [(Law, bool); N]) -> Option<Law> {
    laws.into_iter().find(|(_, holds)| !holds).map(|(law, _)| law)
}

impl<L: ResiduatedLattice> Laws<'_, L> {
    /// `value`, as far that way as rounding allows and the lattice has elements.
    fn nudge(&self, value: &L::Value, towards: Towards) -> L::Value {
        let nudged =
            self.declaration.rounding.nudge(value, towards, Allowance::Tolerance(ACCURACY));
        if self.l.contains(&nudged) { nudged } else { value.clone() }
    }

    /// The least or the most that `a ⊗ b` can be. An operation may magnify the rounding of its
    /// operands, so they are moved as well as the result.
    fn product(&self, a: &L::Value, b: &L::Value, towards: Towards) -> L::Value {
        self.nudge(&self.l.multiply(&self.nudge(a, towards), &self.nudge(b, towards)), towards)
    }

    /// Whether two ways of computing one value can agree.
    fn agree(
        &self,
        one: impl Fn(Towards) -> L::Value,
        other: impl Fn(Towards) -> L::Value,
    ) -> bool {
        self.l.leq(&one(Towards::Bottom), &other(Towards::Top))
            && self.l.leq(&other(Towards::Bottom), &one(Towards::Top))
    }

    fn of_one(&self, a: &L::Value) -> Option<Law> {
        let l = self.l;
        let nearly_equal = |a, b| self.declaration.nearly_equal(&a, &b);
        let is_digit = matches!(a.to_string().as_str(), "0" | "1");
        first_broken([
            (Law::Closure, l.contains(a)),
            (Law::Order, l.leq(a, a)),
            (Law::Bounds, l.leq(&l.zero(), a) && l.leq(a, &l.one())),
            (Law::Unit, nearly_equal(l.multiply(a, &l.one()), a.clone())),
            (Law::Derived, nearly_equal(l.negation(a), l.residuum(a, &l.zero()))),
            (Law::Spelling, !is_digit || misread(l, a).is_none()),
        ])
    }

    fn of_two(&self, a: &L::Value, b: &L::Value) -> Option<Law> {
        let l = self.l;
        let meet = l.meet(a, b);
        let join = l.join(a, b);
        let product = l.multiply(a, b);
        let residuum = l.residuum(a, b);
        let commutes = self.agree(|way| self.product(a, b, way), |way| self.product(b, a, way));
        let both_ways = l.meet(&residuum, &l.residuum(b, a));
        first_broken([
            (Law::Closure, [&meet, &join, &product, &residuum].iter().all(|v| l.contains(v))),
            (Law::Order, a == b || !(l.leq(a, b) && l.leq(b, a))),
            (Law::Meet, l.leq(&meet, a) && l.leq(&meet, b)),
            (Law::Join, l.leq(a, &join) && l.leq(b, &join)),
            (Law::Commutativity, commutes),
            (Law::Derived, self.declaration.nearly_equal(&l.biresiduum(a, b), &both_ways)),
        ])
    }

    fn of_three(&self, a: &L::Value, b: &L::Value, c: &L::Value) -> Option<Law> {
        let l = self.l;
        let regroups = self.agree(
            |way| self.product(&self.product(a, b, way), c, way),
            |way| self.product(a, &self.product(b, c, way), way),
        );
        let residuum = l.residuum(b, c);
        let most_allowed =
            l.residuum(&self.nudge(b, Towards::Bottom), &self.nudge(c, Towards::Top));
        let most_allowed = self.nudge(&most_allowed, Towards::Top);
        let fits = |factor| l.leq(&self.product(factor, b, Towards::Bottom), c);
        // Moving the operands would hide a residuum that is wrong just where they are equal.
        let is_reflexive = b != c || self.declaration.nearly_equal(&residuum, &l.one());
        first_broken([
            (Law::Order, !(l.leq(a, b) && l.leq(b, c)) || l.leq(a, c)),
            (Law::Meet, !(l.leq(c, a) && l.leq(c, b)) || l.leq(c, &l.meet(a, b))),
            (Law::Join, !(l.leq(a, c) && l.leq(b, c)) || l.leq(&l.join(a, b), c)),
            (Law::Associativity, regroups),
            (Law::Adjunction, !l.leq(&l.multiply(a, b), c) || l.leq(a, &most_allowed)),
            (Law::Adjunction, fits(&residuum) && (!l.leq(a, &residuum) || fits(a))),
            (Law::Adjunction, is_reflexive),
        ])
    }
}
