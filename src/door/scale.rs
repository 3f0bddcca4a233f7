//! The lattice in which one question is computed.
//!
//! For most lattices that is the caller's own. But an `f64` degree cannot hold what its cost under a
//! generator does. Under Yager's 0.05, `0.9 ⇒ 0.89` is `1 − 4e-48`, though its cost of 0.004 is
//! ordinary; under Yager's 20, `0.3 ⊗ 0.9` rounds to 0.3. There an algorithm *lifts* its degrees to
//! the whole numbers that the engine adds, runs unchanged on those, and *lowers* only its results.

use std::sync::Arc;

use super::entries::Rescaling;
use super::pricing::Pricing;
use super::sum::{InSummand, ScaledSum};
use super::{GivenModel, Model, Unscaled};
use crate::error::{LatticeFault, Result};
use crate::fuzzy::FuzzyRelation;
use crate::lattice::grade::{Grade, Grades, Packed};
use crate::lattice::loss::{Loss, Losses};
use crate::lattice::structure::Form;
use crate::lattice::structure::codec::Codec;
use crate::lattice::structure::measure::Measure;
use crate::lattice::structure::piece::{Factors, Piece};
use crate::lattice::structure::rounding::{REPORTING, Towards};
use crate::lattice::{DegreePair, DirectProduct, ResiduatedLattice};
use crate::model::Operands;
use crate::util::both::Both;
use crate::util::memory;

/// Plain costs are computed as they are, unless the least is under this share of the greatest.
const LEAST_SHARE: f64 = 1e-13;

/// Or unless it is under this, where what the default tolerance forgives is no longer far below it.
const LEAST_COST: f64 = 1e-4;

/// The most bytes that a degree takes while it is priced.
const PRICE_BYTES: u64 = 400;

/// What a scale is made for.
#[derive(Clone, Copy)]
pub(crate) enum Purpose {
    /// A fixpoint, or a check of one, with this tolerance.
    Solving(f64),
    /// The same where products may underflow, so that their logarithms are added.
    Adding(f64),
    /// Finitely many operations. A residuum forgives what rounding the costs may have left in them,
    /// as the tolerance does in a fixpoint.
    Evaluating,
}

#[derive(Clone)]
pub(crate) struct Scale {
    given: Unscaled,
    lifting: Arc<Lifting>,
}

/// The scale of a lattice, or of one of its pieces.
struct Lifting {
    lattice: Grades,
    method: Method,
}

enum Method {
    Unchanged,
    Costs(Box<Pricing>, Arc<Packed<Losses>>),
    Sum {
        numbers: Option<Codec<Grade, f64>>,
        sum: Arc<Packed<ScaledSum>>,
        parts: Vec<(Piece<Grade>, Lifting)>,
    },
    Pair {
        factors: Arc<Factors<Grade>>,
        pairs: Arc<Packed<DirectProduct<Grades, Grades>>>,
        parts: Box<[Lifting; 2]>,
    },
}

impl Scale {
    /// The scale for a question with the `degrees` that are listed on demand.
    pub fn new(
        given: &Unscaled,
        degrees: &dyn Fn() -> Vec<Grade>,
        purpose: Purpose,
    ) -> Result<Self> {
        let claim = given.claim();
        let may_need = claim.may_need_scale() || matches!(purpose, Purpose::Adding(_));
        let degrees = if may_need { degrees() } else { return Ok(Self::own(given)) };
        if !claim.has(&|form| needs_scale(form, &degrees, purpose)) {
            return Ok(Self::own(given));
        }
        given.grades.spot_check(&degrees)?;
        memory::ensure("the costs of the degrees", degrees.len() as u64 * PRICE_BYTES, None)?;
        let lifting = Lifting::new(&given.grades, &degrees, purpose)?;
        Ok(Self { given: given.clone(), lifting: Arc::new(lifting) })
    }

    /// The scale for a question about all of `models`.
    pub fn of_models(models: &[&GivenModel], purpose: Purpose) -> Result<Self> {
        let degrees = || models.iter().flat_map(|model| model.degrees.iter().cloned()).collect();
        Self::new(models[0].lattice(), &degrees, purpose)
    }

