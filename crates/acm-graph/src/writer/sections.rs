//! Appends aligned sections to a sink and checksums them on the way.

use std::hash::Hasher;
use std::io::{self, BufWriter, Seek, SeekFrom, Write};

use bytemuck::{Pod, Zeroable};
use twox_hash::XxHash3_64;

use crate::layout::{
    ALIGNMENT, AttributeRecord, BLOCK_BYTES, HEADER_BYTES, Header, MAGIC, SectionId, SectionRecord, checksum,
};

pub(super) struct SectionSink<W: Write> {
    sink: BufWriter<W>,
    body_bytes: usize,
    block: XxHash3_64,
    block_checksums: Vec<u64>,
    sections: Vec<SectionRecord>,
}

impl<W: Write + Seek> SectionSink<W> {
    pub(super) fn new(sink: W) -> io::Result<Self> {
        let mut sink = BufWriter::with_capacity(1 << 16, sink);
        sink.write_all(bytemuck::bytes_of(&Header::zeroed()))?;
        Ok(Self { sink, body_bytes: 0, block: XxHash3_64::new(), block_checksums: vec![], sections: vec![] })
    }

    /// Starts a section, which [`Self::extend`] may continue.
    pub(super) fn section<T: Pod>(&mut self, id: SectionId, owner: u32, items: &[T]) -> io::Result<()> {
        let offset = self.align()?;
        self.sections.push(SectionRecord { id, owner, offset, bytes: 0 });
        self.extend(items)
    }

    pub(super) fn extend<T: Pod>(&mut self, items: &[T]) -> io::Result<()> {
        if let Some(section) = self.sections.last_mut() {
            section.bytes += size_of_val(items) as u64;
        }
        self.append(bytemuck::cast_slice(items))
    }

    fn align(&mut self) -> io::Result<u64> {
        self.append(&[0; ALIGNMENT][..self.body_bytes.next_multiple_of(ALIGNMENT) - self.body_bytes])?;
        Ok((HEADER_BYTES + self.body_bytes) as u64)
    }

    fn append(&mut self, mut bytes: &[u8]) -> io::Result<()> {
        self.sink.write_all(bytes)?;
        while !bytes.is_empty() {
            let (head, tail) = bytes.split_at(bytes.len().min(BLOCK_BYTES - self.body_bytes % BLOCK_BYTES));
            self.block.write(head);
            self.body_bytes += head.len();
            if self.body_bytes.is_multiple_of(BLOCK_BYTES) {
                self.block_checksums.push(std::mem::take(&mut self.block).finish());
            }
            bytes = tail;
        }
        Ok(())
    }

    /// Writes the directory, then goes back for the header.
    pub(super) fn finish(
        mut self,
        version: u32,
        node_count: u32,
        edge_count: u64,
        attributes: &[AttributeRecord],
        attribute_names: &str,
    ) -> io::Result<W> {
        let directory_offset = self.align()?;
        if !self.body_bytes.is_multiple_of(BLOCK_BYTES) {
            self.block_checksums.push(self.block.finish());
        }
        let directory = [
            bytemuck::cast_slice(&self.sections),
            bytemuck::cast_slice(attributes),
            bytemuck::cast_slice(&self.block_checksums),
            attribute_names.as_bytes(),
        ]
        .concat();
        let mut header = Header {
            magic: MAGIC,
            version,
            node_count,
            edge_count,
            file_bytes: directory_offset + directory.len() as u64,
            directory_offset,
            section_count: self.sections.len() as u32,
            attribute_count: attributes.len() as u32,
            directory_checksum: checksum(&directory),
            header_checksum: 0,
        };
        header.header_checksum = header.expected_checksum();
        self.sink.write_all(&directory)?;
        self.sink.seek(SeekFrom::Start(0))?;
        self.sink.write_all(bytemuck::bytes_of(&header))?;
        self.sink.into_inner().map_err(io::IntoInnerError::into_error)
    }
}
