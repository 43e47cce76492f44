#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| acm_fuzz::check_format(data, acm_convert::Format::NodeLink));
