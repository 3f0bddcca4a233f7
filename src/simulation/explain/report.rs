//! What an explanation consists of, and how it reads.

use std::fmt;

use super::finding::Finding;
use crate::door::Door;
use crate::kind::{Condition, Side, mark};
use crate::lattice::ResiduatedLattice;
use crate::lattice::grade::{Grade, Grades};
use crate::logic::Formula;
use crate::pair::Pair;
use crate::simulation::conditions::{Conditions, Demand};
use crate::text::word;
use crate::util::both::Both;

/// A report shows this many steps from each end of a long line of play.
const SHOWN: usize = 10;

/// One exchange on the way to a loss: a demand on a pair, and the best answer to it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Step<L: ResiduatedLattice> {
    /// The left state.
    pub left: String,
    /// The right state.
    pub right: String,
    /// The proposition that is compared, or the move that is made.
    pub condition: Condition,
    /// The degree of the move, or of the proposition at the left state.
    pub degree: L::Value,
    /// The degree of the best reply, or of the proposition at the right state.
    pub answer: L::Value,
    /// Where the best reply leads, if there is one.
    pub reply: Option<String>,
    /// Where actions are [hidden](crate::Solver::hide), the single steps of the move: the action of each,
    /// and the state that it reaches. Otherwise none.
    pub route: Vec<(String, String)>,
    /// The same for the reply.
    pub reply_route: Vec<(String, String)>,
}

impl<L: ResiduatedLattice> Step<L> {
    /// The same steps, with what `convert` gives for each degree.
    pub(super) fn converted<M: ResiduatedLattice>(
        steps: Vec<Self>,
        convert: &dyn Fn(&L::Value) -> M::Value,
    ) -> Vec<Step<M>> {
        let step = |Self { left, right, condition, degree, answer, reply, route, reply_route }| {
            let (degree, answer) = (convert(&degree), convert(&answer));
            Step { left, right, condition, degree, answer, reply, route, reply_route }
        };
        steps.into_iter().map(step).collect()
    }
}

impl Step<Grades> {
    pub(super) fn new(
        conditions: &Conditions<'_>,
        pair: Pair,
        demand: Demand,
        reply: Option<(&Grade, Pair)>,
    ) -> Self {
        let ([left, right], zero) =
            (conditions.names(pair).map_both(String::from), conditions.lattice.zero());
        let (own, other) =
            (conditions.weight(demand).clone(), conditions.answer(pair, demand, |_| zero.clone()));
        let (degree, answer, reply) = match (demand, reply) {
            (Demand::Label(Side::Right, _), _) => (other, own, None),
            (Demand::Move(side, _), Some((degree, next))) => {
                (own, degree.clone(), Some(conditions.names(next)[side.other().index()].into()))
            }
            _ => (own, other, None),
        };
        let (condition, route, reply_route) = (conditions.describe(demand), Vec::new(), Vec::new());
        Self { left, right, condition, degree, answer, reply, route, reply_route }
    }
}

/// The single steps of a move by an action, and whether they go against their transitions. They are not
/// shown if they are just that action.
struct Route<'a>(&'a [(String, String)], &'a str, bool);

impl fmt::Display for Route<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(hops, own, is_converse) = *self;
        let [tail, head] = if is_converse { ["←", "–"] } else { ["–", "→"] };
        if hops.iter().all(|(action, _)| action == own) {
            return Ok(());
        }
        for (at, (action, state)) in hops.iter().enumerate() {
            if at < SHOWN || at + SHOWN >= hops.len() {
                write!(
                    f,
                    "{} {tail}{}{head} {}",
                    if at == 0 { ", going" } else { "" },
                    word(action),
                    word(state)
                )?;
            } else if at == SHOWN {
                f.write_str(" …")?;
            }
        }
        Ok(())
    }
}

impl<L: ResiduatedLattice> fmt::Display for Step<L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { degree, answer, .. } = self;
        let (left, right) =
            (format!("left {}", word(&self.left)), format!("right {}", word(&self.right)));
        let (mover, replier, name, target, converse) = match &self.condition {
            Condition::Proposition { name } => {
                return write!(f, "{} is {degree} at {left} and {answer} at {right}", word(name));
            }
            Condition::Forth { action, target, converse } => {
                (left, right, action, word(target), converse)
            }
            Condition::Back { action, target, converse } => {
                (right, left, action, word(target), converse)
            }
        };
        write!(
            f,
            "{mover} moves by {}{} to {target} ({degree}){}; {replier} ",
            word(name),
            mark(*converse),
            Route(&self.route, name, *converse)
        )?;
        match &self.reply {
            Some(reply) => write!(
                f,
                "answers with {} ({answer}){}",
                word(reply),
                Route(&self.reply_route, name, *converse)
            ),
            None => f.write_str("has no such move"),
        }
    }
}

