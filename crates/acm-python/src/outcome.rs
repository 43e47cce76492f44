//! A query's answer. Python reads it from the same JSON that the command line prints.

use std::io::{self, BufWriter};
use std::path::PathBuf;
use std::sync::Arc;

use acm_graph::{AtomicFile, Graph};
use acm_miner::Outcome;
use acm_report::overview::{Circle, Overview, Tie};
use acm_report::{Format, Report};
use pyo3::exceptions::{PyKeyboardInterrupt, PyValueError};
use pyo3::prelude::*;

use crate::errors::{os_error, raise};
use crate::task::Task;

#[pyclass(frozen, name = "Outcome", module = "acmine._native")]
pub(crate) struct PyOutcome {
    mined: Arc<Mined>,
    #[pyo3(get)]
    json: String,
    #[pyo3(get)]
    descriptions: Vec<String>,
}

/// Each community's x, y and radius, its label and its colour; and the ties' ends and strengths.
type OverviewFields = (Vec<(f64, f64, f64)>, Vec<Vec<String>>, Vec<usize>, Vec<(usize, usize, f64)>);

struct Mined {
    graph: Graph,
    outcome: Outcome,
}

/// `(title, members_only)` in Python.
#[derive(Default, FromPyObject)]
struct Style(Option<String>, bool);

impl Mined {
    fn write(
        &self,
        format: Format,
        Style(title, members_only): &Style,
        out: &mut dyn io::Write,
    ) -> io::Result<()> {
        let report = Report::new(&self.graph, &self.outcome).members_only(*members_only);
        title.as_ref().map_or(report, |title| report.title(title)).write(format, out)
    }

    fn render(&self, format: Format, style: &Style) -> PyResult<String> {
        self.graph.check_unchanged().map_err(raise)?;
        let mut text = Vec::new();
        self.write(format, style, &mut text)?;
        Ok(String::from_utf8_lossy(&text).into_owned())
    }
}

impl PyOutcome {
    pub(crate) fn new(graph: Graph, outcome: Outcome) -> PyResult<Self> {
        let report = Report::new(&graph, &outcome);
        let descriptions = outcome.communities.iter().map(|community| report.describe(community)).collect();
        let mined = Mined { graph, outcome };
        Ok(Self {
            json: mined.render(Format::Json, &Style::default())?,
            descriptions,
            mined: Arc::new(mined),
        })
    }
}

#[pymethods]
impl PyOutcome {
    #[getter]
    fn timings(&self) -> Vec<(&'static str, f64)> {
        self.mined.outcome.timings.iter().map(|(phase, time)| (*phase, time.as_secs_f64())).collect()
    }

    fn render(&self, py: Python<'_>, format: &str, style: Style) -> PyResult<String> {
        let (mined, format) = (Arc::clone(&self.mined), named_format(format)?);
        Task::default().run(py, move |_| mined.render(format, &style))
    }

    fn overview(&self, py: Python<'_>) -> PyResult<OverviewFields> {
        let mined = Arc::clone(&self.mined);
        Task::default().run(py, move |_| {
            mined.graph.check_unchanged().map_err(raise)?;
            let Overview { circles, labels, colours, ties, .. } =
                Overview::new(&Report::new(&mined.graph, &mined.outcome));
            let circles = circles.into_iter().map(|Circle { centre: [x, y], radius }| (x, y, radius));
            let ties = ties.into_iter().map(|Tie { ends: [a, b], strength, .. }| (a, b, strength));
            Ok((circles.collect(), labels, colours, ties.collect()))
        })
    }

    /// Returns what the user should know about the file.
    fn save(
        &self,
        py: Python<'_>,
        path: PathBuf,
        format: Option<&str>,
        style: Style,
    ) -> PyResult<Vec<String>> {
        let format = match format {
            Some(name) => named_format(name)?.suited_to(&path),
            None => Format::from_path(&path)
                .ok_or_else(|| unknown_format(format!("the name {} implies no format", path.display())))?,
        };
        if style.1 && format != Format::GraphMl {
            return Err(PyValueError::new_err("members_only applies only to the format graphml"));
        }
        let mined = Arc::clone(&self.mined);
        Task::default().run(py, move |monitor| {
            mined.graph.check_unchanged().map_err(raise)?;
            let write = || {
                let mut out = BufWriter::new(AtomicFile::create(&path)?);
                mined.write(format, &style, &mut out)?;
                Ok(out.into_inner()?)
            };
            let file = write().map_err(|error| os_error(&path, &error))?;
            if monitor.is_cancelled() {
                return Err(PyKeyboardInterrupt::new_err(()));
            }
            file.commit().map_err(|error| os_error(&path, &error))?;
            Ok(Report::new(&mined.graph, &mined.outcome).cautions(format))
        })
    }
}

fn named_format(name: &str) -> PyResult<Format> {
    Format::from_name(name).ok_or_else(|| unknown_format(format!("there is no format {name:?}")))
}

fn unknown_format(problem: String) -> PyErr {
    let names: Vec<_> = Format::ALL.iter().chain(Format::BINARY).map(|format| format.name()).collect();
    PyValueError::new_err(format!("{problem}; set format to one of {}", names.join(", ")))
}
