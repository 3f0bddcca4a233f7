//! Gathers entries in any order and turns them into a model. Builders and readers all end here.

mod finish;

use std::ops::{Deref, DerefMut};

use super::graph::DegreeId;
use crate::error::Result;
use crate::fuzzy::StateIndex;
use crate::lattice::ResiduatedLattice;
use crate::util::names::Names;
use crate::util::{IndexSet, memory};

/// Memory is checked once for this many entries.
const BATCH: usize = 1 << 13;

const MODEL: &str = "the model";

/// The origin of an entry that comes from another model. Lines and entries count from 1.
pub(crate) const COPIED: usize = 0;

/// What to do when one label or transition is given two different degrees.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Duplicates {
    /// Refuse, naming both places.
    #[default]
    Refuse,
    /// Keep their join: on a chain the better, which among costs is the lesser.
    Max,
    /// Add the degrees of a transition as numbers, equal ones too. A sum that is no degree is refused, and
    /// so are two degrees for a label.
    Sum,
}

/// A label, a transition or an initial state. `name` is its proposition or action, if it has one.
/// Only a transition's target is not its source.
#[derive(Clone, Copy, Debug, Default)]
struct Entry {
    source: StateIndex,
    name: u32,
    target: StateIndex,
    degree: DegreeId,
    /// A line or entry number, for messages.
    origin: u32,
}

impl Entry {
    /// What two entries share if one repeats the other.
    fn key(&self) -> (StateIndex, u32, StateIndex) {
        (self.source, self.name, self.target)
    }
}

/// All entries of one sort.
#[derive(Clone, Debug, Default)]
struct Section {
    names: Names,
    entries: Vec<Entry>,
}

/// The names in one field of all transitions.
#[cfg(feature = "io")]
pub(crate) struct Spread {
    /// How many different ones there are.
    pub names: usize,
    /// How many of them are also the source of a transition.
    pub sources: usize,
}

/// The entries so far, with their degrees as positions. This part is the same for every lattice.
#[derive(Clone, Debug)]
pub(crate) struct Gathered {
    pub duplicates: Duplicates,
    states: Names,
    labels: Section,
    moves: Section,
    initial: Section,
    /// Whether the initial states have been listed, even if there are none.
    pub has_start: bool,
    /// Among so many first transitions, a repeat is refused even if its degree is the same.
    watched: usize,
    /// The entries that may still come before memory is checked again.
    room: usize,
}

/// The entries so far, and the degrees at their positions.
#[derive(Clone, Debug)]
pub(crate) struct Collector<L: ResiduatedLattice> {
    pub lattice: L,
    degrees: IndexSet<L::Value>,
    gathered: Gathered,
}

impl<L: ResiduatedLattice> Deref for Collector<L> {
    type Target = Gathered;

    fn deref(&self) -> &Gathered {
        &self.gathered
    }
}

impl<L: ResiduatedLattice> DerefMut for Collector<L> {
    fn deref_mut(&mut self) -> &mut Gathered {
        &mut self.gathered
    }
}

impl<L: ResiduatedLattice> Collector<L> {
    /// The first degree is always 0.
    pub fn new(lattice: L) -> Self {
        Self { degrees: [lattice.zero()].into_iter().collect(), lattice, gathered: Gathered::new() }
    }

    pub fn degree(&mut self, value: L::Value) -> DegreeId {
        DegreeId::new(self.degrees.insert_full(value).0)
    }

    /// Refuses if the system has no memory for what comes. Readers call it before each entry.
    #[inline(always)]
    pub fn make_room(&mut self) -> Result<()> {
        /// The hash of a degree and its slot in the table.
        const INDEX_BYTES: usize = 20;

        self.room -= 1;
        if self.room > 0 {
            return Ok(());
        }
        let degrees = memory::increase(self.degrees.len(), self.degrees.capacity(), BATCH);
        self.ensure_batch(degrees as u64 * (size_of::<L::Value>() + INDEX_BYTES) as u64)
    }
}

impl Gathered {
    fn new() -> Self {
        Self {
            duplicates: Duplicates::default(),
            states: Names::default(),
            labels: Section::default(),
            moves: Section::default(),
            initial: Section::default(),
            has_start: false,
            watched: 0,
            room: BATCH,
        }
    }

    #[inline]
    pub fn state(&mut self, name: &str) -> StateIndex {
        StateIndex::new(self.states.intern(name))
    }

    #[inline(always)]
    pub fn label(&mut self, state: StateIndex, proposition: &str, degree: DegreeId, origin: usize) {
        self.labels.add([state, state], proposition, degree, origin);
    }

    #[inline(always)]
    pub fn transition(
        &mut self,
        ends: [StateIndex; 2],
        action: &str,
        degree: DegreeId,
        origin: usize,
    ) {
        self.moves.add(ends, action, degree, origin);
    }

