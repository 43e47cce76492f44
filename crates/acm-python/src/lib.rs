//! `acmine._native`: moves plain values between Python and the ACM crates.
//!
//! The public interface is the Python code in `python/acmine`; `_native.pyi` there describes this module.
#![cfg(feature = "python")]

mod convert;
mod errors;
mod flags;
mod graph;
mod options;
mod outcome;
mod synth;
mod task;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[pyo3::pymodule(name = "_native")]
mod native {
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    use crate::convert::{convert_file, convert_frames, convert_tables};
    #[pymodule_export]
    use crate::graph::{PyGraph, is_acm};
    #[pymodule_export]
    use crate::outcome::PyOutcome;
    #[pymodule_export]
    use crate::synth::{evaluate, generate, read_groups};
}
