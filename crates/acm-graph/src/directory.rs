//! Parses the header, the directory and the scale of the weights: all that opening a file reads.

use std::collections::HashMap;
use std::marker::PhantomData;
use std::ops::Range;
use std::path::Path;

use bytemuck::Pod;

use crate::layout::{
    self, ALIGNMENT, AttributeRecord, BLOCK_BYTES, HEADER_BYTES, Header, MAGIC, MAX_NODES, SectionId,
    SectionRecord, WEIGHTED_VERSION, WHOLE_GRAPH, checksum, section,
};
use crate::strings::StoredStrings;
use crate::{GraphError, Scaling, WeightScale};

/// An array of `T` whose place, alignment and length were checked against the file.
pub(crate) struct Span<T>(Range<usize>, PhantomData<T>);

impl<T: Pod> Span<T> {
    #[inline]
    pub(crate) fn of<'g>(&self, file: &'g [u8]) -> &'g [T] {
        bytemuck::cast_slice(&file[self.0.clone()])
    }

    fn len(&self) -> usize {
        self.0.len() / size_of::<T>()
    }
}

pub(crate) struct StringSpans(Span<u64>, Span<u8>);

impl StringSpans {
    pub(crate) fn of<'g>(&self, file: &'g [u8]) -> StoredStrings<'g> {
        StoredStrings { ends: self.0.of(file), text: self.1.of(file) }
    }
}

pub(crate) enum NameSpans {
    Integers(Span<i64>),
    Text(StringSpans),
}

pub(crate) enum TagSpans {
    None,
    Bits(Span<u32>),
    Lists(Span<u64>, Span<u32>),
}

pub(crate) enum CodeSpan {
    U8(Span<u8>),
    U16(Span<u16>),
    U32(Span<u32>),
}

pub(crate) enum ValueSpans {
    Numerical { values: Span<f64>, scaled: Option<Span<f64>>, scaling: Scaling },
    Categorical { codes: CodeSpan, counts: Span<u32>, labels: StringSpans },
    Binary { tag: u32 },
}

pub(crate) struct AttributeEntry {
    pub name: String,
    pub record: AttributeRecord,
    pub spans: ValueSpans,
}

pub(crate) struct Directory {
    pub header: Header,
    pub block_checksums: Span<u64>,
    pub offsets: Span<u64>,
    pub neighbors: Span<u32>,
    pub weights: Option<(Span<f32>, WeightScale)>,
    pub names: NameSpans,
    pub name_order: Option<Span<u32>>,
    pub labels: Option<StringSpans>,
    pub tags: TagSpans,
    pub tag_attributes: Vec<u32>,
    pub attributes: Vec<AttributeEntry>,
}

impl Directory {
    pub(crate) fn parse(file: &[u8], path: &Path) -> Result<Self, GraphError> {
        Self::from_header(file, parse_header(file, path)?).map_err(|detail| GraphError::damaged(path, detail))
    }

