//! Chooses an instruction set at run time.
//!
//! Vector loops count their tiles and do not zip them. Under `lto = "off"`, `zip` is a call,
//! which takes the tiles out of their registers and can triple the time.

/// Evaluates `$body` with `$simd` bound to the best instruction set of `$level` that is worth its
/// compile time: AVX-512, AVX2, or the target's baseline.
#[cfg(target_arch = "x86_64")]
macro_rules! vectorised {
    ($level:expr, $simd:ident => $body:expr) => {
        if let Some($simd) = $level.as_avx512() {
            fearless_simd::Simd::vectorize(
                $simd,
                #[inline(always)]
                || $body,
            )
        } else if let Some($simd) = $level.as_avx2() {
            fearless_simd::Simd::vectorize(
                $simd,
                #[inline(always)]
                || $body,
            )
        } else {
            let $simd = fearless_simd::Level::baseline().as_sse2().expect("x86-64 has SSE2");
            $body
        }
    };
}

#[cfg(not(target_arch = "x86_64"))]
macro_rules! vectorised {
    ($level:expr, $simd:ident => $body:expr) => {
        fearless_simd::dispatch!($level, $simd => $body)
    };
}

pub(crate) use vectorised;
