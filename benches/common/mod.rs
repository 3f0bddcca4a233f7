//! The families of models that the benchmarks share.

use fuzzy_kripke::{KripkeModel, RandomModel, ResiduatedLattice};
use oorandom::Rand64;

#[derive(Clone, Copy, Debug)]
pub enum Family {
    /// Two independent models of the paper's distribution.
    Uniform { states: usize, transitions: usize },
    /// A model in which every state has both propositions and four moves by each of two actions, so
    /// that no pair is 0 at first sight, against a copy with each degree moved by up to `noise` in
    /// its last decimal.
    Twin { states: usize, decimals: u32, noise: u64 },
    /// Two paths with degrees near 1.
    Path { states: usize },
}

impl Family {
    pub fn models<L: ResiduatedLattice + Default>(self) -> [KripkeModel<L>; 2] {
        [0, 1].map(|side| match self {
            Self::Uniform { states, transitions } => RandomModel::new()
                .states(states)
                .transitions(transitions)
                .seed(side)
                .generate(L::default())
                .unwrap(),
            Self::Twin { states, decimals, noise } => {
                twin(states as u64, 10u64.pow(decimals), side * noise).parse().unwrap()
            }
            Self::Path { states } => {
                let mut rng = Rand64::new(side.into());
                let line = |x| {
                    format!(
                        "{x} p {}/1000\n{} {x} a {}/1000\n",
                        rng.rand_range(900..1001),
                        x - 1,
                        rng.rand_range(995..1001)
                    )
                };
                (1..states).map(line).collect::<String>().parse().unwrap()
            }
        })
    }
}

fn twin(states: u64, scale: u64, noise: u64) -> String {
    let (mut shape, mut shake, mut text) = (Rand64::new(1), Rand64::new(2), String::new());
    for x in 0..states {
        let mut entries = vec![format!("{x} p0"), format!("{x} p1")];
        while entries.len() < 10 {
            let entry = format!("{x} {} a{}", shape.rand_range(0..states), entries.len() / 6);
            entries.extend((!entries.contains(&entry)).then_some(entry));
        }
        for entry in entries {
            let degree =
                shape.rand_range(scale / 2..scale + 1) + shake.rand_range(0..2 * noise + 1) - noise;
            text += &format!("{entry} {}/{scale}\n", degree.min(scale));
        }
    }
    text
}
