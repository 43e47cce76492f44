/// A fixed pseudo-random function (the SplitMix64 output step), for choices that must be the same in
/// every run and on every thread.
#[inline]
pub(crate) fn mix(value: u64) -> u64 {
    let value = value.wrapping_add(0x9E37_79B9_7F4A_7C15);
    let value = (value ^ value >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let value = (value ^ value >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    value ^ value >> 31
}

/// A fixed draw from 0 up to 1.
pub(crate) fn fraction(key: u64) -> f64 {
    (mix(key) >> 11) as f64 / (1u64 << 53) as f64
}

/// A fixed draw from -1 up to 1.
pub(crate) fn signed_fraction(key: u64) -> f32 {
    (mix(key) >> 40) as f32 / (1 << 23) as f32 - 1.0
}

/// At most `wanted` ascending positions below `length`: all of them, or one from each equal stretch.
pub(crate) fn spread_positions(length: usize, wanted: usize) -> impl ExactSizeIterator<Item = usize> {
    let count = wanted.min(length);
    let stretch = length as f64 / count as f64;
    let bound = move |index: usize| if index == count { length } else { (index as f64 * stretch) as usize };
    (0..count).map(move |index| {
        let (start, end) = (bound(index), bound(index + 1));
        start + ((u128::from(mix(index as u64)) * (end - start) as u128) >> 64) as usize
    })
}
