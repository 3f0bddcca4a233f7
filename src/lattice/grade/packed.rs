//! The way between the degrees of one lattice and their grades.

use std::any::{Any, TypeId};
use std::borrow::Cow;
use std::fmt;
use std::hash::BuildHasher;
use std::sync::Arc;

use super::numbering::Numbering;
use super::{Boxed, Grade, Hashed};
use crate::lattice::structure::codec::Codec;
use crate::lattice::structure::piece::{Erased, Operation};
use crate::lattice::{Cost, Degree, ResiduatedLattice};
use crate::util::memory;

/// A lattice with the grades of its degrees. Those mean nothing to another `Packed`, even of the
/// same lattice.
pub(crate) struct Packed<L> {
    lattice: L,
    /// `None` if a degree is one float.
    numbering: Option<Numbering>,
}

/// `value`, if its type is `W`. The compiler decides this.
#[inline(always)]
fn cast<W: Any + Clone>(value: &dyn Any) -> Option<W> {
    value.downcast_ref().cloned()
}

impl<L: ResiduatedLattice> Packed<L> {
    pub fn new(lattice: L) -> Arc<Self> {
        let floats = [TypeId::of::<Degree>(), TypeId::of::<Cost>()];
        let is_float = floats.contains(&TypeId::of::<L::Value>());
        Arc::new(Self { lattice, numbering: (!is_float).then(Numbering::new) })
    }

    pub fn lattice(&self) -> &L {
        &self.lattice
    }

    pub(super) fn has_numbers(&self) -> bool {
        self.numbering.is_some()
    }

    fn numbering(&self) -> &Numbering {
        self.numbering.as_ref().expect("a degree that is no float has a numbering")
    }

    #[inline]
    pub fn pack(&self, value: L::Value) -> Grade {
        match cast(&value).map(Degree::to_f64).or(cast(&value).map(Cost::to_f64)) {
            Some(float) => Grade::Word(float.to_bits()),
            None => self.pack_any(value),
        }
    }

    #[inline(never)]
    fn pack_any(&self, value: L::Value) -> Grade {
        let hash = foldhash::fast::FixedState::default().hash_one(&value);
        let copy =
            || Box::new(Hashed { hash, bytes: 0, value: value.clone() }) as Box<Hashed<dyn Boxed>>;
        match self.numbering().find(hash, &|other| other.equals(&value), &copy) {
            Some(number) => Grade::Word(number),
            None => {
                Grade::Shared(Arc::new(Hashed { hash, bytes: memory::spend_on(&value), value }))
            }
        }
    }

    #[inline]
    pub fn unpack<'a>(&'a self, grade: &'a Grade) -> Cow<'a, L::Value> {
        let boxed: &dyn Any = match grade {
            &Grade::Word(word) => {
                let float = f64::from_bits(word);
                if let Some(value) = cast(&Degree::clamped(float)).or(cast(&Cost::of(float))) {
                    return Cow::Owned(value);
                }
                self.numbering().degree(word)
            }
            Grade::Shared(shared) => &shared.value,
        };
        Cow::Borrowed(boxed.downcast_ref().expect("a grade of another lattice"))
    }

    pub fn codec(self: &Arc<Self>) -> Codec<Grade, L::Value> {
        let (there, back) = (self.clone(), self.clone());
        Codec::new(move |grade| there.unpack(grade).into_owned(), move |value| back.pack(value))
    }
}

impl<L: ResiduatedLattice> Erased<Grade> for Packed<L> {
    fn bottom(&self) -> Grade {
        self.pack(self.lattice.zero())
    }

    fn top(&self) -> Grade {
        self.pack(self.lattice.one())
    }

    fn apply(&self, operation: Operation, a: &Grade, b: &Grade) -> Grade {
        let (first, second) = (self.unpack(a), self.unpack(b));
        // An operand is packed already.
        match operation.apply(&self.lattice, &first, &second) {
            result if result == *first => a.clone(),
            result if result == *second => b.clone(),
            result => self.pack(result),
        }
    }

    fn is_below(&self, a: &Grade, b: &Grade) -> bool {
        self.lattice.leq(&self.unpack(a), &self.unpack(b))
    }

    fn has(&self, grade: &Grade) -> bool {
        self.lattice.contains(&self.unpack(grade))
    }

    fn number(&self, grade: &Grade) -> Option<f64> {
        self.lattice.to_f64(&self.unpack(grade))
    }

    fn origin(&self) -> &dyn Any {
        &self.lattice
    }

    fn has_origin(&self, origin: &dyn Any) -> bool {
        origin.downcast_ref() == Some(&self.lattice)
    }

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.lattice.fmt(f)
    }
}
