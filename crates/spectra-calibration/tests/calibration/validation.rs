use proptest::prelude::*;
use spectra_calibration::{
    Accuracy, Band, Calibration, Column, Folds, LowRank, Model, Scaling, Svr,
};
use spectra_core::Matrix;
use spectra_testkit::mixtures::Mixtures;
use spectra_testkit::{Random, assert_close, on_threads, seeded};

use crate::{meat, steps};

/// Every way through cross-validation: all folds at once, and fold by fold.
fn calibrations() -> Vec<Calibration> {
    let with = |calibration: Calibration, text| {
        calibration.preprocess(steps(text)).components(3).folds(Folds::interleaved(4))
    };
    vec![
        with(Calibration::pls(), "snv"),
        with(Calibration::pls().scaling(Scaling::UnitVariance), ""),
        with(Calibration::pls(), "savgol(window=7,deriv=1) msc snv"),
        with(Calibration::pls(), "emsc osc"),
        with(Calibration::pcr(), "msc"),
        with(Calibration::pls().low_rank(LowRank::new()), "msc"),
        Calibration::svr(Svr::rbf()).preprocess(steps("msc")).folds(Folds::interleaved(4)),
        Calibration::cls().folds(Folds::interleaved(4)),
        Calibration::band(Band::Area(500.0, 900.0)).folds(Folds::interleaved(4)),
    ]
}

fn cross_validated(model: &Model) -> Vec<f64> {
    model.validation().samples.iter().map(|sample| sample.cross_validated).collect()
}

#[test]
fn a_held_out_sample_changes_nothing_in_its_fold() {
    let spectra = Mixtures::simulate(24, 60, 5, 0.02, 1).spectra;
    let mut amounts = spectra.numbers("c1").unwrap();
    amounts[5] = 40.0;
    let mut changed = spectra.clone().with_column(Column::numbers("c1", amounts)).unwrap();
    changed.values_mut()[5 * 60..5 * 60 + 20].iter_mut().for_each(|value| *value += 300.0);
    for calibration in calibrations() {
        let [before, after] =
            [&spectra, &changed].map(|set| cross_validated(&calibration.fit(set, "c1").unwrap()));
        for row in (0..24).filter(|&row| row != 5) {
            assert_eq!(before[row] == after[row], row % 4 == 5 % 4, "row {row} of {calibration:?}");
        }
    }
}

#[test]
fn cross_validation_equals_a_plain_loop() {
    let spectra = Mixtures::simulate(24, 60, 5, 0.02, 2).spectra;
    for calibration in calibrations() {
        let model = calibration.fit(&spectra, "c1").unwrap();
        let without_fold = |fold| {
            calibration
                .fit(&spectra.select((0..24).filter(|row| row % 4 != fold)).unwrap(), "c1")
                .unwrap()
        };
        let fold_models: Vec<Model> = (0..4).map(without_fold).collect();
        let looped: Vec<f64> = (0..24)
            .map(|row| fold_models[row % 4].predict(spectra.spectrum(row).unwrap()).unwrap().value)
            .collect();
        assert_close(&cross_validated(&model), &looped, 1e-10);

        let known = spectra.numbers("c1").unwrap();
        let rmsecv =
            (looped.iter().zip(&known).map(|(found, known)| (found - known).powi(2)).sum::<f64>()
                / 24.0)
                .sqrt();
        assert_close(&[model.validation().cross_validation.rmse], &[rmsecv], 1e-10);
        // With a low-rank estimate, a training spectrum that is predicted counts twice in it.
        if !calibration.to_string().contains("low-rank") {
            assert_close(
                &[model.validation().calibration.rmse],
                &[model.test(&spectra).unwrap().accuracy.rmse],
                1e-10,
            );
        }
        assert_eq!(Model::from_bytes(&model.to_bytes().unwrap()).unwrap(), model);
        assert_eq!(on_threads(3, || calibration.fit(&spectra, "c1").unwrap()), model);
    }
}

