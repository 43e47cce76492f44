//! Matrix Market (Boisvert, Pozo and Remington, NISTIR 5935), as adjacency or as attributes.

use std::io::BufRead;

use super::lines::{Lines, expect, natural, position, real, shown, words};
use super::matrix::{AttributeMatrix, add_up};
use super::{Contents, Edges, Ids, damaged, malformed, numbered_ids};
use crate::error::{ConvertError, Result};
use crate::limits::DECLARED_NODES;

pub(crate) const READER: super::Reader = super::Reader {
    name: "Matrix Market",
    recognises: |head, _| recognises(head),
    naming: super::Naming::Places,
    read,
};

/// Up to this many entries are held, so that repeats can cancel. More stream, and each counts by itself.
const MOST_HELD: u64 = 1 << 19;

#[derive(Clone, Copy, PartialEq)]
enum Entries {
    Pattern,
    Real,
    Complex,
}

#[derive(Clone, Copy, PartialEq)]
enum Symmetry {
    General,
    Symmetric,
    Skew,
}

struct Header {
    entries: Entries,
    symmetry: Symmetry,
    rows: u64,
    columns: u64,
    /// How many entries follow with their coordinates; `None` if they all follow, column by column.
    listed: Option<u64>,
}

/// The Network Repository's files start with one `%` in place of two.
fn recognises(head: &[u8]) -> bool {
    const SIGNATURE: &[u8] = b"%MatrixMarket";
    let head = head.trim_ascii_start();
    let starts_at = |at: usize| {
        head.get(at..at + SIGNATURE.len()).is_some_and(|word| word.eq_ignore_ascii_case(SIGNATURE))
    };
    starts_at(0) || head.starts_with(b"%") && starts_at(1)
}

fn read(input: &mut dyn BufRead, edges: &mut Edges) -> Result<Contents> {
    if edges.are_wanted() {
        let ids = Lines::parse(input, |lines| adjacency(lines, edges))?;
        return Ok(Contents::new(ids, Vec::new(), Vec::new()));
    }
    let (ids, matrix) = Lines::parse(input, attributes)?;
    Ok(Contents::new(ids, matrix.into_fields(|number| format!("column{number}"))?, Vec::new()))
}

fn adjacency(lines: &mut Lines, edges: &mut Edges) -> Result<Ids> {
    let header = Header::read(lines)?;
    if let Some(side) = edges.side {
        header.for_each_entry(lines, false, |row, column, value| {
            if header.symmetry != Symmetry::General {
                edges.entry(column, row, value)?;
            }
            edges.entry(row, column, value)
        })?;
        return numbered_ids(side.orient(header.rows, header.columns)[0], edges.count());
    }
    if header.rows != header.columns {
        let cause =
            format!("a matrix of {} by {} is not square, so it is no network", header.rows, header.columns);
        return Err(
            ConvertError::malformed(cause).remedy("if its rows are nodes' attributes, give it with --nodes; if it is an incidence matrix, pass --project rows or --project columns")
        );
    }
    if header.entries != Entries::Real
        || edges.are_weighted()
        || header.listed.is_none_or(|count| count > MOST_HELD)
    {
        return header.for_each_entry(lines, false, |row, column, value| edges.entry(row, column, value));
    }
    let mut entries = Vec::new();
    let ids = header.for_each_entry(lines, false, |row, column, value| {
        entries.push(([row as u32, column as u32], value));
        Ok(())
    })?;
    if entries.iter().any(|&(_, value)| value < 0.0) {
        add_up(&mut entries);
    }
    entries
        .into_iter()
        .try_for_each(|([row, column], value)| edges.entry(row.into(), column.into(), value))?;
    Ok(ids)
}

fn attributes(lines: &mut Lines) -> Result<(Ids, AttributeMatrix)> {
    let header = Header::read(lines)?;
    if header.entries == Entries::Complex {
        return Err(
            ConvertError::malformed("complex numbers cannot be attributes").remedy("save them as reals")
        );
    }
    let mut matrix = AttributeMatrix::new(header.rows, header.columns)?;
    let ids = header.for_each_entry(lines, true, |row, column, value| {
        matrix.set(row, column, value);
        if header.symmetry != Symmetry::General && row != column {
            matrix.set(column, row, if header.symmetry == Symmetry::Skew { -value } else { value });
        }
        Ok(())
    })?;
    Ok((ids, matrix))
}

