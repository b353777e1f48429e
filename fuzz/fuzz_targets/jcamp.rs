#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if bytes.starts_with(b"##")
        && let Some(file) = spectra_fuzz::read(bytes)
    {
        spectra_fuzz::check_round_trip(file.spectra(), "copy.jdx");
    }
});
