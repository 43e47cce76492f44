//! `acm-convert`, and the flags by which `acm` converts on the fly.

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::str::FromStr;

use acm_convert::{ConvertError, DateOrder, Duplicates, ErrorKind, Format, Input, Options, Summary};
use clap::builder::{BoolishValueParser, PossibleValuesParser, TypedValueParser};
use clap::parser::ValueSource;
use clap::{ArgMatches, Args, Command, FromArgMatches, Parser};

use crate::{Failure, Session, SessionArgs, parse_args};

const EXAMPLES: &str = "\
Formats, compression, encodings, headers and attribute kinds are recognised by content.
COLS is a comma-separated list of column names; '*' stands for all that are not named elsewhere.

Examples:
  acm-convert edges.csv --nodes people.csv -o people.acm
  acm-convert network.graphml -o network.acm
  acm-convert edges.tsv.gz --nodes users.parquet --categorical zip --log followers -o users.acm
  acm-convert citations.csv --nodes papers.tsv --keywords abstract=400 -o papers.acm
  acm-convert links.tsv --where 'score>=700' --nodes proteins.xlsx -o proteins.acm
  acm-convert films.csv --link-by cast --weight-by-count -o films.acm
  xzcat edges.txt.xz | acm-convert - --memory 1G -o huge.acm";

const KINDS: &str = "Attributes";
const TIES: &str = "Weights and two-mode data";
const LAYOUT: &str = "Reading";

/// Converts a network and its node attributes to an .acm file for `acm mine`
#[derive(Debug, Parser)]
#[command(name = "acm-convert", version, after_help = EXAMPLES, arg_required_else_help = true)]
pub(crate) struct Program {
    /// A table of edges (CSV, TSV, spaces, Parquet, a workbook), or a GraphML, GML, GEXF, JSON, SIF, Pajek,
    /// METIS, Matrix Market, MATLAB or NumPy file; plain, gzip, zstd or as data.zip/edges.csv; - for
    /// standard input
    input: PathBuf,

    /// The file to write; it appears whole or not at all
    #[arg(short, long, value_name = "GRAPH.acm")]
    output: PathBuf,

    /// Stay within this much memory, such as 512M or 2G, by using temporary files
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    memory: Option<u64>,

    /// Where --memory puts its temporary files [default: the output's folder]
    #[arg(long, value_name = "FOLDER", requires = "memory")]
    temp_dir: Option<PathBuf>,

    #[command(flatten)]
    conversion: ConvertArgs,

    #[command(flatten)]
    session: SessionArgs,
}

#[derive(Debug, Args)]
#[command(next_help_heading = KINDS)]
struct Flags {
    /// A node table (CSV, TSV, spaces, Parquet, a workbook, a matrix, or JSON); repeat it to join
    /// several by id
    #[arg(long, value_name = "FILE")]
    nodes: Vec<PathBuf>,

    /// Names, one per line, for the columns of a node table that has no header
    #[arg(long, value_name = "FILE")]
    column_names: Option<PathBuf>,

    /// Columns of quantities
    #[arg(long, value_name = "COLS", value_delimiter = ',')]
    numerical: Vec<String>,

    /// Columns of yes and no
    #[arg(long, value_name = "COLS", value_delimiter = ',')]
    binary: Vec<String>,

    /// Columns of labels or codes
    #[arg(long, value_name = "COLS", value_delimiter = ',')]
    categorical: Vec<String>,

    /// Columns to leave out
    #[arg(long, value_name = "COLS", value_delimiter = ',')]
    ignore: Vec<String>,

    /// Columns that list tags, such as Action|Sci-Fi; each tag becomes a binary attribute
    #[arg(long, value_name = "COLS", value_delimiter = ',')]
    tags: Vec<String>,

    /// What separates tags [default: one of | ; ,]
    #[arg(long, value_name = "CHAR", value_parser = parse_character)]
    tag_separator: Option<char>,

    /// A text column whose N most useful words become binary attributes [default N: 400]
    #[arg(long, value_name = "COL[=N]", value_parser = parse_keywords)]
    keywords: Vec<(String, usize)>,

    /// Numerical columns to compare by logarithm, for heavy tails
    #[arg(long, value_name = "COLS", value_delimiter = ',')]
    log: Vec<String>,

    /// Numerical columns to compare by rank
    #[arg(long, value_name = "COLS", value_delimiter = ',')]
    rank: Vec<String>,

    /// Further cells that mean "no value", such as 0 in every column or dorm=0 in one
    #[arg(long, value_name = "[COL=]VALUE", value_delimiter = ',', allow_negative_numbers = true)]
    missing: Vec<String>,

    /// Cells that are values though they look missing, such as country=NA
    #[arg(long, value_name = "[COL=]VALUE", value_delimiter = ',')]
    not_missing: Vec<String>,

