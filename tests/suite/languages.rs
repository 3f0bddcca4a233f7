//! What words are worth: in a reduced automaton, and in one against another.

use fuzzy_kripke::*;
use oorandom::Rand32;
use proptest::prelude::*;

use crate::common::declared::each_declared_lattice;
use crate::common::lattices::{Sampled, each_exact_lattice};
use crate::common::models::{Sketch, build, pairs};
use crate::common::seeded;
use crate::minimisation::union;
use crate::questions::with_initial;

const LONGEST_WORD: usize = 4;

/// What each word is worth towards `p` and towards `q`.
fn worths<L: Sampled>(model: &KripkeModel<L>) -> Vec<L::Value> {
    let l = model.lattice();
    let mut worths = Vec::new();
    let mut formulas: Vec<Formula<L>> = ["p", "q"].map(Formula::proposition).into();
    for _ in 0..=LONGEST_WORD {
        for formula in &formulas {
            let values = formula.evaluate(model).unwrap();
            let starts =
                model.initial_states().map(|(x, a)| l.multiply(a, &values.get(x).unwrap()));
            worths.push(starts.fold(l.zero(), |best, worth| l.join(&best, &worth)));
        }
        let longer =
            |f: Formula<L>| ["a", "b"].map(|a| Formula::diamond(Program::action(a), f.clone()));
        formulas = formulas.into_iter().flat_map(longer).collect();
    }
    worths
}

fn keeps_words<L: Sampled>(l: L, pair: &[Sketch; 2], seed: u64) {
    let model = with_initial(&union(&l, pair), &mut Rand32::new(seed));
    let reduced = Solver::new().minimize_language(&model).unwrap();
    let is_kept = worths(&model).iter().zip(worths(&reduced)).all(|(a, b)| l.close(a, &b));
    assert!(is_kept, "{model:?} became {reduced:?}");
    assert!(reduced.states().len() < model.states().len());
    let both_ways =
        Solver::new().equal().depth(2 * LONGEST_WORD).compare_languages(&model, &reduced).unwrap();
    assert!(l.close(&both_ways.degree(), &l.one()), "{both_ways} in {l:?}");
    let again = Solver::new().minimize_language(&reduced).unwrap();
    assert_eq!(again.states().len(), reduced.states().len());
}

proptest! {
    #![proptest_config(seeded(10))]

    #[test]
    fn each_word_keeps_its_worth(pair in pairs(4), seed in any::<u64>()) {
        each_exact_lattice!(keeps_words(&pair, seed));
        keeps_words(Product, &pair, seed);
    }

    #[test]
    fn each_word_keeps_its_worth_under_every_declaration(pair in pairs(2), seed in any::<u64>()) {
        each_declared_lattice!(keeps_words(&pair, seed));
    }
}

fn reduced(text: &str) -> String {
    let model = text.parse::<KripkeModel<Godel>>().unwrap().with_initial_from("start").unwrap();
    let reduced = Solver::new().minimize_language(&model).unwrap();
    reduced.with_initial_as("start").unwrap().to_string()
}

#[test]
fn states_that_are_reached_alike_share_their_labels() {
    let text = "s start 1\ns x a 0.9\ns y a 0.9\nx p 0.8\ny q 0.6\ns dead a 1\nlost p 1";
    assert_eq!(reduced(text), "s start 1\nx p 0.8\nx q 0.6\ns x a 0.9\n");
}

#[test]
fn an_empty_language_leaves_one_state() {
    assert_eq!(reduced("s start 0.5\ns s a 1\nlost p 1"), "s start 1\n");
}

