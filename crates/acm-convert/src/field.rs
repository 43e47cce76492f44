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
    /// One cell as a delimited table would have it. NaN is empty, and a whole number has no point.
    #[inline]
    pub(crate) fn spell(&self, index: usize) -> Cow<'_, str> {
        let whole = |number: i64| itoa::Buffer::new().format(number).to_owned().into();
        match self {
            Self::Text(cells) | Self::Tags(cells) => cells.get(index).unwrap_or_default().into(),
            Self::Integers(cells) | Self::Codes(cells) => whole(cells[index]),
            Self::Reals(cells) => match cells[index] {
                number if number.is_nan() => "".into(),
                number if number.fract() == 0.0 && number.abs() <= EXACT_DOUBLES => whole(number as i64),
                number => ryu::Buffer::new().format(number).to_owned().into(),
            },
            Self::Held => "1".into(),
        }
    }
}
