//! A graph that is still being assembled.

use std::io::{Cursor, Seek, Write};
use std::path::Path;

use crate::error::{GraphError, require};
use crate::graph::IN_MEMORY;
use crate::{Adjacency, AtomicFile, Graph, GraphWriter, Kind, NodeNames, Scaling, Strings};

/// One attribute's values for all nodes.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Column {
    /// Quantities.
    Numerical {
        /// One finite value per node, or NaN if it is missing.
        values: Vec<f64>,
        /// How they are brought to [0, 1].
        scaling: Scaling,
    },
    /// Labels that are either equal or not.
    Categorical {
        /// One code per node: 0 if missing, else 1 + the index of its label.
        codes: Vec<u32>,
        /// The distinct labels.
        labels: Strings,
    },
    /// Something that a node holds or does not.
    Binary {
        /// The nodes that hold it, in strictly ascending order.
        holders: Vec<u32>,
    },
}

impl Column {
    /// A numerical column with linear scaling.
    pub fn numerical(values: Vec<f64>) -> Self {
        Self::Numerical { values, scaling: Scaling::Linear }
    }

    /// The kind of attribute that this column makes.
    pub fn kind(&self) -> Kind {
        match self {
            Self::Numerical { .. } => Kind::Numerical,
            Self::Categorical { .. } => Kind::Categorical,
            Self::Binary { .. } => Kind::Binary,
        }
    }
}

/// An attributed network in memory, ready to become a [`Graph`] or a file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Network {
    /// The nodes' ids.
    pub names: NodeNames,
    /// Optional text to show for each node; empty text means none.
    pub labels: Option<Strings>,
    /// The edges, with their weights if they have any.
    pub adjacency: Adjacency,
    /// The attributes, under distinct names.
    pub attributes: Vec<(String, Column)>,
}

impl Network {
    /// A network without labels or attributes.
    pub fn new(names: NodeNames, adjacency: Adjacency) -> Self {
        Self { names, labels: None, adjacency, attributes: Vec::new() }
    }

    /// Writes an `.acm` file atomically.
    ///
    /// # Errors
    ///
    /// As for [`Network::to_graph`], and if the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), GraphError> {
        let path = path.as_ref();
        let file = AtomicFile::create(path).map_err(GraphError::io(path))?;
        self.write(file, path)?.commit().map_err(GraphError::io(path))
    }

    /// The graph that saving and opening would give, without a file.
    ///
    /// # Errors
    ///
    /// If the ids, edges and attributes do not fit together, or a name is repeated.
    pub fn to_graph(&self) -> Result<Graph, GraphError> {
        Graph::from_bytes(self.write(Cursor::new(Vec::new()), Path::new(IN_MEMORY))?.get_ref())
    }

    fn write<W: Write + Seek>(&self, sink: W, path: &Path) -> Result<W, GraphError> {
        let (named, linked) = (self.names.len(), self.adjacency.node_count());
        require(named == linked, || format!("{named} ids were given for {linked} nodes"))?;
        let mut writer = GraphWriter::new(sink, path, &self.names, self.labels.as_ref())?;
        writer.neighbors(&self.adjacency.neighbors)?;
        writer.offsets(&self.adjacency.offsets)?;
        if let Some(weights) = &self.adjacency.weights {
            writer.weights(weights, weights.iter().copied().fold(0.0, f64::max))?;
        }
        for (name, column) in &self.attributes {
            writer.attribute(name, column)?;
        }
        writer.finish()
    }
}
