//! Turns the challenger's winning strategy into a short formula.
//!
//! The witness of a pair is 1 at its left state and at most the goal at its right state. A forth
//! challenge of degree `w` gives `w → ⟨a⟩⋀ witnesses`, and a back challenge `[a]⋁ w′ ⊗ witnesses`.

use super::effort::Bounded;
use super::probe::Probe;
use super::report::Step;
use super::search::{Position, Reply, Search};
use super::writer::{Style, Writer};
use crate::kind::Side;
use crate::lattice::ResiduatedLattice;
use crate::lattice::grade::{Grade, Grades};
use crate::logic::Modality;
use crate::logic::dag::{Dag, NodeId};
use crate::pair::Pair;
use crate::simulation::conditions::Demand;
use crate::util::both::Both;
use crate::util::sort::sort_by_word;

/// Looking through this many witnesses of a pair counts as one step.
const WITNESSES_PER_STEP: usize = 16;

/// A formula, and the play against the best replies that it describes.
pub(super) struct Proof {
    pub formula: Dag<Grade>,
    pub steps: Vec<Step<Grades>>,
}

/// The formula `weight → bare`. At the top, `bare` alone separates the states as well.
#[derive(Clone)]
struct Witness {
    weight: Grade,
    bare: NodeId,
    /// It is at most this at the right state.
    attains: Grade,
    depth: usize,
}

/// The demand that forces a pair soonest, with the fewest replies to beat.
struct Choice<'a> {
    position: Position,
    demand: Demand,
    replies: Vec<Reply<'a>>,
    /// The number of `replies`, from the last, that `parts` deal with.
    handled: usize,
    parts: Vec<NodeId>,
}

/// `None` if no single challenge forces a position, which can happen only off a chain.
pub(super) fn write<'a>(
    search: &mut Search<'a>,
    root: Position,
    style: Style,
) -> Bounded<Option<Proof>> {
    search.looks = u64::MAX;
    let lattice = search.conditions.lattice;
    let probes = search.conditions.models.map_both(|model| Probe::new(model, search.effort));
    let mut author =
        Author { writer: Writer::new(lattice, style), probes, search, written: Default::default() };
    if root.goal == lattice.one() {
        let one = author.writer.constant(lattice.one());
        return Ok(Some(Proof { formula: author.writer.finish(one), steps: Vec::new() }));
    }
    let Some(witness) = author.witness(root.clone())? else { return Ok(None) };
    let whole = match style {
        Style::Short => witness.bare,
        Style::Sturdy => author.writer.at_least(&witness.weight, witness.bare),
    };
    Ok(Some(Proof { formula: author.writer.finish(whole), steps: author.best_play(root)? }))
}

struct Author<'s, 'a> {
    search: &'s mut Search<'a>,
    writer: Writer<'a>,
    probes: [Probe<'a>; 2],
    written: foldhash::HashMap<Pair, Vec<Witness>>,
}

impl<'a> Author<'_, 'a> {
    fn best_play(&mut self, root: Position) -> Bounded<Vec<Step<Grades>>> {
        let conditions = self.search.conditions;
        let (mut steps, mut next) = (Vec::new(), Some(root));
        while let Some(position) = next.take()
            && let Some(Choice { position, demand, replies, .. }) = self.choose(position)?
        {
            let best = replies.last();
            steps.push(Step::new(
                conditions,
                position.pair,
                demand,
                best.map(|reply| (reply.degree, reply.next)),
            ));
            let open = best.filter(|reply| reply.goal != conditions.lattice.one());
            next = open.map(|reply| reply.within(position.depth - 1));
        }
        Ok(steps)
    }

