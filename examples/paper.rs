//! The paper's worked example: three relations over three lattices.

use fuzzy_kripke::{
    ExactProduct, Godel, KripkeModel, Lukasiewicz, RelationKind, ResiduatedLattice, Result, Solver,
};

fn show<L: ResiduatedLattice + Default>() -> Result<()> {
    let m: KripkeModel<L> = include_str!("models/left.in").parse()?;
    let m2: KripkeModel<L> = include_str!("models/right.in").parse()?;
    for kind in
        [RelationKind::DirectedSimulation, RelationKind::Simulation, RelationKind::Bisimulation]
    {
        let z = Solver::new().relation(kind).compare(&m, &m2)?;
        println!("{:?}, {kind}: {z:?}", m.lattice());
    }
    Ok(())
}

fn main() -> Result<()> {
    show::<Godel>()?;
    show::<ExactProduct>()?;
    show::<Lukasiewicz>()
}
