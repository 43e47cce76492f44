//! Tests of the `.acm` file through the public interface, and against `docs/format.md` byte by byte.

mod adjacency;
mod atomic;
mod damage;
mod golden;
mod inconsistency;
mod raw;
mod round_trip;
mod samples;
mod weights;
mod writer;
