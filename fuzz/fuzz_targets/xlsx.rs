//! The input is a worksheet's XML, since few changes to a whole archive get past its checksums.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    spectra_fuzz::read(&spectra_testkit::files::xlsx(&[("sheet", bytes)]));
});
