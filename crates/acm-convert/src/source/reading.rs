//! Reads all inputs in the order in which each helps to understand the next.

use std::path::Path;

use super::column_names;
use super::opening::{Content, Source};
use crate::collected::Collected;
use crate::error::{ConvertError, Result};
use crate::graphs::{self, konect};
use crate::job::Job;
use crate::tables::{self, EdgeHints};
use crate::{Frame, Input, Tables};

const EDGES: &str = "<edges>";
const NODES: &str = "<nodes>";

pub(crate) fn read_files(input: &Input, job: &Job<'_>) -> Result<Collected> {
    if job.options.inputs().chain([input]).filter(|&input| *input == Input::Stdin).count() > 1 {
        return Err(ConvertError::options("standard input can stand for only one file"));
    }
    let mut main = Source::open(input, true, job)?;
    let is_text_table = matches!(&main.content, Content::Table(table) if table.is_text());
    let nodes = main.nodes.take().map(|nodes| *nodes);
    let mut collected = read(main, nodes, job)?;
    match (collected.edges.len(), collected.tables.is_empty() && collected.roster.mentioned.is_empty()) {
        (0, true) if is_text_table => {
            let error =
                ConvertError::malformed("there are no edges").remedy("check that this is the intended file");
            return Err(error.in_file(input.name()));
        }
        (0, _) => collected.summary.warn(input.name(), "there are no edges"),
        _ => {}
    }
    Ok(collected)
}

pub(crate) fn read_frames(edges: Frame, nodes: Option<Frame>, job: &Job<'_>) -> Result<Collected> {
    let open = |name: &str, frame: Frame| match frame.into_table() {
        Ok(table) => Ok(Source::of_table(name, table)),
        Err(error) => Err(error.in_file(Path::new(name))),
    };
    read(open(EDGES, edges)?, nodes.map(|nodes| open(NODES, nodes)).transpose()?, job)
}

pub(crate) fn read_tables(tables: Tables, job: &Job<'_>) -> Result<Collected> {
    let mut collected = Collected::new(Path::new(EDGES), job);
    tables.read(&mut collected, job)?;
    add_node_tables(None, &EdgeHints::default(), &mut collected, job)?;
    Ok(collected)
}

/// The edges' first rows point to the tables' columns of ids, and the tables' ids to the edges' layout.
fn read(main: Source<'_>, nodes: Option<Source<'_>>, job: &Job<'_>) -> Result<Collected> {
    let mut collected = Collected::new(&main.path, job);
    let input = collected.announce(&main.path);
    let hints = match &main.content {
        Content::Table(table) => EdgeHints::of(table, job.options),
        _ => EdgeHints::default(),
    };
    add_node_tables(nodes, &hints, &mut collected, job)?;
    job.monitor.begin("reading the edges", main.size);
    read_source(main, input, None, &mut collected, job)?;
    Ok(collected)
}

fn add_node_tables(
    first: Option<Source<'_>>,
    hints: &EdgeHints,
    collected: &mut Collected,
    job: &Job<'_>,
) -> Result<()> {
    let mut add = |source: Source<'_>| {
        job.monitor.begin("reading the nodes", source.size);
        let input = collected.announce(&source.path);
        read_source(source, input, Some(hints), collected, job)
    };
    first.map_or(Ok(()), &mut add)?;
    job.options.nodes.iter().try_for_each(|input| add(Source::open(input, false, job)?))?;
    let Some(input) = &job.options.column_names else { return Ok(()) };
    column_names::apply(input, &mut collected.tables, job).map_err(|error| error.in_file(input.name()))
}

/// Reads a node table if there are `hints`, and otherwise the main input. `input` is its place in the summary.
fn read_source(
    mut source: Source<'_>,
    input: usize,
    hints: Option<&EdgeHints>,
    collected: &mut Collected,
    job: &Job<'_>,
) -> Result<()> {
    let path = &source.path;
    source.note.iter().for_each(|note| collected.summary.note(path, note));
    let graph = |reader: &graphs::Reader, bytes: &mut dyn std::io::Read, collected: &mut Collected| {
        reader.name.clone_into(&mut collected.summary.inputs[input].description);
        graphs::collect(reader, bytes, path, hints.is_none(), collected, job)
    };
    match (&mut source.content, hints) {
        (Content::Text(reader, text), _) => graph(reader, text, collected),
        (Content::Binary(reader, bytes), _) => graph(reader, bytes, collected),
        (Content::Table(table), None) if job.options.project.is_some() => {
            tables::read_memberships(table, collected, job)
        }
        (Content::Table(table), None) if job.options.is_projection() => {
            tables::read_linked(table, collected, job)
        }
        (Content::Table(table), None) => tables::read_edges(table, collected, job),
        (Content::Table(table), Some(hints)) => {
            match (hints.is_konect && table.is_bare_column(), table.text()) {
                (true, Some(text)) => {
                    graph(&konect::READER, text, collected).map(|()| name_konect_column(path, collected))
                }
                _ => tables::read_nodes(table, input, hints, collected, job),
            }
        }
    }
    .map_err(|error| error.in_file(path))?;

    let encoding = match &mut source.content {
        Content::Table(table) => table.text().and_then(|text| text.rest.encoding()),
        Content::Text(_, text) => text.rest.encoding(),
        Content::Binary(..) => None,
    };
    if let Some((name, true)) = encoding {
        collected
            .summary
            .warn(path, format!("not UTF-8, so read as {name}; if letters look wrong, pass --encoding"));
    }
    for detail in [encoding.map(|(name, _)| name), source.compression].into_iter().flatten() {
        collected.summary.inputs[input].description += &format!(", {detail}");
    }
    Ok(())
}

/// Names the latest table's column after its file, as in `ent.blogs.blog.orientation`.
fn name_konect_column(path: &Path, collected: &mut Collected) {
    let file = path.file_name().and_then(|name| name.to_str()?.strip_prefix("ent."));
    let name = file.and_then(|file| file.rsplit('.').find(|part| !["gz", "zst"].contains(part)));
    if let Some((column, name)) =
        collected.tables.last_mut().and_then(|table| table.columns.first_mut()).zip(name)
    {
        name.clone_into(&mut column.name);
    }
}
