//! What the program says about hidden actions.

use fuzzy_kripke::{KripkeModel, ResiduatedLattice};

use crate::args::Solving;
use crate::messages::{advise, warn};

impl Solving {
    /// Warns of each `--hide` that hides nothing.
    pub fn check_hidden<L: ResiduatedLattice>(&self, models: [&KripkeModel<L>; 2]) {
        for name in self.solver(None).unused_hidden(models[0].actions().chain(models[1].actions()))
        {
            warn(format_args!("no model has an action `{name}` to hide"));
        }
    }

    /// Suggests `--hide` where that may explain the `degree` of two models.
    pub fn suggest_hiding<L: ResiduatedLattice>(
        &self,
        [left, right]: [&KripkeModel<L>; 2],
        degree: &L::Value,
    ) {
        self.solver(None).hint(left, right, degree).iter().for_each(advise);
    }
}
