//! Writes an `.acm` file piece by piece.

mod sections;
mod tags;
mod weights;

use std::collections::HashSet;
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};

use bytemuck::Zeroable;

use self::sections::SectionSink;
use self::tags::TagColumns;
use self::weights::WeightStream;
use crate::error::{GraphError, require};
use crate::layout::{
    self, AttributeRecord, MAX_NODES, UNWEIGHTED_VERSION, WEIGHTED_VERSION, WHOLE_GRAPH, section,
};
use crate::strings::are_distinct;
use crate::{Column, NodeNames, Scaling, Strings, scaling};

/// Bounds the copy that is made of the weights.
const WEIGHTS_PER_PIECE: usize = 1 << 16;

/// Streams a graph that is too large for a [`Network`](crate::Network), giving the same bytes.
///
/// Call [`neighbors`](Self::neighbors) any number of times, [`offsets`](Self::offsets) once,
/// [`weights`](Self::weights) any number of times, [`attribute`](Self::attribute) once per attribute, and
/// then [`finish`](Self::finish). Only binary columns are kept until the end, at one bit per node or less.
pub struct GraphWriter<W: Write + Seek> {
    sink: SectionSink<W>,
    path: PathBuf,
    node_count: usize,
    arc_count: u64,
    has_offsets: bool,
    weights: Option<WeightStream>,
    attributes: Vec<AttributeRecord>,
    attribute_names: String,
    taken_names: HashSet<String>,
    tags: TagColumns,
}

impl<W: Write + Seek> GraphWriter<W> {
    /// Starts a graph of these nodes at the beginning of `sink`. `path` names it in errors.
    ///
    /// # Errors
    ///
    /// If the nodes cannot be stored, or the sink fails.
    pub fn new(
        sink: W,
        path: &Path,
        names: &NodeNames,
        labels: Option<&Strings>,
    ) -> Result<Self, GraphError> {
        let node_count = names.len();
        require(node_count <= MAX_NODES, || format!("{node_count} nodes are more than {MAX_NODES}"))?;
        let labelled = labels.map_or(node_count, Strings::len);
        require(labelled == node_count, || format!("{labelled} labels were given for {node_count} nodes"))?;
        let order = names.search_order()?;
        let sink = write_nodes(sink, names, order.as_deref(), labels).map_err(GraphError::io(path))?;
        Ok(Self {
            sink,
            path: path.to_owned(),
            node_count,
            arc_count: 0,
            has_offsets: false,
            weights: None,
            attributes: Vec::new(),
            attribute_names: String::new(),
            taken_names: HashSet::new(),
            tags: TagColumns::new(node_count),
        })
    }

    /// Appends to the concatenated neighbour lists, which must be sorted, symmetric and free of loops.
    ///
    /// # Errors
    ///
    /// If the data break the format's rules or come out of order, or the sink fails.
    pub fn neighbors(&mut self, neighbors: &[u32]) -> Result<(), GraphError> {
        require(!self.has_offsets, || "neighbours must come before the offsets".into())?;
        self.arc_count += neighbors.len() as u64;
        self.sink.extend(neighbors).map_err(GraphError::io(&self.path))
    }

    /// Ends the edges: where each node's list starts, followed by the total.
    ///
    /// # Errors
    ///
    /// If the data break the format's rules or come out of order, or the sink fails.
    pub fn offsets(&mut self, offsets: &[u64]) -> Result<(), GraphError> {
        let fits = offsets.len() == self.node_count + 1
            && offsets[0] == 0
            && offsets[self.node_count] == self.arc_count
            && offsets.is_sorted()
            && self.arc_count.is_multiple_of(2);
        require(fits && !self.has_offsets, || "the offsets do not describe the neighbour lists".into())?;
        self.has_offsets = true;
        self.sink.section(section::OFFSETS, WHOLE_GRAPH, offsets).map_err(GraphError::io(&self.path))
    }

    /// Appends to the weights, which are positive, in the order of the neighbours, and the same at both ends
    /// of an edge. `max` is the greatest of all calls. A graph that gets none is unweighted.
    ///
    /// # Errors
    ///
    /// If the data break the format's rules or come out of order, or the sink fails.
    pub fn weights(&mut self, weights: &[f64], max: f64) -> Result<(), GraphError> {
        require(self.has_offsets && self.attributes.is_empty(), || {
            "weights must come between the offsets and the attributes".into()
        })?;
        for piece in weights.chunks(WEIGHTS_PER_PIECE) {
            if self.weights.is_none() {
                self.sink
                    .section::<f32>(section::WEIGHTS, WHOLE_GRAPH, &[])
                    .map_err(GraphError::io(&self.path))?;
            }
            let shares = self.weights.get_or_insert_with(|| WeightStream::new(max)).shares(piece, max);
            self.sink.extend(&shares.ok_or_else(unfit_weights)?).map_err(GraphError::io(&self.path))?;
        }
        Ok(())
    }

