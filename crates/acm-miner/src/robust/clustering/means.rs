//! Spherical k-means (Dhillon and Modha 2001), started as in k-means++ (Arthur and Vassilvitskii 2007).

use rayon::prelude::*;

use super::embedding::{Embedding, add, dot, normalise};
use crate::kernels::hash::{fraction, spread_positions};
use crate::parallel::Interrupted;
use crate::robust::search::Found;
use crate::robust::universe::Context;

/// The centres are fitted to this many nodes, or to so many for each centre if that is more.
const SAMPLED_NODES: usize = 1 << 13;
const NODES_PER_CENTRE: usize = 16;
/// Tries and their rounds are limited to about this many comparisons of a node with a centre.
const COMPARISONS: usize = 1 << 26;
const MOST_TRIES: usize = 16;
const MOST_ROUNDS: usize = 24;

/// The best of several tries. The first draws its centres from the `communities` as long as there are any.
pub(super) fn centres(
    context: &Context,
    embedding: &Embedding,
    communities: &[Found],
    count: usize,
) -> Result<Embedding, Interrupted> {
    let width = embedding.width;
    let sampled = spread_positions(embedding.len(), SAMPLED_NODES.max(NODES_PER_CENTRE * count));
    let points =
        Embedding { width, cells: sampled.flat_map(|node| embedding.row(node as u32)).copied().collect() };
    let mut means = Embedding { width, cells: vec![0.0; communities.len() * width] };
    for (mean, community) in means.cells.chunks_exact_mut(width).zip(communities) {
        community.members.iter().for_each(|&node| add(mean, embedding.row(node), 1.0));
        normalise(mean);
    }
    let passes = COMPARISONS / (points.len() * count);
    let try_once = |attempt: usize| {
        let mut centres = Embedding { width, cells: Vec::new() };
        if attempt == 0 {
            draw(context, &mut centres, &means, count.min(means.len()), attempt)?;
        }
        draw(context, &mut centres, &points, count, attempt)?;
        let mut fit = 0.0;
        for _ in 0..passes.min(MOST_ROUNDS) {
            context.check()?;
            if std::mem::replace(&mut fit, move_to_means(&mut centres, &points)) == fit {
                break;
            }
        }
        Ok((fit, centres))
    };
    let tries: Result<Vec<_>, _> =
        (0..(passes / MOST_ROUNDS).clamp(1, MOST_TRIES)).into_par_iter().map(try_once).collect();
    Ok(tries?.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)).map_or(means, |(_, centres)| centres))
}

/// Adds `points` to the centres until there are `count`, each with a chance in proportion to its distance from them.
fn draw(
    context: &Context,
    centres: &mut Embedding,
    points: &Embedding,
    count: usize,
    attempt: usize,
) -> Result<(), Interrupted> {
    let mut distances = vec![2.0f32; points.len()];
    for index in (0..count).take_while(|_| context.check().is_ok()) {
        if index == centres.len() {
            let total: f64 = distances.iter().map(|&distance| f64::from(distance)).sum();
            let mut rest = total * fraction((attempt << 32 | index) as u64);
            let is_drawn = |&distance: &f32| {
                rest -= f64::from(distance);
                rest < 0.0
            };
            let drawn = distances.iter().position(is_drawn).unwrap_or(index % points.len());
            centres.cells.extend(points.row(drawn as u32));
        }
        let (centre, points) = (centres.row(index as u32), points.cells.par_chunks(points.width));
        distances
            .par_iter_mut()
            .zip(points)
            .with_min_len(1 << 11)
            .for_each(|(distance, point)| *distance = distance.min(1.0 - dot(point, centre)).max(0.0));
    }
    context.check()
}

/// One of Lloyd's rounds. Returns the sum of the points' cosines with their centres before it.
fn move_to_means(centres: &mut Embedding, points: &Embedding) -> f64 {
    let nearest = |point: &[f32]| {
        let cosines = centres.rows().map(|centre| dot(point, centre)).enumerate();
        cosines.fold((0, -2.0), |best, next| if next.1 > best.1 { next } else { best })
    };
    let nearest: Vec<(usize, f32)> =
        points.cells.par_chunks(points.width).with_min_len(1 << 9).map(nearest).collect();
    // A centre that no point chooses stays where it is.
    centres.cells.iter_mut().for_each(|cell| *cell *= 1e-6);
    for (point, &(centre, _)) in points.rows().zip(&nearest) {
        add(&mut centres.cells[centre * points.width..][..points.width], point, 1.0);
    }
    centres.cells.chunks_exact_mut(points.width).for_each(normalise);
    nearest.iter().map(|&(_, cosine)| f64::from(cosine)).sum()
}
