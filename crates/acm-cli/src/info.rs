//! `acm info`. Without `--verify` it reads nothing that grows with the number of nodes or edges.

use std::cmp::Reverse;
use std::io::{self, Write};

use acm_graph::{Attribute, Categorical, Graph, Scaling, Values, WeightScale};
use acm_report::text::{Align, Columns, counted, number, percent, shorten, thousands};
use indicatif::HumanBytes;
use serde::Serialize;

use crate::input::GraphInput;
use crate::output::TableOrJson;
use crate::{Failure, Session};

const EXAMPLES: &str = "\
Examples:
  acm info network.acm
  acm info network.acm --verify
  acm info network.acm --format json";

const COMMONEST_SHOWN: usize = 3;
/// Ranking more categories than this would make the time depend on the graph's size.
const MAX_CATEGORIES_RANKED: u32 = 1 << 14;

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct InfoArgs {
    /// Read the whole file, check its checksums and every rule of the format, and count degrees
    #[arg(long)]
    verify: bool,

    #[command(flatten)]
    output: TableOrJson,

    #[command(flatten)]
    input: GraphInput,
}

pub(crate) fn run(args: &InfoArgs, session: &Session) -> Result<(), Failure> {
    let output = args.output.create(&args.input.files())?;
    let graph = args.input.open(session)?;
    if args.verify {
        session.watch(|monitor| {
            monitor.begin("verifying", 0);
            graph.verify()
        })?;
    }
    let (info, styled) = (Info::new(&graph, args.verify), output.is_styled());
    output.write(session, |out| match args.output.is_json() {
        true => crate::output::write_json(out, &info),
        false => info.write_table(out, styled),
    })
}

#[derive(Serialize)]
struct Info<'g> {
    nodes: usize,
    edges: u64,
    weights: Option<Weights>,
    bytes: usize,
    format_version: u32,
    fingerprint: String,
    verified: bool,
    #[serde(flatten)]
    degrees: Option<Degrees>,
    attributes: Vec<AttributeInfo<'g>>,
}

#[derive(Serialize)]
struct Weights {
    min: f64,
    max: f64,
    mean: f64,
}

#[derive(Serialize)]
struct Degrees {
    max_degree: usize,
    isolated_nodes: usize,
}

#[derive(Serialize)]
struct AttributeInfo<'g> {
    name: &'g str,
    kind: &'static str,
    present: usize,
    #[serde(flatten)]
    values: ValuesInfo<'g>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum ValuesInfo<'g> {
    Numerical { min: Option<f64>, max: Option<f64>, scaling: &'static str },
    Categorical { categories: u32, commonest: Vec<Category<'g>> },
    Binary {},
}

#[derive(Serialize)]
struct Category<'g> {
    label: &'g str,
    nodes: usize,
}

impl<'g> Info<'g> {
    fn new(graph: &'g Graph, verified: bool) -> Self {
        let degrees = || (0..graph.node_count() as u32).map(|node| graph.neighbors(node).len());
        Self {
            nodes: graph.node_count(),
            edges: graph.edge_count(),
            weights: graph.weight_scale().map(|WeightScale { min, max, mean, .. }| Weights {
                min,
                max,
                mean,
            }),
            bytes: graph.as_bytes().len(),
            format_version: graph.format_version(),
            fingerprint: format!("{:016x}", graph.fingerprint()),
            verified,
            degrees: verified.then(|| Degrees {
                max_degree: degrees().max().unwrap_or(0),
                isolated_nodes: degrees().filter(|&degree| degree == 0).count(),
            }),
            attributes: graph.attributes().map(AttributeInfo::new).collect(),
        }
    }

    fn write_table(&self, out: &mut dyn Write, styled: bool) -> io::Result<()> {
        let mean_degree = 2.0 * self.edges as f64 / self.nodes.max(1) as f64;
        writeln!(out, "nodes       {}", thousands(self.nodes as u64))?;
        writeln!(out, "edges       {}", thousands(self.edges))?;
        if let Some(Weights { min, max, mean }) = self.weights {
            writeln!(out, "weights     {} to {}, mean {}", number(min, 4), number(max, 4), number(mean, 4))?;
        }
        write!(out, "degree      mean {}", number(mean_degree, 3))?;
        if let Some(Degrees { max_degree, isolated_nodes }) = self.degrees {
            let isolated = counted(isolated_nodes as u64, "isolated node", "isolated nodes");
            write!(out, ", greatest {}, {isolated}", thousands(max_degree as u64))?;
        }
        writeln!(out, "\nattributes  {}", thousands(self.attributes.len() as u64))?;
        let (size, version) = (HumanBytes(self.bytes as u64), self.format_version);
        writeln!(out, "file        {size}, format version {version}, fingerprint {}", self.fingerprint)?;
        if self.verified {
            writeln!(out, "verified    all checksums and rules of the format hold")?;
        }
        if self.attributes.is_empty() {
            return Ok(());
        }
        let mut table = Columns::new([
            ("attribute", Align::Left),
            ("kind", Align::Left),
            ("present", Align::Right),
            ("share", Align::Right),
            ("values", Align::Left),
        ]);
        let share = |count: usize| percent(count as f64 / self.nodes.max(1) as f64);
        for attribute in &self.attributes {
            table.push([
                attribute.name.to_owned(),
                attribute.kind.to_owned(),
                thousands(attribute.present as u64),
                share(attribute.present),
                attribute.values.describe(share),
            ]);
        }
        writeln!(out)?;
        table.write(out, styled)
    }
}

impl<'g> AttributeInfo<'g> {
    fn new(attribute: Attribute<'g>) -> Self {
        let values = match attribute.values {
            Values::Numerical(column) => {
                let (min, max) = (attribute.present > 0).then(|| column.range()).unzip();
                ValuesInfo::Numerical { min, max, scaling: column.scaling().name() }
            }
            Values::Categorical(column) => {
                ValuesInfo::Categorical { categories: column.label_count(), commonest: commonest(&column) }
            }
            Values::Binary(_) => ValuesInfo::Binary {},
        };
        Self { name: attribute.name, kind: attribute.kind().name(), present: attribute.present, values }
    }
}

fn commonest<'g>(column: &Categorical<'g>) -> Vec<Category<'g>> {
    if column.label_count() > MAX_CATEGORIES_RANKED {
        return Vec::new();
    }
    let mut codes: Vec<u32> = (1..=column.label_count()).collect();
    codes.sort_by_key(|&code| Reverse(column.count(code)));
    let category = |&code| Some(Category { label: column.label(code)?, nodes: column.count(code) });
    codes.iter().take(COMMONEST_SHOWN).filter_map(category).collect()
}

impl ValuesInfo<'_> {
    fn describe(&self, share: impl Fn(usize) -> String) -> String {
        match self {
            Self::Numerical { min: Some(min), max: Some(max), scaling } => {
                let range = format!("{} to {}", number(*min, 4), number(*max, 4));
                if *scaling == Scaling::Linear.name() { range } else { format!("{range}, {scaling} scale") }
            }
            Self::Categorical { categories, commonest } => {
                let mut text = counted((*categories).into(), "category", "categories");
                for (index, Category { label, nodes }) in commonest.iter().enumerate() {
                    let separator = if index == 0 { ':' } else { ',' };
                    text += &format!("{separator} {} ({})", shorten(label, 24), share(*nodes));
                }
                let has_more = (1..*categories as usize).contains(&commonest.len());
                if has_more { text + ", …" } else { text }
            }
            _ => String::new(),
        }
    }
}