    /// Adds an attribute under a name that no other has.
    ///
    /// # Errors
    ///
    /// If the data break the format's rules or come out of order, or the sink fails.
    pub fn attribute(&mut self, name: &str, column: &Column) -> Result<(), GraphError> {
        require(self.has_offsets, || "attributes must come after the offsets".into())?;
        require(fits(column, self.node_count), || {
            format!("attribute {name:?} does not give one valid value to each of {} nodes", self.node_count)
        })?;
        require(self.taken_names.insert(name.to_owned()), || format!("two attributes are named {name:?}"))?;
        let record = match column {
            Column::Numerical { values, scaling } => self.numerical(values, *scaling),
            Column::Categorical { codes, labels } => self.categorical(codes, labels),
            Column::Binary { holders } => {
                self.tags.push(holders);
                Ok(AttributeRecord {
                    kind: layout::BINARY,
                    present: holders.len() as u64,
                    ..Zeroable::zeroed()
                })
            }
        }
        .map_err(GraphError::io(&self.path))?;
        self.attributes.push(AttributeRecord { name_bytes: name.len() as u32, ..record });
        self.attribute_names.push_str(name);
        Ok(())
    }

    /// Completes the file and returns the sink.
    ///
    /// # Errors
    ///
    /// If the edges are incomplete, or the sink fails.
    pub fn finish(mut self) -> Result<W, GraphError> {
        require(self.has_offsets, || "the offsets are missing".into())?;
        self.tags.write(&mut self.sink).map_err(GraphError::io(&self.path))?;
        let mut version = UNWEIGHTED_VERSION;
        if let Some(weights) = &self.weights {
            let scale = weights.scale(self.arc_count).ok_or_else(unfit_weights)?;
            self.sink
                .section(section::WEIGHT_SCALE, WHOLE_GRAPH, &[scale])
                .map_err(GraphError::io(&self.path))?;
            version = WEIGHTED_VERSION;
        }
        self.sink
            .finish(
                version,
                self.node_count as u32,
                self.arc_count / 2,
                &self.attributes,
                &self.attribute_names,
            )
            .map_err(GraphError::io(&self.path))
    }

    fn numerical(&mut self, values: &[f64], scaling: Scaling) -> io::Result<AttributeRecord> {
        let owner = self.attributes.len() as u32;
        let (min, max) = scaling::range(values);
        self.sink.section(section::VALUES, owner, values)?;
        if let Some(scaled) = scaling.scaled(values, min, max) {
            self.sink.section(section::SCALED, owner, &scaled)?;
        }
        let present = values.iter().filter(|value| !value.is_nan()).count() as u64;
        let scaling = scaling as u8;
        Ok(AttributeRecord { kind: layout::NUMERICAL, scaling, present, min, max, ..Zeroable::zeroed() })
    }

    fn categorical(&mut self, codes: &[u32], labels: &Strings) -> io::Result<AttributeRecord> {
        let owner = self.attributes.len() as u32;
        let code_bytes = if labels.len() <= usize::from(u8::MAX) {
            self.sink.section(section::CODES, owner, &codes.iter().map(|&c| c as u8).collect::<Vec<_>>())?;
            1
        } else if labels.len() <= usize::from(u16::MAX) {
            self.sink.section(section::CODES, owner, &codes.iter().map(|&c| c as u16).collect::<Vec<_>>())?;
            2
        } else {
            self.sink.section(section::CODES, owner, codes)?;
            4
        };
        let mut counts = vec![0u32; labels.len() + 1];
        codes.iter().for_each(|&code| counts[code as usize] += 1);
        self.sink.section(section::CODE_COUNTS, owner, &counts)?;
        write_labels(&mut self.sink, owner, labels)?;
        let present = codes.len() as u64 - u64::from(counts[0]);
        Ok(AttributeRecord { kind: layout::CATEGORICAL, code_bytes, present, ..Zeroable::zeroed() })
    }
}

fn unfit_weights() -> GraphError {
    let detail = "each neighbour needs one positive, finite weight, of which `max` is the greatest".into();
    GraphError::Invalid { detail }
}

fn fits(column: &Column, node_count: usize) -> bool {
    match column {
        Column::Numerical { values, .. } => {
            values.len() == node_count && !values.iter().any(|value| value.is_infinite())
        }
        Column::Categorical { codes, labels } => {
            codes.len() == node_count
                && codes.iter().all(|&code| code as usize <= labels.len())
                && are_distinct(labels.iter())
        }
        Column::Binary { holders } => {
            holders.is_sorted_by(|a, b| a < b)
                && holders.last().is_none_or(|&last| (last as usize) < node_count)
        }
    }
}

/// Writes the sections about nodes and opens the one for neighbours.
fn write_nodes<W: Write + Seek>(
    sink: W,
    names: &NodeNames,
    order: Option<&[u32]>,
    labels: Option<&Strings>,
) -> io::Result<SectionSink<W>> {
    let mut sink = SectionSink::new(sink)?;
    match names {
        NodeNames::Integers(ids) => sink.section(section::INTEGER_NAMES, WHOLE_GRAPH, ids)?,
        NodeNames::Text(ids) => {
            sink.section(section::NAME_ENDS, WHOLE_GRAPH, &ids.ends)?;
            sink.section(section::NAME_TEXT, WHOLE_GRAPH, ids.text.as_bytes())?;
        }
    }
    if let Some(order) = order {
        sink.section(section::NAME_ORDER, WHOLE_GRAPH, order)?;
    }
    if let Some(labels) = labels {
        write_labels(&mut sink, WHOLE_GRAPH, labels)?;
    }
    sink.section::<u32>(section::NEIGHBORS, WHOLE_GRAPH, &[])?;
    Ok(sink)
}

fn write_labels<W: Write + Seek>(sink: &mut SectionSink<W>, owner: u32, labels: &Strings) -> io::Result<()> {
    sink.section(section::LABEL_ENDS, owner, &labels.ends)?;
    sink.section(section::LABEL_TEXT, owner, labels.text.as_bytes())
}
