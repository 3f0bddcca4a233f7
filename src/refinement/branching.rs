//! Branching bisimulation, whose classes have the same weak moves.
//!
//! A hidden move is *inert* if it has degree 1 and stays within a block, and no hidden move within a block is seen.
//! A state gets the signature of the target of an inert move if that has all its other moves. Otherwise its inert
//! moves count as hidden moves to those signatures, so no signature is longer than the state's own moves (Martens
//! and Laveaux, *Faster signature refinement for branching bisimilarity minimization*).

use super::partition::{Key, Partition};
use super::prints::{self, bits, mix};
use super::{CLASSES, System, Weighing};
use crate::control::Control;
use crate::error::Result;
use crate::fuzzy::Tree;
use crate::model::degrees::Degrees;
use crate::model::graph::{ActionId, Graph, Move};
use crate::util::groups::Groups;

/// How often the average move may be read. Unlike the other refinements, this one can be quadratic.
const EFFORT: usize = 100;

/// About the cycles that reading a move takes, and the bytes of a state or a move in the list of sources.
const MOVE_WORK: u64 = 60;
const SOURCE_BYTES: u64 = 8;

/// In a key, this marks a place as a signature and not a block.
const SIGNATURE: u32 = 1 << 31;

/// In place of a signature: a state that needs none in this round, and one that is still to get its own.
const SETTLED: u32 = u32::MAX;
const DUE: u32 = u32::MAX - 1;

/// The hidden moves that can be inert: those of degree 1 between equal labels.
pub(crate) struct Steps {
    pub action: ActionId,
    /// For each state, in order.
    pub targets: Groups<u32>,
    /// The states in an order in which these lead only to earlier ones.
    pub order: Vec<u32>,
}

struct Branching<'a> {
    system: System<'a>,
    steps: &'a Steps,
    partition: Partition,
    signatures: Vec<u32>,
    /// The sources of the moves into each state, doubled, and plus 1 for a step. They are listed if a block splits.
    sources: Option<Groups<u32>>,
    /// The moves that may still be read.
    effort: usize,
}

/// The classes, unless they take too long to find.
pub(crate) fn coarsest(
    graph: &Graph,
    steps: &Steps,
    degrees: &mut Degrees<'_>,
    control: &Control,
) -> Result<Option<Tree>> {
    let (system, count) = (System::new(graph, Weighing::Joined), graph.len());
    let mut partition = Partition::new(count, control)?;
    split_by_prints(&mut partition, system, steps, control)?;
    let effort = EFFORT * (count + graph.moves.items().len());
    let mut this = Branching {
        system,
        steps,
        partition,
        signatures: vec![SETTLED; count],
        sources: None,
        effort,
    };

    let mut ranks = vec![0u32; count];
    steps.order.iter().zip(0..).for_each(|(&x, rank)| ranks[x as usize] = rank);
    let (mut due, mut keys, mut pulse) =
        (Vec::from_iter(0..count as u32), Vec::new(), control.pulse());
    while !due.is_empty() {
        pulse.next_round();
        let first_new = this.partition.blocks.len();
        due.retain(|&x| !this.partition.is_alone(x as usize));
        let states = due.into_iter().map(|x| x as usize);
        let place = |x: usize| u64::from(this.partition.block_of[x]) << 32 | u64::from(ranks[x]);
        let mut queue: Vec<u64> = states.map(place).collect();
        queue.sort_unstable();
        for of_block in queue.chunk_by(|a, b| a >> 32 == b >> 32) {
            let states = of_block.iter().map(|&it| steps.order[it as u32 as usize] as usize);
            let work = states.clone().map(|x| this.sign(x, &mut keys, degrees)).sum();
            states.for_each(|x| this.signatures[x] = SETTLED);
            this.partition.split();
            let Some(left) = this.effort.checked_sub(work) else { return Ok(None) };
            this.effort = left;
            pulse.beat(MOVE_WORK * work as u64, this.partition.blocks.len(), count)?;
        }
        drop(queue);
        due = this.due_after(first_new, control)?;
    }
    Ok(Some(this.partition.into_tree()))
}

