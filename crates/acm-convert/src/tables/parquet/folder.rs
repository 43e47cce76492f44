//! Finds the parts of a table that Spark, Dask, DuckDB or Arrow wrote to a folder.

use std::fs;
use std::path::Path;

use super::part::Part;
use crate::dictionary::natural_order;
use crate::error::{ConvertError, Result};
use crate::limits::{FILES, FOLDER_DEPTH};
use crate::stream::Storage;

const NULL_PARTITION: &str = "__HIVE_DEFAULT_PARTITION__";

/// In the order of their names. Those that start with `.` or `_` are the writer's own files.
pub(super) fn parts(folder: &Path) -> Result<Vec<Part>> {
    let mut parts = Vec::new();
    gather(folder, &[], 0, &mut 0, &mut parts)?;
    if parts.is_empty() {
        return Err(ConvertError::malformed("this folder holds no Parquet files").remedy("name a file"));
    }
    Ok(parts)
}

fn gather(
    folder: &Path,
    partitions: &[(String, String)],
    depth: u64,
    seen: &mut u64,
    parts: &mut Vec<Part>,
) -> Result<()> {
    FOLDER_DEPTH.check(depth)?;
    let mut entries = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        *seen += 1;
        FILES.check(*seen)?;
        entries.push((entry.file_name().to_string_lossy().into_owned(), entry.path()));
    }
    entries.sort_by(|a, b| natural_order(&a.0, &b.0));
    for (name, path) in entries.into_iter().filter(|(name, _)| !name.starts_with(['.', '_'])) {
        if path.is_dir() {
            let value = |value: &str| if value == NULL_PARTITION { String::new() } else { unescape(value) };
            let own = name.split_once('=').map(|(key, text)| (unescape(key), value(text)));
            gather(&path, &[partitions, own.as_slice()].concat(), depth + 1, seen, parts)?;
        } else if path.is_file() {
            let part = Part::new(Storage::File(path.clone()), partitions.to_vec()).map_err(|error| {
                error.remedy(
                    "a folder is read as the parts of one Parquet table, so move this out, or name one file",
                )
            });
            parts.push(part.map_err(|error| error.in_file(&path))?);
        }
    }
    Ok(())
}

/// Resolves `%20` and the like.
fn unescape(text: &str) -> String {
    let mut pieces = text.split('%');
    let mut bytes = pieces.next().unwrap_or_default().as_bytes().to_vec();
    for piece in pieces {
        match piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => bytes.extend([byte].iter().chain(&piece.as_bytes()[2..])),
            None => bytes.extend(b"%".iter().chain(piece.as_bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}
