//! Markings, and the paper's definitions of correct and stable ones.

use super::node::Stamps;
use super::{MaxNode, MinNode, MinimaxNet};
use crate::engine;
use crate::error::Result;
use crate::lattice::structure::rounding::{Allowance, Towards};
use crate::lattice::{IntoDegree, ResiduatedLattice};
use crate::settings::{DEFAULT_TOLERANCE, Settings};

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

    fn of(net: &MinimaxNet<L>, min: Vec<L::Value>, max: Vec<L::Value>) -> Self {
        Self { min, max, min_stamps: net.min_stamps.clone(), max_stamps: net.max_stamps.clone() }
    }

    /// Of the min-nodes, and then of the max-nodes.
    fn marks(&self) -> impl Iterator<Item = &L::Value> {
        self.min.iter().chain(&self.max)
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

    /// Whether no mark is further than it is allowed to be, in any of these `ways`. If the lattice has
    /// a scale that cannot hold the net, its own operations decide.
    fn stays_within(&self, marking: &Marking<L>, ways: &[Towards]) -> bool {
        if L::MAY_HAVE_SCALE
            && let Ok(Some(scale)) = self.scale(DEFAULT_TOLERANCE)
            && let Ok(net) = self.lifted(&scale)
        {
            let lifted = |towards| {
                let lift = |marks: &[L::Value]| {
                    marks.iter().map(|mark| scale.lift_result(mark, towards)).collect()
                };
                Marking::of(&net, lift(&marking.min), lift(&marking.max))
            };
            return ways
                .iter()
                .all(|&way| net.is_allowed(&lifted(way.opposite()), &lifted(way), way));
        }
        ways.iter().all(|&way| self.is_allowed(marking, marking, way))
    }

    /// Whether no mark of `claimed` lies further `towards` than the marks of `granted` allow.
    fn is_allowed(&self, claimed: &Marking<L>, granted: &Marking<L>, towards: Towards) -> bool {
        claimed.marks().zip(self.allowance(granted, towards)).all(|(mark, bound)| match towards {
            Towards::Top => self.lattice().leq(mark, &bound),
            Towards::Bottom => self.lattice().leq(&bound, mark),
        })
    }

    /// What each node's limit and inputs allow it, with all rounding going one way.
    fn allowance(&self, marking: &Marking<L>, towards: Towards) -> Vec<L::Value> {
        let lattice = self.lattice();
        let claim = lattice.structure();
        let nudged = |marks: &[L::Value], tolerance| -> Vec<L::Value> {
            marks
                .iter()
                .map(|mark| claim.nudge(mark, towards, Allowance::Tolerance(tolerance)))
                .collect()
        };
        let max = nudged(&marking.max, DEFAULT_TOLERANCE);
        let mut allowed: Vec<L::Value> = self.min_nodes().map(|(_, limit)| limit.clone()).collect();
        for (from, to, degree) in self.max_to_min_edges() {
            let bound = lattice.residuum(degree, &max[from.index()]);
            allowed[to.index()] = lattice.meet(&allowed[to.index()], &bound);
        }
        allowed.extend(self.max_marks(&nudged(&marking.min, 0.0)));
        nudged(&allowed, DEFAULT_TOLERANCE)
    }

    pub(crate) fn greatest_marking(&self, settings: &Settings) -> Result<Marking<L>> {
        if L::MAY_HAVE_SCALE
            && let Some(scale) = self.scale(settings.tolerance)?
        {
            let [min, max] = self.lifted(&scale)?.greatest_marks(settings)?;
            let report = |marks: Vec<_>| marks.iter().map(|mark| scale.report(mark)).collect();
            return Ok(Marking::of(self, report(min), report(max)));
        }
        let [min, max] = self.greatest_marks(settings)?;
        Ok(Marking::of(self, min, max))
    }

    /// Those of the min-nodes, and those of the max-nodes.
    fn greatest_marks(&self, settings: &Settings) -> Result<[Vec<L::Value>; 2]> {
        let min = engine::greatest_marks(self.lattice(), self.wiring(), &self.degrees, settings)?;
        let max = self.max_marks(&min);
        Ok([min, max])
    }

    pub(super) fn fits(&self, marking: &Marking<L>) -> bool {
        (marking.min.len(), marking.max.len()) == (self.limits.len(), self.edges.max_nodes)
    }

    fn max_marks(&self, min: &[L::Value]) -> Vec<L::Value> {
        let lattice = self.lattice();
        let mut max = vec![lattice.zero(); self.edges.max_nodes];
        for (from, to, degree) in self.min_to_max_edges() {
            max[to.index()] =
                lattice.join(&max[to.index()], &lattice.multiply(degree, &min[from.index()]));
        }
        max
    }

    /// The marking with `min` on the min-nodes, in which each max-node has all it may.
    pub(super) fn complete(&self, min: Vec<L::Value>) -> Result<Marking<L>> {
        let max = self.max_marks(&min);
        let mut marking = Marking::of(self, min, max);
        // A mark may have lost digits that a product magnifies. The max-nodes then get the most that
        // it may have stood for.
        if L::MAY_HAVE_SCALE
            && let Ok(Some(scale)) = self.scale(DEFAULT_TOLERANCE)
            && !self.is_correct(&marking)
        {
            let highest: Vec<_> =
                marking.min.iter().map(|mark| scale.lift_result(mark, Towards::Top)).collect();
            marking.max = self
                .lifted(&scale)?
                .max_marks(&highest)
                .iter()
                .map(|mark| scale.lower(mark))
                .collect();
        }
        Ok(marking)
    }
}
