//! Hidden steps, against the models whose moves are the weak ones.

use fuzzy_kripke::RelationKind::{Bisimulation, Simulation};
use fuzzy_kripke::*;
use oorandom::Rand32;
use proptest::prelude::*;

use crate::common::declared::each_declared_lattice;
use crate::common::lattices::{Sampled, each_exact_lattice};
use crate::common::models::{Sketch, build, pairs, stuttering};
use crate::common::plain::{assert_same, is_below};
use crate::common::{KINDS, seeded};
use crate::directions::DIRECTIONS;
use crate::minimisation::union;
use crate::questions::with_initial;
use crate::random_formulas::Drawer;
use crate::theorems::preserved_by;

/// The model whose `b` is `b*`, and whose `a` is `b*;a;b*`.
fn saturated<L: Sampled>(model: &KripkeModel<L>) -> KripkeModel<L> {
    let mut builder = KripkeModel::builder(model.lattice().clone());
    for state in model.states().names() {
        builder.state(state);
    }
    builder.labels(model.labels()).initial_states(model.initial_states());
    for (name, program) in [("b", "b*"), ("a", "b*;a;b*")] {
        let moves = Program::parse(model.lattice(), program).unwrap().evaluate(model).unwrap();
        for (x, y, degree) in moves.iter() {
            builder.transition(x, name, y, degree);
        }
    }
    builder.build().unwrap()
}

fn compares_weak_moves<L: Sampled>(l: L, pair: &[Sketch; 2], solver: &Solver, seed: u64) {
    let [m, m2] = build(&l, pair).map(|model| with_initial(&model, &mut Rand32::new(seed)));
    let ([w, w2], weak) = ([&m, &m2].map(saturated), solver.clone().hide("b"));
    let want = solver.compare(&w, &w2).unwrap();
    let got = weak.compare(&m, &m2).unwrap();
    assert_same(&got, &want, solver);
    assert_eq!(got.summary().nonzero as usize, got.iter().count());
    assert_same(&weak.compare_rows(&m, &m2, [0]).unwrap(), &want.rows([0]).unwrap(), "a row");
    assert_same(
        &weak.compare_within(&m, &m2, &want).unwrap(),
        &solver.compare_within(&w, &w2, &want).unwrap(),
        "within",
    );
    let degrees =
        [weak.compare_models(&m, &m2), solver.compare_models(&w, &w2)].map(Result::unwrap);
    assert!(l.close(&degrees[0], &degrees[1]), "{degrees:?} in {l:?}");
    assert_same(
        &solver.clone().hide("c").compare(&m, &m2).unwrap(),
        &solver.compare(&m, &m2).unwrap(),
        "nothing",
    );
}

fn keeps_and_attains<L: Sampled>(
    l: L,
    pair: &[Sketch; 2],
    kind: RelationKind,
    direction: MoveDirection,
    seed: u64,
) {
    let [m, m2] = build(&l, pair);
    let strong = Solver::new().relation(kind).direction(direction);
    let solver = strong.clone().hide("b");
    let z = solver.compare(&m, &m2).unwrap();
    solver.check(&m, &m2, &z).unwrap();
    assert!(is_below(&strong.compare(&m, &m2).unwrap(), &z), "{l:?}");

    let [w, w2] = [&m, &m2].map(saturated);
    let formula = Drawer::new(seed, preserved_by(kind), &w).moving(direction).formula(2).0;
    let [here, there] = [&w, &w2].map(|model| formula.evaluate(model).unwrap());
    for (x, u, degree) in z.iter() {
        assert!(
            l.nearly_leq(&degree, &l.implies(&here.get(x).unwrap(), &there.get(u).unwrap())),
            "{l:?}"
        );
    }

    let (x, u) = (m.states().len() - 1, seed as usize % m2.states().len());
    let why = solver.explain(&m, &m2, x, u).unwrap();
    let values = [(&m, x), (&m2, u)]
        .map(|(model, x)| why.formula().evaluate(model).unwrap().get(x).unwrap());
    assert!(
        l.close(&why.degree(), &z.get(x, u).unwrap()) && (why.is_attained() || l.has_limits()),
        "{l:?}"
    );
    assert!(
        !why.is_attained() || l.close(&l.implies(&values[0], &values[1]), &why.degree()),
        "{l:?}"
    );
    // Each route is a path of the model as it was given, from where the play stands.
    for step in why.steps() {
        let is_forth = matches!(step.condition, Condition::Forth { .. });
        let routes = if is_forth {
            [&step.route, &step.reply_route]
        } else {
            [&step.reply_route, &step.route]
        };
        for ((model, mut at), route) in
            [(&m, &step.left), (&m2, &step.right)].into_iter().zip(routes)
        {
            for (action, next) in route {
                let ways =
                    [(at, next), (next, at)].map(|(x, y)| model.action(action).get(x, y).unwrap());
                assert!(ways != [l.zero(), l.zero()], "{why}");
                at = next;
            }
        }
    }
}

