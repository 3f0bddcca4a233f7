//! The states that refinement cannot tell apart, within one model and between a model and its copy.
//!
//! The chances of lookalikes are equal in exact arithmetic, but the competition magnifies rounding until
//! it favours one of them. So they are found here, in integers. A state's *colour* is a hash of its labels
//! and of the colours that its moves lead to.

use std::hash::{BuildHasher, Hash};

use foldhash::HashMap;

use super::competition::ROUNDS;
use super::gauge::Gauge;
use super::network::{Network, Rank};
use super::operator::Question;
use super::table::{Similarities, cell, cell_mut};
use crate::control::Control;
use crate::error::Result;
use crate::kind::MoveDirection;
use crate::util::both::Both;
use crate::util::sort::order_of;

/// Two different lists of moves may sum to one colour by chance, so a copy is checked before it counts.
pub(super) fn hashed(value: impl Hash) -> u64 {
    foldhash::quality::FixedState::default().hash_one(value)
}

/// Classes of states that have the same labels and, to some depth, the same moves into such classes.
#[derive(Clone)]
pub(super) struct Lookalikes {
    pub colours: Vec<u64>,
    /// For each colour, its first state and the number of its states.
    classes: HashMap<u64, (Rank, usize)>,
}

impl Lookalikes {
    /// `marks` tells apart the states that the question does.
    pub fn of(
        network: &Network,
        marks: &[u64],
        direction: MoveDirection,
        rounds: usize,
        control: &Control,
    ) -> Result<Self> {
        let first = network.labels.iter().zip(marks).map(|(labels, &mark)| {
            labels.iter().fold(mark, |colour, label| hashed((colour, label.0, label.1.to_bits())))
        });
        let mut this = Self { colours: first.collect(), classes: HashMap::default() };
        this.refine(network, direction, rounds, control)?;
        Ok(this)
    }

    /// Runs up to so many `rounds`, until one parts no class. Returns how many it ran.
    fn refine(
        &mut self,
        network: &Network,
        direction: MoveDirection,
        rounds: usize,
        control: &Control,
    ) -> Result<usize> {
        for round in 1..=rounds {
            control.poll()?;
            let next = network.links.iter().zip(&self.colours).map(|(links, colour)| {
                let followed = links.iter().filter(|link| match direction {
                    MoveDirection::Forward => !link.way.is_converse(),
                    MoveDirection::Backward => link.way.is_converse(),
                    MoveDirection::Both => true,
                });
                let seen = followed.map(|link| {
                    hashed((link.way, link.weight.to_bits(), self.colours[link.other.index()]))
                });
                hashed((colour, seen.fold(0, u64::wrapping_add)))
            });
            self.colours = next.collect();
            let before = self.classes.len();
            self.classes.clear();
            for (state, &colour) in self.colours.iter().enumerate() {
                self.classes.entry(colour).or_insert((Rank::new(state), 0)).1 += 1;
            }
            if self.classes.len() == before {
                return Ok(round);
            }
        }
        Ok(rounds)
    }

    /// How many states are like `state`, itself included.
    pub fn count(&self, state: Rank) -> usize {
        self.classes[&self.colours[state.index()]].1
    }

    /// Gives the columns of each class their mean in every row, which is what they have without rounding.
    pub fn level(&self, chances: &mut Similarities, control: &Control) -> Result<()> {
        let classes = self.colours.iter().map(|colour| self.classes[colour]);
        let shared: Vec<_> = classes.enumerate().filter(|(_, class)| class.1 > 1).collect();
        let mut sums = vec![0.0; self.colours.len()];
        for row in chances.tiles.chunks_exact_mut(chances.stride) {
            control.poll()?;
            shared.iter().for_each(|(_, (first, _))| sums[first.index()] = 0.0);
            shared.iter().for_each(|&(u, (first, _))| sums[first.index()] += cell(row, u));
            shared.iter().for_each(|&(u, (first, size))| {
                *cell_mut(row, u) = sums[first.index()] / size as f32
            });
        }
        Ok(())
    }

    /// Gives the first state of a `colour`, or the last, a colour of its own. If all its states have the
    /// same links, they may be taken in any order, and each gets one.
    fn single_out(&mut self, network: &Network, colour: u64, from_the_last: bool) {
        let mut members: Vec<usize> =
            (0..network.len()).filter(|&x| self.colours[x] == colour).collect();
        if from_the_last {
            members.reverse();
        }
        let are_twins =
            members.windows(2).all(|two| network.links[two[0]] == network.links[two[1]]);
        let count = if are_twins { members.len() } else { 1 };
        for (nth, &x) in members.iter().take(count).enumerate() {
            self.colours[x] = hashed((colour, nth));
        }
    }
}

/// The partners under which the right network is the left one, if refinement finds such.
///
/// Where it leaves several states alike, one of each side is singled out and it goes on. A choice is never
/// taken back, so a copy of a very regular graph may be missed. On the right, `from_the_last` chooses the
/// other way round, which gives another copy if there is a symmetry.
pub(super) fn copy(
    Question { networks, settings, .. }: Question<'_>,
    known: &[Option<Rank>],
    from_the_last: bool,
) -> Result<Option<Vec<Option<Rank>>>> {
    let ([left, right], control) = (networks, &settings.control);
    if left.len() != right.len() || left.links.items().len() != right.links.items().len() {
        return Ok(None);
    }
    let mut marks = [vec![0; left.len()], vec![0; right.len()]];
    for (x, u) in known.iter().enumerate().filter_map(|(x, u)| Some((x, u.as_ref()?.index()))) {
        (marks[0][x], marks[1][u]) = (hashed(x), hashed(x));
    }
    let start = |side: usize| {
        Lookalikes::of(&networks[side], &marks[side], MoveDirection::Both, 1, control)
    };
    let [mut own, mut other] = [start(0)?, start(1)?];
    // One round for each state lets the first refinement end, and costs about as much as the competition.
    let mut rounds_left = left.len() + 2 * ROUNDS;
    loop {
        let rounds = own.refine(left, MoveDirection::Both, rounds_left, control)?;
        other.refine(right, MoveDirection::Both, rounds, control)?;
        rounds_left -= rounds;
        let is_matched = |(colour, class): (&u64, &(Rank, usize))| {
            other.classes.get(colour).is_some_and(|theirs| theirs.1 == class.1)
        };
        if !own.classes.iter().all(is_matched) {
            return Ok(None);
        }
        // Choosing by colour, and not by name, keeps the choices the same for any names.
        let shared = own.classes.iter().filter(|(_, class)| class.1 > 1).map(|(&colour, _)| colour);
        let Some(colour) = shared.min().filter(|_| rounds_left > 0) else { break };
        own.single_out(left, colour, false);
        other.single_out(right, colour, from_the_last);
    }
    let mut partners = vec![None; left.len()];
    let [own, other] = [own, other].map_both(|side| order_of(side.colours.into_iter()));
    own.into_iter().zip(other).for_each(|(x, u)| partners[x] = Some(Rank::new(u)));
    let gauge = Gauge::new(networks);
    let is_copied = |(x, &u): (usize, &Rank)| {
        let mut is_same = left.labels[x] == right.labels[u.index()];
        gauge.each(Rank::new(x), u, &partners, |own, theirs| is_same &= own == theirs);
        is_same
    };
    Ok(partners.iter().flatten().enumerate().all(is_copied).then_some(partners))
}
