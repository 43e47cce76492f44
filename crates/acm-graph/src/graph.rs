//! The read-only view of an `.acm` file.

use std::cmp::Ordering;
use std::fmt;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use crate::adjacency::row;
use crate::directory::{AttributeEntry, CodeSpan, Directory, NameSpans, TagSpans, ValueSpans};
use crate::layout::HEADER_BYTES;
use crate::origin::Origin;
use crate::storage::Storage;
use crate::tags::Rows;
use crate::{
    AtomicFile, Attribute, Binary, Categorical, Codes, GraphError, MAGIC, NodeName, Numerical, Tags, Values,
    WeightScale, verify,
};

/// Stands for the path in errors about a graph that has none.
pub(crate) const IN_MEMORY: &str = "<memory>";

/// An attributed network whose nodes are numbered from 0. Clones share the same bytes.
///
/// Opening reads only the header and directory. No accessor panics on a damaged body, but only after
/// [`Graph::check`] can the values be trusted.
#[derive(Clone)]
pub struct Graph(Arc<Contents>);

struct Contents {
    storage: Storage,
    origin: Option<Origin>,
    directory: Directory,
    path: PathBuf,
    checked: OnceLock<Result<(), String>>,
}

impl Graph {
    /// Maps a file. While it is open it may be replaced by renaming, but not changed in place:
    /// see [`Graph::check_unchanged`].
    ///
    /// # Errors
    ///
    /// If the file cannot be read, is no `.acm` file, is of a later version, or is truncated or damaged.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, GraphError> {
        let path = path.as_ref();
        let (storage, origin) = load(path).map_err(GraphError::io(path))?;
        Self::new(storage, origin, path)
    }

    /// Reads a copy of an `.acm` file's bytes.
    ///
    /// # Errors
    ///
    /// If they are no `.acm` file, of a later version, truncated or damaged.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, GraphError> {
        Self::new(Storage::copy(bytes), None, Path::new(IN_MEMORY))
    }

    fn new(storage: Storage, origin: Option<Origin>, path: &Path) -> Result<Self, GraphError> {
        let directory = Directory::parse(storage.bytes(), path)?;
        let (path, checked) = (path.to_owned(), OnceLock::new());
        Ok(Self(Arc::new(Contents { storage, origin, directory, path, checked })))
    }

    /// Writes the graph to a file atomically, after checking it.
    ///
    /// # Errors
    ///
    /// If the check fails, or the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), GraphError> {
        self.check()?;
        let path = path.as_ref();
        let write = || {
            let mut file = AtomicFile::create(path)?;
            file.write_all(self.as_bytes())?;
            file.commit()
        };
        write().map_err(GraphError::io(path))
    }

    /// Fails if the file was overwritten in place, as `cp` does, since it was opened. Reading the graph
    /// would then give another's bytes, or kill the process if the file has shrunk. A program that keeps a
    /// graph open calls this before each use; it costs one system call.
    ///
    /// # Errors
    ///
    /// [`GraphError::Changed`] if the file has been overwritten.
    pub fn check_unchanged(&self) -> Result<(), GraphError> {
        let Some(origin) = &self.0.origin else { return Ok(()) };
        let (file, header) = (self.as_bytes(), &self.directory().header);
        let is_same = |was_touched: bool| {
            file[..HEADER_BYTES] == *bytemuck::bytes_of(header)
                && (!was_touched
                    || Directory::parse(file, &self.0.path).is_ok() && verify::check(self).is_ok())
        };
        match origin.is_unchanged(file.len(), is_same).map_err(GraphError::io(&self.0.path))? {
            true => Ok(()),
            false => Err(GraphError::Changed { path: self.0.path.clone() }),
        }
    }

    /// [`Graph::check_unchanged`], then compares all checksums and bounds the node indices and weights, in
    /// parallel and at memory speed. The outcome of that pass is remembered.
    ///
    /// # Errors
    ///
    /// If the file has been overwritten or is damaged.
    pub fn check(&self) -> Result<(), GraphError> {
        self.check_unchanged()?;
        // Not inside `get_or_init`: a pool thread that waits there may pick up a task that waits too.
        let outcome = self.0.checked.get().cloned().unwrap_or_else(|| {
            self.0.storage.expect_heavy_use();
            verify::check(self)
        });
        self.0
            .checked
            .get_or_init(|| outcome)
            .clone()
            .map_err(|detail| GraphError::damaged(&self.0.path, detail))
    }

    /// [`Graph::check`], and then every other rule of the format.
    ///
    /// # Errors
    ///
    /// If the file has been overwritten or breaks a rule.
    pub fn verify(&self) -> Result<(), GraphError> {
        self.check()?;
        verify::verify(self).map_err(|detail| GraphError::damaged(&self.0.path, detail))
    }

    /// For a program that is about to end: unmapping a large file would else be left to one thread.
    #[doc(hidden)]
    pub fn release_pages(&self) {
        self.0.storage.release_pages();
    }

    /// The whole file.
    #[inline]
    pub fn as_bytes(&self) -> &[u8] {
        self.0.storage.bytes()
    }

    /// The format version that the file was written in.
    pub fn format_version(&self) -> u32 {
        self.directory().header.version
    }

    /// A checksum that stands for the whole file and costs nothing to read.
    pub fn fingerprint(&self) -> u64 {
        self.directory().header.header_checksum
    }

    /// How many nodes there are.
    #[inline]
    pub fn node_count(&self) -> usize {
        self.directory().header.node_count as usize
    }

    /// How many edges there are, each counted once.
    #[inline]
    pub fn edge_count(&self) -> u64 {
        self.directory().header.edge_count
    }

    /// A node's neighbours in ascending order; empty for a node that does not exist.
    #[inline]
    pub fn neighbors(&self, node: u32) -> &[u32] {
        let (offsets, neighbors) = self.adjacency();
        row(offsets, neighbors, node)
    }

    /// `(offsets, neighbors)`: the list of node `v` is `neighbors[offsets[v]..offsets[v + 1]]`.
    #[inline]
    pub fn adjacency(&self) -> (&[u64], &[u32]) {
        (self.directory().offsets.of(self.as_bytes()), self.directory().neighbors.of(self.as_bytes()))
    }

    /// The edges' weights, parallel to the neighbours of [`Graph::adjacency`]; `None` if it is unweighted.
    ///
    /// Each is a share of the greatest weight: above 0, at most 1, and the same at both ends of its edge.
    #[inline]
    pub fn weights(&self) -> Option<&[f32]> {
        self.directory().weights.as_ref().map(|(weights, _)| weights.of(self.as_bytes()))
    }

    /// The part of [`Graph::weights`] that is parallel to a node's [`Graph::neighbors`].
    #[inline]
    pub fn neighbor_weights(&self, node: u32) -> Option<&[f32]> {
        self.weights().map(|weights| row(self.adjacency().0, weights, node))
    }

    /// What the weights were in the input's unit; `None` if the graph is unweighted.
    pub fn weight_scale(&self) -> Option<WeightScale> {
        self.directory().weights.as_ref().map(|&(_, scale)| scale)
    }

    /// A node's id; empty text for a node that does not exist.
    pub fn name(&self, node: u32) -> NodeName<'_> {
        match &self.directory().names {
            NameSpans::Integers(ids) => {
                ids.of(self.as_bytes()).get(node as usize).map(|&id| NodeName::Integer(id))
            }
            NameSpans::Text(ids) => ids.of(self.as_bytes()).get(node as usize).map(NodeName::Text),
        }
        .unwrap_or(NodeName::Text(""))
    }

    /// The text to show for a node, if it has any besides its id.
    pub fn label(&self, node: u32) -> Option<&str> {
        let labels = self.directory().labels.as_ref()?.of(self.as_bytes());
        labels.get(node as usize).filter(|label| !label.is_empty())
    }

    /// The node with exactly this id, by binary search.
    pub fn find_node(&self, id: &str) -> Option<u32> {
        let wanted = match self.directory().names {
            NameSpans::Integers(_) => {
                NodeName::Integer(id.parse().ok().filter(|n: &i64| n.to_string() == id)?)
            }
            NameSpans::Text(_) => NodeName::Text(id),
        };
        let (mut low, mut high) = (0, self.node_count());
        while low < high {
            let middle = low.midpoint(high);
            let node = self.node_by_rank(middle);
            match self.name(node).cmp(&wanted) {
                Ordering::Less => low = middle + 1,
                Ordering::Greater => high = middle,
                Ordering::Equal => return Some(node).filter(|&node| (node as usize) < self.node_count()),
            }
        }
        None
    }

    /// The node whose id sorts at `rank`, which is below the node count.
    pub(crate) fn node_by_rank(&self, rank: usize) -> u32 {
        self.directory().name_order.as_ref().map_or(rank as u32, |order| order.of(self.as_bytes())[rank])
    }

    /// All attributes, by index.
    pub fn attributes(&self) -> impl ExactSizeIterator<Item = Attribute<'_>> {
        self.directory().attributes.iter().enumerate().map(|(index, entry)| self.view(index as u32, entry))
    }

    /// The attribute at `index`.
    pub fn attribute(&self, index: u32) -> Option<Attribute<'_>> {
        Some(self.view(index, self.directory().attributes.get(index as usize)?))
    }

    /// The attribute with exactly this name.
    pub fn find_attribute(&self, name: &str) -> Option<Attribute<'_>> {
        self.attribute(self.directory().attributes.iter().position(|entry| entry.name == name)? as u32)
    }

    /// The binary attributes, by node.
    pub fn tags(&self) -> Tags<'_> {
        let (file, attributes) = (self.as_bytes(), &self.directory().tag_attributes);
        let rows = match &self.directory().tags {
            TagSpans::None => Rows::Bits { words: 0, bits: &[] },
            TagSpans::Bits(bits) => Rows::Bits { words: attributes.len().div_ceil(32), bits: bits.of(file) },
            TagSpans::Lists(offsets, tags) => Rows::Lists { offsets: offsets.of(file), tags: tags.of(file) },
        };
        Tags { rows, attributes }
    }

    #[inline]
    pub(crate) fn directory(&self) -> &Directory {
        &self.0.directory
    }

    fn view<'g>(&'g self, index: u32, entry: &'g AttributeEntry) -> Attribute<'g> {
        let file = self.as_bytes();
        let values = match &entry.spans {
            ValueSpans::Numerical { values, scaled, scaling } => Values::Numerical(Numerical {
                values: values.of(file),
                scaled: scaled.as_ref().map(|scaled| scaled.of(file)),
                min: entry.record.min,
                max: entry.record.max,
                scaling: *scaling,
            }),
            ValueSpans::Categorical { codes, counts, labels } => Values::Categorical(Categorical {
                codes: match codes {
                    CodeSpan::U8(codes) => Codes::U8(codes.of(file)),
                    CodeSpan::U16(codes) => Codes::U16(codes.of(file)),
                    CodeSpan::U32(codes) => Codes::U32(codes.of(file)),
                },
                counts: counts.of(file),
                labels: labels.of(file),
            }),
            ValueSpans::Binary { tag } => Values::Binary(Binary { tags: self.tags(), tag: *tag }),
        };
        Attribute { index, name: &entry.name, present: entry.record.present as usize, values }
    }
}

/// Maps a file, or reads a pipe, which cannot be mapped.
fn load(path: &Path) -> io::Result<(Storage, Option<Origin>)> {
    let mut file = File::open(path)?;
    if file.metadata()?.is_file() {
        return Ok((Storage::map(&file)?, Some(Origin::new(file)?)));
    }
    let mut bytes = Vec::new();
    (&mut file).take(MAGIC.len() as u64).read_to_end(&mut bytes)?;
    if bytes == MAGIC {
        file.read_to_end(&mut bytes)?;
    }
    Ok((Storage::copy(&bytes), None))
}

impl fmt::Debug for Graph {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Graph")
            .field("path", &self.0.path)
            .field("nodes", &self.node_count())
            .field("edges", &self.edge_count())
            .field("attributes", &self.attributes().len())
            .finish()
    }
}
