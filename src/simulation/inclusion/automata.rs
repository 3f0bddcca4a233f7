//! Two models as automata: with one silent action, and without the moves that lead to no label.

use std::sync::Arc;

use super::search::Word;
use crate::control::Control;
use crate::door::Model;
use crate::error::{Error, InputFault, Place, Result};
use crate::fuzzy::StateIndex;
use crate::lattice::ResiduatedLattice;
use crate::lattice::grade::{Grade, Grades};
use crate::message::{Advice, Remedy};
use crate::model::degrees::Degrees;
use crate::model::graph::{ActionId, Graph, Label, PropositionId, reachable};
use crate::model::{KripkeModel, Operands};
use crate::settings::Settings;
use crate::util::IndexMap;
use crate::util::both::Both;
use crate::util::groups::Groups;
use crate::util::sort::sort_by_word;
use crate::view::closure::{Gathering, Reached};
use crate::view::hidden::{silent, with_one_silent_action};

/// The search for a single word that attains a degree keeps sets of so many states in all.
const MOST_MEMBERS: usize = 1 << 20;

/// Refuses a question about words that no model accepts, as its answer would be the same for all.
pub(crate) fn require_acceptance<L: ResiduatedLattice>(
    models: [&KripkeModel<L>; 2],
    settings: &Settings,
) -> Result<()> {
    if settings.words.are_traces || models.iter().any(|model| model.label_count() > 0) {
        return Ok(());
    }
    let advice = Advice::of("", Remedy::Traces, " lets every state accept");
    Err(InputFault::ambiguous("no state has a proposition, so no word is accepted")
        .advising(advice)
        .at(Place::default()))
}

pub(super) struct Automata {
    models: [Model; 2],
    /// The right automaton's number for each action and proposition of the left one.
    pub actions: Vec<Option<ActionId>>,
    pub propositions: Vec<Option<PropositionId>>,
    /// Whether the left one is the caller's right model.
    pub is_swapped: bool,
}

impl Automata {
    pub fn new(models: &Operands<Grades>, settings: &Settings) -> Result<Self> {
        let automaton = |model: &Model| {
            model.ensure_room_for_copy()?;
            let model = with_one_silent_action(model, &settings.view);
            Ok::<_, Error>(if settings.words.are_traces {
                accepting_everywhere(&model)
            } else {
                trimmed(model)
            })
        };
        Ok(Self::of([automaton(models.left())?, automaton(models.right())?], false))
    }

    fn of(models: [Model; 2], is_swapped: bool) -> Self {
        let [left, right] = &models;
        let actions = left.actions().map(|name| right.action_id(name)).collect();
        let propositions = left.propositions().map(|name| right.proposition_id(name)).collect();
        Self { models, actions, propositions, is_swapped }
    }

    pub fn swapped(&self) -> Self {
        Self::of([self.models[1].clone(), self.models[0].clone()], !self.is_swapped)
    }

    pub fn models(&self) -> [&Model; 2] {
        self.models.each_ref()
    }

    /// A shortest word that loses as much as `degree` by itself, if one is soon found. Off a chain, it may do
    /// so only by several of its paths together, which the search by single states cannot see.
    pub fn attaining(&self, degree: &Grade, settings: &Settings) -> Result<Option<Word>> {
        let (models @ [left, right], lattice) = (self.models(), self.models[0].lattice());
        let mut gatherings = models.map_both(|model| Gathering::new(model, &settings.control));
        // Each pair of sets, with the length of its word, and the pair and the action before it.
        let mut met = IndexMap::default();
        met.insert(
            [start(left, &mut gatherings[0])?, start(right, &mut gatherings[1])?],
            (0, None),
        );
        let (mut at, mut members) = (0, 0);
        while let Some((sets, &(length, _))) = met.get_index(at).filter(|_| members < MOST_MEMBERS)
        {
            let sets: [Reached; 2] = sets.clone();
            for (own, theirs) in (0..).map(PropositionId::new).zip(&self.propositions) {
                let loss = lattice
                    .residuum(&worth(left, &sets[0], Some(own)), &worth(right, &sets[1], *theirs));
                if lattice.leq(&loss, degree) {
                    let path =
                        std::iter::successors(met[at].1, |&(before, _): &(usize, _)| met[before].1);
                    let actions =
                        Vec::from_iter(path.map(|step| step.1)).into_iter().rev().collect();
                    return Ok(Some(Word { loss, actions, proposition: Some(own) }));
                }
            }
            for (own, theirs) in (0..).map(ActionId::new).zip(&self.actions) {
                if own != silent() && settings.depth != Some(length) {
                    let mut next = [
                        after(left, &mut gatherings[0], &sets[0], Some(own))?,
                        after(right, &mut gatherings[1], &sets[1], *theirs)?,
                    ];
                    next.iter_mut()
                        .for_each(|set| sort_by_word(set, |member| member.0.index() as u64));
                    members += 1 + next[0].len() + next[1].len();
                    met.entry(next).or_insert((length + 1, Some((at, own))));
                }
            }
            at += 1;
        }
        Ok(None)
    }

