//! Queries from one entity, as the median time of many, in a graph and in one of ten times its size.
//!
//! With files of `head relation tail confidence` rows as arguments, it measures those graphs instead.

use std::time::Instant;

use fuzzy_kripke::io::Reader;
use fuzzy_kripke::{Duplicates, Formula, KripkeModel, Product, Program, RandomModel};

const QUERIES: usize = 1000;

type Query = Formula<Product>;

/// Makes a query of the head, the relation and the tail of a fact.
type Shape<'a> = &'a dyn Fn([&str; 3]) -> Query;

fn report(name: &str, graph: &KripkeModel<Product>) {
    let facts = Vec::from_iter(graph.transitions());
    let from = |x, program: Program<Product>| Query::diamond(program.converse(), Query::state(x));
    let shapes: [Shape<'_>; 3] = [
        &|[x, r, _]| {
            Query::diamond(Program::any_action().converse(), from(x.to_owned(), Program::action(r)))
        },
        &|[x, r, y]| {
            from(x.to_owned(), Program::action(r))
                & from(y.to_owned(), Program::any_action().converse().then(Program::any_action()))
        },
        &|[x, r, _]| from(x.to_owned(), Program::action(r).star()),
    ];
    let times = shapes.map(|shape| {
        let time = |&(x, r, y, _): &(&str, &str, &str, _)| {
            let (query, start) = (shape([x, r, y]), Instant::now());
            std::hint::black_box(query.evaluate(graph).unwrap().top(10));
            start.elapsed()
        };
        let mut times =
            Vec::from_iter(facts.iter().step_by(facts.len().div_ceil(QUERIES)).map(time));
        times.sort();
        format!("{:.0} µs", times[times.len() / 2].as_secs_f64() * 1e6)
    });
    println!("| {name} | {} | {} |", graph.states().len(), times.join(" | "));
}

fn main() {
    println!("| graph | entities | path | intersection | star |\n| --- | --- | --- | --- | --- |");
    let files = Vec::from_iter(std::env::args().skip(1).filter(|word| !word.starts_with('-')));
    let reader = Reader::new().columns("head,relation,tail,confidence".parse().unwrap());
    for file in &files {
        let name = std::path::Path::new(file).file_stem().unwrap_or_default().to_string_lossy();
        report(&name, &reader.clone().duplicates(Duplicates::Max).model(Product, file).unwrap());
    }
    for states in [30_000, 300_000].into_iter().filter(|_| files.is_empty()) {
        report("random", &RandomModel::new().states(states).generate(Product).unwrap());
    }
}
