//! Names from a separate file for the columns of a table that has none, as SNAP's `.featnames` are.

use std::io::{BufRead, BufReader, Read};

use crate::error::{ConvertError, Result};
use crate::job::Job;
use crate::limits::{ATTRIBUTES, LINE_BYTES};
use crate::nodes::NodeTable;
use crate::stream::{self, Decoder, utf8};
use crate::wording::counted;
use crate::{Input, headings};

/// Renames the columns of the first table whose columns go by position and are as many as the names.
pub(crate) fn apply(input: &Input, tables: &mut [NodeTable], job: &Job<'_>) -> Result<()> {
    let names = read(input, job)?;
    let is_nameless =
        |table: &&mut NodeTable| table.columns.iter().all(|column| headings::is_by_position(&column.name));
    let mut nameless: Vec<_> =
        tables.iter_mut().filter(is_nameless).filter(|table| !table.columns.is_empty()).collect();
    let Some(table) = nameless.iter_mut().find(|table| table.columns.len() == names.len()) else {
        let found = nameless.first().map_or("no node table is without a header".into(), |table| {
            format!("{} has {} besides its ids", table.path.display(), counted(table.columns.len(), "column"))
        });
        let cause = format!("it gives {}, but {found}", counted(names.len(), "name"));
        return Err(ConvertError::options(cause).remedy("give one name per line"));
    };
    table.columns.iter_mut().zip(names).for_each(|(column, name)| column.name = name);
    Ok(())
}

fn read(input: &Input, job: &Job<'_>) -> Result<Vec<String>> {
    let mut text =
        BufReader::new(Decoder::new(stream::open(input, job)?.bytes, job.options.encoding.as_deref(), None)?);
    let (mut names, mut line) = (Vec::new(), Vec::new());
    while (&mut text).take(LINE_BYTES.max + 1).read_until(b'\n', &mut line)? > 0 {
        LINE_BYTES.check(line.len() as u64)?;
        names.extend(Some(utf8(&line)?.trim().to_owned()).filter(|name| !name.is_empty()));
        ATTRIBUTES.check(names.len() as u64)?;
        line.clear();
    }
    let unnumbered = |first: usize| -> Option<Vec<String>> {
        let strip = |(number, line): (usize, &String)| {
            let (index, name) = line.split_once([' ', '\t', ','])?;
            (index.parse() == Ok(number)).then(|| name.trim().to_owned())
        };
        (first..).zip(&names).map(strip).collect()
    };
    Ok(unnumbered(0).or_else(|| unnumbered(1)).unwrap_or(names))
}
