//! What every alignment must be, and what it should find.

use std::collections::BTreeSet;

use fuzzy_kripke::*;
use proptest::prelude::*;

use crate::common::models::{build, pairs};
use crate::common::seeded;
use crate::scores::{alias, renamed};

type Model = KripkeModel<Godel>;

fn parse(text: &str) -> Model {
    text.parse().unwrap()
}

fn undirected(edges: impl Iterator<Item = (usize, usize)>) -> Model {
    parse(&edges.map(|(x, y)| format!("{x} {y} r 1\n{y} {x} r 1\n")).collect::<String>())
}

fn network(seed: u64, noise: u64) -> Model {
    RandomModel::new()
        .states(80)
        .transitions(480)
        .actions(1)
        .labels(0)
        .seed(seed)
        .noise(noise)
        .generate(Godel)
        .unwrap()
}

fn partners(alignment: &Alignment) -> Vec<(&str, &str)> {
    alignment.iter().map(|pair| (pair.left, pair.right)).collect()
}

/// An undirected network in which a pair of states has an edge with the chance `density`. A weight is one of
/// so many `levels`, moved by up to `noise`.
fn graph(seed: u64, states: usize, density: f64, levels: u64, noise: f64) -> Model {
    let [mut edges, mut errors] = [seed, !seed].map(|seed| oorandom::Rand64::new(seed.into()));
    let mut builder = KripkeModel::builder(Godel);
    for (x, y) in (0..states).flat_map(|x| (0..x).map(move |y| (x.to_string(), y.to_string()))) {
        builder.state(&x).state(&y);
        if edges.rand_float() < density {
            let weight = edges.rand_range(1..levels + 1) as f64 / levels as f64;
            let weight = (weight + noise * (2.0 * errors.rand_float() - 1.0)).clamp(0.001, 1.0);
            builder.transition(&x, "r", &y, weight).transition(&y, "r", &x, weight);
        }
    }
    builder.build().unwrap()
}

/// The pairs with their scores and confidences, each with the state of this side first.
fn from_side(alignment: &Alignment, side: usize) -> BTreeSet<([&str; 2], [u64; 2])> {
    let turned = |names: [_; 2]| [names[side], names[1 - side]];
    alignment
        .iter()
        .map(|it| (turned([it.left, it.right]), [it.score, it.confidence].map(f64::to_bits)))
        .collect()
}

fn right_and_sure(alignment: &Alignment) -> usize {
    alignment.iter().filter(|pair| alias(pair.left) == pair.right && pair.confidence >= 0.9).count()
}

