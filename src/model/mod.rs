//! Fuzzy Kripke models.

mod builder;
pub(crate) mod collector;
pub(crate) mod degrees;
mod derived;
mod explore;
pub(crate) mod graph;
mod initial;
mod numbered;
mod operands;
mod quotient;
mod random;
pub(crate) mod record;
pub(crate) mod text;

use std::fmt;
use std::sync::Arc;

pub use builder::ModelBuilder;
pub use collector::Duplicates;
pub(crate) use derived::Selection;
pub use explore::Rules;
use graph::{ActionId, DegreeId, Graph, PropositionId};
pub(crate) use operands::Operands;
pub use random::RandomModel;

use crate::fuzzy::{Column, Domain, FuzzyRelation, FuzzySet, StateIndex};
use crate::lattice::ResiduatedLattice;
use crate::util::names::Names;

/// States with graded propositions and graded, labelled transitions.
///
/// Only nonzero entries are stored, and a proposition or action that is not there has degree 0
/// everywhere. A model parses from, and prints as, the paper's format: `state proposition degree`
/// and `source target action degree` lines, with `#! initial state degree` for an initial state.
///
/// ```
/// use fuzzy_kripke::{Godel, KripkeModel};
///
/// let built = KripkeModel::builder(Godel)
///     .label("u", "p", 1.0)
///     .transition("u", "r", "v", 0.7)
///     .build()?;
/// assert_eq!(built, "u p 1\nu v r 0.7".parse()?);
/// # Ok::<(), fuzzy_kripke::Error>(())
/// ```
#[derive(Clone)]
pub struct KripkeModel<L: ResiduatedLattice> {
    lattice: L,
    states: Domain,
    /// Both lists are sorted by name, so the indices of two models come in the same order.
    pub(crate) propositions: Names,
    pub(crate) actions: Names,
    pub(crate) degrees: Vec<L::Value>,
    pub(crate) graph: Arc<Graph>,
    /// The fuzzy set of initial states: its nonzero entries, sorted by state.
    pub(crate) initial: Vec<(StateIndex, DegreeId)>,
    /// Whether its source said that no state is initial, and did not just leave that open.
    starts_nowhere: bool,
}

impl<L: ResiduatedLattice> KripkeModel<L> {
    /// Starts a model over `lattice`.
    pub fn builder(lattice: L) -> ModelBuilder<L> {
        ModelBuilder::new(lattice)
    }

    /// The lattice of the degrees.
    pub fn lattice(&self) -> &L {
        &self.lattice
    }

    /// The states, in the order of their first mention.
    pub fn states(&self) -> &Domain {
        &self.states
    }

    /// The propositions that hold somewhere, sorted by name.
    pub fn propositions(&self) -> impl ExactSizeIterator<Item = &str> {
        self.propositions.iter()
    }

    /// The actions that have a transition, sorted by name.
    pub fn actions(&self) -> impl ExactSizeIterator<Item = &str> {
        self.actions.iter()
    }

    /// The number of nonzero labels.
    pub fn label_count(&self) -> usize {
        self.graph.labels.items().len()
    }

    /// The number of nonzero transitions.
    pub fn transition_count(&self) -> usize {
        self.graph.moves.items().len()
    }

    /// Each nonzero label as `(state, proposition, degree)`.
    pub fn labels(&self) -> impl Iterator<Item = (&str, &str, &L::Value)> {
        self.graph.labels.pairs().map(|(x, label)| {
            let state = self.states.name_of(StateIndex::new(x));
            (state, self.proposition_name(label.proposition), self.degree(label.degree))
        })
    }

    /// Each nonzero transition as `(source, action, target, degree)`.
    pub fn transitions(&self) -> impl Iterator<Item = (&str, &str, &str, &L::Value)> {
        self.graph.moves.pairs().map(|(x, step)| {
            let (source, target) =
                (self.states.name_of(StateIndex::new(x)), self.states.name_of(step.state));
            (source, self.action_name(step.action), target, self.degree(step.degree))
        })
    }

    /// Each state that is initial to a nonzero degree, with that degree. A model need have none.
    pub fn initial_states(&self) -> impl ExactSizeIterator<Item = (&str, &L::Value)> {
        self.initial.iter().map(|&(x, degree)| (self.states.name_of(x), self.degree(degree)))
    }

