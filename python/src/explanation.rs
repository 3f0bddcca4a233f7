//! Explanations, whose formulas cross as text.

use fuzzy_kripke::{Condition, Explanation, Step};
use pyo3::prelude::*;

use crate::degrees::{Crossing, Single};
use crate::lattice::over;
use crate::model::Model;
use crate::run::Options;

#[derive(IntoPyObject)]
struct Exchange {
    left: String,
    right: String,
    condition: &'static str,
    name: String,
    target: Option<String>,
    reply: Option<String>,
    backward: bool,
    degree: Single,
    answer: Single,
    routes: [Vec<(String, String)>; 2],
    text: String,
}

impl Exchange {
    fn of<L: Crossing>(lattice: &L, step: &Step<L>) -> Self {
        let Step { left, right, condition, degree, answer, reply, route, reply_route, .. } =
            step.clone();
        let (condition, name, target, backward) = match condition {
            Condition::Proposition { name, .. } => ("proposition", name, None, false),
            Condition::Forth { action, target, converse, .. } => {
                ("forth", action, Some(target), converse)
            }
            Condition::Back { action, target, converse, .. } => {
                ("back", action, Some(target), converse)
            }
            other => unreachable!("{other} has no name in Python"),
        };
        let [degree, answer] = [degree, answer].map(|value| Single::of(lattice, value));
        Self {
            left,
            right,
            condition,
            name,
            target,
            reply,
            backward,
            degree,
            answer,
            routes: [route, reply_route],
            text: step.to_string(),
        }
    }
}

#[derive(IntoPyObject)]
pub struct Report {
    degree: Single,
    formula: String,
    values: [Single; 2],
    attained: bool,
    steps: Vec<Exchange>,
    cycle: Vec<Exchange>,
    text: String,
}

impl Report {
    fn of<L: Crossing>(lattice: &L, why: &Explanation<L>) -> Self {
        let exchanges =
            |steps: &[Step<L>]| steps.iter().map(|step| Exchange::of(lattice, step)).collect();
        Self {
            degree: Single::of(lattice, why.degree()),
            formula: why.formula().to_string(),
            values: [why.left_value(), why.right_value()].map(|value| Single::of(lattice, value)),
            attained: why.is_attained(),
            steps: exchanges(why.steps()),
            cycle: exchanges(why.losing_cycle()),
            text: why.to_string(),
        }
    }
}

/// Without a `pair`, the degree of the two models is explained.
#[pyfunction]
pub fn explain(
    py: Python<'_>,
    left: &Model,
    right: &Model,
    pair: Option<(usize, usize)>,
    options: Options,
) -> PyResult<Report> {
    over!(left.kind, lattice => {
        let (left, right) = (left.over(&lattice)?, right.over(&lattice)?);
        options.solve(py, move |solver| {
            let why = match pair {
                Some((x, u)) => solver.explain(&left, &right, x, u)?,
                None => solver.explain_models(&left, &right)?,
            };
            Ok(Report::of(&lattice, &why))
        })
    })
}

#[pyfunction]
pub fn characteristic_formula(
    py: Python<'_>,
    left: &Model,
    right: &Model,
    x: usize,
    depth: usize,
    options: Options,
) -> PyResult<String> {
    over!(left.kind, lattice => {
        let (left, right) = (left.over(&lattice)?, right.over(&lattice)?);
        options.solve(py, move |solver| Ok(solver.characteristic_formula(&left, &right, x, depth)?.to_string()))
    })
}
