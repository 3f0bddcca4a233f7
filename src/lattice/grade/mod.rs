//! The crate's own numbers, in which every algorithm is written.
//!
//! A [`Grade`] is a degree of any lattice with its type erased, and [`Grades`] is that lattice. Only
//! [`Packed`] knows the type, so only it is compiled again for each lattice. It gives a degree one of
//! three forms:
//!
//! | degree | grade | an operation is |
//! | --- | --- | --- |
//! | one float | its bits | inlined over this crate's lattices, and else a call |
//! | among the first few hundred of another type | its number | looked up, after the first time |
//! | any other | a pointer | a call and an allocation |

mod grades;
mod numbering;
mod packed;

use std::any::Any;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

pub(crate) use grades::Grades;
pub(crate) use packed::Packed;

/// A degree that only its [`Grades`] can read. Each degree has one form, so equal grades are equal
/// degrees.
#[derive(Clone)]
pub(crate) enum Grade {
    Word(u64),
    Shared(Arc<Hashed<dyn Boxed>>),
}

/// A value with its hash, which settles nearly every comparison of unequal values.
pub(crate) struct Hashed<V: ?Sized> {
    hash: u64,
    /// About what it takes on the heap.
    bytes: usize,
    value: V,
}

/// A degree of any type.
pub(crate) trait Boxed: Any + fmt::Debug + Send + Sync {
    fn equals(&self, other: &dyn Any) -> bool;
}

impl<V: Any + Eq + fmt::Debug + Send + Sync> Boxed for V {
    fn equals(&self, other: &dyn Any) -> bool {
        other.downcast_ref() == Some(self)
    }
}

impl Grade {
    #[inline]
    pub fn heap_bytes(&self) -> usize {
        if let Self::Shared(shared) = self { shared.bytes } else { 0 }
    }
    /// The word of a grade that is known to be one.
    #[inline]
    fn word(&self) -> u64 {
        let Self::Word(word) = self else { unreachable!("a grade of another lattice") };
        *word
    }
}

impl PartialEq for Grade {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Word(a), Self::Word(b)) => a == b,
            (Self::Shared(a), Self::Shared(b)) => {
                a.hash == b.hash && (Arc::ptr_eq(a, b) || a.value.equals(&b.value))
            }
            (Self::Word(_), Self::Shared(_)) | (Self::Shared(_), Self::Word(_)) => false,
        }
    }
}

impl Eq for Grade {}

impl Hash for Grade {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(match self {
            Self::Word(word) => *word,
            Self::Shared(shared) => shared.hash,
        });
    }
}

impl fmt::Debug for Grade {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Word(word) => write!(f, "#{word}"),
            Self::Shared(shared) => shared.value.fmt(f),
        }
    }
}

/// This is no text for a user, who is shown a degree only after it is unpacked.
impl fmt::Display for Grade {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{ExactProduct, Rational, ResiduatedLattice};

    /// There are more degrees than numbers, and each operation is asked twice.
    #[test]
    fn every_form_of_a_grade_computes_as_its_degree_does() {
        let packed = Packed::new(ExactProduct);
        let grades = Grades::of(&packed);
        let degrees: Vec<Rational> = (0..=900).map(|k| Rational::new(k, 900).unwrap()).collect();
        let all: Vec<Grade> = degrees.iter().map(|degree| packed.pack(degree.clone())).collect();
        assert!(all.iter().any(|grade| matches!(grade, Grade::Shared(_))));
        for at in (0..2 * all.len()).map(|at| at % all.len()) {
            let other = at * 7 % all.len();
            let (a, b, x, y) = (&degrees[at], &degrees[other], &all[at], &all[other]);
            assert_eq!(grades.multiply(x, y), packed.pack(ExactProduct.multiply(a, b)));
            assert_eq!(*packed.unpack(&grades.residuum(x, y)), ExactProduct.residuum(a, b));
            assert_eq!(grades.meet(x, y), packed.pack(a.min(b).clone()));
            assert_eq!(grades.join(x, y), packed.pack(a.max(b).clone()));
            assert_eq!((grades.leq(x, y), x == y), (a <= b, a == b));
        }
    }
}
