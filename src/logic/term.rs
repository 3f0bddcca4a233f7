//! The shared tree behind a formula or a program.

use std::sync::Arc;

/// A constructor. A modality's arguments are its program and then its formula.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op<V> {
    Constant(V),
    Proposition(Arc<str>),
    Scale(V),
    Not,
    And,
    Or,
    Implies,
    Diamond,
    Box,
    State(Arc<str>),
    Times,
    Complement,
    AtLeast(V),
    Variable(Arc<str>),
    Least(Arc<str>),
    Greatest(Arc<str>),
    Temporal(Temporal),
    Action(Arc<str>),
    AnyAction,
    /// An action with any data.
    Call(Arc<str>),
    /// Any action but those of its argument.
    Other,
    Sequence,
    Choice,
    Star,
    Converse,
    Test,
}

/// An operator of CTL that stands for a fixpoint.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Temporal {
    Possibly,
    Always,
    Inevitably,
    PossiblyAlways,
    PossiblyUntil,
    InevitablyUntil,
}

impl Temporal {
    /// Each with its word. That of an until stands before `[f U g]`.
    pub const WORDS: [(Self, &str); 6] = [
        (Self::Possibly, "EF"),
        (Self::Always, "AG"),
        (Self::Inevitably, "AF"),
        (Self::PossiblyAlways, "EG"),
        (Self::PossiblyUntil, "E"),
        (Self::InevitablyUntil, "A"),
    ];

    pub fn word(self) -> &'static str {
        Self::WORDS[self as usize].1
    }

    pub fn is_until(self) -> bool {
        matches!(self, Self::PossiblyUntil | Self::InevitablyUntil)
    }
}

impl<V> Op<V> {
    pub fn is_program(&self) -> bool {
        matches!(
            self,
            Self::Action(_)
                | Self::AnyAction
                | Self::Call(_)
                | Self::Other
                | Self::Sequence
                | Self::Choice
                | Self::Star
                | Self::Converse
                | Self::Test
        )
    }

    pub fn constant(&self) -> Option<&V> {
        match self {
            Self::Constant(value) | Self::Scale(value) | Self::AtLeast(value) => Some(value),
            _ => None,
        }
    }

    /// The same constructor, with what `convert` gives for its constant.
    pub fn map<W>(&self, convert: impl FnOnce(&V) -> W) -> Op<W> {
        match self {
            Self::Constant(value) => Op::Constant(convert(value)),
            Self::Proposition(name) => Op::Proposition(name.clone()),
            Self::Scale(value) => Op::Scale(convert(value)),
            Self::Not => Op::Not,
            Self::And => Op::And,
            Self::Or => Op::Or,
            Self::Implies => Op::Implies,
            Self::Diamond => Op::Diamond,
            Self::Box => Op::Box,
            Self::Action(name) => Op::Action(name.clone()),
            Self::State(name) => Op::State(name.clone()),
            Self::Times => Op::Times,
            Self::Complement => Op::Complement,
            Self::AtLeast(level) => Op::AtLeast(convert(level)),
            Self::Variable(name) => Op::Variable(name.clone()),
            Self::Least(name) => Op::Least(name.clone()),
            Self::Greatest(name) => Op::Greatest(name.clone()),
            Self::Temporal(temporal) => Op::Temporal(*temporal),
            Self::AnyAction => Op::AnyAction,
            Self::Call(name) => Op::Call(name.clone()),
            Self::Other => Op::Other,
            Self::Sequence => Op::Sequence,
            Self::Choice => Op::Choice,
            Self::Star => Op::Star,
            Self::Converse => Op::Converse,
            Self::Test => Op::Test,
        }
    }

    /// The name of a proposition or an action.
    pub fn name(&self) -> Option<&str> {
        match self {
            Self::Proposition(name) | Self::Action(name) | Self::Call(name) => Some(name),
            _ => None,
        }
    }
}

#[derive(Clone)]
pub(super) struct Term<V>(pub Arc<Branch<V>>);

pub(super) struct Branch<V> {
    pub op: Op<V>,
    pub args: Vec<Term<V>>,
}

impl<V: Clone> Term<V> {
    /// A product with a constant on its left has one form, as it has one text.
    pub fn new(op: Op<V>, args: impl Into<Vec<Self>>) -> Self {
        let args = args.into();
        if let (Op::Times, [left, right]) = (&op, &args[..])
            && let Op::Constant(factor) = &left.0.op
        {
            return Self::new(Op::Scale(factor.clone()), [right.clone()]);
        }
        Self(Arc::new(Branch { op, args }))
    }

    /// `self;self*`.
    pub fn plus(self) -> Self {
        Self::new(Op::Sequence, [self.clone(), Self::new(Op::Star, [self])])
    }
}

/// Takes a deep term apart on the heap, where the derived drop would overflow the stack.
impl<V> Drop for Branch<V> {
    fn drop(&mut self) {
        let mut pending = std::mem::take(&mut self.args);
        while let Some(term) = pending.pop() {
            if let Some(mut branch) = Arc::into_inner(term.0) {
                pending.append(&mut branch.args);
            }
        }
    }
}
