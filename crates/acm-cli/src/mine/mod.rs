//! `acm mine`.

mod destination;
mod queries;
mod question;
mod timings;

use std::path::PathBuf;

use acm_miner::{Miner, Outcome, Query};

use self::destination::DestinationArgs;
use self::question::QueryArgs;
pub(crate) use self::question::explain;
use self::timings::Timings;
use crate::input::GraphInput;
use crate::{Failure, Session};

const EXAMPLES: &str = "\
Examples:
  acm mine network.acm
  acm mine network.acm --concerned major,dorm
  acm mine edges.csv --nodes nodes.csv --concerned major,dorm -o report.html
  acm mine network.acm --concerned major=56,age=20..30 --top 10
  acm mine network.acm --concerned dorm --around 1742
  acm mine network.acm --like 17,402,988,1742 --format json
  acm mine network.acm --communities 7 -o clusters.parquet
  acm mine network.acm --queries queries.txt -o answers.jsonl";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct MineArgs {
    #[command(flatten)]
    query: QueryArgs,

    /// Answer every line of this file (- for standard input): attributes, then any of these options
    #[arg(long, value_name = "FILE", help_heading = "Question")]
    queries: Option<PathBuf>,

    #[command(flatten)]
    destination: DestinationArgs,

    /// Print each phase's time on standard error, as: timing PHASE SECONDS
    #[arg(long, help_heading = "Output")]
    timings: bool,

    #[command(flatten)]
    input: GraphInput,
}

pub(crate) fn run(args: &MineArgs, session: &Session) -> Result<(), Failure> {
    if let Some(file) = &args.queries {
        return queries::run(args, file, session);
    }
    let destination = args.destination.prepare(&args.input.files())?;
    let mut job = Job::open(args, session)?;
    let outcome = job.mine(&job.query(&args.query, &Query::default())?)?;
    job.timings.measure("write", || destination.deliver(job.miner.graph(), &outcome, &job.title, session))?;
    job.timings.print();
    job.miner.graph().release_pages();
    Ok(())
}

/// An open graph and what its queries share.
struct Job<'a> {
    miner: Miner,
    /// What the HTML page calls the network.
    title: String,
    timings: Timings,
    session: &'a Session,
}

impl<'a> Job<'a> {
    fn open(args: &MineArgs, session: &'a Session) -> Result<Self, Failure> {
        let mut timings = Timings::start(args.timings);
        let miner = timings.measure("open", || args.input.open(session).map(Miner::new))?;
        let name = args.input.path.file_name().filter(|&name| name != "-").unwrap_or_default();
        Ok(Self { miner, title: name.to_string_lossy().into_owned(), timings, session })
    }

    fn query(&self, args: &QueryArgs, base: &Query) -> Result<Query, Failure> {
        args.applied_to(base, self.miner.graph()).map_err(|error| explain(error, self.miner.graph()))
    }

    fn mine(&mut self, query: &Query) -> Result<Outcome, Failure> {
        let mined = self.session.watch(|monitor| self.miner.mine_monitored(query, monitor));
        let outcome = mined.map_err(|error| explain(error, self.miner.graph()))?;
        outcome.timings.iter().for_each(|&(phase, time)| self.timings.add(phase, time));
        Ok(outcome)
    }
}
