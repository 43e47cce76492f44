//! The robust method: the paper's fitness, on groups and attributes that beat chance.
//!
//! A seed is tested against its surroundings, refined by likelihood, climbed to an optimum of the
//! fitness, and tested again. `docs/method.md` explains the statistics.

mod evidence;
mod likeness;
mod profile;
mod refine;
mod seeds;
mod surroundings;
mod thresholds;

use self::likeness::{Likeness, Mark};
use self::profile::{keeps_concerns, profile};
use self::refine::Refiner;
use self::seeds::Seed;
use self::surroundings::{Standing, Surroundings};
use self::thresholds::Thresholds;
use crate::answer::Candidate;
use crate::kernels::node_map::NodeMap;
use crate::network::fit::Fit;
use crate::paper::climb::{Ascent, climb_nodes};
use crate::paper::search::{Search, Workspace};
use crate::parallel::{Growth, Interrupt, Interrupted, Visited, grow_seeds};

use crate::api::{Funnel, MineError};
use crate::network::subspace;
use crate::network::view::View;
use crate::parallel::Timer;

/// Rounds of climbing and refitting in which attributes may enter, and rounds in all.
const OPEN_ROUNDS: usize = 3;
const MAX_ROUNDS: usize = 12;
/// A rejected group of more nodes than this yields no further seeds.
const COSTLY_FAILURE: usize = 1024;
/// A growing group is tested again from this size on, and whenever it has doubled.
const RETESTED_NODES: usize = 256;

pub(crate) fn find(
    search: &Search,
    funnel: &mut Funnel,
    timer: &mut Timer,
) -> Result<Vec<Candidate>, MineError> {
    timer.begin("seeds", "finding seeds")?;
    let likenesses = Likeness::of_concerns(search);
    let (seeds, like_edges) = seeds::find(search, &likenesses);
    (funnel.backbone_edges, funnel.seeds) = (like_edges, seeds.len());

    timer.begin("growth", "growing seeds")?;
    search.prepare_sketch(seeds.len());
    if !seeds.is_empty() {
        search.background.prepare(search.view, &search.view.numerical);
    }
    let grower = Grower { search, likenesses: &likenesses, thresholds: Thresholds::new(search.view) };
    let is_covered = |seed: &Seed, visited: &Visited| visited.contains(seed.center);
    let grow =
        |seed: &Seed, buffers: &mut Buffers, interrupt: &Interrupt| grower.grow(seed, buffers, interrupt);
    Ok(grow_seeds(&seeds, search.view.node_count(), search.monitor, is_covered, grow)?)
}

#[derive(Default)]
struct Buffers {
    workspace: Workspace,
    refiner: Refiner,
    surroundings: Surroundings,
}

struct Grower<'g> {
    search: &'g Search<'g>,
    likenesses: &'g [Likeness<'g>],
    thresholds: Thresholds,
}

