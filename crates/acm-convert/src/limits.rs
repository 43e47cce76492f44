//! Bounds on input, set well above what real data needs. `docs/input.md` states them.

use crate::error::{ConvertError, Result};
use crate::wording::thousands;

/// One bound, with the words for refusing what is beyond it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limit {
    pub max: u64,
    unit: &'static str,
}

/// One line, row, token or cell.
pub(crate) const LINE_BYTES: Limit = Limit { max: 16 << 20, unit: "bytes in one line or value" };
/// Elements or brackets inside one another.
pub(crate) const NESTING: Limit = Limit { max: 256, unit: "levels of nesting" };
/// Columns of a table, and attributes once tags and keywords are counted singly.
pub(crate) const ATTRIBUTES: Limit = Limit { max: 1_000_000, unit: "attributes" };
/// Nodes that are really in the input.
pub(crate) const NODES: Limit = Limit { max: 1_000_000_000, unit: "nodes" };
/// Nodes that a header merely declares, each of which costs memory though it takes no room in the file.
pub(crate) const DECLARED_NODES: Limit = Limit { max: 100_000_000, unit: "declared nodes" };

/// Files in a folder or an archive.
pub(crate) const FILES: Limit = Limit { max: 100_000, unit: "files" };
/// Folders inside one another.
pub(crate) const FOLDER_DEPTH: Limit = Limit { max: 16, unit: "levels of folders" };

/// Compressed input may always expand to this many bytes...
const FREE_EXPANSION_BYTES: u64 = 256 << 20;
/// ...and beyond them to this many times its own size. Tables of mostly zeros reach about 300.
const EXPANSION_RATIO: u64 = 1000;

impl Limit {
    /// Refuses a count beyond the bound, and otherwise returns it.
    #[inline]
    pub(crate) fn check(self, count: u64) -> Result<usize> {
        if count <= self.max { Ok(count as usize) } else { Err(self.refusal()) }
    }

    #[cold]
    fn refusal(self) -> ConvertError {
        ConvertError::limit(format!("more than the limit of {} {}", thousands(self.max), self.unit))
            .remedy("check that this is the intended file and that it is not damaged")
    }
}

/// Refuses compressed data that has expanded as only a decompression bomb does.
pub(crate) fn check_expansion(compressed_bytes: u64, expanded_bytes: u64) -> Result<()> {
    let remedy = "if the file is genuine, decompress it first";
    check_ratio(compressed_bytes, expanded_bytes, FREE_EXPANSION_BYTES, EXPANSION_RATIO, remedy)
}

/// Refuses a file in a ZIP by the size that it declares. Deflate cannot do much better than 1,000 to 1.
pub(crate) fn check_unpacking(packed_bytes: u64, bytes: u64) -> Result<()> {
    check_ratio(packed_bytes, bytes, FREE_EXPANSION_BYTES, 500, "if the file is genuine, unpack it first")
}

/// The same for a whole workbook, which is held in memory. Real ones reach 10 to 70.
pub(crate) fn check_workbook(packed_bytes: u64, bytes: u64) -> Result<()> {
    check_ratio(packed_bytes, bytes, 64 << 20, 200, "if the file is genuine, save its sheets as CSV")
}

fn check_ratio(packed_bytes: u64, bytes: u64, free_bytes: u64, ratio: u64, remedy: &str) -> Result<()> {
    if bytes <= free_bytes.max(packed_bytes.saturating_mul(ratio)) {
        return Ok(());
    }
    Err(ConvertError::limit(format!("expands to more than the limit of {ratio} times its size"))
        .remedy(remedy))
}

/// Refuses rows that leave out so many of their last cells that a small file would stand for a huge table.
#[inline]
pub(crate) fn check_padding(bytes: usize, cells: usize) -> Result<()> {
    const FREE_CELLS: usize = 1 << 22;
    const CELLS_PER_BYTE: usize = 32;
    if cells <= FREE_CELLS.max(bytes * CELLS_PER_BYTE) {
        return Ok(());
    }
    Err(ConvertError::limit(format!(
        "the rows stand for more than the limit of {CELLS_PER_BYTE} cells per byte"
    ))
    .remedy("check the header, which has far more columns than the rows have"))
}
