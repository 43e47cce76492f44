//! What the caller can say about the input. Each field is the command-line flag of the same name.

use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

use crate::Input;
use crate::error::{ConvertError, Result, quoted};

/// Overrides for what is otherwise recognised by content.
///
/// In lists of columns, `*` stands for all that are not named elsewhere. A name that matches no column
/// exactly may differ in letter case, spaces and punctuation.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// Node tables, joined by id.
    pub nodes: Vec<Input>,
    /// Names, one per line, for the columns of a node table that has no header.
    pub column_names: Option<Input>,
    /// Columns of quantities.
    pub numerical: Vec<String>,
    /// Columns of something that a node holds (yes, true, not zero) or does not.
    pub binary: Vec<String>,
    /// Columns of labels or codes.
    pub categorical: Vec<String>,
    /// Columns to leave out.
    pub ignore: Vec<String>,
    /// Columns whose cells list tags, each of which becomes a binary attribute.
    pub tags: Vec<String>,
    /// What separates the tags in a cell.
    pub tag_separator: Option<char>,
    /// Columns of text, each with the number of its keywords to keep as binary attributes.
    pub keywords: Vec<(String, usize)>,
    /// Numerical columns to compare by their logarithm. Here `*` stands for all numerical columns.
    pub log: Vec<String>,
    /// Numerical columns to compare by their rank. Here `*` stands for all numerical columns.
    pub rank: Vec<String>,
    /// Further cells that mean "no value": `0` in every column, or `dorm=0` in one.
    pub missing: Vec<String>,
    /// Cells that are values though they look missing: `NA`, or `country=NA`.
    pub not_missing: Vec<String>,
    /// The edge list's column of first ends, by name or position from 1.
    pub source: Option<String>,
    /// The edge list's column of second ends, by name or position from 1, or several with commas between.
    pub target: Option<String>,
    /// Conditions that a row of the main table must meet, such as `score>=700` or `kind!=reply`.
    pub r#where: Vec<String>,
    /// Whether the two ends are different kinds of node, each numbered by itself.
    pub two_mode: bool,
    /// The column or edge attribute that holds the weights. A matrix has only its entries, under any name.
    pub weight: Option<String>,
    /// Whether an edge weighs as much as the rows that name it or, in a projection, the values that its ends
    /// share.
    pub weight_by_count: bool,
    /// The column whose values are the nodes, tied if they share a value of the other. Of an incidence
    /// matrix, `rows` or `columns`.
    pub project: Option<String>,
    /// The columns in which a shared value, or item of a list, ties two nodes. Without
    /// [`project`](Self::project), each row of the main table is a node.
    pub link_by: Vec<String>,
    /// Leaves out of a projection the values that more nodes than this share.
    pub max_group: Option<usize>,
    /// The most edges that a projection may come to, in place of [`Self::DEFAULT_MAX_EDGES`].
    pub max_edges: Option<u64>,
    /// Columns of a table with many rows for each node. Each value becomes a numerical attribute: the number
    /// of the node's rows that have it or, with `venue=papers`, their sum of another column.
    pub count: Vec<String>,
    /// Whether the node tables have a row for each node in order, in place of ids.
    pub row_order: bool,
    /// What to add to the node tables' ids to get those of the edges.
    pub id_offset: Option<i64>,
    /// The node tables' column of ids, by name or position from 1.
    ///
    /// If a graph file's nodes have an attribute of this name, it replaces the file's own ids.
    pub id: Option<String>,
    /// The column to show for each node beside its id.
    pub label: Option<String>,
    /// What to do about a node that one table lists twice with different values.
    pub duplicates: Duplicates,
    /// The format of the main input.
    pub input_format: Option<Format>,
    /// The workbook's sheet of edges, by name or position from 1.
    pub edge_sheet: Option<String>,
    /// The workbook's sheet of nodes, by name or position from 1.
    pub node_sheet: Option<String>,
    /// The encoding of text without a byte-order mark, by its WHATWG label, such as `windows-1252`.
    pub encoding: Option<String>,
    /// The ASCII character between cells. A space stands for any run of spaces and tabs.
    pub delimiter: Option<char>,
    /// Whether double quotes in delimited text are ordinary characters.
    pub no_quotes: bool,
    /// Whether the edge list starts with column names.
    pub edge_header: Option<bool>,
    /// Whether the node tables start with column names.
    pub node_header: Option<bool>,
    /// The decimal mark: `.` or `,`.
    pub decimal: Option<char>,
    /// How to read dates such as `01/02/2024`.
    pub date_order: Option<DateOrder>,
    /// A cap in bytes on the memory for converting; what does not fit goes to temporary files.
    pub memory: Option<u64>,
    /// Where those files go. The default is the output's folder, or else the system's.
    pub temp_dir: Option<PathBuf>,
}

impl Options {
    /// How many keywords a text column gives when the user names no number.
    pub const DEFAULT_KEYWORDS: usize = 400;

    /// The most edges that a projection may come to when the user names no number. They take 2 GB.
    pub const DEFAULT_MAX_EDGES: u64 = 250_000_000;

