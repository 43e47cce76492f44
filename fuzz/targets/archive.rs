//! A ZIP archive or an old Excel workbook, byte for byte.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| acm_fuzz::check_either(data));
