//! Soft node moves for a division of all nodes: each node is shared among groups by what it adds to their scores.
//!
//! The edges follow a degree-corrected planted partition, and each group has its own distribution of features. A node
//! is judged by the other members' features alone, or its own rare ones would hold it where it is. It considers only
//! a few groups at a time, so neither work nor memory grows with groups times features.

use rayon::prelude::*;

use super::embedding::{Embedding, dot};
use super::features::Features;
use crate::kernels::arcs::with_row;
use crate::kernels::statistics::ln;
use crate::parallel::Interrupted;
use crate::robust::universe::Universe;

/// How many groups a node considers.
const CHOICES: usize = 8;
const MOST_ROUNDS: usize = 24;
/// The rounds end once less than this share of the nodes changes hands in one.
const LEAST_CHANGE: f64 = 0.001;
/// Before any member is seen, a group is taken to have each feature this often on average, at the overall rates.
const PRIOR_PER_FEATURE: f32 = 3.0;
/// A smaller share of a node counts as none.
const LEAST_SHARE: f32 = 0.01;

#[derive(Clone, Copy, Default)]
struct Choice {
    group: u32,
    share: f32,
    /// The logarithm of the group's likelihood for the node, up to a constant.
    fit: f32,
}

pub(super) struct Mixture<'m> {
    universe: &'m Universe<'m>,
    features: &'m Features,
    count: usize,
    /// For each node, as many as there are groups or [`CHOICES`].
    choices: Vec<Choice>,
    /// Each node's nearest centre.
    starts: Vec<u32>,
}

impl<'m> Mixture<'m> {
    pub(super) fn new(
        universe: &'m Universe<'m>,
        features: &'m Features,
        embedding: &Embedding,
        centres: &Embedding,
    ) -> Self {
        let (count, width) = (centres.len(), centres.len().min(CHOICES));
        let mut choices =
            vec![Choice { fit: f32::NEG_INFINITY, ..Choice::default() }; universe.len() * width];
        choices.par_chunks_mut(width).enumerate().with_min_len(64).for_each(|(node, nearest)| {
            for (group, centre) in (0..).zip(centres.rows()).take_while(|_| universe.context.check().is_ok())
            {
                let fit = dot(embedding.row(node as u32), centre);
                if fit > nearest[width - 1].fit {
                    nearest[width - 1] = Choice { group, share: 0.0, fit };
                    nearest.sort_by(|a, b| b.fit.total_cmp(&a.fit));
                }
            }
            nearest[0].share = 1.0;
        });
        let starts = choices.iter().step_by(width).map(|choice| choice.group).collect();
        Self { universe, features, count, choices, starts }
    }

    fn width(&self) -> usize {
        self.count.min(CHOICES)
    }

    fn of(&self, node: u32) -> &[Choice] {
        &self.choices[node as usize * self.width()..][..self.width()]
    }

    /// Returns the score in the end, up to a constant.
    pub(super) fn refine(&mut self) -> Result<f64, Interrupted> {
        let (width, mut score) = (self.width(), 0.0);
        for _ in 0..MOST_ROUNDS {
            self.universe.context.check()?;
            score = self.fit_edges() + self.fit_features();
            let changes: Vec<f32> =
                self.choices.par_chunks_mut(width).with_min_len(256).map(share_out).collect();
            if changes.iter().map(|&change| f64::from(change)).sum::<f64>()
                < LEAST_CHANGE * changes.len() as f64
            {
                break;
            }
        }
        Ok(score)
    }

    /// Sets each choice's fit by the edges and the group's size, and returns their term of the score. The neighbours'
    /// favourite takes the place of a node's last choice.
    fn fit_edges(&mut self) -> f64 {
        let (universe, width, whole) = (self.universe, self.width(), self.universe.whole);
        let (mut sizes, mut volumes) = (vec![1.0; self.count], vec![0.0; self.count]);
        for (choices, &degree) in self.choices.chunks_exact(width).zip(&universe.degrees) {
            for choice in choices {
                sizes[choice.group as usize] += f64::from(choice.share);
                volumes[choice.group as usize] += f64::from(choice.share) * f64::from(degree) * universe.unit;
            }
        }
        let mut next = self.choices.clone();
        let count_links = |links: &mut Vec<f32>, (node, choices): (usize, &mut [Choice])| {
            let shared = |other: u32| self.of(other).iter().take_while(|choice| choice.share > LEAST_SHARE);
            let mut favourite = choices[0].group as usize;
            with_row!(universe.arcs, node as u32, row => for (other, weight) in row {
                for choice in shared(other) {
                    links[choice.group as usize] += choice.share * weight as f32;
                    if links[choice.group as usize] > links[favourite] {
                        favourite = choice.group as usize;
                    }
                }
            });
            if choices.iter().all(|choice| choice.group as usize != favourite) {
                choices[width - 1] = Choice { group: favourite as u32, ..Choice::default() };
            }
            choices
                .iter_mut()
                .for_each(|choice| choice.fit = links[choice.group as usize] * universe.unit as f32);
            universe
                .arcs
                .neighbors(node as u32)
                .iter()
                .flat_map(|&other| shared(other))
                .for_each(|choice| links[choice.group as usize] = 0.0);
        };
        next.par_chunks_mut(width)
            .enumerate()
            .with_min_len(256)
            .for_each_init(|| vec![0.0; self.count], count_links);
        self.choices = next;

        let inner: f64 = self.choices.iter().map(|choice| f64::from(choice.share * choice.fit)).sum();
        let expected = volumes.iter().map(|volume| volume * volume).sum::<f64>() / whole.volume.max(1.0);
        let (outer, expected_outer) = ((whole.volume - inner).max(0.0), (whole.volume - expected).max(0.0));
        let inside = (inner + 1.0) / (expected + 1.0);
        let outside = ((outer + 1.0) / (expected_outer + 1.0)).min(inside);
        let (per_link, priors) =
            (ln(inside / outside), sizes.iter().map(|&size| ln(size)).collect::<Vec<f64>>());
        self.choices.par_chunks_mut(width).zip(&universe.degrees).with_min_len(256).for_each(
            |(choices, &degree)| {
                let per_volume =
                    (inside - outside) * f64::from(degree) * universe.unit / whole.volume.max(1.0);
                for Choice { group, fit, .. } in choices {
                    *fit = (f64::from(*fit) * per_link - per_volume * volumes[*group as usize]
                        + priors[*group as usize]) as f32;
                }
            },
        );
        (inner * ln(inside) + outer * ln(outside)) / 2.0
            + sizes.iter().zip(&priors).map(|(size, prior)| size * prior).sum::<f64>()
    }

