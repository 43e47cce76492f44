//! One array in NumPy's format (NEP 1): a header that is a Python dict, and then the items.

use std::io::Read;

use crate::error::{ConvertError, Result, damaged, quoted};
use crate::field::{as_written, spell_real};
use crate::graphs::binary::read_exactly;
use crate::limits::LINE_BYTES;

pub(super) const MAGIC: &[u8] = b"\x93NUMPY";

pub(super) struct Array {
    pub shape: Vec<u64>,
    /// As in a dtype: `b`, `i`, `u`, `f`, `S` or `U`.
    kind: char,
    item_bytes: usize,
    is_big_endian: bool,
    is_by_column: bool,
    data: Vec<u8>,
}

impl Array {
    /// `None` for pickled objects, which are never loaded, and for records, dates and complex numbers.
    pub(super) fn read(input: &mut dyn Read) -> Result<Option<Self>> {
        let start = read_exactly(input, MAGIC.len() as u64 + 2)?;
        let length_bytes: u64 = match start.strip_prefix(MAGIC) {
            Some([1, _]) => 2,
            Some([2 | 3, _]) => 4,
            _ => return Err(damaged("this does not start as a NumPy array does")),
        };
        let length =
            read_exactly(input, length_bytes)?.iter().rfold(0, |length, &byte| length << 8 | u64::from(byte));
        let header = String::from_utf8_lossy(&read_exactly(input, LINE_BYTES.check(length)? as u64)?)
            .replace('"', "'")
            .replace(' ', "");
        let unreadable = || damaged(format!("the array's header {} makes no sense", quoted(header.trim())));
        let value =
            |key: &str| header.split_once(&format!("'{key}':")).map(|(_, rest)| rest).ok_or_else(unreadable);

        let sizes =
            value("shape")?.strip_prefix('(').and_then(|rest| rest.split_once(')')).ok_or_else(unreadable)?.0;
        let sizes = sizes
            .split_terminator(',')
            .map(|size| size.trim_end_matches('L').parse().map_err(|_| unreadable()));
        let shape: Vec<u64> = sizes.collect::<Result<_>>()?;
        let mut dtype = value("descr")?
            .strip_prefix('\'')
            .and_then(|rest| rest.split('\'').next())
            .unwrap_or_default()
            .chars();
        let (is_big_endian, kind) = (dtype.next() == Some('>'), dtype.next().unwrap_or('O'));
        let item_bytes = match (kind, dtype.as_str().parse::<u32>().map(|size| size as usize)) {
            ('b', Ok(size @ 1))
            | ('i' | 'u', Ok(size @ (1 | 2 | 4 | 8)))
            | ('f', Ok(size @ (2 | 4 | 8)))
            | ('S', Ok(size @ 1..)) => size,
            ('U', Ok(size @ 1..)) => 4 * size,
            _ => return Ok(None),
        };
        let bytes = shape
            .iter()
            .try_fold(item_bytes as u64, |bytes, &size| bytes.checked_mul(size))
            .ok_or_else(unreadable)?;
        let is_by_column = value("fortran_order")?.starts_with("True");
        let data = read_exactly(input, bytes)?;
        // An archive compares its checksum at the end.
        if input.read(&mut [0])? > 0 {
            return Err(ConvertError::malformed("more data follows the array")
                .remedy("save several arrays with numpy.savez"));
        }
        Ok(Some(Self { shape, kind, item_bytes, is_big_endian, is_by_column, data }))
    }

    pub(super) fn len(&self) -> u64 {
        (self.data.len() / self.item_bytes) as u64
    }

    pub(super) fn is_text(&self) -> bool {
        matches!(self.kind, 'S' | 'U')
    }

    pub(super) fn is_real(&self) -> bool {
        self.kind == 'f'
    }

    /// The index of an item in an array of two dimensions.
    pub(super) fn at(&self, row: u64, column: u64) -> u64 {
        if self.is_by_column { column * self.shape[0] + row } else { row * self.shape[1] + column }
    }

    fn item(&self, index: u64) -> Option<&[u8]> {
        self.data.chunks_exact(self.item_bytes).nth(usize::try_from(index).ok()?)
    }

    fn bits(&self, bytes: &[u8]) -> u64 {
        let push = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        if self.is_big_endian { bytes.iter().fold(0, push) } else { bytes.iter().rfold(0, push) }
    }

    /// `None` past the end, for text, and for what is not whole.
    pub(super) fn integer(&self, index: u64) -> Option<i64> {
        let spare = 64usize.saturating_sub(8 * self.item_bytes);
        match self.kind {
            'i' => Some((self.bits(self.item(index)?) << spare).cast_signed() >> spare),
            'b' | 'u' => self.bits(self.item(index)?).try_into().ok(),
            'f' => self.number(index).filter(|number| number.fract() == 0.0).map(|number| number as i64),
            _ => None,
        }
    }

    pub(super) fn number(&self, index: u64) -> Option<f64> {
        let bits = self.bits(self.item(index)?);
        match (self.kind, self.item_bytes) {
            ('f', 2) => Some(half::f16::from_bits(bits as u16).into()),
            ('f', 4) => Some(as_written(f32::from_bits(bits as u32))),
            ('f', _) => Some(f64::from_bits(bits)),
            ('u', _) => Some(bits as f64),
            _ => self.integer(index).map(|number| number as f64),
        }
    }

    /// Any item as text, without the NULs that pad it.
    pub(super) fn text(&self, index: u64) -> Option<String> {
        let (item, letter) =
            (self.item(index)?, |bytes| char::from_u32(self.bits(bytes) as u32).unwrap_or('\u{fffd}'));
        let text: String = match self.kind {
            'S' => String::from_utf8_lossy(item).into_owned(),
            'U' => item.chunks_exact(4).map(letter).collect(),
            'u' => self.bits(item).to_string(),
            'f' => spell_real(self.number(index)?).into_owned(),
            _ => self.integer(index)?.to_string(),
        };
        Some(text.trim_end_matches('\0').to_owned())
    }
}
