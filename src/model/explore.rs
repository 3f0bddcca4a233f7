//! Builds the part of a system that its rules reach.

use std::fmt::Debug;
use std::hash::Hash;

use super::{Duplicates, KripkeModel, ModelBuilder};
use crate::error::{Error, Result};
use crate::lattice::{IntoDegree, ResiduatedLattice};
use crate::util::IndexSet;
use crate::util::memory::Growth;
use crate::util::names::Names;

/// About the most that a state or an entry takes until the model is built.
const ENTRY_BYTES: usize = 100;

/// Takes the labels and the moves of one state, for [`KripkeModel::explore`].
#[derive(Debug)]
pub struct Rules<L: ResiduatedLattice, S> {
    builder: ModelBuilder<L>,
    lattice: L,
    states: IndexSet<S>,
    /// The name of each of the `states`, unless two have the same.
    names: Names,
    namesake: Option<String>,
    at: usize,
    entries: usize,
}

impl<L: ResiduatedLattice, S: Clone + Eq + Hash + Debug> Rules<L, S> {
    /// The state has `proposition` to `degree`.
    pub fn label(&mut self, proposition: impl AsRef<str>, degree: impl IntoDegree<L>) -> &mut Self {
        self.builder.label(&self.names[self.at], proposition, degree);
        self.entries += 1;
        self
    }

    /// The state moves by `action` to `target`. A move of degree 0 is none, and reaches no state.
    pub fn step(
        &mut self,
        action: impl AsRef<str>,
        target: S,
        degree: impl IntoDegree<L> + Clone,
    ) -> &mut Self {
        if !degree
            .clone()
            .into_degree(&self.lattice)
            .is_ok_and(|degree| degree == self.lattice.zero())
        {
            let target = self.meet(target);
            self.builder.transition(&self.names[self.at], action, &self.names[target], degree);
            self.entries += 1;
        }
        self
    }

    /// The position of the name of `state`.
    fn meet(&mut self, state: S) -> usize {
        let (at, is_new) = self.states.insert_full(state);
        if is_new {
            let name = format!("{:?}", self.states[at]);
            if self.names.intern(&name) != at {
                self.namesake.get_or_insert(name);
            }
        }
        at.min(self.names.len() - 1)
    }
}

impl<L: ResiduatedLattice> KripkeModel<L> {
    /// The system that `rules` reach from the `initial` states, which has at most `limit` states.
    ///
    /// `rules` is called once for each state, and gives its labels and moves. A state is named as `{:?}`
    /// prints it. A label or a move that is given twice has the join of its degrees.
    ///
    /// ```
    /// use fuzzy_kripke::{KripkeModel, Product};
    ///
    /// let counter = KripkeModel::explore(Product, [0], 100, |&n, rules| {
    ///     rules.label("full", n == 3).step("reset", 0, 1);
    ///     if n < 3 {
    ///         rules.step("up", n + 1, 0.9);
    ///     }
    /// })?;
    /// assert_eq!((counter.states().len(), counter.transition_count()), (4, 7));
    /// # Ok::<(), fuzzy_kripke::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::Limit`] past the `limit`, [`Error::Invalid`] if two states print alike, and those of
    /// [`ModelBuilder::build`].
    pub fn explore<S: Clone + Eq + Hash + Debug>(
        lattice: L,
        initial: impl IntoIterator<Item = S>,
        limit: usize,
        mut rules: impl FnMut(&S, &mut Rules<L, S>),
    ) -> Result<Self> {
        let mut found = Rules {
            builder: Self::builder(lattice.clone()),
            lattice,
            states: IndexSet::default(),
            names: Names::default(),
            namesake: None,
            at: 0,
            entries: 0,
        };
        found.builder.duplicates(Duplicates::Max);
        let mut growth = Growth::new("the model", None);
        let mut check = |found: &Rules<L, S>| {
            if let Some(name) = &found.namesake {
                return Err(Error::invalid("states", format!("two of them print as `{name}`")));
            }
            Error::check_limit("states", found.states.len() as u64, limit as u64)?;
            growth.reach((2 * found.states.len() + found.entries) * ENTRY_BYTES)
        };
        for state in initial {
            let at = found.meet(state);
            found.builder.initial(&found.names[at], found.lattice.one());
            check(&found)?;
        }
        while let Some(state) = found.states.get_index(found.at).cloned() {
            rules(&state, &mut found);
            check(&found)?;
            found.at += 1;
        }
        found.builder.build()
    }
}
