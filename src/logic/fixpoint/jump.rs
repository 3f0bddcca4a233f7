//! Goes to the end of the cycles that creep, however little they move on each turn.
//!
//! Each eager node is held to its best offer, which can only keep it from moving far enough. Each offer is then
//! set against a [`Gauge`], and a node with one that lies behind that is pinned where it is. So every cycle that
//! is left either is *tight*, with each offer at its gauge, or moves on every turn. A tight cycle whose outermost
//! fixpoint goes with the pull may rest, and is pinned too. All other nodes start from the far end, and take back
//! only what a bound or a path to a pinned node is worth. By the gauge no such path gains, so Dijkstra's
//! algorithm finds them.

use std::ops::ControlFlow::{Break, Continue};

use super::agenda::{Agenda, ByValue};
use super::rules::Form;
use super::system::{Gauge, Offer, System};
use super::{NO_CAUSE, Node};
use crate::control::Pulse;
use crate::error::{Error, Result};
use crate::lattice::ResiduatedLattice;
use crate::lattice::grade::Grade;
use crate::lattice::structure::Form as Claim;
use crate::lattice::structure::measure::Measure;
use crate::logic::frame::{Modality, WORK};
use crate::util::groups::Groups;

/// What a node takes in a jump: its target, its tight offers, the search for cycles and the agenda.
const JUMP_BYTES: usize = 96;

/// A product under this has lost digits, or is about to.
const UNDERFLOW: f64 = 1e-290;

