//! The search through the words, from the shortest up: the antichains of crisp automata, with degrees.
//!
//! A *node* is a left state that a word reaches to some degree, with the fuzzy set of right states that
//! the word reaches. As `(⋁ a) ⇒ b` is `⋀ (a ⇒ b)`, the degree of inclusion is the meet of what all
//! nodes lose. A node is left out in two cases, in neither of which a word through it loses more than
//! one that is no longer:
//!
//! - It is *safe*: by a simulation, all words through it lose no more than the worst so far.
//! - It is *dominated*: for some `t`, it has at most `t ⊗` the degree of an earlier node of its state, and
//!   its set accepts at least `t ⊗` what that node's does.

use std::collections::VecDeque;

use super::automata::Automata;
use super::sets::{Covering, Scaled, Sets, has, related};
use crate::control::Pulse;
use crate::error::Result;
use crate::fuzzy::{FuzzyRelation, StateIndex};
use crate::lattice::grade::{Grade, Grades};
use crate::lattice::structure::Form;
use crate::lattice::structure::rounding::{Allowance, Towards};
use crate::lattice::{Cycles, ResiduatedLattice};
use crate::model::graph::{ActionId, PropositionId, by_action};
use crate::settings::Settings;
use crate::util::components::heights;
use crate::util::index_type;
use crate::util::memory::Growth;
use crate::view::hidden::silent;

index_type!(NodeId);

/// About the cycles of a step, which reads one move or one member of a set.
const STEP: u64 = 30;

/// Where the degrees may never run out, a search is given up after this many steps for each fall of the
/// solver's iteration limit: by default some seconds. Where they run out at a cap, only words of more
/// actions than the second number for each fall are.
const STEPS_PER_FALL: u64 = 10_000;
const LENGTH_PER_FALL: usize = 100;

/// A step on a degree that lives on the heap counts as this many. For a fraction it is as many again for each so many
/// actions of the word, squared: fractions grow with a word, and reducing them is quadratic.
const HEAP_STEP: u64 = 10;
const HEAP_LENGTH: u64 = 16;

/// A word, and what it loses towards a proposition.
#[derive(Clone)]
pub(super) struct Word {
    /// Off a chain, this is the meet of what all words so far lose.
    pub loss: Grade,
    pub actions: Vec<ActionId>,
    /// `None` if no word loses anything.
    pub proposition: Option<PropositionId>,
}

impl Word {
    pub fn none(lattice: &Grades) -> Self {
        Self { loss: lattice.one(), actions: Vec::new(), proposition: None }
    }
}

pub(super) enum Ending {
    Complete,
    /// The search may never end. The degree is at least this.
    GivenUp(Grade),
    OutOfSteps,
}

#[derive(Clone)]
struct Node {
    state: StateIndex,
    degree: Grade,
    right: Scaled,
    length: usize,
    /// The node before, and the action from there.
    parent: Option<(NodeId, ActionId)>,
    /// No word through it loses more than this allows.
    at_least: Grade,
    /// Whether a later node of the same length dominates it.
    is_dropped: bool,
}

/// Whether `a` is at most `b`, once rounding and the tolerance are forgiven.
#[inline]
fn nearly_leq(lattice: &Grades, settings: &Settings, a: &Grade, b: &Grade) -> bool {
    let raised =
        || lattice.claim().nudge(b, Towards::Top, Allowance::Tolerance(settings.tolerance));
    lattice.leq(a, b) || *b != lattice.zero() && lattice.leq(a, &raised())
}

impl Node {
    /// Whether every word loses at least as much from here as it does from `other`.
    #[inline(always)]
    fn dominates(&self, other: &Self, sets: &mut Sets<'_>, settings: &Settings) -> bool {
        sets.work += 1;
        !sets.plainly_exceeds(self.right.set, other.right.set)
            && self.loses_more(other, sets, settings)
    }

