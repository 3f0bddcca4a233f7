//! Markings, and the paper's definitions of correct and stable ones.

use super::graded::Marks;
use super::node::Stamps;
use super::{MaxNode, MinNode, MinimaxNet};
use crate::door::Door;
use crate::error::Result;
use crate::lattice::structure::rounding::Towards;
use crate::lattice::{IntoDegree, ResiduatedLattice};
use crate::settings::Settings;

/// A degree for each node of a [`MinimaxNet`].
#[derive(Clone)]
pub struct Marking<L: ResiduatedLattice> {
    pub(super) min: Vec<L::Value>,
    max: Vec<L::Value>,
    min_stamps: Stamps,
    max_stamps: Stamps,
}

/// The same degrees at the same positions, whichever nets they are of.
impl<L: ResiduatedLattice> PartialEq for Marking<L> {
    fn eq(&self, other: &Self) -> bool {
        self.min == other.min && self.max == other.max
    }
}

impl<L: ResiduatedLattice> std::fmt::Debug for Marking<L> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Marking").field("min", &self.min).field("max", &self.max).finish()
    }
}

impl<L: ResiduatedLattice> Marking<L> {
    /// The marking of `net` that gives each node the degree that `min` or `max` returns for it.
    ///
    /// # Errors
    ///
    /// [`Error::Degree`](crate::Error::Degree) for a degree outside the lattice.
    pub fn new<A: IntoDegree<L>, B: IntoDegree<L>>(
        net: &MinimaxNet<L>,
        mut min: impl FnMut(MinNode) -> A,
        mut max: impl FnMut(MaxNode) -> B,
    ) -> Result<Self> {
        let min = net.min_nodes().map(|(node, _)| min(node).into_degree(net.lattice()));
        let max = net.max_nodes().map(|node| max(node).into_degree(net.lattice()));
        Ok(Self::of(net, min.collect::<Result<_, _>>()?, max.collect::<Result<_, _>>()?))
    }

    pub(super) fn of(net: &MinimaxNet<L>, min: Vec<L::Value>, max: Vec<L::Value>) -> Self {
        Self { min, max, min_stamps: net.min_stamps.clone(), max_stamps: net.max_stamps.clone() }
    }

    fn unpacked(net: &MinimaxNet<L>, door: &Door<L>, marks: &Marks) -> Self {
        Self::of(net, door.unpack_all(&marks.min), door.unpack_all(&marks.max))
    }

    /// The degree of a min-node, if it is one of the net.
    pub fn min_node(&self, node: MinNode) -> Option<L::Value> {
        node.index_among(&self.min_stamps).map(|index| self.min[index].clone())
    }

    /// The degree of a max-node, if it is one of the net.
    pub fn max_node(&self, node: MaxNode) -> Option<L::Value> {
        node.index_among(&self.max_stamps).map(|index| self.max[index].clone())
    }
}

impl<L: ResiduatedLattice> MinimaxNet<L> {
    /// Whether no node has more than its limit and its inputs allow.
    ///
    /// A lattice that rounds is allowed the default tolerance.
    pub fn is_correct(&self, marking: &Marking<L>) -> bool {
        self.fits(marking) && self.stays_within(marking, &[Towards::Top])
    }

    /// Whether every node has exactly what its limit and its inputs allow, with the same tolerance.
    pub fn is_stable(&self, marking: &Marking<L>) -> bool {
        self.fits(marking) && self.stays_within(marking, &[Towards::Top, Towards::Bottom])
    }

    fn stays_within(&self, marking: &Marking<L>, ways: &[Towards]) -> bool {
        let (door, net) = self.enter();
        let marks = Marks { min: door.pack_all(&marking.min), max: door.pack_all(&marking.max) };
        net.allows(&marks, ways)
    }

    pub(crate) fn greatest_marking(&self, settings: &Settings) -> Result<Marking<L>> {
        let (door, net) = self.enter();
        door.lattice().check_laws(&[&net.degrees])?;
        Ok(Marking::unpacked(self, &door, &net.greatest_marks(settings)?))
    }

    pub(crate) fn least_marking(&self, settings: &Settings) -> Result<Marking<L>> {
        let (door, net) = self.enter();
        door.lattice().check_laws(&[&net.degrees])?;
        Ok(Marking::unpacked(self, &door, &net.least_marks(settings)?))
    }

    pub(super) fn fits(&self, marking: &Marking<L>) -> bool {
        (marking.min.len(), marking.max.len()) == (self.limits.len(), self.edges.max_nodes)
    }

    /// The marking with `min` on the min-nodes, in which each max-node has all it may.
    pub(super) fn complete(&self, min: Vec<L::Value>) -> Result<Marking<L>> {
        let (door, net) = self.enter();
        Ok(Marking::unpacked(self, &door, &net.complete(door.pack_all(&min))?))
    }
}
