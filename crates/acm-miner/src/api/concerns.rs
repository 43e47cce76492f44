//! Concerns as text (`major=56,dorm`) and as indices into a graph.

use std::fmt;

use acm_graph::{Attribute, Categorical, Graph, Values};

use crate::api::{Concern, MineError};

/// Names that are less alike than this are not offered as corrections.
const LEAST_LIKENESS: f64 = 0.3;

/// A [`Concern`] in terms of one graph.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Resolved {
    pub attribute: u32,
    pub wanted: Option<Wanted>,
}

/// The value that a community must share.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Wanted {
    Category(u32),
    /// Inclusive and in original units; an open end is infinite.
    Range {
        low: f64,
        high: f64,
    },
}

impl Concern {
    /// Reads a list such as `major=56,dorm` or `age=20..30`, and checks it against the graph.
    ///
    /// A name or label may contain commas, spaces and `=`: the longest one that the graph has is taken.
    /// Double quotes settle any doubt, with `""` for a quote inside them.
    ///
    /// # Errors
    ///
    /// If the text is no such list, as when a quote is left open.
    pub fn parse_list(text: &str, graph: &Graph) -> Result<Vec<Self>, MineError> {
        let mut concerns = Vec::new();
        let mut rest = text;
        loop {
            rest = rest.trim_start_matches(|c: char| c == ',' || c.is_whitespace());
            if rest.is_empty() {
                return resolve(graph, &concerns).map(|_| concerns);
            }
            let attribute = take_field(&mut rest, &[',', '='], |name| graph.find_attribute(name).is_some());
            let values = find_attribute(graph, &attribute)?.values;
            let value = rest.strip_prefix('=').map(|after| {
                rest = after.trim_start();
                take_field(&mut rest, &[','], |label| match values {
                    Values::Categorical(column) => column.find_label(label).is_some(),
                    _ => false,
                })
            });
            concerns.push(Self { attribute, value });
        }
    }

    /// The text that [`Concern::parse_list`] reads back as `concerns`, with quotes only if it needs them.
    pub fn format_list(concerns: &[Self], graph: &Graph) -> String {
        let join = |field: fn(&str) -> String| {
            concerns.iter().map(|concern| concern.spell(field)).collect::<Vec<_>>().join(",")
        };
        let bare = join(str::to_owned);
        if Self::parse_list(&bare, graph).is_ok_and(|read| read == concerns) { bare } else { join(quote) }
    }

    fn spell(&self, field: fn(&str) -> String) -> String {
        match &self.value {
            Some(value) => format!("{}={}", field(&self.attribute), field(value)),
            None => field(&self.attribute),
        }
    }
}

/// `dorm` or `major=56`, quoting a name or label that holds a separator.
impl fmt::Display for Concern {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&self.spell(|text| {
            let plain = !text.is_empty() && text.trim() == text && !text.contains([',', '=', '"']);
            if plain { text.to_owned() } else { quote(text) }
        }))
    }
}

fn quote(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}

/// Takes a quoted field from the start of `rest`, or else the longest `known` text that ends at one of
/// the `separators`, or else all before the first of them.
fn take_field(rest: &mut &str, separators: &[char], known: impl Fn(&str) -> bool) -> String {
    if let Some((field, after)) = split_quoted(rest)
        && (after.is_empty() || after.starts_with(separators))
    {
        *rest = after;
        return field;
    }
    let text = *rest;
    let ends = || text.match_indices(separators).map(|(end, _)| end).chain([text.len()]);
    let longest = ends().rfind(|&end| known(text[..end].trim_end()));
    let (field, after) = text.split_at(longest.or_else(|| ends().next()).unwrap_or(text.len()));
    *rest = after;
    field.trim_end().to_owned()
}

/// The contents of the quotes that `text` starts with, and what follows them.
fn split_quoted(text: &str) -> Option<(String, &str)> {
    let mut field = String::new();
    let mut rest = text.strip_prefix('"')?;
    loop {
        let (part, after) = rest.split_once('"')?;
        field.push_str(part);
        let Some(inside) = after.strip_prefix('"') else { return Some((field, after.trim_start())) };
        field.push('"');
        rest = inside;
    }
}

