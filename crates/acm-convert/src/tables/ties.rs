//! Notices a further column of an edge list that says that some rows are no ties.

use std::collections::{HashMap, HashSet};

use super::roles::{EdgeLayout, Entry, Shape};
use super::sample::Sample;
use crate::error::{ConvertError, Result, quoted};
use crate::field::{Cells, Field};
use crate::wording::{argument, counted, thousands};
use crate::{Format, Options, headings};

const MOST_WATCHED: usize = 4;
/// With only yes and no, these say which rows are ties. With more values, they number the types of tie.
const TIES_OR_TYPES: [&str; 3] = ["label", "relation", "relationship"];

/// What one column says about the rows.
#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    rows: u64,
    /// 0 or no.
    denied: u64,
    negative: u64,
    missing: u64,
    /// Whether there are values other than yes and no.
    is_graded: bool,
}

impl Tally {
    #[inline]
    pub(super) fn add(&mut self, cell: &[u8]) {
        match cell {
            // Most weights need no parsing.
            [b'2'..=b'9', ..] | [b'1', b'0'..=b'9', ..] | [b'0' | b'1', b'.', b'1'..=b'9', ..] => {
                self.add_number(2.0)
            }
            _ if is_none(cell) => self.add_number(0.0),
            _ => match std::str::from_utf8(cell).ok().and_then(Entry::parse) {
                Some(Entry::Value(number)) => self.add_number(number),
                Some(Entry::Missing) => self.add_number(f64::NAN),
                None => self.add_number(2.0),
            },
        }
    }

    #[inline]
    fn add_number(&mut self, number: f64) {
        self.rows += 1;
        self.denied += u64::from(number == 0.0);
        self.negative += u64::from(number < 0.0);
        self.missing += u64::from(number.is_nan());
        self.is_graded |= number > 0.0 && number != 1.0;
    }

    /// Adds all `rows` rows of a batch.
    pub(super) fn add_field(&mut self, field: &Field, rows: usize) {
        match &field.cells {
            Cells::Integers(numbers) => numbers.iter().for_each(|&number| self.add_number(number as f64)),
            Cells::Reals(numbers) => numbers.iter().for_each(|&number| self.add_number(number)),
            cells => (0..field.rows.len()).for_each(|index| self.add(cells.spell(index).as_bytes())),
        }
        (field.rows.len()..rows).for_each(|_| self.add_number(f64::NAN));
    }

    pub(super) fn merge(&mut self, other: Self) {
        self.rows += other.rows;
        self.denied += other.denied;
        self.negative += other.negative;
        self.missing += other.missing;
        self.is_graded |= other.is_graded;
    }
}

fn is_none(cell: &[u8]) -> bool {
    cell.eq_ignore_ascii_case(b"none")
}

/// The `further` columns that could say so: by their name, by being the only one, or by the sample's zeros.
pub(super) fn watched(sample: &Sample, layout: &EdgeLayout, further: &[usize]) -> Vec<usize> {
    let is_watched = |&column: &usize| {
        let name = &layout.names[column];
        let cells = sample.column(column, usize::from(layout.has_header));
        let has_denials = cells.clone().any(|cell| matches!(Entry::parse(cell), Some(Entry::Value(..=0.0))));
        let are_entries = cells.clone().all(|cell| Entry::parse(cell).is_some());
        // Among words, only a plain no is telling.
        let has_no = cells.clone().any(|cell| cell.eq_ignore_ascii_case("no") || is_none(cell.as_bytes()));
        // Sorted by such a column, the rows that say no come after the sample.
        let are_yes = cells.clone().all(|cell| Entry::parse(cell) == Some(Entry::Value(1.0)));
        let is_likely = headings::tells_ties(name) || further.len() == 1 || are_yes;
        (headings::tells_ties(name) || !headings::is_circumstance(name) || headings::plain(name) == "sign")
            && if are_entries { is_likely || has_denials } else { is_likely && has_no }
    };
    let mut watched: Vec<usize> = further
        .iter()
        .copied()
        .filter(|_| matches!(layout.shape, Shape::Pairs { .. }))
        .filter(is_watched)
        .collect();
    watched.sort_by_key(|&column| !headings::tells_ties(&layout.names[column]));
    watched.truncate(MOST_WATCHED);
    watched
}

