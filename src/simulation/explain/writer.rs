//! Writes formulas of fK with their constants simplified, and evaluates them at single states.

use crate::fuzzy::StateId;
use crate::lattice::ResiduatedLattice;
use crate::logic::dag::{Dag, NodeId};
use crate::logic::{Formula, Modality, Op};
use crate::model::KripkeModel;
use crate::util::IndexSet;

pub(super) struct Writer<'a, L: ResiduatedLattice> {
    lattice: &'a L,
    pub dag: Dag<L::Value>,
}

impl<'a, L: ResiduatedLattice> Writer<'a, L> {
    pub fn new(lattice: &'a L) -> Self {
        Self { lattice, dag: Dag::new() }
    }

    pub fn finish(&self, root: NodeId) -> Formula<L> {
        Formula::from_dag(&self.dag, root)
    }

    pub fn constant(&mut self, value: L::Value) -> NodeId {
        self.dag.add(Op::Constant(value), &[])
    }

    fn as_constant(&self, node: NodeId) -> Option<&L::Value> {
        if let Op::Constant(value) = &self.dag[node].op { Some(value) } else { None }
    }

    pub fn proposition(&mut self, name: &str) -> NodeId {
        self.dag.add(Op::Proposition(name.into()), &[])
    }

    /// `weight → node`.
    pub fn at_least(&mut self, weight: &L::Value, node: NodeId) -> NodeId {
        if *weight == self.lattice.one() {
            return node;
        }
        let weight = self.constant(weight.clone());
        self.dag.add(Op::Implies, &[weight, node])
    }

    /// `node → weight`.
    pub fn at_most(&mut self, node: NodeId, weight: L::Value) -> NodeId {
        if weight == self.lattice.zero() {
            return self.dag.add(Op::Not, &[node]);
        }
        let weight = self.constant(weight);
        self.dag.add(Op::Implies, &[node, weight])
    }

    /// `weight ⊗ node`.
    pub fn scale(&mut self, weight: &L::Value, node: NodeId) -> NodeId {
        match self.as_constant(node) {
            Some(value) => self.constant(self.lattice.multiply(weight, value)),
            None if *weight == self.lattice.one() => node,
            None => self.dag.add(Op::Scale(weight.clone()), &[node]),
        }
    }

    /// `node` without the `a ⊗` and `a →` that it starts with.
    pub fn without_weights(&self, mut node: NodeId) -> NodeId {
        loop {
            node = match (&self.dag[node].op, self.dag[node].args()) {
                (Op::Scale(_), &[inner]) => inner,
                (Op::Implies, &[weight, inner]) if self.as_constant(weight).is_some() => inner,
                _ => return node,
            };
        }
    }

    /// The conjunction of `nodes`, which is what a diamond holds, or for a box their disjunction.
    pub fn gather(&mut self, inside: Modality, nodes: impl IntoIterator<Item = NodeId>) -> NodeId {
        let (dual, op) = match inside {
            Modality::Diamond => (Modality::Box, Op::And),
            Modality::Box => (Modality::Diamond, Op::Or),
        };
        let (mut constant, mut parts) = (dual.neutral(self.lattice), IndexSet::default());
        for node in nodes {
            match self.as_constant(node) {
                Some(value) => constant = dual.merge(self.lattice, &constant, value),
                None => drop(parts.insert(node)),
            }
        }
        let needed = constant != dual.neutral(self.lattice);
        let constant = self.constant(constant);
        let parts = parts.into_iter().chain(needed.then_some(constant));
        parts.reduce(|a, b| self.dag.add(op.clone(), &[a, b])).unwrap_or(constant)
    }

    /// `⟨action⟩⋀ nodes` or `[action]⋁ nodes`.
    pub fn modal(
        &mut self,
        modality: Modality,
        action: &str,
        nodes: impl IntoIterator<Item = NodeId>,
    ) -> NodeId {
        let inner = self.gather(modality, nodes);
        if self.as_constant(inner) == Some(&modality.neutral(self.lattice)) {
            return inner;
        }
        let action = self.dag.add(Op::Action(action.into()), &[]);
        self.dag.add(
            if modality == Modality::Diamond { Op::Diamond } else { Op::Box },
            &[action, inner],
        )
    }
}

/// The values of a growing formula at the few states of one model where they are asked for.
pub(super) struct Probe<'a, L: ResiduatedLattice> {
    model: &'a KripkeModel<L>,
    known: foldhash::HashMap<(NodeId, StateId), L::Value>,
}

impl<'a, L: ResiduatedLattice> Probe<'a, L> {
    pub fn new(model: &'a KripkeModel<L>) -> Self {
        Self { model, known: Default::default() }
    }

    pub fn value(&mut self, dag: &Dag<L::Value>, node: NodeId, state: StateId) -> L::Value {
        let mut pending = vec![(node, state)];
        while let Some(&(id, x)) = pending.last() {
            if self.known.contains_key(&(id, x)) {
                pending.pop();
            } else if let Some(value) = self.try_value(dag, id, x, &mut pending) {
                self.known.insert((id, x), value);
            }
        }
        self.known[&(node, state)].clone()
    }

    /// The value if its parts are known; otherwise adds them to `pending`.
    fn try_value(
        &self,
        dag: &Dag<L::Value>,
        id: NodeId,
        x: StateId,
        pending: &mut Vec<(NodeId, StateId)>,
    ) -> Option<L::Value> {
        let (model, lattice, args) = (self.model, self.model.lattice(), dag[id].args());
        let mut part = |nth: usize, y| {
            let known = self.known.get(&(args[nth], y));
            pending.extend(known.is_none().then_some((args[nth], y)));
            known
        };
        Some(match &dag[id].op {
            Op::Constant(value) => value.clone(),
            Op::Proposition(name) => model.label(x, model.proposition_id(name)),
            Op::Scale(value) => lattice.multiply(value, part(0, x)?),
            Op::Not => lattice.negation(part(0, x)?),
            Op::And => lattice.meet(part(0, x)?, part(1, x)?),
            Op::Or => lattice.join(part(0, x)?, part(1, x)?),
            Op::Implies => lattice.residuum(part(0, x)?, part(1, x)?),
            op => {
                let modality = if *op == Op::Diamond { Modality::Diamond } else { Modality::Box };
                let action = dag[args[0]].op.name().and_then(|name| model.action_id(name));
                let steps: Vec<_> =
                    model.successors(x, action).map(|(y, degree)| (degree, part(1, y))).collect();
                steps.into_iter().try_fold(modality.neutral(lattice), |all, (degree, value)| {
                    Some(modality.merge(lattice, &all, &modality.step(lattice, degree, value?)))
                })?
            }
        })
    }
}
