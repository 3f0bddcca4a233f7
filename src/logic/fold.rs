//! Takes a formula or a program apart.

use super::dag::Dag;
use super::term::Op;

/// The outermost constructor of a part of a formula or program, as [`Formula::fold`] shows it.
///
/// `V` is the type of the degrees, and `T` is what the fold has made of each argument.
///
/// [`Formula::fold`]: crate::Formula::fold
#[derive(Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FormulaPart<'a, V, T> {
    /// A degree.
    Constant(&'a V),
    /// A proposition.
    Proposition(&'a str),
    /// `a ⊗ φ`.
    Scaled(&'a V, &'a T),
    /// `¬φ`.
    Not(&'a T),
    /// `φ ∧ ψ`.
    And(&'a T, &'a T),
    /// `φ ∨ ψ`.
    Or(&'a T, &'a T),
    /// `φ → ψ`.
    Implies(&'a T, &'a T),
    /// `⟨α⟩φ`.
    Diamond(&'a T, &'a T),
    /// `[α]φ`.
    Box(&'a T, &'a T),
    /// An action.
    Action(&'a str),
    /// `α ∘ β`.
    Sequence(&'a T, &'a T),
    /// `α ∪ β`.
    Choice(&'a T, &'a T),
    /// `α*`.
    Star(&'a T),
    /// `α⁻`.
    Converse(&'a T),
    /// `φ?`.
    Test(&'a T),
    /// `.`, the union of all actions.
    AnyAction,
    /// `a(*)`, an action with any data.
    AnyData(&'a str),
    /// `!α`, any action but those of a union.
    OtherThan(&'a T),
    /// `@x`.
    State(&'a str),
    /// `φ ⊗ ψ`.
    Times(&'a T, &'a T),
    /// `~φ`.
    Complement(&'a T),
    /// `φ ≥ a`.
    AtLeast(&'a T, &'a V),
    /// The variable of a fixpoint.
    Variable(&'a str),
    /// `μX. φ`.
    Least(&'a str, &'a T),
    /// `νX. φ`.
    Greatest(&'a str, &'a T),
    /// `EF`, `AG`, `AF` or `EG`, by that word.
    Temporal(&'static str, &'a T),
    /// `E[φ U ψ]` or `A[φ U ψ]`, by its first letter.
    Until(&'static str, &'a T, &'a T),
}

/// A result is dropped after its last use, so that texts that nest do not pile up.
pub(super) fn fold<V, T>(dag: &Dag<V>, mut visit: impl FnMut(FormulaPart<'_, V, T>) -> T) -> T {
    const KEPT: &str = "a result is kept until its last use";

    let mut last_use = vec![dag.root(); dag.len()];
    for (id, node) in dag.iter() {
        node.args().iter().for_each(|arg| last_use[arg.index()] = id);
    }
    let mut results: Vec<Option<T>> = Vec::with_capacity(dag.len());
    for (id, node) in dag.iter() {
        let arg = |nth: usize| results[node.args()[nth].index()].as_ref().expect(KEPT);
        let result = visit(match &node.op {
            Op::Constant(degree) => FormulaPart::Constant(degree),
            Op::Proposition(name) => FormulaPart::Proposition(name),
            Op::Scale(degree) => FormulaPart::Scaled(degree, arg(0)),
            Op::Not => FormulaPart::Not(arg(0)),
            Op::And => FormulaPart::And(arg(0), arg(1)),
            Op::Or => FormulaPart::Or(arg(0), arg(1)),
            Op::Implies => FormulaPart::Implies(arg(0), arg(1)),
            Op::Diamond => FormulaPart::Diamond(arg(0), arg(1)),
            Op::Box => FormulaPart::Box(arg(0), arg(1)),
            Op::Action(name) => FormulaPart::Action(name),
            Op::AnyAction => FormulaPart::AnyAction,
            Op::Call(name) => FormulaPart::AnyData(name),
            Op::Other => FormulaPart::OtherThan(arg(0)),
            Op::State(name) => FormulaPart::State(name),
            Op::Times => FormulaPart::Times(arg(0), arg(1)),
            Op::Complement => FormulaPart::Complement(arg(0)),
            Op::AtLeast(level) => FormulaPart::AtLeast(arg(0), level),
            Op::Variable(name) => FormulaPart::Variable(name),
            Op::Least(name) => FormulaPart::Least(name, arg(0)),
            Op::Greatest(name) => FormulaPart::Greatest(name, arg(0)),
            Op::Temporal(until) if until.is_until() => {
                FormulaPart::Until(until.word(), arg(0), arg(1))
            }
            Op::Temporal(temporal) => FormulaPart::Temporal(temporal.word(), arg(0)),
            Op::Sequence => FormulaPart::Sequence(arg(0), arg(1)),
            Op::Choice => FormulaPart::Choice(arg(0), arg(1)),
            Op::Star => FormulaPart::Star(arg(0)),
            Op::Converse => FormulaPart::Converse(arg(0)),
            Op::Test => FormulaPart::Test(arg(0)),
        });
        results.push(Some(result));
        for arg in node.args().iter().filter(|arg| last_use[arg.index()] == id) {
            results[arg.index()] = None;
        }
    }
    results.pop().flatten().expect(KEPT)
}