/// A formula `φ` for which `φ(x) ⇒ φ(u)` is the degree of the pair `(x, u)`, and the play behind it.
///
/// The formula is positive for directed simulation, and existential for simulation. `Display`
/// gives a commentary on it, without the formula itself.
#[derive(Clone, Debug)]
pub struct Explanation<L: ResiduatedLattice> {
    states: [String; 2],
    degree: L::Value,
    formula: Formula<L>,
    values: [L::Value; 2],
    formula_degree: L::Value,
    steps: Vec<Step<L>>,
    depth_bound: Option<usize>,
    /// Whether `formula_degree` is what the formula was written to attain.
    is_faithful: bool,
    cycle: Vec<Step<L>>,
}

impl<L: ResiduatedLattice> Explanation<L> {
    pub(crate) fn unpacked(door: &Door<L>, finding: Finding) -> Self {
        let unpack = |grade: &Grade| door.unpack(grade);
        Self {
            states: finding.states,
            degree: unpack(&finding.degree),
            formula: Formula::unpacked(door, &finding.formula),
            values: finding.values.each_ref().map_both(unpack),
            formula_degree: unpack(&finding.formula_degree),
            steps: Step::converted(finding.steps, &unpack),
            depth_bound: finding.depth_bound,
            is_faithful: finding.is_faithful,
            cycle: Step::converted(finding.cycle, &unpack),
        }
    }

    /// The degree of the pair.
    pub fn degree(&self) -> L::Value {
        self.degree.clone()
    }

    /// The formula.
    pub fn formula(&self) -> &Formula<L> {
        &self.formula
    }

    /// The formula's value at the left state.
    pub fn left_value(&self) -> L::Value {
        self.values[0].clone()
    }

    /// The formula's value at the right state.
    pub fn right_value(&self) -> L::Value {
        self.values[1].clone()
    }

    /// `left_value ⇒ right_value`: the degree that the formula attains.
    pub fn formula_degree(&self) -> L::Value {
        self.formula_degree.clone()
    }

    /// Whether the formula was found, by evaluating it, to attain the pair's degree: exactly, or within
    /// 1e-9 if the lattice rounds.
    ///
    /// It does not when the degree is only a limit, would take a formula of impractical depth or size, or
    /// hangs on more digits than floating point has.
    pub fn is_attained(&self) -> bool {
        self.depth_bound.is_none() && self.is_faithful
    }

    /// If no formula of practical depth and size attains the degree: the depth within which this one is
    /// the best.
    pub fn depth_bound(&self) -> Option<usize> {
        self.depth_bound
    }

    /// The moves that force the loss, against the best replies.
    ///
    /// There are none at degree 1. Nor are there any where a lattice is not a chain and only
    /// several moves together force the degree; the formula is then the characteristic one.
    pub fn steps(&self) -> &[Step<L>] {
        &self.steps
    }

    /// If the degree is not attained: a cycle that loses on every turn, if there is one nearby.
    pub fn losing_cycle(&self) -> &[Step<L>] {
        &self.cycle
    }
}

impl<L: ResiduatedLattice> fmt::Display for Explanation<L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ([x, u], [a, b]) = ([0, 1].map_both(|side| word(&self.states[side])), &self.values);
        writeln!(f, "The degree of ({x}, {u}) is {}.", self.degree)?;
        if let Some(depth) = self.depth_bound {
            writeln!(
                f,
                "No formula of practical depth and size attains it; this one is the best within depth {depth}."
            )?;
        }
        if !self.is_faithful && self.depth_bound.is_none() {
            writeln!(f, "In floating point, the formula does not attain it.")?;
        }
        writeln!(
            f,
            "The formula is {a} at {x} and {b} at {u}, and {a} ⇒ {b} = {}.",
            self.formula_degree
        )?;
        for (title, steps) in [
            ("The loss is forced by", &self.steps),
            ("This cycle loses on every turn", &self.cycle),
        ] {
            if !steps.is_empty() {
                writeln!(f, "{title}:")?;
            }
            for (at, step) in steps.iter().enumerate() {
                if at < SHOWN || at + SHOWN >= steps.len() {
                    writeln!(f, "  {}. {step}", at + 1)?;
                } else if at == SHOWN {
                    writeln!(f, "  …")?;
                }
            }
        }
        Ok(())
    }
}
