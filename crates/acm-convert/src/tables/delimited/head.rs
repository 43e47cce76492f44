//! Finds the dialect of delimited text, and samples its first rows.

use std::collections::HashSet;

use super::blocks::{Delimited, blank_nuls, last_row_end, next_read};
use super::detect::detect_delimiter;
use super::dialect::Dialect;
use super::rows::{RowStart, Rows};
use crate::Options;
use crate::error::{ConvertError, Result};
use crate::headings;
use crate::limits::LINE_BYTES;
use crate::stream::{Text, utf8};
use crate::tables::lookalikes::{Konect, other_format};
use crate::tables::sample::{SAMPLE_CELLS, SAMPLE_ROWS, Sample, commonest, starts_like_number, used_width};

/// The sample grows to hold this many lines, however long they are.
const LEAST_LINES: usize = 8;
const MOST_TITLE_ROWS: usize = 20;

struct Row {
    start: RowStart,
    cells: Vec<String>,
}

struct Head<'a> {
    text: Text<'a>,
    dialect: Dialect,
    /// From the header or, without one, the first row of data.
    rows: Vec<Row>,
    comment: Vec<String>,
    titles: Vec<Vec<String>>,
    /// Where the rows that were not sampled begin.
    end: RowStart,
}

/// The sample of a text, and the text to read on from.
pub(in crate::tables) fn open<'a>(text: Text<'a>, options: &Options) -> Result<(Sample, Delimited<'a>)> {
    Head::new(text, options).map(Head::finish)
}

impl<'a> Head<'a> {
    fn new(mut text: Text<'a>, options: &Options) -> Result<Self> {
        let line_ends = |text: &Text<'_>| memchr::memchr2_iter(b'\n', b'\r', text.head()).count();
        while !text.is_whole() && line_ends(&text) < LEAST_LINES && text.head().len() as u64 <= LINE_BYTES.max
        {
            text.look_further(next_read(text.head().len()))?;
        }
        refuse_binary(text.head())?;
        let announced = announced_delimiter(text.head());
        let whole_lines = |text: &Text<'_>, dialect| -> Result<Option<String>> {
            let end =
                if text.is_whole() { Some(text.head().len()) } else { last_row_end(text.head(), dialect) };
            let Some(mut bytes) = end.map(|end| text.head()[..end].to_vec()) else { return Ok(None) };
            blank_nuls(&mut bytes);
            if announced.is_some() {
                bytes[..ANNOUNCEMENT_BYTES].copy_from_slice(b"#    ");
            }
            Ok(Some(utf8(&bytes)?.to_owned()))
        };
        let mut dialect = Dialect { delimiter: b',', quotes: false, has_numeric_ids: false };
        let lines = whole_lines(&text, dialect)?.unwrap_or_default();
        dialect.quotes = !options.no_quotes;
        dialect.delimiter = (options.delimiter.map(|delimiter| delimiter as u8))
            .or(announced)
            .unwrap_or_else(|| detect_delimiter(&lines, dialect.quotes));
        loop {
            if let Some(head) = whole_lines(&text, dialect)? {
                let mut sample = Self::split(text, &head, dialect)?;
                // Comments may fill the whole head, and a long quoted cell may end it early.
                let is_last = sample.text.is_whole() || sample.text.head().len() as u64 > LINE_BYTES.max;
                if sample.rows.len() > 2 || is_last {
                    sample.skip_titles();
                    return Ok(sample);
                }
                text = sample.text;
            }
            LINE_BYTES.check(text.head().len() as u64).map_err(|error| error.at_line(1))?;
            text.look_further(next_read(text.head().len()))?;
        }
    }

    fn split(text: Text<'a>, head: &str, mut dialect: Dialect) -> Result<Self> {
        let (mut rows, mut comment, mut end) = first_rows(head, dialect)?;
        let is_marked = |row: &&Row| row.cells[0].starts_with(['#', '%']);
        let mut plain = rows.iter().filter(|row| !is_marked(row)).skip(1).peekable();
        let has_numeric_ids = plain.peek().is_some()
            && plain.all(|row| {
                starts_like_number(&row.cells[0]) && !row.cells.iter().any(|c| c.starts_with('#'))
            });
        if has_numeric_ids {
            dialect.has_numeric_ids = true;
            (rows, comment, end) = first_rows(head, dialect)?;
        }
        let comment =
            first_rows(comment.unwrap_or_default(), dialect).ok().and_then(|mut found| found.0.pop());
        Ok(Self {
            text,
            dialect,
            rows,
            comment: comment.map(|row| row.cells).unwrap_or_default(),
            titles: Vec::new(),
            end,
        })
    }

    fn skip_titles(&mut self) {
        let filled = |row: &Row| row.cells.iter().filter(|cell| !cell.is_empty()).count();
        let width = self.width();
        let numeric =
            2 * self.rows.iter().filter(|row| starts_like_number(&row.cells[0])).count() > self.rows.len();
        let is_header = |row: &Row| {
            let has_id =
                [row.cells.first(), row.cells.last()].into_iter().flatten().any(|c| headings::is_id(c));
            // NodeXL puts a row of group titles above `Vertex 1` and `Vertex 2`.
            let is_numbered = self
                .rows
                .iter()
                .take_while(|above| above.start.line < row.start.line)
                .last()
                .is_some_and(|above| filled(above) < above.cells.len())
                && headings::numbered_ends(&row.cells).is_some_and(|(_, stem)| headings::is_id(&stem));
            filled(row) > 1
                && row.cells.len() >= width
                && (has_id || is_numbered || headings::named_ends(&row.cells).is_some())
        };
        let candidates = &self.rows[..self.rows.len().min(MOST_TITLE_ROWS + 1)];
        let header = candidates.iter().position(is_header).filter(|&header| {
            let (above, header) = (&self.rows[..header], &self.rows[header]);
            let is_set_apart = above.last().is_some_and(|row| row.start.line + 1 < header.start.line);
            let is_odd = |row: &Row| filled(row) != filled(header) || numeric;
            above.iter().all(|row| !starts_like_number(&row.cells[0]) || filled(row) == 1)
                && (is_set_apart || above.iter().all(is_odd))
        });
        let is_title = |row: &&Row| {
            let first = row.cells[0].as_str();
            let is_prose = self.dialect.is_spaced() && !(width - 1..=width).contains(&row.cells.len());
            let is_remark = first.starts_with(['#', '%']) && row.cells.len() != width;
            width > 1
                && !first.is_empty()
                && !starts_like_number(first)
                && (filled(row) == 1 && !headings::is_id(first) || numeric && (is_prose || is_remark))
        };
        let count = header.unwrap_or_else(|| candidates.iter().take_while(is_title).count());
        if (1..candidates.len()).contains(&count) {
            self.titles = self.rows.drain(..count).map(|row| row.cells).collect();
            self.comment.clear();
        }
    }

    fn width(&self) -> usize {
        commonest(self.rows.iter().map(|row| row.cells.len())).0
    }

    /// The first row as column names, with a nameless column in front if the rows have names, as R's do.
    fn header(&self) -> Vec<String> {
        let Some((first, below)) = self.rows.split_first() else { return Vec::new() };
        let is_short =
            !below.is_empty() && below.iter().all(|row| used_width(&row.cells) == first.cells.len() + 1);
        let is_named =
            headings::is_id(&first.cells[0]) && !below.iter().all(|row| starts_like_number(&row.cells[0]));
        let mut names = first.cells.clone();
        if let Some(name) = names[0].strip_prefix(['#', '%']).filter(|name| !name.is_empty()) {
            names[0] = name.to_owned();
        }
        if is_short && !is_named && self.has_row_names() {
            names.insert(0, String::new());
        }
        names
    }

    /// R quotes its column names, or else separates them by spaces or tabs, and its row names are distinct.
    fn has_row_names(&self) -> bool {
        let mut seen = HashSet::new();
        let is_quoted = self.text.head().get(self.rows[0].start.offset) == Some(&b'"');
        (is_quoted || matches!(self.dialect.delimiter, b' ' | b'\t'))
            && self.rows[1..].iter().all(|row| !row.cells[0].is_empty() && seen.insert(&row.cells[0]))
    }

    fn finish(self) -> (Sample, Delimited<'a>) {
        let start = |index: usize| self.rows.get(index).map_or(self.end, |row| row.start);
        let (starts, header) = ([start(0), start(1)], self.header());
        let sample = Sample {
            header,
            is_spaced: self.dialect.is_spaced(),
            is_whole: self.text.is_whole() && self.end.offset >= self.text.head().len(),
            konect: Konect::of(self.text.head()),
            other_format: other_format(self.text.head()),
            rows: self.rows.into_iter().map(|row| row.cells).collect(),
            comment: self.comment,
            titles: self.titles,
            ..Sample::default()
        };
        (sample, Delimited { text: self.text, dialect: self.dialect, starts })
    }
}

