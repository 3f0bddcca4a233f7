//! The coarsest crisp bisimulation of a fuzzy model, in `O(m log² n)` steps for `m` transitions.
//!
//! The moves of a state by one action into one *region* form a bundle, and the states of a block
//! agree on the joins of their bundles. At first there is one region, of all states. When a block
//! splits, each part but the largest waits to become a region of its own: the moves into it then
//! leave their bundles, and their sources are parted by the joins of what left and of what stayed.
//! A state waits only when its block has halved, so each move leaves at most `log n` bundles.

use std::ops::Range;

use super::bundles::{BundleId, Bundles, Join};
use crate::control::Control;
use crate::door::GivenModel;
use crate::error::Result;
use crate::fuzzy::StateIndex;
use crate::model::degrees::Degrees;
use crate::model::graph::{ActionId, DegreeId, Graph, PropositionId, by_action};
use crate::util::groups::Groups;
use crate::util::index_type;

/// About the most bytes that a state, a label or a transition takes here.
const ITEM_BYTES: u64 = 120;

/// About the cycles that a move takes to leave its bundle.
const MOVE_WORK: u64 = 200;

index_type!(BlockId);

/// For each state, the first state that is crisply bisimilar to it.
pub(super) fn first_bisimilar_states(
    model: &GivenModel,
    control: &Control,
) -> Result<Vec<StateIndex>> {
    let mut degrees = Degrees::new(model.lattice(), &model.degrees);
    refine(&model.graph, &mut |a, b| degrees.join(a, b), control)
}

/// A move, with its place in a bundle.
#[derive(Clone, Copy, Default)]
struct BundledMove {
    source: StateIndex,
    action: ActionId,
    degree: DegreeId,
    bundle: BundleId,
    slot: u32,
}

/// The same for a graph whose degrees are all different.
pub(crate) fn refine<'a>(
    graph: &Graph,
    join: &'a mut Join<'a>,
    control: &Control,
) -> Result<Vec<StateIndex>> {
    let items = graph.len() + graph.labels.items().len() + graph.moves.items().len();
    control.reserve("the crisp quotient", items as u64 * ITEM_BYTES)?;
    let mut bundles = Bundles::new(join);
    let mut signatures = Signatures::default();
    let mut bundled = Vec::with_capacity(graph.moves.items().len());
    for source in (0..graph.len()).map(StateIndex::new) {
        let labels = graph.labels[source.index()].iter();
        signatures.keys.extend(labels.map(|label| Key::Label(label.proposition, label.degree)));
        for moves in by_action(&graph.moves[source.index()]) {
            let action = moves[0].action;
            let bundle = bundles.add(moves.iter().map(|step| step.degree));
            signatures.keys.push(Key::Moves {
                action,
                into: bundles.join(bundle),
                elsewhere: DegreeId::default(),
            });
            bundled.extend(moves.iter().zip(0..).map(|(step, slot)| BundledMove {
                source,
                action,
                degree: step.degree,
                bundle,
                slot,
            }));
        }
        signatures.close(source);
    }
    let targets = graph.moves.items().iter().map(|step| step.state.index());
    let incoming: Groups<u32> = Groups::collect(graph.len(), targets.zip(0..));

    let mut partition = Partition::new(graph.len());
    partition.split(&mut signatures);
    let mut pulse = control.pulse();
    // The positions of the moves into the new region. Their order is that of their sources and actions.
    let mut leaving: Vec<usize> = Vec::new();
    while let Some(region) = partition.waiting.pop() {
        leaving.clear();
        for &at in partition.members(region).iter().flat_map(|y| &incoming[y.index()]) {
            if !partition.is_alone(bundled[at as usize].source) {
                leaving.push(at as usize);
            }
        }
        leaving.sort_unstable();
        let mut rest = &leaving[..];
        while let Some(&first) = rest.first() {
            let BundledMove { source, action, bundle: old, .. } = bundled[first];
            let is_alike =
                |&&at: &&usize| (bundled[at].source, bundled[at].action) == (source, action);
            let alike;
            (alike, rest) = rest.split_at(rest.iter().take_while(is_alike).count());
            let new = bundles.add(alike.iter().map(|&at| bundled[at].degree));
            for (&at, slot) in alike.iter().zip(0..) {
                debug_assert_eq!(bundled[at].bundle, old, "a block lies within one region");
                bundles.remove(old, bundled[at].slot as usize);
                bundled[at] = BundledMove { bundle: new, slot, ..bundled[at] };
            }
            signatures.keys.push(Key::Moves {
                action,
                into: bundles.join(new),
                elsewhere: bundles.join(old),
            });
            if rest.first().is_none_or(|&next| bundled[next].source != source) {
                signatures.close(source);
            }
        }
        partition.split(&mut signatures);
        pulse.beat((1 + leaving.len() as u64) * MOVE_WORK, partition.blocks.len(), graph.len())?;
    }
    Ok(partition.first_states())
}

