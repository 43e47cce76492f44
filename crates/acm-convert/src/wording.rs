//! Pieces of messages.

use std::collections::BTreeSet;

use crate::error::quoted;

const EXAMPLES_SHOWN: usize = 4;

/// `1234567` as `1,234,567`.
pub(crate) fn thousands(count: u64) -> String {
    let mut digits = count.to_string();
    (1..digits.len()).rev().skip(2).step_by(3).for_each(|place| digits.insert(place, ','));
    digits
}

/// `1 edge`, `2,000 edges`.
pub(crate) fn counted(count: impl TryInto<u64>, noun: &str) -> String {
    let count = count.try_into().unwrap_or(u64::MAX);
    format!("{} {noun}{}", thousands(count), if count == 1 { "" } else { "s" })
}

/// The first few of some texts, each in quotes.
pub(crate) fn examples(texts: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let mut texts = texts.into_iter();
    let shown: Vec<_> = texts.by_ref().take(EXAMPLES_SHOWN).map(|text| quoted(text.as_ref())).collect();
    shown.join(", ") + if texts.next().is_some() { ", ..." } else { "" }
}

/// Text with its control characters escaped, so that it cannot steer a terminal.
pub(crate) fn printable(text: &str) -> String {
    let shown = |c: char| if c.is_control() { c.escape_debug().to_string() } else { c.to_string() };
    text.chars().map(shown).collect()
}

/// A flag's value as it is typed in a shell.
pub(crate) fn argument(text: &str) -> String {
    format!("'{}'", printable(text).replace('\'', "'\\''"))
}

/// Names for a note, of which only a few are kept.
#[derive(Debug, Default)]
pub(crate) struct Mentions {
    names: BTreeSet<String>,
    has_more: bool,
}

impl Mentions {
    const SHOWN: usize = 8;

    pub(crate) fn add(&mut self, name: &str) {
        if self.names.contains(name) {
            return;
        }
        if self.names.len() < Self::SHOWN {
            self.names.insert(name.to_owned());
        } else {
            self.has_more = true;
        }
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &String> {
        self.names.iter()
    }

    /// `statement: "a", "b"`, unless there are no names.
    pub(crate) fn note(&self, statement: &str) -> Option<String> {
        let names: Vec<String> = self.names.iter().map(|name| quoted(name)).collect();
        let more = if self.has_more { " and more" } else { "" };
        (!names.is_empty()).then(|| format!("{statement}: {}{more}", names.join(", ")))
    }
}

/// Rows of one sort that were left out, for the summary.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Skipped {
    count: u64,
    first_line: u64,
}

impl Skipped {
    pub(crate) fn add(&mut self, line: u64) {
        self.merge(Self { count: 1, first_line: line }, 0);
    }

    /// Adds those of a block that follows `lines` lines.
    pub(crate) fn merge(&mut self, block: Self, lines: u64) {
        if self.count == 0 {
            self.first_line = lines + block.first_line;
        }
        self.count += block.count;
    }

    /// `2 rows without an id skipped, first on line 7`, where `unit` is `line` or `row`.
    pub(crate) fn describe(self, noun: &str, which: &str, unit: &str) -> Option<String> {
        let (count, first) = (counted(self.count, noun), if self.count > 1 { "first " } else { "" });
        (self.count > 0).then(|| format!("{count}{which} skipped, {first}on {unit} {}", self.first_line))
    }
}
