//! Where a report goes, and in which format.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use acm_graph::Graph;
use acm_miner::Outcome;
use acm_report::{Format, Report};
use clap::builder::{PossibleValue, TypedValueParser};

use crate::choices::one_of;
use crate::{Failure, Output, Session};

const OUTPUT: &str = "Output";
/// More would scroll the best communities off the screen.
const COMMUNITIES_ON_A_TERMINAL: usize = 12;

#[derive(Debug, clap::Args)]
pub(super) struct DestinationArgs {
    /// Form of the output [default: by the extension of FILE, else table]
    #[arg(long, value_parser = formats(), ignore_case = true, help_heading = OUTPUT)]
    format: Option<Format>,

    /// Write to this file (.html, .json, .jsonl, .csv, .parquet, .graphml or .txt) instead of standard output
    #[arg(short, long, value_name = "FILE", help_heading = OUTPUT)]
    output: Option<PathBuf>,

    /// In GraphML, leave out the nodes that are no community's member or outlier
    #[arg(long, help_heading = OUTPUT)]
    members_only: bool,
}

fn formats() -> impl TypedValueParser<Value = Format> {
    let value = |format: Format| {
        let value = PossibleValue::new(format.name());
        match format {
            Format::Table => value.help("aligned text"),
            Format::Json => value.help("everything, for programs"),
            Format::JsonLines => value.help("the same on one line"),
            Format::Members => value.alias("csv").help("CSV of node and community"),
            Format::Communities => value.help("CSV with a row for each community"),
            Format::MembersParquet => value.help("the members as Parquet, with exact ids"),
            Format::CommunitiesParquet => value.help("the communities as Parquet"),
            Format::GraphMl => value.help("the network with its communities, for Gephi or Cytoscape"),
            Format::Html => value.help("a page to explore and to send, which works offline"),
            _ => value,
        }
    };
    one_of(Format::ALL.iter().chain(Format::BINARY).map(move |&format| (format, value(format))))
}

impl DestinationArgs {
    /// The file to write, unless it is standard output.
    pub(super) fn file(&self) -> Option<&Path> {
        self.output.as_deref().filter(|&path| path != "-")
    }

    pub(super) fn chooses_a_format(&self) -> bool {
        self.format.is_some() || self.members_only
    }

    pub(super) fn format(&self) -> Result<Format, Failure> {
        let by_extension = |path: &Path| {
            Format::from_path(path).ok_or_else(|| {
                Failure::usage(format!(
                    "cannot tell a format from the name {}; end it in .html, .json, .csv, .parquet, .graphml or .txt, or give --format",
                    path.display()
                ))
            })
        };
        let format = match self.format {
            Some(format) => self.file().map_or(format, |file| format.suited_to(file)),
            None => self.file().map_or(Ok(Format::Table), by_extension)?,
        };
        if self.members_only && format != Format::GraphMl {
            return Err(Failure::usage("--members-only applies only to --format graphml"));
        }
        if Format::BINARY.contains(&format) && self.file().is_none() && io::stdout().is_terminal() {
            return Err(Failure::usage("Parquet is not text; name a file with -o"));
        }
        Ok(format)
    }

    /// Fails now on what would otherwise fail after the mining.
    pub(super) fn prepare(&self, inputs: &[PathBuf]) -> Result<Destination<'_>, Failure> {
        let output = Output::create(self.file(), inputs)?;
        Ok(Destination { args: self, format: self.format()?, output })
    }
}

pub(super) struct Destination<'a> {
    args: &'a DestinationArgs,
    pub(super) format: Format,
    pub(super) output: Output,
}

impl Destination<'_> {
    /// Writes the report, and tells the user what it alone would not.
    pub(super) fn deliver(
        self,
        graph: &Graph,
        outcome: &Outcome,
        title: &str,
        session: &Session,
    ) -> Result<(), Failure> {
        let (file, count) = (self.args.file(), outcome.communities.len());
        let top_level = outcome.communities.iter().filter(|community| community.parent.is_none()).count();
        let shows_table = self.format == Format::Table && file.is_none();
        let is_cut = shows_table
            && top_level.max(count - top_level) > COMMUNITIES_ON_A_TERMINAL
            && outcome.query.top.is_none()
            && io::stdout().is_terminal();
        let report = Report::new(graph, outcome)
            .title(title)
            .styled(self.output.is_styled())
            .table_limit(if is_cut { COMMUNITIES_ON_A_TERMINAL } else { count })
            .members_only(self.args.members_only);

        let write = || self.output.write(session, |out| report.write(self.format, out));
        match file {
            // A progress line would cut into text on the same terminal.
            None => write(),
            Some(_) => session.watch(|monitor| {
                monitor.begin("writing", 0);
                write()
            }),
        }?;

        if is_cut {
            session
                .note(format!("Add --top {top_level} to list them all, or -o report.html to explore them."));
        }
        if !shows_table {
            report.notes().iter().for_each(|note| session.note(note));
        }
        report.cautions(self.format).iter().for_each(|caution| session.warn(caution));
        if let Some(file) = file {
            let (extent, file, format) = (report.extent(), file.display(), self.format.name());
            session.note(format!("Wrote {extent} to {file} (format {format})."));
        } else if !shows_table && top_level < outcome.found {
            session.note(format!("Wrote {}.", report.extent()));
        }
        Ok(())
    }
}
