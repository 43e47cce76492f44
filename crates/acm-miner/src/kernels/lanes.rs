//! The kernels' bodies, generic over the vector level. All are inlined into the dispatch.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, f64x8, mask64x8};

use super::{Falloff, Moments};

const LANES: usize = 8;
/// Below this exponent a weight is 0.
pub(super) const LEAST_EXPONENT: f64 = -700.0;
/// Exponents are capped so that sums of weights stay finite.
pub(super) const GREATEST_EXPONENT: f64 = 600.0;

#[inline(always)]
pub(super) fn add_squares(gaps: &[f64], factor: f64, sums: &mut [f64]) {
    for (sum, gap) in sums.iter_mut().zip(gaps) {
        let square = (gap * factor) * (gap * factor);
        *sum += if square < 1.0 { square } else { 1.0 };
    }
}

#[inline(always)]
pub(super) fn add_squares_between(values: &[f64], pairs: &[[u32; 2]], factor: f64, sums: &mut [f64]) {
    let mut gaps = [0.0; 32];
    for (pairs, sums) in pairs.chunks(gaps.len()).zip(sums.chunks_mut(gaps.len())) {
        for (gap, &[u, v]) in gaps.iter_mut().zip(pairs) {
            *gap = values[u as usize] - values[v as usize];
        }
        add_squares(&gaps, factor, sums);
    }
}

/// `e^x = 2^k · e^r` with `|r| ≤ ln 2 / 2`, and `e^r` by its series; relative error below 1e-14.
#[inline(always)]
fn exp<S: Simd>(simd: S, x: f64x8<S>) -> f64x8<S> {
    // Adding this leaves the biased exponent of 2^round(y) in the low bits of y.
    const ROUNDER: f64 = (3u64 << 51) as f64 + 1023.0;
    // ln 2 in two parts, the first short enough that its product with k is exact.
    const LN_2_HIGH: f64 = 0.693_145_751_953_125;
    const LN_2_LOW: f64 = 1.428_606_820_309_417_3e-6;
    const C: [f64; 12] = {
        let mut inverse_factorials = [1.0; 12];
        let mut n = 1;
        while n < 12 {
            inverse_factorials[n] = inverse_factorials[n - 1] / n as f64;
            n += 1;
        }
        inverse_factorials
    };

    let capped = x.min(GREATEST_EXPONENT);
    let rounded = capped * std::f64::consts::LOG2_E + ROUNDER;
    let k = rounded - ROUNDER;
    let r = (capped - k * LN_2_HIGH) - k * LN_2_LOW;
    let r2 = r * r;
    let r4 = r2 * r2;
    let low = (r + 1.0) + r2 * (r * C[3] + C[2]);
    let middle = (r * C[5] + C[4]) + r2 * (r * C[7] + C[6]);
    let high = (r * C[9] + C[8]) + r2 * (r * C[11] + C[10]);
    let power = (low + r4 * (middle + r4 * high)) * f64x8::from_bits(rounded.to_bits() << 52);
    x.simd_ge(LEAST_EXPONENT).select(power, f64x8::splat(simd, 0.0))
}

#[inline(always)]
fn weight<S: Simd>(simd: S, sums: f64x8<S>, falloff: Falloff) -> f64x8<S> {
    exp(simd, (f64x8::splat(simd, falloff.nearest) - sums.sqrt()) * falloff.rate)
}

/// Fewer than eight values, followed by zeros.
#[inline(always)]
fn load_tail<S: Simd>(simd: S, values: &[f64]) -> f64x8<S> {
    let mut lanes = [0.0; LANES];
    for (lane, value) in lanes.iter_mut().zip(values) {
        *lane = *value;
    }
    f64x8::load_array(simd, lanes)
}

/// Stores the lanes from `start` that `values` has room for.
#[inline(always)]
fn store<S: Simd>(lanes: f64x8<S>, values: &mut [f64], start: usize) {
    match values.get_mut(start..start + LANES) {
        Some(slots) => lanes.store_slice(slots),
        None => values[start..].iter_mut().zip(lanes.to_array()).for_each(|(slot, lane)| *slot = lane),
    }
}

#[inline(always)]
pub(super) fn weigh<S: Simd>(simd: S, sums: &mut [f64], falloff: Falloff) {
    for start in (0..sums.len()).step_by(LANES) {
        store(weight(simd, load(simd, sums, start), falloff), sums, start);
    }
}

#[inline(always)]
pub(super) fn exp_all<S: Simd>(simd: S, exponents: &mut [f64]) {
    for start in (0..exponents.len()).step_by(LANES) {
        store(exp(simd, load(simd, exponents, start)), exponents, start);
    }
}

#[inline(always)]
fn load<S: Simd>(simd: S, values: &[f64], start: usize) -> f64x8<S> {
    match values.get(start..start + LANES) {
        Some(lanes) => f64x8::from_slice(simd, lanes),
        None => load_tail(simd, &values[start..]),
    }
}

/// The columns' sum in the lanes from `start`.
#[inline(always)]
fn sum_columns<S: Simd>(simd: S, columns: &[&[f64]], start: usize) -> f64x8<S> {
    let mut sum = load(simd, columns[0], start);
    for column in &columns[1..] {
        sum += load(simd, column, start);
    }
    sum
}