#[test]
fn the_choice_finds_the_rank_of_simulated_mixtures() {
    for seed in 1..=5 {
        let spectra = Mixtures::simulate(120, 200, 5, 0.002, seed).spectra;
        assert_eq!(Calibration::pls().fit(&spectra, "c1").unwrap().components(), 4);
    }
    assert_eq!(
        Calibration::pls()
            .fit(&Mixtures::simulate(30, 200, 3, 0.0, 1).spectra, "c1")
            .unwrap()
            .components(),
        2
    );
}

#[test]
fn intervals_and_verdicts_hold_for_simulated_samples() {
    let (mut coverage, mut outliers) = (0.0, 0.0);
    for seed in 0..40 {
        let set = Mixtures::simulate(240, 150, 4, 0.02, seed).spectra;
        let mut assay = set.numbers("c1").unwrap();
        Random::new(1000 + seed).add_noise(&mut assay, 0.01);
        let set = set.with_column(Column::numbers("c1", assay)).unwrap();
        let model =
            Calibration::pls().components(3).fit(&set.select(0..40).unwrap(), "c1").unwrap();
        let found = model.test(&set.select(40..240).unwrap()).unwrap();
        coverage += found.coverage / 40.0;
        outliers += found.outliers as f64 / 8000.0;

        let mut adulterated = set.select([40]).unwrap();
        adulterated.values_mut()[60..80].iter_mut().for_each(|value| *value += 0.15);
        assert!(model.predict(adulterated.spectrum(0).unwrap()).unwrap().outlier);
    }
    assert!(
        (0.935..0.97).contains(&coverage) && (0.005..0.04).contains(&outliers),
        "{coverage} {outliers}"
    );
}

#[test]
fn duplicates_are_counted_unless_they_are_kept_together() {
    let fit = |folds| {
        Calibration::pls()
            .folds(folds)
            .fit(&meat(), "fat_pct")
            .unwrap()
            .validation()
            .split_duplicates
    };
    assert_eq!(fit(Folds::leave_one_out()), 215 - 193);
    assert_eq!(fit(Folds::interleaved(10).duplicates_together()), 0);
    assert_eq!(
        Folds::leave_one_out().duplicates_together().assign(&meat()).unwrap().iter().max(),
        Some(&192)
    );
}

#[test]
fn accuracy_has_its_closed_forms() {
    let found = Accuracy::of(&[2.0, 2.0, 6.0, 6.0], &[1.0, 3.0, 3.0, 5.0]).unwrap();
    assert_close(
        &[found.rmse, found.bias, found.r_squared.unwrap(), found.largest_error],
        &[3.0_f64.sqrt(), 1.0, -0.5, 3.0],
        1e-15,
    );
    let blanks = Accuracy::of(&[0.1, -0.1], &[0.0, 0.0]).unwrap();
    assert_eq!((blanks.r_squared, blanks.relative_rmse_pct), (None, None));
    assert!(Accuracy::of(&[], &[]).is_err());
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn replicates_stay_in_one_fold(rows in prop::collection::vec((0..12, 0..60), 4..20), count in 2_usize..8, contiguous: bool) {
        let values = Matrix::from_fn(rows.len(), 1, |row, _| f64::from(rows[row].1));
        let spectra = spectra_calibration::Spectra::new(spectra_calibration::Axis::channels(1).unwrap(), values).unwrap();
        let spectra = spectra.with_column(Column::numbers("batch", rows.iter().map(|row| f64::from(row.0)))).unwrap();
        let folds = if contiguous { Folds::contiguous(count) } else { Folds::interleaved(count) };
        let folds = folds.grouped_by("batch").duplicates_together().assign(&spectra);
        prop_assume!(folds.is_ok());
        let folds = folds.unwrap();
        for (i, a) in rows.iter().enumerate() {
            prop_assert!(rows.iter().zip(&folds).all(|(b, &fold)| fold == folds[i] || (a.0 != b.0 && a.1 != b.1)));
        }
        prop_assert!((0..=*folds.iter().max().unwrap()).all(|fold| fold < count && folds.contains(&fold)));
    }
}
