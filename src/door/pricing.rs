//! The way between the degrees of one additive piece and their losses.

use foldhash::HashMap;

use super::Purpose;
use crate::error::LatticeFault;
use crate::lattice::grade::Grade;
use crate::lattice::loss::unit::CostUnit;
use crate::lattice::loss::{Loss, Losses};
use crate::lattice::structure::codec::Codec;
use crate::lattice::structure::measure::Measure;
use crate::lattice::structure::rounding::Towards;
use crate::lattice::{DEFAULT_TOLERANCE, ResiduatedLattice};

pub(super) struct Pricing {
    numbers: Codec<Grade, f64>,
    unit: CostUnit,
    pub lattice: Losses,
    /// The degrees of the problem, by their losses and the other way round.
    losses: HashMap<Grade, Loss>,
    given: HashMap<Loss, Grade>,
}

impl Pricing {
    pub fn new(
        numbers: &Codec<Grade, f64>,
        measure: &Measure,
        degrees: &[Grade],
        purpose: Purpose,
    ) -> Result<Self, LatticeFault> {
        let listed: Vec<f64> = degrees.iter().map(|degree| numbers.encode(degree)).collect();
        let (tolerance, forgives) = match purpose {
            Purpose::Solving(tolerance) | Purpose::Adding(tolerance) => (tolerance, false),
            Purpose::Evaluating => (DEFAULT_TOLERANCE, true),
        };
        let unit = CostUnit::new(&listed, measure, tolerance)?;
        let lattice = Losses { noise: forgives.then(|| unit.noise()), ..unit.losses() };
        let loss = |number| unit.loss(&lattice, number);
        let losses: Vec<_> = degrees.iter().cloned().zip(listed.into_iter().map(loss)).collect();
        // An end stands only for itself, though another degree may have its cost.
        let inner =
            losses.iter().filter(|(_, loss)| ![lattice.zero(), lattice.one()].contains(loss));
        let given = inner.map(|(degree, loss)| (loss.clone(), degree.clone())).collect();
        Ok(Self {
            numbers: numbers.clone(),
            losses: losses.into_iter().collect(),
            given,
            unit,
            lattice,
        })
    }

    pub fn lift(&self, degree: &Grade, towards: Option<Towards>) -> Loss {
        let (measure, number) = (self.unit.measure(), self.numbers.encode(degree));
        let finely = |cost: f64, is_rounded_up: bool| match cost < measure.cap() {
            true => self.lattice.of(self.unit.finely(cost) + u8::from(is_rounded_up)),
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

    pub fn lower(&self, loss: &Loss) -> Grade {
        self.given.get(loss).cloned().unwrap_or_else(|| self.report(loss))
    }

    pub fn report(&self, loss: &Loss) -> Grade {
        self.numbers.decode(self.unit.number(loss))
    }
}
