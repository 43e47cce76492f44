//! The answers to a file of queries in one output, for the command line. Not a public interface.

use std::io::{self, Write};

use crate::csv::Sheet;
use crate::json::{self, Layout};
use crate::text::printable;
use crate::{Format, Report};

/// Writes each answer as it comes, marked with its query.
#[derive(Debug)]
pub struct Batch {
    form: Form,
    is_empty: bool,
}

#[derive(Clone, Copy, Debug)]
enum Form {
    Tables,
    JsonArray,
    JsonLines,
    Csv(Sheet),
}

impl Batch {
    /// `None` for a format that holds only one answer.
    pub fn new(format: Format) -> Option<Self> {
        let form = match format {
            Format::Table => Form::Tables,
            Format::Json => Form::JsonArray,
            Format::JsonLines => Form::JsonLines,
            Format::Members => Form::Csv(Sheet::Members),
            Format::Communities => Form::Csv(Sheet::Communities),
            Format::MembersParquet | Format::CommunitiesParquet | Format::GraphMl | Format::Html => {
                return None;
            }
        };
        Some(Self { form, is_empty: true })
    }

    /// Writes what comes before the first answer.
    pub fn begin(&self, out: &mut dyn Write) -> io::Result<()> {
        match self.form {
            Form::JsonArray => write!(out, "["),
            Form::Csv(sheet) => writeln!(out, "query,{}", sheet.header()),
            Form::Tables | Form::JsonLines => Ok(()),
        }
    }

    /// Writes a query's report, or its error if the format has a place for one.
    pub fn push(&mut self, query: &str, answer: Result<Report, &str>, out: &mut dyn Write) -> io::Result<()> {
        let is_first = self.is_empty;
        let write_json = |layout, out: &mut dyn Write| match &answer {
            Ok(report) => json::write(report, Some(query), layout, out),
            Err(error) => json::write_error(query, error, layout, out),
        };
        match (self.form, &answer) {
            (Form::JsonArray, _) => {
                writeln!(out, "{}", if is_first { "" } else { "," })?;
                write_json(Layout::Lines, out)?;
            }
            (Form::JsonLines, _) => {
                write_json(Layout::OneLine, out)?;
                writeln!(out)?;
            }
            (Form::Tables, Ok(report)) => {
                writeln!(out, "{}> {}", if is_first { "" } else { "\n" }, printable(query))?;
                report.write(Format::Table, out)?;
            }
            (Form::Csv(sheet), Ok(report)) => sheet.write_rows(report, Some(query), out)?,
            (Form::Tables | Form::Csv(_), Err(_)) => return Ok(()),
        }
        self.is_empty = false;
        Ok(())
    }

    /// Writes what comes after the last answer.
    pub fn finish(&self, out: &mut dyn Write) -> io::Result<()> {
        match self.form {
            Form::JsonArray => writeln!(out, "\n]"),
            _ => Ok(()),
        }
    }
}
