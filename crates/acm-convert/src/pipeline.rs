//! The stages of a conversion in order: read, number the nodes, sort the edges, build the attributes.

use std::fs;
use std::io::{Cursor, Seek, Write};
use std::path::Path;

use acm_graph::{AtomicFile, Graph, GraphWriter, Monitor};

use crate::collected::Collected;
use crate::columns::Plan;
use crate::error::{ConvertError, Result};
use crate::job::Job;
use crate::{Frame, Input, Options, Summary, Tables, nodes, source};

/// Converts a network to a graph in memory, on the current rayon pool.
///
/// [`Options::memory`] bounds the work, but not the graph that is returned.
///
/// # Errors
///
/// If an input cannot be read, is malformed or ambiguous, or exceeds a limit, or if the work is cancelled.
pub fn convert(
    input: &Input,
    options: &Options,
    monitor: &Monitor,
) -> Result<(Graph, Summary), ConvertError> {
    let job = Job::new(options, monitor, &std::env::temp_dir())?;
    build_in_memory(source::read_files(input, &job)?, &job)
}

/// Builds a graph from columns in memory by the same rules as [`convert`].
///
/// # Errors
///
/// If the columns are malformed or do not fit together, or if the work is cancelled.
pub fn convert_tables(
    tables: Tables,
    options: &Options,
    monitor: &Monitor,
) -> Result<(Graph, Summary), ConvertError> {
    let job = Job::new(options, monitor, &std::env::temp_dir())?;
    build_in_memory(source::read_tables(tables, &job)?, &job)
}

/// Builds a graph from a table of edges and one of nodes, whose columns get their roles as in [`convert`].
///
/// # Errors
///
/// If the columns are malformed, ambiguous or do not fit together, or if the work is cancelled.
pub fn convert_frames(
    edges: Frame,
    nodes: Option<Frame>,
    options: &Options,
    monitor: &Monitor,
) -> Result<(Graph, Summary), ConvertError> {
    let job = Job::new(options, monitor, &std::env::temp_dir())?;
    build_in_memory(source::read_frames(edges, nodes, &job)?, &job)
}

/// Converts a network to an `.acm` file, which appears whole or not at all and never replaces an input.
///
/// # Errors
///
/// As for [`convert`], and if the output is an input or cannot be written.
pub fn convert_to_file(
    input: &Input,
    output: &Path,
    options: &Options,
    monitor: &Monitor,
) -> Result<Summary, ConvertError> {
    let in_output = |error| ConvertError::from(error).in_file(output);
    let is_replaced = |input: &Input| match input {
        Input::Path(_) => input.file().is_some_and(|path| {
            let is_inside = |folder| fs::canonicalize(output).is_ok_and(|output| output.starts_with(folder));
            AtomicFile::would_replace(output, path) || fs::canonicalize(path).is_ok_and(is_inside)
        }),
        Input::Stdin => AtomicFile::would_replace(output, "/dev/stdin"),
        Input::Bytes(_) => false,
    };
    if options.inputs().chain([input]).any(is_replaced) {
        let cause = "the output is also an input, which would be lost";
        return Err(ConvertError::options(cause).remedy("choose another output").in_file(output));
    }
    let mut file = AtomicFile::create(output).map_err(in_output)?;
    let is_special = fs::metadata(output).is_ok_and(|metadata| !metadata.is_file());
    let folder = match output.parent() {
        Some(folder) if !is_special => Path::new(".").join(folder),
        _ => std::env::temp_dir(),
    };
    if file.stream_position().is_err() {
        let cause = "an .acm file cannot be written to a pipe or a terminal";
        return Err(ConvertError::options(cause).remedy("name a file").in_file(output));
    }
    let job = Job::new(options, monitor, &folder)?;
    let (file, summary) = build(source::read_files(input, &job)?, file, output, &job)?;
    monitor.begin("saving", 0);
    job.check_cancelled()?;
    file.commit().map_err(in_output)?;
    Ok(summary)
}

fn build_in_memory(collected: Collected, job: &Job<'_>) -> Result<(Graph, Summary)> {
    let (bytes, summary) = build(collected, Cursor::new(Vec::new()), Path::new("<memory>"), job)?;
    Ok((Graph::from_bytes(bytes.get_ref())?, summary))
}

/// Each stage frees what the next does not need, which is what keeps the peak low.
fn build<W: Write + Seek + Send>(
    collected: Collected,
    sink: W,
    path: &Path,
    job: &Job<'_>,
) -> Result<(W, Summary)> {
    let Collected { interner, edges, roster, edge_columns, mut tables, mut summary } = collected;
    let nodes::Numbering { names, nodes } =
        nodes::number(interner, &mut tables, &edges, &roster, job, &mut summary)?;
    let node_count = names.0.len();
    nodes::count_values(&mut tables, node_count, job, &mut summary)?;
    let mut plan = Plan::new(&tables, &edge_columns, node_count, job, &mut summary)?;

    let labels = plan.choose_labels(&names.0)?;
    let mut writer = GraphWriter::new(sink, path, &names.0, labels.as_ref().map(|labels| &labels.0))?;
    drop((names, labels));

    let edge_sample = edges.write(nodes, &mut writer, job, &mut summary)?;
    plan.build(&edge_sample, &mut summary, |name, column| Ok(writer.attribute(name, column)?))?;
    Ok((writer.finish()?, summary))
}