/// The first rows, the comment just above them, and where the others begin.
fn first_rows(text: &str, dialect: Dialect) -> Result<(Vec<Row>, Option<&str>, RowStart)> {
    let (mut reader, mut cells) = (Rows::new(text, dialect), Vec::new());
    let (mut rows, mut comment, mut cell_count) = (Vec::new(), None, 0);
    while (rows.len() < 3 || (rows.len() < SAMPLE_ROWS && cell_count < SAMPLE_CELLS))
        && let Some(start) = reader.next(&mut cells)?
    {
        if rows.is_empty() {
            comment = reader.last_comment;
        }
        cell_count += cells.len();
        rows.push(Row { start, cells: cells.iter().map(|cell| cell.to_string()).collect() });
    }
    Ok((rows, comment, RowStart { offset: reader.position, line: reader.lines + 1 }))
}

const ANNOUNCEMENT_BYTES: usize = "sep=;".len();

/// Excel reads a first line such as `sep=;` as the delimiter.
fn announced_delimiter(head: &[u8]) -> Option<u8> {
    match head {
        [b's', b'e', b'p', b'=', delimiter, b'\r' | b'\n', ..] if b"\t;,| ".contains(delimiter) => {
            Some(*delimiter)
        }
        _ => None,
    }
}

fn refuse_binary(head: &[u8]) -> Result<()> {
    let controls = head.iter().filter(|byte| matches!(byte, 0..=8 | 14..=26 | 28..=31)).count();
    if controls > 4 + head.len() / 16 {
        let remedy = "give a table, or one of the formats that --input-format lists";
        return Err(ConvertError::malformed("this is neither text nor a known binary format").remedy(remedy));
    }
    Ok(())
}
