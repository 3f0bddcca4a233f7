//! The table of degrees of a model that is made from another.

use std::sync::Arc;

use super::KripkeModel;
use super::graph::{DegreeId, Graph, Move};
use crate::lattice::ResiduatedLattice;
use crate::lattice::grade::{Grade, Grades};
use crate::util::IndexSet;

/// The degrees of a model that is being made, each once. The first is 0.
pub(crate) struct Degrees<'a, L = Grades> {
    lattice: &'a L,
    all: IndexSet<Grade>,
}

impl<'a, L: ResiduatedLattice<Value = Grade>> Degrees<'a, L> {
    pub fn new(lattice: &'a L, known: &[Grade]) -> Self {
        Self { lattice, all: [lattice.zero()].into_iter().chain(known.iter().cloned()).collect() }
    }

    pub fn id(&mut self, degree: Grade) -> DegreeId {
        DegreeId::new(self.all.insert_full(degree).0)
    }

    pub fn len(&self) -> usize {
        self.all.len()
    }

    pub fn one(&mut self) -> DegreeId {
        self.id(self.lattice.one())
    }

    pub fn leq(&self, a: DegreeId, b: DegreeId) -> bool {
        a == b || self.lattice.leq(&self.all[a.index()], &self.all[b.index()])
    }

    pub fn join(&mut self, a: DegreeId, b: DegreeId) -> DegreeId {
        if self.leq(a, b) {
            b
        } else if self.leq(b, a) {
            a
        } else {
            self.id(self.lattice.join(&self.all[a.index()], &self.all[b.index()]))
        }
    }

    /// Sorts `moves` by action and target, and joins those that have both in common.
    pub fn tidy(&mut self, moves: &mut Vec<Move>) {
        moves.sort_unstable();
        moves.dedup_by(|next, kept| {
            let is_repeated = (next.action, next.state) == (kept.action, kept.state);
            if is_repeated {
                kept.degree = self.join(kept.degree, next.degree);
            }
            is_repeated
        });
    }

    /// `model` with another graph, whose degrees are these.
    pub fn finish(self, model: &KripkeModel<L>, graph: Graph) -> KripkeModel<L> {
        let mut model = model.clone();
        (model.degrees, model.graph) = (self.all.into_iter().collect(), Arc::new(graph));
        model
    }
}
