//! The search of one universe: candidates, then moves and merges in turn, then the tests.

use rayon::prelude::*;

use super::candidates;
use super::group::Admission;
use super::merges::Stage;
use super::partition::Partition;
use super::score::{self, Fit};
use super::universe::Universe;
use super::values::Fitter;
use crate::api::Funnel;
use crate::network::likeness::Likeness;
use crate::parallel::Interrupted;

/// Rounds of moves and merges before a search is counted as unsettled.
const MOST_MERGES: usize = 16;
const SAMPLED_EDGES: usize = 1 << 14;
/// Where the edges as a whole show no window of like numbers, a sixteenth of the nodes on either side are alike.
const DEFAULT_WINDOW: u32 = 16;

/// A group that passed every test.
pub(super) struct Found {
    /// In the universe's numbers, ascending.
    pub members: Vec<u32>,
    pub subspace: Vec<Fit>,
    pub evidence: f64,
    /// The other nodes that edges alone would make members.
    pub tied: Vec<u32>,
}

/// Disjoint groups, best first. `begin` is told of each phase.
pub(super) fn search(
    universe: &Universe,
    funnel: &mut Funnel,
    mut begin: impl FnMut(&'static str, &'static str),
) -> Result<Vec<Found>, Interrupted> {
    begin("seeds", "finding candidates");
    let likenesses = likenesses(universe);
    let candidates = candidates::find(universe, &likenesses)?;
    (funnel.backbone_edges, funnel.seeds) = (candidates.edges, candidates.groups.len());
    if candidates.groups.is_empty() {
        return Ok(Vec::new());
    }

    begin("growth", "refining candidates");
    let mut partition = Partition::new(universe, candidates.groups);
    let mut is_settled = refine(&mut partition)?;

    begin("tests", "testing candidates");
    let failed = partition
        .live()
        .filter(|(_, group)| group.score(universe) <= 0.0 || !group.shares_concerned(universe));
    partition.dissolve(&failed.map(|(label, _)| label).collect::<Vec<_>>());
    if universe.concerned() > 0 {
        partition.test_values(&likenesses)?;
    }
    is_settled &= partition.settle()?;
    partition.split_pieces(None);
    partition.measure(&|_| true);
    funnel.unsettled += usize::from(!is_settled);

    let found =
        partition.live().filter(|(_, group)| group.shares_concerned(universe)).map(|(label, group)| {
            let (fitter, (concerned, further)) =
                (Fitter::new(universe, &group.members), group.subspace.split_at(universe.concerned()));
            let further =
                if group.admission == Admission::Open { further.to_vec() } else { fitter.further() };
            let subspace = fitter.subspace(concerned, further);
            let structure = score::structure(group.extent, universe.whole);
            // Where values are sought, edges may pay for naming the members but earn no more.
            let is_free = universe.is_whole_graph() && universe.concerned() == 0;
            let evidence = group.saving(universe) + if is_free { structure } else { structure.min(0.0) };
            Found {
                members: group.members.clone(),
                subspace,
                evidence,
                tied: partition.tied_to(label, group),
            }
        });
    let mut found: Vec<Found> = found
        .filter(|found| {
            found.evidence > if universe.concerned() > 0 { 0.0 } else { universe.context.settings.margin }
        })
        .collect();
    found.sort_by(|a, b| b.evidence.total_cmp(&a.evidence));
    universe.context.check().map(|()| found)
}

/// Says whether the groups came to rest.
fn refine(partition: &mut Partition) -> Result<bool, Interrupted> {
    partition.measure(&|_| true);
    partition.universe.context.check()?;
    partition.merge(Stage::Candidates);
    for round in 0..MOST_MERGES {
        let is_settled = partition.settle()?;
        let stage = if round == 0 { Stage::Settled } else { Stage::Merged };
        partition.split_pieces(Some(stage));
        partition.measure(&|group| round == 0 || group.is_uncompared(stage));
        partition.universe.context.check()?;
        if !partition.merge(stage) {
            partition.measure(&|_| true);
            return partition.universe.context.check().map(|()| is_settled);
        }
    }
    partition.measure(&|_| true);
    partition.universe.context.check().map(|()| false)
}

/// For each concerned attribute, when two nodes are alike and how often neighbours are.
fn likenesses(universe: &Universe) -> Vec<Likeness> {
    let concerned = &universe.context.columns.list[..universe.concerned()];
    let ties = if concerned.is_empty() { Vec::new() } else { universe.ties(SAMPLED_EDGES) };
    let likeness = |column| match Likeness::best(column, &ties) {
        best if column.is_ordered && best.surprise() < 2.0 * universe.context.settings.margin => {
            Likeness::within(column, &ties, DEFAULT_WINDOW)
        }
        best => best,
    };
    concerned.iter().map(likeness).collect()
}
