//! Initial states as a proposition, and as the moves of a new state.

use super::collector::{COPIED, Collector};
use super::{KripkeModel, Selection};
use crate::error::{Error, Place, Result};
use crate::fuzzy::StateIndex;
use crate::lattice::ResiduatedLattice;

impl<L: ResiduatedLattice> KripkeModel<L> {
    /// The model with `proposition` taken out of the labels, and its degrees as the initial ones.
    ///
    /// ```
    /// use fuzzy_kripke::{Godel, KripkeModel};
    ///
    /// let text: KripkeModel<Godel> = "a start 0.8\na b r 1".parse()?;
    /// let model = text.with_initial_from("start")?;
    /// assert_eq!((model.initial_states().len(), model.label_count()), (1, 0));
    /// assert_eq!(model.with_initial_as("start")?, text);
    /// # Ok::<(), fuzzy_kripke::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if the proposition holds nowhere.
    pub fn with_initial_from(&self, proposition: &str) -> Result<Self> {
        let Some(id) = self.proposition_id(proposition) else {
            let reason = format!("the model has no proposition `{proposition}`");
            return Err(Error::invalid("initial states", reason));
        };
        self.ensure_room_for_copy()?;

        let mut copy = self.copy(Selection { has_labels: &|other| other != id, ..Selection::ALL });
        copy.forget_initial();
        for x in self.states.indices() {
            if let Some(degree) = self.graph.label(x, id) {
                let degree = copy.degree(self.degree(degree).clone());
                copy.initial(x, degree, COPIED);
            }
        }
        copy.finish(&Place::of_entry)
    }

    /// The model with `proposition` in place of its initial states, for a program that knows none. It undoes
    /// [`with_initial_from`](Self::with_initial_from).
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if the model has that proposition already.
    pub fn with_initial_as(&self, proposition: &str) -> Result<Self> {
        if self.proposition_id(proposition).is_some() {
            return Err(Error::invalid(
                "proposition",
                format!("the model has `{proposition}` already"),
            ));
        }
        let mut copy = self.whole_copy()?;
        for &(x, degree) in &self.initial {
            let degree = copy.degree(self.degree(degree).clone());
            copy.label(x, proposition, degree, COPIED);
        }
        copy.forget_initial();
        copy.finish(&Place::of_entry)
    }

    /// The model with a new last state `name`, which is its only initial state. Its only moves lead
    /// by the new action `name` to the states that were initial, with their degrees.
    ///
    /// The degree of two models is that of these two states, and the formula of
    /// [`Solver::explain_models`](crate::Solver::explain_models) is read there.
    ///
    /// # Errors
    ///
    /// [`Error::NoInitialState`], and [`Error::Invalid`] if a state or an action has that name.
    pub fn rooted(&self, name: &str) -> Result<Self> {
        self.require_initial("the model")?;
        self.rooted_by(name, name)
    }

    pub(crate) fn rooted_by(&self, state: &str, action: &str) -> Result<Self> {
        if self.states.index_of(state).is_ok() || self.action_id(action).is_some() {
            return Err(Error::invalid(
                "root",
                format!("the model has the name `{state}` already"),
            ));
        }
        let mut copy = self.whole_copy()?;
        let root = copy.state(state);
        for &(x, degree) in &self.initial {
            let degree = copy.degree(self.degree(degree).clone());
            copy.transition([root, x], action, degree, COPIED);
        }
        copy.forget_initial();
        let one = copy.degree(self.lattice.one());
        copy.initial(root, one, COPIED);
        copy.finish(&Place::of_entry)
    }

    /// Whether the model says where it starts, if only nowhere.
    pub(crate) fn has_start(&self) -> bool {
        self.starts_nowhere || !self.initial.is_empty()
    }

    /// Whether it is as Aldebaran has them: with one initial state, and no proposition.
    pub(crate) fn is_system(&self) -> bool {
        self.initial.len() == 1 && self.label_count() == 0
    }

    /// `model` is what the message calls this model.
    pub(crate) fn require_initial(&self, model: &'static str) -> Result<()> {
        if self.has_start() { Ok(()) } else { Err(Error::NoInitialState { model }) }
    }

    /// The initial state, if there is just one and its degree is 1.
    pub(crate) fn sole_initial_state(&self) -> Option<StateIndex> {
        match self.initial[..] {
            [(state, degree)] if *self.degree(degree) == self.lattice.one() => Some(state),
            _ => None,
        }
    }

    fn whole_copy(&self) -> Result<Collector<L>> {
        self.ensure_room_for_copy()?;
        Ok(self.copy(Selection::ALL))
    }
}
