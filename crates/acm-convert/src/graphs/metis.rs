//! METIS graph files (Karypis, METIS manual 5.1, section 4.1.1): a header, then each vertex's neighbours.

use std::collections::HashSet;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::io::BufRead;

use super::lines::{Lines, expect, natural, position, real, words};
use super::{Cells, Contents, Edges, Field, damaged, malformed, numbered_ids};
use crate::error::{ConvertError, Result};
use crate::limits::{ATTRIBUTES, DECLARED_NODES};

pub(crate) const READER: super::Reader =
    super::Reader { name: "METIS", recognises, naming: super::Naming::Places, read };

const IF_NOT_METIS: &str = "correct the file or, if it is an edge list, say so with --input-format edge-list";

struct Header {
    vertices: u64,
    edges: u64,
    has_sizes: bool,
    vertex_weights: usize,
    has_edge_weights: bool,
}

/// METIS has no signature and can look like an edge list, but an edge list keeps its rules only by a miracle.
fn recognises(mut head: &[u8], whole: bool) -> bool {
    if !whole {
        head = &head[..memchr::memrchr2(b'\n', b'\r', head).unwrap_or(0)];
    }
    let Ok(Some(evidence)) = Lines::parse(&mut &*head, Evidence::gather) else { return false };
    if !whole {
        return evidence.is_ragged || evidence.has_mutual_pair;
    }
    // A file that is cut short or miscounted is still METIS, and gets METIS's error.
    let is_valid = || Lines::parse(&mut &*head, |lines| body(lines, &mut Edges::new(None))).is_ok();
    evidence.has_mutual_pair && (evidence.is_ragged || is_valid())
}

struct Evidence {
    is_ragged: bool,
    has_mutual_pair: bool,
}

impl Evidence {
    /// `None` if a vertex among those in sight does not list one that lists it.
    fn gather(lines: &mut Lines) -> Result<Option<Self>> {
        let header = Header::read(lines)?;
        let (mut arcs, mut degrees, mut vertex) = (HashSet::new(), HashSet::new(), 0);
        while let Some(line) = lines.next_uncommented()? {
            vertex += 1;
            let mut degree = 0;
            if vertex <= header.vertices {
                header.parse_vertex(line, &mut Vec::new(), |neighbor, _| {
                    arcs.insert((vertex, neighbor));
                    degree += 1;
                    Ok(())
                })?;
            } else if !line.is_empty() {
                return Ok(None);
            }
            degrees.extend((degree > 0).then_some(degree));
        }
        let mut in_sight = arcs.iter().filter(|&&(from, to)| from != to && to <= vertex);
        let has_mutual_pair = in_sight.clone().next().is_some();
        let is_symmetric = in_sight.all(|&(from, to)| arcs.contains(&(to, from)));
        Ok(is_symmetric.then_some(Self { is_ragged: degrees.len() > 1, has_mutual_pair }))
    }
}

fn read(input: &mut dyn BufRead, edges: &mut Edges) -> Result<Contents> {
    let (header, numbers, lines_read) = Lines::parse(input, |lines| body(lines, edges))?;
    let weights = (1..=header.vertex_weights)
        .map(|number| if header.vertex_weights == 1 { "weight".into() } else { format!("weight{number}") });
    let names = header.has_sizes.then(|| "size".to_owned()).into_iter().chain(weights);
    let fields = names.enumerate().map(|(index, name)| {
        let values: Vec<f64> =
            numbers.iter().copied().skip(index).step_by(header.numbers_per_vertex()).collect();
        Field { name, rows: (0..values.len() as u32).collect(), cells: Cells::Reals(values) }
    });
    Ok(Contents::new(numbered_ids(header.vertices, lines_read)?, fields.collect(), Vec::new()))
}

