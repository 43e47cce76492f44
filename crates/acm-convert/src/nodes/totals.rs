//! Leaves out the rows of a table that sum up others.

use super::network::Network;
use super::table::{DROPPED, NodeTable, RawColumn};
use crate::error::{Result, quoted};
use crate::ids::{Id, Spellings};
use crate::job::Job;
use crate::wording::counted;
use crate::{Summary, headings};

const MOST_ROWS: usize = 4;
const SUMMED_COLUMNS: usize = 16;

/// Such a row is in no edge, and is called a total or, at the table's foot or head, holds a column's sum.
pub(super) fn drop_rows(
    table: &mut NodeTable,
    network: &Network,
    spellings: &Spellings,
    job: &Job<'_>,
    summary: &mut Summary,
) -> Result<()> {
    let is_total = |table: &NodeTable, row: usize| -> Result<bool> {
        let key = table.rows[row];
        let Id::Text(id) = spellings.id(key) else { return Ok(false) };
        let mut is_total = !network.has(key) && headings::is_total(id);
        for column in table.columns.iter().take(SUMMED_COLUMNS).filter(|_| !network.has(key)) {
            is_total = is_total || holds_sum(column, row as u32, job)?;
        }
        Ok(is_total && network.count > 0)
    };
    let mut dropped = Vec::new();
    let foot = Vec::from_iter((1..table.rows.len()).rev().take(MOST_ROWS));
    for rows in [foot, Vec::from_iter((table.rows.len() > 1).then_some(0))] {
        for row in rows {
            if table.rows[row] == DROPPED {
                continue;
            }
            if !is_total(table, row)? {
                break;
            }
            dropped.push((row, std::mem::replace(&mut table.rows[row], DROPPED)));
        }
    }
    for (row, key) in table
        .rows
        .iter_mut()
        .enumerate()
        .filter(|(_, key)| **key != DROPPED && network.count > 0 && !network.has(**key))
    {
        if matches!(spellings.id(*key), Id::Text(id) if headings::is_subtotal(id)) {
            dropped.push((row, std::mem::replace(key, DROPPED)));
        }
    }
    if let Some(&(row, key)) = dropped.iter().min() {
        let (count, id) = (counted(dropped.len(), "row"), quoted(&spellings.id(key).to_string()));
        let first = if dropped.len() > 1 { "first " } else { "" };
        summary.note(
            &table.path,
            format!("{count} of totals skipped, {first}{id} on {}", table.place(row as u32)),
        );
    }
    Ok(())
}

/// Whether the cell in `last` is the sum of those above, of which enough are positive to rule out chance.
fn holds_sum(column: &RawColumn, last: u32, job: &Job<'_>) -> Result<bool> {
    const LEAST_TERMS: usize = 5;
    let (mut sum, mut terms, mut is_sum) = (0.0, 0, false);
    column.visit(job, |row, cell| {
        let Ok(number) = cell.parse::<f64>() else { return Ok(cell.is_empty()) };
        if row == last {
            is_sum = terms >= LEAST_TERMS && (number - sum).abs() <= 1e-9 * sum;
        }
        (sum, terms) = (sum + number, terms + usize::from(number > 0.0));
        Ok(row < last && number >= 0.0)
    })?;
    Ok(is_sum)
}
