//! The present value of each node, and what its equation offers it.

use std::ops::ControlFlow::{self, Break, Continue};

use super::rules::{self, Form, Rule};
use super::{Fixpoints, NO_CAUSE, Node, Solution};
use crate::error::Result;
use crate::fuzzy::{Column, StateIndex};
use crate::lattice::grade::Grade;
use crate::lattice::structure::piece::Piece;
use crate::lattice::{Cycles, ResiduatedLattice};
use crate::logic::frame::{EVALUATING, Frame, Modality};
use crate::util::IndexSet;
use crate::util::memory::Growth;
use crate::util::sort::order_of;

/// A node's value, with all that is read beside it.
#[derive(Clone)]
pub(super) struct Cell {
    pub value: Grade,
    /// Of an eager node, the offer that last moved it. Of a lazy one, an offer that holds it where it is.
    pub cause: u32,
    pub is_queued: bool,
    /// Whether it is lazy, and its cause has moved since it last read its offers.
    pub is_stale: bool,
}

impl Cell {
    fn new(value: Grade) -> Self {
        Self { value, cause: NO_CAUSE, is_queued: false, is_stale: false }
    }
}

/// What an input gives a node, before its bounds.
pub(super) struct Offer {
    pub value: Grade,
    pub cause: u32,
    pub from: Node,
}

/// What a jump sets an offer against. Jumps take the two in turn.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Gauge {
    /// The value that it comes from. In CTL, one such jump nearly always ends the work.
    Source,
    /// The node that gets it. This sees every cycle that creeps, also where its steps both gain and lose, but
    /// only while no bound holds a node of that cycle.
    Reader,
}

pub(super) struct System<'a> {
    pub frame: Frame<'a>,
    outer: &'a dyn Fn(usize, StateIndex) -> Grade,
    pub rules: Vec<Rule<'a>>,
    /// For each rule and slot.
    pub cells: Vec<Vec<Cell>>,
    /// In an anchored block, the states that have a slot, from 1. Slot 0 stays 0, and is read for all others.
    touched: Option<IndexSet<StateIndex>>,
    pub seeds: Option<&'a [StateIndex]>,
    pub keeps_causes: bool,
    /// The rules that are being solved have the present epoch.
    epochs: Vec<usize>,
    epoch: usize,
    pub pull: Modality,
    /// Whether a cycle of those rules may move its own values a little on every turn.
    pub creeps: bool,
    is_graded: bool,
    /// The least and the greatest degree of each part of the lattice in which cycles move steadily.
    pub spans: Vec<[Grade; 2]>,
    /// Whether it has a part of which nothing is known.
    pub may_not_end: bool,
    /// That of the next jump.
    pub gauge: Gauge,
    /// The rounds that alternating fixpoints may still take.
    pub rounds_left: usize,
    /// The states in an order in which each mostly comes after those that it reads. It is made on demand.
    pub lap: Vec<StateIndex>,
    held: usize,
    growth: Growth,
}

impl<'a> System<'a> {
    pub fn new(fixpoints: Fixpoints<'a>, seeds: Option<&'a [StateIndex]>) -> Result<Self> {
        let Fixpoints { frame, outer, held, keeps_causes, .. } = fixpoints;
        let (rules, lattice, mut spans) = (rules::of(&fixpoints), frame.lattice, Vec::new());
        let (zero, one) = (lattice.zero(), lattice.one());
        let mut system = Self {
            cells: vec![Vec::new(); rules.len()],
            touched: seeds.map(|_| IndexSet::default()),
            epochs: vec![0; rules.len()],
            epoch: 0,
            pull: Modality::Diamond,
            creeps: false,
            is_graded: frame.degrees.iter().any(|degree| *degree != zero && *degree != one),
            may_not_end: find_spans(lattice.as_piece(), &mut spans),
            rounds_left: frame.settings.iteration_limit as usize + frame.graph.len(),
            lap: Vec::new(),
            gauge: Gauge::Source,
            growth: frame.settings.control.growth(EVALUATING).holding(held),
            frame,
            outer,
            rules,
            seeds,
            keeps_causes,
            spans,
            held,
        };
        system.reserve(0).map(|()| system)
    }

