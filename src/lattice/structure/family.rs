//! The kinds of lattice that the algorithms tell apart, and all that follows from the kind.

/// A lattice up to the names of its elements.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Family {
    /// Only the laws are known.
    General,
    /// It has finitely many elements.
    Finite,
    /// A chain whose `⊗` is the minimum.
    Godel,
    /// Costs that add up to a cap, which is the least degree.
    Lukasiewicz,
    /// Costs that add up without a cap.
    Product,
    /// An ordinal sum or a direct product, which is solved piece by piece.
    Composite,
}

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

/// What is sure to hold in every lattice of a family.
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

impl Family {
    /// Every decision that depends on the family is made here.
    pub const fn traits(self) -> Traits {
        const NONE: Traits = Traits {
            no_zero_divisors: false,
            idempotent: false,
            divisible: false,
            cycles: Cycles::MayNotEnd,
        };
        const ADDITIVE: Traits = Traits { divisible: true, cycles: Cycles::LoseSteadily, ..NONE };
        match self {
            Self::General | Self::Composite => NONE,
            Self::Finite => Traits { cycles: Cycles::Settle, ..NONE },
            Self::Godel => Traits {
                no_zero_divisors: true,
                idempotent: true,
                divisible: true,
                cycles: Cycles::Settle,
            },
            Self::Lukasiewicz => ADDITIVE,
            Self::Product => Traits { no_zero_divisors: true, ..ADDITIVE },
        }
    }
}
