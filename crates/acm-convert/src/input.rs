//! What the caller gives to be read.

use std::path::{Path, PathBuf};

/// Where bytes come from.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Input {
    /// A file or a named pipe.
    Path(PathBuf),
    /// Standard input.
    Stdin,
    /// The contents of a file.
    Bytes(Vec<u8>),
}

impl Input {
    /// What messages call it.
    pub(crate) fn name(&self) -> &Path {
        match self {
            Self::Path(path) => path,
            Self::Stdin => Path::new("<stdin>"),
            Self::Bytes(_) => Path::new("<input>"),
        }
    }
}
