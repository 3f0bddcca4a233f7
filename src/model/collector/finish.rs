//! Sorts the entries that were gathered, settles repeats, and makes the model.

use std::sync::Arc;

use dashu_ratio::RBig;

use super::{Collector, Duplicates, Entry, Gathered, MODEL, Section};
use crate::error::{DegreeError, Error, InputFault, Place, Result};
use crate::fuzzy::{Domain, MAX_STATES, StateIndex};
use crate::lattice::values::number::{parse_number, spelled};
use crate::lattice::{ResiduatedLattice, read_degree};
use crate::message::{Advice, Remedy};
use crate::model::KripkeModel;
use crate::model::graph::{ActionId, DegreeId, Graph, Label, Move, PropositionId};
use crate::util::both::Both;
use crate::util::groups::Groups;
use crate::util::names::Names;
use crate::util::sort::order_by;
use crate::util::{IndexMap, IndexSet, memory};

const MAX_ENTRIES: u64 = 2_000_000_000;

/// The bytes that sorting a model takes for each state, and for each entry.
const SORTING_STATE: u64 = 48;
const SORTING_ENTRY: u64 = 28;

/// What settling repeats needs of the degrees.
trait Degrees {
    fn join(&mut self, ids: [DegreeId; 2]) -> DegreeId;

    fn spell(&self, id: DegreeId) -> String;

    fn read(&mut self, text: &str) -> Result<DegreeId, DegreeError>;
}

impl<L: ResiduatedLattice> Degrees for (&L, &mut IndexSet<L::Value>) {
    fn join(&mut self, ids: [DegreeId; 2]) -> DegreeId {
        let (lattice, degrees) = self;
        let join = lattice.join(&degrees[ids[0].index()], &degrees[ids[1].index()]);
        DegreeId::new(degrees.insert_full(join).0)
    }

    fn spell(&self, id: DegreeId) -> String {
        self.1[id.index()].to_string()
    }

    fn read(&mut self, text: &str) -> Result<DegreeId, DegreeError> {
        Ok(DegreeId::new(self.1.insert_full(read_degree(self.0, text)?).0))
    }
}

fn describe_transition([x, action, y]: [&str; 3]) -> String {
    format!("the transition `{x}` –`{action}`→ `{y}`")
}

/// A model, but for its lattice and its degrees.
struct Finished {
    states: Domain,
    propositions: Names,
    actions: Names,
    graph: Arc<Graph>,
    initial: Vec<(StateIndex, DegreeId)>,
}

impl<L: ResiduatedLattice> Collector<L> {
    /// `place` tells where the entry of a given origin stands.
    pub fn finish(self, place: &dyn Fn(usize) -> Place) -> Result<KripkeModel<L>> {
        let Self { lattice, mut degrees, gathered } = self;
        let has_start = gathered.has_start;
        let Finished { states, propositions, actions, graph, initial } =
            gathered.arrange_all(&mut (&lattice, &mut degrees), place)?;
        let (degrees, starts_nowhere) =
            (degrees.into_iter().collect(), has_start && initial.is_empty());
        Ok(KripkeModel {
            lattice,
            states,
            propositions,
            actions,
            degrees,
            graph,
            initial,
            starts_nowhere,
        })
    }
}

