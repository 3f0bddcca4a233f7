//! Drops the transitions that others make redundant.

use std::ops::Range;

use crate::control::Pulse;
use crate::door::{GivenModel, Scale};
use crate::error::Result;
use crate::fuzzy::{FuzzyRelation, Layout, Levels, StateIndex};
use crate::kind::{MoveDirection, Side};
use crate::lattice::ResiduatedLattice;
use crate::lattice::grade::{Grade, Grades};
use crate::model::graph::{ActionId, Move};
use crate::pair::Pair;
use crate::settings::Settings;
use crate::util::both::Both;
use crate::util::groups::{Groups, sort_by_index};
use crate::util::memory;
use crate::util::sort::sort_by_word;

/// A transition between the first states of two classes.
struct Merged {
    source: StateIndex,
    action: ActionId,
    target: StateIndex,
}

/// About the cycles that reading and weighing one degree takes.
const READ: u64 = 60;

/// About what a transition takes here, at both its ends.
const MOVE_BYTES: u64 = 200;

/// In a fan of fewer moves, every move is held against every other.
const MANY_RIVALS: usize = 64;

/// The related moves of a large fan are listed once looking for them has taken this many reads for each
/// move, and as many as listing would. A list that is longer than this for each move is given up.
const READS_PER_MOVE: usize = 32;

/// The moves of one state by one action.
struct Rivals {
    /// Where they are in the order of their end.
    range: Range<usize>,
    /// The degrees that may still be read before its related moves are listed. `None` once they are,
    /// or if they never will be.
    credit: Option<usize>,
    /// For each move, those that its target is related to, and those whose targets are related to its.
    related: Option<Box<[Groups<usize>; 2]>>,
}

/// The transitions as moves of one of their ends.
struct Moves {
    /// The state that each transition reaches.
    targets: Vec<StateIndex>,
    /// The transitions, fan by fan.
    order: Vec<usize>,
    /// The fan of each transition, and its place in that.
    places: Vec<(usize, usize)>,
    fans: Vec<Rivals>,
}

struct Pruning<'a> {
    z: &'a FuzzyRelation<Grades>,
    has_back: bool,
    weights: Vec<Grade>,
    is_kept: Vec<bool>,
    pulse: Pulse<'a>,
}

impl Moves {
    /// `ends` gives the state that moves, and the state that it reaches.
    fn new(
        transitions: &[Merged],
        ends: fn(&Merged) -> [StateIndex; 2],
        z: &FuzzyRelation<Grades>,
    ) -> Self {
        let fan_of =
            |at: usize| (ends(&transitions[at])[0].index(), transitions[at].action.index());
        let order: Vec<usize> = (0..transitions.len()).collect();
        let order = sort_by_index(&sort_by_index(&order, |&at| fan_of(at).1), |&at| fan_of(at).0);
        let targets: Vec<StateIndex> = transitions.iter().map(|it| ends(it)[1]).collect();
        let (mut places, mut fans) = (vec![(0, 0); order.len()], Vec::<Rivals>::new());
        for moves in order.chunk_by(|&a, &b| fan_of(a) == fan_of(b)) {
            moves.iter().enumerate().for_each(|(nth, &at)| places[at] = (fans.len(), nth));
            let listing = |&at: &usize| Some(READS_PER_MOVE + z.entries().row_cost(targets[at])?);
            let credit =
                if moves.len() < MANY_RIVALS { None } else { moves.iter().map(listing).sum() };
            let start = fans.last().map_or(0, |fan| fan.range.end);
            fans.push(Rivals { range: start..start + moves.len(), credit, related: None });
        }
        Self { targets, order, places, fans }
    }
}

