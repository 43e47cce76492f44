//! Colours that show regions: a community has the colour of the one that it is most tied to.

use super::Tie;
use crate::Report;
use crate::tree::Tree;

const COLOURS: usize = 8;
/// A region takes in large communities only up to this share of all members, or one colour would fill the picture.
const REGION_SHARE: f64 = 0.25;
/// A community below this share of all members is small, and may always join.
const SMALL_SHARE: f64 = 0.02;

pub(super) fn choose(report: &Report, tree: &Tree, ties: &[Tie]) -> Vec<usize> {
    let communities = report.communities();
    let total: usize = tree.top_level.iter().map(|&index| communities[index].nodes.len()).sum();
    let shares: Vec<f64> = communities.iter().map(|one| one.nodes.len() as f64 / total as f64).collect();
    let regions = regions(&shares, ties);
    let mut borders = vec![Vec::new(); communities.len()];
    for &Tie { ends: [a, b], strength, .. } in ties {
        borders[regions[a]].push((regions[b], strength));
        borders[regions[b]].push((regions[a], strength));
    }
    let (mut colours, mut by_region) = (Vec::new(), vec![None; communities.len()]);
    let mut uses = [0; COLOURS];
    for (community, region) in communities.iter().zip(regions) {
        // The parts of a sole community are regions of their own, or all would look alike.
        let inherited = community.parent.filter(|&parent| parent > 0 || tree.top_level.len() > 1);
        let colour = inherited.map(|parent| colours[parent]).or(by_region[region]).unwrap_or_else(|| {
            let mut clashes = [0.0_f64; COLOURS];
            for &(other, strength) in &borders[region] {
                by_region[other].into_iter().for_each(|taken: usize| clashes[taken] += strength);
            }
            (0..COLOURS).min_by_key(|&colour| (clashes[colour].to_bits(), uses[colour])).unwrap_or(0)
        });
        by_region[region] = Some(colour);
        uses[colour] += 1;
        colours.push(colour);
    }
    colours
}

/// Each community's region, named by one of the communities in it. `shares` are their sizes.
fn regions(shares: &[f64], ties: &[Tie]) -> Vec<usize> {
    let mut strongest_first: Vec<&Tie> = ties.iter().collect();
    strongest_first.sort_by(|a, b| b.strength.total_cmp(&a.strength));
    // An end that a stronger tie has reached is in that tie's region already.
    let (mut regions, mut filled) = (vec![None; shares.len()], vec![0.0; shares.len()]);
    for &Tie { ends: [a, b], .. } in strongest_first {
        let region = regions[a].or(regions[b]).unwrap_or(a);
        for end in [a, b] {
            if regions[end].is_none() {
                let fits = shares[end] < SMALL_SHARE || filled[region] + shares[end] <= REGION_SHARE;
                let joined = if fits { region } else { end };
                regions[end] = Some(joined);
                filled[joined] += shares[end];
            }
        }
    }
    regions.into_iter().enumerate().map(|(index, region)| region.unwrap_or(index)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_chain_of_large_communities_is_cut_and_a_small_one_joins() {
        let tie = |(rank, ends)| Tie { ends, edges: 1, strength: 1.0 / f64::from(rank) };
        let ties: Vec<Tie> = (1..).zip([[0, 1], [1, 2], [2, 3], [0, 4]]).map(tie).collect();
        assert_eq!(regions(&[0.125, 0.125, 0.125, 0.125, 0.01], &ties), [0, 0, 2, 2, 0]);
    }
}
