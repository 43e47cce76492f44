//! Places for circles, so that linked ones are close and none overlap.
//!
//! 1. Stress on the links' shortest paths says who is beside whom. Paths start from a few pivots only.
//! 2. Halving the area again and again spreads the circles evenly and keeps those sides. That stretches
//!    some links, so it takes turns with a pull along them, and the round with the shortest links is kept.
//! 3. Largest first, each circle takes the free spot nearest to its place.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::f64::consts::{FRAC_PI_4, PI, TAU};

use rustc_hash::FxHashMap;

use crate::stress::{self, Pair, Point, apart};

/// Every circle is a pivot as long as that makes no more pairs than this.
const PAIRS: usize = 100_000;
const LEAST_PIVOTS: usize = 12;
/// The weakest link is this many times as long as the strongest, whose circles touch.
const LONGEST_LINK: f64 = 3.0;
/// The width over the height of [`Outline::Wide`].
const ASPECT: f64 = 1.45;
const PULLING_ROUNDS: usize = 40;
/// The search for a free spot moves by this share of the circle's radius, or of the way already gone.
const SEARCH_STEP: f64 = 0.1;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Outline {
    /// A screen's shape, with room between the circles to see their ties.
    Wide,
    /// A tight disc.
    Round,
}

impl Outline {
    /// The share of the area that the circles cover, with their margins.
    fn density(self) -> f64 {
        if self == Self::Wide { 0.6 } else { 0.9 }
    }

    /// The margin around each circle, as a share of the median radius.
    fn margin(self) -> f64 {
        if self == Self::Wide { 0.16 } else { 0.06 }
    }
}

pub(super) struct Link {
    pub(super) ends: [usize; 2],
    /// From 0 to 1.
    pub(super) strength: f64,
}

/// The centres, around the origin. The radii are above 0.
pub(super) fn pack(radii: &[f64], links: &[Link], outline: Outline) -> Vec<Point> {
    if radii.len() < 2 {
        return vec![[0.0; 2]; radii.len()];
    }
    let mut largest_first: Vec<usize> = (0..radii.len()).collect();
    largest_first.sort_by(|&a, &b| radii[b].total_cmp(&radii[a]));
    let median = radii[largest_first[radii.len() / 2]];
    let radii: Vec<f64> = radii.iter().map(|radius| radius + outline.margin() * median).collect();

    let mut points = stress::minimise(radii.len(), distances(&radii, links));
    let area = PI * radii.iter().map(|radius| radius * radius).sum::<f64>() / outline.density();
    let half_height = (area / if outline == Outline::Wide { 4.0 * ASPECT } else { PI }).sqrt();
    let half_width = if outline == Outline::Wide { ASPECT * half_height } else { half_height };
    let frame = [[-half_width, half_width], [-half_height, half_height]];
    points = spread_with_short_links(points, frame, &radii, links);
    if outline == Outline::Round {
        points.iter_mut().for_each(|point| *point = square_to_disc(*point));
    }

    let mut taken = Taken { cell: 2.0 * median, circles: FxHashMap::default() };
    for circle in largest_first {
        points[circle] = taken.take_nearest(points[circle], radii[circle]);
    }
    points
}

/// The linked pairs, and each pivot with every circle. Those that no path joins are as far apart as any.
fn distances(radii: &[f64], links: &[Link]) -> Vec<Pair> {
    let count = radii.len();
    let (mut pairs, mut neighbors) = (Vec::new(), vec![Vec::new(); count]);
    for &Link { ends: [a, b], strength } in links {
        let distance =
            ((radii[a] + radii[b]) * (LONGEST_LINK - (LONGEST_LINK - 1.0) * strength.sqrt())) as f32;
        pairs.push(Pair { ends: [a as u32, b as u32], distance });
        neighbors[a].push((b, distance));
        neighbors[b].push((a, distance));
    }
    let stride = count.div_ceil((PAIRS / count).max(LEAST_PIVOTS));
    for pivot in (0..count).step_by(stride) {
        let paths = shortest_paths(&neighbors, pivot).into_iter().enumerate();
        let unpaired = paths.filter(|&(other, _)| other > pivot || other % stride != 0);
        pairs.extend(unpaired.map(|(other, distance)| Pair { ends: [pivot as u32, other as u32], distance }));
    }
    let widest = 2.0 * radii.iter().copied().fold(0.0, f64::max) as f32;
    let longest = pairs.iter().map(|pair| pair.distance).filter(|one| one.is_finite()).fold(widest, f32::max);
    pairs.iter_mut().for_each(|pair| pair.distance = pair.distance.min(longest));
    pairs
}