proptest! {
    #![proptest_config(seeded(6))]

    #[test]
    fn an_exact_copy_keeps_all_its_weight(seed: u64, states in 2..32usize, density in 0..4usize, levels in 0..3usize) {
        let model = graph(seed, states, [0.05, 0.2, 0.6, 1.0][density], [1, 2, 1000][levels], 0.0);
        let alignment = align(&model, &renamed(&model)).unwrap();
        prop_assert!(alignment.preserved() == 1.0 && !alignment.fits_badly());
        prop_assert!(alignment.iter().all(|pair| pair.confidence < 0.9 || alias(pair.left) == pair.right));
    }

    #[test]
    fn a_noisy_dense_network_is_found_and_trusted(seed: u64, is_complete: bool) {
        let [clean, noisy] = [0.0, 0.05].map(|noise| graph(seed, 30, if is_complete { 1.0 } else { 0.6 }, 1000, noise));
        let alignment = align(&clean, &renamed(&noisy)).unwrap();
        prop_assert!(right_and_sure(&alignment) >= 27 && !alignment.fits_badly());
    }

    #[test]
    fn nothing_is_sure_between_independent_networks(seed: u64, density in 0..3usize, is_crisp: bool) {
        let levels = if is_crisp && density < 2 { 1 } else { 1000 };
        let [m, m2] = [0, 1].map(|side| graph(seed ^ side, 32, [0.1, 0.3, 1.0][density], levels, 0.0));
        let alignment = align(&m, &m2).unwrap();
        prop_assert!(alignment.fits_badly() && alignment.iter().all(|pair| pair.confidence <= 0.5));
    }
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn swapping_the_models_turns_the_pairs_and_no_allowed_pair_is_free(pair in pairs(9), holes in 0..5usize, has_known: bool) {
        let [m, m2] = build(&Godel, &pair);
        let m2 = renamed(&m2);
        let is_within = |x: usize, u: usize| holes == 0 || !(x * x + 3 * u).is_multiple_of(holes + 1);
        let all = (0..m.states().len()).flat_map(|x| (0..m2.states().len()).map(move |u| (x, u)));
        let within = all.filter(|&(x, u)| is_within(x, u));
        let bound = FuzzyRelation::new(Godel, m.states(), m2.states(), within.map(|(x, u)| (x, u, 1.0))).unwrap();
        let known = [(0usize, m2.states().len() - 1)].into_iter().filter(|_| has_known);
        let there = Solver::new().matcher(&m, &m2).within(&bound).top(3).align_with(known.clone()).unwrap();
        let converse = bound.converse();
        let back = Solver::new().matcher(&m2, &m).within(&converse).align_with(known.map(|(x, u)| (u, x))).unwrap();
        prop_assert_eq!(from_side(&there, 0), from_side(&back, 1));
        prop_assert_eq!((there.fits_badly(), there.rival()), (back.fits_badly(), back.rival()));

        let allowed = Solver::new().depth(0).matcher(&m, &m2).within(&bound).scores().unwrap();
        for (x, u, _) in allowed.as_relation().iter() {
            prop_assert!(there.get(x).unwrap().is_some() || back.get(u).unwrap().is_some(), "{} and {} are free", x, u);
        }
        for runner_up in there.candidates().filter(|pair| pair.rank > 1) {
            prop_assert!(runner_up.rank <= 3 && allowed.get(runner_up.left, runner_up.right).unwrap() > 0.0);
            let partner = there.get(runner_up.left).unwrap();
            prop_assert!(partner.is_none_or(|it| it.right != runner_up.right && it.confidence >= runner_up.confidence));
        }
    }

    #[test]
    fn an_alignment_is_one_to_one_and_preserves_what_it_says(pair in pairs(7)) {
        let [m, m2] = &build(&Godel, &pair);
        let alignment = align(m, m2).unwrap();
        let taken: BTreeSet<_> = alignment.iter().map(|pair| pair.right).collect();
        prop_assert_eq!([taken.len(), alignment.iter().count()], [m.states().len().min(m2.states().len()); 2]);
        prop_assert!(alignment.iter().flat_map(|pair| [pair.score, pair.confidence]).all(|number| (0.0..=1.0).contains(&number)));

        let partner = |x| alignment.get(x).unwrap().map(|pair| pair.right);
        let kept = m.transitions().filter_map(|(x, action, y, degree)| {
            Some(m2.action(action).get(partner(x)?, partner(y)?).unwrap().min(*degree).to_f64())
        });
        let lighter = [m, m2].map(|model| model.transitions().map(|entry| entry.3.to_f64()).sum::<f64>()).into_iter().fold(f64::MAX, f64::min);
        prop_assert!((alignment.preserved() * lighter - kept.sum::<f64>()).abs() < 1e-4);
    }
}

