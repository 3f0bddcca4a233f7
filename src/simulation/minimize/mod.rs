//! Merges equivalent states, and drops the transitions that others make redundant.

mod bundles;
pub(crate) mod crisp;
pub(crate) mod kept;
pub(crate) mod language;
mod prune;

use prune::Merged;

use crate::control::Control;
use crate::door::{Door, GivenModel, Purpose, Scale, Unscaled};
use crate::engine;
use crate::error::{Error, Place, Result};
use crate::fuzzy::{Domain, FuzzyRelation, StateIndex, StateKey, joined};
use crate::kind::{MoveDirection, RelationKind};
use crate::lattice::ResiduatedLattice;
use crate::lattice::grade::Grades;
use crate::model::collector::{COPIED, Collector};
use crate::model::graph::{Move, by_action};
use crate::model::{Duplicates, KripkeModel, Operands};
use crate::settings::Settings;
use crate::util::both::Both;
use crate::util::groups::Groups;
use crate::util::memory;
use crate::util::sort::sort_by_word;
use crate::view::Detail;

/// A reduced model, with the state that stands for each state of the original.
#[derive(Clone, Debug)]
pub struct Minimized<L: ResiduatedLattice> {
    model: KripkeModel<L>,
    original: Domain,
    /// `None` for a state that was not kept.
    image: Vec<Option<StateIndex>>,
}

impl<L: ResiduatedLattice> Minimized<L> {
    pub(crate) fn unpacked(door: &Door<L>, minimized: Minimized<Unscaled>) -> Self {
        let Minimized { model, original, image } = minimized;
        Self { model: door.unpack_model(&model), original, image }
    }

    /// The reduced model. Each of its states is named after the first state that it stands for.
    pub fn model(&self) -> &KripkeModel<L> {
        &self.model
    }

    /// The reduced model alone.
    pub fn into_model(self) -> KripkeModel<L> {
        self.model
    }

    /// The same result with each reduced state named by its index, as the Aldebaran format needs.
    #[must_use]
    pub fn renumbered(self) -> Self {
        Self { model: self.model.renumbered(), ..self }
    }

    /// The state of the reduced model that stands for a state of the original.
    ///
    /// # Errors
    ///
    /// [`Error::UnknownState`] if there is no such state, and
    /// [`Error::Invalid`] if it is not among those that were
    /// [kept](crate::Solver::minimize_for).
    pub fn image(&self, state: impl StateKey) -> Result<&str> {
        let state = self.original.index_of(state)?;
        let unkept =
            || Error::invalid("state", format!("`{}` was not kept", self.original.name_of(state)));
        Ok(self.model.states().name_of(self.image[state.index()].ok_or_else(unkept)?))
    }

    /// Each state of the original that was kept, with the state that stands for it.
    pub fn mapping(&self) -> impl Iterator<Item = (&str, &str)> {
        let images = self.original.names().zip(&self.image);
        images.filter_map(|(name, image)| Some((name, self.model.states().name_of((*image)?))))
    }
}

/// Merges only the states that are crisply bisimilar: they have the same labels, and for each action
/// the same join of the degrees into each class.
///
/// This can leave more states than [`Solver::minimize`](crate::Solver::minimize), but it keeps the
/// value of every formula without a converse over every lattice. It needs no table of pairs, and
/// takes near-linear time. A [`crisp`](crate::Solver::crisp) solver for bisimulation minimises in
/// the same way, in any direction.
///
/// # Errors
///
/// [`Error::TooLarge`] if there is no memory for it.
pub fn crisp_quotient<L: ResiduatedLattice>(model: &KripkeModel<L>) -> Result<Minimized<L>> {
    let door = Door::new(model.lattice());
    memory::guarded(|| Ok(Minimized::unpacked(&door, merge_bisimilar(&door.pack_model(model))?)))
}

pub(crate) fn minimize(model: &GivenModel, settings: &Settings) -> Result<Minimized<Unscaled>> {
    match settings.view.direction {
        MoveDirection::Forward | MoveDirection::Both => reduce(model, settings),
        MoveDirection::Backward => {
            let reduced = reduce(&model.reversed(), &settings.forwards())?;
            Ok(Minimized { model: reduced.model.reversed(), ..reduced })
        }
    }
}

fn merge_bisimilar(model: &GivenModel) -> Result<Minimized<Unscaled>> {
    let first_of = crisp::first_bisimilar_states(model, &Control::default())?;
    merge(model, &first_of, transitions(model, &first_of, false))
}

