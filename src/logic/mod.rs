//! Fuzzy propositional dynamic logic, with fixpoints.
//!
//! Text becomes a [`term`], and that a [`dag`] without repeats. On a model, the dag is compiled to a
//! [`circuit`], whose gates are [evaluated](evaluate) in the order of a [`plan`], and whose cycles are solved in
//! [`fixpoint`]. Nothing recurses on a formula, so depth is limited only by memory.

mod binding;
mod circuit;
pub(crate) mod dag;
mod door;
mod evaluate;
mod evidence;
mod fixpoint;
mod fold;
mod frame;
mod lexer;
mod parser;
mod plan;
mod printer;
mod run;
mod subject;
mod support;
mod term;

use std::fmt;
use std::str::FromStr;

pub(crate) use circuit::Gate;
use dag::Dag;
pub use evidence::{Evidence, Hop};
pub(crate) use fixpoint::Fixpoints;
pub use fold::FormulaPart;
pub(crate) use frame::{Frame, Modality, Stride};
use parser::Sort;
pub(crate) use subject::Subject;
pub(crate) use term::Op;
use term::{Temporal, Term};

use crate::action::goes_through;
use crate::error::{Error, Result};
use crate::fuzzy::FuzzySet;
use crate::lattice::ResiduatedLattice;
use crate::model::KripkeModel;

/// A formula of fuzzy PDL with fixpoints. Clones share their storage, and shared parts stay shared.
///
/// It prints as text that parses back to an equal formula.
///
/// ```
/// use fuzzy_kripke::{Formula, KripkeModel, Lukasiewicz, Program};
///
/// let built = Formula::diamond(Program::action("r").star(), Formula::proposition("p"));
/// assert_eq!(built, "<r*>p".parse()?);
///
/// let model: KripkeModel<Lukasiewicz> = "a b r 0.9\nb c r 0.8\nc p 1".parse()?;
/// assert_eq!(built.evaluate(&model)?.get("a")?, 0.7);
/// # Ok::<(), fuzzy_kripke::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Formula<L: ResiduatedLattice>(Term<L::Value>);

/// A program of fuzzy PDL, which denotes a fuzzy relation on the states.
#[derive(Clone)]
#[must_use]
pub struct Program<L: ResiduatedLattice>(Term<L::Value>);

impl<L: ResiduatedLattice> Formula<L> {
    /// The degree `a` at every state.
    pub fn constant(a: L::Value) -> Self {
        Self(Term::new(Op::Constant(a), []))
    }

    /// A proposition. Where a model lacks it, its degree is 0.
    pub fn proposition(name: impl AsRef<str>) -> Self {
        Self(Term::new(Op::Proposition(name.as_ref().into()), []))
    }

    /// `a ⊗ self`.
    pub fn scaled(self, a: L::Value) -> Self {
        Self(Term::new(Op::Scale(a), [self.0]))
    }

    /// `self ∧ other`.
    pub fn and(self, other: Self) -> Self {
        Self(Term::new(Op::And, [self.0, other.0]))
    }

    /// `self ∨ other`.
    pub fn or(self, other: Self) -> Self {
        Self(Term::new(Op::Or, [self.0, other.0]))
    }

    /// `self → other`.
    pub fn implies(self, other: Self) -> Self {
        Self(Term::new(Op::Implies, [self.0, other.0]))
    }

    /// `⟨program⟩formula`: the join of `program(x, y) ⊗ formula(y)`.
    pub fn diamond(program: Program<L>, formula: Self) -> Self {
        Self(Term::new(Op::Diamond, [program.0, formula.0]))
    }

    /// `[program]formula`: the meet of `program(x, y) ⇒ formula(y)`.
    pub fn boxed(program: Program<L>, formula: Self) -> Self {
        Self(Term::new(Op::Box, [program.0, formula.0]))
    }

