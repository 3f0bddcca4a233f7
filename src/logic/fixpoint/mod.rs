//! Solves the fixpoints that depend on each other. `docs/engine.md` tells why the result is exact.
//!
//! A *node* is a [rule](rules) at a state. A least fixpoint raises its nodes from 0 and a greatest one lowers them
//! from 1, and one code serves both: the *pull* is the modality whose merge moves a value the way that it is
//! going. A node of that modality is *eager*, as it takes each offer that moves it. Any other is *lazy*, and
//! moves only when all of its offers have.
//!
//! [`settle`] runs the work list, [`jump`] goes to the end of the cycles that creep, and this module nests them.

mod agenda;
mod jump;
mod rules;
mod settle;
mod system;

use system::{Cell, System};

use super::circuit::Gate;
use super::frame::{Frame, Modality};
use crate::control::Pulse;
use crate::error::{Error, Result};
use crate::fuzzy::{Column, StateIndex};
use crate::lattice::grade::Grade;
use crate::lattice::structure::Form as Claim;
use crate::util::components::heights;

/// The cause of a value that no single offer attains.
const NO_CAUSE: u32 = u32::MAX;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Node {
    rule: u32,
    state: StateIndex,
}

impl Node {
    #[inline]
    fn new(rule: usize, state: StateIndex) -> Self {
        Self { rule: rule as u32, state }
    }

    #[inline]
    fn rule(self) -> usize {
        self.rule as usize
    }
}

/// A strongly connected component of a circuit.
#[derive(Clone, Copy)]
pub(crate) struct Fixpoints<'a> {
    pub frame: Frame<'a>,
    pub gates: &'a [Gate],
    /// Its gates, sorted. The first is the outermost fixpoint.
    pub block: &'a [usize],
    /// The value of a gate outside it.
    pub outer: &'a dyn Fn(usize, StateIndex) -> Grade,
    /// The bytes that count against the budget already.
    pub held: usize,
    pub keeps_causes: bool,
}

pub(crate) struct Solution {
    /// The outermost fixpoint with its values, or all gates if causes are kept. Those come with each gate at
    /// which not every offer of the right degree would do, and name the one that does: by the state that a step
    /// leads to, or by the position of an input.
    pub gates: Vec<(usize, Column<Grade>, Option<Column<u32>>)>,
    /// Whether products have become too small for a float, where that may have changed a value.
    pub has_underflowed: bool,
}

impl Fixpoints<'_> {
    /// With `seeds`, the block is anchored, and only the states that are reached from those are stored.
    pub fn solve(self, seeds: Option<&[StateIndex]>, pulse: &mut Pulse<'_>) -> Result<Solution> {
        let (Claim::Factors(factors), None) = (&self.frame.lattice.claim().form, seeds) else {
            let mut system = System::new(self, seeds)?;
            let all = Vec::from_iter(0..system.rules.len());
            return match system.solve(&all, pulse) {
                Err(Error::NotConverged { .. }) if system.alternates(&all) => {
                    Err(system.give_up(&all, pulse))
                }
                solved => {
                    let has_underflowed = solved.and_then(|()| system.has_underflowed(pulse))?;
                    Ok(system.into_solution(has_underflowed))
                }
            };
        };
        let mut solve = |nth: usize| {
            let piece = &factors.pieces[nth];
            let lattice = &self.frame.lattice.part(piece);
            let degrees = &Vec::from_iter(self.frame.degrees.iter().map(|it| piece.project(it)));
            let outer = &|gate, state| piece.project(&(self.outer)(gate, state));
            let frame = Frame { lattice, degrees, ..self.frame };
            Fixpoints { frame, outer, ..self }.solve(None, pulse)
        };
        let (mut both, second) = (solve(0)?, solve(1)?);
        for ((_, values, causes), (_, others, _)) in both.gates.iter_mut().zip(second.gates) {
            let joined = self.frame.states().map(|x| (factors.join)(values.get(x), others.get(x)));
            (*values, *causes) = (Column::Dense(joined.collect()), None);
        }
        both.has_underflowed |= second.has_underflowed;
        Ok(both)
    }
}

