//! Partition refinement: the classes of states that no move tells apart, with no table of pairs.
//!
//! | file | what |
//! | --- | --- |
//! | [`partition`] | blocks, and how signatures split them |
//! | [`prints`] | a quick guess, which does most of the splitting |
//! | [`regions`], [`bundles`] | the exact splitting, in `O(m log² n)` steps for `m` moves, at hubs too |
//! | [`levels`] | Gödel bisimulation, in which moves drop out as the level rises |
//! | [`branching`] | the same as [`coarsest`] where hidden steps are not seen |

pub(crate) mod branching;
mod bundles;
pub(crate) mod levels;
mod partition;
mod prints;
mod regions;

use bundles::Join;
use partition::{Key, Partition};
use regions::Regions;

use crate::control::Control;
use crate::error::Result;
use crate::fuzzy::Tree;
use crate::model::graph::{DegreeId, Graph, Label, Move};

const CLASSES: &str = "the classes of states";

/// About the most bytes that a state takes in a partition, with its print and its block.
const STATE_BYTES: u64 = 80;

/// What the degrees of moves mean to a refinement.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Weighing {
    /// Only whether there is a move counts, and likewise a label.
    Ignored,
    /// A move is answered only by one of the same degree.
    Distinct,
    /// The moves by one action into one class count as their join.
    Joined,
}

/// What is refined. Equal degrees must have one number, and that of 0 is the default.
#[derive(Clone, Copy)]
pub(crate) struct System<'a> {
    pub graph: &'a Graph,
    pub weighing: Weighing,
    pub has_labels: bool,
    /// States with different marks are apart from the start. Those marked `None` are alike, and have no entries.
    pub marks: Option<&'a [Option<u32>]>,
}

impl<'a> System<'a> {
    pub fn new(graph: &'a Graph, weighing: Weighing) -> Self {
        Self { graph, weighing, has_labels: true, marks: None }
    }

    #[inline]
    fn mark(&self, x: usize) -> Option<u32> {
        self.marks.map_or(Some(0), |marks| marks[x])
    }

    fn degree(&self, degree: DegreeId) -> DegreeId {
        if self.weighing == Weighing::Ignored { DegreeId::new(1) } else { degree }
    }

    /// What must be equal in a move and its answer.
    fn kind(&self, step: &Move) -> u64 {
        let degree = if self.weighing == Weighing::Distinct { step.degree.index() } else { 0 };
        (step.action.index() as u64) << 32 | degree as u64
    }

    #[inline(always)]
    fn moves(&self, x: usize) -> &'a [Move] {
        if self.mark(x).is_some() { &self.graph.moves[x] } else { &[] }
    }

    /// The keys on which states must agree before any move.
    fn labels(&self, x: usize) -> impl Iterator<Item = Key> {
        let labels =
            if self.has_labels && self.mark(x).is_some() { &self.graph.labels[x] } else { &[][..] };
        let key = |&Label { proposition, degree }| Key::label(proposition, self.degree(degree));
        labels.iter().map(key).chain(self.mark(x).filter(|_| self.marks.is_some()).map(Key::mark))
    }
}

/// The coarsest crisp bisimulation, or that to a `depth`. With a depth, the time of a split in the tree is the
/// least depth that shows it.
pub(crate) fn coarsest<'a>(
    system: System<'a>,
    join: &'a mut Join<'a>,
    depth: Option<usize>,
    control: &'a Control,
) -> Result<Tree> {
    let mut partition = Partition::new(system.graph.len(), control)?;
    match depth {
        Some(_) => partition.split_by_labels(system),
        None => prints::split(&mut partition, system, join, control)?,
    }
    if depth != Some(0) {
        partition.time = 1;
        let mut regions = Regions::new(system, join, &mut partition, control)?;
        while let Some(time) =
            regions.next_time(&partition).filter(|&time| Some(time as usize) != depth)
        {
            partition.time = time + 1;
            regions.follow(&mut partition, None)?;
        }
    }
    Ok(partition.into_tree())
}

/// The join for a system whose degrees are not [joined](Weighing::Joined).
pub(crate) fn no_join(a: DegreeId, b: DegreeId) -> DegreeId {
    a.max(b)
}
