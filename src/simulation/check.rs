//! Checks a given relation against the [`conditions`](super::conditions), allowing for rounding.

use super::conditions::{Conditions, Demand};
use crate::error::{Error, Result};
use crate::fuzzy::{FuzzyRelation, StateIndex};
use crate::kind::Violation;
use crate::lattice::ResiduatedLattice;
use crate::lattice::scale::Purpose;
use crate::lattice::structure::rounding::{Allowance, Towards};
use crate::model::KripkeModel;
use crate::pair::Pair;
use crate::settings::Settings;
use crate::util::parallel;

/// The pairs from which a relation is checked on all threads.
const PARALLEL_PAIRS: usize = 1 << 20;

/// The rows that are checked before the first fault among them is looked for.
const ROWS_AT_ONCE: usize = 1024;

impl<L: ResiduatedLattice> Conditions<'_, L> {
    /// Reports the first pair of `relation` that has more than a condition allows.
    pub fn check(&self, relation: &FuzzyRelation<L>, settings: &Settings) -> Result<()> {
        let [left, right] = self.models.map(KripkeModel::states);
        let z = relation.seen_from(self.lattice, left, right)?;
        let z = |pair: Pair| z(pair.left, pair.right);
        let tolerance = settings.tolerance;
        if L::MAY_HAVE_SCALE
            && let Some(scale) = KripkeModel::scale_of(&self.models, Purpose::Solving(tolerance))?
        {
            let [left, right] = self.models.map(|model| model.lifted(&scale));
            let lifted = Conditions::new(self.kind, &left, &right)?;
            let granted = |pair| scale.lift_result(&z(pair), Towards::Top);
            return self.find_excess(relation, settings, |pair, demand, degree| {
                let is_met = self.is_matched(pair, demand, degree, z) || {
                    let claimed = scale.lift_result(degree, Towards::Bottom);
                    lifted.permits(pair, demand, &claimed, granted, tolerance)
                };
                (!is_met).then(|| {
                    scale.lower(&lifted.allowed(pair, demand, |next| scale.lift(&z(next))))
                })
            });
        }
        self.find_excess(relation, settings, |pair, demand, degree| {
            let is_met = self.is_matched(pair, demand, degree, z)
                || self.is_plainly_met(pair, demand, degree, z)
                || self.permits(pair, demand, degree, z, tolerance);
            (!is_met).then(|| self.allowed(pair, demand, z))
        })
    }

    /// `refuse` gives what a demand allows a pair, if that is less than its degree.
    fn find_excess(
        &self,
        relation: &FuzzyRelation<L>,
        settings: &Settings,
        refuse: impl Fn(Pair, Demand, &L::Value) -> Option<L::Value> + Sync,
    ) -> Result<()> {
        let [left, right] = self.models.map(KripkeModel::states);
        let (rows, columns) = (left.align(relation.left())?, relation.right().align(right)?);
        let check_row = |x: StateIndex| {
            settings.control.poll()?;
            for (u, degree) in relation.row_entries(rows[x.index()]) {
                let pair = Pair { left: x, right: columns[u.index()] };
                for demand in self.labels(pair).chain(self.moves(pair)) {
                    if let Some(allowed) = refuse(pair, demand, &degree) {
                        let (states, condition) = (self.names(pair), self.describe(demand));
                        let violation =
                            Violation::new(self.kind, states, condition, [&degree, &allowed]);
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

    /// Whether a reply is as strong as `demand`, and leads to a pair that has the `degree`.
    fn is_matched(
        &self,
        pair: Pair,
        demand: Demand,
        degree: &L::Value,
        z: impl Fn(Pair) -> L::Value,
    ) -> bool {
        let (lattice, weight) = (self.lattice, self.weight(demand));
        self.replies(pair, demand)
            .any(|(reply, next)| lattice.leq(weight, reply) && lattice.leq(degree, &z(next)))
    }

    /// Whether a single reply shows, with little arithmetic, that `demand` allows the `degree`.
    fn is_plainly_met(
        &self,
        pair: Pair,
        demand: Demand,
        degree: &L::Value,
        z: impl Fn(Pair) -> L::Value,
    ) -> bool {
        let lattice = self.lattice;
        let needed = lattice.multiply(self.weight(demand), degree);
        if needed == lattice.zero() {
            // Without zero divisors, this was an underflow.
            return !self.claim.traits().no_zero_divisors;
        }
        let suffices = |value: &L::Value| lattice.leq(&needed, value);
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
        degree: &L::Value,
        z: impl Fn(Pair) -> L::Value,
        tolerance: f64,
    ) -> bool {
        let Self { lattice, claim, .. } = self;
        let weight = self.weight(demand);
        let is_within = |answer: &L::Value, tolerance| {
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
