//! The shapes that users bring, on which product and Łukasiewicz are at their slowest. Each group
//! holds Gödel beside the other lattice, for several seeds; the manual reports the worst.

use std::collections::BTreeMap;
use std::time::Duration;

use criterion::{Criterion, SamplingMode, criterion_group, criterion_main};
use fuzzy_kripke::*;
use oorandom::Rand64;

const SEEDS: [u128; 3] = [1, 2, 3];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Shape {
    /// Every state has a move to every state, as in a similarity matrix.
    Matrix,
    /// The correlations of signals that mix a few sources, against themselves.
    Correlations,
    Grid,
    /// An undirected network in which new states prefer well-connected ones.
    Hubs,
    /// Five moves from each state, whose degrees sum to 1.
    Markov,
    /// Four moves from each state, all within 1e-6 of 1.
    NearlySure,
    /// The same with a graded proposition, and noise as faint as the losses.
    Labelled,
    /// Two cycles whose lengths differ by one, so that all their pairs form one cycle.
    Rings,
    /// A tree with cross links, each edge in both directions. Very few pairs are related.
    Taxonomy,
}

/// The degree of each line of the paper's format.
struct Draft {
    rng: Rand64,
    lines: BTreeMap<String, f64>,
}

impl Draft {
    fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.rng.rand_float()
    }

    fn below(&mut self, count: usize) -> usize {
        self.rng.rand_range(0..count as u64) as usize
    }

    fn link(&mut self, from: usize, to: usize, action: &str, degree: f64) {
        self.lines.insert(format!("{from} {to} {action}"), degree);
    }

    fn draw_link(&mut self, from: usize, to: usize, least: f64) {
        let degree = self.between(least, 1.0);
        self.link(from, to, "r", degree);
    }

    fn draw_label(&mut self, state: usize, least: f64) {
        let degree = self.between(least, 1.0);
        self.lines.insert(format!("{state} p"), degree);
    }

    /// The text, with each degree moved by up to `noise`.
    fn write(&mut self, noise: f64, decimals: usize) -> String {
        let line = |(entry, degree): (&String, &f64)| {
            let moved = degree + noise * (2.0 * self.rng.rand_float() - 1.0);
            format!("{entry} {:.decimals$}\n", moved.clamp(0.001, 1.0))
        };
        self.lines.iter().map(line).collect()
    }
}

impl Shape {
    /// A model and its noisy copy.
    fn texts(self, seed: u128) -> [String; 2] {
        let (states, noise, decimals) = match self {
            Self::Matrix => (150, 0.001, 6),
            Self::Correlations => (400, 0.0, 6),
            Self::Grid => (900, 0.01, 3),
            Self::Hubs => (1000, 0.01, 3),
            Self::Markov => (1000, 0.001, 6),
            Self::NearlySure => (600, 0.0, 9),
            Self::Labelled => (300, 1e-7, 9),
            Self::Rings => {
                return [600, 601]
                    .map(|states| self.draw(states, seed + states as u128).write(0.0, 4));
            }
            Self::Taxonomy => (10_000, 0.01, 2),
        };
        let mut draft = self.draw(states, seed);
        [draft.write(0.0, decimals), draft.write(noise, decimals)]
    }

