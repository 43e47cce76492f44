//! The two sheets as Parquet, with typed columns and exact ids.

use std::io::{self, Write};
use std::sync::Arc;

use ::parquet::basic::Compression;
use ::parquet::data_type::{ByteArray, ByteArrayType, DataType, DoubleType, Int64Type};
use ::parquet::errors::Result;
use ::parquet::file::metadata::KeyValue;
use ::parquet::file::properties::WriterProperties;
use ::parquet::file::writer::{SerializedFileWriter, SerializedRowGroupWriter};
use ::parquet::schema::parser::parse_message_type;
use acm_graph::NodeName;
use acm_miner::Community;

use crate::Report;

const ROWS_PER_GROUP: usize = 1 << 20;

const COMMUNITIES: &str = "
    required int64 community;
    required int64 size;
    required double fitness;
    optional double evidence;
    required int64 outliers;
    required group subspace (LIST) { repeated group list { required binary element (STRING); } }
    required binary description (STRING);
    optional int64 parent;";

pub(crate) fn write_members(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let integer = |node: u32| match report.graph.name(node) {
        NodeName::Integer(id) => Some(id),
        NodeName::Text(_) => None,
    };
    let has_integer_ids = integer(0).is_some();
    let node = if has_integer_ids { "int64 node" } else { "binary node (STRING)" };
    let schema = format!("required {node}; required int64 community; optional int64 parent;");
    let communities = report.communities();
    let rows: Vec<(u32, u32)> = (communities.iter().zip(0..))
        .flat_map(|(community, index)| community.nodes.iter().map(move |&node| (node, index)))
        .collect();
    write_file(report, &schema, &rows, out, |rows, columns| {
        let nodes = rows.iter().map(|&(node, _)| node);
        match has_integer_ids {
            true => columns.required::<Int64Type>(nodes.filter_map(integer)),
            false => columns.text(nodes.map(|node| report.graph.name(node).to_string())),
        }?;
        columns.required::<Int64Type>(rows.iter().map(|&(_, index)| i64::from(index) + 1))?;
        columns.optional::<Int64Type>(rows.iter().map(|&(_, index)| parent(&communities[index as usize])))
    })
}

pub(crate) fn write_communities(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let rows: Vec<(&Community, i64)> = report.communities().iter().zip(1..).collect();
    write_file(report, COMMUNITIES, &rows, out, |rows, columns| {
        let each = || rows.iter().map(|&(community, _)| community);
        columns.required::<Int64Type>(rows.iter().map(|&(_, number)| number))?;
        columns.required::<Int64Type>(each().map(|one| one.nodes.len() as i64))?;
        columns.required::<DoubleType>(each().map(|one| one.fitness))?;
        columns.optional::<DoubleType>(each().map(|one| one.evidence))?;
        columns.required::<Int64Type>(each().map(|one| one.outliers.len() as i64))?;
        columns.lists(each().map(|one| report.subspace(one)))?;
        columns.text(each().map(|one| report.describe(one)))?;
        columns.optional::<Int64Type>(each().map(parent))
    })
}

fn parent(community: &Community) -> Option<i64> {
    community.parent.map(|index| index as i64 + 1)
}

/// `fill` writes the columns of some rows, in the order of the schema's `fields`.
fn write_file<Row>(
    report: &Report,
    fields: &str,
    rows: &[Row],
    out: &mut dyn Write,
    fill: impl Fn(&[Row], &mut Columns) -> Result<()>,
) -> io::Result<()> {
    let counts = [("found", report.outcome.found), ("shown", report.top_level_count())];
    let metadata = counts.map(|(key, count)| KeyValue::new(key.into(), count.to_string()));
    let properties = WriterProperties::builder()
        .set_compression(Compression::SNAPPY)
        .set_key_value_metadata(Some(metadata.into()));
    // The writer wants a sink that is `Send`, which `out` need not be.
    let encode = || {
        let schema = parse_message_type(&format!("message sheet {{ {fields} }}"))?;
        let mut file = SerializedFileWriter::new(Vec::new(), Arc::new(schema), Arc::new(properties.build()))?;
        for rows in rows.chunks(ROWS_PER_GROUP) {
            let mut columns = Columns(file.next_row_group()?);
            fill(rows, &mut columns)?;
            columns.0.close()?;
        }
        file.into_inner()
    };
    out.write_all(&encode().map_err(io::Error::other)?)
}

/// Each method writes the next column of a row group.
struct Columns<'a>(SerializedRowGroupWriter<'a, Vec<u8>>);

impl Columns<'_> {
    fn required<T: DataType>(&mut self, values: impl Iterator<Item = T::T>) -> Result<()> {
        self.write::<T>(&values.collect::<Vec<_>>(), None, None)
    }

    fn text(&mut self, values: impl Iterator<Item = String>) -> Result<()> {
        self.required::<ByteArrayType>(values.map(|text| text.into_bytes().into()))
    }

    fn optional<T: DataType>(&mut self, values: impl Iterator<Item = Option<T::T>> + Clone) -> Result<()> {
        let is_defined: Vec<i16> = values.clone().map(|value| value.is_some().into()).collect();
        self.write::<T>(&values.flatten().collect::<Vec<_>>(), Some(&is_defined), None)
    }

    fn lists<'t>(&mut self, lists: impl Iterator<Item = Vec<&'t str>>) -> Result<()> {
        let (mut items, mut is_defined, mut continues) = (Vec::new(), Vec::new(), Vec::new());
        for list in lists {
            // An empty list is one entry that is not defined.
            for position in 0..list.len().max(1) {
                is_defined.push(i16::from(!list.is_empty()));
                continues.push(i16::from(position > 0));
            }
            items.extend(list.into_iter().map(ByteArray::from));
        }
        self.write::<ByteArrayType>(&items, Some(&is_defined), Some(&continues))
    }

    fn write<T: DataType>(
        &mut self,
        values: &[T::T],
        definitions: Option<&[i16]>,
        repetitions: Option<&[i16]>,
    ) -> Result<()> {
        let mut column = self.0.next_column()?.expect("the schema has a field for each column");
        column.typed::<T>().write_batch(values, definitions, repetitions)?;
        column.close()
    }
}
