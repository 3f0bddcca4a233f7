//! The greatest relation between two models, or a part of it.

use super::initial::Start;
use crate::door::{Purpose, Scale, Unscaled};
use crate::engine;
use crate::error::Result;
use crate::fuzzy::{FuzzyRelation, StateIndex};
use crate::lattice::grade::Grade;
use crate::lattice::structure::Form;
use crate::model::Operands;
use crate::model::graph::reachable;
use crate::pair::Pair;
use crate::settings::Settings;
use crate::util::both::Both;
use crate::view::{Detail, Seen, spread};

/// Up to so many rows are handed to the engine pair by pair, so that it can leave out more than the
/// rows that they do not reach. For more, the list of those pairs would outgrow the table.
const LISTED_ROWS: usize = 8;

/// The scale of a comparison, and its models under the view.
fn see(
    models: &Operands<Unscaled>,
    is_bounded: bool,
    settings: &Settings,
) -> Result<(Scale, Seen)> {
    // The engine codes each generator by itself, except for the approximants of an ordinal sum.
    let has_sum = models.left().lattice().claim().has(&|form| matches!(form, Form::Sum(..)));
    let scale = if has_sum && settings.depth.is_some() && !settings.crisp {
        Scale::of_models(&models.both(), Purpose::Evaluating)?
    } else {
        settings.view.scale(models.both(), settings.tolerance)?
    };
    let detail = if is_bounded || settings.overrides.unreduced {
        Detail::States
    } else if settings.kind.has_back() || settings.depth.is_some() || settings.crisp {
        Detail::Classes
    } else {
        Detail::Replies
    };
    let seen = settings.view.see(&scale, models, detail, &settings.control)?;
    Ok((scale, seen))
}

/// The greatest relation within `bound`, or its approximant if `settings` has a depth.
///
/// With a `focus`, only those pairs are sure to be exact; the others may be too low.
pub(crate) fn greatest(
    models: &Operands<Unscaled>,
    bound: Option<&FuzzyRelation<Unscaled>>,
    settings: &Settings,
    focus: Option<&[Pair]>,
) -> Result<FuzzyRelation<Unscaled>> {
    let (scale, seen) = see(models, bound.is_some(), settings)?;
    let bound = bound.map(|bound| scale.lift_relation(bound));
    let focus: Option<Vec<Pair>> =
        focus.map(|pairs| pairs.iter().map(|&pair| seen.place(pair)).collect());
    let mut z =
        engine::greatest_within(seen.models.both(), bound.as_ref(), settings, focus.as_deref())?;
    if let Some([rows, columns]) = &seen.classes {
        let states = models.both().map_both(|model| model.states());
        z = spread(z, rows.class_of.clone(), columns, states);
    }
    Ok(scale.lower_relation(&z))
}

/// The one degree of two models.
pub(crate) fn of_models(models: &Operands<Unscaled>, settings: &Settings) -> Result<Grade> {
    let start = Start::of_models(models)?;
    let (scale, seen) = see(models, false, settings)?;
    let (seen, pair, settings) = start.in_view(seen, settings)?;
    let z = engine::greatest(seen.models.both(), &settings, Some(&[pair]))?;
    Ok(scale.lower(z.at(pair.left, pair.right)))
}

/// The part of the greatest relation whose left states are `asked`, without the table of all pairs.
pub(crate) fn rows(
    models: &Operands<Unscaled>,
    asked: &[StateIndex],
    settings: &Settings,
) -> Result<FuzzyRelation<Unscaled>> {
    let (scale, seen) = see(models, false, settings)?;
    let ([left, right], given) = (seen.models.both(), models.left().states());
    let rows = given.part(asked.iter().copied());
    let in_view = |name| {
        Ok(seen.place(Pair { left: given.index_of(name)?, right: StateIndex::default() }).left)
    };
    let asked: Vec<StateIndex> = rows.names().map(in_view).collect::<Result<_>>()?;
    let z = if engine::is_tree([left, right], settings) {
        engine::greatest([left, right], settings, None)?
    } else if asked.len() <= LISTED_ROWS {
        let mut focus = Vec::with_capacity(asked.len() * right.states().len());
        for &left in &asked {
            focus.extend(right.states().indices().map(|right| Pair { left, right }));
        }
        engine::greatest([left, right], settings, Some(&focus))?
    } else {
        let reached = reachable(&left.graph.moves, asked.clone(), settings.depth);
        let part = left.restricted(left.states().indices().filter(|x| reached[x.index()]))?;
        engine::greatest([&part, right], settings, None)?
    };
    let Some([_, columns]) = &seen.classes else {
        return scale.lower_relation(&z).rows(rows.names());
    };
    let row_of = asked
        .iter()
        .map(|&x| z.left().index_of(left.states().name_of(x)))
        .collect::<Result<_>>()?;
    Ok(scale.lower_relation(&spread(z, row_of, columns, [&rows, models.right().states()])))
}
