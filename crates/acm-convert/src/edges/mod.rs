//! Edges from the moment they are read until they are written as neighbour lists.

mod arcs;
mod groups;
mod lists;
mod projection;
mod sort;
pub(crate) mod weight;

use std::io::{Seek, Write};
use std::path::{Path, PathBuf};

use acm_graph::GraphWriter;

use self::arcs::{Arc, PlainArc, WeightedArc};
pub(crate) use self::groups::{Groups, Memberships, Side};
use self::lists::ListWriter;
use self::sort::Runs;
use crate::Summary;
use crate::error::Result;
use crate::ids::{Interner, Key, KeyMap};
use crate::job::{Blob, Claim, Job};
use crate::wording::counted;

/// A complete graph of this many nodes is more likely a list of all pairs than a network.
const LEAST_SUSPECT_CLIQUE: u64 = 12;

/// Edges as pairs of keys, in the order of the input and in chunks of any size.
pub(crate) struct EdgeList {
    pub path: PathBuf,
    pub chunks: Vec<Blob<Key>>,
    /// None at all, or for each chunk one weight per edge: finite, and 0 for no edge.
    pub weights: Vec<Blob<f64>>,
    /// Whether the edges are the entries of a matrix, which holds each twice if it is symmetric.
    pub is_matrix: bool,
    /// In two-mode data, `chunks` hold single nodes, and this holds the group that each is in.
    pub groups: Option<Groups>,
}

impl EdgeList {
    pub(crate) fn new(path: &Path) -> Self {
        Self {
            path: path.to_owned(),
            chunks: Vec::new(),
            weights: Vec::new(),
            is_matrix: false,
            groups: None,
        }
    }

    /// How many edges or memberships were read.
    pub(crate) fn len(&self) -> usize {
        self.chunks.iter().map(Blob::len).sum::<usize>() / if self.groups.is_some() { 1 } else { 2 }
    }

    /// Adds a chunk of edges. Either all chunks have one weight per edge, or none has any.
    pub(crate) fn push(&mut self, ends: Vec<Key>, weights: Vec<f64>, job: &Job<'_>) -> Result<()> {
        if !weights.is_empty() {
            self.weights.push(job.store.put(weights)?);
        }
        if !ends.is_empty() {
            self.chunks.push(job.store.put(ends)?);
        }
        Ok(())
    }

    /// Adds a chunk of two-mode data, whose members get their keys from `interner`.
    pub(crate) fn push_memberships(
        &mut self,
        chunk: Memberships,
        interner: &Interner,
        job: &Job<'_>,
    ) -> Result<()> {
        let groups = self.groups.get_or_insert_with(|| Groups::new(job));
        let [members, keys] = chunk.keys(interner, &groups.interner)?;
        self.chunks.push(job.store.put(members)?);
        groups.chunks.push(job.store.put(keys)?);
        job.check_cancelled()
    }

    /// Visits all ends in parallel.
    pub(crate) fn for_each_chunk(&self, job: &Job<'_>, visit: impl Fn(&[Key]) + Sync) -> Result<()> {
        let work = |chunk: &Blob<Key>| job.store.get(chunk, 0..chunk.len()).map(|keys| visit(&keys));
        job.in_order(self.chunks.iter(), work, |outcome| outcome)
    }

    /// Writes the neighbour lists and their weights, and returns a sample of the edges. `nodes` has the
    /// node of each key, and is freed as early as can be.
    pub(crate) fn write<W: Write + Seek + Send>(
        mut self,
        nodes: (KeyMap<u32>, Claim),
        writer: &mut GraphWriter<W>,
        job: &Job<'_>,
        summary: &mut Summary,
    ) -> Result<Vec<[u32; 2]>> {
        let path = self.path.clone();
        match self.groups.take() {
            Some(groups) => groups.write(self.chunks, nodes, &path, writer, job, summary),
            None if self.weights.is_empty() && !job.options.weight_by_count => {
                self.sort::<PlainArc, W>(nodes, writer, job, summary)
            }
            None => self.sort::<WeightedArc, W>(nodes, writer, job, summary),
        }
    }

    fn sort<A: Arc, W: Write + Seek + Send>(
        self,
        nodes: (KeyMap<u32>, Claim),
        writer: &mut GraphWriter<W>,
        job: &Job<'_>,
        summary: &mut Summary,
    ) -> Result<Vec<[u32; 2]>> {
        let (path, is_matrix, read) = (self.path.clone(), self.is_matrix, self.len() as u64);
        let is_weighted = !self.weights.is_empty() || job.options.weight_by_count;
        let runs = Runs::<A>::new(self.chunks, self.weights, &nodes.0, summary.nodes as usize, job)?;
        drop(nodes);
        let mut lists = ListWriter::new(writer, summary.nodes as usize, job)?;
        let tally = runs.write(job, |each| lists.push(each))?;
        if tally.weightless > 0 {
            let count = counted(tally.weightless, "pair");
            summary.note(&path, format!("{count} with a weight of 0 left out, as no tie"));
        }
        let is_halved = is_matrix && tally.is_mirrored && tally.distinct_arcs > 0;
        if is_halved {
            summary.note(&path, "the matrix is symmetric, so each weight counts once");
        }
        let sample = lists.finish(if is_halved { 0.5 } else { 1.0 }, &path, summary)?;
        (summary.edges_read, summary.loops) = (read - tally.weightless, tally.loops);
        summary.reciprocal_edges = tally.distinct_arcs - summary.edges;
        summary.repeated_edges = summary.edges_read - tally.loops - tally.distinct_arcs;
        let is_complete =
            summary.nodes >= LEAST_SUSPECT_CLIQUE && summary.edges == summary.nodes * (summary.nodes - 1) / 2;
        if is_complete && !is_weighted && summary.repeated_edges == 0 {
            let remedy = "--weight keeps the strengths, and in a table --where keeps only some rows";
            summary.warn(&path, format!("every pair of nodes is tied; {remedy}"));
        }
        Ok(sample)
    }
}
