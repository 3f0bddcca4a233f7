//! Queries from a named state, against the same formulas evaluated at all states.

use fuzzy_kripke::*;
use oorandom::Rand32;
use proptest::prelude::*;

use crate::common::declared::each_declared_lattice;
use crate::common::lattices::{Sampled, each_exact_lattice};
use crate::common::models::{Sketch, draw_pair};
use crate::common::seeded;

/// A query in which `#` stands for the state that it starts from.
fn query(rng: &mut Rand32, depth: u32) -> String {
    if depth == 0 {
        return ["#", "#", "#", "p", "q"][rng.rand_range(0..5) as usize].into();
    }
    let programs = ["a", "a^-", "!a", "a^-*", "(a;p?|b^-)*", "a+", ".;."];
    let program = programs[rng.rand_range(0..programs.len() as u32) as usize];
    let (choice, first, second) =
        (rng.rand_range(0..10), query(rng, depth - 1), query(rng, depth - 1));
    match choice {
        0 => format!("({first} * {second})"),
        1 => format!("({first} & {second})"),
        2 => format!("({first} | {second})"),
        3 => format!("({first} & [{program}]p)"),
        4 => format!("({first} >= {{LEVEL}})"),
        5 => format!("(mu X. {first} | <a>X & <b^->X | p * <a^->X)"),
        6 => format!("({first} * !{second})"),
        _ => format!("<{program}>{first}"),
    }
}

fn spreads_as_a_label_would<L: Sampled>(l: L, sketch: &Sketch, query: &str) {
    let model = sketch.build(&l).to_builder().label("s1", "here", l.one()).build().unwrap();
    let given = FuzzySet::new(l.clone(), &Domain::new(["s1"]), [("s1", l.one())]).unwrap();
    let [named, labelled, passed] = ["@s1", "here", "given"].map(|start| {
        Formula::parse(&l, &query.replace('#', start).replace("LEVEL", &l.sample(4).to_string()))
            .unwrap()
    });
    let (solver, expected) = (Solver::new(), labelled.evaluate(&model).unwrap());
    let given = &[("given", &given)];
    for found in
        [named.evaluate(&model).unwrap(), solver.evaluate_with(&passed, &model, given).unwrap()]
    {
        assert!(
            model
                .states()
                .ids()
                .all(|x| l.close(&found.get(x).unwrap(), &expected.get(x).unwrap())),
            "{named}"
        );
    }
    let best = expected.top(1).pop().map_or("s0", |best| best.0);
    for (formula, given) in [(&named, &[][..]), (&passed, given)] {
        let why = solver.evidence_with(formula, &model, best, given).unwrap();
        let there = formula.evaluate(why.model()).unwrap().get(best).unwrap();
        assert!(l.close(&there, &expected.get(best).unwrap()), "{formula} over {l:?}");
    }
}

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn a_query_from_a_state_has_the_values_of_one_from_a_label(seed in any::<u64>(), states in prop_oneof![2..6u32, 50..60u32]) {
        let (pair, query) = (draw_pair(seed, [states; 2]), query(&mut Rand32::new(seed), 3));
        each_exact_lattice!(spreads_as_a_label_would(&pair[0], &query));
        each_declared_lattice!(spreads_as_a_label_would(&pair[0], &query));
    }
}

fn values<L: ResiduatedLattice + Default>(model: &str, formula: &str) -> Result<String> {
    Ok(formula
        .parse::<Formula<L>>()?
        .evaluate(&model.parse()?)?
        .to_string()
        .replace(['\t', '\n'], " "))
}

#[test]
fn the_connectives_of_queries() {
    let model = "x p 0.7\nx q 0.1\ny p 0.9999999999999";
    assert_eq!(values::<Product>(model, "~q").unwrap(), "x 0.9 y 1 ");
    assert_eq!(values::<ExactProduct>(model, "~p * q").unwrap(), "x 3/100 y 0 ");
    assert_eq!(values::<Product>(model, "p * q >= 0.07").unwrap(), "x 1 y 0 ");
    assert_eq!(values::<Godel>(model, "p >= 1 | q >= 0").unwrap(), "x 1 y 1 ");
    assert_eq!(values::<Product>(model, "p >= 1").unwrap(), "x 0 y 0 ");
    assert_eq!(values::<Godel>(model, "(p | q) >= 1").unwrap(), "x 0 y 0 ");
    assert!(matches!(values::<Godel>(model, "@z"), Err(Error::UnknownState { .. })));
    assert!(matches!(values::<Costs>(model, "~p"), Err(Error::Invalid { .. })));
}

#[test]
fn only_what_the_theorems_cover_is_positive() {
    for (text, is_positive, is_existential) in [
        ("<a>p * 0.5", true, true),
        ("E[p U <!a>q] | nu X. <a(*)+>X", true, true),
        ("EG p", true, false),
        ("AF p", true, false),
        ("p * q", false, false),
        ("@x", false, false),
        ("~~p", false, false),
        ("p >= 0.5", false, false),
    ] {
        let formula: Formula<Godel> = text.parse().unwrap();
        let found = (formula.is_positive(), formula.is_existential(), formula.is_in_fk());
        assert_eq!(found, (is_positive, is_existential, false), "{text}");
    }
}

#[test]
fn a_given_set_replaces_a_label_and_belongs_to_the_model() {
    let model: KripkeModel<Godel> = "x y r 0.8\nx z r 0.6\ny p 1".parse().unwrap();
    let ask = |name| {
        let set = FuzzySet::new(Godel, &Domain::new([name]), [(name, 1)]).unwrap();
        Solver::new().evaluate_with(&"<r>p".parse().unwrap(), &model, &[("p", &set)])
    };
    assert_eq!(ask("z").unwrap().get("x").unwrap(), 0.6);
    assert!(matches!(ask("nobody"), Err(Error::UnknownState { .. })));
    let reached = "<r^->@x".parse::<Formula<_>>().unwrap().evaluate(&model).unwrap();
    assert_eq!(Vec::from_iter(reached.top(5).into_iter().map(|entry| entry.0)), ["y", "z"]);
    assert_eq!(reached.at_least(0.7).unwrap().iter().count(), 1);
}
