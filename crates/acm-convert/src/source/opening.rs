//! Opens an input as far as is needed to know what it holds.

use std::io::Read;
use std::path::{Path, PathBuf};

use super::parts;
use super::registry::{self, Handler};
use crate::error::{ConvertError, Result};
use crate::graphs::{self, Reader, numpy};
use crate::job::{Claim, Job};
use crate::stream::{self, Archive, Bytes, Decoder, HEAD_BYTES, Member, Opened, Peek, Storage, Text};
use crate::tables::workbook::{self, Workbook};
use crate::tables::{Table, parquet};
use crate::wording::{examples, printable};
use crate::{Input, limits};

/// An input whose format is known.
pub(super) struct Source<'a> {
    /// What messages call it.
    pub path: PathBuf,
    pub content: Content<'a>,
    pub compression: Option<&'static str>,
    /// Its size as stored, or 0 if that says nothing about the progress.
    pub size: u64,
    /// The node table that came in the same workbook or archive as these edges.
    pub nodes: Option<Box<Self>>,
    /// What was passed over, in words.
    pub note: Option<String>,
    /// For what had to be loaded whole.
    memory: Vec<Claim>,
}

pub(super) enum Content<'a> {
    Table(Box<Table<'a>>),
    Text(&'static Reader, Box<Text<'a>>),
    Binary(&'static Reader, Bytes<'a>),
}

impl<'a> Source<'a> {
    fn new(path: impl Into<PathBuf>, content: Content<'a>) -> Self {
        Self {
            path: path.into(),
            content,
            compression: None,
            size: 0,
            nodes: None,
            note: None,
            memory: Vec::new(),
        }
    }

    pub(super) fn of_table(path: impl Into<PathBuf>, table: Table<'a>) -> Self {
        Self::new(path, Content::Table(Box::new(table)))
    }

    /// Opens the main input, or else a node table.
    pub(super) fn open(input: &'a Input, is_main: bool, job: &Job<'a>) -> Result<Self> {
        let is_listed =
            |other: &Input| other == input || (other.file().is_some() && other.file() == input.file());
        let seeks_nodes = is_main && !job.options.nodes.iter().any(is_listed);
        let opener = Opener { is_main, seeks_nodes, is_in_archive: false, job };
        opener.input(input).map_err(|error| error.in_file(input.name()))
    }
}

#[derive(Clone, Copy)]
struct Opener<'j, 'a> {
    is_main: bool,
    /// Whether a node table beside the edges is to be taken along.
    seeks_nodes: bool,
    is_in_archive: bool,
    job: &'j Job<'a>,
}

