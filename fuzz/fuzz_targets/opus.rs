#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| spectra_fuzz::read_signed(b"\x0a\x0a\xfe\xfe", bytes));