fn lies_between_its_bounds<L: Sampled>(l: L, pair: &[Sketch; 2], seed: u64) {
    let [m, m2] = build(&l, pair).map(|model| with_initial(&model, &mut Rand32::new(seed)));
    if m.label_count() + m2.label_count() == 0 {
        return assert!(matches!(
            Solver::new().compare_languages(&m, &m2),
            Err(Error::Input { .. })
        ));
    }
    let losses = worths(&m).into_iter().zip(worths(&m2)).map(|(a, b)| l.implies(&a, &b));
    let by_words = losses.fold(l.one(), |least, loss| l.meet(&least, &loss));
    let bounded = Solver::new().depth(LONGEST_WORD).compare_languages(&m, &m2).unwrap();
    assert!(l.close(&bounded.degree(), &by_words), "{bounded} against {by_words} in {l:?}");

    let found = match Solver::new().iteration_limit(30).compare_languages(&m, &m2) {
        Err(Error::Undecided { .. }) => return assert!(l.has_limits(), "{l:?}"),
        found => found.unwrap(),
    };
    let simulation =
        Solver::new().relation(RelationKind::Simulation).compare_models(&m, &m2).unwrap();
    assert!(
        l.nearly_leq(&simulation, &found.degree()) && l.nearly_leq(&found.degree(), &by_words),
        "{l:?}"
    );
    let shown = l.implies(&found.left_value(), &found.right_value());
    assert!(!found.is_attained() || l.close(&shown, &found.degree()), "{found} in {l:?}");
    if let Some(shorter) =
        found.word().filter(|_| found.is_attained()).and_then(|word| word.len().checked_sub(1))
    {
        assert_ne!(
            Solver::new().depth(shorter).compare_languages(&m, &m2).unwrap().degree(),
            found.degree()
        );
    }
}

proptest! {
    #![proptest_config(seeded(20))]

    #[test]
    fn inclusion_lies_between_simulation_and_each_word(pair in pairs(3), seed in any::<u64>()) {
        each_exact_lattice!(lies_between_its_bounds(&pair, seed));
        each_declared_lattice!(lies_between_its_bounds(&pair, seed));
    }
}

fn automaton<L: ResiduatedLattice + Default>(text: &str) -> KripkeModel<L> {
    text.parse::<KripkeModel<L>>().unwrap().with_initial_from("start").unwrap()
}

#[test]
fn a_search_that_may_not_end_is_exact_or_refused() {
    fn loops<L: ResiduatedLattice + Default>(degrees: [&str; 2]) -> Result<String> {
        let [m, m2] = degrees.map(|it| automaton::<L>(&format!("x start 1\nx x a {it}\nx p 1")));
        Ok(Solver::new().iteration_limit(100).compare_languages(&m, &m2)?.degree().to_string())
    }
    // The second pair would underflow long before its loss is large.
    for degrees in [["1", "0.999"], ["1e-9", "0.999e-9"], ["1", "1e-100"]] {
        for result in [loops::<Product>(degrees), loops::<ExactProduct>(degrees)] {
            assert!(
                matches!(&result, Err(Error::Undecided { at_least, .. }) if at_least == "0"),
                "{result:?}"
            );
        }
    }
    assert_eq!(loops::<Product>(["0.5", "0.5"]).unwrap(), "1");
    assert_eq!(loops::<Lukasiewicz>(["1", "0.999"]).unwrap(), "0");
    assert!(matches!(loops::<Lukasiewicz>(["1", "0.999999999"]), Err(Error::Undecided { .. })));
}

#[test]
fn hidden_steps_come_anywhere_and_traces_need_no_label() {
    let plain = automaton::<Godel>("x start 1\nx y a 1\ny p 1");
    let noisy = automaton("u start 1\nu v i 0.9\nv w a 1\nw t i 0.8\nt p 1");
    let solver = Solver::new().hide("i");
    let found = solver.compare_languages(&plain, &noisy).unwrap();
    assert_eq!((found.formula().to_string(), found.degree().to_f64()), ("<i*;a><i*>p".into(), 0.8));
    assert_eq!(solver.clone().traces().compare_languages(&plain, &noisy).unwrap().degree(), 0.9);
    assert_eq!(solver.compare_languages(&noisy, &plain).unwrap().word(), None);
    let equal = solver.equal().compare_languages(&noisy, &plain).unwrap();
    assert_eq!([equal.left_value(), equal.right_value()], [0.8, 1.0]);
}
