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

proptest! {
    #![proptest_config(seeded(32))]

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
