//! Asks the processor for memory that is about to be read.

/// A place in a slice. It is only for hints, so it may be out of range, and it borrows nothing.
#[derive(Clone, Copy)]
pub(crate) struct Ahead<T>(*const T);

impl<T> Ahead<T> {
    #[inline(always)]
    pub fn of(values: &[T], index: usize) -> Self {
        Self(values.as_ptr().wrapping_add(index))
    }

    /// Starts loading the value that lies `offset` further on.
    #[inline(always)]
    pub fn prefetch(&self, offset: usize) {
        let address = self.0.wrapping_add(offset);
        #[cfg(target_arch = "x86_64")]
        if let Some(sse2) = fearless_simd::Level::baseline().as_sse2() {
            hint(sse2, address.cast());
        }
        let _ = address;
    }
}

/// Starts loading `values[index]`.
#[inline(always)]
pub(crate) fn prefetch<T>(values: &[T], index: usize) {
    Ahead::of(values, index).prefetch(0);
}

#[cfg(target_arch = "x86_64")]
fearless_simd::kernel!(
    #[inline(always)]
    fn hint(_sse2: Sse2, address: *const i8) {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};

        _mm_prefetch::<_MM_HINT_T0>(address);
    }
);
