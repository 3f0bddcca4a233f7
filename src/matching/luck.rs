//! Whether tiny models agree by luck. Among few states, that survives any shake.

use super::attempt::{Attempt, Ground};
use super::network::{Network, Rank};

/// With more states to place, the shakes see through luck.
const FEW_STATES: usize = 32;

/// The logarithm of the odds that an alignment needs against luck.
const LEAST_ODDS: f64 = 3.0;

/// The logarithm of the odds that two tables of so many `cells` are related, given the weights that they have
/// in the cells where either has one. It adds what the places of the weights say to what their sizes do.
fn evidence(cells: usize, weights: &[[f32; 2]]) -> f64 {
    let both: Vec<[f64; 2]> =
        weights.iter().filter(|it| !it.contains(&0.0)).map(|it| it.map(f64::from)).collect();
    let [own, other] = [0, 1].map(|side| weights.iter().filter(|it| it[side] > 0.0).count());
    let (cells, shared) = (cells.max(weights.len()), both.len());
    let sum = |counts: &[usize]| {
        counts.iter().map(|&it| it as f64 * (it.max(1) as f64).ln()).sum::<f64>()
    };
    let places = sum(&[cells, shared, own - shared, other - shared, cells - weights.len()])
        - sum(&[own, cells - own, other, cells - other]);

    let mean = [0, 1].map(|side| both.iter().map(|it| it[side]).sum::<f64>() / shared as f64);
    let moment = |a: usize, b: usize| {
        both.iter().map(|it| (it[a] - mean[a]) * (it[b] - mean[b])).sum::<f64>()
    };
    let (covariance, variances) = (moment(0, 1), moment(0, 0) * moment(1, 1));
    let explained = if covariance > 0.0 { covariance * covariance / variances } else { 0.0 };
    places - shared.saturating_sub(2) as f64 / 2.0 * (1.0 - explained).max(1e-4).ln()
}

/// Whether the pairs agree no better than the best of all alignments of unrelated models would.
pub(super) fn may_be_luck(ground: &Ground<'_>, Attempt { partners, .. }: &Attempt) -> bool {
    let networks @ [left, right] = ground.question.networks;
    let (paired, known) =
        (partners.iter().flatten().count(), ground.known.iter().flatten().count());
    if !(1..=FEW_STATES).contains(&(paired - known)) {
        return false;
    }
    let partner = |side: usize, x: Rank| match side {
        0 => partners[x.index()],
        _ => partners.contains(&Some(x)).then_some(x),
    };
    let (mut links, mut labels) =
        (std::collections::BTreeMap::new(), std::collections::BTreeMap::new());
    for (side, Network { links: own, labels: held, .. }) in networks.iter().enumerate() {
        for (x, link) in own.pairs().filter(|(_, link)| !link.way.is_converse()) {
            if let Some(ends) = partner(side, Rank::new(x)).zip(partner(side, link.other)) {
                links.entry((link.way.action(), ends)).or_insert([0.0; 2])[side] = link.weight;
            }
        }
        for (x, &(name, weight)) in held.pairs() {
            if let Some(u) = partner(side, Rank::new(x)) {
                labels.entry((name, u)).or_insert([0.0; 2])[side] = weight;
            }
        }
    }
    let kinds = |names: Vec<usize>| names.chunk_by(|a, b| a == b).count();
    let (actions, propositions) = (
        kinds(links.keys().map(|it| it.0).collect()),
        kinds(labels.keys().map(|it| it.0).collect()),
    );
    // The two ways of an undirected edge say the same.
    let mutual = links
        .iter()
        .filter(|&(&(action, (u, v)), it)| links.get(&(action, (v, u))) == Some(it))
        .count();
    let odds = evidence(actions * paired * (paired - 1), &Vec::from_iter(links.values().copied()))
        / (1.0 + mutual as f64 / links.len().max(1) as f64)
        + evidence(propositions * paired, &Vec::from_iter(labels.into_values()));
    let alignments =
        (known..paired).map(|placed| ((left.len().max(right.len()) - placed) as f64).ln());
    odds - alignments.sum::<f64>() < LEAST_ODDS
}
