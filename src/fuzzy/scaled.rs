//! Relations on their way into a scale and out of it.

use std::sync::Arc;

use super::{Entries, FuzzyRelation, StateIndex};
use crate::lattice::scale::{Lifted, Scale};
use crate::lattice::{ResiduatedLattice, Value};

struct Lowered<V: Value> {
    lifted: FuzzyRelation<Lifted<V>>,
    scale: Scale<V>,
}

impl<V: Value> Entries<V> for Lowered<V> {
    fn get(&self, left: StateIndex, right: StateIndex) -> Option<V> {
        let fine = self.lifted.at(left, right);
        (fine != self.scale.lattice.zero()).then(|| self.scale.lower(&fine))
    }

    fn row(&self, left: StateIndex) -> Vec<(StateIndex, V)> {
        let row = self.lifted.row_entries(left).into_iter();
        row.map(|(right, fine)| (right, self.scale.lower(&fine))).collect()
    }
}

impl<V: Value> FuzzyRelation<Lifted<V>> {
    pub(crate) fn lowered<L: ResiduatedLattice<Value = V>>(
        self,
        lattice: &L,
        scale: Scale<V>,
    ) -> FuzzyRelation<L> {
        let (left, right) = (self.left().clone(), self.right().clone());
        FuzzyRelation::of(lattice.clone(), &left, &right, Arc::new(Lowered { lifted: self, scale }))
    }
}

impl<L: ResiduatedLattice> FuzzyRelation<L> {
    pub(crate) fn lifted(
        &self,
        scale: &Scale<L::Value>,
    ) -> crate::Result<FuzzyRelation<Lifted<L::Value>>> {
        FuzzyRelation::try_from_rows(scale.lattice.clone(), self.left(), self.right(), |x| {
            self.row_entries(x).into_iter().map(|(u, degree)| (u, scale.lift(&degree))).collect()
        })
    }
}