    fn from_header(file: &[u8], header: Header) -> Result<Self, String> {
        let start = header.directory_offset as usize;
        let placed = (HEADER_BYTES..=file.len()).contains(&start) && start.is_multiple_of(ALIGNMENT);
        if !placed || checksum(&file[start..]) != header.directory_checksum {
            return Err("the directory fails its checksum".into());
        }
        let mut rest = start..file.len();
        let records = take::<SectionRecord>(&mut rest, header.section_count as usize)?.of(file);
        let attribute_records = take::<AttributeRecord>(&mut rest, header.attribute_count as usize)?.of(file);
        let block_checksums = take(&mut rest, (start - HEADER_BYTES).div_ceil(BLOCK_BYTES))?;
        let sections = Sections::index(records, start)?;

        let nodes = header.node_count as usize;
        let mut tag_attributes = Vec::new();
        let mut attributes = Vec::with_capacity(attribute_records.len());
        for (index, &record) in (0..).zip(attribute_records) {
            let name = take::<u8>(&mut rest, record.name_bytes as usize)?.of(file);
            let name = std::str::from_utf8(name).map_err(|_| "an attribute's name is not UTF-8")?.to_owned();
            let spans = sections.values(index, &record, nodes, &mut tag_attributes)?;
            attributes.push(AttributeEntry { name, record, spans });
        }
        let arcs = (header.edge_count as usize).saturating_mul(2);
        Ok(Self {
            header,
            block_checksums,
            offsets: sections.required(section::OFFSETS, WHOLE_GRAPH, Some(nodes + 1))?,
            neighbors: sections.required(section::NEIGHBORS, WHOLE_GRAPH, Some(arcs))?,
            weights: (header.version == WEIGHTED_VERSION)
                .then(|| sections.weights(file, arcs))
                .transpose()?,
            names: sections.names(nodes)?,
            name_order: sections.optional(section::NAME_ORDER, WHOLE_GRAPH, Some(nodes))?,
            labels: match sections.optional(section::LABEL_ENDS, WHOLE_GRAPH, Some(nodes))? {
                Some(ends) => {
                    Some(StringSpans(ends, sections.required(section::LABEL_TEXT, WHOLE_GRAPH, None)?))
                }
                None => None,
            },
            tags: sections.tags(nodes, tag_attributes.len())?,
            tag_attributes,
            attributes,
        })
    }
}

fn parse_header(file: &[u8], path: &Path) -> Result<Header, GraphError> {
    let actual = file.len() as u64;
    let truncated = |expected| GraphError::Truncated { path: path.to_owned(), expected, actual };
    if file.is_empty() || !MAGIC.starts_with(&file[..file.len().min(MAGIC.len())]) {
        return Err(GraphError::Foreign { path: path.to_owned() });
    }
    let bytes = file.get(..HEADER_BYTES).ok_or_else(|| truncated(HEADER_BYTES as u64))?;
    let header: Header = bytemuck::pod_read_unaligned(bytes);
    // Before the checksum, which a later version may move.
    if header.version > WEIGHTED_VERSION {
        return Err(GraphError::Newer {
            path: path.to_owned(),
            found: header.version,
            supported: WEIGHTED_VERSION,
        });
    }
    if header.header_checksum != header.expected_checksum() {
        return Err(GraphError::damaged(path, "the header fails its checksum"));
    }
    if header.version == 0 || header.node_count as usize > MAX_NODES {
        return Err(GraphError::damaged(path, "the header holds impossible values"));
    }
    match actual.checked_sub(header.file_bytes) {
        None => Err(truncated(header.file_bytes)),
        Some(0) => Ok(header),
        Some(extra) => Err(GraphError::damaged(path, format!("{extra} bytes follow its end"))),
    }
}

fn take<T>(rest: &mut Range<usize>, count: usize) -> Result<Span<T>, String> {
    let bytes = count.checked_mul(size_of::<T>()).filter(|&bytes| bytes <= rest.len());
    let start = rest.start;
    rest.start += bytes.ok_or("the directory is shorter than its counts say")?;
    Ok(Span(start..rest.start, PhantomData))
}

/// The section table. Entries that nobody asks for are those of later versions.
struct Sections(HashMap<(SectionId, u32), Range<usize>>);

impl Sections {
    fn index(records: &[SectionRecord], body_end: usize) -> Result<Self, String> {
        let mut places = HashMap::with_capacity(records.len());
        let mut free = HEADER_BYTES;
        for record in records {
            let (start, end) = (record.offset as usize, record.offset.saturating_add(record.bytes) as usize);
            let placed = start >= free && end <= body_end && start.is_multiple_of(ALIGNMENT);
            if !placed || places.insert((record.id, record.owner), start..end).is_some() {
                return Err(format!("section {} is misplaced or repeated", record.id.escape_ascii()));
            }
            free = end;
        }
        Ok(Self(places))
    }

