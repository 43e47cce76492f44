//! NumPy's `.npy` and `.npz`, and SciPy's sparse matrices in the latter. Nodes count from 0.

mod array;
mod variables;

use std::io::BufRead;

use self::array::{Array, MAGIC};
use self::variables::{Items, Variable, variables};
use super::contents::check_implied;
use super::matrix::AttributeMatrix;
use super::{Cells, Contents, Edges, Field, Ids, Naming, Reader, malformed};
use crate::error::{ConvertError, Result, quoted};
use crate::headings;
use crate::limits::{ATTRIBUTES, DECLARED_NODES};
use crate::stream::{Archive, Storage};
use crate::wording::Mentions;

pub(crate) const READER: Reader = Reader {
    name: "NumPy array",
    recognises: |head, _| head.starts_with(MAGIC),
    naming: Naming::Places,
    read,
};
/// It is recognised by [`is_archive`], once the ZIP is open.
pub(crate) const ARCHIVE_READER: Reader =
    Reader { name: "NumPy archive", recognises: |_, _| false, naming: Naming::Places, read: read_archive };

const ENDING: &str = ".npy";
const ADJACENCY_NAMES: [&str; 6] = ["a", "adj", "adjacency", "adjmatrix", "network", "graph"];
const EDGE_NAMES: [&str; 4] = ["edges", "edgeindex", "edgelist", "links"];

pub(crate) fn is_archive(archive: &Archive) -> bool {
    !archive.members.is_empty() && archive.members.iter().all(|member| member.name.ends_with(ENDING))
}

fn read(input: &mut dyn BufRead, edges: &mut Edges) -> Result<Contents> {
    let array = Array::read(input)?.ok_or_else(|| {
        ConvertError::malformed(
            "the array holds objects, records, dates or complex numbers, which are not read",
        )
        .remedy("save numbers or text, or a sparse matrix with scipy.sparse.save_npz")
    })?;
    assemble(vec![(String::new(), array)], Mentions::default(), edges)
}

fn read_archive(input: &mut dyn BufRead, edges: &mut Edges) -> Result<Contents> {
    let mut bytes = Vec::new();
    input.read_to_end(&mut bytes)?;
    let (archive, mut arrays, mut skipped) =
        (Archive::new(Storage::Memory(bytes.into()))?, Vec::new(), Mentions::default());
    for member in &archive.members {
        let name = member.name.trim_end_matches(ENDING);
        match Array::read(&mut archive.unpack(member, |packed| packed)?)? {
            // Every column repeats the name.
            Some(array) => arrays.push((name.chars().take(100).collect(), array)),
            None => skipped.add(name),
        }
    }
    assemble(arrays, skipped, edges)
}

fn assemble(arrays: Vec<(String, Array)>, mut skipped: Mentions, edges: &mut Edges) -> Result<Contents> {
    let mut variables = variables(arrays, |name| skipped.add(name))?;
    if let Some(side) = edges.side {
        let [matrix] = &variables[..] else {
            return Err(ConvertError::malformed("--project needs one matrix, but there are several arrays")
                .remedy("save it by itself, and give attributes with --nodes"));
        };
        let count = DECLARED_NODES.check(side.orient(matrix.rows, matrix.columns)[0])? as u64;
        matrix.for_each(|row, column, value| edges.entry(row, column, value))?;
        check_implied(count, edges.count(), "nodes", "check the size that the file declares")?;
        return Ok(Contents::new(Ids::Integers((0..count as i64).collect()), Vec::new(), Vec::new()));
    }
    let is_alone = variables.len() == 1;
    let network = find_network(&variables)
        .filter(|_| edges.are_wanted() || !is_alone)
        .map(|index| variables.remove(index));
    let node_count = match &network {
        Some(list) if is_edge_list(list) => {
            let is_weight = |variable: &Variable| {
                variable.columns == 1
                    && 2 * variable.rows == list.rows * list.columns
                    && edges.is_weight(&variable.name)
            };
            let weights = variables.iter().position(is_weight).map(|index| variables.remove(index));
            let highest = read_edge_list(list, weights.as_ref(), edges)?;
            let rows = variables
                .iter()
                .map(|variable| variable.rows)
                .filter(|&rows| rows > highest && rows != list.rows.max(list.columns));
            rows.min()
                .or(variables.iter().map(|variable| variable.rows).find(|&rows| rows == highest + 1))
                .unwrap_or(0)
        }
        Some(matrix) => {
            matrix.for_each(|row, column, value| edges.entry(row, column, value)).map(|()| matrix.rows)?
        }
        None if !edges.are_wanted() => variables.iter().map(|variable| variable.rows).max().unwrap_or(0),
        None => {
            return Err(ConvertError::malformed("no array is clearly the network").remedy(
                "save a square matrix as adj, or pairs of nodes as edges; attributes alone go with --nodes",
            ));
        }
    };
    DECLARED_NODES.check(node_count)?;
    let (mut fields, mut entries, mut cells) = (Vec::new(), edges.count(), 0);
    for variable in variables {
        if variable.rows != node_count || node_count == 0 {
            skipped.add(&variable.name);
            continue;
        }
        ATTRIBUTES.check((fields.len() as u64).saturating_add(variable.columns))?;
        let added = fields_of(&variable, &mut entries)?;
        cells += added.iter().map(|field| field.rows.len() as u64).sum::<u64>();
        check_implied(cells, entries, "numerical values", "save only the arrays that are needed")?;
        fields.extend(added);
    }
    check_implied(node_count, entries, "nodes", "check the size that the file declares")?;
    let notes = skipped.note("arrays that are not numbers or text with a row for each node are ignored");
    Ok(Contents::new(Ids::Integers((0..node_count as i64).collect()), fields, Vec::from_iter(notes)))
}