    /// The lattice's own operations, whatever they round. That is right only for the engine, which
    /// makes its own integers, and for single operations on whose results nothing is built.
    pub fn own(given: &Unscaled) -> Self {
        let lifting = Lifting { lattice: given.grades.clone(), method: Method::Unchanged };
        Self { given: given.clone(), lifting: Arc::new(lifting) }
    }

    /// Whether lifting and lowering change nothing.
    #[inline]
    pub fn is_own(&self) -> bool {
        matches!(self.lifting.method, Method::Unchanged)
    }

    pub fn lattice(&self) -> &Grades {
        &self.lifting.lattice
    }

    /// What a given degree is in the scale.
    pub fn lift(&self, degree: &Grade) -> Grade {
        self.lifting.lift(degree, None)
    }

    /// The furthest grade that a result may have been before it was lowered to `degree`.
    #[inline]
    pub fn lift_result(&self, degree: Grade, towards: Towards) -> Grade {
        if self.is_own() { degree } else { self.lifting.lift(&degree, Some(towards)) }
    }

    /// The degree nearest to `grade`. A degree of the question comes back as it was given.
    #[inline]
    pub fn lower(&self, grade: Grade) -> Grade {
        if self.is_own() { grade } else { self.lifting.lower(&grade, Pricing::lower) }
    }

    /// The degree that a comparison gives for `grade`, to the last digit.
    #[inline]
    pub fn report(&self, grade: Grade) -> Grade {
        if self.is_own() { grade } else { self.lifting.lower(&grade, Pricing::report) }
    }

    /// The model in the scale, with the same indices for everything.
    pub fn lift_model(&self, model: &GivenModel) -> Model {
        let mut lifted = self.lift_shape(model);
        if !self.is_own() {
            lifted.graph =
                model.graph.without_zeros(&lifted.degrees, &self.lattice().zero()).into();
        }
        lifted
    }

    /// The same with all entries in their places, also those that are 0 in the scale.
    pub fn lift_shape(&self, model: &GivenModel) -> Model {
        assert!(*model.lattice() == self.given, "a scale serves one question");
        model.with_degrees(
            self.lattice().clone(),
            model.degrees.iter().map(|degree| self.lift(degree)).collect(),
        )
    }

    pub fn lift_models(&self, models: &Operands<Unscaled>) -> Operands<Grades> {
        models.map(|model| self.lift_model(model))
    }

    pub fn lift_relation(&self, relation: &FuzzyRelation<Unscaled>) -> FuzzyRelation<Grades> {
        self.rescale(relation, self.lattice(), Self::lift)
    }

    pub fn lower_relation(&self, relation: &FuzzyRelation<Grades>) -> FuzzyRelation<Unscaled> {
        self.rescale(relation, &self.given, |scale, grade| scale.lower(grade.clone()))
    }

    fn rescale<L: ResiduatedLattice<Value = Grade>, M: ResiduatedLattice<Value = Grade>>(
        &self,
        relation: &FuzzyRelation<L>,
        lattice: &M,
        convert: fn(&Self, &Grade) -> Grade,
    ) -> FuzzyRelation<M> {
        let mut grades = relation.entries().clone();
        if let Some(levels) = grades.levels() {
            grades = Arc::new(levels.map(|grade| convert(self, grade)));
        } else if !self.is_own() {
            let scale = self.clone();
            let convert = Box::new(move |grade: &Grade| convert(&scale, grade));
            grades = Arc::new(Rescaling { grades, convert, zero: lattice.zero() });
        }
        relation.with_entries(lattice.clone(), grades)
    }
}

