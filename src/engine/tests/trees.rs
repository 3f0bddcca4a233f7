//! What is read off a tree of partitions against the table, and weak relations against those with no merge.

use oorandom::Rand32;
use proptest::prelude::*;

use super::calls::greatest;
use crate::common::seeded;
use crate::settings::{Overrides, Settings, View};
use crate::{
    Degree, DegreePair, DirectProduct, FuzzyRelation, Godel, KripkeModel, Lukasiewicz,
    MoveDirection, RelationKind, ResiduatedLattice, Solver,
};

const DIRECTIONS: [MoveDirection; 3] =
    [MoveDirection::Forward, MoveDirection::Backward, MoveDirection::Both];

/// Two copies of a path with side moves and a hub, in which a few degrees differ by the `noise`.
fn model(seed: u64, noise: u64, is_crisp: bool) -> KripkeModel<Godel> {
    let (mut shape, mut errors) = (Rand32::new(seed), Rand32::new(seed ^ noise));
    let (count, mut builder) = (
        shape.rand_range(2..16),
        KripkeModel::builder(Godel).duplicates(crate::Duplicates::Max).clone(),
    );
    for x in 0..count {
        let side = |_| (x, shape.rand_range(0..count));
        let mut ends: Vec<_> = (0..x % 3 / 2).map(side).collect();
        ends.extend([(x, x + 1)].into_iter().chain((seed.is_multiple_of(3)).then_some((0, x))));
        for (x, y) in ends {
            let (action, level) = (
                ["i", "i", "a", "b"][shape.rand_range(0..4) as usize],
                shape.rand_range(3..14).min(8),
            );
            let is_labelled = shape.rand_range(0..8) == 0;
            for copy in ["p", "q"] {
                let level = level - u32::from(errors.rand_range(0..10) == 0);
                let degree = if is_crisp { 1.0 } else { f64::from(level) / 8.0 };
                builder.transition(format!("{copy}{x}"), action, format!("{copy}{y}"), degree);
                builder.label(format!("{copy}{y}"), "l", if is_labelled { degree } else { 0.0 });
            }
        }
    }
    builder.build().unwrap()
}

/// The relation by the engine's own choices, and by the table on the models as they are.
fn both_ways<L: ResiduatedLattice>(
    [left, right]: [&KripkeModel<L>; 2],
    settings: Settings,
) -> [FuzzyRelation<L>; 2] {
    let plain = Settings {
        overrides: Overrides { table: true, unreduced: true, ..Overrides::default() },
        ..settings.clone()
    };
    [settings, plain].map(|settings| greatest(left, right, &settings, None).unwrap())
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_tree_answers_as_the_table_does(seed: u64, depth in 0..9usize, way in 0..3usize, mode in 0..8u8, count in 1..6usize) {
        let (m, noisy) = (model(seed, 0, mode == 0), model(seed, 1, mode == 0));
        let view = View { direction: DIRECTIONS[way], hidden: (mode == 1).then(|| "i".into()).into_iter().collect() };
        let depth = [0, 1, 2, 3, 7].get(depth).copied();
        let settings = Settings { kind: RelationKind::Bisimulation, view, depth, crisp: mode == 2, ..Settings::default() };
        for right in [&m, &noisy] {
            let [tree, table] = both_ways([&m, right], settings.clone());
            prop_assert!(tree.entries().levels().is_some() && table.entries().levels().is_none());
            let parts = |z: &FuzzyRelation<Godel>| [z.clone(), z.at_least(0.8).unwrap(), z.rows([2usize, 0]).unwrap()];
            for (tree, table) in parts(&tree).into_iter().zip(parts(&table)) {
                prop_assert_eq!(tree.to_string(), table.to_string());
                prop_assert_eq!((tree.summary(), tree.get(0, 1).unwrap()), (table.summary(), table.get(0, 1).unwrap()));
                prop_assert!(tree.top(count).eq(table.top(count)) && tree.ties(count).eq(table.ties(count)));
            }
            for level in [0.0, 0.4, 0.75, 1.0].into_iter().filter(|_| std::ptr::eq(right, &m)) {
                prop_assert_eq!(tree.classes(level).unwrap(), table.classes(level).unwrap());
            }
        }
    }

    #[test]
    fn merges_change_no_weak_degree(seed: u64, depth in 0..6usize, way in 0..3usize, kind in 0..3usize, mode in 0..4u8) {
        let [m, noisy] = [0, 1].map(|noise| model(seed, noise, mode == 0));
        let view = View { direction: DIRECTIONS[way], hidden: vec!["i".into()] };
        let settings = Settings { kind: crate::common::KINDS[kind], view, depth: (depth < 3).then_some(depth), ..Settings::default() };
        fn agree<L: ResiduatedLattice>(models: [KripkeModel<L>; 2], settings: Settings) {
            let [merged, plain] = both_ways(models.each_ref(), settings);
            assert_eq!(merged.to_string(), plain.to_string());
        }
        let crossed = |&it: &Degree| DegreePair(it, if it == 0.875 { Degree::ONE } else if it == 0.75 { Degree::ZERO } else { it });
        match mode {
            0 | 1 => agree([m, noisy], settings),
            2 => agree([m, noisy].map(|it| it.map_degrees(Lukasiewicz, |&it| it).unwrap()), settings),
            _ => agree([m, noisy].map(|it| it.map_degrees(DirectProduct(Godel, Godel), crossed).unwrap()), settings),
        }
    }

    #[test]
    fn what_is_left_of_a_model_is_equivalent_and_needed(seed: u64, way in 0..3usize, is_weak: bool, is_crisp: bool) {
        let m = model(seed, 0, is_crisp);
        let solver = Solver::new().relation(RelationKind::Bisimulation).direction(DIRECTIONS[way]);
        let solver = if is_weak { solver.hide("i") } else { solver };
        let small = solver.minimize(&m).unwrap();
        let stands_in = |model: &KripkeModel<Godel>| solver.compare_pairs(&m, model, small.mapping()).unwrap().iter().all(|it| *it == 1.0);
        prop_assert!(stands_in(small.model()));
        prop_assert_eq!(solver.compare(&m, &m).unwrap().classes(1).unwrap().len(), small.model().states().len());
        // Both ways, or with hidden moves that lose or change labels, a transition may be redundant in other ways.
        let is_plain = way < 2 && (!is_weak || is_crisp && m.label_count() == 0);
        for (x, action, y, _) in small.model().transitions().filter(|_| is_plain) {
            prop_assert!(!stands_in(&small.model().to_builder().transition(x, action, y, 0).build().unwrap()));
        }
    }
}
