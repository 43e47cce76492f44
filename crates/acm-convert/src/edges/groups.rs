//! Two-mode data: nodes with the groups that they are in, and the edges that follow from those.

use std::cmp::Reverse;
use std::io::{Seek, Write};
use std::path::Path;

use acm_graph::GraphWriter;

use super::lists::ListWriter;
use super::projection::{Incidence, most_edges};
use crate::error::{ConvertError, Result, quoted};
use crate::ids::{Batch, Id, Interner, Key, KeyMap};
use crate::job::{Blob, Claim, Job};
use crate::wording::{counted, thousands};
use crate::{Options, Summary};

/// A group of this size that makes most of the pairs, among this many groups, may be a placeholder.
const LEAST_SUSPECT_SIZE: usize = 100;
const LEAST_GROUPS: usize = 20;
const UNNUMBERED: u32 = u32::MAX;

/// Which side of an incidence matrix holds the nodes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    Rows,
    Columns,
}

impl Side {
    /// What `--project` says, if it names a side.
    pub(crate) fn of(options: &Options) -> Option<Self> {
        match options.project.as_deref()? {
            "rows" => Some(Self::Rows),
            "columns" => Some(Self::Columns),
            _ => None,
        }
    }

    /// An entry's node and its group.
    pub(crate) fn orient<T>(self, row: T, column: T) -> [T; 2] {
        if self == Self::Rows { [row, column] } else { [column, row] }
    }
}

/// Nodes and their groups, on their way to becoming keys.
#[derive(Default)]
pub(crate) struct Memberships {
    members: Batch,
    groups: Batch,
}

impl Memberships {
    #[inline]
    pub(crate) fn push(&mut self, member: Id<'_>, group: Id<'_>) {
        self.members.push(member);
        self.groups.push(group);
    }

    pub(crate) fn len(&self) -> usize {
        self.members.len()
    }

    pub(crate) fn keys(self, members: &Interner, groups: &Interner) -> Result<[Vec<Key>; 2]> {
        Ok([members.keys(self.members)?, groups.keys(self.groups)?])
    }
}

/// The groups have ids of their own, so that paper 3 is not author 3.
pub(crate) struct Groups {
    pub interner: Interner,
    /// Parallel to the chunks of members.
    pub chunks: Vec<Blob<Key>>,
}

impl Groups {
    pub(crate) fn new(job: &Job<'_>) -> Self {
        Self { interner: Interner::new(&job.budget), chunks: Vec::new() }
    }

    /// Writes the projection, unless it would be too large, and returns a sample of its edges.
    pub(super) fn write<W: Write + Seek + Send>(
        self,
        members: Vec<Blob<Key>>,
        nodes: (KeyMap<u32>, Claim),
        path: &Path,
        writer: &mut GraphWriter<W>,
        job: &Job<'_>,
        summary: &mut Summary,
    ) -> Result<Vec<[u32; 2]>> {
        job.monitor.begin("gathering the groups", 0);
        let (Self { interner, chunks }, node_count) = (self, summary.nodes as usize);
        let spellings = interner.freeze();
        let memory = job.budget.claim(4 * spellings.sizes().iter().sum::<usize>(), "numbering the groups")?;
        let (mut numbers, mut group_count, mut pieces) =
            (KeyMap::new(spellings.sizes(), || UNNUMBERED), 0, Vec::new());
        for (groups, members) in chunks.into_iter().zip(members) {
            job.check_cancelled()?;
            let (mut groups, mut members) = (job.store.take(groups)?, job.store.take(members)?);
            for key in &mut groups {
                if numbers[*key] == UNNUMBERED {
                    (numbers[*key], group_count) = (group_count, group_count + 1);
                }
                *key = numbers[*key];
            }
            members.iter_mut().for_each(|key| *key = nodes.0[*key]);
            pieces.push([job.store.put(groups)?, job.store.put(members)?]);
        }
        drop(nodes);
        let sizes = [node_count, group_count as usize, pieces.iter().map(|[groups, _]| groups.len()).sum()];
        let incidence = Incidence::new(sizes, job, move |add| {
            pieces.iter().try_for_each(|[groups, members]| {
                add(&job.store.get(groups, 0..groups.len())?, &job.store.get(members, 0..members.len())?);
                job.check_cancelled()
            })
        })?;

        let name = |group: usize| {
            let key = numbers.keys().find(|&key| numbers[key] == group as u32);
            quoted(&key.map(|key| spellings.id(key).to_string()).unwrap_or_default())
        };
        let max_group = job.options.max_group.unwrap_or(usize::MAX);
        review(&incidence, max_group, name, path, job.options, summary)
            .map_err(|error| error.in_file(path))?;
        drop((numbers, spellings, memory));

        let mut lists = ListWriter::new(writer, node_count, job)?;
        incidence.project(max_group, job.options.weight_by_count, job, |each| lists.push(each))?;
        let sample = lists.finish(1.0, path, summary)?;
        summary.edges_read = summary.edges;
        if summary.edges == 0 && group_count > 0 {
            summary.warn(path, "there are no edges, since no two nodes share a value that was kept");
        }
        Ok(sample)
    }
}

/// Stops before a projection that is too large, and otherwise tells what it is made of.
fn review(
    incidence: &Incidence,
    max_group: usize,
    name: impl Fn(usize) -> String,
    path: &Path,
    options: &Options,
    summary: &mut Summary,
) -> Result<()> {
    let up_to = |most: usize| incidence.sizes().filter(move |size| (2..=most).contains(size));
    let largest_up_to = |most: usize| {
        incidence.sizes().enumerate().filter(|&(_, size)| size <= most).min_by_key(|&(_, size)| Reverse(size))
    };
    let left_out = incidence.sizes().filter(|&size| size > max_group).count();
    if let Some((group, size)) = largest_up_to(usize::MAX).filter(|_| left_out > 0) {
        let (count, largest) =
            (counted(left_out, "value"), format!("{} with {}", name(group), counted(size, "node")));
        summary.note(path, format!("{count} left out by --max-group, such as {largest}"));
    }
    let Some((group, size)) = largest_up_to(max_group).filter(|&(_, size)| size > 1) else { return Ok(()) };
    let largest = format!("{} is shared by {}", name(group), counted(size, "node"));

    let edges_up_to = |most: usize| most_edges(up_to(most), summary.nodes as usize);
    let (edges, limit) = (edges_up_to(size), options.max_edges.unwrap_or(Options::DEFAULT_MAX_EDGES));
    if edges > limit {
        let fitting = Vec::from_iter(2..size).partition_point(|&most| edges_up_to(most) <= limit) + 1;
        let (edges, limit) = (counted(edges, "edge"), thousands(limit));
        let cause =
            format!("{largest}, and all values would make up to {edges}, more than the limit of {limit}");
        // A size that occurs reads better than the very greatest that would fit.
        let advice = largest_up_to(fitting).map_or(2, |(_, size)| size.max(2));
        return Err(ConvertError::limit(cause).remedy(format!(
            "leave out the values of larger groups with --max-group {advice}, or raise --max-edges"
        )));
    }
    let (groups, pairs) = (up_to(size).count(), most_edges(up_to(size), u32::MAX as usize));
    summary
        .note(path, format!("ties come from {}; the commonest, {largest}", counted(groups, "shared value")));
    if size >= LEAST_SUSPECT_SIZE
        && groups >= LEAST_GROUPS
        && 2 * most_edges([size].into_iter(), size) > pairs
    {
        summary.warn(
            path,
            format!("{largest}, and makes most of the ties; --missing or --max-group leaves it out"),
        );
    }
    Ok(())
}
