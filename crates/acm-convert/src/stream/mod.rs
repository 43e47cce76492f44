//! Opens an input as a stream of bytes, whatever its compression.

mod archive;
mod decode;
mod peek;

use std::fs::File;
use std::io::{self, BufReader, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use acm_graph::Monitor;
use flate2::bufread::MultiGzDecoder;

pub(crate) use self::archive::{Archive, Member, Storage};
pub(crate) use self::decode::{Decoder, utf8};
pub(crate) use self::peek::{Bytes, HEAD_BYTES, Peek};
use crate::error::{ConvertError, Result};
use crate::job::{Claim, Job};
use crate::{Input, limits};

const MAX_ZSTD_WINDOW_LOG: u32 = 31;

/// Decoded text whose beginning is in hand.
pub(crate) type Text<'a> = Peek<Decoder<'a>>;

/// An input after decompression.
pub(crate) struct Opened<'a> {
    pub bytes: Bytes<'a>,
    pub compression: Option<&'static str>,
    /// Its size as stored, or 0 if unknown.
    pub size: u64,
}

pub(crate) fn open<'a>(input: &'a Input, job: &Job<'a>) -> Result<Opened<'a>> {
    let (source, size): (Box<dyn Read + Send>, u64) = match input {
        Input::Path(path) => {
            let file = File::open(path)?;
            let size = file.metadata()?.len();
            (Box::new(file), size)
        }
        Input::Stdin => (Box::new(io::stdin()), 0),
        Input::Bytes(bytes) => (Box::new(bytes.as_slice()), bytes.len() as u64),
    };
    let stored = Arc::new(AtomicU64::new(0));
    decompress(Box::new(Watched { source, monitor: job.monitor, count: stored.clone() }), stored, size, job)
}

pub(crate) fn open_member<'a>(archive: &Archive, member: &Member, job: &Job<'a>) -> Result<Opened<'a>> {
    limits::check_unpacking(member.packed_bytes, member.bytes)?;
    let stored = Arc::new(AtomicU64::new(0));
    let watch = |source| Watched { source, monitor: job.monitor, count: stored.clone() };
    decompress(Box::new(archive.unpack(member, watch)?), stored.clone(), member.packed_bytes, job)
}

/// `stored` counts the bytes that have been read of the `size` that the file takes.
fn decompress<'a>(
    source: Box<dyn Read + Send + 'a>,
    stored: Arc<AtomicU64>,
    size: u64,
    job: &Job<'a>,
) -> Result<Opened<'a>> {
    let source = Peek::new(source)?;
    let expanded = |source, _window| Box::new(Expanded { source, stored, count: 0, _window });
    let (source, compression): (Box<dyn Read + Send>, _) = match source.head() {
        [0x1f, 0x8b, ..] => {
            let decoder = MultiGzDecoder::new(BufReader::with_capacity(HEAD_BYTES, source));
            (expanded(Box::new(decoder), None), Some("gzip"))
        }
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
            let window_log = job.budget.cap().map(|cap| (cap / 8).ilog2().min(MAX_ZSTD_WINDOW_LOG));
            let window = job.budget.claim(window_log.map_or(0, |log| 1 << log), "decompression")?;
            let mut decoder = zstd::Decoder::new(source)?;
            decoder.window_log_max(window_log.unwrap_or(MAX_ZSTD_WINDOW_LOG))?;
            (expanded(Box::new(decoder), Some(window)), Some("zstd"))
        }
        _ => (Box::new(source), None),
    };
    let bytes = Peek::new(source)?;
    refuse_foreign(bytes.head())?;
    Ok(Opened { bytes, compression, size })
}

/// Names the formats that users bring and that are not read.
fn refuse_foreign(head: &[u8]) -> Result<()> {
    let (what, remedy) = match head {
        _ if head.starts_with(&acm_graph::MAGIC) => ("an .acm file already", "give it to `acm` as it is"),
        [0x89, b'H', b'D', b'F', ..] => ("an HDF5 file", "save its tables as CSV or Parquet"),
        [b'B', b'Z', b'h', _, b'1', b'A', b'Y', ..] => ("compressed with bzip2", "pipe it in through bzcat"),
        [0xfd, b'7', b'z', b'X', b'Z', ..] => ("compressed with xz", "pipe it in through xzcat"),
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => ("UTF-32 text", "save it as UTF-8"),
        _ if matches!(head.get(257..263), Some(b"ustar\0" | b"ustar ")) => ("a tar archive", "unpack it"),
        _ => return Ok(()),
    };
    Err(ConvertError::malformed(format!("this is {what}")).remedy(remedy))
}

/// Reports progress and notices cancellation, for whichever parser reads from it.
struct Watched<'a> {
    source: Box<dyn Read + Send + 'a>,
    monitor: &'a Monitor,
    count: Arc<AtomicU64>,
}

impl Read for Watched<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.monitor.is_cancelled() {
            return Err(io::Error::other(ConvertError::cancelled()));
        }
        let count = self.source.read(buffer)?;
        self.count.fetch_add(count as u64, Relaxed);
        self.monitor.advance(count as u64);
        Ok(count)
    }
}

/// Bounds a decompressor's output and explains its failures.
struct Expanded<'a> {
    source: Box<dyn Read + Send + 'a>,
    stored: Arc<AtomicU64>,
    count: u64,
    _window: Option<Claim>,
}

impl Read for Expanded<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.source.read(buffer).map_err(|error| {
            if error.raw_os_error().is_some() || error.get_ref().is_some_and(|e| e.is::<ConvertError>()) {
                return error;
            }
            let cause = format!("cannot be decompressed ({error})");
            io::Error::other(ConvertError::malformed(cause).remedy("check that it is whole and undamaged"))
        })?;
        self.count += count as u64;
        limits::check_expansion(self.stored.load(Relaxed), self.count).map_err(io::Error::other)?;
        Ok(count)
    }
}