    fn loses_more(&self, other: &Self, sets: &mut Sets<'_>, settings: &Settings) -> bool {
        let lattice = sets.lattice();
        // `t ⊗` a degree is no more than that degree.
        nearly_leq(lattice, settings, &other.degree, &self.degree)
            && sets.inclusion(self.right.set, other.right.set).is_some_and(|included| {
                let share = lattice.residuum(
                    &self.right.factor,
                    &lattice.multiply(&other.right.factor, &included),
                );
                nearly_leq(
                    lattice,
                    settings,
                    &other.degree,
                    &lattice.multiply(&share, &self.degree),
                )
            })
    }
}

pub(super) struct Search<'a> {
    automata: &'a Automata,
    lattice: &'a Grades,
    simulation: Option<&'a FuzzyRelation<Grades>>,
    /// For each left state that has been met, the right states that the simulation relates it to.
    related: Vec<Vec<u64>>,
    settings: &'a Settings,
    sets: Sets<'a>,
    nodes: Vec<Node>,
    /// For each left state, the nodes that no other of its nodes dominates.
    antichains: Vec<Vec<NodeId>>,
    /// The nodes whose moves are still to be followed, by their length.
    open: VecDeque<NodeId>,
    worst: &'a mut Word,
    /// The node at which `worst` ends, if it was found by this search.
    worst_end: Option<NodeId>,
    steps: u64,
    pulse: Pulse<'a>,
    growth: Growth,
}

impl<'a> Search<'a> {
    /// `worst` may be from an earlier search that was cut short.
    pub fn new(
        automata: &'a Automata,
        simulation: Option<&'a FuzzyRelation<Grades>>,
        covering: Option<&'a Covering>,
        settings: &'a Settings,
        worst: &'a mut Word,
    ) -> Self {
        let [left, right] = automata.models();
        Self {
            automata,
            lattice: left.lattice(),
            simulation,
            settings,
            related: vec![Vec::new(); left.graph.len()],
            sets: Sets::new(right, covering, &settings.control),
            nodes: Vec::new(),
            antichains: vec![Vec::new(); left.graph.len()],
            open: VecDeque::new(),
            worst,
            worst_end: None,
            steps: 0,
            pulse: settings.control.pulse(),
            growth: settings.control.growth("the search through the words"),
        }
    }

    pub fn run(mut self, most_steps: Option<usize>) -> Result<Ending> {
        let ending = self.explore(most_steps.map_or(u64::MAX, |steps| steps as u64))?;
        if let Some(end) = self.worst_end {
            let parent = |node: NodeId| self.nodes[node.index()].parent;
            let path = std::iter::successors(parent(end), |&(before, _)| parent(before));
            self.worst.actions =
                path.map(|step| step.1).filter(|&action| action != silent()).collect();
            self.worst.actions.reverse();
        }
        Ok(ending)
    }

