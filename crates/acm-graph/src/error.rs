use std::io;
use std::path::{Path, PathBuf};

/// Why a graph could not be read or written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its fields")]
pub enum GraphError {
    #[error("{}: {source}", path.display())]
    Io { path: PathBuf, source: io::Error },
    #[error("{}: not an .acm file; make one with acm-convert", path.display())]
    Foreign { path: PathBuf },
    #[error(
        "{}: written in format version {found}, but this program reads up to version {supported}; upgrade it",
        path.display()
    )]
    Newer { path: PathBuf, found: u32, supported: u32 },
    #[error(
        "{}: truncated: {actual} of {expected} bytes are there; copy or convert it again",
        path.display()
    )]
    Truncated { path: PathBuf, expected: u64, actual: u64 },
    #[error("{}: damaged: {detail}; copy or convert it again", path.display())]
    Damaged { path: PathBuf, detail: String },
    #[error("cannot build the graph: {detail}")]
    Invalid { detail: String },
    #[error("{}: overwritten since it was opened; open it again", path.display())]
    Changed { path: PathBuf },
}

impl GraphError {
    pub(crate) fn io(path: &Path) -> impl FnOnce(io::Error) -> Self + '_ {
        move |source| Self::Io { path: path.to_owned(), source }
    }

    pub(crate) fn damaged(path: &Path, detail: impl Into<String>) -> Self {
        Self::Damaged { path: path.to_owned(), detail: detail.into() }
    }
}

/// Refuses a caller's data unless `condition` holds.
pub(crate) fn require(condition: bool, detail: impl FnOnce() -> String) -> Result<(), GraphError> {
    if condition { Ok(()) } else { Err(GraphError::Invalid { detail: detail() }) }
}
