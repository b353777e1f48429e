use spectra_io::{AxisUnit, Error, Layout, ReadOptions};
use spectra_testkit::files::mat::{array, cells, dataset, fields, level4, level5, numbers};

use crate::{assert_says, open, open_with, spoil_each_field, values};

/// Two rows of three, column by column.
const STORED: [f64; 6] = [1.0, 4.0, 2.0, 5.0, 3.0, 6.0];
const BY_ROWS: [f64; 6] = [1.0, 2.0, 3.0, 4.0, 5.0, 6.0];

#[test]
fn each_level_gives_rows_as_spectra_and_the_largest_variable_first() {
    let level4 =
        |big| [level4("fat", [2, 1], &[7.0, 8.0], big), level4("X", [2, 3], &STORED, big)].concat();
    let variables = [numbers("fat", &[2, 1], &[7.0, 8.0]), numbers("X", &[2, 3], &STORED)];
    for bytes in [level4(false), level4(true), level5(&variables, false), level5(&variables, true)]
    {
        let file = open(&bytes).unwrap();
        assert_eq!(file.parts(), ["X", "fat"]);
        assert_eq!(values(&file), BY_ROWS);
        assert_eq!(file.spectra().numbers("fat").unwrap(), [7.0, 8.0]);
        assert_eq!(
            values(&open_with(ReadOptions::new().layout(Layout::Columns), &bytes).unwrap()),
            STORED
        );
        assert!(matches!(open(&bytes[..bytes.len() - 3]), Err(Error::Invalid { .. })));
    }
}

#[test]
fn a_variable_named_as_an_axis_is_one() {
    let with_axis = |axis: &[f64]| {
        level5(
            &[numbers("X", &[2, 3], &STORED), numbers("wavelength_nm", &[1, axis.len()], axis)],
            false,
        )
    };
    let file = open(with_axis(&[900.0, 902.0, 904.0])).unwrap();
    assert_eq!(
        (file.spectra().axis().values()[2], file.spectra().axis().unit()),
        (904.0, AxisUnit::Nanometre)
    );
    assert!(matches!(
        open(with_axis(&[900.0, 902.0])),
        Err(Error::Ambiguous { option: "layout", .. })
    ));
}

#[test]
fn arrays_within_structures_and_cells_are_parts() {
    let runs = cells("", &[1, 2], &[numbers("", &[1, 1], &[9.0]), numbers("", &[2, 3], &STORED)]);
    let complex = array(0x806, "z", &[1, 1], &[]);
    let file = open(level5(&[fields("s", None, &[("runs", runs)]), complex], true)).unwrap();
    assert_eq!(file.parts(), ["s.runs{2}", "s.runs{1}"]);
    assert_eq!(values(&file), BY_ROWS);
    assert_says(&file.warnings()[0], "\"z\" is complex");
}

#[test]
fn three_dimensions_are_a_cube() {
    let stored = [STORED, STORED.map(|value| -value)].concat();
    let cube =
        open(level5(&[numbers("c", &[2, 3, 2], &stored)], false)).unwrap().into_cube().unwrap();
    assert_eq!((cube.rows(), cube.view().pixel(0, 2).unwrap().values()), (2, &[3.0, -3.0][..]));
}

#[test]
fn a_dataset_brings_its_axis_names_and_classes() {
    let file = open(level5(&[dataset(false)], true)).unwrap();
    let spectra = file.spectra();
    assert_eq!((file.part(), spectra.axis().values()), ("D.data", &[900.0, 902.0][..]));
    assert_eq!((spectra.name(4), spectra.matrix().row(4)), ("s4".into(), &[4.0, 14.0][..]));
    assert_eq!(spectra.numbers("lot").unwrap(), [1.0, 1.0, 1.0, 2.0, 2.0, 2.0]);
    let image = open(level5(&[dataset(true)], true)).unwrap().into_cube().unwrap();
    assert_eq!(image.rows(), 2);
    assert!(image.unfold().matrix().column(0).eq([0.0, 2.0, 4.0, 1.0, 3.0, 5.0]));
}

#[test]
fn what_cannot_be_read_is_refused_with_the_reason() {
    assert_says(open(format!("{:512}", "MATLAB 7.3 MAT-file")).unwrap_err(), "'-v7'");
    let mut flipped = level5(&[numbers("X", &[2, 3], &STORED)], true);
    *flipped.last_mut().unwrap() ^= 1;
    assert_says(open(flipped).unwrap_err(), "byte 136: a compressed variable fails its checksum");
    assert_says(
        open(level5(&[numbers("X", &[60_000, 60_000], &STORED)], true)).unwrap_err(),
        "has 6 values",
    );
    assert_says(open(level4("X", [60_000, 60_000], &STORED, false)).unwrap_err(), "the file ends");
    assert_says(open(level5(&[cells("c", &[60_000, 60_000], &[])], true)).unwrap_err(), "ends");
    let deep = (0..40).fold(numbers("", &[1, 1], &[1.0]), |inner, _| cells("c", &[1, 1], &[inner]));
    assert!(matches!(open(level5(&[deep], true)), Err(Error::TooLarge { .. })));
}

#[test]
fn no_field_can_cause_a_panic() {
    spoil_each_field(&level4("X", [2, 3], &STORED, false));
    spoil_each_field(&level5(&[dataset(true), numbers("c", &[1, 3, 2], &STORED)], false));
}
