//! From data in memory to models and formulas, and back.

use fuzzy_kripke::*;

fn model(text: &str) -> KripkeModel<Godel> {
    text.parse().unwrap()
}

#[test]
fn numbered_states_have_their_numbers_as_indices() {
    let by_edges = KripkeModel::from_edges(Godel, 4, [(0, "r", 2, 0.7), (1, "r", 2, 0.5)]).unwrap();
    assert!(by_edges.states().names().eq(["0", "1", "2", "3"]));
    let mut matrix = [[0f32; 4]; 4];
    (matrix[0][2], matrix[1][2]) = (0.7, 0.5);
    assert_eq!(KripkeModel::from_matrices(Godel, [("r", &matrix)]).unwrap(), by_edges);
    assert_eq!(by_edges.action("r").to_matrix().unwrap()[0], [0.0, 0.0, 0.7, 0.0]);
    let exact = KripkeModel::from_matrices(ExactProduct, [("r", &matrix)]).unwrap();
    assert_eq!(exact.action("r").get(0, 2).unwrap().to_string(), "7/10");
}

#[test]
fn wrong_numbers_say_where() {
    let edges = |states, edges: &[(usize, &str, usize, f64)]| {
        KripkeModel::from_edges(Godel, states, edges.iter().copied()).unwrap_err().to_string()
    };
    assert_eq!(
        edges(2, &[(0, "r", 1, 1.0), (1, "r", 2, 1.0)]),
        "entry 2: expected a state below 2, found `2`"
    );
    assert!(edges(2, &[(0, "r", 1, f64::NAN)]).starts_with("entry 1: the degree `NaN`"));
    assert!(edges(0, &[]).contains("empty") && edges(usize::MAX, &[]).contains("limit"));

    let matrices = |matrices: &[(&str, &[&[f64]])]| {
        let matrices = matrices.iter().map(|&(action, rows)| (action, rows.iter().copied()));
        KripkeModel::from_matrices(Godel, matrices).unwrap_err().to_string()
    };
    assert!(matrices(&[("r", &[&[0.0, 1.0], &[1.0]])]).ends_with("2 rows, but 1 cells in row 1"));
    assert!(
        matrices(&[("r", &[&[1.0]]), ("s", &[])]).ends_with("`s` has 0 rows, and the first has 1")
    );
    assert!(matrices(&[("r", &[&[1.0]]), ("r", &[&[0.0]])]).ends_with("is given twice"));
    assert!(matrices(&[("r", &[&[2.0]])]).contains("row 0, column 0: the degree `2`"));
}

#[test]
fn an_edit_replaces_what_the_model_had() {
    let before =
        model("a p 0.9\na b r 0.5\nb a s 1\nb start 1").with_initial_from("start").unwrap();
    let mut builder = before.to_builder();
    builder.label("a", "p", 0.2).transition("b", "s", "a", 0).initial("b", 0).initial("a", 0.5);
    let after = builder.build().unwrap();
    assert_eq!(after.with_initial_as("start").unwrap(), model("a p 0.2\na b r 0.5\na start 0.5"));
    assert!(after.actions().eq(["r"]));
    let conflict = builder.label("a", "p", 0.3).build().unwrap_err().to_string();
    assert!(
        conflict.starts_with("entry 5") && conflict.contains("entry 1; `Duplicates::Max`"),
        "{conflict}"
    );
}

#[test]
fn models_are_reversed_restricted_and_regraded() {
    let whole =
        model("a p 0.9\na b r 0.5\nb c s 0.2\nc start 0.4").with_initial_from("start").unwrap();
    assert_eq!(whole.reversed(), model("a p 0.9\nb a r 0.5\nc b s 0.2\n#! initial c 0.4"));
    let part = whole.restricted(["c", "b", "c"]).unwrap();
    assert!(part.states().names().eq(["c", "b"]) && part.propositions().len() == 0);
    assert_eq!(part.with_initial_as("start").unwrap(), model("b c s 0.2\nc start 0.4"));
    assert!(matches!(whole.restricted(["d"]), Err(Error::UnknownState { .. })));

    let cut = whole.map_degrees(Boolean, |&degree| degree >= 0.5).unwrap();
    assert!(cut.actions().eq(["r"]) && cut.initial_states().len() == 0);
    let costs = whole.map_degrees(Costs, |degree| 1.0 - degree.to_f64()).unwrap();
    assert_eq!(costs.action("r").get("a", "b").unwrap().to_f64(), 0.5);
    assert!(matches!(whole.map_degrees(Boolean, |&degree| degree), Err(Error::Degree(_))));
}

#[test]
fn a_row_is_collected_in_one_statement() {
    let z = model("a b r 0.5").action("r");
    let row: Vec<_> = z.row("a").unwrap().into_iter().collect();
    assert_eq!(row, [("b".to_string(), Degree::new(0.5).unwrap())]);
}

/// With an `f32` degree or a `u32` key, these literals would have no type.
#[test]
fn literals_keep_their_types() {
    let (weight, index) = (0.25, 1);
    let m = KripkeModel::builder(Godel).transition("a", "r", "b", weight).build().unwrap();
    assert_eq!(m.action("r").get(0, index).unwrap(), weight.sqrt() / 2.0);
}

#[test]
fn a_fold_sees_each_constructor() {
    use FormulaPart as Part;
    let formula: Formula<Godel> = "<(a;b^-)*|q?>!p & [a](0.5 * p | (0.2 -> q))".parse().unwrap();
    let text = formula.fold(|part| match part {
        Part::Constant(a) => a.to_string(),
        Part::Proposition(name) | Part::Action(name) => name.to_string(),
        Part::Scaled(a, f) => format!("({a} * {f})"),
        Part::Not(f) => format!("(!{f})"),
        Part::And(f, g) => format!("({f} & {g})"),
        Part::Or(f, g) | Part::Choice(f, g) => format!("({f} | {g})"),
        Part::Implies(f, g) => format!("({f} -> {g})"),
        Part::Diamond(a, f) => format!("(<{a}>{f})"),
        Part::Box(a, f) => format!("([{a}]{f})"),
        Part::Sequence(a, b) => format!("({a};{b})"),
        Part::Star(a) => format!("({a}*)"),
        Part::Converse(a) => format!("({a}^-)"),
        Part::Test(f) => format!("({f}?)"),
        _ => unreachable!(),
    });
    assert_eq!(text.parse::<Formula<Godel>>().unwrap(), formula);
}

#[test]
fn a_fold_visits_a_shared_part_once_at_any_depth() {
    const DEPTH: usize = 50_000;
    let p = Formula::<Godel>::proposition("p");
    assert_eq!(p.clone() & p.clone() | p.clone(), "p & p | p".parse().unwrap());
    let formula = (0..DEPTH).fold(p, |f, _| f.clone() & f);
    let mut visits = 0;
    formula.fold(|_| visits += 1);
    assert_eq!(visits, DEPTH + 1);
}
