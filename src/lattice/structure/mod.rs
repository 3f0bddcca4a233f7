//! What a lattice declares about itself, to get a fast path.

pub(crate) mod codec;
pub(crate) mod declaration;
pub(super) mod generator;
pub(crate) mod measure;
pub(crate) mod piece;
pub(crate) mod rounding;
pub(crate) mod tables;
pub(super) mod traits;

use std::fmt;
use std::sync::Arc;

use self::codec::Codec;
use self::generator::Generator;
use self::measure::Measure;
use self::piece::{Factors, Piece, Summand};
use self::tables::{Level, Tables};
use super::loss::{Loss, Losses};
use super::{Degree, Rational, Traits, Value};

/// A lattice's claim to be one of the structures that the engine knows.
///
/// | yours is | declare | the engine then |
/// | --- | --- | --- |
/// | a chain whose `⊗` is the minimum | [`godel`](Self::godel) | works on ranks, in vectors |
/// | a t-norm with an additive generator | [`generated`](Self::generated) | works on costs, in vectors, and jumps |
/// | exact, with shortfalls that add up to a cap | [`lukasiewicz`](Self::lukasiewicz) | works on numerators, in vectors, and jumps |
/// | an exact, cancellative chain | [`product`](Self::product) | jumps over losing cycles |
/// | anything else in floating point | [`rounded`](Self::rounded), [`rounded_by`](Self::rounded_by) | allows the tolerance |
/// | anything else | [`general`](Self::general) | assumes only the laws |
///
/// A lattice that wraps another can pass its claim on. [`check_laws`](crate::check_laws) tests the
/// claim, and each solving call tries it on some of the models' degrees. A false claim that slips
/// past both gives wrong results.
pub struct Structure<V> {
    pub(crate) form: Form<V>,
}

/// A numerator and a denominator.
pub(crate) type Fraction = (u64, u64);

/// Moves a value towards the top by so much, or by a negative amount towards the bottom.
pub(crate) type Shift<V> = Arc<dyn Fn(&V, f64) -> V + Send + Sync>;

/// A claim, with the way to the numbers that it speaks of.
pub(crate) enum Form<V> {
    General,
    Godel,
    Cancellative,
    /// Exact products. The codec gives the nearest `f64` of a value, and the exact value of an `f64`.
    Ratios(Codec<V, f64>),
    Fractions(Codec<V, Option<Fraction>, Fraction>),
    /// Floating point, with nothing known about `⊗`.
    Rounded(Shift<V>),
    /// Floating point, in which `a ⊗ b` is 0 if `a ≤ ¬b`, and else the minimum.
    Nilpotent(Shift<V>),
    /// Whole numbers that add up: the [scale](crate::door::Scale) of a generator.
    Losses(Codec<V, Loss>, Losses),
    /// Floating point, in which `⊗` adds what the measure says that the degrees cost.
    Additive(Codec<V, f64>, Measure),
    Tabulated(Codec<V, Level>, Arc<Tables>),
    /// An ordinal sum, whose summands cover the whole chain from the lowest up. It has numbers if they
    /// round when they are scaled into an interval.
    Sum(Option<Codec<V, f64>>, Arc<[Summand<V>]>),
    Factors(Arc<Factors<V>>),
}

impl<V> Structure<V> {
    pub(crate) fn of(form: Form<V>) -> Self {
        Self { form }
    }

    pub(crate) fn traits(&self) -> Traits {
        match &self.form {
            Form::General | Form::Rounded(_) | Form::Sum(..) | Form::Factors(_) => Traits::GENERAL,
            Form::Godel => Traits::MINIMUM,
            Form::Fractions(_) => Traits::CAPPED,
            Form::Additive(_, measure) if measure.cap().is_finite() => Traits::CAPPED,
            Form::Cancellative | Form::Ratios(_) | Form::Additive(..) => Traits::UNCAPPED,
            Form::Losses(_, losses) => losses.traits(),
            Form::Tabulated(..) | Form::Nilpotent(_) => Traits::FINITE,
        }
    }

