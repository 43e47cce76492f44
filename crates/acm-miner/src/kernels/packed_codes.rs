//! Compares two nodes in eight categorical or binary attributes at once.

use acm_graph::{Attribute, Values};
use fearless_simd::prelude::*;
use fearless_simd::u16x8;

const LANES: usize = 8;
/// Codes are packed by node if they then still fit in the cache.
const PACKED_CODES: usize = 1 << 21;

/// Every node's codes side by side, so that one comparison covers eight attributes. 0 agrees with nothing.
pub(crate) struct PackedCodes {
    stride: usize,
    rows: Vec<[u16; LANES]>,
}

impl PackedCodes {
    pub(crate) fn new(attributes: &[Attribute], node_count: usize) -> Option<Self> {
        let stride = attributes.len().div_ceil(LANES);
        let is_narrow = !attributes.iter().any(|attribute| matches!(attribute.values, Values::Categorical(column) if column.label_count() > u16::MAX.into()));
        if !is_narrow || !(1..=PACKED_CODES).contains(&(stride * LANES * node_count)) {
            return None;
        }
        let mut rows = vec![[0; LANES]; stride * node_count];
        for attribute in attributes {
            let slots = (0..).zip(rows.as_flattened_mut().chunks_exact_mut(stride * LANES));
            let lane = attribute.index as usize;
            match attribute.values {
                Values::Categorical(column) => {
                    slots.for_each(|(node, row)| row[lane] = column.code(node) as u16)
                }
                Values::Binary(column) => slots.for_each(|(node, row)| row[lane] = column.holds(node).into()),
                Values::Numerical(_) => {}
            }
        }
        Some(Self { stride, rows })
    }

    #[inline(always)]
    pub(crate) fn compare<S: Simd>(&self, simd: S, pairs: &[[u32; 2]], patterns: &mut [u64]) {
        for group in 0..self.stride {
            let (rows, stride) = (&self.rows[group..], self.stride);
            for (pattern, &[u, v]) in patterns.iter_mut().zip(pairs) {
                let (Some(u), Some(v)) = (rows.get(u as usize * stride), rows.get(v as usize * stride))
                else {
                    continue;
                };
                let (u, v) = (u16x8::load_array(simd, *u), u16x8::load_array(simd, *v));
                *pattern |= (u.simd_eq(v) & u.simd_gt(0)).to_bitmask() << (group * LANES);
            }
        }
    }
}
