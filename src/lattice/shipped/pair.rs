//! The direct product of two lattices.

use std::fmt;
use std::sync::Arc;

use crate::error::{DegreeError, DegreeFault};
use crate::lattice::structure::Form;
use crate::lattice::structure::codec::Codec;
use crate::lattice::structure::piece::{Factors, Piece};
use crate::lattice::{ResiduatedLattice, Structure};

/// Two lattices side by side, with every operation taken in each. For more, nest them.
///
/// The engine solves one factor at a time, each on its own fast path.
///
/// ```
/// use fuzzy_kripke::{Costs, DirectProduct, Godel, KripkeModel, greatest_simulation};
///
/// let trust_and_cost = DirectProduct(Godel, Costs);
/// let plan = KripkeModel::builder(trust_and_cost).transition("x", "go", "y", (0.9, 10)).build()?;
/// let offer = KripkeModel::parse(trust_and_cost, r#"u v go "(0.7, 12)""#)?;
/// assert_eq!(greatest_simulation(&plan, &offer)?.get("x", "u")?.to_string(), "(0.7, 2)");
/// # Ok::<(), fuzzy_kripke::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct DirectProduct<A, B>(pub A, pub B);

/// An element of a [`DirectProduct`]. It prints as `(a, b)`, and a tuple can stand for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct DegreePair<A, B>(pub A, pub B);

/// A text with more commas than this outside all inner brackets is no pair.
const MOST_COMMAS: usize = 8;

impl<A: ResiduatedLattice, B: ResiduatedLattice> ResiduatedLattice for DirectProduct<A, B> {
    type Value = DegreePair<A::Value, B::Value>;

    fn zero(&self) -> Self::Value {
        DegreePair(self.0.zero(), self.1.zero())
    }

    fn one(&self) -> Self::Value {
        DegreePair(self.0.one(), self.1.one())
    }

    fn meet(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        DegreePair(self.0.meet(&a.0, &b.0), self.1.meet(&a.1, &b.1))
    }

    fn join(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        DegreePair(self.0.join(&a.0, &b.0), self.1.join(&a.1, &b.1))
    }

    fn multiply(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        DegreePair(self.0.multiply(&a.0, &b.0), self.1.multiply(&a.1, &b.1))
    }

    fn residuum(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        DegreePair(self.0.residuum(&a.0, &b.0), self.1.residuum(&a.1, &b.1))
    }

    fn leq(&self, a: &Self::Value, b: &Self::Value) -> bool {
        self.0.leq(&a.0, &b.0) && self.1.leq(&a.1, &b.1)
    }

    fn complement(&self, a: &Self::Value) -> Option<Self::Value> {
        Some(DegreePair(self.0.complement(&a.0)?, self.1.complement(&a.1)?))
    }

    fn contains(&self, value: &Self::Value) -> bool {
        self.0.contains(&value.0) && self.1.contains(&value.1)
    }

    /// Reads `(a, b)`. A comma may also be a decimal one, so the text must part in only one way.
    fn parse_degree(&self, text: &str) -> Result<Self::Value, DegreeError> {
        let no_pair = || DegreeError::new(text, DegreeFault::NotInLattice);
        let inner = text.trim().strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
        let inner = inner.ok_or_else(no_pair)?;
        let commas = outer_commas(inner);
        if commas.len() > MOST_COMMAS {
            return Err(no_pair());
        }
        let readings = commas.into_iter().map(|at| {
            let first = self.0.parse_degree(inner[..at].trim())?;
            Ok(DegreePair(first, self.1.parse_degree(inner[at + 1..].trim())?))
        });
        let (mut good, mut bad): (Vec<_>, Vec<_>) = readings.partition(Result::is_ok);
        match (good.pop(), bad.pop()) {
            (Some(reading), _) if good.is_empty() => reading,
            (None, Some(fault)) if bad.is_empty() => fault,
            _ => Err(no_pair()),
        }
    }

    fn structure(&self) -> Structure<Self::Value> {
        let DegreePair(first_zero, second_zero) = self.zero();
        let first = Codec::new(
            |pair: &Self::Value| pair.0.clone(),
            move |first| DegreePair(first, second_zero.clone()),
        );
        let second = Codec::new(
            |pair: &Self::Value| pair.1.clone(),
            move |second| DegreePair(first_zero.clone(), second),
        );
        let pieces =
            [Piece::of(self.0.clone()).through(&first), Piece::of(self.1.clone()).through(&second)];
        let join = |a: &Self::Value, b: &Self::Value| DegreePair(a.0.clone(), b.1.clone());
        Structure::of(Form::Factors(Arc::new(Factors { pieces, join: Arc::new(join) })))
    }
}

/// The positions of the commas outside all brackets; only those before a space, if there are such.
fn outer_commas(text: &str) -> Vec<usize> {
    let mut depth = 0usize;
    let mut commas = Vec::new();
    for (at, c) in text.char_indices() {
        match c {
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth = depth.saturating_sub(1),
            ',' if depth == 0 => commas.push(at),
            _ => {}
        }
    }
    let is_spaced = |&at: &usize| text[at + 1..].starts_with(' ');
    if commas.iter().any(is_spaced) {
        commas.retain(is_spaced);
    }
    commas
}

impl<A: fmt::Display, B: fmt::Display> fmt::Display for DegreePair<A, B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({}, {})", self.0, self.1)
    }
}

impl<A, B, X, Y> TryFrom<(X, Y)> for DegreePair<A, B>
where
    X: TryInto<A, Error: Into<DegreeError>>,
    Y: TryInto<B, Error: Into<DegreeError>>,
{
    type Error = DegreeError;

    fn try_from((first, second): (X, Y)) -> Result<Self, DegreeError> {
        Ok(Self(first.try_into().map_err(Into::into)?, second.try_into().map_err(Into::into)?))
    }
}

impl<A: Clone, B: Clone> From<&Self> for DegreePair<A, B> {
    fn from(pair: &Self) -> Self {
        pair.clone()
    }
}
