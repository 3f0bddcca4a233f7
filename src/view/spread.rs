//! A relation between classes of states, as one between the states.

use std::sync::Arc;

use crate::fuzzy::{Classes, Domain, Entries, FuzzyRelation, StateIndex, Summary};
use crate::lattice::ResiduatedLattice;
use crate::lattice::grade::{Grade, Grades};
use crate::util::groups::Groups;
use crate::util::sort::sort_by_word;

struct Spread {
    z: FuzzyRelation<Grades>,
    row_of: Vec<StateIndex>,
    columns: Classes,
    members: Groups<StateIndex>,
}

/// The relation between the states of two sides that `z` has at `row_of` each left state, and at the class of each
/// right one.
pub(crate) fn spread(
    z: FuzzyRelation<Grades>,
    row_of: Vec<StateIndex>,
    columns: &Classes,
    [left, right]: [&Domain; 2],
) -> FuzzyRelation<Grades> {
    let lattice = z.lattice().clone();
    let entries: Arc<dyn Entries<Grade>> = if let Some(levels) = z.entries().levels() {
        Arc::new(levels.regrouped([Some(&row_of), Some(&columns.class_of)]))
    } else {
        let members = right.indices().map(|u| (columns.of(u).index(), u));
        let members = Groups::collect(z.right().len(), members);
        Arc::new(Spread { z, row_of, columns: columns.clone(), members })
    };
    FuzzyRelation::of(lattice, left, right, entries)
}

impl Entries<Grade> for Spread {
    fn get(&self, left: StateIndex, right: StateIndex) -> Option<Grade> {
        self.z.entries().get(self.row_of[left.index()], self.columns.of(right))
    }

    fn row(&self, left: StateIndex) -> Vec<(StateIndex, Grade)> {
        let mut row = Vec::new();
        for (class, degree) in self.z.row_entries(self.row_of[left.index()]) {
            row.extend(self.members[class.index()].iter().map(|&u| (u, degree.clone())));
        }
        sort_by_word(&mut row, |entry| entry.0.index() as u64);
        row
    }

    fn summary(&self) -> Option<Summary> {
        let (lattice, mut heights) = (self.z.lattice(), vec![0_u64; self.z.left().len()]);
        self.row_of.iter().for_each(|row| heights[row.index()] += 1);
        let mut total =
            Summary { nonzero: 0, ones: 0, sum: lattice.to_f64(&lattice.one()).map(|_| 0.0) };
        for (row, height) in self.z.left().indices().zip(heights) {
            for (class, degree) in self.z.row_entries(row) {
                let pairs = height * self.members[class.index()].len() as u64;
                total.nonzero += pairs;
                total.ones += if degree == lattice.one() { pairs } else { 0 };
                total.sum =
                    total.sum.zip(lattice.to_f64(&degree)).map(|(sum, it)| sum + it * pairs as f64);
            }
        }
        Some(total)
    }
}
