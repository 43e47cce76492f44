//! The line that describes a vertex.

use crate::error::Result;
use crate::graphs::entities::unescape;
use crate::graphs::lines::{position, real};
use crate::graphs::nodes::{Columns, Declared};

const SHAPES: [&str; 9] =
    ["ellipse", "box", "diamond", "triangle", "cross", "empty", "house", "man", "woman"];
/// Parameters that only say how to draw a vertex.
const DRAWING: [&str; 16] = [
    "s_size", "x_fact", "y_fact", "phi", "r", "q", "ic", "bc", "bw", "lc", "la", "lr", "lphi", "fos", "font",
    "url",
];

/// `number "label" x y z shape key value ...`, where all but the number can be left out.
pub(super) fn read(line: &[u8], count: u64, columns: &mut Columns) -> Result<()> {
    let mut tokens = tokens(line).peekable();
    let row = position(tokens.next(), "vertex", count)? as u32 - 1;
    columns.set_label(row, &text(tokens.next().unwrap_or_default()));
    while tokens.next_if(|token| real(token).is_some()).is_some() {}
    // Time intervals, in brackets, come last. Before them, only a shape can leave a word without its pair.
    let is_unpaired = tokens.clone().take_while(|token| !token.starts_with(b"[")).count() % 2 == 1;
    tokens.next_if(|token| is_among(&SHAPES, token) || (is_unpaired && !is_among(&DRAWING, token)));
    while let Some((key, value)) = tokens.next_if(|token| !token.starts_with(b"[")).zip(tokens.next()) {
        if !is_among(&DRAWING, key) {
            let declared = if real(value).is_some() { Declared::Number } else { Declared::Text };
            let column = columns.declare(&text(key), declared)?;
            columns.set(row, column, &text(value));
        }
    }
    Ok(())
}

/// Words, and strings without their quotes. Only a quote before a blank or the line's end closes a string.
fn tokens(mut line: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    std::iter::from_fn(move || {
        line = line.trim_ascii_start();
        let (start, end) = if *line.first()? == b'"' {
            let closes =
                |&at: &usize| line[at] == b'"' && line.get(at + 1).is_none_or(u8::is_ascii_whitespace);
            (1, (1..line.len()).find(closes))
        } else {
            (0, line.iter().position(u8::is_ascii_whitespace))
        };
        let token = &line[start..end.unwrap_or(line.len())];
        line = end.map_or(&[], |end| &line[end + 1..]);
        Some(token)
    })
}

fn text(token: &[u8]) -> String {
    let mut text = String::new();
    unescape(&String::from_utf8_lossy(token), &mut text);
    text
}

fn is_among(names: &[&str], token: &[u8]) -> bool {
    names.iter().any(|name| token.eq_ignore_ascii_case(name.as_bytes()))
}