    fn optional<T>(
        &self,
        id: SectionId,
        owner: u32,
        count: Option<usize>,
    ) -> Result<Option<Span<T>>, String> {
        let Some(place) = self.0.get(&(id, owner)) else { return Ok(None) };
        let expected = count.unwrap_or(place.len() / size_of::<T>()).saturating_mul(size_of::<T>());
        if place.len() != expected {
            return Err(format!("section {} has {} bytes, not {expected}", id.escape_ascii(), place.len()));
        }
        Ok(Some(Span(place.clone(), PhantomData)))
    }

    fn required<T>(&self, id: SectionId, owner: u32, count: Option<usize>) -> Result<Span<T>, String> {
        self.optional(id, owner, count)?.ok_or_else(|| format!("section {} is missing", id.escape_ascii()))
    }

    fn weights(&self, file: &[u8], arcs: usize) -> Result<(Span<f32>, WeightScale), String> {
        let scale = self.required::<WeightScale>(section::WEIGHT_SCALE, WHOLE_GRAPH, Some(1))?.of(file)[0];
        if !scale.is_possible() {
            return Err("the weights have an impossible scale".into());
        }
        Ok((self.required(section::WEIGHTS, WHOLE_GRAPH, Some(arcs))?, scale))
    }

    fn names(&self, nodes: usize) -> Result<NameSpans, String> {
        Ok(match self.optional(section::INTEGER_NAMES, WHOLE_GRAPH, Some(nodes))? {
            Some(ids) => NameSpans::Integers(ids),
            None => NameSpans::Text(StringSpans(
                self.required(section::NAME_ENDS, WHOLE_GRAPH, Some(nodes))?,
                self.required(section::NAME_TEXT, WHOLE_GRAPH, None)?,
            )),
        })
    }

    fn tags(&self, nodes: usize, tag_count: usize) -> Result<TagSpans, String> {
        if tag_count == 0 {
            return Ok(TagSpans::None);
        }
        let words = nodes.saturating_mul(tag_count.div_ceil(32));
        Ok(match self.optional(section::TAG_BITS, WHOLE_GRAPH, Some(words))? {
            Some(bits) => TagSpans::Bits(bits),
            None => TagSpans::Lists(
                self.required(section::TAG_OFFSETS, WHOLE_GRAPH, Some(nodes + 1))?,
                self.required(section::TAG_LISTS, WHOLE_GRAPH, None)?,
            ),
        })
    }

    fn values(
        &self,
        owner: u32,
        record: &AttributeRecord,
        nodes: usize,
        tag_attributes: &mut Vec<u32>,
    ) -> Result<ValueSpans, String> {
        let impossible = || format!("attribute {owner} has an impossible description");
        let ranged = record.min.is_finite() && record.max.is_finite() && record.min <= record.max;
        if !ranged || record.present > nodes as u64 {
            return Err(impossible());
        }
        let nodes = Some(nodes);
        Ok(match record.kind {
            layout::NUMERICAL => {
                let scaling = Scaling::from_code(record.scaling).ok_or_else(impossible)?;
                let is_stored = scaling.is_stored(record.min, record.max);
                ValueSpans::Numerical {
                    values: self.required(section::VALUES, owner, nodes)?,
                    scaled: is_stored.then(|| self.required(section::SCALED, owner, nodes)).transpose()?,
                    scaling,
                }
            }
            layout::CATEGORICAL => {
                let ends: Span<u64> = self.required(section::LABEL_ENDS, owner, None)?;
                ValueSpans::Categorical {
                    codes: match record.code_bytes {
                        1 => CodeSpan::U8(self.required(section::CODES, owner, nodes)?),
                        2 => CodeSpan::U16(self.required(section::CODES, owner, nodes)?),
                        4 => CodeSpan::U32(self.required(section::CODES, owner, nodes)?),
                        _ => return Err(impossible()),
                    },
                    counts: self.required(section::CODE_COUNTS, owner, Some(ends.len() + 1))?,
                    labels: StringSpans(ends, self.required(section::LABEL_TEXT, owner, None)?),
                }
            }
            layout::BINARY => {
                tag_attributes.push(owner);
                ValueSpans::Binary { tag: tag_attributes.len() as u32 - 1 }
            }
            _ => return Err(impossible()),
        })
    }
}
