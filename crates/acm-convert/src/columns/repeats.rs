//! Checks that the rows of a node that is listed twice agree.

use std::collections::HashMap;

use super::cells::{Cells, Part};
use super::{Plan, Role};
use crate::error::{ConvertError, Result, quoted};
use crate::nodes::NodeTable;
use crate::wording::counted;
use crate::{Duplicates, Summary};

impl Plan<'_> {
    pub(super) fn check_repeats(&self, tables: &[NodeTable], summary: &mut Summary) -> Result<()> {
        let duplicates = self.job.options.duplicates;
        if duplicates == Duplicates::Refuse {
            let compared =
                self.columns.iter().filter(|column| !matches!(column.role, Role::Ignore(_) | Role::Tags));
            for cells in compared.map(|column| &column.cells) {
                let mut parts = cells.parts.iter().filter(|part| !part.table.repeats.is_empty());
                parts.try_for_each(|&part| compare(cells, part))?;
            }
        }
        for table in tables.iter().filter(|table| !table.columns.is_empty()) {
            let Some(first) = table.repeats.first() else { continue };
            let fate = match duplicates {
                Duplicates::Refuse => "merged".to_owned(),
                _ => format!("dropped, keeping each node's {duplicates} row"),
            };
            let count = counted(table.repeats.len(), "repeated row");
            summary.note(&table.path, format!("{count} {fate}, such as that of {}", quoted(&first.id)));
        }
        Ok(())
    }
}

fn compare<'a>(cells: &Cells<'a>, Part { table, column }: Part<'a>) -> Result<()> {
    let rows = table.repeats.iter().flat_map(|repeat| [repeat.earlier, repeat.row]);
    let mut texts: HashMap<u32, String> = rows.map(|row| (row, String::new())).collect();
    for segment in &column.segments {
        cells.scan(table, segment, true, |scan| {
            scan.for_each(|cell| {
                texts.get_mut(&cell.row).into_iter().for_each(|text| text.push_str(cell.text))
            });
            Ok(())
        })?;
    }
    let Some(repeat) = table.repeats.iter().find(|repeat| texts[&repeat.earlier] != texts[&repeat.row])
    else {
        return Ok(());
    };
    let cause = format!(
        "node {} is listed twice with different values: {} is {} here but {} on {}",
        quoted(&repeat.id),
        quoted(&cells.name),
        quoted(&texts[&repeat.row]),
        quoted(&texts[&repeat.earlier]),
        table.place(repeat.earlier),
    );
    let remedy =
        "remove a row, keep one with --duplicates first or last, or unite a column's values with --tags";
    Err(table.blame(repeat.row, ConvertError::ambiguous(cause).remedy(remedy)))
}
