//! Why a lattice cannot be built, or is not what it declares.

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
        law: super::Law,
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
