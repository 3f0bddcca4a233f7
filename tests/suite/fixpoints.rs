//! Fixpoints against plain iteration, their laws, and their evidence.

use std::time::Instant;

use fuzzy_kripke::*;
use oorandom::Rand32;
use proptest::prelude::*;

use crate::common::declared::{Handwritten, TNorm, each_declared_lattice};
use crate::common::lattices::{Sampled, TOP, each_exact_lattice};
use crate::common::models::{Sketch, build, draw_pair, pairs};
use crate::common::seeded;

const VARIABLES: [&str; 3] = ["X", "Y", "Z"];

/// A positive formula. `true` stands for a box, a meet, an implication or a greatest fixpoint.
#[derive(Clone, Debug)]
enum Shape {
    Label,
    Variable(usize),
    Merge(bool, Box<[Self; 2]>),
    Weigh(bool, u8, Box<Self>),
    Step(bool, &'static str, Box<Self>),
    Fix(bool, usize, Box<Self>),
}

impl Shape {
    /// So many fixpoints within `bound` others, each of which may use the variables around it.
    fn draw(rng: &mut Rand32, bound: usize, binders: usize, has_boxes: bool) -> Self {
        let coin = |rng: &mut Rand32| rng.rand_range(0..2) == 0;
        let mut body = if binders > 1 {
            Self::draw(rng, bound + 1, binders - 1, has_boxes)
        } else {
            Self::Label
        };
        for variable in (0..=bound).chain([bound]).take(bound + 1 + rng.rand_range(0..2) as usize) {
            let action = ["a", "a", "b"][rng.rand_range(0..3) as usize];
            let mut step =
                Self::Step(has_boxes && coin(rng), action, Self::Variable(variable).into());
            step = match rng.rand_range(0..6) {
                0 => Self::Weigh(coin(rng), rng.rand_range(5..TOP.into()) as u8, step.into()),
                1 => Self::Step(has_boxes && coin(rng), "a", step.into()),
                2 => Self::Merge(coin(rng), [step, Self::Label].into()),
                _ => step,
            };
            body = Self::Merge(coin(rng), [body, step].into());
        }
        // A bound at the far end keeps a cycle that creeps from always ending at 0 or 1.
        let is_greatest = coin(rng);
        if coin(rng) {
            let far = Self::Weigh(!is_greatest, 8, Self::Label.into());
            body = Self::Merge(!is_greatest, [far, body].into());
        }
        Self::Fix(is_greatest, bound, body.into())
    }

    /// With `is_dual`, the formula that is its negation where negation undoes itself.
    fn formula<L: Sampled>(&self, l: &L, is_dual: bool) -> Formula<L> {
        let of = |part: &Self| part.formula(l, is_dual);
        match self {
            Self::Label if is_dual => !Formula::proposition("p"),
            Self::Label => Formula::proposition("p"),
            Self::Variable(at) => Formula::variable(VARIABLES[*at]),
            Self::Merge(is_meet, parts) if *is_meet != is_dual => of(&parts[0]) & of(&parts[1]),
            Self::Merge(_, parts) => of(&parts[0]) | of(&parts[1]),
            Self::Weigh(gains, level, part) if *gains != is_dual => {
                Formula::constant(l.sample(*level)).implies(of(part))
            }
            Self::Weigh(_, level, part) => of(part).scaled(l.sample(*level)),
            Self::Step(is_box, a, part) if *is_box != is_dual => {
                Formula::boxed(Program::action(a), of(part))
            }
            Self::Step(_, a, part) => Formula::diamond(Program::action(a), of(part)),
            Self::Fix(is_greatest, at, body) if *is_greatest != is_dual => {
                Formula::greatest(VARIABLES[*at], of(body))
            }
            Self::Fix(_, at, body) => Formula::least(VARIABLES[*at], of(body)),
        }
    }

