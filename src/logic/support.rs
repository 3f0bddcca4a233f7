//! Finds the transitions that decide the value of a formula at one state.
//!
//! Leaving a transition out can only lower a diamond and raise a box. So the value stays if two *claims* hold
//! in what is kept: that it is no lower, and that it is no higher. For the first, each diamond that it rests on
//! keeps its best move, and each box answers for the moves that are kept. The second is the dual. A claim is
//! named by the modality that chooses in it.

use foldhash::{HashMap, HashSet};

use super::circuit::Gate;
use super::evaluate::Evaluation;
use super::frame::{EVALUATING, Frame, Modality, Stride, WORK};
use crate::error::Result;
use crate::fuzzy::StateIndex;
use crate::lattice::grade::Grade;
use crate::model::graph::{Graph, Move};
use crate::util::IndexSet;
use crate::util::groups::Groups;

/// About what a claim or a kept transition takes in the tables that hold it.
const CLAIM_BYTES: usize = 200;

/// A gate at a state.
type Node = (usize, StateIndex);

/// A transition of the model, with its source.
pub(super) type Transition = (StateIndex, Move);

/// How many offers a choice keeps. One nearly always does, but a cycle that gains needs both its own moves and
/// the one that feeds it. So the part is evaluated, and widened if its value differs.
#[derive(Clone, Copy, PartialEq)]
enum Width {
    One,
    AllBest,
    All,
}

/// An input of a node, with what it offers.
#[derive(Clone)]
struct Link {
    to: Node,
    offer: Grade,
    cause: usize,
    by: Option<Transition>,
}

pub(super) struct Support {
    /// In the order in which they were found.
    pub kept: IndexSet<Transition>,
    /// The steps along which the value comes, each with whether it goes against its transition.
    pub line: Vec<(Transition, bool)>,
    /// The position in the `line` from which it repeats.
    pub cycle: Option<usize>,
    /// Where the line ends.
    pub end: Node,
}

struct Search<'a> {
    evaluation: &'a Evaluation<'a>,
    width: Width,
    claims: HashSet<(Node, Modality)>,
    pending: Vec<(Node, Modality)>,
    /// For each state, its steps that answer for all kept moves, each with its claim.
    answering: HashMap<StateIndex, Vec<(usize, Modality)>>,
    /// For each state, the kept transitions that start or end there.
    touching: HashMap<StateIndex, Vec<Transition>>,
    kept: IndexSet<Transition>,
    chosen: HashMap<Node, Link>,
}

/// The evaluation must have kept all gates.
pub(super) fn find(evaluation: &Evaluation<'_>, state: StateIndex) -> Result<Support> {
    let Evaluation { frame, subject, scale, gates, plan, .. } = *evaluation;
    let search = |width| Search::run(evaluation, state, width);
    for width in [Width::One, Width::AllBest] {
        let search = search(width)?;
        let moves = search.kept.iter().map(|&(source, step)| (source.index(), step));
        let mut moves = Groups::collect(frame.graph.len(), moves);
        moves.for_each_mut(<[Move]>::sort_unstable);
        let graph = Graph::new(frame.graph.labels.clone(), moves);
        let mut part =
            Evaluation::new(Frame { graph: &graph, ..frame }, subject, scale, gates, plan);
        part.run()?;
        if are_alike(&frame, &part.at(0, state), &evaluation.at(0, state)) {
            return Ok(search.finish(state));
        }
    }
    Ok(search(Width::All)?.finish(state))
}

fn are_alike(frame: &Frame<'_>, a: &Grade, b: &Grade) -> bool {
    !frame.is_beyond(Modality::Diamond, a, b) && !frame.is_beyond(Modality::Box, a, b)
}

/// Where `stride` leads from `state` by this transition, if it can take it.
fn across(stride: &Stride, state: StateIndex, (source, step): Transition) -> Option<StateIndex> {
    let (from, to) = if stride.is_converse { (step.state, source) } else { (source, step.state) };
    (from == state && stride.takes(step.action)).then_some(to)
}

impl<'a> Search<'a> {
    fn run(evaluation: &'a Evaluation<'a>, state: StateIndex, width: Width) -> Result<Self> {
        let mut search = Self {
            evaluation,
            width,
            claims: Default::default(),
            pending: vec![((0, state), Modality::Diamond), ((0, state), Modality::Box)],
            answering: Default::default(),
            touching: Default::default(),
            kept: Default::default(),
            chosen: Default::default(),
        };
        let control = &evaluation.frame.settings.control;
        let (mut pulse, mut growth) = (control.silent_pulse(), control.growth(EVALUATING));
        while let Some((node, claim)) = search.pending.pop() {
            let is_plain = search.value(node) == claim.neutral(evaluation.frame.lattice);
            if (width == Width::All || !is_plain) && search.claims.insert((node, claim)) {
                search.prove(node, claim);
            }
            pulse.beat(10 * WORK, 0, 0)?;
            growth.reach((search.claims.len() + search.kept.len()) * CLAIM_BYTES)?;
        }
        Ok(search)
    }

    fn value(&self, (gate, state): Node) -> Grade {
        self.evaluation.at(gate, state)
    }