impl<'a> Opener<'_, 'a> {
    fn input(self, input: &'a Input) -> Result<Source<'a>> {
        let path = input.name();
        match input.file() {
            Some(folder) if folder.is_dir() => Ok(Source::of_table(path, parquet::from_folder(path)?)),
            Some(file) if file != path => {
                let archive = Archive::new(Storage::File(file.to_owned()))?;
                let inside: Vec<_> =
                    path.iter().skip(file.iter().count()).map(|part| part.to_string_lossy()).collect();
                self.member(file, &archive, parts::named_member(&archive, &inside.join("/"))?)
            }
            file => self.stream(path, stream::open(input, self.job)?, file),
        }
    }

    /// `file` is where the stream comes from, if it can be opened again.
    fn stream(self, path: &Path, opened: Opened<'a>, file: Option<&Path>) -> Result<Source<'a>> {
        let (Opened { bytes, compression, size }, job) = (opened, self.job);
        let format = job.options.input_format.filter(|_| self.is_main);
        let found = registry::of_bytes(bytes.head(), bytes.is_whole());
        let handler = if matches!(found, Some(Handler::Zip)) {
            found
        } else {
            format.and_then(registry::named).or(found)
        };
        let memory = job.budget.open("a file that is read whole");
        let store = |bytes| match file.filter(|_| compression.is_none() && size > 0) {
            Some(file) => Ok(Storage::File(file.to_owned())),
            None => load(bytes, &memory),
        };
        let mut source = match handler {
            Some(Handler::Parquet) => Source::of_table(path, parquet::from_storage(store(bytes)?)?),
            Some(Handler::Zip) => self.archive(path, &Archive::new(store(bytes)?)?, &memory)?,
            Some(Handler::LegacyWorkbook) => {
                self.workbook(path, workbook::from_legacy(&store(bytes)?, job)?)?
            }
            Some(Handler::Binary(reader)) => {
                Source { size, ..Source::new(path, Content::Binary(reader, bytes)) }
            }
            Some(Handler::Text(_)) | None => {
                let declared = graphs::declared_encoding(bytes.head()).map(<[u8]>::to_vec);
                let text =
                    Peek::new(Decoder::new(bytes, job.options.encoding.as_deref(), declared.as_deref())?)?;
                let reader = match handler {
                    Some(Handler::Text(reader)) => Some(reader),
                    _ => registry::of_text(text.head(), text.is_whole()).filter(|_| format.is_none()),
                };
                let content = match reader {
                    Some(reader) => Content::Text(reader, Box::new(text)),
                    None => Content::Table(Box::new(Table::delimited(text, job.options)?)),
                };
                Source { size, ..Source::new(path, content) }
            }
        };
        source.compression = source.compression.or(compression);
        source.memory.push(memory);
        Ok(source)
    }

    fn archive(self, path: &Path, archive: &Archive, memory: &Claim) -> Result<Source<'a>> {
        if let Some(workbook) = workbook::from_archive(archive, self.job)? {
            return self.workbook(path, workbook);
        }
        if numpy::is_archive(archive) {
            let (packed, unpacked) = (archive.storage.len()?, archive.unpacked_bytes());
            limits::check_unpacking(packed, unpacked)?;
            memory.grow((packed + 3 * unpacked) as usize)?;
            let bytes: Box<dyn Read + Send> = archive.storage.reader()?;
            return Ok(Source::new(path, Content::Binary(&numpy::ARCHIVE_READER, Peek::new(bytes)?)));
        }
        if self.is_in_archive {
            return Err(ConvertError::malformed("this is a ZIP inside a ZIP").remedy("unpack the outer one"));
        }
        let member = parts::evident_member(archive, self.is_main, &path.to_string_lossy())?;
        let mut source = self.member(path, archive, member)?;
        let nodes = parts::called_member(archive, false)
            .filter(|nodes| self.seeks_nodes && source.nodes.is_none() && nodes.name != member.name);
        if let Some(nodes) = nodes {
            source.nodes = Some(Box::new(
                Self { is_main: false, seeks_nodes: false, ..self }.member(path, archive, nodes)?,
            ));
        }
        Ok(source)
    }

    fn member(self, path: &Path, archive: &Archive, member: &Member) -> Result<Source<'a>> {
        let path = PathBuf::from(format!("{}/{}", path.display(), printable(&member.name)));
        let open = || {
            Self { is_in_archive: true, ..self }.stream(
                &path,
                stream::open_member(archive, member, self.job)?,
                None,
            )
        };
        open().map_err(|error| error.in_file(&path))
    }

    fn workbook(self, path: &Path, workbook: Workbook) -> Result<Source<'a>> {
        let (Workbook { mut sheets, memory }, options) = (workbook, self.job.options);
        let edges = self.is_main.then(|| parts::edge_sheet(&sheets, options)).transpose()?;
        let nodes = if self.seeks_nodes || !self.is_main {
            parts::node_sheet(&sheets, edges, options)?
        } else {
            None
        };
        let mut taken = edges.into_iter().chain(nodes).filter_map(|index| {
            let name = format!("{}[{}]", path.display(), printable(&sheets[index].name));
            Some(Source::of_table(name, sheets[index].table.take()?))
        });
        let (source, nodes) = (taken.next(), taken.next().map(Box::new));
        let source = source.ok_or_else(|| ConvertError::options("the workbook has no such sheet"))?;
        let unused: Vec<_> = sheets
            .iter()
            .filter(|sheet| sheet.table.is_some() && !sheet.is_hidden)
            .map(|sheet| &sheet.name)
            .collect();
        let note = (self.seeks_nodes && !unused.is_empty()).then(|| {
            format!("other sheets ignored ({}); --edge-sheet and --node-sheet choose", examples(unused))
        });
        Ok(Source { nodes, note, memory: vec![memory], ..source })
    }
}

/// Reads all of a stream, for a format that is read from its end.
fn load(mut bytes: Bytes<'_>, memory: &Claim) -> Result<Storage> {
    let mut whole = Vec::new();
    while (&mut bytes).take(HEAD_BYTES as u64).read_to_end(&mut whole)? > 0 {
        memory.grow(2 * HEAD_BYTES)?;
    }
    Ok(Storage::Memory(whole.into()))
}
