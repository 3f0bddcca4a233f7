//! Stars, as best paths through the product of a model and a program's automaton.
//!
//! No step makes a degree better, so on a chain Dijkstra's order settles each node once. In other
//! lattices a node may be visited again, and the result is the same.

use std::collections::BinaryHeap;

use super::dag::{Dag, NodeId};
use super::term::Op;
use crate::error::Result;
use crate::fuzzy::{StateId, joined};
use crate::lattice::ResiduatedLattice;
use crate::model::KripkeModel;
use crate::model::graph::{ActionId, Move, with_action};
use crate::util::groups::Groups;
use crate::util::memory;
use crate::util::ranked::Ranked;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Modality {
    Diamond,
    Box,
}

impl Modality {
    /// The value where there is no path.
    pub fn neutral<L: ResiduatedLattice>(self, lattice: &L) -> L::Value {
        if self == Self::Diamond { lattice.zero() } else { lattice.one() }
    }

    /// `value` as seen through a step of `degree`.
    #[inline]
    pub fn step<L: ResiduatedLattice>(
        self,
        lattice: &L,
        degree: &L::Value,
        value: &L::Value,
    ) -> L::Value {
        if self == Self::Diamond {
            lattice.multiply(degree, value)
        } else {
            lattice.residuum(degree, value)
        }
    }

    /// The value of two paths together.
    #[inline]
    pub fn merge<L: ResiduatedLattice>(self, lattice: &L, a: &L::Value, b: &L::Value) -> L::Value {
        if self == Self::Diamond { lattice.join(a, b) } else { lattice.meet(a, b) }
    }

    /// Whether `a` adds nothing to `b`.
    #[inline]
    fn is_covered<L: ResiduatedLattice>(self, lattice: &L, a: &L::Value, b: &L::Value) -> bool {
        if self == Self::Diamond { lattice.leq(a, b) } else { lattice.leq(b, a) }
    }
}

#[derive(Clone, Copy, Default)]
enum Letter {
    #[default]
    Skip,
    Action(ActionId),
    Test(NodeId),
}

/// For each control state, its letters and the control states that they lead to.
pub(super) struct Automaton(Groups<(Letter, usize)>);

impl Automaton {
    /// Runs `program` from control state 0 to control state 1.
    pub fn forward<L: ResiduatedLattice>(
        dag: &Dag<L::Value>,
        program: NodeId,
        model: &KripkeModel<L>,
    ) -> Self {
        let (count, edges) = Self::edges(dag, program, 1, model);
        Self(Groups::collect(
            count,
            edges.into_iter().map(|(from, letter, to)| (from, (letter, to))),
        ))
    }

    /// Runs `program` backwards any number of times, from control state 0 to itself.
    pub fn backward_loop<L: ResiduatedLattice>(
        dag: &Dag<L::Value>,
        program: NodeId,
        model: &KripkeModel<L>,
    ) -> Self {
        let (count, edges) = Self::edges(dag, program, 0, model);
        Self(Groups::collect(
            count,
            edges.into_iter().map(|(from, letter, to)| (to, (letter, from))),
        ))
    }

    fn edges<L: ResiduatedLattice>(
        dag: &Dag<L::Value>,
        program: NodeId,
        end: usize,
        model: &KripkeModel<L>,
    ) -> (usize, Vec<(usize, Letter, usize)>) {
        let (mut count, mut edges, mut pending) = (end + 1, Vec::new(), vec![(0, program, end)]);
        while let Some((from, id, to)) = pending.pop() {
            let (args, fresh) = (dag[id].args(), count);
            match &dag[id].op {
                Op::Action(name) => {
                    edges.extend(model.action_id(name).map(|a| (from, Letter::Action(a), to)))
                }
                Op::Test => edges.push((from, Letter::Test(args[0]), to)),
                Op::Choice => pending.extend([(from, args[0], to), (from, args[1], to)]),
                Op::Sequence => {
                    count += 1;
                    pending.extend([(from, args[0], fresh), (fresh, args[1], to)]);
                }
                _ => {
                    count += 1;
                    edges.extend([(from, Letter::Skip, fresh), (fresh, Letter::Skip, to)]);
                    pending.push((fresh, args[0], fresh));
                }
            }
        }
        (count, edges)
    }
}

