//! Every path through the engine, held to the plain definition and to the explicit net.

mod budgets;
mod calls;
mod margins;
mod trees;
mod words;

use fearless_simd::Level;
use proptest::prelude::*;

use self::calls::{brackets, explain, greatest, greatest_within};
use crate::common::declared::each_declared_lattice;
use crate::common::lattices::{Sampled, each_exact_lattice};
use crate::common::models::{Sketch, build, draw_pair, pairs};
use crate::common::plain::{self, assert_same};
use crate::common::{KINDS, seeded};
use crate::lattice::structure::rounding::{Allowance, Towards};
use crate::pair::Pair;
use crate::settings::{Overrides, Settings};
use crate::{
    ExactLukasiewicz, ExactProduct, FuzzyRelation, Godel, KripkeModel, Lukasiewicz, MinimaxNet,
    Product, RelationKind, Solver, greatest_marking,
};

fn levels() -> Vec<Level> {
    let mut levels = vec![Level::new(), Level::baseline()];
    #[cfg(target_arch = "x86_64")]
    levels.extend(Level::new().as_avx2().map(Level::Avx2));
    levels.dedup_by_key(|level| std::mem::discriminant(level));
    levels
}

/// The engine's own choices; the list alone; and sweeps on each lane width and instruction set.
fn every_path() -> Vec<Overrides> {
    let mut all = vec![Overrides::default()];
    for parallel in [Some(false), Some(true)] {
        all.push(Overrides { sweep: Some(false), parallel, ..Overrides::default() });
        for least_lane_bytes in [1, 2, 4, 8] {
            let overrides = |level| Overrides {
                least_lane_bytes,
                sweep: Some(true),
                parallel,
                level: Some(level),
                jump_early: least_lane_bytes > 2,
                spread_stamps: Some(true),
                skip_weak_moves: least_lane_bytes != 4,
                ..Overrides::default()
            };
            all.extend(levels().into_iter().map(overrides));
        }
    }
    all.extend(storages());
    all.iter_mut().for_each(|overrides| overrides.table = true);
    all.push(Overrides::default());
    all
}

/// With the support found first, in a full table and in a list; and without it. All jump early.
fn storages() -> [Overrides; 3] {
    [(true, false), (true, true), (false, false)].map(|(support, listed)| Overrides {
        support: Some(support),
        listed: Some(listed),
        sweep: (!support).then_some(false),
        jump_early: true,
        spread_stamps: Some(support && !listed),
        share_replies: listed,
        ..Overrides::default()
    })
}

fn agree<L: Sampled>(
    lattice: L,
    pair: &[Sketch; 2],
    kind: RelationKind,
    depth: Option<usize>,
    paths: &[Overrides],
) {
    let [left, right] = build(&lattice, pair);
    let want = plain::greatest(kind, &left, &right, depth);
    if depth.is_none() {
        let net = MinimaxNet::from_models(kind, &left, &right).unwrap();
        let marking = greatest_marking(&net).unwrap();
        assert_same(&net.relation_of(&marking).unwrap(), &want, "the net");
        assert!(net.is_stable(&marking), "{lattice:?}");
        if !lattice.has_limits() && !lattice.structure().rounds() {
            assert_eq!(net.iterate_marking(10_000).unwrap(), marking, "{lattice:?}");
        }
    }
    for &overrides in paths {
        let settings = Settings { kind, depth, overrides, ..Settings::default() };
        let got = greatest(&left, &right, &settings, None).unwrap();
        assert_same(&got, &want, overrides);
        let listed = got.converse().summary();
        let summary = got.summary();
        assert_eq!((summary.nonzero, summary.ones), (listed.nonzero, listed.ones), "{overrides:?}");
        assert!(summary.sum.zip(listed.sum).is_none_or(|(a, b)| (a - b).abs() < 1e-6));
        let corner @ Pair { left: x, right: u } = Pair::at(left.states().len() - 1, 0);
        let alone = greatest(&left, &right, &settings, Some(&[corner])).unwrap();
        assert!(lattice.close(&alone.at(x, u), &want.at(x, u)), "{lattice:?} in {overrides:?}");
        if depth.is_none() {
            Solver::new().relation(kind).check(&left, &right, &got).unwrap();
        }
    }
}

