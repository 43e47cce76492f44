//! Chooses the columns that hold the ends of edges.

use super::evidence::Evidence;
use super::lists::column_of_lists;
use super::nominations::nominations;
use crate::error::{ConvertError, Result};
use crate::tables::sample::Sample;
use crate::{Options, headings};

/// What stands between the ends in `ann -> bo`.
const ARROWS: [&str; 5] = ["->", "--", "<->", "<-", "\u{2192}"];

/// Each row ties the node in one column to those in others.
#[derive(Clone)]
pub(in crate::tables) struct Ends {
    pub source: usize,
    /// At least one.
    pub targets: Vec<usize>,
    pub basis: Basis,
}

/// What speaks for a choice of ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::tables) enum Basis {
    Options,
    Names,
    /// Names that differ only in a number, as those of any series of columns do.
    Numbering,
    Position,
}

impl Ends {
    fn pair([source, target]: [usize; 2], basis: Basis) -> Self {
        Self { source, targets: vec![target], basis }
    }

    /// By the options and the columns' names alone.
    pub(super) fn by_name(sample: &Sample, names: &[String], options: &Options) -> Result<Self> {
        let source =
            options.source.as_ref().map(|name| sample.chosen(names, name, "--source")).transpose()?;
        let choose = |name: &str| sample.chosen(names, name.trim(), "--target");
        let targets = options.target.as_ref().map(|list| match choose(list) {
            Err(_) if list.contains(',') => list.split(',').map(choose).collect(),
            one => one.map(|target| vec![target]),
        });
        let ([first, second], basis) = (headings::named_ends(names).map(|pair| (pair, Basis::Names)))
            .or_else(|| Some((headings::numbered_ends(names)?.0, Basis::Numbering)))
            .unwrap_or_else(|| (leading(sample, names), Basis::Position));
        let ends = match (source, targets.transpose()?) {
            (None, None) => Self::pair([first, second], basis),
            (Some(source), None) => {
                Self::pair([source, if source == second { first } else { second }], Basis::Options)
            }
            (source, Some(targets)) => {
                let other =
                    || [first, second].into_iter().chain(0..).find(|column| !targets.contains(column));
                Self { source: source.or_else(other).unwrap_or(first), targets, basis: Basis::Options }
            }
        };
        if ends.targets.contains(&ends.source) {
            return Err(ConvertError::options("--source and --target name the same column"));
        }
        if ends.columns().any(|column| column >= names.len()) {
            let error = ConvertError::malformed("an edge list needs two columns");
            return Err(match sample.is_typed {
                true => error.remedy("check that this is the intended table"),
                false => error.remedy("if it has more, name what separates them with --delimiter"),
            });
        }
        Ok(ends)
    }

    pub(in crate::tables) fn columns(&self) -> impl Iterator<Item = usize> + Clone {
        std::iter::once(self.source).chain(self.targets.iter().copied())
    }

    /// Takes other columns where the cells plainly call for that.
    pub(super) fn revise(self, evidence: &Evidence<'_>, is_named: bool) -> Result<Self> {
        let names = evidence.names;
        if !is_named && self.basis != Basis::Options {
            let has_arrows = names.len() > 2 && evidence.cells(1).all(|cell| ARROWS.contains(&cell));
            return Ok(if has_arrows {
                Self::pair([0, 2], Basis::Names)
            } else {
                Self::pair([0, 1], Basis::Position)
            });
        }
        if self.basis == Basis::Options || names.len() < 3 {
            return Ok(self);
        }
        let (is_pair_named, pair) = (self.basis == Basis::Names, [self.source, self.targets[0]]);
        if !is_pair_named && let Some((source, targets)) = nominations(evidence)? {
            return Ok(Self { source, targets, basis: Basis::Names });
        }
        if self.basis == Basis::Position
            && !evidence.are_related(pair[0], pair[1])
            && let Some(pair) = column_of_lists(evidence)?
        {
            return Ok(Self::pair(pair, Basis::Names));
        }
        let [first, second] = leading(evidence.sample, names);
        let are_ends = |[a, b]: [usize; 2]| evidence.are_alike(a, b);
        // As in `a,b,score1,score2`.
        let is_outdone = !is_pair_named
            && pair[0].min(pair[1]) > second
            && (pair
                .iter()
                .any(|&end| evidence.profile(end).is_measured || headings::is_measure(&names[end]))
                || (are_ends([first, second])
                    && !pair.iter().all(|&end| evidence.is_varied(end) && are_ends(pair))));
        // As in `id,boss,since`, where `id` is no key of the edge.
        let has_id_end = self.basis == Basis::Position
            && first == 1
            && !headings::is_unnamed(&names[0])
            && !evidence.profile(1).is_numeric
            && evidence.are_related(0, 1)
            && headings::label_rank(&names[1]).is_none()
            && !evidence.are_related(1, 2);
        Ok(match () {
            () if is_outdone => Self::pair([first, second], Basis::Position),
            () if has_id_end => Self::pair([0, 1], Basis::Names),
            () => self,
        })
    }
}

/// The first two columns, after any that only numbers the rows.
fn leading(sample: &Sample, names: &[String]) -> [usize; 2] {
    let is_index = |name: &String| headings::is_unnamed(name) || headings::plain(name) == "id";
    let skips = names.len() > 2 && (is_index(&names[0]) || sample.index_columns == 1);
    [usize::from(skips), usize::from(skips) + 1]
}
