//! Models that are made from another: edited, reversed, restricted, renamed or regraded.

use super::collector::{COPIED, Collector, Gathered};
use super::graph::{DegreeId, Graph, PropositionId};
use super::{KripkeModel, ModelBuilder};
use crate::error::{Place, Result};
use crate::fuzzy::{Domain, StateIndex, StateKey};
use crate::lattice::{IntoDegree, ResiduatedLattice};
use crate::util::names::Names;

impl<L: ResiduatedLattice> KripkeModel<L> {
    /// A builder that starts as this model, with the same indices.
    ///
    /// A label, transition or initial degree that is then given replaces the model's own, so the
    /// least degree removes one: 0, or [`Cost::INFINITE`](crate::Cost::INFINITE) over `Costs`.
    ///
    /// ```
    /// use fuzzy_kripke::{Godel, KripkeModel};
    ///
    /// let model: KripkeModel<Godel> = "a b r 0.9\nb c r 0.8".parse()?;
    /// let edited =
    ///     model.to_builder().transition("a", "r", "b", 0).transition("a", "r", "c", 0.5).build()?;
    /// assert_eq!(edited, "a c r 0.5\nb c r 0.8".parse()?);
    /// # Ok::<(), fuzzy_kripke::Error>(())
    /// ```
    pub fn to_builder(&self) -> ModelBuilder<L> {
        ModelBuilder::of(self.copy(Selection::ALL))
    }

    /// The model with each transition turned round. Labels and initial states stay where they are.
    #[must_use]
    pub fn reversed(&self) -> Self {
        self.with_graph(Graph::new(self.graph.labels.clone(), self.graph.incoming()))
    }

    /// The part of the model on `states`, which get their indices in the order given.
    ///
    /// # Errors
    ///
    /// [`Error::UnknownState`](crate::Error::UnknownState) for a state that the model lacks, and
    /// [`Error::Input`](crate::Error::Input) if there is no state.
    pub fn restricted(&self, states: impl IntoIterator<Item = impl StateKey>) -> Result<Self> {
        let states: Vec<StateIndex> =
            states.into_iter().map(|state| self.states.index_of(state)).collect::<Result<_>>()?;
        let part = self
            .copy(Selection { states: Some(&states), ..Selection::ALL })
            .finish(&Place::of_entry)?;
        Ok(part.on_states(self.states.part(states)))
    }

    /// The model on `states`, which must have the same names in the same order.
    pub(crate) fn on_states(self, states: Domain) -> Self {
        debug_assert!(states.names().eq(self.states.names()));
        self.with_states(states)
    }

    /// The model with `states` as the names of those of its graph.
    pub(crate) fn with_states(self, states: Domain) -> Self {
        debug_assert_eq!(states.len(), self.graph.len());
        Self { states, ..self }
    }

    /// The same model over `lattice`, with each nonzero degree as `convert` gives it. An entry
    /// that becomes 0 is dropped.
    ///
    /// ```
    /// use fuzzy_kripke::{Boolean, Godel, KripkeModel, Product};
    ///
    /// let model: KripkeModel<Godel> = "a b r 0.9\nb a r 0.3".parse()?;
    /// assert_eq!(model.map_degrees(Product, |&d| d)?.to_string(), model.to_string());
    /// assert_eq!(model.map_degrees(Boolean, |&d| d >= 0.5)?.to_string(), "a b r 1\n");
    /// # Ok::<(), fuzzy_kripke::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::Degree`](crate::Error::Degree) if `convert` gives what is not in `lattice`.
    pub fn map_degrees<M: ResiduatedLattice, D: IntoDegree<M>>(
        &self,
        lattice: M,
        mut convert: impl FnMut(&L::Value) -> D,
    ) -> Result<KripkeModel<M>> {
        let mut copy = Collector::new(lattice);
        let mut degrees = vec![DegreeId::default(); self.degrees.len()];
        for id in self.used_degree_ids() {
            if degrees[id.index()] == DegreeId::default() {
                let degree = convert(self.degree(id)).into_degree(&copy.lattice)?;
                degrees[id.index()] = copy.degree(degree);
            }
        }
        self.skeleton().copy_into(&mut copy, &degrees, Selection::ALL);
        Ok(copy.finish(&Place::of_entry)?.on_states(self.states.clone()))
    }

    /// The model with these `names` for its actions. Transitions that then coincide are joined.
    pub(crate) fn with_actions(&self, names: &[&str]) -> Result<Self> {
        if self.actions().eq(names.iter().copied()) {
            return Ok(self.clone());
        }
        self.ensure_room_for_copy()?;
        let mut renamed = self.copy(Selection { actions: Some(names), ..Selection::ALL });
        renamed.duplicates = super::Duplicates::Max;
        renamed.finish(&Place::of_entry)
    }

