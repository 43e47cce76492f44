//! Bounds what a parsing library can buffer, and counts the lines that it has read.

use std::cell::Cell;
use std::io::{self, BufRead, Read};

use crate::limits::LINE_BYTES;

/// How far a [`Metered`] input has been read.
#[derive(Default)]
pub(super) struct Meter {
    line_feeds: Cell<u64>,
    token_bytes: Cell<u64>,
}

impl Meter {
    pub(super) fn line(&self) -> u64 {
        self.line_feeds.get() + 1
    }

    /// Renews the allowance of [`LINE_BYTES`].
    pub(super) fn start_token(&self) {
        self.token_bytes.set(0);
    }
}

pub(super) struct Metered<'r> {
    pub input: &'r mut dyn BufRead,
    pub meter: &'r Meter,
}

impl BufRead for Metered<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        // The limit is tested between fills, so none may be long.
        const MAX_FILL: usize = 64 << 10;
        LINE_BYTES.check(self.meter.token_bytes.get()).map_err(io::Error::other)?;
        self.input.fill_buf().map(|buffer| &buffer[..buffer.len().min(MAX_FILL)])
    }

    fn consume(&mut self, amount: usize) {
        // With bytes in the buffer, `fill_buf` reads nothing.
        if amount > 0
            && let Ok(buffer) = self.input.fill_buf()
        {
            let feeds = buffer.iter().take(amount).filter(|&&byte| byte == b'\n').count();
            self.meter.line_feeds.update(|count| count + feeds as u64);
        }
        self.meter.token_bytes.update(|count| count + amount as u64);
        self.input.consume(amount);
    }
}

impl Read for Metered<'_> {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        let amount = self.fill_buf()?.read(output)?;
        self.consume(amount);
        Ok(amount)
    }
}
