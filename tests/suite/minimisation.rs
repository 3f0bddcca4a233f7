//! Reduced models keep what they promise to keep.

use fuzzy_kripke::RelationKind::{Bisimulation, DirectedSimulation, Simulation};
use fuzzy_kripke::*;
use proptest::prelude::*;

use crate::common::declared::each_declared_lattice;
use crate::common::lattices::{Grid, Sampled, each_exact_lattice};
use crate::common::models::{Sketch, build, pairs};
use crate::common::{KINDS, plain, seeded};
use crate::directions::DIRECTIONS;
use crate::random_formulas::{Drawer, Fragment};
use crate::theorems::preserved_by;

/// Both models side by side, so that there is something to merge.
pub fn union<L: Sampled>(l: &L, pair: &[Sketch; 2]) -> KripkeModel<L> {
    let mut builder = KripkeModel::builder(l.clone());
    for (side, model) in build(l, pair).iter().enumerate() {
        for (x, p, degree) in model.labels() {
            builder.label(format!("{x}.{side}"), p, degree.clone());
        }
        for (x, a, y, degree) in model.transitions() {
            builder.transition(format!("{x}.{side}"), a, format!("{y}.{side}"), degree.clone());
        }
    }
    builder.state("spare").build().unwrap()
}

fn assert_keeps<L: Sampled>(
    model: &KripkeModel<L>,
    reduced: &Minimized<L>,
    fragment: Fragment,
    direction: MoveDirection,
    seed: u64,
) {
    let mut drawer = Drawer::new(seed, fragment, model).moving(direction);
    for depth in [1, 2, 2, 3, 3, 4] {
        let (formula, values) = drawer.formula(depth);
        let after = formula.evaluate(reduced.model()).unwrap();
        let kept: Vec<_> = reduced.mapping().map(|(_, image)| after.get(image).unwrap()).collect();
        let l = model.lattice();
        assert!(kept.iter().zip(&values).all(|(a, b)| l.close(a, b)), "{formula} in {l:?}");
    }
}

fn keeps_formulas<L: Sampled>(
    l: L,
    pair: &[Sketch; 2],
    kind: RelationKind,
    direction: MoveDirection,
    seed: u64,
) {
    let model = union(&l, pair);
    let solver = Solver::new().relation(kind).direction(direction);
    let reduced = solver.minimize(&model).unwrap();
    let idempotent =
        (0..10).all(|level| l.multiply(&l.sample(level), &l.sample(level)) == l.sample(level));
    assert_keeps(
        &model,
        &reduced,
        if kind == Bisimulation && idempotent { Fragment::All } else { preserved_by(kind) },
        direction,
        seed,
    );
    let crisp = solver.clone().crisp().minimize(&model).unwrap();
    let fragment = if kind == Bisimulation { Fragment::All } else { preserved_by(kind) };
    assert_keeps(&model, &crisp, fragment, direction, seed);

    let small = reduced.model();
    let [there, back, own] = [(&model, small), (small, &model), (small, small)]
        .map(|(a, b)| solver.compare(a, b).unwrap());
    assert!(reduced.mapping().all(|(x, q)| there.get(x, q).unwrap() == l.one() && back.get(q, x).unwrap() == l.one()));
    assert_eq!(own.meet(&own.converse()).unwrap().summary().ones as usize, small.states().len());
}

/// Few degrees and labels, so that classes are large and only joins tell them apart.
fn coarse_model<L: Sampled>(l: &L, seed: u64, states: u32) -> KripkeModel<L> {
    let mut rng = oorandom::Rand32::new(seed);
    let mut builder = KripkeModel::builder(l.clone());
    builder.duplicates(Duplicates::Max);
    for x in 0..states {
        builder.label(x.to_string(), "p", l.sample([0, 0, 7][rng.rand_range(0..3) as usize]));
        for _ in 0..rng.rand_range(0..6) {
            // Most moves lead to the first few states.
            let y = rng.rand_range(0..states) * rng.rand_range(0..states) / states;
            let degree = l.sample([4, 5, 10, 10][rng.rand_range(0..4) as usize]);
            builder.transition(
                x.to_string(),
                if y % 5 == 4 { "b" } else { "a" },
                y.to_string(),
                degree,
            );
        }
    }
    builder.build().unwrap()
}