/// `values` with `filler` in the lanes at or past `length`.
#[inline(always)]
fn fill_tail<S: Simd>(simd: S, values: f64x8<S>, start: usize, length: usize, filler: f64) -> f64x8<S> {
    if start + LANES <= length {
        return values;
    }
    mask64x8::from_bitmask(simd, (1 << (length - start)) - 1).select(values, f64x8::splat(simd, filler))
}

fn length(columns: &[&[f64]]) -> usize {
    columns.first().map_or(0, |column| column.len())
}

/// In lane order: a level's own reduction may add in another.
#[inline(always)]
fn add_lanes<S: Simd>(lanes: f64x8<S>) -> f64 {
    lanes.to_array().iter().sum()
}

#[inline(always)]
pub(super) fn total_weight<S: Simd>(simd: S, columns: &[&[f64]], falloff: Falloff) -> f64 {
    let (mut total, length) = (f64x8::splat(simd, 0.0), length(columns));
    for start in (0..length).step_by(LANES) {
        total +=
            fill_tail(simd, weight(simd, sum_columns(simd, columns, start), falloff), start, length, 0.0);
    }
    add_lanes(total)
}

#[inline(always)]
pub(super) fn counted_weight<S: Simd>(simd: S, columns: &[&[f64]], counts: &[f64], falloff: Falloff) -> f64 {
    let (mut total, length) = (f64x8::splat(simd, 0.0), length(columns));
    for start in (0..length).step_by(LANES) {
        let weights = weight(simd, sum_columns(simd, columns, start), falloff) * load(simd, counts, start);
        total += fill_tail(simd, weights, start, length, 0.0);
    }
    add_lanes(total)
}

#[inline(always)]
pub(super) fn least_sum<S: Simd>(simd: S, columns: &[&[f64]]) -> f64 {
    let (mut least, length) = (f64x8::splat(simd, f64::INFINITY), length(columns));
    for start in (0..length).step_by(LANES) {
        least = least.min(fill_tail(simd, sum_columns(simd, columns, start), start, length, f64::INFINITY));
    }
    least.reduce_min()
}

#[inline(always)]
pub(super) fn moments<S: Simd>(simd: S, columns: &[&[f64]], counts: Option<&[f64]>, pivot: f64) -> Moments {
    let (mut first, mut second) = (f64x8::splat(simd, 0.0), f64x8::splat(simd, 0.0));
    let length = length(columns);
    for start in (0..length).step_by(LANES) {
        let deviation = fill_tail(simd, sum_columns(simd, columns, start).sqrt() - pivot, start, length, 0.0);
        let counted = match counts {
            Some(counts) => deviation * load(simd, counts, start),
            None => deviation,
        };
        first += counted;
        second += counted * deviation;
    }
    Moments { first: add_lanes(first), second: add_lanes(second) }
}

#[inline(always)]
pub(super) fn add_singles(singles: &[f32], sums: &mut [f64]) {
    for (sum, &single) in sums.iter_mut().zip(singles) {
        *sum += f64::from(single);
    }
}

#[inline(always)]
pub(super) fn single_moments<S: Simd>(
    simd: S,
    sums: &[f64],
    squares: &[f32],
    sign: f64,
    counts: Option<&[f32]>,
    pivot: f32,
) -> Moments {
    let (mut first, mut second) = (f32x16::splat(simd, 0.0), f32x16::splat(simd, 0.0));
    let ((sum_chunks, sum_tail), (square_chunks, square_tail)) =
        (sums.as_chunks::<16>(), squares.as_chunks::<16>());
    for (index, (sums, squares)) in sum_chunks.iter().zip(square_chunks).enumerate() {
        let (low, high) = simd.widen_f32x16(f32x16::load_array(simd, *squares));
        let (low, high) = if sign == 1.0 { (low, high) } else { (low * sign, high * sign) };
        let low = f64x8::from_slice(simd, &sums[..LANES]) + low;
        let high = f64x8::from_slice(simd, &sums[LANES..]) + high;
        let deviation = simd.narrow_f64x8(low, high).sqrt() - pivot;
        let counted = match counts {
            Some(counts) => deviation * f32x16::from_slice(simd, &counts[16 * index..][..16]),
            None => deviation,
        };
        first += counted;
        second += counted * deviation;
    }
    let add_up = |lanes: [f32; 16]| lanes.into_iter().map(f64::from).sum();
    let mut moments = Moments { first: add_up(first.to_array()), second: add_up(second.to_array()) };
    for ((sum, &square), edge) in sum_tail.iter().zip(square_tail).zip(16 * sum_chunks.len()..) {
        let deviation = f64::from(((sum + sign * f64::from(square)) as f32).sqrt() - pivot);
        let counted = deviation * counts.map_or(1.0, |counts| counts[edge].into());
        moments += Moments { first: counted, second: counted * deviation };
    }
    moments
}

#[inline(always)]
pub(super) fn mark_range<S: Simd>(simd: S, codes: &[u16], [low, high]: [u16; 2], words: &mut [u64]) {
    let (runs, rest) = codes.as_chunks::<32>();
    for (index, run) in runs.iter().enumerate() {
        let run = fearless_simd::u16x32::load_array(simd, *run);
        words[index / 2] |= (run.simd_ge(low) & run.simd_le(high)).to_bitmask() << (index % 2 * 32);
    }
    for (at, code) in (32 * runs.len()..).zip(rest) {
        words[at / 64] |= u64::from((low..=high).contains(code)) << (at % 64);
    }
}
