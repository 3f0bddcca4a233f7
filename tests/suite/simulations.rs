//! The paper's propositions on simulations, the checker, and single pairs.

use fuzzy_kripke::*;
use proptest::prelude::*;

use crate::common::lattices::{Sampled, TOP, each_exact_lattice};
use crate::common::models::{Sketch, build, draw_pair, pairs};
use crate::common::{KINDS, plain, seeded};

/// `a ⊗ Z`, which is a simulation whenever `Z` is.
pub fn scaled<L: Sampled>(z: &FuzzyRelation<L>, level: u8) -> FuzzyRelation<L> {
    let l = z.lattice();
    let entries = z.iter().map(|(x, u, degree)| (x, u, l.multiply(&l.sample(level), &degree)));
    FuzzyRelation::new(l.clone(), z.left(), z.right(), entries).unwrap()
}

fn propositions<L: Sampled>(l: L, pair: &[Sketch; 2], kind: RelationKind, level: u8) {
    let ([m, m2], solver) = (build(&l, pair), Solver::new().relation(kind));
    let identity = FuzzyRelation::identity(l.clone(), m.states());
    solver.check(&m, &m, &identity).unwrap();

    let round_trip =
        solver.compare(&m, &m2).unwrap().compose(&solver.compare(&m2, &m).unwrap()).unwrap();
    solver.check(&m, &m, &round_trip).unwrap();

    let own = solver.compare(&m, &m).unwrap();
    let union = scaled(&own, level).join(&round_trip).unwrap().join(&identity).unwrap();
    solver.check(&m, &m, &union).unwrap();
    plain::assert_same(&union.join(&own).unwrap(), &own, "the union is below the greatest");
    assert!(own.is_preorder());
}

fn single_pairs<L: Sampled>(l: L, pair: &[Sketch; 2], solver: &Solver) {
    let [m, m2] = build(&l, pair);
    let z = solver.compare(&m, &m2).unwrap();
    for (x, u) in m.states().ids().flat_map(|x| m2.states().ids().map(move |u| (x, u))) {
        assert!(
            l.close(&solver.compare_pairs(&m, &m2, [(x, u)]).unwrap()[0], &z.get(x, u).unwrap()),
            "{l:?}"
        );
    }
}

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn identity_composition_union_and_the_preorder(pair in pairs(6), kind in 0..3usize, level in 0..=TOP) {
        each_exact_lattice!(propositions(&pair, KINDS[kind], level));
        propositions(Product, &pair, KINDS[kind], level);
    }

    #[test]
    fn a_single_pair_has_its_degree_of_the_whole(pair in pairs(6), kind in 0..3usize, depth in prop::option::of(0..4usize)) {
        let solver = depth.into_iter().fold(Solver::new().relation(KINDS[kind]), Solver::depth);
        each_exact_lattice!(single_pairs(&pair, &solver));
        single_pairs(Product, &pair, &solver);
    }
}

#[test]
fn the_random_pairs_have_graded_relations() {
    fn graded<L: Sampled>(l: L) -> usize {
        let is_graded = |&seed: &u64| {
            let [m, m2] = build(&l, &draw_pair(seed, [4, 4 + seed as u32 % 2]));
            let summary = plain::greatest(KINDS[seed as usize % 3], &m, &m2, None).summary();
            summary.nonzero > summary.ones
        };
        (0..100).filter(is_graded).count()
    }
    let shares = [
        graded(Godel),
        graded(Lukasiewicz),
        graded(Product),
        graded(crate::common::lattices::Grid),
    ];
    assert!(shares.iter().all(|&share| share >= 30), "{shares:?}");
}

#[test]
fn the_checker_names_the_condition_and_the_states() {
    let [m, m2] = crate::paper::models::<Lukasiewicz>();
    let relation = |entries: &[(&str, &str, f64)]| {
        FuzzyRelation::new(Lukasiewicz, m.states(), m2.states(), entries.iter().copied()).unwrap()
    };
    let violation = |z| match check_directed_simulation(&m, &m2, &z) {
        Err(Error::Violated(violation)) => violation,
        other => panic!("{other:?}"),
    };
    let first = violation(relation(&[("v", "v'", 0.9)]));
    assert!(matches!(&first.condition, Condition::Proposition { name, .. } if name == "q"));
    assert!(matches!(violation(relation(&[("v", "v'", 0.8)])).condition, Condition::Forth { .. }));
    assert_eq!(
        violation(relation(&[("v", "v'", 0.4)])).to_string(),
        "not a directed simulation: `v`, `v'` has degree 0.4, but the back condition for `r` to `v'` allows only 0.3"
    );
    check_simulation(&m, &m2, &relation(&[("v", "v'", 0.4)])).unwrap();
}
