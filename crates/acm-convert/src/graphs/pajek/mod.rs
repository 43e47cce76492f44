//! Pajek (Batagelj and Mrvar, Pajek manual): networks (.net), partitions (.clu), vectors (.vec) and
//! projects (.paj) that hold several of these.

mod list;
mod vertex;

use std::io::BufRead;

use self::list::List;
use super::lines::{Lines, expect, natural, position, real, shown, words};
use super::nodes::Columns;
use super::{Cells, Contents, Edges, Field, damaged, malformed, numbered_ids};
use crate::error::Result;
use crate::limits::{ATTRIBUTES, DECLARED_NODES};
use crate::wording::Mentions;

pub(crate) const READER: super::Reader = super::Reader {
    name: "Pajek",
    recognises: |head, _| recognises(head),
    naming: super::Naming::Replaceable,
    read,
};

/// Whether the first section comes soon, since Pajek passes over any text before it.
fn recognises(head: &[u8]) -> bool {
    const TITLE_LINES: usize = 8;
    let lines = head.split(|byte| b"\r\n".contains(byte)).map(<[u8]>::trim_ascii);
    let mut filled = lines.filter(|line| line.first().is_some_and(|&first| first != b'%')).take(TITLE_LINES);
    filled.any(|line| {
        let mut words = words(line);
        words.next().is_some_and(|word| word.eq_ignore_ascii_case(b"*vertices"))
            && words.next().and_then(natural).is_some()
    })
}

/// What the lines up to the next `*` mean.
enum Section {
    Skipped,
    Vertices,
    Pairs,
    Lists,
    /// `row` counts from 1, and `filled` of its entries have been read.
    Matrix {
        row: u64,
        filled: u64,
    },
    /// The values of the last of `Reader::lists`.
    Values,
}

struct Reader<'a, 's> {
    edges: &'a mut Edges<'s>,
    section: Section,
    /// The keyword and name of the project's part that the next `*Vertices` belongs to.
    part: Option<(String, String)>,
    is_in_first_network: bool,
    vertices: Option<u64>,
    /// In a two-mode network, how many vertices are of the first mode.
    first_mode: Option<u64>,
    described: u64,
    columns: Columns,
    lists: Vec<List>,
    skipped: Mentions,
    has_long_rows: bool,
}

fn read(input: &mut dyn BufRead, edges: &mut Edges) -> Result<Contents> {
    let mut reader = Reader {
        edges,
        section: Section::Skipped,
        part: None,
        is_in_first_network: false,
        vertices: None,
        first_mode: None,
        described: 0,
        columns: Columns::default(),
        lists: Vec::new(),
        skipped: Mentions::default(),
        has_long_rows: false,
    };
    Lines::parse(input, |lines| {
        while let Some(line) = lines.next_filled()? {
            match line.strip_prefix(b"*") {
                Some(heading) => reader.heading(heading)?,
                None => reader.line(line)?,
            }
        }
        reader.end_section()
    })?;
    reader.finish()
}

impl Reader<'_, '_> {
    fn heading(&mut self, heading: &[u8]) -> Result<()> {
        self.end_section()?;
        let length = heading.iter().take_while(|byte| byte.is_ascii_alphabetic()).count();
        let (keyword, rest) =
            (String::from_utf8_lossy(&heading[..length]).to_lowercase(), &heading[length..]);
        let links = match keyword.as_str() {
            "vertices" => return self.start_vertices(rest),
            "edges" | "arcs" => Section::Pairs,
            "edgeslist" | "arcslist" => Section::Lists,
            "matrix" => Section::Matrix { row: 1, filled: 0 },
            "network" | "partition" | "vector" | "permutation" | "cluster" | "hierarchy" | "description" => {
                let name = String::from_utf8_lossy(rest);
                self.part = Some((keyword, name.trim().trim_matches('"').to_owned()));
                return Ok(());
            }
            _ => return Err(malformed(format!("{} is not a section of a Pajek network", shown(heading)))),
        };
        if self.vertices.is_none() {
            return Err(malformed("edges come before *Vertices"));
        }
        if self.is_in_first_network {
            self.section = links;
        }
        Ok(())
    }

    fn start_vertices(&mut self, rest: &[u8]) -> Result<()> {
        let mut words = words(rest);
        let count = DECLARED_NODES.check(expect(words.next(), "the number of vertices", natural)?)? as u64;
        let (keyword, name) = self.part.take().unwrap_or_default();
        match keyword.as_str() {
            "partition" | "vector" => self.start_list(List::new(&name, keyword == "vector", count))?,
            "permutation" => self.skipped.add(&name),
            _ => {
                self.is_in_first_network = self.vertices.is_none();
                if self.is_in_first_network {
                    self.vertices = Some(count);
                    self.first_mode =
                        words.next().and_then(natural).filter(|first| (1..count).contains(first));
                    self.section = Section::Vertices;
                } else {
                    self.skipped.add(&name);
                }
            }
        }
        Ok(())
    }