    /// The meaning by plain iteration, unless that uses up its `rounds`.
    fn meaning<L: Sampled>(
        &self,
        m: &KripkeModel<L>,
        bound: &mut Vec<Vec<L::Value>>,
        rounds: &mut u32,
    ) -> Option<Vec<L::Value>> {
        let (l, states) = (m.lattice(), 0..m.states().len());
        let merge = |is_meet: bool, a: &L::Value, b: &L::Value| {
            if is_meet { l.meet(a, b) } else { l.join(a, b) }
        };
        let weigh = |gains: bool, a: &L::Value, b: &L::Value| {
            if gains { l.implies(a, b) } else { l.multiply(a, b) }
        };
        let end = |is_top: bool| vec![if is_top { l.one() } else { l.zero() }; states.len()];
        Some(match self {
            Self::Label => states.clone().map(|x| m.proposition("p").get(x).unwrap()).collect(),
            Self::Variable(at) => bound[*at].clone(),
            Self::Merge(is_meet, parts) => {
                let (first, second) =
                    (parts[0].meaning(m, bound, rounds)?, parts[1].meaning(m, bound, rounds)?);
                first.iter().zip(&second).map(|(a, b)| merge(*is_meet, a, b)).collect()
            }
            Self::Weigh(gains, level, part) => part
                .meaning(m, bound, rounds)?
                .iter()
                .map(|it| weigh(*gains, &l.sample(*level), it))
                .collect(),
            Self::Step(is_box, action, part) => {
                let (then, mut values) = (part.meaning(m, bound, rounds)?, end(*is_box));
                for (x, _, y, degree) in m.transitions().filter(|step| step.1 == *action) {
                    let [x, y] = [x, y].map(|name| m.states().id(name).unwrap().index());
                    values[x] = merge(*is_box, &values[x], &weigh(*is_box, degree, &then[y]));
                }
                values
            }
            Self::Fix(is_greatest, at, body) => {
                bound.push(end(*is_greatest));
                loop {
                    *rounds = rounds.checked_sub(1)?;
                    let next = Vec::from_iter(
                        body.meaning(m, bound, rounds)?.into_iter().map(|it| l.limit(it)),
                    );
                    if std::mem::replace(&mut bound[*at], next.clone())
                        .iter()
                        .zip(&next)
                        .all(|(a, b)| l.stalls(a, b))
                    {
                        break bound.pop()?;
                    }
                }
            }
        })
    }
}

fn shapes(most: usize, has_boxes: bool) -> impl Strategy<Value = Shape> {
    (any::<u64>(), 1..=most)
        .prop_map(move |(seed, binders)| Shape::draw(&mut Rand32::new(seed), 0, binders, has_boxes))
}

/// Returns the values, if plain iteration has come to an end to compare them with.
fn follows_plain_iteration<L: Sampled>(
    model: &KripkeModel<L>,
    shape: &Shape,
    mut rounds: u32,
) -> Option<Vec<L::Value>> {
    let (l, formula) = (model.lattice(), shape.formula(model.lattice(), false));
    let expected = shape.meaning(model, &mut Vec::new(), &mut rounds)?;
    let found = formula.evaluate(model).unwrap();
    for (x, expected) in expected.iter().enumerate() {
        let value = l.limit(found.get(x).unwrap());
        assert!(
            l.close(&value, expected),
            "{formula} is {value} at {x}, not {expected}, over {l:?} in\n{model}"
        );
    }
    let why = Solver::new().evidence(&formula, model, 0).unwrap();
    let there = formula.evaluate(why.model()).unwrap().get(0).unwrap();
    assert!(
        l.close(&l.limit(there), &expected[0]) && l.close(&l.limit(why.degree()), &expected[0]),
        "{formula} in\n{model}"
    );
    assert!(why.model().transitions().all(|step| model.transitions().any(|own| own == step)));
    let hops = Vec::from_iter(why.path().iter().chain(why.cycle()).chain(why.cycle().first()));
    assert!(hops.windows(2).all(|pair| pair[0].to == pair[1].from), "{why}");
    Some(expected)
}

fn is_iterated<L: Sampled>(l: L, sketch: &Sketch, shape: &Shape) {
    follows_plain_iteration(&sketch.build(&l), shape, 400);
}

fn short_forms_are_fixpoints<L: Sampled>(l: L, sketch: &Sketch) {
    let model = sketch.build(&l);
    for (short, long) in [
        ("<(a;b|a)*>p", "mu X. p | <a><b>X | <a>X"),
        ("[a+]p", "[a](nu X. p & [a]X)"),
        ("EF p", "<.*>p"),
        ("AG p", "[.*]p"),
        ("AF q", "mu X. q | [.]X & <.>true"),
        ("EG p", "nu X. p & (<.>X | [.]false)"),
        ("E[p U q]", "mu X. q | p & <.>X"),
        ("A[p U q]", "mu X. q | p & [.]X & <.>true"),
        ("<!a>p", "<b(*)>p"),
    ] {
        let value = |text| Formula::parse(&l, text).unwrap().evaluate(&model);
        if let (Ok(short), Ok(long)) = (value(short), value(long)) {
            assert!(
                model
                    .states()
                    .ids()
                    .all(|x| l.close(&short.get(x).unwrap(), &long.get(x).unwrap())),
                "{l:?}"
            );
        } else {
            assert!(l.has_limits(), "{short} over {l:?}");
        }
    }
}

fn is_preserved<L: Sampled>(l: L, pair: &[Sketch; 2], shape: &Shape, kind: RelationKind) {
    let ([m, m2], formula) = (build(&l, pair), shape.formula(&l, false));
    assert!(if kind == RelationKind::Simulation {
        formula.is_existential()
    } else {
        formula.is_positive()
    });
    let [here, there] = [&m, &m2].map(|model| formula.evaluate(model).unwrap());
    for (x, u, degree) in Solver::new().relation(kind).compare(&m, &m2).unwrap().iter() {
        assert!(
            l.leq(&l.multiply(&degree, &here.get(x).unwrap()), &there.get(u).unwrap()),
            "{formula}"
        );
    }
}

/// A model whose moves lose so little that cycles creep for many turns, and jumps are made.
fn creeping(seed: u64) -> KripkeModel<Lukasiewicz> {
    let (rng, mut builder) = (&mut Rand32::new(seed), KripkeModel::builder(Lukasiewicz));
    builder.duplicates(Duplicates::Max);
    for x in 0..9 {
        builder.label(x.to_string(), "p", f64::from(rng.rand_range(0..61)) / 100.0);
        for action in ["a", "a", "b"] {
            let degree = f64::from(rng.rand_range(97..102).min(100)) / 100.0;
            builder.transition(x.to_string(), action, rng.rand_range(0..9).to_string(), degree);
        }
    }
    builder.build().unwrap()
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn fixpoints_follow_plain_iteration_and_their_evidence_has_their_value(pair in pairs(4), shape in shapes(3, true)) {
        each_exact_lattice!(is_iterated(&pair[0], &shape));
        each_declared_lattice!(is_iterated(&pair[0], &shape));
        is_iterated(Product, &pair[0], &shape);
        let formula = shape.formula(&Godel, false);
        prop_assert_eq!(formula.to_string().parse::<Formula<Godel>>().unwrap(), formula);
    }

    #[test]
    fn jumps_end_where_iteration_does(seed in any::<u64>(), shapes in prop::collection::vec(shapes(3, true), 5)) {
        shapes.iter().for_each(|shape| drop(follows_plain_iteration(&creeping(seed), shape, 5000)));
    }

    #[test]
    fn stars_and_ctl_are_their_fixpoints(pair in pairs(5)) {
        each_exact_lattice!(short_forms_are_fixpoints(&pair[0]));
        each_declared_lattice!(short_forms_are_fixpoints(&pair[0]));
    }

    #[test]
    fn over_lukasiewicz_the_dual_formula_is_the_negation(seed in any::<u64>(), shape in shapes(3, true)) {
        let [own, dual] = [false, true].map(|is_dual| shape.formula(&Lukasiewicz, is_dual));
        prop_assert_eq!((!own).evaluate(&creeping(seed)).unwrap(), dual.evaluate(&creeping(seed)).unwrap());
    }

    #[test]
    fn simulations_preserve_fixpoints(pair in pairs(4), positive in shapes(3, true), existential in shapes(3, false)) {
        each_exact_lattice!(is_preserved(&pair, &positive, RelationKind::DirectedSimulation));
        each_exact_lattice!(is_preserved(&pair, &existential, RelationKind::Simulation));
    }
}

#[test]
fn most_random_fixpoints_are_iterated_to_graded_values() {
    let is_graded = |&seed: &u64| {
        let shape = Shape::draw(&mut Rand32::new(seed), 0, 1 + seed as usize % 3, true);
        let values =
            follows_plain_iteration(&draw_pair(seed, [4, 4])[0].build(&Lukasiewicz), &shape, 400);
        values.is_some_and(|values| values.iter().any(|&it| it > 0.0 && it < 1.0))
    };
    assert!((0..100).filter(is_graded).count() > 50);
}

fn at_x<L: ResiduatedLattice>(
    l: &L,
    model: &[(&str, &str, &str, &str)],
    formula: &str,
) -> Result<L::Value> {
    let mut builder = KripkeModel::builder(l.clone());
    for &(x, action, y, degree) in model {
        builder.transition(x, action, y, l.parse_degree(degree).unwrap());
    }
    Formula::parse(l, formula)?.evaluate(&builder.build()?)?.get("x")
}

#[test]
fn a_billionth_on_each_turn_is_solved_at_once() {
    fn test<L: ResiduatedLattice>(l: L) {
        let (lap, degree) = ([("x", "a", "y", "0.999999999"), ("y", "b", "x", "1")], |text| {
            l.parse_degree(text).unwrap()
        });
        for (formula, expected) in [
            ("mu X. 0.1 | [a][b]X", "1"),
            ("nu X. <.>X", "0"),
            ("mu X. (0.1 | [a][b]X) & 0.75", "0.75"),
            ("nu X. mu Y. <a>X | <b>Y", "0"),
            ("nu X. mu Y. 0.25 | <a>X | <b>Y", "0.25"),
            ("mu X. nu Y. 0.25 | [a]X & [b]Y", "1"),
            ("nu X. <a>(0.999999999 -> <b>X)", "0.999999999"),
        ] {
            assert_eq!(at_x(&l, &lap, formula).unwrap(), degree(expected), "{formula} over {l:?}");
        }
    }
    test(ExactProduct);
    test(ExactLukasiewicz);
    for name in ["product", "lukasiewicz", "hamacher:0", "yager:2"] {
        let NamedLattice::Floating(lattice) = name.parse().unwrap() else { unreachable!() };
        test(lattice);
    }
}

#[test]
fn a_cycle_ends_with_its_summand_and_each_factor_goes_its_own_way() {
    let NamedLattice::Floating(sum) = "sum:0..0.5=L,0.5..1=P".parse().unwrap() else {
        unreachable!()
    };
    assert_eq!(at_x(&sum, &[("x", "a", "x", "0.999999999")], "nu X. <a>X").unwrap(), 0.5);
    let pair = DirectProduct(Godel, Product);
    let value = at_x(&pair, &[("x", "a", "x", "(0.7, 0.999999999)")], "nu X. <a>X").unwrap();
    assert_eq!(value.to_string(), "(0.7, 0)");
}

#[test]
fn products_that_underflow_change_no_fixpoint() {
    let ring = (0..3000).map(|x| (x, "a", (x + 1) % 3000, 0.5));
    let ring = KripkeModel::from_edges(Product, 3000, ring).unwrap();
    assert_eq!(
        "nu X. <a>X".parse::<Formula<_>>().unwrap().evaluate(&ring).unwrap().iter().count(),
        0
    );
    let steps = (0..4000).map(|x| (x, if x < 2000 { "up" } else { "down" }, x + 1, 0.5));
    let valley = KripkeModel::from_edges(Product, 4001, steps).unwrap();
    let formula: Formula<_> =
        "mu X. 0.5 * @4000 | <down>X | [up]X & <up>(1) >= 0.5".parse().unwrap();
    assert!((formula.evaluate(&valley).unwrap().get(0).unwrap().to_f64() - 0.5).abs() < 1e-9);
}

#[test]
fn a_lattice_that_declares_nothing_is_refused_where_it_creeps() {
    let l = TNorm::Handwritten(Handwritten::product(Structure::rounded()));
    let lap = [("x", "a", "x", "0.999999")];
    assert!(matches!(at_x(&l, &lap, "nu X. <a>X"), Err(Error::NotConverged { .. })));
    let Err(Error::Undecided { at_least, at_most, .. }) =
        at_x(&l, &lap, "nu X. mu Y. 0.25 | <a>X | <b>Y")
    else {
        panic!("it is undecided")
    };
    assert!(at_least == "0.25" && (0.25..1.0).contains(&at_most.parse::<f64>().unwrap()));
}

#[test]
fn a_variable_out_of_place_is_refused_by_name() {
    for body in ["V -> p", "!<a>V", "~V", "V * V", "V >= 0.5", "<V?>p"] {
        let error = format!("p & mu V. {body}").parse::<Formula<Godel>>().unwrap_err();
        assert!(
            matches!(&error, Error::Syntax { column: 5, expected, .. } if expected.contains("`V`")),
            "{error}"
        );
    }
    let model: KripkeModel<Godel> = "x p 1".parse().unwrap();
    for formula in [Formula::variable("V"), Formula::least("V", !Formula::variable("V"))] {
        assert!(formula.evaluate(&model).unwrap_err().to_string().contains("`V`"));
    }
    assert!("mu X. let f = X in mu X. f".parse::<Formula<Godel>>().is_err());
    assert!(matches!(
        ("mu X. ".repeat(65) + "X").parse::<Formula<Godel>>(),
        Err(Error::Limit { .. })
    ));
    let deep = (0..64).map(|at| format!("{} X{at}. ", ["mu", "nu"][at % 2])).collect::<String>()
        + "p | <a>X0 | [a]X63";
    assert_eq!(
        deep.parse::<Formula<Godel>>().unwrap().evaluate(&model).unwrap().get("x").unwrap(),
        1.0
    );
}

#[test]
fn an_evaluation_keeps_to_its_budgets() {
    let model = RandomModel::new().states(2000).generate(Product).unwrap();
    let evaluate = |solver: Solver| solver.evaluate(&"EG p0".parse().unwrap(), &model);
    assert!(matches!(evaluate(Solver::new().memory_budget(10_000)), Err(Error::TooLarge { .. })));
    assert!(matches!(evaluate(Solver::new().deadline(Instant::now())), Err(Error::Deadline)));
    assert!(matches!(evaluate(Solver::new().hide("a0")), Err(Error::Invalid { .. })));
    let flag = std::sync::Arc::new(std::sync::atomic::AtomicBool::new(false));
    let solver = Solver::new().cancel_flag(flag.clone());
    let cancel = move |_| flag.store(true, std::sync::atomic::Ordering::Relaxed);
    assert!(matches!(evaluate(solver.on_progress(cancel)), Err(Error::Cancelled)));
}

#[test]
fn the_least_marking_is_the_least_stable_one() {
    for seed in 0..60 {
        let [m, m2] = build(&ExactLukasiewicz, &draw_pair(seed, [3, 3]));
        let (l, net) =
            (m.lattice(), MinimaxNet::from_models(RelationKind::Simulation, &m, &m2).unwrap());
        let mut min = vec![l.zero(); net.min_nodes().len()];
        for _ in 0..200 {
            let mut max = vec![l.zero(); net.max_nodes().len()];
            for (x, y, edge) in net.min_to_max_edges() {
                max[y.index()] = l.join(&max[y.index()], &l.multiply(edge, &min[x.index()]));
            }
            min = net.min_nodes().map(|node| node.1.clone()).collect();
            for (y, x, edge) in net.max_to_min_edges() {
                min[x.index()] = l.meet(&min[x.index()], &l.residuum(edge, &max[y.index()]));
            }
        }
        let least = least_marking(&net).unwrap();
        assert!(
            net.is_stable(&least)
                && net.min_nodes().all(|(x, _)| least.min_node(x).as_ref() == min.get(x.index()))
        );
    }
    let mut builder = MinimaxNet::builder(ExactLukasiewicz);
    let (x, y) = (builder.min_node("x", 0.75).unwrap(), builder.max_node("y").unwrap());
    builder.min_to_max(x, y, 1).unwrap().max_to_min(y, x, 0.999999999).unwrap();
    assert_eq!(
        least_marking(&builder.build().unwrap()).unwrap().min_node(x).unwrap().to_string(),
        "3/4"
    );
}

#[test]
fn rules_reach_a_system_within_its_limit() {
    let rules = |&n: &u32, rules: &mut Rules<Godel, u32>| {
        rules
            .label("odd", n % 2 == 1)
            .step("up", n + 1, n < 2)
            .step("back", 0, 0.4)
            .step("back", 0, 0.6);
    };
    let expected =
        "#! initial 0 1\n1 odd 1\n0 1 up 1\n1 2 up 1\n0 0 back 0.6\n1 0 back 0.6\n2 0 back 0.6";
    assert_eq!(KripkeModel::explore(Godel, [0], 3, rules).unwrap(), expected.parse().unwrap());
    assert!(matches!(
        KripkeModel::explore(Godel, [0], 2, rules),
        Err(Error::Limit { limit: 2, .. })
    ));

    #[derive(Clone, PartialEq, Eq, Hash)]
    struct Mute(u8);
    impl std::fmt::Debug for Mute {
        fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            f.write_str("mute")
        }
    }
    assert!(matches!(
        KripkeModel::explore(Godel, [Mute(0), Mute(1)], 9, |_, _| {}),
        Err(Error::Invalid { .. })
    ));
}