/// A state's print has the visible moves of all states that its steps lead to.
fn split_by_prints(
    partition: &mut Partition,
    system: System<'_>,
    steps: &Steps,
    control: &Control,
) -> Result<()> {
    let count = system.graph.len();
    let (first, mut seen) =
        ((0..count).map(|x| prints::of_keys(system.labels(x))).collect(), vec![0; count]);
    prints::split_by_rounds(partition, first, control, &mut |prints, next| {
        prints::in_bands(&mut seen, &|x| {
            let own = |step: &Move| {
                bits(system.kind(step), prints[step.state.index()])
                    * u64::from(step.action != steps.action)
            };
            system.graph.moves[x].iter().fold(0, |seen, step| seen | own(step))
        });
        for x in steps.order.iter().map(|&x| x as usize) {
            seen[x] = steps.targets[x].iter().fold(seen[x], |all, &y| all | seen[y as usize]);
        }
        prints::in_bands(next, &|x| mix(prints[x]).wrapping_add(mix(seen[x])));
    })
}

impl Branching<'_> {
    /// Gives `x` its signature, and returns the work. The targets of its inert moves must have theirs.
    fn sign(&mut self, x: usize, keys: &mut Vec<Key>, degrees: &mut Degrees<'_>) -> usize {
        let Self { system, steps, partition, signatures, .. } = self;
        let is_inside = |y: usize| partition.block_of[y] == partition.block_of[x];
        let seen = system
            .moves(x)
            .iter()
            .filter(|step| step.action != steps.action || !is_inside(step.state.index()));
        keys.extend(seen.map(|step| {
            Key::moves(step.action, partition.block_of[step.state.index()], step.degree)
        }));
        let inert = steps.targets[x].iter().filter(|&&y| is_inside(y as usize));
        keys.extend(inert.map(|&y| {
            Key::moves(steps.action, SIGNATURE | signatures[y as usize], Default::default())
        }));
        keys.extend(system.labels(x));
        keys.sort_unstable();
        keys.dedup_by(|next, kept| {
            let is_repeated = (next.action, next.place) == (kept.action, kept.place);
            if is_repeated {
                kept.degree = degrees.join(kept.degree, next.degree);
            }
            is_repeated
        });
        // A signature comes after those that it names, so only the latest can have all the others.
        let latest = keys.iter().rfind(|key| (SIGNATURE..SETTLED).contains(&key.place));
        let inherited = latest.map(|key| key.place - SIGNATURE).filter(|&number| {
            let theirs = &partition.signatures[number as usize];
            keys.iter().filter(|&key| Some(key) != latest).all(|key| {
                let at = theirs
                    .binary_search_by_key(&(key.action, key.place), |it| (it.action, it.place));
                at.is_ok_and(|at| degrees.leq(key.degree, theirs[at].degree))
            })
        });
        signatures[x] =
            inherited.inspect(|_| keys.clear()).unwrap_or_else(|| partition.number(keys));
        partition.sign_as(x, signatures[x]);
        1 + system.moves(x).len()
    }

    /// The states of the blocks from `first_new` on, those with a move into one, and all that reach those inertly. So
    /// a state that is due can do what the settled ones of its block cannot, and is rightly parted from them.
    fn due_after(&mut self, first_new: usize, control: &Control) -> Result<Vec<u32>> {
        let Self { system: System { graph, .. }, steps, partition, signatures, sources, effort } =
            self;
        let (mut due, mut done) = (Vec::new(), 0);
        if first_new == partition.blocks.len() {
            return Ok(due);
        } else if sources.is_none() {
            control.reserve(
                CLASSES,
                (graph.len() + graph.moves.items().len()) as u64 * SOURCE_BYTES,
            )?;
        }
        let sources = sources.get_or_insert_with(|| {
            let is_step = |x: usize, step: &Move| {
                step.action == steps.action
                    && steps.targets[x].binary_search(&(step.state.index() as u32)).is_ok()
            };
            Groups::collect(
                graph.len(),
                graph.moves.pairs().map(|(x, step)| {
                    (step.state.index(), 2 * x as u32 + u32::from(is_step(x, step)))
                }),
            )
        });
        let mut mark = |due: &mut Vec<u32>, x: u32| {
            if !partition.is_alone(x as usize)
                && std::mem::replace(&mut signatures[x as usize], DUE) != DUE
            {
                due.push(x);
            }
        };
        for &y in (first_new..partition.blocks.len()).flat_map(|new| partition.members(new)) {
            mark(&mut due, y);
            sources[y as usize].iter().for_each(|&it| mark(&mut due, it / 2));
        }
        while let Some(&y) = due.get(done) {
            let is_inert = |&&it: &&u32| {
                it % 2 == 1 && partition.block_of[it as usize / 2] == partition.block_of[y as usize]
            };
            sources[y as usize].iter().filter(is_inert).for_each(|&it| mark(&mut due, it / 2));
            (done, *effort) = (done + 1, effort.saturating_sub(sources[y as usize].len()));
        }
        Ok(due)
    }
}
