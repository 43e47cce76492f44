//! Bounds what a workbook unpacks to, since `calamine` builds whatever the file describes.

use std::io::{self, BufReader, Read};

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use crate::error::{Result, damaged};
use crate::job::{Claim, Job};
use crate::limits::check_workbook;
use crate::stream::Archive;

/// A sheet's sample and buffers.
pub(super) const SHEET_BYTES: u64 = 64 << 10;
/// A cell's value and its formula in `calamine`'s dense ranges.
const DENSE_CELL_BYTES: u64 = 56;

/// What has been built of a workbook, against its size and the memory cap.
pub(super) struct Allowance {
    file_bytes: u64,
    spent: u64,
    pub memory: Claim,
}

impl Allowance {
    pub(super) fn new(file_bytes: u64, job: &Job<'_>) -> Self {
        Self { file_bytes, spent: 0, memory: job.budget.open("a workbook, which is read whole") }
    }

    pub(super) fn spend(&mut self, bytes: u64) -> Result<()> {
        self.spent = self.spent.saturating_add(bytes);
        check_workbook(self.file_bytes, self.spent)?;
        self.memory.grow(bytes as usize)
    }

    /// How many cells the dense ranges of an uncompressed workbook may have, which is then taken as spent.
    pub(super) fn dense_cells(&mut self) -> Result<usize> {
        const FREE_CELLS: u64 = 1 << 18;
        // A stored cell takes six bytes or more, and this leaves room for as many empty ones.
        let cells = FREE_CELLS.max(self.file_bytes / 3);
        self.spend(cells * DENSE_CELL_BYTES).map(|()| cells as usize)
    }

    /// Checks the sizes that the files declare, and then that they keep to them.
    pub(super) fn check_archive(&mut self, archive: &Archive, job: &Job<'_>) -> Result<()> {
        check_workbook(self.file_bytes, archive.unpacked_bytes())?;
        // The shared strings are held whole, and any one text may be as long as its file.
        let largest = archive.members.iter().map(|member| member.bytes).max().unwrap_or(0);
        self.memory.grow(largest as usize)?;
        archive.members.iter().try_for_each(|member| {
            io::copy(&mut archive.unpack(member, |packed| packed)?, &mut io::sink())?;
            job.check_cancelled()
        })
    }

    /// OpenDocument repeats a cell or a row by a count. This works out what that comes to.
    pub(super) fn check_repeats(&self, content: impl Read, job: &Job<'_>) -> Result<()> {
        let (mut reader, mut buffer) = (Reader::from_reader(BufReader::new(content)), Vec::new());
        reader.config_mut().expand_empty_elements = true;
        let (mut sheet, mut total) = (Extent::default(), 0u64);
        loop {
            buffer.clear();
            match reader
                .read_event_into(&mut buffer)
                .map_err(|_| damaged("the workbook's XML is not well-formed"))?
            {
                Event::Start(tag) => sheet.start(&tag),
                Event::Text(text) if !text.trim_ascii().is_empty() => sheet.fill(text.len() as u64),
                Event::CData(text) => sheet.fill(text.len() as u64),
                Event::GeneralRef(_) => sheet.fill(4),
                Event::End(tag) if tag.name().into_inner() == "table:table" && sheet.depth > 0 => {
                    job.check_cancelled()?;
                    sheet.depth -= 1;
                    if sheet.depth == 0 {
                        total = total.saturating_add(std::mem::take(&mut sheet).bytes());
                    }
                }
                Event::Eof => break,
                _ => {}
            }
        }
        let total = total.saturating_add(sheet.bytes());
        check_workbook(self.file_bytes, total)?;
        self.memory.grow(total as usize)
    }
}

/// How far the filled cells of an OpenDocument sheet reach.
#[derive(Default)]
struct Extent {
    depth: u64,
    /// How often the current row and cell repeat, and where they end.
    repeats: [u64; 2],
    end: [u64; 2],
    reach: [u64; 2],
    text_bytes: u64,
}

impl Extent {
    fn start(&mut self, tag: &BytesStart<'_>) {
        let count = |name: &str| {
            let counts = tag
                .attributes()
                .with_checks(false)
                .flatten()
                .filter(|found| found.key.into_inner() == name)
                .map(|found| found.value.parse().unwrap_or(u64::MAX))
                .max();
            counts.unwrap_or(1).max(1)
        };
        let mut advance = |axis: usize, name: &str| {
            self.repeats[axis] = count(name);
            self.end[axis] = self.end[axis].saturating_add(self.repeats[axis]);
        };
        match tag.name().into_inner() {
            "table:table" => self.depth += 1,
            "table:table-row" => {
                advance(0, "table:number-rows-repeated");
                self.end[1] = 0;
            }
            "table:table-cell" | "table:covered-table-cell" => {
                advance(1, "table:number-columns-repeated");
                let attributes = tag.attributes_raw();
                if attributes.contains("value") || attributes.contains("formula") {
                    // The type and style take up to this much, and the rest may be a value.
                    self.fill(attributes.len().saturating_sub(128) as u64);
                }
            }
            "text:s" => self.fill(count("text:c")),
            "text:p" | "text:tab" | "text:line-break" => self.fill(1),
            _ => {}
        }
    }

    fn fill(&mut self, bytes: u64) {
        self.reach = [0, 1].map(|axis| self.reach[axis].max(self.end[axis]));
        self.text_bytes =
            self.text_bytes.saturating_add(self.repeats.into_iter().fold(bytes, u64::saturating_mul));
    }

    fn bytes(&self) -> u64 {
        self.reach.into_iter().fold(DENSE_CELL_BYTES, u64::saturating_mul).saturating_add(self.text_bytes)
    }
}
