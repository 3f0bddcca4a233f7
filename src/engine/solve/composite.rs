//! Ordinal sums and direct products: one problem for each piece, and their answers as one.
//!
//! In a direct product the factors do not meet at all. In an ordinal sum, projecting onto a summand
//! keeps `⊗`, `∧` and `∨`. It keeps `a ⇒ b` too, wherever that reaches the summand. So the pairs
//! that reach it have there the degrees of the projected problem, with all other pairs held at 0.

use std::sync::Arc;

use super::bound::Survivors;
use super::solve;
use crate::engine::answer::Solved;
use crate::engine::problem::{Bound, Models, Problem, Shape, Subject};
use crate::engine::table::history::Bracket;
use crate::error::Result;
use crate::fuzzy::{Entries, StateIndex, Summary};
use crate::lattice::ResiduatedLattice;
use crate::lattice::grade::{Grade, Grades};
use crate::lattice::structure::piece::{Factors, Join, Piece, Summand};
use crate::model::graph::DegreeId;
use crate::pair::Pair;
use crate::util::both::Both;
use crate::util::sort::sort_by_word;

pub(in crate::engine) fn solve_summands(
    whole: &Grades,
    summands: &[Summand<Grade>],
    problem: Problem<'_>,
    degrees: &[Grade],
) -> Result<Arc<dyn Solved<Grade>>> {
    let pairs = problem.subject.pairs();
    let mut layered = Layers { layers: Vec::new(), is_complete: true };
    for Summand { piece, width } in summands {
        let below = layered.layers.last().map(|layer| &*layer.answer);
        let count = below.map_or(Some(pairs), Solved::count_ones);
        if count == Some(0) {
            layered.is_complete = false;
            break;
        }
        // `solve_piece` puts the top after the other degrees.
        let one = DegreeId::new(degrees.len());
        let survivors = below.filter(|_| count != Some(pairs)).map(|below| Survivors {
            below,
            count,
            bound: problem.bound,
            one,
        });
        let bound = survivors.as_ref().map(|bound| bound as &dyn Bound).or(problem.bound);
        let answer = solve_piece(whole, piece, Problem { bound, ..problem }, degrees, None)?;
        layered.layers.push(Layer { answer, width: *width });
    }
    Ok(Arc::new(layered))
}

pub(in crate::engine) fn solve_factors(
    whole: &Grades,
    factors: &Factors<Grade>,
    problem: Problem<'_>,
    degrees: &[Grade],
    goal: Option<&Grade>,
) -> Result<Arc<dyn Solved<Grade>>> {
    let [first, second] = &factors.pieces;
    Ok(Arc::new(SideBySide {
        answers: [
            solve_piece(whole, first, problem, degrees, goal)?,
            solve_piece(whole, second, problem, degrees, goal)?,
        ],
        zero: first.zero(),
        join: factors.join.clone(),
    }))
}

fn solve_piece(
    whole: &Grades,
    piece: &Piece<Grade>,
    problem: Problem<'_>,
    degrees: &[Grade],
    goal: Option<&Grade>,
) -> Result<Arc<dyn Solved<Grade>>> {
    let mut projected: Vec<Grade> = degrees.iter().map(|degree| piece.project(degree)).collect();
    projected.push(piece.one());
    let goal = goal.map(|goal| piece.project(goal));
    let models = match problem.subject {
        Subject::Models(models) => models,
        // A net may have edges of degree 0.
        Subject::Net(_) => return solve(&whole.part(piece), problem, &projected, goal.as_ref()),
    };
    let graph_of = |shape: Shape<'_>| {
        shape.graph.without_zeros(&projected[shape.first_degree..], &piece.zero())
    };
    let (left, right) = (graph_of(models.left), models.right.map(graph_of));
    let subject = Subject::Models(Models {
        left: Shape { graph: &left, ..models.left },
        right: models.right.zip(right.as_ref()).map(|(shape, graph)| Shape { graph, ..shape }),
    });
    solve(&whole.part(piece), Problem { subject, ..problem }, &projected, goal.as_ref())
}

/// The answer in one summand.
struct Layer {
    answer: Arc<dyn Solved<Grade>>,
    width: f64,
}