fn is_the_coarsest<L: Sampled>(l: L, seed: u64, states: u32) {
    let model = coarse_model(&l, seed, states);
    let reduced = crisp_quotient(&model).unwrap();
    let z = crate::questions::plain_crisp(Bisimulation, &model, &model);
    for (x, a) in reduced.mapping() {
        for (y, b) in reduced.mapping() {
            assert_eq!(a == b, z.get(x, y).unwrap() == l.one(), "{x} and {y} in {model:?}");
        }
    }
    assert_keeps(&model, &reduced, Fragment::All, MoveDirection::Forward, seed);
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn formulas_keep_their_values_and_no_two_states_are_equivalent(pair in pairs(4), kind in 0..3usize, direction in 0..3usize, seed in any::<u64>()) {
        each_exact_lattice!(keeps_formulas(&pair, KINDS[kind], DIRECTIONS[direction], seed));
    }

    #[test]
    fn formulas_keep_their_values_under_every_declaration(pair in pairs(2), kind in 0..3usize, direction in 0..3usize, seed in any::<u64>()) {
        each_declared_lattice!(keeps_formulas(&pair, KINDS[kind], DIRECTIONS[direction], seed));
    }

    #[test]
    fn the_crisp_quotient_is_the_greatest_crisp_bisimulation(seed in any::<u64>(), states in 2..14u32) {
        is_the_coarsest(Godel, seed, states);
        is_the_coarsest(Grid, seed, states);
    }

    #[test]
    fn the_crisp_quotient_of_a_crisp_model_is_bisimilarity(pair in pairs(20)) {
        let model = union(&Boolean, &pair);
        let (reduced, z) = (crisp_quotient(&model).unwrap(), plain::greatest(Bisimulation, &model, &model, None));
        for ((x, a), (y, b)) in reduced.mapping().flat_map(|x| reduced.mapping().map(move |y| (x, y))) {
            prop_assert_eq!(a == b, z.get(x, y).unwrap() == 1.0);
        }
    }
}

#[test]
fn directed_simulation_shrinks_further_than_bisimulation() {
    let text = "x low r 1\nx high r 1\ny low r 1\ny middle r 1\ny high r 1\nmiddle p 1\nhigh p 1\nhigh q 1";
    let model: KripkeModel<Boolean> = text.parse().unwrap();
    let sizes = [Bisimulation, DirectedSimulation, Simulation].map(|kind| {
        let reduced = Solver::new().relation(kind).minimize(&model).unwrap().into_model();
        (reduced.states().len(), reduced.transition_count())
    });
    assert_eq!(sizes, [(5, 5), (4, 2), (4, 1)]);
}

#[test]
fn a_covered_move_goes_unless_an_implication_could_tell() {
    fn moves<L: ResiduatedLattice + Default>(kind: RelationKind) -> usize {
        let model: KripkeModel<L> = "x y r 0.3\nx z r 0.9\ny p 0.5\nz p 0.7".parse().unwrap();
        Solver::new().relation(kind).minimize(&model).unwrap().model().transition_count()
    }
    assert_eq!([Simulation, Bisimulation].map(moves::<Godel>), [1, 1]);
    assert_eq!([Simulation, Bisimulation].map(moves::<Lukasiewicz>), [1, 2]);
}

/// Over Łukasiewicz, bisimilarity to degree 1 does not keep every formula: `¬p → p` doubles `p`.
#[test]
fn general_implications_can_tell_fully_bisimilar_states_apart() {
    let model: KripkeModel<Lukasiewicz> = "x a r 1\ny a r 1\ny b r 0.7\nb p 0.3".parse().unwrap();
    assert_eq!(greatest_bisimulation(&model, &model).unwrap().get("x", "y").unwrap(), 1.0);
    let values = "<r>(!p -> p)".parse::<Formula<_>>().unwrap().evaluate(&model).unwrap();
    assert_eq!([values.get("x").unwrap(), values.get("y").unwrap()], [0.0, 0.3]);
    assert_eq!(crisp_quotient(&model).unwrap().image("y").unwrap(), "y");
}

#[test]
fn only_the_join_into_each_class_counts() {
    let model: KripkeModel<Godel> = "a x r 0.5\na y r 0.7\nb x r 0.7\nb y r 0.2".parse().unwrap();
    assert_eq!(crisp_quotient(&model).unwrap().model().to_string(), "a x r 0.7\n");
}

/// The path falls apart one state at a time, and each time the hubs have a move into the new block.
#[test]
fn hubs_over_a_long_path_are_merged() {
    const PATH: usize = 5000;
    let path = (1..PATH).map(|x| (x - 1, "r", x, 1.0));
    let spokes = (0..2 * PATH).map(|n| (PATH + n % 2, "r", n / 2, (1 + n / 2 % 9) as f64 / 10.0));
    let model = KripkeModel::from_edges(Godel, PATH + 2, path.chain(spokes)).unwrap();
    assert_eq!(crisp_quotient(&model).unwrap().model().states().len(), PATH + 1);
}