    /// What a word of the left automaton's `actions` is worth in each of the two.
    pub fn worths(
        &self,
        actions: &[ActionId],
        proposition: PropositionId,
        control: &Control,
    ) -> Result<[Grade; 2]> {
        let named = &self.models[0];
        let worth_in = |model: &Model| -> Result<Grade> {
            let mut gathering = Gathering::new(model, control);
            let mut reached = start(model, &mut gathering)?;
            for &action in actions {
                reached = after(
                    model,
                    &mut gathering,
                    &reached,
                    model.action_id(named.action_name(action)),
                )?;
            }
            Ok(worth(model, &reached, model.proposition_id(named.proposition_name(proposition))))
        };
        Ok([worth_in(&self.models[0])?, worth_in(&self.models[1])?])
    }
}

/// Where the empty word leads.
pub(super) fn start(model: &Model, gathering: &mut Gathering<'_>) -> Result<Reached> {
    for &(x, degree) in &model.initial {
        gathering.add(x, model.degree(degree));
    }
    gathering.take()
}

/// Where `action` leads from `reached`. One that the model lacks leads nowhere.
pub(super) fn after(
    model: &Model,
    gathering: &mut Gathering<'_>,
    reached: &[(StateIndex, Grade)],
    action: Option<ActionId>,
) -> Result<Reached> {
    for (x, degree) in reached {
        for step in action.map_or(&[][..], |action| model.graph.moves_by(*x, action)) {
            gathering.follow(degree, step)?;
        }
    }
    gathering.work += reached.len();
    gathering.take()
}

/// What a word that has led to `reached` is worth towards `proposition`.
pub(super) fn worth(
    model: &Model,
    reached: &[(StateIndex, Grade)],
    proposition: Option<PropositionId>,
) -> Grade {
    let lattice = model.lattice();
    let labelled = reached
        .iter()
        .filter_map(|(x, degree)| Some((degree, model.graph.label(*x, proposition?)?)));
    labelled.fold(lattice.zero(), |best, (degree, label)| {
        lattice.join(&best, &lattice.multiply(degree, model.degree(label)))
    })
}

/// The model in which every state has one proposition fully, and no other.
pub(crate) fn accepting_everywhere<L: ResiduatedLattice<Value = Grade>>(
    model: &KripkeModel<L>,
) -> KripkeModel<L> {
    let mut degrees = Degrees::new(model.lattice(), &model.degrees);
    let label = Label { proposition: PropositionId::default(), degree: degrees.one() };
    let mut graph = (*model.graph).clone();
    graph.labels = Groups::collect(graph.len(), (0..graph.len()).map(|x| (x, label)));
    let mut result = degrees.finish(model, graph);
    result.propositions = ["any"].into_iter().collect();
    result
}

/// The model without the moves and the initial states from which no label can be reached. They add no
/// word, and would keep a simulation from showing an inclusion.
fn trimmed(mut model: Model) -> Model {
    let labelled = model.graph.labels.pairs().map(|(x, _)| StateIndex::new(x)).collect();
    let is_useful = reachable(&model.graph.incoming(), labelled, None);
    if is_useful.contains(&false) {
        let mut moves = Groups::with_capacity(is_useful.len(), 0);
        for own in model.graph.moves.iter() {
            moves.push(own.iter().copied().filter(|step| is_useful[step.state.index()]));
        }
        model.graph = Arc::new(Graph::new(model.graph.labels.clone(), moves));
        model.initial.retain(|(x, _)| is_useful[x.index()]);
    }
    model
}