/// Dijkstra's algorithm. The bits of a positive float sort as it does.
fn shortest_paths(neighbors: &[Vec<(usize, f32)>], source: usize) -> Vec<f32> {
    let mut lengths = vec![f32::INFINITY; neighbors.len()];
    let mut queue = BinaryHeap::from([(Reverse(0), source)]);
    while let Some((Reverse(bits), node)) = queue.pop() {
        if lengths[node].is_infinite() {
            lengths[node] = f32::from_bits(bits);
            let onward = neighbors[node].iter().filter(|&&(other, _)| lengths[other].is_infinite());
            queue.extend(onward.map(|&(other, length)| (Reverse((lengths[node] + length).to_bits()), other)));
        }
    }
    lengths
}

fn spread_with_short_links(
    mut points: Vec<Point>,
    frame: [[f64; 2]; 2],
    radii: &[f64],
    links: &[Link],
) -> Vec<Point> {
    let mut circles: Vec<usize> = (0..points.len()).collect();
    let mut best = (f64::INFINITY, Vec::new());
    for round in 0..if links.is_empty() { 1 } else { PULLING_ROUNDS } {
        spread(&mut circles, frame, radii, &mut points);
        let length = |&Link { ends: [a, b], strength }: &Link| strength.sqrt() * apart(points[a], points[b]);
        let total: f64 = links.iter().map(length).sum();
        if total < best.0 {
            best = (total, points.clone());
        }
        // Early rounds pull far enough to reorder whole regions, and late ones only neighbours.
        for _ in 0..=(PULLING_ROUNDS - round) / 8 {
            points = pulled(&points, links);
        }
    }
    best.1
}

/// Each point halfway to the mean of those that it is linked to.
fn pulled(points: &[Point], links: &[Link]) -> Vec<Point> {
    let mut sums = vec![([0.0; 2], 0.0); points.len()];
    for &Link { ends: [a, b], strength } in links {
        for (end, other) in [(a, b), (b, a)] {
            let (sum, weight) = &mut sums[end];
            *sum = [0, 1].map(|axis| sum[axis] + strength * points[other][axis]);
            *weight += strength;
        }
    }
    let halfway = |(point, (sum, weight)): (&Point, (Point, f64))| match weight > 0.0 {
        true => [0, 1].map(|axis| point[axis].midpoint(sum[axis] / weight)),
        false => *point,
    };
    points.iter().zip(sums).map(halfway).collect()
}

/// Moves each of `circles` to the middle of a share of the `frame`, which is a range on each axis.
fn spread(circles: &mut [usize], frame: [[f64; 2]; 2], radii: &[f64], points: &mut [Point]) {
    if let [only] = *circles {
        points[only] = frame.map(|[low, high]| low.midpoint(high));
        return;
    }
    let extents = frame.map(|[low, high]| high - low);
    let axis = usize::from(extents[1] > extents[0]);
    circles.sort_by(|&a, &b| points[a][axis].total_cmp(&points[b][axis]));
    let area = |circle: usize| radii[circle] * radii[circle];
    let total: f64 = circles.iter().copied().map(area).sum();
    let (mut count, mut before) = (1, area(circles[0]));
    while count + 1 < circles.len() && before + area(circles[count]) / 2.0 < total / 2.0 {
        (count, before) = (count + 1, before + area(circles[count]));
    }
    let (mut first, mut second) = (frame, frame);
    first[axis][1] = frame[axis][0] + extents[axis] * before / total;
    second[axis][0] = first[axis][1];
    spread(&mut circles[..count], first, radii, points);
    spread(&mut circles[count..], second, radii, points);
}

