//! Costs as integers of any size.

use dashu_int::UBig;
use dashu_int::ops::BitTest;

use super::Algebra;
use crate::lattice::loss::{Loss, Losses};
use crate::lattice::{ResiduatedLattice, Traits};

/// A loss is told by its length and this many of its leading bits, as a float is.
const LEADING_BITS: usize = 44;

/// Its losses forgive no noise, so that all arithmetic is exact.
pub(in crate::engine) struct Wide(pub Losses);

/// Beside this arithmetic a call costs nothing, and a copy at each use would slow the build.
impl Algebra for Wide {
    type Value = Loss;

    const HAS_LOSSES: bool = true;

    fn traits(&self) -> Traits {
        self.0.traits()
    }

    fn zero(&self) -> Loss {
        self.0.zero()
    }

    fn one(&self) -> Loss {
        self.0.one()
    }

    fn leq(&self, a: &Loss, b: &Loss) -> bool {
        self.0.leq(a, b)
    }

    #[inline(never)]
    fn meet(&self, a: &Loss, b: &Loss) -> Loss {
        self.0.meet(a, b)
    }

    #[inline(never)]
    fn join(&self, a: &Loss, b: &Loss) -> Loss {
        self.0.join(a, b)
    }

    #[inline(never)]
    fn times(&self, a: &Loss, b: &Loss) -> Loss {
        self.0.multiply(a, b)
    }

    #[inline(never)]
    fn implies(&self, a: &Loss, b: &Loss) -> Loss {
        self.0.residuum(a, b)
    }

    /// A product allocates. It is no better than either factor, which often shows that it is not needed.
    fn join_product(&self, best: Loss, a: &Loss, b: &Loss) -> Loss {
        if self.leq(a, &best) || self.leq(b, &best) {
            return best;
        }
        self.join(&best, &self.times(a, b))
    }

    fn loss(&self, value: &Loss) -> u64 {
        let Loss::Partial(loss) = value else { return u64::MAX };
        let dropped = loss.bit_len().saturating_sub(LEADING_BITS);
        let leading = u64::try_from(loss >> dropped).expect("the leading bits fit a word");
        (dropped as u64) << LEADING_BITS | leading
    }

    fn at_most_losing(&self, loss: u64) -> Loss {
        Loss::Partial(UBig::from(loss % (1 << LEADING_BITS)) << (loss >> LEADING_BITS) as usize)
    }

    #[inline(never)]
    fn lowers(&self, offer: &Loss, current: &Loss) -> bool {
        match (offer, current) {
            (Loss::Partial(offer), Loss::Partial(current)) => {
                offer > current && offer - current > self.0.slack
            }
            (Loss::Total, Loss::Partial(_)) => true,
            (_, Loss::Total) => false,
        }
    }
}
