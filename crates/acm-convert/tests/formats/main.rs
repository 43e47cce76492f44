//! Tests of the readers of graph files, JSON and Parquet, through the public interface.

mod archive;
mod common;
mod gexf;
mod gml;
mod graphml;
mod json;
mod limits;
mod matlab;
mod matrix_market;
mod metis;
mod node_link;
mod numpy;
mod pajek;
mod parquet;
mod real_data;
mod same_graph;
mod workbook;
