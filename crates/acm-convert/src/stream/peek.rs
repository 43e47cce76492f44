//! A stream whose beginning can be inspected before it is read.

use std::io::{self, Read};

/// How much of a stream is looked at to recognise it.
pub(crate) const HEAD_BYTES: usize = 64 << 10;

pub(crate) struct Peek<R> {
    head: Vec<u8>,
    position: usize,
    is_whole: bool,
    pub rest: R,
}

impl<R: Read> Peek<R> {
    pub(crate) fn new(rest: R) -> io::Result<Self> {
        let mut peek = Self { head: Vec::new(), position: 0, is_whole: false, rest };
        peek.look_further(HEAD_BYTES).map(|()| peek)
    }

    pub(crate) fn look_further(&mut self, bytes: usize) -> io::Result<()> {
        self.is_whole = (&mut self.rest).take(bytes as u64).read_to_end(&mut self.head)? < bytes;
        Ok(())
    }

    pub(crate) fn head(&self) -> &[u8] {
        &self.head[self.position..]
    }

    /// Whether the head is all that there is.
    pub(crate) fn is_whole(&self) -> bool {
        self.is_whole
    }

    pub(crate) fn skip(&mut self, bytes: usize) {
        self.position += bytes;
    }
}

impl<R: Read> Read for Peek<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.head().is_empty() && !self.is_whole {
            return self.rest.read(buffer);
        }
        let count = self.head().read(buffer)?;
        self.skip(count);
        Ok(count)
    }
}

pub(crate) type Bytes<'a> = Peek<Box<dyn Read + Send + 'a>>;
