//! The flag `--language` of `compare` and `explain`.

use fuzzy_kripke::{Inclusion, KripkeModel, ResiduatedLattice, Solver};

use crate::Outcome;
use crate::args::{Solving, Words};
use crate::messages::warn;

impl Words {
    pub fn apply(&self, solver: Solver) -> Solver {
        let solver = if self.equal { solver.equal() } else { solver };
        if self.traces { solver.traces() } else { solver }
    }
    pub fn compare<L: ResiduatedLattice>(
        &self,
        models @ [left, right]: [&KripkeModel<L>; 2],
        solving: &Solving,
        depth: Option<usize>,
    ) -> Outcome<Inclusion<L>> {
        let solver = self.apply(solving.solver(depth));
        let found = solving.budgets.run(solver, |solver| solver.compare_languages(left, right))?;
        if !self.traces && left.label_count() == 0 {
            warn("the left model has no proposition, and so accepts no word");
        }
        solving.suggest_hiding(models, &found.degree());
        Ok(found)
    }
}