fn is_square(variable: &Variable) -> bool {
    variable.rows == variable.columns
        && !matches!(&variable.items, Items::Dense(array) if array.is_text() || array.shape.len() < 2)
}

/// Pairs of ids, as rows or as columns.
fn is_edge_list(variable: &Variable) -> bool {
    let is_called_so = EDGE_NAMES.contains(&headings::plain(&variable.name).as_str());
    let Items::Dense(array) = &variable.items else { return false };
    array.shape.len() == 2
        && array.shape.contains(&2)
        && (is_called_so || !is_square(variable))
        && (array.is_text() || (0..array.len()).all(|index| array.integer(index).is_some()))
}

/// By a usual name, or else the only square matrix, or else the only list of pairs.
fn find_network(variables: &[Variable]) -> Option<usize> {
    let only = |is_fit: &dyn Fn(&Variable) -> bool| {
        let mut found = (0..variables.len()).filter(|&index| is_fit(&variables[index]));
        found.next().filter(|_| found.next().is_none())
    };
    let is_called =
        |variable: &Variable, names: &[&str]| names.contains(&headings::plain(&variable.name).as_str());
    only(&|variable| is_square(variable) && is_called(variable, &ADJACENCY_NAMES))
        .or_else(|| only(&|variable| is_called(variable, &EDGE_NAMES) && is_edge_list(variable)))
        .or_else(|| only(&is_square))
        .or_else(|| only(&is_edge_list))
}

/// Returns the highest number among the ends.
fn read_edge_list(list: &Variable, weights: Option<&Variable>, edges: &mut Edges) -> Result<u64> {
    let Items::Dense(array) = &list.items else { return Ok(0) };
    let is_by_row = list.columns == 2 && !(list.rows == 2 && headings::plain(&list.name) == "edgeindex");
    let mut highest = 0;
    for edge in 0..array.len() / 2 {
        if let Some(Variable { items: Items::Dense(weights), .. }) = weights {
            edges.value(weights.number(edge).unwrap_or(f64::NAN))?;
        }
        let ends = [0, 1].map(|end| if is_by_row { array.at(edge, end) } else { array.at(end, edge) });
        if let [Some(source @ 0..), Some(target @ 0..)] = ends.map(|end| array.integer(end)) {
            highest = highest.max(source.max(target) as u64);
            edges.numbered(source as u64, target as u64)?;
            continue;
        }
        match ends.map(|end| array.text(end).filter(|id| !id.is_empty())) {
            [Some(source), Some(target)] => edges.named(&source, &target)?,
            _ => return Err(malformed(format!("pair {edge} of {} lacks an end", quoted(&list.name)))),
        }
    }
    Ok(highest)
}

fn fields_of(variable: &Variable, entries: &mut u64) -> Result<Vec<Field>> {
    let name = |number: usize| match variable.name.as_str() {
        "" => headings::by_position(number - 1),
        name if variable.columns == 1 => name.to_owned(),
        name => format!("{name}{number}"),
    };
    if let Items::Dense(array) = &variable.items
        && (array.is_text() || variable.columns == 1)
    {
        *entries += array.len();
        let column = |column: u64| {
            let items =
                (0..variable.rows).map(|row| if variable.columns == 1 { row } else { array.at(row, column) });
            let cells = match array.is_real() {
                true => Cells::Reals(items.filter_map(|index| array.number(index)).collect()),
                false => Cells::Text(items.filter_map(|index| array.text(index)).collect()),
            };
            Field { name: name(column as usize + 1), rows: (0..variable.rows as u32).collect(), cells }
        };
        return Ok((0..variable.columns).map(column).collect());
    }
    let mut matrix = AttributeMatrix::new(variable.rows, variable.columns)?;
    variable.for_each(|row, column, value| {
        *entries += 1;
        matrix.set(row + 1, column + 1, value);
        Ok(())
    })?;
    matrix.into_fields(name)
}