/// The direction is forward, or both.
fn reduce(model: &GivenModel, settings: &Settings) -> Result<Minimized<Unscaled>> {
    let Settings { view, control, .. } = settings;
    let (direction, is_two_way) = (view.direction, view.direction == MoveDirection::Both);
    if settings.crisp
        && settings.kind == RelationKind::Bisimulation
        && settings.depth.is_none()
        && !view.is_weak()
    {
        let first_of = crisp::first_bisimilar_states(&direction.turn(model.clone())?, control)?;
        return merge(model, &first_of, transitions(model, &first_of, is_two_way));
    }
    let scale = Scale::of_models(&[model], Purpose::Solving(settings.tolerance))?;
    let seen = view.see(&scale, &Operands::new(model.clone(), None), Detail::Classes, control)?;
    let z = engine::greatest(seen.models.both(), settings, None)?;
    let first_of = first_equivalent_states(&z, settings)?;
    if let Some([classes, _]) = &seen.classes {
        // The result has single steps, and no more than the model: those of all states of a class.
        let mut firsts = vec![None; first_of.len()];
        let first = |x| *firsts[first_of[classes.of(x).index()].index()].get_or_insert(x);
        let first_of: Vec<StateIndex> = model.states().indices().map(first).collect();
        let mut transitions = transitions(model, &first_of, true);
        transitions
            .retain(|it| it.source != it.target || !view.hides(model.action_name(it.action)));
        return merge(model, &first_of, transitions);
    }
    let mut transitions = transitions(model, &first_of, is_two_way);
    // Outside the Gödel structure an implication can magnify a difference between two states, so
    // a bisimulation degree below 1 is no ground for dropping a move.
    if !settings.kind.is_symmetric() || model.lattice().claim().traits().idempotent {
        prune::drop_redundant(&mut transitions, &scale, &z, direction, settings)?;
    }
    merge(model, &first_of, transitions)
}

/// For each state, the first one that `z` relates to it to degree 1 both ways.
fn first_equivalent_states(
    z: &FuzzyRelation<Grades>,
    settings: &Settings,
) -> Result<Vec<StateIndex>> {
    let one = z.lattice().one();
    let mut first_of = vec![None; z.left().len()];
    for x in z.left().indices() {
        if first_of[x.index()].is_none() {
            settings.control.poll()?;
            first_of[x.index()] = Some(x);
            for y in z.entries().states_where(x, &|degree| *degree == one) {
                if z.at(y, x) == one {
                    first_of[y.index()].get_or_insert(x);
                }
            }
        }
    }
    Ok(first_of.into_iter().flatten().collect())
}

/// The transitions between the first states of the classes, sorted by source, action and target.
///
/// Forwards, the moves of its first state serve for a class. Both ways, those of all its states are
/// needed, as each is also a move of its target.
fn transitions(model: &GivenModel, first_of: &[StateIndex], of_all_states: bool) -> Vec<Merged> {
    let counts = |&x: &usize| of_all_states || first_of[x].index() == x;
    let members = (0..first_of.len()).filter(counts).map(|x| (first_of[x].index(), x));
    let members = Groups::collect(first_of.len(), members);

    let mut transitions = Vec::new();
    let mut moves: Vec<Move> = Vec::new();
    for (source, members) in model.states().indices().zip(members.iter()) {
        moves.clear();
        members.iter().for_each(|&x| moves.extend_from_slice(&model.graph.moves[x]));
        sort_by_word(&mut moves, |step| step.action.index() as u64);
        for moves in by_action(&moves) {
            let action = moves[0].action;
            let joins = moves
                .iter()
                .map(|step| (first_of[step.state.index()], model.degree(step.degree).clone()));
            let joins = joined(model.lattice(), joins.collect()).into_iter();
            transitions.extend(joins.map(|(target, degree)| Merged {
                source,
                action,
                target,
                degree,
            }));
        }
    }
    transitions
}

/// The model of the states that are their own `first_of`, with `transitions` between them.
fn merge(
    model: &GivenModel,
    first_of: &[StateIndex],
    transitions: Vec<Merged>,
) -> Result<Minimized<Unscaled>> {
    let states = model.states();
    let mut reduced = Collector::new(model.lattice().clone());
    let image: Vec<StateIndex> =
        first_of.iter().map(|&first| reduced.state(states.name_of(first))).collect();
    // A class is as initial as the most initial of its states.
    reduced.duplicates = Duplicates::Max;
    for &(state, degree) in &model.initial {
        let degree = reduced.degree(model.degree(degree).clone());
        reduced.initial(image[state.index()], degree, COPIED);
    }
    for x in states.indices().filter(|x| first_of[x.index()] == *x) {
        for label in &model.graph.labels[x.index()] {
            let degree = reduced.degree(model.degree(label.degree).clone());
            reduced.label(
                image[x.index()],
                model.proposition_name(label.proposition),
                degree,
                COPIED,
            );
        }
    }
    for Merged { source, action, target, degree } in transitions {
        let degree = reduced.degree(degree);
        let ends = [source, target].map_both(|end| image[end.index()]);
        reduced.transition(ends, model.action_name(action), degree, COPIED);
    }
    let reduced =
        reduced.finish(&Place::of_entry)?.on_states(states.part(first_of.iter().copied()));
    Ok(Minimized {
        model: reduced,
        original: states.clone(),
        image: image.into_iter().map(Some).collect(),
    })
}