impl System<'_> {
    #[inline]
    fn gauge_of(&self, node: Node, offer: &Offer) -> &Grade {
        self.value(if self.gauge == Gauge::Source { offer.from } else { node })
    }
    #[inline]
    fn index(&self, node: Node) -> usize {
        node.rule() * self.frame.graph.len() + node.state.index()
    }

    fn nodes(&self) -> impl Iterator<Item = Node> + use<> {
        let states = self.frame.states();
        (0..self.rules.len()).flat_map(move |rule| states.clone().map(move |x| Node::new(rule, x)))
    }

    /// Whether the offer with this `cause` is one that `node` may take in a jump.
    #[inline]
    fn follows(&self, node: Node, cause: u32) -> bool {
        self.rules[node.rule()].modality != self.pull || self.cell(node).cause == cause
    }

    /// Moves the active rules, which are the `members`, no further than to their solution.
    pub(super) fn jump(&mut self, members: &[usize], pulse: &mut Pulse<'_>) -> Result<()> {
        let count = self.rules.len() * self.frame.graph.len();
        Error::check_limit("parts of a formula at states", count as u64, u32::MAX.into())?;
        self.reserve(count * JUMP_BYTES)?;
        pulse.next_round();
        let mut targets = Vec::with_capacity(count);
        for node in self.nodes() {
            pulse.beat(5 * WORK, targets.len(), count)?;
            targets.push(self.far_end(node).unwrap_or_else(|| self.value(node).clone()));
        }
        self.pin_cycles(members, &mut targets, pulse)?;
        self.take_back(&mut targets, pulse)?;
        for (cell, target) in self.cells.iter_mut().flatten().zip(targets) {
            (cell.value, cell.is_queued, cell.is_stale) = (target, false, false);
        }
        self.gauge = if self.gauge == Gauge::Source { Gauge::Reader } else { Gauge::Source };
        Ok(())
    }

    /// The furthest that `node` could creep: the end of its span, or its bound. This also chooses its cause.
    ///
    /// There is none if an offer lies behind its gauge, or is still at the start of the span. Such an offer may be
    /// cut off there, and then says nothing of its cycle.
    fn far_end(&mut self, node: Node) -> Option<Grade> {
        let Self { frame, pull, .. } = *self;
        let is_covered = |a: &Grade, b: &Grade| pull.is_covered(frame.lattice, a, b);
        let held = self.is_active(node.rule()).then(|| self.value(node))?;
        let ends = |[low, high]: &'_ [Grade; 2]| {
            if pull == Modality::Box {
                [high.clone(), low.clone()]
            } else {
                [low.clone(), high.clone()]
            }
        };
        let mut spans = self.spans.iter().map(ends);
        let [start, end] =
            spans.find(|[start, end]| is_covered(start, held) && !is_covered(end, held))?;
        // What a product gains from 0 has no measure, so a node is its own gauge only once it has moved.
        if self.gauge == Gauge::Reader && *held == start {
            return None;
        }
        let end = pull.dual().merge(frame.lattice, &end, &self.bounded(node, end.clone()));
        let end = pull.merge(frame.lattice, &end, held);
        if self.rules[node.rule()].modality == pull {
            self.cell_mut(node).cause = self.best(node).1;
        }
        let mut is_pinned = false;
        let consider = |offer: Offer| {
            is_pinned = self.follows(node, offer.cause)
                && (frame.is_beyond(pull.dual(), &offer.value, self.gauge_of(node, &offer))
                    || self.is_cut_off(node, &offer, &start));
            if is_pinned { Break(()) } else { Continue(()) }
        };
        self.offers(node, |from| self.value(from), consider);
        let is_idle = self.rules[node.rule()].modality == pull && self.cell(node).cause == NO_CAUSE;
        (!is_pinned && !is_idle).then_some(end)
    }

    /// Whether an offer is at the `start` of its span, and may have been stopped there by a step that goes against
    /// the pull.
    fn is_cut_off(&self, node: Node, offer: &Offer, start: &Grade) -> bool {
        self.rules[node.rule()].modality == self.pull
            && self.has_weights(node.rule())
            && !self.frame.is_beyond(self.pull, &offer.value, start)
    }

    fn pin_cycles(
        &self,
        members: &[usize],
        targets: &mut [Grade],
        pulse: &mut Pulse<'_>,
    ) -> Result<()> {
        let is_tight = |node: Node, offer: &Offer| {
            self.follows(node, offer.cause)
                && !self.frame.is_beyond(self.pull, &offer.value, self.gauge_of(node, offer))
        };
        let tight =
            self.edges(|node| targets[self.index(node)] != *self.value(node), is_tight, pulse)?;
        let mut is_barred = vec![false; self.rules.len()];
        for run in self.fixpoints(members).chunk_by(|a, b| a.1 == b.1) {
            if run[0].1 == self.pull {
                let is_on_cycle = self.on_cycles(&tight, &is_barred, pulse)?;
                let roots =
                    run.iter().flat_map(|it| self.frame.states().map(|x| Node::new(it.0, x)));
                for node in roots.filter(|&node| is_on_cycle[self.index(node)]) {
                    targets[self.index(node)] = self.value(node).clone();
                }
            }
            run.iter().for_each(|it| is_barred[it.0] = true);
        }
        Ok(())
    }

    /// Moves each target back to the best that it is offered, first those that come furthest back by the gauge.
    fn take_back(&self, targets: &mut [Grade], pulse: &mut Pulse<'_>) -> Result<()> {
        let (Self { frame, pull, .. }, lattice) = (self, self.frame.lattice);
        let order = if self.gauge == Gauge::Source { pull.dual() } else { Modality::Diamond };
        let leq = |a: &Grade, b: &Grade| order.is_covered(lattice, a, b);
        let mut agenda = ByValue::new(lattice, order, &leq);
        let mut is_done =
            Vec::from_iter(self.nodes().map(|it| targets[self.index(it)] == *self.value(it)));
        let hold =
            |node: Node, offer: &Grade, targets: &mut [Grade], agenda: &mut ByValue<'_, _>| {
                let target = &mut targets[self.index(node)];
                if !pull.is_covered(lattice, target, offer) {
                    let held = self.value(node);
                    *target = pull.merge(lattice, offer, held);
                    let key = match (self.gauge, pull) {
                        (Gauge::Source, _) => target.clone(),
                        (Gauge::Reader, Modality::Box) => lattice.residuum(held, target),
                        (Gauge::Reader, Modality::Diamond) => lattice.residuum(target, held),
                    };
                    agenda.push(node, Some(&key));
                }
            };
        for node in self.nodes().filter(|&node| !is_done[self.index(node)]) {
            let mut best = pull.dual().neutral(lattice);
            let consider = |offer: Offer| {
                if self.follows(node, offer.cause) {
                    best = pull.dual().merge(lattice, &best, &offer.value);
                }
                Continue(())
            };
            self.offers(node, |from| &targets[self.index(from)], consider);
            // A node that stays at a bound passes that on like any other, so it is held there.
            let far =
                std::mem::replace(&mut targets[self.index(node)], pull.dual().neutral(lattice));
            hold(node, &pull.dual().merge(lattice, &best, &far), targets, &mut agenda);
            pulse.beat(5 * WORK, self.index(node), targets.len())?;
        }
        while let Some(node) = agenda.pop(&mut 0) {
            if std::mem::replace(&mut is_done[self.index(node)], true) {
                continue;
            }
            pulse.beat(5 * WORK, targets.len(), targets.len())?;
            let value = targets[self.index(node)].clone();
            for &rule in &self.rules[node.rule()].readers {
                let is_open =
                    |reader, cause| !is_done[self.index(reader)] && self.follows(reader, cause);
                let Form::Step(stride) = self.rules[rule].form else {
                    let (reader, inner) =
                        (Node::new(rule, node.state), self.rules[rule].inner.iter());
                    if inner
                        .zip(0..)
                        .any(|(&input, cause)| input == node.rule() && is_open(reader, cause))
                    {
                        hold(reader, &self.weighed(reader, &value), targets, &mut agenda);
                    }
                    continue;
                };
                for step in frame.moves(stride, node.state, true) {
                    let reader = Node::new(rule, step.state);
                    if is_open(reader, node.state.index() as u32) {
                        let offer = self.rules[rule].modality.step(
                            lattice,
                            &frame.degree(step.degree),
                            &value,
                        );
                        hold(reader, &offer, targets, &mut agenda);
                    }
                }
            }
        }
        Ok(())
    }

    /// For each node that `is_listed`, the nodes whose offers to it are `wanted`.
    fn edges(
        &self,
        is_listed: impl Fn(Node) -> bool,
        wanted: impl Fn(Node, &Offer) -> bool,
        pulse: &mut Pulse<'_>,
    ) -> Result<Groups<u32>> {
        let (mut edges, mut own) = (Groups::new(), Vec::new());
        for node in self.nodes() {
            let list = |offer: Offer| {
                own.extend(wanted(node, &offer).then(|| self.index(offer.from) as u32));
                Continue(())
            };
            if is_listed(node) {
                self.offers(node, |from| self.value(from), list);
            }
            edges.push(own.drain(..));
            pulse.beat(5 * WORK, 0, edges.len())?;
        }
        Ok(edges)
    }

    /// For each node, whether it lies on a cycle of `edges` that avoids the barred rules.
    fn on_cycles(
        &self,
        edges: &Groups<u32>,
        is_barred: &[bool],
        pulse: &mut Pulse<'_>,
    ) -> Result<Vec<bool>> {
        let states = self.frame.graph.len();
        let successor = |node: usize, nth: usize| {
            edges[node].get(nth).filter(|_| !is_barred[node / states]).map(|&next| next as usize)
        };
        let mut is_on_cycle = vec![false; edges.len()];
        pulse.components(edges.len(), successor, |component| {
            let is_cycle =
                component.len() > 1 || edges[component[0]].contains(&(component[0] as u32));
            component.iter().for_each(|&node| is_on_cycle[node] = is_cycle);
        })?;
        Ok(is_on_cycle)
    }

    /// A product of floats stops just above 0. That is harmless, unless an implication then magnifies it, or a
    /// cycle that should lose for ever comes to rest there.
    pub(super) fn has_underflowed(&mut self, pulse: &mut Pulse<'_>) -> Result<bool> {
        let Claim::Additive(numbers, Measure::Logarithm) = &self.frame.lattice.claim().form else {
            return Ok(false);
        };
        let (lattice, all) = (self.frame.lattice, Vec::from_iter(0..self.rules.len()));
        let may_creep = self.fixpoints(&all).chunk_by(|a, b| a.1 == b.1).any(|run| {
            self.activate(&all, run[0].1);
            self.creeps
        });
        let (zero, least) = (lattice.zero(), numbers.decode(UNDERFLOW));
        let is_tiny =
            |node: Node| lattice.leq(self.value(node), &least) && *self.value(node) != zero;
        if !may_creep || !self.nodes().any(is_tiny) {
            return Ok(false);
        }
        let magnifies = |&rule: &usize| {
            let mut inputs = self.frame.states().map(|x| Node::new(self.rules[rule].inner[0], x));
            self.rules[rule].modality == Modality::Box
                && self.has_weights(rule)
                && inputs.any(is_tiny)
        };
        let is_magnified = all.iter().any(magnifies);
        let edges = self.edges(is_tiny, |_, _| true, pulse)?;
        Ok(is_magnified || self.on_cycles(&edges, &vec![false; all.len()], pulse)?.contains(&true))
    }
}
