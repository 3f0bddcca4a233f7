//! Turns the degrees of one problem into integers, and results back into degrees.

use std::sync::Arc;

use num_integer::Integer;

use super::algebra::{Logs, Ranks, Steps};
use crate::lattice::float::{DECIMAL_GRID, LEAST_POSITIVE, on_decimal_grid};
use crate::lattice::{Family, Numbers, ResiduatedLattice};

/// The denominator for floating-point Łukasiewicz degrees, before common factors are taken out.
const FINE_GRID: u64 = DECIMAL_GRID * 1000;

/// The codes per unit of natural logarithm. One code is a relative step of 2.2e-16.
const LOG_UNIT: f64 = (1u64 << 52) as f64;

pub(super) enum Scale {
    Ranks(Ranks<u64>),
    Steps(Steps<u64>),
    Logs(Logs<u64>),
}

impl Scale {
    pub fn has_slack(&self) -> bool {
        matches!(self, Self::Steps(Steps { slack: 1.., .. }) | Self::Logs(Logs { slack: 1.., .. }))
    }
}

/// What a code adds to the sum of a relation.
pub(super) enum Worth {
    /// The lattice has no numbers for its elements.
    Unknown,
    /// The code over the top code.
    Linear,
    Listed(Vec<f64>),
    Exponential,
}

pub(super) type Decoder<V> = Arc<dyn Fn(u64) -> V + Send + Sync>;

pub(super) struct Coding<V> {
    pub scale: Scale,
    /// The code of each degree.
    pub codes: Vec<u64>,
    pub decode: Decoder<V>,
    pub worth: Worth,
}

