use std::path::Path;

use proptest::prelude::*;
use spectra_io::{
    Axis, ChunkSource, Column, Control, CoreError, Cube, CubeFile, EnviOptions, Error, Interleave,
    Matrix, NumberType, Spectra, SpectraWriter, TableWriter, write_atomically, write_together,
};
use spectra_testkit::seeded;

fn cube(rows: usize, columns: usize, channels: usize) -> Cube {
    let values =
        Matrix::from_fn(rows * columns, channels, |pixel, band| (100 * pixel + band) as f64);
    Cube::new(Spectra::new(Axis::channels(channels).unwrap(), values).unwrap(), rows, columns)
        .unwrap()
}

fn copy(source: &dyn ChunkSource, mut writer: SpectraWriter, at_once: usize) {
    let len = source.outline().spectra;
    for first in (0..len).step_by(at_once) {
        writer.write(&source.read_chunk(first..len.min(first + at_once)).unwrap()).unwrap();
    }
    writer.finish().unwrap();
}

fn names_in(folder: &Path) -> Vec<String> {
    let entries = std::fs::read_dir(folder).unwrap();
    entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn any_runs_of_pixels_make_and_read_the_same_image(
        (rows, columns, channels) in (1..6_usize, 1..7_usize, 1..5_usize),
        at_once in 1..20_usize,
        interleave in prop::sample::select(&[Interleave::Bsq, Interleave::Bil, Interleave::Bip][..]),
    ) {
        let folder = tempfile::tempdir().unwrap();
        let cube = cube(rows, columns, channels);
        let path = folder.path().join("a.hdr");
        let options = EnviOptions::new().interleave(interleave).number_type(NumberType::U16);
        copy(&cube, options.create(&path, cube.outline()).unwrap(), at_once);
        prop_assert_eq!(&spectra_io::read_cube(&path).unwrap(), &cube);

        let file = CubeFile::open(&path).unwrap();
        for extension in ["npy", "csv", "jdx"] {
            let [whole, chunked] = ["whole", "chunked"].map(|name| folder.path().join(name).with_extension(extension));
            spectra_io::write_cube(&whole, &cube).unwrap();
            copy(&file, SpectraWriter::create(&chunked, file.outline()).unwrap(), at_once);
            prop_assert_eq!(std::fs::read(whole).unwrap(), std::fs::read(chunked).unwrap());
        }
    }
}

#[test]
fn a_set_keeps_its_names_numbers_and_columns() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("set.csv");
    let numbered = cube(5, 1, 3).into_spectra();
    let numbered = numbered.with_column(Column::numbers("fat", [1.0, 2.0, 3.0, 4.0, 5.0])).unwrap();
    for set in [numbered.clone().with_names(["a", "b", "c", "d", "e"]).unwrap(), numbered] {
        copy(&set, SpectraWriter::create(&path, set.outline()).unwrap(), 2);
        let back = spectra_io::read(&path).unwrap();
        assert_eq!((back.names(), back.columns()), (set.names(), set.columns()));
    }
}

#[test]
fn chunks_that_do_not_make_the_whole_are_refused_and_leave_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let image = cube(2, 3, 4);
    let begin = || SpectraWriter::create(folder.path().join("a.hdr"), image.outline()).unwrap();
    assert!(begin().write(cube(1, 3, 5).unfold()).is_err());
    assert!(begin().write(cube(3, 3, 4).unfold()).is_err());
    let mut short = begin();
    short.write(cube(1, 3, 4).unfold()).unwrap();
    assert!(matches!(short.finish(), Err(Error::Core(CoreError::Length { found: 3, .. }))));

    let mut table = TableWriter::create(folder.path().join("t.csv")).unwrap();
    table.write(&[Column::numbers("a", [1.0])]).unwrap();
    assert!(table.write(&[Column::numbers("a", [1.0]), Column::numbers("b", [2.0])]).is_err());
    drop(table);
    assert!(names_in(folder.path()).is_empty());
}

#[test]
fn a_cancelled_job_leaves_no_file_and_spares_the_older_one() {
    let folder = tempfile::tempdir().unwrap();
    let older = folder.path().join("older.txt");
    write_atomically(&older, b"before").unwrap();
    let image = cube(2, 3, 4);
    let control = Control::new();
    let outcome = control.run(|| {
        write_together(|| {
            write_atomically(&older, b"after")?;
            spectra_io::create_folder(folder.path().join("maps/deep"))?;
            let mut writer =
                SpectraWriter::create(folder.path().join("maps/a.hdr"), image.outline())?;
            control.cancel();
            writer.write(image.unfold())
        })
    });
    assert!(matches!(outcome, Err(Error::Core(CoreError::Cancelled))));
    assert_eq!(names_in(folder.path()), ["older.txt"]);
    assert_eq!(std::fs::read(&older).unwrap(), b"before");

    write_together(|| write_atomically(&older, b"after")).unwrap();
    assert_eq!(std::fs::read(&older).unwrap(), b"after");
}

#[test]
fn a_file_that_does_not_fit_is_refused_with_its_size() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["a.hdr", "a.npy", "a.csv"] {
        let path = folder.path().join(name);
        spectra_io::write_cube(&path, &cube(20, 20, 50)).unwrap();
        let refusal = Control::new().memory_limit_bytes(150_000).run(|| spectra_io::read(&path));
        assert!(
            matches!(refusal, Err(Error::Core(CoreError::TooLarge { bytes: 160_000.., .. }))),
            "{name}"
        );
    }
}
