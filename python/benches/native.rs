//! The crate's own time for what `ratios.py` asks of the package. It takes the files of two models.

use std::time::Instant;

use fuzzy_kripke::{KripkeModel, Lukasiewicz, Result, greatest_directed_simulation};

/// Prints the seconds for the relation, and those for the relation with its matrix.
fn main() -> Result<()> {
    let files = std::env::args().skip(1).filter(|argument| !argument.starts_with("--"));
    let models: Vec<_> =
        files.map(|file| KripkeModel::load(Lukasiewicz, file)).collect::<Result<_>>()?;
    if let [left, right] = &models[..] {
        let start = Instant::now();
        let z = greatest_directed_simulation(left, right)?;
        let compared = start.elapsed();
        let _matrix = std::hint::black_box(z.to_matrix()?);
        println!("{} {}", compared.as_secs_f64(), start.elapsed().as_secs_f64());
    }
    Ok(())
}
