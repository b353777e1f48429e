#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // Level 4 has no signature, but starts with a small integer.
    if bytes.starts_with(b"MATLAB") || bytes.iter().take(4).any(|&byte| byte == 0) {
        spectra_fuzz::read(bytes);
    }
});