    /// The model with another graph over the same states, names and degrees.
    pub(crate) fn with_graph(&self, graph: Graph) -> Self {
        debug_assert_eq!(graph.len(), self.states.len());
        Self {
            lattice: self.lattice.clone(),
            states: self.states.clone(),
            propositions: self.propositions.clone(),
            actions: self.actions.clone(),
            degrees: self.degrees.clone(),
            graph: graph.into(),
            initial: self.initial.clone(),
            starts_nowhere: self.starts_nowhere,
        }
    }

    /// The model over `lattice`, in which `degrees` stand for its own. It shares its graph with this
    /// one, so the caller must see to entries that have become 0.
    pub(crate) fn with_degrees<M: ResiduatedLattice>(
        &self,
        lattice: M,
        degrees: Vec<M::Value>,
    ) -> KripkeModel<M> {
        debug_assert_eq!(degrees.len(), self.degrees.len());
        KripkeModel {
            lattice,
            states: self.states.clone(),
            propositions: self.propositions.clone(),
            actions: self.actions.clone(),
            degrees,
            graph: self.graph.clone(),
            initial: self.initial.clone(),
            starts_nowhere: self.starts_nowhere,
        }
    }

    /// Refuses if the system has no memory for another model of this size, while it is built.
    pub(crate) fn ensure_room_for_copy(&self) -> Result<()> {
        /// For a state or an entry, in lists that double when full.
        const BYTES: u64 = 64;

        let items = self.states.len() + self.label_count() + self.transition_count();
        crate::util::memory::ensure("the model", items as u64 * BYTES, None)
    }

    /// A collector that has the `selection` of this model's entries.
    pub(crate) fn copy(&self, selection: Selection<'_>) -> Collector<L> {
        let mut copy = Collector::new(self.lattice.clone());
        let degrees: Vec<_> =
            self.degrees.iter().map(|degree| copy.degree(degree.clone())).collect();
        self.skeleton().copy_into(&mut copy, &degrees, selection);
        copy.has_start |= self.starts_nowhere;
        copy
    }

    fn skeleton(&self) -> Skeleton<'_> {
        let Self { states, propositions, actions, graph, initial, .. } = self;
        Skeleton { states, propositions, actions, graph, initial }
    }
}

/// What a copy takes of a model.
#[derive(Clone, Copy)]
pub(crate) struct Selection<'a> {
    /// Only these states, in this order.
    pub states: Option<&'a [StateIndex]>,
    /// Whether the labels of a proposition are taken.
    pub has_labels: &'a dyn Fn(PropositionId) -> bool,
    /// A new name for each action.
    pub actions: Option<&'a [&'a str]>,
}

impl Selection<'_> {
    pub const ALL: Self = Self { states: None, has_labels: &|_| true, actions: None };
}

/// A model, but for its lattice and its degrees.
struct Skeleton<'a> {
    states: &'a Domain,
    propositions: &'a Names,
    actions: &'a Names,
    graph: &'a Graph,
    initial: &'a [(StateIndex, DegreeId)],
}

impl Skeleton<'_> {
    /// `degrees` has the position in the copy of each degree.
    fn copy_into(&self, copy: &mut Gathered, degrees: &[DegreeId], selection: Selection<'_>) {
        let mut image = vec![None; self.states.len()];
        for nth in 0..selection.states.map_or(self.states.len(), <[_]>::len) {
            let x = selection.states.map_or(StateIndex::new(nth), |states| states[nth]);
            image[x.index()] = Some(copy.state(self.states.name_of(x)));
        }
        for &(x, degree) in self.initial {
            if let Some(x) = image[x.index()] {
                copy.initial(x, degrees[degree.index()], COPIED);
            }
        }
        for (x, label) in self.graph.labels.pairs() {
            if let Some(x) = image[x].filter(|_| (selection.has_labels)(label.proposition)) {
                let name = &self.propositions[label.proposition.index()];
                copy.label(x, name, degrees[label.degree.index()], COPIED);
            }
        }
        let own: Vec<&str> = self.actions.iter().collect();
        let actions = selection.actions.unwrap_or(&own);
        for (x, step) in self.graph.moves.pairs() {
            if let (Some(x), Some(y)) = (image[x], image[step.state.index()]) {
                let name = actions[step.action.index()];
                copy.transition([x, y], name, degrees[step.degree.index()], COPIED);
            }
        }
    }
}
