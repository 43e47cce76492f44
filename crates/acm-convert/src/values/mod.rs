//! What the text of one cell means: a number, a date, yes or no, a list, or nothing.

mod date;
mod list;
mod missing;
mod number;
mod truth;

pub(crate) use self::date::parse as parse_date;
pub(crate) use self::list::{bracketed, split as split_list};
pub(crate) use self::missing::{MARKERS, Markers, PLACEHOLDERS, is_blank};
pub(crate) use self::number::{Unit, evident_decimal, parse as parse_number};
pub(crate) use self::truth::truth;
