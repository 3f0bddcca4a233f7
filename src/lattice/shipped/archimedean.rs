//! The continuous t-norms that have an additive generator.

use std::fmt;
use std::sync::Arc;

use super::float::LEAST_POSITIVE;
use crate::error::{LatticeFault, Result};
use crate::lattice::structure::generator::Generator;
use crate::lattice::structure::measure::Measure;
use crate::lattice::structure::rounding::tidy;
use crate::lattice::{Degree, ResiduatedLattice, Structure, unit_interval};

/// The t-norm `a ⊗ b = g⁻¹(min(g(0), g(a) + g(b)))` of an additive generator `g`, in floating point.
///
/// The engine computes on the costs `g(a)`, so it is as fast as over [`Product`](crate::Product) if
/// `g(0)` is infinite, and else as over [`Lukasiewicz`](crate::Lukasiewicz). The tolerance is a
/// cost too. `docs/numbers.md` states the accuracy.
///
/// ```
/// use fuzzy_kripke::{Archimedean, KripkeModel, greatest_simulation};
///
/// let p = 2.0;
/// let dombi = Archimedean::new(
///     format!("Dombi {p}"),
///     move |a| (1.0 / a - 1.0).powf(p),
///     move |cost| 1.0 / (1.0 + cost.powf(1.0 / p)),
/// )?;
/// let strong = KripkeModel::parse(dombi.clone(), "x x r 0.9")?;
/// let weak = KripkeModel::parse(dombi, "u u r 0.899999999")?;
/// assert_eq!(greatest_simulation(&strong, &weak)?.get("x", "u")?, 0.0);
/// # Ok::<(), fuzzy_kripke::Error>(())
/// ```
#[derive(Clone)]
pub struct Archimedean {
    pub(crate) origin: Origin,
    generator: Generator,
}

/// The call that made a t-norm.
#[derive(Clone, PartialEq)]
pub(crate) enum Origin {
    Hamacher(f64),
    Yager(f64),
    SchweizerSklar(f64),
    Given(Arc<str>),
}

impl Archimedean {
    /// The t-norm of `generator`, which must be continuous and fall strictly from its value at 0,
    /// which may be infinite, to 0 at 1. `inverse` must undo it.
    ///
    /// `name` is for messages. Two such lattices are equal if their names are, and their generators
    /// agree on 257 evenly spaced degrees.
    ///
    /// # Errors
    ///
    /// [`LatticeFault::NotDecreasing`] or [`LatticeFault::InverseMisfit`], if those degrees show it.
    pub fn new(
        name: impl AsRef<str>,
        generator: impl Fn(f64) -> f64 + Send + Sync + 'static,
        inverse: impl Fn(f64) -> f64 + Send + Sync + 'static,
    ) -> Result<Self> {
        let generator = Generator::new(generator, inverse);
        generator.check()?;
        Ok(Self { origin: Origin::Given(name.as_ref().into()), generator })
    }

    /// Hamacher's `ab / (γ + (1 − γ)(a + b − ab))`. With 1 it is the product, and with 2 Einstein's.
    ///
    /// # Errors
    ///
    /// [`LatticeFault::Parameter`], unless `gamma` is 0 or lies from 1e-100 to 1e100.
    pub fn hamacher(gamma: f64) -> Result<Self> {
        let is_allowed = gamma == 0.0 || (1e-100..=1e100).contains(&gamma);
        require(is_allowed, "the Hamacher t-norm", gamma, "0, or from 1e-100 to 1e100")?;
        let odds = |a: f64| (1.0 - a) / a;
        let made = if gamma == 0.0 {
            Self::new("", odds, |cost| 1.0 / (1.0 + cost))
        } else {
            let inverse = move |cost: f64| gamma / (gamma + cost.exp_m1());
            Self::new("", move |a| (gamma * odds(a)).ln_1p(), inverse)
        };
        Ok(Self { origin: Origin::Hamacher(gamma), ..made? })
    }

    /// Yager's `max(0, 1 − ((1 − a)^p + (1 − b)^p)^(1/p))`. With 1 it is Łukasiewicz's.
    ///
    /// # Errors
    ///
    /// [`LatticeFault::Parameter`], unless `p` lies from 0.001 to 1000.
    pub fn yager(p: f64) -> Result<Self> {
        require((1e-3..=1e3).contains(&p), "the Yager t-norm", p, "from 0.001 to 1000")?;
        let made = Self::new("", move |a| (1.0 - a).powf(p), move |cost| 1.0 - cost.powf(1.0 / p));
        Ok(Self { origin: Origin::Yager(p), ..made? })
    }