impl<V: Clone + Eq + Send + Sync + 'static> Coding<V> {
    /// `None` if the lattice declares nothing that integers can model.
    pub fn new<L>(lattice: &L, degrees: &[V], tolerance: f64) -> Option<Self>
    where
        L: ResiduatedLattice<Value = V>,
    {
        let structure = lattice.structure();
        match (structure.family, structure.numbers) {
            (Family::Godel, _) => Some(Self::ranks(lattice, degrees)),
            (Family::Lukasiewicz, Numbers::Fractions { to, from }) => {
                let fractions: Vec<_> = degrees.iter().map(to).collect::<Option<_>>()?;
                let numeric = lattice.to_f64(&lattice.one()).is_some();
                Self::fractions(
                    &fractions,
                    from,
                    if numeric { Worth::Linear } else { Worth::Unknown },
                )
            }
            (Family::Lukasiewicz, Numbers::Floats { to, from }) => {
                Some(Self::decimals(degrees.iter().map(to), from, tolerance))
            }
            (Family::Product, Numbers::Floats { to, from }) => {
                Some(Self::logarithms(degrees.iter().map(to).collect(), from, tolerance))
            }
            _ => None,
        }
    }

    fn ranks<L: ResiduatedLattice<Value = V>>(lattice: &L, degrees: &[V]) -> Self {
        // Sorting plain words first leaves the lattice's own order little to do.
        let rough = |degree| (lattice.to_f64(degree).unwrap_or(0.0) * f64::from(u32::MAX)) as u32;
        let mut words: Vec<u64> = degrees
            .iter()
            .zip(0..)
            .map(|(degree, at)| u64::from(rough(degree)) << 32 | at)
            .collect();
        words.sort_unstable();
        let mut sorted: Vec<_> = words
            .into_iter()
            .map(|word| word as u32 as usize)
            .map(|at| (at, &degrees[at]))
            .collect();
        sorted.sort_unstable_by(|a, b| lattice.leq(b.1, a.1).cmp(&lattice.leq(a.1, b.1)));
        let (mut ladder, mut codes) = (vec![lattice.zero()], vec![0; degrees.len()]);
        for (at, degree) in sorted {
            if ladder.last() != Some(degree) {
                ladder.push(degree.clone());
            }
            codes[at] = ladder.len() as u64 - 1;
        }
        if ladder.last() != Some(&lattice.one()) {
            ladder.push(lattice.one());
        }
        let numbers = ladder.iter().map(|degree| lattice.to_f64(degree)).collect::<Option<_>>();
        Self {
            scale: Scale::Ranks(Ranks { top: ladder.len() as u64 - 1 }),
            codes,
            decode: Arc::new(move |code| ladder[code as usize].clone()),
            worth: numbers.map_or(Worth::Unknown, Worth::Listed),
        }
    }

    fn fractions(fractions: &[(u64, u64)], from: fn(u64, u64) -> V, worth: Worth) -> Option<Self> {
        let top = fractions.iter().try_fold(1u64, |top, &(above, below)| {
            (above <= below && below > 0).then(|| top.checked_mul(below / top.gcd(&below)))?
        })?;
        Some(Self {
            scale: Scale::Steps(Steps { top, slack: 0 }),
            codes: fractions.iter().map(|&(above, below)| above * (top / below)).collect(),
            decode: Arc::new(move |code| from(code, top)),
            worth,
        })
    }

    fn decimals(degrees: impl Iterator<Item = f64>, from: fn(f64) -> V, tolerance: f64) -> Self {
        let fine: Vec<u64> = degrees.map(on_fine_grid).collect();
        let step = fine.iter().fold(FINE_GRID, |step, code| step.gcd(&(code % step)));
        let top = FINE_GRID / step;
        let decode = move |code: u64| match (code * step).div_rem(&1000) {
            (coarse, 0) => from(coarse as f64 / DECIMAL_GRID as f64),
            _ => from((code * step) as f64 / FINE_GRID as f64),
        };
        Self {
            // Only a loss that is strictly under the tolerance counts as none.
            scale: Scale::Steps(Steps {
                top,
                slack: on_fine_grid(tolerance).saturating_sub(1) / step,
            }),
            codes: fine.into_iter().map(|code| code / step).collect(),
            decode: Arc::new(decode),
            worth: Worth::Linear,
        }
    }

    fn logarithms(degrees: Vec<f64>, from: fn(f64) -> V, tolerance: f64) -> Self {
        let mut falling: Vec<usize> = (0..degrees.len()).filter(|&at| degrees[at] > 0.0).collect();
        falling.sort_unstable_by_key(|&at| std::cmp::Reverse(degrees[at].to_bits()));
        let (mut codes, mut previous, mut loss) = (vec![0; degrees.len()], 1.0, 0);
        for at in falling {
            // Neighbouring floats may share a logarithm, and must not share a code.
            if degrees[at] < previous {
                loss = ((-degrees[at].ln() * LOG_UNIT).round() as u64).max(loss + 1);
            }
            (codes[at], previous) = (u64::MAX - loss, degrees[at]);
        }
        let slack = (tolerance * LOG_UNIT) as u64;
        Self {
            scale: Scale::Logs(Logs { top: u64::MAX, slack, floor: loss + slack + 2 }),
            codes,
            decode: Arc::new(move |code| from(tidy(exponential(code)))),
            worth: Worth::Exponential,
        }
    }
}

/// The decimal that `degree` stands for, or else its binary value, rounded to the fine grid.
fn on_fine_grid(degree: f64) -> u64 {
    let binary = || {
        let fixed = (degree * 2f64.powi(64)) as u128;
        ((fixed * u128::from(FINE_GRID) + (1 << 63)) >> 64) as u64
    };
    on_decimal_grid(degree).map_or_else(binary, |coarse| coarse * 1000)
}

/// The product degree of a code.
pub(super) fn exponential(code: u64) -> f64 {
    if code == 0 { 0.0 } else { (-((u64::MAX - code) as f64) / LOG_UNIT).exp().max(LEAST_POSITIVE) }
}

/// Takes off the noise of the logarithms where a short decimal is that close: 0.625 stays 0.625.
fn tidy(degree: f64) -> f64 {
    let short = (degree * 1e12).round() / 1e12;
    if (short - degree).abs() <= degree * 1e-14 { short } else { degree }
}
