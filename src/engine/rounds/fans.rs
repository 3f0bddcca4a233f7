//! The left moves of some rows, grouped so that each best reply is found once.
//!
//! A *fan* is the left moves by one action that share an end. Where the left state challenges, they
//! share their target, and one best reply of a right state serves them all. Where the right state
//! challenges, they share their source, and are its replies.

use std::ops::Range;

use crate::engine::arena::Arena;
use crate::engine::table::RowSet;
use crate::fuzzy::StateIndex;
use crate::kind::Side;
use crate::model::graph::{ActionId, DegreeId, Graph};
use crate::util::groups::sort_by_index;

#[derive(Clone, Copy, Default)]
pub(in crate::engine) struct Transition {
    pub action: ActionId,
    pub source: StateIndex,
    pub target: StateIndex,
    pub degree: DegreeId,
}

/// The transitions from `states`, by action and then in the order of `states`.
pub(in crate::engine) fn transitions(
    graph: &Graph,
    states: &mut dyn Iterator<Item = usize>,
) -> Vec<Transition> {
    let mut all = Vec::new();
    for source in states.map(StateIndex::new) {
        all.extend(graph.moves[source.index()].iter().map(|step| Transition {
            action: step.action,
            source,
            target: step.state,
            degree: step.degree,
        }));
    }
    sort_by_index(&all, |transition| transition.action.index())
}

/// This has no type parameter, so that the sort is compiled once.
pub(in crate::engine) fn strongest_first(
    transitions: &mut [Transition],
    code: &dyn Fn(DegreeId) -> u64,
) {
    transitions.sort_unstable_by_key(|transition| std::cmp::Reverse(code(transition.degree)));
}

#[derive(Clone, Copy)]
pub(in crate::engine) struct Fan<'a> {
    pub challenger: Side,
    /// At least one.
    pub transitions: &'a [Transition],
}

impl<'a> Fan<'a> {
    pub fn action(&self) -> ActionId {
        self.transitions[0].action
    }

    /// One transition into each row that the fan reads.
    #[inline(always)]
    pub fn reads(&self) -> &'a [Transition] {
        match self.challenger {
            Side::Left => &self.transitions[..1],
            Side::Right => self.transitions,
        }
    }

    /// One transition out of each row that the fan lowers.
    #[inline(always)]
    pub fn writes(&self) -> &'a [Transition] {
        match self.challenger {
            Side::Left => self.transitions,
            Side::Right => &self.transitions[..1],
        }
    }
}

/// Fans with one action and one challenger, which a sweep takes together, one in each lane.
pub(in crate::engine) type Strip<'a> = [Fan<'a>];

/// Cuts `fans` into strips of up to `lanes`.
pub(in crate::engine) fn strips<'a>(fans: &'a [Fan<'a>], lanes: usize) -> Vec<&'a Strip<'a>> {
    let alike = fans.chunk_by(|a, b| a.challenger == b.challenger && a.action() == b.action());
    alike.flat_map(|alike| alike.chunks(lanes)).collect()
}

#[derive(Default)]
pub(in crate::engine) struct Fans {
    by_target: Vec<Transition>,
    by_source: Vec<Transition>,
    /// Each fan's challenger and its part of one of the lists, one action after the other.
    fans: Vec<(Side, Range<u32>)>,
}

impl Fans {
    pub fn new(arena: &Arena<'_>, rows: &mut dyn Iterator<Item = usize>) -> Self {
        let by_source = transitions(&arena.left.graph, rows);
        let by_target = sort_by_index(&by_source, |transition| transition.target.index());
        let by_target = sort_by_index(&by_target, |transition| transition.action.index());
        let mut fans = Vec::new();
        let mut first = 0;
        for count in by_source.chunk_by(|a, b| a.action == b.action).map(<[Transition]>::len) {
            for &challenger in arena.kind.movers() {
                let (list, shared): (_, fn(&Transition) -> StateIndex) = match challenger {
                    Side::Left => (&by_target, |transition| transition.target),
                    Side::Right => (&by_source, |transition| transition.source),
                };
                let mut start = first as u32;
                for fan in list[first..first + count].chunk_by(|a, b| shared(a) == shared(b)) {
                    let end = start + fan.len() as u32;
                    fans.push((challenger, start..end));
                    start = end;
                }
            }
            first += count;
        }
        Self { by_target, by_source, fans }
    }

    pub fn len(&self) -> usize {
        self.fans.len()
    }

    /// The number of left moves.
    pub fn moves(&self) -> usize {
        self.by_source.len()
    }

    /// Orders the replies in each fan of the right state's challenges.
    pub fn put_strongest_first(&mut self, code: &dyn Fn(DegreeId) -> u64) {
        for (_, range) in self.fans.iter().filter(|fan| fan.0 == Side::Right) {
            strongest_first(&mut self.by_source[range.start as usize..range.end as usize], code);
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = Fan<'_>> {
        self.fans.iter().map(|&(challenger, Range { start, end })| {
            let list = match challenger {
                Side::Left => &self.by_target,
                Side::Right => &self.by_source,
            };
            Fan { challenger, transitions: &list[start as usize..end as usize] }
        })
    }

    /// The fans that read one of the `fallen` rows, or all.
    pub fn reading(&self, fallen: Option<&RowSet>) -> Vec<Fan<'_>> {
        let is_woken = |fan: &Fan<'_>| {
            fallen.is_none_or(|rows| {
                fan.reads().iter().any(|read| rows.contains(read.target.index()))
            })
        };
        let mut fans = Vec::with_capacity(self.len());
        fans.extend(self.iter().filter(is_woken));
        fans
    }
}
