//! Over steep and flat generators, all that computes agrees with `compare`.

use fuzzy_kripke::*;
use proptest::prelude::*;

use crate::common::models::{Sketch, pairs};
use crate::common::{KINDS, seeded};

fn dombi(p: f64) -> Archimedean {
    let inverse = move |cost: f64| 1.0 / (1.0 + cost.powf(1.0 / p));
    Archimedean::new("Dombi", move |a| (1.0 / a - 1.0).powf(p), inverse).unwrap()
}

fn aczel_alsina(p: f64) -> Archimedean {
    Archimedean::new(
        "Aczél–Alsina",
        move |a| (-a.ln()).powf(p),
        move |cost| (-cost.powf(1.0 / p)).exp(),
    )
    .unwrap()
}

/// As textbooks write it: under base 1 it has no value at 0, and near base 1 it has few digits.
fn frank(base: f64) -> Archimedean {
    let generator = move |a: f64| ((base - 1.0) / (base.powf(a) - 1.0)).ln();
    Archimedean::new("Frank", generator, move |cost| (1.0 + (base - 1.0) * (-cost).exp()).log(base))
        .unwrap()
}

fn yager(p: f64) -> Archimedean {
    Archimedean::yager(p).unwrap()
}

fn generators() -> Vec<Archimedean> {
    let sklar = [-30.0, 8.0].map(|p| Archimedean::schweizer_sklar(p).unwrap());
    let others =
        [dombi(0.05), dombi(15.0), aczel_alsina(0.1), aczel_alsina(20.0), frank(0.01), frank(0.99)];
    let hamacher = Archimedean::hamacher(1e-9).unwrap();
    [0.05, 2.0, 5.0, 20.0]
        .map(yager)
        .into_iter()
        .chain(sklar)
        .chain(others)
        .chain([hamacher])
        .collect()
}

fn models<L: ResiduatedLattice, D: IntoDegree<L>>(
    lattice: &L,
    pair: &[Sketch; 2],
    degree: impl Fn(Degree) -> D,
) -> [KripkeModel<L>; 2] {
    pair.each_ref()
        .map(|sketch| sketch.build(&Product).map_degrees(lattice.clone(), |&d| degree(d)).unwrap())
}

fn parse(lattice: &Archimedean, text: &str) -> KripkeModel<Archimedean> {
    KripkeModel::parse(lattice.clone(), text).unwrap()
}

fn net_agrees<L: ResiduatedLattice>([m, m2]: &[KripkeModel<L>; 2], kind: RelationKind) {
    let (solver, l) = (Solver::new().relation(kind), m.lattice());
    let z = solver.compare(m, m2).unwrap();
    solver.check(m, m2, &z).unwrap_or_else(|error| panic!("{l:?}: {error}"));
    let net = MinimaxNet::from_models(kind, m, m2).unwrap();
    let marking = greatest_marking(&net).unwrap();
    assert!(net.is_stable(&marking), "{l:?}");
    assert!(net.is_correct(&net.marking_of(&z).unwrap()), "{l:?}: {m} and {m2} give {z}");
    let by_net = net.relation_of(&marking).unwrap();
    for (x, u, _) in z.iter().chain(by_net.iter()) {
        let [a, b] = [&z, &by_net].map(|z| z.get(x, u).unwrap());
        let numbers = l.to_f64(&a).zip(l.to_f64(&b));
        assert!(numbers.is_none_or(|(a, b)| (a - b).abs() < 1e-6), "{l:?}: {a} and {b}");
    }
}

fn minimising_keeps_every_state<L: ResiduatedLattice>(m: &KripkeModel<L>, kind: RelationKind) {
    let solver = Solver::new().relation(kind);
    let reduced = solver.minimize(m).unwrap();
    let there = solver.compare(m, reduced.model()).unwrap();
    let back = solver.compare(reduced.model(), m).unwrap();
    for (x, image) in reduced.mapping() {
        let both = [there.get(x, image).unwrap(), back.get(image, x).unwrap()];
        assert_eq!(both, [(); 2].map(|()| m.lattice().one()), "{:?}", m.lattice());
    }
}

