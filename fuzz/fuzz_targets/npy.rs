#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    spectra_fuzz::read_signed(b"\x93NUMPY", bytes);
    let _ = spectra_io::read_map(spectra_fuzz::file("input", bytes));
});