impl System<'_> {
    /// The fixpoints among `members` from the outermost in, each with its kind.
    fn fixpoints(&self, members: &[usize]) -> Vec<(usize, Modality)> {
        members.iter().filter_map(|&rule| Some((rule, self.rules[rule].fixes?))).collect()
    }

    fn alternates(&self, members: &[usize]) -> bool {
        self.fixpoints(members).windows(2).any(|pair| pair[0].1 != pair[1].1)
    }

    /// Solves the rules `members`, with the values of all others as they are.
    fn solve(&mut self, members: &[usize], pulse: &mut Pulse<'_>) -> Result<()> {
        let fixpoints = self.fixpoints(members);
        let pull = fixpoints.first().map_or(Modality::Diamond, |outermost| outermost.1);
        let outer = Vec::from_iter(fixpoints.iter().take_while(|it| it.1 == pull).map(|it| it.0));
        let seeds = self.reset(members, pull);
        if outer.len() == fixpoints.len() {
            return self.settle(members, &seeds, pull, pulse);
        }
        // The solution is a fixpoint of all equations, so settling them all one way never passes it. That
        // carries a change of the outer fixpoints along a whole path at once, where it is sure to end.
        let (ahead, seeds) =
            if self.may_not_end { (&outer[..], outer.clone()) } else { (members, seeds) };
        self.settle(ahead, &seeds, pull, pulse)?;
        let parts = self.components(members, &outer);
        loop {
            let before = self.remember(members, pull)?;
            parts.iter().try_for_each(|part| self.solve(part, pulse))?;
            self.keep_old_causes(before);
            self.activate(members, pull);
            if !outer
                .iter()
                .any(|&rule| self.frame.states().any(|x| self.would_move(Node::new(rule, x))))
            {
                return Ok(());
            }
            let limit = self.frame.settings.iteration_limit;
            self.rounds_left =
                self.rounds_left.checked_sub(1).ok_or(Error::NotConverged { limit })?;
            let jumps = self.creeps && !self.spans.is_empty();
            if jumps {
                self.jump(members, pulse)?;
            }
            self.settle(ahead, if jumps { ahead } else { &outer }, pull, pulse)?;
        }
    }

    /// The strongly connected components of `members` without the `outer` ones, each after those that it reads.
    fn components(&self, members: &[usize], outer: &[usize]) -> Vec<Vec<usize>> {
        let inner =
            Vec::from_iter(members.iter().copied().filter(|it| outer.binary_search(it).is_err()));
        let input = |at: usize, nth: usize| {
            let input = self.rules[inner[at]].inner.get(nth)?;
            Some(inner.binary_search(input).unwrap_or(at))
        };
        let mut parts: Vec<Vec<usize>> = Vec::new();
        heights(inner.len(), input, |part| parts.push(part.iter().map(|&at| inner[at]).collect()));
        parts.iter_mut().for_each(|part| part.sort_unstable());
        parts
    }

    /// The values and causes of the eager rules, before the inner fixpoints start anew.
    fn remember(&mut self, members: &[usize], pull: Modality) -> Result<Vec<(usize, Vec<Cell>)>> {
        self.activate(members, pull);
        let is_wanted = self.creeps || self.keeps_causes;
        let is_eager = |&rule: &usize| is_wanted && self.rules[rule].modality == pull;
        let eager = Vec::from_iter(members.iter().copied().filter(is_eager));
        self.reserve(eager.len() * self.frame.graph.len() * size_of::<Cell>())?;
        Ok(eager.iter().map(|&rule| (rule, self.cells[rule].clone())).collect())
    }

    /// A node whose value has not moved keeps the cause that first took it there. Another offer of that degree
    /// may only lead round a cycle through the outer fixpoint, which would never have moved it.
    fn keep_old_causes(&mut self, before: Vec<(usize, Vec<Cell>)>) {
        for (rule, old) in before {
            let cells = self.cells[rule].iter_mut().zip(old);
            let unmoved =
                cells.filter(|(cell, old)| cell.value == old.value && old.cause != NO_CAUSE);
            unmoved.for_each(|(cell, old)| cell.cause = old.cause);
        }
    }

    /// The refusal with both bounds of the outermost fixpoint: where it has come to, and where all equations
    /// come to from the other end.
    fn give_up(&mut self, all: &[usize], pulse: &mut Pulse<'_>) -> Error {
        let (pull, reached) = (self.fixpoints(all)[0].1, self.cells[0].clone());
        let seeds = self.reset(all, pull.dual());
        match self.settle(all, &seeds, pull.dual(), pulse) {
            Ok(()) | Err(Error::NotConverged { .. }) => {}
            Err(other) => return other,
        }
        let at =
            reached.iter().zip(&self.cells[0]).position(|(a, b)| a.value != b.value).unwrap_or(0);
        let mut bounds = [reached[at].value.clone(), self.cells[0][at].value.clone()];
        bounds.rotate_left(usize::from(pull == Modality::Box));
        (self.frame.undecided)(StateIndex::new(at), bounds)
    }
}
