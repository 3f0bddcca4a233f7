//! The moves of both models by one action or converse, laid out for a round.

use super::network::{Network, Rank};
use super::table::stride;
use crate::kind::MoveDirection;
use crate::util::both::Both;
use crate::util::groups::Groups;
use crate::util::sort::sort_by_word;

/// A move, by the row or the column that it leads to.
#[derive(Clone, Copy)]
pub(super) struct Hop {
    pub to: u32,
    pub weight: f32,
}

pub(super) struct Channel {
    /// 2 if it stands for an action and its converse, which are the same in both models.
    pub count: f32,
    /// The left states with such a move, and those that one leads to.
    pub sources: Vec<Rank>,
    pub targets: Vec<Rank>,
    /// The moves of each source, to positions in `targets`.
    pub left: Groups<Hop>,
    /// The right states that take part, if they are so few that their columns are copied out.
    pub few_columns: Option<Vec<Rank>>,
    /// The moves of each of those, or of each right state, to positions among the same.
    pub right: Groups<Hop>,
}

/// Source, target and weight. The moves of a source are ordered by weight, so that states that differ
/// only in their names add the same numbers in the same order.
type Arcs = [(Rank, Rank, f32)];

fn ends(arcs: &Arcs, of: fn(&(Rank, Rank, f32)) -> [Rank; 2]) -> Vec<Rank> {
    let mut ends: Vec<Rank> = arcs.iter().flat_map(of).collect();
    sort_by_word(&mut ends, |end| end.index() as u64);
    ends.dedup();
    ends
}

fn hops(mut arcs: &Arcs, sources: &[Rank], targets: &[Rank]) -> Groups<Hop> {
    let mut hops = Groups::with_capacity(sources.len(), arcs.len());
    for &source in sources {
        let own;
        (own, arcs) = arcs.split_at(arcs.partition_point(|arc| arc.0 == source));
        hops.push(own.iter().map(|&(_, target, weight)| Hop {
            to: targets.partition_point(|&other| other < target) as u32,
            weight,
        }));
    }
    hops
}

impl Channel {
    fn new(count: f32, [left, right]: [&Arcs; 2], columns: usize) -> Self {
        let (sources, targets) = (ends(left, |arc| [arc.0; 2]), ends(left, |arc| [arc.1; 2]));
        let mut used = ends(right, |arc| [arc.0, arc.1]);
        let are_few = 2 * stride(used.len()) <= stride(columns);
        if !are_few {
            used = (0..columns).map(Rank::new).collect();
        }
        let (left, right) = (hops(left, &sources, &targets), hops(right, &used, &used));
        Self { count, sources, targets, left, right, few_columns: are_few.then_some(used) }
    }

    /// The channels that both models have, and the weight of each state's moves in `direction`.
    ///
    /// A mass is summed in the order of a round, so that a state whose moves are all answered scores 1.
    pub fn all(networks: &[Network; 2], direction: MoveDirection) -> (Vec<Self>, [Vec<f32>; 2]) {
        let links = networks.iter().flat_map(|network| network.links.items());
        let ways = links.map(|link| (link.way.index() | 1) + 1).max().unwrap_or(0);
        let arcs =
            networks.each_ref().map_both(|network| {
                let mut sorted = Vec::with_capacity(network.links.items().len());
                for (source, links) in network.links.iter().enumerate() {
                    let first = sorted.len();
                    sorted.extend(links.iter().map(|link| {
                        (link.way.index(), (Rank::new(source), link.other, link.weight))
                    }));
                    sort_by_word(&mut sorted[first..], |(_, arc)| arc.2.to_bits().into());
                }
                Groups::collect(ways, sorted.into_iter())
            });
        let mut masses = networks.each_ref().map_both(|network| vec![0.0; network.len()]);
        let mut channels = Vec::new();
        for along in (0..ways).step_by(2) {
            let is_undirected = || arcs.iter().all(|arcs| arcs[along] == arcs[along + 1]);
            let (ways, count) = match direction {
                MoveDirection::Forward => (along..along + 1, 1.0),
                MoveDirection::Backward => (along + 1..along + 2, 1.0),
                MoveDirection::Both if is_undirected() => (along..along + 1, 2.0),
                MoveDirection::Both => (along..along + 2, 1.0),
            };
            for both in ways.map(|way| arcs.each_ref().map_both(|arcs| &arcs[way])) {
                for (arcs, masses) in both.iter().zip(&mut masses) {
                    for own in arcs.chunk_by(|a, b| a.0 == b.0) {
                        masses[own[0].0.index()] +=
                            count * own.iter().map(|arc| arc.2).sum::<f32>();
                    }
                }
                if both.iter().all(|arcs| !arcs.is_empty()) {
                    channels.push(Self::new(count, both, networks[1].len()));
                }
            }
        }
        (channels, masses)
    }

    /// The tiles of a row of this channel's own tables.
    pub fn stride(&self) -> usize {
        stride(self.right.len())
    }

    /// The tiles of those tables: the best replies, and the copied columns if there are such.
    pub fn tiles(&self) -> usize {
        self.targets.len() * self.stride() * (1 + usize::from(self.few_columns.is_some()))
    }
}
