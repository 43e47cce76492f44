//! `acm mine --queries`: many queries on one miner. A line that fails does not stop the others.

use std::collections::HashSet;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::{fs, path};

use acm_miner::{Outcome, Query};
use acm_report::batch::Batch;
use acm_report::text::counted;
use acm_report::{Format, Report};
use clap::Parser;

use super::destination::{Destination, DestinationArgs};
use super::question::QueryArgs;
use super::{Job, MineArgs};
use crate::{Failure, Session, terminal};

/// Over a million queries.
const MAX_FILE_BYTES: u64 = 1 << 28;

/// One line of the file.
#[derive(Debug, Parser)]
#[command(no_binary_name = true, disable_help_flag = true)]
struct Line {
    #[command(flatten)]
    query: QueryArgs,

    #[command(flatten)]
    destination: DestinationArgs,
}

impl Line {
    /// What comes before the first option is a list of concerned attributes, and needs no quotes.
    fn parse(text: &str) -> Result<Self, Failure> {
        let is_option = |&(start, _): &(usize, &str)| {
            let word = text[start..].split_whitespace().next().unwrap_or_default();
            (start == 0 || text[..start].ends_with(char::is_whitespace))
                && (start == 0 || word.starts_with("--") || matches!(word, "-o" | "-c"))
        };
        let (list, options) =
            text.split_at(text.match_indices('-').find(is_option).map_or(text.len(), |(at, _)| at));
        let words = shlex::split(options).ok_or_else(|| Failure::usage("a quote is not closed"))?;
        let mut line = Self::try_parse_from(words).map_err(|error| {
            let text = error.to_string();
            Failure::usage(text.lines().next().unwrap_or_default().trim_start_matches("error: "))
        })?;
        if !list.is_empty() {
            line.query.concerned.insert(0, list.to_owned());
        }
        Ok(line)
    }
}

pub(super) fn run(args: &MineArgs, file: &Path, session: &Session) -> Result<(), Failure> {
    let mut inputs = args.input.files();
    if file == "-" && inputs.iter().any(|input| input == "-") {
        return Err(Failure::usage("standard input cannot hold both the queries and the graph"));
    }
    inputs.push(file.to_owned());
    let Destination { format, output, .. } = args.destination.prepare(&inputs)?;
    let batch = Batch::new(format).ok_or_else(|| {
        Failure::usage(format!(
            "{} holds one query's answer; put -o FILE on each line of the queries",
            format.name()
        ))
    })?;
    let source = if file == "-" { "standard input".into() } else { file.display().to_string() };
    let text = read(file).map_err(|error| Failure::file(format!("{source}: {error}")))?;
    let lines: Vec<(usize, &str)> = (1..)
        .zip(text.trim_start_matches('\u{feff}').lines().map(str::trim))
        .filter(|(_, line)| !line.is_empty() && !line.starts_with('#'))
        .collect();
    if lines.is_empty() {
        return Err(Failure::file(format!("{source}: there is no query; write one on each line")));
    }

    let job = Job::open(args, session)?;
    let base = job.query(&args.query, &Query::default())?;
    let outputs = args.destination.file().map(identity).into_iter().collect();
    let styled = output.is_styled();
    let mut run = Run { job, base, batch, format, inputs, outputs, source, styled, failures: 0, fatal: None };
    let written = output.write(session, |out| run.answer_all(&lines, out));
    run.fatal.map_or(written, Err)?;
    run.job.timings.print();

    let total = counted(lines.len() as u64, "query", "queries");
    if let Some(file) = args.destination.file() {
        session.note(format!("Wrote the answers to {total} to {}.", file.display()));
    }
    match run.failures {
        0 => Ok(()),
        failures => Err(Failure::SomeQueries(format!("{failures} of {total} failed"))),
    }
}