    /// `@state`: 1 at the state of that name, and 0 elsewhere.
    pub fn state(name: impl AsRef<str>) -> Self {
        Self(Term::new(Op::State(name.as_ref().into()), []))
    }

    /// `self ⊗ other`.
    pub fn times(self, other: Self) -> Self {
        Self(Term::new(Op::Times, [self.0, other.0]))
    }

    /// `~self`, by the lattice's [`complement`](ResiduatedLattice::complement).
    pub fn complement(self) -> Self {
        Self(Term::new(Op::Complement, [self.0]))
    }

    /// `self ≥ level`: 1 where that holds, and 0 elsewhere.
    pub fn at_least(self, level: L::Value) -> Self {
        Self(Term::new(Op::AtLeast(level), [self.0]))
    }

    /// The variable of the nearest fixpoint around it that has this name.
    pub fn variable(name: impl AsRef<str>) -> Self {
        Self(Term::new(Op::Variable(name.as_ref().into()), []))
    }

    /// `μ variable. body`: the least fixpoint.
    ///
    /// ```
    /// use fuzzy_kripke::{Formula, Godel, Program};
    ///
    /// let again = Formula::diamond(Program::action("r"), Formula::variable("X"));
    /// let reach = Formula::<Godel>::least("X", Formula::proposition("p") | again);
    /// assert_eq!(reach.to_string(), "mu X. p | <r>X");
    /// ```
    pub fn least(variable: impl AsRef<str>, body: Self) -> Self {
        Self(Term::new(Op::Least(variable.as_ref().into()), [body.0]))
    }

    /// `ν variable. body`: the greatest fixpoint.
    pub fn greatest(variable: impl AsRef<str>, body: Self) -> Self {
        Self(Term::new(Op::Greatest(variable.as_ref().into()), [body.0]))
    }

    /// `EF self`: on some path, at some time.
    pub fn possibly(self) -> Self {
        Self(Term::new(Op::Temporal(Temporal::Possibly), [self.0]))
    }

    /// `AG self`: on every path, at all times.
    pub fn always(self) -> Self {
        Self(Term::new(Op::Temporal(Temporal::Always), [self.0]))
    }

    /// `AF self`: on every path, at some time.
    pub fn inevitably(self) -> Self {
        Self(Term::new(Op::Temporal(Temporal::Inevitably), [self.0]))
    }

    /// `EG self`: on some path, at all times.
    pub fn possibly_always(self) -> Self {
        Self(Term::new(Op::Temporal(Temporal::PossiblyAlways), [self.0]))
    }

    /// `E[self U goal]`: on some path, `self` holds until `goal` does.
    pub fn possibly_until(self, goal: Self) -> Self {
        Self(Term::new(Op::Temporal(Temporal::PossiblyUntil), [self.0, goal.0]))
    }

    /// `A[self U goal]`: on every path, `self` holds until `goal` does.
    pub fn inevitably_until(self, goal: Self) -> Self {
        Self(Term::new(Op::Temporal(Temporal::InevitablyUntil), [self.0, goal.0]))
    }

    /// The degree of the formula at every state. No program is built as a relation, and equal
    /// subformulas are evaluated once. [`Solver::evaluate`](crate::Solver::evaluate) also takes budgets.
    ///
    /// # Errors
    ///
    /// - [`Error::Degree`] if a constant is not in the model's lattice;
    /// - [`Error::UnknownState`] for a state that the model lacks;
    /// - [`Error::Invalid`] for a variable that is not bound or stands where its fixpoint is not monotone, and
    ///   for a `~` that the lattice lacks;
    /// - [`Error::NotConverged`] or [`Error::Undecided`] for a fixpoint that may never be reached;
    /// - [`Error::Limit`] or [`Error::TooLarge`] if there is too much.
    pub fn evaluate(&self, model: &KripkeModel<L>) -> Result<FuzzySet<L>> {
        self.own_values(model)
    }