    /// The column to show beside each id [default: a column of names]
    #[arg(long, value_name = "COL")]
    label: Option<String>,

    /// Keep this column or edge attribute as the weight; of a matrix, its entries. Repeats add up
    #[arg(long, value_name = "COL", help_heading = TIES)]
    weight: Option<String>,

    /// Weigh each edge by the rows that name it or, with --project and --link-by, by the values shared
    #[arg(long, help_heading = TIES)]
    weight_by_count: bool,

    /// In a table of pairs such as paper,author: this column's values are the nodes, tied if they share a
    /// value of the other. Of an incidence matrix: rows or columns
    #[arg(long, value_name = "COL", help_heading = TIES)]
    project: Option<String>,

    /// Tie the rows that share a value, or an item of a list, in these columns; the others are attributes
    #[arg(long, value_name = "COLS", value_delimiter = ',', help_heading = TIES)]
    link_by: Vec<String>,

    /// Make no ties from a value that more than N nodes share
    #[arg(long, value_name = "N", help_heading = TIES)]
    max_group: Option<usize>,

    /// Stop if shared values could make more than N edges [default: 250000000]
    #[arg(long, value_name = "N", help_heading = TIES)]
    max_edges: Option<u64>,

    /// In a table with many rows for each node, make each value of COL an attribute: the node's number of
    /// rows with it, or their sum of AMOUNT
    #[arg(long, value_name = "COL[=AMOUNT]", value_delimiter = ',', help_heading = TIES)]
    count: Vec<String>,

    /// The edge list's column of first ends, by name or position from 1
    #[arg(long, value_name = "COL", help_heading = LAYOUT)]
    source: Option<String>,

    /// The edge list's column of second ends, or several, as in friend1,friend2,friend3
    #[arg(long, value_name = "COLS", help_heading = LAYOUT)]
    target: Option<String>,

    /// Keep only the rows of the edge list that meet this, such as 'score>=700' or 'kind!=reply'; may be
    /// repeated
    #[arg(long, value_name = "CONDITION", help_heading = LAYOUT)]
    r#where: Vec<String>,

    /// Keep the two ends apart as two kinds of node, such as author 3 and paper 3
    #[arg(long, help_heading = LAYOUT)]
    two_mode: bool,

    /// Join the node tables by the order of their rows, not by ids
    #[arg(long, help_heading = LAYOUT)]
    row_order: bool,

    /// Add this to the node tables' ids, as when they count from 0 and the edges from 1
    #[arg(long, value_name = "N", allow_negative_numbers = true, help_heading = LAYOUT)]
    id_offset: Option<i64>,

    /// The node tables' column of ids, or the attribute that names a graph file's nodes
    #[arg(long, value_name = "COL", help_heading = LAYOUT)]
    id: Option<String>,

    /// What to do about a node that is listed twice with different values [default: refuse]
    #[arg(long, value_name = "RULE", value_parser = one_of::<Duplicates>(Duplicates::NAMES), help_heading = LAYOUT)]
    duplicates: Option<Duplicates>,

    /// The main input's format
    #[arg(long, value_name = "FORMAT", value_parser = one_of::<Format>(Format::NAMES), help_heading = LAYOUT)]
    input_format: Option<Format>,

    /// The workbook's sheet of edges, by name or position from 1
    #[arg(long, value_name = "SHEET", help_heading = LAYOUT)]
    edge_sheet: Option<String>,

    /// The workbook's sheet of nodes
    #[arg(long, value_name = "SHEET", help_heading = LAYOUT)]
    node_sheet: Option<String>,

    /// The encoding of text without a byte-order mark, such as windows-1252 or gbk
    #[arg(long, value_name = "NAME", help_heading = LAYOUT)]
    encoding: Option<String>,

    /// What separates cells: a character, tab or space
    #[arg(long, value_name = "CHAR", value_parser = parse_character, help_heading = LAYOUT)]
    delimiter: Option<char>,

    /// Take double quotes as ordinary characters
    #[arg(long, help_heading = LAYOUT)]
    no_quotes: bool,

    /// Whether the edge list starts with column names
    #[arg(long, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true, help_heading = LAYOUT)]
    edge_header: Option<bool>,

    /// Whether the node tables start with column names
    #[arg(long, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true, help_heading = LAYOUT)]
    node_header: Option<bool>,

    /// The decimal mark: . or ,
    #[arg(long, value_name = "CHAR", value_parser = parse_character, help_heading = LAYOUT)]
    decimal: Option<char>,

    /// Whether 01/02/2024 starts with the day or the month
    #[arg(long, value_name = "ORDER", value_parser = one_of::<DateOrder>(DateOrder::NAMES), help_heading = LAYOUT)]
    date_order: Option<DateOrder>,
}

