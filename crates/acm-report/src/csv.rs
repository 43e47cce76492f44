//! The two CSV sheets.

use std::borrow::Cow;
use std::io::{self, Write};

use acm_graph::NodeName;

use crate::Report;
use crate::chunks::write_in_order;
use crate::text::{counted, exportable};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Sheet {
    Members,
    Communities,
}

impl Sheet {
    pub(crate) fn write(self, report: &Report, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{}", self.header())?;
        self.write_rows(report, None, out)
    }

    pub(crate) fn header(self) -> &'static str {
        match self {
            Self::Members => "node,community",
            Self::Communities => "community,size,fitness,evidence,outliers,subspace,description,parent",
        }
    }

    /// `query`, if given, is the first cell of every row.
    pub(crate) fn write_rows(
        self,
        report: &Report,
        query: Option<&str>,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        write_in_order(out, report.communities().len(), |index, buffer| {
            let (community, number) = (&report.communities()[index], (index + 1).to_string());
            let mut writer = ::csv::Writer::from_writer(buffer);
            let mut row = |cells: &[&str]| {
                query.iter().chain(cells).try_for_each(|cell| writer.write_field(inert(cell).as_bytes()))?;
                writer.write_record(None::<&[u8]>)
            };
            match self {
                Self::Members => {
                    for &node in &community.nodes {
                        row(&[&report.graph.name(node).to_string(), &number])?;
                    }
                }
                Self::Communities => {
                    row(&[
                        &number,
                        &community.nodes.len().to_string(),
                        &community.fitness.to_string(),
                        &community.evidence.map_or_else(String::new, |evidence| evidence.to_string()),
                        &community.outliers.len().to_string(),
                        &report.subspace(community).join("|"),
                        &report.describe(community),
                        &community.parent.map_or_else(String::new, |parent| (parent + 1).to_string()),
                    ])?;
                }
            }
            writer.flush()
        })
    }
}

/// Says so if the members' sheet does not hold every id as it is, for those rows then join to nothing.
pub(crate) fn caution(report: &Report) -> Option<String> {
    let members = report.communities().iter().flat_map(|community| &community.nodes);
    let mut changed: Vec<&str> = members
        .filter_map(|&node| match report.graph.name(node) {
            NodeName::Text(id) if inert(id) != id => Some(id),
            _ => None,
        })
        .collect();
    changed.sort_unstable();
    changed.dedup();
    let example = changed.first()?;
    Some(format!(
        "the CSV changes {} that a spreadsheet or terminal would act on, such as {example} to {}; \
         write .parquet or .json for exact ids",
        counted(changed.len() as u64, "id", "ids"),
        inert(example),
    ))
}

/// A cell that neither a spreadsheet nor a terminal will act on.
fn inert(cell: &str) -> Cow<'_, str> {
    let cell = exportable(cell);
    let is_formula = cell.starts_with('\t') || cell.trim_start().starts_with(['=', '+', '-', '@']);
    let is_number = || cell.parse::<f64>().is_ok_and(f64::is_finite);
    if is_formula && !is_number() { format!("'{cell}").into() } else { cell }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_become_text_and_numbers_stay_numbers() {
        let cells = ["=cmd()", " +1+1", "@SUM(A1)", "-2+3", "\t=1", "\r=1", "-17", "a=b", "-inf"].map(inert);
        assert_eq!(
            cells,
            ["'=cmd()", "' +1+1", "'@SUM(A1)", "'-2+3", "'\t=1", r"\r=1", "-17", "a=b", "'-inf"]
        );
    }
}
