//! Lattices chosen at run time, so that the commands are compiled once for each type of degree.

use fuzzy_kripke::{
    Boolean, Degree, DegreeError, ExactGodel, ExactLukasiewicz, ExactProduct, FiniteChain, Godel,
    Lukasiewicz, Product, Rational, ResiduatedLattice, Structure,
};

macro_rules! one_of {
    ($name:ident: $value:ty = $($variant:ident($lattice:ty)),*) => {
        #[derive(Clone, Debug, PartialEq)]
        pub(crate) enum $name {
            $($variant($lattice)),*
        }

        impl ResiduatedLattice for $name {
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

one_of!(Floating: Degree = Godel(Godel), Product(Product), Lukasiewicz(Lukasiewicz), Boolean(Boolean));
one_of!(Exact: Rational = Godel(ExactGodel), Product(ExactProduct), Lukasiewicz(ExactLukasiewicz), Chain(FiniteChain));
