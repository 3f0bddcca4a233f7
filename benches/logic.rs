//! Stars over a tenfold size, and an explanation beside the comparison that it explains.

use std::time::Duration;

use criterion::{Criterion, SamplingMode, Throughput, criterion_group, criterion_main};
use fuzzy_kripke::{Formula, Lukasiewicz, Product, RandomModel, Solver};

fn stars(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("stars");
    group.sampling_mode(SamplingMode::Flat);
    for transitions in [100_000, 1_000_000] {
        let model =
            RandomModel::new().states(transitions / 8).actions(2).generate(Product).unwrap();
        group.throughput(Throughput::Elements(transitions as u64));
        for (name, text) in
            [("diamond", "<(a0|a1)*>p0"), ("box", "[a0*](p0 | 0.1)"), ("nested", "<(a0;a1*)*>p0")]
        {
            let formula: Formula<Product> = text.parse().unwrap();
            group.bench_function(format!("{name}/{transitions}"), |b| {
                b.iter(|| formula.evaluate(&model).unwrap())
            });
        }
    }
}

fn explanation(criterion: &mut Criterion) {
    let [m, m2] = [0, 2]
        .map(|noise| RandomModel::new().states(1000).noise(noise).generate(Lukasiewicz).unwrap());
    let (solver, mut group) = (Solver::new(), criterion.benchmark_group("explanation"));
    group.sampling_mode(SamplingMode::Flat);
    group.bench_function("compare", |b| b.iter(|| solver.compare(&m, &m2).unwrap()));
    for (name, u) in [("explain, unrelated states", 1), ("explain, a state and its copy", 0)] {
        group.bench_function(name, |b| b.iter(|| solver.explain(&m, &m2, 0, u).unwrap()));
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(200)).measurement_time(Duration::from_secs(2));
    targets = stars, explanation
}
criterion_main!(benches);