pub(super) struct Paths<'a, L: ResiduatedLattice> {
    model: &'a KripkeModel<L>,
    moves: &'a Groups<Move>,
    automaton: &'a Automaton,
    tests: &'a [Vec<L::Value>],
    modality: Modality,
    /// One run of states for each control state.
    values: Vec<L::Value>,
}

impl<'a, L: ResiduatedLattice> Paths<'a, L> {
    /// `moves` must run the same way as `automaton`.
    pub fn new(
        model: &'a KripkeModel<L>,
        moves: &'a Groups<Move>,
        automaton: &'a Automaton,
        tests: &'a [Vec<L::Value>],
        modality: Modality,
    ) -> Result<Self> {
        let nodes = automaton.0.len().saturating_mul(moves.len());
        memory::ensure(
            "evaluating the program",
            (nodes as u64).saturating_mul(3 * size_of::<L::Value>() as u64),
            None,
        )?;
        Ok(Self {
            model,
            moves,
            automaton,
            tests,
            modality,
            values: vec![modality.neutral(model.lattice()); nodes],
        })
    }

    /// Spreads `start` from control state 0, and returns what that state ends with.
    pub fn close(mut self, start: Vec<L::Value>) -> Vec<L::Value> {
        self.spread(start.into_iter().enumerate(), |_| {});
        self.values.truncate(self.moves.len());
        self.values
    }

    /// What reaches control state 1 from degree 1 at `x`, in time that depends only on that.
    pub fn row_from(&mut self, x: StateId) -> Vec<(StateId, L::Value)> {
        let (lattice, n, mut touched) = (self.model.lattice(), self.moves.len(), Vec::new());
        self.spread([(x.index(), lattice.one())].into_iter(), |node| touched.push(node));
        let taken = touched
            .into_iter()
            .map(|node| (node, std::mem::replace(&mut self.values[node], lattice.zero())));
        let row = taken
            .filter(|(node, _)| node / n == 1)
            .map(|(node, value)| (StateId::new(node % n), value));
        joined(lattice, row.collect())
    }

    fn spread(
        &mut self,
        start: impl Iterator<Item = (usize, L::Value)>,
        mut touch: impl FnMut(usize),
    ) {
        let Self { model, moves, automaton, tests, modality, ref mut values } = *self;
        let (lattice, n) = (model.lattice(), moves.len());
        let covered = |a: &L::Value, b: &L::Value| modality.is_covered(lattice, a, b);
        let mut heap = BinaryHeap::new();
        let mut offer =
            |node: usize, value: L::Value, values: &mut [L::Value], heap: &mut BinaryHeap<_>| {
                if !covered(&value, &values[node]) {
                    values[node] = modality.merge(lattice, &value, &values[node]);
                    heap.push(Ranked { leq: &covered, value: values[node].clone(), node });
                    touch(node);
                }
            };
        start.for_each(|(node, value)| offer(node, value, values, &mut heap));
        while let Some(Ranked { value, node, .. }) = heap.pop() {
            if value != values[node] {
                continue;
            }
            let x = node % n;
            for &(letter, next) in &automaton.0[node / n] {
                let mut go = |y: usize, degree: &L::Value| {
                    offer(next * n + y, modality.step(lattice, degree, &value), values, &mut heap);
                };
                match letter {
                    Letter::Skip => go(x, &lattice.one()),
                    Letter::Test(formula) => go(x, &tests[formula.index()][x]),
                    Letter::Action(action) => {
                        with_action(&moves[x], action)
                            .iter()
                            .for_each(|step| go(step.state.index(), model.degree(step.degree)));
                    }
                }
            }
        }
    }
}
