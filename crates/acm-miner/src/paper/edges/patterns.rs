//! An edge's *pattern* has a bit for each attribute that it agrees in, on graphs of at most 64
//! attributes, none of them numerical.

use crate::kernels::dispatch;
use crate::kernels::packed_codes::PackedCodes;
use crate::network::view::{Pair, View};

impl View<'_> {
    pub(crate) fn patterns(&self, pairs: &[Pair]) -> Vec<u64> {
        let mut patterns = vec![0; pairs.len()];
        if let Some(packed) =
            self.packed_codes.get_or_init(|| PackedCodes::new(&self.attributes, self.node_count()))
        {
            dispatch!(self.kernels.level(), simd => packed.compare(simd, pairs, &mut patterns));
            return patterns;
        }
        for (pairs, patterns) in pairs.chunks(1024).zip(patterns.chunks_mut(1024)) {
            for attribute in 0..self.attributes.len() as u32 {
                self.prefetch_values(attribute, pairs.iter().map(|&[_, v]| v));
                self.for_each_agreement(attribute, pairs, patterns, |pattern, agrees| {
                    *pattern |= u64::from(agrees) << attribute;
                });
            }
        }
        patterns
    }
}
