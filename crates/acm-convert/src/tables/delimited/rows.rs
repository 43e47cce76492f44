//! Splits text into rows and cells.
//!
//! Quoting follows RFC 4180, with one allowance for files that never quote: a cell whose opening quote is
//! closed anywhere but at the cell's end is taken as it stands.

use std::borrow::Cow;

use memchr::{memchr, memchr2};

use super::dialect::Dialect;
use crate::error::{ConvertError, Result};
use crate::limits::ATTRIBUTES;
use crate::wording::Skipped;

pub(super) type Cells<'t> = Vec<Cow<'t, str>>;

pub(in crate::tables) struct Rows<'t> {
    pub text: &'t str,
    pub(super) dialect: Dialect,
    /// The offset of the next row.
    pub position: usize,
    /// How many lines end before `position`.
    pub lines: u64,
    pub comments: Skipped,
    /// The text of the latest comment, without its marker.
    pub last_comment: Option<&'t str>,
}

/// Where a row begins.
#[derive(Clone, Copy, Debug)]
pub(in crate::tables) struct RowStart {
    pub offset: usize,
    pub line: u64,
}

/// What follows a quote at the start of a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Quoted {
    /// The cell ends with the quote at this offset.
    Closed(usize),
    /// The quote at this offset closes it too early, so the quotes are part of the text.
    Literal(usize),
    Unclosed,
}

/// Quotes tend to be either close together or absent.
#[inline]
pub(super) fn next_quote(bytes: &[u8]) -> Option<usize> {
    bytes.iter().take(4).position(|&byte| byte == b'"').or_else(|| memchr(b'"', bytes))
}

#[inline]
pub(super) fn closing_quote(bytes: &[u8], opening: usize, dialect: Dialect) -> Quoted {
    let mut from = opening + 1;
    while let Some(found) = next_quote(&bytes[from..]) {
        let quote = from + found;
        if bytes.get(quote + 1) == Some(&b'"') {
            from = quote + 2;
            continue;
        }
        let next = bytes[quote + 1..].iter().find(|&&byte| !dialect.is_padding(byte));
        let ends_cell = next.is_none_or(|&byte| dialect.ends_cell(byte));
        return if ends_cell { Quoted::Closed(quote) } else { Quoted::Literal(quote) };
    }
    Quoted::Unclosed
}

impl<'t> Rows<'t> {
    pub(super) fn new(text: &'t str, dialect: Dialect) -> Self {
        Self { text, dialect, position: 0, lines: 0, comments: Skipped::default(), last_comment: None }
    }

    /// Reads the next row that is neither blank nor a comment, with its cells trimmed.
    pub(in crate::tables) fn next(&mut self, cells: &mut Vec<Cow<'t, str>>) -> Result<Option<RowStart>> {
        while self.position < self.text.len() {
            let start = RowStart { offset: self.position, line: self.lines + 1 };
            cells.clear();
            self.skip_indent();
            if !self.skip_comment() {
                self.split(cells).map_err(|error| error.at_line(start.line))?;
            }
            self.end_line();
            if cells.iter().any(|cell| !cell.is_empty()) {
                return Ok(Some(start));
            }
        }
        Ok(None)
    }

    #[inline]
    fn peek(&self) -> Option<u8> {
        self.text.as_bytes().get(self.position).copied()
    }

    #[inline]
    fn skip_while(&mut self, is_skipped: impl Fn(u8) -> bool) {
        let rest = &self.text.as_bytes()[self.position..];
        self.position += rest.iter().position(|&byte| !is_skipped(byte)).unwrap_or(rest.len());
    }

    #[inline]
    fn skip_indent(&mut self) {
        let delimiter = self.dialect.delimiter;
        self.skip_while(|byte| byte == b' ' || (byte == b'\t' && delimiter != b'\t'));
    }

    #[inline]
    fn end_line(&mut self) {
        self.position += usize::from(self.peek() == Some(b'\r'));
        self.position += usize::from(self.peek() == Some(b'\n'));
        self.lines += 1;
    }

    #[inline]
    fn skip_comment(&mut self) -> bool {
        if !matches!(self.peek(), Some(b'#' | b'%' | b'`')) {
            return false;
        }
        let rest = &self.text[self.position..];
        let line = &rest[..memchr2(b'\n', b'\r', rest.as_bytes()).unwrap_or(rest.len())];
        let is_comment = self.dialect.is_comment(line);
        if is_comment {
            self.comments.add(self.lines + 1);
            self.last_comment = Some(line.trim_start_matches(['#', '%']));
            self.position += line.len();
        }
        is_comment
    }

    #[inline]
    fn split(&mut self, cells: &mut Cells<'t>) -> Result<()> {
        let dialect = self.dialect;
        loop {
            self.skip_indent();
            if dialect.is_spaced() && matches!(self.peek(), None | Some(b'\n' | b'\r')) {
                return Ok(());
            }
            let quoted = if self.peek() == Some(b'"') && dialect.quotes { self.quoted_cell()? } else { None };
            let start = self.position;
            self.skip_while(|byte| !dialect.ends_cell(byte));
            cells.push(quoted.unwrap_or_else(|| Cow::Borrowed(trim(&self.text[start..self.position]))));
            if matches!(self.peek(), None | Some(b'\n' | b'\r')) {
                return Ok(());
            }
            self.position += 1;
            ATTRIBUTES.check(cells.len() as u64 - 1)?;
        }
    }

    /// Reads a quoted cell, or returns `None` if its quotes are ordinary characters.
    fn quoted_cell(&mut self) -> Result<Option<Cow<'t, str>>> {
        let (bytes, opening) = (self.text.as_bytes(), self.position);
        let spans_lines = |end: usize| memchr2(b'\n', b'\r', &bytes[opening..end]).is_some();
        let closing = match closing_quote(bytes, opening, self.dialect) {
            Quoted::Closed(closing) => closing,
            Quoted::Literal(quote) if !spans_lines(quote) => return Ok(None),
            // Tab-separated files often do without quoting, so a lone quote there is no fault.
            _ if self.dialect.delimiter == b'\t' => return Ok(None),
            _ => {
                return Err(ConvertError::malformed("a quote opens a cell and is never closed")
                    .remedy("close it, or pass --no-quotes if quotes are ordinary characters here"));
            }
        };
        self.position = closing + 1;
        let inside = &self.text[opening + 1..closing];
        if !inside.bytes().any(|byte| matches!(byte, b'"' | b'\n' | b'\r')) {
            return Ok(Some(Cow::Borrowed(trim(inside))));
        }
        let cell = inside.replace("\"\"", "\"").replace("\r\n", "\n").replace('\r', "\n");
        self.lines += cell.matches('\n').count() as u64;
        Ok(Some(Cow::Owned(trim(&cell).to_owned())))
    }
}

/// Also unwraps `="007"`, which is how spreadsheets are told to keep leading zeros.
#[inline]
fn trim(cell: &str) -> &str {
    match cell.as_bytes() {
        [b'!'..=b'~'] | [b'!'..=b'~', .., b'#'..=b'~'] => cell,
        _ => cell.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"')).unwrap_or(cell).trim(),
    }
}