    /// Whether it is positive and has no box, in a short form neither. Simulations preserve such formulas.
    pub fn is_existential(&self) -> bool {
        let (dag, some) = (Dag::of(&self.0), [Temporal::Possibly, Temporal::PossiblyUntil]);
        let has_box = |op: &Op<_>| match op {
            Op::Temporal(temporal) => !some.contains(temporal),
            other => matches!(other, Op::Box),
        };
        dag.is_positive() && !dag.has(has_box)
    }

    /// Whether it lies in fK: its only programs are actions, and it has no fixpoint and nothing of a query.
    pub fn is_in_fk(&self) -> bool {
        !Dag::of(&self.0).has(|op| match op {
            Op::State(_) | Op::Times | Op::Complement | Op::AtLeast(_) => true,
            Op::Variable(_) | Op::Least(_) | Op::Greatest(_) | Op::Temporal(_) => true,
            other => other.is_program() && !matches!(other, Op::Action(_)),
        })
    }

    /// Whether it is free of `a ⊗ φ`, and of other products.
    pub fn is_free_of_scaling(&self) -> bool {
        !Dag::of(&self.0).has(|op| matches!(op, Op::Scale(_) | Op::Times))
    }

    /// The deepest nesting of diamonds and boxes, as it is written. A star or a fixpoint looks further.
    pub fn modal_depth(&self) -> usize {
        Dag::of(&self.0).modal_depth()
    }
}

/// `¬φ`, which is `φ → 0`.
impl<L: ResiduatedLattice> std::ops::Not for Formula<L> {
    type Output = Self;

    fn not(self) -> Self {
        Self(Term::new(Op::Not, [self.0]))
    }
}

/// `φ ∧ ψ`.
impl<L: ResiduatedLattice> std::ops::BitAnd for Formula<L> {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        self.and(other)
    }
}

impl<L: ResiduatedLattice> Program<L> {
    /// An action. Where a model lacks it, it has no transition.
    pub fn action(name: impl AsRef<str>) -> Self {
        Self(Term::new(Op::Action(name.as_ref().into()), []))
    }

    /// `.`: the union of all actions of the model that it is evaluated on.
    pub fn any_action() -> Self {
        Self(Term::new(Op::AnyAction, []))
    }

    /// `name(*)`: the action `name` with any data, as [`Solver::hide`](crate::Solver::hide) finds it.
    pub fn with_any_data(name: impl AsRef<str>) -> Self {
        Self(Term::new(Op::Call(name.as_ref().into()), []))
    }

    /// `!actions`: any action but these. They must be an action, or a union of such.
    pub fn other_than(actions: Self) -> Self {
        Self(Term::new(Op::Other, [actions.0]))
    }

    /// `formula?`: stays in place, to the degree of `formula`.
    pub fn test(formula: Formula<L>) -> Self {
        Self(Term::new(Op::Test, [formula.0]))
    }

    /// `self ∘ next`.
    pub fn then(self, next: Self) -> Self {
        Self(Term::new(Op::Sequence, [self.0, next.0]))
    }

    /// `self ∪ other`.
    pub fn or(self, other: Self) -> Self {
        Self(Term::new(Op::Choice, [self.0, other.0]))
    }

    /// `self*`: any number of times, none included.
    pub fn star(self) -> Self {
        Self(Term::new(Op::Star, [self.0]))
    }

    /// `self+`: at least once. It is `self;self*`.
    pub fn plus(self) -> Self {
        Self(self.0.plus())
    }

    /// `self⁻`: from where `self` ends to where it starts.
    pub fn converse(self) -> Self {
        Self(Term::new(Op::Converse, [self.0]))
    }
}