/// Turns concentric squares into concentric circles, which keeps an even spread even.
fn square_to_disc([x, y]: Point) -> Point {
    let (long, short) = if x.abs() > y.abs() { (x, y) } else { (y, x) };
    let (sin, cos) = libm::sincos(if long == 0.0 { 0.0 } else { FRAC_PI_4 * short / long });
    if x.abs() > y.abs() { [long * cos, long * sin] } else { [long * sin, long * cos] }
}

/// The circles placed so far, each in every cell of a grid that its box touches.
struct Taken {
    cell: f64,
    circles: FxHashMap<[i32; 2], Vec<(Point, f64)>>,
}

impl Taken {
    /// Searches ring after ring around `wanted`, each from the side of the origin.
    fn take_nearest(&mut self, wanted: Point, radius: f64) -> Point {
        let inwards = libm::atan2(-wanted[1], -wanted[0]);
        let (mut distance, mut obstacle) = (0.0_f64, None);
        loop {
            let step = SEARCH_STEP * radius.max(distance);
            let spots = (TAU * distance / step) as usize + 1;
            for spot in 0..spots {
                let turn = spot.div_ceil(2) as f64 * if spot % 2 == 0 { TAU } else { -TAU };
                let (sin, cos) = libm::sincos(inwards + turn / spots as f64);
                let centre = [wanted[0] + distance * cos, wanted[1] + distance * sin];
                let overlaps = |&(other, reach): &(Point, f64)| apart(centre, other) < radius + reach;
                // What was in the way of the last spot is likely to be in the way of this one.
                obstacle = obstacle.filter(overlaps).or_else(|| {
                    let near = self.cells(centre, radius).filter_map(|cell| self.circles.get(&cell));
                    near.flatten().copied().find(overlaps)
                });
                if obstacle.is_none() {
                    for cell in self.cells(centre, radius) {
                        self.circles.entry(cell).or_default().push((centre, radius));
                    }
                    return centre;
                }
            }
            distance += step;
        }
    }

    fn cells(&self, centre: Point, radius: f64) -> impl Iterator<Item = [i32; 2]> + use<> {
        let cell = |value: f64| (value / self.cell).floor() as i32;
        let [columns, rows] = centre.map(|middle| cell(middle - radius)..=cell(middle + radius));
        columns.flat_map(move |column| rows.clone().map(move |row| [column, row]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn circles_of_any_sizes_stay_apart_and_compact() {
        let varied: Vec<f64> = (1..=300).map(|rank| 40.0 / f64::from(rank).sqrt()).collect();
        let giant = [vec![300.0], vec![1.5; 200]].concat();
        for radii in [vec![2.0; 2], vec![3.0; 400], varied, giant] {
            for outline in [Outline::Wide, Outline::Round] {
                let centres = pack(&radii, &[], outline);
                let is_clear = |a: usize, b: usize| apart(centres[a], centres[b]) >= radii[a] + radii[b];
                assert!((0..radii.len()).all(|a| (0..a).all(|b| is_clear(a, b))));
                let solid = radii.iter().map(|radius| radius * radius).sum::<f64>().sqrt();
                assert!(centres.iter().all(|&centre| stress::length(centre) < 2.5 * solid));
            }
        }
    }

    #[test]
    fn linked_circles_end_up_on_the_same_side() {
        let within =
            (0..24).flat_map(|a| (a % 2..a).step_by(2).map(move |b| Link { ends: [b, a], strength: 1.0 }));
        let links: Vec<Link> = within.chain([Link { ends: [0, 1], strength: 0.1 }]).collect();
        let centres = pack(&[5.0; 24], &links, Outline::Wide);
        let is_left = |circle: usize| centres[circle][0] < 0.0;
        assert!((0..24).all(|circle| (is_left(circle) == is_left(0)) == (circle % 2 == 0)));
    }
}
