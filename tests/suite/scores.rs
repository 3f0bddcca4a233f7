//! Scores against their plain definition, and what follows from it.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use fuzzy_kripke::*;
use proptest::prelude::*;

use crate::common::models::{build, pairs};
use crate::common::seeded;

type Model = KripkeModel<Godel>;

const DIRECTIONS: [MoveDirection; 3] =
    [MoveDirection::Both, MoveDirection::Forward, MoveDirection::Backward];

/// The action, whether it is the converse, the target and the degree.
type Move<'m> = ((&'m str, bool), usize, f64);

fn moves(model: &Model, direction: MoveDirection) -> Vec<Vec<Move<'_>>> {
    let mut moves = vec![Vec::new(); model.states().len()];
    for (x, action, y, degree) in model.transitions() {
        let [x, y] = [x, y].map(|name| model.states().id(name).unwrap().index());
        moves[x].extend((direction != MoveDirection::Backward).then_some((
            (action, false),
            y,
            degree.to_f64(),
        )));
        moves[y].extend((direction != MoveDirection::Forward).then_some((
            (action, true),
            x,
            degree.to_f64(),
        )));
    }
    moves
}

fn plain(
    [m, m2]: [&Model; 2],
    direction: MoveDirection,
    depth: usize,
    is_one_way: bool,
    bound: impl Fn(usize, usize) -> f64,
) -> Vec<Vec<f64>> {
    let share = |common: f64, own: f64, other: f64| match if is_one_way {
        own
    } else {
        (own + other) / 2.0
    } {
        0.0 => 1.0,
        whole => common / whole,
    };
    let table = |score: &dyn Fn(usize, usize) -> f64| -> Vec<Vec<f64>> {
        (0..m.states().len())
            .map(|x| (0..m2.states().len()).map(|u| score(x, u)).collect())
            .collect()
    };
    let names: BTreeSet<&str> = m.propositions().chain(m2.propositions()).collect();
    let sets: Vec<_> =
        names.iter().map(|name| [m.proposition(name), m2.proposition(name)]).collect();
    let labels = table(&|x, u| {
        let both = sets
            .iter()
            .map(|[here, there]| (here.get(x).unwrap().to_f64(), there.get(u).unwrap().to_f64()));
        share(
            both.clone().map(|(a, b)| a.min(b)).sum(),
            both.clone().map(|pair| pair.0).sum(),
            both.map(|pair| pair.1).sum(),
        )
    });
    let (left, right) = (moves(m, direction), moves(m2, direction));
    (0..depth).fold(table(&|x, u| labels[x][u].min(bound(x, u))), |s, _| {
        table(&|x, u| {
            let common = left[x]
                .iter()
                .map(|step| step.0)
                .collect::<BTreeSet<_>>()
                .into_iter()
                .map(|action| {
                    let [here, there] = [&left[x], &right[u]]
                        .map(|own| own.iter().filter(move |step| step.0 == action));
                    let forth: f64 = here
                        .clone()
                        .map(|&(_, y, w)| {
                            w.min(there.clone().map(|&(_, v, r)| r * s[y][v]).fold(0.0, f64::max))
                        })
                        .sum();
                    let back: f64 = there
                        .map(|&(_, v, w)| {
                            w.min(here.clone().map(|&(_, y, r)| r * s[y][v]).fold(0.0, f64::max))
                        })
                        .sum();
                    if is_one_way { forth } else { forth.min(back) }
                });
            let [own, other] = [&left[x], &right[u]].map(|own| own.iter().map(|step| step.2).sum());
            (labels[x][u] * share(common.sum(), own, other)).min(bound(x, u))
        })
    })
}

fn matcher<'a>(
    [m, m2]: [&'a Model; 2],
    direction: MoveDirection,
    depth: usize,
    is_one_way: bool,
) -> Matcher<'a, Godel> {
    let matcher = Solver::new().direction(direction).depth(depth).matcher(m, m2);
    if is_one_way { matcher.one_way() } else { matcher }
}

#[track_caller]
fn assert_close(got: &Scores, want: &[Vec<f64>]) {
    for (got, want) in got.to_matrix().unwrap().concat().into_iter().zip(want.concat()) {
        assert!((got - want).abs() <= 1e-4 * want + 1e-15, "{got}, not {want}");
    }
}

/// The model with its states called otherwise, in an order of their own, and its lines reversed.
pub fn renamed(model: &Model) -> Model {
    let mut builder = KripkeModel::builder(Godel);
    for (x, action, y, degree) in model.transitions().collect::<Vec<_>>().into_iter().rev() {
        builder.transition(alias(x), action, alias(y), degree);
    }
    for (x, name, degree) in model.labels() {
        builder.label(alias(x), name, degree);
    }
    model.states().names().fold(&mut builder, |builder, x| builder.state(alias(x))).build().unwrap()
}

