//! A term as a list without repeats, in which each node comes after its arguments.

use std::convert::Infallible;
use std::hash::Hash;
use std::ops::Index;
use std::sync::Arc;

use super::term::{Op, Term};
use crate::error::Result;
use crate::util::memory::Growth;
use crate::util::{IndexSet, index_type};

index_type!(pub(crate) NodeId);

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Node<V> {
    pub op: Op<V>,
    args: [NodeId; 2],
    arity: usize,
}

impl<V> Node<V> {
    pub fn args(&self) -> &[NodeId] {
        &self.args[..self.arity]
    }
}

pub(crate) struct Dag<V> {
    nodes: IndexSet<Node<V>>,
}

impl<V: Clone + Eq + Hash> Dag<V> {
    pub fn new() -> Self {
        Self { nodes: IndexSet::default() }
    }

    /// The node for `op` of at most two `args`, which is added unless it is there.
    pub fn add(&mut self, op: Op<V>, args: &[NodeId]) -> NodeId {
        let mut node = Node { op, args: Default::default(), arity: args.len() };
        node.args[..args.len()].copy_from_slice(args);
        NodeId::new(self.nodes.insert_full(node).0)
    }

    /// The root comes last, and the order depends only on the syntax.
    pub(super) fn of(root: &Term<V>) -> Self {
        let Ok(dag) = Self::watched(root, |_| Ok::<(), Infallible>(()));
        dag
    }

    /// As [`of`](Self::of), but refuses a term that outgrows the free memory.
    pub(super) fn try_of(root: &Term<V>) -> Result<Self> {
        /// The bytes of a node here and in the tables that find it, while they double.
        const NODE_BYTES: usize = 400;

        let mut growth = Growth::new("the formula", None);
        Self::watched(root, |nodes| growth.reach(nodes.saturating_mul(NODE_BYTES)))
    }

    /// Shows `watch` the number of nodes that have been met, as it grows.
    fn watched<E>(
        root: &Term<V>,
        mut watch: impl FnMut(usize) -> Result<(), E>,
    ) -> Result<Self, E> {
        let mut dag = Self::new();
        let mut pending = vec![root];
        let mut known = foldhash::HashMap::default();
        while let Some(&term) = pending.last() {
            let id = |arg: &Term<V>| known.get(&Arc::as_ptr(&arg.0)).copied();
            match term.0.args.iter().find(|arg| id(arg).is_none()) {
                Some(arg) => pending.push(arg),
                None => {
                    let args: Vec<NodeId> = term.0.args.iter().filter_map(id).collect();
                    known.insert(Arc::as_ptr(&term.0), dag.add(term.0.op.clone(), &args));
                    pending.pop();
                    watch(known.len())?;
                }
            }
        }
        Ok(dag)
    }

    /// The same term, with what `convert` gives for each constant. The root stays last, as it is
    /// deeper than any other node.
    pub fn map<W: Clone + Eq + Hash>(&self, convert: impl Fn(&V) -> W) -> Dag<W> {
        let (mut mapped, mut image) = (Dag::new(), Vec::<NodeId>::with_capacity(self.len()));
        for node in &self.nodes {
            let args: Vec<NodeId> = node.args().iter().map(|arg| image[arg.index()]).collect();
            image.push(mapped.add(node.op.map(&convert), &args));
        }
        mapped
    }

    /// The term of `root`, in which a node gives way to what `replace` has for it.
    pub(super) fn term_with(
        &self,
        root: NodeId,
        replace: impl Fn(&Op<V>) -> Option<Term<V>>,
    ) -> Term<V> {
        let mut terms: Vec<Term<V>> = Vec::new();
        for node in self.nodes.iter().take(root.index() + 1) {
            let args: Vec<_> = node.args().iter().map(|arg| terms[arg.index()].clone()).collect();
            terms.push(replace(&node.op).unwrap_or_else(|| Term::new(node.op.clone(), args)));
        }
        terms.swap_remove(root.index())
    }
}

impl<V> Dag<V> {
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn root(&self) -> NodeId {
        NodeId::new(self.len() - 1)
    }

    pub(super) fn iter(&self) -> impl DoubleEndedIterator<Item = (NodeId, &Node<V>)> {
        self.nodes.iter().enumerate().map(|(at, node)| (NodeId::new(at), node))
    }

    pub(super) fn has(&self, wanted: impl Fn(&Op<V>) -> bool) -> bool {
        self.nodes.iter().any(|node| wanted(&node.op))
    }

    pub(super) fn names(&self, wanted: impl Fn(&Op<V>) -> bool) -> Vec<String> {
        let ops = self.nodes.iter().map(|node| &node.op).filter(|op| wanted(op));
        ops.filter_map(Op::name).map(String::from).collect()
    }

    pub(super) fn is_positive(&self) -> bool {
        self.nodes.iter().all(|node| match node.op {
            Op::Test => false,
            Op::Implies | Op::Not => matches!(self[node.args[0]].op, Op::Constant(_)),
            _ => true,
        })
    }

    pub(super) fn modal_depth(&self) -> usize {
        let mut depths: Vec<usize> = Vec::with_capacity(self.len());
        for node in &self.nodes {
            let below = node.args().iter().map(|arg| depths[arg.index()]).max().unwrap_or(0);
            depths.push(below + usize::from(matches!(node.op, Op::Diamond | Op::Box)));
        }
        depths[self.root().index()]
    }
}

impl<V> Index<NodeId> for Dag<V> {
    type Output = Node<V>;

    fn index(&self, id: NodeId) -> &Node<V> {
        &self.nodes[id.index()]
    }
}

impl<V: PartialEq> PartialEq for Dag<V> {
    fn eq(&self, other: &Self) -> bool {
        self.nodes.iter().eq(&other.nodes)
    }
}