    /// Whether the edges are to be made from shared values.
    pub(crate) fn is_projection(&self) -> bool {
        self.project.is_some() || !self.link_by.is_empty()
    }

    /// Every input besides the main one.
    pub(crate) fn inputs(&self) -> impl Iterator<Item = &Input> {
        self.nodes.iter().chain(&self.column_names)
    }

    pub(crate) fn check(&self) -> Result<()> {
        let require = |holds: bool, rule: &str| if holds { Ok(()) } else { Err(ConvertError::options(rule)) };
        let separates = |c: char| c == '\t' || c == ' ' || (c.is_ascii_punctuation() && c != '"');
        require(
            self.delimiter.is_none_or(separates),
            "--delimiter must be a tab, a space or ASCII punctuation",
        )?;
        require(
            self.weight.is_none() || !self.is_projection(),
            "the ties of --project and --link-by have no column of weights; --weight-by-count weighs them by the number of values shared",
        )?;
        require(self.weight.is_none() || !self.weight_by_count, "give either --weight or --weight-by-count")?;
        require(
            !self.is_projection() || (self.source.is_none() && self.target.is_none() && !self.two_mode),
            "--project names the nodes and --link-by what they share, so --source, --target and --two-mode do not apply",
        )?;
        require(
            self.is_projection() || (self.max_group.is_none() && self.max_edges.is_none()),
            "--max-group and --max-edges apply only with --project or --link-by",
        )?;
        require(self.max_group.is_none_or(|most| most >= 2), "--max-group must be 2 or more")?;
        require(matches!(self.decimal, None | Some('.' | ',')), "--decimal must be . or ,")?;
        require(
            !self.row_order || (self.id.is_none() && self.id_offset.is_none()),
            "--row-order joins without ids, so it goes with neither --id nor --id-offset",
        )?;
        require(self.keywords.iter().all(|(_, count)| *count > 0), "--keywords must keep at least 1 word")
    }
}

/// Defines an enum together with the words that name its variants in flags.
macro_rules! choices {
    ($(#[$about:meta])* $name:ident { $($(#[$meta:meta])* $variant:ident = $word:literal,)+ }) => {
        $(#[$about])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$meta])* $variant,)+
        }

        impl $name {
            /// The words that [`FromStr`] reads and [`Display`](fmt::Display) writes.
            pub const NAMES: &[&str] = &[$($word),+];
        }

        impl fmt::Display for $name {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                formatter.pad(Self::NAMES[*self as usize])
            }
        }

        impl FromStr for $name {
            type Err = ConvertError;

            fn from_str(word: &str) -> Result<Self> {
                match word {
                    $($word => Ok(Self::$variant),)+
                    _ => Err(ConvertError::options(format!(
                        "{} is not one of {}", quoted(word), Self::NAMES.join(", ")
                    ))),
                }
            }
        }
    };
}

choices! {
    /// The formats that the main input can have.
    Format {
        /// A table with one edge per row.
        EdgeList = "edge-list",
        /// A table with a node and all its neighbours in each row.
        AdjacencyList = "adjacency-list",
        /// A square table, with or without ids along the top and down the side.
        AdjacencyMatrix = "adjacency-matrix",
        /// A Parquet table with one edge per row.
        Parquet = "parquet",
        /// GraphML.
        GraphMl = "graphml",
        /// Graph Modelling Language.
        Gml = "gml",
        /// Gephi's GEXF.
        Gexf = "gexf",
        /// Matrix Market.
        MatrixMarket = "matrix-market",
        /// Pajek's `.net`.
        Pajek = "pajek",
        /// METIS.
        Metis = "metis",
        /// MATLAB 5, as in Facebook100.
        Matlab = "matlab",
        /// A table with a node in one cell and a list of its neighbours in another.
        TargetLists = "target-lists",
        /// A table with two rows for each edge, which give its key and one of its ends.
        PairedRows = "paired-rows",
        /// Cytoscape's simple interaction format: a node, a type, and neighbours.
        Sif = "sif",
        /// JSON with lists of nodes and links, as NetworkX, D3 and Cytoscape write it.
        NodeLink = "node-link",
        /// A NumPy `.npy` array.
        NumPy = "numpy",
    }
}

impl Format {
    /// Whether it says how a table is laid out, whatever kind of file holds the table.
    pub(crate) fn is_layout(self) -> bool {
        use Format::{AdjacencyList, AdjacencyMatrix, EdgeList, PairedRows, Sif, TargetLists};
        matches!(self, EdgeList | AdjacencyList | AdjacencyMatrix | TargetLists | PairedRows | Sif)
    }
}

choices! {
    /// Which of day and month comes first in a date that ends with the year.
    DateOrder {
        /// `01/02/2024` is in February.
        DayFirst = "dmy",
        /// `01/02/2024` is in January.
        MonthFirst = "mdy",
    }
}

choices! {
    /// What to do about a node that one table lists twice with different values.
    #[derive(Default)]
    Duplicates {
        /// Fail, naming both rows.
        #[default]
        Refuse = "refuse",
        /// Keep its first row.
        First = "first",
        /// Keep its last row.
        Last = "last",
    }
}
