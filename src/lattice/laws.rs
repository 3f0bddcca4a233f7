//! Tests a lattice against the laws that the algorithms rely on.

use std::fmt::{self, Debug, Display};

use super::{Family, Numbers, ResiduatedLattice, Structure};
use crate::util::IndexSet;

/// A law of residuated lattices.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Law {
    /// Every operation gives an element.
    Closure,
    /// `≤` is a partial order.
    Order,
    /// `0 ≤ a ≤ 1`.
    Bounds,
    /// `∧` is the greatest lower bound.
    Meet,
    /// `∨` is the least upper bound.
    Join,
    /// `a ⊗ 1 = a`.
    Unit,
    /// `a ⊗ b = b ⊗ a`.
    Commutativity,
    /// `(a ⊗ b) ⊗ c = a ⊗ (b ⊗ c)`.
    Associativity,
    /// `a ⊗ b ≤ c` exactly when `a ≤ (b ⇒ c)`.
    Adjunction,
    /// Overridden `biresiduum` and `negation` agree with their definitions.
    Derived,
    /// The lattice is what its [`Structure`] claims.
    Structure,
}

impl Display for Law {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Closure => "closure (every operation gives an element)",
            Self::Order => "order (≤ is reflexive, antisymmetric and transitive)",
            Self::Bounds => "bounds (0 ≤ a ≤ 1)",
            Self::Meet => "meet (a ∧ b is the greatest lower bound)",
            Self::Join => "join (a ∨ b is the least upper bound)",
            Self::Unit => "unit (a ⊗ 1 = a)",
            Self::Commutativity => "commutativity (a ⊗ b = b ⊗ a)",
            Self::Associativity => "associativity ((a ⊗ b) ⊗ c = a ⊗ (b ⊗ c))",
            Self::Adjunction => "adjunction (a ⊗ b ≤ c exactly when a ≤ b ⇒ c)",
            Self::Derived => "the definition of ⇔ or ¬",
            Self::Structure => "the declared structure",
        })
    }
}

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
/// a sample, success is a proof. The built-in floating-point lattices are allowed their rounding.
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
    let laws = Laws { l: lattice, structure: lattice.structure() };
    let verdict = |broken: Option<Law>, at: &[&L::Value]| match broken {
        Some(law) => Err(LawViolation { law, values: at.iter().copied().cloned().collect() }),
        None => Ok(()),
    };
    let pairs = || values.iter().flat_map(|a| values.iter().map(move |b| (a, b)));
    values.iter().try_for_each(|a| verdict(laws.of_one(a), &[a]))?;
    pairs().try_for_each(|(a, b)| verdict(laws.of_two(a, b), &[a, b]))?;
    for (a, b) in pairs() {
        values.iter().try_for_each(|c| verdict(laws.of_three(a, b, c), &[a, b, c]))?;
    }
    pairs()
        .try_for_each(|(a, b)| verdict((!laws.declared(a, b)).then_some(Law::Structure), &[a, b]))
}

struct Laws<'a, L: ResiduatedLattice> {
    l: &'a L,
    structure: Structure<L::Value>,
}

fn first_broken<const N: usize>(laws: [(Law, bool); N]) -> Option<Law> {
    laws.into_iter().find(|(_, holds)| !holds).map(|(law, _)| law)
}

impl<L: ResiduatedLattice> Laws<'_, L> {
    fn nearly_leq(&self, a: &L::Value, b: &L::Value) -> bool {
        self.l.leq(a, &self.structure.loosen(b, 0.0))
    }

    fn nearly_equal(&self, a: &L::Value, b: &L::Value) -> bool {
        self.nearly_leq(a, b) && self.nearly_leq(b, a)
    }

    fn of_one(&self, a: &L::Value) -> Option<Law> {
        let l = self.l;
        first_broken([
            (Law::Closure, l.contains(a)),
            (Law::Order, l.leq(a, a)),
            (Law::Bounds, l.leq(&l.zero(), a) && l.leq(a, &l.one())),
            (Law::Unit, l.multiply(a, &l.one()) == *a),
            (Law::Derived, l.negation(a) == l.residuum(a, &l.zero())),
        ])
    }

    fn of_two(&self, a: &L::Value, b: &L::Value) -> Option<Law> {
        let l = self.l;
        let (meet, join, product, residuum) =
            (l.meet(a, b), l.join(a, b), l.multiply(a, b), l.residuum(a, b));
        first_broken([
            (Law::Closure, [&meet, &join, &product, &residuum].iter().all(|v| l.contains(v))),
            (Law::Order, a == b || !(l.leq(a, b) && l.leq(b, a))),
            (Law::Meet, l.leq(&meet, a) && l.leq(&meet, b)),
            (Law::Join, l.leq(a, &join) && l.leq(b, &join)),
            (Law::Commutativity, product == l.multiply(b, a)),
            (Law::Derived, l.biresiduum(a, b) == l.meet(&residuum, &l.residuum(b, a))),
        ])
    }

    fn of_three(&self, a: &L::Value, b: &L::Value, c: &L::Value) -> Option<Law> {
        let l = self.l;
        let (product, residuum) = (l.multiply(a, b), l.residuum(b, c));
        let regrouped = l.multiply(a, &l.multiply(b, c));
        first_broken([
            (Law::Order, !(l.leq(a, b) && l.leq(b, c)) || l.leq(a, c)),
            (Law::Meet, !(l.leq(c, a) && l.leq(c, b)) || l.leq(c, &l.meet(a, b))),
            (Law::Join, !(l.leq(a, c) && l.leq(b, c)) || l.leq(&l.join(a, b), c)),
            (Law::Associativity, self.nearly_equal(&l.multiply(&product, c), &regrouped)),
            (Law::Adjunction, !l.leq(&product, c) || self.nearly_leq(a, &residuum)),
            (Law::Adjunction, !l.leq(a, &residuum) || self.nearly_leq(&product, c)),
        ])
    }

    fn declared(&self, a: &L::Value, b: &L::Value) -> bool {
        let l = self.l;
        let product = l.multiply(a, b);
        let linear = l.leq(a, b) || l.leq(b, a);
        match (self.structure.family, self.structure.numbers) {
            (Family::Godel, _) => linear && product == l.meet(a, b),
            // Among chains, cancellation is what sets the product apart.
            (Family::Product, _) => {
                linear && (*a == l.zero() || self.nearly_equal(&l.residuum(a, &product), b))
            }
            (Family::Lukasiewicz, Numbers::Fractions { to, from }) => {
                let (Some((p, q)), Some((r, s))) = (to(a), to(b)) else { return linear };
                if q == 0 || s == 0 || p > q || r > s {
                    return false;
                }
                let whole = num_integer::lcm(u128::from(q), u128::from(s));
                let Ok(whole) = u64::try_from(whole) else { return linear };
                let (x, y) = (p * (whole / q), r * (whole / s));
                from(p, q) == *a
                    && l.leq(a, b) == (x <= y)
                    && from(x.saturating_sub(whole - y), whole) == product
            }
            _ => true,
        }
    }
}
