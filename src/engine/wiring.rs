//! The shape of a net, with every node and degree replaced by an index.

use crate::model::graph::DegreeId;

/// An edge between a min-node and a max-node, in either direction.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Edge {
    pub min: u32,
    pub max: u32,
    pub degree: DegreeId,
}

/// The edges of a net.
#[derive(Clone, Debug, Default)]
pub(crate) struct Edges {
    pub max_nodes: usize,
    pub into_max: Vec<Edge>,
    pub into_min: Vec<Edge>,
}

/// A net with its degrees by index.
#[derive(Clone, Copy)]
pub(crate) struct Wiring<'a> {
    /// One for each min-node.
    pub limits: &'a [DegreeId],
    pub edges: &'a Edges,
}