    /// Adds what the features say to each choice's fit, and returns their term of the score.
    fn fit_features(&mut self) -> f64 {
        let (width, Features { of_node, holders }) = (self.width(), self.features);
        let mut by_group = vec![Vec::new(); self.count];
        self.choices.iter().enumerate().for_each(|(at, choice)| by_group[choice.group as usize].push(at));
        let prior = PRIOR_PER_FEATURE * holders.len().max(1) as f32;
        let per_holder = prior / of_node.targets.len().max(1) as f32;
        let fit_group = |counts: &mut Vec<f32>, choosers: &Vec<usize>| {
            let choosers = || {
                choosers.iter().map(|&at| (of_node.neighbors((at / width) as u32), self.choices[at].share))
            };
            let members =
                || choosers().map(|(features, share)| (features, share * f32::from(share > LEAST_SHARE)));
            let mut total = 0.0;
            for (features, share) in members().filter(|&(_, share)| share > 0.0) {
                features.iter().for_each(|&feature| counts[feature as usize] += share);
                total += f64::from(share) * features.len() as f64;
            }
            let fit = |(features, share): (&[u32], f32)| {
                let lift = |&feature: &u32| {
                    f64::from(
                        1.0 + (counts[feature as usize] - share).max(0.0)
                            / (per_holder * holders[feature as usize] as f32),
                    )
                };
                let others = (total - f64::from(share) * features.len() as f64).max(0.0);
                let lifts: f64 = features.chunks(16).map(|run| ln(run.iter().map(lift).product())).sum();
                (lifts - features.len() as f64 * ln(1.0 + others / f64::from(prior))) as f32
            };
            let fits: Vec<f32> = members().map(fit).collect();
            members()
                .filter(|&(_, share)| share > 0.0)
                .flat_map(|(features, _)| features)
                .for_each(|&feature| counts[feature as usize] = 0.0);
            fits
        };
        let fits: Vec<Vec<f32>> =
            by_group.par_iter().map_init(|| vec![0.0; holders.len()], fit_group).collect();
        let mut score = 0.0;
        for (&at, &fit) in by_group.iter().flatten().zip(fits.iter().flatten()) {
            self.choices[at].fit += fit;
            score += f64::from(self.choices[at].share * fit);
        }
        score
    }

    /// Each node's likeliest group. One that has lost all its nodes gets back those that it started with.
    pub(super) fn labels(&self) -> Vec<u32> {
        let mut labels: Vec<u32> =
            self.choices.iter().step_by(self.width()).map(|choice| choice.group).collect();
        let mut sizes = vec![0usize; self.count];
        labels.iter().for_each(|&label| sizes[label as usize] += 1);
        let was_empty: Vec<bool> = sizes.iter().map(|&size| size == 0).collect();
        let transfer = |label: &mut u32, to: u32, sizes: &mut [usize]| {
            if sizes[*label as usize] > 1 {
                sizes[*label as usize] -= 1;
                sizes[to as usize] += 1;
                *label = to;
            }
        };
        for (label, &start) in
            labels.iter_mut().zip(&self.starts).filter(|&(_, &start)| was_empty[start as usize])
        {
            transfer(label, start, &mut sizes);
        }
        // Nodes that cannot be told apart leave centres without any.
        let mut donors = labels.iter_mut();
        for group in 0..self.count {
            while sizes[group] == 0
                && let Some(label) = donors.next()
            {
                transfer(label, group as u32, &mut sizes);
            }
        }
        labels
    }
}

/// Moves a node's shares half way to what its fits say, so that neighbours do not trade places, and puts the largest
/// first. Returns how much changed hands.
fn share_out(choices: &mut [Choice]) -> f32 {
    let best = choices.iter().map(|choice| choice.fit).fold(f32::NEG_INFINITY, f32::max);
    let mut odds = [0.0; CHOICES];
    odds.iter_mut().zip(&*choices).for_each(|(odds, choice)| *odds = libm::expf(choice.fit - best));
    let (total, mut change) = (odds.iter().sum::<f32>(), 0.0);
    for (choice, odds) in choices.iter_mut().zip(odds) {
        let step = (odds / total - choice.share) / 2.0;
        choice.share += step;
        change += step.max(0.0);
    }
    choices.sort_by(|a, b| b.share.total_cmp(&a.share).then(b.fit.total_cmp(&a.fit)));
    change
}
