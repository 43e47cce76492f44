//! Finds columns by their names, in tables of every source.

mod hints;

pub(crate) use self::hints::{
    Hint, ends_like_id, hint, is_circumstance, is_measure, is_subtotal, is_total, tables_called, tells_ties,
    thing,
};
use crate::error::{ConvertError, quoted};
use crate::wording::examples;

/// Names for the two ends of an edge, most telling first.
const END_NAMES: [[&str; 2]; 25] = [
    ["source", "target"],
    ["from", "to"],
    ["src", "dst"],
    ["src", "dest"],
    ["src", "tgt"],
    ["src", "trg"],
    ["source", "destination"],
    ["source", "dest"],
    ["origin", "destination"],
    ["origin", "dest"],
    ["citing", "cited"],
    ["sender", "receiver"],
    ["sender", "recipient"],
    ["follower", "followee"],
    ["follower", "followed"],
    ["caller", "callee"],
    ["ego", "alter"],
    ["user", "friend"],
    ["parent", "child"],
    ["head", "tail"],
    ["start", "end"],
    ["employee", "manager"],
    ["id", "manager"],
    ["id", "parent"],
    ["id", "friend"],
];
/// What may stand before or after those names, as in `FromNodeId`.
const END_AFFIXES: [&str; 9] = ["", "id", "node", "nodeid", "name", "vertex", "user", "userid", "label"];
/// Names for a node table's ids, most telling first.
const ID_NAMES: [&str; 9] = ["id", "nodeid", "node", "vertexid", "vertex", "nodename", "nid", "uid", "key"];
const LABEL_NAMES: [&str; 6] = ["label", "name", "title", "fullname", "displayname", "sharedname"];
const LEAST_LIKENESS: f64 = 0.8;

/// A name without letter case, spaces or punctuation.
pub(crate) fn plain(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The name of a column that has none; `index` counts from 0.
pub(crate) fn by_position(index: usize) -> String {
    format!("column{}", index + 1)
}

/// Whether a flag names a column by its position, as `3` and `column3` do, rather than by a heading.
pub(crate) fn is_position(wanted: &str) -> bool {
    wanted.parse::<usize>().is_ok() || is_by_position(wanted)
}

pub(crate) fn is_by_position(name: &str) -> bool {
    name.strip_prefix("column").is_some_and(|number| number.parse::<usize>().is_ok())
}

/// The row numbers that pandas and R write in front of a table.
pub(crate) fn is_unnamed(name: &str) -> bool {
    name.is_empty() || name == "Unnamed: 0" || name == "__index_level_0__"
}

pub(crate) fn is_id(name: &str) -> bool {
    ID_NAMES.contains(&plain(name).as_str())
}

/// How surely a name means "the text to show": the lower the surer.
pub(crate) fn label_rank(name: &str) -> Option<usize> {
    let name = plain(name);
    LABEL_NAMES.iter().position(|&label| label == name)
}

/// The columns called `wanted`: exactly if there are any, and otherwise by their [`plain`] names.
pub(crate) fn matches(names: &[impl AsRef<str>], wanted: &str) -> Vec<usize> {
    let find = |is_match: &dyn Fn(&str) -> bool| -> Vec<usize> {
        (0..names.len()).filter(|&index| is_match(names[index].as_ref())).collect()
    };
    let (exact, wanted_plain) = (find(&|name| name == wanted), plain(wanted));
    if exact.is_empty() && !wanted_plain.is_empty() {
        find(&|name| plain(name) == wanted_plain)
    } else {
        exact
    }
}

pub(crate) fn unknown_column(names: &[impl AsRef<str>], wanted: &str, flag: &str) -> ConvertError {
    let likeness = |name: &&str| strsim::jaro_winkler(&plain(name), &plain(wanted));
    let nearest = names.iter().map(AsRef::as_ref).rev().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    let remedy = match nearest {
        None => "there are no columns; give a node table with --nodes".to_owned(),
        Some(name) if likeness(&name) >= LEAST_LIKENESS => format!("did you mean {}?", quoted(name)),
        Some(_) => format!("the columns are {}", examples(names)),
    };
    ConvertError::options(format!("{flag} names {}, which is not a column", quoted(wanted))).remedy(remedy)
}

/// The columns whose names say that they are the ends of edges.
pub(crate) fn named_ends(names: &[String]) -> Option<[usize; 2]> {
    // Neo4j adds a space of ids, as in `:START_ID(Person)`.
    let bare = |name: &String| {
        plain(
            name.split_once("_ID(").map_or(name.as_str(), |(end, _)| end).rsplit(':').next().unwrap_or(name),
        )
    };
    let names: Vec<String> =
        names.iter().map(|name| if name.contains("_ID") { bare(name) } else { plain(name) }).collect();
    let find = |wanted: String| names.iter().position(|name| *name == wanted);
    END_NAMES.iter().find_map(|ends| {
        END_AFFIXES.iter().find_map(|affix| {
            let after = || Some([find(format!("{}{affix}", ends[0]))?, find(format!("{}{affix}", ends[1]))?]);
            after().or_else(|| {
                Some([find(format!("{affix}{}", ends[0]))?, find(format!("{affix}{}", ends[1]))?])
            })
        })
    })
}

/// Two columns such as `node_1` and `node_2` or `GeneA` and `GeneB`, and their common stem.
pub(crate) fn numbered_ends(names: &[String]) -> Option<([usize; 2], String)> {
    const SEARCHED: usize = 8;
    let names: Vec<String> = names.iter().take(SEARCHED).map(|name| plain(name)).collect();
    names.iter().enumerate().find_map(|(first, name)| {
        [('1', '2'), ('a', 'b')].into_iter().find_map(|(one, two)| {
            let (stem, suffix) = name.strip_suffix("id").map_or((name.as_str(), ""), |stem| (stem, "id"));
            let stem = stem.strip_suffix(one).filter(|stem| stem.ends_with(char::is_alphabetic))?;
            let second = names.iter().position(|other| *other == format!("{stem}{two}{suffix}"))?;
            Some(([first, second], stem.to_owned()))
        })
    })
}

/// The column of a node table's ids, if its name says so.
pub(crate) fn named_id(names: &[String]) -> Option<usize> {
    // Among words as column names, `key` or `vertex` is more likely a word than the ids.
    const ANYWHERE: usize = 2;
    let names: Vec<String> = names.iter().map(|name| plain(name)).collect();
    let rank = |index: usize| ID_NAMES.iter().position(|&id| id == names[index]);
    let is_at_edge = |index: usize| index <= 1 || index + 1 == names.len();
    let ranked = (0..names.len()).filter_map(|index| Some((rank(index)?, index)));
    ranked.filter(|&(rank, index)| rank < ANYWHERE || is_at_edge(index)).min().map(|(_, index)| index)
}
