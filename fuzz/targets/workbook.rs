//! The files of a workbook, which the target packs so that their checksums hold.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| acm_fuzz::check_either(&acm_fuzz::pack(data)));