    fn slots(&self) -> usize {
        self.touched.as_ref().map_or(self.frame.graph.len(), |touched| touched.len() + 1)
    }

    /// Makes sure of room for the nodes, and for `more` bytes.
    #[inline]
    pub fn reserve(&mut self, more: usize) -> Result<()> {
        self.growth.reach(self.held + self.rules.len() * self.slots() * size_of::<Cell>() + more)
    }

    #[inline(always)]
    pub fn cell(&self, node: Node) -> &Cell {
        let slot = match &self.touched {
            None => node.state.index(),
            Some(touched) => touched.get_index_of(&node.state).map_or(0, |at| at + 1),
        };
        &self.cells[node.rule()][slot]
    }

    #[inline(always)]
    pub fn cell_mut(&mut self, node: Node) -> &mut Cell {
        let slot = if self.touched.is_none() { node.state.index() } else { self.touch(node.state) };
        &mut self.cells[node.rule()][slot]
    }

    fn touch(&mut self, state: StateIndex) -> usize {
        let (at, is_new) = self.touched.get_or_insert_default().insert_full(state);
        if is_new {
            self.cells.iter_mut().for_each(|cells| cells.push(cells[0].clone()));
        }
        at + 1
    }

    #[inline(always)]
    pub fn value(&self, node: Node) -> &Grade {
        &self.cell(node).value
    }

    #[inline]
    pub fn is_active(&self, rule: usize) -> bool {
        self.epochs[rule] == self.epoch
    }

    pub fn activate(&mut self, members: &[usize], pull: Modality) {
        (self.epoch, self.pull) = (self.epoch + 1, pull);
        members.iter().for_each(|&rule| self.epochs[rule] = self.epoch);
        // A product only loses and an implication only gains, so only a lazy one moves a value with the pull.
        let may_creep = |&rule: &usize| {
            let Rule { modality, inner, .. } = &self.rules[rule];
            *modality != pull && self.has_weights(rule) && self.is_active(inner[0])
        };
        self.creeps = (self.may_not_end || !self.spans.is_empty()) && members.iter().any(may_creep);
    }

    pub fn has_weights(&self, rule: usize) -> bool {
        match self.rules[rule].form {
            Form::Step(_) => self.is_graded,
            Form::Weigh(_) => true,
            Form::Merge => false,
        }
    }

    /// Puts `members` at the start of `pull`, and returns those of them that may have to move from there.
    pub fn reset(&mut self, members: &[usize], pull: Modality) -> Vec<usize> {
        let (start, slots) = (Cell::new(pull.neutral(self.frame.lattice)), self.slots());
        for &rule in members {
            self.cells[rule].clear();
            self.cells[rule].resize(slots, start.clone());
        }
        self.activate(members, pull);
        let may_move = |&rule: &usize| {
            let Rule { modality, form, bounds, inner, .. } = &self.rules[rule];
            inner.iter().any(|&input| !self.is_active(input))
                || bounds.iter().any(|bound| bound.0 == pull)
                || *modality != pull && !matches!(form, Form::Merge)
        };
        members.iter().copied().filter(may_move).collect()
    }

    /// What the bounds of a node make of `value`.
    #[inline]
    pub fn bounded(&self, node: Node, value: Grade) -> Grade {
        self.rules[node.rule()].bounds.iter().rfold(value, |value, &(modality, gate)| {
            modality.merge(self.frame.lattice, &value, &(self.outer)(gate, node.state))
        })
    }

    /// What a rule without a step makes of the value of its input.
    #[inline]
    pub fn weighed(&self, node: Node, value: &Grade) -> Grade {
        let Rule { modality, form, .. } = self.rules[node.rule()];
        let Form::Weigh(weight) = form else { return value.clone() };
        modality.step(self.frame.lattice, &(self.outer)(weight, node.state), value)
    }