/// Stops if a column plainly denies some of the ties. If it only may, that is returned as a warning.
pub(super) fn judge(
    sample: &Sample,
    layout: &EdgeLayout,
    column: usize,
    tally: Tally,
    options: &Options,
) -> Result<Option<String>> {
    let (name, rows) = (&layout.names[column], counted(tally.rows, "row"));
    let keep = |condition: &str| format!("--where {}", argument(&format!("{name}{condition}")));
    let is_common = |count: u64| count > 0 && 10 * count >= tally.rows;
    let is_census = is_common(tally.denied + tally.missing)
        && tally.missing < tally.rows
        && lists_all_pairs(sample, layout, tally.rows);
    let is_told = headings::tells_ties(name)
        || (TIES_OR_TYPES.contains(&headings::plain(name).as_str()) && !tally.is_graded);
    let denied = tally.denied + if is_census { tally.missing } else { 0 };
    let cause =
        format!("{} of its {rows} have 0, no or nothing in column {}", thousands(denied), quoted(name));
    let remedy = format!("if those are no ties, pass {}", keep("!=0"));
    let is_settled = options.input_format == Some(Format::EdgeList) || sample.konect.is_some();
    // A column of nothing but zeros tells no rows apart.
    let denies_some = 0 < denied && denied < tally.rows;
    if denies_some && (is_told || is_census) && !is_settled {
        let remedy = format!("{remedy}, or else --input-format edge-list to keep every row");
        return Err(ConvertError::ambiguous(cause).remedy(remedy));
    }
    Ok(if denies_some && (is_told || !tally.is_graded || is_common(denied)) {
        Some(format!("{cause}, and became edges like the others; {remedy}"))
    } else {
        (tally.negative > 0).then(|| {
            let cause = format!(
                "{} of its {rows} are negative in column {}",
                thousands(tally.negative),
                quoted(name)
            );
            format!("{cause}, and became edges like the others; {} keeps only the positive ones", keep(">0"))
        })
    })
}

/// Whether the `rows` rows cover nearly every pair of nodes, or the sample does within groups such as classes.
fn lists_all_pairs(sample: &Sample, layout: &EdgeLayout, rows: u64) -> bool {
    const LEAST_PAIRS: usize = 6;
    let Shape::Pairs { ends, .. } = &layout.shape else { return false };
    let [sources, targets] =
        [ends.source, ends.targets[0]].map(|end| sample.column(end, usize::from(layout.has_header)));
    let pairs: HashSet<_> = sources.clone().zip(targets.clone()).collect();
    let nodes = sources.clone().chain(targets.clone()).collect::<HashSet<_>>().len() as u64;
    // The sample has met all nodes if it has met each several times.
    let is_full = pairs.len() == sources.clone().count() && pairs.len() as u64 >= 3 * nodes;
    if is_full && 20 * rows >= 9 * nodes * nodes.saturating_sub(1) && rows <= nodes * nodes {
        return true;
    }
    let egos: HashSet<&str> = sources.clone().collect();
    let mut alters: HashMap<&str, HashSet<&str>> = HashMap::new();
    for (a, b) in sources.zip(targets).filter(|(a, b)| a != b && egos.contains(b)) {
        alters.entry(a).or_default().insert(b);
        alters.entry(b).or_default().insert(a);
    }
    let is_in_clique = |ego: &&str| {
        alters.get(ego).is_some_and(|own| {
            own.len() > 1
                && own.iter().all(|alter| 10 * (alters[alter].intersection(own).count() + 1) >= 9 * own.len())
        })
    };
    alters.values().map(HashSet::len).sum::<usize>() >= 2 * LEAST_PAIRS
        && 10 * egos.iter().filter(|ego| is_in_clique(ego)).count() >= 9 * egos.len()
}
