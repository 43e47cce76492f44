//! Cells that list several items.

/// The inside of a list as Python, JSON or PostgreSQL writes it.
pub(crate) fn bracketed(cell: &str) -> Option<&str> {
    let between = |open, close| cell.strip_prefix(open)?.strip_suffix(close);
    between('[', ']').or_else(|| between('{', '}'))
}

/// The items in a cell. Quotes around one protect the separators inside it.
pub(crate) fn split(cell: &str, separator: Option<char>) -> impl Iterator<Item = &str> {
    let mut rest = separator.and(bracketed(cell)).unwrap_or(cell);
    let items = std::iter::from_fn(move || {
        rest = Some(rest.trim_start()).filter(|rest| !rest.is_empty())?;
        let Some(separator) = separator else { return Some(std::mem::take(&mut rest)) };
        let in_quotes = ['\'', '"'].into_iter().find_map(|quote| {
            let (item, after) = rest.strip_prefix(quote)?.split_once(quote)?;
            Some((item, if after.is_empty() { after } else { after.strip_prefix(separator)? }))
        });
        let item;
        (item, rest) = in_quotes.or_else(|| rest.split_once(separator)).unwrap_or((rest, ""));
        Some(item.trim())
    });
    items.filter(|item| !item.is_empty())
}
