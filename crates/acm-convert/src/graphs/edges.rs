//! Where readers put edges.

use crate::error::Result;
use crate::wording::Mentions;

const BATCH: usize = 1 << 16;

/// Takes edges as they are read, repeats and loops included.
pub(crate) trait EdgeSink {
    fn integers(&mut self, edges: &[[i64; 2]]) -> Result<()>;
    fn text(&mut self, source: &str, target: &str) -> Result<()>;
}

/// Batches edges for a sink, or only counts them when the file is read for its node attributes.
pub(super) struct Edges<'s> {
    sink: Option<&'s mut dyn EdgeSink>,
    pending: Vec<[i64; 2]>,
    count: u64,
    ignored_attributes: Mentions,
    zeros: u64,
}

impl<'s> Edges<'s> {
    pub(super) fn new(sink: Option<&'s mut dyn EdgeSink>) -> Self {
        Self { sink, pending: Vec::new(), count: 0, ignored_attributes: Mentions::default(), zeros: 0 }
    }

    /// Whether the file is the network, rather than attributes of another file's nodes.
    pub(super) fn are_wanted(&self) -> bool {
        self.sink.is_some()
    }

    pub(super) fn count(&self) -> u64 {
        self.count
    }

    /// An edge between nodes that go by numbers.
    #[inline]
    pub(super) fn numbered(&mut self, source: u64, target: u64) -> Result<()> {
        self.count += 1;
        self.pending.push([source as i64, target as i64]);
        if self.pending.len() == BATCH { self.flush() } else { Ok(()) }
    }

    pub(super) fn named(&mut self, source: &str, target: &str) -> Result<()> {
        self.count += 1;
        self.sink.as_mut().map_or(Ok(()), |sink| sink.text(source, target))
    }

    /// A stored entry of an adjacency matrix, which is an edge unless it is zero or NaN.
    #[inline]
    pub(super) fn entry(&mut self, row: u64, column: u64, value: f64) -> Result<()> {
        if value == 0.0 || value.is_nan() {
            self.zeros += 1;
            return Ok(());
        }
        if value != 1.0 {
            self.ignore_attribute("weight");
        }
        self.numbered(row, column)
    }

    pub(super) fn ignore_attribute(&mut self, name: &str) {
        self.ignored_attributes.add(name);
    }

    pub(super) fn finish(mut self, notes: &mut Vec<String>) -> Result<()> {
        if self.are_wanted() {
            notes.extend(self.ignored_attributes.note("edge attributes are ignored"));
            if self.zeros > 0 {
                notes.push(format!("stored entries that are zero or NaN, and so no edges: {}", self.zeros));
            }
        } else if self.count > 0 {
            notes.push("its edges are ignored, since it is given as node attributes".into());
        }
        self.flush()
    }

    fn flush(&mut self) -> Result<()> {
        if let Some(sink) = self.sink.as_mut().filter(|_| !self.pending.is_empty()) {
            sink.integers(&self.pending)?;
        }
        self.pending.clear();
        Ok(())
    }
}