    /// Shows `see` the offers to `node`, with the values of other nodes as `value` gives them.
    #[inline]
    pub fn offers<'v>(
        &self,
        node: Node,
        value: impl Fn(Node) -> &'v Grade,
        mut see: impl FnMut(Offer) -> ControlFlow<()>,
    ) {
        let (Rule { modality, form, inner, .. }, frame) = (&self.rules[node.rule()], &self.frame);
        let _ = match form {
            Form::Step(stride) => frame.moves(stride, node.state, false).try_for_each(|step| {
                let from = Node::new(inner[0], step.state);
                let value = modality.step(frame.lattice, &frame.degree(step.degree), value(from));
                see(Offer { value, cause: step.state.index() as u32, from })
            }),
            Form::Merge | Form::Weigh(_) => {
                inner.iter().zip(0..).try_for_each(|(&input, cause)| {
                    let from = Node::new(input, node.state);
                    see(Offer { value: self.weighed(node, value(from)), cause, from })
                })
            }
        };
    }

    /// The merge of the offers to `node`, and the offer that attains it. A lazy node stops at one that holds it.
    #[inline]
    pub fn best(&self, node: Node) -> (Grade, u32) {
        let (lattice, modality) = (self.frame.lattice, self.rules[node.rule()].modality);
        let Cell { value: held, cause: before, .. } = self.cell(node);
        let (mut best, mut cause) = (modality.neutral(lattice), NO_CAUSE);
        let consider = |offer: Offer| {
            if !modality.is_covered(lattice, &offer.value, &best) {
                best = modality.merge(lattice, &best, &offer.value);
                cause = if best == offer.value { offer.cause } else { NO_CAUSE };
            } else if offer.value == best && (cause == NO_CAUSE || offer.cause == *before) {
                cause = offer.cause;
            }
            let is_held = modality != self.pull && self.pull.is_covered(lattice, &best, held);
            if is_held { Break(()) } else { Continue(()) }
        };
        self.offers(node, |from| self.value(from), consider);
        (best, cause)
    }

    /// Whether the equation of a node would move it by more than the tolerance.
    pub fn would_move(&self, node: Node) -> bool {
        self.frame.is_beyond(self.pull, &self.bounded(node, self.best(node).0), self.value(node))
    }

    pub fn into_solution(self, has_underflowed: bool) -> Solution {
        let listed = self.touched.as_ref().map(|touched| {
            let order = order_of(touched.iter().map(|state| state.index() as u64));
            Vec::from_iter(order.into_iter().map(|at| (touched[at], at + 1)))
        });
        let kinds = Vec::from_iter(self.rules.iter().filter_map(|rule| rule.fixes));
        let is_read = if self.keeps_causes { self.rules.len() } else { 1 };
        let solved = self.rules.iter().zip(&self.cells).take(is_read).map(|(rule, cells)| {
            let has_causes =
                self.keeps_causes && rule.bounds.is_empty() && kinds.contains(&rule.modality);
            let causes = has_causes.then(|| column(cells, &listed, |cell| cell.cause));
            (rule.gate, column(cells, &listed, |cell| cell.value.clone()), causes)
        });
        Solution { gates: solved.collect(), has_underflowed }
    }
}

/// What `read` finds in the cells. In an anchored block only the `listed` states have a slot.
fn column<V>(
    cells: &[Cell],
    listed: &Option<Vec<(StateIndex, usize)>>,
    read: fn(&Cell) -> V,
) -> Column<V> {
    let Some(listed) = listed else { return Column::Dense(cells.iter().map(read).collect()) };
    let entries = listed.iter().map(|&(state, slot)| (state, read(&cells[slot]))).collect();
    Column::Sparse { rest: read(&cells[0]), entries }
}

/// Lists the parts of a chain in which cycles move steadily, and returns whether one may never end in another.
fn find_spans(piece: &Piece<Grade>, spans: &mut Vec<[Grade; 2]>) -> bool {
    let pieces = piece.claim().pieces();
    let cycles = piece.claim().traits().cycles;
    if cycles == Cycles::LoseSteadily {
        spans.push([piece.zero(), piece.one()]);
    }
    let is_unknown = pieces.is_empty() && cycles == Cycles::MayNotEnd;
    pieces.into_iter().fold(is_unknown, |is_unknown, piece| find_spans(piece, spans) | is_unknown)
}
