#![no_main]

libfuzzer_sys::fuzz_target!(|input: &str| picket_fuzz::names(input));