    fn choose(&mut self, mut position: Position) -> Bounded<Option<Choice<'a>>> {
        let choice = |position, demand, replies| Choice {
            position,
            demand,
            replies,
            handled: 0,
            parts: Vec::new(),
        };
        if let Some(label) = self.search.label_within(position.pair, &position.goal) {
            return Ok(Some(choice(Position { depth: 0, ..position }, label, Vec::new())));
        }
        position.depth = self.search.soonest(&position)?;
        let Some(below) = position.depth.checked_sub(1) else { return Ok(None) };
        // All replies to all moves of a hub would not fit, so they are only counted here.
        let one = self.search.conditions.lattice.one();
        let mut options = Vec::new();
        for demand in self.search.conditions.moves(position.pair) {
            if let Ok(replies) = self.search.replies(&position, demand)? {
                let open = replies.iter().filter(|reply| reply.goal != one).count();
                options.push((demand, open));
                if open == 0 {
                    break;
                }
            }
        }
        sort_by_word(&mut options, |&(_, open)| open as u64);
        'options: for (demand, _) in options {
            let Ok(replies) = self.search.replies(&position, demand)? else { continue };
            for reply in replies.iter().rev() {
                if !self.search.forces(reply.within(below))? {
                    continue 'options;
                }
            }
            return Ok(Some(choice(position, demand, replies)));
        }
        Ok(None)
    }

    /// Writes the witnesses of the replies before that of the pair, on a stack of its own.
    fn witness(&mut self, root: Position) -> Bounded<Option<Witness>> {
        let (effort, mut stack) = (self.search.effort, Vec::from_iter(self.choose(root)?));
        let bytes = |choice: &Choice<'_>| size_of_val(choice) + size_of_val(&choice.replies[..]);
        while let Some(mut choice) = stack.pop() {
            if let Some(unwritten) = self.gather_parts(&mut choice)? {
                let Some(next) = self.choose(unwritten)? else { break };
                effort.hold(bytes(&next))?;
                stack.extend([choice, next]);
                continue;
            }
            let witness = self.assemble(&mut choice)?;
            if stack.is_empty() {
                return Ok(Some(witness));
            }
            effort.release(bytes(&choice));
            effort.hold(2 * size_of::<Witness>())?;
            self.written.entry(choice.position.pair).or_default().push(witness);
        }
        Ok(None)
    }

    /// Deals with the replies of `choice`, up to the first whose witness is not written yet.
    fn gather_parts(&mut self, choice: &mut Choice<'a>) -> Bounded<Option<Position>> {
        let lattice = self.search.conditions.lattice;
        let Demand::Move(side, _) = choice.demand else { return Ok(None) };
        for reply in choice.replies.iter().rev().skip(choice.handled) {
            if reply.goal == lattice.one() {
                // The reply is too weak as it stands. A box must still allow it.
                choice.parts.extend(
                    (side == Side::Right).then(|| self.writer.constant(reply.degree.clone())),
                );
            } else if !self.any_beats(side, &choice.parts, reply)? {
                let serves = |witness: &&Witness| {
                    witness.depth < choice.position.depth
                        && lattice.leq(&witness.attains, &reply.goal)
                };
                self.search.effort.spend(
                    self.written.get(&reply.next).map_or(0, Vec::len) / WITNESSES_PER_STEP,
                )?;
                match self.written.get(&reply.next).into_iter().flatten().find(serves).cloned() {
                    Some(witness) => choice.parts.push(self.part(side, reply, &witness)),
                    None => return Ok(Some(reply.within(choice.position.depth - 1))),
                }
            }
            choice.handled += 1;
        }
        Ok(None)
    }

    /// What `witness` adds under the modality of a challenge by `side`.
    fn part(&mut self, side: Side, reply: &Reply<'a>, witness: &Witness) -> NodeId {
        let divisible = self.search.conditions.claim.traits().divisible;
        // There `w ⊗ (w → φ)` is `w ∧ φ`, and at the right state φ is below `w` anyway.
        if side == Side::Right && divisible && witness.weight == *reply.degree {
            return witness.bare;
        }
        let whole = self.writer.at_least(&witness.weight, witness.bare);
        if side == Side::Left { whole } else { self.writer.scale(reply.degree, whole) }
    }

    fn value(&mut self, side: Side, node: NodeId, pair: Pair) -> Bounded<Grade> {
        self.probes[side.index()].value(&self.writer.dag, node, pair[side])
    }

    /// Whether a part that was written for one reply deals with `reply` too.
    fn beats(&mut self, side: Side, part: NodeId, reply: &Reply<'a>) -> Bounded<bool> {
        let lattice = self.search.conditions.lattice;
        let value = self.value(side.other(), part, reply.next)?;
        Ok(match side {
            Side::Left => lattice.leq(&value, &reply.goal),
            Side::Right => lattice.leq(reply.degree, &value),
        })
    }

    fn any_beats(&mut self, side: Side, parts: &[NodeId], reply: &Reply<'a>) -> Bounded<bool> {
        for &part in parts {
            if self.beats(side, part, reply)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn assemble(&mut self, choice: &mut Choice<'a>) -> Bounded<Witness> {
        let (conditions, lattice) = (self.search.conditions, self.search.conditions.lattice);
        let Position { pair, goal, depth } = choice.position.clone();
        let weight = conditions.weight(choice.demand).clone();
        let (side, step) = match choice.demand {
            Demand::Move(side, step) => (side, step),
            Demand::Label(side, label) => {
                let name = conditions.models[side.index()].proposition_name(label.proposition);
                let bare = self.writer.proposition(name);
                let answer = conditions.answer(pair, choice.demand, |_| lattice.zero());
                let attains = lattice.residuum(&weight, &answer);
                let (weight, bare) = match side {
                    Side::Left => (weight, bare),
                    Side::Right => (lattice.one(), self.writer.at_most(bare, answer)),
                };
                return Ok(Witness { weight, bare, attains, depth });
            }
        };
        self.drop_spare_parts(side, choice)?;
        let action = conditions.models[side.index()].action_name(step.action);
        let (modality, weight) = match side {
            Side::Left => (Modality::Diamond, weight),
            Side::Right => (Modality::Box, lattice.one()),
        };
        // The constants inside can often go, if the witness is weighed by its own value.
        if self.writer.style == Style::Short {
            let plain: Vec<_> =
                choice.parts.iter().map(|&part| self.writer.without_weights(part)).collect();
            let bare = self.writer.modal(modality, action, plain);
            let here = self.value(Side::Left, bare, pair)?;
            let attains = lattice.residuum(&here, &self.value(Side::Right, bare, pair)?);
            if lattice.leq(&attains, &goal) {
                return Ok(Witness { weight: here, bare, attains, depth });
            }
        }
        let bare = self.writer.modal(modality, action, choice.parts.drain(..));
        // Rounding may put the value a little over the goal that it was written for.
        let attains =
            lattice.meet(&goal, &lattice.residuum(&weight, &self.value(Side::Right, bare, pair)?));
        Ok(Witness { weight, bare, attains, depth })
    }

    /// Drops each part whose replies are all beaten by other parts.
    fn drop_spare_parts(&mut self, side: Side, choice: &mut Choice<'a>) -> Bounded<()> {
        if choice.parts.len() < 2 {
            return Ok(());
        }
        let mut beaten_by = vec![0; choice.replies.len()];
        let mut beaten = vec![Vec::new(); choice.parts.len()];
        for (&part, own) in choice.parts.iter().zip(&mut beaten) {
            for (at, reply) in choice.replies.iter().enumerate() {
                if self.beats(side, part, reply)? {
                    own.push(at);
                    beaten_by[at] += 1;
                }
            }
        }
        // Rounding can hide what a part does for its own reply; then all parts stay.
        if beaten_by.contains(&0) {
            return Ok(());
        }
        let mut beaten = beaten.into_iter();
        choice.parts.retain(|_| {
            let own = beaten.next().unwrap_or_default();
            let needed = own.iter().any(|&at| beaten_by[at] == 1);
            own.iter().filter(|_| !needed).for_each(|&at| beaten_by[at] -= 1);
            needed
        });
        Ok(())
    }
}
