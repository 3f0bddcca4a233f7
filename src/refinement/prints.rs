//! Fingerprints: a word for each state that is the same for equivalent states.
//!
//! In a round, each move sets two bits by its action and the print of its target, so neither the order of the moves
//! nor a repeat matters. That takes a few cycles, where an exact split takes hundreds. Different states may keep
//! one print, above all hubs, and the exact splitting then parts them.

use super::bundles::Join;
use super::partition::{Key, Partition};
use super::{System, Weighing};
use crate::control::Control;
use crate::error::Result;
use crate::model::graph::{Move, by_action};
use crate::util::groups::Groups;
use crate::util::parallel;

/// The prints are counted after one round, and then ever more rarely, up to once in so many rounds.
const MOST_UNCOUNTED: usize = 4;

/// They are given up after so many rounds that add under a quarter to their number, as on a long path.
const SLOW_ROUNDS: usize = 32;

/// The states that a thread takes at a time.
const BAND: usize = 1 << 14;

#[inline(always)]
pub(super) fn mix(word: u64) -> u64 {
    let wide = u128::from(word ^ 0x243f_6a88_85a3_08d3) * 0x9e37_79b9_7f4a_7c15;
    wide as u64 ^ (wide >> 64) as u64
}

/// The bits of a move of this `kind` to a state of this `print`.
#[inline(always)]
pub(super) fn bits(kind: u64, print: u64) -> u64 {
    let hash = mix(print ^ kind);
    1 << (hash >> 58) | 1 << (hash >> 52 & 63)
}

/// The print of some `keys`, in their order.
pub(super) fn of_keys(keys: impl Iterator<Item = Key>) -> u64 {
    keys.fold(0, |print, key| {
        mix(mix(print ^ u64::from(key.action))
            ^ (u64::from(key.place) << 32 | key.degree.index() as u64))
    })
}

/// Splits the only block of `partition` by prints.
pub(super) fn split(
    partition: &mut Partition,
    system: System<'_>,
    join: &mut Join<'_>,
    control: &Control,
) -> Result<()> {
    let mut first = |x: usize| {
        let mut joined = |moves: &[Move]| {
            let degrees = moves.iter().map(|step| step.degree);
            let all = degrees
                .fold(moves[0].degree, |all, it| if all == it { all } else { join(all, it) });
            Key::moves(moves[0].action, 0, all)
        };
        let moves = if system.weighing == Weighing::Joined { system.moves(x) } else { &[] };
        of_keys(system.labels(x).chain(by_action(moves).map(&mut joined)))
    };
    let prints = (0..system.graph.len()).map(&mut first).collect();
    split_by_rounds(partition, prints, control, &mut |prints, next| {
        in_bands(next, &|x| {
            let moves = system.moves(x).iter();
            let seen = moves
                .fold(0, |seen, step| seen | bits(system.kind(step), prints[step.state.index()]));
            mix(prints[x]).wrapping_add(mix(seen))
        });
    })
}

/// Writes the `word` of each state, on several threads.
pub(super) fn in_bands(words: &mut [u64], word: &(impl Fn(usize) -> u64 + Sync)) {
    let mut threads = vec![(); parallel::threads(words.len() > BAND)];
    parallel::for_each_in(&mut threads, words.chunks_mut(BAND).enumerate(), |(), (nth, band)| {
        band.iter_mut().zip(nth * BAND..).for_each(|(own, x)| *own = word(x));
    });
}

/// Runs a `round`, which writes the next prints, as long as that pays.
pub(super) fn split_by_rounds(
    partition: &mut Partition,
    mut prints: Vec<u64>,
    control: &Control,
    round: &mut dyn FnMut(&[u64], &mut [u64]),
) -> Result<()> {
    let (mut next, mut numbers) = (vec![0; prints.len()], foldhash::HashMap::default());
    let (mut rounds, mut slow) = (1, 0);
    loop {
        for _ in 0..rounds {
            control.poll()?;
            round(&prints, &mut next);
            std::mem::swap(&mut prints, &mut next);
        }
        let before = numbers.len();
        numbers.clear();
        for (number, &print) in next.iter_mut().zip(&prints) {
            let fresh = numbers.len() as u32;
            *number = u64::from(*numbers.entry(print).or_insert(fresh));
        }
        slow += if 4 * numbers.len() < 5 * before { rounds } else { 0 };
        if numbers.len() <= before || numbers.len() == prints.len() || slow >= SLOW_ROUNDS {
            break;
        }
        rounds = MOST_UNCOUNTED.min(2 * rounds);
    }
    let count = numbers.len();
    drop((numbers, prints));
    let parts = Groups::collect(count, next.iter().map(|&number| number as usize).zip(0..));
    drop(next);
    partition.carve(0, parts.iter().map(|part| part.iter().copied()));
    Ok(())
}