    /// Schweizer and Sklar's `max(0, a^p + b^p − 1)^(1/p)`. With 1 it is Łukasiewicz's, and towards
    /// 0 it tends to the product.
    ///
    /// # Errors
    ///
    /// [`LatticeFault::Parameter`], unless the size of `p` lies from 1e-6 to 100.
    pub fn schweizer_sklar(p: f64) -> Result<Self> {
        let allowed = "from 1e-6 to 100, or from -100 to -1e-6";
        require((1e-6..=1e2).contains(&p.abs()), "the Schweizer–Sklar t-norm", p, allowed)?;
        let generator = move |a: f64| -(p * a.ln()).exp_m1() / p;
        let made = Self::new("", generator, move |cost| ((-p * cost).ln_1p() / p).exp());
        Ok(Self { origin: Origin::SchweizerSklar(p), ..made? })
    }

    fn cost(&self, degree: &Degree) -> f64 {
        self.generator.cost(degree.to_f64())
    }

    /// The degree whose cost is that of `low`, plus `sign` times that of `high`, if the cost of `low`
    /// is out of the range of floating point. Two families reach that on ordinary degrees; their
    /// costs are powers, of which only the ratio is needed.
    fn out_of_range(&self, low: &Degree, high: &Degree, sign: f64) -> Option<f64> {
        let (cost, low, high) = (self.cost(low), low.to_f64(), high.to_f64());
        let factor = |ratio: f64, p: f64| (1.0 + sign * ratio.powf(p)).powf(p.recip());
        match self.origin {
            Origin::Yager(p) if cost < f64::MIN_POSITIVE / f64::EPSILON => {
                Some(1.0 - (1.0 - low) * factor((1.0 - high) / (1.0 - low), p))
            }
            Origin::SchweizerSklar(p) if cost > f64::MAX / 2.0 => Some(low * factor(high / low, p)),
            Origin::Hamacher(_)
            | Origin::Yager(_)
            | Origin::SchweizerSklar(_)
            | Origin::Given(_) => None,
        }
    }
}

fn require(holds: bool, family: &'static str, value: f64, allowed: &'static str) -> Result<()> {
    if holds { Ok(()) } else { Err(LatticeFault::Parameter { family, value, allowed }.into()) }
}

impl ResiduatedLattice for Archimedean {
    const HAS_OWN_ENGINE: bool = false;

    unit_interval!(Degree);

    fn multiply(&self, a: &Degree, b: &Degree) -> Degree {
        /// A sum this close to the cap is the cap: near it, the inverse may magnify rounding.
        const NEARLY_ALL: f64 = 1.0 - 4.0 * f64::EPSILON;

        let (low, high) = (a.min(b), a.max(b));
        if *low == Degree::ZERO || *high == Degree::ONE {
            return *low;
        }
        if let Some(product) = self.out_of_range(low, high, 1.0) {
            return Degree::clamped(tidy(product)).min(*low);
        }
        let cap = self.generator.cap();
        let cost = self.cost(low) + self.cost(high);
        if cap.is_finite() && cost >= cap * NEARLY_ALL {
            return Degree::ZERO;
        }
        Degree::clamped(tidy(self.generator.degree(cost)).max(LEAST_POSITIVE)).min(*low)
    }

    fn residuum(&self, a: &Degree, b: &Degree) -> Degree {
        if a <= b {
            return Degree::ONE;
        }
        if *a == Degree::ONE || (*b == Degree::ZERO && self.generator.cap().is_infinite()) {
            return *b;
        }
        let by_costs = || self.generator.degree(self.cost(b) - self.cost(a));
        Degree::clamped(tidy(self.out_of_range(b, a, -1.0).unwrap_or_else(by_costs))).max(*b)
    }

    fn structure(&self) -> Structure<Degree> {
        Structure::additive(Measure::Generated(self.generator.clone()))
    }
}

impl PartialEq for Archimedean {
    fn eq(&self, other: &Self) -> bool {
        self.origin == other.origin && self.generator.agrees_with(&other.generator)
    }
}

/// The call that makes the t-norm.
impl fmt::Debug for Archimedean {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.origin {
            Origin::Hamacher(gamma) => write!(f, "Archimedean::hamacher({gamma:?})"),
            Origin::Yager(p) => write!(f, "Archimedean::yager({p:?})"),
            Origin::SchweizerSklar(p) => write!(f, "Archimedean::schweizer_sklar({p:?})"),
            Origin::Given(name) => write!(f, "Archimedean::new({name:?}, …)"),
        }
    }
}
