//! A small model that is right at some states, and perhaps only to a depth.
//!
//! A state at distance `d` from the kept ones needs to be right only to depth `K − d`, and any state
//! that is right to at least that depth can stand for it. Forwards that is decided by crisp classes,
//! which need no table of pairs.

use std::collections::BTreeMap;

use super::{Minimized, minimize};
use crate::control::Control;
use crate::door::{GivenModel, Unscaled};
use crate::error::{Error, Place, Result};
use crate::fuzzy::{StateIndex, Tree};
use crate::kind::MoveDirection;
use crate::model::collector::{COPIED, Collector};
use crate::model::degrees::Degrees;
use crate::model::graph::Move;
use crate::model::{Duplicates, Selection};
use crate::refinement::{System, Weighing, coarsest};
use crate::settings::Settings;
use crate::util::IndexMap;
use crate::util::both::Both;
use crate::util::groups::Groups;

/// With a depth, what is left is minimised by the table of its pairs only if it has at most this many
/// states. That table takes about as long as reading a large model.
const TABLE_UP_TO: usize = 2048;

/// The states near the kept ones, in the order of their distance, each with that distance.
type Ball = IndexMap<StateIndex, usize>;

/// A model, and its state for each of the kept ones.
type Part = (GivenModel, Vec<StateIndex>);

pub(crate) fn minimize_for(
    model: &GivenModel,
    kept: &[StateIndex],
    settings: &Settings,
) -> Result<Minimized<Unscaled>> {
    if kept.is_empty() {
        return Err(Error::invalid("states to keep", "there must be at least one"));
    } else if settings.view.direction == MoveDirection::Backward {
        let reduced = minimize_for(&model.reversed(), kept, &settings.forwards())?;
        return Ok(Minimized { model: reduced.model.reversed(), ..reduced });
    }
    let depth = settings.depth;
    let cut = |model: &GivenModel, kept: &[StateIndex]| match (settings.view.direction, depth) {
        (MoveDirection::Forward, Some(depth)) => by_levels(model, kept, depth, &settings.control),
        (direction, _) => within_reach(model, kept, direction, depth),
    };
    let (mut part, mut images) = cut(model, kept)?;
    if depth.is_none() || part.states().len() <= TABLE_UP_TO {
        let reduced = minimize(&part, settings)?;
        images = images.iter().filter_map(|x| reduced.image[x.index()]).collect();
        (part, images) = cut(&reduced.model, &images)?;
    }

    // The model is right only at the kept states, so only those can still be initial.
    let mut image = vec![None; model.states().len()];
    kept.iter().zip(images).for_each(|(x, small)| image[x.index()] = Some(small));
    let mut result = part.copy(Selection::ALL);
    result.forget_initial();
    result.duplicates = Duplicates::Max;
    for &(x, degree) in &model.initial {
        if let Some(small) = image[x.index()] {
            let degree = result.degree(model.degree(degree).clone());
            result.initial(small, degree, COPIED);
        }
    }
    let originals: Vec<StateIndex> =
        part.states().names().map(|name| model.states().index_of(name)).collect::<Result<_>>()?;
    let small = result.finish(&Place::of_entry)?.on_states(model.states().part(originals));
    Ok(Minimized { model: small, original: model.states().clone(), image })
}

/// The states that `moves` reach from the `kept` ones within `depth`.
fn ball(moves: &[&Groups<Move>], kept: &[StateIndex], depth: Option<usize>) -> Ball {
    let mut ball: Ball = kept.iter().map(|&x| (x, 0)).collect();
    let mut done = 0;
    while let Some((&x, &distance)) = ball.get_index(done).filter(|entry| Some(*entry.1) != depth) {
        for step in moves.iter().flat_map(|moves| &moves[x.index()]) {
            ball.entry(step.state).or_insert(distance + 1);
        }
        done += 1;
    }
    ball
}