    fn prove(&mut self, node @ (gate, state): Node, claim: Modality) {
        let of = |input: usize, claim| ((input, state), claim);
        match &self.evaluation.gates[gate] {
            &Gate::Weigh(Modality::Box, [left, right]) => {
                self.pending.extend([of(left, claim.dual()), of(right, claim)])
            }
            &Gate::Complement(input) => self.pending.push(of(input, claim.dual())),
            Gate::Merge(modality, _) | Gate::Step(modality, ..) if *modality == claim => {
                for link in self.choose(node, claim) {
                    link.by.into_iter().for_each(|transition| self.keep(transition));
                    self.pending.push((link.to, claim));
                    self.chosen.entry(node).or_insert(link);
                }
            }
            Gate::Step(_, stride, input) => {
                self.answering.entry(state).or_default().push((gate, claim));
                let kept = self.touching.get(&state).into_iter().flatten();
                let ends = kept.filter_map(|&transition| across(stride, state, transition));
                self.pending.extend(ends.map(|end| ((*input, end), claim)));
            }
            other => self.pending.extend(other.inputs().iter().map(|&input| of(input, claim))),
        }
    }

    fn keep(&mut self, transition @ (source, step): Transition) {
        if !self.kept.insert(transition) {
            return;
        }
        for state in [source, step.state] {
            self.touching.entry(state).or_default().push(transition);
            for &(gate, claim) in self.answering.get(&state).into_iter().flatten() {
                let Gate::Step(_, stride, input) = &self.evaluation.gates[gate] else { continue };
                self.pending
                    .extend(across(stride, state, transition).map(|end| ((*input, end), claim)));
            }
        }
    }

    fn links(&self, (gate, state): Node) -> Vec<Link> {
        let frame = &self.evaluation.frame;
        let Gate::Step(modality, stride, input) = &self.evaluation.gates[gate] else {
            let link = |(cause, &input)| Link {
                to: (input, state),
                offer: self.value((input, state)),
                cause,
                by: None,
            };
            return self.evaluation.gates[gate].inputs().iter().enumerate().map(link).collect();
        };
        let link = |&step: &Move| {
            let to = (*input, step.state);
            let offer = modality.step(frame.lattice, &frame.degree(step.degree), &self.value(to));
            let by = if stride.is_converse {
                (step.state, Move { state, ..step })
            } else {
                (state, step)
            };
            Link { to, offer, cause: step.state.index(), by: Some(by) }
        };
        frame.moves(stride, state, false).map(link).collect()
    }

    /// The links that give a node its value. Of several, it takes a way out of the fixpoint or the cause that
    /// it has recorded, and else one that adds the least to what is kept.
    fn choose(&self, node: Node, claim: Modality) -> Vec<Link> {
        let (frame, value, mut links) =
            (&self.evaluation.frame, self.value(node), self.links(node));
        let is_best = |link: &Link| are_alike(frame, &link.offer, &value);
        if self.width == Width::All {
            return links;
        } else if !links.iter().any(is_best) {
            // Where the order is not linear, it may take several offers together.
            let mut so_far = claim.neutral(frame.lattice);
            links.retain(|link| {
                let merged = claim.merge(frame.lattice, &so_far, &link.offer);
                std::mem::replace(&mut so_far, merged) != so_far
            });
            return links;
        }
        links.retain(is_best);
        let cause = self.evaluation.causes.get(&node.0).map(|causes| *causes.get(node.1) as usize);
        let merit = |link: &&Link| {
            let is_kept = link.by.is_some_and(|transition| self.kept.contains(&transition));
            let is_known = link.by.is_some() && self.touching.contains_key(&link.to.1);
            let blocks = &self.evaluation.plan.block_of;
            let is_exit = blocks[link.to.0] != blocks[node.0];
            (
                is_exit,
                Some(link.cause) == cause,
                is_kept,
                self.claims.contains(&(link.to, claim)),
                is_known,
            )
        };
        match self.width {
            Width::One => Vec::from_iter(links.iter().rev().max_by_key(merit).cloned()),
            Width::AllBest | Width::All => links,
        }
    }

    /// Follows the value from the whole formula at `state`, until it ends or comes round.
    fn finish(self, state: StateIndex) -> Support {
        let Evaluation { frame, gates, plan, .. } = *self.evaluation;
        let (mut node, mut line, mut passed) = ((0, state), Vec::new(), HashMap::default());
        let mut has_steps = vec![false; gates.len()];
        for block in plan.blocks.iter() {
            let moves = |&gate: &usize| {
                matches!(gates[gate], Gate::Step(..))
                    || gates[gate].inputs().iter().any(|&it| has_steps[it])
            };
            let moves = block.iter().any(moves);
            block.iter().for_each(|&gate| has_steps[gate] = moves);
        }
        while !passed.contains_key(&node) {
            passed.insert(node, line.len());
            let (gate, value) = (&gates[node.0], self.value(node));
            let is_choice = matches!(gate, Gate::Merge(..) | Gate::Step(..));
            let decides = |link: &Link| {
                link.by.is_none_or(|transition| self.kept.contains(&transition))
                    && (!is_choice || are_alike(&frame, &link.offer, &value))
            };
            // An input with steps has the most to tell, above all one in the same fixpoint.
            let depth = |link: &Link| (has_steps[link.to.0], plan.block_of[link.to.0]);
            let deepest = || self.links(node).into_iter().filter(decides).max_by_key(depth);
            let Some(link) = self.chosen.get(&node).cloned().or_else(deepest) else {
                return Support { kept: self.kept, line, cycle: None, end: node };
            };
            let is_converse = matches!(gate, Gate::Step(_, stride, _) if stride.is_converse);
            line.extend(link.by.map(|transition| (transition, is_converse)));
            node = link.to;
        }
        let cycle = Some(passed[&node]).filter(|&start| start < line.len());
        Support { kept: self.kept, line, cycle, end: node }
    }
}
