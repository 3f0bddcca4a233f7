//! Partition refinement by signatures.
//!
//! Only a state with a successor that changed its block is looked at again, and the largest part of
//! a split block keeps its number, so no state changes its block more than `log n` times.

use std::collections::VecDeque;
use std::hash::{BuildHasher, Hash};
use std::ops::Range;

use foldhash::fast::FixedState;

use crate::fuzzy::StateId;
use crate::model::graph::{Graph, by_action};
use crate::util::groups::Groups;

/// How often the average move may be read. States with very many moves can make the refinement
/// quadratic, and the engine is right without it.
const EFFORT: usize = 200;

struct Block {
    /// Its part of `Partition::states`; the first `stale` of them need a new signature.
    range: Range<usize>,
    stale: usize,
}

pub(super) struct Partition {
    block_of: Vec<u32>,
    states: Vec<u32>,
    position: Vec<u32>,
    blocks: Vec<Block>,
    queue: VecDeque<u32>,
    complete: bool,
}

/// Buffers for the signatures of one block.
struct Signatures<K> {
    keys: Vec<K>,
    one: Vec<K>,
    /// A hash, a state and its part of `keys`.
    sorted: Vec<(u64, u32, Range<usize>)>,
    parts: Vec<Range<usize>>,
}

impl Partition {
    /// Crisp bisimilarity, with degrees as part of the labels.
    pub fn by_bisimilarity(graph: &Graph) -> Self {
        let key = |name: usize, degree: usize| (name as u128) << 64 | degree as u128;
        Self::refine(
            graph.len(),
            |x| graph.labels[x].iter().map(|l| key(l.proposition.index(), l.degree.index())),
            |x| {
                let moves = graph.moves[x].iter();
                moves
                    .map(|step| (key(step.action.index(), step.degree.index()), step.state.index()))
            },
            |tag, block| tag | u128::from(block) << 32,
        )
    }

    /// Each state's class, numbered by first appearance in `order`, and each class's first state.
    pub fn numbered(&self, order: &[StateId]) -> (Vec<StateId>, Vec<StateId>) {
        let mut numbers = vec![None; order.len()];
        let (mut class_of, mut firsts) = (vec![StateId::default(); order.len()], Vec::new());
        for &x in order {
            let block = if self.complete { self.block_of[x.index()] as usize } else { x.index() };
            class_of[x.index()] = *numbers[block].get_or_insert_with(|| {
                firsts.push(x);
                StateId::new(firsts.len() - 1)
            });
        }
        (class_of, firsts)
    }

    /// The coarsest partition in which the states of a block have the same set of `marks`, and the
    /// same set of `steps` up to the block of the target; or a coarser one, if not `complete`.
    fn refine<K, M, S>(
        count: usize,
        marks: impl Fn(usize) -> M,
        steps: impl Fn(usize) -> S,
        combine: impl Fn(K, u32) -> K,
    ) -> Self
    where
        K: Copy + Ord + Hash,
        M: Iterator<Item = K>,
        S: Iterator<Item = (K, usize)> + Clone,
    {
        let mut this = Self {
            block_of: vec![0; count],
            states: (0..count as u32).collect(),
            position: (0..count as u32).collect(),
            blocks: vec![Block { range: 0..count, stale: count }],
            queue: VecDeque::new(),
            complete: true,
        };
        let mut buffers = Signatures { keys: vec![], one: vec![], sorted: vec![], parts: vec![] };
        this.split(0, &mut buffers, |x, _, keys| keys.extend(marks(x)));

        // A state that is alone in its block never needs to hear of its successors.
        let shared = |&x: &usize| this.blocks[this.block_of[x] as usize].range.len() > 1;
        let shared: Vec<usize> = (0..count).filter(shared).collect();
        let edges = shared.iter().flat_map(|&x| steps(x).map(move |(_, y)| (y, x as u32)));
        let sources = Groups::collect(count, edges);
        shared.iter().for_each(|&x| this.mark_stale(x));

        let mut effort = EFFORT * (count + sources.items().len());
        let mut moved = Vec::new();
        while let Some(block) = this.queue.pop_front() {
            let old_blocks = this.blocks.len();
            let read = this.split(block as usize, &mut buffers, |x, block_of, keys| {
                keys.extend(steps(x).map(|(tag, y)| combine(tag, block_of[y])));
            });
            for block in &this.blocks[old_blocks..] {
                moved.extend_from_slice(&this.states[block.range.clone()]);
            }
            for y in moved.drain(..) {
                sources[y as usize].iter().for_each(|&x| this.mark_stale(x as usize));
            }
            effort = effort.saturating_sub(read);
            if effort == 0 {
                this.complete = false;
                break;
            }
        }
        this
    }