    fn draw(self, states: usize, seed: u128) -> Draft {
        let mut draft = Draft { rng: Rand64::new(seed), lines: BTreeMap::new() };
        let mut ends = vec![0];
        let mut mixes = Vec::new();
        for x in 0..states {
            match self {
                Self::Correlations => {
                    let mix = [(); 6].map(|()| draft.between(-1.0, 1.0));
                    let length = mix.iter().map(|share| share * share).sum::<f64>().sqrt();
                    mixes.push(mix.map(|share| share / length));
                    for y in 0..x {
                        let degree: f64 = mixes[x].iter().zip(mixes[y]).map(|(a, b)| a * b).sum();
                        draft.link(x, y, "r", degree.abs());
                        draft.link(y, x, "r", degree.abs());
                    }
                }
                Self::Matrix => {
                    (0..states).for_each(|y| draft.draw_link(x, y, 0.01));
                    draft.draw_label(x, 0.001);
                }
                Self::Grid => {
                    let side = states.isqrt();
                    let before = [x.checked_sub(side), (x % side > 0).then(|| x - 1)];
                    for y in before.into_iter().flatten() {
                        draft.draw_link(x, y, 0.7);
                        draft.draw_link(y, x, 0.7);
                    }
                    draft.draw_label(x, 0.5);
                }
                Self::Hubs => {
                    for y in [(); 3]
                        .map(|()| ends[draft.below(ends.len())])
                        .into_iter()
                        .filter(|&y| y != x)
                    {
                        let degree = draft.between(0.2, 1.0);
                        draft.link(x, y, "r", degree);
                        draft.link(y, x, "r", degree);
                        ends.extend([x, y]);
                    }
                }
                Self::Markov => {
                    let weights = [(); 5].map(|()| draft.between(0.6, 1.6));
                    for weight in weights {
                        let y = draft.below(states);
                        draft.link(x, y, "r", weight / weights.iter().sum::<f64>());
                    }
                }
                Self::NearlySure | Self::Labelled => {
                    if self == Self::Labelled {
                        draft.draw_label(x, 0.5);
                    }
                    for y in [(); 4].map(|()| draft.below(states)) {
                        draft.draw_link(x, y, 1.0 - 1e-6);
                    }
                }
                Self::Rings => {
                    draft.draw_link(x, (x + 1) % states, 0.99);
                    draft.draw_label(x, 0.8);
                }
                Self::Taxonomy => {
                    let parent = (x > 0).then(|| (draft.below(x), "is".to_owned()));
                    let other = (draft.below(5) < 3)
                        .then(|| (draft.below(states), format!("a{}", draft.below(8))));
                    for (y, action) in parent.into_iter().chain(other) {
                        let degree = draft.between(0.5, 1.0);
                        draft.link(x, y, &action, degree);
                        draft.link(y, x, &format!("{action}_of"), degree);
                    }
                }
            }
        }
        draft
    }
}

type Group<'a> = criterion::BenchmarkGroup<'a, criterion::measurement::WallTime>;

fn time<L: ResiduatedLattice + Default>(
    group: &mut Group<'_>,
    kind: RelationKind,
    texts: &[String; 2],
) {
    let [m, m2] = texts.each_ref().map(|text| text.parse::<KripkeModel<L>>().unwrap());
    let solver = Solver::new().relation(kind);
    group.bench_function(format!("{:?}", L::default()), |b| {
        b.iter(|| solver.compare(&m, &m2).unwrap())
    });
}

fn shapes(criterion: &mut Criterion) {
    use RelationKind::{DirectedSimulation, Simulation};
    for (shape, kind) in [
        (Shape::Matrix, DirectedSimulation),
        (Shape::Matrix, Simulation),
        (Shape::Correlations, DirectedSimulation),
        (Shape::Grid, Simulation),
        (Shape::Hubs, Simulation),
        (Shape::Markov, Simulation),
        (Shape::NearlySure, DirectedSimulation),
        (Shape::Labelled, Simulation),
        (Shape::Rings, Simulation),
        (Shape::Taxonomy, Simulation),
    ] {
        for seed in SEEDS {
            let texts = shape.texts(seed);
            let mut group = criterion.benchmark_group(format!("{shape:?}/{kind:?}/{seed}"));
            group.sampling_mode(SamplingMode::Flat);
            time::<Godel>(&mut group, kind, &texts);
            time::<Product>(&mut group, kind, &texts);
            time::<Lukasiewicz>(&mut group, kind, &texts);
        }
    }
}

