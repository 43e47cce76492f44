//! The programs, run as a user would run them.

mod common;
mod convert;
mod evaluate;
mod generate;
mod info;
mod mine;
mod parts;
#[cfg(unix)]
mod process;
mod queries;
mod suggest;
#[cfg(target_os = "linux")]
mod terminal;
#[cfg(unix)]
mod tutorial;
