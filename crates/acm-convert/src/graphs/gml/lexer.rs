//! The tokens of GML.

use std::io::BufRead;

use crate::error::{ConvertError, Result};
use crate::graphs::entities::unescape;
use crate::limits::LINE_BYTES;
use crate::stream::utf8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token {
    /// A key, a number or another value without quotes.
    Word,
    Quoted,
    Open,
    Close,
    End,
}

pub(super) struct Lexer<'r> {
    input: &'r mut dyn BufRead,
    bytes: Vec<u8>,
    line_feeds: u64,
    /// The text of the last word or string.
    pub text: String,
    /// Where the last token started.
    pub line: u64,
}

impl<'r> Lexer<'r> {
    pub(super) fn new(input: &'r mut dyn BufRead) -> Self {
        Self { input, bytes: Vec::new(), line_feeds: 0, text: String::new(), line: 1 }
    }

    pub(super) fn next(&mut self) -> Result<Token> {
        loop {
            let Some(first) = self.read_until(|byte| !byte.is_ascii_whitespace())? else {
                return Ok(Token::End);
            };
            self.line = self.line_feeds + 1;
            match first {
                b'#' => drop(self.read_until(|byte| byte == b'\n' || byte == b'\r')?),
                b'[' | b']' => {
                    self.input.consume(1);
                    return Ok(if first == b'[' { Token::Open } else { Token::Close });
                }
                b'"' => return self.string(),
                _ => {
                    self.read_until(|byte| byte.is_ascii_whitespace() || b"[]\"".contains(&byte))?;
                    self.text.clear();
                    self.text.push_str(decoded(&self.bytes, self.line)?);
                    return Ok(Token::Word);
                }
            }
        }
    }

    fn string(&mut self) -> Result<Token> {
        self.input.consume(1);
        if self.read_until(|byte| byte == b'"')?.is_none() {
            return Err(ConvertError::malformed("a string is never closed")
                .remedy("close it, and write any quote inside a string as &quot;"));
        }
        self.input.consume(1);
        unescape(decoded(&self.bytes, self.line)?, &mut self.text);
        Ok(Token::Quoted)
    }

    /// Reads into `self.bytes` up to the first byte that `stops`, and returns that byte without consuming it.
    #[inline]
    fn read_until(&mut self, stops: impl Fn(u8) -> bool) -> Result<Option<u8>> {
        self.bytes.clear();
        loop {
            let buffer = self.input.fill_buf()?;
            let length = buffer.iter().position(|&byte| stops(byte)).unwrap_or(buffer.len());
            let stop = buffer.get(length).copied();
            LINE_BYTES.check((self.bytes.len() + length) as u64)?;
            self.bytes.extend_from_slice(&buffer[..length]);
            self.line_feeds += buffer[..length].iter().filter(|&&byte| byte == b'\n').count() as u64;
            self.input.consume(length);
            if stop.is_some() || length == 0 {
                return Ok(stop);
            }
        }
    }
}

fn decoded(token: &[u8], line: u64) -> Result<&str> {
    utf8(token).map_err(|error| error.after_lines(line - 1))
}
