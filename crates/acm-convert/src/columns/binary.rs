//! Columns of yes and no.

use acm_graph::Column;

use super::cells::{Cells, Witness};
use super::reading::Reading;
use crate::error::{ConvertError, Result, quoted};
use crate::values::{parse_number, truth};

pub(super) const REASON: &str = "only yes and no, or 1 and 0";

pub(super) fn reading(holders: Vec<u32>, why: &str) -> Reading {
    let remark = if holders.is_empty() { "; constant, as no node holds it" } else { "" };
    Reading::attribute(Column::Binary { holders }, format!("{why}{remark}"))
}

/// The holders, if every cell is a truth value or stands for none.
pub(super) fn attempt(cells: &Cells<'_>, sample: &[String]) -> Result<Option<Vec<u32>>> {
    // Among yes and no, "unknown" or "none" may be a third answer, but it is not held either way.
    let is_plausible = sample.iter().any(|cell| truth(cell).is_some())
        && sample.iter().all(|cell| truth(cell).is_some() || cells.markers.is_placeholder(cell))
        && !sample.iter().all(|cell| cell.eq_ignore_ascii_case("f") || cell.eq_ignore_ascii_case("n"));
    Ok(if is_plausible { read(cells, truth)?.ok() } else { None })
}

/// The holders in a column that the user has called binary, where any number but 0 and a cross mean "held" too.
pub(super) fn demand(cells: &Cells<'_>) -> Result<Vec<u32>> {
    let number = |cell: &str| parse_number(cell, '.').or_else(|| parse_number(cell, ','));
    let lenient = |cell: &str| {
        truth(cell)
            .or_else(|| Some(number(cell)? != 0.0))
            .or_else(|| cell.eq_ignore_ascii_case("x").then_some(true))
    };
    read(cells, lenient)?.map_err(|stray| {
        let cause =
            format!("{} in column {} is not yes, no or a number", quoted(&stray.text), quoted(&cells.name));
        stray.blame(
            ConvertError::malformed(cause).remedy("name it with --missing, or make the column --categorical"),
        )
    })
}

/// The holders, or the first cell that `truth` cannot read.
fn read<'a>(
    cells: &Cells<'a>,
    truth: impl Fn(&str) -> Option<bool> + Sync,
) -> Result<Result<Vec<u32>, Witness<'a>>> {
    let parts = cells.map(|scan| {
        let mut holders = Vec::new();
        while let Some(cell) = scan.next() {
            match truth(cell.text) {
                Some(true) => holders.push(cell.node),
                None if !cells.markers.is_placeholder(cell.text) => return Ok(Err(scan.witness(cell))),
                _ => {}
            }
        }
        Ok(Ok(holders))
    })?;
    Ok(parts.into_iter().collect::<Result<Vec<_>, _>>().map(|parts| {
        let mut holders = parts.concat();
        holders.sort_unstable();
        holders.dedup();
        holders
    }))
}
