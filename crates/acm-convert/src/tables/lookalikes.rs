//! Text that splits into rows like an edge list, but means something else.

use crate::stream::HEAD_BYTES;

/// The first line of a KONECT network, such as `% bip unweighted`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Konect {
    OneKind,
    /// Each column numbers its own kind of node from 1.
    Bipartite,
}

impl Konect {
    pub(super) fn of(head: &[u8]) -> Option<Self> {
        let line = head.trim_ascii_start().strip_prefix(b"%")?.split(|byte| b"\r\n".contains(byte)).next()?;
        let words = line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
        match words.take(4).collect::<Vec<_>>()[..] {
            [b"sym" | b"asym", _] | [b"sym" | b"asym", _, _] => Some(Self::OneKind),
            [b"bip", _] | [b"bip", _, _] => Some(Self::Bipartite),
            _ => None,
        }
    }
}

/// Names the graph formats that are not read, whose keywords would become nodes.
pub(super) fn other_format(head: &[u8]) -> Option<&'static str> {
    let head = String::from_utf8_lossy(&head[..head.len().min(HEAD_BYTES)]).to_lowercase();
    let is_comment = |line: &str| line == "c" || ["c ", "c\t", "//", "#"].iter().any(|s| line.starts_with(s));
    let mut lines = head.lines().map(str::trim).filter(|line| !line.is_empty() && !is_comment(line));
    let (first, second) = (lines.next().unwrap_or_default(), lines.next().unwrap_or_default());
    let opens_block = first.contains('{') && !first.contains(':') || second == "{";
    Some(match first.split([' ', '\t', '{']).filter(|word| !word.is_empty()).collect::<Vec<_>>()[..] {
        ["graph" | "digraph" | "strict", ..] if opens_block => "Graphviz DOT",
        ["p", "edge" | "edges" | "col" | "sp" | "max" | "min", _, _] => "DIMACS",
        ["dl", size, ..] if size.starts_with("n=") => "UCINET DL",
        ["dl"] | ["dl", "n", "=", ..] => "UCINET DL",
        ["leda.graph"] => "LEDA",
        _ if first.starts_with("nodedef>") => "GDF",
        _ => return None,
    })
}
