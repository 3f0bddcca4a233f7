//! The work list, which moves nodes one way until all equations hold.
//!
//! Where nothing creeps it goes [by value](ByValue), and on a chain each node is then taken once. Elsewhere it
//! goes [in laps](InLaps), with jumps between them.

use super::agenda::{Agenda, ByValue, InLaps};
use super::rules::Form;
use super::system::System;
use super::{NO_CAUSE, Node};
use crate::control::Pulse;
use crate::error::{Error, Result};
use crate::fuzzy::StateIndex;
use crate::lattice::grade::Grade;
use crate::logic::frame::{Modality, Stride, WORK};

/// A lazy node with more moves than this reads them again only when nothing else is left to do.
const HUB_FROM: usize = 32;

/// A jump is made when the laps have cost as much as reading all nodes and moves this often. It costs about
/// as much itself.
const LAPS_BEFORE_JUMP: usize = 2;

/// An operation on a degree costs one more for each time that it has so many bytes.
const LONG_DEGREE_BYTES: usize = 256;

impl System<'_> {
    /// Settles `members`, of which only the `seeds` can be out of step with their inputs.
    pub(super) fn settle(
        &mut self,
        members: &[usize],
        seeds: &[usize],
        pull: Modality,
        pulse: &mut Pulse<'_>,
    ) -> Result<()> {
        self.activate(members, pull);
        let (lattice, mut seeds) = (self.frame.lattice, seeds);
        if !self.creeps {
            let leq = |a: &Grade, b: &Grade| pull.is_covered(lattice, a, b);
            let mut agenda = ByValue::new(lattice, pull, &leq);
            return self.run(members, seeds, &mut agenda, pulse).map(drop);
        }
        if self.lap.is_empty() {
            self.order_states(pulse)?;
        }
        while !self.run(
            members,
            seeds,
            &mut InLaps::new(self.lap.clone(), self.rules.len()),
            pulse,
        )? {
            self.jump(members, pulse)?;
            seeds = members;
        }
        Ok(())
    }

    /// Returns whether the nodes have settled. If not, it is time for a jump.
    fn run(
        &mut self,
        members: &[usize],
        seeds: &[usize],
        agenda: &mut impl Agenda,
        pulse: &mut Pulse<'_>,
    ) -> Result<bool> {
        let Self { frame, creeps, .. } = *self;
        let states = self.seeds.map_or(frame.graph.len(), <[_]>::len);
        let mean_moves = 1 + frame.graph.moves.items().len() / frame.graph.len();
        pulse.next_round();
        for &rule in seeds {
            for at in 0..states {
                let node =
                    Node::new(rule, self.seeds.map_or(StateIndex::new(at), |seeds| seeds[at]));
                if creeps {
                    self.put_off(node, agenda)
                } else {
                    self.review(node, agenda)
                }
                pulse.beat(WORK * mean_moves as u64, at, states)?;
                self.reserve(agenda.bytes())?;
            }
        }

        let is_step = |rule: &&usize| matches!(self.rules[**rule].form, Form::Step(_));
        let size = states * (members.len() + mean_moves * members.iter().filter(is_step).count());
        let patience =
            if creeps && !self.spans.is_empty() { LAPS_BEFORE_JUMP * size } else { usize::MAX };
        let (mut turns, mut spent) = (foldhash::HashMap::default(), 0);
        while let Some(node) = agenda.pop(&mut spent) {
            if std::mem::take(&mut self.cell_mut(node).is_stale) {
                self.review(node, agenda);
            }
            if !std::mem::take(&mut self.cell_mut(node).is_queued) {
                continue;
            }
            if creeps && self.may_not_end && self.rules[node.rule()].fixes.is_some() {
                let (turns, limit) =
                    (turns.entry(node).or_insert(0), frame.settings.iteration_limit);
                *turns += 1;
                if *turns > limit {
                    return Err(Error::NotConverged { limit });
                }
            }
            // Exact degrees grow longer on every turn of a cycle, and so does the work on them.
            let length = 1 + self.value(node).heap_bytes() / LONG_DEGREE_BYTES;
            let work = self.tell_readers(node, agenda) * length;
            spent += work;
            pulse.beat(WORK * work as u64, spent.min(size), size)?;
            self.reserve(agenda.bytes())?;
            if spent > patience {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Returns the number of nodes that it has told.
    #[inline]
    fn tell_readers(&mut self, node: Node, agenda: &mut impl Agenda) -> usize {
        let (frame, value, mut told) = (self.frame, self.value(node).clone(), 1);
        let cause = node.state.index() as u32;
        for nth in 0..self.rules[node.rule()].readers.len() {
            let rule = self.rules[node.rule()].readers[nth];
            let (modality, form) = (self.rules[rule].modality, self.rules[rule].form);
            match form {
                _ if !self.is_active(rule) => {}
                Form::Step(stride) => {
                    for step in frame.moves(stride, node.state, true) {
                        let reader = Node::new(rule, step.state);
                        told += 1;
                        if modality != self.pull {
                            self.wake(reader, stride, cause, agenda);
                        } else if !modality.is_covered(frame.lattice, &value, self.value(reader)) {
                            // An eager step gives no more than it is given.
                            let offer =
                                modality.step(frame.lattice, &frame.degree(step.degree), &value);
                            if !modality.is_covered(frame.lattice, &offer, self.value(reader)) {
                                self.offer(reader, offer, cause, agenda);
                            }
                        }
                    }
                }
                Form::Merge | Form::Weigh(_) => self.review(Node::new(rule, node.state), agenda),
            }
        }
        told
    }

    /// Tells a lazy step that the offer with this `cause` has moved.
    #[inline]
    fn wake(&mut self, node: Node, stride: &Stride, cause: u32, agenda: &mut impl Agenda) {
        let cell = self.cell(node);
        if cell.cause != cause && cell.cause != NO_CAUSE || cell.is_stale {
            return;
        }
        if self.creeps || self.frame.around(stride, node.state, false).len() > HUB_FROM {
            self.put_off(node, agenda);
        } else {
            self.review(node, agenda);
        }
    }

    /// Has a node read its offers when its turn comes.
    #[inline]
    fn put_off(&mut self, node: Node, agenda: &mut impl Agenda) {
        self.cell_mut(node).is_stale = true;
        agenda.push(node, None);
    }

    #[inline(never)]
    fn review(&mut self, node: Node, agenda: &mut impl Agenda) {
        let (best, cause) = self.best(node);
        if self.rules[node.rule()].modality != self.pull && self.seeds.is_none() {
            self.cell_mut(node).cause = cause;
        }
        self.offer(node, best, cause, agenda);
    }

    #[inline]
    fn offer(&mut self, node: Node, offer: Grade, cause: u32, agenda: &mut impl Agenda) {
        let (lattice, pull, offer) = (self.frame.lattice, self.pull, self.bounded(node, offer));
        let held = self.value(node);
        // Rounding must not keep a cycle creeping that neither gains nor loses.
        let forgives = self.creeps
            && self.rules[node.rule()].fixes.is_some()
            && *held != pull.neutral(lattice);
        if pull.is_covered(lattice, &offer, held)
            || forgives && !self.frame.is_beyond(pull, &offer, held)
        {
            return;
        }
        let cell = self.cell_mut(node);
        cell.value = pull.merge(lattice, &cell.value, &offer);
        cell.cause = if cell.value == offer { cause } else { NO_CAUSE };
        cell.is_queued = true;
        agenda.push(node, Some(&cell.value));
    }

    fn order_states(&mut self, pulse: &mut Pulse<'_>) -> Result<()> {
        /// What a state takes in the search for components.
        const SEARCH_BYTES: usize = 48;

        let frame = self.frame;
        self.reserve(frame.graph.len() * SEARCH_BYTES)?;
        let stride = |form| if let Form::Step(stride) = form { Some(stride) } else { None };
        let strides = Vec::from_iter(self.rules.iter().filter_map(|rule| stride(rule.form)));
        let successor = |x: usize, mut nth: usize| {
            strides.iter().find_map(|stride| {
                let moves = frame.around(stride, StateIndex::new(x), false);
                let step = moves.get(nth);
                nth = nth.saturating_sub(moves.len());
                step.map(|step| if stride.takes(step.action) { step.state.index() } else { x })
            })
        };
        pulse.components(frame.graph.len(), successor, |component| {
            self.lap.extend(component.iter().rev().map(|&x| StateIndex::new(x)));
        })
    }
}