    fn start_list(&mut self, list: List) -> Result<()> {
        ATTRIBUTES.check(self.lists.len() as u64 + 1)?;
        self.lists.push(list);
        self.section = Section::Values;
        Ok(())
    }

    fn end_section(&mut self) -> Result<()> {
        let rows = self.first_mode.or(self.vertices).unwrap_or(0);
        match (std::mem::replace(&mut self.section, Section::Skipped), self.lists.last()) {
            (Section::Matrix { row, .. }, _) if row <= rows => {
                Err(damaged(format!("the matrix has only {} of its {rows} rows", row - 1)))
            }
            (Section::Values, Some(list)) => list.check_length(),
            _ => Ok(()),
        }
    }

    fn line(&mut self, line: &[u8]) -> Result<()> {
        let count = self.vertices.unwrap_or(0);
        match self.section {
            Section::Skipped => {}
            // A .clu or .vec file is `*Vertices` and then bare values.
            Section::Vertices
                if !self.edges.are_wanted() && self.described == 0 && words(line).count() == 1 =>
            {
                self.start_list(List::new("", false, count))?;
                self.line(line)?;
            }
            Section::Vertices => {
                self.described += 1;
                vertex::read(line, count, &mut self.columns)?;
            }
            Section::Pairs => {
                let mut words = link_words(line);
                let source = position(words.next(), "vertex", count)?;
                let target = position(words.next(), "vertex", count)?;
                self.edges.value(words.next().and_then(real).unwrap_or(1.0))?;
                self.edges.numbered(source, target)?;
            }
            Section::Lists => {
                // A minus marks a negative tie.
                let mut words = link_words(line)
                    .map(|word| word.strip_prefix(b"-").map_or((word, 1.0), |rest| (rest, -1.0)));
                let source = position(words.next().map(|(word, _)| word), "vertex", count)?;
                for (word, sign) in words {
                    self.edges.value(sign)?;
                    self.edges.numbered(source, position(Some(word), "vertex", count)?)?;
                }
            }
            Section::Matrix { row, filled } => self.section = self.matrix_line(line, count, row, filled)?,
            Section::Values => self.lists.last_mut().map_or(Ok(()), |list| list.read(line))?,
        }
        Ok(())
    }

    /// A two-mode matrix has a row for each vertex of the first mode and a column for each of the second.
    fn matrix_line(&mut self, line: &[u8], count: u64, row: u64, mut filled: u64) -> Result<Section> {
        let is_square = self.first_mode.is_none() || filled == 0 && words(line).count() as u64 == count;
        let first_column = self.first_mode.filter(|_| !is_square).unwrap_or(0);
        if row > if is_square { count } else { first_column } {
            return Err(malformed(format!("the matrix has more than its {} rows", row - 1)));
        }
        for word in words(line) {
            let value = expect(Some(word), "a number", real)?;
            filled += 1;
            if first_column + filled > count {
                if is_square {
                    return Err(malformed(format!("a row of the matrix has more than {count} entries")));
                }
                // igraph allows this of a two-mode matrix.
                self.has_long_rows = true;
            } else if value != 0.0 {
                self.edges.entry(row, first_column + filled, value)?;
            }
        }
        let is_full = first_column + filled >= count;
        Ok(if is_full {
            Section::Matrix { row: row + 1, filled: 0 }
        } else {
            Section::Matrix { row, filled }
        })
    }

    fn finish(mut self) -> Result<Contents> {
        let count = self.vertices.or(self.lists.first().map(|list| list.length));
        let count = count.ok_or_else(|| malformed("there is no *Vertices line"))?;
        let listed: u64 = self.lists.iter().map(|list| list.length).sum();
        let ids = numbered_ids(count, self.described + self.edges.count() + listed)?;
        let all_rows = || (0..count as u32).collect();
        let mut fields = Vec::from_iter(self.first_mode.map(|first| {
            let modes = (0..count).map(|row| if row < first { 1 } else { 2 });
            Field { name: "mode".into(), rows: all_rows(), cells: Cells::Codes(modes.collect()) }
        }));
        for list in self.lists {
            if list.length == count {
                fields.push(list.into_field());
            } else {
                self.skipped.add(&list.name);
            }
        }
        let mut notes = Vec::from_iter(self.skipped.note("parts outside the first network are ignored"));
        notes.extend(
            self.has_long_rows.then(|| "entries past the ends of the matrix's rows are ignored".into()),
        );
        let mut contents = self.columns.finish(ids, count as usize, notes)?;
        contents.fields.extend(fields);
        Ok(contents)
    }
}

/// The words of a line of edges, without the `2:` that gives its relation.
fn link_words(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    words(line).skip_while(|word| word.ends_with(b":"))
}
