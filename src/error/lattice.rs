//! Why a lattice cannot be built, or is not what it declares.

use std::fmt::{self, Display};

/// A law of residuated lattices.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Law {
    /// Every operation gives an element.
    Closure,
    /// `≤` is a partial order.
    Order,
    /// `0 ≤ a ≤ 1`.
    Bounds,
    /// `∧` is the greatest lower bound.
    Meet,
    /// `∨` is the least upper bound.
    Join,
    /// `a ⊗ 1 = a`.
    Unit,
    /// `a ⊗ b = b ⊗ a`.
    Commutativity,
    /// `(a ⊗ b) ⊗ c = a ⊗ (b ⊗ c)`.
    Associativity,
    /// `a ⊗ b ≤ c` exactly when `a ≤ (b ⇒ c)`.
    Adjunction,
    /// Overridden `biresiduum` and `negation` agree with their definitions.
    Derived,
    /// The lattice is what its [`Structure`](crate::Structure) claims.
    Structure,
    /// An element that prints as `0` or `1` is not read back as another.
    Spelling,
}

impl Display for Law {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Closure => "closure (every operation gives an element)",
            Self::Order => "order (≤ is reflexive, antisymmetric and transitive)",
            Self::Bounds => "bounds (0 ≤ a ≤ 1)",
            Self::Meet => "meet (a ∧ b is the greatest lower bound)",
            Self::Join => "join (a ∨ b is the least upper bound)",
            Self::Unit => "unit (a ⊗ 1 = a)",
            Self::Commutativity => "commutativity (a ⊗ b = b ⊗ a)",
            Self::Associativity => "associativity ((a ⊗ b) ⊗ c = a ⊗ (b ⊗ c))",
            Self::Adjunction => "adjunction (a ⊗ b ≤ c exactly when a ≤ b ⇒ c)",
            Self::Derived => "the definition of ⇔ or ¬",
            Self::Structure => "the declared structure",
            Self::Spelling => "spelling (`parse_degree` undoes `Display`)",
        })
    }
}

/// What is wrong with a lattice.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum LatticeFault {
    /// The lattice's [`Structure`](crate::Structure) does not agree with its operations.
    #[error("the lattice is not what its `structure` declares: {reason}")]
    #[non_exhaustive]
    Misdeclared {
        /// The degrees at which they differ.
        reason: String,
    },
    /// The lattice breaks a law on the degrees of a question, by more than rounding would.
    #[error("the lattice breaks the law of {law}: {values}")]
    #[non_exhaustive]
    Lawless {
        /// The law.
        law: Law,
        /// The degrees, and what the operations make of them.
        values: String,
    },

    /// A generator does not fall strictly, or does not end at 0.
    #[error("a generator must be strictly decreasing, down to 0 at degree 1, but {reason}")]
    #[non_exhaustive]
    NotDecreasing {
        /// The values that show it.
        reason: String,
    },
    /// The function given as a generator's inverse is not.
    #[error("the generator takes {degree} to {cost}, but its inverse takes that to {back}")]
    #[non_exhaustive]
    InverseMisfit {
        /// A degree.
        degree: f64,
        /// The generator's value there.
        cost: f64,
        /// The inverse's value at that.
        back: f64,
    },
    /// A model has a degree that floating point loses on its way through the generator.
    #[error(
        "the generator cannot resolve the degree {degree:e} in floating point: it costs {cost:e}, \
         which stands for {back:e}"
    )]
    #[non_exhaustive]
    Unresolved {
        /// The degree.
        degree: f64,
        /// The generator's value there.
        cost: f64,
        /// The inverse's value at that.
        back: f64,
    },
    /// A family of t-norms has no member with this parameter.
    #[error("the parameter of {family} must be {allowed}, not {value}")]
    #[non_exhaustive]
    Parameter {
        /// The family.
        family: &'static str,
        /// The parameter given.
        value: f64,
        /// What it may be.
        allowed: &'static str,
    },
    /// An interval of an ordinal sum is empty or not within `[0, 1]`.
    #[error("the interval {low}..{high} must have 0 ≤ low < high ≤ 1")]
    #[non_exhaustive]
    Interval {
        /// Its lower end.
        low: f64,
        /// Its upper end.
        high: f64,
    },
    /// Two intervals of an ordinal sum share more than an end.
    #[error("the intervals {first:?} and {second:?} overlap")]
    #[non_exhaustive]
    Overlap {
        /// The interval that was there.
        first: std::ops::Range<f64>,
        /// The one that was added.
        second: std::ops::Range<f64>,
    },
    /// The elements and the order of a finite lattice do not make a lattice.
    #[error("the order is not that of a lattice: {reason}")]
    #[non_exhaustive]
    Order {
        /// The elements that show it.
        reason: String,
    },
    /// The table of a finite lattice is not a residuated multiplication.
    #[error("the table is not that of a residuated lattice: {reason}")]
    #[non_exhaustive]
    Table {
        /// The entries that show it.
        reason: String,
    },
}
