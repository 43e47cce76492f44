//! Graphs from files and from columns.

use std::path::PathBuf;
use std::str::FromStr;

use acm_convert::{ConvertError, Frame, Ids, Input, Options, Summary, Tables, Values};
use acm_graph::{Column, Graph, Strings};
use numpy::PyReadonlyArray1;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::raise;
use crate::flags::as_keywords;
use crate::graph::PyGraph;
use crate::options;
use crate::task::Task;

/// The graph, the summary as text, and the warnings.
type Converted = (PyGraph, String, Vec<String>);

fn converted(graph: Graph, summary: Summary) -> Converted {
    (
        graph.into(),
        as_keywords(&summary.to_string()),
        summary.warnings.iter().map(|warning| as_keywords(warning)).collect(),
    )
}

/// Converts into memory, or into `output`, which is then mapped.
#[pyfunction]
pub(crate) fn convert_file(
    path: PathBuf,
    output: Option<PathBuf>,
    keywords: &Bound<'_, PyDict>,
    task: Task<'_>,
) -> PyResult<Converted> {
    let (input, options) = (Input::Path(path), read_options(keywords)?);
    task.run(keywords.py(), move |monitor| {
        let (graph, summary) = match output {
            None => acm_convert::convert(&input, &options, monitor).map_err(raise)?,
            Some(output) => {
                let summary =
                    acm_convert::convert_to_file(&input, &output, &options, monitor).map_err(raise)?;
                (Graph::open(output).map_err(raise)?, summary)
            }
        };
        Ok(converted(graph, summary))
    })
}

#[pyfunction]
pub(crate) fn convert_tables(
    edges: PyEdges,
    nodes: Option<IdColumn>,
    columns: Vec<(String, ValueColumn)>,
    keywords: &Bound<'_, PyDict>,
    task: Task<'_>,
) -> PyResult<Converted> {
    let options = read_options(keywords)?;
    task.run(keywords.py(), move |monitor| {
        let (sources, targets) = rayon::join(|| edges.0.into(), || edges.1.into());
        let mut tables = Tables::new(sources, targets);
        (tables.weights, tables.is_matrix) = (edges.2.map(|Array(weights)| weights), edges.3);
        tables.nodes = nodes.map(Into::into);
        tables.columns = named_values(columns);
        let (graph, summary) = acm_convert::convert_tables(tables, &options, monitor).map_err(raise)?;
        Ok(converted(graph, summary))
    })
}

/// Also returns the names of the columns that hold ids, of the edges and then of the nodes.
#[pyfunction]
pub(crate) fn convert_frames(
    edges: PyFrame,
    nodes: Option<PyFrame>,
    keywords: &Bound<'_, PyDict>,
    task: Task<'_>,
) -> PyResult<(Converted, Vec<Vec<String>>)> {
    let options = read_options(keywords)?;
    task.run(keywords.py(), move |monitor| {
        let (graph, summary) =
            acm_convert::convert_frames(edges.into(), nodes.map(Into::into), &options, monitor)
                .map_err(raise)?;
        let ids = summary.inputs.iter().map(|input| input.id_columns.clone()).collect();
        Ok((converted(graph, summary), ids))
    })
}

/// The sources, the targets, their weights, and whether they are the entries of a matrix.
#[derive(FromPyObject)]
pub(crate) struct PyEdges(IdColumn, IdColumn, Option<Array<f64>>, bool);

/// The number of rows, the levels of the index, and the columns.
#[derive(FromPyObject)]
pub(crate) struct PyFrame(usize, Vec<(String, ValueColumn)>, Vec<(String, ValueColumn)>);

impl From<PyFrame> for Frame {
    fn from(PyFrame(rows, index, columns): PyFrame) -> Self {
        let mut frame = Self::new(rows, named_values(columns));
        frame.index = named_values(index);
        frame
    }
}

fn named_values(columns: Vec<(String, ValueColumn)>) -> Vec<(String, Values)> {
    columns.into_iter().map(|(name, column)| (name, column.into())).collect()
}

/// A copy of a NumPy array, which other Python threads cannot change while the engine reads it.
pub(crate) struct Array<T>(Vec<T>);

