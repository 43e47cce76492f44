//! A column of typed values, as graph files and typed tables hand it over.

use std::borrow::Cow;

use acm_graph::Strings;

use crate::ids::EXACT_DOUBLES;

/// One column. It is sparse: cell `i` belongs to row `rows[i]`, and the other rows are missing.
#[derive(Debug)]
pub(crate) struct Field {
    pub name: String,
    /// Ascending; strictly so except for [`Cells::Tags`].
    pub rows: Vec<u32>,
    pub cells: Cells,
}

#[derive(Debug)]
pub(crate) enum Cells {
    /// Anything, as in a column of a delimited table.
    Text(Strings),
    /// Quantities, codes or flags.
    Integers(Vec<i64>),
    /// Numbers, NaN and infinities among them.
    Reals(Vec<f64>),
    /// Numbers that the format defines as categories.
    Codes(Vec<i64>),
    /// A binary attribute, which the field's rows hold and the others do not.
    Held,
    /// One cell for each item of each row's list.
    Tags(Strings),
}

impl Cells {
    /// One cell as a delimited table would have it.
    #[inline]
    pub(crate) fn spell(&self, index: usize) -> Cow<'_, str> {
        match self {
            Self::Text(cells) | Self::Tags(cells) => cells.get(index).unwrap_or_default().into(),
            Self::Integers(cells) | Self::Codes(cells) => spell_integer(cells[index]),
            Self::Reals(cells) => spell_real(cells[index]),
            Self::Held => "1".into(),
        }
    }
}

fn spell_integer(number: i64) -> Cow<'static, str> {
    itoa::Buffer::new().format(number).to_owned().into()
}

/// NaN is empty, and a whole number has no point.
pub(crate) fn spell_real(number: f64) -> Cow<'static, str> {
    match number {
        _ if number.is_nan() => "".into(),
        _ if number.fract() == 0.0 && number.abs() <= EXACT_DOUBLES => spell_integer(number as i64),
        _ => ryu::Buffer::new().format(number).to_owned().into(),
    }
}

/// The double that a float's shortest spelling stands for: 0.1, not 0.10000000149.
pub(crate) fn as_written(value: f32) -> f64 {
    ryu::Buffer::new().format(value).parse().unwrap_or(value.into())
}
