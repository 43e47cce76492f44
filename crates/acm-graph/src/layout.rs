//! The records and constants of `docs/format.md`.

use bytemuck::{Pod, Zeroable};
use twox_hash::XxHash3_64;

/// The first eight bytes of every `.acm` file.
pub const MAGIC: [u8; 8] = *b"\x89ACM\r\n\x1a\n";
/// The format version of a graph without weights.
pub(crate) const UNWEIGHTED_VERSION: u32 = 1;
/// The format version of a graph with weights, and the newest that this library reads.
pub(crate) const WEIGHTED_VERSION: u32 = 2;

pub(crate) const HEADER_BYTES: usize = size_of::<Header>();
pub(crate) const ALIGNMENT: usize = 64;
/// The body is checksummed in blocks so that threads can share the check.
pub(crate) const BLOCK_BYTES: usize = 1 << 20;
/// Leaves `u32::MAX` free as a marker for "no node".
pub(crate) const MAX_NODES: usize = u32::MAX as usize - 1;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Header {
    pub magic: [u8; 8],
    pub version: u32,
    pub node_count: u32,
    pub edge_count: u64,
    pub file_bytes: u64,
    pub directory_offset: u64,
    pub section_count: u32,
    pub attribute_count: u32,
    pub directory_checksum: u64,
    pub header_checksum: u64,
}

impl Header {
    pub(crate) fn expected_checksum(&self) -> u64 {
        checksum(&bytemuck::bytes_of(self)[..HEADER_BYTES - 8])
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct SectionRecord {
    pub id: SectionId,
    /// The attribute that the section belongs to, or [`WHOLE_GRAPH`].
    pub owner: u32,
    pub offset: u64,
    pub bytes: u64,
}

pub(crate) const WHOLE_GRAPH: u32 = u32::MAX;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct AttributeRecord {
    pub kind: u8,
    pub scaling: u8,
    pub code_bytes: u8,
    pub reserved: u8,
    pub name_bytes: u32,
    /// Nodes with a value; for a binary attribute, its holders.
    pub present: u64,
    pub min: f64,
    pub max: f64,
}

pub(crate) const NUMERICAL: u8 = 0;
pub(crate) const CATEGORICAL: u8 = 1;
pub(crate) const BINARY: u8 = 2;

pub(crate) type SectionId = [u8; 4];

pub(crate) mod section {
    use super::SectionId;

    pub(crate) const OFFSETS: SectionId = *b"OFFS";
    pub(crate) const NEIGHBORS: SectionId = *b"NBRS";
    pub(crate) const WEIGHTS: SectionId = *b"WGTS";
    pub(crate) const WEIGHT_SCALE: SectionId = *b"WSCL";
    pub(crate) const INTEGER_NAMES: SectionId = *b"NINT";
    pub(crate) const NAME_ENDS: SectionId = *b"NEND";
    pub(crate) const NAME_TEXT: SectionId = *b"NTXT";
    pub(crate) const NAME_ORDER: SectionId = *b"NORD";
    pub(crate) const LABEL_ENDS: SectionId = *b"LEND";
    pub(crate) const LABEL_TEXT: SectionId = *b"LTXT";
    pub(crate) const TAG_BITS: SectionId = *b"TBIT";
    pub(crate) const TAG_OFFSETS: SectionId = *b"TOFF";
    pub(crate) const TAG_LISTS: SectionId = *b"TLST";
    pub(crate) const VALUES: SectionId = *b"VALS";
    pub(crate) const SCALED: SectionId = *b"SCAL";
    pub(crate) const CODES: SectionId = *b"CODE";
    pub(crate) const CODE_COUNTS: SectionId = *b"CCNT";
}

pub(crate) fn checksum(bytes: &[u8]) -> u64 {
    XxHash3_64::oneshot(bytes)
}
