//! Places for the nodes of a drawing, in the unit disc. They are the same on every machine.
//!
//! Members are placed by their distances in the graph, and the boundary forms a ring around them.

use std::f64::consts::TAU;

use crate::stress::{self, Pair, Point, length, nudge};

/// Members of one part are drawn at this share of their distance, and those of two parts this much farther.
const SAME_PART: f32 = 0.6;
const OTHER_PART: f32 = 1.4;
/// How far the members move from their places of least stress towards an even spread.
const EVENNESS: f64 = 0.6;
const SPREADING_ROUNDS: usize = 8;
/// The ring has radius 1.
const MEMBER_RADIUS: f64 = 0.78;
const LEAST_RING_SLOTS: usize = 36;

/// `parts` has each member's part, or 0. `links[node]` lists a node's neighbours among the members, which come
/// first; the other nodes are the boundary. `strong` holds those of the members' links that matter most.
pub(super) fn place(links: &[Vec<usize>], strong: Option<&[Vec<usize>]>, parts: &[u32]) -> Vec<Point> {
    let members = parts.len();
    let mut pairs = distances(&links[..members]);
    for (pair, by_strong) in pairs.iter_mut().zip(strong.map(distances).unwrap_or_default()) {
        pair.distance = pair.distance.midpoint(by_strong.distance);
    }
    for pair in &mut pairs {
        pair.distance *= match pair.ends.map(|member| parts[member as usize]) {
            [0, _] | [_, 0] => 1.0,
            [a, b] if a == b => SAME_PART,
            _ => OTHER_PART,
        };
    }
    let mut points = stress::minimise(members, pairs);
    fill_disc(&mut points);
    fit(&mut points);
    spread(&mut points);
    fit(&mut points);
    let ring = ring(&points, &links[members..]);
    points.extend(ring);
    points
}

/// Each pair of nodes with the length of the shortest path between them, or one more than the longest.
fn distances(links: &[Vec<usize>]) -> Vec<Pair> {
    let mut pairs = Vec::with_capacity(links.len() * links.len() / 2);
    for source in 1..links.len() {
        let (mut hops, mut queue) = (vec![u16::MAX; links.len()], vec![source]);
        hops[source] = 0;
        let mut next = 0;
        while queue.len() < links.len()
            && let Some(&node) = queue.get(next)
        {
            next += 1;
            for &other in &links[node] {
                if hops[other] == u16::MAX {
                    hops[other] = hops[node] + 1;
                    queue.push(other);
                }
            }
        }
        let pair =
            |target: usize| Pair { ends: [source as u32, target as u32], distance: hops[target].into() };
        pairs.extend((0..source).map(pair));
    }
    let lengths = pairs.iter().map(|pair| pair.distance).filter(|&hops| hops < u16::MAX.into());
    let apart = lengths.fold(1.0, f32::max) + 1.0;
    pairs.iter_mut().for_each(|pair| pair.distance = pair.distance.min(apart));
    pairs
}

/// Widens the dense middle, which a few far-flung members would otherwise leave tiny.
fn fill_disc(points: &mut [Point]) {
    let mut outwards: Vec<usize> = (0..points.len()).collect();
    outwards.sort_by(|&a, &b| length(points[a]).total_cmp(&length(points[b])));
    let farthest = points.iter().copied().map(length).fold(0.0, f64::max);
    for (rank, &node) in outwards.iter().enumerate() {
        let even = farthest * ((rank as f64 + 0.5) / outwards.len() as f64).sqrt();
        let scale = 1.0 - EVENNESS + EVENNESS * even / length(points[node]).max(1e-9);
        points[node] = points[node].map(|value| value * scale);
    }
}

/// Centres the points and scales them to the members' disc, which is smaller for a handful.
fn fit(points: &mut [Point]) {
    let middle = |axis: usize| {
        let values = || points.iter().map(|point| point[axis]);
        values().fold(f64::MAX, f64::min).midpoint(values().fold(f64::MIN, f64::max))
    };
    let centre = [middle(0), middle(1)];
    points.iter_mut().for_each(|point| *point = [point[0] - centre[0], point[1] - centre[1]]);
    let radius = MEMBER_RADIUS * (0.5 + points.len() as f64 / 24.0).min(1.0);
    let scale = radius / points.iter().copied().map(length).fold(1e-9, f64::max);
    points.iter_mut().for_each(|point| *point = point.map(|value| value * scale));
}

/// Pushes apart the points whose dots would touch.
fn spread(points: &mut [Point]) {
    let gap = (MEMBER_RADIUS / (points.len() as f64).sqrt()).min(0.2);
    for _ in 0..SPREADING_ROUNDS {
        for a in 0..points.len() {
            for b in 0..a {
                let (dx, dy) = (points[a][0] - points[b][0], points[a][1] - points[b][1]);
                if dx * dx + dy * dy < gap * gap {
                    nudge(points, a, b, gap, 1.0);
                }
            }
        }
    }
}

/// Gives each boundary node, in turn, the free slot on the ring that is nearest to its neighbours.
fn ring(members: &[Point], links: &[Vec<usize>]) -> Vec<Point> {
    let count = LEAST_RING_SLOTS.max(links.len() * 5 / 4);
    let slot = |index: usize| libm::sincos(TAU * index as f64 / count as f64).into();
    let mut free: Vec<Point> = (0..count).map(slot).collect();
    let take_nearest = |neighbors: &Vec<usize>| {
        let pull = |axis: usize| neighbors.iter().map(|&member| members[member][axis]).sum::<f64>();
        let (x, y) = (pull(0), pull(1));
        let nearness = |index: &usize| free[*index][0] * x + free[*index][1] * y;
        let nearest = (0..free.len()).max_by(|a, b| nearness(a).total_cmp(&nearness(b)));
        free.swap_remove(nearest.unwrap_or(0))
    };
    links.iter().map(take_nearest).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stress::apart;

    #[test]
    fn two_cliques_are_drawn_apart_with_the_boundary_beside_its_neighbours() {
        let mut links: Vec<Vec<usize>> = (0..20)
            .map(|node| (0..20).filter(|&other| other != node && other / 10 == node / 10).collect())
            .collect();
        links[0].push(10);
        links[10].push(0);
        links.push(vec![3, 4, 5]);
        let points = place(&links, None, &[0; 20]);
        let is_left = |node: usize| points[node][0] < 0.0;
        assert!((0..20).all(|node| (is_left(node) == is_left(0)) == (node < 10)));
        assert!(apart(points[20], points[4]) < apart(points[20], points[14]));
    }

    #[test]
    fn the_parts_of_a_clique_are_drawn_apart() {
        let links: Vec<Vec<usize>> =
            (0..20).map(|node| (0..20).filter(|&other| other != node).collect()).collect();
        let parts: Vec<u32> = (0..20).map(|node| 1 + node % 2).collect();
        let points = place(&links, None, &parts);
        assert!((0..20).all(|node| (points[node][0] * points[0][0] > 0.0) == (parts[node] == 1)));
    }

    #[test]
    fn nodes_stay_in_the_disc_and_never_coincide() {
        let star = |leaves: usize| [vec![(1..=leaves).collect()], vec![vec![0]; leaves]].concat();
        for links in [vec![vec![]], vec![vec![]; 5], star(1), star(199)] {
            let points = place(&links, None, &vec![0; links.len()]);
            assert!(points.iter().all(|&point| length(point) <= MEMBER_RADIUS + 1e-9));
            assert!((0..points.len()).all(|a| (0..a).all(|b| apart(points[a], points[b]) > 0.02)));
        }
    }
}
