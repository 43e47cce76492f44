//! Spells the cells of a sheet as comma-separated text.

use std::collections::BTreeSet;

use acm_graph::Strings;
use calamine::Data;

use super::bounds::Allowance;
use crate::error::Result;
use crate::field::spell_real;
use crate::job::Job;
use crate::tables::spelled;
use crate::tables::table::Table;

/// A cell's place, and its end among the texts.
const CELL_BYTES: u64 = 24;

pub(super) struct Grid<'g> {
    /// Each filled cell's row, column, and index in `texts`.
    cells: Vec<(u32, u32, usize)>,
    texts: Strings,
    allowance: &'g mut Allowance,
    job: &'g Job<'g>,
}

impl<'g> Grid<'g> {
    pub(super) fn new(allowance: &'g mut Allowance, job: &'g Job<'g>) -> Self {
        Self { cells: Vec::new(), texts: Strings::default(), allowance, job }
    }

    pub(super) fn add(&mut self, (row, column): (u32, u32), value: &Data) -> Result<()> {
        let text = spell(value);
        if !text.is_empty() {
            self.allowance.spend(CELL_BYTES + 2 * text.len() as u64)?;
            self.cells.push((row, column, self.texts.len()));
            self.texts.push(&text);
        }
        self.job.check_cancelled()
    }

    /// Columns without any cell are left out.
    pub(super) fn into_table(mut self, program: &str) -> Result<Option<Table<'static>>> {
        self.cells.sort_unstable();
        self.cells.dedup_by_key(|&mut (row, column, _)| (row, column));
        let columns = Vec::from_iter(self.cells.iter().map(|cell| cell.1).collect::<BTreeSet<_>>());
        let (mut text, mut lines) = (String::new(), 0);
        for row in self.cells.chunk_by(|a, b| a.0 == b.0) {
            let gap = u64::from(row[0].0) - lines;
            self.allowance.spend(gap + columns.len() as u64)?;
            text.extend((0..gap).map(|_| '\n'));
            let mut cells = row.iter().peekable();
            for &column in &columns {
                text.extend(cells.next_if(|cell| cell.1 == column).and_then(|cell| self.texts.get(cell.2)));
                text.push(',');
            }
            text.pop();
            text.push('\n');
            lines += gap + 1;
        }
        if text.is_empty() {
            return Ok(None);
        }
        spelled::table(text, program.to_owned()).map(Some)
    }
}

/// The value, not its display: a number in full, and a date in ISO 8601.
fn spell(value: &Data) -> String {
    match value {
        Data::Empty => String::new(),
        Data::Float(number) => spell_real(*number).into_owned(),
        Data::DateTime(moment) if moment.is_duration() || moment.as_f64() < 1.0 => {
            spell_real((moment.as_f64() * 86_400.0).round()).into_owned()
        }
        Data::DateTime(moment) => match moment.to_ymd_hms_milli() {
            (year, month, day, 0, 0, 0, _) => format!("{year:04}-{month:02}-{day:02}"),
            (year, month, day, hour, minute, second, _) => {
                format!("{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
            }
        },
        other => {
            let text = other.to_string().replace(|c: char| c.is_control() && c != '\n', " ");
            spelled::cell(text.trim()).into_owned()
        }
    }
}
