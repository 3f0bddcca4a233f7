//! Finds the cycle that keeps lowering a pair.
//!
//! It goes on with plain iteration on the pairs nearby, and notes which challenge last lowered each.
//! Any cycle of such challenges strictly loses, for the reason given in the engine's `jump`.

use super::effort::{Bounded, Effort};
use super::report::Step;
use crate::fuzzy::FuzzyRelation;
use crate::lattice::ResiduatedLattice;
use crate::lattice::grade::{Grade, Grades};
use crate::lattice::structure::rounding::{Allowance, Towards};
use crate::pair::Pair;
use crate::simulation::conditions::{Conditions, Demand};
use crate::util::IndexMap;
use crate::util::both::Both;

/// The neighbourhoods to look in: their sizes, and whether they follow only the best replies.
const NEIGHBOURHOODS: [(usize, bool); 5] =
    [(SMALL, true), (SMALL, false), (2048, true), (2048, false), (32_768, true)];

/// The rounds of iteration in one neighbourhood.
const ROUNDS: usize = 24;

/// A neighbourhood larger than this may be walked without leaving it.
const SMALL: usize = 64;

struct Nearby<'a> {
    conditions: &'a Conditions<'a>,
    /// The greatest relation, and an approximant that may be too low away from the root.
    relations: [&'a FuzzyRelation<Grades>; 2],
    effort: &'a Effort<'a>,
    /// Each pair's present degree, and the challenge that last lowered it.
    pairs: IndexMap<Pair, (Grade, Option<Demand>)>,
}

/// The steps of a losing cycle that play from `root` runs into; none if there is none nearby.
pub(super) fn find(
    conditions: &Conditions<'_>,
    relations: [&FuzzyRelation<Grades>; 2],
    root: Pair,
    tolerance: f64,
    effort: &Effort<'_>,
) -> Bounded<Vec<Step<Grades>>> {
    for (size, only_best) in NEIGHBOURHOODS {
        let mut nearby = Nearby { conditions, relations, effort, pairs: IndexMap::default() };
        nearby.explore(root, size, only_best)?;
        for _ in 0..ROUNDS {
            if !nearby.lower(tolerance)? {
                break;
            }
            if let Some(cycle) = nearby.walk(root, false) {
                return Ok(cycle);
            }
        }
        // Where thousands of pairs sink together, the best reply is always one not yet explored.
        if size > SMALL
            && let Some(cycle) = nearby.walk(root, true)
        {
            return Ok(cycle);
        }
    }
    Ok(Vec::new())
}

impl Nearby<'_> {
    /// Pays for reading the replies to one challenge.
    fn weigh(&self, pair: Pair, demand: Demand) -> Bounded<()> {
        self.effort.spend(1 + 2 * self.conditions.replies(pair, demand).count())
    }

    fn is_settled(&self, pair: Pair, value: &Grade) -> bool {
        let lattice = self.conditions.lattice;
        lattice.leq(
            value,
            &self.conditions.claim.nudge(
                &self.relations[0].at(pair.left, pair.right),
                Towards::Top,
                Allowance::NONE,
            ),
        )
    }

    /// The present degree. A pair that is not nearby keeps the approximant's, where that is known.
    fn value(&self, pair: Pair) -> Grade {
        if let Some((value, _)) = self.pairs.get(&pair) {
            return value.clone();
        }
        let (lattice, [low, near]) =
            (self.conditions.lattice, self.relations.map_both(|z| z.at(pair.left, pair.right)));
        if near != lattice.zero() && lattice.leq(&low, &near) {
            return near;
        }
        // The approximant may just not have reached it, so look one move ahead instead.
        // Once the effort is gone any bound will do, as the next challenge ends the search.
        let moves =
            self.conditions.moves(pair).take_while(|&demand| self.weigh(pair, demand).is_ok());
        let allowed = moves.map(|demand| {
            self.conditions.allowed(pair, demand, |next| self.conditions.limit(next))
        });
        allowed.fold(self.conditions.limit(pair), |value, allowed| lattice.meet(&value, &allowed))
    }

    /// Adds about `size` pairs, breadth first, through the challenges that account for the result.
    fn explore(&mut self, root: Pair, size: usize, only_best: bool) -> Bounded<()> {
        let (conditions, lattice, z) =
            (self.conditions, self.conditions.lattice, self.relations[0]);
        self.pairs.insert(root, (self.value(root), None));
        let mut done = 0;
        while let Some((&pair, _)) = self.pairs.get_index(done).filter(|_| self.pairs.len() < size)
        {
            for demand in conditions.moves(pair) {
                self.weigh(pair, demand)?;
                if !self.is_settled(
                    pair,
                    &conditions.allowed(pair, demand, |next| z.at(next.left, next.right)),
                ) {
                    continue;
                }
                let best = conditions.answer(pair, demand, |next| self.value(next));
                for (degree, next) in conditions.replies(pair, demand) {
                    let value = self.value(next);
                    if !self.is_settled(next, &value)
                        && (!only_best || lattice.multiply(degree, &value) == best)
                    {
                        self.pairs.entry(next).or_insert((value, None));
                    }
                }
            }
            done += 1;
        }
        Ok(())
    }

    /// One round, from the far end. Returns whether a degree fell.
    fn lower(&mut self, tolerance: f64) -> Bounded<bool> {
        let (conditions, lattice, mut fell) = (self.conditions, self.conditions.lattice, false);
        for at in (0..self.pairs.len()).rev() {
            let Some((&pair, _)) = self.pairs.get_index(at) else { continue };
            for demand in conditions.moves(pair) {
                self.weigh(pair, demand)?;
                let allowed = conditions.allowed(pair, demand, |next| self.value(next));
                if !lattice.leq(
                    &self.pairs[at].0,
                    &self.conditions.claim.nudge(
                        &allowed,
                        Towards::Top,
                        Allowance::Tolerance(tolerance),
                    ),
                ) {
                    (self.pairs[at], fell) =
                        ((lattice.meet(&self.pairs[at].0, &allowed), Some(demand)), true);
                }
            }
        }
        Ok(fell)
    }

    /// The cycle that the noted challenges and their best replies lead to, if they lead to one.
    /// With `stay`, only replies into pairs that have fallen count, and dead ends are backed out of.
    fn walk(&self, mut pair: Pair, stay: bool) -> Option<Vec<Step<Grades>>> {
        let (conditions, lattice, mut walk) =
            (self.conditions, self.conditions.lattice, IndexMap::default());
        let worth = |(degree, next): (&Grade, Pair)| lattice.multiply(degree, &self.value(next));
        let mut dead_ends = foldhash::HashSet::default();
        while !walk.contains_key(&pair) {
            let demand = self.pairs.get(&pair)?.1?;
            let has_fallen =
                |next: Pair| self.pairs.get(&next).is_some_and(|entry| entry.1.is_some());
            let counts =
                |&(_, next): &(_, Pair)| !stay || (has_fallen(next) && !dead_ends.contains(&next));
            let better =
                |best, reply| if lattice.leq(&worth(reply), &worth(best)) { best } else { reply };
            match conditions.replies(pair, demand).filter(counts).reduce(better) {
                Some(best) => {
                    walk.insert(pair, (demand, best));
                    pair = best.1;
                }
                None => {
                    dead_ends.insert(pair);
                    pair = walk.pop().filter(|_| stay)?.0;
                }
            }
        }
        let cycle = walk.iter().skip(walk.get_index_of(&pair)?);
        Some(
            cycle
                .map(|(&pair, &(demand, best))| Step::new(conditions, pair, demand, Some(best)))
                .collect(),
        )
    }
}
