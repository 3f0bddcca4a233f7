//! The files in `released/` were written by version 0.1.0, and must always open whole.

use fuzzy_kripke::*;

fn path(name: &str) -> String {
    format!("{}/tests/suite/released/{name}", env!("CARGO_MANIFEST_DIR"))
}

fn model() -> KripkeModel<ExactProduct> {
    KripkeModel::builder(ExactProduct)
        .label("old town", "quiet", "2/3")
        .label("Kraków", "quiet", "0.25")
        .transition("old town", "tram, bus", "Kraków", "0.9")
        .transition("Kraków", "walk", "say \"when\"", "1/7")
        .transition("#4", "walk", "012", 1)
        .state("island")
        .build()
        .unwrap()
}

#[test]
fn models_open_whole() {
    for name in ["model.in", "model.csv", "model.tsv", "model.json"] {
        assert_eq!(KripkeModel::load(ExactProduct, path(name)).unwrap(), model(), "{name}");
    }
    let crisp = KripkeModel::from_edges(Boolean, 3, [(0, "put(1, 2)", 1, 1), (1, "tau", 0, 1)]);
    assert_eq!(
        KripkeModel::load(Boolean, path("model.aut")).unwrap(),
        crisp.unwrap().to_builder().initial("0", 1).build().unwrap()
    );
}

#[test]
fn relations_open_whole() {
    let z = greatest_simulation(&model(), &model()).unwrap();
    for name in ["relation.in", "relation.csv", "relation.tsv", "relation.json"] {
        assert_eq!(FuzzyRelation::load(ExactProduct, path(name)).unwrap(), z, "{name}");
    }
}

#[test]
fn serde_values_open_whole() {
    type Stored<L> = (KripkeModel<L>, FuzzyRelation<L>, FuzzySet<L>, Formula<L>);
    let formula: Formula<_> = "<walk*>(0.5 -> quiet)".parse().unwrap();
    let z = greatest_simulation(&model(), &model()).unwrap();
    let want: Stored<ExactProduct> = (model(), z, formula.evaluate(&model()).unwrap(), formula);
    let read = |name| std::fs::read(path(name)).unwrap();
    assert_eq!(serde_json::from_slice::<Stored<_>>(&read("serde.json")).unwrap(), want);
    assert_eq!(postcard::from_bytes::<Stored<_>>(&read("serde.postcard")).unwrap(), want);
}
