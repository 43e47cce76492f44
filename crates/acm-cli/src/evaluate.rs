//! `acm evaluate`.

use std::io::{self, Write};
use std::path::PathBuf;

use acm_report::text::{printable, thousands};
use acm_synth::{GroupFile, evaluate};
use serde::Serialize;

use crate::output::{TableOrJson, write_json};
use crate::{Failure, Session};

const EXAMPLES: &str = "\
Examples:
  acm generate -o bench.acm
  acm mine bench.acm --concerned a0,a1 -o result.json
  acm evaluate result.json --truth bench.truth.json
  acm mine bench.acm --concerned a0,a1 --format json | acm evaluate - --truth bench.truth.json";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct EvaluateArgs {
    /// The found communities as JSON, from `acm mine` or another tool; - for standard input
    result: PathBuf,

    /// The planted communities as JSON, as `acm generate` writes them
    #[arg(long, value_name = "FILE")]
    truth: PathBuf,

    /// Count only planted communities that share these attributes; '' counts all [default: the result's]
    #[arg(short, long, value_name = "NAMES", value_delimiter = ',')]
    concerned: Option<Vec<String>>,

    /// Score the parts of communities too, not only the top level
    #[arg(long)]
    parts: bool,

    #[command(flatten)]
    output: TableOrJson,
}

#[derive(Serialize)]
struct Evaluation {
    concerned: Vec<String>,
    planted: usize,
    found: usize,
    q: Option<f64>,
    precision: Option<f64>,
    subspace_f1: Option<f64>,
}

pub(crate) fn run(args: &EvaluateArgs, session: &Session) -> Result<(), Failure> {
    let output = args.output.create(&[args.result.clone(), args.truth.clone()])?;
    let mut truth = GroupFile::open(&args.truth)?;
    let mut result = match args.result.as_os_str() == "-" {
        true => GroupFile::read(io::stdin().lock(), "standard input")?,
        false => GroupFile::open(&args.result)?,
    };
    for file in [&mut truth, &mut result] {
        file.communities.retain(|group| args.parts || !group.is_part);
    }
    let mut concerned = args.concerned.clone().unwrap_or(result.concerned);
    concerned.retain(|name| !name.is_empty());

    let score = evaluate(&truth.communities, &result.communities, &concerned);
    if score.planted == 0 && !concerned.is_empty() {
        session.warn(format_args!(
            "no community of {} shares {}; mine other attributes, or pass --concerned '' to count them all",
            args.truth.display(),
            concerned.join(" and "),
        ));
    }
    let evaluation = Evaluation {
        concerned,
        planted: score.planted,
        found: score.found,
        q: score.q,
        precision: score.precision,
        subspace_f1: score.subspace_f1,
    };
    output.write(session, |out| match args.output.is_json() {
        true => write_json(out, &evaluation),
        false => evaluation.write_table(out),
    })
}

impl Evaluation {
    fn write_table(&self, out: &mut dyn Write) -> io::Result<()> {
        let score = |score: Option<f64>| score.map_or("undefined".into(), |score| format!("{score:.4}"));
        if !self.concerned.is_empty() {
            writeln!(out, "concerned    {}", printable(&self.concerned.join(", ")))?;
        }
        writeln!(out, "planted      {}", thousands(self.planted as u64))?;
        writeln!(out, "found        {}", thousands(self.found as u64))?;
        writeln!(out, "Q            {}", score(self.q))?;
        writeln!(out, "precision    {}", score(self.precision))?;
        writeln!(out, "subspace F1  {}", score(self.subspace_f1))
    }
}
