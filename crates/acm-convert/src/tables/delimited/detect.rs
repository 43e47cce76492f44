//! Finds out what separates the cells.

use super::dialect::Dialect;
use super::rows::Rows;
use crate::tables::sample::{commonest, starts_like_number};

/// In order of preference: a cell is less likely to contain an earlier one.
const DELIMITERS: [u8; 4] = *b"\t;,|";
const ROWS_TRIED: usize = 200;

/// How the first rows look when split by one delimiter.
struct Trial {
    widths: Vec<usize>,
    first_cells: Vec<String>,
}

impl Trial {
    fn new(text: &str, delimiter: u8, quotes: bool) -> Self {
        let mut rows = Rows::new(text, Dialect { delimiter, quotes, has_numeric_ids: false });
        let (mut trial, mut cells) = (Self { widths: Vec::new(), first_cells: Vec::new() }, Vec::new());
        while trial.widths.len() < ROWS_TRIED
            && let Some(outcome) = rows.next(&mut cells).transpose()
        {
            // A faulty row counts as far as it goes, so that no other delimiter wins by hiding the fault.
            trial.widths.push(cells.len() + usize::from(outcome.is_err()));
            trial.first_cells.push(cells.first().map(|cell| cell.to_string()).unwrap_or_default());
            if outcome.is_err() {
                break;
            }
        }
        trial
    }

    fn split_rows(&self) -> usize {
        self.widths.iter().filter(|&&width| width > 1).count()
    }

    /// How many rows have the commonest width of those that are split at all.
    fn regular_rows(&self) -> usize {
        commonest(self.widths.iter().copied().filter(|&width| width > 1)).1
    }

    fn mostly(&self, holds: impl Fn(&str) -> bool) -> bool {
        2 * self.first_cells.iter().filter(|cell| holds(cell)).count() > self.first_cells.len()
    }
}

/// The delimiter that splits the most rows and splits them most evenly; spaces if none does.
pub(super) fn detect_delimiter(text: &str, quotes: bool) -> u8 {
    let trials =
        DELIMITERS.into_iter().rev().map(|delimiter| (delimiter, Trial::new(text, delimiter, quotes)));
    let best = trials
        .filter(|(_, trial)| 2 * trial.split_rows() >= trial.widths.len().max(1))
        .max_by_key(|(_, trial)| (trial.split_rows(), trial.regular_rows()));
    let Some((delimiter, trial)) = best else { return b' ' };

    let spaced = Trial::new(text, b' ', quotes);
    let is_in_first_cell = spaced.first_cells.iter().any(|cell| cell.contains(char::from(delimiter)));
    let is_regular = spaced.regular_rows() == spaced.widths.len();
    // As in `1 2 0,5`, or in NetworkX's `a b {'x': 1, 'y': 2}`.
    let splits_a_value = trial.mostly(|cell| {
        let is_numbers = cell.contains([' ', '\t']) && cell.split_whitespace().all(starts_like_number);
        cell.contains(" {") || (is_numbers && delimiter != b';' && !cell.contains(':'))
    });
    let splits_more = is_regular && spaced.regular_rows() > trial.split_rows();
    if !is_in_first_cell && (splits_a_value || splits_more) { b' ' } else { delimiter }
}
