//! Benchmarks and their scores.

use std::path::PathBuf;

use acm_synth::{AttributeKind, Group, GroupFile, Parameters};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::raise;
use crate::graph::PyGraph;
use crate::options::{self, choose};
use crate::task::Task;

/// Each group's node ids and attribute names.
type Groups = Vec<(Vec<String>, Vec<String>)>;
/// The fields of `acmine.Score`.
type ScoreFields = (usize, usize, Option<f64>, Option<f64>, Option<f64>);

fn plain(groups: Vec<Group>) -> Groups {
    groups.into_iter().map(|group| (group.nodes, group.subspace)).collect()
}

/// The graph, the planted communities and the realised μ.
#[pyfunction]
pub(crate) fn generate(keywords: &Bound<'_, PyDict>, task: Task<'_>) -> PyResult<(PyGraph, Groups, f64)> {
    let parameters = parameters(keywords)?;
    task.run(keywords.py(), move |monitor| {
        let benchmark = acm_synth::generate(&parameters, monitor).map_err(raise)?;
        let graph = benchmark.network.to_graph().map_err(raise)?;
        Ok((graph.into(), plain(benchmark.truth()), benchmark.realised_mu))
    })
}

fn parameters(keywords: &Bound<'_, PyDict>) -> PyResult<Parameters> {
    let mut parameters = Parameters::default();
    options::for_each(keywords, |name, value| {
        match name {
            "nodes" => parameters.nodes = value.extract()?,
            "mean_degree" => parameters.mean_degree = value.extract()?,
            "max_degree" => parameters.max_degree = value.extract()?,
            "degree_exponent" => parameters.degree_exponent = value.extract()?,
            "min_community" => parameters.min_community = value.extract()?,
            "max_community" => parameters.max_community = value.extract()?,
            "size_exponent" => parameters.size_exponent = value.extract()?,
            "mu" => parameters.mu = value.extract()?,
            "kind" => parameters.kind = choose(name, value, AttributeKind::ALL, AttributeKind::name)?,
            "attributes" => parameters.attributes = value.extract()?,
            "subspace_size" => parameters.subspace_size = value.extract()?,
            "similarity" => parameters.similarity = value.extract()?,
            "noise" => parameters.noise = value.extract()?,
            "categories" => parameters.categories = value.extract()?,
            "density" => parameters.density = value.extract()?,
            "seed" => parameters.seed = value.extract()?,
            _ => return Ok(false),
        }
        Ok(true)
    })?;
    Ok(parameters)
}

/// The concerned attributes and the communities of a result or ground-truth file.
#[pyfunction]
pub(crate) fn read_groups(py: Python<'_>, path: PathBuf, parts: bool) -> PyResult<(Vec<String>, Groups)> {
    let mut file = py.detach(|| GroupFile::open(path)).map_err(raise)?;
    file.communities.retain(|group| parts || !group.is_part);
    Ok((file.concerned, plain(file.communities)))
}

#[pyfunction]
pub(crate) fn evaluate(
    py: Python<'_>,
    truth: Groups,
    found: Groups,
    concerned: Vec<String>,
) -> PyResult<ScoreFields> {
    let groups = |groups: Groups| -> Vec<_> {
        groups.into_iter().map(|(nodes, subspace)| Group::new(nodes, subspace)).collect()
    };
    Task::default().run(py, move |_| {
        let score = acm_synth::evaluate(&groups(truth), &groups(found), &concerned);
        Ok((score.planted, score.found, score.q, score.precision, score.subspace_f1))
    })
}
