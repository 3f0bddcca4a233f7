//! The greatest marking of an explicit minimax net: the same methods and jumps, on stored edges.

mod descent;

use descent::solve;

use super::Halt;
use super::coding::algebra::Own;
use super::coding::{Method, WideCoding};
use crate::error::Result;
use crate::lattice::structure::piece::{Piece, Summand};
use crate::lattice::{ResiduatedLattice, Value};
use crate::model::graph::DegreeId;
use crate::net::wiring::Wiring;
use crate::net::{Marking, MinimaxNet};
use crate::settings::Settings;

/// About what each node and each edge takes while the net is solved.
const ITEM_BYTES: u64 = 24;

pub(crate) fn greatest_marking<L: ResiduatedLattice>(
    net: &MinimaxNet<L>,
    settings: &Settings,
) -> Result<Marking<L>> {
    let degrees: Vec<L::Value> = net.degrees.iter().cloned().collect();
    Ok(net.complete(greatest(net.lattice(), &net.wiring, &degrees, settings)?))
}

/// The greatest marking of the min-nodes.
fn greatest<L: ResiduatedLattice>(
    lattice: &L,
    wiring: &Wiring,
    degrees: &[L::Value],
    settings: &Settings,
) -> Result<Vec<L::Value>> {
    let items =
        wiring.limits.len() + wiring.max_nodes + wiring.into_max.len() + wiring.into_min.len();
    settings.control.reserve("solving the net", ITEM_BYTES * items as u64)?;

    let claim = lattice.structure();
    let wide = |coding: &WideCoding<L::Value>| {
        let losses = solve(&coding.algebra, wiring, &coding.losses, None, settings)?;
        Ok(losses.iter().map(|loss| coding.decode(loss)).collect())
    };
    let own = |ceiling| {
        Ok(solve(&Own::new(lattice, &claim, settings), wiring, degrees, ceiling, settings)?)
    };
    match Method::choose(lattice, &claim, degrees, settings)? {
        Method::Lanes(coding) => {
            match solve(&coding.algebra, wiring, &coding.codes, None, settings) {
                Err(Halt::Range) => wide(&coding.widened()),
                codes => Ok(codes?.into_iter().map(&*coding.decode).collect()),
            }
        }
        Method::Wide(coding) => wide(&coding),
        _ if L::IS_ALWAYS_CODED => unreachable!("{lattice:?} has codes"),
        Method::Levels(levels, tables) => {
            let weights: Vec<_> = degrees.iter().map(|degree| levels.encode(degree)).collect();
            let marking = solve(tables, wiring, &weights, None, settings)?;
            Ok(marking.into_iter().map(|level| levels.decode(level)).collect())
        }
        Method::Own => own(None),
        Method::Guided(guide) => {
            match solve(&guide.algebra, wiring, &guide.codes, None, settings) {
                Err(Halt::Range) => own(None),
                codes => own(Some(codes?.into_iter().map(&*guide.decode).collect())),
            }
        }
        Method::Summands(summands) => solve_summands(summands, wiring, degrees, settings),
        Method::Factors(factors) => {
            let [first, second] = &factors.pieces;
            let first = greatest(first, wiring, &project(first, degrees), settings)?;
            let second = greatest(second, wiring, &project(second, degrees), settings)?;
            Ok(first.iter().zip(&second).map(|(a, b)| (factors.join)(a, b)).collect())
        }
    }
}

fn project<V: Value>(piece: &Piece<V>, degrees: &[V]) -> Vec<V> {
    degrees.iter().map(|degree| piece.project(degree)).collect()
}

/// As for two models, a node that stays under the top of a summand is held at 0 in all later ones.
fn solve_summands<V: Value>(
    summands: &[Summand<V>],
    wiring: &Wiring,
    degrees: &[V],
    settings: &Settings,
) -> Result<Vec<V>> {
    let zero = DegreeId::new(degrees.len());
    let mut wiring = wiring.clone();
    let mut marking = vec![summands[0].piece.zero(); wiring.limits.len()];
    for Summand { piece, .. } in summands {
        let mut projected = project(piece, degrees);
        projected.push(piece.zero());
        let marks = greatest(piece, &wiring, &projected, settings)?;
        let top = piece.one();
        for ((mark, limit), known) in marks.into_iter().zip(&mut wiring.limits).zip(&mut marking) {
            if *limit != zero {
                *limit = if mark == top { *limit } else { zero };
                *known = mark;
            }
        }
    }
    Ok(marking)
}