    /// The summands or the factors, if there are any.
    pub(crate) fn pieces(&self) -> Vec<&Piece<V>> {
        match &self.form {
            Form::General
            | Form::Godel
            | Form::Cancellative
            | Form::Ratios(_)
            | Form::Fractions(_)
            | Form::Rounded(_)
            | Form::Nilpotent(_)
            | Form::Losses(..)
            | Form::Additive(..)
            | Form::Tabulated(..) => Vec::new(),
            Form::Sum(_, summands) => summands.iter().map(|summand| &summand.piece).collect(),
            Form::Factors(factors) => factors.pieces.iter().collect(),
        }
    }

    /// Whether this claim, or that of a piece at any depth, is `wanted`.
    pub(crate) fn has(&self, wanted: &dyn Fn(&Form<V>) -> bool) -> bool
    where
        V: Value,
    {
        wanted(&self.form) || self.pieces().into_iter().any(|piece| piece.claim().has(wanted))
    }

    /// Whether some problems are computed in a [scale](crate::door::Scale), or this is one.
    pub(crate) fn may_need_scale(&self) -> bool
    where
        V: Value,
    {
        self.has(&|form| {
            matches!(
                form,
                Form::Additive(_, Measure::Generated(_) | Measure::Identity) | Form::Losses(..)
            )
        })
    }

    /// Whether the order is known to be linear.
    pub(crate) fn is_linear(&self) -> bool {
        match &self.form {
            Form::General | Form::Rounded(_) | Form::Tabulated(..) | Form::Factors(_) => false,
            Form::Godel
            | Form::Cancellative
            | Form::Ratios(_)
            | Form::Fractions(_)
            | Form::Additive(..)
            | Form::Losses(..)
            | Form::Nilpotent(_)
            | Form::Sum(..) => true,
        }
    }

    /// No claim. The engine uses a work list, and gives up on a degree that never stops falling.
    pub fn general() -> Self {
        Self::of(Form::General)
    }

    /// The order is linear and `⊗` is the minimum. The engine works on ranks, in vectors.
    pub fn godel() -> Self {
        Self::of(Form::Godel)
    }

    /// The order is linear, no operation rounds, and `a ⇒ (a ⊗ b)` is `b` unless `a` is 0. Exact
    /// products are like that, and so are integer costs. The engine jumps over losing cycles.
    pub fn product() -> Self {
        Self::of(Form::Cancellative)
    }

    /// The values are fractions in `[0, 1]`, `⊗` is `max(0, a + b − 1)`, and no operation rounds.
    /// The engine jumps over losing cycles, and works in vectors when a common denominator fits.
    ///
    /// `to_fraction` gives a numerator and a denominator, or `None` if they are too large.
    /// `from_fraction` is its inverse; the denominator that it gets divides the least common
    /// multiple of those given.
    pub fn lukasiewicz(
        to_fraction: fn(&V) -> Option<(u64, u64)>,
        from_fraction: fn(u64, u64) -> V,
    ) -> Self
    where
        V: 'static,
    {
        Self::of(Form::Fractions(Codec::new(to_fraction, move |(above, below)| {
            from_fraction(above, below)
        })))
    }
}

impl<V: 'static> Structure<V> {
    /// As [`rounded`](Structure::rounded), for values other than [`Degree`], such as intervals.
    ///
    /// `shift(value, by)` must move each number in `value` by `by`: towards the lattice's top if `by`
    /// is positive, and else towards its bottom, but not beyond either.
    ///
    /// ```
    /// use fuzzy_kripke::{Degree, Structure};
    ///
    /// let claim = Structure::rounded_by(|ends: &[Degree; 2], by| {
    ///     ends.map(|end| Degree::clamped(end.to_f64() + by))
    /// });
    /// ```
    pub fn rounded_by(shift: impl Fn(&V, f64) -> V + Send + Sync + 'static) -> Self {
        Self::of(Form::Rounded(Arc::new(shift)))
    }
}

impl Structure<Degree> {
    /// The operations are computed in floating point, and nothing more is claimed.
    ///
    /// The engine uses a work list, and treats a loss under [`Solver::tolerance`] as none. It does
    /// not jump, so a cycle that loses slowly still ends in [`Error::NotConverged`].
    ///
    /// [`Solver::tolerance`]: crate::Solver::tolerance
    /// [`Error::NotConverged`]: crate::Error::NotConverged
    pub fn rounded() -> Self {
        Self::rounded_by(shift_degree)
    }

