//! The laws, the paper's lemma on them, and degrees as numbers.

mod costs;
mod declarations;
mod finite;
mod spelling;
mod t_norms;

use fuzzy_kripke::*;
use proptest::prelude::*;

use crate::common::declared::each_declared_lattice;
use crate::common::lattices::{Grid, Point, Sampled, TOP, each_exact_lattice};
use crate::common::seeded;

fn obeys_the_laws<L: Sampled>(l: L) {
    let samples: Vec<_> = (0..=TOP).map(|level| l.sample(level)).collect();
    check_laws(&l, samples.clone()).unwrap();

    let (to, times) = (
        |a: &L::Value, b: &L::Value| l.implies(a, b),
        |a: &L::Value, b: &L::Value| l.multiply(a, b),
    );
    let below =
        |a: L::Value, b: L::Value| assert!(l.leq(&a, &b) || l.close(&a, &b), "{a} ≤ {b} in {l:?}");
    for (a, b, c) in samples
        .iter()
        .flat_map(|a| samples.iter().map(move |b| (a, b)))
        .flat_map(|(a, b)| samples.iter().map(move |c| (a, b, c)))
    {
        assert!(l.close(&to(&l.one(), a), a));
        assert!(l.close(&to(a, &to(b, c)), &to(b, &to(a, c))));
        below(to(a, &to(b, c)), to(&times(a, b), c));
        below(times(a, &to(b, c)), to(&to(a, b), c));
        below(times(a, &to(b, c)), to(b, &times(a, c)));
        for d in &samples {
            below(l.meet(&to(a, c), &to(b, d)), to(&l.meet(a, b), &l.meet(c, d)));
            below(l.meet(&to(a, c), &to(b, d)), to(&l.join(a, b), &l.join(c, d)));
        }
        below(to(a, b), to(&to(c, a), &to(c, b)));
        below(to(a, b), to(&times(c, a), &times(c, b)));
        let (ca, cb) = (times(c, a), times(c, b));
        below(l.biresiduum(a, b), l.meet(&to(&ca, &cb), &to(&cb, &ca)));
    }
}

#[test]
fn every_lattice_obeys_the_laws_and_the_ten_inequalities() {
    each_exact_lattice!(obeys_the_laws());
    each_declared_lattice!(obeys_the_laws());
    obeys_the_laws(Product);
    check_laws(&Grid, Grid::elements()).unwrap();
}

/// `Grid` with one operation or claim spoiled.
#[derive(Clone, Debug, PartialEq)]
struct Spoiled(Law);

impl ResiduatedLattice for Spoiled {
    type Value = Point;

    fn zero(&self) -> Point {
        if self.0 == Law::Bounds { Point(1, 0) } else { Grid.zero() }
    }

    fn one(&self) -> Point {
        Grid.one()
    }

    fn meet(&self, a: &Point, b: &Point) -> Point {
        Grid.meet(a, b)
    }

    fn join(&self, a: &Point, b: &Point) -> Point {
        if self.0 == Law::Join { Grid.one() } else { Grid.join(a, b) }
    }

    fn multiply(&self, a: &Point, b: &Point) -> Point {
        match self.0 {
            Law::Unit => Grid.zero(),
            Law::Commutativity => *a,
            _ => Grid.multiply(a, b),
        }
    }

    fn residuum(&self, a: &Point, b: &Point) -> Point {
        if self.0 == Law::Adjunction { Grid.residuum(b, a) } else { Grid.residuum(a, b) }
    }

    fn structure(&self) -> Structure<Point> {
        if self.0 == Law::Structure { Structure::godel() } else { Structure::general() }
    }
}

#[test]
fn the_checker_names_the_broken_law_and_its_values() {
    for law in
        [Law::Bounds, Law::Join, Law::Unit, Law::Commutativity, Law::Adjunction, Law::Structure]
    {
        assert_eq!(check_laws(&Spoiled(law), Grid::elements()).unwrap_err().law, law);
    }
    let violation = check_laws(&Spoiled(Law::Commutativity), []).unwrap_err();
    assert_eq!(
        violation.to_string(),
        "commutativity (a ⊗ b = b ⊗ a) fails at a = (0, 0), b = (3, 3)"
    );
}

#[test]
fn a_table_is_checked() {
    let refusal = |table: &[&[usize]]| FiniteChain::from_table(table).unwrap_err().to_string();
    assert!(refusal(&[&[0]]).contains("2 elements or more"));
    assert!(refusal(&[&[0, 0], &[0]]).contains("row 1 has 1 entries"));
    assert!(refusal(&[&[7, 0], &[0, 1]]).contains("past the last element"));
    assert!(refusal(&[&[0, 0], &[0, 0]]).contains("neutral"));
    assert!(refusal(&[&[0, 0, 0], &[1, 1, 1], &[0, 1, 2]]).contains("not commutative"));
    assert!(refusal(&[&[0, 0, 0], &[0, 2, 1], &[0, 1, 2]]).contains("not monotone"));
    assert!(
        refusal(&[&[0, 0, 0, 0], &[0, 0, 1, 1], &[0, 1, 1, 2], &[0, 1, 2, 3]])
            .contains("not associative")
    );
}