pub fn alias(name: &str) -> String {
    format!("{}{name}", name.bytes().map(usize::from).sum::<usize>() * 7 % 10)
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn scores_are_those_of_the_definition(pair in pairs(6), way in 0..3usize, depth in 0..9usize, is_one_way: bool, is_bounded: bool) {
        let [m, m2] = &build(&Godel, &pair);
        let most = |x: usize, u: usize| if is_bounded { [1.0, 0.7, 0.0, 1.0, 0.2][(x + 3 * u) % 5] } else { 1.0 };
        let entries = (0..m.states().len()).flat_map(|x| (0..m2.states().len()).map(move |u| (x, u, most(x, u))));
        let bound = FuzzyRelation::new(Godel, m.states(), m2.states(), entries).unwrap();
        let matcher = matcher([m, m2], DIRECTIONS[way], depth, is_one_way);
        let matcher = if is_bounded { matcher.within(&bound) } else { matcher };
        let want = plain([m, m2], DIRECTIONS[way], depth, is_one_way, most);
        assert_close(&matcher.scores().unwrap(), &want);
        assert_close(&matcher.scores_of([want.len() - 1]).unwrap(), &want[want.len() - 1..]);
    }

    #[test]
    fn scores_are_reflexive_symmetric_and_blind_to_names(pair in pairs(7), way in 0..3usize) {
        let [m, m2] = &build(&Godel, &pair);
        let scores = |a, b| matcher([a, b], DIRECTIONS[way], 8, false).scores().unwrap();
        let (copy, there) = (renamed(m), scores(m, m2));
        let back = scores(m2, m);
        prop_assert_eq!(&there.as_relation().converse(), back.as_relation());
        let (with_copy, of_copy) = (scores(m, &copy), scores(&copy, m2));
        for x in m.states().names() {
            prop_assert_eq!(with_copy.get(x, alias(x)).unwrap(), 1.0);
            for u in m2.states().names() {
                prop_assert!((of_copy.get(alias(x), u).unwrap() - there.get(x, u).unwrap()).abs() < 1e-5);
            }
        }
    }

    #[test]
    fn over_crisp_models_one_way_is_1_just_where_the_simulation_holds(pair in pairs(7), way in 0..3usize, depth in 0..30usize) {
        let [m, m2] = &build(&Boolean, &pair);
        let solver = Solver::new().direction(DIRECTIONS[way]).depth(depth).relation(RelationKind::Simulation);
        let (z, scores) = (solver.compare(m, m2).unwrap(), solver.matcher(m, m2).one_way().scores().unwrap());
        prop_assert!(scores.iter().filter(|pair| pair.2 == 1.0).map(|(x, u, _)| (x, u)).eq(z.iter().map(|(x, u, _)| (x, u))));
    }
}

/// Sizes on both sides of a tile and a strip, and actions and propositions that few states have.
#[test]
fn every_layout_agrees_with_the_definition() {
    for (seed, (rows, columns, actions)) in
        (0..).zip([(15, 17, 1), (33, 65, 2), (70, 31, 3), (40, 200, 25)])
    {
        let recipe = RandomModel::new().actions(actions).propositions(2 * actions).seed(seed);
        let [m, m2] = &[rows, columns].map(|states| {
            let model = recipe
                .states(states)
                .transitions(4 * states)
                .labels(states)
                .generate(Godel)
                .unwrap();
            let mut builder = model.to_builder();
            model
                .states()
                .names()
                .fold(&mut builder, |builder, x| builder.label(x, "all", 1))
                .build()
                .unwrap()
        });
        for is_one_way in [false, true] {
            let got = matcher([m, m2], MoveDirection::Both, 2, is_one_way).scores().unwrap();
            assert!(got.summary().nonzero > (rows * columns / 10) as u64);
            assert_close(&got, &plain([m, m2], MoveDirection::Both, 2, is_one_way, |_, _| 1.0));
        }
    }
}

#[test]
fn an_undirected_action_counts_twice_beside_a_directed_one() {
    let texts =
        ["a b r 0.5\nb a r 0.5\nb c s 1\nc c r 1", "u v r 0.7\nv u r 0.7\nv w s 0.4\nu w s 0.9"];
    let [m, m2] = &texts.map(|text| text.parse::<Model>().unwrap());
    assert_close(
        &similar(m, m2).unwrap(),
        &plain([m, m2], MoveDirection::Both, 8, false, |_, _| 1.0),
    );
}

