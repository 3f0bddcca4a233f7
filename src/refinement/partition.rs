//! Blocks of states, which are split by the signatures of some of their states.

use std::hash::BuildHasher;
use std::ops::Range;

use hashbrown::HashTable;

use super::{CLASSES, STATE_BYTES, System};
use crate::control::Control;
use crate::error::Result;
use crate::fuzzy::{Birth, Tree};
use crate::model::graph::{ActionId, DegreeId, PropositionId};
use crate::util::groups::Groups;

/// One thing on which the states of a block must agree.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Key {
    /// An action, or a number above all actions for the other sorts of key.
    pub action: u32,
    pub place: u32,
    pub degree: DegreeId,
}

impl Key {
    pub fn moves(action: ActionId, place: u32, degree: DegreeId) -> Self {
        Self { action: action.index() as u32, place, degree }
    }

    pub fn label(proposition: PropositionId, degree: DegreeId) -> Self {
        Self { action: u32::MAX, place: proposition.index() as u32, degree }
    }

    pub fn mark(mark: u32) -> Self {
        Self { action: u32::MAX - 1, place: mark, degree: DegreeId::default() }
    }
}

pub(super) struct Block {
    /// Where its states lie.
    range: Range<u32>,
    /// Where they lay when it was split off. Later splits only reorder the states within that.
    pub first_range: Range<u32>,
    pub birth: Birth,
}

/// The largest part of a block that splits keeps its number, so a state gets a new one at most `log n` times.
pub(super) struct Partition {
    /// The states of a block lie side by side.
    states: Vec<u32>,
    positions: Vec<u32>,
    pub block_of: Vec<u32>,
    pub blocks: Vec<Block>,
    /// The time that the next splits get.
    pub time: u32,
    /// The different signatures since the last split, and where each is among those.
    pub signatures: Groups<Key>,
    numbers: HashTable<u32>,
    hasher: foldhash::fast::RandomState,
    /// The block, the signature and the state of each state that has been signed, as one number.
    signed: Vec<u128>,
}

impl Partition {
    pub fn new(count: usize, control: &Control) -> Result<Self> {
        control.reserve(CLASSES, count as u64 * STATE_BYTES)?;
        let all = 0..count as u32;
        Ok(Self {
            states: all.clone().collect(),
            positions: all.clone().collect(),
            block_of: vec![0; count],
            blocks: vec![Block { range: all.clone(), first_range: all, birth: Birth::default() }],
            time: 0,
            signatures: Groups::new(),
            numbers: HashTable::new(),
            hasher: Default::default(),
            signed: Vec::new(),
        })
    }

    pub fn at(&self, range: &Range<u32>) -> &[u32] {
        &self.states[range.start as usize..range.end as usize]
    }

    pub fn members(&self, block: usize) -> &[u32] {
        self.at(&self.blocks[block].range)
    }

    #[inline]
    pub fn is_alone(&self, x: usize) -> bool {
        self.blocks[self.block_of[x] as usize].range.len() == 1
    }

    /// The number of the signature that has these `keys`, which are taken out.
    pub fn number(&mut self, keys: &mut Vec<Key>) -> u32 {
        let Self { signatures, numbers, hasher, .. } = self;
        let hash = hasher.hash_one(&keys[..]);
        let known = numbers.find(hash, |&it| signatures[it as usize] == keys[..]).copied();
        let number = known.unwrap_or_else(|| {
            let number = signatures.len() as u32;
            signatures.push(keys.iter().copied());
            numbers.insert_unique(hash, number, |&it| hasher.hash_one(&signatures[it as usize]));
            number
        });
        keys.clear();
        number
    }

    /// Has the next split part `x` from the states that have another `signature`, or none.
    pub fn sign_as(&mut self, x: usize, signature: u32) {
        self.signed
            .push(u128::from(self.block_of[x]) << 64 | u128::from(signature) << 32 | x as u128);
    }

    pub fn sign(&mut self, x: usize, keys: &mut Vec<Key>) {
        let signature = self.number(keys);
        self.sign_as(x, signature);
    }

    pub fn split_by_labels(&mut self, system: System<'_>) {
        let mut keys = Vec::new();
        for x in 0..self.states.len() {
            keys.extend(system.labels(x));
            self.sign(x, &mut keys);
        }
        self.split();
    }

    /// Splits the blocks of the states that have been signed, in time that depends only on those.
    pub fn split(&mut self) {
        let mut signed = std::mem::take(&mut self.signed);
        signed.sort_unstable();
        for of_block in signed.chunk_by(|a, b| a >> 64 == b >> 64) {
            let parts = of_block.chunk_by(|a, b| a >> 32 == b >> 32);
            self.carve(
                (of_block[0] >> 64) as usize,
                parts.map(|part| part.iter().map(|&it| it as u32)),
            );
        }
        signed.clear();
        self.signed = signed;
        // To clear a table takes as long as it is large.
        self.numbers.clear();
        self.numbers.shrink_to(4 * self.signatures.len().max(4), |_| 0);
        self.signatures.clear();
    }

    /// Splits a `block` into these `parts` and the rest.
    pub fn carve(&mut self, block: usize, parts: impl Iterator<Item = impl Iterator<Item = u32>>) {
        let Range { mut start, end } = self.blocks[block].range;
        let (mut largest, birth) = (0..0, Birth { parent: block as u32, time: self.time });
        let mut add = |this: &mut Self, mut part: Range<u32>| {
            if part.len() > largest.len() {
                std::mem::swap(&mut part, &mut largest);
            }
            if !part.is_empty() {
                this.blocks.push(Block { range: part.clone(), first_range: part, birth });
            }
        };
        let first_new = self.blocks.len();
        for part in parts {
            let first = start;
            for x in part {
                let (from, displaced) = (self.positions[x as usize], self.states[start as usize]);
                self.states.swap(start as usize, from as usize);
                self.positions.swap(x as usize, displaced as usize);
                start += 1;
            }
            add(self, first..start);
        }
        add(self, start..end);
        self.blocks[block].range = largest;
        for (new, Block { range, .. }) in self.blocks.iter().enumerate().skip(first_new) {
            for &x in &self.states[range.start as usize..range.end as usize] {
                self.block_of[x as usize] = new as u32;
            }
        }
    }

    pub fn into_tree(self) -> Tree {
        let places = self.blocks.iter().map(|block| block.range.start).collect();
        Tree::new(self.block_of, self.blocks.iter().map(|block| block.birth).collect(), places)
    }
}