#[test]
fn degrees_are_read_in_every_spelling() {
    for text in
        ["0.7", ".7", "7e-1", "7E-1", "7/10", "70%", "70 %", "0,7", "+0.70", "0.07e1", " 0.7 "]
    {
        assert_eq!(text.parse::<Degree>().unwrap(), 0.7, "{text}");
        assert_eq!(text.parse::<Rational>().unwrap(), Rational::new(7, 10).unwrap(), "{text}");
    }
    assert_eq!("-0".parse::<Degree>().unwrap().to_string(), "0");
    assert_eq!(Degree::new(-0.0).unwrap().to_string(), "0");
}

#[test]
fn bad_degrees_are_refused_by_cause() {
    use DegreeFault::*;
    let long = format!("0.{}", "1".repeat(100_000));
    for (text, fault) in [
        ("NaN", NotANumber),
        ("inf", NotANumber),
        ("", NotANumber),
        (".", NotANumber),
        ("0.5.1", NotANumber),
        ("1_0/20", NotANumber),
        ("1.5", OutOfRange),
        ("-0.1", OutOfRange),
        ("1.00000000000000000001", OutOfRange),
        ("101%", OutOfRange),
        ("1/0", ZeroDenominator),
        ("1e-999999999", TooLong),
        ("1e99999999999999999999", TooLong),
        (&long, TooLong),
    ] {
        assert_eq!(text.parse::<Degree>().unwrap_err().fault(), fault, "{text:.20}");
        assert_eq!(text.parse::<Rational>().unwrap_err().fault(), fault, "{text:.20}");
    }
    assert_eq!("1e-400".parse::<Degree>().unwrap_err().fault(), Underflow);
    assert_eq!(Godel.parse_degree("1e-400").unwrap_err().fault(), Underflow);
    assert_eq!(Boolean.parse_degree("0.5").unwrap_err().fault(), NotInLattice);
    assert_eq!(Spoiled(Law::Order).parse_degree("0.5").unwrap_err().fault(), NoParser);
}

/// The degree of a loop of `strong` against one of `weak`, from all pairs, one pair and the net.
fn loops<L: ResiduatedLattice>(lattice: &L, strong: &str, weak: &str) -> L::Value {
    let [m, m2] = [strong, weak]
        .map(|degree| KripkeModel::parse(lattice.clone(), &format!("x x r {degree}")).unwrap());
    let degree = greatest_directed_simulation(&m, &m2).unwrap().get(0, 0).unwrap();
    assert_eq!(Solver::new().compare_pairs(&m, &m2, [(0, 0)]).unwrap()[0], degree);
    let net = MinimaxNet::from_models(RelationKind::DirectedSimulation, &m, &m2).unwrap();
    let marking = greatest_marking(&net).unwrap();
    assert_eq!(net.relation_of(&marking).unwrap().get(0, 0).unwrap(), degree);
    degree
}

/// What is wrong with a lattice, by the call that it stopped.
fn fault<T: std::fmt::Debug>(outcome: Result<T>) -> LatticeFault {
    match outcome {
        Err(Error::Lattice(fault)) => fault,
        other => panic!("{other:?}"),
    }
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn lukasiewicz_is_exact_on_nine_decimals(a in 0..=1_000_000_000u64, b in 0..=1_000_000_000u64) {
        const ONE: u64 = 1_000_000_000;
        let degree = |n: u64| format!("{}.{:09}", n / ONE, n % ONE).parse::<Degree>().unwrap();
        prop_assert_eq!(Lukasiewicz.multiply(&degree(a), &degree(b)), degree((a + b).saturating_sub(ONE)));
        prop_assert_eq!(Lukasiewicz.residuum(&degree(a), &degree(b)), degree(ONE.min(ONE + b - a)));
    }

    #[test]
    fn any_float_survives_printing_and_multiplying_by_one(bits in 0..=1f64.to_bits(), plain in 0.0..=1.0f64, digits in "[0-9]{1,25}") {
        for degree in [f64::from_bits(bits), plain].map(|value| Degree::new(value).unwrap()) {
            prop_assert_eq!(degree.to_string().parse::<Degree>().unwrap(), degree);
            prop_assert_eq!(Lukasiewicz.multiply(&degree, &Degree::ONE), degree);
            prop_assert_eq!(Product.multiply(&degree, &Degree::ONE), degree);
        }
        let text = format!("0.{digits}");
        prop_assert_eq!(text.parse::<Degree>().unwrap(), text.parse::<f64>().unwrap());
    }
}