/// So many `copies` of one network, each linked to the next, with the noise of one `side`. Its weights are
/// raised to a `power`.
fn symmetric(seed: u64, [copies, states]: [u64; 2], side: u64, power: i32) -> Model {
    let [mut edges, mut errors] =
        [seed, !seed ^ side].map(|seed| oorandom::Rand64::new(seed.into()));
    let mut builder = KripkeModel::builder(Godel);
    let mut taken = BTreeSet::new();
    for x in (0..4 * states).map(|at| at / 4) {
        let (y, weight) = (edges.rand_range(0..states), 0.2 + 0.7 * edges.rand_float());
        let turn = u64::from(edges.rand_float() < 0.25);
        for copy in (0..copies).filter(|&copy| taken.insert((copy, x, y, turn))) {
            let noisy = (weight + 0.2 * errors.rand_float() - 0.1).powi(power);
            let kept = if errors.rand_float() < 0.05 { 0.0 } else { noisy };
            builder.transition(
                format!("{copy}.{x}"),
                "r",
                format!("{}.{y}", (copy + turn) % copies),
                kept,
            );
        }
    }
    builder.build().unwrap()
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn a_near_symmetry_is_not_sure_until_its_disputes_are_settled(seed: u64, copies in 2..4u64, states in 6..20u64, power in 1..4) {
        let [m, m2] = [0, 1].map(|side| symmetric(seed, [copies, states], side, power));
        let found = align(&m, &m2).unwrap();
        prop_assert!(found.iter().all(|pair| pair.confidence < 0.9) && !found.fits_badly());
        let kept = found.rival_pairs().filter(|&(x, u)| found.get(x).unwrap().unwrap().right == u);
        prop_assert_eq!(kept.count() + found.rival().unwrap().changed, found.iter().count());

        let rival: BTreeSet<_> = found.rival_pairs().collect();
        let disputes: Vec<_> = found.disputes().take(3).collect();
        prop_assert!(disputes.iter().all(|it| rival.contains(&(it.left, it.candidates[1]))));
        let known = disputes.iter().map(|it| (it.left, it.left));
        let settled = Solver::new().matcher(&m, &m2).align_with(known).unwrap();
        let sure: Vec<_> = settled.iter().filter(|pair| pair.confidence >= 0.9).collect();
        prop_assert!(sure.iter().all(|pair| pair.left == pair.right));
        prop_assert!(2 * sure.len() > m.states().len() && settled.rival().is_none());
    }
}

#[test]
fn next_to_nothing_is_sure_between_tiny_unrelated_graphs() {
    let sure = (0..96).map(|seed| {
        let (states, levels) = (4 + seed as usize % 12, [1, 1000][seed as usize / 48]);
        let [m, m2] = [0, 100].map(|side| graph(seed + side, states, 0.5, levels, 0.0));
        let found = align(&m, &m2).unwrap();
        // Two tiny graphs may be copies by chance, and then there is a right answer.
        let is_copy =
            found.preserved() == 1.0 && m.transitions().count() == m2.transitions().count();
        found.iter().filter(|pair| pair.confidence >= 0.9 && !is_copy).count()
    });
    assert_eq!(sure.sum::<usize>(), 0);
}

#[test]
fn a_damaged_part_is_found_in_the_whole_from_either_side() {
    for seed in 0..3 {
        let (whole, noisy) = (network(seed, 0), network(seed, 5));
        let part = renamed(&noisy.restricted(0..68).unwrap());
        let [there, back] = [align(&whole, &part).unwrap(), align(&part, &whole).unwrap()];
        assert!(
            there
                .iter()
                .filter(|pair| alias(pair.left) == pair.right && pair.confidence > 0.5)
                .count()
                >= 64
        );
        assert!(
            back.iter()
                .filter(|pair| alias(pair.right) == pair.left && pair.confidence > 0.5)
                .count()
                >= 64
        );
        assert!(!there.fits_badly() && align(&whole, &network(seed + 10, 0)).unwrap().fits_badly());
    }
}

#[test]
fn symmetric_models_get_a_whole_match_and_no_false_confidence() {
    let ring = undirected((0..12).map(|x| (x, (x + 1) % 12)));
    let grid = undirected((0..36).flat_map(|x| {
        [(x, x + 1), (x, x + 6)].into_iter().filter(|&(x, y)| y < 36 && (y == x + 6 || y % 6 > 0))
    }));
    let path = undirected((0..29).map(|x| (x, x + 1)));
    let tree = undirected((1..63).map(|x| (x, (x - 1) / 2)));
    for (model, most) in [(ring, 1.0 / 12.0), (grid, 0.25), (path, 0.5), (tree, 1.0)] {
        let alignment = align(&model, &renamed(&model)).unwrap();
        assert_eq!(alignment.preserved(), 1.0);
        assert!(alignment.iter().all(|pair| pair.confidence <= most));
    }
}

