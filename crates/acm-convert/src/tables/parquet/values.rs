//! Turns Parquet's physical values into cells, by the logical type of their column.

use std::fmt::{Display, Write};

use acm_graph::Strings;
use chrono::{DateTime, NaiveTime};
use parquet::basic::{ConvertedType, LogicalType, TimeUnit, Type as Physical};
use parquet::schema::types::ColumnDescriptor;

use crate::error::{ConvertError, Result};
use crate::field::Cells;
use crate::nodes::Declared;

const SECONDS_PER_DAY: i64 = 86_400;
/// Arrow's widest decimal, of 76 digits.
const WIDEST_DECIMAL_BYTES: usize = 32;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Meaning {
    Flag,
    Signed,
    Unsigned,
    Real,
    HalfReal,
    Decimal {
        scale: i32,
    },
    Date,
    Moment {
        per_second: i64,
    },
    Uuid,
    Text,
    /// Bytes that are not marked as text, though older writers store text so.
    Bytes,
}

impl Meaning {
    pub(super) fn of(column: &ColumnDescriptor) -> Self {
        use ConvertedType::{DATE, DECIMAL, TIMESTAMP_MICROS, TIMESTAMP_MILLIS, UINT_32, UINT_64};
        let is_bytes =
            matches!(column.physical_type(), Physical::BYTE_ARRAY | Physical::FIXED_LEN_BYTE_ARRAY);
        match (column.physical_type(), column.converted_type(), column.logical_type_ref()) {
            (Physical::BOOLEAN, ..) => Self::Flag,
            (Physical::FLOAT | Physical::DOUBLE, ..) => Self::Real,
            (Physical::INT96, ..) => Self::Moment { per_second: 1000 },
            (_, DECIMAL, _) => Self::Decimal { scale: column.type_scale() },
            (.., Some(LogicalType::Float16)) if is_bytes => Self::HalfReal,
            (.., Some(LogicalType::Uuid)) if is_bytes => Self::Uuid,
            (_, ConvertedType::NONE, None) if is_bytes => Self::Bytes,
            _ if is_bytes => Self::Text,
            (.., Some(LogicalType::Timestamp(moment))) if moment.unit == TimeUnit::NANOS => {
                Self::Moment { per_second: 1_000_000_000 }
            }
            (_, TIMESTAMP_MICROS, _) => Self::Moment { per_second: 1_000_000 },
            (_, TIMESTAMP_MILLIS, _) => Self::Moment { per_second: 1000 },
            (.., Some(LogicalType::Timestamp(moment))) => {
                Self::Moment { per_second: if moment.unit == TimeUnit::MICROS { 1_000_000 } else { 1000 } }
            }
            (_, DATE, _) => Self::Date,
            (_, UINT_32 | UINT_64, _) => Self::Unsigned,
            _ => Self::Signed,
        }
    }

    pub(super) fn can_be_tag(self) -> bool {
        matches!(self, Self::Signed | Self::Unsigned | Self::Uuid | Self::Text | Self::Bytes)
    }

    pub(super) fn declared(self) -> Declared {
        match self {
            Self::Flag => Declared::Binary,
            Self::Text | Self::Bytes => Declared::Text,
            _ => Declared::Nothing,
        }
    }

    pub(super) fn no_cells(self) -> Cells {
        match self {
            Self::Flag | Self::Signed | Self::Unsigned | Self::Decimal { scale: 0 } => {
                Cells::Integers(Vec::new())
            }
            Self::Real | Self::HalfReal | Self::Decimal { .. } => Cells::Reals(Vec::new()),
            Self::Date | Self::Moment { .. } | Self::Uuid | Self::Text | Self::Bytes => {
                Cells::Text(Strings::default())
            }
        }
    }

    pub(super) fn push_integers(self, values: Vec<i64>, cells: &mut Cells) {
        match cells {
            Cells::Integers(all) if self != Self::Unsigned || values.iter().all(|&value| value >= 0) => {
                all.extend(values)
            }
            _ if self == Self::Unsigned => {
                values.iter().for_each(|&value| self.push_integer((value as u64).into(), cells))
            }
            _ => values.iter().for_each(|&value| self.push_integer(value.into(), cells)),
        }
    }

