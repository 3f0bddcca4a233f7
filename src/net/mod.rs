//! Fuzzy minimax nets and their markings.

mod from_models;
mod graded;
mod marking;
mod node;
mod plain;

use std::borrow::Cow;
use std::sync::Arc;

use crate::engine::wiring::{Edge, Edges};
use from_models::Origin;
use graded::GivenNet;
pub use marking::Marking;
pub use node::{MaxNode, MinNode};
use node::{Stamp, Stamps};

use crate::door::Door;
use crate::error::{Error, InputFault, Place, Result};
use crate::kind::RelationKind;
use crate::lattice::{IntoDegree, ResiduatedLattice};
use crate::model::KripkeModel;
use crate::model::graph::DegreeId;
use crate::util::IndexSet;
use crate::util::both::Both;

const MAX_NODES: u64 = 4_000_000_000;

/// A bipartite graph with graded edges, whose min-nodes have marking limits.
///
/// In a correct marking, a min-node has at most its limit and at most `edge ⇒ mark` for each
/// max-node that leads to it. A max-node has at most the join of `edge ⊗ mark` over the min-nodes
/// that lead to it.
///
/// ```
/// use fuzzy_kripke::{MinimaxNet, Product, greatest_marking};
///
/// let mut builder = MinimaxNet::builder(Product);
/// let (x, y) = (builder.min_node("x", 1.0)?, builder.max_node("y")?);
/// builder.min_to_max(x, y, 0.999999999)?.max_to_min(y, x, 1.0)?;
/// let net = builder.build()?;
///
/// let marking = greatest_marking(&net)?;
/// assert_eq!(marking.min_node(x).unwrap(), 0.0);
/// assert!(net.is_stable(&marking));
/// # Ok::<(), fuzzy_kripke::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct MinimaxNet<L: ResiduatedLattice> {
    lattice: L,
    degrees: Vec<L::Value>,
    limits: Arc<Vec<DegreeId>>,
    edges: Arc<Edges>,
    naming: Naming,
    /// The models behind it, if a scale may need them: a limit can have lost digits that matter.
    models: Option<Arc<(RelationKind, [KripkeModel<L>; 2])>>,
    min_stamps: Stamps,
    max_stamps: Stamps,
}

#[derive(Clone, Debug)]
enum Naming {
    Given { min: Vec<String>, max: Vec<String> },
    Models(Origin),
}

impl<L: ResiduatedLattice> MinimaxNet<L> {
    /// Starts a net over `lattice`.
    pub fn builder(lattice: L) -> NetBuilder<L> {
        NetBuilder {
            lattice,
            degrees: IndexSet::default(),
            limits: Vec::new(),
            edges: Edges::default(),
            names: Default::default(),
            given: Default::default(),
            entries: 0,
        }
    }

    /// The lattice of the degrees.
    pub fn lattice(&self) -> &L {
        &self.lattice
    }

    /// The min-nodes, each with its limit.
    pub fn min_nodes(&self) -> impl ExactSizeIterator<Item = (MinNode, &L::Value)> {
        self.limits.iter().enumerate().map(|(node, &limit)| (self.min_at(node), self.degree(limit)))
    }

    /// The max-nodes.
    pub fn max_nodes(&self) -> impl ExactSizeIterator<Item = MaxNode> + use<L> {
        let stamps = self.max_stamps.clone();
        (0..self.edges.max_nodes).map(move |node| MaxNode::among(&stamps, node))
    }

    /// The positive edges from min-nodes to max-nodes.
    pub fn min_to_max_edges(&self) -> impl ExactSizeIterator<Item = (MinNode, MaxNode, &L::Value)> {
        self.edges.into_max.iter().map(|edge| {
            (
                self.min_at(edge.min as usize),
                self.max_at(edge.max as usize),
                self.degree(edge.degree),
            )
        })
    }

    /// The positive edges from max-nodes to min-nodes.
    pub fn max_to_min_edges(&self) -> impl ExactSizeIterator<Item = (MaxNode, MinNode, &L::Value)> {
        self.edges.into_min.iter().map(|edge| {
            (
                self.max_at(edge.max as usize),
                self.min_at(edge.min as usize),
                self.degree(edge.degree),
            )
        })
    }

    /// The name of a min-node, if it is one of this net. In a net of two models it is `(x, u)`.
    pub fn min_name(&self, node: MinNode) -> Option<Cow<'_, str>> {
        node.index_among(&self.min_stamps).map(|index| match &self.naming {
            Naming::Given { min, .. } => min[index].as_str().into(),
            Naming::Models(origin) => origin.min_name(node).into(),
        })
    }

    /// The name of a max-node, if it is one of this net. In a net of two models it is
    /// `forth(u, y, a)` or `back(x, v, a)`.
    pub fn max_name(&self, node: MaxNode) -> Option<Cow<'_, str>> {
        node.index_among(&self.max_stamps).map(|index| match &self.naming {
            Naming::Given { max, .. } => max[index].as_str().into(),
            Naming::Models(origin) => origin.max_name(node).into(),
        })
    }

    /// The door for a question about this net, and the net behind it.
    fn enter(&self) -> (Door<L>, GivenNet) {
        let door = Door::new(&self.lattice);
        let pack = |models: &[KripkeModel<L>; 2]| {
            models.each_ref().map_both(|model| door.pack_model(model))
        };
        let net = GivenNet {
            lattice: door.lattice().clone(),
            degrees: door.pack_all(&self.degrees),
            limits: self.limits.clone(),
            edges: self.edges.clone(),
            models: self.models.as_deref().map(|(kind, models)| (*kind, pack(models))),
        };
        (door, net)
    }

    fn min_at(&self, index: usize) -> MinNode {
        MinNode::among(&self.min_stamps, index)
    }

    fn max_at(&self, index: usize) -> MaxNode {
        MaxNode::among(&self.max_stamps, index)
    }

    fn degree(&self, id: DegreeId) -> &L::Value {
        &self.degrees[id.index()]
    }
}