fn agree_within<L: Sampled>(
    lattice: L,
    pair: &[Sketch; 2],
    kind: RelationKind,
    depth: Option<usize>,
    seed: u64,
) {
    let [left, right] = build(&lattice, pair);
    let most = |x: usize, u: usize| {
        let level = [10, 10, 10, 9, 8, 7, 4, 0][(seed >> ((5 * x + 11 * u) % 60)) as usize % 8];
        lattice.sample(if x == u { level.max(7) } else { level })
    };
    let want = plain::greatest_within(kind, &left, &right, depth, most);
    let pairs =
        (0..left.states().len()).flat_map(|x| (0..right.states().len()).map(move |u| (x, u)));
    let entries = pairs.map(|(x, u)| (x, u, most(x, u)));
    let bound =
        FuzzyRelation::new(lattice.clone(), left.states(), right.states(), entries).unwrap();
    for overrides in
        [Overrides { sweep: Some(true), ..Overrides::default() }].into_iter().chain(storages())
    {
        let settings = Settings { kind, depth, overrides, ..Settings::default() };
        assert_same(&greatest_within(&left, &right, &bound, &settings).unwrap(), &want, overrides);
    }
}

/// The greatest crisp relation is what is left when each round keeps only the pairs at 1.
fn agree_crisply<L: Sampled>(lattice: L, pair: &[Sketch; 2], kind: RelationKind) {
    let [left, right] = build(&lattice, pair);
    let core = |z: FuzzyRelation<L>| {
        let ones = z.iter().filter(|(.., degree)| *degree == lattice.one());
        FuzzyRelation::new(lattice.clone(), left.states(), right.states(), ones).unwrap()
    };
    let round = |z: &FuzzyRelation<L>| {
        core(plain::greatest_within(kind, &left, &right, Some(1), |x, u| z.get(x, u).unwrap()))
    };
    let first = core(plain::greatest(kind, &left, &right, Some(0)));
    let rounds = std::iter::successors(Some(first), |z| Some(round(z)).filter(|next| next != z));
    let want = rounds.last().unwrap();
    for overrides in storages().into_iter().chain([Overrides::default()]) {
        let settings = Settings { kind, crisp: true, overrides, ..Settings::default() };
        assert_same(&greatest(&left, &right, &settings, None).unwrap(), &want, overrides);
    }
}

/// One pass brackets each approximant of the pair that it is run for.
fn brackets_hold<L: Sampled>(
    lattice: L,
    pair: &[Sketch; 2],
    kind: RelationKind,
    gaps_in_history: bool,
) {
    const DEPTH: usize = 12;
    let [left, right] = build(&lattice, pair);
    let root = Pair::at(0, 0);
    let plain_at =
        |depth| plain::greatest(kind, &left, &right, Some(depth)).at(root.left, root.right);
    let overrides = Overrides { gaps_in_history, ..Overrides::default() };
    let settings = Settings { kind, depth: Some(DEPTH), overrides, ..Settings::default() };
    let goal = lattice.structure().nudge(&plain_at(DEPTH), Towards::Top, Allowance::NONE);
    let (brackets, last) = brackets([&left, &right], root, &goal, &settings).unwrap();
    let is_below = |a: &L::Value, b: &L::Value| lattice.leq(a, b) || lattice.close(a, b);
    for (depth, bracket) in brackets.into_iter().enumerate() {
        let want = plain_at(depth);
        assert!(bracket.at_least.is_none_or(|bound| is_below(&bound, &want)), "{lattice:?}");
        assert!(bracket.at_most.is_none_or(|bound| is_below(&want, &bound)), "{lattice:?}");
    }
    assert!(is_below(&last, &goal), "{lattice:?} stopped at {last}, above {goal}");
}

