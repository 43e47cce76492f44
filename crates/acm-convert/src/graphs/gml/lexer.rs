//! The tokens of GML.

use std::io::BufRead;

use quick_xml::escape::resolve_xml_entity;

use crate::error::{ConvertError, Result};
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

/// Replaces entities by their characters. Any other `&` stays, since real files are full of them.
fn unescape(escaped: &str, text: &mut String) {
    text.clear();
    let mut pieces = escaped.split('&');
    text.extend(pieces.next());
    for piece in pieces {
        let resolved = piece.split_once(';').and_then(|(name, rest)| Some((entity(name)?, rest)));
        let (character, rest) = resolved.unwrap_or(('&', piece));
        text.push(character);
        text.push_str(rest);
    }
}

fn entity(name: &str) -> Option<char> {
    /// The characters of ISO 8859-1 from U+00A0 on, as GML names them.
    const LATIN_1: &str = "nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr \
        deg plusmn sup2 sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 iquest \
        Agrave Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute Icirc Iuml \
        ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash Ugrave Uacute Ucirc Uuml Yacute THORN szlig \
        agrave aacute acirc atilde auml aring aelig ccedil egrave eacute ecirc euml igrave iacute icirc iuml \
        eth ntilde ograve oacute ocirc otilde ouml divide oslash ugrave uacute ucirc uuml yacute thorn yuml";
    let code = match name.strip_prefix('#') {
        Some(number) => match number.strip_prefix(['x', 'X']) {
            Some(digits) => u32::from_str_radix(digits, 16).ok()?,
            None => number.parse().ok()?,
        },
        None => match resolve_xml_entity(name) {
            Some(text) => return text.chars().next(),
            None => 0xA0 + LATIN_1.split(' ').position(|known| known == name)? as u32,
        },
    };
    char::from_u32(code)
}
