//! Reduces a model while each word keeps its worth.
//!
//! A word `w` is worth `⋁ I(x) ⊗ w(x, y) ⊗ p(y)` towards `p`. Minimising by simulation keeps `⟨w⟩p`
//! at every state, and so keeps that. The same holds of the mirror image, in which the transitions
//! are turned and `I` is the only proposition.

use std::sync::Arc;

use super::minimize;
use crate::door::GivenModel;
use crate::error::{Place, Result};
use crate::fuzzy::StateIndex;
use crate::kind::RelationKind;
use crate::lattice::ResiduatedLattice;
use crate::model::collector::{COPIED, Collector};
use crate::model::graph::{Label, PropositionId, reachable};
use crate::model::{Duplicates, Selection};
use crate::settings::Settings;
use crate::simulation::inclusion::automata::{accepting_everywhere, require_acceptance};
use crate::util::groups::Groups;

pub(crate) fn reduce(model: &GivenModel, settings: &Settings) -> Result<GivenModel> {
    model.require_initial("the model")?;
    require_acceptance([model; 2], settings)?;
    let settings = &Settings { kind: RelationKind::Simulation, ..settings.clone() };
    let size = |model: &GivenModel| model.states().len() + model.transition_count();
    let are_traces = settings.words.are_traces;
    let mut model = if are_traces { trim(&accepting_everywhere(model))? } else { trim(model)? };
    loop {
        let before = size(&model);
        model = trim(minimize(&model, settings)?.model())?;
        model = trim(&backwards(&model, settings)?)?;
        if size(&model) == before || model.label_count() == 0 {
            return model
                .copy(Selection { has_labels: &|_| !are_traces, ..Selection::ALL })
                .finish(&Place::of_entry);
        }
    }
}

/// Keeps the states on the paths from an initial state to a label. If there is no such path, one
/// initial state is left, with nothing else.
fn trim(model: &GivenModel) -> Result<GivenModel> {
    let graph = &model.graph;
    let initial = model.initial.iter().map(|&(x, _)| x).collect();
    let labelled = graph.labels.pairs().map(|(x, _)| StateIndex::new(x)).collect();
    let is_reached = reachable(&graph.moves, initial, None);
    let is_useful = reachable(&graph.incoming(), labelled, None);
    let kept: Vec<StateIndex> = model
        .states()
        .indices()
        .filter(|x| is_reached[x.index()] && is_useful[x.index()])
        .collect();
    if !kept.is_empty() {
        return model.restricted(kept);
    }
    let mut alone = Collector::new(model.lattice().clone());
    let first = model.initial.first().map_or(StateIndex::default(), |entry| entry.0);
    let state = alone.state(model.states().name_of(first));
    let one = alone.degree(model.lattice().one());
    alone.initial(state, if model.initial.is_empty() { Default::default() } else { one }, 1);
    alone.finish(&Place::of_entry)
}

/// Minimises the mirror image. A class has each label as much as any of its states.
fn backwards(model: &GivenModel, settings: &Settings) -> Result<GivenModel> {
    let mut mirror = model.reversed();
    let as_label = |&(x, degree): &(StateIndex, _)| {
        (x.index(), Label { proposition: PropositionId::default(), degree })
    };
    Arc::make_mut(&mut mirror.graph).labels =
        Groups::collect(model.states().len(), model.initial.iter().map(as_label));
    mirror.propositions = ["initial"].into_iter().collect();
    let reduced = minimize(&mirror, settings)?;

    let classes = reduced.model.reversed();
    let mut result = classes.copy(Selection { has_labels: &|_| false, ..Selection::ALL });
    result.duplicates = Duplicates::Max;
    for (x, label) in model.graph.labels.pairs() {
        let degree = result.degree(model.degree(label.degree).clone());
        result.label(
            reduced.image[x].expect("every state is kept"),
            model.proposition_name(label.proposition),
            degree,
            COPIED,
        );
    }
    Ok(result.finish(&Place::of_entry)?.on_states(classes.states().clone()))
}
