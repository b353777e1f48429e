use spectra_io::{Axis, AxisUnit, Column, Map, Matrix, Spectra};

use crate::{Folder, assert_says};

#[test]
fn csv_has_the_documented_layout() {
    let axis = Axis::new([1102.5, 1100.0], AxisUnit::Unknown).unwrap();
    let values = Matrix::from_rows([[0.1, 2.0], [1e-30, f64::NAN]]).unwrap();
    let spectra = Spectra::new(axis, values).unwrap().with_names(["=1+1", "-5"]).unwrap();
    let spectra = spectra.with_column(Column::numbers("1100", [Some(9.5), None])).unwrap();
    let folder = Folder::new();
    spectra_io::write(folder.path("a.CSV"), &spectra).unwrap();
    let text = std::fs::read_to_string(folder.path("a.CSV")).unwrap();
    assert_eq!(text, "sample,'1100,1102.5,1100\n'=1+1,9.5,0.1,2\n-5,,1e-30,NaN\n");
    let back = spectra_io::read(folder.path("a.CSV")).unwrap();
    assert_eq!((back.names(), back.columns()), (spectra.names(), spectra.columns()));
    assert!(back.matrix().row(1)[1].is_nan());
}

#[test]
fn maps_and_tables_read_back() {
    let folder = Folder::new();
    for (rows, columns) in [(3, 4), (1, 3), (3, 1)] {
        let map = Map::new(Matrix::from_fn(rows, columns, |i, j| i as f64 / 3.0 - j as f64));
        for name in ["m.csv", "m.npy", "m.hdr"] {
            spectra_io::write_map(folder.path(name), &map).unwrap();
            assert_eq!(spectra_io::read_map(folder.path(name)).unwrap(), map, "{name}");
        }
    }
    let table = [Column::text("sample", ["@a", "b"]), Column::numbers("t2", [None, Some(0.25)])];
    spectra_io::write_table(folder.path("t.csv"), &table).unwrap();
    assert_eq!(spectra_io::read_table(folder.path("t.csv")).unwrap(), table);
}

#[test]
fn other_programs_maps_and_tables_are_read() {
    let folder = Folder::new();
    let pandas = spectra_io::read_map(folder.file("m.csv", ",0,1\n0,5.5,6\n1,7,8\n")).unwrap();
    assert_eq!(pandas.matrix().as_slice(), [5.5, 6.0, 7.0, 8.0]);
    let sheet = folder.file("t.csv", "Assays in May\nSample;fat\n;%\n07;1,5\n08;n/a\n");
    let (table, warnings) = spectra_io::ReadOptions::new().open_table(sheet).unwrap();
    assert_eq!(
        table,
        [Column::text("Sample", ["07", "08"]), Column::numbers("fat", [Some(1.5), None])]
    );
    assert_says(&warnings[0], "line 3");
}

#[test]
fn a_failure_leaves_older_files_and_no_litter() {
    let folder = Folder::new();
    let older = folder.file("a.csv", "older");
    let ragged = [Column::numbers("a", [1.0]), Column::numbers("b", [1.0, 2.0])];
    assert_says(spectra_io::write_table(&older, &ragged).unwrap_err(), "expected 1");
    assert_eq!(std::fs::read(&older).unwrap(), b"older");

    // The data is complete by the time that the header turns out to be impossible.
    let data = folder.file("b.raw", "older");
    std::fs::create_dir(folder.path("b.hdr")).unwrap();
    assert_says(spectra_io::write_cube(&data, &crate::cube()).unwrap_err(), "cannot write");
    assert_eq!(std::fs::read(&data).unwrap(), b"older");

    assert_says(spectra_io::write_cube(folder.path("c.xyz"), &crate::cube()).unwrap_err(), ".csv");
    assert_eq!(folder.names(), ["a.csv", "b.hdr", "b.raw"]);
}

#[cfg(unix)]
#[test]
fn links_and_permissions_survive() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = Folder::new();
    let target = folder.file("target", "older");
    std::fs::set_permissions(&target, PermissionsExt::from_mode(0o640)).unwrap();
    symlink(&target, folder.path("link")).unwrap();
    spectra_io::write_atomically(folder.path("link"), b"newer").unwrap();
    assert_eq!(std::fs::read(&target).unwrap(), b"newer");
    assert_eq!(target.metadata().unwrap().permissions().mode() & 0o777, 0o640);
}
