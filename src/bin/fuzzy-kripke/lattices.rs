//! Lattices chosen at run time, so that the commands are compiled once for each type of degree.

use fuzzy_kripke::{
    Archimedean, Boolean, Costs, Degree, DegreeError, ExactGodel, ExactLukasiewicz, ExactProduct,
    FiniteChain, Godel, Lukasiewicz, NilpotentMinimum, OrdinalSum, Product, Rational,
    ResiduatedLattice, Structure,
};

use crate::Outcome;
use crate::args::Command;
use crate::commands::run;

macro_rules! one_of {
    ($name:ident: $value:ty, $may_have_scale:literal = $($variant:ident($lattice:ty)),*) => {
        #[derive(Clone, Debug, PartialEq)]
        pub(crate) enum $name {
            $($variant($lattice)),*
        }

        impl ResiduatedLattice for $name {
            const MAY_HAVE_SCALE: bool = $may_have_scale;

            type Value = $value;

            one_of!(@pass [$($variant)*] zero() -> $value);
            one_of!(@pass [$($variant)*] one() -> $value);
            one_of!(@pass [$($variant)*] meet(a: &$value, b: &$value) -> $value);
            one_of!(@pass [$($variant)*] join(a: &$value, b: &$value) -> $value);
            one_of!(@pass [$($variant)*] multiply(a: &$value, b: &$value) -> $value);
            one_of!(@pass [$($variant)*] residuum(a: &$value, b: &$value) -> $value);
            one_of!(@pass [$($variant)*] leq(a: &$value, b: &$value) -> bool);
            one_of!(@pass [$($variant)*] contains(a: &$value) -> bool);
            one_of!(@pass [$($variant)*] parse_degree(text: &str) -> Result<$value, DegreeError>);
            one_of!(@pass [$($variant)*] to_f64(a: &$value) -> Option<f64>);
            one_of!(@pass [$($variant)*] structure() -> Structure<$value>);
        }
    };
    (@pass $variants:tt $method:ident($($arg:ident: $type:ty),*) -> $result:ty) => {
        #[inline]
        fn $method(&self, $($arg: $type),*) -> $result {
            one_of!(@call self $variants $method ($($arg),*))
        }
    };
    (@call $self:ident [$($variant:ident)*] $method:ident $args:tt) => {
        match $self {
            $(Self::$variant(lattice) => lattice.$method $args),*
        }
    };
}

one_of!(Floating: Degree, true =
    Godel(Godel), Product(Product), Lukasiewicz(Lukasiewicz), Boolean(Boolean),
    Archimedean(Archimedean), NilpotentMinimum(NilpotentMinimum), Sum(OrdinalSum));
one_of!(Exact: Rational, false =
    Godel(ExactGodel), Product(ExactProduct), Lukasiewicz(ExactLukasiewicz), Chain(FiniteChain));

#[derive(clap::Args)]
pub(crate) struct Choice {
    /// godel (G), product (P), lukasiewicz (L), boolean, hamacher:G, yager:P, schweizer-sklar:P,
    /// nilpotent-minimum, cost, an ordinal sum such as sum:0..0.5=L,0.6..1=hamacher:0, or a finite
    /// chain: godel:N, lukasiewicz:N, or table:ROW/ROW/… such as table:0,0,0/0,0,1/0,1,2
    #[arg(long, short, global = true, default_value = "godel", value_parser = lattice)]
    lattice: Named,
    /// Compute with rationals, and print fractions
    #[arg(long, global = true)]
    exact: bool,
}

#[derive(Clone)]
enum Named {
    Floating(Floating),
    Chain(FiniteChain),
    Costs,
}

