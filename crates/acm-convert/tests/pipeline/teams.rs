//! One network, which the tests of layouts and joins write in many ways.

use acm_convert::{ConvertError, ErrorKind, Options};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::common::{Read, assert_fails};
use crate::{attempt_tables, tables};

/// People numbered from 1, in five teams.
pub(crate) struct Teams {
    pub size: usize,
    pub ties: Vec<[usize; 2]>,
    teams: Vec<usize>,
    /// All of them, in no order.
    pub shuffled: Vec<usize>,
}

impl Teams {
    pub(crate) fn new(size: usize) -> Self {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(size as u64);
        let mut shuffled = Vec::from_iter(1..=size);
        shuffled.shuffle(&mut random);
        let mut teams = vec![0; size + 1];
        shuffled.iter().enumerate().for_each(|(place, &person)| teams[person] = place % 5);
        let mut ties = Vec::new();
        for (place, &person) in shuffled.iter().enumerate() {
            for step in [5, 10, random.random_range(1..size)] {
                let other = shuffled[(place + step) % size];
                ties.push([person.min(other), person.max(other)]);
            }
        }
        ties.sort_unstable();
        ties.dedup();
        shuffled.shuffle(&mut random);
        Self { size, ties, teams, shuffled }
    }

    pub(crate) fn team(&self, person: usize) -> &'static str {
        ["amber", "blue", "coral", "denim", "ebony"][self.teams[person]]
    }

    pub(crate) fn is_tied(&self, a: usize, b: usize) -> bool {
        self.ties.binary_search(&[a.min(b), a.max(b)]).is_ok()
    }

    pub(crate) fn friends(&self, person: usize) -> Vec<usize> {
        self.ties.iter().filter(|tie| tie.contains(&person)).map(|[a, b]| a + b - person).collect()
    }

    /// A header, if it is not empty, and a line for each tie with its number.
    pub(crate) fn per_tie(&self, header: &str, row: impl Fn(usize, usize, usize) -> String) -> String {
        lines(header, (1..).zip(&self.ties).map(|(number, &[a, b])| row(number, a, b)))
    }

    pub(crate) fn per_person(&self, header: &str, row: impl Fn(usize) -> String) -> String {
        lines(header, (1..=self.size).map(row))
    }

    pub(crate) fn edges(&self, id: Naming) -> String {
        self.per_tie("from,to", |_, a, b| format!("{},{}", id(a), id(b)))
    }

    pub(crate) fn nodes(&self, id: Naming) -> String {
        self.per_person("id,team", |person| format!("{},{}", id(person), self.team(person)))
    }

    /// Asserts that it is this network under these ids, with the teams in `column`.
    #[track_caller]
    pub(crate) fn assert_in(&self, found: &Read, id: Naming, column: &str) {
        let expected = tables(&self.edges(id), &[&self.nodes(id)]);
        let is_same = (found.ids(), found.edges(), found.values(column))
            == (expected.ids(), expected.edges(), expected.values("team"));
        assert!(is_same, "{}\n{:?}", found.summary, found.summary.warnings);
    }

    /// Asserts that this main input, beside the plain node table, is the network.
    #[track_caller]
    pub(crate) fn assert_reads(&self, edges: &str, id: Naming) -> Read {
        let found = tables(edges, &[&self.nodes(id)]);
        self.assert_in(&found, id, "team");
        found
    }
}

pub(crate) type Naming = fn(usize) -> String;
pub(crate) const FROM_1: Naming = |person| person.to_string();
pub(crate) const FROM_0: Naming = |person| (person - 1).to_string();
pub(crate) const WORDS: Naming = |person| format!("p{person:02}");

pub(crate) fn lines(header: &str, rows: impl Iterator<Item = String>) -> String {
    Some(header.to_owned())
        .filter(|header| !header.is_empty())
        .into_iter()
        .chain(rows)
        .map(|line| line + "\n")
        .collect()
}

pub(crate) fn joined(items: impl IntoIterator<Item = impl ToString>, separator: &str) -> String {
    Vec::from_iter(items.into_iter().map(|item| item.to_string())).join(separator)
}

#[track_caller]
pub(crate) fn assert_stops(edges: &str, nodes: &[&str], words: &str) {
    assert_fails(attempt_tables(edges, nodes, |_| {}), ErrorKind::Ambiguous, None, words);
}

pub(crate) fn with_ends(
    edges: &str,
    nodes: &[&str],
    source: &str,
    target: &str,
) -> Result<Read, ConvertError> {
    attempt_tables(edges, nodes, |options: &mut Options| {
        (options.source, options.target) = (Some(source.into()), Some(target.into()))
    })
}
