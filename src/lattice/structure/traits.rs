//! All that the algorithms conclude from a lattice's claim.

/// What becomes of a cycle that lowers its own degrees.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cycles {
    /// It runs out of degrees to fall to.
    Settle,
    /// It loses the same on every turn, so the engine can jump to its end.
    LoseSteadily,
    /// It may fall for ever, so falls are counted.
    MayNotEnd,
}

/// What is sure to hold in a lattice.
#[derive(Clone, Copy)]
pub(crate) struct Traits {
    /// `a ⊗ b = 0` only when `a` or `b` is 0, so that a missing reply is always fatal.
    pub no_zero_divisors: bool,
    /// `a ⊗ a = a`.
    pub idempotent: bool,
    /// `a ⊗ (a ⇒ b) = a ∧ b`.
    pub divisible: bool,
    pub cycles: Cycles,
}

impl Traits {
    /// Only the laws are known.
    pub const GENERAL: Self = Self {
        no_zero_divisors: false,
        idempotent: false,
        divisible: false,
        cycles: Cycles::MayNotEnd,
    };
    /// Of finitely many elements.
    pub const FINITE: Self = Self { cycles: Cycles::Settle, ..Self::GENERAL };
    /// Of a chain whose `⊗` is the minimum.
    pub const MINIMUM: Self =
        Self { no_zero_divisors: true, idempotent: true, divisible: true, cycles: Cycles::Settle };
    /// Of costs that add up to a cap, which is the least degree.
    pub const CAPPED: Self =
        Self { divisible: true, cycles: Cycles::LoseSteadily, ..Self::GENERAL };
    /// Of costs that add up without a cap.
    pub const UNCAPPED: Self = Self { no_zero_divisors: true, ..Self::CAPPED };
}
