//! The parsers of degrees, programs and formulas. Whatever is read must print and read back.
#![no_main]

use fuzzy_kripke::{Degree, Formula, KripkeModel, Product, Program, Rational};

fn reads_back<T>(text: &str) -> Option<T>
where
    T: std::str::FromStr + ToString + PartialEq,
{
    let value: T = text.parse().ok()?;
    assert!(value.to_string().parse().is_ok_and(|again: T| again == value));
    Some(value)
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    reads_back::<Degree>(text);
    reads_back::<Rational>(text);
    reads_back::<Program<Product>>(text);
    if let Some(formula) = reads_back::<Formula<Product>>(text) {
        let model: KripkeModel<Product> = "x y a 0.5\ny x a 1\ny p 0.3".parse().unwrap();
        let _ = formula.evaluate(&model);
    }
});
