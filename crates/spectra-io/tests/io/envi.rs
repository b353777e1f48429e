use spectra_io::{
    AxisUnit, ByteOrder, Cube, EnviOptions, Error, Interleave, NumberType, PixelSize, Quantity,
    ReadOptions,
};

use crate::{Folder, assert_says, cube};

const TINY: &str = "ENVI\nsamples = 2\nlines = 2\nbands = 2\ndata type = 1\ninterleave = bip\n";

fn open_pair(header: &str, data: &[u8]) -> Result<spectra_io::Dataset, Error> {
    let folder = Folder::new();
    folder.file("a.img", data);
    ReadOptions::new().open(folder.file("a.hdr", header))
}

#[test]
fn interleaves_follow_their_definitions() {
    for (name, expected) in [
        ("bip", [0, 1, 2, 3, 4, 5, 6, 7]),
        ("BIL", [0, 2, 1, 3, 4, 6, 5, 7]),
        ("bsq", [0, 4, 1, 5, 2, 6, 3, 7]),
    ] {
        let file = open_pair(&TINY.replace("bip", name), &[0, 1, 2, 3, 4, 5, 6, 7]).unwrap();
        assert_eq!(file.spectra().matrix().as_slice(), expected.map(f64::from), "{name}");
    }
}

#[test]
fn every_way_of_storing_reads_back() {
    use NumberType::*;
    let pixels = cube().into_spectra().with_quantity(Quantity::Intensity);
    let cube = Cube::new(pixels.with_metadata("description", "a = b, c"), 2, 3).unwrap();
    let cube = cube.with_pixel_size(PixelSize::from_um(6.25, 0.1).unwrap());
    let folder = Folder::new();
    for interleave in [Interleave::Bsq, Interleave::Bil, Interleave::Bip] {
        for kind in [U8, U16, I16, U32, I32, U64, I64, F32, F64] {
            for order in [ByteOrder::Little, ByteOrder::Big] {
                let options = EnviOptions::new().interleave(interleave).byte_order(order);
                options.number_type(kind).write(folder.path("a.hdr"), &cube).unwrap();
                assert_eq!(spectra_io::read_cube(folder.path("a.hdr")).unwrap(), cube);
                assert_eq!(spectra_io::read_cube(folder.path("a.raw")).unwrap(), cube);
            }
        }
    }
}

#[test]
fn sloppy_headers_are_read_with_warnings() {
    let header = "ENVI\r\n; lines = 9\r\nSamples=1\r\nLINES  = 1\r\nbands = 2\r\ndata  type = 2\r\n\
                  header offset = 1\r\ninterleave = bsq\r\ndata ignore value = -1\r\n\
                  wavelength units = nm\r\nwavelength =\r\n{\r\n 900.5,\r\n; 1\r\n 901,\r\n}\r\n";
    let file = open_pair(header, &[9, 1, 1, 255, 255, 0]).unwrap();
    let values = file.spectra().matrix().row(0);
    assert!(values[0] == 257.0 && values[1].is_nan());
    assert_eq!(file.spectra().axis().values(), [900.5, 901.0]);
    assert_eq!(file.spectra().axis().unit(), AxisUnit::Nanometre);
    assert_says(&file.warnings()[0], "little-endian is assumed");
    assert_says(&file.warnings()[1], "1 bytes after");
    assert_says(&file.warnings()[2], "NaN");
}

#[test]
fn a_spectral_library_is_a_set_of_named_spectra() {
    let header = TINY.replace("bands = 2", "bands = 1")
        + "file type = ENVI Spectral Library\nspectra names = {a, b}\nwavelength = {5, 6}\n";
    let file = open_pair(&header, &[1, 2, 3, 4]).unwrap();
    assert!(file.cube().is_none());
    assert_eq!(file.spectra().names(), ["a", "b"]);
    assert_eq!(file.spectra().matrix().row(1), [3.0, 4.0]);
}

#[test]
fn damage_is_named() {
    let refusal = |header: &str| open_pair(header, &[0; 8]).unwrap_err();
    assert_says(open_pair(TINY, &[0; 7]).unwrap_err(), "a.img, byte 7");
    assert_says(refusal(&TINY.replace("lines = 2", "lines = -2")), "a.hdr, line 3");
    assert_says(refusal(&TINY.replace("bands = 2\n", "")), "no \"bands\"");
    assert_says(refusal(&TINY.replace("type = 1", "type = 6")), "complex");
    assert_says(refusal(&format!("{TINY}wavelength = {{1, 2, 3}}")), "lists 3 items");
    assert_says(refusal(&format!("{TINY}wavelength = {{1, 2")), "never closed");
    assert_says(refusal(&format!("{TINY}file compression = 1")), "compression");
    assert!(matches!(refusal(&TINY.replace("= 2", "= 9999999")), Error::TooLarge { .. }));
    assert_says(spectra_io::read(Folder::new().file("a.hdr", TINY)).unwrap_err(), "no data file");
}

#[test]
fn a_value_that_does_not_fit_writes_nothing() {
    let folder = Folder::new();
    for (value, kind) in [
        (256.0, NumberType::U8),
        (0.5, NumberType::I32),
        (f64::NAN, NumberType::I16),
        (2_f64.powi(63), NumberType::I64),
        (1e300, NumberType::F32),
    ] {
        let mut pixels = cube().into_spectra();
        pixels.values_mut()[4 * 11 + 2] = value;
        let cube = Cube::new(pixels, 2, 3).unwrap();
        let refusal = EnviOptions::new().number_type(kind).write(folder.path("a.hdr"), &cube);
        assert_says(refusal.unwrap_err(), "row 1, column 1, band 2");
    }
    assert!(folder.names().is_empty());
}

#[test]
fn files_of_the_same_stem_are_not_confused() {
    let folder = Folder::new();
    folder.file("a.hdr", TINY);
    folder.file("a.img", [7; 8]);
    spectra_io::write_cube(folder.path("a.bsq"), &cube()).unwrap();
    assert_eq!(spectra_io::read_cube(folder.path("a.bsq")).unwrap(), cube());
    assert_eq!(spectra_io::read(folder.path("a.img")).unwrap().matrix().as_slice(), [7.0; 8]);
    assert_eq!(spectra_io::read(folder.file("a.csv", "sample,1,2\ns,3,4\n")).unwrap().len(), 1);
}
