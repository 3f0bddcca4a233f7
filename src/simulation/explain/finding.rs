//! An explanation in grades: what the search wrote, put to the test.

use super::probe;
use super::report::Step;
use super::witness::Proof;
use crate::door::{Scale, Unscaled};
use crate::error::Result;
use crate::fuzzy::Classes;
use crate::kind::{Condition, Side};
use crate::lattice::grade::{Grade, Grades};
use crate::lattice::structure::rounding::{ACCURACY, Allowance, Towards};
use crate::lattice::{DEFAULT_TOLERANCE, ResiduatedLattice};
use crate::logic::Subject;
use crate::logic::dag::Dag;
use crate::model::Operands;
use crate::pair::Pair;
use crate::settings::Settings;
use crate::simulation::initial::Start;
use crate::util::both::Both;
use crate::view::{Routes, Seen};

/// What the search wrote, in the scale of the question.
pub(super) struct Untested {
    pub degree: Grade,
    /// What the formula was written to attain: the degree, or its approximant of `depth_bound`.
    pub target: Grade,
    pub proof: Proof,
    pub depth_bound: Option<usize>,
    pub cycle: Vec<Step<Grades>>,
}

/// The fields of an [`Explanation`](super::Explanation).
pub(crate) struct Finding {
    pub(super) states: [String; 2],
    pub(super) degree: Grade,
    pub(super) formula: Dag<Grade>,
    pub(super) values: [Grade; 2],
    pub(super) formula_degree: Grade,
    pub(super) steps: Vec<Step<Unscaled>>,
    pub(super) depth_bound: Option<usize>,
    pub(super) is_faithful: bool,
    pub(super) cycle: Vec<Step<Unscaled>>,
}

/// What a formula and its play are tested on, and told in.
pub(super) struct Trial<'a> {
    scale: &'a Scale,
    seen: &'a Seen,
    settings: &'a Settings,
    /// The given models, with their roots if there are any. If no action is hidden they are turned too,
    /// so that the formula can be evaluated only where it matters.
    models: Operands<Unscaled>,
    pair: Pair,
}

/// `formula`, with its constants out of the `scale`.
pub(super) fn lowered(formula: Dag<Grade>, scale: &Scale) -> Dag<Grade> {
    if scale.is_own() {
        formula
    } else {
        formula.with_constants(&|grade| scale.lower(grade.clone()))
    }
}

impl<'a> Trial<'a> {
    pub fn new(
        scale: &'a Scale,
        given: &Operands<Unscaled>,
        start: &Start,
        seen: &'a Seen,
        settings: &'a Settings,
    ) -> Result<Self> {
        let (view, given) = (&settings.view, given.map(Clone::clone));
        let (models, pair) = match view.is_weak() {
            true => start.in_models(given, &str::to_owned)?,
            false => start
                .in_models(given.try_map(|model| view.direction.turn(model))?, &|name| {
                    view.one_step(name)
                })?,
        };
        Ok(Self { scale, seen, settings, models, pair })
    }

    /// The formula for the given models, and its values at the two states.
    fn evaluate(&self, formula: Dag<Grade>) -> Result<(Dag<Grade>, [Grade; 2])> {
        let (Settings { view, control, .. }, models) = (self.settings, self.models.both());
        let restore = |formula| view.restore_formula(formula, models);
        let formula = if view.is_weak() { restore(formula) } else { formula };
        let value = |side: Side| {
            let (model, state) = (models[side.index()], self.pair[side]);
            match view.is_weak() {
                true => {
                    Ok(Subject::of(model).evaluate(&formula, self.settings)?.get(state).clone())
                }
                false => probe::evaluate(&formula, model, state, control),
            }
        };
        let values = [value(Side::Left)?, value(Side::Right)?];
        Ok((if view.is_weak() { formula } else { restore(formula) }, values))
    }

    /// The steps in the terms of the given models. A play begins at `start`, and a cycle where it says.
    fn tell(
        &self,
        mut steps: Vec<Step<Grades>>,
        start: Option<Pair>,
    ) -> Result<Vec<Step<Unscaled>>> {
        if let Some(classes) = self.seen.classes.as_ref().filter(|_| !steps.is_empty()) {
            self.retrace(&mut steps, start, classes)?;
        }
        steps.iter_mut().for_each(|step| self.settings.view.restore_condition(&mut step.condition));
        Ok(Step::converted(steps, &|grade| self.scale.lower(grade.clone())))
    }

    /// Plays `steps`, which are weak moves between classes, by single steps between the given states.
    fn retrace(
        &self,
        steps: &mut [Step<Grades>],
        start: Option<Pair>,
        classes: &[Classes; 2],
    ) -> Result<()> {
        let Settings { view, control, .. } = self.settings;
        let lifted = self.scale.lift_models(&self.models);
        let routes = [0, 1].map_both(|side| Routes::new(view, lifted.both()[side], &classes[side]));
        let states = lifted.both().map_both(|model| model.states());
        let mut at = match start {
            Some(pair) => [pair.left, pair.right],
            None => [states[0].index_of(&steps[0].left)?, states[1].index_of(&steps[0].right)?],
        };
        for step in steps {
            [step.left, step.right] = [0, 1].map_both(|side| states[side].name_of(at[side]).into());
            let (mover, action, target) = match &mut step.condition {
                Condition::Proposition { .. } => continue,
                Condition::Forth { action, target, .. } => (Side::Left, action, target),
                Condition::Back { action, target, .. } => (Side::Right, action, target),
            };
            let moves = [
                (mover, Some(target), &mut step.route),
                (mover.other(), step.reply.as_mut(), &mut step.reply_route),
            ];
            for (side, target, told) in moves {
                let (Some(target), side) = (target, side.index()) else { continue };
                let class = self.seen.models.both()[side].states().index_of(&*target)?;
                let route = routes[side].between(at[side], action, class, control)?;
                at[side] = route.last().map_or(at[side], |hop| hop.1);
                *target = states[side].name_of(at[side]).into();
                let name = |&(action, x)| {
                    (routes[side].model.action_name(action).into(), states[side].name_of(x).into())
                };
                *told = route.iter().map(name).collect();
            }
        }
        Ok(())
    }

    /// Evaluates the formula afresh on the given models, as a user would.
    pub fn test(&self, untested: Untested) -> Result<Finding> {
        let (&Self { scale, settings, pair, .. }, models) = (self, self.models.both());
        let (formula, values) = self.evaluate(lowered(untested.proof.formula, scale))?;
        let own = Scale::own(models[0].lattice());
        let (lattice, target) = (own.lattice(), scale.report(untested.target));
        let formula_degree = lattice.residuum(&values[0], &values[1]);
        let nearly_leq = |a, b| {
            lattice.leq(a, &lattice.claim().nudge(b, Towards::Top, Allowance::Error(ACCURACY)))
        };
        // A formula sees the losses that a large tolerance forgives.
        let is_faithful = nearly_leq(&formula_degree, &target)
            && (settings.tolerance > DEFAULT_TOLERANCE || nearly_leq(&target, &formula_degree));
        Ok(Finding {
            states: Side::BOTH
                .map_both(|side| models[side.index()].states().name_of(pair[side]).into()),
            degree: scale.report(untested.degree),
            formula,
            values,
            formula_degree,
            steps: self.tell(untested.proof.steps, Some(pair))?,
            depth_bound: untested.depth_bound,
            is_faithful,
            cycle: self.tell(untested.cycle, None)?,
        })
    }
}
