#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Some(file) = spectra_fuzz::read(bytes) {
        spectra_fuzz::check_round_trip(file.spectra(), "copy.csv");
    }
    let path = spectra_fuzz::scratch("input");
    let _ = spectra_io::read_map(&path);
    let _ = spectra_io::read_table(&path);
    let layout = [spectra_io::Layout::Rows, spectra_io::Layout::Columns][bytes.len() % 2];
    let _ = spectra_io::ReadOptions::new().layout(layout).references(&path).open(&path);
});
