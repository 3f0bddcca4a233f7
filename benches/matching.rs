//! Scores and alignments, beside what they should cost as much as.

use std::time::Duration;

use criterion::{Criterion, SamplingMode, criterion_group, criterion_main};
use fuzzy_kripke::*;

const STATES: usize = 1000;
const TRANSITIONS: usize = 16 * STATES;

fn network(actions: usize, noise: u64) -> KripkeModel<Godel> {
    let recipe = RandomModel::new().states(STATES).transitions(TRANSITIONS).labels(0);
    recipe.actions(actions).noise(noise).generate(Godel).unwrap()
}

/// Half of the transitions, each in both directions.
fn undirected(model: &KripkeModel<Godel>) -> KripkeModel<Godel> {
    let mut builder = KripkeModel::builder(Godel);
    for (x, action, y, degree) in model.transitions().filter(|(x, _, y, _)| x < y) {
        builder.transition(x, action, y, degree).transition(y, action, x, degree);
    }
    builder.build().unwrap()
}

fn matching(criterion: &mut Criterion) {
    let directed = [0, 3].map(|noise| network(1, noise));
    for (name, [m, m2]) in [
        ("undirected", directed.each_ref().map(undirected)),
        ("directed", directed),
        ("30 actions", [0, 3].map(|noise| network(30, noise))),
        ("1,000 actions", [0, 3].map(|noise| network(1000, noise))),
    ] {
        let mut group = criterion.benchmark_group(name);
        group.sampling_mode(SamplingMode::Flat);
        group.bench_function("similar", |b| b.iter(|| similar(&m, &m2).unwrap()));
        group.bench_function("align", |b| b.iter(|| align(&m, &m2).unwrap()));
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(100)).measurement_time(Duration::from_secs(1));
    targets = matching
}
criterion_main!(benches);