/// Returns whether the formula attains the degree.
fn explanation_is_true([m, m2]: &[KripkeModel<Archimedean>; 2], solver: &Solver) -> bool {
    let (why, l) = (solver.explain(m, m2, 0, 0).unwrap(), m.lattice());
    assert_eq!(why.degree(), solver.compare(m, m2).unwrap().get(0, 0).unwrap(), "{l:?}");
    let formula = Formula::parse(l, &why.formula().to_string()).unwrap();
    let values = [m, m2].map(|model| formula.evaluate(model).unwrap().get(0).unwrap());
    assert_eq!(values, [why.left_value(), why.right_value()], "{l:?}");
    let error = l.residuum(&values[0], &values[1]).to_f64() - why.degree().to_f64();
    assert!(!why.is_attained() || error.abs() <= 1e-9, "{l:?}: {why}");
    assert_eq!(why.is_attained(), !why.to_string().contains("attain"));
    why.is_attained()
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn nets_checks_and_minimisation_agree_with_compare(pair in pairs(4), kind in 0..3usize) {
        for lattice in generators() {
            let models = models(&lattice, &pair, |degree| degree);
            net_agrees(&models, KINDS[kind]);
            minimising_keeps_every_state(&models[0], KINDS[kind]);
            assert!(Solver::new().relation(KINDS[kind]).compare(&models[0], &models[0]).unwrap().is_preorder(), "{lattice:?}");
        }
    }

    #[test]
    fn they_agree_in_sums_and_pairs_too(pair in pairs(4), kind in 0..3usize) {
        let sum = OrdinalSum::new().with(0.0..0.45, yager(20.0)).unwrap().with(0.5..1.0, yager(0.05)).unwrap();
        let summed = models(&sum, &pair, |degree| degree);
        net_agrees(&summed, KINDS[kind]);
        minimising_keeps_every_state(&summed[0], KINDS[kind]);
        let paired = models(&DirectProduct(yager(20.0), Godel), &pair, |degree| (degree, degree));
        net_agrees(&paired, KINDS[kind]);
        minimising_keeps_every_state(&paired[0], KINDS[kind]);
    }

    /// Hennessy–Milner, and with it preservation: no formula of that depth can be lower.
    #[test]
    fn the_characteristic_formula_is_the_approximant(pair in pairs(4), kind in 0..3usize, depth in 0..4usize) {
        for lattice in generators() {
            let [m, m2] = models(&lattice, &pair, |degree| degree);
            let solver = Solver::new().relation(KINDS[kind]);
            let formula = solver.characteristic_formula(&m, &m2, 0, depth).unwrap();
            prop_assert_eq!(formula.evaluate(&m).unwrap().get(0).unwrap(), Degree::ONE);
            let (values, z) = (formula.evaluate(&m2).unwrap(), solver.depth(depth).compare(&m, &m2).unwrap());
            for u in m2.states().ids() {
                let [a, b] = [values.get(u), z.get(0, u)].map(|degree| degree.unwrap().to_f64());
                prop_assert!((a - b).abs() < 1e-6, "{lattice:?}: {a} and {b}");
            }
        }
    }

    #[test]
    fn a_sum_of_one_part_has_the_approximants_of_that_part(pair in pairs(4), kind in 0..3usize, depth in 0..4usize) {
        for lattice in [yager(0.05), yager(20.0)] {
            let sum = OrdinalSum::new().with(0.0..1.0, lattice.clone()).unwrap();
            let solver = Solver::new().relation(KINDS[kind]).depth(depth);
            let ([m, m2], [s, s2]) = (models(&lattice, &pair, |d| d), models(&sum, &pair, |d| d));
            let (want, got) = (solver.compare(&m, &m2).unwrap(), solver.compare(&s, &s2).unwrap());
            for (x, u, _) in want.iter().chain(got.iter()) {
                prop_assert!((want.get(x, u).unwrap().to_f64() - got.get(x, u).unwrap().to_f64()).abs() < 1e-6);
            }
        }
    }
}