impl Grower<'_> {
    fn grow(
        &self,
        seed: &Seed,
        buffers: &mut Buffers,
        interrupt: &Interrupt,
    ) -> Result<Growth<Candidate>, Interrupted> {
        let view = self.search.view;
        let marks: Vec<Mark> = self
            .likenesses
            .iter()
            .map(|like| like.mark(self.search, seed.center, seed.level.into()))
            .collect();
        let mut seed_nodes = view.neighbors(seed.center).to_vec();
        marks.iter().for_each(|mark| mark.keep_holders(view, &mut seed_nodes));
        seed_nodes.retain(|&node| !is_hub(view, node));
        seed_nodes.push(seed.center);
        seed_nodes.sort_unstable();
        seed_nodes.dedup();

        // A hub's many like neighbours are costly to try, and a subgroup among them has seeds of its own.
        let is_asked_for = self.search.around.is_some() || self.search.examples.contains(&seed.center);
        if is_hub(view, seed.center)
            && !is_asked_for
            && self.standing(&seed_nodes, &marks, |_| true, &mut buffers.surroundings) != Standing::Majority
        {
            return Ok(Growth { found: None, visited: Vec::new(), explored: Vec::new() });
        }
        interrupt.expect_visited(&seed_nodes);

        let mut group = seed_nodes.clone();
        let found = match self.refine(&mut group, &marks, buffers, interrupt)? {
            Some(fits) => self.settle(&mut group, &fits, buffers, interrupt)?,
            None => None,
        };
        if found.is_none() {
            // A failure says little about other seeds, but a costly one must not be repeated for each.
            if group.len() <= COSTLY_FAILURE {
                group.clear();
            }
            marks.iter().for_each(|mark| mark.keep_holders(view, &mut group));
            group.extend(seed_nodes);
        }
        Ok(Growth { found, visited: group, explored: Vec::new() })
    }

    /// `stands_without` says whether the group would be real without the concerned attribute at an index.
    fn standing(
        &self,
        group: &[u32],
        marks: &[Mark],
        stands_without: impl Fn(usize) -> bool,
        surroundings: &mut Surroundings,
    ) -> Standing {
        let least = |index: usize| {
            self.thresholds.for_concern(&self.likenesses[index], group.len(), stands_without(index))
        };
        surroundings.standing(self.search.view, self.likenesses, least, group, marks)
    }

    /// Where most of the surroundings hold the values, the group may take in members that lack some.
    /// Elsewhere that would drift to the larger whole, so it keeps to holders.
    fn refine(
        &self,
        group: &mut Vec<u32>,
        marks: &[Mark],

        buffers: &mut Buffers,
        interrupt: &Interrupt,
    ) -> Result<Option<Vec<Fit>>, Interrupted> {
        let (search, Buffers { refiner, surroundings, .. }) = (self.search, buffers);
        // A seed gets the benefit of the doubt.
        let standing = self.standing(group, marks, |_| true, surroundings);
        if standing == Standing::Luck {
            return Ok(None);
        }
        // A lucky seed would else go on to gather all holders in a large community.
        let mut tested = RETESTED_NODES / 2;
        let still_stands = |group: &[u32], _: &[Fit]| {
            group.len() < 2 * tested || {
                tested = group.len();
                self.standing(group, marks, |_| true, surroundings) != Standing::Luck
            }
        };
        let Some(among_holders) =
            refiner.refine(search, &self.thresholds, group, marks, still_stands, interrupt)?
        else {
            return Ok(None);
        };
        if standing != Standing::Majority && !surroundings.is_led_by(search.view, group, marks) {
            let is_proven = standing == Standing::Subgroup && group.len() < RETESTED_NODES;
            let stands =
                is_proven || self.standing(group, marks, |_| true, surroundings) >= Standing::Subgroup;
            return Ok(stands.then_some(among_holders));
        }
        // The whole may bring in nodes that lack a value, but not many more that hold them all.
        let (mut whole, most_holders) = (group.clone(), (group.len() * 2 + 2) as f64);
        let has_same_core = |whole: &[u32], fits: &[Fit]| {
            let shares = fits[..marks.len()].iter().map(|fit| fit.holders as f64 / whole.len() as f64);
            shares.product::<f64>() * whole.len() as f64 <= most_holders
        };
        if let Some(fits) =
            refiner.refine(search, &self.thresholds, &mut whole, &[], has_same_core, interrupt)?
        {
            *group = whole;
            return Ok(Some(fits));
        }
        Ok(Some(among_holders))
    }

    /// Climbs from a refined group and judges where it ends. Further attributes can outvote the concerned
    /// ones and flood the group with nodes that lack those; it then tries again with the more telling half.
    fn settle(
        &self,
        group: &mut Vec<u32>,
        fits: &[Fit],
        buffers: &mut Buffers,
        interrupt: &Interrupt,
    ) -> Result<Option<Candidate>, Interrupted> {
        buffers.workspace.frontier.patch.clear(self.search.view);
        let start = group.clone();
        let (concerned, further) = fits.split_at(self.search.concerns.len());
        let mut further: Vec<Fit> = further
            .iter()
            .copied()
            .filter(|fit| fit.surprise >= self.thresholds.further_attribute())
            .collect();
        further.sort_by(|a, b| b.surprise.total_cmp(&a.surprise));
        let mut open_rounds = OPEN_ROUNDS;
        loop {
            let found = self.climb(group, [concerned, &further].concat(), open_rounds, buffers, interrupt)?;
            if found.is_some() || further.is_empty() || 2 * group.len() < 3 * start.len() {
                return Ok(found);
            }
            further.truncate(further.len() / 2);
            group.clone_from(&start);
            open_rounds = 0;
        }
    }

    /// Climbs and refits until the group is a connected optimum in a subspace that it shares. Attributes
    /// may enter during `open_rounds`, and after that only leave, so that this ends.
    fn climb(
        &self,
        group: &mut Vec<u32>,
        mut fits: Vec<Fit>,
        open_rounds: usize,
        buffers: &mut Buffers,
        interrupt: &Interrupt,
    ) -> Result<Option<Candidate>, Interrupted> {
        let search = self.search;
        let most = flood_size(group.len());
        let attributes = |fits: &[Fit]| subspace::sorted(fits.iter().map(|fit| fit.attribute));
        for round in 0..MAX_ROUNDS {
            let (subspace, fitted) = (attributes(&fits), group.clone());
            let rate = search.rate(&subspace, &mut buffers.workspace.scales);
            let ascent = Ascent { subspace: &subspace, rate, most, interrupt };
            let Some(fitness) = climb_nodes(search, &mut buffers.workspace.frontier, group, ascent)? else {
                break;
            };
            let size = group.len();
            let inner_edges = keep_largest_component(search.view, &mut buffers.workspace.map, group);
            if group.len() < search.query.seed_size() || 2 * group.len() > search.view.node_count() {
                break;
            }
            if *group != fitted {
                fits =
                    profile(search, &mut buffers.refiner.fitter, group, self.thresholds.further_attribute());
                fits.retain(|fit| round < open_rounds || subspace::contains(&subspace, fit.attribute));
            }
            if !keeps_concerns(search, &fits, group.len()) {
                break;
            }
            if attributes(&fits) == subspace && group.len() == size {
                let evidence = self.evidence(group, inner_edges, &fits, buffers);
                return Ok(evidence.map(|_| Candidate { nodes: group.clone(), subspace, fitness, evidence }));
            }
        }
        Ok(None)
    }

    /// The evidence for a group; `None` unless it is positive and the values stand on their own.
    fn evidence(
        &self,
        group: &[u32],
        inner_edges: usize,
        fits: &[Fit],
        buffers: &mut Buffers,
    ) -> Option<f64> {
        let view = self.search.view;
        let of_values: f64 = fits.iter().map(|fit| fit.surprise).sum();
        let evidence = evidence::of_group(view, group, inner_edges, fits);
        let marks: Vec<Mark> =
            fits[..self.likenesses.len()].iter().map(|fit| fit.mark(self.search)).collect();
        let stands = evidence > 0.0
            && of_values >= self.thresholds.group(group.len())
            && self.standing(
                group,
                &marks,
                |index| evidence > fits[index].surprise,
                &mut buffers.surroundings,
            ) >= Standing::Subgroup;
        stands.then_some(evidence)
    }
}

