//! A model as a question sees it: through a program for each action that it observes.
//!
//! | the view | the programs |
//! | --- | --- |
//! | forwards | `a` |
//! | with hidden actions, whose union is `τ` | `τ*`, and `τ*;a;τ*` for each other action |
//! | backwards, or both ways | the converses of those, or those and their converses |
//!
//! The algorithms run on the *seen* model, which has an action for each program. What they find is
//! then said in the programs, and so holds of the model as it was given.

mod classes;
pub(crate) mod closure;
mod direction;
pub(crate) mod hidden;
mod reduce;
mod routes;

pub(crate) use classes::Classes;
pub(crate) use routes::Routes;

use crate::control::Control;
use crate::door::{GivenModel, Model, Purpose, Scale, Unscaled};
use crate::error::Result;
use crate::kind::{Condition, MoveDirection};
use crate::lattice::grade::{Grade, Grades};
use crate::logic::Op;
use crate::logic::dag::{Dag, NodeId};
use crate::model::Operands;
use crate::pair::{Pair, Side};
use crate::util::IndexSet;
use crate::util::both::Both;

/// Where actions are hidden, each action of a seen model starts with one of these, so that no name of
/// the user's can be taken for another program. They are in the order in which they sort.
const SILENT: &str = "h";
const ONE_STEP: &str = "r";
const VISIBLE: &str = "v";

#[derive(Clone, Debug, Default)]
pub(crate) struct View {
    pub direction: MoveDirection,
    /// Each hides the action of that name, and those that are the name followed by `(`.
    pub hidden: Vec<String>,
}

/// The program behind an action of a seen model, but for its direction.
#[derive(Clone, Copy, PartialEq)]
enum Observed<'a> {
    /// The action alone.
    Step(&'a str),
    /// `τ*`.
    Silence,
    /// `τ*;a;τ*`.
    Weak(&'a str),
}

/// How much of the weak moves a question needs. Without hidden actions all are the same.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Detail {
    /// Those of every state, as a relation from outside may tell equivalent states apart.
    States,
    /// Those of one state for each class of states that are plainly equivalent.
    Classes,
    /// The same, and only in the right model. That suffices where the left one only challenges and there
    /// is no depth: a path of challenges is answered by the path of their replies.
    Replies,
}

/// Two models under a view.
pub(crate) struct Seen {
    pub models: Operands<Grades>,
    /// Where states were merged, the seen state of each given one.
    pub classes: Option<[Classes; 2]>,
}

impl Seen {
    /// The seen pair that stands for a given one.
    pub fn place(&self, pair: Pair) -> Pair {
        let Some(classes) = &self.classes else { return pair };
        let [left, right] = Side::BOTH.map_both(|side| classes[side.index()].of(pair[side]));
        Pair { left, right }
    }
}

/// Whether hiding `name` hides `action`.
pub(crate) fn covers(name: &str, action: &str) -> bool {
    action.strip_prefix(name).is_some_and(|rest| rest.is_empty() || rest.starts_with('('))
}

impl View {
    pub fn is_weak(&self) -> bool {
        !self.hidden.is_empty()
    }

    pub fn hides(&self, action: &str) -> bool {
        self.hidden.iter().any(|name| covers(name, action))
    }

    /// The scale for a question that would multiply no degree, were it not for the view.
    pub fn scale(&self, models: [&GivenModel; 2], tolerance: f64) -> Result<Scale> {
        match self.is_weak() {
            true => Scale::of_models(&models, Purpose::Solving(tolerance)),
            false => Ok(Scale::own(models[0].lattice())),
        }
    }

