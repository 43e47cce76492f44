//! Which of several tables, such as a workbook's sheets, looks like the edges and which like their nodes.

use std::collections::HashSet;

use super::evidence::SEARCHED_COLUMNS;
use super::matrix::Matrix;
use crate::headings;
use crate::tables::table::Table;

impl Table<'_> {
    /// Whether its header names two ends, or it is a matrix.
    pub(crate) fn resembles_edges(&self) -> bool {
        let header = &self.sample.header;
        let has_key = headings::named_id(header).is_some_and(|id| self.sample.is_distinct(id, 1));
        let is_named =
            headings::named_ends(header).is_some_and(|[source, _]| !headings::is_id(&header[source]));
        is_named
            || (!has_key && headings::numbered_ends(header).is_some())
            || (!self.sample.rows.is_empty() && Matrix::find(&self.sample, false).is_some())
    }

    /// Whether it has a column without repeats that names most of what two columns of `edges` hold.
    pub(crate) fn resembles_nodes_of(&self, edges: &Self) -> bool {
        let columns = |table: &Self| 0..table.sample.header.len().min(SEARCHED_COLUMNS);
        columns(self).filter(|&column| self.sample.is_distinct(column, 1)).any(|column| {
            let ids: HashSet<&str> = self.sample.column(column, 1).collect();
            let is_end = |&end: &usize| {
                let known = edges.sample.column(end, 1).filter(|cell| ids.contains(cell)).count();
                // Of a long table, the sample has only the first ids.
                known > 0 && (!self.sample.is_whole || 2 * known >= edges.sample.rows.len() - 1)
            };
            let is_matrix = 2 * edges.sample.header.iter().filter(|id| ids.contains(id.as_str())).count()
                > edges.sample.header.len();
            is_matrix || columns(edges).filter(is_end).count() >= 2
        })
    }
}
