//! The bytes of a Parquet file, and the guard around the crate that decodes them.

use std::fs::File;
use std::io::Read;
use std::panic::{AssertUnwindSafe, catch_unwind};

use bytes::Bytes;
use parquet::errors::ParquetError;
use parquet::file::reader::{ChunkReader, Length};

use crate::error::{ConvertError, Result, damaged, quoted};
use crate::stream::Storage;

/// Calls into the `parquet` crate, which could still panic on damage that the checks do not foresee.
pub(super) fn guarded<T>(call: impl FnOnce() -> Result<T, ParquetError>) -> Result<T> {
    let outcome = catch_unwind(AssertUnwindSafe(call)).map_err(|_| damaged("the Parquet decoder gave up"))?;
    outcome.map_err(|error| {
        let message = match error {
            ParquetError::External(error) => match error.downcast::<ConvertError>() {
                Ok(ours) => return *ours,
                Err(other) => other.to_string(),
            },
            ParquetError::General(message) | ParquetError::EOF(message) => message,
            other => other.to_string(),
        };
        damaged(format!("the Parquet data cannot be decoded: {}", quoted(&message)))
    })
}

pub(super) enum Source {
    File(File),
    Memory(Bytes),
}

impl Source {
    pub(super) fn open(storage: &Storage) -> Result<Self> {
        Ok(match storage {
            Storage::File(path) => Self::File(File::open(path)?),
            Storage::Memory(bytes) => Self::Memory(bytes.clone()),
        })
    }
}

impl Length for Source {
    fn len(&self) -> u64 {
        match self {
            Self::File(file) => Length::len(file),
            Self::Memory(bytes) => Length::len(bytes),
        }
    }
}

impl ChunkReader for Source {
    type T = Box<dyn Read>;

    fn get_read(&self, start: u64) -> Result<Self::T, ParquetError> {
        Ok(match self {
            Self::File(file) => Box::new(file.get_read(start)?),
            Self::Memory(bytes) => Box::new(bytes.get_read(start)?),
        })
    }

    fn get_bytes(&self, start: u64, length: usize) -> Result<Bytes, ParquetError> {
        match self {
            Self::File(file) => file.get_bytes(start, length),
            Self::Memory(bytes) => bytes.get_bytes(start, length),
        }
    }
}
