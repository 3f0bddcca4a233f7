//! A question about two whole models, as one about a pair of states.

use crate::door::{GivenModel, Unscaled};
use crate::error::Result;
use crate::fuzzy::StateIndex;
use crate::lattice::ResiduatedLattice;
use crate::model::Operands;
use crate::pair::Pair;
use crate::settings::Settings;
use crate::util::both::Both;
use crate::view::Seen;

/// The name of the new state and the new action, followed by primes while a model has it.
const ROOT: &str = "start";

/// Where a question starts.
#[derive(Clone)]
pub(crate) enum Start {
    At(Pair),
    /// At a new state of this name in each model, whose moves lead to the initial states.
    Root(String),
}

impl Start {
    /// The start whose degree is that of two models.
    pub fn of_models(models: &Operands<Unscaled>) -> Result<Self> {
        let [left, right] = models.both();
        left.require_initial("the left model")?;
        right.require_initial("the right model")?;
        if let (Some(left), Some(right)) = (left.sole_initial_state(), right.sole_initial_state()) {
            return Ok(Self::At(Pair { left, right }));
        }
        let has = |model: &GivenModel, name: &str| {
            model.states().index_of(name).is_ok() || model.action_id(name).is_some()
        };
        let mut name = String::from(ROOT);
        while has(left, &name) || has(right, &name) {
            name.push('\'');
        }
        Ok(Self::Root(name))
    }

    /// Adds the roots, if there are any, with moves by `action` of their name. Returns the pair too.
    pub fn in_models<L: ResiduatedLattice>(
        &self,
        models: Operands<L>,
        action: &dyn Fn(&str) -> String,
    ) -> Result<(Operands<L>, Pair)> {
        match self {
            Self::At(pair) => Ok((models, *pair)),
            Self::Root(name) => {
                let [left, right] =
                    models.both().map_both(|model| StateIndex::new(model.states().len()));
                Ok((
                    models.try_map(|model| model.rooted_by(name, &action(name)))?,
                    Pair { left, right },
                ))
            }
        }
    }

    /// The same under a view, with the settings in which a depth counts from the initial states. The
    /// roots come after the view, so that nothing leads back to them.
    pub fn in_view(&self, seen: Seen, settings: &Settings) -> Result<(Seen, Pair, Settings)> {
        let (start, more) = match self {
            Self::At(pair) => (Self::At(seen.place(*pair)), 0),
            Self::Root(_) => (self.clone(), 1),
        };
        let (models, pair) = start.in_models(seen.models, &|name| settings.view.one_step(name))?;
        let depth = settings.depth.map(|depth| depth.saturating_add(more));
        Ok((Seen { models, ..seen }, pair, settings.with_depth(depth)))
    }
}
