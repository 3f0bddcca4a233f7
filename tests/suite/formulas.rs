//! Parsing, printing, classifying and evaluating.

use fuzzy_kripke::*;
use proptest::prelude::*;

use crate::common::lattices::{Sampled, each_exact_lattice};
use crate::common::models::{Sketch, pairs};
use crate::common::seeded;
use crate::random_formulas::{Drawer, Fragment};

fn parse(text: &str) -> Formula<Lukasiewicz> {
    text.parse().unwrap()
}

fn means_what_the_table_says<L: Sampled>(l: L, sketch: &Sketch, seed: u64) {
    let model = sketch.build(&l);
    let mut drawer = Drawer::new(seed, Fragment::All, &model);
    let (formula, values) = drawer.formula(4);
    let got = formula.evaluate(&model).unwrap();
    assert!(
        values.iter().enumerate().all(|(x, value)| l.close(&got.get(x).unwrap(), value)),
        "{formula} in {l:?}"
    );
    assert_eq!(Formula::parse(&l, &formula.to_string()).unwrap(), formula);

    let (program, matrix) = drawer.program(4);
    let got = program.evaluate(&model).unwrap();
    for (x, row) in matrix.iter().enumerate() {
        assert!(
            row.iter().enumerate().all(|(y, value)| l.close(&got.get(x, y).unwrap(), value)),
            "{program} in {l:?}"
        );
    }
    assert_eq!(Program::parse(&l, &program.to_string()).unwrap(), program);
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn evaluation_follows_the_paper_and_printing_parses_back(pair in pairs(5), seed in any::<u64>()) {
        each_exact_lattice!(means_what_the_table_says(&pair[0], seed));
        means_what_the_table_says(Product, &pair[0], seed);
    }

    #[test]
    fn any_name_parses_back(name in prop_oneof![any::<String>(), "let|in|program|f1|mu|X|EF|U|[0-9]|"]) {
        let (p, a) = (Formula::<Godel>::proposition(&name), Program::action(&name));
        let shared = Formula::diamond(a.clone().then(Program::test(p.clone())).or(a), p);
        let until = Formula::proposition(&name).inevitably_until(Formula::state(&name));
        let other = Formula::boxed(Program::other_than(Program::with_any_data(&name)), Formula::variable("X"));
        let formula = Formula::least("X", shared.clone().and(shared).or(until).or(other));
        prop_assert_eq!(formula.to_string().parse::<Formula<Godel>>().unwrap(), formula);
    }

    #[test]
    fn any_text_parses_or_is_refused(text in "([pa01()<>\\[\\]&|;*?!=\"{} ]|->|let |in |0\\.5|[~@+.]|>=|mu X\\.|X|AF |E\\[| U |\\(\\*\\)){0,14}") {
        match text.parse::<Formula<Godel>>() {
            Ok(formula) => prop_assert_eq!(formula.to_string().parse::<Formula<Godel>>().unwrap(), formula),
            Err(error) => prop_assert!(matches!(error, Error::Syntax { .. }), "{}", error),
        }
    }
}

#[test]
fn precedence_and_spellings() {
    for (text, same) in [
        ("p | q & r -> s -> t", "(p | (q & r)) -> (s -> t)"),
        ("0.5 * p & q", "(0.5 * p) & q"),
        ("!<a>p & [a]q", "(!(<a>p)) & ([a]q)"),
        ("<a;b*|c>p", "<(a;(b*))|c>p"),
        ("⟨a∘b∪c⟩(1/2 ⊗ p ∧ ¬q ∨ r → 70%)", "<a;b|c>(0.5 * p & !q | r -> 0.7)"),
        ("<p?;(p & q)?*|<a>1?|0.5 * p?>p", "<((p)?;((p & q)?)*)|((<a>1)?)|((0.5 * p)?)>p"),
        ("<2*>p", "<\"2\"*>p"),
        ("let f = <a>p in f & (let f = q in f) & f & \"f\"", "<a>p & q & <a>p & \"f\""),
        ("let program g = a;b in <g*>g", "<(a;b)*>g"),
        ("p & μX. q | ν Y. <a>X & Y", "p & (mu X. (q | (nu Y. ((<a>X) & Y))))"),
        ("EX p & AX q | EF AG p", "(<.>p & [.]q) | (EF (AG p))"),
        ("mu & EF & A & U", "\"mu\" & \"EF\" & \"A\" & \"U\""),
        ("E[p | q U U] & p", "(E[(p | q) U \"U\"]) & p"),
        ("<a+;!b*|!(c|d(*))>p", "<((a;a*);(!b)*)|(!(c|d(*)))>p"),
        ("<!p | q?;!a>p", "<((!p | q)?);(!a)>p"),
        ("p & <a>q * ~@x >= 0.5", "p & (((<a>q) * (~@x)) >= 0.5)"),
        ("<a>1 * p", "<a>(1 * p)"),
        ("mu X. let f = <a>X in f & f", "mu X. <a>X & <a>X"),
    ] {
        assert_eq!(parse(text), parse(same), "{text}");
    }
    assert_eq!(
        parse("((p) & (q | r)) -> <(a|b);c>(0.5 * p)").to_string(),
        "p & (q | r) -> <(a|b);c>(0.5 * p)"
    );
}

