//! Costs as integers of any size.

use dashu_int::UBig;

use super::Algebra;
use crate::lattice::Traits;

/// What a degree lacks of the top. The greater loss is the lesser degree.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::engine) enum Loss {
    /// Under the cap, if there is one.
    Partial(UBig),
    Total,
}

pub(in crate::engine) struct Wide {
    pub cap: Option<UBig>,
    /// A fall by at most this much is ignored.
    pub slack: UBig,
}

impl Algebra for Wide {
    type Value = Loss;

    fn traits(&self) -> Traits {
        if self.cap.is_some() { Traits::CAPPED } else { Traits::UNCAPPED }
    }

    fn zero(&self) -> Loss {
        Loss::Total
    }

    fn one(&self) -> Loss {
        Loss::Partial(UBig::ZERO)
    }

    fn leq(&self, a: &Loss, b: &Loss) -> bool {
        a >= b
    }

    fn meet(&self, a: &Loss, b: &Loss) -> Loss {
        a.max(b).clone()
    }

    fn join(&self, a: &Loss, b: &Loss) -> Loss {
        a.min(b).clone()
    }

    fn times(&self, a: &Loss, b: &Loss) -> Loss {
        let (Loss::Partial(a), Loss::Partial(b)) = (a, b) else { return Loss::Total };
        let sum = a + b;
        if self.cap.as_ref().is_some_and(|cap| sum >= *cap) {
            Loss::Total
        } else {
            Loss::Partial(sum)
        }
    }

    fn implies(&self, a: &Loss, b: &Loss) -> Loss {
        match (a, b, &self.cap) {
            (Loss::Partial(a), Loss::Partial(b), _) if a < b => Loss::Partial(b - a),
            (Loss::Partial(a), Loss::Total, Some(cap)) if !a.is_zero() => Loss::Partial(cap - a),
            (Loss::Partial(_), Loss::Total, _) => Loss::Total,
            (Loss::Partial(_), Loss::Partial(_), _) | (Loss::Total, ..) => self.one(),
        }
    }

    fn lowers(&self, offer: &Loss, current: &Loss) -> bool {
        match (offer, current) {
            (Loss::Partial(offer), Loss::Partial(current)) => {
                offer > current && offer - current > self.slack
            }
            (Loss::Total, Loss::Partial(_)) => true,
            (_, Loss::Total) => false,
        }
    }
}
