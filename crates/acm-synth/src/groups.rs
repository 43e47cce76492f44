//! Communities by name: what a ground-truth file and a result have in common.

use std::fs::File;
use std::io::{BufReader, Read};
use std::path::Path;
use std::{fmt, io};

use serde::{Deserialize, Deserializer, de};

use crate::SynthError;

/// A community, planted or found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Group {
    /// Its members' ids.
    pub nodes: Vec<String>,
    /// The names of the attributes that they share.
    pub subspace: Vec<String>,
    /// Whether its file gives it a `parent`.
    pub is_part: bool,
}

impl Group {
    /// A community of these node ids and attribute names.
    pub fn new(
        nodes: impl IntoIterator<Item = impl Into<String>>,
        subspace: impl IntoIterator<Item = impl Into<String>>,
    ) -> Self {
        Self {
            nodes: nodes.into_iter().map(Into::into).collect(),
            subspace: subspace.into_iter().map(Into::into).collect(),
            is_part: false,
        }
    }
}

/// A ground-truth file, or a result in JSON.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct GroupFile {
    /// The concerned attributes of a result; empty for ground truth.
    pub concerned: Vec<String>,
    /// The communities.
    pub communities: Vec<Group>,
}

impl GroupFile {
    /// Reads a file as [`GroupFile::read`] does.
    ///
    /// # Errors
    ///
    /// The same, and [`SynthError::Io`] if the file cannot be opened.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, SynthError> {
        let path = path.as_ref();
        Self::read(File::open(path).map_err(SynthError::io(path))?, path)
    }

    /// Reads `{"concerned": [...], "communities": [{"nodes": [...], "subspace": [...], "parent": null}]}`.
    ///
    /// `concerned`, `subspace` and `parent` may be absent, ids may be strings or integers, and other fields are
    /// ignored. `path` names the source in errors.
    ///
    /// # Errors
    ///
    /// [`SynthError::Io`] if reading fails, or [`SynthError::Malformed`] if the text is not such JSON.
    pub fn read(source: impl Read, path: impl AsRef<Path>) -> Result<Self, SynthError> {
        let (file, path) = (BufReader::new(source), path.as_ref());
        let stored: StoredFile = serde_json::from_reader(file).map_err(|error| match error.is_io() {
            true => SynthError::io(path)(io::Error::from(error)),
            false => SynthError::Malformed { path: path.to_owned(), detail: error.to_string() },
        })?;
        let communities = (stored.communities.into_iter()).map(|group| Group {
            is_part: group.parent.is_some(),
            ..Group::new(group.nodes.into_iter().map(|Id(id)| id), group.subspace)
        });
        Ok(Self { concerned: stored.concerned, communities: communities.collect() })
    }
}

#[derive(Deserialize)]
#[serde(expecting = "an object with a list of communities")]
struct StoredFile {
    #[serde(default)]
    concerned: Vec<String>,
    communities: Vec<StoredGroup>,
}

#[derive(Deserialize)]
#[serde(expecting = "an object with a list of nodes")]
struct StoredGroup {
    nodes: Vec<Id>,
    #[serde(default)]
    subspace: Vec<String>,
    parent: Option<de::IgnoredAny>,
}

struct Id(String);

impl<'de> Deserialize<'de> for Id {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(IdVisitor).map(Self)
    }
}

struct IdVisitor;

impl de::Visitor<'_> for IdVisitor {
    type Value = String;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a node id as a string or an integer")
    }

    fn visit_str<E>(self, id: &str) -> Result<String, E> {
        Ok(id.to_owned())
    }

    fn visit_u64<E>(self, id: u64) -> Result<String, E> {
        Ok(id.to_string())
    }

    fn visit_i64<E>(self, id: i64) -> Result<String, E> {
        Ok(id.to_string())
    }
}