/// The formula that is read off the history attains what the search alone does.
fn history_explains<L: Sampled>(
    lattice: L,
    pair: &[Sketch; 2],
    kind: RelationKind,
    depth: Option<usize>,
) {
    let [left, right] = build(&lattice, pair);
    for root in (0..left.states().len().min(right.states().len())).map(|x| Pair::at(x, x)) {
        let [searched, read] = [false, true].map(|read_history| {
            let overrides =
                Overrides { read_history, gaps_in_history: true, ..Overrides::default() };
            explain(
                [&left, &right],
                root,
                &Settings { kind, depth, overrides, ..Settings::default() },
            )
            .unwrap()
        });
        assert_eq!(searched.is_attained(), read.is_attained(), "{lattice:?}");
        assert!(lattice.close(&searched.formula_degree(), &read.formula_degree()), "{lattice:?}");
    }
}

/// A similarity matrix and its noisy copy, against the net, which skips no move.
fn dense_agrees<L: Sampled + Default>(seed: u64, scale: u64, kind: RelationKind) {
    const STATES: usize = super::cost_model::DENSE_FROM + 3;
    let [left, right] = [0, 2].map(|noise| {
        let recipe =
            crate::RandomModel::new().states(STATES).actions(1).transitions(STATES * STATES);
        recipe
            .propositions(1)
            .labels(STATES)
            .degrees(scale)
            .noise(noise)
            .seed(seed)
            .generate(L::default())
            .unwrap()
    });
    let net = MinimaxNet::from_models(kind, &left, &right).unwrap();
    let want = net.relation_of(&greatest_marking(&net).unwrap()).unwrap();
    for (jump_early, skip_weak_moves) in [(false, false), (true, true)] {
        let overrides =
            Overrides { sweep: Some(true), jump_early, skip_weak_moves, ..Overrides::default() };
        let settings = Settings { kind, overrides, ..Settings::default() };
        assert_same(&greatest(&left, &right, &settings, None).unwrap(), &want, (seed, overrides));
    }
}

/// Each pair has its own limit, and cycles that lose billionths have to pass them. Fractions are
/// never rounded to levels, and their denominator here is too large for a lane.
#[test]
fn limits_rounded_to_levels_leave_the_answer_exact() {
    let text = |salt: usize| {
        let line = |x: usize, y: usize| {
            format!("{x} {} r 0.{}\n", y % 16, 999_999_999 - (x + 3 * y) * salt % 89)
        };
        let state = |x: usize| {
            format!("{x} p 0.{}\n", 500 + x * 137 % 499) + &line(x, x + 1) + &line(x, 5 * x + 2)
        };
        (0..16).map(state).collect::<String>()
    };
    let [left, right] = [7, 11].map(|salt| text(salt).parse::<KripkeModel<Lukasiewicz>>().unwrap());
    let wide = [7, 11].map(|salt| text(salt) + "apart p 1e-30");
    let [wide_left, wide_right] =
        wide.map(|text| text.parse::<KripkeModel<ExactLukasiewicz>>().unwrap());
    for kind in KINDS {
        let want = Solver::new().relation(kind).compare(&wide_left, &wide_right).unwrap();
        for jump_early in [false, true] {
            let overrides = Overrides { jump_early, ..Overrides::default() };
            let got =
                greatest(&left, &right, &Settings { kind, overrides, ..Settings::default() }, None)
                    .unwrap();
            for (x, u) in
                left.states().names().flat_map(|x| right.states().names().map(move |u| (x, u)))
            {
                assert_eq!(got.get(x, u).unwrap(), want.get(x, u).unwrap().to_f64(), "{kind:?}");
            }
        }
    }
}

