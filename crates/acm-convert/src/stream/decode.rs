//! Turns text in any common encoding into UTF-8.

use std::io::{self, Read};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::peek::{Bytes, HEAD_BYTES};
use crate::error::{ConvertError, Result, quoted};

const REMEDY: &str = "name its encoding, as in --encoding windows-1252";

/// A stream of UTF-8 without a byte-order mark. What is UTF-8 already passes unchecked: see [`utf8`].
pub(crate) struct Decoder<'a> {
    source: Bytes<'a>,
    /// Unknown for as long as the text is all ASCII.
    encoding: Option<&'static Encoding>,
    is_guess: bool,
    transcoder: Option<encoding_rs::Decoder>,
    decoded: io::Cursor<Vec<u8>>,
    has_ended: bool,
}

impl<'a> Decoder<'a> {
    /// Trusts a byte-order mark, then the user's `label`, then what the file has `declared`.
    pub(crate) fn new(mut source: Bytes<'a>, label: Option<&str>, declared: Option<&[u8]>) -> Result<Self> {
        let named = label.map(|label| {
            let code_page = label.to_ascii_lowercase().replace("latin-", "latin").replace("cp932", "sjis");
            Encoding::for_label_no_replacement(code_page.as_bytes()).ok_or_else(|| {
                ConvertError::options(format!("there is no encoding {}", quoted(label)))
                    .remedy("use a name such as utf-8, utf-16le, windows-1252, gbk or shift_jis")
            })
        });
        let marked = Encoding::for_bom(source.head());
        source.skip(marked.map_or(0, |(_, length)| length));
        let declared = declared.and_then(Encoding::for_label_no_replacement).map(Encoding::output_encoding);
        let encoding = (marked.map(|(encoding, _)| encoding))
            .or(named.transpose()?)
            .or_else(|| unmarked_utf16(source.head()))
            .or(declared);
        let transcoder = encoding.and_then(transcoder);
        Ok(Self { source, encoding, is_guess: false, transcoder, decoded: <_>::default(), has_ended: false })
    }

    /// The encoding so far, unless it is UTF-8, and whether that is a guess.
    pub(crate) fn encoding(&self) -> Option<(&'static str, bool)> {
        self.encoding.filter(|&encoding| encoding != UTF_8).map(|encoding| (encoding.name(), self.is_guess))
    }

    /// Decodes `bytes` and a further stretch of the source.
    fn refill(&mut self, mut bytes: Vec<u8>) -> io::Result<()> {
        self.has_ended = (&mut self.source).take(HEAD_BYTES as u64).read_to_end(&mut bytes)? < HEAD_BYTES;
        if self.encoding.is_none() {
            let encoding = guess(&bytes, self.has_ended);
            (self.encoding, self.is_guess, self.transcoder) = (Some(encoding), true, transcoder(encoding));
        }
        if let Some(transcoder) = &mut self.transcoder {
            let room = transcoder.max_utf8_buffer_length_without_replacement(bytes.len());
            let mut text = vec![0; room.unwrap_or(0)];
            let (result, _, written) =
                transcoder.decode_to_utf8_without_replacement(&bytes, &mut text, self.has_ended);
            if result != DecoderResult::InputEmpty {
                let cause = format!("the text is not valid {}", transcoder.encoding().name());
                return Err(io::Error::other(ConvertError::malformed(cause).remedy(REMEDY)));
            }
            text.truncate(written);
            bytes = text;
        }
        self.decoded = io::Cursor::new(bytes);
        Ok(())
    }
}

impl Read for Decoder<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = self.decoded.read(buffer)?;
            if count > 0 || self.has_ended || buffer.is_empty() {
                return Ok(count);
            }
            if self.transcoder.is_some() {
                self.refill(Vec::new())?;
                continue;
            }
            let count = self.source.read(buffer)?;
            if self.encoding.is_some() || buffer[..count].is_ascii() {
                return Ok(count);
            }
            self.refill(buffer[..count].to_vec())?;
        }
    }
}

fn transcoder(encoding: &'static Encoding) -> Option<encoding_rs::Decoder> {
    (encoding != UTF_8).then(|| encoding.new_decoder_without_bom_handling())
}

/// In UTF-16, every other byte of an ASCII character is zero.
fn unmarked_utf16(head: &[u8]) -> Option<&'static Encoding> {
    let zeros = |parity| head.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd, quarter) = (zeros(0), zeros(1), head.len() / 4);
    match () {
        () if odd > quarter && even < odd / 4 => Some(UTF_16LE),
        () if even > quarter && odd < even / 4 => Some(UTF_16BE),
        () => None,
    }
}

/// Text that is mostly UTF-8 is taken as such, so that a damaged byte is reported and not built upon.
fn guess(bytes: &[u8], is_last: bool) -> &'static Encoding {
    let (mut valid, mut invalid) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        invalid += usize::from(!chunk.invalid().is_empty());
    }
    if valid >= 2 * invalid {
        return UTF_8;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, is_last);
    detector.guess(None, Utf8Detection::Deny)
}

/// Checks decoded text. An error's line counts from the start of `bytes`.
pub(crate) fn utf8(bytes: &[u8]) -> Result<&str> {
    std::str::from_utf8(bytes).map_err(|error| {
        let line = memchr::memchr_iter(b'\n', &bytes[..error.valid_up_to()]).count() as u64 + 1;
        let cause = format!("the byte 0x{:02X} is not valid UTF-8", bytes[error.valid_up_to()]);
        ConvertError::malformed(cause).at_line(line).remedy(REMEDY)
    })
}
