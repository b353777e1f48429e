//! The input is a header, a zero byte, and the values.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (header, values) = bytes.split_at(bytes.iter().position(|&byte| byte == 0).unwrap_or(0));
    spectra_fuzz::file("cube.raw", values.get(1..).unwrap_or_default());
    let _ = spectra_io::read(spectra_fuzz::file("cube.hdr", header));
});