fn minimises<L: Sampled>(l: L, pair: &[Sketch; 2], solver: &Solver) {
    let model = union(&l, pair);
    let reduced = solver.minimize(&model).unwrap();
    let small = reduced.model();
    let [there, back, own] = [(&model, small), (small, &model), (small, small)]
        .map(|(a, b)| solver.compare(a, b).unwrap());
    assert!(reduced.mapping().all(|(x, q)| there.get(x, q).unwrap() == l.one() && back.get(q, x).unwrap() == l.one()), "{l:?}");
    assert_eq!(own.meet(&own.converse()).unwrap().summary().ones as usize, small.states().len());
    assert!(small.transition_count() <= model.transition_count());
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn hiding_compares_the_weak_moves(pair in pairs(3), kind in 0..3usize, way in 0..3usize, depth in prop::option::of(0..3usize), seed in any::<u64>()) {
        let solver = Solver::new().relation(KINDS[kind]).direction(DIRECTIONS[way]);
        let (pair, solver) = (stuttering(pair, seed), depth.into_iter().fold(solver, Solver::depth));
        each_exact_lattice!(compares_weak_moves(&pair, &solver, seed));
        each_declared_lattice!(compares_weak_moves(&pair, &solver, seed));
    }

    #[test]
    fn weak_formulas_are_preserved_and_attain(pair in pairs(3), kind in 0..3usize, way in 0..3usize, seed in any::<u64>()) {
        each_exact_lattice!(keeps_and_attains(&stuttering(pair.clone(), seed), KINDS[kind], DIRECTIONS[way], seed));
    }

    #[test]
    fn a_weakly_minimal_model_is_no_larger(pair in pairs(3), kind in 0..3usize, way in 0..3usize, seed in any::<u64>()) {
        let solver = Solver::new().relation(KINDS[kind]).direction(DIRECTIONS[way]).hide("b");
        each_exact_lattice!(minimises(&stuttering(pair.clone(), seed), &solver));
    }
}

fn path(length: usize, degree: f64) -> KripkeModel<Godel> {
    let steps = (0..length).flat_map(|x| [(x, "i", x + 1, degree), (x + 1, "a", length + 1, 1.0)]);
    KripkeModel::from_edges(Godel, length + 2, steps).unwrap()
}

#[test]
fn a_long_hidden_path_is_merged_or_only_challenges_or_is_refused_at_once() {
    let short: KripkeModel<Godel> = "u v a 1".parse().unwrap();
    let ask = |kind, degree| {
        let solver = Solver::new().relation(kind).hide("i").memory_budget(20_000_000);
        solver.compare_pairs(&path(20_000, degree), &short, [(0, "u")])
    };
    assert_eq!(ask(Bisimulation, 1.0).unwrap(), [1.0]);
    assert_eq!(ask(Simulation, 0.9).unwrap(), [1.0]);
    assert_eq!(ask(Bisimulation, 0.9).unwrap(), [0.9]);

    // Each state here can reach all later exits, and no two are alike.
    let exits = Vec::from_iter((0..20_000).map(|x| format!("a{x}")));
    let steps =
        exits.iter().enumerate().flat_map(|(x, exit)| [(x, "i", x + 1, 0.9), (x, &**exit, 0, 1.0)]);
    let long = KripkeModel::from_edges(Godel, exits.len() + 1, steps).unwrap();
    let solver = Solver::new().relation(Bisimulation).hide("i").memory_budget(20_000_000);
    let refusal = solver.compare_pairs(&long, &long, [(0, 1)]);
    assert!(matches!(refusal, Err(Error::TooLarge { .. })), "{refusal:?}");
}

#[test]
fn a_name_hides_its_calls_and_no_longer_name() {
    let solver = Solver::new().hide("c2").hide("c3").hide("c");
    assert_eq!(solver.unused_hidden(["c2(d1, true)", "c3", "c4"]), ["c"]);
}

#[test]
fn calls_that_see_every_step_refuse_to_hide() {
    let (model, solver) = (path(2, 1.0), Solver::new().hide("i"));
    let net = MinimaxNet::from_models(Simulation, &model, &model).unwrap();
    let errors = [
        solver.greatest_marking(&net).unwrap_err(),
        solver.matcher(&model, &model).scores().unwrap_err(),
        Solver::new().relation(Bisimulation).compare_languages(&model, &model).unwrap_err(),
        Solver::new().direction(MoveDirection::Both).minimize_language(&model).unwrap_err(),
        Solver::new().relation(Simulation).greatest_marking(&net).unwrap_err(),
        solver.depth(1).minimize(&model).unwrap_err(),
        Solver::new().traces().compare(&model, &model).unwrap_err(),
        Solver::new().equal().minimize(&model).unwrap_err(),
    ];
    assert!(errors.iter().all(|error| matches!(error, Error::Invalid { .. })), "{errors:?}");
}

#[test]
fn buffers_in_a_row_are_one_queue() {
    const BUFFERS: usize = 5;

    let row = KripkeModel::explore(Product, [[0_u8; BUFFERS]], 1000, |cells, rules| {
        let with = |changes: &[(usize, u8)]| {
            let mut next = *cells;
            changes.iter().for_each(|&(at, datum)| next[at] = datum);
            next
        };
        for datum in [1, 2] {
            rules.step(format!("put{datum}"), with(&[(0, datum)]), cells[0] == 0);
            rules.step(
                format!("get{datum}"),
                with(&[(BUFFERS - 1, 0)]),
                cells[BUFFERS - 1] == datum,
            );
        }
        for at in (1..BUFFERS).filter(|&at| cells[at] == 0 && cells[at - 1] != 0) {
            rules.step("i", with(&[(at, cells[at - 1]), (at - 1, 0)]), true);
        }
    });
    let queue = Solver::new().relation(Bisimulation).hide("i").minimize(&row.unwrap()).unwrap();
    let contents = (1 << (BUFFERS + 1)) - 1;
    assert_eq!(
        (queue.model().states().len(), queue.model().transition_count()),
        (contents, 2 * (contents - 1))
    );
}
