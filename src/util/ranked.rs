//! A heap entry whose order is chosen at run time.

use std::cmp::Ordering;

/// A node with a value. Values that `leq` cannot compare count as equal.
pub(crate) struct Ranked<'a, V, F> {
    pub leq: &'a F,
    pub value: V,
    pub node: usize,
}

impl<V, F: Fn(&V, &V) -> bool> Ord for Ranked<'_, V, F> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        (self.leq)(&other.value, &self.value).cmp(&(self.leq)(&self.value, &other.value))
    }
}

impl<V, F: Fn(&V, &V) -> bool> PartialOrd for Ranked<'_, V, F> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<V, F: Fn(&V, &V) -> bool> PartialEq for Ranked<'_, V, F> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<V, F: Fn(&V, &V) -> bool> Eq for Ranked<'_, V, F> {}
