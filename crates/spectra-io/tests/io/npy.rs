use spectra_io::{Error, Format, Layout, Place, ReadOptions};

use crate::{Folder, assert_says, cube, open, open_with};

fn npy(descr: &str, fortran: &str, shape: &str, values: &[u8]) -> Vec<u8> {
    let header = format!("{{'descr': {descr}, 'fortran_order': {fortran}, 'shape': {shape}, }}\n");
    [b"\x93NUMPY\x01\x00", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), values]
        .concat()
}

#[test]
fn types_and_orders_are_decoded() {
    let file = open(npy("'>i2'", "False", "(2,)", &[0xff, 0xfe, 1, 0])).unwrap();
    assert_eq!(file.format(), Format::Npy);
    assert_eq!(file.spectra().matrix().as_slice(), [-2.0, 256.0]);

    let fortran = open(npy("'|u1'", "True", "(2, 3)", &[1, 2, 3, 4, 5, 6])).unwrap();
    assert_eq!(fortran.spectra().matrix().row(0), [1.0, 3.0, 5.0]);
    assert_eq!(fortran.spectra().axis().values(), [0.0, 1.0, 2.0]);

    let counting: Vec<u8> = (0..24).collect();
    let cube = open(npy("'|u1'", "True", "(2, 3, 4)", &counting)).unwrap().into_cube().unwrap();
    assert_eq!(cube.view().pixel(1, 2).unwrap().values(), [5.0, 11.0, 17.0, 23.0]);

    let columns = ReadOptions::new().layout(Layout::Columns);
    let turned = open_with(columns, npy("'|i1'", "False", "(2, 2)", &[1, 2, 255, 4])).unwrap();
    assert_eq!(turned.spectra().matrix().row(0), [1.0, -1.0]);
}

#[test]
fn a_cube_is_written_as_numpy_writes_it() {
    let folder = Folder::new();
    spectra_io::write_cube(folder.path("a.npy"), &cube()).unwrap();
    let bytes = std::fs::read(folder.path("a.npy")).unwrap();
    let start =
        b"\x93NUMPY\x01\0v\0{'descr': '<f8', 'fortran_order': False, 'shape': (2, 3, 11), }";
    assert!(bytes.starts_with(start));
    assert_eq!(bytes[128 + 8 * 12..][..8], 21.0_f64.to_le_bytes());
    let back = spectra_io::read_cube(folder.path("a.npy")).unwrap();
    assert_eq!(back.unfold().matrix().as_slice(), cube().unfold().matrix().as_slice());
}

#[test]
fn declared_sizes_are_checked_before_allocating() {
    let huge = open(npy("'<f8'", "False", "(4000000000, 4000000000, 4000000000)", &[]));
    assert!(matches!(huge, Err(Error::TooLarge { .. })));
    let absent = open(npy("'<f8'", "False", "(60000, 60000)", &[0; 8]));
    assert!(matches!(absent, Err(Error::Invalid { place: Place::Offset(_), .. })));
    assert!(matches!(open(b"\x93NUMPY\x02\0\xff\xff\xff\xff"), Err(Error::TooLarge { .. })));
    assert_says(open(npy("'<f8'", "False", "(0, 4000000000)", &[])).unwrap_err(), "no values");
}

#[test]
fn every_cut_and_every_foreign_type_is_refused() {
    let whole = npy("'<f4'", "False", "(1, 2)", &[0; 8]);
    assert!(open(&whole).is_ok());
    assert!((0..whole.len()).all(|len| open(&whole[..len]).is_err()));
    for descr in ["'<c16'", "'|O'", "[('a', '<f8')]"] {
        assert_says(open(npy(descr, "False", "(1,)", &[0; 16])).unwrap_err(), "astype");
    }
}
