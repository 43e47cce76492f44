//! The score and its moves, straight from their definitions: one node, edge and value at a time.

/// A small graph with one concerned attribute, and some groups.
#[derive(Clone, Debug)]
pub(super) struct World {
    pub neighbors: Vec<Vec<usize>>,
    /// 0 is missing.
    pub codes: Vec<u32>,
    pub labels: Vec<Option<usize>>,
}

/// What is measured of one group.
pub(super) struct Rates {
    pub category: u32,
    pub score: f64,
    size: f64,
    /// The share of a member's edges that lead into the group, and of another node's.
    links: [f64; 2],
    correlation: f64,
    spread: f64,
    /// The share of members that hold the category, and of other nodes.
    holding: [f64; 2],
}

/// The log-likelihood of `hits` in `trials` at their own rate.
fn likelihood(hits: f64, trials: f64) -> f64 {
    [hits, trials - hits]
        .into_iter()
        .filter(|&count| count > 0.0)
        .map(|count| count * (count / trials).ln())
        .sum()
}

/// What is saved by giving the inside its own rate, if that is the higher one.
fn saving([hits, trials]: [f64; 2], [all_hits, all_trials]: [f64; 2]) -> f64 {
    if hits * all_trials <= all_hits * trials {
        return 0.0;
    }
    likelihood(hits, trials) + likelihood(all_hits - hits, all_trials - trials)
        - likelihood(all_hits, all_trials)
}

impl World {
    fn nodes(&self) -> f64 {
        self.labels.len() as f64
    }

    pub(super) fn members(&self, group: usize) -> Vec<usize> {
        (0..self.labels.len()).filter(|&node| self.labels[node] == Some(group)).collect()
    }

    pub(super) fn links(&self, node: usize, group: usize) -> usize {
        self.neighbors[node].iter().filter(|&&other| self.labels[other] == Some(group)).count()
    }

    /// What an edge counts for: more than 1 in a dense graph, where counts vary less.
    fn unit(&self) -> f64 {
        let density =
            self.neighbors.iter().map(Vec::len).sum::<usize>() as f64 / (self.nodes() * (self.nodes() - 1.0));
        1.0 / (1.0 - density).max(0.25)
    }

    /// An open group's rates; `None` if no member has a value.
    pub(super) fn rates(&self, group: usize) -> Option<Rates> {
        let (members, all) = (self.members(group), Vec::from_iter(0..self.labels.len()));
        let (size, nodes, unit) = (members.len() as f64, self.nodes(), self.unit());
        let degree = |node: usize| self.neighbors[node].len() as f64 * unit;
        let links = |node: usize| self.links(node, group) as f64 * unit;
        let sum =
            |nodes: &[usize], term: &dyn Fn(usize) -> f64| nodes.iter().map(|&node| term(node)).sum::<f64>();
        let (inner, volume, total) = (sum(&members, &links), sum(&members, &degree), sum(&all, &degree));

        let count = |nodes: &[usize], code: u32| {
            [
                sum(nodes, &|node| f64::from(self.codes[node] == code)),
                sum(nodes, &|node| f64::from(self.codes[node] > 0)),
            ]
        };
        let excess = |code: u32| {
            (count(&members, code)[0] * count(&all, code)[1]
                - count(&members, code)[1] * count(&all, code)[0]) as i64
        };
        let category = members
            .iter()
            .map(|&node| self.codes[node])
            .filter(|&code| code > 0)
            .max_by_key(|&code| (excess(code), !code))?;
        let (inside, overall) = (count(&members, category), count(&all, category));
        let share = overall[0] / overall[1];
        let score = saving([inner, volume], [volume, total]) / 2.0
            + saving(inside, overall)
            + share.ln()
            + likelihood(size, nodes);

        let mean = inner / volume;
        let deviation = |node: usize| {
            if degree(node) > 0.0 { (links(node) - mean * degree(node)).powi(2) / degree(node) } else { 0.0 }
        };
        let correlation =
            ((sum(&members, &deviation) / (mean * (1.0 - mean)) - size) / (volume - size)).min(1.0);
        let correlation = if mean > 0.0 && mean < 1.0 && volume > size { correlation.max(0.0) } else { 0.0 };
        let linked = (inner + 0.5) / (volume + 1.0);
        let other =
            ((overall[0] - inside[0] + share) / (overall[1] - inside[1] + 1.0)).max(0.02 * share).min(0.98);
        Some(Rates {
            category,
            score,
            size,
            links: [linked, ((volume - inner + 0.5) / (total - volume + 1.0)).min(linked)],
            correlation,
            spread: (volume / size - 1.0).max(0.0) * correlation,
            holding: [
                ((inside[0] + other) / (inside[1] + 1.0)).min(1.0 - 0.02 * (1.0 - other)).max(other),
                other,
            ],
        })
    }

    /// The log-odds that a node is a member of an open group.
    pub(super) fn odds(&self, node: usize, group: usize, rates: &Rates) -> f64 {
        let (links, degree) =
            (self.links(node, group) as f64 * self.unit(), self.neighbors[node].len() as f64 * self.unit());
        let [inside, outside] = rates.links;
        let by_edges = |members: f64, rate: f64| {
            let ratio =
                links * (rate / outside).ln() + (degree - links) * ((1.0 - rate) / (1.0 - outside)).ln();
            (members / (self.nodes() - rates.size).max(1.0)).ln()
                + ratio / (1.0 + (degree - 1.0).max(0.0) * rates.correlation)
        };
        let usual = by_edges(rates.size, inside);
        let fringe =
            by_edges(rates.size * rates.spread / (rates.spread + 0.03), (inside * outside * outside).cbrt());
        let [held, held_outside] = rates.holding;
        match self.codes[node] {
            0 => usual,
            code if code == rates.category => usual.max(fringe) + (held / held_outside).ln(),
            _ => usual + ((1.0 - held) / (1.0 - held_outside)).ln(),
        }
    }

    /// The log-odds of each place that is open to a node: nowhere, and every group that it has an edge into.
    pub(super) fn places(&self, node: usize, rates: &[Option<Rates>]) -> Vec<(Option<usize>, f64)> {
        let linked = rates.iter().enumerate().filter(|&(group, _)| self.links(node, group) > 0);
        let groups =
            linked.filter_map(|(group, rates)| Some((Some(group), self.odds(node, group, rates.as_ref()?))));
        groups.chain([(None, 0.0)]).collect()
    }

    /// A group's connected pieces, in the order of their first nodes.
    pub(super) fn pieces(&self, group: usize) -> Vec<Vec<usize>> {
        let (mut rest, mut pieces) = (self.members(group), Vec::new());
        while !rest.is_empty() {
            let mut piece = vec![rest.remove(0)];
            while let Some(at) =
                rest.iter().position(|&node| self.neighbors[node].iter().any(|other| piece.contains(other)))
            {
                piece.push(rest.remove(at));
            }
            piece.sort_unstable();
            pieces.push(piece);
        }
        pieces
    }
}
