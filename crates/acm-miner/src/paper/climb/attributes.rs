//! The paper's ADJUST_SUBSPACE: toggles one attribute at a time while that raises the fitness.

use super::Steepest;
use super::trials::{CommunityEdges, Trial};
use crate::network::subspace;
use crate::paper::scale::{self, ScaleBuffers, Scales};
use crate::paper::search::{Search, Workspace};
use crate::parallel::{Interrupt, Interrupted};

/// A move is passed over if it loses with each of these multiples of its sampled scale. The sample's
/// usual error is below 1%.
const SCREENED_FACTORS: [f64; 3] = [0.87, 1.0, 1.15];

/// Climbs from `subspace` without removing a `pinned` attribute, and says whether it changed.
pub(crate) fn climb_attributes(
    search: &Search,
    workspace: &mut Workspace,
    nodes: &[u32],
    subspace: &mut Vec<u32>,
    pinned: &[u32],
    interrupt: &Interrupt,
) -> Result<bool, Interrupted> {
    let mut current = [Trial::new(None, search.rate(subspace, &mut workspace.scales))];
    // Screened moves are not bounded by the sketch.
    let sketch = search.sketch().filter(|_| search.screen.is_none());
    let mut edges = CommunityEdges::new(search.view, sketch, &mut workspace.frontier.patch, nodes);
    edges.score(subspace, &mut current);
    let mut fitness = current[0].fitness;

    let mut steepest = Steepest::default();
    let mut changed = false;
    loop {
        interrupt.check()?;
        let trials = match search.screen {
            Some(screen) => {
                screened(&mut edges, subspace, moves(search, screen, &mut workspace.screen, subspace, pinned))
            }
            None => {
                let mut trials = moves(search, search.scales, &mut workspace.scales, subspace, pinned);
                edges.bound(subspace, &mut trials);
                trials
            }
        };

        // The most promising go first: their gain rules out those whose bound is lower.
        let highest = trials.iter().map(|trial| trial.fitness).fold(0.0, f64::max);
        let (mut favourites, mut others): (Vec<_>, Vec<_>) =
            trials.into_iter().partition(|trial| trial.fitness == highest);
        steepest.reset();
        for trials in [&mut favourites, &mut others] {
            trials.retain(|trial| steepest.admits(trial.fitness - fitness));
            for trial in trials.iter_mut().filter(|_| search.screen.is_some()) {
                interrupt.check()?;
                trial.toggle.inspect(|&a| {
                    trial.rate = search.rate(&subspace::toggled(subspace, a), &mut workspace.scales)
                });
            }
            edges.score(subspace, trials);
            trials
                .iter()
                .for_each(|trial| _ = trial.toggle.inspect(|&a| steepest.offer(a, trial.fitness - fitness)));
        }
        let Some(attribute) = steepest.winner() else { return Ok(changed) };
        fitness = favourites
            .iter()
            .chain(&others)
            .find(|trial| trial.toggle == Some(attribute))
            .map_or(1.0, |trial| trial.fitness);
        *subspace = subspace::toggled(subspace, attribute);
        changed = true;
    }
}

/// A trial for each attribute that may be toggled.
fn moves(
    search: &Search,
    scales: &Scales,
    buffers: &mut ScaleBuffers,
    subspace: &[u32],
    pinned: &[u32],
) -> Vec<Trial> {
    let spreads = scales.toggled_spreads(search.view, subspace, buffers);
    let movable = (0..spreads.len() as u32).filter(|&a| !pinned.contains(&a) && subspace != [a]);
    let trial = |attribute: u32| {
        let size = subspace::size_after(subspace, Some(attribute));
        Trial::new(Some(attribute), scale::rate(spreads[attribute as usize], size, search.query.theta))
    };
    movable.map(trial).collect()
}

/// Bounds trials whose rates come from a sample by the best that they reach with a scale near that.
fn screened(edges: &mut CommunityEdges, subspace: &[u32], mut trials: Vec<Trial>) -> Vec<Trial> {
    let varied = |trial: &Trial| {
        SCREENED_FACTORS.map(|factor| Trial::new(trial.toggle, (trial.rate / factor).min(f64::MAX)))
    };
    let mut variants: Vec<Trial> = trials.iter().flat_map(varied).collect();
    edges.score(subspace, &mut variants);
    for (trial, variants) in trials.iter_mut().zip(variants.chunks(SCREENED_FACTORS.len())) {
        // A sampled scale of 0 says nothing about the exact one.
        if trial.rate > 0.0 {
            trial.fitness = variants.iter().map(|variant| variant.fitness).fold(0.0, f64::max);
        }
    }
    trials
}