impl Gathered {
    fn arrange_all(
        mut self,
        degrees: &mut dyn Degrees,
        place: &dyn Fn(usize) -> Place,
    ) -> Result<Finished> {
        if self.states.is_empty() {
            return Err(InputFault::Empty.at(Place::default()));
        }
        let entries = self.labels.entries.len() + self.moves.entries.len();
        Error::check_limit("states", self.states.len() as u64, MAX_STATES)?;
        Error::check_limit("labels and transitions", entries as u64, MAX_ENTRIES)?;
        let sorting = self.states.len() as u64 * SORTING_STATE + entries as u64 * SORTING_ENTRY;
        memory::ensure(MODEL, sorting, None)?;

        let initial = self.initial_states(degrees, place)?;
        let section = std::mem::take(&mut self.labels);
        let describe = |[state, name, _]: [&str; 3]| format!("the label `{state}`, `{name}`");
        let (propositions, labels) = self.arrange(&section, describe, degrees, place)?;
        let labels = labels.map(|step| Label {
            proposition: PropositionId::new(step.action.index()),
            degree: step.degree,
        });

        let mut section = std::mem::take(&mut self.moves);
        if self.duplicates == Duplicates::Sum {
            section.add_up(degrees, place)?;
        }
        let (actions, moves) =
            self.arrange(&section, describe_transition, degrees, place).map_err(advise_sums)?;
        if moves.items().len() < section.entries.len() {
            self.check_repeats(&section, place).map_err(advise_sums)?;
        }

        Ok(Finished {
            states: Domain::of(self.states),
            propositions,
            actions,

            graph: Graph::new(labels, moves).into(),
            initial,
        })
    }

    fn check_repeats(&self, section: &Section, place: &dyn Fn(usize) -> Place) -> Result<()> {
        memory::ensure(MODEL, self.watched as u64 * 2 * SORTING_ENTRY, None)?;
        let mut seen = foldhash::HashSet::default();
        let mut watched =
            section.entries[..self.watched].iter().filter(|entry| entry.degree.index() != 0);
        let Some(first) = watched.find(|entry| !seen.insert(entry.key())) else { return Ok(()) };
        let names = [
            &self.states[first.source.index()],
            &section.names[first.name as usize],
            &self.states[first.target.index()],
        ];
        let reason = format!("{} is listed again", describe_transition(names));
        let advice = Advice::of("", Remedy::Duplicates, " counts it once");
        Err(InputFault::ambiguous(reason).advising(advice).at(place(first.origin as usize)))
    }

    /// The nonzero initial states, in order and each once.
    fn initial_states(
        &mut self,
        degrees: &mut dyn Degrees,
        place: &dyn Fn(usize) -> Place,
    ) -> Result<Vec<(StateIndex, DegreeId)>> {
        let section = std::mem::take(&mut self.initial);
        // Arranging takes time for every state.
        if section.entries.len() < 2 {
            let nonzero = section.entries.iter().filter(|entry| entry.degree.index() != 0);
            return Ok(nonzero.map(|entry| (entry.source, entry.degree)).collect());
        }
        let describe = |[state, ..]: [&str; 3]| format!("the initial state `{state}`");
        let (_, entries) = self.arrange(&section, describe, degrees, place)?;
        Ok(entries.items().iter().map(|entry| (entry.state, entry.degree)).collect())
    }

