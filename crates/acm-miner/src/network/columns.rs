//! Every kind of attribute as one small code per node, so that a value is a range of codes.
//!
//! A category keeps its code. A number becomes its rank in the network, so that skew and outliers do not
//! matter. A binary attribute is held or lacked. The code 0 is a missing value.

use std::borrow::Cow;

use acm_graph::{Codes, Numerical, Tags, Values};
use rayon::prelude::*;

use super::background::Background;
use super::view::View;
use crate::api::concerns::{Resolved, Wanted};
use crate::kernels::Kernels;

pub(crate) const MISSING: u32 = 0;
/// The code of holding a binary attribute or a wanted range, and that of lacking it.
pub(crate) const HELD: u32 = 1;
pub(crate) const LACKED: u32 = 2;
/// The greatest code of a number.
pub(crate) const TOP_RANK: u32 = 255;

const NODES_PER_TASK: usize = 1 << 14;

/// Where an attribute's codes are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Source {
    /// An index into [`Columns::list`].
    Column(u32),
    /// A binary attribute that is not concerned. There can be far too many to give each a column.
    Tag(u32),
}

/// A value: an inclusive range of one attribute's codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Value {
    pub source: Source,
    pub low: u32,
    pub high: u32,
}

impl Value {
    pub(crate) fn of_tag(tag: u32) -> Self {
        Self { source: Source::Tag(tag), low: HELD, high: HELD }
    }

    #[inline(always)]
    pub(crate) fn covers(&self, code: u32) -> bool {
        (self.low <= code) & (code <= self.high)
    }
}

pub(crate) enum Stored<'g> {
    Bytes(Cow<'g, [u8]>),
    Shorts(&'g [u16]),
    Words(&'g [u32]),
}

/// Evaluates `$body` with `$codes` bound to the slice of a [`Column`]'s codes, whatever its width.
macro_rules! with_column {
    ($column:expr, $codes:ident => $body:expr) => {
        match &$column.codes {
            $crate::network::columns::Stored::Bytes(bytes) => {
                let $codes: &[u8] = bytes;
                $body
            }
            &$crate::network::columns::Stored::Shorts($codes) => $body,
            &$crate::network::columns::Stored::Words($codes) => $body,
        }
    };
}
pub(crate) use with_column;

/// A code of any width as a `u32`.
#[inline(always)]
pub(crate) fn widen(code: impl Into<u32>) -> u32 {
    code.into()
}

pub(crate) struct Column<'g> {
    pub attribute: u32,
    pub codes: Stored<'g>,
    /// Whether near codes are alike.
    pub is_ordered: bool,
    /// The least and greatest code that can be shared. Others are lacked or unwanted values, or mere zeros.
    pub shareable: [u32; 2],
    pub histogram: Histogram,
}

impl Column<'_> {
    #[inline(always)]
    pub(crate) fn code(&self, node: u32) -> u32 {
        with_column!(self, codes => widen(codes[node as usize]))
    }

    /// A bound above every code.
    pub(crate) fn code_count(&self) -> usize {
        match self.codes {
            Stored::Bytes(_) => 1 << u8::BITS,
            Stored::Shorts(_) => 1 << u16::BITS,
            Stored::Words(_) => usize::MAX,
        }
    }

    #[inline(always)]
    pub(crate) fn is_shareable(&self, code: u32) -> bool {
        (self.shareable[0] <= code) & (code <= self.shareable[1])
    }

    /// Whether two nodes have shareable codes within `window` of each other.
    #[inline(always)]
    pub(crate) fn are_alike(&self, nodes: [u32; 2], window: u32) -> bool {
        let [a, b] = nodes.map(|node| self.code(node));
        self.is_shareable(a) & self.is_shareable(b) & (a.abs_diff(b) <= window)
    }

    /// The codes that are within `window` of a shareable one.
    #[inline(always)]
    pub(crate) fn around(&self, code: u32, window: u32) -> [u32; 2] {
        [
            code.saturating_sub(window).max(self.shareable[0]),
            code.saturating_add(window).min(self.shareable[1]),
        ]
    }
}

