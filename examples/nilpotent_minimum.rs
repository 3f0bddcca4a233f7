//! A lattice of your own: the nilpotent minimum, on whole percentages.

use fuzzy_kripke::{DegreeError, DegreeFault, KripkeModel, ResiduatedLattice, Solver, check_laws};

#[derive(Clone, Debug, Default, PartialEq)]
struct NilpotentMinimum;

impl ResiduatedLattice for NilpotentMinimum {
    type Value = u8;

    fn zero(&self) -> u8 {
        0
    }

    fn one(&self) -> u8 {
        100
    }

    fn meet(&self, a: &u8, b: &u8) -> u8 {
        *a.min(b)
    }

    fn join(&self, a: &u8, b: &u8) -> u8 {
        *a.max(b)
    }

    fn multiply(&self, a: &u8, b: &u8) -> u8 {
        if a + b > 100 { *a.min(b) } else { 0 }
    }

    fn residuum(&self, a: &u8, b: &u8) -> u8 {
        if a <= b { 100 } else { (100 - a).max(*b) }
    }

    fn contains(&self, value: &u8) -> bool {
        *value <= 100
    }

    /// Needed only to read files and formulas.
    fn parse_degree(&self, text: &str) -> Result<u8, DegreeError> {
        text.parse().map_err(|_| DegreeError::new(text, DegreeFault::NotInLattice))
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    check_laws(&NilpotentMinimum, 0..=100)?;

    let plan: KripkeModel<NilpotentMinimum> = "start goal go 90\ngoal safe 80".parse()?;
    let robot: KripkeModel<NilpotentMinimum> = "dock yard go 70\nyard safe 60".parse()?;
    let why = Solver::new().explain(&plan, &robot, "start", "dock")?;
    print!("{}\n{why}", why.formula());
    Ok(())
}