/// What formulas and programs have in common.
macro_rules! syntax {
    ($name:ident) => {
        impl<L: ResiduatedLattice> $name<L> {
            /// Reads the text, with its constants in `lattice`. Lattices with a default value can
            /// use [`str::parse`] instead.
            ///
            /// # Errors
            ///
            /// [`Error::Syntax`] has the line and column at fault, and [`Error::TooLarge`] says
            /// that there is too much.
            pub fn parse(lattice: &L, text: &str) -> Result<Self> {
                parser::parse(lattice, text, Sort::$name).map(Self)
            }

            /// Whether it has no test, `@`, `~` or threshold, every implication has a constant on its
            /// left, and every product one on a side. Directed simulations preserve what is positive.
            pub fn is_positive(&self) -> bool {
                Dag::of(&self.0).is_positive()
            }

            /// Whether it is free of `α⁻`. Only such formulas are preserved by a relation that
            /// follows transitions forwards.
            pub fn is_free_of_converse(&self) -> bool {
                !Dag::of(&self.0).has(|op| matches!(op, Op::Converse))
            }

            /// Calls `visit` for each part, with what it returned for that part's arguments, and
            /// gives what it returns for the whole.
            ///
            /// Equal parts are visited once, so the time is linear however much is shared. Nothing
            /// recurses.
            ///
            /// ```
            /// use fuzzy_kripke::{Formula, FormulaPart, Godel};
            ///
            /// let formula: Formula<Godel> = "<r>p & [r]<r>p".parse()?;
            /// let diamonds = formula.fold(|part| match part {
            ///     FormulaPart::Diamond(_, &inner) => 1 + inner,
            ///     FormulaPart::Box(_, &inner) => inner,
            ///     FormulaPart::And(&first, &second) => first + second,
            ///     _ => 0u32,
            /// });
            /// assert_eq!(diamonds, 2);
            /// # Ok::<(), fuzzy_kripke::Error>(())
            /// ```
            pub fn fold<T>(&self, visit: impl FnMut(FormulaPart<'_, L::Value, T>) -> T) -> T {
                fold::fold(&Dag::of(&self.0), visit)
            }

            /// The propositions that it names, each once.
            pub fn propositions(&self) -> Vec<String> {
                Dag::of(&self.0).names(|op| matches!(op, Op::Proposition(_)))
            }

            /// The actions that it names, each once.
            pub fn actions(&self) -> Vec<String> {
                Dag::of(&self.0).names(|op| matches!(op, Op::Action(_) | Op::Call(_)))
            }

            /// The propositions that it names and `model` lacks. They have degree 0, which often
            /// hides a misspelling.
            pub fn unknown_propositions(&self, model: &KripkeModel<L>) -> Vec<String> {
                let mut names = self.propositions();
                names.retain(|name| model.proposition_id(name).is_none());
                names
            }

            /// The same for its actions.
            pub fn unknown_actions(&self, model: &KripkeModel<L>) -> Vec<String> {
                Dag::of(&self.0).names(|op| match op {
                    Op::Action(name) => model.action_id(name).is_none(),
                    Op::Call(name) => !model.actions().any(|action| goes_through(action, name)),
                    _ => false,
                })
            }
        }

        /// The same as `or`.
        impl<L: ResiduatedLattice> std::ops::BitOr for $name<L> {
            type Output = Self;

            fn bitor(self, other: Self) -> Self {
                self.or(other)
            }
        }

        impl<L: ResiduatedLattice + Default> FromStr for $name<L> {
            type Err = Error;

            fn from_str(text: &str) -> Result<Self> {
                Self::parse(&L::default(), text)
            }
        }

        /// The same syntax, however its parts are shared.
        impl<L: ResiduatedLattice> PartialEq for $name<L> {
            fn eq(&self, other: &Self) -> bool {
                Dag::of(&self.0) == Dag::of(&other.0)
            }
        }

        impl<L: ResiduatedLattice> Eq for $name<L> {}

        impl<L: ResiduatedLattice> fmt::Display for $name<L> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                printer::print(&Dag::of(&self.0), f)
            }
        }

        impl<L: ResiduatedLattice> fmt::Debug for $name<L> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Display::fmt(self, f)
            }
        }
    };
}

syntax!(Formula);
syntax!(Program);
