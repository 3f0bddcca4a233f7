//! Why the paper's states u and u′ have no higher degree, over three lattices.

use fuzzy_kripke::{
    ExactProduct, Godel, KripkeModel, Lukasiewicz, ResiduatedLattice, Result, Solver,
};

fn explain<L: ResiduatedLattice + Default>() -> Result<()> {
    let [left, right] = [include_str!("models/left.in"), include_str!("models/right.in")];
    let (m, m2): (KripkeModel<L>, _) = (left.parse()?, right.parse()?);
    let why = Solver::new().explain(&m, &m2, "u", "u'")?;
    println!("{:?}: {}\n{why}", m.lattice(), why.formula());
    Ok(())
}

fn main() -> Result<()> {
    explain::<Godel>()?;
    explain::<Lukasiewicz>()?;
    // Here the degree 0 is only a limit.
    explain::<ExactProduct>()
}
