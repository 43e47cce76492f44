//! Tests of the miner through its public interface.

mod concerns;
mod large_groups;
mod like;
mod networks;
mod no_query;
mod paper;
mod real_data;
mod reference;
mod robust;
mod shapes;
mod suggest;
mod threads;
