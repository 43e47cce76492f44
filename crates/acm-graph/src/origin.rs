//! Notices that a mapped file was written to, before a read of the mapping can fault or mislead.

use std::fs::File;
use std::io;
use std::sync::{Mutex, PoisonError};
use std::time::SystemTime;

/// The open file behind a mapping. Renaming another file over its path does not touch it.
pub(crate) struct Origin {
    file: File,
    /// Its time of modification when its contents were last known to be the graph's.
    modified: Mutex<Option<SystemTime>>,
}

impl Origin {
    pub(crate) fn new(file: File) -> io::Result<Self> {
        let modified = Mutex::new(file.metadata()?.modified().ok());
        Ok(Self { file, modified })
    }

    /// Whether the file still has `length` bytes and passes `is_same`, which may read the mapping. That is
    /// told whether the file's time has changed, which `touch` or a copy of the same graph also does.
    pub(crate) fn is_unchanged(&self, length: usize, is_same: impl FnOnce(bool) -> bool) -> io::Result<bool> {
        let metadata = self.file.metadata()?;
        let known = || self.modified.lock().unwrap_or_else(PoisonError::into_inner);
        let modified = metadata.modified().ok();
        let was_touched = *known() != modified;
        let is_unchanged = metadata.len() == length as u64 && is_same(was_touched);
        if is_unchanged {
            *known() = modified;
        }
        Ok(is_unchanged)
    }
}