/// Returns the header, every vertex's size and weights in a row, and how many vertices have a line.
fn body(lines: &mut Lines, edges: &mut Edges) -> Result<(Header, Vec<f64>, u64)> {
    let header = Header::read(lines)?;
    let (mut numbers, mut vertex, mut arcs, mut loops) = (Vec::new(), 0, 0u64, 0u64);
    // Each edge adds its hash at one end and takes it away at the other.
    let (hasher, mut balance) = (BuildHasherDefault::<DefaultHasher>::new(), 0u64);
    while vertex < header.vertices
        && let Some(line) = lines.next_uncommented()?
    {
        vertex += 1;
        header.parse_vertex(line, &mut numbers, |neighbor, weight| {
            arcs += 1;
            if neighbor < vertex {
                balance = balance.wrapping_sub(hasher.hash_one(neighbor << 32 | vertex));
                return Ok(());
            } else if neighbor > vertex {
                balance = balance.wrapping_add(hasher.hash_one(vertex << 32 | neighbor));
            } else {
                loops += 1;
            }
            edges.value(weight)?;
            edges.numbered(vertex, neighbor)
        })?;
    }
    // METIS forbids loops, and those who write them anyway list them once or twice.
    let is_complete = [arcs, arcs + loops].contains(&header.edges.saturating_mul(2));
    // Editors drop the blank lines of isolated vertices from the end of a file.
    if vertex < header.vertices && !(is_complete && header.numbers_per_vertex() == 0) {
        return Err(damaged(format!("there are only {vertex} of the {} METIS vertices", header.vertices)));
    }
    let fault = if lines.next_filled()?.is_some() {
        format!("there are more lines than the {} vertices of the METIS header", header.vertices)
    } else if !is_complete {
        format!("the METIS header declares {} edges, but {arcs} ends of edges are listed", header.edges)
    } else if balance != 0 {
        "METIS lists each edge at both of its ends, but here some are listed at only one".into()
    } else {
        return Ok((header, numbers, vertex));
    };
    Err(ConvertError::malformed(fault).remedy(IF_NOT_METIS))
}

impl Header {
    fn read(lines: &mut Lines) -> Result<Self> {
        let mut words = words(lines.next_filled()?.unwrap_or_default());
        let vertices = DECLARED_NODES.check(expect(words.next(), "the number of vertices", natural)?)? as u64;
        let edges = expect(words.next(), "the number of edges", natural)?;
        let flags = expect(words.next().or(Some(b"0")), "a METIS format such as 011", |word| {
            natural(word).filter(|flags| [0, 1, 10, 11, 100, 101, 110, 111].contains(flags))
        })?;
        let weights =
            ATTRIBUTES.check(expect(words.next().or(Some(b"1")), "the number of weights", natural)?)?;
        if words.next().is_some() {
            return Err(malformed("a METIS header has at most four numbers"));
        }
        Ok(Self {
            vertices,
            edges,
            has_sizes: flags / 100 == 1,
            vertex_weights: if flags / 10 % 10 == 1 { weights.max(1) } else { 0 },
            has_edge_weights: flags % 10 == 1,
        })
    }

    fn numbers_per_vertex(&self) -> usize {
        usize::from(self.has_sizes) + self.vertex_weights
    }

    /// Appends a vertex's size and weights to `numbers`, and visits its neighbours with their edges' weights.
    fn parse_vertex(
        &self,
        line: &[u8],
        numbers: &mut Vec<f64>,
        mut visit: impl FnMut(u64, f64) -> Result<()>,
    ) -> Result<()> {
        let mut words = words(line);
        for _ in 0..self.numbers_per_vertex() {
            numbers.push(expect(words.next(), "the vertex's weight", real)?);
        }
        while let Some(word) = words.next() {
            let neighbor = position(Some(word), "vertex", self.vertices)?;
            let weight = self.has_edge_weights.then(|| expect(words.next(), "the edge's weight", real));
            visit(neighbor, weight.unwrap_or(Ok(1.0))?)?;
        }
        Ok(())
    }
}
