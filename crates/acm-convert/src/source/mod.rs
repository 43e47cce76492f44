//! Recognises each input and hands it to its reader.

mod column_names;
mod opening;
mod parts;
mod reading;
mod registry;

pub(crate) use self::reading::{read_files, read_frames, read_tables};
