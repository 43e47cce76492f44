//! What pandas says about a table that it wrote, in the file's metadata.

use parquet::file::metadata::FileMetaData;
use serde_json::Value;

#[derive(Default)]
pub(super) struct Pandas {
    /// The columns that hold its index.
    pub index: Vec<String>,
    /// An index of evenly spaced whole numbers, which is in no column even if it has a name.
    pub range: Option<RangeIndex>,
    pub categoricals: Vec<String>,
}

pub(super) struct RangeIndex {
    pub name: String,
    pub start: i64,
    pub step: i64,
}

impl Pandas {
    /// `rows` are those of the whole table, of which the file may be a part.
    pub(super) fn of(file: &FileMetaData, rows: u64) -> Option<Self> {
        let pandas = file.key_value_metadata()?.iter().find(|entry| entry.key == "pandas")?;
        let pandas: Value = serde_json::from_str(pandas.value.as_ref()?).ok()?;
        let list = |key: &str| pandas[key].as_array().into_iter().flatten();
        let name = |name: &Value| Some(name.as_str()?.trim().to_owned());
        let categoricals = list("columns").filter(|column| column["pandas_type"] == "categorical");
        Some(Self {
            index: list("index_columns").filter_map(name).collect(),
            range: RangeIndex::of(&pandas["index_columns"][0], rows),
            categoricals: categoricals.filter_map(|column| name(&column["name"])).collect(),
        })
    }
}

impl RangeIndex {
    fn of(index: &Value, rows: u64) -> Option<Self> {
        let [start, stop, step] = ["start", "stop", "step"].map(|key| index[key].as_i64());
        let (name, start, step) =
            (index["name"].as_str().unwrap_or_default().trim().to_owned(), start?, step?);
        // A program that filters the rows may pass on the metadata as it was.
        let length = stop?.abs_diff(start).div_ceil(step.unsigned_abs().max(1));
        (step != 0 && rows == length).then_some(Self { name, start, step })
    }
}
