//! serde and petgraph.

use fuzzy_kripke::*;
use serde_json::{from_str, to_string};

use crate::common::lattices::nilpotent_chain;
use crate::paper::{LEFT, models};

#[test]
fn serde_round_trips() {
    let model = KripkeModel::parse(nilpotent_chain(), &format!("{LEFT}alone")).unwrap();
    assert_eq!(from_str::<KripkeModel<FiniteChain>>(&to_string(&model).unwrap()).unwrap(), model);
    let [m, m2] = models::<Product>();
    let z = greatest_simulation(&m, &m2).unwrap();
    assert_eq!(from_str::<FuzzyRelation<Product>>(&to_string(&z).unwrap()).unwrap(), z);
    assert_eq!(
        from_str::<FuzzySet<Product>>(&to_string(&z.row("v").unwrap()).unwrap()).unwrap(),
        z.row("v").unwrap()
    );
    assert_eq!(to_string(&from_str::<Formula<Godel>>("\"<r>(p)\"").unwrap()).unwrap(), "\"<r>p\"");
}

#[test]
fn deserialising_validates() {
    let stored = r#"{"lattice":"Godel","states":["a"],"labels":[[["a","p"],"0.5"]],"transitions":[[["a","r","a"],"1"]]}"#;
    assert_eq!(to_string(&from_str::<KripkeModel<Godel>>(stored).unwrap()).unwrap(), stored);
    assert!(
        from_str::<KripkeModel<Godel>>(&stored.replace("0.5", "1.5"))
            .unwrap_err()
            .to_string()
            .contains("outside [0, 1]")
    );
    assert!(
        from_str::<KripkeModel<Product>>(stored)
            .unwrap_err()
            .to_string()
            .contains("lattices differ")
    );
    assert!(from_str::<KripkeModel<Boolean>>(&stored.replace("Godel", "Boolean")).is_err());
    assert!(from_str::<Degree>("1.5").is_err() && from_str::<Rational>("\"3/2\"").is_err());
    assert!(from_str::<FiniteChain>(r#"{"Table":[[0,0],[0,0]]}"#).is_err());
}

#[test]
fn petgraph_round_trips() {
    let model: KripkeModel<Godel> = format!("{LEFT}alone").parse().unwrap();
    let graph = model.to_petgraph();
    assert_eq!((graph.node_count(), graph.edge_count()), (4, 4));
    assert_eq!(
        KripkeModel::from_petgraph(Godel, &graph, Clone::clone, Clone::clone).unwrap(),
        model
    );
    assert!(
        KripkeModel::from_petgraph(Godel, &graph, |_| ("same".into(), vec![]), Clone::clone)
            .is_err()
    );
}
