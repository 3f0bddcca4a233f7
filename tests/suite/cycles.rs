//! Cycles that lose slowly, cycles that tie, and the tolerance between them.

use fuzzy_kripke::*;
use proptest::prelude::*;

use crate::common::lattices::Sampled;
use crate::common::models::{build, pairs};
use crate::common::plain::assert_same;
use crate::common::{KINDS, seeded};

fn ring<L: ResiduatedLattice + Default>(degrees: &[&str]) -> KripkeModel<L> {
    let line = |(x, degree)| format!("{x} {} r {degree}\n", (x + 1) % degrees.len());
    degrees.iter().enumerate().map(line).collect::<String>().parse().unwrap()
}

/// The degree of the first states, from the engine, a single pair and the net alike.
fn first<L: ResiduatedLattice + Default>(solver: &Solver, left: &[&str], right: &[&str]) -> f64 {
    let marker = solver;
    let (m, m2, solver) =
        (ring::<L>(left), ring::<L>(right), solver.clone().relation(RelationKind::Simulation));
    let degree = solver.compare(&m, &m2).unwrap().get(0, 0).unwrap();
    let net = MinimaxNet::from_models(RelationKind::Simulation, &m, &m2).unwrap();
    assert_eq!(
        net.relation_of(&marker.greatest_marking(&net).unwrap()).unwrap().get(0, 0).unwrap(),
        degree
    );
    assert_eq!(solver.compare_pairs(&m, &m2, [(0, 0)]).unwrap()[0], degree);
    m.lattice().to_f64(&degree).unwrap()
}

#[test]
fn a_slow_loss_ends_at_exactly_zero() {
    let (solver, mut long) = (&Solver::new(), vec!["1"; 2000]);
    long[1999] = "0.999999";
    for right in [&["0.999999999"][..], &long] {
        assert_eq!(first::<Product>(solver, &["1"], right), 0.0);
        assert_eq!(first::<Lukasiewicz>(solver, &["1"], right), 0.0);
        assert_eq!(first::<ExactProduct>(solver, &["1"], right), 0.0);
        assert_eq!(first::<ExactLukasiewicz>(solver, &["1"], right), 0.0);
    }
    assert_eq!(first::<Lukasiewicz>(solver, &["0.5"], &["0.499999999"]), 0.5);
    // This denominator fits no lane.
    assert_eq!(
        first::<ExactLukasiewicz>(solver, &["0.5"], &["0.499999999999999999999999999999"]),
        0.5
    );
}

#[test]
fn ties_hold_and_the_tolerance_decides_on_noise() {
    let (usual, strict) = (&Solver::new(), &Solver::new().tolerance(0.0));
    assert_eq!(first::<Product>(usual, &["0.3", "0.7", "0.11"], &["0.21", "0.11", "1"]), 0.11);
    assert_eq!(first::<Product>(strict, &["0.3", "0.7"], &["0.7", "0.3"]), 1.0);
    let (noisy, clean) = (&["0.30000000000000004"], &["0.3"]);
    assert_eq!(
        [first::<Product>(usual, noisy, clean), first::<Lukasiewicz>(usual, noisy, clean)],
        [1.0, 1.0]
    );
    assert_eq!(first::<Product>(strict, noisy, clean), 0.0);
    assert!((first::<Lukasiewicz>(strict, noisy, clean) - 0.7).abs() < 1e-15);
    assert!(matches!(
        Solver::new().tolerance(f64::NAN).compare(&ring::<Product>(clean), &ring(clean)),
        Err(Error::Invalid { .. })
    ));
}

#[test]
fn nothing_recurses_on_a_long_path() {
    let path: KripkeModel<Product> =
        (0..100_000).map(|x| format!("{x} {} r 1\n", x + 1)).collect::<String>().parse().unwrap();
    let circle = ring(&["1"]);
    assert_eq!(greatest_simulation(&path, &circle).unwrap().summary().ones, 100_001);
    assert_eq!(greatest_simulation(&circle, &path).unwrap().summary().nonzero, 0);
    assert_eq!(greatest_bisimulation(&path, &path).unwrap().summary().ones, 100_001);
    assert_eq!(
        Solver::new()
            .relation(RelationKind::Simulation)
            .compare_pairs(&circle, &path, [(0, 0)])
            .unwrap(),
        [0.0]
    );
}

