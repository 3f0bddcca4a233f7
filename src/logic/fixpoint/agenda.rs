//! The orders in which nodes take their turns.

use std::collections::{BinaryHeap, VecDeque};

use super::Node;
use crate::fuzzy::StateIndex;
use crate::lattice::grade::{Grade, Grades};
use crate::logic::frame::Modality;
use crate::util::ranked::Ranked;

/// So many empty words are passed in the time that one node takes.
const WORDS_PER_NODE: usize = 16;

pub(super) trait Agenda {
    /// Gives a turn to a node that has moved to `value`, or without one to a node that is stale.
    fn push(&mut self, node: Node, value: Option<&Grade>);
    /// The next node. The work of finding it is added to `spent`.
    fn pop(&mut self, spent: &mut usize) -> Option<Node>;
    fn bytes(&self) -> usize;
}

/// The node that has moved furthest goes first, as in Dijkstra's algorithm. Those with one value go in the
/// order in which they came, so that a crisp model needs no heap, and its causes are shortest paths.
pub(super) struct ByValue<'a, F> {
    leq: &'a F,
    /// The value of the last node that was taken.
    level: Grade,
    at_level: VecDeque<Node>,
    heap: BinaryHeap<Ranked<'a, Grade, F, Node>>,
    /// For floats, a heap of their bits stands in for that one, with the mask that puts them in order.
    floats: Option<(BinaryHeap<(u64, Node)>, u64)>,
    stale: VecDeque<Node>,
}

impl<'a, F: Fn(&Grade, &Grade) -> bool> ByValue<'a, F> {
    /// `leq` tells whether one value adds nothing to another by `order`.
    pub fn new(lattice: &Grades, order: Modality, leq: &'a F) -> Self {
        let mask = if order == Modality::Diamond { 0 } else { u64::MAX };
        Self {
            leq,
            level: order.dual().neutral(lattice),
            at_level: VecDeque::new(),
            heap: BinaryHeap::new(),
            floats: lattice.is_shipped().then(|| (BinaryHeap::new(), mask)),
            stale: VecDeque::new(),
        }
    }
}

impl<F: Fn(&Grade, &Grade) -> bool> Agenda for ByValue<'_, F> {
    #[inline]
    fn push(&mut self, node: Node, value: Option<&Grade>) {
        match (value, &mut self.floats) {
            (Some(value), _) if *value == self.level => self.at_level.push_back(node),
            (Some(Grade::Word(bits)), Some((heap, mask))) => heap.push((bits ^ *mask, node)),
            (Some(value), _) => {
                self.heap.push(Ranked { leq: self.leq, value: value.clone(), node })
            }
            (None, _) => self.stale.push_back(node),
        }
    }

    #[inline]
    fn pop(&mut self, _: &mut usize) -> Option<Node> {
        self.at_level.pop_front().or_else(|| {
            let next = match &mut self.floats {
                Some((heap, mask)) => {
                    heap.pop().map(|(bits, node)| (Grade::Word(bits ^ *mask), node))
                }
                None => self.heap.pop().map(|next| (next.value, next.node)),
            };
            let Some((value, node)) = next else { return self.stale.pop_front() };
            self.level = value;
            Some(node)
        })
    }

    fn bytes(&self) -> usize {
        self.floats.as_ref().map_or(0, |floats| floats.0.len()) * size_of::<(u64, Node)>()
            + (self.at_level.len() + self.stale.len()) * size_of::<Node>()
            + self.heap.len() * size_of::<Ranked<'_, Grade, F, Node>>()
    }
}

/// The states go round in one order, and at each the inner rules come first. If that order puts each state
/// after those that it reads, a part without cycles takes one lap.
pub(super) struct InLaps {
    pub lap: Vec<StateIndex>,
    places: Vec<u32>,
    rules: usize,
    /// A bit for each place and rule.
    waiting: Vec<u64>,
    count: usize,
    next: usize,
}

impl InLaps {
    pub fn new(lap: Vec<StateIndex>, rules: usize) -> Self {
        let mut places = vec![0; lap.len()];
        lap.iter().zip(0..).for_each(|(state, place)| places[state.index()] = place);
        Self { waiting: vec![0; lap.len() * rules / 64 + 1], lap, places, rules, count: 0, next: 0 }
    }
}

impl Agenda for InLaps {
    #[inline]
    fn push(&mut self, node: Node, _: Option<&Grade>) {
        let at = (self.places[node.state.index()] as usize + 1) * self.rules - 1 - node.rule();
        self.count += usize::from(self.waiting[at / 64] >> (at % 64) & 1 == 0);
        self.waiting[at / 64] |= 1 << (at % 64);
    }

    #[inline]
    fn pop(&mut self, spent: &mut usize) -> Option<Node> {
        self.count = self.count.checked_sub(1)?;
        while self.waiting[self.next / 64] >> (self.next % 64) == 0 {
            self.next = (self.next / 64 + 1) % self.waiting.len() * 64;
            *spent += usize::from(self.next.is_multiple_of(64 * WORDS_PER_NODE));
        }
        let at = self.next
            + (self.waiting[self.next / 64] >> (self.next % 64)).trailing_zeros() as usize;
        self.waiting[at / 64] &= !(1 << (at % 64));
        self.next = at + 1;
        Some(Node::new(self.rules - 1 - at % self.rules, self.lap[at / self.rules]))
    }

    fn bytes(&self) -> usize {
        2 * size_of_val(&self.places[..]) + size_of_val(&self.waiting[..])
    }
}
