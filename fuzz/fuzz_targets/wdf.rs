#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| spectra_fuzz::read_signed(b"WDF1", bytes));
