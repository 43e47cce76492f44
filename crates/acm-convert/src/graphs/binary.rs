//! What the binary formats share.

use std::io::Read;

use crate::error::{Result, damaged};

/// Memory grows with the bytes that come, not with the `length` that the file claims.
pub(super) fn read_exactly(input: &mut dyn Read, length: impl Into<u64>) -> Result<Vec<u8>> {
    let length = length.into();
    let mut bytes = Vec::new();
    if (input.take(length).read_to_end(&mut bytes)? as u64) < length {
        return Err(damaged(format!("only {} of the next {length} bytes are there", bytes.len())));
    }
    Ok(bytes)
}