impl<'py, T: numpy::Element + Copy> FromPyObject<'_, 'py> for Array<T> {
    type Error = PyErr;

    fn extract(array: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        Ok(Self(array.extract::<PyReadonlyArray1<'py, T>>()?.as_array().to_vec()))
    }
}

/// `(codes, texts)`: a code is 0 for a missing value, else 1 + the index of its text.
#[derive(FromPyObject)]
pub(crate) struct Coded(Array<u32>, Vec<String>);

impl Coded {
    fn cells(&self) -> Strings {
        let Self(Array(codes), texts) = self;
        let text = |code: u32| texts.get(code.checked_sub(1)? as usize).map(String::as_str);
        codes.iter().map(|&code| text(code).unwrap_or_default()).collect()
    }
}

#[derive(FromPyObject)]
pub(crate) enum IdColumn {
    Integers(Array<i64>),
    Text(Coded),
}

impl From<IdColumn> for Ids {
    fn from(column: IdColumn) -> Self {
        match column {
            IdColumn::Integers(Array(ids)) => Self::Integers(ids),
            IdColumn::Text(ids) => Self::Text(ids.cells()),
        }
    }
}

/// A dict whose keys say what the column is.
#[derive(FromPyObject)]
pub(crate) enum ValueColumn {
    Numerical {
        #[pyo3(item)]
        numbers: Array<f64>,
    },
    Integers {
        #[pyo3(item)]
        integers: Array<i64>,
    },
    Digits {
        #[pyo3(item)]
        digits: Coded,
    },
    Binary {
        #[pyo3(item)]
        holders: Array<u32>,
    },
    Categorical {
        #[pyo3(item)]
        categories: Coded,
    },
    Text {
        #[pyo3(item)]
        cells: Coded,
    },
    Tags {
        #[pyo3(item)]
        rows: Array<u32>,
        #[pyo3(item)]
        tags: Coded,
    },
}

impl From<ValueColumn> for Values {
    fn from(column: ValueColumn) -> Self {
        match column {
            ValueColumn::Numerical { numbers } => Self::Typed(Column::numerical(numbers.0)),
            ValueColumn::Integers { integers } => Self::Integers(integers.0),
            ValueColumn::Digits { digits } => Self::Digits(digits.cells()),
            ValueColumn::Binary { holders } => Self::Typed(Column::Binary { holders: holders.0 }),
            ValueColumn::Categorical { categories: Coded(codes, labels) } => {
                Self::Typed(Column::Categorical { codes: codes.0, labels: labels.iter().collect() })
            }
            ValueColumn::Text { cells } => Self::Text(cells.cells()),
            ValueColumn::Tags { rows, tags } => Self::Tags { rows: rows.0, tags: tags.cells() },
        }
    }
}

fn read_options(keywords: &Bound<'_, PyDict>) -> PyResult<Options> {
    let mut options = Options::default();
    options::for_each(keywords, |name, value| {
        match name {
            "nodes" => {
                options.nodes = value.extract::<Vec<PathBuf>>()?.into_iter().map(Input::Path).collect()
            }
            "column_names" => options.column_names = Some(Input::Path(value.extract()?)),
            "numerical" => options.numerical = value.extract()?,
            "binary" => options.binary = value.extract()?,
            "categorical" => options.categorical = value.extract()?,
            "ignore" => options.ignore = value.extract()?,
            "tags" => options.tags = value.extract()?,
            "tag_separator" => options.tag_separator = value.extract()?,
            "keywords" => {
                let columns: Vec<(String, Option<usize>)> = value.extract()?;
                let count =
                    |(column, count): (_, Option<_>)| (column, count.unwrap_or(Options::DEFAULT_KEYWORDS));
                options.keywords = columns.into_iter().map(count).collect();
            }
            "log" => options.log = value.extract()?,
            "rank" => options.rank = value.extract()?,
            "missing" => options.missing = value.extract()?,
            "not_missing" => options.not_missing = value.extract()?,
            "source" => options.source = value.extract()?,
            "target" => options.target = value.extract()?,
            "where" => options.r#where = value.extract()?,
            "weight" => options.weight = value.extract()?,
            "weight_by_count" => options.weight_by_count = value.extract()?,
            "project" => options.project = value.extract()?,
            "link_by" => options.link_by = value.extract()?,
            "max_group" => options.max_group = value.extract()?,
            "max_edges" => options.max_edges = value.extract()?,
            "count" => options.count = value.extract()?,
            "two_mode" => options.two_mode = value.extract()?,
            "row_order" => options.row_order = value.extract()?,
            "id_offset" => options.id_offset = value.extract()?,
            "id" => options.id = value.extract()?,
            "label" => options.label = value.extract()?,
            "duplicates" => options.duplicates = word(name, value)?,
            "input_format" => options.input_format = Some(word(name, value)?),
            "edge_sheet" => options.edge_sheet = value.extract()?,
            "node_sheet" => options.node_sheet = value.extract()?,
            "encoding" => options.encoding = value.extract()?,
            "delimiter" => options.delimiter = value.extract()?,
            "no_quotes" => options.no_quotes = value.extract()?,
            "edge_header" => options.edge_header = value.extract()?,
            "node_header" => options.node_header = value.extract()?,
            "decimal" => options.decimal = value.extract()?,
            "date_order" => options.date_order = Some(word(name, value)?),
            "memory" => options.memory = value.extract()?,
            "temp_dir" => options.temp_dir = value.extract()?,
            _ => return Ok(false),
        }
        Ok(true)
    })?;
    Ok(options)
}

fn word<T: FromStr<Err = ConvertError>>(option: &str, value: &Bound<'_, PyAny>) -> PyResult<T> {
    value.extract::<String>()?.parse().map_err(|error| PyValueError::new_err(format!("{option}: {error}")))
}
