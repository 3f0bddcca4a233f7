//! The exact lattice in which one problem over a generator is computed.
//!
//! An `f64` degree cannot hold what its cost does. Under Yager's 0.05, `0.9 ⇒ 0.89` is `1 − 4e-48`,
//! though its cost of 0.004 is ordinary; under Yager's 20, `0.3 ⊗ 0.9` rounds to 0.3. So an algorithm
//! *lifts* its degrees to the whole numbers that the engine adds, runs unchanged on those, and *lowers*
//! only its results.

mod fine;
pub(crate) mod grid;
mod losses;
mod pricing;
pub(crate) mod ruler;
mod stack;

use std::sync::Arc;

pub(crate) use fine::Fine;
pub(crate) use losses::{Loss, Losses};
use pricing::Pricing;
use stack::Stack;

use super::structure::Form;
use super::structure::codec::Codec;
use super::structure::declaration::spot_check;
use super::structure::measure::Measure;
use super::structure::piece::{Factors, Piece};
use super::structure::rounding::{REPORTING, Towards};
use super::{DegreePair, DirectProduct, LatticeFault, ResiduatedLattice, Value};

/// Plain costs need no scale unless the least is under this share of the greatest.
const LEAST_SHARE: f64 = 1e-13;

/// The lattice of a scale.
pub(crate) type Lifted<V> = Piece<Fine<V>>;

/// What a scale is made for.
#[derive(Clone, Copy)]
pub(crate) enum Purpose {
    /// A fixpoint, or a check of one, with this tolerance.
    Solving(f64),
    /// Finitely many operations. A residuum forgives what rounding the costs may have left in them,
    /// as the tolerance does in a fixpoint.
    Evaluating,
}

pub(crate) struct Scale<V> {
    pub lattice: Lifted<V>,
    way: Way<V>,
}

/// How degrees are lifted.
enum Way<V> {
    Own,
    Costs(Box<Pricing<V>>),
    Sum { numbers: Option<Codec<V, f64>>, stack: Stack<V>, parts: Vec<(Piece<V>, Scale<V>)> },
    Pair(Arc<Factors<V>>, Box<[Scale<V>; 2]>),
}

impl<V: Value> Scale<V> {
    /// The scale for a problem with the `degrees` that are listed on demand, unless the lattice's own
    /// operations are as good.
    ///
    /// Callers first test `L::MAY_HAVE_SCALE`, so that they are compiled for a scale only if need be.
    pub fn of<L: ResiduatedLattice<Value = V>>(
        lattice: &L,
        degrees: impl FnOnce() -> Vec<V>,
        purpose: Purpose,
    ) -> Result<Option<Self>, LatticeFault> {
        let claim = lattice.structure();
        if !claim.may_need_scale() {
            return Ok(None);
        }
        let degrees = degrees();
        if !claim.has(&|form| needs_scale(form, &degrees)) {
            return Ok(None);
        }
        spot_check(lattice, &claim, &degrees)?;
        Self::new(&Piece::of(lattice.clone()), &degrees, purpose).map(Some)
    }

    /// `degrees` must be elements of `piece`.
    fn new(piece: &Piece<V>, degrees: &[V], purpose: Purpose) -> Result<Self, LatticeFault> {
        let of_part = |part: &Piece<V>| {
            let projected: Vec<V> = degrees.iter().map(|degree| part.project(degree)).collect();
            Self::new(part, &projected, purpose)
        };
        Ok(match &piece.claim().form {
            form @ Form::Additive(numbers, measure) if needs_scale(form, degrees) => {
                let costs = Pricing::new(numbers, measure, degrees, purpose)?;
                let lattice =
                    Piece::of(costs.lattice.clone()).through(&Fine::codec(Fine::loss, Fine::Loss));
                Self { lattice, way: Way::Costs(Box::new(costs)) }
            }
            Form::Sum(numbers, summands) => {
                let parts = summands
                    .iter()
                    .map(|summand| Ok((summand.piece.clone(), of_part(&summand.piece)?)));
                let parts: Vec<_> = parts.collect::<Result<_, LatticeFault>>()?;
                let stack = Stack(parts.iter().map(|(_, scale)| scale.lattice.clone()).collect());
                let lattice = Piece::of(stack.clone());
                Self { lattice, way: Way::Sum { numbers: numbers.clone(), stack, parts } }
            }
            Form::Factors(factors) => {
                let parts = [of_part(&factors.pieces[0])?, of_part(&factors.pieces[1])?];
                let both = DirectProduct(parts[0].lattice.clone(), parts[1].lattice.clone());
                let codec = Fine::codec(Fine::pair, |pair| Fine::Pair(Arc::new(pair)));
                Self {
                    lattice: Piece::of(both).through(&codec),
                    way: Way::Pair(factors.clone(), Box::new(parts)),
                }
            }
            Form::General
            | Form::Godel
            | Form::Cancellative
            | Form::Ratios(_)
            | Form::Fractions(_)
            | Form::Rounded(_)
            | Form::Losses(..)
            | Form::Additive(..)
            | Form::Tabulated(..) => {
                Self { lattice: piece.through(&Fine::codec(Fine::own, Fine::Own)), way: Way::Own }
            }
        })
    }

