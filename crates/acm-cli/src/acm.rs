//! The commands of `acm`.

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use clap_complete::Shell;

use crate::{
    Failure, Output, Session, SessionArgs, convert, evaluate, generate, info, mine, parse_args, suggest,
};

const EXAMPLES: &str = "\
Examples:
  acm-convert edges.csv --nodes nodes.csv -o network.acm
  acm mine network.acm
  acm suggest network.acm
  acm mine network.acm --concerned major,dorm -o report.html

Exit codes:
  0 done, even if nothing was found    1 a file could not be read or written
  2 wrong arguments                    3 some of --queries failed    130 interrupted";

/// Finds the communities of a network and the attributes that each one shares
#[derive(Debug, Parser)]
#[command(name = "acm", version, max_term_width = 110, after_help = EXAMPLES)]
struct Args {
    #[command(subcommand)]
    command: Command,

    #[command(flatten)]
    session: SessionArgs,
}

#[derive(Debug, Subcommand)]
enum Command {
    /// Find all communities, or those that share chosen attributes
    Mine(Box<mine::MineArgs>),
    /// Show which attributes organise a network, and what to ask next
    Suggest(suggest::SuggestArgs),
    /// Describe a graph and its attributes
    Info(info::InfoArgs),
    /// Make a benchmark graph with planted communities
    Generate(generate::GenerateArgs),
    /// Score a result against planted communities
    Evaluate(evaluate::EvaluateArgs),
    /// Print a completion script for a shell
    Completions {
        /// The shell
        shell: Shell,
        /// The program to complete
        #[arg(default_value = "acm", value_parser = ["acm", "acm-convert"])]
        program: String,
    },
}

/// Runs `acm`.
pub fn main() -> ExitCode {
    let args: Args = parse_args();
    Session::run(&args.session, |session| match &args.command {
        Command::Mine(args) => mine::run(args, session),
        Command::Suggest(args) => suggest::run(args, session),
        Command::Info(args) => info::run(args, session),
        Command::Generate(args) => generate::run(args, session),
        Command::Evaluate(args) => evaluate::run(args, session),
        Command::Completions { shell, program } => completions(*shell, program, session),
    })
}

fn completions(shell: Shell, program: &str, session: &Session) -> Result<(), Failure> {
    let mut command = if program == "acm" { Args::command() } else { convert::Program::command() };
    // Buffered first because the generator panics if a write fails.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, program, &mut script);
    Output::stdout().write(session, |out| out.write_all(&script))
}