    /// Sorts a section by state and name, settles repeats and drops what has degree 0.
    fn arrange(
        &self,
        section: &Section,
        describe: fn([&str; 3]) -> String,
        degrees: &mut dyn Degrees,
        place: &dyn Fn(usize) -> Place,
    ) -> Result<(Names, Groups<Move>)> {
        let (names, renamed) = section.sorted_names();
        let entries = &section.entries;
        let by_name =
            entries.iter().zip(0..).map(|(entry, at)| (renamed[entry.name as usize].index(), at));
        let by_name: Groups<u32> = Groups::collect(renamed.len(), by_name);
        let sorted = by_name.items().iter().map(|&at| &entries[at as usize]).map(|entry| {
            (
                entry.source.index(),
                Move {
                    action: renamed[entry.name as usize],
                    state: entry.target,
                    degree: entry.degree,
                },
            )
        });
        let sorted = Groups::collect(self.states.len(), sorted);

        // For each target, its latest source and name, and where that entry is among the source's.
        let mut seen = vec![(u64::MAX, 0); self.states.len()];
        let stamp = |x: usize, step: &Move| (x as u64) << 32 | step.action.index() as u64;
        let mut is_plain = |(x, step): (usize, &Move)| {
            std::mem::replace(&mut seen[step.state.index()].0, stamp(x, step)) != stamp(x, step)
                && step.degree.index() != 0
        };
        if sorted.pairs().all(&mut is_plain) {
            return Ok((names, sorted));
        }

        seen.fill((u64::MAX, 0));
        let (mut merged, mut kept) =
            (Groups::with_capacity(sorted.len(), entries.len()), Vec::<Move>::new());
        for (x, steps) in sorted.iter().enumerate() {
            for step in steps {
                let seen = &mut seen[step.state.index()];
                if seen.0 != stamp(x, step) {
                    *seen = (stamp(x, step), kept.len());
                    kept.push(*step);
                    continue;
                }
                let ids = [kept[seen.1].degree, step.degree];
                if ids[0] == ids[1] {
                    continue;
                } else if self.duplicates != Duplicates::Max {
                    let [first, second] = &ids.map_both(|id| degrees.spell(id));
                    let same = |e: &&Entry| {
                        (e.source.index(), renamed[e.name as usize], e.target)
                            == (x, step.action, step.state)
                    };
                    let origin = |id| {
                        entries
                            .iter()
                            .filter(same)
                            .find(|e| e.degree == id)
                            .map_or(0, |e| e.origin as usize)
                    };
                    let what = describe([
                        &self.states[x],
                        &names[step.action.index()],
                        &self.states[step.state.index()],
                    ]);
                    return Err(InputFault::conflict(what, first, second, place(origin(ids[0])))
                        .advising(Advice::of("", Remedy::Duplicates, " keeps the better"))
                        .at(place(origin(ids[1]))));
                }
                kept[seen.1].degree = degrees.join(ids);
            }
            merged.push(kept.drain(..).filter(|step| step.degree.index() != 0));
        }
        Ok((names, merged))
    }
}

/// Two degrees for a transition may also be meant to add up.
fn advise_sums(error: Error) -> Error {
    match error {
        Error::Input { place, cause } => {
            let advice = cause.message().advice.and(Advice::of("", Remedy::Sum, " adds them"));
            cause.advising(advice).at(place)
        }
        other => other,
    }
}

impl Section {
    /// Leaves one entry of each repeated one, with the exact sum of their degrees. The least degree is no
    /// entry, and adds nothing.
    fn add_up(&mut self, degrees: &mut dyn Degrees, place: &dyn Fn(usize) -> Place) -> Result<()> {
        let mut alike = IndexMap::<_, Vec<Entry>>::default();
        for entry in self.entries.drain(..).filter(|entry| entry.degree.index() != 0) {
            alike.entry(entry.key()).or_default().push(entry);
        }
        for entries in alike.into_values() {
            let mut last = entries[entries.len() - 1];
            if entries.len() > 1 {
                let numbers =
                    entries.iter().map(|entry| parse_number(&degrees.spell(entry.degree)));
                let sum = numbers.into_iter().try_fold(RBig::ZERO, |sum, number| Ok(sum + number?));
                let degree = sum.and_then(|sum| degrees.read(&spelled(&sum)));
                last.degree = degree
                    .map_err(|error| InputFault::from(error).at(place(last.origin as usize)))?;
            }
            self.entries.push(last);
        }
        Ok(())
    }

    /// The names that have a nonzero entry, in order, and the new index of every name.
    fn sorted_names(&self) -> (Names, Vec<ActionId>) {
        let (mut unused, mut left) = (vec![true; self.names.len()], self.names.len());
        for entry in self.entries.iter().filter(|entry| entry.degree.index() != 0) {
            left -= usize::from(std::mem::take(&mut unused[entry.name as usize]));
            if left == 0 {
                break;
            }
        }
        let key = |old: usize| (unused[old], &self.names[old]);
        let order = order_by(self.names.len(), &|a, b| key(a).cmp(&key(b)));
        let mut renamed = vec![ActionId::default(); order.len()];
        order.iter().enumerate().for_each(|(new, &old)| renamed[old] = ActionId::new(new));
        (order[..order.len() - left].iter().map(|&old| &self.names[old]).collect(), renamed)
    }
}
