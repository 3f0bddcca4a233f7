//! The lattice of a question, before its scale is chosen.

use std::fmt;
use std::sync::Arc;

use crate::lattice::grade::{Grade, Grades};
use crate::lattice::{ResiduatedLattice, Structure};

/// A caller's lattice with its own operations, whatever they round.
///
/// Its order is exact, but its `⊗` and `⇒` may lose what a [`Scale`](super::Scale) keeps. So the
/// algorithms that build on products take a [`Model`](super::Model), which is of another type.
#[derive(Clone)]
pub(crate) struct Unscaled {
    pub(super) grades: Grades,
    pub(super) spell: Arc<dyn Fn(&Grade) -> String + Send + Sync>,
    pub(super) complement: Arc<Complement>,
}

type Complement = dyn Fn(&Grade) -> Option<Grade> + Send + Sync;

impl PartialEq for Unscaled {
    fn eq(&self, other: &Self) -> bool {
        self.grades == other.grades
    }
}

impl fmt::Debug for Unscaled {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.grades.fmt(f)
    }
}

impl Unscaled {
    /// The degree as its lattice prints it, for a message.
    pub fn spell(&self, degree: &Grade) -> String {
        (self.spell)(degree)
    }

    pub fn claim(&self) -> &Structure<Grade> {
        self.grades.claim()
    }
}

impl ResiduatedLattice for Unscaled {
    type Value = Grade;

    #[inline]
    fn zero(&self) -> Grade {
        self.grades.zero()
    }

    #[inline]
    fn one(&self) -> Grade {
        self.grades.one()
    }

    #[inline]
    fn meet(&self, a: &Grade, b: &Grade) -> Grade {
        self.grades.meet(a, b)
    }

    #[inline]
    fn join(&self, a: &Grade, b: &Grade) -> Grade {
        self.grades.join(a, b)
    }

    #[inline]
    fn leq(&self, a: &Grade, b: &Grade) -> bool {
        self.grades.leq(a, b)
    }

    fn to_f64(&self, degree: &Grade) -> Option<f64> {
        self.grades.to_f64(degree)
    }

    fn complement(&self, a: &Grade) -> Option<Grade> {
        (self.complement)(a)
    }

    fn multiply(&self, a: &Grade, b: &Grade) -> Grade {
        self.grades.multiply(a, b)
    }

    fn residuum(&self, a: &Grade, b: &Grade) -> Grade {
        self.grades.residuum(a, b)
    }
}
