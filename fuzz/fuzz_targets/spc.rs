#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if matches!(bytes.get(1), Some(0x4b..=0x4d)) {
        spectra_fuzz::read(bytes);
    }
});