/// The answers in the summands, from the lowest up. A pair is nonzero in one only if it is at the
/// top of the one before.
struct Layers {
    layers: Vec<Layer>,
    /// If not, no pair reached the later summands.
    is_complete: bool,
}

impl Layers {
    fn highest(&self) -> Option<&dyn Solved<Grade>> {
        self.layers.last().filter(|_| self.is_complete).map(|layer| &*layer.answer)
    }
}

impl Entries<Grade> for Layers {
    fn get(&self, left: StateIndex, right: StateIndex) -> Option<Grade> {
        self.layers.iter().rev().find_map(|layer| layer.answer.get(left, right))
    }

    fn row(&self, left: StateIndex) -> Vec<(StateIndex, Grade)> {
        let mut row: Vec<_> =
            self.layers.iter().rev().flat_map(|layer| layer.answer.row(left)).collect();
        sort_by_word(&mut row, |entry| entry.0.index() as u64);
        row.dedup_by_key(|entry| entry.0);
        row
    }

    fn summary(&self) -> Option<Summary> {
        let mut total = Summary { nonzero: 0, ones: 0, sum: Some(0.0) };
        for Layer { answer, width } in &self.layers {
            let part = answer.summary()?;
            total.nonzero = total.nonzero.max(part.nonzero);
            total.ones = part.ones;
            total.sum = Some(total.sum? + width * part.sum?);
        }
        Some(total)
    }
}

impl Solved<Grade> for Layers {
    fn is_one(&self, left: StateIndex, right: StateIndex) -> bool {
        self.highest().is_some_and(|answer| answer.is_one(left, right))
    }

    fn ones(&self, left: StateIndex) -> Vec<StateIndex> {
        self.highest().map_or_else(Vec::new, |answer| answer.ones(left))
    }

    fn count_ones(&self) -> Option<u64> {
        self.highest().map_or(Some(0), Solved::count_ones)
    }
}

/// The answers in two factors.
struct SideBySide {
    answers: [Arc<dyn Solved<Grade>>; 2],
    zero: Grade,
    join: Join<Grade>,
}

impl SideBySide {
    fn combine(&self, first: Option<Grade>, second: Option<Grade>) -> Grade {
        (self.join)(first.as_ref().unwrap_or(&self.zero), second.as_ref().unwrap_or(&self.zero))
    }
}

impl Entries<Grade> for SideBySide {
    fn get(&self, left: StateIndex, right: StateIndex) -> Option<Grade> {
        let [first, second] = self.answers.each_ref().map_both(|answer| answer.get(left, right));
        (first.is_some() || second.is_some()).then(|| self.combine(first, second))
    }

    fn row(&self, left: StateIndex) -> Vec<(StateIndex, Grade)> {
        let mut rows =
            self.answers.each_ref().map_both(|answer| answer.row(left).into_iter().peekable());
        let mut row = Vec::new();
        while let Some(u) = rows.iter_mut().filter_map(|row| Some(row.peek()?.0)).min() {
            let [first, second] = rows
                .each_mut()
                .map_both(|row| row.next_if(|entry| entry.0 == u).map(|entry| entry.1));
            row.push((u, self.combine(first, second)));
        }
        row
    }
}

impl Solved<Grade> for SideBySide {
    fn is_one(&self, left: StateIndex, right: StateIndex) -> bool {
        self.answers.iter().all(|answer| answer.is_one(left, right))
    }

    fn ones(&self, left: StateIndex) -> Vec<StateIndex> {
        let mut ones = self.answers[0].ones(left);
        ones.retain(|&u| self.answers[1].is_one(left, u));
        ones
    }

    fn bracket(&self, pair: Pair, depth: usize) -> Bracket<Grade> {
        let [first, second] =
            self.answers.each_ref().map_both(|answer| answer.bracket(pair, depth));
        Bracket {
            at_least: Some(self.combine(first.at_least, second.at_least)),
            at_most: first.at_most.zip(second.at_most).map(|(a, b)| (self.join)(&a, &b)),
        }
    }

    fn depth(&self) -> usize {
        self.answers[0].depth().max(self.answers[1].depth())
    }
}