/// Looks up each concern's attribute and value, in order.
pub(crate) fn resolve(graph: &Graph, concerns: &[Concern]) -> Result<Vec<Resolved>, MineError> {
    let mut resolved: Vec<Resolved> = Vec::with_capacity(concerns.len());
    for concern in concerns {
        let attribute = find_attribute(graph, &concern.attribute)?;
        if resolved.iter().any(|earlier| earlier.attribute == attribute.index) {
            let reason = format!("attribute {:?} is concerned twice; name it once", attribute.name);
            return Err(MineError::InvalidQuery { reason });
        }
        let wanted = match &concern.value {
            Some(value) => wanted(attribute.values, value).map_err(|remedy| MineError::InvalidValue {
                attribute: concern.attribute.clone(),
                value: value.clone(),
                remedy,
            })?,
            None => None,
        };
        resolved.push(Resolved { attribute: attribute.index, wanted });
    }
    Ok(resolved)
}

fn find_attribute<'g>(graph: &'g Graph, name: &str) -> Result<Attribute<'g>, MineError> {
    graph.find_attribute(name).ok_or_else(|| MineError::UnknownAttribute {
        name: name.to_owned(),
        nearest: nearest(name, graph.attributes().map(|attribute| attribute.name)).map(str::to_owned),
    })
}

/// The constraint that `value` puts on an attribute, or what to write instead.
fn wanted(values: Values<'_>, value: &str) -> Result<Option<Wanted>, String> {
    match values {
        Values::Categorical(column) => match column.find_label(value) {
            Some(code) => Ok(Some(Wanted::Category(code))),
            None => Err(label_remedy(column, value)),
        },
        Values::Numerical(column) => {
            let (min, max) = column.range();
            match parse_range(value) {
                None => Err(format!("it is numerical; give a number or a range such as {min}..{max}")),
                Some((low, high)) if low > high => Err(format!("put the lower end first: {high}..{low}")),
                Some((low, high)) if high < min || low > max => {
                    Err(format!("its values lie between {min} and {max}"))
                }
                Some((low, high)) => Ok(Some(Wanted::Range { low, high })),
            }
        }
        Values::Binary(_) if ["1", "true", "yes"].iter().any(|held| value.eq_ignore_ascii_case(held)) => {
            Ok(None)
        }
        Values::Binary(_) => Err("it is binary, so nodes share it only by holding it; leave the value out, \
                                  or convert the attribute as categorical"
            .to_owned()),
    }
}

fn parse_range(text: &str) -> Option<(f64, f64)> {
    let number = |text: &str| text.trim().parse().ok().filter(|number: &f64| number.is_finite());
    let bound = |text: &str, open| if text.trim().is_empty() { Some(open) } else { number(text) };
    match text.split_once("..") {
        Some((low, high)) => Some((bound(low, f64::NEG_INFINITY)?, bound(high, f64::INFINITY)?)),
        None => number(text).map(|only| (only, only)),
    }
}

fn label_remedy(column: Categorical<'_>, value: &str) -> String {
    let labels = || (1..=column.label_count()).filter_map(|code| column.label(code));
    if value.contains("..") && parse_range(value).is_some() {
        return "it is categorical; give one label, or convert it as numerical to use a range".to_owned();
    }
    if let Some(label) = nearest(value, labels()) {
        return format!("no node has it; did you mean {label:?}?");
    }
    let samples: Vec<String> = labels().take(5).map(|label| format!("{label:?}")).collect();
    match samples.is_empty() {
        true => "no node has any value for it".to_owned(),
        false => format!("no node has it; its labels include {}", samples.join(", ")),
    }
}

/// The first of the names that are most like `typed`, ignoring case.
fn nearest<'n>(typed: &str, names: impl Iterator<Item = &'n str>) -> Option<&'n str> {
    let typed = typed.to_lowercase();
    let likeness = |name: &str| {
        let name = name.to_lowercase();
        let spelling = strsim::normalized_damerau_levenshtein(&typed, &name);
        // A part of a long name is a better hint than its spelling alone would say.
        if typed.len() >= 3 && name.contains(&typed) { spelling.midpoint(1.0) } else { spelling }
    };
    names
        .map(|name| (likeness(name), name))
        .filter(|&(likeness, _)| likeness >= LEAST_LIKENESS)
        .min_by(|a, b| b.0.total_cmp(&a.0))
        .map(|(_, name)| name)
}
