//! The one type behind which every source of rows and columns stands.

use std::borrow::Cow;

use super::delimited::{self, Delimited, Rows};
use super::sample::Sample;
use super::typed::{self, Columns, TypedRows};
use crate::error::Result;
use crate::ids::BATCH_ROWS;
use crate::job::Job;
use crate::stream::Text;
use crate::{Options, headings};

pub(crate) struct Table<'a> {
    /// How its description starts, such as `comma-separated` or `Parquet`.
    pub kind: String,
    pub(super) sample: Sample,
    pub(super) body: Body<'a>,
}

pub(super) enum Body<'a> {
    Text(Box<Delimited<'a>>),
    Typed(Box<dyn Columns + 'a>),
}

/// Consecutive rows.
pub(super) enum Block<'r, 'b> {
    Text(&'r mut Rows<'b>),
    Typed(TypedRows<'b>),
}

impl<'b> Block<'_, 'b> {
    /// Puts the next row in `cells`, and returns its line within the block.
    #[inline]
    pub(super) fn next(&mut self, cells: &mut Vec<Cow<'b, str>>) -> Result<Option<u64>> {
        match self {
            Self::Text(rows) => Ok(rows.next(cells)?.map(|start| start.line)),
            Self::Typed(rows) => Ok(rows.next(cells)),
        }
    }
}

impl<'a> Table<'a> {
    pub(crate) fn delimited(text: Text<'a>, options: &Options) -> Result<Self> {
        let (sample, body) = delimited::open(text, options)?;
        Ok(Self { kind: body.name(), sample, body: Body::Text(Box::new(body)) })
    }

    pub(super) fn typed(kind: &str, columns: impl Columns + 'a) -> Result<Self> {
        Ok(Self {
            kind: kind.to_owned(),
            sample: typed::sample(&columns)?,
            body: Body::Typed(Box::new(columns)),
        })
    }

    /// The text that it is parsed from, if it is.
    pub(crate) fn text(&mut self) -> Option<&mut Text<'a>> {
        match &mut self.body {
            Body::Text(body) => Some(&mut body.text),
            Body::Typed(_) => None,
        }
    }

    pub(crate) fn is_text(&self) -> bool {
        !self.sample.is_typed
    }

    /// Whether there is only one column, and no name says that it holds ids.
    pub(crate) fn is_bare_column(&self) -> bool {
        let rows = &self.sample.rows;
        rows.iter().all(|row| row.len() == 1) && rows.first().is_some_and(|row| !headings::is_id(&row[0]))
    }

    /// The marks that leave a number such as `1.234` in doubt here.
    pub(super) fn doubtful_marks(&self) -> &'static [char] {
        match &self.body {
            Body::Text(text) if text.delimiter() == b',' => &[],
            Body::Text(text) if text.delimiter() == b';' => &['.', ','],
            _ => &[','],
        }
    }

    /// What messages count in.
    pub(super) fn unit(&self) -> &'static str {
        if self.sample.is_typed { "row" } else { "line" }
    }

    /// Parses the rows of data block by block, in parallel, and hands the results to `consume` in order and
    /// with the number of lines before them. Cells outside `columns`, which are distinct, may be empty.
    pub(super) fn scan<T: Send>(
        &mut self,
        has_header: bool,
        columns: &[usize],
        job: &Job<'_>,
        parse: impl Fn(Block<'_, '_>) -> Result<T> + Sync,
        mut consume: impl FnMut(T, u64) -> Result<()> + Send,
    ) -> Result<()> {
        match &mut self.body {
            Body::Text(body) => body.parse(has_header, job, |rows| parse(Block::Text(rows)), consume),
            Body::Typed(table) => {
                let mut done = 0;
                let work = |pending: typed::Pending<'_>| {
                    let batch = pending()?;
                    let parsed = parse(Block::Typed(TypedRows::new(&batch, columns)))?;
                    Ok((parsed, batch.rows as u64))
                };
                job.in_order(table.batches(columns, BATCH_ROWS), work, |parsed: Result<_>| {
                    let (parsed, rows) = parsed.map_err(|error| error.after_lines(done).in_rows())?;
                    consume(parsed, done)?;
                    done += rows;
                    Ok(())
                })
            }
        }
    }
}
