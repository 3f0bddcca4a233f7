//! Gathers entries in any order and turns them into a model. Builders and readers all end here.

use super::KripkeModel;
use super::graph::{ActionId, DegreeId, Graph, Label, Move, PropositionId};
use crate::error::{Error, InputFault, Place, Result};
use crate::fuzzy::{Domain, MAX_STATES, StateId};
use crate::lattice::ResiduatedLattice;
use crate::util::IndexSet;
use crate::util::groups::{Groups, sort_by_index};
use crate::util::names::Names;

const MAX_ENTRIES: u64 = 2_000_000_000;

/// What to do when one label or transition is given two different degrees.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Duplicates {
    /// Refuse, naming both places.
    #[default]
    Refuse,
    /// Keep their join: on a chain, the greater.
    Max,
}

/// A label or a transition. `name` is its proposition or action; a label's target is its source.
#[derive(Clone, Copy, Debug, Default)]
struct Entry {
    source: StateId,
    name: u32,
    target: StateId,
    degree: DegreeId,
    /// A line or entry number, for messages.
    origin: u32,
}

/// All labels, or all transitions.
#[derive(Clone, Debug, Default)]
struct Section {
    names: Names,
    entries: Vec<Entry>,
}

#[derive(Clone, Debug)]
pub(crate) struct Collector<L: ResiduatedLattice> {
    pub lattice: L,
    pub duplicates: Duplicates,
    pub initial: Option<StateId>,
    states: Names,
    degrees: IndexSet<L::Value>,
    labels: Section,
    moves: Section,
}

impl<L: ResiduatedLattice> Collector<L> {
    /// The first degree is always 0.
    pub fn new(lattice: L) -> Self {
        Self {
            degrees: [lattice.zero()].into_iter().collect(),
            lattice,
            duplicates: Duplicates::default(),
            initial: None,
            states: Names::default(),
            labels: Section::default(),
            moves: Section::default(),
        }
    }

    #[inline(always)]
    pub fn state(&mut self, name: &str) -> StateId {
        StateId::new(self.states.intern(name))
    }

    #[inline(always)]
    pub fn degree(&mut self, value: L::Value) -> DegreeId {
        DegreeId::new(self.degrees.insert_full(value).0)
    }

    #[inline(always)]
    pub fn label(&mut self, state: StateId, proposition: &str, degree: DegreeId, origin: usize) {
        self.labels.add([state, state], proposition, degree, origin);
    }

    #[inline(always)]
    pub fn transition(
        &mut self,
        ends: [StateId; 2],
        action: &str,
        degree: DegreeId,
        origin: usize,
    ) {
        self.moves.add(ends, action, degree, origin);
    }

    /// Makes room for the entries that a text of `bytes` probably has.
    pub fn expect_bytes(&mut self, bytes: usize) {
        // Room that is never used is never touched either.
        for section in [&mut self.labels, &mut self.moves] {
            let _ = section.entries.try_reserve((bytes / 12).min(1 << 22));
        }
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

    /// `place` tells where the entry of a given origin stands.
    pub fn finish(mut self, place: &dyn Fn(usize) -> Place) -> Result<KripkeModel<L>> {
        if self.states.is_empty() {
            return Err(InputFault::Empty.at(Place::default()));
        }
        let entries = self.labels.entries.len() + self.moves.entries.len();
        Error::check_limit("states", self.states.len() as u64, MAX_STATES)?;
        Error::check_limit("labels and transitions", entries as u64, MAX_ENTRIES)?;

        let section = std::mem::take(&mut self.labels);
        let label = |e: &Entry| Label {
            proposition: PropositionId::new(e.name as usize),
            degree: e.degree,
        };
        let describe = |[state, name, _]: [&str; 3]| format!("the label `{state}`, `{name}`");
        let (propositions, labels) = self.arrange(section, label, describe, place)?;

        let section = std::mem::take(&mut self.moves);
        let step = |e: &Entry| Move {
            action: ActionId::new(e.name as usize),
            state: e.target,
            degree: e.degree,
        };
        let describe =
            |[x, action, y]: [&str; 3]| format!("the transition `{x}` –`{action}`→ `{y}`");
        let (actions, moves) = self.arrange(section, step, describe, place)?;

        Ok(KripkeModel {
            lattice: self.lattice,
            states: Domain::of(self.states),
            propositions,
            actions,
            degrees: self.degrees.into_iter().collect(),
            graph: Graph { labels, moves },
            initial: self.initial,
        })
    }

    /// Sorts a section by state, name and target, settles repeats and drops what has degree 0.
    fn arrange<T>(
        &mut self,
        mut section: Section,
        make: impl Fn(&Entry) -> T,
        describe: fn([&str; 3]) -> String,
        place: &dyn Fn(usize) -> Place,
    ) -> Result<(Names, Groups<T>)> {
        let used = section.sort_names();
        let Section { names, entries } = section;
        let mut order: Vec<u32> = (0..entries.len() as u32).collect();
        order = sort_by_index(&order, |&at| entries[at as usize].target.index());
        order = sort_by_index(&order, |&at| entries[at as usize].name as usize);
        let by_source = order.iter().map(|&at| (entries[at as usize].source.index(), at));
        let by_source = Groups::collect(self.states.len(), by_source);

        let mut groups = Groups::with_capacity(self.states.len(), entries.len());
        let mut kept = Vec::<Entry>::new();
        for positions in by_source.iter() {
            for entry in positions.iter().map(|&at| entries[at as usize]) {
                let repeated =
                    |last: &&mut Entry| (last.name, last.target) == (entry.name, entry.target);
                let Some(last) = kept.last_mut().filter(repeated) else {
                    kept.push(entry);
                    continue;
                };
                let [first, second] = [*last, entry].map(|e| &self.degrees[e.degree.index()]);
                if first != second && self.duplicates == Duplicates::Refuse {
                    let [x, y] = [entry.source, entry.target].map(|s| &self.states[s.index()]);
                    let what = describe([x, &names[entry.name as usize], y]);
                    let fault =
                        InputFault::conflict(what, first, second, place(last.origin as usize));
                    return Err(fault.at(place(entry.origin as usize)));
                }
                last.degree = self.degree(self.lattice.join(first, second));
            }
            groups.push(
                kept.drain(..).filter(|entry| entry.degree.index() != 0).map(|entry| make(&entry)),
            );
        }
        Ok((if used == names.len() { names } else { names.iter().take(used).collect() }, groups))
    }
}

impl Section {
    #[inline(always)]
    fn add(&mut self, [source, target]: [StateId; 2], name: &str, degree: DegreeId, origin: usize) {
        let (name, origin) = (self.names.intern(name) as u32, origin as u32);
        self.entries.push(Entry { source, name, target, degree, origin });
    }

    /// Puts the names that have a nonzero entry first, in order, and returns their number.
    fn sort_names(&mut self) -> usize {
        let mut unused = vec![true; self.names.len()];
        self.entries
            .iter()
            .for_each(|entry| unused[entry.name as usize] &= entry.degree.index() == 0);
        let mut order: Vec<usize> = (0..self.names.len()).collect();
        order.sort_by_cached_key(|&old| (unused[old], &self.names[old]));
        let mut renamed = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(&old, new)| renamed[old] = new);
        self.entries.iter_mut().for_each(|entry| entry.name = renamed[entry.name as usize]);
        self.names = order.into_iter().map(|old| &self.names[old]).collect();
        unused.iter().filter(|&&unused| !unused).count()
    }
}
