//! KONECT's `ent.*` files of one attribute, whose line `i` holds the value of node `i`.

use std::io::BufRead;

use acm_graph::Strings;

use super::lines::Lines;
use super::{Cells, Contents, Field, numbered_ids};
use crate::error::Result;
use crate::headings;
use crate::limits::DECLARED_NODES;

/// Only the network beside it tells that a file is one.
pub(crate) const READER: super::Reader = super::Reader {
    name: "KONECT attribute, with a line for each node",
    recognises: |_, _| false,
    naming: super::Naming::Fixed,
    read: |input, _| read(input),
};

fn read(input: &mut dyn BufRead) -> Result<Contents> {
    let (mut rows, mut values, mut count) = (Vec::new(), Strings::default(), 0);
    Lines::parse(input, |lines| {
        while let Some(line) = lines.next_uncommented()? {
            count += 1;
            if !line.is_empty() {
                rows.push(DECLARED_NODES.check(count)? as u32 - 1);
                let unquoted = line.strip_prefix(b"\"").and_then(|rest| rest.strip_suffix(b"\""));
                values.push(&String::from_utf8_lossy(unquoted.unwrap_or(line)));
            }
        }
        Ok(())
    })?;
    let ids = numbered_ids(rows.last().map_or(0, |&last| u64::from(last) + 1), count)?;
    let field = Field { name: headings::by_position(0), rows, cells: Cells::Text(values) };
    Ok(Contents::new(ids, vec![field], Vec::new()))
}
