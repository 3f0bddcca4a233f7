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

pub(crate) mod closure;
mod direction;
pub(crate) mod hidden;
mod programs;
mod reduce;
pub(crate) mod redundant;
mod routes;
mod spread;

pub(crate) use programs::Programs;
pub(crate) use routes::Routes;
pub(crate) use spread::spread;

use std::borrow::Cow;

use crate::action::{self, CADP_TAU, TAU};
use crate::message::{Advice, Message, Remedy};
use crate::util::names::Names;

use crate::control::Control;
use crate::door::{GivenModel, Model, Purpose, Scale, Unscaled};
use crate::error::{InputFault, Place, Result};
use crate::fuzzy::Classes;
use crate::kind::{Condition, MoveDirection, Side};
use crate::lattice::grade::{Grade, Grades};
use crate::logic::Op;
use crate::logic::dag::Dag;
use crate::model::Operands;
use crate::pair::Pair;
use crate::settings::View;
use crate::util::both::Both;

/// Where actions are hidden, each action of a seen model starts with one of these, so that no name of
/// the user's can be taken for another program. They are in the order in which they sort.
const SILENT: &str = "h";
const ONE_STEP: &str = "r";
const VISIBLE: &str = "v";

/// What automata call the empty word.
const EMPTY_WORDS: [&str; 6] = ["ε", "ϵ", "eps", "<eps>", "epsilon", "<epsilon>"];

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

impl View {
    pub fn is_weak(&self) -> bool {
        !self.hidden.is_empty()
    }

    /// What can be seen of `action`, if anything.
    pub fn visible<'a>(&self, action: &'a str) -> Option<Cow<'a, str>> {
        if self.is_weak() { action::without(action, &self.hidden) } else { Some(action.into()) }
    }

    pub fn hides(&self, action: &str) -> bool {
        self.visible(action).is_none()
    }

    /// What other tools must call `action`.
    pub fn concealed<'a>(&self, action: &'a str) -> Cow<'a, str> {
        self.visible(action).unwrap_or(if action == CADP_TAU { CADP_TAU } else { TAU }.into())
    }

    /// Refuses two systems that would differ for having been written by two tools.
    pub fn check_spellings(&self, models: [&GivenModel; 2]) -> Result<()> {
        let spelling =
            |model: &GivenModel| [CADP_TAU, TAU].map_both(|name| model.action_id(name).is_some());
        let are_opposite = matches!(
            models.map_both(spelling),
            [[true, false], [false, true]] | [[false, true], [true, false]]
        );
        if are_opposite && models.iter().all(|model| model.is_system()) && !self.hides(CADP_TAU) {
            let reason = "one system has steps `i` and the other `tau`, which is what CADP and mCRL2 call the same internal step";
            let advice = Advice::of(
                "",
                Remedy::Rename,
                " of `i` to `tau` makes them one, and to another name keeps them apart",
            );
            return Err(InputFault::ambiguous(reason).advising(advice).at(Place::default()));
        }
        Ok(())
    }

    /// Advises to hide one of these `actions` that looks like the empty word, or that `may_be_internal`.
    pub fn hint(&self, actions: [&Names; 2], may_be_internal: bool) -> Option<Message> {
        let mut names = [CADP_TAU, TAU].into_iter().filter(|_| may_be_internal).chain(EMPTY_WORDS);
        let name = names.find(|name| {
            !self.hides(name) && actions.iter().any(|all| all.position(name).is_some())
        })?;
        let fact = format!("`{name}` was compared like any other action");
        Some(Message::new(fact, Advice::of("if it cannot be seen, name it to ", Remedy::Hide, "")))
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
                Detail::Classes | Detail::Replies => reduce::merged(model, self.direction, control)
                    .map(|(model, classes)| (model, Some(classes))),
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

    /// Whether an action of a seen model stands for `τ*`.
    pub fn is_silence(&self, action: &str) -> bool {
        self.observed(action).0 == Observed::Silence
    }

    /// The formula that says of the `given` models what `formula` says of the seen ones.
    pub fn restore_formula(&self, formula: Dag<Grade>, given: [&GivenModel; 2]) -> Dag<Grade> {
        if self.direction == MoveDirection::Forward && !self.is_weak() {
            return formula;
        }
        let programs = Programs::new(self, given);
        formula.rewritten(formula.root(), &|dag, op, args| {
            let Op::Action(action) = op else { return dag.add(op.clone(), args) };
            let (observed, is_converse) = self.observed(action);
            let program = match observed {
                Observed::Step(name) => dag.add(Op::Action(name.into()), &[]),
                Observed::Silence => programs.silence(dag),
                Observed::Weak(name) => {
                    let (silence, action) = (programs.silence(dag), programs.visible(name, dag));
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