    fn push_integer(self, value: i128, cells: &mut Cells) {
        match (self, &mut *cells, i64::try_from(value)) {
            (Self::Decimal { scale }, Cells::Reals(all), _) => all.push(scaled(value, scale)),
            (Self::Date, _, Ok(days)) => push_text(&moment(days.saturating_mul(SECONDS_PER_DAY)), cells),
            (Self::Moment { per_second }, _, Ok(ticks)) => {
                push_text(&moment(ticks.div_euclid(per_second)), cells)
            }
            (_, Cells::Integers(all), Ok(value)) => all.push(value),
            _ => push_text(&value.to_string(), cells),
        }
    }

    pub(super) fn push_bytes(self, bytes: &[u8], cells: &mut Cells) -> Result<()> {
        match (self, std::str::from_utf8(bytes)) {
            (Self::Decimal { .. }, _) if bytes.len() > WIDEST_DECIMAL_BYTES => {
                return Err(ConvertError::limit("a Parquet decimal has more than the limit of 76 digits")
                    .remedy("save it as a double"));
            }
            (Self::Decimal { scale }, _) if bytes.len() > size_of::<i128>() => {
                let digits = digits(bytes);
                match digits.parse() {
                    Ok(value) => self.push_integer(value, cells),
                    Err(_) if scale == 0 => push_text(&digits, cells),
                    Err(_) => push_reals([scaled(digits, scale)], cells),
                }
            }
            (Self::Decimal { .. }, _) => {
                let sign = -i128::from(bytes.first().is_some_and(|&byte| byte >= 0x80));
                self.push_integer(
                    bytes.iter().fold(sign, |value, &byte| value << 8 | i128::from(byte)),
                    cells,
                );
            }
            (Self::HalfReal, _) => {
                push_reals(
                    [bytes.try_into().map_or(f64::NAN, |half| half::f16::from_le_bytes(half).into())],
                    cells,
                );
            }
            (Self::Text, Ok(text)) => push_text(text.trim(), cells),
            (Self::Bytes, Ok(text)) if !text.contains(char::is_control) => push_text(text, cells),
            // Bytes that are not text, such as hashes, are spelled in hexadecimal.
            _ => {
                let mut digits = String::new();
                for (index, byte) in bytes.iter().enumerate() {
                    let hyphen = if self == Self::Uuid && [4, 6, 8, 10].contains(&index) { "-" } else { "" };
                    let _ = write!(digits, "{hyphen}{byte:02x}");
                }
                push_text(&digits, cells);
            }
        }
        Ok(())
    }
}

/// By way of text, since dividing would round twice and turn whole numbers into fractions.
fn scaled(unscaled: impl Display, scale: i32) -> f64 {
    format!("{unscaled}e-{scale}").parse().unwrap_or(f64::NAN)
}

/// Spells a big-endian integer in two's complement.
fn digits(bytes: &[u8]) -> String {
    let is_negative = bytes[0] >= 0x80;
    let mut reversed = vec![0u32];
    for (index, &byte) in bytes.iter().enumerate() {
        let is_last = index + 1 == bytes.len();
        let mut carry = if is_negative { u32::from(!byte) + u32::from(is_last) } else { byte.into() };
        for digit in &mut reversed {
            carry += *digit << 8;
            (*digit, carry) = (carry % 10, carry / 10);
        }
        while carry > 0 {
            reversed.push(carry % 10);
            carry /= 10;
        }
    }
    let digits = reversed.iter().rev().filter_map(|&digit| char::from_digit(digit, 10));
    is_negative.then_some('-').into_iter().chain(digits).collect()
}

pub(super) fn push_reals(values: impl IntoIterator<Item = f64>, cells: &mut Cells) {
    if let Cells::Reals(all) = cells {
        all.extend(values);
    }
}

/// Integers become text once one of them is too large for 64 bits with a sign.
fn push_text(text: &str, cells: &mut Cells) {
    if let Cells::Integers(all) = cells {
        *cells = Cells::Text(all.iter().map(i64::to_string).collect());
    }
    if let Cells::Text(all) | Cells::Tags(all) = cells {
        all.push(text);
    }
}

/// Seconds since 1970 in ISO 8601, as a delimited table would have them; empty if out of all range.
fn moment(seconds: i64) -> String {
    match DateTime::from_timestamp(seconds, 0) {
        Some(moment) if moment.time() == NaiveTime::MIN => moment.date_naive().to_string(),
        Some(moment) => moment.naive_utc().to_string(),
        None => String::new(),
    }
}