/// The model of `states`, each with its labels and with those moves that `target` gives a state.
fn assemble(
    model: &GivenModel,
    states: &[StateIndex],
    target: &dyn Fn(usize, &Move) -> Option<usize>,
) -> Result<GivenModel> {
    let mut part = Collector::new(model.lattice().clone());
    part.duplicates = Duplicates::Max;
    for &x in states {
        part.state(model.states().name_of(x));
    }
    for (at, x) in states.iter().enumerate() {
        for label in &model.graph.labels[x.index()] {
            let degree = part.degree(model.degree(label.degree).clone());
            part.label(
                StateIndex::new(at),
                model.proposition_name(label.proposition),
                degree,
                COPIED,
            );
        }
        for step in &model.graph.moves[x.index()] {
            if let Some(y) = target(at, step) {
                let degree = part.degree(model.degree(step.degree).clone());
                part.transition(
                    [at, y].map_both(StateIndex::new),
                    model.action_name(step.action),
                    degree,
                    COPIED,
                );
            }
        }
    }
    part.finish(&Place::of_entry)
}

/// The states within `depth` of the kept ones, without the transitions that only a deeper formula sees.
fn within_reach(
    model: &GivenModel,
    kept: &[StateIndex],
    direction: MoveDirection,
    depth: Option<usize>,
) -> Result<Part> {
    model.ensure_room_for_copy()?;
    let incoming = (direction == MoveDirection::Both).then(|| model.graph.incoming());
    let moves: Vec<_> = incoming.iter().chain([&model.graph.moves]).collect();
    let ball = ball(&moves, kept, depth);
    let target = |at: usize, step: &Move| {
        let (y, _, &distance) = ball.get_full(&step.state)?;
        (Some(distance.min(ball[at])) != depth).then_some(y)
    };
    let part = assemble(model, &Vec::from_iter(ball.keys().copied()), &target)?;
    Ok((part, kept.iter().filter_map(|x| ball.get_index_of(x)).map(StateIndex::new).collect()))
}

/// Chooses, from the kept states outwards, one state for each class that no chosen state is in yet.
fn by_levels(
    model: &GivenModel,
    kept: &[StateIndex],
    depth: usize,
    control: &Control,
) -> Result<Part> {
    let (model, kept) = &within_reach(model, kept, MoveDirection::Forward, Some(depth))?;
    let mut degrees = Degrees::new(model.lattice(), &model.degrees);
    let join = &mut |a, b| degrees.join(a, b);
    let tree = coarsest(System::new(&model.graph, Weighing::Joined), join, Some(depth), control)?;
    let mut chosen: Vec<StateIndex> = Vec::new();
    // For each chosen state that needs its moves, where those lead.
    let mut targets: foldhash::HashMap<(usize, StateIndex), usize> = Default::default();
    let mut front: Vec<(Option<usize>, StateIndex)> = kept.iter().map(|&x| (None, x)).collect();
    // The chosen states by their places in the tree, in which the nearest are the most alike.
    let (mut images, mut standing) = (Vec::new(), BTreeMap::<u32, usize>::new());
    for needed in (0..=depth).rev() {
        control.poll()?;
        let fresh = chosen.len();
        for (source, x) in front.drain(..) {
            let block = tree.block_of[x.index()];
            let place = tree.place(block);
            let nearest = standing
                .range(place..)
                .next()
                .into_iter()
                .chain(standing.range(..place).next_back());
            let is_alike = |&at: &usize| {
                let parted = tree.parted(block, tree.block_of[chosen[at].index()]);
                parted == Tree::NEVER || parted as usize > needed
            };
            let stand_in = nearest.map(|entry| *entry.1).find(is_alike).unwrap_or_else(|| {
                standing.insert(place, chosen.len());
                chosen.push(x);
                chosen.len() - 1
            });
            targets.extend(source.map(|source| ((source, x), stand_in)));
            images.extend(source.is_none().then(|| StateIndex::new(stand_in)));
        }
        for (at, x) in chosen.iter().enumerate().skip(fresh).take_while(|_| needed > 0) {
            front.extend(model.graph.moves[x.index()].iter().map(|step| (Some(at), step.state)));
        }
        if front.is_empty() {
            break;
        }
    }
    Ok((assemble(model, &chosen, &|at, step| targets.get(&(at, step.state)).copied())?, images))
}
