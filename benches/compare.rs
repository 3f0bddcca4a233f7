//! Comparing models. Each group holds the sides of one ratio.
//!
//! The baseline, `plain`, builds this crate's explicit net and lowers its marking from a work list.

mod common;

use std::collections::VecDeque;
use std::time::Duration;

use common::Family::{self, Path, Twin, Uniform};
use criterion::{Criterion, SamplingMode, criterion_group, criterion_main};
use fuzzy_kripke::*;

/// The sum of the greatest directed simulation, by plain iteration with tolerance 1e-12.
fn plain<L: ResiduatedLattice<Value = Degree>>([m, m2]: &[KripkeModel<L>; 2]) -> f64 {
    let (l, net) =
        (m.lattice(), MinimaxNet::from_models(RelationKind::DirectedSimulation, m, m2).unwrap());
    let mut marks: Vec<Degree> = net.min_nodes().map(|(_, &limit)| limit).collect();
    let (mut inputs, mut outputs) =
        (vec![vec![]; net.max_nodes().len()], vec![vec![]; net.max_nodes().len()]);
    let mut readers = vec![vec![]; marks.len()];
    for (max, min, &degree) in net.max_to_min_edges().filter(|edge| marks[edge.1.index()] > 0.0) {
        outputs[max.index()].push((min.index(), degree));
    }
    let mut queued: Vec<bool> = outputs.iter().map(|edges| !edges.is_empty()).collect();
    for (min, max, &degree) in
        net.min_to_max_edges().filter(|edge| queued[edge.1.index()] && marks[edge.0.index()] > 0.0)
    {
        inputs[max.index()].push((min.index(), degree));
        readers[min.index()].push(max.index());
    }
    let mut queue: VecDeque<usize> = (0..queued.len()).filter(|&max| queued[max]).collect();
    while let Some(max) = queue.pop_front() {
        queued[max] = false;
        let best = inputs[max]
            .iter()
            .map(|(min, degree)| l.multiply(degree, &marks[*min]))
            .max()
            .unwrap_or_default();
        for &(min, degree) in &outputs[max] {
            let bound = l.residuum(&degree, &best);
            if bound < marks[min].to_f64() - 1e-12 {
                marks[min] = bound;
                queue.extend(
                    readers[min]
                        .iter()
                        .filter(|&&reader| !std::mem::replace(&mut queued[reader], true)),
                );
            }
        }
    }
    marks.into_iter().map(Degree::to_f64).sum()
}

fn sum<L: ResiduatedLattice>([m, m2]: &[KripkeModel<L>; 2]) -> f64 {
    greatest_directed_simulation(m, m2).unwrap().summary().sum.unwrap()
}

fn group<'a>(
    criterion: &'a mut Criterion,
    name: &str,
) -> criterion::BenchmarkGroup<'a, criterion::measurement::WallTime> {
    let mut group = criterion.benchmark_group(name);
    group.sampling_mode(SamplingMode::Flat);
    group
}

fn against_plain<L: ResiduatedLattice<Value = Degree> + Default>(criterion: &mut Criterion) {
    let families: [(&str, Family); 6] = [
        ("sparse", Uniform { states: 400, transitions: 1200 }),
        ("semidense", Uniform { states: 300, transitions: 2500 }),
        ("dense", Uniform { states: 200, transitions: 4000 }),
        ("twin", Twin { states: 100, decimals: 2, noise: 2 }),
        ("drift", Twin { states: 60, decimals: 6, noise: 100 }),
        ("path", Path { states: 300 }),
    ];
    for (name, family) in families {
        let (models, mut group) =
            (family.models::<L>(), group(criterion, &format!("{name}/{:?}", L::default())));
        let mut sums = [None; 2];
        group.bench_function("engine", |b| b.iter(|| sums[0] = Some(sum(&models))));
        group.bench_function("plain", |b| b.iter(|| sums[1] = Some(plain(&models))));
        if let [Some(ours), Some(theirs)] = sums {
            assert!((ours - theirs).abs() < 1e-4, "{name}: {ours} against {theirs}");
        }
    }
}

fn decimals<L: ResiduatedLattice + Default>(criterion: &mut Criterion) {
    let mut group = group(criterion, &format!("decimals/{:?}", L::default()));
    for decimals in [3, 6, 9] {
        let models = Twin { states: 150, decimals, noise: 100 }.models::<L>();
        group.bench_function(decimals.to_string(), |b| b.iter(|| sum(&models)));
    }
}

fn threads(criterion: &mut Criterion) {
    for states in [100, 6000] {
        let models = Uniform { states, transitions: 8 * states }.models::<Lukasiewicz>();
        let mut group = group(criterion, &format!("threads/{states} states"));
        for threads in [1, 2] {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            group.bench_function(threads.to_string(), |b| pool.install(|| b.iter(|| sum(&models))));
        }
    }
}

/// A crisp system that shrinks: three counters that run side by side, two of them alike.
fn crisp(criterion: &mut Criterion) {
    let mut builder = KripkeModel::builder(Boolean);
    for state in (0..12 * 12 * 12).map(|n| [n % 12, n / 12 % 12, n / 144]) {
        for (counter, action) in ["a", "a", "b"].into_iter().enumerate() {
            let mut next = state;
            next[counter] = (state[counter] + 1) % 12;
            builder.transition(
                format!("{state:?}"),
                if next[counter] == 0 { "reset" } else { action },
                format!("{next:?}"),
                true,
            );
        }
    }
    let (model, mut group) = (builder.build().unwrap(), group(criterion, "crisp"));
    group.bench_function("simulation", |b| b.iter(|| greatest_simulation(&model, &model).unwrap()));
    group.bench_function("bisimulation", |b| {
        b.iter(|| greatest_bisimulation(&model, &model).unwrap())
    });
}

fn one_pair(criterion: &mut Criterion) {
    let recipe = RandomModel::new().states(5000).transitions(15_000);
    let [m, m2] = [0, 2].map(|noise| recipe.noise(noise).generate(Lukasiewicz).unwrap());
    let (solver, mut group) = (Solver::new(), group(criterion, "one pair"));
    group.bench_function("all pairs", |b| b.iter(|| solver.compare(&m, &m2).unwrap()));
    group.bench_function("unrelated", |b| {
        b.iter(|| solver.compare_pairs(&m, &m2, [(0, 1)]).unwrap())
    });
    group.bench_function("with its copy", |b| {
        b.iter(|| solver.compare_pairs(&m, &m2, [(0, 0)]).unwrap())
    });
    group.bench_function("with its copy, depth 4", |b| {
        b.iter(|| solver.clone().depth(4).compare_pairs(&m, &m2, [(0, 0)]).unwrap())
    });
}

fn exact(criterion: &mut Criterion) {
    let (family, mut group) =
        (Twin { states: 100, decimals: 2, noise: 2 }, group(criterion, "exact"));
    let (rounded, exact) = (family.models::<Product>(), family.models::<ExactProduct>());
    group.bench_function("Product", |b| b.iter(|| sum(&rounded)));
    group.bench_function("ExactProduct", |b| b.iter(|| sum(&exact)));
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(200)).measurement_time(Duration::from_secs(1));
    targets = against_plain::<Godel>, against_plain::<Product>, against_plain::<Lukasiewicz>,
        decimals::<Godel>, decimals::<Product>, decimals::<Lukasiewicz>, threads, crisp, one_pair, exact
}
criterion_main!(benches);