impl Header {
    fn read(lines: &mut Lines) -> Result<Self> {
        let banner = lines.next_where(|line| !line.is_empty())?.unwrap_or_default().to_ascii_lowercase();
        if !recognises(&banner) {
            return Err(malformed("the first line does not start with %%MatrixMarket"));
        }
        let mut banner = words(&banner).skip(1);
        choose(banner.next(), &[("matrix", ())])?;
        let is_listed = choose(banner.next(), &[("coordinate", true), ("array", false)])?;
        let entries = choose(
            banner.next(),
            &[
                ("pattern", Entries::Pattern),
                ("integer", Entries::Real),
                ("unsigned-integer", Entries::Real),
                ("real", Entries::Real),
                ("double", Entries::Real),
                ("complex", Entries::Complex),
            ],
        )?;
        let symmetry = choose(
            banner.next(),
            &[
                ("general", Symmetry::General),
                ("symmetric", Symmetry::Symmetric),
                ("hermitian", Symmetry::Symmetric),
                ("skew-symmetric", Symmetry::Skew),
            ],
        )?;
        if entries == Entries::Pattern && !is_listed {
            return Err(malformed("an array cannot be a pattern"));
        }

        let mut sizes = words(lines.next_filled()?.ok_or_else(|| damaged("the matrix's size is missing"))?);
        let rows = expect(sizes.next(), "the number of rows", natural)?;
        let columns = expect(sizes.next(), "the number of columns", natural)?;
        let listed = is_listed.then(|| expect(sizes.next(), "the number of entries", natural)).transpose()?;
        DECLARED_NODES.check(rows.max(columns))?;
        if symmetry != Symmetry::General && rows != columns {
            return Err(malformed(format!("a matrix of {rows} by {columns} cannot be symmetric")));
        }
        Ok(Self { entries, symmetry, rows, columns, listed })
    }

    /// Visits the stored entries, except an array's zeros, and returns the ids of the rows.
    ///
    /// Further numbers in a line are refused if `is_strict`. After an edge they are only its weight or time.
    fn for_each_entry(
        &self,
        lines: &mut Lines,
        is_strict: bool,
        mut visit: impl FnMut(u64, u64, f64) -> Result<()>,
    ) -> Result<Ids> {
        let expected = self.listed.unwrap_or(match self.symmetry {
            Symmetry::General => self.rows * self.columns,
            Symmetry::Symmetric => self.rows * (self.rows + 1) / 2,
            Symmetry::Skew => self.rows * self.rows.saturating_sub(1) / 2,
        });
        let mut places = (1..=self.columns).flat_map(|column| {
            let first_row = match self.symmetry {
                Symmetry::General => 1,
                Symmetry::Symmetric => column,
                Symmetry::Skew => column + 1,
            };
            (first_row..=self.rows).map(move |row| (row, column))
        });
        let mut found = 0;
        let mut count = || {
            found += 1;
            (found <= expected).then_some(()).ok_or_else(|| {
                ConvertError::malformed(format!(
                    "there are more entries than the {expected} that are declared"
                ))
                .remedy("correct the line that gives the size")
            })
        };
        while let Some(line) = lines.next_filled()? {
            let mut words = words(line).peekable();
            if self.listed.is_some() {
                count()?;
                let row = position(words.next(), "row", self.rows)?;
                let column = position(words.next(), "column", self.columns)?;
                visit(row, column, self.value(&mut words)?)?;
                if let Some(word) = words.next().filter(|word| is_strict && !word.starts_with(b"%")) {
                    return Err(ConvertError::malformed(format!("{} follows a whole entry", shown(word)))
                        .remedy("if entries have values, write real in place of pattern in the first line"));
                }
                continue;
            }
            while words.peek().is_some() {
                count()?;
                let value = self.value(&mut words)?;
                if let Some((row, column)) = places.next().filter(|_| value != 0.0) {
                    visit(row, column, value)?;
                }
            }
        }
        if found < expected {
            return Err(damaged(format!(
                "there are only {found} of the {expected} entries that are declared"
            )));
        }
        numbered_ids(self.rows, found)
    }

    /// A complex number gives its magnitude.
    fn value<'w>(&self, words: &mut impl Iterator<Item = &'w [u8]>) -> Result<f64> {
        let mut number = || expect(words.next(), "a value", real);
        Ok(match self.entries {
            Entries::Pattern => 1.0,
            Entries::Real => number()?,
            Entries::Complex => number()?.hypot(number()?),
        })
    }
}

fn choose<T: Copy>(word: Option<&[u8]>, choices: &[(&str, T)]) -> Result<T> {
    let chosen = choices.iter().find(|(name, _)| Some(name.as_bytes()) == word);
    chosen.map(|&(_, value)| value).ok_or_else(|| {
        let names: Vec<&str> = choices.iter().map(|&(name, _)| name).collect();
        let found = word.map_or("nothing".into(), shown);
        malformed(format!("the first line has {found} in place of {}", names.join(" or ")))
    })
}