impl Lifting {
    /// `degrees` must be elements of `lattice`.
    fn new(lattice: &Grades, degrees: &[Grade], purpose: Purpose) -> Result<Self, LatticeFault> {
        let of_part = |part: &Piece<Grade>| {
            let projected: Vec<Grade> = degrees.iter().map(|degree| part.project(degree)).collect();
            Self::new(&lattice.part(part), &projected, purpose)
        };
        Ok(match &lattice.claim().form {
            form @ Form::Additive(numbers, measure) if needs_scale(form, degrees, purpose) => {
                let pricing = Pricing::new(numbers, measure, degrees, purpose)?;
                let losses = Packed::new(pricing.lattice.clone());
                Self { lattice: Grades::of(&losses), method: Method::Costs(pricing.into(), losses) }
            }
            Form::Sum(numbers, summands) => {
                let parts = summands
                    .iter()
                    .map(|summand| Ok((summand.piece.clone(), of_part(&summand.piece)?)));
                let parts: Vec<_> = parts.collect::<Result<_, LatticeFault>>()?;
                let chains = parts.iter().map(|(_, part)| part.lattice.clone());
                let sum = Packed::new(ScaledSum(chains.collect()));
                let lattice = Grades::of(&sum);
                Self { lattice, method: Method::Sum { numbers: numbers.clone(), sum, parts } }
            }
            Form::Factors(factors) => {
                let parts = Box::new([of_part(&factors.pieces[0])?, of_part(&factors.pieces[1])?]);
                let [first, second] = parts.each_ref().map_both(|part| part.lattice.clone());
                let pairs = Packed::new(DirectProduct(first, second));
                let lattice = Grades::of(&pairs);
                Self { lattice, method: Method::Pair { factors: factors.clone(), pairs, parts } }
            }
            Form::General
            | Form::Godel
            | Form::Cancellative
            | Form::Ratios(_)
            | Form::Fractions(_)
            | Form::Rounded(_)
            | Form::Nilpotent(_)
            | Form::Losses(..)
            | Form::Additive(..)
            | Form::Tabulated(..) => Self { lattice: lattice.clone(), method: Method::Unchanged },
        })
    }

    fn lift(&self, degree: &Grade, towards: Option<Towards>) -> Grade {
        match &self.method {
            Method::Unchanged => degree.clone(),
            Method::Costs(pricing, losses) => losses.pack(pricing.lift(degree, towards)),
            Method::Sum { numbers, sum, parts } => {
                let is_inside =
                    |(piece, _): &(Piece<Grade>, Self)| piece.project(degree) != piece.one();
                let nth = parts.iter().position(is_inside).unwrap_or(parts.len() - 1);
                let (piece, part) = &parts[nth];
                let is_exact =
                    !piece.claim().rounds() || [piece.zero(), piece.one()].contains(degree);
                let degree = match numbers.as_ref().zip(towards) {
                    // Scaling into the interval rounds too.
                    Some((numbers, towards)) if !is_exact => {
                        numbers.decode(numbers.encode(degree) * (1.0 + towards.sign() * REPORTING))
                    }
                    Some(_) | None => degree.clone(),
                };
                let within = piece.meet(&piece.join(&degree, &piece.zero()), &piece.one());
                sum.pack(sum.lattice().element(nth, part.lift(&within, towards)))
            }
            Method::Pair { factors, pairs, parts } => {
                let lift =
                    |nth: usize| parts[nth].lift(&factors.pieces[nth].project(degree), towards);
                pairs.pack(DegreePair(lift(0), lift(1)))
            }
        }
    }

    fn lower(&self, grade: &Grade, lower: fn(&Pricing, &Loss) -> Grade) -> Grade {
        match &self.method {
            Method::Unchanged => grade.clone(),
            Method::Costs(pricing, losses) => lower(pricing, &losses.unpack(grade)),
            Method::Sum { sum, parts, .. } => {
                let InSummand { nth, inner } = &*sum.unpack(grade);
                parts[*nth].1.lower(inner, lower)
            }
            Method::Pair { factors, pairs, parts } => {
                let DegreePair(first, second) = &*pairs.unpack(grade);
                (factors.join)(&parts[0].lower(first, lower), &parts[1].lower(second, lower))
            }
        }
    }
}

/// Whether a piece of this form loses too much when it computes on `degrees` themselves.
fn needs_scale(form: &Form<Grade>, degrees: &[Grade], purpose: Purpose) -> bool {
    let Form::Additive(numbers, measure) = form else { return false };
    match measure {
        Measure::Shortfall => false,
        Measure::Logarithm => matches!(purpose, Purpose::Adding(_)),
        Measure::Generated(_) => true,
        Measure::Identity => {
            let costs = degrees.iter().map(|degree| numbers.encode(degree));
            let costs = costs.filter(|cost| cost.is_finite() && *cost > 0.0);
            costs.clone().fold(f64::INFINITY, f64::min)
                < LEAST_COST.max(LEAST_SHARE * costs.fold(0.0, f64::max))
        }
    }
}