#[test]
fn errors_point_at_the_position() {
    for (text, at, mention) in [
        ("p & ", (1, 5), "a formula"),
        ("<a p", (1, 4), "`>`"),
        ("p &\n é | 1.5", (2, 6), "outside [0, 1]"),
        ("(p", (1, 3), "`)`"),
        ("p)", (1, 2), "the end"),
        ("a:b", (1, 2), "double quotes"),
        ("\"p", (1, 1), "closing quote"),
        ("let f p", (1, 7), "`=`"),
        ("<>p", (1, 2), "a program"),
        ("<a;!(a;b)>p", (1, 4), "a union of actions"),
    ] {
        let Err(Error::Syntax { line, column, expected, .. }) = text.parse::<Formula<Godel>>()
        else {
            panic!("{text}")
        };
        assert!(
            (line, column) == at && expected.contains(mention),
            "{text}: {line}:{column} {expected}"
        );
    }
}

#[test]
fn classes() {
    for (text, classes) in [
        ("0.3 -> <a>p", [true, true, true, true]),
        ("[a](0.5 * p)", [true, false, true, false]),
        ("<a*;b>p", [true, true, false, true]),
        ("<p?>q", [false, false, false, true]),
        ("p -> 0.5", [false, false, true, true]),
        ("!p", [false, false, true, true]),
    ] {
        let f = parse(text);
        assert_eq!(
            [f.is_positive(), f.is_existential(), f.is_in_fk(), f.is_free_of_scaling()],
            classes,
            "{text}"
        );
    }
}

#[test]
fn depth_and_length_never_overflow_the_stack() {
    const DEEP: usize = 50_000;
    let model: KripkeModel<Lukasiewicz> = "x x a 1\nx p 0.2".parse().unwrap();
    for (open, close) in [
        ("(", ")"),
        ("<a>", ""),
        ("!!", ""),
        ("1 -> ", ""),
        ("", " & p"),
        ("p | (", ")"),
        ("<(", ")?>1"),
        ("let f = ", " in f"),
    ] {
        let formula = parse(&format!("{}p{}", open.repeat(DEEP), close.repeat(DEEP)));
        assert_eq!(formula.evaluate(&model).unwrap().get("x").unwrap(), 0.2, "{open}");
        assert!(parse(&formula.to_string()) == formula);
    }
    let stars = parse(&format!("[{}a{}]p", "(a;".repeat(DEEP), ")*".repeat(DEEP)));
    assert_eq!(stars.evaluate(&model).unwrap().get("x").unwrap(), 0.2);
}

#[test]
fn shared_parts_stay_shared() {
    let model: KripkeModel<Lukasiewicz> = "x x a 1\nx p 0.2".parse().unwrap();
    let doubled =
        (0..200).fold(parse("p"), |f, _| Formula::diamond(Program::action("a"), f.clone()).and(f));
    assert_eq!(parse(&doubled.to_string()).evaluate(&model).unwrap().get("x").unwrap(), 0.2);
    assert_eq!(doubled.modal_depth(), 200);

    let long =
        Formula::diamond((0..200).fold(Program::action("a"), |a, _| a.clone().then(a)), parse("p"));
    assert!(parse(&long.to_string()) == long);
    assert!(matches!(long.evaluate(&model), Err(Error::Limit { .. })));
}

#[test]
fn a_constant_must_be_in_the_models_lattice() {
    let model: KripkeModel<Boolean> = "x p 1".parse().unwrap();
    assert!(matches!(
        Formula::constant(Degree::new(0.5).unwrap()).evaluate(&model),
        Err(Error::Degree(_))
    ));
}

#[test]
fn a_dot_is_any_action() {
    let model: KripkeModel<Godel> =
        "x y road 0.9\ny z rail 0.7\nx z air 0.4\nz port 1".parse().unwrap();
    for text in ["<.>port", "<.*>port", "[.]port", "<.;.>0.5", "<.^-*;.>1"] {
        let [short, long] =
            [text.into(), text.replace("0.5", "1/2").replace('.', "(road|rail|air)")]
                .map(|text: String| text.parse::<Formula<Godel>>().unwrap());
        assert_eq!(short.evaluate(&model).unwrap(), long.evaluate(&model).unwrap(), "{text}");
        assert!(short.to_string() == text && short.is_positive() && !short.is_in_fk(), "{short}");
    }
    let formula: Formula<Godel> = "<.;ship>(port & city)".parse().unwrap();
    assert_eq!(
        [formula.unknown_actions(&model), formula.unknown_propositions(&model)],
        [["ship"], ["city"]]
    );
}