pub(crate) struct Columns<'g> {
    /// The concerned attributes in the query's order, then the other numerical and categorical ones.
    pub list: Vec<Column<'g>>,
    pub concerned: usize,
    pub tags: Tags<'g>,
}

impl<'g> Columns<'g> {
    pub(crate) fn new(view: &View<'g>, background: &Background, concerns: &[Resolved]) -> Self {
        let is_further = |attribute: u32| concerns.iter().all(|concern| concern.attribute != attribute);
        let others = view.numerical.iter().copied().chain(view.categorical.iter().map(|&(index, _)| index));
        let further = others.filter(|&a| is_further(a)).map(|attribute| Resolved { attribute, wanted: None });
        let all: Vec<Resolved> = concerns.iter().copied().chain(further).collect();
        let list = all.par_iter().map(|concern| column(view, background, concern)).collect();
        Self { list, concerned: concerns.len(), tags: view.tags }
    }

    #[inline(always)]
    pub(crate) fn code(&self, source: Source, node: u32) -> u32 {
        match source {
            Source::Column(index) => self.list[index as usize].code(node),
            Source::Tag(tag) => LACKED - u32::from(self.tags.holds(node, tag)),
        }
    }

    pub(crate) fn attribute(&self, source: Source) -> u32 {
        match source {
            Source::Column(index) => self.list[index as usize].attribute,
            Source::Tag(tag) => self.tags.attributes()[tag as usize],
        }
    }

    pub(crate) fn is_concerned(&self, attribute: u32) -> bool {
        self.list[..self.concerned].iter().any(|column| column.attribute == attribute)
    }

    pub(crate) fn is_ordered(&self, source: Source) -> bool {
        matches!(source, Source::Column(index) if self.list[index as usize].is_ordered)
    }
}

pub(crate) fn column<'g>(view: &View<'g>, background: &Background, concern: &Resolved) -> Column<'g> {
    let Resolved { attribute, wanted } = *concern;
    let nodes = view.node_count();
    let (codes, histogram, is_ordered, shareable) = match (view.values(attribute), wanted) {
        (Values::Categorical(column), _) => {
            let codes = match column.codes() {
                Codes::U8(codes) => Stored::Bytes(codes.into()),
                Codes::U16(codes) => Stored::Shorts(codes),
                Codes::U32(codes) => Stored::Words(codes),
            };
            let histogram =
                Histogram::of_counts((0..=column.label_count()).map(|code| column.count(code) as u32));
            let shareable = match wanted {
                Some(Wanted::Category(code)) => [code, code],
                _ => [1, column.label_count()],
            };
            return Column { attribute, codes, is_ordered: false, shareable, histogram };
        }
        (Values::Binary(column), _) => {
            let (codes, histogram) = encode(nodes, each(|node| LACKED - u32::from(column.holds(node))));
            (codes, histogram, false, [HELD, HELD])
        }
        (Values::Numerical(column), Some(Wanted::Range { low, high })) => {
            let code = |value: f64| LACKED - u32::from((low..=high).contains(&value));
            let (codes, histogram) = encode(nodes, each(|node| column.get(node).map_or(MISSING, code)));
            (codes, histogram, false, [HELD, HELD])
        }
        (Values::Numerical(column), _) => {
            let (codes, histogram, least) = ranks(view.kernels, column, background, attribute);
            (codes, histogram, true, [least, TOP_RANK])
        }
    };
    Column { attribute, codes: Stored::Bytes(codes.into()), is_ordered, shareable, histogram }
}

