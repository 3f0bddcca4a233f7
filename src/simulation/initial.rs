//! A question about two whole models, as one about a pair of states.

use super::direction::Turned;
use crate::error::Result;
use crate::kind::MoveDirection;
use crate::lattice::ResiduatedLattice;
use crate::model::KripkeModel;
use crate::pair::Pair;
use crate::settings::Settings;

/// The name of the new state and the new action, followed by primes while a model has it.
const ROOT: &str = "start";

/// The pair whose degree, under these settings, is that of two models.
pub(crate) struct Start<'a, L: ResiduatedLattice> {
    pub models: Turned<'a, L>,
    pub pair: Pair,
    pub settings: Settings,
}

impl<'a, L: ResiduatedLattice> Start<'a, L> {
    pub fn new(
        left: &'a KripkeModel<L>,
        right: &'a KripkeModel<L>,
        direction: MoveDirection,
        settings: &Settings,
    ) -> Result<Self> {
        left.require_initial("the left model")?;
        right.require_initial("the right model")?;
        let models = Turned::new(direction, left, right)?;
        if let (Some(left), Some(right)) = (left.sole_initial_state(), right.sole_initial_state()) {
            return Ok(Self { models, pair: Pair { left, right }, settings: settings.clone() });
        }

        let has = |model: &KripkeModel<L>, name: &str| {
            model.states().index_of(name).is_ok() || model.action_id(name).is_some()
        };
        let mut name = String::from(ROOT);
        while has(left, &name) || has(right, &name) {
            name.push('\'');
        }
        // The roots come after the turn, so that nothing leads back to them.
        let action = direction.along(&name);
        Ok(Self {
            models: models.map(|model| model.rooted_by(&name, &action))?,
            pair: Pair::at(left.states().len(), right.states().len()),
            settings: settings.with_depth(settings.depth.map(|depth| depth.saturating_add(1))),
        })
    }
}