#[test]
fn skipping_weak_moves_changes_nothing() {
    for (seed, kind) in (0..).zip(KINDS) {
        dense_agrees::<Lukasiewicz>(seed, 1000, kind);
        dense_agrees::<Lukasiewicz>(seed, 1_000_000, kind);
        dense_agrees::<Product>(seed, 1000, kind);
    }
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn a_formula_from_the_history_attains_the_degree(pair in pairs(5), kind in 0..3usize, depth in prop::option::of(0..14usize)) {
        history_explains(Godel, &pair, KINDS[kind], depth);
        history_explains(Lukasiewicz, &pair, KINDS[kind], depth);
        history_explains(Product, &pair, KINDS[kind], depth);
    }

    #[test]
    fn a_crisp_relation_agrees_with_the_definition(pair in pairs(5), kind in 0..3usize) {
        each_exact_lattice!(agree_crisply(&pair, KINDS[kind]));
    }

    #[test]
    fn the_history_brackets_every_approximant(pair in pairs(5), kind in 0..3usize, gaps in any::<bool>()) {
        each_exact_lattice!(brackets_hold(&pair, KINDS[kind], gaps));
        brackets_hold(Product, &pair, KINDS[kind], gaps);
    }

    #[test]
    fn a_guided_exact_product_is_stable_and_as_high_as_the_rounded_one(seed in any::<u64>(), kind in 0..3usize) {
        let pair = draw_pair(seed, [9, 9]);
        let ([left, right], [near_left, near_right]) = (build(&ExactProduct, &pair), build(&Product, &pair));
        let solver = Solver::new().relation(KINDS[kind]);
        let (exact, near) = (solver.compare(&left, &right).unwrap(), plain::greatest(KINDS[kind], &near_left, &near_right, None));
        solver.check(&left, &right, &exact).unwrap();
        for (x, u, degree) in near.iter() {
            prop_assert!((exact.get(x, u).unwrap().to_f64() - degree.to_f64()).abs() < 1e-9);
        }
    }

    #[test]
    fn a_crisp_model_has_the_same_answer_over_every_lattice(
        seed in any::<u64>(),
        states in prop::sample::select(vec![6, 63, 65, 130]),
        kind in 0..3usize,
    ) {
        let random = crate::RandomModel::new().states(states).transitions(3 * states / 2).actions(2).labels(states / 4);
        let text = random.degrees(1).seed(seed).generate(Godel).unwrap().to_string();
        let model: KripkeModel<Lukasiewicz> = text.parse().unwrap();
        let want = plain::greatest(KINDS[kind], &model, &model, None);
        for overrides in storages().into_iter().chain([Overrides::default()]) {
            let settings = Settings { kind: KINDS[kind], overrides, ..Settings::default() };
            assert_same(&greatest(&model, &model, &settings, None).unwrap(), &want, overrides);
        }
    }

    #[test]
    fn every_lattice_agrees_with_the_definition(pair in pairs(5), kind in 0..3usize, depth in prop::option::of(0..5usize)) {
        let forced = |sweep| Overrides { sweep: Some(sweep), parallel: Some(sweep), ..Overrides::default() };
        let paths = [[Overrides::default(), forced(true), forced(false)], storages()].concat();
        each_exact_lattice!(agree(&pair, KINDS[kind], depth, &paths));
        agree(Product, &pair, KINDS[kind], depth, &paths);
    }

    #[test]
    fn every_declaration_agrees_with_the_definition(pair in pairs(4), kind in 0..3usize, depth in prop::option::weighted(0.3, 0..5usize)) {
        let [_, listed, plain] = storages();
        let paths = [Overrides { sweep: Some(true), ..Overrides::default() }, listed, plain];
        each_declared_lattice!(agree(&pair, KINDS[kind], depth, &paths));
    }

    #[test]
    fn a_bound_is_where_the_definition_starts(pair in pairs(4), kind in 0..3usize, depth in prop::option::weighted(0.3, 0..4usize), seed in any::<u64>()) {
        each_declared_lattice!(agree_within(&pair, KINDS[kind], depth, seed));
        agree_within(Product, &pair, KINDS[kind], depth, seed);
    }

    #[test]
    fn every_lane_width_agrees_on_both_sides_of_a_tile(
        seed in any::<u64>(),
        sizes in prop::sample::select(vec![
            [7, 7], [8, 8], [9, 9], [17, 15], [16, 16], [31, 33], [33, 33], [3, 63], [64, 5], [5, 64],
            [65, 65], [130, 9], [2, 129], [2, 530],
        ]),
        kind in 0..3usize,
        depth in prop::option::weighted(0.25, 0..6usize),
    ) {
        let paths: Vec<_> = every_path().into_iter().skip(seed as usize % 5).step_by(5).collect();
        let pair = draw_pair(seed, sizes);
        agree(Godel, &pair, KINDS[kind], depth, &paths);
        agree(Lukasiewicz, &pair, KINDS[kind], depth, &paths);
        agree(Product, &pair, KINDS[kind], depth, &paths);
    }

    #[test]
    fn threads_and_instruction_sets_change_no_bit(seed in any::<u64>(), kind in 0..3usize) {
        let [left, right] = build(&Product, &draw_pair(seed, [20, 20]));
        let run = |threads, level| {
            // A large tolerance makes any change in the order of the work show.
            let overrides = Overrides { parallel: Some(true), level: Some(level), ..Overrides::default() };
            let settings = Settings { kind: KINDS[kind], tolerance: 0.1, overrides, ..Settings::default() };
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| greatest(&left, &right, &settings, None).unwrap())
        };
        let first = run(1, Level::new());
        for (threads, level) in [2, 3, 5].into_iter().zip(levels().into_iter().cycle()) {
            prop_assert_eq!(&run(threads, level), &first);
        }
    }
}