    fn explore(&mut self, most_steps: u64) -> Result<Ending> {
        let ([left, right], lattice) = (self.automata.models(), self.lattice);
        let ends = [lattice.zero(), lattice.one()];
        let is_crisp =
            left.degrees.iter().chain(&right.degrees).all(|degree| ends.contains(degree));
        let mut has_cycle = left.graph.moves.pairs().any(|(x, step)| step.state.index() == x);
        let target =
            |x: usize, nth: usize| left.graph.moves[x].get(nth).map(|step| step.state.index());
        if !is_crisp {
            heights(left.graph.len(), target, |members| has_cycle |= members.len() > 1);
        }
        let is_finite = is_crisp
            || !has_cycle
            || lattice.claim().traits().cycles == Cycles::Settle
            || self.settings.depth.is_some();
        let has_cap = lattice.claim().traits().cycles == Cycles::LoseSteadily && !self.sets.cancels;
        let is_idempotent = lattice.claim().traits().idempotent && !is_crisp;
        let falls = self.settings.iteration_limit;
        let longest =
            (falls as usize).saturating_mul(LENGTH_PER_FALL).saturating_add(left.graph.len());

        let start = self.sets.start()?;
        for &(state, degree) in &left.initial {
            self.offer(state, left.degree(degree).clone(), start.clone(), None)?;
            if self.steps > most_steps {
                return Ok(Ending::OutOfSteps);
            }
        }
        while let Some(&id) = self.open.front().filter(|_| self.worst.loss != ends[0]) {
            let node = self.nodes[id.index()].clone();
            if node.is_dropped || self.is_safe(&node.at_least) {
                self.open.pop_front();
                continue;
            }
            let is_endless =
                node.length > longest || !has_cap && self.steps > u64::from(falls) * STEPS_PER_FALL;
            if self.sets.has_underflow || !is_finite && is_endless {
                return Ok(Ending::GivenUp(self.lower_bound()));
            } else if self.steps > most_steps {
                return Ok(Ending::OutOfSteps);
            }
            self.open.pop_front();
            self.sets.enough = is_idempotent.then(|| self.worst.loss.clone());
            if self.settings.view.is_weak() {
                self.judge(id, &node);
            }
            for moves in by_action(&left.graph.moves[node.state.index()]) {
                let (action, mut next) = (moves[0].action, node.right.clone());
                if action != silent() {
                    if self.settings.depth == Some(node.length) {
                        break;
                    }
                    next = self.sets.after(next.set, self.automata.actions[action.index()])?;
                    next.factor = lattice.multiply(&next.factor, &node.right.factor);
                }
                for step in moves {
                    let degree = lattice.multiply(&node.degree, left.degree(step.degree));
                    self.offer(step.state, degree, next.clone(), Some((id, action)))?;
                }
            }
        }
        Ok(if self.sets.has_underflow { Ending::GivenUp(lattice.zero()) } else { Ending::Complete })
    }

    /// The most that the words so far, and the simulation for all others, leave of the degree.
    fn lower_bound(&self) -> Grade {
        let open = self.open.iter().map(|id| &self.nodes[id.index()].at_least);
        open.fold(self.worst.loss.clone(), |bound, at_least| self.lattice.meet(&bound, at_least))
    }

    fn is_safe(&self, at_least: &Grade) -> bool {
        nearly_leq(self.lattice, self.settings, &self.worst.loss, at_least)
    }

    /// `degree ⇒ factor ⊗ answer`.
    fn loss(&self, degree: &Grade, factor: &Grade, answer: &Grade) -> Grade {
        let answer = self.lattice.multiply(factor, answer);
        // A residuum may leap where its operands meet, so rounding must not decide whether they do.
        if nearly_leq(self.lattice, self.settings, degree, &answer) {
            self.lattice.one()
        } else {
            self.lattice.residuum(degree, &answer)
        }
    }

    /// Adds the node that a word leads to, unless it is safe or dominated.
    fn offer(
        &mut self,
        state: StateIndex,
        mut degree: Grade,
        mut right: Scaled,
        parent: Option<(NodeId, ActionId)>,
    ) -> Result<()> {
        let lattice = self.lattice;
        let is_silent = parent.is_some_and(|parent| parent.1 == silent());
        let length = parent
            .map_or(0, |(before, _)| self.nodes[before.index()].length + usize::from(!is_silent));
        self.sets.round_up(&mut degree);
        if self.sets.cancels {
            self.sets.watch(&degree);
            self.sets.watch(&right.factor);
            let most = lattice.join(&degree, &right.factor);
            (degree, right.factor) =
                (lattice.residuum(&most, &degree), lattice.residuum(&most, &right.factor));
        }
        let is_heavy =
            [&degree, &right.factor].iter().any(|grade| matches!(grade, Grade::Shared(_)));
        let mut node = Node {
            state,
            degree,
            right,
            length,
            parent,
            at_least: lattice.zero(),
            is_dropped: false,
        };
        if node.degree != lattice.zero() {
            node.at_least = self.guarantee(&node);
            if !self.is_safe(&node.at_least) && !self.is_dominated(&node) {
                self.add(node, is_silent);
            }
        }
        let grown =
            || {
                u64::from(lattice.claim().has(&|form| {
                    matches!(form, Form::Ratios(_) | Form::Cancellative | Form::General)
                })) * length as u64
            };
        let weight = if is_heavy { HEAP_STEP * (1 + grown() / HEAP_LENGTH).pow(2) } else { 1 };
        let steps = (1 + std::mem::take(&mut self.sets.work) as u64).saturating_mul(weight);
        self.steps = self.steps.saturating_add(steps);
        self.growth.reach(
            self.sets.bytes + 2 * self.nodes.len() * (size_of::<Node>() + 2 * size_of::<NodeId>()),
        )?;
        self.pulse.beat(
            steps.min(u32::MAX.into()) * STEP,
            self.nodes.len() - self.open.len(),
            self.nodes.len(),
        )
    }

