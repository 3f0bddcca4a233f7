//! A lattice of grades.

use std::any::Any;
use std::fmt;
use std::sync::Arc;

use super::numbering::Results;
use super::{Grade, Packed};
use crate::error::LatticeFault;
use crate::lattice::structure::piece::{Operation, Piece};
use crate::lattice::{AnyFloating, Degree, ResiduatedLattice, Structure};

/// Any lattice, on the [`Grade`]s of its degrees. Clones share their storage.
#[derive(Clone)]
pub(crate) struct Grades {
    erased: Arc<Piece<Grade>>,
    shortcut: Shortcut,
    zero: Grade,
    one: Grade,
    origin: Option<Origin>,
}

/// A quicker way to an operation than a call through `erased`.
#[derive(Clone)]
enum Shortcut {
    None,
    /// The grades are the bits of floats in `[0, 1]`, which as integers have the same order.
    Floating(AnyFloating),
    Remembered(Arc<Results>),
}

/// Tries a lattice's claim on some of these grades.
pub(crate) type SpotCheck = dyn Fn(&[Grade]) -> Result<(), LatticeFault> + Send + Sync;

/// What comes with a lattice that a caller gave, and is compiled for its type.
#[derive(Clone)]
struct Origin {
    spot_check: Arc<SpotCheck>,
    /// The engine's `OwnEngine`, if there is one. Lattices know nothing of the engine.
    engine: Option<Arc<dyn Any + Send + Sync>>,
}

impl Grades {
    pub fn of<L: ResiduatedLattice>(packed: &Arc<Packed<L>>) -> Self {
        let claim = packed.lattice().structure().through(&packed.codec());
        Self::new(Piece::erased(packed.clone(), claim), packed.lattice(), packed.has_numbers())
    }

    fn new(erased: Piece<Grade>, lattice: &dyn Any, has_numbers: bool) -> Self {
        let shortcut = match AnyFloating::of_any(lattice) {
            Some(floating) => Shortcut::Floating(floating),
            None if has_numbers => Shortcut::Remembered(Arc::new(Results::new())),
            None => Shortcut::None,
        };
        let (zero, one) = (erased.zero(), erased.one());
        Self { erased: Arc::new(erased), shortcut, zero, one, origin: None }
    }

    /// The lattice as one that a caller gave.
    #[must_use]
    pub fn with_origin(
        self,
        spot_check: Arc<SpotCheck>,
        engine: Option<Arc<dyn Any + Send + Sync>>,
    ) -> Self {
        Self { origin: Some(Origin { spot_check, engine }), ..self }
    }

    /// A summand or a factor of this lattice.
    pub fn part(&self, piece: &Piece<Grade>) -> Self {
        Self {
            erased: Arc::new(piece.clone()),
            shortcut: Shortcut::None,
            zero: piece.zero(),
            one: piece.one(),
            origin: self.origin.clone(),
        }
    }

    /// Whether it is one of this crate's lattices of floats.
    pub fn is_shipped(&self) -> bool {
        matches!(self.shortcut, Shortcut::Floating(_))
    }

    pub fn as_piece(&self) -> &Piece<Grade> {
        &self.erased
    }

    pub fn claim(&self) -> &Structure<Grade> {
        self.erased.claim()
    }

    /// Tries a caller's claim on some of `grades`. The crate's own claims need no trying.
    pub fn spot_check(&self, grades: &[Grade]) -> Result<(), LatticeFault> {
        self.origin.as_ref().map_or(Ok(()), |origin| (origin.spot_check)(grades))
    }

    pub fn engine<E: Any>(&self) -> Option<&E> {
        self.origin.as_ref()?.engine.as_ref()?.downcast_ref()
    }

    #[inline(never)]
    fn apply(&self, operation: Operation, a: &Grade, b: &Grade) -> Grade {
        let compute = || self.erased.apply(operation, a, b);
        match (&self.shortcut, a, b) {
            (Shortcut::Floating(lattice), ..) => {
                let degree = |grade: &Grade| Degree::clamped(f64::from_bits(grade.word()));
                Grade::Word(operation.apply(lattice, &degree(a), &degree(b)).to_f64().to_bits())
            }
            (Shortcut::Remembered(results), &Grade::Word(a), &Grade::Word(b)) => {
                results.recall(operation, [a, b], compute)
            }
            (Shortcut::Remembered(_) | Shortcut::None, ..) => compute(),
        }
    }

    /// The bits of two floats in `[0, 1]`, if that is what the grades are.
    #[inline(always)]
    fn floats(&self, a: &Grade, b: &Grade) -> Option<(u64, u64)> {
        match (&self.shortcut, a, b) {
            (Shortcut::Floating(_), &Grade::Word(a), &Grade::Word(b)) => Some((a, b)),
            (Shortcut::Floating(_) | Shortcut::Remembered(_) | Shortcut::None, ..) => None,
        }
    }

    #[inline(never)]
    fn is_below(&self, a: &Grade, b: &Grade) -> bool {
        match (&self.shortcut, a, b) {
            (Shortcut::Remembered(_), Grade::Word(_), Grade::Word(_)) => self.meet(a, b) == *a,
            (Shortcut::Floating(_) | Shortcut::Remembered(_) | Shortcut::None, ..) => {
                self.erased.leq(a, b)
            }
        }
    }
}

impl ResiduatedLattice for Grades {
    type Value = Grade;

    #[inline]
    fn zero(&self) -> Grade {
        self.zero.clone()
    }

    #[inline]
    fn one(&self) -> Grade {
        self.one.clone()
    }

    #[inline]
    fn meet(&self, a: &Grade, b: &Grade) -> Grade {
        match self.floats(a, b) {
            Some((a, b)) => Grade::Word(a.min(b)),
            None => self.apply(Operation::Meet, a, b),
        }
    }

    #[inline]
    fn join(&self, a: &Grade, b: &Grade) -> Grade {
        match self.floats(a, b) {
            Some((a, b)) => Grade::Word(a.max(b)),
            None => self.apply(Operation::Join, a, b),
        }
    }

    #[inline]
    fn multiply(&self, a: &Grade, b: &Grade) -> Grade {
        self.apply(Operation::Multiply, a, b)
    }

    #[inline]
    fn residuum(&self, a: &Grade, b: &Grade) -> Grade {
        self.apply(Operation::Residuum, a, b)
    }

    #[inline]
    fn leq(&self, a: &Grade, b: &Grade) -> bool {
        match self.floats(a, b) {
            Some((a, b)) => a <= b,
            None => self.is_below(a, b),
        }
    }

    fn to_f64(&self, grade: &Grade) -> Option<f64> {
        self.erased.to_f64(grade)
    }

    fn structure(&self) -> Structure<Grade> {
        self.claim().clone()
    }
}

/// Grades are of one lattice only if they came through one door.
impl PartialEq for Grades {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.erased, &other.erased)
    }
}

impl fmt::Debug for Grades {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.erased.fmt(f)
    }
}