    /// What `degree` is in the scale.
    pub fn lift(&self, degree: &V) -> Fine<V> {
        self.lift_as(degree, None)
    }

    /// The furthest element that a result may have been before it was lowered to `degree`.
    pub fn lift_result(&self, degree: &V, towards: Towards) -> Fine<V> {
        self.lift_as(degree, Some(towards))
    }

    fn lift_as(&self, degree: &V, towards: Option<Towards>) -> Fine<V> {
        match &self.way {
            Way::Own => Fine::Own(degree.clone()),
            Way::Costs(costs) => Fine::Loss(costs.lift(degree, towards)),
            Way::Sum { numbers, stack, parts } => {
                let is_inside =
                    |(piece, _): &(Piece<V>, Self)| piece.project(degree) != piece.one();
                let nth = parts.iter().position(is_inside).unwrap_or(parts.len() - 1);
                let (piece, scale) = &parts[nth];
                let is_exact =
                    !piece.claim().rounds() || [piece.zero(), piece.one()].contains(degree);
                let degree = match numbers.as_ref().zip(towards) {
                    // Scaling into the interval rounds too.
                    Some((numbers, towards)) if !is_exact => {
                        numbers.decode(numbers.encode(degree) * (1.0 + towards.sign() * REPORTING))
                    }
                    Some(_) | None => degree.clone(),
                };
                stack.element(
                    nth,
                    scale.lift_as(
                        &piece.meet(&piece.join(&degree, &piece.zero()), &piece.one()),
                        towards,
                    ),
                )
            }
            Way::Pair(factors, parts) => {
                let lift =
                    |nth: usize| parts[nth].lift_as(&factors.pieces[nth].project(degree), towards);
                Fine::Pair(Arc::new(DegreePair(lift(0), lift(1))))
            }
        }
    }

    /// The degree nearest to `fine`. A degree of the problem comes back as it was given.
    pub fn lower(&self, fine: &Fine<V>) -> V {
        self.lower_by(fine, &Pricing::lower)
    }

    /// The degree that a comparison gives for `fine`, to the last digit.
    pub fn report(&self, fine: &Fine<V>) -> V {
        self.lower_by(fine, &Pricing::report)
    }

    fn lower_by(&self, fine: &Fine<V>, lower: &dyn Fn(&Pricing<V>, &Loss) -> V) -> V {
        match &self.way {
            Way::Own => fine.own().clone(),
            Way::Costs(costs) => lower(costs, fine.loss()),
            Way::Sum { parts, .. } => {
                let (nth, inner) = fine.summand();
                parts[nth].1.lower_by(inner, lower)
            }
            Way::Pair(factors, parts) => {
                let DegreePair(first, second) = fine.pair();
                (factors.join)(&parts[0].lower_by(first, lower), &parts[1].lower_by(second, lower))
            }
        }
    }
}

/// Whether a piece of this form loses too much when it computes on `degrees` themselves.
fn needs_scale<V>(form: &Form<V>, degrees: &[V]) -> bool {
    let Form::Additive(numbers, measure) = form else { return false };
    match measure {
        Measure::Shortfall | Measure::Logarithm => false,
        Measure::Generated(_) => true,
        Measure::Identity => {
            let costs = degrees.iter().map(|degree| numbers.encode(degree));
            let costs = costs.filter(|cost| cost.is_finite() && *cost > 0.0);
            costs.clone().fold(f64::INFINITY, f64::min) < LEAST_SHARE * costs.fold(0.0, f64::max)
        }
    }
}
