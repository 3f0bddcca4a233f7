//! With the default settings, a verdict is right or it is refused.

use fuzzy_kripke::io::{Format, Reader, Rescale};
use fuzzy_kripke::*;
use oorandom::Rand32;
use proptest::prelude::*;

use crate::common::models::{build, pairs};
use crate::common::seeded;
use crate::reading::{model, read};

/// A system that does these actions, one after the other.
fn path(actions: &[&str]) -> KripkeModel<Godel> {
    let lines =
        actions.iter().zip(0..).map(|(action, x)| format!("({x},\"{action}\",{})\n", x + 1));
    let text =
        format!("des (0,{},{})\n{}", actions.len(), actions.len() + 1, String::from_iter(lines));
    read(&Reader::new(), "m.aut", text).unwrap()
}

fn equally() -> Solver {
    Solver::new().relation(RelationKind::Bisimulation)
}

#[test]
fn hiding_goes_by_parts_and_gates() {
    let cases: [(&[&str], &[&str], &str, f64); 8] = [
        (&["log(1)|alarm"], &[], "log", 0.0),
        (&["log(1)|alarm"], &["alarm"], "log", 1.0),
        (&["b|a|log"], &["a | b"], "log", 1.0),
        (&["log(x|y)", "a"], &["a"], "log", 1.0),
        (&["LINK !1 !TRUE", "LINK?x", "GET"], &["GET"], "LINK", 1.0),
        (&["LINKS"], &[], "LINK", 0.0),
        (&["pay", "check"], &["tau", "pay"], "check", 1.0),
        (&["a|b"], &[], "b|a", 1.0),
    ];
    for (left, right, hidden, degree) in cases {
        let (solver, left, right) = (equally().hide(hidden), path(left), path(right));
        assert_eq!(solver.compare_models(&left, &right).unwrap(), degree, "{left}");
        assert!(solver.explain_models(&left, &right).unwrap().is_attained(), "{left}");
    }
    let found = Solver::new()
        .hide("log")
        .traces()
        .compare_languages(&path(&["log|alarm"]), &path(&[]))
        .unwrap();
    assert_eq!(found.word().unwrap(), ["alarm"]);
    assert_eq!(found.formula().evaluate(&path(&["log|alarm"])).unwrap().get(0).unwrap(), 1.0);
    let concealed = equally().hide("log").hide("i").conceal(&path(&["log(1)", "i", "log|a"]));
    assert_eq!(concealed.unwrap(), path(&["tau", "i", "a"]));
}

#[test]
fn two_spellings_of_the_internal_step_are_refused_or_hinted_at() {
    let (cadp, mcrl2, plain) = (path(&["i", "b"]), path(&["tau", "b"]), path(&["b"]));
    let refusal = equally().hide("c").compare_models(&cadp, &mcrl2).unwrap_err();
    assert!(refusal.message().remedies().eq([Remedy::Rename]));
    assert_eq!(equally().hide("i").compare_models(&cadp, &mcrl2).unwrap(), 1.0);
    let hint =
        |solver: Solver, left| solver.hint(left, &plain, &Degree::ZERO).map(|it| it.to_string());
    assert!(hint(equally().hide("c"), &cadp).unwrap().starts_with("`i`"));
    assert!(hint(equally().hide("c"), &mcrl2).is_none());
    assert!(hint(equally(), &path(&["ε", "b"])).unwrap().starts_with("`ε`"));
}

#[test]
fn truth_is_a_constant() {
    let value =
        |text: &str| text.parse::<Formula<Godel>>()?.evaluate(&path(&["go", "crash"]))?.get(0);
    assert_eq!(
        ["[.*]!<crash>true", "[.*][crash]false", "<go>true"].map(|it| value(it).unwrap()),
        [0.0, 0.0, 1.0]
    );
    assert!(value("[true*]false").unwrap_err().to_string().contains("any action"));
    assert_eq!(Formula::<Godel>::proposition("true").to_string(), "\"true\"");
}

