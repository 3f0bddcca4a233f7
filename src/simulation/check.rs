//! Checks a given relation against the [`conditions`](super::conditions), allowing for rounding.

use super::conditions::{Conditions, Demand};
use crate::door::{Purpose, Scale, Unscaled};
use crate::error::{Error, Result};
use crate::fuzzy::{FuzzyRelation, StateIndex};
use crate::kind::Violation;
use crate::lattice::ResiduatedLattice;
use crate::lattice::grade::Grade;
use crate::lattice::structure::rounding::{Allowance, Towards};
use crate::model::Operands;
use crate::pair::Pair;
use crate::settings::Settings;
use crate::util::both::Both;
use crate::util::parallel;
use crate::view::Detail;

/// The pairs from which a relation is checked on all threads.
const PARALLEL_PAIRS: usize = 1 << 20;

/// The rows that are checked before the first fault among them is looked for.
const ROWS_AT_ONCE: usize = 1024;

/// The cycles that one demand is counted as. It is high enough for one with thousands of replies.
const DEMAND_WORK: u64 = 10_000;

/// Reports the first pair of `relation` that has more than a condition allows.
pub(crate) fn check(
    models: &Operands<Unscaled>,
    relation: &FuzzyRelation<Unscaled>,
    settings: &Settings,
) -> Result<()> {
    let given = relation.lattice();
    let [left, right] = models.both().map_both(|model| model.states());
    let z = relation.seen_from(given, left, right)?;
    let z = |pair: Pair| z(pair.left, pair.right);
    let scale = Scale::of_models(&models.both(), Purpose::Solving(settings.tolerance))?;
    let models = settings.view.see(&scale, models, Detail::States, &settings.control)?.models;
    let conditions = Conditions::new(settings.kind, models.both());

    // A degree of the relation stands for every grade that would be reported as it. It is claimed as
    // the least of those, and granted to the pairs that read it as the greatest.
    let granted = |pair| scale.lift_result(z(pair), Towards::Top);
    let is_met = |pair, demand, degree: &Grade| {
        conditions.is_matched(pair, demand, |next| given.leq(degree, &z(next))) || {
            let claimed = scale.lift_result(degree.clone(), Towards::Bottom);
            conditions.is_plainly_met(pair, demand, &claimed, granted)
                || conditions.permits(pair, demand, &claimed, granted, settings.tolerance)
        }
    };
    let (rows, columns) = (left.align(relation.left())?, relation.right().align(right)?);
    let check_row = |x: StateIndex| {
        let mut pulse = settings.control.silent_pulse();
        for (u, degree) in relation.row_entries(rows[x.index()]) {
            let pair = Pair { left: x, right: columns[u.index()] };
            for demand in conditions.labels(pair).chain(conditions.moves(pair)) {
                pulse.beat(DEMAND_WORK, 0, 1)?;
                if !is_met(pair, demand, &degree) {
                    let allowed = conditions.allowed(pair, demand, |next| scale.lift(&z(next)));
                    let degrees =
                        [&degree, &scale.lower(allowed)].map_both(|degree| given.spell(degree));
                    let (states, mut condition) =
                        (conditions.names(pair), conditions.describe(demand));
                    settings.view.restore_condition(&mut condition);
                    let violation = Violation::new(settings.kind, states, condition, degrees);
                    return Err(Error::Violated(Box::new(violation)));
                }
            }
        }
        Ok(())
    };
    let is_large = left.len().saturating_mul(right.len()) > PARALLEL_PAIRS;
    let states: Vec<StateIndex> = left.indices().collect();
    states.chunks(ROWS_AT_ONCE).try_for_each(|rows| {
        parallel::map(is_large, rows.to_vec(), check_row).into_iter().collect()
    })
}

impl Conditions<'_> {
    /// Whether a reply is as strong as `demand`, and leads to a pair that `is_enough`.
    fn is_matched(&self, pair: Pair, demand: Demand, is_enough: impl Fn(Pair) -> bool) -> bool {
        let (lattice, weight) = (self.lattice, self.weight(demand));
        self.replies(pair, demand)
            .any(|(reply, next)| lattice.leq(weight, reply) && is_enough(next))
    }

    /// Whether a single reply shows, with little arithmetic, that `demand` allows the `degree`.
    fn is_plainly_met(
        &self,
        pair: Pair,
        demand: Demand,
        degree: &Grade,
        z: impl Fn(Pair) -> Grade,
    ) -> bool {
        let lattice = self.lattice;
        let needed = lattice.multiply(self.weight(demand), degree);
        if needed == lattice.zero() {
            // Without zero divisors, this was an underflow.
            return !self.claim.traits().no_zero_divisors;
        }
        let suffices = |value: &Grade| lattice.leq(&needed, value);
        self.replies(pair, demand).filter(|(reply, _)| suffices(reply)).any(|(reply, next)| {
            let next = z(next);
            suffices(&next) && suffices(&lattice.multiply(reply, &next))
        })
    }

    /// Whether `demand` allows `pair` the `degree`, given the relation `z`, up to the lattice's
    /// rounding and `tolerance`.
    fn permits(
        &self,
        pair: Pair,
        demand: Demand,
        degree: &Grade,
        z: impl Fn(Pair) -> Grade,
        tolerance: f64,
    ) -> bool {
        let Self { lattice, claim, .. } = self;
        let weight = self.weight(demand);
        let is_within = |answer: &Grade, tolerance| {
            let allowed = lattice.residuum(weight, answer);
            lattice.leq(degree, &allowed)
                || lattice.leq(
                    degree,
                    &claim.nudge(&allowed, Towards::Top, Allowance::Tolerance(tolerance)),
                )
        };
        if is_within(&self.answer(pair, demand, &z), tolerance) {
            return true;
        }
        // An operation may magnify the rounding of its operands, and a residuum may leap.
        let answer =
            self.answer(pair, demand, |next| claim.nudge(&z(next), Towards::Top, Allowance::NONE));
        is_within(&claim.nudge(&answer, Towards::Top, Allowance::Tolerance(tolerance)), 0.0)
    }
}
