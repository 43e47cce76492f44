//! Checks of a file's body. Each returns what is wrong, in words.

use rayon::prelude::*;

use crate::directory::NameSpans;
use crate::layout::{BLOCK_BYTES, HEADER_BYTES, checksum};
use crate::strings::are_distinct;
use crate::tags::Rows;
use crate::weights::{is_share, share};
use crate::{Attribute, Graph, Values, scaling};

fn ensure(condition: bool, detail: &str) -> Result<(), String> {
    if condition { Ok(()) } else { Err(detail.into()) }
}

/// One pass: a block's node indices and weights are bounded while its checksum has it in the cache.
pub(crate) fn check(graph: &Graph) -> Result<(), String> {
    let (file, directory) = (graph.as_bytes(), graph.directory());
    let (offsets, neighbors) = graph.adjacency();
    let weights = graph.weights().unwrap_or_default();
    let node_count = directory.header.node_count;

    let blocks = file[HEADER_BYTES..directory.header.directory_offset as usize].par_chunks(BLOCK_BYTES);
    let fault =
        blocks.zip(directory.block_checksums.of(file)).enumerate().find_map_first(|(i, (block, &sum))| {
            let (start, end) = (HEADER_BYTES + i * BLOCK_BYTES, HEADER_BYTES + i * BLOCK_BYTES + block.len());
            if checksum(block) != sum {
                return Some(format!("bytes {start} to {end} fail their checksum"));
            }
            if within(block, neighbors).iter().fold(false, |any, &v| any | (v >= node_count)) {
                return Some("an edge names a node that does not exist".into());
            }
            let stray = within(block, weights).iter().fold(false, |any, &weight| any | !is_share(weight));
            stray.then(|| "an edge has an impossible weight".into())
        });
    fault.map_or(Ok(()), Err)?;
    ensure(spans_exactly(offsets, neighbors.len()), "the offsets do not describe the neighbour lists")
}

/// The items of a section that lie in a block of the same file.
fn within<'a, T>(block: &[u8], items: &'a [T]) -> &'a [T] {
    let index = |address: *const u8| {
        (address.addr().saturating_sub(items.as_ptr().addr()) / size_of::<T>()).min(items.len())
    };
    &items[index(block.as_ptr_range().start)..index(block.as_ptr_range().end)]
}

fn spans_exactly(offsets: &[u64], items: usize) -> bool {
    offsets.first() == Some(&0) && offsets.last() == Some(&(items as u64)) && offsets.is_sorted()
}

/// Expects [`check`] to have passed.
pub(crate) fn verify(graph: &Graph) -> Result<(), String> {
    verify_edges(graph)?;
    verify_weights(graph)?;
    verify_names(graph)?;
    let holders = verify_tags(graph)?;
    let attributes: Vec<Attribute> = graph.attributes().collect();
    ensure(
        are_distinct(attributes.iter().map(|attribute| attribute.name)),
        "two attributes have the same name",
    )?;
    match attributes.par_iter().find_first(|attribute| !matches_its_record(graph, attribute, &holders)) {
        Some(attribute) => {
            Err(format!("the values of attribute {:?} contradict its description", attribute.name))
        }
        None => Ok(()),
    }
}

fn verify_edges(graph: &Graph) -> Result<(), String> {
    let fault = (0..graph.node_count() as u32).into_par_iter().find_first(|&node| {
        let list = graph.neighbors(node);
        !list.is_sorted_by(|a, b| a < b)
            || list.iter().any(|&other| other == node || graph.neighbors(other).binary_search(&node).is_err())
    });
    fault.map_or(Ok(()), |node| Err(format!("the edges of node {node} are unsorted, repeated or one-sided")))
}

/// Expects [`verify_edges`] to have passed.
fn verify_weights(graph: &Graph) -> Result<(), String> {
    let (Some(weights), Some(scale)) = (graph.weights(), graph.weight_scale()) else { return Ok(()) };
    let weights_of = |node| graph.neighbor_weights(node).unwrap_or_default();
    let fault = (0..graph.node_count() as u32).into_par_iter().find_first(|&node| {
        graph.neighbors(node).iter().zip(weights_of(node)).any(|(&other, &weight)| {
            graph.neighbors(other).binary_search(&node).is_ok_and(|place| weights_of(other)[place] != weight)
        })
    });
    fault
        .map_or(Ok(()), |node| Err(format!("an edge of node {node} has another weight at its other end")))?;
    let least = weights.iter().copied().fold(1.0, f32::min);
    let fits = weights.contains(&1.0) && least == share(scale.min, scale.max);
    ensure(fits, "the weights contradict their scale")
}

fn verify_names(graph: &Graph) -> Result<(), String> {
    let (file, directory) = (graph.as_bytes(), graph.directory());
    if let NameSpans::Text(ids) = &directory.names {
        ensure(ids.of(file).is_sound(), "the node ids are not valid text")?;
    }
    if let Some(labels) = &directory.labels {
        ensure(labels.of(file).is_sound(), "the node labels are not valid text")?;
    }
    let ascending = (0..graph.node_count()).into_par_iter().all(|rank| {
        let node = graph.node_by_rank(rank);
        (node as usize) < graph.node_count()
            && (rank == 0 || graph.name(graph.node_by_rank(rank - 1)) < graph.name(node))
    });
    ensure(ascending, "the node ids are repeated or wrongly indexed")
}

/// Returns how many nodes hold each tag.
fn verify_tags(graph: &Graph) -> Result<Vec<usize>, String> {
    let tags = graph.tags();
    let mut holders = vec![0; tags.attributes().len()];
    let mut ascending = true;
    for node in 0..graph.node_count() as u32 {
        let mut previous = None;
        tags.for_each(node, |tag| {
            holders[tag as usize] += 1;
            ascending &= previous.replace(tag) < Some(tag);
        });
    }
    let known: usize = holders.iter().sum();
    let complete = match tags.rows {
        Rows::Bits { bits, .. } => known == bits.iter().map(|word| word.count_ones() as usize).sum(),
        Rows::Lists { offsets, tags } => known == tags.len() && spans_exactly(offsets, known),
    };
    ensure(ascending && complete, "the binary attributes are unsorted or unknown")?;
    Ok(holders)
}

fn matches_its_record(graph: &Graph, attribute: &Attribute, holders: &[usize]) -> bool {
    match attribute.values {
        Values::Binary(column) => holders[column.tag() as usize] == attribute.present,
        Values::Numerical(column) => {
            let pairs_fit = |scaled: &[f64]| {
                let mut pairs = scaled.iter().zip(column.values());
                pairs.all(
                    |(scaled, value)| {
                        if value.is_nan() { scaled.is_nan() } else { (0.0..=1.0).contains(scaled) }
                    },
                )
            };
            scaling::range(column.values()) == column.range()
                && column.values().iter().filter(|value| !value.is_nan()).count() == attribute.present
                && column.scaled.is_none_or(pairs_fit)
        }
        Values::Categorical(column) => {
            let mut counts = vec![0u32; column.counts.len()];
            let known = (0..graph.node_count() as u32)
                .all(|node| counts.get_mut(column.code(node) as usize).map(|count| *count += 1).is_some());
            known
                && counts == column.counts
                && column.labels.is_sound()
                && are_distinct((1..=column.label_count()).filter_map(|code| column.label(code)))
                && graph.node_count() - column.count(0) == attribute.present
        }
    }
}