#[test]
fn explanations_say_truly_whether_they_attain_the_degree_and_nearly_all_do() {
    let (mut asked, mut attained) = (0, 0);
    for (seed, lattice) in (0..20).flat_map(|seed| generators().into_iter().map(move |l| (seed, l)))
    {
        let models =
            models(&lattice, &crate::common::models::draw_pair(seed, [3, 3]), |degree| degree);
        let solver = Solver::new().relation(KINDS[seed as usize % 3]).depth(4);
        asked += 1;
        attained += usize::from(explanation_is_true(&models, &solver));
    }
    assert!(attained * 100 >= asked * 98, "{attained} of {asked}");
}

#[test]
fn a_stronger_move_is_kept_though_its_product_rounds_to_the_weaker() {
    let model = parse(&yager(20.0), "y p 0.9\nz p 1\nx y r 0.3\nx z r 0.3");
    let reduced = Solver::new().relation(RelationKind::Simulation).minimize(&model).unwrap();
    assert_eq!(reduced.model().action("r").to_string(), "x\tz\t0.3\n");
}

#[test]
fn a_loss_that_no_degree_can_hold_is_carried_by_its_cost() {
    let models = ["x y r 1\ny p 0.9", "u v r 0.9\nv p 0.89"].map(|text| parse(&yager(0.05), text));
    let ([m, m2], solver) = (&models, Solver::new().relation(RelationKind::Simulation));
    let net = MinimaxNet::from_models(RelationKind::Simulation, m, m2).unwrap();
    assert_eq!(
        net.relation_of(&greatest_marking(&net).unwrap()).unwrap().get("x", "u").unwrap(),
        0.89
    );
    assert!(explanation_is_true(&models, &solver));
    assert_eq!(solver.explain(m, m2, "x", "u").unwrap().formula_degree(), 0.89);

    let claim = |degree| {
        let pairs = [("x", "u", degree), ("y", "v", 0.999)];
        solver.check(
            m,
            m2,
            &FuzzyRelation::new(yager(0.05), m.states(), m2.states(), pairs).unwrap(),
        )
    };
    assert!(claim(0.0).is_ok() && claim(0.5).is_err());
}

#[test]
fn a_formula_is_right_or_refused_and_the_operations_are_right() {
    let value = |lattice: &Archimedean, text, formula| {
        Formula::parse(lattice, formula)?.evaluate(&parse(lattice, text))?.get("x")
    };
    let (steep, sklar) = (yager(1000.0), Archimedean::schweizer_sklar(-100.0).unwrap());
    for refused in
        [value(&steep, "x p 0.71", "p -> 0.6"), value(&sklar, "x y r 0.0005\ny p 0.9", "<r>p")]
    {
        assert!(
            matches!(refused, Err(Error::Lattice(LatticeFault::Unresolved { .. }))),
            "{refused:?}"
        );
    }
    assert_eq!(value(&steep, "x p 0.71", "p & 0.6").unwrap(), 0.6);
    assert_eq!(value(&steep, "x p 0.4\nx q 0.9", "p -> 0.2").unwrap(), 0.2);
    let [a, b, tiny] = [0.71, 0.6, 0.0005].map(|number| Degree::new(number).unwrap());
    assert_eq!([steep.residuum(&a, &b), steep.multiply(&a, &b)], [b, b]);
    assert_eq!([sklar.residuum(&a, &tiny), sklar.multiply(&a, &tiny)], [tiny, tiny]);
}

#[test]
fn a_steep_generator_forgives_no_fault_of_transitivity() {
    let abc = Domain::new(["a", "b", "c"]);
    let relation = |last| {
        FuzzyRelation::new(yager(20.0), &abc, &abc, [(0, 1, 0.9), (1, 2, 0.95), (0, 2, last)])
            .unwrap()
    };
    assert!(relation(0.9).is_transitive() && !relation(0.8).is_transitive());
}

#[test]
fn costs_far_apart_are_added_exactly() {
    let model: KripkeModel<Costs> = "y p 1e-3\nz p 0\nx y r 1e15\nx z r 1e15".parse().unwrap();
    minimising_keeps_every_state(&model, RelationKind::Simulation);
}
