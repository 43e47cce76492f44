//! The whole result as one picture, for the page and for Python. Not a public interface.
//!
//! A community is a circle whose area is in proportion to its members, near those that it is most tied to.
//! Its parts are arranged likewise inside it, and shrunk together if they would not fit.

mod colours;
mod packing;
mod ties;

use rayon::prelude::*;

use self::packing::{Link, Outline};
pub use self::ties::Tie;
use crate::memberships::Memberships;
use crate::stress::{Point, apart};
use crate::tree::Tree;
use crate::{Report, describe};

/// The parts keep to a disc of this share of their parent's radius, which sits low to leave room for a label.
const PARTS_RADIUS: f64 = 0.85;
const PARTS_DROP: f64 = 0.12;

/// A community's place. `y` grows downwards.
#[derive(Clone, Copy, Debug, Default)]
pub struct Circle {
    /// Its centre.
    pub centre: [f64; 2],
    /// At the top level, the square root of its size.
    pub radius: f64,
}

/// Each list but `ties` has an entry for each community.
#[derive(Debug)]
pub struct Overview {
    /// No two with the same parent overlap.
    pub circles: Vec<Circle>,
    /// What sets the community apart, in as few words as will do, a value to an entry.
    pub labels: Vec<Vec<String>>,
    /// One of eight, from 0. A part has its parent's, and closely tied communities tend to share one.
    pub colours: Vec<usize>,
    /// Each community's strongest ties to others of the same parent.
    pub ties: Vec<Tie>,
    /// How many nodes are in any community.
    pub covered: usize,
}

impl Overview {
    /// The report's outcome must be as it was mined from the report's graph.
    pub fn new(report: &Report) -> Self {
        let communities = report.communities();
        let tree = Tree::new(communities);
        let members = Memberships::new(report, |community| &community.nodes);
        let ties = ties::strongest(report, &members);
        let arrange = |siblings: &[usize], outline| arrange(report, siblings, &ties, outline);
        let inner: Vec<Vec<Circle>> =
            tree.parts.par_iter().map(|parts| arrange(parts, Outline::Round)).collect();

        let mut circles = vec![Circle::default(); communities.len()];
        for (&index, circle) in tree.top_level.iter().zip(arrange(&tree.top_level, Outline::Wide)) {
            circles[index] = circle;
        }
        for (parent, (parts, arranged)) in tree.parts.iter().zip(inner).enumerate() {
            let fitted = fit(arranged, circles[parent], communities[parent].nodes.len());
            parts.iter().zip(fitted).for_each(|(&part, circle)| circles[part] = circle);
        }
        Self {
            circles,
            labels: communities.iter().map(|community| describe::label(report, community)).collect(),
            colours: colours::choose(report, &tree, &ties),
            ties,
            covered: (0..report.graph.node_count() as u32)
                .filter(|&node| !members.of(node).is_empty())
                .count(),
        }
    }
}

/// `siblings` ascend, and `ties` are sorted by their first end.
fn arrange(report: &Report, siblings: &[usize], ties: &[Tie], outline: Outline) -> Vec<Circle> {
    let radius = |&index: &usize| (report.communities()[index].nodes.len().max(1) as f64).sqrt();
    let radii: Vec<f64> = siblings.iter().map(radius).collect();
    let mut links = Vec::new();
    for (place, &index) in siblings.iter().enumerate() {
        let own = ties[ties.partition_point(|tie| tie.ends[0] < index)..].iter();
        links.extend(own.take_while(|tie| tie.ends[0] == index).filter_map(|tie| {
            Some(Link { ends: [place, siblings.binary_search(&tie.ends[1]).ok()?], strength: tie.strength })
        }));
    }
    let centres = packing::pack(&radii, &links, outline);
    centres.into_iter().zip(radii).map(|(centre, radius)| Circle { centre, radius }).collect()
}

/// Moves the parts into a parent of `size` members, at the parent's scale or smaller.
fn fit(parts: Vec<Circle>, parent: Circle, size: usize) -> impl Iterator<Item = Circle> {
    let around = enclosing(&parts);
    let scale = parent.radius * (PARTS_RADIUS / around.radius).min(1.0 / (size.max(1) as f64).sqrt());
    let middle = [parent.centre[0], parent.centre[1] + PARTS_DROP * parent.radius];
    parts.into_iter().map(move |Circle { centre, radius }| Circle {
        centre: [0, 1].map(|axis| middle[axis] + scale * (centre[axis] - around.centre[axis])),
        radius: scale * radius,
    })
}

/// Nearly the smallest circle around these: the centre takes ever shorter steps towards the farthest one.
fn enclosing(circles: &[Circle]) -> Circle {
    let reach = |from: Point, circle: &Circle| apart(from, circle.centre) + circle.radius;
    let mut centre = [0.0; 2];
    for step in 1..=64 {
        let Some(far) = circles.iter().max_by(|a, b| reach(centre, a).total_cmp(&reach(centre, b))) else {
            break;
        };
        centre = [0, 1].map(|axis| centre[axis] + (far.centre[axis] - centre[axis]) / f64::from(step));
    }
    Circle { centre, radius: circles.iter().map(|circle| reach(centre, circle)).fold(0.0, f64::max) }
}
