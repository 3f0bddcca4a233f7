//! Building, parsing and generating models.

use fuzzy_kripke::*;
use proptest::prelude::*;

use crate::common::seeded;

fn refusal(text: &str) -> (Option<usize>, InputFault) {
    match text.parse::<KripkeModel<Godel>>() {
        Err(Error::Input { place, cause, .. }) => (place.line(), cause),
        other => panic!("{other:?}"),
    }
}

#[test]
fn bad_text_is_refused_with_its_line() {
    assert!(matches!(refusal("a p 1\n\na b r 1.5"), (Some(3), InputFault::Degree(_))));
    assert!(matches!(refusal("a p 1\r\na b r\r\n"), (Some(2), InputFault::Degree(_))));
    assert!(matches!(refusal("a p 1\ra b\r"), (Some(2), InputFault::Malformed { .. })));
    assert!(matches!(refusal("a b r 1 1"), (Some(1), InputFault::Malformed { .. })));
    assert!(matches!(refusal("\"a b r 1"), (Some(1), InputFault::Malformed { .. })));
    assert!(matches!(refusal("# nothing\n"), (None, InputFault::Empty)));
    assert!(matches!(refusal("a b 0.5\nb c 0.7"), (Some(1), InputFault::Ambiguous { .. })));
    assert!(matches!(refusal("a,r,b,0.5"), (Some(1), InputFault::Ambiguous { .. })));
    let conflict = "a b r 0.5\na b r 0.50\na b r 0".parse::<KripkeModel<Godel>>().unwrap_err();
    assert_eq!(
        conflict.message().worded(|_| None),
        "line 3: the transition `a` –`r`→ `b` has degree 0 here but 0.5 at line 1"
    );
}

#[test]
fn odd_but_valid_text() {
    let model: KripkeModel<Godel> =
        "# note\nx#1 \"New York\" r 0.5\nalone\n(1,a)\nx#1 ghost s 0\nx#1\u{a0}p\u{a0}1"
            .parse()
            .unwrap();
    assert_eq!(
        model.states().names().collect::<Vec<_>>(),
        ["x#1", "New York", "alone", "(1,a)", "ghost"]
    );
    assert_eq!((model.actions().collect::<Vec<_>>(), model.label_count()), (vec!["r"], 1));
    let labels_only: KripkeModel<Godel> = "# labels only\na b 0.5\nb b 1".parse().unwrap();
    assert_eq!(labels_only.to_string().parse::<KripkeModel<Godel>>().unwrap(), labels_only);
}

#[test]
fn the_builder_reports_the_wrong_entry() {
    let bad = KripkeModel::builder(Product)
        .label("a", "p", 1)
        .transition("a", "r", "b", f64::NAN)
        .build()
        .unwrap_err();
    assert_eq!(bad.to_string(), "entry 2: the degree `NaN` is not a number");
    let mut twice = KripkeModel::builder(FiniteChain::godel(4).unwrap());
    twice.label("a", "p", "1/3").label("a", "p", "2/3");
    assert!(twice.build().is_err());
    assert_eq!(twice.duplicates(Duplicates::Max).build().unwrap().to_string(), "a p 2/3\n");
    assert!(twice.label("a", "q", 0.5).build().unwrap_err().to_string().contains("not an element"));
}

#[test]
fn models_over_different_chains_are_not_compared() {
    let [m, m2] = [3, 5]
        .map(|n| KripkeModel::parse(FiniteChain::lukasiewicz(n).unwrap(), "a p 1/2").unwrap());
    let message = greatest_simulation(&m, &m2).unwrap_err().to_string();
    assert_eq!(
        message,
        "the lattices differ: FiniteChain::lukasiewicz(3) against FiniteChain::lukasiewicz(5)"
    );
}

#[test]
fn the_generator_follows_its_recipe() {
    let recipe = RandomModel::new()
        .states(30)
        .transitions(200)
        .labels(40)
        .degrees(4)
        .propositions(2)
        .actions(3)
        .acyclic(true)
        .seed(5);
    let model = recipe.generate(ExactGodel).unwrap();
    assert_eq!(
        (model.states().len(), model.transition_count(), model.label_count()),
        (30, 200, 40)
    );
    assert_eq!((model.propositions().len(), model.actions().len()), (2, 3));
    let index = |name| model.states().id(name).unwrap();
    assert!(
        model
            .transitions()
            .all(|(x, _, y, d)| index(x) <= index(y) && 4 % d.to_fraction().unwrap().1 == 0)
    );
    assert_eq!(model, recipe.generate(ExactGodel).unwrap());
    assert_ne!(model, recipe.seed(6).generate(ExactGodel).unwrap());

    let noisy = recipe.noise(1).generate(ExactGodel).unwrap();
    assert_ne!(model, noisy);
    for (a, b) in model.transitions().zip(noisy.transitions()) {
        assert!((a.0, a.1, a.2) == (b.0, b.1, b.2) && (a.3.to_f64() - b.3.to_f64()).abs() <= 0.25);
    }
    assert!(matches!(recipe.transitions(1396).generate(Godel), Err(Error::Invalid { .. })));
    assert_eq!(recipe.transitions(1395).generate(Godel).unwrap().transition_count(), 1395);
}

proptest! {
    #![proptest_config(seeded(300))]

    /// Indentation takes a line off the quick path of the reader.
    #[test]
    fn the_quick_reader_agrees_with_the_plain_one(
        lines in prop::collection::vec("([ab#!é\"]{1,9}[ \t]){2,3}(1|0\\.5|0\\.50|x)?(\n|\r\n|\r| \n)", 1..5),
    ) {
        let read = |indent: &str| {
            let text = lines.iter().map(|line| format!("{indent}{line}")).collect::<String>() + &" ".repeat(40);
            text.parse::<KripkeModel<Godel>>().map_err(|error| error.to_string())
        };
        prop_assert_eq!(read(""), read(" "));
    }
}
