//! Writes neighbour lists as they come, in the order of their nodes.

use std::io::{Seek, Write};
use std::path::Path;

use acm_graph::GraphWriter;

use super::weight::shown;
use crate::Summary;
use crate::error::{ConvertError, Result};
use crate::job::{Blob, Claim, Job};

const SAMPLED_NODES: usize = 25_000;
const SAMPLED_NEIGHBORS: usize = 4;

/// The neighbour lists of some consecutive nodes.
#[derive(Default)]
pub(super) struct Lists {
    pub neighbors: Vec<u32>,
    /// Parallel to `neighbors`, or empty.
    pub weights: Vec<f64>,
    pub degrees: Vec<u32>,
}

pub(super) struct ListWriter<'w, W: Write + Seek> {
    writer: &'w mut GraphWriter<W>,
    job: &'w Job<'w>,
    offsets: Vec<u64>,
    /// They wait in the store, since the file has them after all neighbours and as shares of the greatest.
    weights: Vec<Blob<f64>>,
    min_weight: f64,
    max_weight: f64,
    stride: usize,
    sample: Vec<[u32; 2]>,
    _memory: Claim,
}

impl<'w, W: Write + Seek> ListWriter<'w, W> {
    pub(super) fn new(writer: &'w mut GraphWriter<W>, node_count: usize, job: &'w Job<'w>) -> Result<Self> {
        job.monitor.begin("writing the edges", node_count as u64);
        let _memory = job.budget.claim(8 * node_count, "writing the edges")?;
        let mut offsets = Vec::with_capacity(node_count + 1);
        offsets.push(0);
        let stride = node_count / SAMPLED_NODES + 1;
        Ok(Self {
            writer,
            job,
            offsets,
            weights: Vec::new(),
            min_weight: f64::INFINITY,
            max_weight: 0.0,
            stride,
            sample: Vec::new(),
            _memory,
        })
    }

    pub(super) fn push(&mut self, lists: Lists) -> Result<()> {
        let mut rest = lists.neighbors.as_slice();
        for &degree in &lists.degrees {
            let (node, list);
            (node, (list, rest)) = (self.offsets.len() - 1, rest.split_at(degree as usize));
            if node.is_multiple_of(self.stride) {
                let spread = list.iter().step_by(list.len() / SAMPLED_NEIGHBORS + 1);
                self.sample.extend(spread.map(|&neighbor| [node as u32, neighbor]));
            }
            self.offsets.push(self.offsets[node] + u64::from(degree));
        }
        if !lists.weights.is_empty() {
            self.min_weight = lists.weights.iter().copied().fold(self.min_weight, f64::min);
            self.max_weight = lists.weights.iter().copied().fold(self.max_weight, f64::max);
            self.weights.push(self.job.store.put(lists.weights)?);
        }
        self.job.monitor.advance(lists.degrees.len() as u64);
        Ok(self.writer.neighbors(&lists.neighbors)?)
    }

    /// Writes the offsets, and the weights times `factor`. Returns some edges, chosen by the graph alone and
    /// not by the order of the input.
    pub(super) fn finish(self, factor: f64, path: &Path, summary: &mut Summary) -> Result<Vec<[u32; 2]>> {
        if self.max_weight.is_infinite() {
            let cause = "the weights of a repeated edge add up to more than a number can hold";
            return Err(ConvertError::limit(cause).remedy("divide all weights by one factor").in_file(path));
        }
        summary.isolated_nodes = self.offsets.windows(2).filter(|ends| ends[0] == ends[1]).count() as u64;
        summary.edges = self.offsets.last().map_or(0, |arcs| arcs / 2);
        let [min, max] = [self.min_weight, self.max_weight].map(|weight| shown(weight * factor));
        if self.min_weight < self.max_weight {
            summary.note(path, format!("the weights run from {min} to {max}"));
        } else if self.min_weight == self.max_weight {
            summary.note(path, format!("every edge has the weight {max}, which is the same as having none"));
        }
        self.writer.offsets(&self.offsets)?;
        for piece in self.weights {
            self.job.check_cancelled()?;
            let mut weights = self.job.store.take(piece)?;
            weights.iter_mut().for_each(|weight| *weight *= factor);
            self.writer.weights(&weights, self.max_weight * factor)?;
        }
        Ok(self.sample)
    }
}
