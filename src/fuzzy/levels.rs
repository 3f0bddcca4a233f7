//! A relation that is read off a [`Tree`]: a pair has the degree of the time at which it was parted.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::{Entries, StateIndex, Summary, Tree};
use crate::util::sort::order_of;

#[derive(Clone)]
pub(crate) struct Levels<V> {
    pub layout: Arc<Layout>,
    /// The degree of each time, from 0 up. The last is 1, and that of the pairs that are never parted.
    ladder: Vec<V>,
    /// The same as numbers, if they have any.
    numbers: Option<Vec<f64>>,
    /// The pairs that were parted before this time are 0.
    least: u32,
}

/// The states of both sides in a tree. This part is the same for every lattice.
pub(crate) struct Layout {
    pub tree: Arc<Tree>,
    /// The block of each left state, and of each right one.
    pub blocks: [Vec<u32>; 2],
    columns: OnceLock<Columns>,
}

/// The right states in the order of their places.
struct Columns {
    blocks: Vec<u32>,
    /// The states are the second half, and node `i` of the first is the lesser of the nodes `2i` and `2i + 1`.
    least: Vec<StateIndex>,
}

impl Layout {
    fn columns(&self) -> &Columns {
        self.columns.get_or_init(|| {
            let order = order_of(self.blocks[1].iter().map(|&block| self.tree.place(block).into()));
            let mut least = vec![StateIndex::default(); order.len()];
            least.extend(order.iter().map(|&u| StateIndex::new(u)));
            (1..order.len())
                .rev()
                .for_each(|node| least[node] = least[2 * node].min(least[2 * node + 1]));
            Columns { blocks: order.iter().map(|&u| self.blocks[1][u]).collect(), least }
        })
    }

    /// The right states that were parted from `x` at each time from the `least` on, latest first. They lie on both
    /// sides of the later ones.
    fn rings(&self, x: StateIndex, least: u32) -> impl Iterator<Item = (u32, [Range<usize>; 2])> {
        let (tree, blocks, block) = (&self.tree, &self.columns().blocks, self.blocks[0][x.index()]);
        let at = blocks.partition_point(|&other| tree.place(other) < tree.place(block));
        let mut inner = at..at;
        std::iter::from_fn(move || {
            let next = blocks[..inner.start].last().into_iter().chain(blocks.get(inner.end));
            let time =
                next.map(|&other| tree.parted(block, other)).max().filter(|&time| time >= least)?;
            let outer = tree.widen(blocks, inner.clone(), block, time);
            let ring = [outer.start..inner.start, inner.end..outer.end];
            inner = outer;
            Some((time, ring))
        })
    }

    /// The right states of `x` in their order, each with its time.
    fn row(&self, x: StateIndex, least: u32) -> Vec<(StateIndex, u32)> {
        let (states, mut row) = (&self.columns().least[self.blocks[1].len()..], Vec::new());
        for (time, ring) in self.rings(x, least) {
            let entry = |at: usize| (states[at].index() as u64) << 32 | u64::from(time);
            row.extend(ring.into_iter().flatten().map(entry));
        }
        row.sort_unstable();
        row.into_iter()
            .map(|entry| (StateIndex::new((entry >> 32) as usize), entry as u32))
            .collect()
    }

    /// The `count` latest of those, and how many have the time of the last.
    fn best(&self, x: StateIndex, least: u32, count: usize) -> (Vec<(StateIndex, u32)>, usize) {
        let (nodes, leaves) = (&self.columns().least, self.blocks[1].len());
        let (mut best, mut tied, mut rings) = (Vec::new(), 0, self.rings(x, least));
        while best.len() < count
            && let Some((time, ring)) = rings.next()
        {
            tied = ring[0].len() + ring[1].len();
            let (mut heap, entry) = (BinaryHeap::new(), |node: usize| Reverse((nodes[node], node)));
            for range in ring {
                let (mut start, mut end) = (range.start + leaves, range.end + leaves);
                while start < end {
                    heap.extend((start % 2 == 1).then(|| entry(start)));
                    heap.extend((end % 2 == 1).then(|| entry(end - 1)));
                    (start, end) = (start.div_ceil(2), end / 2);
                }
            }
            while best.len() < count
                && let Some(Reverse((u, node))) = heap.pop()
            {
                if node < leaves {
                    heap.extend([entry(2 * node), entry(2 * node + 1)])
                } else {
                    best.push((u, time))
                }
            }
        }
        (best, tied)
    }

