//! The order in which the gates of a circuit are evaluated, and at which states.
//!
//! A gate is *anchored* if its form shows that it is 0 except around some given states, as `⟨r⟩@x` is. Its
//! values are spread from there. What only filters such a gate, as `p` does in `⟨r⟩@x ∧ p`, is *probed* at
//! those states. Every other gate is computed at all states.

use super::circuit::Gate;
use super::frame::Modality::{self, Diamond};
use crate::lattice::ResiduatedLattice;
use crate::lattice::grade::{Grade, Grades};
use crate::util::components::heights;
use crate::util::groups::Groups;

/// A probe remembers nothing, so it may pass only so many gates. A step counts as more than half of them, so
/// that a probe never takes two in a row.
const PROBED_GATES: u32 = 32;
const STEP_AS_GATES: u32 = PROBED_GATES / 2 + 1;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Extent {
    Anchored,
    Probed,
    Everywhere,
}

/// What can be read after an evaluation.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Keeps {
    Result,
    /// The value of each gate that is read outside its own fixpoint.
    Values,
    /// The value of every gate, with the causes within fixpoints.
    Causes,
}

pub(super) struct Plan {
    /// The strongly connected components, each sorted, and after those that it reads.
    pub blocks: Groups<usize>,
    pub block_of: Vec<usize>,
    pub extents: Vec<Extent>,
    /// For each gate, the block after which it is read no more.
    pub last_read: Vec<usize>,
    pub keeps: Keeps,
}

impl Plan {
    pub fn new(gates: &[Gate], lattice: &Grades, keeps: Keeps) -> Self {
        let (mut blocks, mut block_of) = (Groups::new(), vec![0; gates.len()]);
        let input = |gate: usize, nth: usize| gates[gate].inputs().get(nth).copied();
        heights(gates.len(), input, |members| {
            members.iter().for_each(|&gate| block_of[gate] = blocks.len());
            blocks.push(members.iter().copied());
        });
        blocks.for_each_mut(<[usize]>::sort_unstable);

        let (mut extents, mut sizes) =
            (vec![Extent::Everywhere; gates.len()], vec![0; gates.len()]);
        for block in blocks.iter() {
            // The gates of a fixpoint are anchored together, or not at all.
            block.iter().for_each(|&gate| extents[gate] = Extent::Anchored);
            let is_anchored = |gate: usize| extents[gate] == Extent::Anchored;
            if block.iter().all(|&gate| keeps_anchor(&gates[gate], lattice.zero(), is_anchored)) {
                continue;
            }
            block.iter().for_each(|&gate| extents[gate] = Extent::Everywhere);
            let gate = &gates[block[0]];
            let own = if matches!(gate, Gate::Step(..)) { STEP_AS_GATES } else { 1 };
            let size = own + gate.inputs().iter().map(|&input| sizes[input]).sum::<u32>();
            sizes[block[0]] = size.min(PROBED_GATES);
            if size <= PROBED_GATES
                && !matches!(gate, Gate::Fix(..))
                && (block[0] != 0 || matches!(gate, Gate::Constant(_)))
            {
                extents[block[0]] = Extent::Probed;
            }
        }

        let mut last_read =
            vec![if keeps == Keeps::Result { 0 } else { blocks.len() }; gates.len()];
        last_read[0] = blocks.len();
        for &gate in blocks.items().iter().rev() {
            let read =
                if extents[gate] == Extent::Probed { last_read[gate] } else { block_of[gate] };
            for &input in gates[gate].inputs() {
                last_read[input] = last_read[input].max(read);
                let is_needed =
                    (extents[gate], extents[input]) == (Extent::Everywhere, Extent::Probed);
                if is_needed && !matches!(gates[input], Gate::Constant(_)) {
                    extents[input] = Extent::Everywhere;
                }
            }
        }
        Self { blocks, block_of, extents, last_read, keeps }
    }

    /// Whether no gate is computed at all states.
    pub fn is_local(&self) -> bool {
        !self.extents.contains(&Extent::Everywhere)
    }
}

/// Whether `gate` is anchored, given which of its inputs are.
fn keeps_anchor(gate: &Gate, zero: Grade, is_anchored: impl Fn(usize) -> bool) -> bool {
    let mut inputs = gate.inputs().iter().copied();
    match gate {
        Gate::Constant(degree) => *degree == zero,
        Gate::State(_) | Gate::Given(_) => true,
        Gate::Merge(Diamond, _) | Gate::Step(Diamond, ..) | Gate::Fix(Diamond, _) => {
            inputs.all(is_anchored)
        }
        Gate::Merge(Modality::Box, _) | Gate::Weigh(Diamond, _) => inputs.any(is_anchored),
        Gate::AtLeast(level, input) => *level != zero && is_anchored(*input),
        Gate::Label(_) | Gate::Complement(_) => false,
        Gate::Weigh(Modality::Box, _)
        | Gate::Step(Modality::Box, ..)
        | Gate::Fix(Modality::Box, _) => false,
    }
}