#[test]
fn a_torus_and_a_long_path_are_matched_whole() {
    let torus = undirected((0..42).flat_map(|x| [(x, (x + 7) % 42), (x, x / 7 * 7 + (x + 1) % 7)]));
    let tailed = undirected((0..120).map(|x| (x, x + 1)).chain([(0, 2)]));
    for model in [torus, tailed] {
        assert_eq!(align(&model, &renamed(&model)).unwrap().preserved(), 1.0);
    }
}

#[test]
fn a_mirror_image_is_reported() {
    // Two copies of one network, with a rung between each state and its image.
    let mirrored = |noise| {
        let half = graph(5, 30, 0.2, 1000, noise);
        let edges =
            half.transitions().map(|(x, _, y, w)| format!("a{x} a{y} r {w}\nb{x} b{y} r {w}\n"));
        let rungs = (0..30).map(|x| format!("a{x} b{x} r 1\nb{x} a{x} r 1\n"));
        parse(&edges.chain(rungs).collect::<String>())
    };
    let (clean, noisy) = (mirrored(0.0), mirrored(0.05));
    for other in [&clean, &noisy] {
        let alignment = align(&clean, other).unwrap();
        let rival = alignment.rival().unwrap();
        assert!(rival.changed == 60 && (rival.preserved - alignment.preserved()).abs() < 1e-3);
        assert!(alignment.iter().all(|pair| pair.confidence <= 0.5));
    }
    let settled = Solver::new().matcher(&clean, &noisy).align_with([("a0", "a0")]).unwrap();
    assert!(settled.rival().is_none() && settled.iter().all(|pair| pair.left == pair.right));
    assert_eq!(align(&network(0, 0), &network(0, 5)).unwrap().rival(), None);
}

#[test]
fn states_that_lost_their_edges_go_by_their_labels() {
    let whole = network(3, 0);
    let with_labels = |lost: usize| {
        let is_kept = |x: &str| x[1..].parse::<usize>().unwrap() >= lost;
        let mut builder = KripkeModel::builder(Godel);
        builder
            .transitions(whole.transitions().filter(|entry| is_kept(entry.0) && is_kept(entry.2)));
        for x in whole.states().names() {
            builder.label(x, "any", 1.0).label(x, x, 0.2);
        }
        builder.build().unwrap()
    };
    let alignment = align(&with_labels(0), &renamed(&with_labels(12))).unwrap();
    assert_eq!(alignment.iter().filter(|pair| alias(pair.left) == pair.right).count(), 80);
}

#[test]
fn actions_are_matched_by_the_known_pairs() {
    let recipe = RandomModel::new().states(80).transitions(400).actions(4).labels(0);
    let [left, noisy] = [0, 3].map(|noise| recipe.noise(noise).generate(Godel).unwrap());
    let actions: Vec<&str> = left.actions().collect();
    // Each action has the name of the next, and the first runs backwards.
    let name = |action| actions[(actions.iter().position(|&it| it == action).unwrap() + 1) % 4];
    let mut right = KripkeModel::builder(Godel);
    for (x, action, y, degree) in noisy.transitions() {
        let [x, y] = if action == actions[0] { [y, x] } else { [x, y] };
        right.transition(alias(x), name(action), alias(y), degree);
    }
    let right = right.build().unwrap();
    let known = || left.states().names().take(20).map(|x| (x, alias(x)));
    let matcher = Solver::new().matcher(&left, &right).match_actions();
    let alignment = matcher.align_with(known()).unwrap();
    assert!(right_and_sure(&alignment) >= 76);
    let found: BTreeSet<_> =
        alignment.actions().iter().map(|it| (&*it.left, &*it.right, it.is_converse)).collect();
    assert_eq!(
        found,
        actions.iter().map(|&action| (action, name(action), action == actions[0])).collect()
    );

    let back = Solver::new()
        .matcher(&right, &left)
        .match_actions()
        .align_with(known().map(|(x, u)| (u, x)))
        .unwrap();
    assert_eq!(from_side(&alignment, 0), from_side(&back, 1));
    assert!(back.actions().iter().all(|it| it.left == name(&it.right)));
    assert!(matches!(matcher.scores(), Err(Error::Invalid { .. })));
    assert!(matches!(matcher.top(0).align(), Err(Error::Invalid { .. })));
}

