//! The paper's seven experiments. Each varies one parameter and leaves the others at their defaults.

use std::fmt;
use std::time::Instant;

use fuzzy_kripke::{
    Godel, Lukasiewicz, Product, RandomModel, ResiduatedLattice, Result,
    greatest_directed_simulation,
};

pub const LATTICES: [&str; 3] = ["Gödel", "product", "Łukasiewicz"];

#[derive(Clone, Copy)]
pub enum Pairing {
    /// The paper's: two models drawn apart.
    Independent,
    /// A model against a copy with each degree moved by up to two steps.
    NoisyCopy,
}

impl fmt::Display for Pairing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Independent => "independent",
            Self::NoisyCopy => "noisy-copy",
        })
    }
}

pub struct Study {
    pub name: &'static str,
    pub title: &'static str,
    pub axis: &'static str,
    pub values: &'static [usize],
    recipe: fn(usize) -> RandomModel,
}

const fn by_states(
    name: &'static str,
    title: &'static str,
    recipe: fn(usize) -> RandomModel,
) -> Study {
    Study { name, title, axis: "states, n", values: &[50, 100, 200, 300, 400, 500], recipe }
}

const fn by_parameter(
    name: &'static str,
    axis: &'static str,
    values: &'static [usize],
    recipe: fn(usize) -> RandomModel,
) -> Study {
    Study { name, title: "n = 100, m = 800", axis, values, recipe }
}

fn sized(states: usize, transitions: usize) -> RandomModel {
    RandomModel::new().states(states).transitions(transitions)
}

pub const STUDIES: [Study; 7] = [
    by_states("sparse", "m = 3n", |n| sized(n, 3 * n)),
    by_states("semidense", "m = n log₂ n", |n| sized(n, (n as f64 * (n as f64).log2()) as usize)),
    by_states("dense", "m = n²/10", |n| sized(n, n * n / 10)),
    by_parameter("labels", "nonzero labels, p", &[100, 200, 400, 600, 800, 1000], |p| {
        RandomModel::new().labels(p)
    }),
    by_parameter("degrees", "positive degrees, l", &[10, 100, 200, 500, 800, 1000], |l| {
        RandomModel::new().degrees(l as u64)
    }),
    by_parameter("propositions", "propositions", &[5, 10, 20, 30, 40, 50], |count| {
        RandomModel::new().propositions(count)
    }),
    by_parameter("actions", "actions", &[1, 5, 10, 20, 35, 50], |count| {
        RandomModel::new().actions(count)
    }),
];

/// The time of one comparison in seconds, and the share of its pairs that are not 0.
#[derive(Clone, Copy)]
pub struct Sample {
    pub mean: f64,
    pub deviation: f64,
    pub nonzero_share: f64,
}

impl Study {
    /// One sample for each of `LATTICES`, all on the same models.
    pub fn measure(
        &self,
        value: usize,
        acyclic: bool,
        pairing: Pairing,
        repetitions: u64,
    ) -> Result<[Sample; 3]> {
        let recipe = (self.recipe)(value).acyclic(acyclic);
        let pair = |run: u64| match pairing {
            Pairing::Independent => [recipe.seed(2 * run), recipe.seed(2 * run + 1)],
            Pairing::NoisyCopy => [recipe.seed(run), recipe.seed(run).noise(2)],
        };
        let pairs: Vec<_> = (0..repetitions).map(pair).collect();
        Ok([sample(Godel, &pairs)?, sample(Product, &pairs)?, sample(Lukasiewicz, &pairs)?])
    }
}

fn sample<L: ResiduatedLattice>(lattice: L, pairs: &[[RandomModel; 2]]) -> Result<Sample> {
    let (mut times, mut shares, count) = (Vec::new(), 0.0, pairs.len() as f64);
    for [left, right] in pairs {
        let (m, m2) = (left.generate(lattice.clone())?, right.generate(lattice.clone())?);
        let start = Instant::now();
        let z = greatest_directed_simulation(&m, &m2)?;
        times.push(start.elapsed().as_secs_f64());
        shares += z.summary().nonzero as f64 / (z.left().len() * z.right().len()) as f64;
    }
    let mean = times.iter().sum::<f64>() / count;
    let variance = times.iter().map(|time| (time - mean).powi(2)).sum::<f64>() / (count - 1.0);
    Ok(Sample { mean, deviation: variance.sqrt(), nonzero_share: shares / count })
}
