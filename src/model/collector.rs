//! Gathers entries in any order and turns them into a model. Builders and readers all end here.

use super::KripkeModel;
use super::graph::{ActionId, DegreeId, Graph, Label, Move, PropositionId};
use crate::error::{Error, InputFault, Place, Result};
use crate::fuzzy::{Domain, MAX_STATES, Names, StateId, intern};
use crate::lattice::ResiduatedLattice;
use crate::util::IndexSet;
use crate::util::groups::Groups;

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

    #[inline]
    pub fn state(&mut self, name: &str) -> StateId {
        StateId::new(intern(&mut self.states, name))
    }

    #[inline]
    pub fn degree(&mut self, value: L::Value) -> DegreeId {
        DegreeId::new(self.degrees.insert_full(value).0)
    }

    #[inline]
    pub fn label(&mut self, state: StateId, proposition: &str, degree: DegreeId, origin: usize) {
        self.labels.add([state, state], proposition, degree, origin);
    }

    #[inline]
    pub fn transition(
        &mut self,
        ends: [StateId; 2],
        action: &str,
        degree: DegreeId,
        origin: usize,
    ) {
        self.moves.add(ends, action, degree, origin);
    }

    /// The numbers of labels and of transitions so far.
    #[cfg(feature = "io")]
    pub fn counts(&self) -> (usize, usize) {
        (self.labels.entries.len(), self.moves.entries.len())
    }

    /// With no transition at all, a label whose proposition is also the name of a state.
    pub fn edge_like_label(&self) -> Option<(&str, usize)> {
        let labels = self.labels.entries.iter().filter(|_| self.moves.entries.is_empty());
        let mut named = labels.map(|e| (&*self.labels.names[e.name as usize], e.origin as usize));
        named.find(|(name, _)| self.states.contains(*name))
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
        let Section { mut names, entries } = section;
        let by_source = entries.iter().enumerate().map(|(at, e)| (e.source.index(), at as u32));
        let by_source = Groups::collect(self.states.len(), by_source);
        let mut groups = Groups::with_capacity(self.states.len(), entries.len());
        let (mut keys, mut kept) = (Vec::new(), Vec::new());
        for positions in by_source.iter() {
            keys.clear();
            keys.extend(positions.iter().map(|&at| {
                let entry = &entries[at as usize];
                (u64::from(entry.name) << 32 | entry.target.index() as u64, at)
            }));
            keys.sort_by_key(|key| key.0);
            for repeats in keys.chunk_by(|a, b| a.0 == b.0) {
                let mut entry = entries[repeats[0].1 as usize];
                for other in repeats[1..].iter().map(|key| entries[key.1 as usize]) {
                    let [first, second] = [entry, other].map(|e| &self.degrees[e.degree.index()]);
                    if first != second && self.duplicates == Duplicates::Refuse {
                        let [x, y] = [entry.source, entry.target].map(|s| &*self.states[s.index()]);
                        let what = describe([x, &names[entry.name as usize], y]);
                        let fault =
                            InputFault::conflict(what, first, second, place(entry.origin as usize));
                        return Err(fault.at(place(other.origin as usize)));
                    }
                    entry.degree = self.degree(self.lattice.join(first, second));
                }
                if entry.degree.index() != 0 {
                    kept.push(make(&entry));
                }
            }
            groups.push(kept.drain(..));
        }
        names.truncate(used);
        Ok((names, groups))
    }
}

impl Section {
    #[inline]
    fn add(&mut self, [source, target]: [StateId; 2], name: &str, degree: DegreeId, origin: usize) {
        let (name, origin) = (intern(&mut self.names, name) as u32, origin as u32);
        self.entries.push(Entry { source, name, target, degree, origin });
    }

    /// Puts the names that have a nonzero entry first, in order, and returns their number.
    fn sort_names(&mut self) -> usize {
        let mut unused = vec![true; self.names.len()];
        self.entries
            .iter()
            .for_each(|entry| unused[entry.name as usize] &= entry.degree.index() == 0);
        let mut order: Vec<_> = std::mem::take(&mut self.names).into_iter().enumerate().collect();
        order.sort_unstable_by(|a, b| (unused[a.0], &a.1).cmp(&(unused[b.0], &b.1)));
        let mut renamed = vec![0; order.len()];
        order.iter().zip(0..).for_each(|((old, _), new)| renamed[*old] = new);
        self.entries.iter_mut().for_each(|entry| entry.name = renamed[entry.name as usize]);
        self.names = order.into_iter().map(|(_, name)| name).collect();
        unused.iter().filter(|&&unused| !unused).count()
    }
}
