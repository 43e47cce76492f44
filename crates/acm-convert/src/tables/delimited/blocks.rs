//! Cuts a stream into blocks of whole rows and parses them in parallel.

use std::io::Read;

use memchr::{memchr, memrchr};

use super::dialect::Dialect;
use super::rows::{Quoted, RowStart, Rows, closing_quote, next_quote};
use crate::error::Result;
use crate::job::Job;
use crate::limits::LINE_BYTES;
use crate::stream::{Text, utf8};

/// Small enough to stay in a core's cache from reading to parsing.
const BLOCK_BYTES: usize = 512 << 10;

/// Text whose dialect is known.
pub(in crate::tables) struct Delimited<'a> {
    pub text: Text<'a>,
    pub(super) dialect: Dialect,
    /// Where the first row begins, and the second.
    pub(super) starts: [RowStart; 2],
}

impl Delimited<'_> {
    pub(in crate::tables) fn name(&self) -> String {
        self.dialect.name()
    }

    pub(in crate::tables) fn delimiter(&self) -> u8 {
        self.dialect.delimiter
    }

    /// Reads the rows of data. `parse` counts lines from the start of its block, and `consume` is told how
    /// many came before.
    pub(in crate::tables) fn parse<T: Send>(
        &mut self,
        has_header: bool,
        job: &Job<'_>,
        parse: impl Fn(&mut Rows<'_>) -> Result<T> + Sync,
        mut consume: impl FnMut(T, u64) -> Result<()> + Send,
    ) -> Result<()> {
        let (start, dialect) = (self.starts[usize::from(has_header)], self.dialect);
        self.text.skip(start.offset);
        let mut lines = start.line - 1;
        let blocks = Blocks { source: &mut self.text, dialect, carried: Vec::new(), has_ended: false };
        job.in_order(
            blocks,
            |block| {
                let mut block = block?;
                blank_nuls(&mut block);
                let mut rows = Rows::new(utf8(&block)?, dialect);
                parse(&mut rows).map(|parsed| (parsed, rows.lines))
            },
            |parsed: Result<_>| {
                let (parsed, block_lines) = parsed.map_err(|error| error.after_lines(lines))?;
                consume(parsed, lines)?;
                lines += block_lines;
                Ok(())
            },
        )
    }
}

/// How much to add to `held` bytes that end no row: as much again, but only just beyond the limit.
pub(super) fn next_read(held: usize) -> usize {
    held.max(BLOCK_BYTES).min((LINE_BYTES.max as usize).saturating_sub(held) + 1)
}

/// Fixed-width exports pad their text with NULs.
pub(super) fn blank_nuls(bytes: &mut [u8]) {
    if let Some(first) = memchr(0, bytes) {
        bytes[first..].iter_mut().filter(|byte| **byte == 0).for_each(|byte| *byte = b' ');
    }
}

struct Blocks<R> {
    source: R,
    dialect: Dialect,
    /// The beginning of the next block's first row.
    carried: Vec<u8>,
    has_ended: bool,
}

impl<R: Read> Blocks<R> {
    fn read(&mut self) -> Result<Vec<u8>> {
        let mut block = std::mem::take(&mut self.carried);
        loop {
            let wanted = next_read(block.len());
            block.reserve_exact(wanted);
            self.has_ended = (&mut self.source).take(wanted as u64).read_to_end(&mut block)? < wanted;
            if self.has_ended {
                return Ok(block);
            }
            if let Some(end) = last_row_end(&block, self.dialect) {
                self.carried = block.split_off(end);
                return Ok(block);
            }
            LINE_BYTES.check(block.len() as u64).map_err(|error| match memchr(b'\n', &block) {
                Some(_) => error.at_line(1).remedy("close the quote on this line, or pass --no-quotes"),
                None => error.at_line(1),
            })?;
        }
    }
}

impl<R: Read> Iterator for Blocks<R> {
    type Item = Result<Vec<u8>>;

    fn next(&mut self) -> Option<Self::Item> {
        (!self.has_ended).then(|| self.read().inspect_err(|_| self.has_ended = true))
    }
}

/// The end of the last whole row in `bytes`, which start with a row and may be cut anywhere.
pub(super) fn last_row_end(bytes: &[u8], dialect: Dialect) -> Option<usize> {
    // A final `\r` may be the first half of `\r\n`.
    let bytes = bytes.strip_suffix(b"\r").unwrap_or(bytes);
    let line_end = |bytes: &[u8]| Some(memrchr(b'\n', bytes).or_else(|| memrchr(b'\r', bytes))? + 1);
    let bytes = &bytes[..line_end(bytes)?];
    let (mut from, mut outside) = (0, 0);
    // Stretches between quoted cells, of which the last that holds a line end is wanted.
    let mut stretches = Vec::new();
    while dialect.quotes
        && let Some(found) = next_quote(&bytes[from..])
    {
        let quote = from + found;
        from = quote + 1;
        let before = bytes[..quote].iter().rev().find(|&&byte| !dialect.is_padding(byte));
        if !before.is_none_or(|&byte| dialect.ends_cell(byte)) {
            continue;
        }
        match closing_quote(bytes, quote, dialect) {
            Quoted::Literal(_) => {}
            Quoted::Closed(closing) => {
                stretches.push(outside..quote);
                (from, outside) = (closing + 1, closing + 1);
            }
            Quoted::Unclosed => {
                stretches.push(outside..quote);
                return stretches
                    .into_iter()
                    .rev()
                    .find_map(|span| Some(span.start + line_end(&bytes[span])?));
            }
        }
    }
    Some(bytes.len())
}
