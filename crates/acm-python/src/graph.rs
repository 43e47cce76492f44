//! A graph with its miner.

use std::fs::File;
use std::io::Read;
use std::path::PathBuf;
use std::sync::Arc;

use acm_graph::{Graph, MAGIC, NodeName};
use acm_miner::{Concern, Method, Miner, Query, Scale, Suggestion};
use acm_report::suggestions;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::{os_error, raise};
use crate::options::{self, choose};
use crate::outcome::PyOutcome;
use crate::task::Task;

/// The fields of `acmine.Suggestion`.
type SuggestionFields = (Vec<String>, u64, f64, f64, f64, f64, f64);

#[pyclass(frozen, name = "Graph", module = "acmine._native")]
pub(crate) struct PyGraph(Arc<Miner>);

impl From<Graph> for PyGraph {
    fn from(graph: Graph) -> Self {
        Self(Arc::new(Miner::new(graph)))
    }
}

#[pymethods]
impl PyGraph {
    #[staticmethod]
    fn open(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        py.detach(|| Graph::open(path)).map(Self::from).map_err(raise)
    }

    #[staticmethod]
    fn from_bytes(py: Python<'_>, data: &[u8]) -> PyResult<Self> {
        py.detach(|| Graph::from_bytes(data)).map(Self::from).map_err(raise)
    }

    fn to_bytes(&self) -> PyResult<&[u8]> {
        Ok(self.unchanged()?.as_bytes())
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        let graph = self.0.graph().clone();
        Task::default().run(py, move |_| graph.save(path).map_err(raise))
    }

    fn check(&self, py: Python<'_>, task: Task<'_>) -> PyResult<()> {
        let graph = self.0.graph().clone();
        task.run(py, move |_| graph.check().map_err(raise))
    }

    #[getter]
    fn node_count(&self) -> usize {
        self.0.graph().node_count()
    }

    #[getter]
    fn edge_count(&self) -> u64 {
        self.0.graph().edge_count()
    }

    #[getter]
    fn is_weighted(&self) -> bool {
        self.0.graph().weight_scale().is_some()
    }

    #[getter]
    fn fingerprint(&self) -> String {
        format!("{:016x}", self.0.graph().fingerprint())
    }

    #[getter]
    fn has_integer_ids(&self) -> PyResult<bool> {
        Ok(matches!(self.unchanged()?.name(0), NodeName::Integer(_)))
    }

    fn ids(&self) -> PyResult<Vec<String>> {
        let graph = self.unchanged()?;
        Ok((0..graph.node_count() as u32).map(|node| graph.name(node).to_string()).collect())
    }

    #[getter]
    fn attributes(&self) -> PyResult<Vec<(&str, &str)>> {
        Ok(self
            .unchanged()?
            .attributes()
            .map(|attribute| (attribute.name, attribute.kind().name()))
            .collect())
    }

    fn mine(&self, py: Python<'_>, query: &Bound<'_, PyDict>, task: Task<'_>) -> PyResult<PyOutcome> {
        self.unchanged()?;
        let (query, miner) = (self.query(query)?, Arc::clone(&self.0));
        task.run(py, move |monitor| {
            PyOutcome::new(miner.graph().clone(), miner.mine_monitored(&query, monitor).map_err(raise)?)
        })
    }

    /// The singles, the pairs, and both as a table.
    fn suggest(
        &self,
        py: Python<'_>,
        top: i64,
        task: Task<'_>,
    ) -> PyResult<(Vec<SuggestionFields>, Vec<SuggestionFields>, String)> {
        let negative = |_| PyValueError::new_err(format!("top is {top}, but must be 1 or more"));
        let (miner, top) = (Arc::clone(&self.0), usize::try_from(top).map_err(negative)?);
        let found = task.run(py, move |monitor| miner.suggest_monitored(top, monitor).map_err(raise))?;
        let graph = self.0.graph();
        let mut table = Vec::new();
        suggestions::write_table(graph, &found, false, &mut table)?;
        let fields = |each: &Suggestion| {
            let names = suggestions::names(graph, each).into_iter().map(str::to_owned).collect();
            (names, each.agreeing_edges, each.observed, each.expected, each.lift, each.score, each.evidence)
        };
        let list = |list: &[Suggestion]| list.iter().map(fields).collect();
        Ok((list(&found.singles), list(&found.pairs), String::from_utf8(table)?))
    }
}

/// One item of `concerned`.
#[derive(FromPyObject)]
enum Concerned {
    /// An exact name, or a list in the command line's syntax.
    Text(String),
    Exact(String, Option<String>),
}

impl PyGraph {
    /// The graph, unless its file was overwritten, when reading the mapping could give nonsense or crash.
    fn unchanged(&self) -> PyResult<&Graph> {
        self.0.graph().check_unchanged().map(|()| self.0.graph()).map_err(raise)
    }

    fn query(&self, keywords: &Bound<'_, PyDict>) -> PyResult<Query> {
        let mut query = Query::default();
        options::for_each(keywords, |name, value| {
            match name {
                "concerned" => query.concerned = self.concerns(value.extract()?)?,
                "like" => query.like = value.extract()?,
                "around" => query.around = value.extract()?,
                "method" => query.method = choose(name, value, Method::ALL, Method::name)?,
                "pin_concerned" => query.pin_concerned = value.extract()?,
                "min_seed_size" => query.min_seed_size = value.extract()?,
                "pi" => query.pi = value.extract()?,
                "theta" => query.theta = value.extract()?,
                "beta_c" => query.beta_c = value.extract()?,
                "beta_d" => query.beta_d = value.extract()?,
                "scale" => {
                    query.scale = choose(name, value, Scale::ALL, Scale::name)?;
                }
                "min_size" => query.min_size = value.extract()?,
                "depth" => query.depth = value.extract()?,
                "communities" => query.communities = value.extract()?,
                "top" => query.top = value.extract()?,
                _ => return Ok(false),
            }
            Ok(true)
        })?;
        Ok(query)
    }

    fn concerns(&self, items: Vec<Concerned>) -> PyResult<Vec<Concern>> {
        let (graph, mut concerns) = (self.0.graph(), Vec::new());
        for item in items {
            match item {
                Concerned::Text(text) if graph.find_attribute(&text).is_none() => {
                    concerns.extend(Concern::parse_list(&text, graph).map_err(raise)?);
                }
                Concerned::Text(name) | Concerned::Exact(name, None) => concerns.push(Concern::new(name)),
                Concerned::Exact(name, Some(value)) => concerns.push(Concern::with_value(name, value)),
            }
        }
        Ok(concerns)
    }
}

/// Whether a file is to be mapped rather than converted.
#[pyfunction]
pub(crate) fn is_acm(path: PathBuf) -> PyResult<bool> {
    let failed = |error| os_error(&path, &error);
    let mut start = Vec::new();
    if acm_convert::Input::Path(path.clone()).file() != Some(&path) {
        return Ok(false);
    }
    // Reading from a pipe would take the bytes away from the converter.
    if path.metadata().map_err(failed)?.is_file() {
        File::open(&path)
            .and_then(|file| file.take(MAGIC.len() as u64).read_to_end(&mut start))
            .map_err(failed)?;
    }
    Ok(start == MAGIC || path.extension().is_some_and(|extension| extension == "acm"))
}
