//! A model that directed simulation shrinks further than bisimulation does.
//!
//! `y` can also reach `middle`. That is neither its best case nor its worst, so no positive formula
//! tells `y` from `x`.

use fuzzy_kripke::{Godel, KripkeModel, RelationKind, Result, Solver};

fn main() -> Result<()> {
    let model: KripkeModel<Godel> = "
        middle fast 0.8
        high fast 0.8
        high cheap 0.6
        x low order 0.9
        x high order 0.9
        y low order 0.9
        y middle order 0.7
        y high order 0.9"
        .parse()?;
    for kind in [RelationKind::Bisimulation, RelationKind::DirectedSimulation] {
        let reduced = Solver::new().relation(kind).minimize(&model)?;
        let states = reduced.model().states().len();
        println!(
            "By {kind}: {states} states, and y becomes {}.\n{}",
            reduced.image("y")?,
            reduced.model()
        );
    }
    Ok(())
}
