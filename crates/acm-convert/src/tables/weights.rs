//! The column of an edge list that holds the weights.

use super::roles::{EdgeLayout, Shape};
use super::table::Table;
use super::typed::TypedRows;
use crate::edges::weight;
use crate::error::{ConvertError, Result, quoted};
use crate::field::Cells;
use crate::values::{evident_decimal, is_blank, parse_number, truth};
use crate::wording::argument;
use crate::{Options, headings};

/// Where a table's weights are.
pub(super) enum Weights {
    None,
    /// In a matrix, they are its entries.
    Entries,
    Column(WeightColumn),
    /// After this word, such as `{'weight':`, in the dicts that NetworkX writes behind its edges.
    Keyed(String),
}

pub(super) struct WeightColumn {
    pub index: usize,
    name: String,
    decimal: char,
}

impl Weights {
    pub(super) fn new(table: &Table<'_>, layout: &EdgeLayout, options: &Options) -> Result<Self> {
        let (Some(wanted), sample) = (&options.weight, &table.sample) else { return Ok(Self::None) };
        let ends = match &layout.shape {
            Shape::Matrix(_) => return Ok(Self::Entries),
            Shape::Pairs { ends, .. } => ends,
            _ => {
                let cause = format!(
                    "--weight needs a row for each edge, but this was read as: {}",
                    layout.describe()
                );
                return Err(ConvertError::options(cause)
                    .remedy("name the layout with --input-format, or count repeats with --weight-by-count"));
            }
        };
        if sample.is_spaced && sample.column(2, 0).next().is_some_and(|cell| cell.starts_with('{')) {
            return Ok(Self::Keyed(format!("'{wanted}':")));
        }
        let is_third = !layout.is_named && layout.names.len() > 2 && !headings::is_position(wanted);
        let index = if is_third { 2 } else { sample.chosen(&layout.names, wanted, "--weight")? };
        let name = layout.names[index].clone();
        if ends.columns().any(|end| end == index) {
            let cause = format!("{} cannot be both the weight and an end of the edges", quoted(&name));
            return Err(ConvertError::options(cause).remedy("name the ends with --source and --target"));
        }
        let cells = || sample.rows.iter().skip(layout.has_header.into()).filter_map(|row| row.get(index));
        let evident = || evident_decimal(cells()).or_else(|| evident_decimal(sample.rows.iter().flatten()));
        let decimal = options.decimal.or_else(evident).or(sample.is_typed.then_some('.'));
        let is_doubtful =
            |cell: &&String| cell.contains(table.doubtful_marks()) && parse_number(cell, ',').is_some();
        if let (None, Some(cell)) = (decimal, cells().find(is_doubtful)) {
            let cause = format!("the weight {} may have a decimal mark or a mark of thousands", quoted(cell));
            return Err(ConvertError::ambiguous(cause).remedy("name the decimal mark with --decimal"));
        }
        Ok(Self::Column(WeightColumn { index, name, decimal: decimal.unwrap_or('.') }))
    }

    pub(super) fn column(&self) -> Option<&WeightColumn> {
        if let Self::Column(column) = self { Some(column) } else { None }
    }

    /// Whether the weights take up this further column.
    pub(super) fn uses(&self, column: usize) -> bool {
        matches!(self, Self::Keyed(_)) || self.column().is_some_and(|own| own.index == column)
    }

    /// The weight of the edges in a row, if they have one.
    #[inline]
    pub(super) fn of_row(&self, cells: &[impl AsRef<str>]) -> Result<Option<f64>> {
        match self {
            Self::None | Self::Entries => Ok(None),
            Self::Column(column) => column.parse(cells.get(column.index).map_or("", AsRef::as_ref)).map(Some),
            Self::Keyed(key) => {
                let mut rest =
                    cells.iter().map(AsRef::as_ref).skip_while(|cell| cell.trim_start_matches('{') != key);
                let text = rest.nth(1).unwrap_or("NaN").trim_end_matches([',', '}', ')']);
                // NumPy's numbers are written as `np.float64(0.5)`.
                let number = text.rsplit('(').next().and_then(|digits| digits.parse().ok());
                let number = number.ok_or_else(|| weight::not_a_number(text).remedy(weight::correct_it()))?;
                weight::checked(number, weight::correct_it).map(Some)
            }
        }
    }

    /// All weights of a batch, unless some need a closer look.
    pub(super) fn of_batch(&self, rows: &TypedRows<'_>) -> Option<Vec<f64>> {
        let Some(column) = self.column() else { return Some(Vec::new()) };
        let weights = match &rows.field(column.index)?.cells {
            Cells::Integers(numbers) => numbers.iter().map(|&number| number as f64).collect(),
            Cells::Reals(numbers) => numbers.clone(),
            _ => return None,
        };
        let are_valid = weights.iter().all(|weight| (0.0..f64::INFINITY).contains(weight));
        (are_valid && weights.len() == rows.len()).then_some(weights)
    }
}

impl WeightColumn {
    #[inline]
    pub(super) fn parse(&self, cell: &str) -> Result<f64> {
        let number = match parse_number(cell, self.decimal) {
            _ if cell.is_empty() => f64::NAN,
            Some(number) => number,
            None if is_blank(cell) => f64::NAN,
            None => truth(cell).map(f64::from).ok_or_else(|| {
                weight::not_a_number(cell).remedy("correct it, or name the decimal mark with --decimal")
            })?,
        };
        weight::checked(number, || {
            let condition = format!("{}{}", self.name, if number == f64::INFINITY { "<inf" } else { ">0" });
            format!("correct it, or leave such rows out with --where {}", argument(&condition))
        })
    }
}