/// The codes of a number, and the least that can be shared. Where most values are 0 and none is lower, as in
/// counts, 0 means "none": it gets the code 1, and the other values are ranked among themselves.
fn ranks(
    kernels: Kernels,
    column: &Numerical,
    background: &Background,
    attribute: u32,
) -> (Vec<u8>, Histogram, u32) {
    let distribution = background.of(attribute, column);
    let zeros = Some(distribution.count(0.0, 0.0)).filter(|_| column.range().0 == 0.0);
    let zeros = zeros.filter(|&zeros| 2 * zeros > distribution.known()).unwrap_or(0);
    let least = 1 + u32::from(zeros > 0);
    let per_position = f64::from(TOP_RANK + 1 - least) / (distribution.known() - zeros).max(1) as f64;
    let code_at = |[start, end]: [usize; 2]| {
        let middle = ((start + end) as f64 / 2.0 - zeros as f64).max(0.0);
        (least + (middle * per_position) as u32).min(TOP_RANK) as u8
    };
    let coder = distribution.coder(kernels, code_at);
    let values = column.values();
    let (codes, histogram) = encode(values.len(), |first, codes| {
        let values = &values[first..first + codes.len()];
        coder(values, codes);
        for (code, &value) in codes.iter_mut().zip(values).take_while(|_| zeros > 0) {
            *code = if value == 0.0 { 1 } else { *code };
        }
    });
    (codes, histogram, least)
}

/// A `fill` for [`encode`] that codes one node after another.
fn each(code: impl Fn(u32) -> u32 + Sync) -> impl Fn(usize, &mut [u8]) + Sync {
    move |first, codes| (first as u32..).zip(codes).for_each(|(node, slot)| *slot = code(node) as u8)
}

/// `fill` gives the codes of the nodes from its first argument on.
fn encode(nodes: usize, fill: impl Fn(usize, &mut [u8]) + Sync) -> (Vec<u8>, Histogram) {
    let mut codes = vec![0; nodes];
    let fill = |(task, codes): (usize, &mut [u8])| {
        fill(task * NODES_PER_TASK, codes);
        let mut counts = vec![0u32; 256];
        codes.iter().for_each(|&code| counts[usize::from(code)] += 1);
        counts
    };
    let parts: Vec<Vec<u32>> = codes.par_chunks_mut(NODES_PER_TASK).enumerate().map(fill).collect();
    (codes, Histogram::of_counts((0..256).map(|code| parts.iter().map(|counts| counts[code]).sum())))
}

/// How many of some nodes have each code.
pub(crate) enum Histogram {
    /// By code, how many have a lower one.
    Cumulative(Vec<u32>),
    /// Their codes, where there are far more codes than nodes.
    Sorted(Vec<u32>),
}

impl Histogram {
    fn of_counts(counts: impl Iterator<Item = u32>) -> Self {
        let add = |total: &mut u32, count| {
            *total = total.saturating_add(count);
            Some(*total)
        };
        Self::Cumulative(std::iter::once(0).chain(counts.scan(0, add)).collect())
    }

    pub(crate) fn of_codes(mut codes: Vec<u32>) -> Self {
        let top = codes.iter().copied().max().unwrap_or(0) as usize;
        if top > TOP_RANK as usize + 4 * codes.len() {
            codes.sort_unstable();
            return Self::Sorted(codes);
        }
        let mut counts = vec![0; top + 1];
        codes.iter().for_each(|&code| counts[code as usize] += 1);
        Self::of_counts(counts.into_iter())
    }

    /// How many have a code below this one.
    #[inline]
    pub(crate) fn below(&self, code: u32) -> u32 {
        match self {
            Self::Cumulative(below) => below[(code as usize).min(below.len() - 1)],
            Self::Sorted(codes) => codes.partition_point(|&other| other < code) as u32,
        }
    }

    #[inline]
    pub(crate) fn count(&self, [low, high]: [u32; 2]) -> u32 {
        self.below(high.saturating_add(1)).saturating_sub(self.below(low))
    }

    /// No code is greater.
    pub(crate) fn greatest(&self) -> u32 {
        match self {
            Self::Cumulative(below) => {
                below.partition_point(|&count| count < below[below.len() - 1]).saturating_sub(1) as u32
            }
            Self::Sorted(codes) => codes.last().copied().unwrap_or(0),
        }
    }

    /// How many have a value.
    #[inline]
    pub(crate) fn known(&self) -> u32 {
        self.count([1, u32::MAX])
    }
}