/// The conversion flags, both as options and as the user gave them.
#[derive(Debug)]
pub(crate) struct ConvertArgs {
    pub(crate) options: Options,
    /// The files that the flags name.
    pub(crate) files: Vec<PathBuf>,
    pub(crate) words: Vec<String>,
}

impl Args for ConvertArgs {
    fn augment_args(command: Command) -> Command {
        Flags::augment_args(command)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Flags::augment_args_for_update(command)
    }
}

impl FromArgMatches for ConvertArgs {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let flags = Flags::from_arg_matches(matches)?;
        let files = flags.nodes.iter().chain(&flags.column_names).cloned().collect();
        Ok(Self { files, options: flags.into_options(), words: given_words(matches) })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|updated| *self = updated)
    }
}

fn given_words(matches: &ArgMatches) -> Vec<String> {
    let mut words = Vec::new();
    for flag in Flags::augment_args(Command::new("")).get_arguments() {
        let id = flag.get_id().as_str();
        let is_given = matches.value_source(id) == Some(ValueSource::CommandLine);
        for values in matches.get_raw_occurrences(id).into_iter().flatten().filter(|_| is_given) {
            words.push(format!("--{}", flag.get_long().unwrap_or(id)));
            if flag.get_action().takes_values() {
                words.push(values.map(|value| value.to_string_lossy()).collect::<Vec<_>>().join(","));
            }
        }
    }
    words
}

impl Flags {
    fn into_options(self) -> Options {
        let mut options = Options::default();
        options.nodes = self.nodes.iter().map(|path| input(path)).collect();
        options.column_names = self.column_names.as_deref().map(input);
        options.duplicates = self.duplicates.unwrap_or_default();
        macro_rules! copy {
            ($($field:ident)+) => { $(options.$field = self.$field;)+ };
        }
        copy!(numerical binary categorical ignore tags tag_separator keywords log rank missing not_missing);
        copy!(label source target id input_format encoding delimiter no_quotes edge_header node_header);
        copy!(decimal date_order r#where two_mode row_order id_offset edge_sheet node_sheet);
        copy!(weight weight_by_count project link_by max_group max_edges count);
        options
    }
}

/// Runs `acm-convert`.
pub fn main() -> ExitCode {
    let program: Program = parse_args();
    let mut options = program.conversion.options;
    (options.memory, options.temp_dir) = (program.memory, program.temp_dir);
    Session::run(&program.session, |session| {
        let (input, output) = (input(&program.input), &program.output);
        if output == "-" {
            return Err(Failure::usage("an .acm file cannot go to standard output; name a file"));
        }
        let summary =
            session.watch(|monitor| acm_convert::convert_to_file(&input, output, &options, monitor))?;
        report(&summary, session);
        if summary.attributes == 0 && summary.columns.is_empty() {
            session.note("There are no attributes to mine by; add a node table with --nodes.");
        }
        session.note(format_args!("wrote       {}", output.display()));
        Ok(())
    })
}

pub(crate) fn input(path: &Path) -> Input {
    if path == "-" { Input::Stdin } else { Input::Path(path.to_owned()) }
}

pub(crate) fn report(summary: &Summary, session: &Session) {
    session.note(summary);
    summary.warnings.iter().for_each(|warning| session.warn(warning));
}

impl From<ConvertError> for Failure {
    fn from(error: ConvertError) -> Self {
        match error.kind() {
            ErrorKind::Options => Self::usage(error),
            ErrorKind::Cancelled => Self::Interrupted,
            _ => Self::file(error),
        }
    }
}

fn one_of<T>(names: &'static [&'static str]) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err = ConvertError> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names).try_map(|name| name.parse::<T>())
}

fn parse_character(text: &str) -> Result<char, &'static str> {
    match text {
        "tab" | "\\t" => Ok('\t'),
        "space" => Ok(' '),
        _ => text.parse().map_err(|_| "give one character, tab or space"),
    }
}

fn parse_keywords(text: &str) -> Result<(String, usize), &'static str> {
    match text.rsplit_once(['=', ':']).and_then(|(column, count)| Some((column, count.parse().ok()?))) {
        Some((_, 0)) => Err("keep at least 1 word"),
        Some((column, count)) => Ok((column.to_owned(), count)),
        None => Ok((text.to_owned(), Options::DEFAULT_KEYWORDS)),
    }
}

/// `512M`, `1.5G` or `2GiB`, in powers of 1024.
fn parse_size(text: &str) -> Result<u64, &'static str> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let unit = unit.to_ascii_uppercase();
    let power = ["", "K", "M", "G", "T"].iter().position(|&name| name == unit.trim_end_matches(['I', 'B']));
    match (number.trim().parse::<f64>(), power) {
        (Ok(number @ 0.0..), Some(power)) => Ok((number * 1024f64.powi(power as i32)) as u64),
        _ => Err("give a size such as 512M or 2G"),
    }
}
