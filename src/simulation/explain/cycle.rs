//! Finds the cycle that keeps lowering a pair.
//!
//! It repeats plain iteration on the pairs nearby, and notes which challenge last lowered each. Any
//! cycle of such challenges strictly loses, for the reason given in the engine's `jump`.

use super::report::Step;
use crate::engine::Settings;
use crate::error::Result;
use crate::fuzzy::FuzzyRelation;
use crate::lattice::ResiduatedLattice;
use crate::simulation::conditions::{Conditions, Demand, Pair};
use crate::util::IndexMap;

/// Ever larger neighbourhoods to look in.
const SIZES: [usize; 4] = [64, 512, 4096, 32_768];
const ROUNDS: usize = 24;

/// Each pair's present degree, and the challenge that last lowered it.
type Nearby<V> = IndexMap<Pair, (V, Option<Demand>)>;

/// The steps of a losing cycle that best play from `root` runs into; none if there is none nearby.
pub(super) fn find<L: ResiduatedLattice>(
    conditions: &Conditions<'_, L>,
    z: &FuzzyRelation<L>,
    root: Pair,
    settings: &Settings,
) -> Result<Vec<Step<L>>> {
    let (lattice, structure) = (conditions.lattice, conditions.lattice.structure());
    for size in SIZES {
        let mut nearby = explore(conditions, z, root, size);
        // A pair that is settled at first sight, or too far away, keeps what its labels allow.
        let value = |nearby: &Nearby<L::Value>, pair| {
            nearby.get(&pair).map_or_else(|| conditions.limit(pair), |entry| entry.0.clone())
        };
        for _ in 0..ROUNDS {
            settings.control.poll()?;
            for at in (0..nearby.len()).rev() {
                let Some((&pair, _)) = nearby.get_index(at) else { continue };
                for demand in conditions.moves(pair) {
                    let allowed = conditions.allowed(pair, demand, |next| value(&nearby, next));
                    if !lattice.leq(&nearby[at].0, &structure.loosen(&allowed, settings.tolerance))
                    {
                        nearby[at] = (lattice.meet(&nearby[at].0, &allowed), Some(demand));
                    }
                }
            }
        }

        let (mut walk, mut pair) = (IndexMap::default(), root);
        while let Some(&(_, Some(demand))) = nearby.get(&pair) {
            if let Some(first) = walk.get_index_of(&pair) {
                return Ok(walk.into_values().skip(first).collect());
            }
            let worth =
                |(degree, next): (&L::Value, Pair)| lattice.multiply(degree, &value(&nearby, next));
            let better =
                |best, reply| if lattice.leq(&worth(reply), &worth(best)) { best } else { reply };
            let Some(best) = conditions.replies(pair, demand).reduce(better) else { break };
            walk.insert(pair, Step::new(conditions, pair, demand, Some(best)));
            pair = best.1;
        }
        if nearby.len() < size {
            break;
        }
    }
    Ok(Vec::new())
}

/// About `size` pairs, breadth first from `root`, through the challenges that account for `z`.
fn explore<L: ResiduatedLattice>(
    conditions: &Conditions<'_, L>,
    z: &FuzzyRelation<L>,
    root: Pair,
    size: usize,
) -> Nearby<L::Value> {
    let (lattice, structure) = (conditions.lattice, conditions.lattice.structure());
    let settled = |[x, u]: Pair| structure.loosen(&z.at(x, u), 0.0);
    let mut nearby = Nearby::from_iter([(root, (conditions.limit(root), None))]);
    let mut done = 0;
    while let Some((&pair, _)) = nearby.get_index(done).filter(|_| nearby.len() < size) {
        let decisive = |&demand: &Demand| {
            lattice.leq(&conditions.allowed(pair, demand, |[y, v]| z.at(y, v)), &settled(pair))
        };
        for (_, next) in conditions
            .moves(pair)
            .filter(decisive)
            .flat_map(|demand| conditions.replies(pair, demand))
        {
            let limit = conditions.limit(next);
            if !lattice.leq(&limit, &settled(next)) {
                nearby.entry(next).or_insert((limit, None));
            }
        }
        done += 1;
    }
    nearby
}