#[test]
fn a_loss_far_behind_many_moves_still_keeps_a_score_under_1() {
    let ladder = |last: &str| {
        let rung = |x: usize| {
            (0..30)
                .map(move |leaf| format!("{x} leaf{leaf} r 1\n"))
                .chain([format!("{x} {} r 1\n", x + 1)])
        };
        ((0..7).flat_map(rung).collect::<String>() + last).parse::<Model>().unwrap()
    };
    let (m, m2) = (ladder("7 p 1"), ladder(""));
    let score = matcher([&m, &m2], MoveDirection::Forward, 8, true)
        .scores()
        .unwrap()
        .get("0", "0")
        .unwrap();
    assert!((0.999..1.0).contains(&score));
}

#[test]
fn lone_states_and_unlike_actions_have_sensible_scores() {
    let lone = KripkeModel::builder(Godel).state("x").build().unwrap();
    let [r, s] = ["a b r 1", "a b s 1"].map(|text| text.parse::<Model>().unwrap());
    assert_eq!(similar(&lone, &lone).unwrap().to_string(), "x\tx\t1\n");
    assert_eq!(
        [similar(&lone, &r), similar(&r, &s)].map(|scores| scores.unwrap().summary().nonzero),
        [0, 0]
    );
    assert_eq!(Solver::new().matcher(&lone, &r).one_way().scores().unwrap().summary().ones, 2);
    assert!(Solver::new().matcher(&r, &r).scores_of([""; 0]).unwrap().left().is_empty());
    assert_eq!(Solver::new().depth(usize::MAX).matcher(&r, &r).scores().unwrap().summary().ones, 2);
}

#[test]
fn degrees_count_as_numbers_of_any_size_or_are_refused() {
    let [a, b] =
        ["x y r 2e-200", "x y r 6e-200"].map(|text| text.parse::<KripkeModel<Product>>().unwrap());
    assert_eq!(
        Solver::new().depth(1).matcher(&a, &b).scores().unwrap().get("x", "x").unwrap(),
        0.5
    );
    let apart: KripkeModel<Product> = "x y r 1\nv w r 1e-200".parse().unwrap();
    assert!(matches!(similar(&apart, &a), Err(Error::Invalid { .. })));
    let costs: KripkeModel<Costs> = "x y r 3".parse().unwrap();
    assert!(matches!(similar(&costs, &costs), Err(Error::NotNumeric { .. })));
    assert!(matches!(align(&costs, &costs), Err(Error::NotNumeric { .. })));
}

#[test]
fn budgets_stop_scores_and_alignments() {
    let m = RandomModel::new().states(300).actions(1).labels(0).generate(Godel).unwrap();
    let errors = |solver: &dyn Fn() -> Solver| {
        [
            solver().matcher(&m, &m).scores().unwrap_err(),
            solver().matcher(&m, &m).align().unwrap_err(),
        ]
    };
    assert!(
        errors(&|| Solver::new().deadline(Instant::now()))
            .iter()
            .all(|error| matches!(error, Error::Deadline))
    );
    for error in errors(&|| Solver::new().memory_budget(500_000)) {
        assert!(matches!(error, Error::TooLarge { needed: 1_080_000..2_500_000, .. }), "{error}");
    }
    let cancelled_in_round_2 = || {
        let flag = Arc::new(AtomicBool::new(false));
        Solver::new()
            .cancel_flag(flag.clone())
            .on_progress(move |progress| flag.store(progress.round >= 2, Ordering::Relaxed))
    };
    assert!(errors(&cancelled_in_round_2).iter().all(|error| matches!(error, Error::Cancelled)));
}

#[test]
fn an_exact_answer_says_when_it_says_little() {
    let ring = |degree: &str| {
        (0..9).map(|x| format!("{x} {} r {degree}\n", (x + 1) % 9)).collect::<String>()
    };
    let flatness = |left: String, right: String| {
        let [m, m2] = [left, right].map(|text| text.parse::<KripkeModel<Product>>().unwrap());
        let solver = Solver::new().relation(RelationKind::Simulation);
        solver.flatness(&m, &solver.compare(&m, &m2).unwrap())
    };
    assert_eq!(flatness(ring("0.5"), ring("1")), Some(Flatness::NearlyAllOne));
    assert_eq!(
        flatness(ring("1") + "0 end r 1", ring("0.5")),
        Some(Flatness::OnlyStatesWithoutMoves)
    );
    assert_eq!(flatness(ring("1") + "0 p 1", ring("1") + "0 p 1"), None);
}