/// A node of a parity game, where player Even takes the challenger's part.
struct Node {
    name: String,
    priority: u32,
    is_even_to_move: bool,
    next: Vec<String>,
}

/// Oliver Friedmann's binary counter (LICS 2009), on which strategy improvement that switches
/// every node it can takes more than `2^bits` steps from the start that he gives.
fn counter(bits: u32) -> Vec<Node> {
    let mut nodes = Vec::new();
    let mut add = |name: String, priority, is_even_to_move, next: String| {
        nodes.push(Node {
            name,
            priority,
            is_even_to_move,
            next: next.split_whitespace().map(String::from).collect(),
        });
    };
    let all = |letter: char, range: std::ops::Range<u32>| {
        range.map(|i| format!(" {letter}{i}")).collect::<String>()
    };
    add("c".into(), 8 * bits + 4, true, "s r".into());
    add("s".into(), 8 * bits + 6, true, format!("end{}", all('f', 0..bits)));
    add("r".into(), 8 * bits + 8, true, format!("end{}", all('g', 0..bits)));
    for i in 0..2 * bits {
        let before = i.checked_sub(1).map_or("c".into(), |before| format!("b{before}"));
        add(format!("b{i}"), 4 * bits + 2 * i + 3, true, format!("s r {before}"));
        add(format!("a{i}"), 4 * bits + 2 * i + 4, false, format!("b{i}"));
    }
    for i in 0..bits {
        add(format!("d{i}"), 4 * i + 3, true, format!("s r e{i}{}", all('a', 0..2 * i + 2)));
        add(format!("e{i}"), 4 * i + 4, false, format!("d{i} h{i}"));
        add(format!("g{i}"), 4 * i + 6, true, format!("f{i} k{i}"));
        add(format!("k{i}"), 8 * bits + 4 * i + 9, true, format!("end{}", all('g', i + 1..bits)));
        add(format!("f{i}"), 8 * bits + 4 * i + 11, false, format!("e{i}"));
        add(format!("h{i}"), 8 * bits + 4 * i + 12, false, format!("k{i}"));
    }
    nodes
}

/// The game as a net. A node loses `2^rank` if its priority is even, and else makes up as much, where
/// `rank` is its place among the priorities. Every play that Even wants stops at a limit of 1/2.
fn as_net(mut nodes: Vec<Node>) -> Result<MinimaxNet<ExactLukasiewicz>> {
    nodes.sort_by_key(|node| node.priority);
    let whole = 4u128 << nodes.len();
    let short_by =
        |loss: u128| ExactLukasiewicz.parse_degree(&format!("{}/{whole}", whole - loss)).unwrap();
    let mut net = MinimaxNet::builder(ExactLukasiewicz);
    let mut marks = BTreeMap::from([("end", net.min_node("end", short_by(whole / 2))?)]);
    for node in &nodes {
        marks.insert(&node.name, net.min_node(&node.name, short_by(0))?);
    }
    for (rank, node) in nodes.iter().enumerate() {
        let [lost, made_up] = if node.priority % 2 == 0 { [1 << rank, 0] } else { [0, 1 << rank] };
        for replies in node.next.chunks(if node.is_even_to_move { 1 } else { node.next.len() }) {
            let challenge = net.max_node(format!("{} to {}", node.name, replies[0]))?;
            net.max_to_min(challenge, marks[&*node.name], short_by(made_up))?;
            for reply in replies {
                net.min_to_max(marks[&**reply], challenge, short_by(lost))?;
            }
        }
    }
    net.build()
}

fn worst_case(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("Friedmann's counter");
    group.sampling_mode(SamplingMode::Flat);
    for bits in [6, 8, 10, 12] {
        let net = as_net(counter(bits)).unwrap();
        group
            .bench_function(format!("{bits} bits"), |b| b.iter(|| greatest_marking(&net).unwrap()));
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(1)).measurement_time(Duration::from_millis(100));
    targets = shapes, worst_case
}
criterion_main!(benches);