    /// How many pairs were parted at each time before the `last`, and how many were not.
    fn counts(&self, last: usize) -> Vec<u64> {
        let (births, mut counts) = (&self.tree.births, vec![0; last + 1]);
        let mut sizes = vec![[0u64; 2]; births.len()];
        for (side, blocks) in self.blocks.iter().enumerate() {
            blocks.iter().for_each(|&block| sizes[block as usize][side] += 1);
        }
        counts[last] = sizes.iter().map(|[left, right]| left * right).sum();
        for (block, birth) in births.iter().enumerate().skip(1).rev() {
            let ([left, right], rest) = (sizes[block], &mut sizes[birth.parent as usize]);
            counts[birth.time as usize] += left * rest[1] + rest[0] * right;
            *rest = [rest[0] + left, rest[1] + right];
        }
        counts
    }
}

impl<V: Clone> Levels<V> {
    pub fn new(
        tree: Tree,
        blocks: [Vec<u32>; 2],
        ladder: Vec<V>,
        numbers: Option<Vec<f64>>,
    ) -> Self {
        let layout = Layout { tree: tree.into(), blocks, columns: OnceLock::new() };
        Self { layout: layout.into(), ladder, numbers, least: 1 }
    }

    /// The relation between other states, each of which has the pairs of one of these.
    pub fn regrouped(&self, states: [Option<&[StateIndex]>; 2]) -> Self {
        let Layout { tree, blocks, .. } = &*self.layout;
        let side = |side: usize| match states[side] {
            Some(states) => states.iter().map(|x| blocks[side][x.index()]).collect(),
            None => blocks[side].clone(),
        };
        let layout =
            Layout { tree: tree.clone(), blocks: [side(0), side(1)], columns: OnceLock::new() };
        Self { layout: layout.into(), ..self.clone() }
    }

    pub fn map<W>(&self, convert: impl Fn(&V) -> W) -> Levels<W> {
        let Self { layout, ladder, numbers, least } = self;
        Levels {
            layout: layout.clone(),
            ladder: ladder.iter().map(convert).collect(),
            numbers: numbers.clone(),
            least: *least,
        }
    }

    pub fn is_crisp(&self) -> bool {
        self.ladder.len() == 2
    }

    /// The first time whose pairs are not 0 and have a degree that `is_high`.
    pub fn time_from(&self, is_high: impl Fn(&V) -> bool) -> u32 {
        self.least.max(self.ladder.partition_point(|degree| !is_high(degree)) as u32)
    }

    /// The pairs whose degree `is_high`, as 1 must be.
    pub fn above(&self, is_high: impl Fn(&V) -> bool) -> Self {
        Self { least: self.time_from(is_high), ..self.clone() }
    }

    fn graded(&self, entries: Vec<(StateIndex, u32)>) -> Vec<(StateIndex, V)> {
        entries.into_iter().map(|(u, time)| (u, self.degree(time))).collect()
    }

    fn degree(&self, time: u32) -> V {
        self.ladder[(self.ladder.len() - 1).min(time as usize)].clone()
    }

    /// The `count` best pairs of `x`, and how many pairs have the degree of the last.
    pub fn best(&self, x: StateIndex, count: usize) -> (Vec<(StateIndex, V)>, usize) {
        let (best, tied) = self.layout.best(x, self.least, count);
        (self.graded(best), tied)
    }
}

impl<V: Clone + Send + Sync> Entries<V> for Levels<V> {
    fn get(&self, left: StateIndex, right: StateIndex) -> Option<V> {
        let Layout { tree, blocks, .. } = &*self.layout;
        let time = tree.parted(blocks[0][left.index()], blocks[1][right.index()]);
        (time >= self.least).then(|| self.degree(time))
    }

    fn row(&self, left: StateIndex) -> Vec<(StateIndex, V)> {
        self.graded(self.layout.row(left, self.least))
    }

    fn summary(&self) -> Option<Summary> {
        let (counts, least) = (self.layout.counts(self.ladder.len() - 1), self.least as usize);
        let weighed = |numbers: &Vec<f64>| {
            counts
                .iter()
                .zip(numbers)
                .skip(least)
                .fold(0.0, |sum, (&count, it)| sum + count as f64 * it)
        };
        let sum = self.numbers.as_ref().map(weighed);
        Some(Summary { nonzero: counts[least..].iter().sum(), ones: *counts.last()?, sum })
    }

    fn levels(&self) -> Option<&Self> {
        Some(self)
    }
}
