//! Real files, against values that other readers took from them.

use spectra_io::{AxisUnit, Dataset, Quantity, ReadOptions, Spectra};
use spectra_testkit::reference_data;

use crate::assert_says;

fn open(file: &str) -> Dataset {
    ReadOptions::new().open(reference_data(file)).unwrap_or_else(|error| panic!("{error}"))
}

#[test]
#[ignore = "needs SPECTRA_REFERENCE_DATA"]
fn every_row_of_expected_values_matches() {
    let table = spectra_io::read_table(reference_data("formats/expected.csv")).unwrap();
    let column = |name| table.iter().find(|column| column.name() == name).unwrap();
    let mut matched = 0;
    for (row, (file, part)) in
        column("file").labels().iter().zip(column("part").labels()).enumerate()
    {
        let options =
            if part.is_empty() { ReadOptions::new() } else { ReadOptions::new().part(&part) };
        let dataset = options.open(reference_data(&format!("formats/{file}"))).unwrap();
        assert!(part.is_empty() || dataset.part() == part);
        let sets = match dataset.on_own_axes() {
            [] => std::slice::from_ref(dataset.spectra()),
            each => each,
        };
        let x = sets[0].axis().values();
        let y: Vec<f64> = sets.iter().flat_map(|set| set.matrix().as_slice()).copied().collect();
        for (name, found) in [
            ("n_spectra", sets.iter().map(Spectra::len).sum::<usize>() as f64),
            ("n_points", x.len() as f64),
            ("first_x", x[0]),
            ("last_x", x[x.len() - 1]),
            ("first_y", y[0]),
            ("last_y", y[y.len() - 1]),
            ("sum_y", y.iter().filter(|value| !value.is_nan()).sum()),
        ] {
            if let Some(expected) = column(name).as_numbers().unwrap()[row] {
                assert!((found - expected).abs() <= 1e-6 * expected.abs(), "{file} {name} {found}");
            }
        }
        matched += 1;
    }
    assert_eq!(matched, 104);
}

#[test]
#[ignore = "needs SPECTRA_REFERENCE_DATA"]
fn envi_pixels_are_in_their_places() {
    let table = spectra_io::read_table(reference_data("formats/expected.csv")).unwrap();
    let files = table[0].labels();
    let notes = table[table.len() - 1].labels();
    let mut checked = 0;
    for (file, note) in files.iter().zip(notes).filter(|(file, _)| file.starts_with("envi/")) {
        // "line 24 sample 16 last band (counted from 0) = 34"
        let words: Vec<&str> = note.split("; ").nth(2).unwrap().split(' ').collect();
        let expected: f64 = words[words.len() - 1].parse().unwrap();
        let cube = open(&format!("formats/{file}")).into_cube().unwrap();
        let pixel = cube.view().pixel(words[1].parse().unwrap(), words[3].parse().unwrap());
        assert!((pixel.unwrap().values().last().unwrap() / expected - 1.0).abs() < 1e-6, "{file}");
        checked += 1;
    }
    assert_eq!(checked, 7);
}

#[test]
#[ignore = "needs SPECTRA_REFERENCE_DATA"]
fn vendors_exports_keep_their_meaning() {
    for file in ["Witec-Map_full.txt", "labspec6_Gd2O3_AlN_map.txt"] {
        let cube = open(&format!("formats/text/{file}")).into_cube().unwrap();
        assert!(cube.rows() > 1 && cube.columns() > 1);
        assert_eq!(cube.axis().unit(), AxisUnit::RamanShift);
        assert_eq!(cube.unfold().quantity(), Quantity::Intensity);
    }
    assert_eq!(open("formats/text/demo0.csv").spectra().quantity(), Quantity::Absorbance);
    assert_eq!(
        open("formats/text/PST10_iR532_Probe_100_3000msx7.txt").part(),
        "Dark Subtracted #1"
    );
    assert_says(&open("formats/text/OceanView.txt").warnings()[0], "2048");
}

#[test]
#[ignore = "needs SPECTRA_REFERENCE_DATA"]
fn instruments_files_keep_their_meaning() {
    use {
        AxisUnit::*,
        Quantity::{Absorbance, Intensity, PercentTransmittance, Reflectance, Transmittance},
    };
    for (file, unit, quantity) in [
        ("jcamp/PE1800.DX", Wavenumber, Transmittance),
        ("jcamp/pacdec1.jdx", Wavenumber, PercentTransmittance),
        ("jcamp/dupinc1.jdx", Nanometre, Absorbance),
        ("spc/Ft-ir.spc", Wavenumber, PercentTransmittance),
        ("spc/RAMAN.SPC", RamanShift, Intensity),
        ("opus/peach_juice.0", Wavenumber, Reflectance),
        ("opus/test_opus.0", RamanShift, Intensity),
        ("wdf/renishaw_test_map.wdf", Nanometre, Intensity),
        ("spa/demo0.spa", Wavenumber, Absorbance),
        ("sp/spectra.sp", Wavenumber, Absorbance),
    ] {
        let spectra = open(&format!("formats/{file}")).into_spectra();
        assert_eq!((spectra.axis().unit(), spectra.quantity()), (unit, quantity), "{file}");
    }
    for (file, shape) in [
        ("wdf/renishaw_test_map.wdf", (3, 3)),
        ("wdf/interrupted_acquisition.wdf", (3, 4)),
        ("spc/4d_map.spc", (11, 11)),
        ("mat/P_A32_007_Spec.Data 1.mat", (17, 13)),
    ] {
        let cube = open(&format!("formats/{file}")).into_cube().unwrap();
        assert_eq!((cube.rows(), cube.columns()), shape, "{file}");
    }
    assert_eq!(
        open("formats/wdf/depth.wdf").spectra().numbers("z (µm)").unwrap()[..2],
        [-10.0, -9.5]
    );
    // The file's own history says "Thu Apr 09 04:46:25 2015 (GMT+02:00)".
    assert_says(&open("formats/spa/sample1.spa").spectra().metadata()["date"], "2015-04-09T02:");
}

#[test]
#[ignore = "needs SPECTRA_REFERENCE_DATA"]
fn published_sets_have_their_shapes() {
    for (file, samples, references, points) in [
        ("calibration/idrc2002_tablets_nir_instrument1.csv", 642, 2, 597),
        ("calibration/dyrby2002_tablets_raman.csv", 120, 2, 3401),
        ("calibration/gasoline_nir.csv", 60, 1, 401),
        ("calibration/tecator_nir.csv", 215, 3, 100),
        ("calibration/fermentation_glucose_ftir.csv", 21, 1, 1047),
        ("mixtures/paracetamol_dispersions_raman_30mgml.csv", 96, 3, 1212),
        ("mixtures/paracetamol_dispersions_glass.csv", 1, 0, 1212),
        ("mixtures/als2004_hplc_dad.csv", 204, 5, 96),
        ("mixtures/carbs_raman_mixtures.csv", 21, 3, 1401),
        ("photon/monte_carlo_reflectance.csv", 160, 4, 301),
        ("cubes/emulsion_raman.hdr", 3600, 0, 253),
        ("cubes/samson.raw", 9025, 0, 156),
    ] {
        let dataset = open(file);
        let spectra = dataset.spectra();
        let shape = (spectra.len(), spectra.columns().len(), spectra.axis().len());
        assert_eq!(shape, (samples, references, points), "{file}");
        assert_eq!(dataset.warnings(), [], "{file}");
    }
}
