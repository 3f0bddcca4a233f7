//! Merges equivalent states, and drops the transitions that others make redundant.

pub(crate) mod kept;
pub(crate) mod language;
mod prune;

use crate::door::{Door, GivenModel, Purpose, Scale, Unscaled};
use crate::engine;
use crate::error::{Error, Result};
use crate::fuzzy::{Domain, StateIndex, StateKey};
use crate::kind::{MoveDirection, RelationKind};
use crate::lattice::ResiduatedLattice;
use crate::model::{KripkeModel, Operands};
use crate::settings::Settings;
use crate::util::memory;
use crate::view::{Detail, redundant};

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
/// value of every formula without a converse or `@` over every lattice. It needs no table of pairs, and
/// takes near-linear time. A [`crisp`](crate::Solver::crisp) solver for bisimulation minimises in
/// the same way, in any direction.
///
/// # Errors
///
/// [`Error::TooLarge`] if there is no memory for it.
pub fn crisp_quotient<L: ResiduatedLattice>(model: &KripkeModel<L>) -> Result<Minimized<L>> {
    let door = Door::new(model.lattice());
    let settings =
        Settings { kind: RelationKind::Bisimulation, crisp: true, ..Settings::default() };
    memory::guarded(|| Ok(Minimized::unpacked(&door, reduce(&door.pack_model(model), &settings)?)))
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

/// The direction is forward, or both.
fn reduce(model: &GivenModel, settings: &Settings) -> Result<Minimized<Unscaled>> {
    let Settings { view, control, .. } = settings;
    let scale = match settings.crisp && settings.kind.is_symmetric() {
        true => view.scale([model; 2], settings.tolerance)?,
        false => Scale::of_models(&[model], Purpose::Solving(settings.tolerance))?,
    };
    let seen = view.see(&scale, &Operands::new(model.clone(), None), Detail::Classes, control)?;
    let z = engine::greatest(seen.models.both(), settings, None)?;
    let mut classes = z.classes_at(&z.lattice().one(), &|| control.poll())?;
    if let Some([merged, _]) = &seen.classes {
        classes = merged.then(&classes);
    }
    drop(seen);
    // Forwards, the moves of its first state serve for a class. Both ways each move is also one of its target, and
    // with hidden steps a state may leave a move to another of its class.
    let reduced =
        model.quotient(&classes, view.direction == MoveDirection::Both || view.is_weak())?;
    let kept = if view.is_weak() {
        Some(redundant::needed_moves(&scale.lift_shape(&reduced), view, control)?)
    } else {
        prune::needed_moves(&reduced, &classes.firsts, &scale, &z, settings)?
    };
    let image = classes.class_of.into_iter().map(Some).collect();
    Ok(Minimized {
        model: reduced.pruned(kept.as_deref()),
        original: model.states().clone(),
        image,
    })
}
