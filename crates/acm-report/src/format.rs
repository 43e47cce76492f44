//! The formats and their names.

use std::path::Path;

/// A way to write a [`Report`](crate::Report).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Aligned text for people.
    #[default]
    Table,
    /// The whole result as one JSON object.
    Json,
    /// The same object on a single line, for JSON Lines files.
    JsonLines,
    /// CSV with a row for each member of each community.
    Members,
    /// CSV with a row for each community.
    Communities,
    /// The network with its attributes and each node's communities.
    GraphMl,
    /// A self-contained page that works offline.
    Html,
    /// Parquet with a row for each member of each community. Unlike CSV, it keeps every id exact.
    MembersParquet,
    /// Parquet with a row for each community.
    CommunitiesParquet,
}

impl Format {
    /// Every format that is UTF-8 text. [`Format::BINARY`] has the rest.
    pub const ALL: &[Self] = &[
        Self::Table,
        Self::Json,
        Self::JsonLines,
        Self::Members,
        Self::Communities,
        Self::GraphMl,
        Self::Html,
    ];

    /// Every format that is not text.
    pub const BINARY: &[Self] = &[Self::MembersParquet, Self::CommunitiesParquet];

    /// The name that `--format` takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Table => "table",
            Self::Json => "json",
            Self::JsonLines => "jsonl",
            Self::Members => "members",
            Self::Communities => "communities",
            Self::GraphMl => "graphml",
            Self::Html => "html",
            Self::MembersParquet => "parquet",
            Self::CommunitiesParquet => "communities-parquet",
        }
    }

    /// The format with this name, in any letter case. `csv` stands for [`Format::Members`].
    pub fn from_name(name: &str) -> Option<Self> {
        let named = Self::ALL
            .iter()
            .chain(Self::BINARY)
            .copied()
            .find(|format| format.name().eq_ignore_ascii_case(name));
        named.or(name.eq_ignore_ascii_case("csv").then_some(Self::Members))
    }

    /// The format that a file's extension asks for; [`Format::Table`] if it has none.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        let Some(extension) = path.as_ref().extension() else {
            return Some(Self::Table);
        };
        match extension.to_str()?.to_ascii_lowercase().as_str() {
            "txt" => Some(Self::Table),
            "ndjson" => Some(Self::JsonLines),
            "htm" => Some(Self::Html),
            other => Self::from_name(other),
        }
    }

    /// The format to write to this file: the Parquet form of a sheet if the name ends in `.parquet`.
    #[doc(hidden)]
    pub fn suited_to(self, path: &Path) -> Self {
        match (self, Self::from_path(path)) {
            (Self::Members, Some(Self::MembersParquet)) => Self::MembersParquet,
            (Self::Communities, Some(Self::MembersParquet)) => Self::CommunitiesParquet,
            _ => self,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_and_extensions_choose_a_format() {
        assert!(
            Format::ALL
                .iter()
                .chain(Format::BINARY)
                .all(|&format| Format::from_name(format.name()) == Some(format))
        );
        let chosen =
            ["a.HTML", "a.b.csv", "a.graphml", "a.txt", "/dev/null", "a.xlsx"].map(Format::from_path);
        let [html, members, graphml, table] =
            [Format::Html, Format::Members, Format::GraphMl, Format::Table].map(Some);
        assert_eq!(chosen, [html, members, graphml, table, table, None]);
    }
}
