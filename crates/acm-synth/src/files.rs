//! A benchmark as text files.

use std::io::{self, Write};
use std::ops::Range;
use std::path::Path;

use acm_graph::{AtomicFile, Column, Monitor};
use rayon::prelude::*;

use crate::attributes::STEPS_PER_UNIT;
use crate::error::proceed;
use crate::{Benchmark, SynthError};

const NODES_PER_PIECE: usize = 1024;
const COMMUNITIES_PER_PIECE: usize = 16;
const PIECES_PER_THREAD: usize = 16;

impl Benchmark {
    /// Writes the edges as CSV with the header `source,target`, each once.
    ///
    /// # Errors
    ///
    /// [`SynthError::Io`] or [`SynthError::Cancelled`]. An earlier file is then left as it was.
    pub fn save_edges(&self, path: impl AsRef<Path>, monitor: &Monitor) -> Result<(), SynthError> {
        let layout = Layout::of_nodes("writing edges", "source,target\n", self);
        layout.save(path.as_ref(), monitor, |nodes, text| {
            for node in nodes.map(|node| node as u32) {
                for &neighbor in self.network.adjacency.neighbors(node).iter().filter(|&&other| other > node)
                {
                    push_integer(text, node);
                    text.push(b',');
                    push_integer(text, neighbor);
                    text.push(b'\n');
                }
            }
            Ok(())
        })
    }

    /// Writes the attributes as CSV with the header `id,a0,a1,…`.
    ///
    /// # Errors
    ///
    /// [`SynthError::Io`] or [`SynthError::Cancelled`]. An earlier file is then left as it was.
    pub fn save_nodes(&self, path: impl AsRef<Path>, monitor: &Monitor) -> Result<(), SynthError> {
        let attributes = &self.network.attributes;
        let header = attributes.iter().fold("id".to_owned(), |header, (name, _)| header + "," + name) + "\n";
        Layout::of_nodes("writing nodes", &header, self).save(path.as_ref(), monitor, |nodes, text| {
            for node in nodes {
                push_integer(text, node as u32);
                for (_, column) in attributes {
                    text.push(b',');
                    push_cell(text, column, node);
                }
                text.push(b'\n');
            }
            Ok(())
        })
    }

    /// Writes the parameters and the planted communities as JSON, which
    /// [`GroupFile::open`](crate::GroupFile::open) reads.
    ///
    /// # Errors
    ///
    /// [`SynthError::Io`] or [`SynthError::Cancelled`]. An earlier file is then left as it was.
    pub fn save_truth(&self, path: impl AsRef<Path>, monitor: &Monitor) -> Result<(), SynthError> {
        let path = path.as_ref();
        let parameters =
            serde_json::to_string(&self.parameters).map_err(io::Error::from).map_err(SynthError::io(path))?;
        let layout = Layout {
            stage: "writing the ground truth",
            head: &format!("{{\"parameters\":{parameters},\n\"communities\":["),
            items: self.communities.len(),
            items_per_piece: COMMUNITIES_PER_PIECE,
            tail: "\n]}\n",
        };
        layout.save(path, monitor, |communities, text| {
            for index in communities {
                text.extend_from_slice(if index == 0 { b"\n" } else { b",\n" });
                let group = self.communities[index].named();
                text.extend_from_slice(b"{\"nodes\":");
                serde_json::to_writer(&mut *text, &group.nodes)?;
                text.extend_from_slice(b",\"subspace\":");
                serde_json::to_writer(&mut *text, &group.subspace)?;
                text.push(b'}');
            }
            Ok(())
        })
    }
}

/// A file of many items between a head and a tail. Pieces are formatted in parallel and written in order.
struct Layout<'a> {
    stage: &'static str,
    head: &'a str,
    items: usize,
    items_per_piece: usize,
    tail: &'a str,
}

impl<'a> Layout<'a> {
    fn of_nodes(stage: &'static str, head: &'a str, benchmark: &Benchmark) -> Self {
        Self { stage, head, items: benchmark.network.names.len(), items_per_piece: NODES_PER_PIECE, tail: "" }
    }

    fn save(
        &self,
        path: &Path,
        monitor: &Monitor,
        format: impl Fn(Range<usize>, &mut Vec<u8>) -> io::Result<()> + Sync,
    ) -> Result<(), SynthError> {
        let starts: Vec<_> = (0..self.items).step_by(self.items_per_piece).collect();
        monitor.begin(self.stage, starts.len() as u64);
        let mut file = AtomicFile::create(path).map_err(SynthError::io(path))?;
        let mut write = |bytes: &[u8]| file.write_all(bytes).map_err(SynthError::io(path));
        write(self.head.as_bytes())?;
        let mut pieces = vec![Vec::new(); PIECES_PER_THREAD * rayon::current_num_threads()];
        for batch in starts.chunks(pieces.len()) {
            proceed(monitor)?;
            (pieces.par_iter_mut().zip(batch))
                .try_for_each(|(text, &start)| {
                    text.clear();
                    format(start..self.items.min(start + self.items_per_piece), text)
                })
                .map_err(SynthError::io(path))?;
            pieces[..batch.len()].iter().try_for_each(|text| write(text))?;
            monitor.advance(batch.len() as u64);
        }
        write(self.tail.as_bytes())?;
        file.commit().map_err(SynthError::io(path))
    }
}

fn push_integer(text: &mut Vec<u8>, value: u32) {
    text.extend_from_slice(itoa::Buffer::new().format(value).as_bytes());
}

fn push_cell(text: &mut Vec<u8>, column: &Column, node: usize) {
    match column {
        Column::Numerical { values, .. } => {
            // The value lies in [0, 1], so adding 10 gives "1", its one whole digit and six decimals.
            let mut buffer = itoa::Buffer::new();
            let digits = buffer.format(((values[node] + 10.0) * STEPS_PER_UNIT).round() as u32).as_bytes();
            text.extend_from_slice(&[digits[1], b'.']);
            text.extend_from_slice(&digits[2..]);
        }
        Column::Binary { holders } => {
            text.push(b'0' + u8::from(holders.binary_search(&(node as u32)).is_ok()))
        }
        Column::Categorical { codes, labels } => {
            text.extend_from_slice(labels.get(codes[node] as usize - 1).unwrap_or_default().as_bytes());
        }
        _ => {}
    }
}
