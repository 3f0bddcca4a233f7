//! The net that corresponds to two models.

use std::sync::Arc;

use super::graded::GradedNet;
use super::node::Stamps;
use super::{MAX_NODES, Marking, MaxNode, MinNode, MinimaxNet, Naming};
use crate::door::{Door, Model, Scale};
use crate::engine::wiring::{Edge, Edges};
use crate::error::{Error, Result};
use crate::fuzzy::{Domain, FuzzyRelation, StateIndex, StateKey};
use crate::kind::RelationKind;
use crate::lattice::ResiduatedLattice;
use crate::lattice::grade::Grade;
use crate::model::KripkeModel;
use crate::model::graph::DegreeId;
use crate::pair::Pair;
use crate::simulation::conditions::Conditions;
use crate::util::both::Both;
use crate::util::names::Names;
use crate::util::{IndexSet, memory};

/// The numbering of the nodes. Min-nodes are the pairs, row by row. Max-nodes come in one such
/// table for each action, first all forth and then all back.
#[derive(Clone, Debug)]
pub(super) struct Origin {
    left: Domain,
    right: Domain,
    actions: Names,
    has_back: bool,
}

impl Origin {
    fn pair(&self, x: StateIndex, u: StateIndex) -> usize {
        x.index() * self.right.len() + u.index()
    }

    fn max_node(&self, back: bool, action: usize, x: StateIndex, u: StateIndex) -> usize {
        (usize::from(back) * self.actions.len() + action) * self.left.len() * self.right.len()
            + self.pair(x, u)
    }

    fn names(&self, node: usize) -> (&str, &str) {
        let (x, u) = (node / self.right.len() % self.left.len(), node % self.right.len());
        (self.left.name_of(StateIndex::new(x)), self.right.name_of(StateIndex::new(u)))
    }

    pub fn min_name(&self, node: MinNode) -> String {
        let (x, u) = self.names(node.index());
        format!("({x}, {u})")
    }

    pub fn max_name(&self, node: MaxNode) -> String {
        let ((x, u), table) =
            (self.names(node.index()), node.index() / (self.left.len() * self.right.len()));
        match table.checked_sub(self.actions.len()) {
            None => format!("forth({u}, {x}, {})", &self.actions[table]),
            Some(action) => format!("back({x}, {u}, {})", &self.actions[action]),
        }
    }
}

/// The net of two models, and the numbering of its nodes.
pub(super) fn wire(
    kind: RelationKind,
    models @ [left, right]: [&Model; 2],
) -> Result<(Origin, GradedNet)> {
    let conditions = Conditions::new(kind, models);
    let mut actions = Names::default();
    let action_ids = [left, right]
        .map_both(|model| model.actions().map(|a| actions.intern(a)).collect::<Vec<_>>());
    let origin = Origin {
        left: left.states().clone(),
        right: right.states().clone(),
        actions,
        has_back: kind.has_back(),
    };

    let [n, n2, m, m2, actions] = [
        origin.left.len(),
        origin.right.len(),
        left.transition_count(),
        right.transition_count(),
        origin.actions.len(),
    ]
    .map(|count| count as u64);
    let ways = 1 + u64::from(kind.has_back());
    let (max_nodes, edges) = ((n * n2).saturating_mul(ways * actions), ways * (m * n2 + m2 * n));
    memory::ensure(
        "the net",
        edges.saturating_mul(size_of::<Edge>() as u64).saturating_add(4 * n * n2),
        None,
    )?;
    Error::check_limit("nodes", max_nodes.max(n * n2), MAX_NODES)?;

    let mut degrees = IndexSet::default();
    let mut id = |value: Grade| DegreeId::new(degrees.insert_full(value).0);
    let pairs = origin
        .left
        .indices()
        .flat_map(|x| origin.right.indices().map(move |u| Pair { left: x, right: u }));
    let limits: Vec<_> = pairs.map(|pair| id(conditions.limit(pair))).collect();
    let mut edges = Edges { max_nodes: max_nodes as usize, ..Edges::default() };
    let forth = [m * n2, m2 * n];
    edges.into_min.reserve_exact((forth[0] + (ways - 1) * forth[1]) as usize);
    edges.into_max.reserve_exact((forth[1] + (ways - 1) * forth[0]) as usize);

    for (is_right, own, other) in [(false, left, right), (true, right, left)] {
        for (source, step) in own.graph.moves.pairs() {
            let action = action_ids[usize::from(is_right)][step.action.index()];
            let degree = id(own.degree(step.degree).clone());
            for fixed in other.states().indices() {
                let pair = |moving: StateIndex| {
                    if is_right { (fixed, moving) } else { (moving, fixed) }
                };
                let (before, after) = (pair(StateIndex::new(source)), pair(step.state));
                let edge = |(x, u), back, (y, v)| Edge {
                    min: origin.pair(x, u) as u32,
                    max: origin.max_node(back, action, y, v) as u32,
                    degree,
                };
                // A move is a challenge in one condition, and a reply in the other.
                if !is_right || origin.has_back {
                    edges.into_min.push(edge(before, is_right, after));
                }
                if is_right || origin.has_back {
                    edges.into_max.push(edge(after, !is_right, before));
                }
            }
        }
    }
    let (lattice, degrees) = (left.lattice().clone(), degrees.into_iter().collect());
    Ok((origin, GradedNet { lattice, degrees, limits: Arc::new(limits), edges: Arc::new(edges) }))
}

