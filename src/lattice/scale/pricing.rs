//! The way between the degrees of one additive piece and their losses.

use foldhash::HashMap;

use super::ruler::Ruler;
use super::{Loss, Losses, Purpose};
use crate::lattice::structure::codec::Codec;
use crate::lattice::structure::measure::Measure;
use crate::lattice::structure::rounding::Towards;
use crate::lattice::{LatticeFault, ResiduatedLattice, Value};
use crate::settings::DEFAULT_TOLERANCE;

pub(super) struct Pricing<V> {
    numbers: Codec<V, f64>,
    ruler: Ruler,
    pub lattice: Losses,
    /// The degrees of the problem, by their losses and the other way round.
    losses: HashMap<V, Loss>,
    given: HashMap<Loss, V>,
}

impl<V: Value> Pricing<V> {
    pub fn new(
        numbers: &Codec<V, f64>,
        measure: &Measure,
        degrees: &[V],
        purpose: Purpose,
    ) -> Result<Self, LatticeFault> {
        let listed: Vec<f64> = degrees.iter().map(|degree| numbers.encode(degree)).collect();
        let (tolerance, forgives) = match purpose {
            Purpose::Solving(tolerance) => (tolerance, false),
            Purpose::Evaluating => (DEFAULT_TOLERANCE, true),
        };
        let ruler = Ruler::new(&listed, measure, tolerance)?;
        let lattice = Losses { noise: forgives.then(|| ruler.noise()), ..ruler.losses() };
        let loss = |number| match measure.cost(number) {
            f64::INFINITY => Loss::Total,
            cost => lattice.of(ruler.rounded(cost)),
        };
        let losses: Vec<_> = degrees.iter().cloned().zip(listed.into_iter().map(loss)).collect();
        // An end stands only for itself, though another degree may have its cost.
        let inner =
            losses.iter().filter(|(_, loss)| ![lattice.zero(), lattice.one()].contains(loss));
        let given = inner.map(|(degree, loss)| (loss.clone(), degree.clone())).collect();
        Ok(Self {
            numbers: numbers.clone(),
            losses: losses.into_iter().collect(),
            given,
            ruler,
            lattice,
        })
    }

    pub fn lift(&self, degree: &V, towards: Option<Towards>) -> Loss {
        let (measure, number) = (self.ruler.measure(), self.numbers.encode(degree));
        let finely = |cost: f64, is_rounded_up: bool| match cost < measure.cap() {
            true => self.lattice.of(self.ruler.finely(cost) + u8::from(is_rounded_up)),
            false => Loss::Total,
        };
        let own = self.losses.get(degree);
        let Some(towards) = towards else {
            return own.cloned().unwrap_or_else(|| finely(measure.cost(number), false));
        };
        let cost = measure.furthest_cost(number, towards);
        let furthest = finely(cost, matches!(towards, Towards::Bottom) && cost > 0.0);
        // A degree of the problem also stands for its own loss, which a coarse unit may move further.
        match (own, towards) {
            (None, _) => furthest,
            (Some(own), Towards::Top) => self.lattice.join(own, &furthest),
            (Some(own), Towards::Bottom) => self.lattice.meet(own, &furthest),
        }
    }

    pub fn lower(&self, loss: &Loss) -> V {
        self.given.get(loss).cloned().unwrap_or_else(|| self.report(loss))
    }

    pub fn report(&self, loss: &Loss) -> V {
        self.numbers.decode(self.ruler.number(loss))
    }
}
