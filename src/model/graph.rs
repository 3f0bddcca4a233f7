//! The shape of a model, with every name and degree replaced by an index.

use std::sync::OnceLock;

use crate::fuzzy::StateIndex;
use crate::lattice::grade::Grade;
use crate::util::groups::Groups;
use crate::util::index_type;

index_type!(pub(crate) ActionId);
index_type!(pub(crate) PropositionId);
index_type!(pub(crate) DegreeId);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Label {
    pub proposition: PropositionId,
    pub degree: DegreeId,
}

/// A transition as seen from one of its ends; `state` is the other end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Move {
    pub action: ActionId,
    pub state: StateIndex,
    pub degree: DegreeId,
}

/// For each state, its labels sorted by proposition and its outgoing moves sorted by action.
#[derive(Debug)]
pub(crate) struct Graph {
    pub labels: Groups<Label>,
    pub moves: Groups<Move>,
    kept_incoming: OnceLock<Groups<Move>>,
}

/// A clone may be changed, so it lists its incoming moves anew.
impl Clone for Graph {
    fn clone(&self) -> Self {
        Self::new(self.labels.clone(), self.moves.clone())
    }
}

impl Graph {
    pub fn new(labels: Groups<Label>, moves: Groups<Move>) -> Self {
        Self { labels, moves, kept_incoming: OnceLock::new() }
    }

    /// An empty graph with room for this one.
    pub fn with_same_capacity(&self) -> Self {
        Self::new(
            Groups::with_capacity(self.len(), self.labels.items().len()),
            Groups::with_capacity(self.len(), self.moves.items().len()),
        )
    }

    /// The graph without the entries whose degree is now `zero`, and with one number for equal degrees.
    pub fn without_zeros(&self, degrees: &[Grade], zero: &Grade) -> Self {
        let mut first_of = foldhash::HashMap::default();
        let renumbered = degrees.iter().enumerate().map(|(at, degree)| {
            (degree != zero).then(|| *first_of.entry(degree).or_insert(DegreeId::new(at)))
        });
        let renumbered: Vec<Option<DegreeId>> = renumbered.collect();
        let mut projected = self.with_same_capacity();
        for (labels, moves) in self.labels.iter().zip(self.moves.iter()) {
            let label =
                |label: &Label| Some(Label { degree: renumbered[label.degree.index()]?, ..*label });
            projected.labels.push(labels.iter().filter_map(label));
            let step =
                |step: &Move| Some(Move { degree: renumbered[step.degree.index()]?, ..*step });
            projected.moves.push(moves.iter().filter_map(step));
        }
        projected
    }

    pub fn len(&self) -> usize {
        self.moves.len()
    }

    #[inline]
    pub fn label(&self, state: StateIndex, proposition: PropositionId) -> Option<DegreeId> {
        let labels = &self.labels[state.index()];
        let at = labels.binary_search_by_key(&proposition, |label| label.proposition);
        at.ok().map(|at| labels[at].degree)
    }

    #[inline(always)]
    pub fn moves_by(&self, state: StateIndex, action: ActionId) -> &[Move] {
        with_action(&self.moves[state.index()], action)
    }

    /// For each state, its incoming moves, sorted by action and then by source.
    pub fn incoming(&self) -> Groups<Move> {
        let turned = |(x, &step): (usize, &Move)| {
            (step.state.index(), Move { state: StateIndex::new(x), ..step })
        };
        let mut incoming = Groups::collect(self.len(), self.moves.pairs().map(turned));
        incoming.for_each_mut(<[Move]>::sort_unstable);
        incoming
    }

    /// The same, listed once for all the formulas that are evaluated on a model.
    #[inline]
    pub fn kept_incoming(&self) -> &Groups<Move> {
        self.kept_incoming.get_or_init(|| self.incoming())
    }

    /// The bytes that [`kept_incoming`](Self::kept_incoming) would still take.
    pub fn incoming_bytes(&self) -> usize {
        let bytes = size_of_val(self.moves.items()) + self.len() * size_of::<usize>();
        if self.kept_incoming.get().is_some() { 0 } else { bytes }
    }
}

/// The states that `moves` lead to from `roots` in at most `depth` steps, the roots included.
pub(crate) fn reachable(
    moves: &Groups<Move>,
    roots: Vec<StateIndex>,
    depth: Option<usize>,
) -> Vec<bool> {
    let mut reached = vec![false; moves.len()];
    let mut is_new = |state: &StateIndex| !std::mem::replace(&mut reached[state.index()], true);
    let mut layer = roots;
    layer.retain(&mut is_new);
    for _ in 0..depth.unwrap_or(usize::MAX) {
        let steps = layer.iter().flat_map(|x| &moves[x.index()]);
        layer = steps.map(|step| step.state).filter(&mut is_new).collect();
        if layer.is_empty() {
            break;
        }
    }
    reached
}

/// Splits moves that are sorted by action into one slice for each action.
#[inline]
pub(crate) fn by_action(moves: &[Move]) -> impl Iterator<Item = &[Move]> {
    moves.chunk_by(|a, b| a.action == b.action)
}

/// The part of moves, sorted by action, that has `action`.
#[inline(always)]
pub(crate) fn with_action(moves: &[Move], action: ActionId) -> &[Move] {
    match (moves.first(), moves.last()) {
        (Some(first), Some(last)) if first.action == action && last.action == action => moves,
        _ => among_several_actions(moves, action),
    }
}

/// A copy of the search in each loop that asks would slow the build, and gain nothing.
#[inline(never)]
fn among_several_actions(moves: &[Move], action: ActionId) -> &[Move] {
    let moves = &moves[moves.partition_point(|step| step.action < action)..];
    &moves[..moves.iter().take_while(|step| step.action == action).count()]
}
