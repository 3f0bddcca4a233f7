//! Queries an uncertain knowledge graph from one entity, and gives the facts behind the best answer.
//!
//! Usage: `knowledge_graph [FILE QUERY]`, with `head relation tail confidence` rows in the file.

use fuzzy_kripke::io::Reader;
use fuzzy_kripke::{Duplicates, Formula, FuzzySet, Product, Result, Solver};

const SAMPLE: &str = "\
otter\teats\tfish\t0.9
otter\teats\tcrayfish\t0.6
otter\tlives in\triver\t0.8
heron\teats\tfish\t0.95
heron\tlives in\triver\t0.6
mink\teats\tcrayfish\t0.8
mink\tlives in\triver\t0.9
seal\teats\tfish\t1
seal\tlives in\tsea\t1
beaver\teats\tbark\t0.9
beaver\tlives in\triver\t0.9";

/// Who else eats what the otter eats, lives where it lives, and is not rare?
const RIVALS: &str = r#"<eats;eats^->@otter * <"lives in";"lives in"^->@otter * ~@otter * ~rare"#;

fn main() -> Result<()> {
    let reader =
        Reader::new().columns("head,relation,tail,confidence".parse()?).duplicates(Duplicates::Max);
    let args: Vec<String> = std::env::args().skip(1).collect();
    let (graph, query, rare) = match &args[..] {
        [file, query] => (reader.model(Product, file)?, query.as_str(), vec![]),
        _ => (reader.model_from_bytes(Product, SAMPLE)?, RIVALS, vec![("heron", 0.25)]),
    };
    // A classifier's scores are a proposition of this query alone.
    let rare = FuzzySet::new(Product, graph.states(), rare)?;
    let (solver, query, given) = (Solver::new(), query.parse::<Formula<_>>()?, [("rare", &rare)]);

    let found = solver.evaluate_with(&query, &graph, &given)?;
    let best = found.top(5);
    for (entity, degree) in &best {
        println!("{entity}\t{:.3}", degree.to_f64());
    }
    if let Some(&(entity, _)) = best.first() {
        let why = solver.evidence_with(&query, &graph, entity, &given)?;
        print!("\nThe facts behind {entity}:\n{}", why.model());
    }
    Ok(())
}
