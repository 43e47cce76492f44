//! Decompresses a page into no more than a given size, which the `parquet` crate's codecs do not promise.

use std::io::Read;

use lz4_flex::block::DecompressError;
use parquet::basic::CompressionCodec;

use crate::error::damaged;
use crate::error::{ConvertError, Result};

/// Writers aim at 1 MiB, and DuckDB at up to 100.
const MAX_PAGE_BYTES: usize = 256 << 20;

/// Appends the decompressed `input` to `output`.
pub(super) fn decompress(codec: CompressionCodec, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
    match codec {
        CompressionCodec::UNCOMPRESSED => output.extend_from_slice(input),
        CompressionCodec::SNAPPY => {
            let (start, length) = (output.len(), snap::raw::decompress_len(input).map_err(corrupt)?);
            resize(output, start + length)?;
            snap::raw::Decoder::new().decompress(input, &mut output[start..]).map_err(corrupt)?;
        }
        CompressionCodec::GZIP => drain(flate2::bufread::MultiGzDecoder::new(input), output)?,
        CompressionCodec::BROTLI => drain(brotli::Decompressor::new(input, 1 << 16), output)?,
        CompressionCodec::ZSTD => drain(zstd::Decoder::with_buffer(input).map_err(corrupt)?, output)?,
        CompressionCodec::LZ4_RAW => lz4_block(input, output)?,
        CompressionCodec::LZ4 => match hadoop_blocks(input) {
            Some(blocks) => blocks.into_iter().try_for_each(|block| lz4_block(block, output))?,
            None => lz4_block(input, output)?,
        },
        CompressionCodec::LZO => {
            return Err(ConvertError::malformed("Parquet's LZO compression is not read")
                .remedy("save the file with Snappy or zstd"));
        }
    }
    Ok(())
}

fn corrupt<E>(_: E) -> ConvertError {
    damaged("a compressed Parquet page is corrupt")
}

fn check_size(bytes: usize) -> Result<()> {
    if bytes <= MAX_PAGE_BYTES {
        return Ok(());
    }
    Err(ConvertError::limit(format!(
        "a Parquet page expands to more than the limit of {MAX_PAGE_BYTES} bytes"
    ))
    .remedy("save the file with smaller pages or row groups"))
}

fn resize(output: &mut Vec<u8>, length: usize) -> Result<()> {
    check_size(length).map(|()| output.resize(length, 0))
}

fn drain(mut decoder: impl Read, output: &mut Vec<u8>) -> Result<()> {
    let room = MAX_PAGE_BYTES.saturating_sub(output.len());
    decoder.by_ref().take(room as u64).read_to_end(output).map_err(corrupt)?;
    check_size(output.len() + decoder.read(&mut [0]).map_err(corrupt)?)
}

/// A block does not say how long it becomes, so the room is doubled until it fits.
fn lz4_block(input: &[u8], output: &mut Vec<u8>) -> Result<()> {
    let (start, mut room) = (output.len(), (4 * input.len()).next_power_of_two().min(MAX_PAGE_BYTES / 2));
    loop {
        resize(output, start + room)?;
        match lz4_flex::block::decompress_into(input, &mut output[start..]) {
            Ok(length) => return resize(output, start + length),
            Err(DecompressError::OutputTooSmall { .. }) => room *= 2,
            Err(other) => return Err(corrupt(other)),
        }
    }
}

/// Hadoop puts two big-endian lengths before each block: the original and the compressed.
fn hadoop_blocks(mut input: &[u8]) -> Option<Vec<&[u8]>> {
    let mut blocks = Vec::new();
    while !input.is_empty() {
        let length = u32::from_be_bytes(*input.split_off(..8)?.last_chunk()?);
        blocks.push(input.split_off(..length as usize).filter(|block| !block.is_empty())?);
    }
    Some(blocks)
}
