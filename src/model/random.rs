//! Random models, drawn as in the paper's experiments.

use oorandom::Rand64;

use super::KripkeModel;
use super::collector::Collector;
use crate::error::{Error, Place, Result};
use crate::fuzzy::{MAX_STATES, StateIndex};
use crate::lattice::{ResiduatedLattice, read_degree};
use crate::util::both::Both;
use crate::util::{IndexSet, memory};

/// A recipe for a random model. The same recipe gives the same model on every machine.
///
/// States are `s0, s1, …`, propositions `p0, …` and actions `a0, …`. Labels and transitions are
/// distinct and uniform, with degrees uniform among `1/l, 2/l, …, 1`. The defaults are the
/// paper's.
///
/// ```
/// use fuzzy_kripke::{Lukasiewicz, RandomModel};
///
/// let recipe = RandomModel::new().states(50).transitions(150).seed(7);
/// let model = recipe.generate(Lukasiewicz)?;
/// let noisy_copy = recipe.noise(2).generate(Lukasiewicz)?;
/// assert_eq!(noisy_copy.transition_count(), model.transition_count());
/// # Ok::<(), fuzzy_kripke::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct RandomModel {
    states: usize,
    transitions: Option<usize>,
    labels: Option<usize>,
    degrees: u64,
    propositions: usize,
    actions: usize,
    acyclic: bool,
    noise: u64,
    seed: u64,
}

impl Default for RandomModel {
    fn default() -> Self {
        Self::new()
    }
}

impl RandomModel {
    /// The paper's defaults, with seed 0.
    pub fn new() -> Self {
        Self {
            states: 100,
            transitions: None,
            labels: None,
            degrees: 100,
            propositions: 10,
            actions: 10,
            acyclic: false,
            noise: 0,
            seed: 0,
        }
    }

    /// The number of states, `n`; by default 100.
    pub fn states(self, states: usize) -> Self {
        Self { states, ..self }
    }

    /// The number of transitions, `m`; by default `8n`, or as many as fit.
    pub fn transitions(self, transitions: usize) -> Self {
        Self { transitions: Some(transitions), ..self }
    }

    /// The number of nonzero labels, `p`; by default `3n`, or as many as fit.
    pub fn labels(self, labels: usize) -> Self {
        Self { labels: Some(labels), ..self }
    }

    /// The number of positive degrees to draw from, `l`; by default 100.
    pub fn degrees(self, degrees: u64) -> Self {
        Self { degrees, ..self }
    }

    /// The number of propositions; by default 10.
    pub fn propositions(self, propositions: usize) -> Self {
        Self { propositions, ..self }
    }

    /// The number of actions; by default 10.
    pub fn actions(self, actions: usize) -> Self {
        Self { actions, ..self }
    }

    /// Whether no transition leads to an earlier state. As in the paper, self-loops remain.
    pub fn acyclic(self, acyclic: bool) -> Self {
        Self { acyclic, ..self }
    }

    /// Moves each degree by up to `steps` times `1/l`, keeping it positive. The result is a noisy
    /// copy of the model that the same recipe gives without noise.
    pub fn noise(self, steps: u64) -> Self {
        Self { noise: steps, ..self }
    }

    /// The seed.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Draws the model. The lattice must be able to read the fractions `i/l`.
    ///
    /// # Errors
    ///
    /// If the numbers asked for cannot be met or do not fit in memory, or the lattice lacks one of
    /// the degrees.
    pub fn generate<L: ResiduatedLattice>(&self, lattice: L) -> Result<KripkeModel<L>> {
        let (labels, transitions) = self.counts()?;
        let mut shape = Rand64::new(self.seed.into());
        let mut noise = Rand64::new(u128::from(self.seed) | 1 << 64);
        let mut below = |end: usize| shape.rand_range(0..end as u64) as usize;

        let mut labelled = IndexSet::default();
        while labelled.len() < labels {
            labelled.insert((below(self.states), below(self.propositions)));
        }
        let mut joined = IndexSet::default();
        while joined.len() < transitions {
            let (x, y) = (below(self.states), below(self.states));
            let ends = if self.acyclic && x > y { [y, x] } else { [x, y] };
            joined.insert((ends, below(self.actions)));
        }

        let mut model = Collector::new(lattice);
        for x in 0..self.states {
            model.state(&format!("s{x}"));
        }
        let mut known = foldhash::HashMap::default();
        let mut degree = |model: &mut Collector<L>| -> Result<_> {
            let spread = self.noise.min(self.degrees);
            let shaken =
                1 + shape.rand_range(0..self.degrees) + noise.rand_range(0..2 * spread + 1);
            let level = shaken.saturating_sub(spread).clamp(1, self.degrees);
            if let Some(&id) = known.get(&level) {
                return Ok(id);
            }
            let id =
                model.degree(read_degree(&model.lattice, &format!("{level}/{}", self.degrees))?);
            known.insert(level, id);
            Ok(id)
        };
        for (x, proposition) in labelled {
            let degree = degree(&mut model)?;
            model.label(StateIndex::new(x), &format!("p{proposition}"), degree, 0);
        }
        for (ends, action) in joined {
            let degree = degree(&mut model)?;
            model.transition(ends.map_both(StateIndex::new), &format!("a{action}"), degree, 0);
        }
        model.finish(&Place::of_entry)
    }

    /// The numbers of labels and of transitions, once they are known to fit.
    fn counts(&self) -> Result<(usize, usize)> {
        let n = self.states;
        if n == 0 || self.degrees == 0 {
            return Err(Error::invalid(
                "random model",
                "it needs at least one state and one degree",
            ));
        }
        Error::check_limit("states", n as u64, MAX_STATES)?;
        Error::check_limit("degrees", self.degrees, 1_000_000_000_000_000)?;
        let fit = |what, wanted: Option<usize>, usual: usize, room: usize| match wanted {
            Some(count) if count > room => Err(Error::invalid(
                "random model",
                format!("{count} {what} do not fit in {room} places"),
            )),
            _ => Ok(wanted.unwrap_or(usual.min(room))),
        };
        let ends = if self.acyclic { n.saturating_mul(n + 1) / 2 } else { n.saturating_mul(n) };
        let labels =
            fit("labels", self.labels, n.saturating_mul(3), n.saturating_mul(self.propositions))?;
        let transitions = fit(
            "transitions",
            self.transitions,
            n.saturating_mul(8),
            ends.saturating_mul(self.actions),
        )?;
        let items = n.saturating_add(labels).saturating_add(transitions);
        memory::ensure("the random model", (items as u64).saturating_mul(128), None)?;
        Ok((labels, transitions))
    }
}
