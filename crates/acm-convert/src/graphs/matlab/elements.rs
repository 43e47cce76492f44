//! The container: a header, then tagged data elements, of which the two-dimensional numeric arrays matter.

use std::io::{BufRead, Read};

use flate2::bufread::ZlibDecoder;

use crate::error::damaged;
use crate::error::{ConvertError, Result, quoted};
use crate::graphs::binary::read_exactly;
use crate::graphs::matrix::add_up;
use crate::limits::check_expansion;
use crate::wording::Mentions;

pub(super) const HEADER_BYTES: usize = 128;
const TAG_BYTES: usize = 8;

const INT8: u32 = 1;
const UINT8: u32 = 2;
const INT16: u32 = 3;
const UINT16: u32 = 4;
const INT32: u32 = 5;
const UINT32: u32 = 6;
const SINGLE: u32 = 7;
const DOUBLE: u32 = 9;
const INT64: u32 = 12;
const UINT64: u32 = 13;
const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;

const SPARSE_CLASS: u32 = 5;
const NUMERIC_CLASSES: std::ops::RangeInclusive<u32> = 6..=15;
const OPAQUE_CLASS: u32 = 17;
const COMPLEX_FLAG: u32 = 0x800;
const LOGICAL_FLAG: u32 = 0x200;

/// The arrays of a file, still as bytes.
pub(super) struct Arrays {
    bodies: Vec<Vec<u8>>,
    is_big_endian: bool,
}

impl Arrays {
    pub(super) fn read(input: &mut dyn BufRead) -> Result<Self> {
        let is_big_endian = match &read_exactly(input, HEADER_BYTES as u32)?[HEADER_BYTES - 4..] {
            b"\x00\x01IM" => false,
            b"\x01\x00MI" => true,
            b"\x00\x02IM" | b"\x02\x00MI" => {
                return Err(ConvertError::malformed("MATLAB 7.3 files are HDF5, which is not read")
                    .remedy("save it again with save(file, '-v7')"));
            }
            _ => return Err(damaged("the header is not that of a MATLAB 5 file")),
        };
        let read_tag = |input: &mut dyn Read| -> Result<[u32; 2]> {
            let tag = read_exactly(input, TAG_BYTES as u32)?;
            Ok([word(&tag, is_big_endian), word(&tag[4..], is_big_endian)])
        };
        let (mut bodies, mut stored, mut expanded) = (Vec::new(), 0, 0);
        while !input.fill_buf()?.is_empty() {
            let [mut kind, length] = read_tag(input)?;
            let mut body = read_exactly(input, length)?;
            if kind == COMPRESSED {
                let corrupt = |_| damaged("a compressed variable is corrupt");
                let mut decoder = ZlibDecoder::new(body.as_slice());
                let [inner_kind, inner_length] = read_tag(&mut decoder).map_err(corrupt)?;
                (stored, expanded) = (stored + u64::from(length), expanded + u64::from(inner_length));
                check_expansion(stored, expanded)?;
                let inner = read_exactly(&mut decoder, inner_length).map_err(corrupt)?;
                // The checksum is compared at the stream's end.
                decoder.read(&mut [0]).map_err(ConvertError::from).map_err(corrupt)?;
                (kind, body) = (inner_kind, inner);
            }
            if kind != MATRIX {
                return Err(damaged(format!("an element of type {kind} stands in place of a variable")));
            }
            bodies.extend(Some(body).filter(|body| !body.is_empty()));
        }
        Ok(Self { bodies, is_big_endian })
    }

    /// The real two-dimensional arrays. The names of other variables go to `skipped`.
    pub(super) fn matrices(&self, skipped: &mut Mentions) -> Result<Vec<Matrix<'_>>> {
        let elements = self.bodies.iter().map(|rest| Elements { rest, is_big_endian: self.is_big_endian });
        elements.filter_map(|elements| Matrix::parse(elements, skipped).transpose()).collect()
    }
}

/// The first `N` bytes in little-endian order.
fn ordered<const N: usize>(bytes: &[u8], is_big_endian: bool) -> [u8; N] {
    std::array::from_fn(|index| bytes[if is_big_endian { N - 1 - index } else { index }])
}

fn word(bytes: &[u8], is_big_endian: bool) -> u32 {
    u32::from_le_bytes(ordered(bytes, is_big_endian))
}

/// The parts of one array.
struct Elements<'b> {
    rest: &'b [u8],
    is_big_endian: bool,
}

impl<'b> Elements<'b> {
    fn next(&mut self) -> Result<Numbers<'b>> {
        let short = || damaged("a variable is shorter than its parts");
        let tag = self.rest.get(..TAG_BYTES).ok_or_else(short)?;
        let first = word(tag, self.is_big_endian);
        // An element of up to four bytes has its length in the upper half of its type.
        let (start, length) = match first >> 16 {
            0 => (TAG_BYTES, word(&tag[4..], self.is_big_endian) as usize),
            length => (4, length as usize),
        };
        let bytes = self.rest.get(start..start + length).ok_or_else(short)?;
        self.rest = self.rest.get((start + length).next_multiple_of(TAG_BYTES)..).unwrap_or_default();
        Ok(Numbers { kind: first & 0xFFFF, bytes, is_big_endian: self.is_big_endian })
    }
}