    pub(in crate::lattice) fn nilpotent() -> Self {
        Self::of(Form::Nilpotent(Arc::new(shift_degree)))
    }

    /// `a ⊗ b` is `inverse(min(generator(0), generator(a) + generator(b)))`, up to rounding. The
    /// engine works on the generator's values, in vectors, and jumps over losing cycles.
    ///
    /// The two functions are as for [`Archimedean::new`](crate::Archimedean::new), which makes a
    /// whole lattice of them.
    pub fn generated(
        generator: impl Fn(f64) -> f64 + Send + Sync + 'static,
        inverse: impl Fn(f64) -> f64 + Send + Sync + 'static,
    ) -> Self {
        Self::additive(Measure::Generated(Generator::new(generator, inverse)))
    }

    pub(in crate::lattice) fn additive(measure: Measure) -> Self {
        Self::of(Form::Additive(Degree::numbers(), measure))
    }
}

fn shift_degree(degree: &Degree, by: f64) -> Degree {
    Degree::clamped(degree.to_f64() + by)
}

impl Structure<Rational> {
    pub(in crate::lattice) fn rational_product() -> Self {
        Self::of(Form::Ratios(Codec::new(Rational::to_f64, Rational::of_binary)))
    }

    pub(in crate::lattice) fn rational_lukasiewicz() -> Self {
        Self::lukasiewicz(Rational::to_fraction, Rational::of)
    }
}

impl<W> Structure<W> {
    /// The same claim for the values that `outer` turns into these.
    pub(in crate::lattice) fn through<V: Value>(&self, outer: &Codec<V, W>) -> Structure<V>
    where
        W: Value,
    {
        let shifted = |shift: &Shift<W>| -> Shift<V> {
            let (shift, outer) = (shift.clone(), outer.clone());
            Arc::new(move |value, by| outer.decode(shift(&outer.encode(value), by)))
        };
        Structure::of(match &self.form {
            Form::General => Form::General,
            Form::Godel => Form::Godel,
            Form::Cancellative => Form::Cancellative,
            Form::Ratios(numbers) => Form::Ratios(numbers.through(outer)),
            Form::Fractions(fractions) => Form::Fractions(fractions.through(outer)),
            Form::Rounded(shift) => Form::Rounded(shifted(shift)),
            Form::Nilpotent(shift) => Form::Nilpotent(shifted(shift)),
            Form::Losses(codec, losses) => Form::Losses(codec.through(outer), losses.clone()),
            Form::Additive(numbers, measure) => {
                Form::Additive(numbers.through(outer), measure.clone())
            }
            Form::Tabulated(levels, tables) => {
                Form::Tabulated(levels.through(outer), tables.clone())
            }
            Form::Sum(numbers, summands) => {
                let summands = summands.iter().map(|summand| Summand {
                    piece: summand.piece.through(outer),
                    width: summand.width,
                });
                Form::Sum(
                    numbers.as_ref().map(|numbers| numbers.through(outer)),
                    summands.collect(),
                )
            }
            Form::Factors(factors) => Form::Factors(Arc::new(factors.through(outer))),
        })
    }
}

impl<V> Clone for Structure<V> {
    fn clone(&self) -> Self {
        Self::of(match &self.form {
            Form::General => Form::General,
            Form::Godel => Form::Godel,
            Form::Cancellative => Form::Cancellative,
            Form::Ratios(numbers) => Form::Ratios(numbers.clone()),
            Form::Fractions(codec) => Form::Fractions(codec.clone()),
            Form::Rounded(shift) => Form::Rounded(shift.clone()),
            Form::Nilpotent(shift) => Form::Nilpotent(shift.clone()),
            Form::Losses(codec, losses) => Form::Losses(codec.clone(), losses.clone()),
            Form::Additive(numbers, measure) => Form::Additive(numbers.clone(), measure.clone()),
            Form::Tabulated(levels, tables) => Form::Tabulated(levels.clone(), tables.clone()),
            Form::Sum(numbers, summands) => Form::Sum(numbers.clone(), summands.clone()),
            Form::Factors(factors) => Form::Factors(factors.clone()),
        })
    }
}

impl<V> fmt::Debug for Structure<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Structure").finish_non_exhaustive()
    }
}
