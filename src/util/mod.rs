//! Small tools that know nothing of lattices or models.

pub(crate) mod both;
pub(crate) mod components;
pub(crate) mod groups;
pub(crate) mod lines;
pub(crate) mod memory;
pub(crate) mod names;
pub(crate) mod parallel;
pub(crate) mod prefetch;
pub(crate) mod ranked;
pub(crate) mod simd;
pub(crate) mod sort;

pub(crate) type IndexSet<T> = indexmap::IndexSet<T, foldhash::fast::RandomState>;
pub(crate) type IndexMap<K, V> = indexmap::IndexMap<K, V, foldhash::fast::RandomState>;

/// Declares a 32-bit index type.
macro_rules! index_type {
    ($(#[$meta:meta])* $vis:vis $name:ident) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $vis struct $name(u32);

        impl $name {
            /// Callers keep their counts within 32 bits.
            #[inline]
            pub(crate) fn new(index: usize) -> Self {
                debug_assert!(u32::try_from(index).is_ok());
                Self(index as u32)
            }

            /// The position, counted from 0.
            #[inline]
            $vis fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}
pub(crate) use index_type;