/// MATLAB stores numbers in the narrowest type that holds them, whatever the array's class.
#[derive(Clone, Copy)]
struct Numbers<'b> {
    kind: u32,
    bytes: &'b [u8],
    is_big_endian: bool,
}

impl Numbers<'_> {
    /// `None` past the end, or if the element is not of numbers.
    fn get(&self, index: u64) -> Option<f64> {
        macro_rules! read {
            ($type:ty) => {{
                let bytes = self.bytes.chunks_exact(size_of::<$type>()).nth(index as usize)?;
                Some(<$type>::from_le_bytes(ordered(bytes, self.is_big_endian)) as f64)
            }};
        }
        match self.kind {
            INT8 => read!(i8),
            UINT8 => read!(u8),
            INT16 => read!(i16),
            UINT16 => read!(u16),
            INT32 => read!(i32),
            UINT32 => read!(u32),
            INT64 => read!(i64),
            UINT64 => read!(u64),
            SINGLE => read!(f32),
            DOUBLE => read!(f64),
            _ => None,
        }
    }

    fn natural(&self, index: u64) -> Option<u64> {
        self.get(index).filter(|value| (0.0..=u32::MAX.into()).contains(value)).map(|value| value as u64)
    }
}

pub(super) struct Matrix<'b> {
    pub name: String,
    pub rows: u64,
    pub columns: u64,
    /// For a sparse matrix, each entry's row and where each column's entries start.
    indices: Option<(Numbers<'b>, Numbers<'b>)>,
    values: Numbers<'b>,
}

impl<'b> Matrix<'b> {
    fn parse(mut elements: Elements<'b>, skipped: &mut Mentions) -> Result<Option<Self>> {
        let flags = elements.next()?.natural(0).ok_or_else(|| damaged("a variable has no class"))? as u32;
        let (class, sizes) = (flags & 0xFF, elements.next()?);
        // Objects such as tables have no dimensions.
        let name = if class == OPAQUE_CLASS { sizes } else { elements.next()? };
        let name = String::from_utf8_lossy(name.bytes).into_owned();
        let is_real =
            (class == SPARSE_CLASS || NUMERIC_CLASSES.contains(&class)) && flags & COMPLEX_FLAG == 0;
        let (true, Some(rows), Some(columns), None) =
            (is_real, sizes.natural(0), sizes.natural(1), sizes.get(2))
        else {
            skipped.add(&name);
            return Ok(None);
        };
        // MATLAB keeps the insides of objects in an array without a name.
        if name.is_empty() {
            return Ok(None);
        }
        // SciPy saves an array of one dimension as a row.
        let (rows, columns) = if rows == 1 && class != SPARSE_CLASS { (columns, 1) } else { (rows, columns) };
        let indices = if class == SPARSE_CLASS { Some((elements.next()?, elements.next()?)) } else { None };
        let mut values = elements.next()?;
        // MATLAB calls the bytes of a logical sparse matrix doubles.
        let stored = indices.and_then(|(_, starts)| starts.natural(columns)).unwrap_or(0);
        if flags & LOGICAL_FLAG != 0 && stored > 0 && values.get(stored - 1).is_none() {
            values.kind = UINT8;
        }
        Ok(Some(Self { name, rows, columns, indices, values }))
    }

    pub(super) fn is_sparse(&self) -> bool {
        self.indices.is_some()
    }

    /// Visits the entries that are not zero, by column and then by row, both counted from 1.
    pub(super) fn for_each(&self, mut visit: impl FnMut(u64, u64, f64) -> Result<()>) -> Result<()> {
        let broken = || damaged(format!("the entries of {} do not fit its size", quoted(&self.name)));
        let (mut next, mut entries) = (0, Vec::new());
        for column in 0..if self.rows == 0 { 0 } else { self.columns } {
            let end = match self.indices {
                Some((_, starts)) => {
                    starts.natural(column + 1).filter(|&end| end >= next).ok_or_else(broken)?
                }
                None => next + self.rows,
            };
            entries.clear();
            for entry in next..end {
                let row = self.indices.map_or(Some(entry - next), |(rows, _)| rows.natural(entry));
                let row = row.filter(|&row| row < self.rows).ok_or_else(broken)?;
                entries.push((row, self.values.get(entry).ok_or_else(broken)?));
            }
            add_up(&mut entries);
            entries.iter().try_for_each(|&(row, value)| visit(row + 1, column + 1, value))?;
            next = end;
        }
        Ok(())
    }
}