fn read(file: &Path) -> io::Result<String> {
    let source: Box<dyn Read> =
        if file == "-" { Box::new(io::stdin()) } else { Box::new(fs::File::open(file)?) };
    let mut bytes = Vec::new();
    if source.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)? as u64 > MAX_FILE_BYTES {
        return Err(io::Error::other(format!("larger than {} MiB; split it", MAX_FILE_BYTES >> 20)));
    }
    if bytes.contains(&0) {
        return Err(io::Error::other("not UTF-8 text; save it as such, with one query on each line"));
    }
    // A stray byte spoils only the name that holds it.
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// The same for all spellings of a file, which need not exist yet.
fn identity(file: &Path) -> PathBuf {
    let file = path::absolute(file).unwrap_or_else(|_| file.to_owned());
    let in_real_folder = || Some(file.parent()?.canonicalize().ok()?.join(file.file_name()?));
    file.canonicalize().ok().or_else(in_real_folder).unwrap_or(file)
}

struct Run<'a> {
    job: Job<'a>,
    /// The command line's options, which each line may override.
    base: Query,
    batch: Batch,
    format: Format,
    inputs: Vec<PathBuf>,
    outputs: HashSet<PathBuf>,
    source: String,
    styled: bool,
    failures: usize,
    /// What ended the run, if that was not a write to the common output.
    fatal: Option<Failure>,
}

impl Run<'_> {
    fn answer_all(&mut self, lines: &[(usize, &str)], out: &mut dyn Write) -> io::Result<()> {
        self.batch.begin(out)?;
        for &(number, text) in lines {
            match self.answer(text) {
                Ok(None) => {}
                Ok(Some(outcome)) => {
                    let report = Report::new(self.job.miner.graph(), &outcome).styled(self.styled);
                    self.job.timings.measure("write", || self.batch.push(text, Ok(report), out))?;
                    let (session, place) = (self.job.session, format!("{}, line {number}", self.source));
                    // A sheet has no place for them.
                    if matches!(self.format, Format::Members | Format::Communities) {
                        report.notes().iter().for_each(|note| session.note(format_args!("{place}: {note}")));
                    }
                    for caution in report.cautions(self.format) {
                        session.warn(format_args!("{place}: {caution}"));
                    }
                }
                Err(Failure::Usage(message) | Failure::File(message)) if self.can_go_on() => {
                    self.failures += 1;
                    let message = message.lines().next().unwrap_or_default();
                    terminal::error(&format!("{}, line {number}: {message}", self.source));
                    self.batch.push(text, Err(message), out)?;
                }
                Err(failure) => {
                    self.fatal = Some(failure);
                    return Err(io::ErrorKind::Other.into());
                }
            }
            out.flush()?;
        }
        self.batch.finish(out)
    }

    /// The outcome, unless the line sent it to a file of its own.
    fn answer(&mut self, text: &str) -> Result<Option<Outcome>, Failure> {
        let line = Line::parse(text)?;
        let query = self.job.query(&line.query, &self.base)?;
        let Some(file) = line.destination.file() else {
            if line.destination.chooses_a_format() {
                return Err(Failure::usage("a line can choose a format only together with -o FILE"));
            }
            return self.job.mine(&query).map(Some);
        };
        if !self.outputs.insert(identity(file)) {
            return Err(Failure::usage(format!("{} is already an output of this run", file.display())));
        }
        let destination = line.destination.prepare(&self.inputs)?;
        let outcome = self.job.mine(&query)?;
        let Job { miner, title, timings, session } = &mut self.job;
        timings
            .measure("write", || destination.deliver(miner.graph(), &outcome, title, session))
            .map(|()| None)
    }

    /// After Ctrl-C, or with a damaged graph, every further line would fail too.
    fn can_go_on(&self) -> bool {
        self.job.session.check_interrupt().is_ok() && self.job.miner.graph().check().is_ok()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_needs_no_quotes_before_the_options() {
        let concerned = |text| Line::parse(text).unwrap().query.concerned;
        assert_eq!(concerned("home town=St John's,t=-5..5"), ["home town=St John's,t=-5..5"]);
        assert_eq!(concerned("sci-fi,a - b --top 3 -o x.html"), ["sci-fi,a - b "]);
        assert_eq!(concerned("-c 'home town' --top 3"), ["home town"]);
    }
}
