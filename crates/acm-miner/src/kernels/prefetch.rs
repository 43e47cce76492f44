//! Hints that bring memory into the cache early. This crate's only `unsafe`.
//!
//! On a large graph nearly every node touched is a cache miss. Asking for a batch of them before
//! reading any lets the misses overlap.
#![allow(unsafe_code)]

/// A table of this size stays in the second-level cache, or near it.
const CACHED_BYTES: usize = 3 << 20;
/// A read is announced this many reads early.
const AHEAD: usize = 128;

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

/// Whether most reads of a table are cache misses.
#[inline(always)]
pub(crate) fn outgrows_cache<T>(table: &[T]) -> bool {
    size_of_val(table) > CACHED_BYTES
}

/// Reads a table at many `indices`. In a large one, far more of the misses overlap than the processor would manage alone.
#[inline(always)]
pub(crate) fn gather<T>(table: &[T], indices: &[u32], read: impl Fn(&T) -> u32) -> Vec<u32> {
    let at = |&index: &u32| read(&table[index as usize]);
    if !outgrows_cache(table) {
        return indices.iter().map(at).collect();
    }
    let (first, later) = indices.split_at(AHEAD.min(indices.len()));
    first.iter().for_each(|&index| prefetch(table, index as usize));
    let ahead = |(index, &later): (&u32, &u32)| {
        prefetch(table, later as usize);
        at(index)
    };
    let mut found = Vec::with_capacity(indices.len());
    found.extend(indices.iter().zip(later).map(ahead));
    found.extend(indices[later.len()..].iter().map(at));
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gathers_short_and_long_lists_from_a_large_table() {
        let table: Vec<u32> = (0..1 << 20).rev().collect();
        assert!(outgrows_cache(&table));
        for length in [0, 5, AHEAD, 1000] {
            let indices: Vec<u32> = (0..length as u32).map(|index| index * 1009).collect();
            assert!(
                gather(&table, &indices, |&item| item)
                    .into_iter()
                    .eq(indices.iter().map(|&index| table[index as usize]))
            );
        }
    }
}