/// Builds a [`MinimaxNet`] by hand. Names are only for display, and may repeat.
#[derive(Clone, Debug)]
pub struct NetBuilder<L: ResiduatedLattice> {
    lattice: L,
    degrees: IndexSet<L::Value>,
    limits: Vec<DegreeId>,
    edges: Edges,
    /// Of the min-nodes and of the max-nodes.
    names: [Vec<(String, Stamp)>; 2],
    /// The degree and the number of each edge so far, by its ends and direction.
    given: foldhash::HashMap<(u32, u32, bool), (DegreeId, usize)>,
    entries: usize,
}

impl<L: ResiduatedLattice> NetBuilder<L> {
    /// Adds a min-node with its marking limit.
    ///
    /// # Errors
    ///
    /// [`Error::Degree`] if `limit` is outside the lattice, and [`Error::Limit`] after 4 billion
    /// nodes.
    pub fn min_node(
        &mut self,
        name: impl Into<String>,
        limit: impl IntoDegree<L>,
    ) -> Result<MinNode> {
        let limit = self.degrees.insert_full(limit.into_degree(&self.lattice)?).0;
        let (index, stamp) = self.add_name(0, name.into())?;
        self.limits.push(DegreeId::new(limit));
        Ok(MinNode { index, stamp })
    }

    /// Adds a max-node.
    ///
    /// # Errors
    ///
    /// [`Error::Limit`] after 4 billion nodes.
    pub fn max_node(&mut self, name: impl Into<String>) -> Result<MaxNode> {
        let (index, stamp) = self.add_name(1, name.into())?;
        self.edges.max_nodes += 1;
        Ok(MaxNode { index, stamp })
    }

    /// Adds an edge along which `to` gets `degree ⊗ from`. A second, different degree is an error.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] for a node of another net, and [`Error::Input`] for a degree that is
    /// outside the lattice or conflicts with another.
    pub fn min_to_max(
        &mut self,
        from: MinNode,
        to: MaxNode,
        degree: impl IntoDegree<L>,
    ) -> Result<&mut Self> {
        self.connect(from, to, true, degree)
    }

    /// Adds an edge that bounds `to` by `degree ⇒ from`. A second, different degree is an error.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] for a node of another net, and [`Error::Input`] for a degree that is
    /// outside the lattice or conflicts with another.
    pub fn max_to_min(
        &mut self,
        from: MaxNode,
        to: MinNode,
        degree: impl IntoDegree<L>,
    ) -> Result<&mut Self> {
        self.connect(to, from, false, degree)
    }

    /// The net.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if it has no min-node.
    pub fn build(&self) -> Result<MinimaxNet<L>> {
        let [(min, min_stamps), (max, max_stamps)] = self.names.clone().map_both(|nodes| {
            let (names, stamps): (Vec<_>, Vec<_>) = nodes.into_iter().unzip();
            (names, Stamps::Each(stamps.into()))
        });
        if min.is_empty() {
            return Err(Error::invalid("net", "it needs at least one min-node"));
        }
        Ok(MinimaxNet {
            lattice: self.lattice.clone(),
            degrees: self.degrees.iter().cloned().collect(),
            limits: Arc::new(self.limits.clone()),
            edges: Arc::new(self.edges.clone()),
            models: None,
            naming: Naming::Given { min, max },
            min_stamps,
            max_stamps,
        })
    }

    fn add_name(&mut self, sort: usize, name: String) -> Result<(u32, Stamp)> {
        let node = self.names[sort].len();
        Error::check_limit("nodes", node as u64 + 1, MAX_NODES)?;
        let stamp = Stamp::issue();
        self.names[sort].push((name, stamp));
        Ok((node as u32, stamp))
    }

    fn connect(
        &mut self,
        min: MinNode,
        max: MaxNode,
        into_max: bool,
        degree: impl IntoDegree<L>,
    ) -> Result<&mut Self> {
        let name = |sort: usize, index: usize, stamp| {
            self.names[sort].get(index).filter(|node| node.1 == stamp).map(|node| &node.0)
        };
        let (Some(a), Some(b)) = (name(0, min.index(), min.stamp), name(1, max.index(), max.stamp))
        else {
            return Err(Error::invalid(
                "edge",
                format!("{min:?} or {max:?} belongs to another net"),
            ));
        };
        self.entries += 1;
        let refuse = |fault: InputFault| fault.at(Place::of_entry(self.entries));
        let value = degree.into_degree(&self.lattice).map_err(|fault| refuse(fault.into()))?;
        let positive = value != self.lattice.zero();
        let degree = DegreeId::new(self.degrees.insert_full(value).0);
        let (first, number) =
            *self.given.entry((min.index, max.index, into_max)).or_insert((degree, self.entries));
        if first != degree {
            let (from, to) = if into_max { (a, b) } else { (b, a) };
            let [first, second] = [first, degree].map_both(|id| &self.degrees[id.index()]);
            let edge = format!("the edge from `{from}` to `{to}`");
            return Err(refuse(InputFault::conflict(edge, first, second, Place::of_entry(number))));
        }
        if positive && number == self.entries {
            let edges = if into_max { &mut self.edges.into_max } else { &mut self.edges.into_min };
            edges.push(Edge { min: min.index, max: max.index, degree });
        }
        Ok(self)
    }
}
