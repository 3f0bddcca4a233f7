//! The search through words gives the same with its simulations as without.

use proptest::prelude::*;

use crate::common::lattices::{Sampled, each_exact_lattice};
use crate::common::models::{Sketch, build, pairs};
use crate::common::seeded;
use crate::door::Door;
use crate::settings::{Overrides, Settings, View, Words};
use crate::simulation::inclusion::{self, Inclusion};

fn agree<L: Sampled>(lattice: L, pair: &[Sketch; 2], settings: &Settings) {
    let [left, right] = build(&lattice, pair).map(|model| {
        model
            .to_builder()
            .initial("s0", lattice.one())
            .label("end", "p", lattice.one())
            .build()
            .unwrap()
    });
    let [plain, pruned] = [false, true].map(|simulates| {
        let overrides = Overrides { simulate_words: Some(simulates), ..Overrides::default() };
        let depth = settings.depth.filter(|_| lattice.has_limits());
        let (door, models) = Door::with_models(&left, &right).unwrap();
        Inclusion::unpacked(
            &door,
            inclusion::compare(&models, &Settings { overrides, depth, ..settings.clone() })
                .unwrap(),
        )
    });
    assert_eq!(plain.degree(), pruned.degree(), "{lattice:?}");
    if lattice.structure().is_linear() {
        assert_eq!(plain.word().map(<[_]>::len), pruned.word().map(<[_]>::len), "{lattice:?}");
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn simulations_only_prune(pair in pairs(5), hides: bool, are_traces: bool, are_equal: bool) {
        let view = View { hidden: Vec::from_iter(hides.then(|| "b".into())), ..View::default() };
        let settings = Settings { view, words: Words { are_traces, are_equal }, depth: Some(5), ..Settings::default() };
        each_exact_lattice!(agree(&pair, &settings));
    }
}
