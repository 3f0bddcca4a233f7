//! Distances between weighted systems, alone and beside a second lattice.

use fuzzy_kripke::*;

use super::loops;

fn distance(left: &str, right: &str) -> f64 {
    let [m, m2] = [left, right].map(|text| text.parse::<KripkeModel<Costs>>().unwrap());
    greatest_simulation(&m, &m2).unwrap().get(0, 0).unwrap().to_f64()
}

fn path(costs: &[&str]) -> String {
    costs.iter().enumerate().map(|(x, cost)| format!("{x} {} r {cost}\n", x + 1)).collect()
}

#[test]
fn zero_is_the_best_and_what_is_missing_is_infinite() {
    assert_eq!(distance("x y r 0", "u v r 1"), 1.0);
    assert_eq!(distance("x y r 1", "u v r 0"), 0.0);
    assert_eq!(distance("x y r 1", "u v r inf"), f64::INFINITY);
    assert_eq!(loops(&Costs, "0", "0.000000001"), Cost::INFINITE);
    assert_eq!(loops(&Costs, "4", "4"), Cost::FREE);
}

#[test]
fn decimals_add_exactly_and_any_range_is_kept() {
    assert_eq!(distance(&path(&["0", "0"]), &path(&["0.1", "0.2"])), 0.3);
    assert_eq!(distance(&path(&["1e300", "0"]), &path(&["1e300", "1e-9"])), 1e-9);
    assert_eq!(distance(&path(&["0"]), &path(&["1e-300"])), 1e-300);
    assert_eq!(distance(&path(&["0.25", "1e18"]), &path(&["0.75", "1e18"])), 0.5);
    // The sum leaves a lane that each cost fits.
    assert_eq!(distance(&path(&["0"; 3000]), "0 0 r 9e15"), 2.7e19);
    assert_eq!(distance(&path(&["0"; 2]), &path(&["1e308"; 2])), f64::MAX);
}

#[test]
fn costs_read_back_and_bad_ones_are_refused_by_cause() {
    for text in ["0", "1", "2.5", "inf", "1e300", "1e-300"] {
        assert_eq!(text.parse::<Cost>().unwrap().to_string(), text);
    }
    assert_eq!("∞".parse(), Ok(Cost::INFINITE));
    use DegreeFault::*;
    for (text, fault) in
        [("-1", NegativeCost), ("NaN", NotANumber), ("1e400", Overflow), ("1e-400", Underflow)]
    {
        assert_eq!(text.parse::<Cost>().unwrap_err().fault(), fault);
    }
    assert_eq!(Cost::new(f64::NEG_INFINITY).unwrap_err().fault(), NegativeCost);
}

#[test]
fn each_factor_of_a_pair_gets_its_own_jumps() {
    let both = DirectProduct(Lukasiewicz, DirectProduct(Godel, Costs));
    let limit = loops(&both, r#""(0.5, (0.9, 0))""#, r#""(0.499999999, (0.8, 1e-9))""#);
    assert_eq!(limit.to_string(), "(0.5, (0.8, inf))");
}

#[test]
fn a_pair_is_read_in_one_way_or_not_at_all() {
    let read = |text| DirectProduct(Godel, Costs).parse_degree(text).map(|pair| pair.to_string());
    for text in ["(0.5, 2.5)", "(0.5,2.5)", "(0,5, 2,5)", " ( 1/2 , 2.5 ) "] {
        assert_eq!(read(text).unwrap(), "(0.5, 2.5)");
    }
    assert!(["(0,1,5)", "0.5", "(0.5)", "(0.5, 1, 2)"].into_iter().all(|text| read(text).is_err()));
    assert_eq!(read("(2, 1)").unwrap_err().fault(), DegreeFault::OutOfRange);
}