#[test]
fn a_language_needs_acceptance_but_no_start() {
    let (long, short) = (path(&["a", "a"]), path(&["a"]));
    let refusal = Solver::new().compare_languages(&long, &short).unwrap_err();
    assert!(refusal.message().remedies().eq([Remedy::Traces]));
    assert_eq!(Solver::new().traces().minimize_language(&long).unwrap(), long);
    assert!(equally().traces().compare_languages(&short, &long).is_err());
    assert_eq!(equally().traces().equal().compare_languages(&short, &long).unwrap().degree(), 0.0);
    let (nowhere, word) = (model("x final 1; #! initial x 0"), model("x final 1; #! initial x 1"));
    let degree = |left, right| Solver::new().compare_languages(left, right).map(|it| it.degree());
    assert_eq!([degree(&nowhere, &word).unwrap(), degree(&word, &nowhere).unwrap()], [1.0, 0.0]);
    assert!(matches!(degree(&model("x final 1"), &word), Err(Error::NoInitialState { .. })));
    assert!(read(&Reader::new().finite_words(), "m.ba", "a,p->q").is_err());
}

#[test]
fn finite_searches_are_never_given_up() {
    let word = |degree: f64| {
        let moves = (0..1300).map(|x| format!("{x} {} a {degree}\n", x + 1));
        let text = String::from_iter(moves) + "1300 final 1\n#! initial 0 1";
        KripkeModel::parse(Archimedean::hamacher(0.0).unwrap(), &text).unwrap()
    };
    let found =
        Solver::new().iteration_limit(1).compare_languages(&word(1.0), &word(0.999)).unwrap();
    assert!((found.degree().to_f64() - 0.434_536_755_1).abs() < 1e-8);

    let parse = |text: &str| KripkeModel::parse(Product, &text.replace(';', "\n")).unwrap();
    let left = parse("x x a 1; x y b 1; y final 1; #! initial x 1");
    let right =
        parse("u u a 1; v v a 0.8; v w b 1; u w c 1; w final 1; #! initial u 1; #! initial v 1");
    let degree = Solver::new().depth(2000).compare_languages(&left, &right).unwrap().degree();
    assert!((degree.to_f64() / 0.8_f64.powi(1999) - 1.0).abs() < 1e-8);
    assert_eq!(
        Solver::new().equal().compare_languages(&left, &right).unwrap().word().unwrap(),
        ["c"]
    );
}

#[test]
fn off_a_chain_a_word_and_a_root_are_still_explained() {
    let lattice = DirectProduct(Godel, Godel);
    let parse = |text: &str| KripkeModel::parse(lattice, &text.replace(';', "\n")).unwrap();
    let left = parse(
        "x y a (1,0); x z b (1,0); x w b (0,1); y p (1,1); z p (1,1); w p (1,1); #! initial x (1,1)",
    );
    let found =
        Solver::new().compare_languages(&left, &parse("u u c (1,1); #! initial u (1,1)")).unwrap();
    assert!(found.is_attained() && found.word().unwrap() == ["b"], "{found}");

    let left = parse("x x i (1,1); x p (1,1); y q (1,1); #! initial x (1,0); #! initial y (0,1)");
    let why = Solver::new()
        .hide("i")
        .explain_models(&left, &parse("u u i (1,1); #! initial u (1,1)"))
        .unwrap();
    assert!(why.is_attained() && why.degree() == lattice.zero(), "{why}");
}

#[test]
fn a_backward_route_has_its_arrows_turned() {
    let (left, right) = (model("x y a 1; y z i 1"), model("u v b 1"));
    let why =
        Solver::new().hide("i").direction(MoveDirection::Backward).explain(&left, &right, "z", "u");
    assert!(why.unwrap().to_string().contains("going ←i– y ←a– x"));
}

#[test]
fn the_unit_of_cost_changes_nothing() {
    for unit in ["e-13", "e-30", "", "e20"] {
        let parse = |text: &str| KripkeModel::parse(Costs, &text.replace('~', unit)).unwrap();
        let (quick, slow) =
            (parse("x y r 1~\na b s 1~\nb a s 2~"), parse("u v r 9~\nc d s 1.5~\nd c s 1.5~"));
        let z = greatest_simulation(&quick, &slow).unwrap();
        let in_units =
            |x, u| z.get(x, u).unwrap().to_f64() / format!("1{unit}").parse::<f64>().unwrap();
        assert!(
            (in_units("x", "u") - 8.0).abs() < 1e-9 && (in_units("a", "c") - 0.5).abs() < 1e-9,
            "{z}"
        );
        check_simulation(&quick, &slow, &z).unwrap();
        let free = FuzzyRelation::new(
            Costs,
            quick.states(),
            slow.states(),
            [("x", "u", 0), ("y", "v", 0)],
        );
        assert!(check_simulation(&quick, &slow, &free.unwrap()).is_err(), "{unit}");
    }
}

