//! Text for people. The command line shares it; it is not a public interface.

mod columns;
mod numbers;

use std::borrow::Cow;

use anstyle::Style;
pub use columns::{Align, Columns};
pub use numbers::{counted, number, percent, thousands};

/// Spells out the characters that would steer a terminal, break the line or reorder it.
pub fn printable(text: &str) -> Cow<'_, str> {
    spell_out(text, is_unprintable)
}

/// Like [`printable`], for files in which a value may hold tabs and newlines.
pub(crate) fn exportable(text: &str) -> Cow<'_, str> {
    spell_out(text, |character| is_unprintable(character) && !matches!(character, '\t' | '\n'))
}

/// Escapes what would still act on a terminal, or end a `<script>` element, in the strings of valid JSON.
pub fn harmless_json(json: &str) -> Cow<'_, str> {
    if !json.bytes().any(|byte| byte == b'<' || byte > b'~') {
        return Cow::Borrowed(json);
    }
    let mut safe = String::with_capacity(json.len() + 8);
    for character in json.chars() {
        if character == '<' || (character > '~' && is_unprintable(character)) {
            safe += &format!("\\u{:04x}", u32::from(character));
        } else {
            safe.push(character);
        }
    }
    Cow::Owned(safe)
}

fn spell_out(text: &str, is_unsafe: impl Fn(char) -> bool) -> Cow<'_, str> {
    if text.bytes().all(|byte| matches!(byte, b' '..=b'~')) || !text.contains(&is_unsafe) {
        return Cow::Borrowed(text);
    }
    let mut safe = String::with_capacity(text.len() + 8);
    for character in text.chars() {
        if is_unsafe(character) {
            safe.extend(character.escape_default());
        } else {
            safe.push(character);
        }
    }
    Cow::Owned(safe)
}

/// Control characters, line separators, marks that override the direction of text, and what XML forbids.
fn is_unprintable(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
}

/// Bold if `styled`, else nothing.
pub(crate) fn emphasis(styled: bool) -> Style {
    if styled { Style::new().bold() } else { Style::new() }
}

/// `a, b and c`.
pub(crate) fn listed(mut items: Vec<String>) -> String {
    match items.pop() {
        Some(last) if !items.is_empty() => format!("{} and {last}", items.join(", ")),
        last => last.unwrap_or_default(),
    }
}

/// Cuts text to at most `limit` characters, the last of them an ellipsis.
pub fn shorten(text: &str, limit: usize) -> Cow<'_, str> {
    let mut tail = text.char_indices().skip(limit.saturating_sub(1));
    match (tail.next(), tail.next()) {
        (Some((end, _)), Some(_)) => Cow::Owned(format!("{}…", &text[..end])),
        _ => Cow::Borrowed(text),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_are_spelled_out_and_other_text_is_kept() {
        assert_eq!(printable("a\u{1b}[2J\nb\u{9b}\u{202e}"), r"a\u{1b}[2J\nb\u{9b}\u{202e}");
        assert_eq!(printable("Zoë \"東京\" \\"), "Zoë \"東京\" \\");
    }

    #[test]
    fn only_text_beyond_the_limit_is_shortened() {
        assert_eq!(shorten("éééé", 4), "éééé");
        assert_eq!(shorten("ééééé", 4), "ééé…");
    }
}
