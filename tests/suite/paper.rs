//! The paper's worked example: its nine relations, its net and its Gödel marking.

use fuzzy_kripke::RelationKind::{Bisimulation, DirectedSimulation, Simulation};
use fuzzy_kripke::*;

use crate::common::lattices::Sampled;
use crate::common::plain::assert_same;

pub const LEFT: &str = include_str!("../../examples/models/left.in");
pub const RIGHT: &str = include_str!("../../examples/models/right.in");

pub fn models<L: ResiduatedLattice + Default>() -> [KripkeModel<L>; 2] {
    [LEFT, RIGHT].map(|text| text.parse().unwrap())
}

/// `listed` is `left right degree` for each nonzero pair.
fn expect<L: Sampled + Default>(kind: RelationKind, listed: &str) {
    let ([m, m2], l) = (models::<L>(), L::default());
    let words: Vec<&str> = listed.split_whitespace().collect();
    let entries =
        words.chunks(3).map(|entry| (entry[0], entry[1], l.parse_degree(entry[2]).unwrap()));
    let want = FuzzyRelation::new(l.clone(), m.states(), m2.states(), entries).unwrap();
    let (got, checked) = match kind {
        Simulation => (greatest_simulation::<L>(&m, &m2), check_simulation(&m, &m2, &want)),
        Bisimulation => (greatest_bisimulation::<L>(&m, &m2), check_bisimulation(&m, &m2, &want)),
        _ => {
            (greatest_directed_simulation::<L>(&m, &m2), check_directed_simulation(&m, &m2, &want))
        }
    };
    assert_same(&got.unwrap(), &want, kind);
    checked.unwrap();
}

fn godel<L: Sampled + Default>() {
    expect::<L>(DirectedSimulation, "u u' 0.5  v v' 0.5  w v' 0.5");
    expect::<L>(Simulation, "u u' 0.5  v v' 0.5  w v' 0.5");
    expect::<L>(Bisimulation, "u u' 0.4  v v' 0.4  w v' 0.4");
}

fn product<L: Sampled + Default>() {
    expect::<L>(DirectedSimulation, "");
    expect::<L>(Simulation, "u u' 5/9  v v' 5/7  w v' 0.625");
    expect::<L>(Bisimulation, "");
}

fn lukasiewicz<L: Sampled + Default>() {
    expect::<L>(DirectedSimulation, "u u' 0.1  v u' 0.2  v v' 0.3  w u' 0.3  w v' 0.2");
    expect::<L>(Simulation, "u u' 0.6  v u' 0.3  v v' 0.8  w u' 0.6  w v' 0.7");
    expect::<L>(Bisimulation, "u u' 0.1  v v' 0.3  w v' 0.2");
}

#[test]
fn the_nine_relations() {
    godel::<Godel>();
    godel::<ExactGodel>();
    product::<Product>();
    product::<ExactProduct>();
    lukasiewicz::<Lukasiewicz>();
    lukasiewicz::<ExactLukasiewicz>();
}

#[test]
fn degrees_print_as_in_the_paper() {
    let [m, m2] = models::<Lukasiewicz>();
    let printed = "u\tu'\t0.1\nv\tu'\t0.2\nv\tv'\t0.3\nw\tu'\t0.3\nw\tv'\t0.2\n";
    assert_eq!(greatest_directed_simulation(&m, &m2).unwrap().to_string(), printed);
    let [m, m2] = models::<ExactProduct>();
    assert_eq!(
        greatest_simulation(&m, &m2).unwrap().to_string(),
        "u\tu'\t5/9\nv\tv'\t5/7\nw\tv'\t5/8\n"
    );
    let [m, m2] = models::<Product>();
    assert_eq!(greatest_simulation(&m, &m2).unwrap().get("w", "v'").unwrap(), 0.625);
}

/// The paper writes a max-node as its replier and then its target.
fn max_node(net: &MinimaxNet<Godel>, replier: &str, target: &str) -> MaxNode {
    if replier.ends_with('\'') {
        net.forth_node(replier, target, "r")
    } else {
        net.back_node(replier, target, "r")
    }
    .unwrap()
}

#[test]
fn the_net_of_the_figure() {
    let [m, m2] = models::<Godel>();
    let net = MinimaxNet::from_models(DirectedSimulation, &m, &m2).unwrap();
    let limits: Vec<_> = net
        .min_nodes()
        .map(|(node, limit)| format!("{}: {limit}", net.min_name(node).unwrap()))
        .collect();
    assert_eq!(
        limits,
        ["(u, u'): 1", "(u, v'): 0", "(v, u'): 0", "(v, v'): 0.5", "(w, u'): 0", "(w, v'): 1"]
    );
    assert_eq!(net.max_nodes().len(), 12);

    // Each edge as its min-node, its max-node and its degree.
    let solid = "u v' v' u .7  u v' u' u .8  v v' u v' .7  v v' v' v .7  v v' w v' .8  v v' u' v .8  w v' u v' .9 \
                 w v' v v' .6  w v' v' w .7  w v' u' w .8  v u' u u' .7  v u' w u' .8  w u' u u' .9  w u' v u' .6";
    let dashed = "u v' u v' .7  u u' u v' .8  u v' v' v .7  v v' v v' .7  w v' v' v .8  v u' v v' .8  u v' v' w .9 \
                  v v' v' w .6  w v' w v' .7  w u' w v' .8  u u' u' v .7  w u' u' v .8  u u' u' w .9  v u' u' w .6";
    let edges = |text: &str| {
        let words: Vec<&str> = text.split_whitespace().collect();
        let edge = |e: &[&str]| {
            (net.pair_node(e[0], e[1]).unwrap(), max_node(&net, e[2], e[3]), e[4].parse().unwrap())
        };
        sorted(words.chunks(5).map(edge))
    };
    assert_eq!(sorted(net.min_to_max_edges().map(|(min, max, &d)| (min, max, d))), edges(solid));
    assert_eq!(sorted(net.max_to_min_edges().map(|(max, min, &d)| (min, max, d))), edges(dashed));
}

fn sorted(
    edges: impl Iterator<Item = (MinNode, MaxNode, Degree)>,
) -> Vec<(MinNode, MaxNode, Degree)> {
    let mut edges: Vec<_> = edges.collect();
    edges.sort();
    edges
}

#[test]
fn the_godel_marking() {
    let [m, m2] = models::<Godel>();
    let net = MinimaxNet::from_models(DirectedSimulation, &m, &m2).unwrap();
    let min = [("v", "v'"), ("w", "v'"), ("u", "u'")].map(|(x, u)| net.pair_node(x, u).unwrap());
    let max =
        [("u", "v'"), ("v", "v'"), ("v'", "v"), ("w", "v'"), ("v'", "w"), ("u'", "v"), ("u'", "w")];
    let max = max.map(|(replier, target)| max_node(&net, replier, target));
    let half = |listed: bool| if listed { 0.5 } else { 0.0 };
    let want =
        Marking::new(&net, |node| half(min.contains(&node)), |node| half(max.contains(&node)))
            .unwrap();
    assert_eq!(greatest_marking(&net).unwrap(), want);
    assert!(net.is_stable(&want));
}
