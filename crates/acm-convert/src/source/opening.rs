//! Opens an input as far as is needed to know what it holds.

use std::io::Read;
use std::path::PathBuf;

use super::registry::{self, Handler};
use crate::error::Result;
use crate::graphs::{self, Reader};
use crate::job::{Claim, Job};
use crate::stream::{self, Bytes, Decoder, HEAD_BYTES, Opened, Peek, Text};
use crate::tables::{Table, parquet};
use crate::{Format, Input};

/// An input whose format is known.
pub(super) struct Source<'a> {
    /// What messages call it.
    pub path: PathBuf,
    pub content: Content<'a>,
    pub compression: Option<&'static str>,
    /// Its size as stored, or 0 if that says nothing about the progress.
    pub size: u64,
    /// For what had to be loaded whole.
    _memory: Option<Claim>,
}

pub(super) enum Content<'a> {
    Table(Box<Table<'a>>),
    Text(&'static Reader, Box<Text<'a>>),
    Binary(&'static Reader, Bytes<'a>),
}

impl<'a> Source<'a> {
    pub(super) fn of_table(path: impl Into<PathBuf>, table: Table<'a>) -> Self {
        Self {
            path: path.into(),
            content: Content::Table(Box::new(table)),
            compression: None,
            size: 0,
            _memory: None,
        }
    }

    pub(super) fn open(input: &'a Input, format: Option<Format>, job: &Job<'a>) -> Result<Self> {
        Self::recognise(input, format, job).map_err(|error| error.in_file(input.name()))
    }

    fn recognise(input: &'a Input, format: Option<Format>, job: &Job<'a>) -> Result<Self> {
        let path = input.name();
        if matches!(input, Input::Path(path) if path.is_dir()) {
            return Ok(Self::of_table(path, parquet::from_folder(path)?));
        }
        let Opened { bytes, compression, size } = stream::open(input, job)?;
        let named = format.and_then(registry::named);
        let content = match named.or_else(|| registry::of_bytes(bytes.head(), bytes.is_whole())) {
            Some(Handler::Parquet)
                if matches!(input, Input::Path(_)) && compression.is_none() && size > 0 =>
            {
                return Ok(Self::of_table(path, parquet::from_file(path)?));
            }
            Some(Handler::Parquet) => {
                let (whole, memory) = load(bytes, job)?;
                return Ok(Self {
                    compression,
                    _memory: Some(memory),
                    ..Self::of_table(path, parquet::from_bytes(whole)?)
                });
            }
            Some(Handler::Binary(reader)) => Content::Binary(reader, bytes),
            handler => {
                let declared = graphs::declared_encoding(bytes.head()).map(<[u8]>::to_vec);
                let text =
                    Peek::new(Decoder::new(bytes, job.options.encoding.as_deref(), declared.as_deref())?)?;
                let reader = match handler {
                    Some(Handler::Text(reader)) => Some(reader),
                    _ => registry::of_text(text.head(), text.is_whole()).filter(|_| format.is_none()),
                };
                match reader {
                    Some(reader) => Content::Text(reader, Box::new(text)),
                    None => Content::Table(Box::new(Table::delimited(text, job.options)?)),
                }
            }
        };
        Ok(Self { path: path.to_owned(), content, compression, size, _memory: None })
    }
}

/// Reads all of a stream, for a format that is read from its end.
fn load(mut bytes: Bytes<'_>, job: &Job<'_>) -> Result<(Vec<u8>, Claim)> {
    let (mut whole, memory) =
        (Vec::new(), job.budget.open("a file that is compressed or piped, and read from its end"));
    while (&mut bytes).take(HEAD_BYTES as u64).read_to_end(&mut whole)? > 0 {
        memory.grow(2 * HEAD_BYTES)?;
    }
    Ok((whole, memory))
}