#[test]
fn a_budget_refuses_or_changes_nothing() {
    let (small, large) = (graph(1, 63, 0.05, 9, 0.0), graph(2, 65, 0.05, 9, 0.0));
    let free = align(&small, &large).unwrap();
    let outcomes = (14..21).map(|power| {
        let found = Solver::new().memory_budget(1 << power).matcher(&large, &small).align();
        found.map(|found| assert_eq!(from_side(&found, 1), from_side(&free, 0))).is_ok()
    });
    assert_eq!(BTreeSet::from_iter(outcomes).len(), 2);
}

#[test]
fn known_pairs_and_a_bound_settle_ties() {
    let path = undirected((0..4).map(|x| (x, x + 1)));
    let matcher = Solver::new().matcher(&path, &path);
    let mirrored = [("0", "4"), ("1", "3"), ("2", "2"), ("3", "1"), ("4", "0")];
    assert!(matcher.align().unwrap().iter().all(|pair| pair.left == pair.right));
    let alignment = matcher.align_with([("0", "4")]).unwrap();
    assert_eq!(partners(&alignment), mirrored);
    assert!(alignment.iter().all(|pair| pair.confidence > 0.5));
    assert!(matches!(matcher.align_with([("0", "4"), ("1", "4")]), Err(Error::Invalid { .. })));
    assert!(matches!(matcher.align_with([("0", "9")]), Err(Error::UnknownState { .. })));

    let allowed = [("0", "4", 1.0), ("1", "1", 0.5), ("1", "3", 0.5)];
    let bound = FuzzyRelation::new(Godel, path.states(), path.states(), allowed).unwrap();
    assert_eq!(partners(&matcher.within(&bound).align().unwrap()), mirrored[..2]);
}

#[test]
fn lone_and_unlike_states_are_aligned_sensibly() {
    let (m, m2) = (parse("a cat 1\nb dog 1"), parse("u cat 1\nv fish 1"));
    assert_eq!(partners(&align(&m, &m2).unwrap()), [("a", "u")]);
    assert_eq!(
        partners(&Solver::new().matcher(&m, &m2).align_with([("b", "v")]).unwrap()),
        [("a", "u"), ("b", "v")]
    );
    let apart = align(&parse("a b r 1"), &parse("a b s 1")).unwrap();
    assert!(apart.fits_badly() && apart.preserved() == 0.0);
    assert!(apart.iter().all(|pair| pair.score == 0.0 && pair.confidence <= 0.5));
    assert!(matches!(Solver::new().depth(3).matcher(&m, &m2).align(), Err(Error::Invalid { .. })));
}

#[cfg(feature = "json")]
#[test]
fn a_written_alignment_reads_back_as_its_scores() {
    let (alignment, folder) =
        (align(&network(1, 0), &network(1, 5)).unwrap(), tempfile::tempdir().unwrap());
    for path in ["a.csv", "a.tsv", "a.json"].map(|name| folder.path().join(name)) {
        alignment.save(&path).unwrap();
        assert!(std::fs::read_to_string(&path).unwrap().contains("confidence"));
        assert_eq!(
            &io::Reader::new().relation(Godel, &path).unwrap(),
            alignment.scores().as_relation()
        );
    }
    assert!(matches!(alignment.save(folder.path().join("a.in")), Err(Error::Unwritable { .. })));
}
