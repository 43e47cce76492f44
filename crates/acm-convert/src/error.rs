use std::path::{Path, PathBuf};
use std::{fmt, io};

use acm_graph::GraphError;

pub(crate) type Result<T, E = ConvertError> = std::result::Result<T, E>;

/// What sort of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file could not be read or written, for this reason.
    Io(io::ErrorKind),
    /// The input breaks the rules of its format, or contradicts itself.
    Malformed,
    /// The input can be read in more than one way, and an option must settle which.
    Ambiguous,
    /// The input is beyond a documented limit or the memory cap.
    Limit,
    /// The options contradict each other or do not fit the input.
    Options,
    /// The [`Monitor`](acm_graph::Monitor) was cancelled.
    Cancelled,
}

/// Why a conversion failed. It displays as `file: line N: cause; remedy`.
#[derive(Debug)]
pub struct ConvertError(Box<Details>);

#[derive(Debug)]
struct Details {
    kind: ErrorKind,
    path: Option<PathBuf>,
    line: Option<u64>,
    /// Whether `line` counts the rows of a table that has no lines.
    is_row: bool,
    cause: String,
    remedy: Option<String>,
}

impl ConvertError {
    /// What sort of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The file at fault, if there is one.
    pub fn path(&self) -> Option<&Path> {
        self.0.path.as_deref()
    }

    /// The line at fault, counted from 1, if there is one.
    pub fn line(&self) -> Option<u64> {
        self.0.line.filter(|_| !self.0.is_row)
    }

    fn new(kind: ErrorKind, cause: impl Into<String>) -> Self {
        Self(Box::new(Details {
            kind,
            path: None,
            line: None,
            is_row: false,
            cause: cause.into(),
            remedy: None,
        }))
    }

    pub(crate) fn malformed(cause: impl Into<String>) -> Self {
        Self::new(ErrorKind::Malformed, cause)
    }

    pub(crate) fn ambiguous(cause: impl Into<String>) -> Self {
        Self::new(ErrorKind::Ambiguous, cause)
    }

    pub(crate) fn limit(cause: impl Into<String>) -> Self {
        Self::new(ErrorKind::Limit, cause)
    }

    pub(crate) fn options(cause: impl Into<String>) -> Self {
        Self::new(ErrorKind::Options, cause)
    }

    pub(crate) fn cancelled() -> Self {
        Self::new(ErrorKind::Cancelled, "cancelled")
    }

    /// Says what the user can do about it.
    pub(crate) fn remedy(mut self, remedy: impl Into<String>) -> Self {
        self.0.remedy = Some(remedy.into());
        self
    }

    /// Names the line, unless one is named already.
    pub(crate) fn at_line(mut self, line: u64) -> Self {
        self.0.line.get_or_insert(line);
        self
    }

    /// Turns a line counted inside a block into one counted from the top of the file.
    pub(crate) fn after_lines(mut self, lines: u64) -> Self {
        self.0.line = self.0.line.map(|line| line + lines);
        self
    }

    /// Says that the line is a row, counted from 1.
    pub(crate) fn in_rows(mut self) -> Self {
        self.0.is_row = true;
        self
    }

    /// Names the file, unless one is named already or none is at fault.
    pub(crate) fn in_file(mut self, path: &Path) -> Self {
        if self.0.kind != ErrorKind::Cancelled {
            self.0.path.get_or_insert_with(|| path.to_owned());
        }
        self
    }
}

impl fmt::Display for ConvertError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(path) = &self.0.path {
            write!(formatter, "{}: ", path.display())?;
        }
        if let Some(line) = self.0.line {
            write!(formatter, "{} {line}: ", if self.0.is_row { "row" } else { "line" })?;
        }
        formatter.write_str(&self.0.cause)?;
        self.0.remedy.iter().try_for_each(|remedy| write!(formatter, "; {remedy}"))
    }
}

impl std::error::Error for ConvertError {}

/// Recovers an error of ours that had to travel through [`io::Read`].
impl From<io::Error> for ConvertError {
    fn from(error: io::Error) -> Self {
        error.downcast().unwrap_or_else(|error| Self::new(ErrorKind::Io(error.kind()), error.to_string()))
    }
}

impl From<GraphError> for ConvertError {
    fn from(error: GraphError) -> Self {
        match error {
            GraphError::Io { path, source } => Self::from(source).in_file(&path),
            other => Self::malformed(other.to_string()),
        }
    }
}

/// The error for a file that ends early or whose bytes make no sense.
pub(crate) fn damaged(cause: impl Into<String>) -> ConvertError {
    ConvertError::malformed(cause).remedy("the file is cut short or damaged, so copy or export it again")
}

/// A user's text for a message: in quotes, with control characters escaped, and cut short if long.
pub(crate) fn quoted(text: &str) -> String {
    const SHOWN_CHARS: usize = 60;
    match text.char_indices().nth(SHOWN_CHARS) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}

/// The error for a broken rule of a graph format that has no more particular remedy.
pub(crate) fn malformed(cause: impl Into<String>) -> ConvertError {
    ConvertError::malformed(cause).remedy("correct it, or export the file again")
}