    #[inline]
    fn mark_stale(&mut self, state: usize) {
        let block = &mut self.blocks[self.block_of[state] as usize];
        let (at, fresh) = (self.position[state] as usize, block.range.start + block.stale);
        if at >= fresh && block.range.len() > 1 {
            if block.stale == 0 {
                self.queue.push_back(self.block_of[state]);
            }
            block.stale += 1;
            self.states.swap(at, fresh);
            self.position.swap(state, self.states[at] as usize);
        }
    }

    /// Parts a block's stale states by signature, and returns the number of keys read. A stale
    /// state has a successor in a new block and a fresh one has not, so the fresh ones stay apart.
    fn split<K: Copy + Ord + Hash>(
        &mut self,
        block: usize,
        Signatures { keys, one, sorted, parts }: &mut Signatures<K>,
        signature: impl Fn(usize, &[u32], &mut Vec<K>),
    ) -> usize {
        let range = self.blocks[block].range.clone();
        let fresh = range.start + std::mem::take(&mut self.blocks[block].stale);
        let mut read = 0;
        keys.clear();
        sorted.clear();
        for &x in &self.states[range.start..fresh] {
            signature(x as usize, &self.block_of, one);
            read += one.len();
            one.sort_unstable();
            one.dedup();
            sorted.push((
                FixedState::default().hash_one(&*one),
                x,
                keys.len()..keys.len() + one.len(),
            ));
            keys.append(one);
        }
        let key = |entry: &(u64, u32, Range<usize>)| (entry.0, &keys[entry.2.clone()]);
        sorted.sort_unstable_by(|a, b| key(a).cmp(&key(b)));

        let mut at = range.start;
        for part in sorted.chunk_by(|a, b| key(a) == key(b)) {
            parts.push(at..at + part.len());
            for &(_, x, _) in part {
                (self.states[at], self.position[x as usize]) = (x, at as u32);
                at += 1;
            }
        }
        parts.extend((fresh < range.end).then_some(fresh..range.end));
        let largest = (0..parts.len()).max_by_key(|&part| parts[part].len()).unwrap_or(0);
        self.blocks[block].range = parts.swap_remove(largest);
        for range in parts.drain(..) {
            let new = self.blocks.len() as u32;
            self.states[range.clone()].iter().for_each(|&x| self.block_of[x as usize] = new);
            self.blocks.push(Block { range, stale: 0 });
        }
        read
    }
}

/// Blocks of the states of both graphs, such that states in different blocks are not bisimilar once
/// degrees are forgotten. A state whose block lies wholly in its own graph gets `None`.
///
/// Propositions count only if `with_labels`. Blocks are numbered by their first left state.
pub(super) fn support_blocks(
    [left, right]: [&Graph; 2],
    with_labels: bool,
) -> [Vec<Option<u32>>; 2] {
    let offset = if std::ptr::eq(left, right) { 0 } else { left.len() };
    let locate = |x: usize| if x < offset { (left, x, 0) } else { (right, x - offset, offset) };
    let partition = Partition::refine(
        offset + right.len(),
        |x| {
            let (graph, x, _) = locate(x);
            let labels = graph.labels[x].iter().filter(|_| with_labels);
            let actions =
                by_action(&graph.moves[x]).map(|moves| 1 << 32 | moves[0].action.index() as u64);
            labels.map(|label| label.proposition.index() as u64).chain(actions)
        },
        |x| {
            let (graph, x, first) = locate(x);
            graph.moves[x]
                .iter()
                .map(move |step| (step.action.index() as u64, first + step.state.index()))
        },
        |action, block| action << 32 | u64::from(block),
    );
    let sides = [&partition.block_of[..left.len()], &partition.block_of[offset..]];
    let mut on_right = vec![false; partition.blocks.len()];
    sides[1].iter().for_each(|&block| on_right[block as usize] = true);
    let mut numbers = vec![None; partition.blocks.len()];
    for (x, &block) in (0..).zip(sides[0]).filter(|(_, block)| on_right[**block as usize]) {
        numbers[block as usize].get_or_insert(x);
    }
    sides.map(|side| side.iter().map(|&block| numbers[block as usize]).collect())
}
