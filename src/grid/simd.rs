//! Choosing the processor's vector instructions at run time.

/// Runs `work`, which must be inlined, compiled for vectors of eight lanes if this processor has them.
///
/// The compiler neither fuses nor reorders floating-point operations, so the result is the same either way.
#[inline(always)]
pub(crate) fn vectorised<R>(work: impl FnOnce() -> R) -> R {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    if let Some(avx2) = fearless_simd::Level::new().as_avx2() {
        return fearless_simd::Simd::vectorize(avx2, work);
    }
    work()
}

/// As [`vectorised`], with sixteen lanes where there are that many. It suits long formulae over rows of whole vectors.
#[inline(always)]
pub(crate) fn widely_vectorised<R>(work: impl FnOnce() -> R) -> R {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    if let Some(avx512) = fearless_simd::Level::new().as_avx512() {
        return fearless_simd::Simd::vectorize(avx512, work);
    }
    vectorised(work)
}
