//! Lets plain Rust use AVX2 where the processor has it. It is the same code, so the results are the same.

/// Whether [`widely`] and the table's vector code can run here.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub(super) fn has_avx2() -> bool {
    is_x86_feature_detected!("avx2") && is_x86_feature_detected!("bmi2") && is_x86_feature_detected!("popcnt")
}

/// Runs `work`, which must be marked to be inlined, as compiled for the widest vectors that there are.
#[inline(always)]
#[allow(unsafe_code)]
pub(super) fn widely<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if has_avx2() {
        #[target_feature(enable = "avx2,bmi2,popcnt")]
        fn run<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: the processor has these features.
        return unsafe { run(work) };
    }
    work()
}
