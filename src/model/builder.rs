//! Builds a model in code.

use super::collector::Collector;
use super::graph::DegreeId;
use super::{Duplicates, KripkeModel};
use crate::error::{DegreeError, InputFault, Place, Result};
use crate::lattice::{IntoDegree, ResiduatedLattice};
use crate::util::both::Both;

/// Collects states, labels and transitions, in a chain of calls or in a loop.
///
/// A state exists once it is mentioned. Mistakes are reported by [`build`](Self::build), which
/// counts the entries that have a degree from 1 to say which one is wrong.
#[derive(Clone, Debug)]
pub struct ModelBuilder<L: ResiduatedLattice> {
    collector: Collector<L>,
    entries: usize,
    first_fault: Option<(usize, DegreeError)>,
}

impl<L: ResiduatedLattice> ModelBuilder<L> {
    pub(super) fn new(lattice: L) -> Self {
        Self::of(Collector::new(lattice))
    }

    pub(super) fn of(collector: Collector<L>) -> Self {
        Self { collector, entries: 0, first_fault: None }
    }

    /// Adds a state, which need not have a label or a transition.
    pub fn state(&mut self, name: impl AsRef<str>) -> &mut Self {
        self.collector.state(name.as_ref());
        self
    }

    /// Makes `proposition` hold at `state` to `degree`.
    pub fn label(
        &mut self,
        state: impl AsRef<str>,
        proposition: impl AsRef<str>,
        degree: impl IntoDegree<L>,
    ) -> &mut Self {
        let (state, degree) = (self.collector.state(state.as_ref()), self.next_degree(degree));
        self.collector.label(state, proposition.as_ref(), degree, self.entries);
        self
    }

    /// Adds the transition `source –action→ target`.
    pub fn transition(
        &mut self,
        source: impl AsRef<str>,
        action: impl AsRef<str>,
        target: impl AsRef<str>,
        degree: impl IntoDegree<L>,
    ) -> &mut Self {
        let ends = [source.as_ref(), target.as_ref()].map_both(|name| self.collector.state(name));
        let degree = self.next_degree(degree);
        self.collector.transition(ends, action.as_ref(), degree, self.entries);
        self
    }

    /// Makes `state` initial to `degree`.
    pub fn initial(&mut self, state: impl AsRef<str>, degree: impl IntoDegree<L>) -> &mut Self {
        let state = self.collector.state(state.as_ref());
        let degree = self.next_degree(degree);
        self.collector.initial(state, degree, self.entries);
        self
    }

    /// Adds `(source, action, target, degree)` entries, such as the
    /// [`transitions`](KripkeModel::transitions) of a model over any lattice.
    ///
    /// ```
    /// use fuzzy_kripke::{KripkeModel, ResiduatedLattice, Result};
    ///
    /// fn without<L: ResiduatedLattice>(model: &KripkeModel<L>, action: &str) -> Result<KripkeModel<L>> {
    ///     KripkeModel::builder(model.lattice().clone())
    ///         .transitions(model.transitions().filter(|entry| entry.1 != action))
    ///         .labels(model.labels())
    ///         .initial_states(model.initial_states())
    ///         .build()
    /// }
    ///
    /// let model: KripkeModel<fuzzy_kripke::Godel> = "a b r 0.9\nb a s 1\nb p 0.5".parse()?;
    /// assert_eq!(without(&model, "s")?, "a b r 0.9\nb p 0.5".parse()?);
    /// # Ok::<(), fuzzy_kripke::Error>(())
    /// ```
    pub fn transitions<'a>(
        &mut self,
        entries: impl IntoIterator<Item = (&'a str, &'a str, &'a str, &'a L::Value)>,
    ) -> &mut Self {
        entries.into_iter().fold(self, |this, (x, action, y, degree)| {
            this.transition(x, action, y, degree.clone())
        })
    }

    /// Adds `(state, proposition, degree)` entries, such as the [`labels`](KripkeModel::labels) of a model.
    pub fn labels<'a>(
        &mut self,
        entries: impl IntoIterator<Item = (&'a str, &'a str, &'a L::Value)>,
    ) -> &mut Self {
        entries
            .into_iter()
            .fold(self, |this, (x, name, degree)| this.label(x, name, degree.clone()))
    }

    /// Adds `(state, degree)` entries, such as the [`initial_states`](KripkeModel::initial_states) of a model.
    pub fn initial_states<'a>(
        &mut self,
        entries: impl IntoIterator<Item = (&'a str, &'a L::Value)>,
    ) -> &mut Self {
        entries.into_iter().fold(self, |this, (x, degree)| this.initial(x, degree.clone()))
    }

    /// Chooses what two degrees for one entry mean. By default they are an error.
    pub fn duplicates(&mut self, policy: Duplicates) -> &mut Self {
        self.collector.duplicates = policy;
        self
    }

    /// The model.
    ///
    /// # Errors
    ///
    /// [`Error::Input`](crate::Error::Input) if a degree is outside the lattice, entries conflict,
    /// or there is no state; [`Error::TooLarge`](crate::Error::TooLarge) if there is too much.
    pub fn build(&self) -> Result<KripkeModel<L>> {
        match &self.first_fault {
            Some((entry, fault)) => {
                Err(InputFault::from(fault.clone()).at(Place::of_entry(*entry)))
            }
            None => {
                let mut collector = self.collector.clone();
                collector.drop_replaced();
                collector.finish(&Place::of_entry)
            }
        }
    }

    fn next_degree(&mut self, degree: impl IntoDegree<L>) -> DegreeId {
        self.entries += 1;
        match degree.into_degree(&self.collector.lattice) {
            Ok(value) => self.collector.degree(value),
            Err(fault) => {
                self.first_fault.get_or_insert((self.entries, fault));
                DegreeId::default()
            }
        }
    }
}