/// Two states that lead to all states of a path would make partition refinement quadratic.
#[test]
fn refinement_that_gives_up_leaves_the_answer_right() {
    let lines = |x: usize| format!("{x} {} r 1\nhub {x} s 1\ntwin {x} s 1\n", x + 1);
    let model: KripkeModel<Boolean> = (0..1500).map(lines).collect::<String>().parse().unwrap();
    let z = greatest_bisimulation(&model, &model).unwrap();
    assert_eq!((z.summary().ones, z.get("hub", "twin").unwrap()), (1501 + 4, Degree::ONE));
}

/// The product, with nothing declared.
#[derive(Clone, Debug, Default, PartialEq)]
struct Undeclared;

impl ResiduatedLattice for Undeclared {
    type Value = Rational;

    fn zero(&self) -> Rational {
        Rational::ZERO
    }

    fn one(&self) -> Rational {
        Rational::ONE
    }

    fn meet(&self, a: &Rational, b: &Rational) -> Rational {
        ExactProduct.meet(a, b)
    }

    fn join(&self, a: &Rational, b: &Rational) -> Rational {
        ExactProduct.join(a, b)
    }

    fn multiply(&self, a: &Rational, b: &Rational) -> Rational {
        ExactProduct.multiply(a, b)
    }

    fn residuum(&self, a: &Rational, b: &Rational) -> Rational {
        ExactProduct.residuum(a, b)
    }
}

#[test]
fn iteration_that_may_not_end_says_so() {
    let [m, m2] = ["1", "1/2"].map(|degree| {
        KripkeModel::builder(Undeclared).transition("x", "r", "x", degree).build().unwrap()
    });
    assert!(matches!(greatest_simulation(&m, &m2), Err(Error::NotConverged { limit: 10_000, .. })));
    let net = MinimaxNet::from_models(RelationKind::Simulation, &m, &m2).unwrap();
    assert!(matches!(
        Solver::new().iteration_limit(9).greatest_marking(&net),
        Err(Error::NotConverged { limit: 9, .. })
    ));
    assert_eq!(Solver::new().depth(3).compare(&m, &m2).unwrap().to_string(), "x\tx\t1/8\n");
}

fn in_both_orders<L: Sampled + Default>(text: [String; 2], kind: RelationKind) {
    let solve = |text: [String; 2]| {
        let [m, m2] = text.map(|text| text.parse::<KripkeModel<L>>().unwrap());
        Solver::new().relation(kind).tolerance(0.15).compare(&m, &m2).unwrap()
    };
    let reversed = text.each_ref().map(|text| text.lines().rev().collect::<Vec<_>>().join("\n"));
    assert_eq!(solve(text), solve(reversed));
}

proptest! {
    #![proptest_config(seeded(60))]

    /// The tolerance is large, so that the order of the work would show.
    #[test]
    fn the_order_of_lines_changes_no_bit(pair in pairs(24), kind in 0..3usize) {
        let text = build(&Lukasiewicz, &pair).map(|model| model.to_string());
        in_both_orders::<Product>(text.clone(), KINDS[kind]);
        in_both_orders::<Lukasiewicz>(text, KINDS[kind]);
    }

    /// Here plain iteration would take millions of rounds, so fractions stand in for it.
    #[test]
    fn a_faintly_noisy_copy_is_solved_exactly(seed in any::<u64>(), states in 2..14usize, kind in 0..3usize) {
        let recipe = RandomModel::new().states(states).transitions(4 * states.min(states * states / 4)).labels(0).actions(1).degrees(1_000_000_000).seed(seed);
        let solver = Solver::new().relation(KINDS[kind]);
        fn both<L: Sampled + Default, E: Sampled + Default>(recipe: RandomModel, solver: &Solver) {
            let [m, m2] = [0, 2].map(|noise| recipe.noise(noise).generate(E::default()).unwrap());
            let exact = solver.compare(&m, &m2).unwrap();
            solver.check(&m, &m2, &exact).unwrap();
            let rounded = exact.iter().map(|(x, u, degree)| (x, u, L::default().parse_degree(&degree.to_string()).unwrap()));
            let want = FuzzyRelation::new(L::default(), m.states(), m2.states(), rounded).unwrap();
            let [m, m2] = [0, 2].map(|noise| recipe.noise(noise).generate(L::default()).unwrap());
            assert_same(&solver.clone().tolerance(0.0).compare(&m, &m2).unwrap(), &want, recipe);
        }
        both::<Product, ExactProduct>(recipe, &solver);
        both::<Lukasiewicz, ExactLukasiewicz>(recipe, &solver);
    }
}
