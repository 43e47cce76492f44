//! Points in the plane whose distances are close to wanted ones. They are the same on every machine.
//!
//! Stress is minimised by stochastic gradient descent: Zheng, Pawar and Goodman, "Graph drawing by stochastic
//! gradient descent", 2018.

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

const ROUNDS: usize = 24;
/// The last round moves the closest pair by this fraction of its error.
const LAST_STEP: f64 = 0.01;

pub(crate) type Point = [f64; 2];

/// Two points and how far apart they should be, which is more than 0.
pub(crate) struct Pair {
    pub(crate) ends: [u32; 2],
    pub(crate) distance: f32,
}

/// The points are centred on their mean and lie on their side, as screens are wider than they are tall.
pub(crate) fn minimise(count: usize, mut pairs: Vec<Pair>) -> Vec<Point> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
    let mut points: Vec<Point> = (0..count).map(|_| [random.random(), random.random()]).collect();
    pairs.shuffle(&mut random);
    let squares = || pairs.iter().map(|pair| f64::from(pair.distance * pair.distance));
    let mut step = squares().fold(0.0, f64::max);
    let decay = libm::pow(LAST_STEP * squares().fold(step, f64::min) / step, 1.0 / (ROUNDS - 1) as f64);
    for _ in 0..ROUNDS {
        for &Pair { ends: [a, b], distance } in &pairs {
            let wanted = f64::from(distance);
            nudge(&mut points, a as usize, b as usize, wanted, (step / (wanted * wanted)).min(1.0));
        }
        step *= decay;
    }
    turn_lengthwise(&mut points);
    points
}

/// Moves two points a `fraction` of the way to being `wanted` apart.
pub(crate) fn nudge(points: &mut [Point], a: usize, b: usize, wanted: f64, fraction: f64) {
    let (dx, dy) = (points[a][0] - points[b][0], points[a][1] - points[b][1]);
    let shift = 0.5 * fraction * (wanted / length([dx, dy]).max(1e-9) - 1.0);
    points[a] = [points[a][0] + shift * dx, points[a][1] + shift * dy];
    points[b] = [points[b][0] - shift * dx, points[b][1] - shift * dy];
}

pub(crate) fn length([x, y]: Point) -> f64 {
    (x * x + y * y).sqrt()
}

pub(crate) fn apart(a: Point, b: Point) -> f64 {
    length([a[0] - b[0], a[1] - b[1]])
}

fn turn_lengthwise(points: &mut [Point]) {
    let mean = |axis: usize| points.iter().map(|point| point[axis]).sum::<f64>() / points.len() as f64;
    let centre = [mean(0), mean(1)];
    points.iter_mut().for_each(|p| *p = [p[0] - centre[0], p[1] - centre[1]]);
    let moment = |a: usize, b: usize| points.iter().map(|p| p[a] * p[b]).sum::<f64>();
    let (sin, cos) = libm::sincos(-0.5 * libm::atan2(2.0 * moment(0, 1), moment(0, 0) - moment(1, 1)));
    points.iter_mut().for_each(|p| *p = [p[0] * cos - p[1] * sin, p[0] * sin + p[1] * cos]);
}
