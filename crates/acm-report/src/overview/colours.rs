//! Colours that show regions: a community has the colour of the one that it is most tied to.

use super::Tie;
use crate::Report;
use crate::tree::Tree;

const COLOURS: usize = 8;

pub(super) fn choose(report: &Report, tree: &Tree, ties: &[Tie]) -> Vec<usize> {
    let communities = report.communities();
    let regions = regions(communities.len(), ties);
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

/// Each community's region, named by one of the communities in it.
fn regions(count: usize, ties: &[Tie]) -> Vec<usize> {
    let mut strongest_first: Vec<&Tie> = ties.iter().collect();
    strongest_first.sort_by(|a, b| b.strength.total_cmp(&a.strength));
    // An end that a stronger tie has reached is in that tie's region already.
    let mut regions = vec![None; count];
    for &Tie { ends: [a, b], .. } in strongest_first {
        let region = regions[a].or(regions[b]).unwrap_or(a);
        for end in [a, b] {
            regions[end].get_or_insert(region);
        }
    }
    regions.into_iter().enumerate().map(|(index, region)| region.unwrap_or(index)).collect()
}
