//! The exact splitting, after Paige and Tarjan.
//!
//! The moves of a state of one kind into one *region* form a bundle, and the states of a block agree on the joins
//! of their bundles. A block that has been split off becomes a region of its own in its turn: the moves into it
//! leave their bundles, and their sources are parted by the joins of what left and of what stayed. So no move is
//! read but those that leave, and each leaves at most `log n` bundles.

use super::bundles::{BundleId, Bundles, Join};
use super::partition::{Key, Partition};
use super::{CLASSES, System};
use crate::control::{Control, Pulse};
use crate::error::Result;
use crate::model::graph::{DegreeId, Move};
use crate::util::groups::Groups;

/// About the most bytes that a move takes with its bundle, and the cycles that it takes to leave that.
const MOVE_BYTES: u64 = 80;
const MOVE_WORK: u64 = 200;

/// A move of a state that was not alone in its block.
#[derive(Clone, Copy)]
pub(super) struct Arrow<'a> {
    pub step: &'a Move,
    pub source: u32,
    /// `None` once it has dropped out.
    bundle: Option<(BundleId, u32)>,
}

pub(super) struct Regions<'a> {
    system: System<'a>,
    /// The region of each state, and the number of blocks that are regions so far.
    region_of: Vec<u32>,
    count: usize,
    bundles: Bundles<'a>,
    /// In the order of their sources and kinds, and the positions of those into each state. They are listed
    /// only if a block splits.
    arrows: Vec<Arrow<'a>>,
    incoming: Option<Groups<u32>>,
    leaving: Vec<u32>,
    keys: Vec<Key>,
    control: &'a Control,
    pulse: Pulse<'a>,
}

impl<'a> Regions<'a> {
    /// Makes each block of `partition` a region, and splits the blocks by all their moves.
    pub fn new(
        system: System<'a>,
        join: &'a mut Join<'a>,
        partition: &mut Partition,
        control: &'a Control,
    ) -> Result<Self> {
        let mut this = Self {
            system,
            region_of: partition.block_of.clone(),
            count: partition.blocks.len(),
            bundles: Bundles::new(join),
            arrows: Vec::new(),
            incoming: None,
            leaving: Vec::new(),
            keys: Vec::new(),
            control,
            pulse: control.pulse(),
        };
        let mut moves = Vec::new();
        for block in 0..this.count {
            let size = partition.members(block).len();
            for nth in (0..size).filter(|_| size > 1) {
                let x = partition.members(block)[nth] as usize;
                this.sort_moves(x, &mut moves);
                this.keys.extend(system.labels(x));
                for alike in moves.chunk_by(|a, b| a.0 == b.0) {
                    let ((_, region), first) = alike[0];
                    let join =
                        this.bundles.join_all(alike.iter().map(|it| system.degree(it.1.degree)));
                    this.keys.push(Key::moves(first.action, region, join));
                }
                partition.sign(x, &mut this.keys);
                this.pulse.beat(MOVE_WORK * (1 + moves.len() as u64), block, this.count)?;
            }
            partition.split();
        }
        Ok(this)
    }

    /// Lists the moves of `x` by their bundles, each with its kind and its region.
    fn sort_moves(&self, x: usize, moves: &mut Vec<((u64, u32), &'a Move)>) {
        let bundled =
            |step: &'a Move| ((self.system.kind(step), self.region_of[step.state.index()]), step);
        moves.clear();
        moves.extend(self.system.moves(x).iter().map(bundled));
        moves.sort_unstable_by_key(|it| it.0);
    }

    /// The moves that can still split a block.
    pub fn arrows(&mut self, partition: &Partition) -> Result<&[Arrow<'a>]> {
        if self.incoming.is_none() {
            let (system, mut moves) = (self.system, Vec::new());
            let sources = (0..system.graph.len()).filter(|&x| !partition.is_alone(x));
            let count: usize = sources.clone().map(|x| system.moves(x).len()).sum();
            self.control.reserve(CLASSES, count as u64 * MOVE_BYTES)?;
            self.arrows.reserve_exact(count);
            for x in sources {
                self.sort_moves(x, &mut moves);
                for alike in moves.chunk_by(|a, b| a.0 == b.0) {
                    let bundle =
                        self.bundles.add(alike.iter().map(|it| system.degree(it.1.degree)));
                    let arrow = |(&(_, step), slot)| Arrow {
                        step,
                        source: x as u32,
                        bundle: Some((bundle, slot)),
                    };
                    self.arrows.extend(alike.iter().zip(0..).map(arrow));
                }
                self.pulse.beat(MOVE_WORK * moves.len() as u64, x, system.graph.len())?;
            }
            let targets = self.arrows.iter().map(|arrow| arrow.step.state.index());
            self.incoming = Some(Groups::collect(system.graph.len(), targets.zip(0..)));
        }
        Ok(&self.arrows)
    }

    /// When the next block of `blocks` that is no region yet was split off.
    pub fn next_time(&self, blocks: &Partition) -> Option<u32> {
        blocks.blocks.get(self.count).map(|block| block.birth.time)
    }

    /// Makes that block a region. It is one of `partition`, unless the regions follow an `other`.
    pub fn follow(&mut self, partition: &mut Partition, other: Option<&Partition>) -> Result<()> {
        self.arrows(partition)?;
        let Self { system, arrows, incoming, leaving, bundles, keys, .. } = self;
        let blocks = other.unwrap_or(partition);
        for &y in blocks.at(&blocks.blocks[self.count].first_range) {
            self.region_of[y as usize] = self.count as u32;
            let counts = |arrow: &Arrow<'_>| {
                arrow.bundle.is_some() && !partition.is_alone(arrow.source as usize)
            };
            let into = incoming.iter().flat_map(|incoming| &incoming[y as usize]);
            leaving.extend(into.filter(|&&at| counts(&arrows[at as usize])));
        }
        self.count += 1;
        leaving.sort_unstable();
        let mut rest = &leaving[..];
        while let Some(&first) = rest.first() {
            let Arrow { step, source, bundle } = arrows[first as usize];
            let old = bundle.map(|it| it.0);
            let alike;
            (alike, rest) = rest.split_at(
                rest.iter()
                    .take_while(|&&at| arrows[at as usize].bundle.map(|it| it.0) == old)
                    .count(),
            );
            let new =
                bundles.add(alike.iter().map(|&at| system.degree(arrows[at as usize].step.degree)));
            let mut stayed = DegreeId::default();
            for (&at, slot) in alike.iter().zip(0..) {
                let (old, slot) = arrows[at as usize]
                    .bundle
                    .replace((new, slot))
                    .expect("it has not dropped out");
                stayed = bundles.remove(old, slot as usize);
            }
            keys.push(Key::moves(step.action, stayed.index() as u32, bundles.join(new)));
            if rest.first().is_none_or(|&next| arrows[next as usize].source != source) {
                partition.sign(source as usize, keys);
            }
        }
        partition.split();
        let work = (1 + leaving.len() as u64) * MOVE_WORK;
        leaving.clear();
        self.pulse.beat(work, partition.blocks.len(), system.graph.len())
    }

    /// Takes out the arrow `at`. Returns what its source has lost, if it was the last of its bundle.
    pub fn drop_arrow(&mut self, at: usize) -> Option<Key> {
        let Arrow { step, bundle, .. } = &mut self.arrows[at];
        let (bundle, slot) = bundle.take()?;
        let left = self.bundles.remove(bundle, slot as usize);
        (left == DegreeId::default())
            .then(|| Key::moves(step.action, self.region_of[step.state.index()], left))
    }
}