/// Hubs stay out of others' seeds and pools: they would swamp them, and be read again for each.
fn is_hub(view: &View, node: u32) -> bool {
    let degree = view.degree(node);
    degree > 512 && degree * view.node_count() > 16 * view.arc_count()
}

/// A climb that takes a refined group of `size` past this has left it for some larger whole.
fn flood_size(size: usize) -> usize {
    (8 * size).min(2 * size + 1024)
}

/// Reduces `group` to its largest connected part, the first of equals, and returns that part's edge count.
fn keep_largest_component(view: &View, map: &mut NodeMap, group: &mut Vec<u32>) -> usize {
    map.reset(view.node_count(), group);
    let mut ranks = Vec::new();
    let mut is_reached = vec![false; group.len()];
    let (mut largest, mut largest_arcs) = (Vec::new(), 0);
    for start in 0..group.len() {
        if std::mem::replace(&mut is_reached[start], true) {
            continue;
        }
        let (mut part, mut arcs, mut next) = (vec![group[start]], 0, 0);
        while let Some(&node) = part.get(next) {
            map.ranks(view.neighbors(node), &mut ranks);
            arcs += ranks.len();
            for other in ranks.iter().map(|&rank| rank as usize - 1) {
                if !std::mem::replace(&mut is_reached[other], true) {
                    part.push(group[other]);
                }
            }
            next += 1;
        }
        if part.len() > largest.len() {
            (largest, largest_arcs) = (part, arcs);
        }
    }
    largest.sort_unstable();
    *group = largest;
    largest_arcs / 2
}