/// One thing on which the states of a block must agree.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Key {
    Label(PropositionId, DegreeId),
    /// The joins of the moves into the new region, and into the rest of the one that it leaves.
    Moves {
        action: ActionId,
        into: DegreeId,
        elsewhere: DegreeId,
    },
}

/// Some states, each with its run of keys.
#[derive(Default)]
struct Signatures {
    keys: Vec<Key>,
    states: Vec<(StateIndex, Range<usize>)>,
}

impl Signatures {
    /// Gives `state` the keys that have come since the last state.
    fn close(&mut self, state: StateIndex) {
        let start = self.states.last().map_or(0, |(_, keys)| keys.end);
        self.states.push((state, start..self.keys.len()));
    }
}

struct Partition {
    /// The states of a block lie side by side.
    states: Vec<StateIndex>,
    position: Vec<usize>,
    block_of: Vec<BlockId>,
    blocks: Vec<Range<usize>>,
    /// The blocks that are still to become regions. Each region has just one other block.
    waiting: Vec<BlockId>,
}

impl Partition {
    fn new(states: usize) -> Self {
        Self {
            states: (0..states).map(StateIndex::new).collect(),
            position: (0..states).collect(),
            block_of: vec![BlockId::default(); states],
            blocks: std::iter::once(0..states).collect(),
            waiting: Vec::new(),
        }
    }

    fn members(&self, block: BlockId) -> &[StateIndex] {
        &self.states[self.blocks[block.index()].clone()]
    }

    fn is_alone(&self, state: StateIndex) -> bool {
        self.members(self.block_of[state.index()]).len() == 1
    }

    /// Parts the states of `signatures` by their keys, and from the other states of their blocks.
    fn split(&mut self, signatures: &mut Signatures) {
        let Signatures { keys, states } = signatures;
        let keys_of = |(_, range): &(StateIndex, Range<usize>)| &keys[range.clone()];
        let block_of = |entry: &(StateIndex, Range<usize>)| self.block_of[entry.0.index()];
        states.sort_unstable_by(|a, b| (block_of(a), keys_of(a)).cmp(&(block_of(b), keys_of(b))));

        let mut parts = Vec::new();
        let mut rest = &states[..];
        while let Some((first, _)) = rest.first() {
            let block = self.block_of[first.index()];
            let count = rest.iter().take_while(|(x, _)| self.block_of[x.index()] == block).count();
            let mut others = self.blocks[block.index()].clone();
            for alike in rest[..count].chunk_by(|a, b| keys_of(a) == keys_of(b)) {
                parts.push(others.start..others.start + alike.len());
                for (&(state, _), at) in alike.iter().zip(&mut others) {
                    self.put(state, at);
                }
            }
            parts.extend((!others.is_empty()).then_some(others));
            self.replace(block, &mut parts);
            rest = &rest[count..];
        }
        keys.clear();
        states.clear();
    }

    fn put(&mut self, state: StateIndex, at: usize) {
        let displaced = self.states[at];
        self.states.swap(at, self.position[state.index()]);
        self.position.swap(state.index(), displaced.index());
    }

    /// Leaves `block` the largest of its `parts`, and makes a waiting block of each other.
    fn replace(&mut self, block: BlockId, parts: &mut Vec<Range<usize>>) {
        let largest = (0..parts.len()).max_by_key(|&part| parts[part].len());
        self.blocks[block.index()] = parts.swap_remove(largest.expect("a block has a state"));
        for part in parts.drain(..) {
            let new = BlockId::new(self.blocks.len());
            self.states[part.clone()].iter().for_each(|x| self.block_of[x.index()] = new);
            self.blocks.push(part);
            self.waiting.push(new);
        }
    }

    fn first_states(&self) -> Vec<StateIndex> {
        let mut firsts = vec![None; self.blocks.len()];
        let states = self.block_of.iter().zip((0..).map(StateIndex::new));
        states.map(|(block, x)| *firsts[block.index()].get_or_insert(x)).collect()
    }
}
