//! Each fault gets a result, or an error that names its cause.

use spectra_calibration::{Axis, Calibration, Column, Folds, Spectra};
use spectra_core::{AxisUnit, Quantity};
use spectra_testkit::mixtures::Mixtures;

use crate::steps;

fn mixtures() -> Spectra {
    Mixtures::simulate(12, 30, 3, 0.01, 1).spectra
}

fn with_spectrum(row: usize, value: f64) -> Spectra {
    let mut spectra = mixtures();
    spectra.values_mut()[row * 30..][..30].fill(value);
    spectra
}

#[track_caller]
fn assert_names<T: std::fmt::Debug>(
    result: Result<T, spectra_calibration::Error>,
    causes: &[&str],
) {
    let message = result.unwrap_err().to_string();
    assert!(causes.iter().all(|cause| message.contains(cause)), "{message}");
}

#[test]
fn a_bad_training_sample_is_named_or_skipped() {
    let mut amounts = mixtures().optional_numbers("c1").unwrap();
    amounts[3] = None;
    let faults = [
        (with_spectrum(3, f64::NAN), "", "NaN"),
        (with_spectrum(3, f64::NAN), "msc", "NaN"),
        (with_spectrum(3, 0.5), "snv", "constant"),
        (with_spectrum(3, 0.5), "msc", "constant"),
        (
            mixtures().with_column(Column::numbers("c1", amounts)).unwrap(),
            "",
            "no value in column \"c1\"",
        ),
    ];
    for (spectra, text, cause) in faults {
        let calibration = Calibration::pls().preprocess(steps(text));
        assert_names(calibration.fit(&spectra, "c1"), &["sample \"4\"", cause]);

        let model = calibration.clone().skip_unusable().fit(&spectra, "c1").unwrap();
        let skipped = &model.validation().skipped;
        assert!(skipped.len() == 1 && skipped[0].name == "4" && skipped[0].reason.contains(cause));
        let without = calibration
            .fit(&spectra.select((0..12).filter(|&row| row != 3)).unwrap(), "c1")
            .unwrap();
        assert_eq!(model.validation().rmsecv, without.validation().rmsecv);
    }
}

#[test]
fn a_bad_request_is_named() {
    let spectra = mixtures();
    assert_names(Calibration::pls().fit(&spectra, "assay"), &["\"assay\"", "c1, c2, c3"]);
    assert_names(
        Calibration::pls().components(30).fit(&spectra, "c1"),
        &["30 components", "only 11"],
    );
    assert_names(
        Calibration::pcr().components(11).fit(&spectra, "c1"),
        &["11 components", "only 9", "fold"],
    );
    assert_names(
        Calibration::pls().components(11).fit(&spectra, "c1"),
        &["11 components", "only 9", "fold"],
    );
    assert_names(
        Calibration::pls().folds(Folds::interleaved(1)).fit(&spectra, "c1"),
        &["at least 2 folds"],
    );
    assert_names(
        Calibration::pls().folds(Folds::default().grouped_by("lot")).fit(&spectra, "c1"),
        &["\"lot\""],
    );
    assert_names(Calibration::pls().confidence(95.0).fit(&spectra, "c1"), &["between 0 and 1"]);
    assert_names(
        Calibration::pls().fit(&spectra.select([0, 1]).unwrap(), "c1"),
        &["2 samples are needed"],
    );
    let level = spectra.with_column(Column::numbers("c1", [0.3; 12])).unwrap();
    for calibration in [Calibration::pls(), Calibration::pcr()] {
        assert_names(calibration.fit(&level, "c1"), &["all reference values are the same"]);
    }
}

#[test]
fn another_axis_or_quantity_is_refused() {
    let spectra = mixtures().with_quantity(Quantity::Absorbance);
    let model = Calibration::pls().fit(&spectra, "c1").unwrap();
    let axis = Axis::evenly_spaced(410.0, 1810.0, 30, AxisUnit::RamanShift).unwrap();
    let shifted = spectra.with_values(axis, spectra.matrix().cast::<f64>()).unwrap();
    let both = ["30 points from 400 to 1800", "30 points from 410 to 1810"];
    assert_names(model.predict(shifted.spectrum(0).unwrap()), &both);
    assert_names(model.predict_set(&shifted), &both);
    assert_names(
        model.predict_set(&spectra.with_quantity(Quantity::Transmittance)),
        &["absorbance", "transmittance"],
    );
}

#[test]
fn a_bad_new_spectrum_harms_no_other() {
    let model = Calibration::pls().preprocess(steps("snv")).fit(&mixtures(), "c1").unwrap();
    let clean = model.predict_set(&mixtures()).unwrap();
    for value in [f64::NAN, 0.5] {
        let found = model.predict_set(&with_spectrum(3, value)).unwrap();
        assert!((0..12).all(|row| if row == 3 {
            found[row].is_err()
        } else {
            found[row] == clean[row]
        }));
    }
    let raw = Calibration::pls().fit(&mixtures(), "c1").unwrap();
    assert!(raw.predict(with_spectrum(3, 0.5).spectrum(3).unwrap()).unwrap().outlier);
}
