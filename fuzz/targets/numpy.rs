//! One array, or several that the target packs so that their checksums hold.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| match data.first() {
    Some(0x93) => acm_fuzz::check_either(data),
    _ => acm_fuzz::check_either(&acm_fuzz::pack(data)),
});
