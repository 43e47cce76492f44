//! Files inside a ZIP. The `zip` crate reads the directory; the files stream from here, held to their sizes.

use std::fs::File;
use std::io::{self, BufReader, Cursor, Read, Seek, SeekFrom};
use std::path::PathBuf;

use flate2::Crc;
use flate2::read::DeflateDecoder;
use zip::result::ZipError;
use zip::{CompressionMethod, ZipArchive};

use crate::error::{ConvertError, Result, damaged, quoted};
use crate::limits::FILES;

/// A file that can be read from any place, and by several readers.
#[derive(Clone)]
pub(crate) enum Storage {
    File(PathBuf),
    Memory(bytes::Bytes),
}

pub(crate) trait Seekable: Read + Seek + Send {}

impl<R: Read + Seek + Send> Seekable for R {}

impl Storage {
    pub(crate) fn reader(&self) -> Result<Box<dyn Seekable>> {
        Ok(match self {
            Self::File(path) => Box::new(BufReader::new(File::open(path)?)),
            Self::Memory(bytes) => Box::new(Cursor::new(bytes.clone())),
        })
    }

    pub(crate) fn len(&self) -> Result<u64> {
        Ok(self.reader()?.seek(SeekFrom::End(0))?)
    }
}

pub(crate) struct Archive {
    pub storage: Storage,
    /// Without folders, and without what macOS adds.
    pub members: Vec<Member>,
}

pub(crate) struct Member {
    pub name: String,
    pub bytes: u64,
    pub packed_bytes: u64,
    start: u64,
    checksum: u32,
    /// `None` if it is encrypted.
    method: Option<CompressionMethod>,
}

impl Archive {
    pub(crate) fn recognises(head: &[u8]) -> bool {
        head.starts_with(b"PK\x03\x04") || head.starts_with(b"PK\x05\x06")
    }

    pub(crate) fn new(storage: Storage) -> Result<Self> {
        let unreadable = |error: ZipError| {
            damaged(format!("this ZIP archive or workbook cannot be read ({})", quoted(&error.to_string())))
        };
        let (mut zip, size) = (ZipArchive::new(storage.reader()?).map_err(unreadable)?, storage.len()?);
        let (mut members, mut packed) = (Vec::new(), 0u64);
        for index in 0..FILES.check(zip.len() as u64)? {
            let file = zip.by_index_raw(index).map_err(unreadable)?;
            let name = file.name().map_err(unreadable)?.replace('\\', "/");
            // Files that overlap could unpack the same bytes many times over.
            packed = packed.saturating_add(file.compressed_size());
            if packed > size {
                return Err(damaged("the files in this ZIP take more room than there is"));
            }
            if !name.ends_with('/') && !name.starts_with("__MACOSX/") && !name.ends_with(".DS_Store") {
                members.push(Member {
                    name,
                    bytes: file.size(),
                    packed_bytes: file.compressed_size(),
                    start: file.data_start().unwrap_or(size).min(size),
                    checksum: file.crc32(),
                    method: (!file.encrypted()).then(|| file.compression()),
                });
            }
        }
        Ok(Self { storage, members })
    }

    pub(crate) fn find(&self, name: &str) -> Option<&Member> {
        self.members.iter().find(|member| member.name == name)
    }

    pub(crate) fn unpacked_bytes(&self) -> u64 {
        self.members.iter().fold(0, |sum, member| sum.saturating_add(member.bytes))
    }

    /// `watch` sees the packed bytes go by.
    pub(crate) fn unpack<'a, R: Read + Send + 'a>(
        &self,
        member: &Member,
        watch: impl FnOnce(Box<dyn Read + Send + 'a>) -> R,
    ) -> Result<Checked<'a>> {
        let mut reader = self.storage.reader()?;
        reader.seek(SeekFrom::Start(member.start))?;
        let packed = watch(Box::new(reader.take(member.packed_bytes)));
        let source: Box<dyn Read + Send> = match member.method {
            Some(CompressionMethod::STORE) => Box::new(packed),
            Some(CompressionMethod::DEFLATE) => Box::new(DeflateDecoder::new(packed)),
            method => {
                let how =
                    if method.is_none() { "encrypted" } else { "packed by another method than deflate" };
                return Err(ConvertError::malformed(format!("{} is {how}", quoted(&member.name)))
                    .remedy("unpack it first"));
            }
        };
        Ok(Checked { source, left: member.bytes, crc: Crc::new(), checksum: member.checksum })
    }
}

/// A file's contents, which fail unless they have the size and checksum that the directory gives.
pub(crate) struct Checked<'a> {
    source: Box<dyn Read + Send + 'a>,
    left: u64,
    crc: Crc,
    checksum: u32,
}

impl Read for Checked<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let corrupt = || io::Error::other(damaged("a file in the ZIP does not match its size or checksum"));
        let count = self.source.read(buffer).map_err(|error| match error.kind() {
            io::ErrorKind::InvalidInput | io::ErrorKind::InvalidData | io::ErrorKind::UnexpectedEof => {
                corrupt()
            }
            _ => error,
        })?;
        self.crc.update(&buffer[..count]);
        self.left = self.left.checked_sub(count as u64).ok_or_else(corrupt)?;
        let has_ended = count == 0 && !buffer.is_empty();
        if has_ended && (self.left > 0 || self.crc.sum() != self.checksum) {
            Err(corrupt())
        } else {
            Ok(count)
        }
    }
}
