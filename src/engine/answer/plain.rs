//! A table of any values as a relation.

use super::{Classes, Solved};
use crate::engine::arena::Arena;
use crate::engine::coding::algebra::Algebra;
use crate::engine::table::history::{Bracket, History};
use crate::engine::table::{Layout, Spans, Table};
use crate::fuzzy::{Entries, StateIndex};
use crate::pair::Pair;
use crate::util::both::Both;

/// A row in which under one column in this many is wanted has those sorted, and is not read by the states.
const NARROW: usize = 4;

/// So many slots are passed over at once if none is wanted, which the compiler does in vectors.
const CHUNK: usize = 64;

pub(in crate::engine) struct Plain<V> {
    pub(super) table: Table<V>,
    pub(super) classes: Classes,
    zero: V,
    pub(super) one: V,
}

impl<V: PartialEq> Plain<V> {
    pub fn new(table: Table<V>, arena: &Arena<'_>, algebra: &impl Algebra<Value = V>) -> Self {
        Self { table, classes: Classes::of(arena), zero: algebra.zero(), one: algebra.one() }
    }

    /// The relation whose only row is `values`.
    pub fn of_row(values: Vec<V>, algebra: &impl Algebra<Value = V>) -> Self {
        let columns = 0..values.len();
        let classes = Classes::new(
            vec![StateIndex::default()],
            columns.clone().map(StateIndex::new).collect(),
            [1, values.len()],
        );
        let layout = Layout::Spans(Spans::new(&[columns], 1));
        let table = Table { layout, values: values.into(), history: None };
        Self { table, classes, zero: algebra.zero(), one: algebra.one() }
    }

    pub fn map<W>(self, convert: impl Fn(&V) -> W) -> Plain<W> {
        let [zero, one] = [&self.zero, &self.one].map_both(&convert);
        Plain { table: self.table.map(convert), classes: self.classes, zero, one }
    }

    #[inline]
    fn value(&self, left: StateIndex, right: StateIndex) -> Option<&V> {
        Some(&self.table.values[self.table.layout.slot(self.classes.place(left, right))?])
    }

    /// The right states whose value with `left` is `wanted`, which 0 must not be, in order.
    pub(super) fn select(&self, left: StateIndex, wanted: impl Fn(&V) -> bool) -> Vec<StateIndex> {
        let Table { layout, values, .. } = &self.table;
        let row = self.classes.row_of[left.index()].index();
        let (mut found, slots) = (Vec::new(), layout.slots(row));
        for (nth, chunk) in values[slots.clone()].chunks(CHUNK).enumerate() {
            let first = slots.start + nth * CHUNK;
            if chunk.iter().fold(false, |any, value| any | wanted(value)) {
                for (at, value) in chunk.iter().enumerate() {
                    if wanted(value) {
                        found.push(first + at);
                    }
                }
            }
        }
        let columns = &mut found.iter().map(|&slot| layout.pair(row, slot).right.index());
        if found.len() * NARROW < self.classes.members.len() {
            return self.classes.states_of(columns);
        }
        self.classes.most_states_of(columns)
    }

    /// The number of slots in the row of `left`.
    pub(super) fn width(&self, left: StateIndex) -> usize {
        self.table.layout.slots(self.classes.row_of[left.index()].index()).len()
    }
}

impl<V: Clone + PartialEq + Send + Sync> Entries<V> for Plain<V> {
    #[inline]
    fn get(&self, left: StateIndex, right: StateIndex) -> Option<V> {
        self.value(left, right).filter(|&value| *value != self.zero).cloned()
    }

    fn row(&self, left: StateIndex) -> Vec<(StateIndex, V)> {
        let states = self.select(left, |value| *value != self.zero).into_iter();
        states.filter_map(|u| Some((u, self.value(left, u)?.clone()))).collect()
    }

    fn states_where(&self, left: StateIndex, is_high: &dyn Fn(&V) -> bool) -> Vec<StateIndex> {
        self.select(left, |value| *value != self.zero && is_high(value))
    }

    fn row_cost(&self, left: StateIndex) -> Option<usize> {
        Some(self.width(left))
    }
}

impl<V: Clone + PartialEq + Send + Sync> Solved<V> for Plain<V> {
    fn is_one(&self, left: StateIndex, right: StateIndex) -> bool {
        self.value(left, right) == Some(&self.one)
    }

    fn ones(&self, left: StateIndex) -> Vec<StateIndex> {
        self.select(left, |value| *value == self.one)
    }

    fn bracket(&self, pair: Pair, depth: usize) -> Bracket<V> {
        let Table { layout, values, history } = &self.table;
        match (history, layout.slot(self.classes.place(pair.left, pair.right))) {
            (Some(history), Some(slot)) => history.bracket(slot, &values[slot], depth),
            // A search may reach a pair without a slot on which the goal does not depend.
            _ => Bracket { at_least: None, at_most: None },
        }
    }

    fn depth(&self) -> usize {
        self.table.history.as_ref().map_or(0, History::depth)
    }
}
