//! A comparison or a net with its degrees taken out.

use std::borrow::Cow;

use crate::engine::wiring::Wiring;
use crate::fuzzy::{Domain, StateIndex};
use crate::lattice::grade::Grades;
use crate::model::KripkeModel;
use crate::model::graph::{ActionId, DegreeId, Graph, Label, Move, PropositionId};
use crate::pair::Pair;
use crate::settings::Settings;
use crate::util::names::Names;

/// A model whose degrees are positions in a list that is kept apart. None of its entries is 0.
#[derive(Clone, Copy)]
pub(super) struct Shape<'a> {
    pub states: &'a Domain,
    pub propositions: &'a Names,
    pub actions: &'a Names,
    pub graph: &'a Graph,
    /// Where this model's degrees start in the list.
    pub first_degree: usize,
}

impl<'a> Shape<'a> {
    pub fn of(model: &'a KripkeModel<Grades>, first_degree: usize) -> Self {
        let KripkeModel { propositions, actions, graph, .. } = model;
        Self { states: model.states(), propositions, actions, graph, first_degree }
    }
}

/// A relation that the answer must lie within. Its degrees are positions in the same list.
pub(super) trait Bound: Sync {
    /// The most that a pair may have, or `None` for 0.
    fn get(&self, left: StateIndex, right: StateIndex) -> Option<DegreeId>;

    /// The pairs of a left state that may be nonzero, ordered by state.
    fn row(&self, left: StateIndex) -> Vec<(StateIndex, DegreeId)>;

    /// At least the number of all those pairs, if that is known.
    fn count(&self) -> Option<u64>;
}

#[derive(Clone, Copy)]
pub(super) struct Models<'a> {
    pub left: Shape<'a>,
    /// `None` if the left model is compared with itself.
    pub right: Option<Shape<'a>>,
}

impl<'a> Models<'a> {
    pub fn right(&self) -> Shape<'a> {
        self.right.unwrap_or(self.left)
    }

    /// The graph of the left model's states and then the right one's, with these `degrees` for their own.
    pub fn union(&self, degrees: &[DegreeId]) -> Graph {
        self.side_by_side(&|at| degrees[at])
    }

    /// The same, for a use that ignores the degrees.
    pub fn shapes(&self) -> Cow<'a, Graph> {
        match self.right {
            Some(_) => Cow::Owned(self.side_by_side(&DegreeId::new)),
            None => Cow::Borrowed(self.left.graph),
        }
    }

    fn side_by_side(&self, degree: &impl Fn(usize) -> DegreeId) -> Graph {
        let (_, propositions) = merge(self.left.propositions, self.right().propositions);
        let (_, actions) = merge(self.left.actions, self.right().actions);
        let mut union = self.left.graph.with_same_capacity();
        for (side, Shape { graph, first_degree, .. }) in
            [self.left].into_iter().chain(self.right).enumerate()
        {
            let (first_state, degree) =
                (union.len(), |own: DegreeId| degree(first_degree + own.index()));
            for (labels, moves) in graph.labels.iter().zip(graph.moves.iter()) {
                union.labels.push(labels.iter().map(|label| Label {
                    proposition: PropositionId::new(propositions[side][label.proposition.index()]),
                    degree: degree(label.degree),
                }));
                union.moves.push(moves.iter().map(|step| Move {
                    action: ActionId::new(actions[side][step.action.index()]),
                    state: StateIndex::new(first_state + step.state.index()),
                    degree: degree(step.degree),
                }));
            }
        }
        union
    }
}

/// The size of the union of two sorted lists, and where each list's names are in it.
pub(super) fn merge(left: &Names, right: &Names) -> (usize, [Vec<usize>; 2]) {
    let (mut count, mut here, mut there) = (0, Vec::new(), Vec::new());
    loop {
        let [a, b] = [(left, here.len()), (right, there.len())]
            .map(|(names, at)| (at < names.len()).then(|| &names[at]));
        let Some(least) = a.into_iter().chain(b).min() else { return (count, [here, there]) };
        here.extend((a == Some(least)).then_some(count));
        there.extend((b == Some(least)).then_some(count));
        count += 1;
    }
}

#[derive(Clone, Copy)]
pub(super) enum Subject<'a> {
    Models(Models<'a>),
    /// Its marking is answered as a relation of one row, with a column for each min-node.
    Net(Wiring<'a>),
}

impl Subject<'_> {
    /// The number of degrees in the answer.
    pub fn pairs(&self) -> u64 {
        match self {
            Self::Models(models) => {
                models.left.states.len() as u64 * models.right().states.len() as u64
            }
            Self::Net(wiring) => wiring.limits.len() as u64,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Problem<'a> {
    pub subject: Subject<'a>,
    pub bound: Option<&'a dyn Bound>,
    /// If there is one, only these pairs are sure to be exact; the others may be too low.
    pub focus: Option<&'a [Pair]>,
    pub settings: &'a Settings,
}
