//! Relations that an answer must lie within.

use crate::control::Control;
use crate::engine::answer::Solved;
use crate::engine::problem::Bound;
use crate::error::Result;
use crate::fuzzy::{Domain, Entries, FuzzyRelation, StateIndex};
use crate::lattice::grade::{Grade, Grades};
use crate::model::graph::DegreeId;
use crate::util::IndexSet;
use crate::util::groups::Groups;
use crate::util::sort::sort_by_word;

/// A user's relation, on the states of the models.
pub(in crate::engine) struct Listed(Groups<(StateIndex, DegreeId)>);

impl Listed {
    /// Adds the degrees of `relation` to `degrees`. Its states must be among the models'.
    pub fn new(
        relation: &FuzzyRelation<Grades>,
        [left, right]: [&Domain; 2],
        degrees: &mut Vec<Grade>,
        control: &Control,
    ) -> Result<Self> {
        let mut row_of = vec![None; left.len()];
        for (row, name) in relation.left().indices().zip(relation.left().names()) {
            row_of[left.index_of(name)?.index()] = Some(row);
        }
        let columns: Vec<StateIndex> =
            relation.right().names().map(|name| right.index_of(name)).collect::<Result<_>>()?;

        let mut distinct = IndexSet::default();
        let mut rows = Groups::new();
        let mut growth = control.growth("the bound");
        for row in row_of {
            control.poll()?;
            let entries = row.map_or_else(Vec::new, |row| relation.row_entries(row));
            let entries = entries.into_iter().map(|(u, degree)| {
                (columns[u.index()], DegreeId::new(degrees.len() + distinct.insert_full(degree).0))
            });
            let mut entries: Vec<_> = entries.collect();
            sort_by_word(&mut entries, |entry| entry.0.index() as u64);
            rows.try_push("the bound", entries)?;
            growth.reach(2 * size_of_val(rows.items()))?;
        }
        degrees.extend(distinct);
        Ok(Self(rows))
    }
}

impl Bound for Listed {
    fn get(&self, left: StateIndex, right: StateIndex) -> Option<DegreeId> {
        Entries::get(&self.0, left, right)
    }

    fn row(&self, left: StateIndex) -> Vec<(StateIndex, DegreeId)> {
        Entries::row(&self.0, left)
    }

    fn count(&self) -> Option<u64> {
        Some(self.0.items().len() as u64)
    }
}

/// The pairs that reached the top of the summand below, within the bound of the whole problem.
pub(in crate::engine) struct Survivors<'a> {
    pub below: &'a dyn Solved<Grade>,
    /// Their number, if it is known.
    pub count: Option<u64>,
    pub bound: Option<&'a dyn Bound>,
    /// The top of this summand.
    pub one: DegreeId,
}

impl Bound for Survivors<'_> {
    fn get(&self, left: StateIndex, right: StateIndex) -> Option<DegreeId> {
        let allowed = self.bound.map_or(Some(self.one), |bound| bound.get(left, right));
        allowed.filter(|_| self.below.is_one(left, right))
    }

    fn row(&self, left: StateIndex) -> Vec<(StateIndex, DegreeId)> {
        let Some(bound) = self.bound else {
            return self.below.ones(left).into_iter().map(|u| (u, self.one)).collect();
        };
        let mut row = bound.row(left);
        row.retain(|&(u, _)| self.below.is_one(left, u));
        row
    }

    fn count(&self) -> Option<u64> {
        self.count.into_iter().chain(self.bound.and_then(Bound::count)).min()
    }
}
