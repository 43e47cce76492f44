//! Lines and numbers, for the formats that consist of them.

use std::io::BufRead;

use super::malformed;
use crate::error::{ConvertError, Result, quoted};
use crate::limits::LINE_BYTES;
use crate::stream::utf8;

/// Lines of bounded length that end in LF, CRLF or CR.
pub(super) struct Lines<'r> {
    input: &'r mut dyn BufRead,
    line: Vec<u8>,
    number: u64,
    after_return: bool,
}

impl<'r> Lines<'r> {
    /// Runs `parse` over the lines of `input`, and blames any error on the line that it had reached.
    pub(super) fn parse<T>(
        input: &'r mut dyn BufRead,
        parse: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let mut lines = Self { input, line: Vec::new(), number: 0, after_return: false };
        parse(&mut lines).map_err(|error| error.at_line(lines.number.max(1)))
    }

    /// The next line that is not a `%` comment, without surrounding blanks.
    pub(super) fn next_uncommented(&mut self) -> Result<Option<&[u8]>> {
        self.next_where(|line| !line.starts_with(b"%"))
    }

    /// The next line that is neither a `%` comment nor blank.
    pub(super) fn next_filled(&mut self) -> Result<Option<&[u8]>> {
        self.next_where(|line| line.first().is_some_and(|&first| first != b'%'))
    }

    pub(super) fn next_where(&mut self, is_wanted: impl Fn(&[u8]) -> bool) -> Result<Option<&[u8]>> {
        while self.advance()? {
            if !self.line.is_ascii() && is_wanted(self.line.trim_ascii()) {
                let text = utf8(&self.line).map_err(|error| error.after_lines(self.number - 1))?;
                // What is copied from a web page has no-break spaces.
                self.line = text.replace('\u{a0}', " ").into_bytes();
            }
            if is_wanted(self.line.trim_ascii()) {
                return Ok(Some(self.line.trim_ascii()));
            }
        }
        Ok(None)
    }

    fn advance(&mut self) -> Result<bool> {
        self.line.clear();
        loop {
            let buffer = self.input.fill_buf()?;
            let Some(&first) = buffer.first() else {
                self.number += u64::from(!self.line.is_empty());
                return Ok(!self.line.is_empty());
            };
            let start = usize::from(std::mem::take(&mut self.after_return) && first == b'\n');
            let end = memchr::memchr2(b'\n', b'\r', &buffer[start..]).map(|length| start + length);
            let part = &buffer[start..end.unwrap_or(buffer.len())];
            let length = (self.line.len() + part.len()) as u64;
            LINE_BYTES.check(length).map_err(|error| error.at_line(self.number + 1))?;
            self.line.extend_from_slice(part);
            self.after_return = end.is_some_and(|end| buffer[end] == b'\r');
            let used = end.map_or(buffer.len(), |end| end + 1);
            self.input.consume(used);
            if end.is_some() {
                self.number += 1;
                return Ok(true);
            }
        }
    }
}

pub(super) fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}

/// A whole number without a sign.
#[inline]
pub(super) fn natural(word: &[u8]) -> Option<u64> {
    const MAX_DIGITS: usize = 19;
    let fits = (1..=MAX_DIGITS).contains(&word.len());
    word.iter().try_fold(fits.then_some(0)?, |value: u64, &byte| {
        byte.is_ascii_digit().then(|| value * 10 + u64::from(byte - b'0'))
    })
}

/// Any number, also with Fortran's exponent as in `1D-3`.
pub(super) fn real(word: &[u8]) -> Option<f64> {
    natural(word).map(|value| value as f64).or_else(|| {
        let text = std::str::from_utf8(word).ok()?;
        text.parse().or_else(|_| text.replacen(['d', 'D'], "e", 1).parse()).ok()
    })
}

/// Reads a word that must be there as a `what`.
#[inline]
pub(super) fn expect<T>(
    word: Option<&[u8]>,
    what: &str,
    parse: impl FnOnce(&[u8]) -> Option<T>,
) -> Result<T> {
    word.and_then(parse).ok_or_else(|| unexpected(word, what))
}

#[cold]
fn unexpected(word: Option<&[u8]>, what: &str) -> ConvertError {
    malformed(format!("expected {what} but found {}", word.map_or("the end of the line".into(), shown)))
}

/// Reads the number of a row, column or vertex, of which there are `count`.
#[inline]
pub(super) fn position(word: Option<&[u8]>, what: &str, count: u64) -> Result<u64> {
    match word.and_then(natural) {
        Some(number) if (1..=count).contains(&number) => Ok(number),
        Some(number) => Err(ConvertError::malformed(format!(
            "{what} {number} is not among the {count} that are declared"
        ))
        .remedy("this format counts from 1, so correct the number or the declared size")),
        None => Err(unexpected(word, &format!("a {what} number"))),
    }
}

pub(super) fn shown(text: &[u8]) -> String {
    quoted(&String::from_utf8_lossy(text))
}