impl Pruning<'_> {
    /// Whether the other moves of its fan cover transition number `at`.
    fn is_covered(&mut self, end: &mut Moves, at: usize) -> Result<bool> {
        let (z, lattice) = (self.z, self.z.lattice());
        let (fan, nth) = end.places[at];
        let fan = &mut end.fans[fan];
        let moves = &end.order[fan.range.clone()];
        if fan.credit.take_if(|credit| *credit == 0).is_some() {
            fan.related = self.related(moves, &end.targets)?;
        }
        // On a chain the join is one of the offers, and no offer is more than its move.
        let is_linear = lattice.claim().is_linear();
        for side in Side::BOTH.into_iter().take(1 + usize::from(self.has_back)) {
            let rivals = fan.related.as_ref().map_or(moves, |lists| &lists[side.index()][nth]);
            let (mut best, mut reads) = (lattice.zero(), 0);
            let is_covered = rivals.iter().any(|&other| {
                reads += 1;
                let [own, theirs] = [at, other].map_both(|at| &self.weights[at]);
                if other == at || !self.is_kept[other] || is_linear && !lattice.leq(own, theirs) {
                    return false;
                }
                let pair = Pair::on(side, end.targets[at], end.targets[other]);
                best = lattice.join(&best, &lattice.multiply(theirs, &z.at(pair.left, pair.right)));
                lattice.leq(own, &best)
            });
            fan.credit = fan.credit.map(|credit| credit.saturating_sub(reads));
            self.pulse.beat(
                READ * (1 + reads as u64),
                self.weights.len() - at,
                self.weights.len(),
            )?;
            if !is_covered {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether each transition is covered in its fan, where the relation is a tree. If any heavier move covers one,
    /// so does the nearest on one of its sides. And as the relation is transitive, that need not be kept itself.
    fn covered_in_tree(&mut self, end: &Moves, layout: &Layout) -> Result<Vec<bool>> {
        let (z, weights, mut covered) = (self.z, &self.weights, vec![false; self.weights.len()]);
        let is_lighter = |a: usize, b: usize| {
            if weights[a] == weights[b] { a > b } else { z.lattice().leq(&weights[a], &weights[b]) }
        };
        for fan in end.fans.iter().filter(|fan| fan.range.len() > 1) {
            let mut moves = end.order[fan.range.clone()].to_vec();
            sort_by_word(&mut moves, |&at| {
                layout.tree.place(layout.blocks[0][end.targets[at].index()]).into()
            });
            for _ in Side::BOTH {
                let mut heavier: Vec<usize> = Vec::new();
                for &at in &moves {
                    while heavier.pop_if(|other| is_lighter(*other, at)).is_some() {}
                    let covers = |&other: &usize| {
                        z.lattice().leq(&weights[at], &z.at(end.targets[at], end.targets[other]))
                    };
                    covered[at] |= heavier.last().is_some_and(covers);
                    heavier.push(at);
                }
                moves.reverse();
            }
            self.pulse.beat(READ * moves.len() as u64, fan.range.end, weights.len())?;
        }
        Ok(covered)
    }

    /// The pairs of `moves` whose targets are related enough to matter, unless those are many.
    fn related(
        &mut self,
        moves: &[usize],
        targets: &[StateIndex],
    ) -> Result<Option<Box<[Groups<usize>; 2]>>> {
        let lattice = self.z.lattice();
        let weights = || moves.iter().map(|&at| &self.weights[at]);
        let least = weights().fold(lattice.one(), |least, weight| lattice.meet(&least, weight));
        let most = weights().fold(lattice.zero(), |most, weight| lattice.join(&most, weight));
        let matters = |degree: &Grade| match lattice.claim().is_linear() {
            true => lattice.leq(&least, &lattice.multiply(&most, degree)),
            false => *degree != lattice.zero(),
        };
        let place_of: foldhash::HashMap<StateIndex, usize> =
            moves.iter().enumerate().map(|(nth, &at)| (targets[at], nth)).collect();
        let mut pairs = Vec::new();
        for (nth, &at) in moves.iter().enumerate() {
            let states = self.z.entries().states_where(targets[at], &matters);
            pairs.extend(states.iter().filter_map(|y| Some([nth, *place_of.get(y)?])));
            let reads = self.z.entries().row_cost(targets[at]).unwrap_or(0) + states.len();
            self.pulse.beat(READ * reads as u64, nth, moves.len())?;
            if pairs.len() > READS_PER_MOVE * moves.len() {
                return Ok(None);
            }
        }
        let by = |own: usize| {
            Groups::collect(moves.len(), pairs.iter().map(|two| (two[own], moves[two[1 - own]])))
        };
        Ok(Some(Box::new([by(0), by(1)])))
    }
}

/// Whether each transition of the `reduced` model adds to a diamond, or to a box if the relation has boxes. `None` if
/// all do. Its states are the `firsts` of their classes in `z`.
///
/// A move to `y` of degree `w` adds nothing to `⟨a⟩φ` if `w ≤ ⋁ w′ ⊗ Z(y, y′)` over the other moves,
/// and nothing to `[a]φ` if `w ≤ ⋁ w′ ⊗ Z(y′, y)`. Only moves that are still there count. In both
/// directions, a transition must add nothing at either of its ends.
pub(super) fn needed_moves(
    reduced: &GivenModel,
    firsts: &[StateIndex],
    scale: &Scale,
    z: &FuzzyRelation<Grades>,
    settings: &Settings,
) -> Result<Option<Vec<bool>>> {
    // Outside the Gödel structure an implication can magnify a difference between two states, so
    // a bisimulation degree below 1 is no ground for dropping a move.
    let levels = z.entries().levels();
    if settings.kind.is_symmetric()
        && (levels.is_some_and(Levels::is_crisp) || !reduced.lattice().claim().traits().idempotent)
    {
        return Ok(None);
    }
    let moves = &reduced.graph.moves;
    memory::ensure("the redundant transitions", moves.items().len() as u64 * MOVE_BYTES, None)?;
    let merged = |(x, step): (usize, &Move)| Merged {
        source: firsts[x],
        action: step.action,
        target: firsts[step.state.index()],
    };
    let transitions: Vec<Merged> = moves.pairs().map(merged).collect();
    let mut ends = vec![Moves::new(&transitions, |it| [it.source, it.target], z)];
    if settings.view.direction == MoveDirection::Both {
        ends.push(Moves::new(&transitions, |it| [it.target, it.source], z));
    }
    let mut pruning = Pruning {
        z,
        has_back: settings.kind.has_back(),
        weights: moves.items().iter().map(|step| scale.lift(reduced.degree(step.degree))).collect(),
        is_kept: vec![true; transitions.len()],
        pulse: settings.control.pulse(),
    };
    if let Some(levels) = levels {
        let covered: Vec<Vec<bool>> = ends
            .iter()
            .map(|end| pruning.covered_in_tree(end, &levels.layout))
            .collect::<Result<_>>()?;
        return Ok(Some(
            (0..transitions.len()).map(|at| !covered.iter().all(|at_end| at_end[at])).collect(),
        ));
    }
    for at in (0..transitions.len()).rev() {
        let mut is_redundant = true;
        for end in &mut ends {
            is_redundant = is_redundant && pruning.is_covered(end, at)?;
        }
        pruning.is_kept[at] = !is_redundant;
    }
    Ok(Some(pruning.is_kept))
}
