//! MATLAB 5 files (MathWorks, "MAT-File Format"), as Facebook100 and other collections use them: an
//! adjacency matrix, and matrices with a row for each node.

mod elements;

use std::io::BufRead;

use self::elements::{Arrays, HEADER_BYTES, Matrix};
use super::contents::check_implied;
use super::matrix::AttributeMatrix;
use super::{Cells, Contents, Edges, Field, numbered_ids};
use crate::error::{ConvertError, Result};
use crate::limits::{ATTRIBUTES, DECLARED_NODES};
use crate::wording::Mentions;

pub(crate) const READER: super::Reader = super::Reader {
    name: "MATLAB",
    recognises: |head, _| recognises(head),
    naming: super::Naming::Places,
    read,
};

const ADJACENCY_NAMES: [&str; 4] = ["A", "network", "adj", "adjacency"];
/// The columns of Facebook100's `local_info`: codes, with 0 for missing.
const FACEBOOK_COLUMNS: [&str; 7] =
    ["status", "gender", "major", "second_major", "dorm", "year", "high_school"];

fn recognises(head: &[u8]) -> bool {
    let has_version = matches!(
        head.get(HEADER_BYTES - 4..HEADER_BYTES),
        Some([0, 1 | 2, b'I', b'M'] | [1 | 2, 0, b'M', b'I'])
    );
    has_version || head.starts_with(b"MATLAB 5.0 MAT-file")
}

fn read(input: &mut dyn BufRead, edges: &mut Edges) -> Result<Contents> {
    let (arrays, mut skipped) = (Arrays::read(input)?, Mentions::default());
    let mut matrices = arrays.matrices(&mut skipped)?;
    let adjacency = find_adjacency(&matrices).map(|index| matrices.remove(index));
    let node_count = match &adjacency {
        Some(adjacency) => adjacency.rows,
        None if !edges.are_wanted() => matrices.iter().map(|matrix| matrix.rows).max().unwrap_or(0),
        None => {
            return Err(ConvertError::malformed("no variable is clearly the adjacency matrix")
                .remedy("save a square matrix of real numbers under the name A"));
        }
    };
    DECLARED_NODES.check(node_count)?;
    if let Some(adjacency) = adjacency {
        adjacency.for_each(|row, column, value| edges.entry(row, column, value))?;
    }

    let (mut fields, mut entries, mut cells) = (Vec::new(), edges.count(), 0);
    for matrix in matrices {
        if matrix.rows != node_count {
            skipped.add(&matrix.name);
            continue;
        }
        ATTRIBUTES.check(fields.len() as u64 + matrix.columns)?;
        let is_facebook = matrix.name == "local_info" && matrix.columns == FACEBOOK_COLUMNS.len() as u64;
        let added = if is_facebook {
            facebook_fields(&matrix, &mut entries)?
        } else {
            fields_of(&matrix, &mut entries)?
        };
        cells += added.iter().map(|field| field.rows.len() as u64).sum::<u64>();
        check_implied(cells, entries, "numerical values", "save only the variables that are needed")?;
        fields.extend(added);
    }
    let notes = skipped.note("variables that are not matrices with a row for each node are ignored");
    Ok(Contents::new(numbered_ids(node_count, entries)?, fields, Vec::from_iter(notes)))
}

/// The square matrix of a usual name, or else the only one, or else the only sparse one.
fn find_adjacency(matrices: &[Matrix]) -> Option<usize> {
    let only = |is_fit: &dyn Fn(&Matrix) -> bool| {
        let mut found =
            (0..matrices.len()).filter(|&i| matrices[i].rows == matrices[i].columns && is_fit(&matrices[i]));
        found.next().filter(|_| found.next().is_none())
    };
    (ADJACENCY_NAMES.iter().find_map(|name| only(&|matrix| matrix.name.eq_ignore_ascii_case(name))))
        .or_else(|| only(&|matrix| matrix.rows > 1))
        .or_else(|| only(&|matrix| matrix.is_sparse()))
}

fn facebook_fields(matrix: &Matrix, entries: &mut u64) -> Result<Vec<Field>> {
    let mut columns = FACEBOOK_COLUMNS.map(|name| (name, Vec::new(), Vec::new()));
    matrix.for_each(|row, column, code| {
        let (_, rows, codes) = &mut columns[column as usize - 1];
        if code.is_finite() {
            *entries += 1;
            rows.push(row as u32 - 1);
            codes.push(code as i64);
        }
        Ok(())
    })?;
    Ok(columns
        .map(|(name, rows, codes)| Field { name: name.into(), rows, cells: Cells::Codes(codes) })
        .into())
}

fn fields_of(matrix: &Matrix, entries: &mut u64) -> Result<Vec<Field>> {
    let mut attributes = AttributeMatrix::new(matrix.rows, matrix.columns)?;
    matrix.for_each(|row, column, value| {
        *entries += 1;
        attributes.set(row, column, value);
        Ok(())
    })?;
    // MATLAB's names have at most 63 characters, and every column repeats this one.
    let name: String = matrix.name.chars().take(63).collect();
    attributes
        .into_fields(|number| if matrix.columns == 1 { name.clone() } else { format!("{name}{number}") })
}
