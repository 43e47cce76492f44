//! Hints that bring memory into the cache early. This crate's only `unsafe`.
//!
//! On a large graph nearly every node touched is a cache miss. Asking for a batch of them before
//! reading any lets the misses overlap.
#![allow(unsafe_code)]

/// Starts loading `items[index]`. An index out of range does no harm.
#[inline(always)]
pub(crate) fn prefetch<T>(items: &[T], index: usize) {
    let address = items.as_ptr().wrapping_add(index);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: SSE is part of x86-64, and a prefetch neither reads for the program nor faults,
    // whatever the address.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T1 }>(address.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}