#[test]
fn two_files_can_share_a_scale() {
    let reader = Reader::new().rescale(Rescale::by_largest());
    let files = ["from,to,weight\na,b,1", "from,to,weight\na,b,100"];
    let scales = files.into_iter().filter_map(|file| reader.scale_of(&Godel, file).unwrap());
    let shared = reader.clone().rescale(scales.reduce(Rescale::wider).unwrap());
    assert_eq!(shared.model_from_bytes(Godel, files[0]).unwrap(), model("a b r 0.01"));
}

type Operation = fn(u32, u32) -> u32;

/// Percentages, with this product and this residuum.
#[derive(Clone, Debug)]
struct Percent(Operation, Operation);

impl PartialEq for Percent {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

#[rustfmt::skip]
impl ResiduatedLattice for Percent {
    type Value = u32;
    fn zero(&self) -> u32 { 0 }
    fn one(&self) -> u32 { 100 }
    fn meet(&self, a: &u32, b: &u32) -> u32 { *a.min(b) }
    fn join(&self, a: &u32, b: &u32) -> u32 { *a.max(b) }
    fn multiply(&self, a: &u32, b: &u32) -> u32 { self.0(*a, *b) }
    fn residuum(&self, a: &u32, b: &u32) -> u32 { self.1(*a, *b) }
}

#[test]
fn a_lawless_lattice_is_refused_and_one_that_rounds_is_not() {
    let compare = |lattice| {
        let m = KripkeModel::from_edges(
            lattice,
            4,
            [(0, "r", 1, 70u32), (2, "r", 3, 33), (1, "s", 3, 3)],
        )
        .unwrap();
        let value = Formula::diamond(Program::action("r"), Formula::constant(100)).evaluate(&m);
        assert_eq!(value.is_ok(), greatest_simulation(&m, &m).is_ok());
        greatest_simulation(&m, &m).map(drop)
    };
    let (sum, quotient): (Operation, Operation) =
        (|a, b| (a + b).saturating_sub(100), |a, b| if a <= b { 100 } else { 100 * b / a });
    compare(Percent(|a, b| a * b / 100, quotient)).unwrap();
    compare(Percent(|a, b| (a * b + 50) / 100, quotient)).unwrap();
    for (lattice, broken) in [
        (Percent(sum, |a, b| (100 + a - b).min(100)), Law::Adjunction),
        (Percent(sum, |a, b| if a <= b { 100 } else { b }), Law::Adjunction),
        (Percent(|a, b| (a + b) / 2, quotient), Law::Adjunction),
        (Percent(|a, _| a, quotient), Law::Commutativity),
    ] {
        let error = compare(lattice).unwrap_err();
        assert!(
            matches!(error, Error::Lattice(LatticeFault::Lawless { law, .. }) if law == broken),
            "{error}"
        );
    }
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn initial_states_survive_and_empty_words_can_be_minimised_away(pair in pairs(7), seed: u64) {
        let (mut random, [m, _]) = (Rand32::new(seed), build(&Godel, &pair));
        let mut builder = m.to_builder();
        for x in m.states().names().take(2) {
            builder.initial(x, f64::from(random.rand_range(1..5)) / 4.0);
        }
        let started = builder.label("end", "final", 1).build().unwrap();
        for format in [Format::Paper, Format::Csv, Format::Tsv] {
            let mut bytes = Vec::new();
            started.write(format, &mut bytes).unwrap();
            prop_assert_eq!(&Reader::new().model_from_bytes(Godel, bytes).unwrap(), &started);
        }
        let solver = started.actions().take(1).fold(Solver::new(), Solver::hide);
        let small = solver.minimize_language(&started).unwrap();
        prop_assert_eq!(solver.equal().compare_languages(&started, &small).unwrap().degree(), 1.0);
    }
}