    pub fn initial(&mut self, state: StateIndex, degree: DegreeId, origin: usize) {
        self.has_start |= origin != COPIED;
        self.initial.add([state, state], "", degree, origin);
    }

    pub fn forget_initial(&mut self) {
        (self.initial, self.has_start) = (Section::default(), false);
    }

    /// Drops each entry of another model that has been given anew.
    pub fn drop_replaced(&mut self) {
        let is_copied = |entry: &Entry| entry.origin as usize == COPIED;
        for Section { entries, .. } in [&mut self.labels, &mut self.moves, &mut self.initial] {
            // What was copied comes first.
            if entries.first().is_some_and(is_copied) {
                let given: foldhash::HashSet<_> =
                    entries.iter().filter(|entry| !is_copied(entry)).map(Entry::key).collect();
                entries.retain(|entry| !(is_copied(entry) && given.contains(&entry.key())));
            }
        }
    }

    #[cfg(feature = "io")]
    pub fn states(&self) -> &Names {
        &self.states
    }

    /// Has [`finish`](Collector::finish) refuse any repeat among the transitions so far.
    #[cfg(feature = "io")]
    pub fn refuse_repeats(&mut self) {
        self.watched = self.moves.entries.len();
    }

    /// Adds each transition so far in the other direction too.
    #[cfg(feature = "io")]
    pub fn mirror_transitions(&mut self) -> Result<()> {
        let entries = &mut self.moves.entries;
        let count = entries.len();
        memory::ensure(MODEL, size_of_val(&entries[..]) as u64, None)?;
        entries.reserve_exact(count);
        entries.extend_from_within(..);
        for entry in &mut entries[count..] {
            std::mem::swap(&mut entry.source, &mut entry.target);
        }
        Ok(())
    }

    /// Checks the memory for the next batch of entries, whose degrees take `bytes`.
    #[cold]
    fn ensure_batch(&mut self, mut bytes: u64) -> Result<()> {
        self.room = BATCH;
        bytes += self.states.increase(2 * BATCH);
        for section in [&self.labels, &self.moves, &self.initial] {
            bytes += section.names.increase(BATCH) + memory::list_increase(&section.entries, BATCH);
        }
        memory::ensure(MODEL, bytes, None)
    }

    /// Names the states by their indices, for entries that were given by index.
    pub fn number_states(&mut self, count: usize) {
        self.states = Names::numbers(count);
    }

    /// Makes room for the entries that a text of `bytes` probably has.
    pub fn expect_bytes(&mut self, bytes: usize) {
        let count = (bytes / 12).min(1 << 22);
        // Room that is never used is never touched either, but it takes up address space.
        if memory::ensure(MODEL, (4 * count * size_of::<Entry>()) as u64, None).is_ok() {
            for section in [&mut self.labels, &mut self.moves] {
                let _ = section.entries.try_reserve(count);
            }
        }
    }

    /// The number of transitions so far that have degree 0.
    #[cfg(feature = "io")]
    pub fn zero_transitions(&self) -> usize {
        self.moves.entries.iter().filter(|entry| entry.degree.index() == 0).count()
    }

    /// What the second and the third field of the paper's transitions look like, so far.
    #[cfg(feature = "io")]
    pub fn targets_and_actions(&self) -> [Spread; 2] {
        let mut is_source = vec![false; self.states.len()];
        let mut is_target = vec![false; self.states.len()];
        for entry in &self.moves.entries {
            is_source[entry.source.index()] = true;
            is_target[entry.target.index()] = true;
        }
        let targets = || is_source.iter().zip(&is_target).filter(|state| *state.1);
        let actions = &self.moves.names;
        let as_states = actions.iter().filter_map(|action| self.states.position(action));
        [
            Spread {
                names: targets().count(),
                sources: targets().filter(|state| *state.0).count(),
            },
            Spread { names: actions.len(), sources: as_states.filter(|&x| is_source[x]).count() },
        ]
    }

    /// The numbers of labels and of transitions so far.
    #[cfg(feature = "io")]
    pub fn counts(&self) -> (usize, usize) {
        (self.labels.entries.len(), self.moves.entries.len())
    }

    /// With no transition at all, a label whose proposition is also the name of a state.
    pub fn edge_like_label(&self) -> Option<(&str, usize)> {
        let labels = self.labels.entries.iter().filter(|_| self.moves.entries.is_empty());
        let mut named = labels.map(|e| (&self.labels.names[e.name as usize], e.origin as usize));
        named.find(|(name, _)| self.states.position(name).is_some())
    }
}

impl Section {
    #[inline(always)]
    fn add(
        &mut self,
        [source, target]: [StateIndex; 2],
        name: &str,
        degree: DegreeId,
        origin: usize,
    ) {
        let (name, origin) = (self.names.intern(name) as u32, origin as u32);
        self.entries.push(Entry { source, name, target, degree, origin });
    }
}