/// A chain far below the range of 64-bit logarithms, which a second chain brings back up.
#[test]
fn logarithms_that_leave_their_lane_are_redone_on_a_wider_one() {
    let chain = |first: &str, second: &str| {
        let line = |x: usize| format!("{x} {} r {}\n", x + 1, if x < 40 { first } else { second });
        (0..80).map(line).collect::<String>().parse::<KripkeModel<Product>>().unwrap()
    };
    let (left, right) = (chain("1e-100", "1"), chain("1", "1e-100"));
    for overrides in every_path() {
        let settings =
            Settings { kind: RelationKind::Simulation, overrides, ..Settings::default() };
        let z = greatest(&left, &right, &settings, None).unwrap();
        assert!(z.get("40", "40").unwrap() > 0.0, "1e-4000 is not 0");
        assert!((z.get("1", "1").unwrap().to_f64() / 1e-100 - 1.0).abs() < 1e-9);
        assert_eq!(z.get("0", "0").unwrap(), 1.0);
    }
}

/// Against itself, a well-connected model keeps its diagonal while most other pairs sink to 0. A
/// weak path hangs off it, whose low degrees are true and must survive.
#[test]
fn the_drain_takes_only_what_the_work_list_takes() {
    for seed in 0..6 {
        let core = crate::RandomModel::new()
            .states(24)
            .transitions(120)
            .actions(1)
            .labels(0)
            .degrees(4)
            .seed(seed);
        let text = core.generate(Product).unwrap().to_string();
        let side = |weight: &str| {
            let path: String = (0..12).map(|x| format!("t{x} t{} b {weight}\n", x + 1)).collect();
            format!("{text}{path}t12 t0 c 0.25\nt12 s0 c 1")
                .parse::<KripkeModel<Product>>()
                .unwrap()
        };
        for kind in KINDS {
            let [swept, listed] = [true, false].map(|sweep| {
                let overrides = Overrides { sweep: Some(sweep), ..Overrides::default() };
                greatest(
                    &side("1"),
                    &side("0.9"),
                    &Settings { kind, overrides, ..Settings::default() },
                    None,
                )
                .unwrap()
            });
            assert_same(&swept, &listed, (seed, kind));
            assert_eq!(swept.get("s0", "s0").unwrap(), 1.0);
        }
    }
}