    pub fn see(
        &self,
        scale: &Scale,
        given: &Operands<Unscaled>,
        detail: Detail,
        control: &Control,
    ) -> Result<Seen> {
        let turn = |model: Model| self.direction.turn(model);
        let lifted = scale.lift_models(given);
        if !self.is_weak() {
            return Ok(Seen { models: lifted.try_map(turn)?, classes: None });
        }
        let short = |model: &Model| {
            let model = hidden::with_one_silent_action(model, self);
            match detail {
                Detail::States => Ok((model, None)),
                Detail::Classes | Detail::Replies => {
                    reduce::merged(&model, self.direction, control)
                        .map(|(model, classes)| (model, Some(classes)))
                }
            }
        };
        let (left, left_classes) = short(lifted.left())?;
        let is_one_model = std::ptr::eq(lifted.left(), lifted.right());
        let (right, right_classes) = if is_one_model {
            (left.clone(), left_classes.clone())
        } else {
            short(lifted.right())?
        };
        let right = turn(hidden::saturated(&right, control)?)?;
        let models = match detail {
            Detail::Replies => Operands::new(turn(left)?, Some(right)),
            Detail::States | Detail::Classes if is_one_model => Operands::new(right, None),
            Detail::States | Detail::Classes => {
                Operands::new(turn(hidden::saturated(&left, control)?)?, Some(right))
            }
        };
        Ok(Seen { models, classes: left_classes.zip(right_classes).map(<[_; 2]>::from) })
    }

    /// What a seen model calls one forward step by `action`, with no hidden step around it.
    pub fn one_step(&self, action: &str) -> String {
        self.direction.along(&format!("{}{action}", if self.is_weak() { ONE_STEP } else { "" }))
    }

    /// The program behind an action of a seen model, and whether its converse is meant.
    fn observed<'a>(&self, action: &'a str) -> (Observed<'a>, bool) {
        let (action, is_converse) = self.direction.restore_action(action);
        if !self.is_weak() {
            return (Observed::Step(action), is_converse);
        }
        let observed = match action.split_at(SILENT.len()) {
            (SILENT, _) => Observed::Silence,
            (VISIBLE, name) => Observed::Weak(name),
            (_, name) => Observed::Step(name),
        };
        (observed, is_converse)
    }

    /// Adds `τ*` for the `given` models to `dag`.
    pub fn silence(&self, given: [&GivenModel; 2], dag: &mut Dag<Grade>) -> NodeId {
        let actions = given.iter().flat_map(|model| model.actions());
        let mut hidden: IndexSet<&str> = actions.filter(|action| self.hides(action)).collect();
        if hidden.is_empty() {
            hidden.insert(&self.hidden[0]);
        }
        let mut union = None;
        for name in hidden {
            let action = dag.add(Op::Action(name.into()), &[]);
            union = Some(union.map_or(action, |before| dag.add(Op::Choice, &[before, action])));
        }
        dag.add(Op::Star, union.as_slice())
    }

    /// The formula that says of the `given` models what `formula` says of the seen ones.
    pub fn restore_formula(&self, formula: Dag<Grade>, given: [&GivenModel; 2]) -> Dag<Grade> {
        if self.direction == MoveDirection::Forward && !self.is_weak() {
            return formula;
        }
        formula.rewritten(formula.root(), &|dag, op, args| {
            let Op::Action(action) = op else { return dag.add(op.clone(), args) };
            let (observed, is_converse) = self.observed(action);
            let program = match observed {
                Observed::Step(name) => dag.add(Op::Action(name.into()), &[]),
                Observed::Silence => self.silence(given, dag),
                Observed::Weak(name) => {
                    let (silence, action) =
                        (self.silence(given, dag), dag.add(Op::Action(name.into()), &[]));
                    let before = dag.add(Op::Sequence, &[silence, action]);
                    dag.add(Op::Sequence, &[before, silence])
                }
            };
            if is_converse { dag.add(Op::Converse, &[program]) } else { program }
        })
    }

    pub fn restore_condition(&self, condition: &mut Condition) {
        match condition {
            Condition::Proposition { .. } => {}
            Condition::Forth { action, converse, .. }
            | Condition::Back { action, converse, .. } => {
                let (observed, is_converse) = self.observed(action);
                *converse = is_converse;
                *action = match (observed, &self.hidden[..]) {
                    (Observed::Step(name) | Observed::Weak(name), _) => name.into(),
                    (Observed::Silence, [name]) => format!("{name}*"),
                    (Observed::Silence, names) => format!("({})*", names.join("|")),
                };
            }
        }
    }
}
