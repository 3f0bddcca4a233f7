//! How time and peak memory grow over a tenfold size. Criterion measures no memory, so this prints
//! its own table. The models themselves are not counted. An argument picks the rows that have it in their name.

mod common;

use std::time::Instant;

use common::Family::{self, Path, Twin, Uniform};
use fuzzy_kripke::*;

#[global_allocator]
static HEAP: peak_alloc::PeakAlloc = peak_alloc::PeakAlloc;

/// The least seconds of three runs, and the peak megabytes.
fn measure<T>(job: impl Fn() -> T) -> [f64; 2] {
    let before = HEAP.current_usage();
    HEAP.reset_peak_usage();
    let seconds = [(); 3].map(|()| {
        let start = Instant::now();
        std::hint::black_box(job());
        start.elapsed().as_secs_f64()
    });
    [
        seconds.into_iter().fold(f64::MAX, f64::min),
        HEAP.peak_usage().saturating_sub(before) as f64 / 1e6,
    ]
}

fn row(name: &str, states: usize, run: impl Fn(usize) -> [f64; 2]) {
    if std::env::args().skip(1).any(|word| !word.starts_with('-') && !name.contains(&word)) {
        return;
    }
    let [small, large] = [states, 10 * states].map(run);
    let [time, memory] = [0, 1].map(|what| large[what] / small[what]);
    println!(
        "| {name} | {} | {:.3} s | {time:.0}× | {:.0} MB | {memory:.0}× |",
        10 * states,
        large[0],
        large[1]
    );
}

fn compare<L: ResiduatedLattice + Default>(name: &str, states: usize, family: fn(usize) -> Family) {
    row(&format!("{name}, {:?}", L::default()), states, |states| {
        let [m, m2] = family(states).models::<L>();
        measure(|| greatest_directed_simulation(&m, &m2).unwrap())
    });
}

fn main() {
    println!(
        "| work | states | time | growth | memory | growth |\n| --- | --- | --- | --- | --- | --- |"
    );
    let uniform = |states| Uniform { states, transitions: 8 * states };
    let twin = |states| Twin { states, decimals: 2, noise: 2 };
    compare::<Godel>("uniform", 10_000, uniform);
    compare::<Product>("uniform", 10_000, uniform);
    compare::<Lukasiewicz>("uniform", 1000, uniform);
    compare::<Godel>("twin", 300, twin);
    compare::<Product>("twin", 300, twin);
    compare::<Lukasiewicz>("twin", 300, twin);
    compare::<Lukasiewicz>("path", 1000, |states| Path { states });
    let noisy = |states| {
        [0, 3].map(|noise| {
            RandomModel::new()
                .states(states)
                .actions(1)
                .labels(0)
                .noise(noise)
                .generate(Godel)
                .unwrap()
        })
    };
    row("`similar`", 500, |states| {
        let [m, m2] = noisy(states);
        measure(|| similar(&m, &m2).unwrap())
    });
    row("`align`", 500, |states| {
        let [m, m2] = noisy(states);
        measure(|| align(&m, &m2).unwrap())
    });
    let sparse = |states| RandomModel::new().states(states).transitions(4 * states).actions(2);
    row("bisimulation, Godel", 500_000, |states| {
        let model = sparse(states).propositions(1).labels(states / 2).generate(Godel).unwrap();
        measure(|| greatest_bisimulation(&model, &model).unwrap().summary())
    });
    for text in ["<.*>p0", "AF p0", "EG ~p0", "nu X. mu Y. p0 & <.>X | <.>Y"] {
        evaluate::<Godel>(text, sparse);
        evaluate::<Product>(text, sparse);
        evaluate::<Lukasiewicz>(text, sparse);
    }
}

fn evaluate<L: ResiduatedLattice + Default>(text: &str, recipe: fn(usize) -> RandomModel) {
    let formula: Formula<L> = text.parse().unwrap();
    row(&format!("`{}`, {:?}", text.replace('|', "\\|"), L::default()), 100_000, |states| {
        let model =
            recipe(states).propositions(1).labels(states / 2).generate(L::default()).unwrap();
        measure(|| formula.evaluate(&model).unwrap())
    });
}