impl Choice {
    pub fn run(self, command: &Command) -> Outcome {
        const NOT_EXACT: &str = "`--exact` is for godel, product, lukasiewicz and finite chains";
        match (self.lattice, self.exact) {
            (Named::Chain(chain), _) => run(Exact::Chain(chain), command),
            (Named::Costs, false) => run(Costs, command),
            (Named::Costs, true) => Err(NOT_EXACT.into()),
            (Named::Floating(lattice), false) => run(lattice, command),
            (Named::Floating(lattice), true) => match lattice {
                Floating::Godel(_) => run(Exact::Godel(ExactGodel), command),
                Floating::Product(_) => run(Exact::Product(ExactProduct), command),
                Floating::Lukasiewicz(_) => run(Exact::Lukasiewicz(ExactLukasiewicz), command),
                Floating::Boolean(_) => run(lattice, command),
                Floating::Archimedean(_) | Floating::NilpotentMinimum(_) | Floating::Sum(_) => {
                    Err(NOT_EXACT.into())
                }
            },
        }
    }
}

fn lattice(text: &str) -> Outcome<Named> {
    let text = text.to_lowercase().replace('ö', "o").replace('ł', "l").replace('–', "-");
    let generated = |made: fuzzy_kripke::Result<_>| made.map(Floating::Archimedean);
    let text = text.trim();
    Ok(Named::Floating(match text.split_once(':').unwrap_or((text, "")) {
        ("godel" | "goedel" | "g", "") => Floating::Godel(Godel),
        ("product" | "p", "") => Floating::Product(Product),
        ("lukasiewicz" | "l", "") => Floating::Lukasiewicz(Lukasiewicz),
        ("boolean", "") => Floating::Boolean(Boolean),
        ("nilpotent-minimum", "") => Floating::NilpotentMinimum(NilpotentMinimum),
        ("hamacher", gamma) => generated(Archimedean::hamacher(number(gamma)?))?,
        ("yager", p) => generated(Archimedean::yager(number(p)?))?,
        ("schweizer-sklar", p) => generated(Archimedean::schweizer_sklar(number(p)?))?,
        ("sum", parts) => Floating::Sum(parts.split(',').try_fold(OrdinalSum::new(), with_part)?),
        ("cost" | "costs", "") => return Ok(Named::Costs),
        ("godel" | "goedel" | "g", length) => {
            return Ok(Named::Chain(FiniteChain::godel(length.parse()?)?));
        }
        ("lukasiewicz" | "l", length) => {
            return Ok(Named::Chain(FiniteChain::lukasiewicz(length.parse()?)?));
        }
        ("table", rows) => return Ok(Named::Chain(table(rows)?)),
        _ => {
            return Err("expected godel, product, lukasiewicz, boolean, hamacher:G, yager:P, \
                        schweizer-sklar:P, nilpotent-minimum, sum:PARTS, cost, godel:N, \
                        lukasiewicz:N or table:ROWS"
                .into());
        }
    }))
}

/// A decimal, or a fraction such as `1/3`.
fn number(text: &str) -> Outcome<f64> {
    let (above, below) = text.split_once('/').unwrap_or((text, "1"));
    match (above.trim().parse::<f64>(), below.trim().parse::<f64>()) {
        (Ok(above), Ok(below)) => Ok(above / below),
        _ => Err(format!("expected a number, as in yager:2 or 0..0.5, found {text:?}").into()),
    }
}

fn with_part(sum: OrdinalSum, part: &str) -> Outcome<OrdinalSum> {
    let malformed = || format!("expected LOW..HIGH=LATTICE, found {part:?}");
    let (interval, name) = part.split_once('=').ok_or_else(malformed)?;
    let (low, high) = interval.split_once("..").ok_or_else(malformed)?;
    match lattice(name)? {
        Named::Floating(Floating::Boolean(_)) | Named::Chain(_) | Named::Costs => {
            Err(format!("a part of a sum must be a t-norm on all of [0, 1], not {name:?}").into())
        }
        Named::Floating(part) => Ok(sum.with(number(low)?..number(high)?, part)?),
    }
}

fn table(rows: &str) -> Outcome<FiniteChain> {
    let row = |row: &str| row.split(',').map(|entry| entry.trim().parse()).collect();
    let rows: Vec<Vec<usize>> = rows.split('/').map(row).collect::<Result<_, _>>()?;
    Ok(FiniteChain::from_table(&rows)?)
}
