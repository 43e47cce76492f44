//! Where readers put edges.

use crate::edges::{Side, weight};
use crate::error::{ConvertError, Result, quoted};
use crate::wording::Mentions;
use crate::{Options, headings};

const BATCH: usize = 1 << 16;

/// Takes edges as they are read, repeats and loops included.
pub(crate) trait EdgeSink {
    fn integers(&mut self, edges: &[[i64; 2]]) -> Result<()>;
    fn text(&mut self, source: &str, target: &str) -> Result<()>;
    /// The weights come in the order of the edges, each before its edge.
    fn weight(&mut self, weight: f64, is_entry: bool);
}

/// Batches edges for a sink, or only counts them when the file is read for its node attributes.
pub(super) struct Edges<'s> {
    sink: Option<&'s mut dyn EdgeSink>,
    pending: Vec<[i64; 2]>,
    count: u64,
    ignored_attributes: Mentions,
    zeros: u64,
    /// The edge attribute that is asked for as the weight.
    weight_name: Option<&'s str>,
    /// The side of an incidence matrix that is asked for.
    pub side: Option<Side>,
    /// Whether an undirected graph has each edge at both of its ends, as a matrix does.
    pub may_mirror: bool,
}

impl<'s> Edges<'s> {
    pub(super) fn new(sink: Option<&'s mut dyn EdgeSink>) -> Self {
        Self {
            sink,
            pending: Vec::new(),
            count: 0,
            ignored_attributes: Mentions::default(),
            zeros: 0,
            weight_name: None,
            side: None,
            may_mirror: false,
        }
    }

    /// Follows what the options ask of the main input.
    pub(super) fn following(self, options: &'s Options) -> Self {
        match self.are_wanted() {
            true => Self { weight_name: options.weight.as_deref(), side: Side::of(options), ..self },
            false => self,
        }
    }

    /// Whether the file is the network, rather than attributes of another file's nodes.
    pub(super) fn are_wanted(&self) -> bool {
        self.sink.is_some()
    }

    pub(super) fn count(&self) -> u64 {
        self.count
    }

    /// An edge between nodes that go by numbers.
    #[inline]
    pub(super) fn numbered(&mut self, source: u64, target: u64) -> Result<()> {
        self.count += 1;
        self.pending.push([source as i64, target as i64]);
        if self.pending.len() == BATCH { self.flush() } else { Ok(()) }
    }

    pub(super) fn named(&mut self, source: &str, target: &str) -> Result<()> {
        self.count += 1;
        self.sink.as_mut().map_or(Ok(()), |sink| sink.text(source, target))
    }

    /// A stored entry of an adjacency matrix, which is an edge unless it is zero or NaN.
    #[inline]
    pub(super) fn entry(&mut self, row: u64, column: u64, value: f64) -> Result<()> {
        if value == 0.0 || value.is_nan() {
            self.zeros += 1;
            return Ok(());
        }
        self.take_weight(value, true)?;
        self.numbered(row, column)
    }

    /// Gives the next edge its weight, in a format whose edges have one value and no name for it.
    #[inline]
    pub(super) fn value(&mut self, value: f64) -> Result<()> {
        self.take_weight(value, self.may_mirror)
    }

    #[inline]
    fn take_weight(&mut self, value: f64, is_entry: bool) -> Result<()> {
        match (&mut self.sink, self.weight_name) {
            (Some(sink), Some(_)) => sink.weight(weight::checked(value, weight::correct_it)?, is_entry),
            _ if value != 1.0 && self.side.is_none() => self.ignore_attribute("weight"),
            _ => {}
        }
        Ok(())
    }

    pub(super) fn are_weighted(&self) -> bool {
        self.weight_name.is_some()
    }

    pub(super) fn is_weight(&self, attribute: &str) -> bool {
        self.weight_name
            .is_some_and(|wanted| wanted == attribute || !headings::matches(&[attribute], wanted).is_empty())
    }

    /// Whether an edge's attribute is its weight. Any other is noted as ignored.
    pub(super) fn keeps(&mut self, attribute: &str) -> bool {
        let is_weight = self.is_weight(attribute);
        if !is_weight {
            self.ignore_attribute(attribute);
        }
        is_weight
    }

    /// Gives the next edge its weight, if one is asked for, from the attribute that [`Self::keeps`] chose.
    pub(super) fn weigh(&mut self, text: Option<&str>) -> Result<()> {
        let Some(name) = self.weight_name else { return Ok(()) };
        let Some(text) = text.map(str::trim).filter(|text| !text.is_empty()) else {
            let others =
                self.ignored_attributes.note("name another with --weight").filter(|_| self.count == 0);
            let error = ConvertError::malformed(format!("this edge has no weight {}", quoted(name)));
            return Err(error.remedy(others.unwrap_or_else(weight::correct_it)));
        };
        self.value(text.parse().map_err(|_| weight::not_a_number(text).remedy(weight::correct_it()))?)
    }

    fn ignore_attribute(&mut self, name: &str) {
        self.ignored_attributes.add(name);
    }

    pub(super) fn finish(mut self, notes: &mut Vec<String>) -> Result<()> {
        if self.are_wanted() {
            let hint =
                if self.weight_name.is_none() { "; --weight keeps one as the edges' weight" } else { "" };
            notes.extend(self.ignored_attributes.note("edge attributes are ignored").map(|note| note + hint));
            if self.zeros > 0 {
                notes.push(format!("stored entries that are zero or NaN, and so no edges: {}", self.zeros));
            }
        } else if self.count > 0 {
            notes.push("its edges are ignored, since it is given as node attributes".into());
        }
        self.flush()
    }

    fn flush(&mut self) -> Result<()> {
        if let Some(sink) = self.sink.as_mut().filter(|_| !self.pending.is_empty()) {
            sink.integers(&self.pending)?;
        }
        self.pending.clear();
        Ok(())
    }
}
