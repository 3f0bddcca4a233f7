//! A term as a list without repeats, in which each node comes after its arguments.

use std::convert::Infallible;
use std::hash::Hash;
use std::ops::Index;
use std::sync::Arc;

use super::term::{Op, Term};
use crate::error::Result;
use crate::util::both::Both;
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

type Rewrite<'a, V> = dyn Fn(&mut Dag<V>, &Op<V>, &[NodeId]) -> NodeId + 'a;

#[derive(Clone)]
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
        let Ok(dag) = Self::watched(root, V::clone, |_| Ok::<(), Infallible>(()));
        dag
    }

    /// As [`of`](Self::of), with what `convert` gives for each constant. It refuses a term that outgrows
    /// the free memory.
    pub(super) fn try_of<W>(root: &Term<W>, convert: impl FnMut(&W) -> V) -> Result<Self> {
        /// The bytes of a node here and in the tables that find it, while they double.
        const NODE_BYTES: usize = 400;

        let mut growth = Growth::new("the formula", None);
        Self::watched(root, convert, |nodes| growth.reach(nodes.saturating_mul(NODE_BYTES)))
    }

    /// Shows `watch` the number of nodes that have been met, as it grows.
    fn watched<W, E>(
        root: &Term<W>,
        mut convert: impl FnMut(&W) -> V,
        mut watch: impl FnMut(usize) -> Result<(), E>,
    ) -> Result<Self, E> {
        let mut dag = Self::new();
        let mut pending = vec![root];
        let mut known = foldhash::HashMap::default();
        while let Some(&term) = pending.last() {
            let id = |arg: &Term<W>| known.get(&Arc::as_ptr(&arg.0)).copied();
            match term.0.args.iter().find(|arg| id(arg).is_none()) {
                Some(arg) => pending.push(arg),
                None => {
                    let args: Vec<NodeId> = term.0.args.iter().filter_map(id).collect();
                    known.insert(Arc::as_ptr(&term.0), dag.add(term.0.op.map(&mut convert), &args));
                    pending.pop();
                    watch(known.len())?;
                }
            }
        }
        Ok(dag)
    }

    /// The term under `root`, with each node as `write` adds it, given its constructor and its new
    /// arguments. The root comes last, as it is deeper than any other node.
    pub fn rewritten(&self, root: NodeId, write: &Rewrite<'_, V>) -> Self {
        let mut is_needed = vec![false; root.index() + 1];
        is_needed[root.index()] = true;
        for at in (0..is_needed.len()).rev() {
            if is_needed[at] {
                self.nodes[at].args().iter().for_each(|arg| is_needed[arg.index()] = true);
            }
        }
        let (mut dag, mut image) = (Self::new(), vec![NodeId::default(); is_needed.len()]);
        for (at, node) in self.nodes.iter().enumerate().take(is_needed.len()) {
            if is_needed[at] {
                let args = node.args.map_both(|arg| image[arg.index()]);
                image[at] = write(&mut dag, &node.op, &args[..node.arity]);
            }
        }
        dag
    }

    /// The same term, with what `convert` gives for each constant.
    pub fn with_constants(&self, convert: &dyn Fn(&V) -> V) -> Self {
        self.rewritten(self.root(), &|dag, op, args| dag.add(op.map(convert), args))
    }

    /// The term of the root, with what `convert` gives for each constant.
    pub(super) fn to_term<W: Clone>(&self, convert: impl Fn(&V) -> W) -> Term<W> {
        let mut terms: Vec<Term<W>> = Vec::with_capacity(self.len());
        for node in &self.nodes {
            let args: Vec<_> = node.args().iter().map(|arg| terms[arg.index()].clone()).collect();
            terms.push(Term::new(node.op.map(&convert), args));
        }
        terms.pop().expect("a term has a root")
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
        IndexSet::from_iter(ops.filter_map(Op::name)).into_iter().map(String::from).collect()
    }

    /// For each node, whether it is an action or a union of such.
    pub(super) fn unions(&self) -> Vec<bool> {
        let mut is_union: Vec<bool> = Vec::with_capacity(self.len());
        for node in &self.nodes {
            let is_listed = matches!(node.op, Op::Action(_) | Op::Call(_) | Op::Choice);
            is_union.push(is_listed && node.args().iter().all(|arg| is_union[arg.index()]));
        }
        is_union
    }

    pub(super) fn is_positive(&self) -> bool {
        self.nodes.iter().all(|node| match node.op {
            Op::Test | Op::State(_) | Op::Complement | Op::AtLeast(_) => false,
            Op::Times => node.args().iter().any(|&arg| matches!(self[arg].op, Op::Constant(_))),
            Op::Implies | Op::Not => matches!(self[node.args[0]].op, Op::Constant(_)),
            _ => true,
        })
    }

    pub(super) fn modal_depth(&self) -> usize {
        let mut depths: Vec<usize> = Vec::with_capacity(self.len());
        for node in &self.nodes {
            let below = node.args().iter().map(|arg| depths[arg.index()]).max().unwrap_or(0);
            depths.push(
                below + usize::from(matches!(node.op, Op::Diamond | Op::Box | Op::Temporal(_))),
            );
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
