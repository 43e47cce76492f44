//! What the caller gives to be read.

use std::path::{Path, PathBuf};

/// Where bytes come from.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Input {
    /// A file, a named pipe, a folder of Parquet parts, or a file inside a ZIP, as in `data.zip/edges.csv`.
    Path(PathBuf),
    /// Standard input.
    Stdin,
    /// The contents of a file.
    Bytes(Vec<u8>),
}

impl Input {
    /// The file or folder that is read, which for a file inside a ZIP is the archive.
    pub fn file(&self) -> Option<&Path> {
        let Self::Path(path) = self else { return None };
        Some(path.ancestors().skip(1).find(|ancestor| ancestor.is_file()).unwrap_or(path))
    }

    /// What messages call it.
    pub(crate) fn name(&self) -> &Path {
        match self {
            Self::Path(path) => path,
            Self::Stdin => Path::new("<stdin>"),
            Self::Bytes(_) => Path::new("<input>"),
        }
    }
}
