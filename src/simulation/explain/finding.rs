//! What the search finds, before its formula is put to the test.

use super::report::Step;
use super::witness::Proof;
use crate::lattice::scale::{Lifted, Scale};
use crate::lattice::{ResiduatedLattice, Value};
use crate::logic::Formula;

pub(super) struct Finding<L: ResiduatedLattice> {
    pub degree: L::Value,
    /// What the formula was written to attain: the degree, or its approximant of `depth_bound`.
    pub target: L::Value,
    pub proof: Proof<L>,
    pub depth_bound: Option<usize>,
    pub cycle: Vec<Step<L>>,
}

impl<V: Value> Finding<Lifted<V>> {
    pub fn lowered<L: ResiduatedLattice<Value = V>>(self, scale: &Scale<V>) -> Finding<L> {
        let step = |Step { left, right, condition, degree, answer, reply }: Step<Lifted<V>>| Step {
            left,
            right,
            condition,
            degree: scale.lower(&degree),
            answer: scale.lower(&answer),
            reply,
        };
        let dag = self.proof.formula.to_dag().map(|constant| scale.lower(constant));
        Finding {
            degree: scale.report(&self.degree),
            target: scale.report(&self.target),
            proof: Proof {
                formula: Formula::from_dag(&dag, dag.root()),
                steps: self.proof.steps.into_iter().map(step).collect(),
            },
            depth_bound: self.depth_bound,
            cycle: self.cycle.into_iter().map(step).collect(),
        }
    }
}