    /// The degree of a proposition at every state.
    pub fn proposition(&self, name: &str) -> FuzzySet<L> {
        let proposition = self.proposition_id(name);
        let values = self.states.indices().map(|x| self.label(x, proposition)).collect();
        FuzzySet::of(self.lattice.clone(), self.states.clone(), Column::Dense(values))
    }

    /// The transitions of an action, as a relation on the states.
    pub fn action(&self, name: &str) -> FuzzyRelation<L> {
        let action = self.action_id(name);
        FuzzyRelation::from_rows(self.lattice.clone(), &self.states, &self.states, |x| {
            self.successors(x, action).map(|(y, degree)| (y, degree.clone())).collect()
        })
    }

    /// The same model with each state named by its index, as the Aldebaran format needs.
    pub fn renumbered(&self) -> Self {
        Self { states: Domain::of(Names::numbers(self.states.len())), ..self.clone() }
    }

    /// The degrees that some label, transition or initial state has.
    #[cfg(any(feature = "io", feature = "serde"))]
    pub(crate) fn used_degrees(&self) -> impl Iterator<Item = L::Value> {
        let mut is_used = vec![false; self.degrees.len()];
        self.used_degree_ids().for_each(|degree| is_used[degree.index()] = true);
        self.degrees.iter().zip(is_used).filter(|it| it.1).map(|it| it.0.clone())
    }

    fn used_degree_ids(&self) -> impl Iterator<Item = DegreeId> {
        let labels = self.graph.labels.items().iter().map(|label| label.degree);
        let moves = self.graph.moves.items().iter().map(|step| step.degree);
        let initial = self.initial.iter().map(|&(_, degree)| degree);
        labels.chain(moves).chain(initial)
    }

    pub(crate) fn degree(&self, id: DegreeId) -> &L::Value {
        &self.degrees[id.index()]
    }

    pub(crate) fn action_id(&self, name: &str) -> Option<ActionId> {
        self.actions.position(name).map(ActionId::new)
    }

    pub(crate) fn action_name(&self, id: ActionId) -> &str {
        &self.actions[id.index()]
    }

    pub(crate) fn proposition_id(&self, name: &str) -> Option<PropositionId> {
        self.propositions.position(name).map(PropositionId::new)
    }

    pub(crate) fn proposition_name(&self, id: PropositionId) -> &str {
        &self.propositions[id.index()]
    }

    /// The degree of a proposition that the model may lack.
    pub(crate) fn label(&self, state: StateIndex, proposition: Option<PropositionId>) -> L::Value {
        let degree = proposition.and_then(|proposition| self.graph.label(state, proposition));
        degree.map_or_else(|| self.lattice.zero(), |degree| self.degree(degree).clone())
    }

    /// The targets and degrees of an action that the model may lack.
    pub(crate) fn successors(
        &self,
        state: StateIndex,
        action: Option<ActionId>,
    ) -> impl Iterator<Item = (StateIndex, &L::Value)> {
        let moves = action.map_or(&[][..], |action| self.graph.moves_by(state, action));
        moves.iter().map(|step| (step.state, self.degree(step.degree)))
    }

    /// The states that no label or transition mentions.
    pub(crate) fn isolated_states(&self) -> impl Iterator<Item = &str> {
        let mut mentioned = vec![false; self.states.len()];
        for (x, step) in self.graph.moves.pairs() {
            (mentioned[x], mentioned[step.state.index()]) = (true, true);
        }
        self.graph.labels.pairs().for_each(|(x, _)| mentioned[x] = true);
        self.states.names().zip(mentioned).filter(|entry| !entry.1).map(|entry| entry.0)
    }
}

/// The same lattice, states, labels, transitions and initial states. The order of the states does not matter.
impl<L: ResiduatedLattice> PartialEq for KripkeModel<L> {
    fn eq(&self, other: &Self) -> bool {
        type Set<T> = foldhash::HashSet<T>;
        self.lattice == other.lattice
            && self.states == other.states
            && self.initial_states().collect::<Set<_>>() == other.initial_states().collect()
            && self.labels().collect::<Set<_>>() == other.labels().collect()
            && self.transitions().collect::<Set<_>>() == other.transitions().collect()
    }
}

impl<L: ResiduatedLattice> fmt::Debug for KripkeModel<L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("KripkeModel")
            .field("lattice", &self.lattice)
            .field("states", &self.states)
            .field("labels", &self.labels().collect::<Vec<_>>())
            .field("transitions", &self.transitions().collect::<Vec<_>>())
            .field("initial", &self.initial_states().collect::<Vec<_>>())
            .finish()
    }
}
