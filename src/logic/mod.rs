//! Fuzzy propositional dynamic logic.
//!
//! Nothing here recurses on a formula, so depth is limited only by memory.

pub(crate) mod dag;
pub(crate) mod evaluate;
mod fold;
mod lexer;
mod parser;
mod paths;
mod printer;
mod term;

use std::fmt;
use std::str::FromStr;

use dag::Dag;
pub use fold::FormulaPart;
use parser::Sort;
pub(crate) use paths::Modality;
pub(crate) use term::Op;
use term::Term;

use crate::control::Control;
use crate::door::Door;
use crate::error::{Error, Result};
use crate::fuzzy::{FuzzyRelation, FuzzySet};
use crate::lattice::grade::Grade;
use crate::lattice::{ResiduatedLattice, member};
use crate::model::KripkeModel;
use crate::util::memory;

/// A formula of fuzzy PDL. Clones share their storage, and shared parts stay shared.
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

    /// The degree of the formula at every state. No program is built as a relation, and equal
    /// subformulas are evaluated once.
    ///
    /// # Errors
    ///
    /// [`Error::Degree`] if a constant is not in the model's lattice. [`Error::Limit`] and
    /// [`Error::TooLarge`] say that there is too much.
    pub fn evaluate(&self, model: &KripkeModel<L>) -> Result<FuzzySet<L>> {
        memory::guarded(|| {
            let (door, models) = Door::with_models(model, model)?;
            let values =
                evaluate::formula(&pack(&door, &self.0)?, models.left(), &Control::default())?;
            Ok(FuzzySet::of(
                model.lattice().clone(),
                model.states().clone(),
                door.unpack_all(&values),
            ))
        })
    }

    /// Whether it is positive and has no box. Simulations preserve such formulas.
    pub fn is_existential(&self) -> bool {
        let dag = Dag::of(&self.0);
        dag.is_positive() && !dag.has(|op| matches!(op, Op::Box))
    }

    /// Whether it lies in fK: its only programs are actions.
    pub fn is_in_fk(&self) -> bool {
        !Dag::of(&self.0).has(|op| op.is_program() && !matches!(op, Op::Action(_)))
    }

    /// Whether it is free of `a ⊗ φ`.
    pub fn is_free_of_scaling(&self) -> bool {
        !Dag::of(&self.0).has(|op| matches!(op, Op::Scale(_)))
    }

    /// The deepest nesting of diamonds and boxes.
    pub fn modal_depth(&self) -> usize {
        Dag::of(&self.0).modal_depth()
    }

    pub(crate) fn unpacked(door: &Door<L>, dag: &Dag<Grade>) -> Self {
        Self(dag.to_term(|constant| door.unpack(constant)))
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

    /// `self⁻`: from where `self` ends to where it starts.
    pub fn converse(self) -> Self {
        Self(Term::new(Op::Converse, [self.0]))
    }

    /// The relation that the program denotes.
    ///
    /// # Errors
    ///
    /// [`Error::Degree`] if a constant is not in the model's lattice. [`Error::Limit`] and
    /// [`Error::TooLarge`] say that there is too much.
    pub fn evaluate(&self, model: &KripkeModel<L>) -> Result<FuzzyRelation<L>> {
        memory::guarded(|| {
            let (door, models) = Door::with_models(model, model)?;
            Ok(door.unpack_relation(&evaluate::program(&pack(&door, &self.0)?, models.left())?))
        })
    }
}

/// The term with its constants as grades. They must be elements of the door's lattice.
fn pack<L: ResiduatedLattice>(door: &Door<L>, term: &Term<L::Value>) -> Result<Dag<Grade>> {
    let mut fault = None;
    let dag = Dag::try_of(term, |constant| match member(door.outer(), constant.clone()) {
        Ok(constant) => door.pack(&constant),
        Err(error) => {
            fault.get_or_insert(error);
            door.lattice().zero()
        }
    })?;
    fault.map_or(Ok(dag), |fault| Err(fault.into()))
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

            /// Whether it has no test, and every implication has a constant on its left. Directed
            /// simulations preserve what is positive.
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
                Dag::of(&self.0).names(|op| matches!(op, Op::Action(_)))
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
                let mut names = self.actions();
                names.retain(|name| model.action_id(name).is_none());
                names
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