    /// What the simulation shows that all words through `node` keep.
    fn guarantee(&mut self, node: &Node) -> Grade {
        let (lattice, mut best, mut read) = (self.lattice, self.lattice.zero(), 0);
        if let Some(z) = self.simulation {
            let bits = &mut self.related[node.state.index()];
            if bits.is_empty() {
                *bits = related(z, node.state);
                self.sets.bytes += size_of_val(&bits[..]);
            }
            let members = self.sets.members(node.right.set);
            read = members.len() / 4;
            for (u, degree) in members {
                if has(bits, *u)
                    && let Some(related) = z.entries().get(node.state, *u)
                {
                    read += 1;
                    best = lattice.join(&best, &lattice.multiply(degree, &related));
                    if best == lattice.one() {
                        break;
                    }
                }
            }
        }
        self.sets.work += read;
        self.loss(&node.degree, &node.right.factor, &best)
    }

    fn is_dominated(&mut self, node: &Node) -> bool {
        (0..self.antichains[node.state.index()].len()).rev().any(|nth| {
            let old = &self.nodes[self.antichains[node.state.index()][nth].index()];
            // Hidden moves are followed first, but a longer node may have come from an earlier one.
            old.length <= node.length && old.dominates(node, &mut self.sets, self.settings)
        })
    }

    fn add(&mut self, node: Node, is_silent: bool) {
        let id = NodeId::new(self.nodes.len());
        let mut antichain = std::mem::take(&mut self.antichains[node.state.index()]);
        antichain.retain(|other| {
            let old = &mut self.nodes[other.index()];
            let gives_way = node.dominates(old, &mut self.sets, self.settings);
            old.is_dropped |= gives_way && old.length >= node.length;
            !gives_way
        });
        antichain.push(id);
        self.antichains[node.state.index()] = antichain;

        // With hidden steps, a shorter word may still be made. So that judges a node when it is followed.
        if !self.settings.view.is_weak() {
            self.judge(id, &node);
        }
        self.nodes.push(node);
        if is_silent { self.open.push_front(id) } else { self.open.push_back(id) }
    }

    /// Lowers the worst word to that of node `id`, if it loses more. Nodes come here by their length.
    fn judge(&mut self, id: NodeId, node: &Node) {
        let ([left, _], lattice) = (self.automata.models(), self.lattice);
        for label in &left.graph.labels[node.state.index()] {
            let answer = self
                .sets
                .worth(node.right.set, self.automata.propositions[label.proposition.index()]);
            let own = lattice.multiply(&node.degree, left.degree(label.degree));
            let loss = self.loss(&own, &node.right.factor, &answer);
            if !self.is_safe(&loss) {
                self.worst.loss = lattice.meet(&self.worst.loss, &loss);
                (self.worst.proposition, self.worst_end) = (Some(label.proposition), Some(id));
            }
        }
    }
}
