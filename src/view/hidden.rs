//! Hidden actions as one silent action, and the weak moves that they make.

use super::closure::Gathering;
use super::{SILENT, VISIBLE, View};
use crate::control::Control;
use crate::door::Model;
use crate::error::{Error, Result};
use crate::fuzzy::StateIndex;
use crate::lattice::ResiduatedLattice;
use crate::lattice::grade::Grade;
use crate::model::degrees::Degrees;
use crate::model::graph::{ActionId, DegreeId, Graph, Label, Move};
use crate::util::groups::Groups;
use crate::util::names::Names;
use crate::util::sort::{sort_by, sort_by_word};

const WEAK_MOVES: &str = "the moves through hidden steps";

/// What a weak move takes while its list doubles, and a degree with its place in the table.
const MOVE_BYTES: usize = 2 * size_of::<Move>();
const DEGREE_BYTES: usize = 96;

/// About the cycles that listing one weak move takes.
const MOVE_WORK: u64 = 60;

/// The number of weak moves is first estimated from this many states. The few that have the most are
/// left out, so that a hub among them cannot get a model refused.
const SAMPLED: usize = 32;
const OUTLIERS: usize = 4;

/// The action that stands for all hidden ones. Its name sorts first.
pub(crate) fn silent() -> ActionId {
    ActionId::new(0)
}

/// What a model [with one silent action](with_one_silent_action) calls an action of the given one.
pub(crate) fn given_name(action: &str) -> &str {
    &action[VISIBLE.len()..]
}

/// The actions of the model [with one silent action](with_one_silent_action), and that for each given one.
pub(super) fn seen_actions(model: &Model, view: &View) -> (Names, Vec<ActionId>) {
    let name =
        |action| view.visible(action).map_or(SILENT.into(), |seen| format!("{VISIBLE}{seen}"));
    let seen: Vec<String> = model.actions().map(name).collect();
    let mut names: Vec<&str> = seen.iter().map(String::as_str).chain([SILENT]).collect();
    sort_by(&mut names, Ord::cmp);
    let names = Names::from_iter(names);
    let renamed: Vec<ActionId> =
        seen.iter().filter_map(|name| names.position(name)).map(ActionId::new).collect();
    (names, renamed)
}

/// The model whose first action is the union of the hidden ones. Its degrees are all different, and
/// the moves of a state are sorted by their targets too.
pub(crate) fn with_one_silent_action(model: &Model, view: &View) -> Model {
    let (names, renamed) = seen_actions(model, view);
    let mut degrees = Degrees::new(model.lattice(), &[]);
    let ids: Vec<DegreeId> =
        model.degrees.iter().map(|degree| degrees.id(degree.clone())).collect();
    let labels =
        model.graph.labels.converted(|label| Label { degree: ids[label.degree.index()], ..*label });
    let moves = Groups::with_capacity(labels.len(), model.transition_count());
    let (mut graph, mut own) = (Graph::new(labels, moves), Vec::new());
    for moves in model.graph.moves.iter() {
        own.extend(moves.iter().map(|step| Move {
            action: renamed[step.action.index()],
            degree: ids[step.degree.index()],
            ..*step
        }));
        degrees.tidy(&mut own);
        graph.moves.push(own.drain(..));
    }
    let mut result = degrees.finish(model, graph);
    result.actions = names;
    result.initial.iter_mut().for_each(|(_, degree)| *degree = ids[degree.index()]);
    result
}

/// For a model with one silent action `τ`, that whose moves are `τ*` and each `τ*;a;τ*`.
pub(super) fn saturated(model: &Model, control: &Control) -> Result<Model> {
    let (count, mut pulse) = (model.graph.len(), control.pulse());
    let mut degrees = Degrees::new(model.lattice(), &model.degrees);
    let mut gathering = Gathering::new(model, control);
    let mut weak_moves = |x: usize, degrees: &mut Degrees<'_>| -> Result<Vec<Move>> {
        gathering.add(StateIndex::new(x), &model.lattice().one());
        let near = gathering.take()?;
        let mut steps = Vec::new();
        for (y, degree) in &near {
            let visible =
                model.graph.moves[y.index()].iter().filter(|step| step.action != silent());
            steps.extend(visible.map(|step| (step, degree)));
        }
        sort_by_word(&mut steps, |(step, _)| step.action.index() as u64);
        let (mut moves, mut growth) = (Vec::new(), control.growth(WEAK_MOVES));
        // One state alone may have quadratically many, so they are watched action by action.
        let mut add = |action, ends: Vec<(StateIndex, Grade)>| {
            pulse.beat(ends.len() as u64 * MOVE_WORK, x, count)?;
            growth.reach((moves.len() + ends.len()) * MOVE_BYTES)?;
            let step = |(state, degree)| Move { action, state, degree: degrees.id(degree) };
            moves.extend(ends.into_iter().map(step));
            Ok::<(), Error>(())
        };
        add(silent(), near.clone())?;
        for steps in steps.chunk_by(|a, b| a.0.action == b.0.action) {
            for (step, degree) in steps {
                gathering.follow(degree, step)?;
            }
            add(steps[0].0.action, gathering.take()?)?;
        }
        Ok(moves)
    };

    if count > SAMPLED * SAMPLED {
        let size = |nth| {
            Ok(weak_moves(nth * count / SAMPLED, &mut Degrees::new(model.lattice(), &[]))?.len())
        };
        let mut sizes: Vec<usize> = (0..SAMPLED).map(size).collect::<Result<_>>()?;
        sizes.sort_unstable();
        let estimate =
            sizes[..SAMPLED - OUTLIERS].iter().sum::<usize>().saturating_mul(count / SAMPLED);
        control.reserve(WEAK_MOVES, estimate.saturating_mul(MOVE_BYTES) as u64)?;
    }
    let (mut moves, mut growth) = (Groups::new(), control.growth(WEAK_MOVES));
    for x in 0..count {
        moves.try_push(WEAK_MOVES, weak_moves(x, &mut degrees)?)?;
        growth.reach(moves.items().len() * MOVE_BYTES + degrees.len() * DEGREE_BYTES)?;
    }
    Ok(degrees.finish(model, Graph::new(model.graph.labels.clone(), moves)))
}
