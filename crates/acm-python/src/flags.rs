//! The converter's messages name flags. In Python they name the keywords that stand for those.

use acm_convert::{DateOrder, Duplicates, Format};

/// Flags that take no value.
const SWITCHES: [&str; 4] = ["weight-by-count", "no-quotes", "two-mode", "row-order"];
/// Values that messages give without quotes, besides numbers and the options' own choices.
const BARE_VALUES: [&str; 8] = ["rows", "columns", "value", "label", "NA", "windows-1252", ".", ","];

/// `--input-format edge-list` as `input_format="edge-list"`. The user's own text, in double quotes, stays.
pub(crate) fn as_keywords(message: &str) -> String {
    let (mut result, mut rest, mut is_quoted) = (String::new(), message, false);
    while let Some(first) = rest.chars().next() {
        let mut length = first.len_utf8();
        match first {
            '\\' if is_quoted => length += rest[1..].chars().next().map_or(0, char::len_utf8),
            '"' => is_quoted = !is_quoted,
            '\n' => is_quoted = false,
            '-' if !is_quoted && (result.is_empty() || result.ends_with([' ', '('])) => {
                if let Some((keyword, after)) = keyword(rest) {
                    (result, rest) = (result + &keyword, after);
                    continue;
                }
            }
            _ => {}
        }
        result.push_str(&rest[..length]);
        rest = &rest[length..];
    }
    result
}

/// The keyword for the flag at the start of `text`, with its value if one follows, and the text after them.
fn keyword(text: &str) -> Option<(String, &str)> {
    let text = text.strip_prefix("--").filter(|text| text.starts_with(|c: char| c.is_ascii_lowercase()))?;
    let (flag, rest) =
        text.split_at(text.find(|c: char| !c.is_ascii_lowercase() && c != '-').unwrap_or(text.len()));
    let name = flag.replace('-', "_");
    if SWITCHES.contains(&flag) {
        return Some((format!("{name}=True"), rest));
    }
    Some(match rest.strip_prefix(' ').and_then(value) {
        Some((value, rest)) => (format!("{name}={value}"), rest),
        None => (format!("`{name}`"), rest),
    })
}

fn value(text: &str) -> Option<(String, &str)> {
    if let Some((quoted, rest)) = text.strip_prefix('\'').and_then(|text| text.split_once('\'')) {
        return Some((format!("{quoted:?}"), rest));
    }
    let word = text.split([' ', '\n', ';']).next()?;
    let word = if word.len() > 1 { word.trim_end_matches(',') } else { word };
    let choices = [Format::NAMES, DateOrder::NAMES, Duplicates::NAMES, &BARE_VALUES];
    let value = match word {
        "yes" => "True".to_owned(),
        _ if word.parse::<i64>().is_ok() => word.to_owned(),
        _ if choices.iter().any(|names| names.contains(&word)) => format!("{word:?}"),
        _ => format!("{} * 2**20", word.strip_suffix('M')?.parse::<u64>().ok()?),
    };
    Some((value, &text[word.len()..]))
}
