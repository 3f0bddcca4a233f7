//! Finite chains, with their length or their table chosen at run time.

use std::fmt;
use std::sync::Arc;

use super::{ExactGodel, ExactLukasiewicz, Rational, ResiduatedLattice, Structure, unit_interval};
use crate::error::{Error, Result};

/// Checking a table takes time cubic in its length.
const MAX_TABLE: u64 = 512;

/// The chain `0, 1/(n−1), …, 1` of `n` evenly spaced fractions, with one of three multiplications.
///
/// ```
/// use fuzzy_kripke::{FiniteChain, Rational, ResiduatedLattice};
///
/// let chain = FiniteChain::lukasiewicz(4)?;
/// let two_thirds = Rational::new(2, 3)?;
/// assert_eq!(chain.multiply(&two_thirds, &two_thirds), Rational::new(1, 3)?);
/// assert!(chain.parse_degree("0.5").is_err());
/// # Ok::<(), fuzzy_kripke::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct FiniteChain {
    steps: u64,
    rule: ChainRule,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum ChainRule {
    Godel,
    Lukasiewicz,
    Table(Arc<Tables>),
}

#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Tables {
    pub product: Vec<Vec<usize>>,
    residuum: Vec<Vec<usize>>,
    elements: Vec<Rational>,
}

impl FiniteChain {
    /// The Gödel chain of `length` elements, at least two.
    pub fn godel(length: u64) -> Result<Self> {
        Ok(Self { steps: steps(length)?, rule: ChainRule::Godel })
    }

    /// The Łukasiewicz chain of `length` elements, at least two.
    pub fn lukasiewicz(length: u64) -> Result<Self> {
        Ok(Self { steps: steps(length)?, rule: ChainRule::Lukasiewicz })
    }

    /// The chain in which element `i` times element `j` is element `table[i][j]`, counting from the
    /// least. The residuum is derived.
    ///
    /// The table must be square, at most 512 long, commutative, associative and monotone, with its
    /// last element neutral. The error names the first entries at which it is not.
    pub fn from_table(table: &[impl AsRef<[usize]>]) -> Result<Self> {
        let steps = steps(table.len() as u64)?;
        Error::check_limit("elements of a chain's table", table.len() as u64, MAX_TABLE)?;
        let product: Vec<Vec<usize>> = table.iter().map(|row| row.as_ref().to_vec()).collect();
        check_table(&product).map_err(|reason| Error::invalid("chain table", reason))?;
        let residuum = product.iter().map(|row| {
            (0..row.len()).map(|bound| row.partition_point(|&entry| entry <= bound) - 1).collect()
        });
        let residuum = residuum.collect();
        let elements = (0..=steps).map(|level| Rational::of(level, steps)).collect();
        Ok(Self { steps, rule: ChainRule::Table(Arc::new(Tables { product, residuum, elements })) })
    }

    /// The elements, from the least to the greatest.
    pub fn elements(&self) -> impl Iterator<Item = Rational> + use<> {
        let steps = self.steps;
        (0..=steps).map(move |level| Rational::of(level, steps))
    }

    /// The length and the multiplication.
    #[cfg(feature = "serde")]
    pub(crate) fn rule(&self) -> (u64, &ChainRule) {
        (self.steps + 1, &self.rule)
    }

    /// The position of an element; a fraction outside the chain counts as the element below it.
    fn level(&self, value: &Rational) -> usize {
        (&value.0 * dashu_ratio::RBig::from(self.steps)).floor().try_into().unwrap_or(0)
    }
}

fn steps(length: u64) -> Result<u64> {
    if length < 2 {
        return Err(Error::invalid("chain", format!("it needs 2 elements or more, not {length}")));
    }
    Ok(length - 1)
}

fn check_table(table: &[Vec<usize>]) -> Result<(), String> {
    let (n, top) = (table.len(), table.len() - 1);
    if let Some(a) = table.iter().position(|row| row.len() != n) {
        return Err(format!("row {a} has {} entries, not {n}", table[a].len()));
    }
    let pairs = || (0..n).flat_map(|a| (0..n).map(move |b| (a, b, table[a][b])));
    for (a, b, ab) in pairs() {
        let fault = if ab > top {
            format!("is past the last element, {top}")
        } else if b == top && ab != a {
            format!("but {top} must be neutral")
        } else if ab != table[b][a] {
            format!("but {b} ⊗ {a} = {}: not commutative", table[b][a])
        } else if b > 0 && ab < table[a][b - 1] {
            format!("but {a} ⊗ {} = {}: not monotone", b - 1, table[a][b - 1])
        } else {
            continue;
        };
        return Err(format!("{a} ⊗ {b} = {ab} {fault}"));
    }
    for (a, b, ab) in pairs() {
        if let Some(c) = (0..n).find(|&c| table[ab][c] != table[a][table[b][c]]) {
            return Err(format!(
                "({a} ⊗ {b}) ⊗ {c} differs from {a} ⊗ ({b} ⊗ {c}): not associative"
            ));
        }
    }
    Ok(())
}

impl ResiduatedLattice for FiniteChain {
    unit_interval!(Rational);

    fn multiply(&self, a: &Rational, b: &Rational) -> Rational {
        match &self.rule {
            ChainRule::Godel => ExactGodel.multiply(a, b),
            ChainRule::Lukasiewicz => ExactLukasiewicz.multiply(a, b),
            ChainRule::Table(t) => t.elements[t.product[self.level(a)][self.level(b)]].clone(),
        }
    }

    fn residuum(&self, a: &Rational, b: &Rational) -> Rational {
        match &self.rule {
            ChainRule::Godel => ExactGodel.residuum(a, b),
            ChainRule::Lukasiewicz => ExactLukasiewicz.residuum(a, b),
            ChainRule::Table(t) => t.elements[t.residuum[self.level(a)][self.level(b)]].clone(),
        }
    }

    fn contains(&self, value: &Rational) -> bool {
        value.to_fraction().is_some_and(|(_, denominator)| self.steps.is_multiple_of(denominator))
    }

    fn structure(&self) -> Structure<Self::Value> {
        match self.rule {
            ChainRule::Godel => Structure::godel(),
            ChainRule::Lukasiewicz => Structure::rational_lukasiewicz(),
            ChainRule::Table(_) => Structure::general(),
        }
    }
}

/// The call that makes the chain.
impl fmt::Debug for FiniteChain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.rule {
            ChainRule::Godel => write!(f, "FiniteChain::godel({})", self.steps + 1),
            ChainRule::Lukasiewicz => write!(f, "FiniteChain::lukasiewicz({})", self.steps + 1),
            ChainRule::Table(tables) => write!(f, "FiniteChain::from_table({:?})", tables.product),
        }
    }
}
