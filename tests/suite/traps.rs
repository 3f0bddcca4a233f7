//! What a new user would try, and could get wrong without being told.

use std::fmt;

use fuzzy_kripke::*;

#[test]
fn an_id_names_the_same_state_in_a_part_of_its_domain() {
    let m: KripkeModel<Lukasiewicz> = "a p 0.9\nb p 0.5\nc p 0.7\nd p 0.5".parse().unwrap();
    let [a, b, c, d] = ["a", "b", "c", "d"].map(|name| m.states().id(name).unwrap());
    let whole = Solver::new().compare(&m, &m).unwrap();
    for z in [Solver::new().compare_rows(&m, &m, [c, a]).unwrap(), whole.rows([c, a]).unwrap()] {
        assert_eq!(
            [z.get(a, b).unwrap(), z.get(c, b).unwrap(), z.get(0, b).unwrap()],
            [0.6, 0.8, 0.8]
        );
        assert!(matches!(z.get(b, b), Err(Error::UnknownState { .. })));
        assert!(z.iter_ids().all(|(x, u, degree)| whole.get(x, u).unwrap() == degree));
    }
    let part = m.restricted([d, c, a]).unwrap().restricted([a, d]).unwrap();
    assert_eq!([a, d].map(|x| part.states().name(x).unwrap()), ["a", "d"]);
    let reduced = Solver::new().minimize(&m).unwrap();
    assert_eq!((reduced.model().states().name(c).unwrap(), reduced.image(d).unwrap()), ("c", "b"));
    assert!(reduced.model().states().name(d).is_err());
    assert_eq!(Domain::new(["x", "y"]).name(b).unwrap(), "y");
}

#[test]
fn only_a_reader_is_advised_to_rescale() {
    let built = KripkeModel::builder(Godel).label("x", "p", 4.0).build().unwrap_err().to_string();
    assert!(built.contains("outside [0, 1]") && !built.contains("rescale"), "{built}");
}

#[test]
fn an_infinite_cost_removes_an_entry() {
    let model: KripkeModel<Costs> = "a b r 3\nb a r 4".parse().unwrap();
    let edited = model
        .to_builder()
        .transition("a", "r", "b", Cost::INFINITE)
        .transition("b", "r", "a", 0)
        .build();
    assert_eq!(edited.unwrap(), "b a r 0".parse().unwrap());
}

#[test]
fn long_numbers_are_read_and_computed_with() {
    let model: KripkeModel<ExactLukasiewicz> = "w w2 r 3e-1500\nx x2 r 7e-3000".parse().unwrap();
    let z = greatest_simulation(&model, &model).unwrap();
    assert!(z.get("x", "w").unwrap() == Rational::ONE && z.get("w", "x").unwrap() < Rational::ONE);
    assert_eq!(format!("0.{}", "3".repeat(2600)).parse::<Degree>().unwrap(), 1.0 / 3.0);
}

/// Intervals under the product, without a parser.
#[derive(Clone, Debug, PartialEq)]
struct Intervals {
    declares_rounding: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Interval([Degree; 2]);

impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}..{}", self.0[0], self.0[1])
    }
}

fn endwise(
    a: &Interval,
    b: &Interval,
    op: fn(&Product, &Degree, &Degree) -> Degree,
) -> [Degree; 2] {
    [0, 1].map(|end| op(&Product, &a.0[end], &b.0[end]))
}

impl ResiduatedLattice for Intervals {
    type Value = Interval;

    fn zero(&self) -> Interval {
        Interval([Degree::ZERO; 2])
    }

    fn one(&self) -> Interval {
        Interval([Degree::ONE; 2])
    }

    fn meet(&self, a: &Interval, b: &Interval) -> Interval {
        Interval(endwise(a, b, Product::meet))
    }

    fn join(&self, a: &Interval, b: &Interval) -> Interval {
        Interval(endwise(a, b, Product::join))
    }

    fn multiply(&self, a: &Interval, b: &Interval) -> Interval {
        Interval(endwise(a, b, Product::multiply))
    }

    fn residuum(&self, a: &Interval, b: &Interval) -> Interval {
        let [low, high] = endwise(a, b, Product::residuum);
        Interval([low.min(high), high])
    }

    fn structure(&self) -> Structure<Interval> {
        if !self.declares_rounding {
            return Structure::general();
        }
        Structure::rounded_by(|value: &Interval, by| {
            Interval(value.0.map(|end| Degree::clamped(end.to_f64() + by)))
        })
    }
}

fn interval_loop(declares_rounding: bool, ends: [f64; 2]) -> KripkeModel<Intervals> {
    let degree = Interval(ends.map(Degree::clamped));
    KripkeModel::builder(Intervals { declares_rounding })
        .transition("x", "r", "x", degree)
        .build()
        .unwrap()
}

#[test]
fn degrees_of_several_floats_can_declare_that_they_round() {
    let compare = |declares| {
        let [m, m2] = [0.1 + 0.2, 0.3].map(|low| interval_loop(declares, [low, 0.5]));
        greatest_simulation(&m, &m2).and_then(|z| z.get("x", "x"))
    };
    assert_eq!(compare(true).unwrap(), Interval([Degree::ONE; 2]));
    let advice = compare(false).unwrap_err().to_string();
    assert!(advice.contains("Structure::rounded_by") && advice.contains("Structure::product"));
}

#[cfg(feature = "json")]
#[test]
fn what_cannot_be_read_back_is_not_written() {
    let (model, folder) = (interval_loop(true, [0.3, 0.5]), tempfile::tempdir().unwrap());
    for name in ["m.in", "m.csv", "m.json"] {
        let error = model.save(folder.path().join(name)).unwrap_err().to_string();
        assert!(error.contains("parse_degree"), "{error}");
        interval_loop(true, [1.0, 1.0]).save(folder.path().join(name)).unwrap();
    }
}

/// No other test asks for rayon's global pool, so it is free unless the crate has taken it.
#[test]
fn the_global_pool_is_left_to_the_host() {
    let model = RandomModel::new().states(1500).transitions(24_000).generate(Lukasiewicz).unwrap();
    assert!(greatest_simulation(&model, &model).unwrap().is_reflexive());
    rayon::ThreadPoolBuilder::new().num_threads(1).build_global().unwrap();
}
