//! Small networks whose communities are plain to see: a ring of cliques, each a team with its own values.

use acm_graph::{Adjacency, Column, Graph, Network, NodeNames, Strings};
use acm_miner::{Method, Miner, Outcome, Query};
use acm_report::{Format, Report};

pub(crate) const TEAMS: u32 = 12;
pub(crate) const TEAM_SIZE: u32 = 10;
pub(crate) const NODES: u32 = TEAMS * TEAM_SIZE;
/// This node of the last team lacks the team's name.
pub(crate) const STRAY: u32 = NODES - 2;

pub(crate) const HOSTILE: [&str; 8] = [
    "</script><img src=x onerror=alert(1)>",
    "=cmd()|' /C calc'!A0",
    "say \"hi\", & 'bye'",
    "\u{1b}[2J\u{1b}]0;title\u{7}\u{9b}",
    "two\nlines\tand\ra tab",
    "<!--<script>]]>{{scripts}}",
    "\u{202e}txt.exe\0",
    "東京 🙂",
];

pub(crate) struct Fixture {
    pub(crate) graph: Graph,
    pub(crate) outcome: Outcome,
}

impl Fixture {
    pub(crate) fn plain() -> Self {
        Self::asked(&Query::new(["team"]))
    }

    /// The plain network with another query.
    pub(crate) fn asked(query: &Query) -> Self {
        let ids = NodeNames::Integers((0..NODES.into()).map(|node: i64| node + 100).collect());
        let teams = (0..TEAMS).map(|team| format!("T{team}"));
        Self::mined(&network(ids, strings(teams), ["team", "age", "remote"]), query)
    }

    /// Every id, label, category and attribute name is hostile, and one attribute's name is taken in GraphML.
    pub(crate) fn hostile() -> Self {
        let texts =
            |count: u32| strings((0..count as usize).map(|i| format!("{}{i}", HOSTILE[i % HOSTILE.len()])));
        let mut network =
            network(NodeNames::Text(texts(NODES)), texts(TEAMS), [HOSTILE[0], HOSTILE[3], "community"]);
        network.labels = Some(texts(NODES));
        Self::mined(&network, &Query::new([HOSTILE[0]]))
    }

    /// A tree that is put together by hand: the first two teams as one community that shares nothing, with
    /// each as a part and half of the first as a part of that; then the third team. `top` has cut three more.
    pub(crate) fn nested() -> Self {
        let mut query = Query::new(["team", "age"]);
        (query.method, query.pin_concerned) = (Method::Paper, true);
        let mut fixture = Self::asked(&query);
        let tree = [
            (0..20, 0, None),
            (0..10, 1, Some(0)),
            (0..5, 2, Some(1)),
            (10..20, 1, Some(0)),
            (20..30, 1, None),
        ];
        let communities = tree.map(|(nodes, attributes, parent)| {
            let mut community = fixture.outcome.communities[fixture.community_of(nodes.start)].clone();
            community.shared.truncate(attributes);
            (community.nodes, community.parent, community.fitness) = (nodes.collect(), parent, 0.5);
            community
        });
        let outcome = &mut fixture.outcome;
        (outcome.communities, outcome.found) = (communities.into(), 5);
        (outcome.concerned, outcome.query.concerned) = (Vec::new(), Vec::new());
        fixture
    }

    /// The plain network under other attribute names, with ids that start with `prefix`.
    pub(crate) fn named(prefix: &str, names: [&str; 3]) -> Self {
        let ids = NodeNames::Text(strings((0..NODES).map(|node| format!("{prefix}{node}"))));
        let teams = strings((0..TEAMS).map(|team| format!("T{team}")));
        Self::mined(&network(ids, teams, names), &Query::new([names[0]]))
    }

    /// The plain network, in which an edge weighs half the sum of its ends' indices.
    pub(crate) fn weighted() -> Self {
        let ids = NodeNames::Integers((0..NODES.into()).collect());
        let mut network =
            network(ids, strings((0..TEAMS).map(|team| format!("T{team}"))), ["team", "age", "remote"]);
        let weights: Vec<f64> = edges().iter().map(|[u, v]| f64::from(u + v) / 2.0).collect();
        network.adjacency = Adjacency::from_weighted_edges(NODES as usize, &edges(), &weights).unwrap();
        Self::mined(&network, &Query::new(["team"]))
    }

    fn mined(network: &Network, query: &Query) -> Self {
        let graph = network.to_graph().unwrap();
        Self { outcome: Miner::new(graph.clone()).mine(query).unwrap(), graph }
    }

    pub(crate) fn report(&self) -> Report<'_> {
        Report::new(&self.graph, &self.outcome)
    }

    pub(crate) fn written(&self, format: Format) -> String {
        written(self.report(), format)
    }

    pub(crate) fn ids(&self, nodes: &[u32]) -> Vec<String> {
        nodes.iter().map(|&node| self.graph.name(node).to_string()).collect()
    }

    /// The index of the community that holds this node.
    pub(crate) fn community_of(&self, node: u32) -> usize {
        self.outcome.communities.iter().position(|community| community.nodes.contains(&node)).unwrap()
    }
}

pub(crate) fn written(report: Report, format: Format) -> String {
    let mut out = Vec::new();
    report.write(format, &mut out).unwrap();
    String::from_utf8(out).unwrap()
}

fn strings(texts: impl Iterator<Item = String>) -> Strings {
    let mut strings = Strings::default();
    texts.for_each(|text| strings.push(&text));
    strings
}

fn team(node: u32) -> u32 {
    node / TEAM_SIZE
}

fn edges() -> Vec<[u32; 2]> {
    let cliques = (0..NODES).flat_map(|u| (team(u) * TEAM_SIZE..u).map(move |v| [u, v]));
    let ring = (0..TEAMS).map(|team| [team * TEAM_SIZE, (team * TEAM_SIZE + NODES - 1) % NODES]);
    cliques.chain(ring).collect()
}

fn network(ids: NodeNames, teams: Strings, names: [&str; 3]) -> Network {
    let mut network = Network::new(ids, Adjacency::from_edges(NODES as usize, &edges()).unwrap());
    let codes = (0..NODES).map(|node| if node == STRAY { 0 } else { team(node) + 1 }).collect();
    let columns = [
        Column::Categorical { codes, labels: teams },
        Column::numerical((0..NODES).map(|node| f64::from(20 + 4 * team(node) + node % 2)).collect()),
        Column::Binary { holders: (0..TEAM_SIZE).collect() },
    ];
    network.attributes = names.map(String::from).into_iter().zip(columns).collect();
    network
}