impl<L: ResiduatedLattice> MinimaxNet<L> {
    /// The paper's net for two models, whose state names may overlap.
    ///
    /// It has `2(m·n′ + m′·n)` edges, half that for simulation, and is meant for study. Comparing
    /// models does not build it.
    ///
    /// # Errors
    ///
    /// [`Error::DifferentLattices`], or [`Error::TooLarge`] or [`Error::Limit`] if the net does not
    /// fit.
    pub fn from_models(
        kind: RelationKind,
        left: &KripkeModel<L>,
        right: &KripkeModel<L>,
    ) -> Result<Self> {
        let (door, models) = Door::with_models(left, right)?;
        // These limits are only shown. Where a scale matters, the net is wired again in it.
        let own = Scale::own(door.lattice()).lift_models(&models);
        let (origin, GradedNet { degrees, limits, edges, .. }) = wire(kind, own.both())?;
        let may_need_scale = door.lattice().claim().may_need_scale();
        Ok(Self {
            min_stamps: Stamps::shared(limits.len()),
            max_stamps: Stamps::shared(edges.max_nodes),
            lattice: left.lattice().clone(),
            degrees: door.unpack_all(&degrees),
            limits,
            edges,
            models: may_need_scale.then(|| Arc::new((kind, [left.clone(), right.clone()]))),
            naming: Naming::Models(origin),
        })
    }

    fn origin(&self) -> Result<&Origin> {
        match &self.naming {
            Naming::Models(origin) => Ok(origin),
            Naming::Given { .. } => Err(Error::invalid("net", "it was not built from two models")),
        }
    }

    /// The min-node of a pair of states.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if the net was not built from two models, and [`Error::UnknownState`].
    pub fn pair_node(&self, left: impl StateKey, right: impl StateKey) -> Result<MinNode> {
        let origin = self.origin()?;
        Ok(self.min_at(origin.pair(origin.left.index_of(left)?, origin.right.index_of(right)?)))
    }

    /// The paper's `⟨x′, y, ϱ⟩`: how well the right state `replier` answers a move to `target`.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if the net was not built from two models or neither has `action`, and
    /// [`Error::UnknownState`].
    pub fn forth_node(
        &self,
        replier: impl StateKey,
        target: impl StateKey,
        action: &str,
    ) -> Result<MaxNode> {
        self.find_max_node(false, action, target, replier)
    }

    /// The paper's `⟨x, y′, ϱ⟩`: how well the left state `replier` answers a move to `target`.
    ///
    /// # Errors
    ///
    /// As for [`forth_node`](Self::forth_node), and if the net is that of a simulation.
    pub fn back_node(
        &self,
        replier: impl StateKey,
        target: impl StateKey,
        action: &str,
    ) -> Result<MaxNode> {
        self.find_max_node(true, action, replier, target)
    }

    fn find_max_node(
        &self,
        back: bool,
        action: &str,
        x: impl StateKey,
        u: impl StateKey,
    ) -> Result<MaxNode> {
        let origin = self.origin()?;
        if back && !origin.has_back {
            return Err(Error::invalid("net", "that of a simulation has no back nodes"));
        }
        let found = origin.actions.position(action);
        let action = found
            .ok_or_else(|| Error::invalid("action", format!("neither model has `{action}`")))?;
        Ok(self.max_at(origin.max_node(
            back,
            action,
            origin.left.index_of(x)?,
            origin.right.index_of(u)?,
        )))
    }

    /// The min-nodes of `marking`, as a relation between the two models.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if the net was not built from two models, or `marking` has other numbers
    /// of nodes.
    pub fn relation_of(&self, marking: &Marking<L>) -> Result<FuzzyRelation<L>> {
        let origin @ Origin { left, right, .. } = self.origin()?;
        if !self.fits(marking) {
            return Err(Error::invalid("marking", "it belongs to another net"));
        }
        let row =
            |x| right.indices().map(|u| (u, marking.min[origin.pair(x, u)].clone())).collect();
        Ok(FuzzyRelation::from_rows(self.lattice.clone(), left, right, row))
    }

    /// The marking with `relation` on the min-nodes and its compositions with the actions on the
    /// max-nodes. It is correct exactly when `relation` meets the conditions.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if the net was not built from two models; also if the lattices or the
    /// states differ.
    pub fn marking_of(&self, relation: &FuzzyRelation<L>) -> Result<Marking<L>> {
        let Origin { left, right, .. } = self.origin()?;
        let z = &relation.seen_from(&self.lattice, left, right)?;
        self.complete(left.indices().flat_map(|x| right.indices().map(move |u| z(x, u))).collect())
    }
}
