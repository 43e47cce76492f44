//! Checks that a page holds the values that it declares.
//!
//! Catching the `parquet` crate's panics is not enough: its delta decoders allocate by a declared count, which
//! can abort the process, and a caught panic still prints to the caller's standard error.
//!
//! The layouts are those of Parquet's `Encodings.md`. `None` means malformed.

use parquet::basic::{Encoding, Type as Physical};
use parquet::schema::types::ColumnDescriptor;

use super::footer::Compact;

const WIDEST_BITS: u64 = 32;

/// Takes a part that starts with its length.
pub(super) fn prefixed<'b>(bytes: &mut &'b [u8]) -> Option<&'b [u8]> {
    let length = u32::from_le_bytes(*bytes.split_off(..4)?.first_chunk()?);
    bytes.split_off(..length as usize)
}

/// How many of `count` levels are at their maximum, `top`.
pub(super) fn levels_at(top: i16, levels: &[u8], count: u64) -> Option<u64> {
    if top == 0 {
        return Some(count);
    }
    let (width, mut found) = (u64::from(top.ilog2()) + 1, 0);
    let is_top = |packed: &[u8], index: u64| u64::from(unpack(packed, width, index) == top as u64);
    runs(levels, width, count, |packed, length, is_repeated| {
        found += match is_repeated {
            true => length * is_top(packed, 0),
            false => (0..length).map(|index| is_top(packed, index)).sum(),
        }
    })?;
    Some(found)
}

/// Checks that `values` hold `present` values, in a page that has `count` with its nulls.
pub(super) fn check_values(
    column: &ColumnDescriptor,
    encoding: Encoding,
    mut values: &[u8],
    [present, count]: [u64; 2],
) -> Option<()> {
    if values.is_empty() {
        return (present == 0).then_some(());
    }
    match (encoding, column.physical_type()) {
        (Encoding::PLAIN, Physical::BYTE_ARRAY) => {
            (0..present).try_for_each(|_| prefixed(&mut values).map(drop))
        }
        (Encoding::PLAIN_DICTIONARY | Encoding::RLE_DICTIONARY, _) => {
            runs(&values[1..], values[0].into(), present, |_, _, _| {})
        }
        (Encoding::RLE, _) => runs(prefixed(&mut values)?, 1, present, |_, _, _| {}),
        (Encoding::BYTE_STREAM_SPLIT, physical) => {
            let width = match physical {
                Physical::INT32 | Physical::FLOAT => 4,
                Physical::FIXED_LEN_BYTE_ARRAY => column.type_length() as u64,
                _ => 8,
            };
            (present * width == values.len() as u64).then_some(())
        }
        (Encoding::DELTA_BINARY_PACKED, _) => {
            (deltas(&mut Compact(values), count, None)? >= present).then_some(())
        }
        (Encoding::DELTA_LENGTH_BYTE_ARRAY, _) => (strings(Compact(values), count)? >= present).then_some(()),
        (Encoding::DELTA_BYTE_ARRAY, _) => {
            let mut bytes = Compact(values);
            let prefixes = deltas(&mut bytes, count, Some(&mut 0))?;
            (prefixes >= present && strings(bytes, count)? == prefixes).then_some(())
        }
        _ => Some(()),
    }
}

/// Visits the runs that hold `count` values: their bytes, their length, and whether they repeat one value.
fn runs(bytes: &[u8], width: u64, count: u64, mut visit: impl FnMut(&[u8], u64, bool)) -> Option<()> {
    let (mut bytes, mut left) = (Compact(bytes), count);
    // The decoder reads ahead, so runs after the last value matter too. Some writers pad with zeros.
    while bytes.0.first().is_some_and(|&byte| byte != 0) {
        let header = bytes.unsigned().filter(|&header| header > 0 && header <= u32::MAX.into())?;
        let is_repeated = header & 1 == 0;
        let (packed, length) = if is_repeated {
            (bytes.take(width.div_ceil(8))?, header / 2)
        } else {
            // Some writers leave out the padding of the last group.
            let packed = bytes.take((header / 2 * width).min(bytes.0.len() as u64))?;
            (packed, (8 * packed.len() as u64).checked_div(width).unwrap_or(header / 2 * 8))
        };
        visit(packed, length.min(left), is_repeated);
        left = left.saturating_sub(length);
    }
    (left == 0).then_some(())
}

/// One of the numbers of up to [`WIDEST_BITS`] that are packed from the lowest bit on.
fn unpack(packed: &[u8], width: u64, index: u64) -> u64 {
    let (start, shift) = ((index * width / 8) as usize, index * width % 8);
    let bytes = packed.iter().skip(start).take((shift + width).div_ceil(8) as usize);
    bytes.rfold(0, |word, &byte| word << 8 | u64::from(byte)) >> shift & ((1 << width) - 1)
}

/// How many strings follow their lengths.
fn strings(mut bytes: Compact, most: u64) -> Option<u64> {
    let mut total = 0;
    let count = deltas(&mut bytes, most, Some(&mut total))?;
    bytes.take(total).map(|_| count)
}

/// Passes over at most `most` delta-packed numbers and counts them. If they are lengths, it adds them up.
fn deltas(bytes: &mut Compact, most: u64, mut lengths: Option<&mut u64>) -> Option<u64> {
    let (block, miniblocks, count) = (bytes.unsigned()?, bytes.unsigned()?, bytes.unsigned()?);
    let is_sound = |&values: &u64| values > 0 && block <= u32::MAX.into() && count <= most;
    let per_miniblock = block.checked_div(miniblocks).filter(is_sound)?;
    let (mut value, mut left) = (bytes.signed()? as i32, count.saturating_sub(1));
    if let Some(total) = lengths.as_deref_mut().filter(|_| count > 0) {
        *total += u64::try_from(value).ok()?;
    }
    while left > 0 {
        let least = bytes.signed()? as i32;
        for width in bytes.take(miniblocks)?.iter().map(|&width| u64::from(width)) {
            let used = per_miniblock.min(left);
            let size = if used == 0 { 0 } else { per_miniblock * width / 8 };
            left -= used;
            let Some(total) = lengths.as_deref_mut() else {
                // Nothing follows these numbers, so their padding may be left out.
                bytes.take(size.min(bytes.0.len() as u64))?;
                continue;
            };
            let packed = bytes.take(size).filter(|_| used == 0 || width <= WIDEST_BITS)?;
            for index in 0..used {
                value = value.wrapping_add(least).wrapping_add(unpack(packed, width, index) as i32);
                *total += u64::try_from(value).ok()?;
            }
        }
    }
    Some(count)
}
