//! The arrays of a file as matrices, of which SciPy spreads a sparse one over several.

use std::collections::HashMap;

use super::array::Array;
use crate::error::{ConvertError, Result, damaged, quoted};
use crate::graphs::matrix::add_up;
use crate::limits::DECLARED_NODES;

/// A matrix, or a vector as its one column.
pub(super) struct Variable {
    pub name: String,
    pub rows: u64,
    pub columns: u64,
    pub items: Items,
}

pub(super) enum Items {
    Dense(Array),
    /// By row and column, each once.
    Sparse(Vec<([u32; 2], f64)>),
}

impl Variable {
    /// Visits the numbers that are not 0, with their row and column from 0.
    pub(super) fn for_each(&self, mut visit: impl FnMut(u64, u64, f64) -> Result<()>) -> Result<()> {
        let array = match &self.items {
            Items::Sparse(entries) => {
                return entries
                    .iter()
                    .try_for_each(|&([row, column], value)| visit(row.into(), column.into(), value));
            }
            Items::Dense(array) => array,
        };
        for (row, column) in (0..array.len()).map(|place| (place / self.columns, place % self.columns)) {
            let index = if array.shape.len() == 2 { array.at(row, column) } else { row };
            if let Some(value) = array.number(index).filter(|&value| value != 0.0) {
                visit(row, column, value)?;
            }
        }
        Ok(())
    }
}

/// The arrays that are no vectors or matrices go to `skip`.
pub(super) fn variables(arrays: Vec<(String, Array)>, mut skip: impl FnMut(&str)) -> Result<Vec<Variable>> {
    let order: Vec<String> = arrays.iter().map(|(name, _)| name.clone()).collect();
    let (mut arrays, mut variables): (HashMap<_, _>, _) = (arrays.into_iter().collect(), Vec::new());
    // SciPy's own names have no prefix. Collections of graphs use `adj_data` or `adj_matrix.data`.
    for prefix in order.iter().filter_map(|name| name.strip_suffix("shape")) {
        if arrays.contains_key(&format!("{prefix}data")) {
            variables.push(sparse(prefix, |part| arrays.remove(&format!("{prefix}{part}")))?);
        }
    }
    for (name, array) in order.into_iter().filter_map(|name| arrays.remove_entry(&name)) {
        match array.shape[..] {
            [rows] => variables.push(Variable { name, rows, columns: 1, items: Items::Dense(array) }),
            [rows, columns] => variables.push(Variable { name, rows, columns, items: Items::Dense(array) }),
            _ => skip(&name),
        }
    }
    Ok(variables)
}

fn sparse(prefix: &str, mut part: impl FnMut(&str) -> Option<Array>) -> Result<Variable> {
    let name = prefix.trim_end_matches(['_', '.']).trim_end_matches("_matrix").to_owned();
    let broken = || damaged("the parts of a sparse matrix do not fit together");
    let natural = |array: &Array, index: u64| {
        array.integer(index).and_then(|number| u64::try_from(number).ok()).ok_or_else(broken)
    };
    let (shape, data) =
        part("shape").zip(part("data")).filter(|(shape, _)| shape.len() == 2).ok_or_else(broken)?;
    let [rows, columns] = [natural(&shape, 0)?, natural(&shape, 1)?];
    DECLARED_NODES.check(rows.max(columns))?;
    let format = part("format").and_then(|format| format.text(0));
    part("_is_array");

    let mut entries = Vec::new();
    let mut add = |row: u64, column: u64, index: u64| {
        let value = data.number(index).filter(|_| row < rows && column < columns);
        value.map(|value| entries.push(([row as u32, column as u32], value))).ok_or_else(broken)
    };
    match (
        format.as_deref(),
        part("indptr").zip(part("indices")),
        part("row").zip(part("col")),
        part("coords"),
    ) {
        (None | Some("csr" | "csc"), Some((starts, indices)), ..) => {
            let mut next = 0;
            for line in 0..starts.len().saturating_sub(1) {
                let end = Some(natural(&starts, line + 1)?).filter(|&end| end >= next).ok_or_else(broken)?;
                for index in std::mem::replace(&mut next, end)..end {
                    let other = natural(&indices, index)?;
                    if format.as_deref() == Some("csc") {
                        add(other, line, index)
                    } else {
                        add(line, other, index)
                    }?;
                }
            }
        }
        (None | Some("coo"), _, Some((row, column)), _) => {
            (0..data.len())
                .try_for_each(|index| add(natural(&row, index)?, natural(&column, index)?, index))?;
        }
        (Some("coo"), _, _, Some(both)) if both.shape == [2, data.len()] => {
            (0..data.len()).try_for_each(|index| {
                add(natural(&both, both.at(0, index))?, natural(&both, both.at(1, index))?, index)
            })?;
        }
        (Some(other @ ("bsr" | "dia")), ..) => {
            return Err(ConvertError::malformed(format!("SciPy's format {} is not read", quoted(other)))
                .remedy("save matrix.tocsr() instead"));
        }
        _ => return Err(broken()),
    }
    add_up(&mut entries);
    Ok(Variable { name, rows, columns, items: Items::Sparse(entries) })
}
