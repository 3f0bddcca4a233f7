//! Fuzzy sets of states, carried along moves and closed under the hidden ones.

use std::collections::BinaryHeap;

use super::hidden::silent;
use crate::control::{Control, Pulse};
use crate::door::Model;
use crate::error::Result;
use crate::fuzzy::StateIndex;
use crate::lattice::ResiduatedLattice;
use crate::lattice::grade::Grade;
use crate::lattice::structure::Form;
use crate::model::graph::Move;
use crate::util::memory::Growth;
use crate::util::ranked::Ranked;

/// About the cycles that following one move takes, and that to a degree that lives on the heap.
const MOVE_WORK: u64 = 60;
const HEAP_WORK: u64 = 3000;

/// About what a fraction grows by, in bytes and in the cycles of a product, with each hidden step.
const FACTOR_BYTES: usize = 4;
const FACTOR_WORK: u64 = 200;

/// The states that have a degree, in no order.
pub(crate) type Reached = Vec<(StateIndex, Grade)>;

/// One set at a time is gathered here, in time that depends only on its size.
pub(crate) struct Gathering<'a> {
    model: &'a Model,
    has_silent_moves: bool,
    /// Where degrees are fractions that grow, the hidden steps that led to each state. Otherwise empty.
    lengths: Vec<usize>,
    pulse: Pulse<'a>,
    growth: Growth,
    /// What the fractions of all sets so far have grown by.
    pub bytes: usize,
    zero: Grade,
    one: Grade,
    degrees: Vec<Grade>,
    members: Vec<StateIndex>,
    /// The moves that have been followed since this was last taken.
    pub work: usize,
}

impl<'a> Gathering<'a> {
    /// `model` must have [one silent action](super::hidden::with_one_silent_action).
    pub fn new(model: &'a Model, control: &'a Control) -> Self {
        let [zero, one] = [model.lattice().zero(), model.lattice().one()];
        let degrees = vec![zero.clone(); model.graph.len()];
        let grows = model.lattice().claim().has(&|form| matches!(form, Form::Ratios(_)));
        Self {
            model,
            has_silent_moves: model.graph.moves.items().iter().any(|step| step.action == silent()),
            lengths: vec![0; if grows { model.graph.len() } else { 0 }],
            pulse: control.silent_pulse(),
            growth: control.growth("the fractions along hidden paths"),
            bytes: 0,
            zero,
            one,
            degrees,
            members: Vec::new(),
            work: 0,
        }
    }

    /// Gives `state` at least `degree`, and returns whether that raised it.
    #[inline]
    pub fn add(&mut self, state: StateIndex, degree: &Grade) -> bool {
        let (lattice, old) = (self.model.lattice(), &mut self.degrees[state.index()]);
        if lattice.leq(degree, old) {
            return false;
        }
        self.members.extend((*old == self.zero).then_some(state));
        *old = lattice.join(old, degree);
        true
    }

    /// The same for the target of a move from a state of this `degree`.
    #[inline]
    pub fn follow(&mut self, degree: &Grade, step: &Move) -> Result<bool> {
        let weight = self.model.degree(step.degree);
        self.work += 1;
        self.pulse.beat(
            if matches!(degree, Grade::Shared(_)) { HEAP_WORK } else { MOVE_WORK },
            0,
            1,
        )?;
        Ok(match *degree == self.one {
            true => self.add(step.state, weight),
            false => self.add(step.state, &self.model.lattice().multiply(degree, weight)),
        })
    }

    /// The set, with all that hidden moves lead to from it. An empty one is left.
    pub fn take(&mut self) -> Result<Reached> {
        if self.has_silent_moves {
            self.close()?;
        }
        let Self { degrees, zero, .. } = self;
        Ok(self
            .members
            .drain(..)
            .map(|x| (x, std::mem::replace(&mut degrees[x.index()], zero.clone())))
            .collect())
    }

    /// Counts what a fraction has grown to by a hidden `step` from `x`.
    fn lengthen(&mut self, x: StateIndex, step: &Move) -> Result<()> {
        let Some(&before) = self.lengths.get(x.index()) else { return Ok(()) };
        let length = before + usize::from(*self.model.degree(step.degree) != self.one);
        self.lengths[step.state.index()] = length;
        self.bytes += length * FACTOR_BYTES;
        self.growth.reach(self.bytes)?;
        self.pulse.beat(length as u64 * FACTOR_WORK, 0, 1)
    }

    /// No move makes a degree better, so on a chain the best state is final, and none is left twice.
    fn close(&mut self) -> Result<()> {
        let (model, mut raised) = (self.model, self.members.clone());
        if !self.lengths.is_empty() {
            raised.iter().for_each(|x| self.lengths[x.index()] = 0);
        }
        let leq = |a: &Grade, b: &Grade| model.lattice().leq(a, b);
        let (mut heap, mut level) = (BinaryHeap::new(), self.one.clone());
        loop {
            while let Some(x) = raised.pop() {
                let moves = model.graph.moves_by(x, silent());
                let value = &self.degrees[x.index()];
                if *value == level {
                    for step in moves {
                        if self.follow(&level, step)? {
                            raised.push(step.state);
                            self.lengthen(x, step)?;
                        }
                    }
                } else if !moves.is_empty() {
                    heap.push(Ranked { leq: &leq, value: value.clone(), node: x.index() });
                }
            }
            let Some(Ranked { value, node, .. }) = heap.pop() else { return Ok(()) };
            if value == self.degrees[node] {
                level = value;
                raised.push(StateIndex::new(node));
            }
        }
    }
}
