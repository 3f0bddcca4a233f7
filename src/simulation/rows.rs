//! The matches of some left states, without the table of all pairs.

use crate::engine;
use crate::error::Result;
use crate::fuzzy::{FuzzyRelation, StateIndex};
use crate::lattice::ResiduatedLattice;
use crate::model::KripkeModel;
use crate::model::graph::reachable;
use crate::pair::Pair;
use crate::settings::Settings;

/// Up to so many rows are handed to the engine pair by pair, so that it can leave out more than the
/// rows that they do not reach. For more, the list of those pairs would outgrow the table.
const LISTED_ROWS: usize = 8;

/// The part of the greatest relation whose left states are `asked`.
pub(crate) fn greatest<L: ResiduatedLattice>(
    left: &KripkeModel<L>,
    right: &KripkeModel<L>,
    asked: &[StateIndex],
    settings: &Settings,
) -> Result<FuzzyRelation<L>> {
    let rows = left.states().part(asked.iter().copied());
    let z = if rows.len() <= LISTED_ROWS {
        let mut focus = Vec::with_capacity(rows.len() * right.states().len());
        for name in rows.names() {
            let left = left.states().index_of(name)?;
            focus.extend(right.states().indices().map(|right| Pair { left, right }));
        }
        engine::greatest(left, right, settings, Some(&focus))?
    } else {
        let reached = reachable(&left.graph.moves, asked.to_vec(), settings.depth);
        let part = left.restricted(left.states().indices().filter(|x| reached[x.index()]))?;
        engine::greatest(&part, right, settings, None)?
    };
    z.rows(rows.names())
}
