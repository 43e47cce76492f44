//! The tags of many nodes at once, in either of the file's layouts. The graph must have been checked.

use acm_graph::Tags;
use fearless_simd::prelude::*;
use fearless_simd::u32x16;

use super::columns::LACKED;
use crate::kernels::rows::{lane_numbers, load};
use crate::kernels::tally::Tally;
use crate::kernels::{Kernels, dispatch};

/// A longer list is halved down to this many tags, which are then compared at once.
const SCANNED_TAGS: usize = 128;

/// Replaces each node by its code in a tag, for tags that are stored as lists.
pub(crate) fn find_in_lists(
    kernels: Kernels,
    (offsets, tags): (&[u64], &[u32]),
    tag: u32,
    nodes: &mut [u32],
) {
    dispatch!(kernels.level(), simd => for node in nodes {
        let (mut start, mut end) = (offsets[*node as usize] as usize, offsets[*node as usize + 1] as usize);
        while end - start > SCANNED_TAGS {
            let middle = start.midpoint(end);
            (start, end) = if tags[middle] <= tag { (middle, end) } else { (start, middle) };
        }
        let mut found = 0;
        while start < end {
            let mut matches = 0;
            for lane in [0, 16, 32] {
                matches |= load(simd, tags, start + lane).simd_eq(tag).to_bitmask() << lane;
            }
            found |= matches & ((1 << (end - start).min(48)) - 1);
            start += 48;
        }
        *node = LACKED - u32::from(found != 0);
    });
}

/// Counts each tag's holders among `nodes`, and returns the sum.
pub(crate) fn count_holders(kernels: Kernels, tags: &Tags, nodes: &[u32], tally: &mut Tally) -> usize {
    if let Some((offsets, held)) = tags.list_rows() {
        let row = |&node: &u32| &held[offsets[node as usize] as usize..offsets[node as usize + 1] as usize];
        let total = nodes.iter().map(|node| row(node).len()).sum();
        tally.reset_below(total, tags.attributes().len());
        nodes.iter().for_each(|node| tally.add_all::<u8>(row(node), &[]));
        return total;
    }
    let (words, bits) = tags.bit_rows().unwrap_or_default();
    let mut counts = vec![0; 32 * words];
    dispatch!(kernels.level(), simd => for (word, counts) in counts.chunks_exact_mut(32).enumerate() {
        let (mut low, mut high, lanes) = (u32x16::splat(simd, 0), u32x16::splat(simd, 0), lane_numbers(simd));
        for &node in nodes {
            let shifted = u32x16::splat(simd, bits[node as usize * words + word]) >> lanes;
            low += shifted & 1;
            high += (shifted >> 16) & 1;
        }
        low.store_slice(&mut counts[..16]);
        high.store_slice(&mut counts[16..]);
    });
    counts.truncate(tags.attributes().len());
    tally.reset_below(counts.len(), counts.len());
    tally.add((0..).zip(counts.iter().copied()).filter(|&(_, count)| count > 0));
    counts.iter().map(|&count| count as usize).sum()
}

#[cfg(test)]
mod tests {
    use acm_graph::{Adjacency, Column, Network, NodeNames};

    use super::*;
    use crate::kernels::hash::mix;

    #[test]
    fn agrees_with_one_look_up_at_a_time_in_both_layouts() {
        for (count, one_in, is_listed) in [(70, 3, false), (3000, 200, true)] {
            let mut network =
                Network::new(NodeNames::Integers((0..90).collect()), Adjacency::from_edges(90, &[]).unwrap());
            for tag in 0..count {
                let holds = |&node: &u32| {
                    mix(tag << 8 | u64::from(node)).is_multiple_of(if node == 5 { 4 } else { one_in })
                };
                network
                    .attributes
                    .push((tag.to_string(), Column::Binary { holders: (0..90).filter(holds).collect() }));
            }
            let graph = network.to_graph().unwrap();
            let (tags, nodes, mut tally) = (graph.tags(), Vec::from_iter(3..90), Tally::default());
            assert_eq!(tags.list_rows().is_some(), is_listed);
            for (name, kernels) in Kernels::available() {
                let mut rest = count_holders(kernels, &tags, &nodes, &mut tally);
                for tag in 0..tags.attributes().len() as u32 {
                    let holders = nodes.iter().filter(|&&node| tags.holds(node, tag)).count();
                    assert_eq!(tally.get(tag) as usize, holders, "{name}");
                    rest -= holders;
                    if let Some(lists) = tags.list_rows() {
                        let mut codes = nodes.clone();
                        find_in_lists(kernels, lists, tag, &mut codes);
                        assert!(
                            nodes
                                .iter()
                                .zip(codes)
                                .all(|(&node, code)| (code != LACKED) == tags.holds(node, tag)),
                            "{name}"
                        );
                    }
                }
                assert_eq!(rest, 0, "{name}");
            }
        }
    }
}
